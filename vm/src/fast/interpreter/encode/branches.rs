//! Encodes two-way branches. Each test is brought to one of a few forms, so that more of them fuse.

use super::super::arithmetic::{self as kernel, Branch, Kernel, Not, Within};
use super::super::link::Linker;
use super::super::operands::{Acc, Nil, Target};
use super::super::site::{Outcome, SiteId, Work};
use super::primitives::{immediate, integer, on_integers};
use super::slot;
use crate::fast::lower::code::{self, Line, Question, Source};
use crate::heap::Value;
use landin_format::{MAX_SMALL, MIN_SMALL, Primitive, Primitive::*};
use std::marker::PhantomData;

/// The test that holds when this one does not, among integers.
fn opposite(test: Primitive) -> Option<Primitive> {
    other_of(test, [(Eq, Ne), (Lt, Ge), (Le, Gt)])
}

/// The same test, of the operands in the other order.
fn mirrored(test: Primitive) -> Primitive {
    other_of(test, [(Lt, Gt), (Le, Ge)]).unwrap_or(test)
}

fn other_of<const N: usize>(
    test: Primitive,
    pairs: [(Primitive, Primitive); N],
) -> Option<Primitive> {
    pairs.into_iter().find_map(|(a, b)| (test == a).then_some(b).or((test == b).then_some(a)))
}

/// The least and the greatest small integer that stand in an order to `n`, if any does.
fn range(test: Primitive, n: i64) -> Option<(i64, i64)> {
    let (least, greatest) = match test {
        Lt => (MIN_SMALL, n - 1),
        Le => (MIN_SMALL, n),
        Gt => (n + 1, MAX_SMALL),
        Ge => (n, MAX_SMALL),
        _ => return None,
    };
    (least <= greatest).then_some((least, greatest))
}

impl Linker<'_> {
    pub(super) fn branch(
        &mut self,
        line: &Line,
        question: Question,
        operands: &[Source],
        expected: bool,
        label: code::Target,
    ) {
        let otherwise = self.target(self.label(label));
        let Question::Primitive(primitive, at) = question else {
            let (site, kernel) = (self.next_site(), PhantomData::<kernel::IsSmall>);
            return formed!(self, operands[0], |a| {
                self.emit(Branch { site, a, b: Nil, otherwise, kernel })
            });
        };
        let (mut test, mut holds) = (on_integers(primitive), expected);
        if let Some(opposite) = opposite(test).filter(|_| !holds) {
            (test, holds) = (opposite, true);
        }
        let mut sources = [operands[0], operands[1]];
        let either_way = sources.iter().all(|&x| x.register().is_some() && !self.is_acc(x));
        let swaps = if either_way { matches!(test, Gt | Ge) } else { self.prefers_swap(sources) };
        if swaps && !matches!(test, FloatLt | FloatLe) {
            (test, sources) = (mirrored(test), [sources[1], sources[0]]);
        }
        let constant = integer(sources[1]);
        if constant.is_some() && matches!(test, Eq | Ne) {
            (test, holds) = (Same, test == Eq);
        }

        let outcome = Outcome::Branch { expected, otherwise: self.label(label) };
        self.with_site(line, Work::Primitive(primitive, at), operands, outcome, |linker, site| {
            match constant.and_then(|n| range(test, n)) {
                Some((least, greatest)) => {
                    let (least, span) = (Value::int(least), greatest.abs_diff(least));
                    formed!(linker, sources[0], |a| {
                        linker.emit(Within { site, a, least, span, otherwise })
                    });
                }
                None => Self::emitter(test, holds)(linker, site, sources, otherwise),
            }
        });
    }

    fn emitter(test: Primitive, holds: bool) -> fn(&mut Self, SiteId, [Source; 2], Target) {
        match (test, holds) {
            (Eq, true) => Self::test::<kernel::Eq>,
            (Ne, true) => Self::test::<kernel::Ne>,
            (Lt, true) => Self::test::<kernel::Lt>,
            (Le, true) => Self::test::<kernel::Le>,
            (Gt, true) => Self::test::<kernel::Gt>,
            (Ge, true) => Self::test::<kernel::Ge>,
            (Same, true) => Self::test::<kernel::Same>,
            (Same, false) => Self::test::<Not<kernel::Same>>,
            (FloatEq, true) => Self::test::<kernel::FloatEq>,
            (FloatEq, false) => Self::test::<Not<kernel::FloatEq>>,
            (FloatLt, true) => Self::test::<kernel::FloatLt>,
            (FloatLt, false) => Self::test::<Not<kernel::FloatLt>>,
            (FloatLe, true) => Self::test::<kernel::FloatLe>,
            (FloatLe, false) => Self::test::<Not<kernel::FloatLe>>,
            _ => unreachable!("only comparisons become branches"),
        }
    }

    fn test<K: Kernel>(&mut self, site: SiteId, sources: [Source; 2], otherwise: Target) {
        paired!(self, K, sources, |a, b| self.emit(Branch {
            site,
            a,
            b,
            otherwise,
            kernel: PhantomData::<K>
        }));
    }
}
