//! What a collection leaves out: indirections, aliases, and selectors whose block is there.

use super::{Header, Kind, Value};

/// What an alias or a selector stands for, at the end of a chain of such that are all `condemned`.
/// Each on the way then leads straight there. A cycle is a thunk that needs itself.
///
/// # Safety
/// A collection must be under way, to which the value was live. Every object's first word is a
/// header or the address of its copy, and its fields are values.
#[inline(never)]
pub(super) unsafe fn skip(start: Value, condemned: impl Fn(Value) -> bool) -> Value {
    // SAFETY: the caller's promise. Only suspensions are rewritten, and each has a field.
    unsafe {
        let onward = |value: Value| match condemned(value).then(|| value.address().read()) {
            Some(word) if word & 7 != 0 => match Header(word).kind() {
                Kind::Indirection | Kind::Alias => Some(field(value, 0)),
                Kind::Selector => selection(value),
                _ => None,
            },
            _ => None,
        };
        let rewrite = |thunk: Value, kind: Kind, content: Value| {
            thunk.address().write(Header::spent(kind).bits());
            thunk.address().add(1).write(content.bits());
        };
        let (mut end, mut landmark, mut steps) = (start, start, 0usize);
        while let Some(next) = onward(end) {
            (end, steps) = (next, steps + 1);
            if end == landmark {
                rewrite(end, Kind::Blackhole, Value::UNIT);
            } else if steps.is_power_of_two() {
                landmark = end;
            }
        }
        let mut link = start;
        while let Some(next) = onward(link).filter(|_| link != end) {
            rewrite(std::mem::replace(&mut link, next), Kind::Alias, end);
        }
        end
    }
}

/// # Safety
/// The object must have this field.
#[inline(always)]
pub(super) unsafe fn field(object: Value, index: usize) -> Value {
    // SAFETY: the caller's promise.
    unsafe { Value::from_bits(object.address().add(1 + index).read()) }
}

/// The field that a selector takes, if its block has been computed.
unsafe fn selection(selector: Value) -> Option<Value> {
    // SAFETY: a selector has two fields. An object that was copied keeps its fields, and its copy
    // has its header.
    unsafe {
        let mut target = field(selector, 0);
        let index = usize::try_from(field(selector, 1).as_int()?).ok()?;
        while target.is_object() {
            let word = target.address().read();
            let header = Header(if word & 7 == 0 { (word as *const u64).read() } else { word });
            match header.kind() {
                Kind::Indirection | Kind::Alias => target = field(target, 0),
                Kind::Block if index < header.size() => return Some(field(target, index)),
                _ => break,
            }
        }
    }
    None
}
