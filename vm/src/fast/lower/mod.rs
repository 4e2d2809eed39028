//! From the optimized program to register code.
//!
//! Closures become records and top-level functions. Each function is then laid out as a list of
//! instructions over virtual registers, which get slots of its frame; last, each instruction
//! learns which slots are live at it, for the collector.

mod closures;
pub(super) mod code;
mod jumps;
mod liveness;
mod print;
mod select;
mod slot_set;
mod slots;
mod statics;

pub(super) use closures::{Converted, StaticObject, convert};
pub(super) use slot_set::SlotSet;

use super::ir::{FunctionId, Program};
use super::optimize::sink;
use code::Function;

/// The register code of each function, in the order of their numbers.
pub(super) fn lower(program: &mut Program, converted: &Converted) -> Vec<Function> {
    let bodies =
        converted.functions.iter().flat_map(|function| program.blocks_under(function.body));
    let order: Vec<_> = bodies.collect();
    sink(program, &order);
    let mut selector = select::Selector::new(program, converted, &order);
    let lower = |index| {
        let mut function = selector.function(FunctionId(index as u32));
        slots::assign(&mut function);
        jumps::shorten(&mut function);
        liveness::analyze(&mut function);
        function
    };
    (0..converted.functions.len()).map(lower).collect()
}
