//! Programs before and after verification.

use crate::{BlockId, Code, Constant, Machine, Shape};

/// The name and shape of an import or an export.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub name: String,
    pub shape: Shape,
}

/// All that an image holds, not yet verified.
#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    pub machine: Machine,
    pub constants: Vec<Constant>,
    pub code: Code,
    /// Runs in the empty environment, and gives the result.
    pub entry: BlockId,
    /// The table of closed functions. Each is a *former* that makes a function.
    pub functions: Vec<BlockId>,
    /// The number of heap cells that `PushL` can name. Each starts out holding 0.
    pub cells: u32,
    pub result: Shape,
    /// The host functions that the primitive `call_host` names by position.
    pub imports: Vec<Signature>,
    /// When there are any, the result is the tuple of their values.
    pub exports: Vec<Signature>,
}

/// A verified program.
#[derive(Clone, Debug, PartialEq)]
pub struct Image(Draft);

impl std::ops::Deref for Image {
    type Target = Draft;

    fn deref(&self) -> &Draft {
        &self.0
    }
}
