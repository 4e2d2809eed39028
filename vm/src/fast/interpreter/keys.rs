//! Compares floats, short strings and tuples of small integers without a detour: they are common
//! as keys.

use super::arithmetic::text_length;
use super::dispatch::{Flow, Registers, Routine};
use super::floats::float;
use super::operands::{Operand, field};
use super::site::Work;
use super::slow::Slow;
use crate::heap::{Header, Kind, Value};
use landin_format::{Primitive, Tag};
use std::cmp::Ordering;

/// The most bytes, or fields, that are compared here, without paying fuel.
const MAX_LENGTH: usize = 63;
const MAX_FIELDS: usize = 8;

/// Does the comparison at `pc` if its operands are such keys, and else takes the detour.
pub(super) struct CompareKeys;

impl Routine for CompareKeys {
    #[inline(always)]
    fn step(r: &mut Registers) -> Flow {
        let program = r.vm().program;
        let site = program.site(r.pc);
        if let (Work::Primitive(primitive, _), &[a, b]) = (site.task, &site.operands[..])
            && let Some(order) = order(a.read(r), b.read(r))
            && let Some(result) = answer(primitive, order)
        {
            r.conclude(program, site, result);
            return Flow::Go;
        }
        r.via::<Slow>()
    }
}

#[inline(always)]
fn order(a: Value, b: Value) -> Option<Ordering> {
    if let (Some(x), Some(y)) = (float(a), float(b)) {
        return x.partial_cmp(&y);
    }
    let header = Header::of(a)?;
    if header.kind() != Kind::Block {
        return text_order(a, b);
    }
    // The engine's own tags, as of a delayed value, are left to the primitive.
    if Header::of(b) != Some(header) || header.size() > MAX_FIELDS || header.tag() > Tag::MAX {
        return None;
    }
    for i in 0..header.size() {
        // SAFETY: both have this header, and so this field.
        let (x, y) = unsafe { (field(a, i).as_int()?, field(b, i).as_int()?) };
        if x != y {
            return Some(x.cmp(&y));
        }
    }
    Some(Ordering::Equal)
}

#[inline(always)]
fn text_order(a: Value, b: Value) -> Option<Ordering> {
    let (m, n) = (text_length(a)?, text_length(b)?);
    if m.min(n) > MAX_LENGTH {
        return None;
    }
    for i in 1..1 + m.min(n).div_ceil(8) {
        // SAFETY: both have this word. Zeros fill a string's last.
        let [x, y] = [a, b].map(|text| u64::from_be(unsafe { text.address().add(i).read() }));
        if x != y {
            return Some(x.cmp(&y));
        }
    }
    Some(m.cmp(&n))
}

#[inline(always)]
fn answer(primitive: Primitive, order: Ordering) -> Option<Value> {
    Some(match primitive {
        Primitive::Compare => Value::int(order as i64),
        Primitive::Equal => Value::bool(order.is_eq()),
        Primitive::NotEqual => Value::bool(order.is_ne()),
        Primitive::Less => Value::bool(order.is_lt()),
        Primitive::LessEqual => Value::bool(order.is_le()),
        Primitive::Greater => Value::bool(order.is_gt()),
        Primitive::GreaterEqual => Value::bool(order.is_ge()),
        _ => return None,
    })
}
