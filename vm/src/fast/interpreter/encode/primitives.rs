//! Encodes primitives.

use super::super::arithmetic::{self as kernel, Compute, Kernel};
use super::super::data::{Assign, Store};
use super::super::division::{Divide, Divisor};
use super::super::floats::Mathematics;
use super::super::link::Linker;
use super::super::operands::{Acc, Immediate, Int, Nil, Slot};
use super::super::site::{Outcome, SiteId, Work};
use super::slot;
use crate::fast::ir::Atom;
use crate::fast::lower::code::{Line, Register, Source};
use crate::primitives::mathematics;
use landin_format::{InstructionId, MIN_SMALL, Primitive, Primitive::*};
use std::marker::PhantomData;

pub(super) fn immediate<C: Immediate>(source: Source) -> Option<C> {
    let Source::Constant(atom) = source else { return None };
    C::new(atom.as_immediate()?)
}

pub(super) fn integer(source: Source) -> Option<i64> {
    if let Source::Constant(atom) = source { atom.as_int() } else { None }
}

/// The integer test that does a comparison's common case.
pub(super) fn on_integers(primitive: Primitive) -> Primitive {
    match primitive {
        Equal => Eq,
        NotEqual => Ne,
        Less => Lt,
        LessEqual => Le,
        Greater => Gt,
        GreaterEqual => Ge,
        other => other,
    }
}

