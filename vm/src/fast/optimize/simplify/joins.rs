//! Simplifies control: join points, jumps and switches.

use super::facts::Fact;
use super::{Context, Rest, Simplifier};
use crate::fast::ir::{Atom, Atoms, Block, BlockId, End, Expr, Join, Label, Step, Switch, Vars};

/// A join point's body is copied to each jump if it has no more pure steps, and no more blocks.
const MAX_TINY_STEPS: usize = 2;
const MAX_TINY_BLOCKS: usize = 7;
/// A join point that begins by switching on a parameter is split if it has no more branches.
const MAX_SPLIT_BRANCHES: usize = 4;

/// What a jump to a label becomes.
pub(super) enum Target {
    /// The original body, since this is the only jump.
    Deferred(Join, Context),
    /// A copy of the simplified body, which has this size.
    Tiny(Join, usize),
}

impl Simplifier<'_> {
    pub(super) fn join(&mut self, join: Join, context: Context, out: &mut Vec<Step>) {
        let jumps = self.census.labels[join.label];
        if !context.copying && jumps.count == 1 && !jumps.remote {
            self.changed = true;
            self.targets.insert(join.label, Target::Deferred(join, context));
        } else {
            let (label, body) = (self.label(join.label, context), self.open(join.body, context));
            self.define_join(label, &join.params, body, context, out);
        }
    }

    /// Writes a join point under its final label.
    pub(super) fn define_join(
        &mut self,
        label: Label,
        params: &Vars,
        mut body: Rest,
        mut context: Context,
        out: &mut Vec<Step>,
    ) {
        if body.steps.len() == 0
            && let End::Switch(switch) = &mut body.end
            && switch.on.as_var().is_some_and(|on| params.contains(&on))
            && switch.branches().count() <= MAX_SPLIT_BRANCHES
        {
            self.split(switch, params, context, out);
            context = Context::COPY;
        }
        let params = self.binders(params, context);
        self.publish(Join { label, params, body: BlockId(0) }, body, context, out);
    }

    fn publish(&mut self, mut join: Join, body: Rest, context: Context, out: &mut Vec<Step>) {
        join.body = self.nested(body, context);
        let (mut steps, mut blocks) = (0, 0);
        if self.is_tiny(join.body, &mut steps, &mut blocks) {
            self.targets.insert(join.label, Target::Tiny(join.clone(), steps + blocks - 1));
        }
        out.push(Step::Join(join));
    }

    /// Gives each branch a join point of its own. The switch is then tiny, and a jump that knows
    /// its subject goes straight to the branch.
    fn split(&mut self, switch: &mut Switch, params: &Vars, context: Context, out: &mut Vec<Step>) {
        let on = switch.on;
        let facts: Vec<_> = branch_facts(switch).collect();
        for (branch, fact) in switch.branches_mut().zip(facts) {
            let (label, mark) = (self.program.label(), self.facts.mark());
            let own = params.iter().map(|&param| self.rename(param)).collect();
            let (subject, body) = (self.atom(on), self.open(*branch, context));
            self.facts.assume_any(subject, fact);
            self.publish(Join { label, params: own, body: BlockId(0) }, body, context, out);
            self.facts.undo(mark);
            let arguments = params.iter().map(|&param| param.into()).collect();
            *branch = self.program.add(Block::ending(End::Jump(label, arguments)));
        }
    }

    /// Tiny code cannot raise, so it may be copied under another handler.
    fn is_tiny(&self, id: BlockId, steps: &mut usize, blocks: &mut usize) -> bool {
        let block = &self.program[id];
        (*steps, *blocks) = (*steps + block.steps.len(), *blocks + 1);
        *steps <= MAX_TINY_STEPS
            && *blocks <= MAX_TINY_BLOCKS
            && block.steps.iter().all(|step| matches!(step, Step::Let(_, expr) if expr.is_pure()))
            && match &block.end {
                End::Return(_) | End::Jump(..) => true,
                End::Switch(switch) => switch.branches().all(|id| self.is_tiny(id, steps, blocks)),
                _ => false,
            }
    }

    /// A jump to a label of the output.
    pub(super) fn jump(&mut self, label: Label, arguments: Atoms, out: &mut Vec<Step>) -> End {
        let Some(target) = self.targets.remove(&label) else { return End::Jump(label, arguments) };
        let (join, context) = match &target {
            Target::Deferred(join, context) => (join, *context),
            Target::Tiny(join, size) if self.afford(*size) => (join, Context::COPY),
            Target::Tiny(..) => return End::Jump(label, arguments),
        };
        self.substitute(&join.params, &arguments);
        let body = self.open(join.body, context);
        let end = self.sequence(body, context, out);
        self.targets.insert(label, target);
        end
    }

    pub(super) fn switch(
        &mut self,
        mut switch: Box<Switch>,
        context: Context,
        out: &mut Vec<Step>,
    ) -> End {
        while let Fact::Test { subject, n, equal } = *self.facts.of(switch.on)
            && let (Some(no), Some(yes)) = (on_integer(&switch, 0), on_integer(&switch, 1))
            && no != yes
            && is_recent(switch.on, out)
        {
            let (is, is_not) = if equal { (yes, no) } else { (no, yes) };
            let integers = vec![(n, is)];
            *switch = Switch { on: subject, integers, blocks: Vec::new(), default: Some(is_not) };
        }
        if let Some(decided) = self.decide(&switch) {
            self.changed |= !context.copying;
            let Some(branch) = decided else { return End::Stuck };
            let body = self.open(branch, context);
            return self.sequence(body, context, out);
        }
        let on = switch.on;
        if let ([], &[(layout, branch)], None) =
            (&switch.integers[..], &switch.blocks[..], switch.default)
        {
            let check = self.program.var();
            self.compute(check, Expr::Check(on, layout), Context::ORIGINAL, out);
            let body = self.open(branch, context);
            return self.sequence(body, context, out);
        }
        let facts: Vec<_> = branch_facts(&switch).collect();
        for (branch, fact) in switch.branches_mut().zip(facts) {
            let mark = self.facts.mark();
            self.facts.assume_any(on, fact);
            *branch = self.block(*branch, context);
            self.facts.undo(mark);
        }
        End::Switch(switch)
    }

    /// The branch that the switch takes, or its lack of one, if that is known.
    fn decide(&self, switch: &Switch) -> Option<Option<BlockId>> {
        if let Some(n) = self.facts.integer(switch.on) {
            return Some(on_integer(switch, n));
        }
        match self.facts.of(switch.on) {
            Fact::Block(layout, _) => Some(
                switch
                    .blocks
                    .iter()
                    .find(|case| case.0 == *layout)
                    .map(|case| case.1)
                    .or(switch.default),
            ),
            Fact::Function(_) => Some(switch.default),
            _ if switch.on.as_var().is_none() => Some(switch.default),
            _ => (switch.integers.is_empty() && switch.blocks.is_empty()).then_some(switch.default),
        }
    }
}

fn on_integer(switch: &Switch, n: i64) -> Option<BlockId> {
    let found = switch.integers.binary_search_by_key(&n, |case| case.0);
    found.map(|index| switch.integers[index].1).ok().or(switch.default)
}

/// What each branch knows of the subject.
fn branch_facts(switch: &Switch) -> impl Iterator<Item = Option<Fact>> {
    let integers = switch.integers.iter().map(|case| Some(Fact::Is(case.0)));
    let blocks = switch.blocks.iter().map(|case| Some(Fact::Block(case.0, None)));
    integers.chain(blocks).chain(switch.default.map(|_| None))
}

/// Whether no call has run since a test was made. Only then can its subject be kept for the switch
/// without keeping more alive.
fn is_recent(test: Atom, out: &[Step]) -> bool {
    let recent = out.iter().rev().take(4).map_while(|step| match step {
        Step::Let(var, expr) if !expr.is_call() => Some(Atom::from(*var)),
        _ => None,
    });
    recent.into_iter().any(|defined| defined == test)
}
