//! Refinement types, after Jaber: what `landin check` holds code to.
//!
//! ```text
//! T ::= Top | Unit | Nat | Nat{e} | Bool | Bool{e} | ref T | T -> T | forall n m. T | (T)
//! ```
//!
//! A predicate `e` is a textbook expression over `v` and the quantified names. It is compiled
//! apart from the code under test, so it means the same whatever machine that code is for.

mod parser;
mod predicates;

use crate::source::Sources;
use crate::{Compilation, Notation, Options, codegen};
use landin_format::Image;

/// Names a part of a [`Refinement`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PartId(pub usize);

/// Names one of [`Refinement::quantified`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Quantified(pub usize);

/// A type, as a list of parts in which each comes after those inside it.
#[derive(Clone, Debug)]
pub struct Refinement {
    pub parts: Vec<Part>,
    /// The names that its `forall`s bind.
    pub quantified: Vec<String>,
    /// Exports each [`Formula`].
    pub formulas: Image,
}

/// A former, with the `forall`s right around it.
#[derive(Clone, Debug)]
pub struct Part {
    pub forall: Vec<Quantified>,
    pub former: Former,
    /// As it was written, without those `forall`s.
    pub text: String,
}

#[derive(Clone, Debug)]
pub enum Former {
    Top,
    Unit,
    Nat(Option<Predicate>),
    Bool(Option<Predicate>),
    Ref(PartId),
    Function(PartId, PartId),
}

/// The name of an export that takes [`Predicate::mentions`], then `v`, and gives an integer.
pub type Formula = String;

#[derive(Clone, Debug)]
pub struct Predicate {
    pub mentions: Vec<Quantified>,
    /// Gives 1 if it holds.
    pub holds: Formula,
    /// What it compares `v` with, whatever `v` is. Its truth is likely to change there.
    pub landmarks: Vec<Formula>,
    /// Whether all it says is that `v` equals the one landmark.
    pub is_equation: bool,
    /// The name `n`, if it is just `v = n`.
    pub names: Option<Quantified>,
}

impl Refinement {
    /// Parses a type, which messages call `name`, and compiles its predicates.
    pub fn compile(name: &str, text: &str) -> Compilation<Refinement> {
        let mut sources = Sources::default();
        sources.add(name, text.as_bytes().to_vec());
        let compiled = parser::parse(sources.user()).and_then(|(parts, quantified, program)| {
            let formulas = codegen::generate(program, &sources, &Options::new(Notation::Textbook))?;
            Ok(Refinement { parts, quantified, formulas })
        });
        let mut diagnostics = Vec::new();
        let output = compiled.map_err(|error| diagnostics.push(error)).ok();
        Compilation { output, diagnostics, sources }
    }

    /// The whole type.
    pub fn root(&self) -> PartId {
        PartId(self.parts.len() - 1)
    }
}

impl std::ops::Index<PartId> for Refinement {
    type Output = Part;

    fn index(&self, part: PartId) -> &Part {
        &self.parts[part.0]
    }
}

impl Former {
    pub fn predicate(&self) -> Option<&Predicate> {
        match self {
            Self::Nat(predicate) | Self::Bool(predicate) => predicate.as_ref(),
            _ => None,
        }
    }
}
