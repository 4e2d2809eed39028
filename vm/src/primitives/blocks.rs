//! The primitives that look at any value's representation, or tie a knot in a block.

use super::Outcome;
use crate::engine::{Runtime, Stop};
use crate::heap::{Header, Value, View};
use landin_format::{Layout, Tag};

/// The number that `kind_of` gives. Values of different kinds are ordered by it.
pub(super) fn kind_number(view: &View) -> Option<u8> {
    Some(match view {
        View::Int(_) | View::Big(_) => 0,
        View::Float(_) => 1,
        View::Text(_) => 2,
        View::Block(..) => 3,
        View::Array(_) => 4,
        View::Function => 5,
        View::Delayed(_) => 6,
        View::Suspension => return None,
    })
}

impl Runtime {
    pub(super) fn kind_of(&self, value: Value) -> Outcome {
        let kind = kind_number(&self.heap.view(value));
        kind.map(|kind| Value::int(kind.into())).ok_or_else(|| self.expected("a value", value))
    }

    /// Whether a boxed number is shared is up to the engine, so two numbers are the same when
    /// their bits are.
    #[inline]
    pub(super) fn same(&mut self, a: Value, b: Value) -> Outcome {
        if a == b || !a.is_object() || !b.is_object() {
            return Ok(Value::bool(a == b));
        }
        Ok(Value::bool(match (self.heap.view(a), self.heap.view(b)) {
            (View::Float(a), View::Float(b)) => a.to_bits() == b.to_bits(),
            (View::Big(_), View::Big(_)) => self.integer_order(a, b)?.is_eq(),
            _ => false,
        }))
    }

    pub(super) fn field_at(&mut self, block: Value, index: Value) -> Outcome {
        let field = self.block(block)?.1.get(self.small(index)? as usize).copied();
        let field = field.ok_or_else(|| self.expected("the index of a field", index))?;
        Ok(self.heap.block(Tag::TUPLE, &[field]))
    }

    pub(super) fn blank(&mut self, tag: Value, size: Value) -> Outcome {
        let within = |value, range: std::ops::RangeInclusive<u32>, what| {
            let n = u32::try_from(self.small(value)?).ok().filter(|n| range.contains(n));
            n.ok_or_else(|| self.expected(what, value))
        };
        let tag = Tag(within(tag, 0..=Tag::MAX.0, "a tag")?);
        let size = within(size, 1..=Layout::MAX_SIZE, "a block's size")?;
        self.afford(size as usize * 8)?;
        Ok(self.heap.blank(Layout { tag, size })?)
    }

    pub(super) fn fill(&mut self, blank: Value, model: Value) -> Outcome {
        self.pay_words(self.block(model)?.1.len())?;
        let refused = || Stop::Stuck("`fill` needs a blank block and another of its layout".into());
        self.heap.fill(blank, model).map(|()| Value::UNIT).ok_or_else(refused)
    }

    pub(super) fn is_forced(&self, delayed: Value) -> Outcome {
        match self.heap.view(delayed) {
            View::Delayed(content) => Ok(Value::bool(self.evaluated(content).is_some())),
            _ => Err(self.expected("a delayed value", delayed)),
        }
    }

    /// The value of a field, if it has one yet.
    pub(super) fn evaluated(&self, field: Value) -> Option<Value> {
        let value = self.heap.resolve(field);
        (!self.heap.header(value).is_some_and(Header::is_suspension)).then_some(value)
    }
}
