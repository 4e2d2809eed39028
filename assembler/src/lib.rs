//! The assembler and disassembler of landin. `spec/assembly.md` gives the grammar.
//!
//! Both work from the kinds of operands, so a new instruction needs no change here.
//!
//! ```
//! use landin_assembler::{assemble, disassemble};
//!
//! let text = b".machine kam\nPush (Const 3); Grab; Push (Const 2); Push (Access 0); Frame *";
//! let image = assemble("double.lasm", text, None)?;
//! let again = assemble("again.lasm", disassemble(&image).as_bytes(), None)?;
//! assert_eq!(again.encode(), image.encode());
//! # Ok::<(), landin_assembler::AssemblyError>(())
//! ```

mod parse;
mod print;
mod token;

pub use parse::assemble;
pub use print::{disassemble, spell_shape};

/// Why a text is no program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct AssemblyError {
    /// The bytes of the text that it is about.
    pub range: std::ops::Range<usize>,
    /// Of the start of `range`, from 1.
    pub line: usize,
    pub message: String,
    pub help: Option<String>,
}
