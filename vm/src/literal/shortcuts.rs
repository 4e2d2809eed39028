//! The everyday cases of the everyday primitives, which are not worth a call.
//!
//! Each gives what the primitive's body would, or `None` with nothing done.

use crate::heap::{Heap, Value};
use landin_format::Primitive::{self, *};

#[inline(always)]
pub(super) fn unary(heap: &mut Heap, primitive: Primitive, operand: Value) -> Option<Value> {
    match (primitive, heap.elements(operand)?) {
        (Deref, &[content]) => Some(content),
        (ArrayLength, elements) => Some(Value::int(elements.len() as i64)),
        _ => None,
    }
}

// An unoptimized build would give each copy its own part of the native stack.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn binary(heap: &mut Heap, primitive: Primitive, a: Value, b: Value) -> Option<Value> {
    if let (Some(m), Some(n)) = (a.as_int(), b.as_int()) {
        return Some(match primitive {
            Add => Value::small(m + n)?,
            Sub => Value::small(m - n)?,
            Mul => Value::small(m.checked_mul(n)?)?,
            Div | WrapDiv if n > 0 => Value::int(m / n),
            Mod if n > 0 => Value::int(m % n),
            And => Value::int(m & n),
            WrapAdd => Value::int(m + n),
            WrapSub => Value::int(m - n),
            WrapMul => Value::int(m.wrapping_mul(n)),
            Eq | Equal | Same => Value::bool(m == n),
            Ne | NotEqual => Value::bool(m != n),
            Lt | Less => Value::bool(m < n),
            Le | LessEqual => Value::bool(m <= n),
            Gt | Greater => Value::bool(m > n),
            Ge | GreaterEqual => Value::bool(m >= n),
            Compare => Value::int(m.cmp(&n) as i64),
            _ => return None,
        });
    }
    let floats = || a.as_immediate_float().zip(b.as_immediate_float());
    match primitive {
        FloatAdd => floats().and_then(|(x, y)| Value::immediate_float(x + y)),
        FloatSub => floats().and_then(|(x, y)| Value::immediate_float(x - y)),
        FloatMul => floats().and_then(|(x, y)| Value::immediate_float(x * y)),
        FloatDiv => floats().and_then(|(x, y)| Value::immediate_float(x / y)),
        FloatLt => floats().map(|(x, y)| Value::bool(x < y)),
        FloatLe => floats().map(|(x, y)| Value::bool(x <= y)),
        ArrayGet => heap.elements(a)?.get(b.as_int()? as usize).copied(),
        StringGet => Some(Value::int((*heap.as_text(a)?.get(b.as_int()? as usize)?).into())),
        Assign if heap.elements(a)?.len() == 1 => heap.set_element(a, 0, b).map(|()| Value::UNIT),
        _ => None,
    }
}

/// For a primitive of three or more operands, given the last three.
#[inline(always)]
pub(super) fn longer(heap: &mut Heap, primitive: Primitive, last: &[Value]) -> Option<Value> {
    match (primitive, last) {
        (ArraySet, &[array, index, element]) => {
            heap.set_element(array, index.as_int()? as usize, element).map(|()| Value::UNIT)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Runtime;
    use crate::heap::{HeapOptions, Statics};
    use landin_format::{MAX_SMALL, MIN_SMALL};

    #[test]
    fn a_shortcut_gives_what_its_primitive_does() {
        let options = HeapOptions { max_memory: 1 << 30, stress: false, check: false };
        let mut runtime = Runtime::new(Heap::new(Statics::new(&[], 0).into(), options));
        let heap = &mut runtime.heap;
        let mut samples = [0, 1, -1, 2, -7, 1 << 31, MAX_SMALL, MIN_SMALL].map(Value::int).to_vec();
        samples.extend([0.0, -1.5, 1e30, 1e300, f64::NAN].map(|x| heap.float(x)));
        samples.extend([heap.array(&[]), heap.array(&samples[..1]), heap.array(&samples[..3])]);
        samples.push(heap.string(b"ab").unwrap());

        let mut taken = 0;
        for &primitive in Primitive::ALL.iter().filter(|primitive| primitive.arity() <= 3) {
            for (&a, &b) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
                let operands = &[a, b, a][..primitive.arity()];
                let result = match operands.len() {
                    1 => unary(&mut runtime.heap, primitive, a),
                    2 => binary(&mut runtime.heap, primitive, a, b),
                    _ => longer(&mut runtime.heap, primitive, operands),
                };
                if let Some(result) = result {
                    assert_eq!(
                        runtime.primitive(primitive, operands).unwrap(),
                        result,
                        "{primitive:?}"
                    );
                    taken += 1;
                }
            }
        }
        assert!(taken > 1000);
    }
}
