//! Checks what the interpreter's safety rests on, in builds for tests and fuzzing: each variable is
//! bound once and used in its scope, jumps fit their labels, and a field is read only from a block
//! that every way there has checked or made.

use super::{Atom, BlockId, End, Expr, Join, Label, Program, Step, Table, Var};
use landin_format::with_stack;
use rustc_hash::FxHashMap;

impl Program {
    /// # Panics
    /// If the program is not well formed, which is a fault of the optimizer.
    pub fn validate(&self) {
        let (bound, known, labels) = Default::default();
        Validator { program: self, bound, known, trail: Vec::new(), labels }.block(self.entry);
    }
}

struct Validator<'a> {
    program: &'a Program,
    bound: Table<Var, bool>,
    /// For each variable in scope, and each checked constant: how many fields it is known to have.
    known: FxHashMap<Atom, u32>,
    trail: Vec<(Atom, Option<u32>)>,
    /// For each label in scope: the fewest fields that the jumps so far give each parameter.
    labels: FxHashMap<Label, Vec<u32>>,
}

impl Validator<'_> {
    fn learn(&mut self, atom: Atom, fields: u32) {
        // After two checks that disagree nothing runs, and both hold.
        let fields = fields.max(self.known.get(&atom).copied().unwrap_or(0));
        self.trail.push((atom, self.known.insert(atom, fields)));
    }

    fn bind(&mut self, var: Var, fields: u32) {
        assert!(!std::mem::replace(&mut self.bound[var], true), "{var} is bound twice");
        self.learn(var.into(), fields);
    }

    fn forget(&mut self, mark: usize) {
        for (atom, before) in self.trail.drain(mark..).rev() {
            match before {
                Some(fields) => self.known.insert(atom, fields),
                None => self.known.remove(&atom),
            };
        }
    }

    fn fields(&self, atom: Atom) -> u32 {
        let known = self.known.get(&atom).copied();
        assert!(known.is_some() || atom.as_var().is_none(), "{atom} is out of scope");
        known.unwrap_or(0)
    }

    /// Checks a block after `enter` has bound what it starts with.
    fn nested(&mut self, body: BlockId, enter: impl FnOnce(&mut Self)) {
        let mark = self.trail.len();
        enter(self);
        with_stack(|| self.block(body));
        self.forget(mark);
    }

    fn block(&mut self, id: BlockId) {
        let mut joins: Vec<(&Join, usize)> = Vec::new();
        for step in &self.program[id].steps {
            match step {
                Step::Let(var, expr) => self.step(*var, expr),
                Step::Closures { members, recursive } => {
                    let bind = |this: &mut Self| members.iter().for_each(|c| this.bind(c.var, 0));
                    if *recursive {
                        bind(self);
                    }
                    let labels = std::mem::take(&mut self.labels);
                    for closure in members {
                        self.nested(closure.body, |this| {
                            closure.params.iter().for_each(|&p| this.bind(p, 0))
                        });
                    }
                    self.labels = labels;
                    if !recursive {
                        bind(self);
                    }
                }
                Step::Join(join) => {
                    self.labels.insert(join.label, vec![u32::MAX; join.params.len()]);
                    joins.push((join, self.trail.len()));
                }
            }
        }
        self.end(&self.program[id].end);
        // All jumps to a join point come from what follows it.
        for (join, mark) in joins.into_iter().rev() {
            self.forget(mark);
            let fields = self.labels.remove(&join.label).unwrap_or_default();
            self.nested(join.body, |this| {
                join.params.iter().zip(fields).for_each(|(&p, n)| this.bind(p, n))
            });
        }
    }

    fn step(&mut self, var: Var, expr: &Expr) {
        expr.atoms().for_each(|atom| _ = self.fields(atom));
        let mut fields = 0;
        match *expr {
            Expr::Atom(atom) => fields = self.fields(atom),
            Expr::Construct(_, ref all) => fields = all.len() as u32,
            Expr::Check(block, layout) => self.learn(block, layout.size),
            Expr::Field(block, index) => assert!(index < self.fields(block), "{expr} is unchecked"),
            _ => {}
        }
        self.bind(var, fields);
    }

    fn end(&mut self, end: &End) {
        let fields: Vec<u32> = end.atoms().iter().map(|&atom| self.fields(atom)).collect();
        match end {
            End::Jump(label, _) => {
                let fewest = self.labels.get_mut(label).filter(|all| all.len() == fields.len());
                let fewest = fewest.unwrap_or_else(|| panic!("a jump does not fit {label}"));
                fewest.iter_mut().zip(fields).for_each(|(least, n)| *least = n.min(*least));
            }
            End::Switch(switch) => {
                for &(layout, body) in &switch.blocks {
                    self.nested(body, |this| this.learn(switch.on, layout.size));
                }
                let others = switch.integers.iter().map(|case| case.1).chain(switch.default);
                others.for_each(|body| self.nested(body, |_| {}));
            }
            End::Loop(join, _) => {
                assert_eq!(fields.len(), join.params.len(), "a loop's start does not fit it");
                self.labels.insert(join.label, fields);
                self.nested(join.body, |this| join.params.iter().for_each(|&p| this.bind(p, 0)));
                self.labels.remove(&join.label);
            }
            End::Try { body, exception, handler } => {
                self.nested(*body, |_| {});
                self.nested(*handler, |this| this.bind(*exception, 0));
            }
            End::Return(_) | End::Raise(..) | End::Stuck => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::Block;
    use super::*;
    use landin_format::{Layout, Tag};

    /// Makes a block of one field, checks it to have each of these sizes, and reads its second.
    fn validate_read_after(sizes: &[u32]) {
        let mut program = Program::default();
        let (block, field) = (program.var(), program.var());
        let mut steps =
            vec![Step::Let(block, Expr::Construct(Tag::TUPLE, [Atom::UNIT][..].into()))];
        for &size in sizes {
            steps.push(Step::Let(program.var(), Expr::Check(block.into(), Layout::tuple(size))));
        }
        steps.push(Step::Let(field, Expr::Field(block.into(), 1)));
        program.entry = program.add(Block { steps, end: End::Return(field.into()) });
        program.validate();
    }

    #[test]
    #[should_panic(expected = "v0.1 is unchecked")]
    fn a_field_past_what_is_known_is_refused() {
        validate_read_after(&[1]);
    }

    #[test]
    fn a_later_check_takes_nothing_from_an_earlier_one() {
        validate_read_after(&[2, 1]);
    }
}
