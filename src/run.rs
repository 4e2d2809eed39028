//! A run: the program's top level, then any number of calls, each of which may be suspended.
//!
//! While the VM works, the run is marked as ended. So one that a panic has left half-way is never
//! entered again.

use crate::convert::{sealed::Shaped, take};
use crate::{Arguments, Error, FromValue, Program, Settings};
use landin_format::Shape;
use landin_vm::{Call, Datum, Fault, Handle};
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// `Sys.argv.(0)`.
const PROGRAM_NAME: &str = "landin";

/// One run of a [`Program`], with a heap of its own. It can move between threads.
///
/// The program's top level runs once, at the first [`finish`](Run::finish) or [`call`](Run::call).
/// What it defines lasts from call to call, also when a call fails.
pub struct Run {
    machine: landin_vm::Run,
    top: Top,
    /// What ran out of fuel or was interrupted.
    suspended: Option<Request>,
    interrupter: Interrupter,
}

/// How far the top level has got.
enum Top {
    Fresh,
    Suspended,
    Done(Handle),
    Ended,
}

enum Request {
    /// A call that waits for the top level, or without a name the reading of its result.
    Waiting(Option<String>, Vec<Datum>),
    Begun(Box<Call>),
}

impl Run {
    pub(crate) fn new(program: &Program, Settings(mut settings): Settings) -> Self {
        settings.arguments.insert(0, PROGRAM_NAME.into());
        for (name, loan) in program.loans.iter() {
            let call = loan.call.clone();
            settings.lent.push((name.clone(), Box::new(move |arguments| call(arguments))));
        }
        let interrupter = Interrupter(settings.interrupt.clone());
        let machine = landin_vm::Run::new(&program.code, settings)
            .expect("the loader has a loan for each import");
        Self { machine, top: Top::Fresh, suspended: None, interrupter }
    }

    /// Runs the program to its end, and gives its result. That of an OCaml program is `()`.
    ///
    /// ```
    /// # #[cfg(feature = "compiler")] {
    /// let program = landin::Loader::new().compile("pair.pcf", r"(\x. (x * 2, x < 0)) 21")?;
    /// let result: (i64, bool) = program.start(landin::Settings::new()).finish()?;
    /// assert_eq!(result, (42, false));
    /// # } Ok::<(), landin::Error>(())
    /// ```
    pub fn finish<T: FromValue>(&mut self) -> Result<T, Error> {
        self.serve(Request::Waiting(None, Vec::new()))
    }

    /// Calls an export. The types are checked before anything runs. A suspended call is abandoned.
    pub fn call<T: FromValue>(
        &mut self,
        name: &str,
        arguments: impl Arguments,
    ) -> Result<T, Error> {
        let exports = &self.machine.program().image().exports;
        let export = exports.iter().find(|export| export.name == name);
        let mut shape = &export.ok_or_else(|| Error::MissingExport(name.to_owned()))?.shape;
        let mut arguments = arguments.spread();
        if arguments.is_empty()
            && matches!(shape, Shape::Function(parameter, _) if <()>::fits(parameter))
        {
            arguments.push(Datum::Unit);
        }
        let mut unused = arguments.len();
        while let (Shape::Function(_, result), 1..) = (shape, unused) {
            (shape, unused) = (result, unused - 1);
        }
        if matches!(shape, Shape::Function(..)) {
            return Err(Error::Type(format!(
                "`{name}` takes more arguments than {}",
                arguments.len()
            )));
        }
        if unused == 0 && !T::fits(shape) {
            return Err(Error::Type(format!(
                "the result of `{name}` is no `{}`",
                std::any::type_name::<T>()
            )));
        }
        self.serve(Request::Waiting(Some(name.to_owned()), arguments))
    }

