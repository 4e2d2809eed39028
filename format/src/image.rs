//! Programs before and after verification.

use crate::{BlockId, Code, Constant, DebugInfo, Machine, Shape, VerifyError};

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
    /// Empty in a stripped image.
    pub debug: DebugInfo,
    /// What follows `#!` on the file's first line.
    pub shebang: Option<Box<[u8]>>,
    /// In increasing order of number.
    pub unknown_sections: Vec<UnknownSection>,
}

/// An optional section that this release gives no meaning. It is kept as it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownSection {
    /// At least [`UnknownSection::FIRST`].
    pub number: u8,
    pub content: Box<[u8]>,
}

impl UnknownSection {
    /// The least number of such a section.
    pub const FIRST: u8 = 0x82;
}

impl Draft {
    /// A program that holds nothing but this code.
    pub fn new(machine: Machine, code: Code, entry: BlockId) -> Self {
        Self {
            machine,
            constants: Vec::new(),
            code,
            entry,
            functions: Vec::new(),
            cells: 0,
            result: Shape::Unknown,
            imports: Vec::new(),
            exports: Vec::new(),
            debug: DebugInfo::default(),
            shebang: None,
            unknown_sections: Vec::new(),
        }
    }

    /// Checks every rule on which the engines rely, in linear time.
    pub fn verify(self) -> Result<Image, VerifyError> {
        crate::verify::verify(&self)?;
        Ok(Image(self))
    }
}

/// A verified program.
#[derive(Clone, Debug, PartialEq)]
pub struct Image(Draft);

impl Image {
    /// The same program without names and source positions.
    pub fn stripped(self) -> Self {
        Self(Draft { debug: DebugInfo::default(), ..self.0 })
    }

    /// The same program, whose file starts with `#!/usr/bin/env landin`.
    pub fn with_shebang(self) -> Self {
        Self(Draft { shebang: Some((*b"/usr/bin/env landin").into()), ..self.0 })
    }

    /// Gives up the verification, so that the program can be changed.
    pub fn into_draft(self) -> Draft {
        self.0
    }
}

impl std::ops::Deref for Image {
    type Target = Draft;

    fn deref(&self) -> &Draft {
        &self.0
    }
}