impl Linker<'_> {
    pub(super) fn primitive(
        &mut self,
        line: &Line,
        result: Register,
        primitive: Primitive,
        operands: &[Source],
        at: InstructionId,
    ) {
        let stores = matches!(primitive, ArraySet | BytesSet | Primitive::Assign);
        let outcome = if stores { Outcome::Drop } else { Outcome::Keep(slot(result)) };
        self.with_site(line, Work::Primitive(primitive, at), operands, outcome, |linker, site| {
            match (primitive, operands) {
                (ArraySet, &[Source::Register(array), i, x]) => {
                    linker.store::<false>(site, array, i, x)
                }
                (BytesSet, &[Source::Register(bytes), i, x]) => {
                    linker.store::<true>(site, bytes, i, x)
                }
                (Primitive::Assign, &[Source::Register(cell), x]) => {
                    formed!(linker, x, |value| linker.emit(Assign {
                        site,
                        cell: slot(cell),
                        value
                    }));
                }
                _ if let Some(function) = mathematics::function(primitive) => {
                    let [a, b] = [0, operands.len() - 1].map(|i| linker.any(operands[i]));
                    linker.emit(Mathematics { site, result: slot(result), function, a, b });
                }
                (_, &[x]) => linker.of_one(site, slot(result), primitive, x),
                (_, &[x, y]) => linker.of_two(site, slot(result), primitive, [x, y]),
                _ => linker.general(site),
            }
        });
    }

    fn of_one(&mut self, site: SiteId, result: Slot, primitive: Primitive, x: Source) {
        let emit = match primitive {
            Deref => Self::unary::<kernel::Deref>,
            ArrayLength => Self::unary::<kernel::ArrayLength>,
            StringLength => Self::unary::<kernel::StringLength>,
            FloatOfInt => Self::unary::<kernel::FloatOfInt>,
            IntOfFloat => Self::unary::<kernel::IntOfFloat>,
            FloatNeg => Self::unary::<kernel::FloatNeg>,
            FloatAbs => Self::unary::<kernel::FloatAbs>,
            FloatSqrt => Self::unary::<kernel::FloatSqrt>,
            _ => return self.general(site),
        };
        emit(self, site, result, x);
    }

    fn of_two(
        &mut self,
        site: SiteId,
        result: Slot,
        mut primitive: Primitive,
        mut sources: [Source; 2],
    ) {
        if let (WrapSub | Sub, Some(n)) =
            (primitive, integer(sources[1]).filter(|&n| n != MIN_SMALL))
        {
            primitive = if primitive == Sub { Add } else { WrapAdd };
            sources[1] = Source::Constant(Atom::int(-n));
        }
        if matches!(primitive, WrapAdd | WrapMul | Add | Mul | And | Or | Xor | FloatAdd | FloatMul)
            && self.prefers_swap(sources)
        {
            sources.reverse();
        }
        if let (Div | WrapDiv | Mod, Source::Register(a)) = (primitive, sources[0])
            && let Some(divisor) = integer(sources[1]).and_then(Divisor::new)
        {
            return held!(self, a, |a| match primitive {
                Mod => self.emit(Divide::<_, true> { site, result, divisor, a }),
                _ => self.emit(Divide::<_, false> { site, result, divisor, a }),
            });
        }
        let emit = match on_integers(primitive) {
            WrapAdd => Self::binary::<kernel::WrapAdd>,
            WrapSub => Self::binary::<kernel::WrapSub>,
            WrapMul => Self::binary::<kernel::WrapMul>,
            Add => Self::binary::<kernel::Add>,
            Sub => Self::binary::<kernel::Sub>,
            Mul => Self::binary::<kernel::Mul>,
            Div | WrapDiv => Self::binary::<kernel::Div>,
            Mod => Self::binary::<kernel::Mod>,
            And => Self::binary::<kernel::And>,
            Or => Self::binary::<kernel::Or>,
            Xor => Self::binary::<kernel::Xor>,
            WrapLsl => Self::binary::<kernel::Lsl>,
            WrapLsr => Self::binary::<kernel::Lsr>,
            WrapAsr => Self::binary::<kernel::Asr>,
            Monus => Self::uncommon::<kernel::Monus>,
            ShiftLeft => Self::uncommon::<kernel::ShiftLeft>,
            ShiftRight => Self::uncommon::<kernel::ShiftRight>,
            Truncate => Self::uncommon::<kernel::Truncate>,
            Compare => Self::binary::<kernel::Compare>,
            FloatAdd => Self::binary::<kernel::FloatAdd>,
            FloatSub => Self::binary::<kernel::FloatSub>,
            FloatMul => Self::binary::<kernel::FloatMul>,
            FloatDiv => Self::binary::<kernel::FloatDiv>,
            ArrayGet => Self::binary::<kernel::ArrayGet>,
            StringGet => Self::binary::<kernel::StringGet>,
            Eq => Self::uncommon::<kernel::Eq>,
            Ne => Self::uncommon::<kernel::Ne>,
            Lt => Self::uncommon::<kernel::Lt>,
            Le => Self::uncommon::<kernel::Le>,
            Gt => Self::uncommon::<kernel::Gt>,
            Ge => Self::uncommon::<kernel::Ge>,
            Same => Self::uncommon::<kernel::Same>,
            FloatEq => Self::uncommon::<kernel::FloatEq>,
            FloatLt => Self::uncommon::<kernel::FloatLt>,
            FloatLe => Self::uncommon::<kernel::FloatLe>,
            _ => return self.general(site),
        };
        emit(self, site, result, sources);
    }

    /// The accumulator goes first and a constant last, so that fewer forms are common.
    pub(super) fn prefers_swap(&self, [first, second]: [Source; 2]) -> bool {
        first.register().is_none() || self.is_acc(second)
    }

    pub(super) fn is_acc(&self, source: Source) -> bool {
        self.acc.is_some_and(|acc| source == Source::Register(acc))
    }

    pub(super) fn unary<K: Kernel>(&mut self, site: SiteId, result: Slot, source: Source) {
        formed!(self, source, |a| self.emit(Compute {
            site,
            result,
            a,
            b: Nil,
            kernel: PhantomData::<K>
        }));
    }

    fn binary<K: Kernel>(&mut self, site: SiteId, result: Slot, sources: [Source; 2]) {
        paired!(self, K, sources, |a, b| self.emit(Compute {
            site,
            result,
            a,
            b,
            kernel: PhantomData::<K>
        }));
    }

    /// As `binary`, in one form for all operands.
    fn uncommon<K: Kernel>(&mut self, site: SiteId, result: Slot, sources: [Source; 2]) {
        let [a, b] = sources.map(|source| self.any(source));
        self.emit(Compute { site, result, a, b, kernel: PhantomData::<K> });
    }

    fn store<const BYTES: bool>(
        &mut self,
        site: SiteId,
        array: Register,
        index: Source,
        value: Source,
    ) {
        let array = slot(array);
        match (index, immediate::<Int>(index)) {
            (Source::Register(index), _) => held!(self, index, |index| {
                formed!(self, value, |value| self.emit(Store::<_, _, BYTES> {
                    site,
                    array,
                    index,
                    value
                }));
            }),
            (_, Some(index)) => {
                formed!(self, value, |value| self.emit(Store::<_, _, BYTES> {
                    site,
                    array,
                    index,
                    value
                }));
            }
            _ => self.general(site),
        }
    }
}
