//! Encodes the instructions that make objects and look into them.

use super::super::calls::{Enter, EnterMany};
use super::super::data::{Case, Fields, Load, Make, MakeMany, Match, Switch};
use super::super::link::Linker;
use super::super::operands::{Acc, Any, Slot};
use super::super::site::{Outcome, SiteId, Work};
use super::super::stubs;
use super::{array, slot};
use crate::fast::lower::code::{Line, Object, Register, Source, Target};
use crate::heap::{Header, Value};
use landin_format::Layout;
use smallvec::SmallVec;

/// The most fields that one operation reads, that one writes unrolled, and that one writes at all.
const MAX_LOADS: usize = 5;
const MAX_UNROLLED: usize = 6;
const MAX_INLINE: usize = 256;

impl Linker<'_> {
    pub(super) fn allocate(
        &mut self,
        line: &Line,
        result: Register,
        object: Object,
        fields: &[Source],
    ) {
        let size = fields.len() as u32;

        let header = match object {
            Object::Block(tag) => Header::block(Layout { tag, size }),
            Object::Array => Header::array(fields.len()),
            Object::Function { code, arity } => Header::closure(self.entry(code), arity, size),
            Object::Thunk(code) => Header::thunk(self.entry(code), size),
            Object::Selector(code) => Header::selector(self.entry(code)),
            Object::NameThunk(code) => Header::name_thunk(self.entry(code), size),
        };
        assert_eq!(header.words(), 1 + fields.len(), "an object does not fit its header");
        let result = slot(result);
        let (work, outcome) = (Work::Allocate(header), Outcome::Keep(result));
        self.with_site(line, work, fields, outcome, |linker, site| {
            linker.make(site, result, header, fields);
        });
    }

    fn make(&mut self, site: SiteId, result: Slot, header: Header, fields: &[Source]) {
        match fields.len() {
            1..=MAX_UNROLLED => uniform!(self, fields.iter().copied(), |all| {
                sized!(all.len(), N in [1 2 3 4 5 6] => {
                    let fields = array(&all);
                    match header.is_suspension() {
                        true => self.emit(Make::<_, N, true> { site, result, header, fields }),
                        false => self.emit(Make::<_, N, false> { site, result, header, fields }),
                    }
                })
            }),
            0..=MAX_INLINE => {
                self.emit(MakeMany { site, result, header, count: fields.len() as u32 });
                fields.iter().for_each(|&field| self.append(self.any(field)));
            }
            _ => self.general(site),
        }
    }

    /// Orders loads so that the one which the next instruction reads is last, in the accumulator.
    fn ordered(loads: &[(u32, Register)], following: &[Line]) -> SmallVec<[Load; MAX_LOADS]> {
        let mut loads: SmallVec<[Load; MAX_LOADS]> =
            loads.iter().map(|&(index, to)| Load { index, to: slot(to) }).collect();
        let wanted = following.first().and_then(|line| {
            line.instruction
                .subject()
                .find_map(|register| loads.iter().position(|load| load.to == slot(register)))
        });
        wanted.inspect(|&index| loads[index..].rotate_left(1));
        loads
    }

    fn loaded(&mut self, loads: &[Load]) {
        self.acc = loads.last().map(|load| Register(load.to.0)).or(self.acc);
    }

    pub(super) fn enter(&mut self, registers: &[Register], spends: bool) {
        let (first, fields) = (slot(registers[0]), registers.len() as u32 - 1);
        match spends {
            false => sized!(fields, N: u32, in [0 1 2 3 4] => self.emit(Enter::<N, false>(first))),
            true if fields > 6 => self.emit(EnterMany(fields)),
            true => {
                sized!(fields, N: u32, in [0 1 2 3 4 5 6] => self.emit(Enter::<N, true>(first)))
            }
        }
        self.acc = Some(registers[0]);
    }

    pub(super) fn fields(&mut self, of: Register, loads: &[(u32, Register)], following: &[Line]) {
        let loads = Self::ordered(loads, following);
        sized!(loads.len(), N in [1 2 3 4 5] => {
            held!(self, of, |of| self.emit(Fields::<_, N> { of, loads: array(&loads) }));
        });
        self.loaded(&loads);
    }

    pub(super) fn matching(
        &mut self,
        on: Register,
        layout: Layout,
        loads: &[(u32, Register)],
        otherwise: Option<Target>,
        following: &[Line],
    ) {
        otherwise.inspect(|&label| self.leads_to(label));
        let otherwise =
            self.target(otherwise.map_or(stubs::STUCK as u32, |label| self.label(label)));
        let (header, loads) = (Header::block(layout), Self::ordered(loads, following));
        sized!(loads.len(), N in [0 1 2 3 4 5] => {
            let loads: [_; N] = array(&loads);
            held!(self, on, |on| self.emit(Match { header, otherwise, on, loads }));
        });
        self.loaded(&loads);
    }

    pub(super) fn switch(
        &mut self,
        on: Register,
        integers: &[(i64, Target)],
        blocks: &[(Layout, Target)],
        default: Target,
    ) {
        let labels = integers.iter().map(|case| case.1).chain(blocks.iter().map(|case| case.1));
        labels.chain([default]).for_each(|label| self.leads_to(label));
        let case = |key, label| Case { key, target: self.target(self.label(label)) };
        let least = integers.first().map_or(0, |case| case.0);
        let by_tag = blocks.iter().map(|&(layout, label)| {
            (layout.tag.0.into(), case(Header::block(layout).bits(), label))
        });
        let by_value = integers
            .iter()
            .map(|&(n, label)| (n.abs_diff(least), case(Value::int(n).bits(), label)));
        let tables: [Vec<(u64, Case)>; 2] = [by_tag.collect(), by_value.collect()];

        // No header and no immediate is 0, so nothing takes a gap.
        let gap = case(0, default);
        let dense = tables
            .iter()
            .flatten()
            .all(|&(index, _)| index < 128 + 4 * (blocks.len() + integers.len()) as u64);
        let [blocks, integers] = tables.map(|table| {
            let mut cases = Vec::new();
            for (index, case) in table {
                cases.resize(if dense { index as usize } else { cases.len() }, gap);
                cases.push(case);
            }
            if !dense {
                cases.sort_unstable_by_key(|case| case.key);
            }
            cases
        });
        let (default, sizes) = (gap.target, (blocks.len() as u32, integers.len() as u32));
        match dense {
            true => held!(self, on, |on| self.emit(Switch::<_, true> {
                on,
                blocks: sizes.0,
                integers: sizes.1,
                least,
                default
            })),
            false => self.emit(Switch::<_, false> {
                on: slot(on),
                blocks: sizes.0,
                integers: sizes.1,
                least,
                default,
            }),
        }
        blocks.into_iter().chain(integers).for_each(|case| self.append(case));
    }
}
