//! The sections that stripping removes: source positions, and names.
//!
//! Both count instructions in the order of the file, and write each number as a difference.

use super::wire::{Read, Reader, Writer};
use crate::{BlockId, DebugInfo, FileId, Image, InstructionId, Position};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// The entries of a table that is sorted by instruction, renumbered and in the order of the file.
fn in_file_order<'a, T>(
    image: &'a Image,
    order: &'a [BlockId],
    table: &'a [(InstructionId, T)],
) -> impl Iterator<Item = (u32, &'a T)> {
    let order = if table.is_empty() { &[] } else { order };
    let mut written = 0;
    order.iter().flat_map(move |&block| {
        let ids = image.code.ids(block);
        let base = written;
        written += ids.end.0 - ids.start.0;
        let rest = &table[table.partition_point(|(id, _)| *id < ids.start)..];
        let own = rest.iter().take_while(move |(id, _)| *id < ids.end);
        own.map(move |(id, entry)| (base + id.0 - ids.start.0, entry))
    })
}

pub(super) fn write_positions(image: &Image, order: &[BlockId]) -> Writer {
    let mut out = Writer::default();
    let DebugInfo { files, positions, .. } = &image.debug;
    if files.is_empty() {
        return out;
    }
    out.count(files.len());
    files.iter().for_each(|file| out.bytes(file.as_bytes()));
    out.count(positions.len());
    let (mut last_number, mut last) = (0, Position::default());
    for (number, &position) in in_file_order(image, order, positions) {
        out.number(number - last_number);
        out.number(position.file.0);
        out.signed(i64::from(position.line) - i64::from(last.line));
        out.number(position.column);
        out.signed(i64::from(position.start) - i64::from(last.start));
        out.number(position.end - position.start);
        (last_number, last) = (number, position);
    }
    out
}

pub(super) fn read_positions(reader: &mut Reader, debug: &mut DebugInfo) -> Read<()> {
    debug.files = reader.list(|reader| reader.text().map(String::from))?;
    reader.require_content(!debug.files.is_empty())?;
    let (mut number, mut last) = (0, Position::default());
    debug.positions = reader.list(|reader| {
        number = later(reader, number)?;
        let file = FileId(reader.number()?);
        let line = near(reader, last.line)?;
        let column = reader.number()?;
        let start = near(reader, last.start)?;
        last = Position { file, line, column, start, end: later(reader, start)? };
        Ok((InstructionId(number), last))
    })?;
    Ok(())
}

/// Reads a number as its distance above `base`.
fn later(reader: &mut Reader, base: u32) -> Read<u32> {
    let distance = reader.number()?;
    reader.narrow(u64::from(base) + u64::from(distance))
}

/// Reads a number as its difference from `base`.
fn near(reader: &mut Reader, base: u32) -> Read<u32> {
    let difference = reader.signed()?;
    reader.narrow(difference.saturating_add(base.into()))
}

/// A name is spelled out after a 0 the first time, and is its rank from 1 after that.
pub(super) fn write_names(image: &Image, order: &[BlockId]) -> Writer {
    let mut out = Writer::default();
    let DebugInfo { binders, functions, .. } = &image.debug;
    if binders.is_empty() && functions.is_empty() {
        return out;
    }
    let mut ranks = HashMap::<Arc<str>, usize>::new();
    let mut write_name = |out: &mut Writer, name: &Arc<str>| match ranks.get(name) {
        Some(&rank) => out.count(rank),
        None => {
            ranks.insert(name.clone(), ranks.len() + 1);
            out.count(0);
            out.bytes(name.as_bytes());
        }
    };
    out.count(functions.len());
    functions.iter().for_each(|name| write_name(&mut out, name));
    out.count(binders.len());
    let mut last = 0;
    for (number, name) in in_file_order(image, order, binders) {
        out.number(number - last);
        write_name(&mut out, name);
        last = number;
    }
    out
}

pub(super) fn read_names<'a>(reader: &mut Reader<'a>, debug: &mut DebugInfo) -> Read<()> {
    let mut ranked = Vec::<Arc<str>>::new();
    let mut seen = HashSet::new();
    let mut read_name = |reader: &mut Reader<'a>| {
        let rank = reader.number()? as usize;
        if rank > 0 {
            return ranked
                .get(rank - 1)
                .cloned()
                .ok_or_else(|| reader.malformed("a name is missing"));
        }
        let name = reader.text()?;
        reader.require(seen.insert(name), "a name is spelled out twice")?;
        let name = Arc::<str>::from(name);
        ranked.push(name.clone());
        Ok(name)
    };
    debug.functions = reader.list(&mut read_name)?;
    let mut number = 0;
    debug.binders = reader.list(|reader| {
        number = later(reader, number)?;
        Ok((InstructionId(number), read_name(reader)?))
    })?;
    reader.require_content(!debug.functions.is_empty() || !debug.binders.is_empty())
}
