//! A loaded program: all that its runs share, and none changes.

use crate::engine::Executor;
use crate::heap::Statics;
use crate::literal;
use landin_format::Image;
use std::sync::Arc;

/// How a program is executed. The engines agree on every run that is neither stuck nor at a limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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
    engine: Engine,
    statics: Arc<Statics>,
    new_executor: Box<dyn Fn() -> Box<dyn Executor> + Send + Sync>,
}

impl Program {
    /// Prepares an image's code for an engine.
    pub fn load(image: impl Into<Arc<Image>>, engine: Engine) -> Program {
        let image = image.into();
        let (code, statics) = literal::Code::decode(&image);
        let code = Arc::new(code);
        let new_executor = Box::new(move || Box::new(literal::Interpreter::new(code.clone())) as _);
        Program(Arc::new(Loaded { image, engine, statics: Arc::new(statics), new_executor }))
    }

    pub fn image(&self) -> &Image {
        &self.0.image
    }

    pub fn engine(&self) -> Engine {
        self.0.engine
    }

    pub(super) fn statics(&self) -> Arc<Statics> {
        self.0.statics.clone()
    }

    pub(super) fn executor(&self) -> Box<dyn Executor> {
        (self.0.new_executor)()
    }
}

impl std::fmt::Debug for Program {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Program({}, {})", self.image().machine, self.engine().name())
    }
}
