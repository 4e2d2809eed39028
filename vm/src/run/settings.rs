//! What a host gives to one run. A program reaches nothing else.

use super::Datum;
use std::io::{self, Read, Write};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

/// What a run may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Steps on the literal engine; about that many calls and loop turns on the fast one.
    pub fuel: Option<u64>,
    /// Bytes of heap.
    pub max_memory: usize,
    /// Bytes of the VM's own stack.
    pub max_stack: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { fuel: None, max_memory: 4 << 30, max_stack: 1 << 30 }
    }
}

/// A function that the host lends. An error is raised in the program as `Failure`.
pub type Lent = Box<dyn FnMut(&[Datum]) -> Result<Datum, String> + Send>;

/// The surroundings of one run. By default its input is empty and its output is dropped.
pub struct Settings {
    pub limits: Limits,
    /// The program's name, then its arguments.
    pub arguments: Vec<Vec<u8>>,
    pub input: Box<dyn Read + Send>,
    pub output: Box<dyn Write + Send>,
    pub error: Box<dyn Write + Send>,
    /// Whether output is delivered at each line end.
    pub terminal: bool,
    /// The functions that the image imports, by name.
    pub lent: Vec<(String, Lent)>,
    /// Any thread may set it, to stop the run with [`Fault::Interrupted`](super::Fault). That
    /// clears it.
    pub interrupt: Arc<AtomicBool>,
    /// Collects after every allocation.
    pub stress: bool,
    /// Validates the heap after every collection.
    pub check: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            limits: Limits::default(),
            arguments: Vec::new(),
            input: Box::new(io::empty()),
            output: Box::new(io::sink()),
            error: Box::new(io::sink()),
            terminal: false,
            lent: Vec::new(),
            interrupt: Arc::default(),
            stress: false,
            check: false,
        }
    }
}

/// A stream in memory. Give one clone to a run, and take its output from another.
#[derive(Clone, Debug, Default)]
pub struct Capture(Arc<Mutex<Vec<u8>>>);

impl Capture {
    /// What was written since the last call.
    pub fn take(&self) -> Vec<u8> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
