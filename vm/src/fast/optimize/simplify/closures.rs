//! Simplifies closures and calls: merges nested λs, inlines, and drops needless thunks.

use super::facts::Fact;
use super::{Context, Rest, Simplifier, is_cheap_on_small};
use crate::fast::ir::{
    Atom, Atoms, Block, BlockId, Closure, ClosureKind, End, Expr, Label, MAX_ARITY, Step, Var, Vars,
};
use smallvec::{SmallVec, smallvec};

/// A function of this size is copied to each call; a larger one, to a call that passes a function.
const SMALL: usize = 28;
const WORTH_SPECIALIZING: usize = 160;
const MAX_NESTED_COPIES: usize = 12;
/// How many pure steps may stand between a thunk and the `Eval` that makes it needless.
const LOOKAHEAD: usize = 8;
/// The most steps that are run early to spare a thunk.
const MAX_HOISTED_STEPS: usize = 6;

/// A function of the output.
pub(super) struct Known {
    arity: usize,
    /// Its simplified form and size, while that may be copied.
    model: Option<(Closure, usize)>,
    pub mentions: u32,
}

/// What is left to do for a step.
pub(super) enum Outcome {
    Done,
    Inline(Inlined),
}

/// A body to put in a step's place. Its parameters are substituted only when its turn comes.
pub(super) struct Inlined {
    result: Var,
    params: Vars,
    arguments: Atoms,
    body: BlockId,
    /// The known function that it is a copy of.
    model: Option<usize>,
}

impl Outcome {
    pub fn original(result: Var, body: BlockId) -> Outcome {
        Outcome::Inline(Inlined {
            result,
            params: Vars::new(),
            arguments: Atoms::new(),
            body,
            model: None,
        })
    }
}

