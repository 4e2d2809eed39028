//! A loaded program: all that its runs share, and none changes.

use crate::engine::Executor;
use crate::heap::Statics;
use crate::{OpcodeCounts, fast, literal};
use landin_format::Image;
use std::sync::Arc;

/// How a program is executed. The engines agree on every run that is neither stuck nor at a limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Optimizes the code when it is loaded.
    #[default]
    Fast,
    /// Takes one published rule at a time.
    Literal,
}

impl Engine {
    /// Both engines.
    pub const ALL: [Engine; 2] = [Engine::Fast, Engine::Literal];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Engine::Fast => "fast",
            Engine::Literal => "literal",
        }
    }
}

/// An image made ready for one engine. Cloning is cheap, and any thread may start runs of it.
#[derive(Clone)]
pub struct Program(Arc<Loaded>);

struct Loaded {
    image: Arc<Image>,
    code: Prepared,
}

enum Prepared {
    Fast(Arc<fast::Compiled>),
    Literal(Arc<literal::Code>, Arc<Statics>),
}

impl Program {
    /// Prepares an image's code for an engine.
    pub fn load(image: impl Into<Arc<Image>>, engine: Engine) -> Program {
        let image = image.into();
        let code = match engine {
            Engine::Fast => Prepared::Fast(Arc::new(fast::compile(&image, false))),
            Engine::Literal => {
                let (code, statics) = literal::Code::decode(&image);
                Prepared::Literal(Arc::new(code), Arc::new(statics))
            }
        };
        Program(Arc::new(Loaded { image, code }))
    }

    /// Prepares an image for the fast engine, slowed down to count the opcodes that it executes.
    pub fn load_counted(image: impl Into<Arc<Image>>) -> Program {
        let image = image.into();
        let code = Prepared::Fast(Arc::new(fast::compile(&image, true)));
        Program(Arc::new(Loaded { image, code }))
    }

    /// What all its runs have executed, if it was loaded to count that.
    pub fn opcode_counts(&self) -> Option<OpcodeCounts> {
        match &self.0.code {
            Prepared::Fast(code) => code.opcode_counts(),
            Prepared::Literal(..) => None,
        }
    }

    pub fn image(&self) -> &Image {
        &self.0.image
    }

    pub fn engine(&self) -> Engine {
        match self.0.code {
            Prepared::Fast(_) => Engine::Fast,
            Prepared::Literal(..) => Engine::Literal,
        }
    }

    pub(super) fn statics(&self) -> Arc<Statics> {
        match &self.0.code {
            Prepared::Fast(code) => code.statics(),
            Prepared::Literal(_, statics) => statics.clone(),
        }
    }

    pub(super) fn executor(&self) -> Box<dyn Executor> {
        match &self.0.code {
            Prepared::Fast(code) => Box::new(fast::Machine::new(code.clone())),
            Prepared::Literal(code, _) => Box::new(literal::Interpreter::new(code.clone())),
        }
    }
}

impl std::fmt::Debug for Program {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Program({}, {})", self.image().machine, self.engine().name())
    }
}
