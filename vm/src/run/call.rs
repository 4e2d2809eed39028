//! Calls between a program and its host: exports one way, lent functions the other.

use super::datum::Reader;
use super::goal::{Evaluator, Goal, Move, Ticket};
use super::{Datum, Fault, Handle, Lent, MissingImport, Run};
use crate::engine::{Runtime, Stop, Task};
use crate::heap::{Value, View};
use landin_format::{BuiltinException, Shape, Signature, Tag};

/// The shapes of a function's parameter and result, if it may be a function.
fn arrow(shape: &Shape) -> Option<(&Shape, &Shape)> {
    match shape {
        Shape::Function(parameter, result) => Some((parameter, result)),
        Shape::Unknown => Some((shape, shape)),
        _ => None,
    }
}

/// A call of an export, up to the reading of its result.
pub struct Call(Reader);

impl Call {
    /// Prepares to apply an export to these arguments, or just to read it if there are none.
    /// `exports` is what [`Run::evaluate`] gave.
    pub fn new(
        run: &mut Run,
        exports: &Handle,
        name: &str,
        arguments: &[Datum],
    ) -> Result<Call, Fault> {
        let signatures = &run.program.image().exports;
        let Some(index) = signatures.iter().position(|export| export.name == name) else {
            return Err(Fault::Mismatch(format!("the program does not export `{name}`")));
        };
        let mut shape = &signatures[index].shape;
        for (earlier, argument) in arguments.iter().enumerate() {
            let Some((parameter, result)) = arrow(shape) else {
                let given = arguments.len();
                let plural = if earlier == 1 { "" } else { "s" };
                let cause = format!("`{name}` takes {earlier} argument{plural}, not {given}");
                return Err(Fault::Mismatch(cause));
            };
            let misfit = |cause| format!("argument {} of `{name}`: {cause}", earlier + 1);
            argument.check(parameter).map_err(|cause| Fault::Mismatch(misfit(cause)))?;
            shape = result;
        }
        let shape = shape.clone();
        let mut moves = Vec::with_capacity(arguments.len() + 2);
        moves.push(Move::Field(index));
        for argument in arguments {
            moves.push(Move::Apply(run.build(argument)?));
        }
        moves.push(Move::Evaluate);
        Ok(Call(Reader::new(Goal::new(run.duplicate(exports), moves), shape)))
    }

    /// Prepares to read what [`Run::evaluate`] gave, by the shape of the image's result.
    pub fn result(run: &mut Run, result: &Handle) -> Call {
        Call(Reader::new(run.duplicate(result).into(), run.program.image().result.clone()))
    }

    /// Makes the call. After [`Fault::Fuel`] or [`Fault::Interrupted`] it can be called again.
    pub fn finish(&mut self, run: &mut Run) -> Result<Datum, Fault> {
        let outcome = self.0.read(run);
        run.conclude(outcome)?.map_err(|cause| Fault::Mismatch(format!("the result: {cause}")))
    }
}

/// The functions that are lent to one run.
#[derive(Default)]
pub(crate) struct Imports {
    functions: Vec<Lent>,
    /// For each of the image's imports, its signature and its function.
    bound: Vec<(Signature, usize)>,
    /// An answer that did not fit in the heap. The engine collects and asks again, and the host
    /// must not be called twice.
    undelivered: Option<Result<Datum, String>>,
}

impl Imports {
    pub fn bind(wanted: &[Signature], lent: Vec<(String, Lent)>) -> Result<Imports, MissingImport> {
        let bind = |import: &Signature| {
            let function = lent.iter().rposition(|(name, _)| *name == import.name);
            Ok((import.clone(), function.ok_or_else(|| MissingImport(import.name.clone()))?))
        };
        let bound = wanted.iter().map(bind).collect::<Result<_, _>>()?;
        let functions = lent.into_iter().map(|(_, function)| function).collect();
        Ok(Imports { functions, bound, undelivered: None })
    }
}

/// Inside a primitive nothing can be evaluated, and so nothing moves.
impl Evaluator for Runtime {
    fn runtime(&mut self) -> &mut Runtime {
        self
    }

    fn begin(&mut self, _: Task) -> Ticket {
        Ticket(0)
    }

    fn finish(&mut self, _: Ticket) -> Result<Value, Stop> {
        Err(Stop::Stuck("the argument of a lent function is not evaluated".into()))
    }
}

/// The primitive `call_host`.
pub(crate) fn call_host(runtime: &mut Runtime, import: Value, tuple: Value) -> Result<Value, Stop> {
    let undelivered = runtime.imports.undelivered.take();
    let retrying = undelivered.is_some();
    let answer = undelivered.map_or_else(|| ask(runtime, import, tuple), Ok)?;
    let heap = &mut runtime.heap;
    let built = match &answer {
        Ok(datum) => datum.build(heap).map(Ok),
        Err(message) => heap.string(message.as_bytes()).and_then(|message| {
            let failure = BuiltinException::Failure;
            let name = heap.string(failure.name().as_bytes())?;
            Ok(Err(Stop::Raised(heap.block(failure.tag(), &[name, message]))))
        }),
    };
    if built.is_err() && !retrying {
        runtime.imports.undelivered = Some(answer);
    }
    built?
}

/// Reads the arguments, and calls the lent function.
fn ask(runtime: &mut Runtime, import: Value, tuple: Value) -> Result<Result<Datum, String>, Stop> {
    let index = import.as_int().and_then(|index| usize::try_from(index).ok());
    let (Some(index), View::Block(Tag::TUPLE, fields)) =
        (index.filter(|&index| index < runtime.imports.bound.len()), runtime.heap.view(tuple))
    else {
        return Err(Stop::Stuck("`call_host` needs an import's number and a tuple".into()));
    };
    let (Signature { name, shape }, function) = runtime.imports.bound[index].clone();
    let stuck = |cause: &str| Stop::Stuck(format!("a call of the lent `{name}`: {cause}").into());

    let (mut parameters, mut result) = (Vec::new(), &shape);
    for _ in fields {
        let (parameter, rest) = arrow(result).ok_or_else(|| stuck("too many arguments"))?;
        parameters.push(parameter.clone());
        result = rest;
    }
    let goal = runtime.handles.hold(tuple).into();
    let fuel = runtime.fuel;
    // A primitive that stops must have done nothing, so that it can be tried again.
    let read = Reader::new(goal, Shape::Tuple(parameters)).read(runtime);
    let answer = match read.inspect_err(|_| runtime.fuel = fuel)?.map_err(|cause| stuck(&cause))? {
        Datum::Tuple(arguments) => runtime.imports.functions[function](&arguments),
        _ => return Err(stuck("expected a tuple")),
    };
    if let Ok(datum) = &answer {
        datum.check(result).map_err(|cause| stuck(&format!("its result: {cause}")))?;
    }
    Ok(answer)
}