impl Simplifier<'_> {
    pub(super) fn closures(
        &mut self,
        mut members: SmallVec<[Closure; 1]>,
        recursive: bool,
        rest: &Rest,
        context: Context,
        out: &mut Vec<Step>,
    ) -> Outcome {
        if !context.copying {
            members.retain(|closure| !self.defer(closure, recursive));
            if let [thunk] = &members[..]
                && !recursive
                && self.is_forced_next(thunk, rest)
            {
                return Outcome::original(thunk.var, thunk.body);
            }
        }
        let original = members.first().map(|closure| closure.var);
        for closure in &mut members {
            closure.var = self.binder(closure.var, context);
            if closure.kind == ClosureKind::Function {
                if !context.copying {
                    self.program.merge_lambdas(closure, MAX_ARITY);
                }
                self.facts.define(closure.var, Fact::Function(self.known.len()));
                self.known.push(Known { arity: closure.params.len(), model: None, mentions: 0 });
            }
        }
        members.iter_mut().for_each(|closure| self.closure(closure, context));
        if let (Some(var), false) = (original, recursive)
            && let Some(value) = self.hoist(&members[0], out)
        {
            self.substitution[var] = Some(value);
        } else if !members.is_empty() {
            out.push(Step::Closures { members, recursive });
        }
        Outcome::Done
    }

    /// Sets a closure aside if its only use runs it.
    fn defer(&mut self, closure: &Closure, recursive: bool) -> bool {
        let uses = self.census.vars[closure.var];
        let runs = match closure.kind {
            ClosureKind::Function => self.census.only_called(closure.var, closure.params.len()),
            _ => uses.evaluated_here && !recursive && self.program.selection(closure).is_none(),
        };
        if runs && uses.count == 1 {
            self.deferred.insert(closure.var, closure.clone());
        }
        runs && uses.count == 1
    }

    pub(super) fn take_deferred(&mut self, atom: Atom) -> Option<Closure> {
        self.deferred.remove(&atom.as_var()?)
    }

    fn is_forced_next(&self, thunk: &Closure, rest: &Rest) -> bool {
        let first_effect =
            rest.steps.as_slice().iter().take(LOOKAHEAD).find_map(|step| match step {
                Step::Let(_, expr) if !expr.is_pure() => Some(expr),
                _ => None,
            });
        thunk.kind.memoizes()
            && !self.program.by_name
            && matches!(first_effect, Some(&Expr::Eval(forced)) if forced == thunk.var.into())
    }

    /// Simplifies a closure's body in place.
    fn closure(&mut self, closure: &mut Closure, context: Context) {
        let index = match *self.facts.of(closure.var.into()) {
            Fact::Function(index) => Some(index),
            _ => None,
        };
        let (size, mentions) = (self.size, index.map(|index| self.known[index].mentions));
        closure.params = self.binders(&closure.params, context);
        self.facts.closure_depth += 1;
        closure.body = self.block(closure.body, Context { exit: None, ..context });
        self.facts.closure_depth -= 1;
        if let Some(known) = index.map(|index| &mut self.known[index])
            && Some(known.mentions) == mentions
            && self.size - size <= WORTH_SPECIALIZING
        {
            known.model = Some((closure.clone(), self.size - size));
        }
    }

    /// If a simplified thunk only makes a value, or only stands for another, moves its steps to
    /// `out` and returns what replaces it.
    fn hoist(&mut self, thunk: &Closure, out: &mut Vec<Step>) -> Option<Atom> {
        let (block, by_name) = (&self.program[thunk.body], self.program.by_name);
        let repeats = thunk.kind == ClosureKind::NameThunk;
        let (value, count) = match (thunk.kind, block.returned(), &block.end) {
            (ClosureKind::Function | ClosureKind::Delay, ..) => return None,
            (_, Some(&Expr::Eval(other)), _) if repeats || !by_name => {
                (other, block.steps.len() - 1)
            }
            (_, _, &End::Return(value)) if !by_name || self.facts.is_value(value) => {
                (value, block.steps.len())
            }
            _ => return None,
        };
        let harmless = |step: &Step| match step {
            Step::Let(_, Expr::Construct(..) | Expr::Field(..)) => true,
            Step::Let(_, expr @ Expr::Primitive(primitive, operands, _)) => {
                is_cheap_on_small(*primitive)
                    && expr.is_pure()
                    && operands.iter().all(|&operand| self.facts.is_small(operand))
            }
            // Each run by name makes a delayed value of its own.
            Step::Closures { members, .. } => {
                !repeats || members.iter().all(|closure| !closure.kind.memoizes())
            }
            _ => false,
        };
        if count > MAX_HOISTED_STEPS || !block.steps[..count].iter().all(harmless) {
            return None;
        }
        out.extend(self.program.remove(thunk.body).steps.into_iter().take(count));
        self.changed = true;
        Some(value)
    }

    pub(super) fn call(
        &mut self,
        result: Var,
        callee: Atom,
        arguments: Atoms,
        context: Context,
        out: &mut Vec<Step>,
    ) -> Outcome {
        let inline = |function: &Closure, arguments, model| {
            let (params, body) = (function.params.clone(), function.body);
            Outcome::Inline(Inlined { result, params, arguments, body, model })
        };
        if let Some(mut function) = self.take_deferred(callee) {
            self.program.merge_lambdas(&mut function, arguments.len());
            return inline(&function, arguments, None);
        }
        if let Fact::Function(index) = *self.facts.of(callee) {
            let arity = self.known[index].arity;
            if arguments.len() < arity {
                return self.partial(result, callee, arguments, arity, context, out);
            }
            let passes_function =
                arguments.iter().any(|&x| matches!(self.facts.of(x), Fact::Function(_)));
            if let Some((function, size)) = self.known[index].model.clone()
                && (size <= SMALL || passes_function)
                && arguments[0] != callee
                && self.copies < MAX_NESTED_COPIES
                && self.afford(size)
            {
                return inline(&function, arguments, Some(index));
            }
            if arguments.len() > arity {
                let (function, (now, later)) = (self.program.var(), arguments.split_at(arity));
                out.push(Step::Let(function, Expr::Call(callee, now.into())));
                self.compute(result, Expr::Call(function.into(), later.into()), context, out);
                return Outcome::Done;
            }
        }
        self.compute(result, Expr::Call(callee, arguments), context, out);
        Outcome::Done
    }

    /// Writes a partial application as a function of the missing arguments.
    fn partial(
        &mut self,
        result: Var,
        callee: Atom,
        mut arguments: Atoms,
        arity: usize,
        context: Context,
        out: &mut Vec<Step>,
    ) -> Outcome {
        let params: Vars = (arguments.len()..arity).map(|_| self.program.var()).collect();
        arguments.extend(params.iter().map(|&param| Atom::from(param)));
        let (var, value) = (self.program.var(), self.program.var());
        let steps = vec![Step::Let(value, Expr::Call(callee, arguments))];
        let body = self.program.add(Block { steps, end: End::Return(value.into()) });
        let function = Closure { var, kind: ClosureKind::Function, params, body };
        let nothing = Rest { steps: Vec::new().into_iter(), end: End::Stuck };
        self.closures(smallvec![function], false, &nothing, Context::ORIGINAL, out);
        self.compute(result, Expr::Atom(var.into()), context, out);
        self.changed = true;
        Outcome::Done
    }

    /// Puts a body in the place of a step. Returns `rest` if it is still to be read, and else the
    /// block's end.
    pub(super) fn inline(
        &mut self,
        mut inlined: Inlined,
        mut rest: Rest,
        context: Context,
        out: &mut Vec<Step>,
    ) -> Result<Rest, End> {
        self.changed = true;
        let mut result = inlined.result;
        if inlined.arguments.len() > inlined.params.len() {
            // What the body returns takes the other arguments, which are the output's already.
            let later = inlined.arguments.drain(inlined.params.len()..).collect();
            let function = self.program.var();
            let (label, call) = (self.program.label(), Expr::Call(function.into(), later));
            self.continuation(label, result, rest, context, out);
            let value = self.program.var();
            let end = End::Jump(label, smallvec![value.into()]);
            (result, rest) =
                (function, Rest { steps: vec![Step::Let(value, call)].into_iter(), end });
            let inlined = Inlined { result, ..inlined };
            let rest = self.inline(inlined, rest, Context::ORIGINAL, out)?;
            return Err(self.sequence(rest, Context::ORIGINAL, out));
        }

        let inner = Context { copying: inlined.model.is_some(), exit: None };
        let body = self.open(inlined.body, inner);
        let straight = matches!(body.end, End::Return(_))
            && body
                .steps
                .as_slice()
                .iter()
                .all(|step| matches!(step, Step::Let(_, expr) if !expr.is_call()));
        if straight {
            self.substitute(&inlined.params, &inlined.arguments);
            let End::Return(value) = self.sequence(body, inner, out) else {
                unreachable!("it returns")
            };
            self.substitution[result] = Some(value);
            return Ok(rest);
        }
        let exit = self.program.label();
        self.continuation(exit, result, rest, context, out);
        self.substitute(&inlined.params, &inlined.arguments);
        // One copy of a function is made at a time, since they share the substitution.
        let model = inlined.model.and_then(|index| Some((index, self.known[index].model.take()?)));
        self.copies += usize::from(inner.copying);
        let end = self.sequence(body, Context { exit: Some(exit), ..inner }, out);
        self.copies -= usize::from(inner.copying);
        if let Some((index, model)) = model {
            self.known[index].model = Some(model);
        }
        Err(end)
    }

    /// Writes what follows a call as a join point that takes its result.
    fn continuation(
        &mut self,
        label: Label,
        result: Var,
        rest: Rest,
        context: Context,
        out: &mut Vec<Step>,
    ) {
        self.program.evaluated[result] = !self.program.by_name;
        self.define_join(label, &smallvec![result], rest, context, out);
    }
}
