//! Turns spans and variables into an image's positions and names.

use crate::source::{Sources, Span};
use landin_format::limits::MAX_NAME_SIZE;
use landin_format::{DebugInfo, FileId, InstructionId, Position};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Takes instructions in increasing order.
pub(super) struct Recorder<'a> {
    sources: &'a Sources,
    /// By the base of a source.
    files: FxHashMap<u32, FileId>,
    names: FxHashMap<&'a str, Arc<str>>,
    info: DebugInfo,
}

impl<'a> Recorder<'a> {
    pub fn new(sources: &'a Sources) -> Self {
        let mut recorder = Self {
            sources,
            files: FxHashMap::default(),
            names: FxHashMap::default(),
            info: DebugInfo::default(),
        };
        if let Some(user) = sources.files().first() {
            recorder.file(user.base, &user.name);
        }
        recorder
    }

    fn file(&mut self, base: u32, name: &str) -> FileId {
        *self.files.entry(base).or_insert_with(|| {
            self.info.files.push(printable(name));
            FileId(self.info.files.len() as u32 - 1)
        })
    }

    pub fn position(&mut self, instruction: InstructionId, span: Span) {
        let Some(source) = self.sources.find(span) else { return };
        let (place, range) = (source.position(span.start), source.range(span));
        let position = Position {
            file: self.file(source.base, &source.name),
            line: place.line,
            column: place.column,
            start: range.start as u32,
            end: range.end as u32,
        };
        self.info.positions.push((instruction, position));
    }

    pub fn binder(&mut self, instruction: InstructionId, name: &'a str) {
        let name = self.name(name);
        self.info.binders.push((instruction, name));
    }

    pub fn function(&mut self, name: &'a str) {
        let name = self.name(name);
        self.info.functions.push(name);
    }

    fn name(&mut self, name: &'a str) -> Arc<str> {
        let shorten = || {
            let name = printable(name);
            name[..name.floor_char_boundary(MAX_NAME_SIZE)].into()
        };
        self.names.entry(name).or_insert_with(shorten).clone()
    }

    pub fn finish(self) -> DebugInfo {
        self.info
    }
}

fn printable(name: &str) -> String {
    name.replace(char::is_control, "\u{fffd}")
}
