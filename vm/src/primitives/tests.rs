//! The primitives against `dashu-int`, at their limits, and on operands of every kind.

use super::*;
use crate::heap::{Header, Heap, HeapOptions, Statics};
use crate::streams::Streams;
use Primitive::*;
use dashu_int::IBig;
use landin_format::{Layout, Tag};
use std::sync::Arc;

fn runtime(max_memory: usize) -> Runtime {
    let options = HeapOptions { max_memory, stress: false, check: true };
    Runtime::new(Heap::new(Arc::new(Statics::new(&[], 0)), options))
}

fn int(n: i64) -> Value {
    Value::int(n)
}

/// The integers on both sides of every edge between representations.
fn edges() -> Vec<IBig> {
    let powers = [0, 1, 61, 62, 63, 64, 125, 126, 127, 128, 192, 5000].map(|n| IBig::ONE << n);
    let near = powers.iter().flat_map(|power| [power - 1, power.clone(), power + 1]);
    near.flat_map(|n| [-&n, n]).collect()
}

#[test]
fn integers_agree_with_dashu_across_representations() {
    let mut runtime = runtime(1 << 30);
    let edges = edges();
    let values: Vec<_> =
        edges.iter().map(|n| integer_value(&mut runtime.heap, n).unwrap()).collect();
    let mut check = |primitive: Primitive, operands: &[Value], expected: IBig| {
        let result = runtime.primitive(primitive, operands).unwrap();
        assert_eq!(integer_of(&runtime.heap, result).as_ref(), Some(&expected), "{primitive:?}");
        let small = i64::try_from(expected).ok().and_then(Value::small);
        assert_eq!(result.as_int().is_some(), small.is_some());
    };
    for (a, &x) in edges.iter().zip(&values) {
        for (b, &y) in edges.iter().zip(&values) {
            check(Add, &[x, y], a + b);
            check(Sub, &[x, y], a - b);
            check(Mul, &[x, y], a * b);
            check(Monus, &[x, y], (a - b).max(IBig::ZERO));
            check(And, &[x, y], a & b);
            check(Or, &[x, y], a | b);
            check(Xor, &[x, y], a ^ b);
            check(Lt, &[x, y], (a < b).into());
            check(Same, &[x, y], (a == b).into());
            check(Compare, &[x, y], (a.cmp(b) as i8).into());
            if !b.is_zero() {
                check(Div, &[x, y], a / b);
                check(Mod, &[x, y], a % b);
            }
        }
        for count in [0, 1, 62, 63, 64, 65, 127, 128, 6000] {
            let power = IBig::ONE << count as usize;
            let below = (a % &power + &power) % &power;
            check(ShiftLeft, &[x, int(count)], a * &power);
            check(ShiftRight, &[x, int(count)], (a - &below) / &power);
            if (1..=64).contains(&count) {
                let wrapped = if &below * 2 >= power { below - power } else { below };
                check(Truncate, &[x, int(count)], wrapped);
            }
        }
    }
}

#[test]
fn integers_survive_text_and_round_to_the_nearest_float() {
    let mut runtime = runtime(1 << 30);
    for n in edges() {
        let value = integer_value(&mut runtime.heap, &n).unwrap();
        let text = runtime.primitive(FormatInt, &[value, int(10)]).unwrap();
        assert_eq!(runtime.heap.as_text(text).unwrap(), n.to_string().as_bytes());
        let parsed = runtime.primitive(ParseInt, &[text]).unwrap();
        assert_eq!(integer_of(&runtime.heap, runtime.heap.fields(parsed)[0]).unwrap(), n);

        let nearest: f64 = n.to_string().parse().unwrap();
        let float = runtime.primitive(FloatOfInt, &[value]).unwrap();
        assert_eq!(runtime.heap.as_float(float), Some(nearest));
        let back = runtime.primitive(IntOfFloat, &[float]).unwrap();
        let exact = format!("{nearest:.0}").parse().unwrap_or(IBig::ZERO);
        assert_eq!(integer_of(&runtime.heap, back).unwrap(), exact);
    }
}

#[test]
fn no_operand_of_any_kind_makes_a_primitive_panic() {
    let mut runtime = runtime(1 << 26);
    let heap = &mut runtime.heap;
    let samples = [
        int(0),
        int(1),
        int(-1),
        int(landin_format::MAX_SMALL),
        heap.integer(true, &[1, 2, 3]).unwrap(),
        heap.float(1e300),
        heap.string(b"12").unwrap(),
        heap.text(true, 2, |_, _| ()).unwrap(),
        heap.block(Tag::TUPLE, &[int(1)]),
        heap.array(&[int(1)]),
        heap.object(Header::closure(0, 1, 0), &[]),
        heap.object(Header::thunk(0, 1), &[int(0)]),
    ];
    let mut stuck = 0;
    for &primitive in Primitive::ALL {
        let arity = primitive.arity() as u32;
        for choice in 0..samples.len().pow(arity) {
            let pick = |i| samples[choice / samples.len().pow(i) % samples.len()];
            let operands: Vec<_> = (0..arity).map(pick).collect();
            stuck +=
                usize::from(matches!(runtime.primitive(primitive, &operands), Err(Stop::Stuck(_))));
        }
    }
    assert!(stuck > 0);
}

