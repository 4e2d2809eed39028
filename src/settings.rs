//! What a host gives to one run.

use std::fmt;
use std::io::{self, IsTerminal, Read, Write};

/// The limits, arguments and streams of one [`Run`](crate::Run).
///
/// By default a run has no limit on fuel, 4 GiB of heap and 1 GiB of stack. Its input is empty, and
/// its output is dropped.
///
/// ```
/// # #[cfg(feature = "compiler")] {
/// use landin::{Capture, Loader, Settings};
///
/// let program = Loader::new().compile("greet.ml", r#"print_string (Sys.argv.(1) ^ read_line ())"#)?;
/// let output = Capture::default();
/// let settings = Settings::new().args(["hello, "]).stdin(&b"world\n"[..]).stdout(output.clone());
/// program.start(settings).finish::<()>()?;
/// assert_eq!(output.take(), b"hello, world");
/// # } Ok::<(), landin::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Settings(pub(crate) landin_vm::Settings);

impl Settings {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops the run after about this many calls and loop turns; on the literal engine, steps.
    pub fn fuel(mut self, fuel: u64) -> Self {
        self.0.limits.fuel = Some(fuel);
        self
    }

    /// Bounds the heap, in bytes.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.0.limits.max_memory = bytes;
        self
    }

    /// Bounds the VM's stack, in bytes. That stack is not the thread's, of which a run needs little.
    pub fn max_stack(mut self, bytes: usize) -> Self {
        self.0.limits.max_stack = bytes;
        self
    }

    /// Adds arguments, which the program finds from `Sys.argv.(1)` on.
    pub fn args(mut self, arguments: impl IntoIterator<Item: Into<Vec<u8>>>) -> Self {
        self.0.arguments.extend(arguments.into_iter().map(Into::into));
        self
    }

    /// Gives the program its standard input.
    pub fn stdin(mut self, input: impl Read + Send + 'static) -> Self {
        self.0.input = Box::new(input);
        self
    }

    /// Takes the program's standard output. It is flushed whenever the run returns to its host.
    pub fn stdout(mut self, output: impl Write + Send + 'static) -> Self {
        (self.0.output, self.0.terminal) = (Box::new(output), false);
        self
    }

    /// Takes the program's standard error.
    pub fn stderr(mut self, error: impl Write + Send + 'static) -> Self {
        self.0.error = Box::new(error);
        self
    }

    /// Gives the program the three standard streams of this process.
    pub fn inherit_streams(self) -> Self {
        let mut settings = self.stdin(io::stdin()).stdout(io::stdout()).stderr(io::stderr());
        settings.0.terminal = io::stdout().is_terminal();
        settings
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Settings").field("limits", &self.0.limits).finish_non_exhaustive()
    }
}