    /// Goes on with the [`finish`](Run::finish) or [`call`](Run::call) that gave
    /// [`Error::OutOfFuel`] or [`Error::Interrupted`].
    ///
    /// ```
    /// # #[cfg(feature = "compiler")] {
    /// use landin::{Error, Loader, Settings};
    ///
    /// let source = "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)";
    /// let program = Loader::new().export("fib").compile("fib.ml", source)?;
    /// let mut run = program.start(Settings::new().fuel(1000));
    /// let mut outcome = run.call::<i64>("fib", (20,));
    /// while let Err(Error::OutOfFuel) = outcome {
    ///     run.add_fuel(1000);
    ///     outcome = run.resume();
    /// }
    /// assert_eq!(outcome?, 6765);
    /// # } Ok::<(), landin::Error>(())
    /// ```
    pub fn resume<T: FromValue>(&mut self) -> Result<T, Error> {
        let request = self.suspended.take().ok_or(Error::NotSuspended)?;
        self.serve(request)
    }

    /// What is left of the fuel, if it is limited.
    pub fn fuel(&self) -> Option<u64> {
        self.machine.fuel()
    }

    /// Adds to what is left of the fuel, if it is limited.
    pub fn add_fuel(&mut self, more: u64) {
        self.machine.add_fuel(more);
    }

    /// A way for another thread to stop this run.
    ///
    /// ```
    /// # #[cfg(feature = "compiler")] {
    /// let program = landin::Loader::new().compile("spin.ml", "while true do () done")?;
    /// let mut run = program.start(landin::Settings::new());
    /// let interrupter = run.interrupter();
    /// std::thread::spawn(move || interrupter.interrupt());
    /// assert!(matches!(run.finish::<()>(), Err(landin::Error::Interrupted)));
    /// # } Ok::<(), landin::Error>(())
    /// ```
    pub fn interrupter(&self) -> Interrupter {
        self.interrupter.clone()
    }

    fn serve<T: FromValue>(&mut self, mut request: Request) -> Result<T, Error> {
        self.suspended = None;
        let top = match std::mem::replace(&mut self.top, Top::Ended) {
            Top::Fresh => self.machine.evaluate(),
            Top::Suspended => self.machine.resume(),
            Top::Done(result) => Ok(result),
            Top::Ended => return Err(Error::Ended),
        };
        let (outcome, top) = match top {
            Ok(result) => (self.answer(&mut request, &result), Top::Done(result)),
            Err(fault) if suspends(&fault) => (Err(fault), Top::Suspended),
            Err(fault) => (Err(fault), Top::Ended),
        };
        self.top = top;
        self.suspended = outcome.as_ref().is_err_and(suspends).then_some(request);
        take(outcome.map_err(Error::from_fault)?).map_err(Error::Type)
    }

    /// Works on a request, given the result of the top level.
    fn answer(&mut self, request: &mut Request, result: &Handle) -> Result<Datum, Fault> {
        let image = self.machine.program().image();
        let call = match request {
            Request::Begun(call) => return call.finish(&mut self.machine),
            Request::Waiting(None, _)
                if image.result == Shape::Hidden || !image.exports.is_empty() =>
            {
                return Ok(Datum::Unit);
            }
            Request::Waiting(None, _) => Call::result(&mut self.machine, result),
            Request::Waiting(Some(name), arguments) => {
                Call::new(&mut self.machine, result, name, arguments)?
            }
        };
        *request = Request::Begun(Box::new(call));
        self.answer(request, result)
    }
}

fn suspends(fault: &Fault) -> bool {
    matches!(fault, Fault::Fuel | Fault::Interrupted)
}

impl fmt::Debug for Run {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = formatter.debug_struct("Run");
        fields
            .field("fuel", &self.fuel())
            .field("suspended", &self.suspended.is_some())
            .finish_non_exhaustive()
    }
}

/// Stops a [`Run`] from another thread.
#[derive(Clone, Debug)]
pub struct Interrupter(Arc<AtomicBool>);

impl Interrupter {
    /// Makes the run give [`Error::Interrupted`] soon, or soon after it next works. A run that
    /// waits for its input or for a lent function first finishes that.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}