/// A chain of so many pairs, linked through their first field.
fn nested(heap: &mut Heap, depth: usize, innermost: i64) -> Value {
    (0..depth).fold(int(innermost), |inner, _| heap.block(Tag::TUPLE, &[inner, int(0)]))
}

#[test]
fn deep_data_is_compared_within_the_limits() {
    let mut roomy = runtime(1 << 30);
    let (a, b) = (nested(&mut roomy.heap, 300_000, 1), nested(&mut roomy.heap, 300_000, 2));
    roomy.fuel = 1000;
    assert!(matches!(roomy.primitive(Compare, &[a, b]), Err(Stop::Fuel)));
    assert_eq!(roomy.fuel, 1000);
    roomy.fuel = u64::MAX;
    assert_eq!(roomy.primitive(Compare, &[a, b]).unwrap(), int(-1));

    let mut tight = runtime(40 << 20);
    let (a, b) = (nested(&mut tight.heap, 300_000, 1), nested(&mut tight.heap, 300_000, 2));
    assert!(matches!(tight.primitive(Compare, &[a, b]), Err(Stop::Memory)));
}

#[test]
fn cyclic_data_is_hashed_and_its_comparison_ends() {
    let mut runtime = runtime(1 << 30);
    let mut ring = |length| {
        let knot = runtime.heap.blank(Layout::tuple(2)).unwrap();
        let cells =
            (0..length).fold(knot, |rest, _| runtime.heap.block(Tag::TUPLE, &[int(7), rest]));
        runtime.primitive(Fill, &[knot, cells]).unwrap();
        knot
    };
    let (a, b) = (ring(3), ring(5));
    assert_eq!(runtime.hash(a).unwrap(), runtime.hash(b).unwrap());
    assert_eq!(runtime.primitive(Compare, &[a, a]).unwrap(), int(0));
    assert!(matches!(runtime.primitive(Equal, &[a, b]), Err(Stop::Memory)));
}

#[test]
fn shared_parts_are_no_cycle() {
    let mut runtime = runtime(1 << 30);
    let mut doubled =
        || (0..10).fold(int(0), |part, _| runtime.heap.block(Tag::TUPLE, &[part, part]));
    let (a, b) = (doubled(), doubled());
    assert_eq!(runtime.primitive(Equal, &[a, b]).unwrap(), Value::bool(true));
}

#[test]
fn what_would_pass_a_limit_is_refused_before_it_is_done() {
    let mut runtime = runtime(1 << 24);
    let x = runtime.heap.float(1.0);
    let of_size = |n| {
        [
            (ArrayMake, vec![int(n), int(0)]),
            (BytesMake, vec![int(n), int(0)]),
            (ShiftLeft, vec![int(1), int(n)]),
            (FormatFloat, vec![x, int(b'f'.into()), int(n)]),
        ]
    };
    for (primitive, operands) in of_size(1 << 60) {
        assert!(matches!(runtime.primitive(primitive, &operands), Err(Stop::Memory)));
    }
    runtime.fuel = 100;
    for (primitive, operands) in of_size(100_000) {
        assert!(matches!(runtime.primitive(primitive, &operands), Err(Stop::Fuel)));
    }
    assert!(runtime.heap.stats().allocated_bytes < 100);
}

#[test]
fn a_read_that_is_stopped_loses_no_input() {
    let mut runtime = runtime(1 << 24);
    let line = "x".repeat(100_000) + "\n";
    let input = std::io::Cursor::new(format!("{line}end"));
    runtime.streams = Streams::new(input, std::io::sink(), std::io::sink());
    let operands = [int(b'\n'.into()), int(1 << 40)];
    runtime.fuel = 1000;
    assert!(matches!(runtime.primitive(ReadUntil, &operands), Err(Stop::Fuel)));
    runtime.fuel = u64::MAX;
    for expected in [&line, "end", ""] {
        let text = runtime.primitive(ReadUntil, &operands).unwrap();
        assert_eq!(runtime.heap.as_text(text).unwrap(), expected.as_bytes());
    }
    runtime.streams = Streams::new(std::io::repeat(0), std::io::sink(), std::io::sink());
    assert!(matches!(runtime.primitive(ReadUntil, &operands), Err(Stop::Memory)));
}
