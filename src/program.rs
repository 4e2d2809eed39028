//! Loading: from an image and the host's functions to a program that any thread can run.

use crate::lend::sealed::Loan;
use crate::{Engine, Error, HostFunction, Run, Settings};
use landin_format::Image;
use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// Makes [`Program`]s, from images or from sources.
///
/// ```no_run
/// let program = landin::Loader::new()
///     .lend("log", |line: String| eprintln!("{line}"))
///     .load("rules.lbc")?;
/// # Ok::<(), landin::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Loader {
    engine: Engine,
    loans: BTreeMap<String, Loan>,
    #[cfg(feature = "compiler")]
    pub(crate) compiling: crate::compile::Compiling,
}

impl Loader {
    /// A loader for the fast engine, which lends nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the engine that will run the program.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Lends a function, which a program declares as `external f : a -> b = "name"`.
    ///
    /// All runs share it, so it keeps any state of its own behind a lock or in an atomic.
    ///
    /// ```
    /// # #[cfg(feature = "compiler")] {
    /// let source = r#"external parse : string -> float = "parse"
    ///                 let parse_or default text = try parse text with Failure _ -> default"#;
    /// let program = landin::Loader::new()
    ///     .lend("parse", |text: String| text.parse::<f64>())
    ///     .export("parse_or")
    ///     .compile("parse.ml", source)?;
    /// let mut run = program.start(landin::Settings::new());
    /// assert_eq!(run.call::<f64>("parse_or", (0.0, "2.5"))?, 2.5);
    /// assert_eq!(run.call::<f64>("parse_or", (0.0, "two"))?, 0.0);
    /// # } Ok::<(), landin::Error>(())
    /// ```
    pub fn lend<Parameters>(mut self, name: &str, function: impl HostFunction<Parameters>) -> Self {
        self.loans.insert(name.to_owned(), function.lend());
        self
    }

    /// Loads and verifies an image file, which `landin build` made or anyone else did.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Program, Error> {
        self.link(Image::load(path.as_ref()).map_err(Error::from_load)?)
    }

    /// Loads and verifies the bytes of an image.
    pub fn decode(&self, bytes: &[u8]) -> Result<Program, Error> {
        self.link(Image::decode(bytes).map_err(Error::from_load)?)
    }

    pub(crate) fn link(&self, image: Image) -> Result<Program, Error> {
        let mut loans = BTreeMap::new();
        for import in &image.imports {
            let name = &import.name;
            let loan = self.loans.get(name).ok_or_else(|| Error::MissingImport(name.clone()))?;
            if !(loan.fits)(&import.shape) {
                let cause =
                    format!("the lent `{name}` does not have the type that the program declares");
                return Err(Error::Type(cause));
            }
            loans.insert(name.clone(), loan.clone());
        }
        Ok(Program { code: landin_vm::Program::load(image, self.engine), loans: Arc::new(loans) })
    }
}

impl fmt::Debug for Loader {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = formatter.debug_struct("Loader");
        fields
            .field("engine", &self.engine)
            .field("lent", &self.loans.keys())
            .finish_non_exhaustive()
    }
}

/// Verified code, ready to run. It never changes, cloning it is cheap, and threads can share it.
///
/// ```
/// # #[cfg(feature = "compiler")] {
/// let program = landin::Loader::new().export("square").compile("f.ml", "let square n = n * n")?;
/// std::thread::scope(|scope| {
///     for n in 0..4 {
///         let mut run = program.start(landin::Settings::new());
///         scope.spawn(move || assert_eq!(run.call::<i64>("square", (n,)).unwrap(), n * n));
///     }
/// });
/// # } Ok::<(), landin::Error>(())
/// ```
#[derive(Clone)]
pub struct Program {
    pub(crate) code: landin_vm::Program,
    /// A function for each import.
    pub(crate) loans: Arc<BTreeMap<String, Loan>>,
}

impl Program {
    /// A new run, which has done nothing yet.
    pub fn start(&self, settings: Settings) -> Run {
        Run::new(self, settings)
    }

    /// The names of the definitions that a run can [call](Run::call).
    pub fn exports(&self) -> impl Iterator<Item = &str> {
        self.code.image().exports.iter().map(|export| export.name.as_str())
    }

    /// The bytes of its image, for [`Loader::decode`] or `landin run`.
    pub fn encode(&self) -> Vec<u8> {
        self.code.image().encode()
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.code.fmt(formatter)
    }
}
