//! The rules for all that an image holds besides its code.

use super::Refusal;
use super::operands::{exists, is_small, require};
use crate::limits::{MAX_CELLS, MAX_NAME_SIZE};
use crate::{Constant, Draft, Shape, UnknownSection};

pub(super) fn check(draft: &Draft) -> Result<(), Refusal> {
    for root in draft.functions.iter().chain([&draft.entry]) {
        exists("block", root.0, draft.code.block_count())?;
    }
    require(draft.cells <= MAX_CELLS, Refusal::TooManyCells(draft.cells))?;
    for constant in &draft.constants {
        if let Constant::Big(value) = constant {
            require(!i64::try_from(value).is_ok_and(is_small), Refusal::IntegerForm)?;
        }
    }
    shape(&draft.result, 0)?;
    for signature in draft.imports.iter().chain(&draft.exports) {
        printable(&signature.name)?;
        shape(&signature.shape, 0)?;
    }
    let one_line = draft.shebang.as_ref().is_none_or(|line| !line.contains(&b'\n'));
    require(one_line, Refusal::Malformed("`#!` text: it must be one line"))?;
    let sections = &draft.unknown_sections;
    let numbered = sections.iter().all(|section| section.number >= UnknownSection::FIRST)
        && sections.is_sorted_by(|before, after| before.number < after.number);
    require(numbered, Refusal::Malformed("optional sections: their numbers must rise from 130"))?;
    debug_info(draft)
}

fn shape(outer: &Shape, depth: usize) -> Result<(), Refusal> {
    require(depth <= Shape::MAX_DEPTH, Refusal::DeepShape)?;
    outer.parts().into_iter().try_for_each(|part| shape(part, depth + 1))
}

/// Names reach terminals, in messages and traces.
fn printable(name: &str) -> Result<(), Refusal> {
    if name.contains(char::is_control) {
        Err(Refusal::UnprintableName(name.into()))
    } else {
        Ok(())
    }
}

fn debug_info(draft: &Draft) -> Result<(), Refusal> {
    let debug = &draft.debug;
    let instructions = draft.code.instruction_count();
    let sorted = debug.positions.is_sorted_by(|before, after| before.0 < after.0);
    require(sorted, Refusal::Malformed("positions: they are out of order"))?;
    for (id, position) in &debug.positions {
        exists("instruction", id.0, instructions)?;
        exists("file", position.file.0, debug.files.len())?;
        let ordered = position.start <= position.end;
        require(ordered, Refusal::Malformed("positions: a range ends before it starts"))?;
    }
    let sorted = debug.binders.is_sorted_by_key(|&(id, _)| id);
    require(sorted, Refusal::Malformed("names: they are out of order"))?;
    if let Some((id, _)) = debug.binders.last() {
        exists("instruction", id.0, instructions)?;
    }
    let complete = debug.functions.is_empty() || debug.functions.len() == draft.functions.len();
    require(complete, Refusal::Malformed("names: each function needs one"))?;
    debug.files.iter().try_for_each(|file| printable(file))?;
    debug.binders.iter().map(|(_, name)| name).chain(&debug.functions).try_for_each(|name| {
        require(name.len() <= MAX_NAME_SIZE, Refusal::LongName)?;
        printable(name)
    })
}
