//! Plans a match: turns its patterns into tests and jumps.
//!
//! The first choice is a decision tree, which tests each value once. A row that says nothing of the
//! tested value is copied into every branch, so a tree can be exponential. When it outgrows the
//! patterns, the plan is a backtracking automaton instead, after Augustsson: such a row ends the
//! group that is tested together, and a failure jumps to the next group. That is linear.
//!
//! Either way the next test is the first that the first row still needs, so on a lazy machine a match
//! evaluates no more than reading it from the top and from the left would.

use super::example::{Fact, example};
use super::row::{Goal, Key, Row, Rows, disjoint, group_size, head_count, key};
use crate::core::{Terms, Variable};
use crate::ocaml::checked::{Case, Head, Pattern, PatternForm};
use landin_format::with_stack;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
pub struct StepId(pub usize);

#[derive(Clone, Copy, PartialEq)]
pub struct TargetId(pub usize);

pub enum Step<'a> {
    /// Goes to a target, with a value for each of its parameters.
    Jump(TargetId, Vec<Variable>),
    /// Goes to the first step if a guard holds, and else to the second.
    Guard(TargetId, Vec<Variable>, StepId, StepId),
    Test(Test<'a>),
    /// A step inside which a target can be reached.
    Scope(TargetId, StepId),
}

pub struct Test<'a> {
    pub subject: Variable,
    /// At least one; no value takes two.
    pub branches: Vec<Branch<'a>>,
    /// Absent when the branches cover the type.
    pub default: Option<StepId>,
}

pub struct Branch<'a> {
    pub head: Head<'a>,
    /// A variable for each field that some pattern looks at.
    pub fields: Vec<Option<Variable>>,
    pub next: StepId,
}

/// Code that several steps may lead to.
pub struct Target {
    pub code: Code,
    pub parameters: Vec<Variable>,
    pub uses: usize,
}

#[derive(Clone, Copy)]
pub enum Code {
    /// No case matches.
    Failure,
    Body(usize),
    Guard(usize),
    Step(StepId),
}

pub struct Plan<'a> {
    pub steps: Vec<Step<'a>>,
    /// The failure, then each case's guard and body, then the plan's own.
    pub targets: Vec<Target>,
    pub root: StepId,
    /// A value that no case is sure to match, if one was found.
    pub missing: Option<String>,
}

impl Plan<'_> {
    const FAILURE: TargetId = TargetId(0);

    fn guard(case: usize) -> TargetId {
        TargetId(1 + 2 * case)
    }

    pub fn body(case: usize) -> TargetId {
        TargetId(2 + 2 * case)
    }
}

/// What is matched.
#[derive(Clone, Copy)]
pub struct Subject<'s> {
    pub whole: Variable,
    /// The parts of `match a, b with`, whose tuple is not built.
    pub parts: Option<&'s [Variable]>,
}

pub fn plan<'a>(terms: &mut Terms, subject: Subject, cases: &[Case<'a>]) -> Plan<'a> {
    let size: usize = cases.iter().map(|case| size(case.pattern) + 1).sum();
    let attempt = |terms: &mut Terms, style, fuel| {
        let mut targets = vec![Target { code: Code::Failure, parameters: Vec::new(), uses: 0 }];
        for (index, case) in cases.iter().enumerate() {
            targets.extend([Code::Guard(index), Code::Body(index)].map(|code| Target {
                code,
                parameters: case.variables.to_vec(),
                uses: 0,
            }));
        }
        let plan = Plan { steps: Vec::new(), targets, root: StepId(0), missing: None };
        let mut planner = Planner { terms, subject, cases, plan, style, fuel, facts: Vec::new() };
        let mut rows = Rows::new();
        for (index, case) in cases.iter().enumerate() {
            let mut row = Row { tests: Vec::new(), bindings: Vec::new(), goal: Goal::Case(index) };
            row.require(0, subject.whole, case.pattern);
            rows.push_back(row);
        }
        let root = planner.rows(rows, Plan::FAILURE);
        planner.plan.root = root.unwrap_or(StepId(0));
        (planner.plan, root.is_some())
    };
    let (tree, is_whole) = attempt(terms, Style::Tree, 200_000 + 50 * size);
    if is_whole && tree.steps.len() <= 3 * size + 16 {
        return tree;
    }
    Plan { missing: tree.missing, ..attempt(terms, Style::Backtracking, usize::MAX).0 }
}

/// How many tests a pattern has.
fn size(pattern: Pattern) -> usize {
    with_stack(|| match pattern.kind.form {
        PatternForm::Any => 0,
        PatternForm::Bind(_, inner) => size(inner),
        PatternForm::Test(_, parts) | PatternForm::Or(parts) => {
            1 + parts.iter().map(|part| size(part)).sum::<usize>()
        }
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Tree,
    Backtracking,
}

/// The rows that take one branch.
struct Group<'a> {
    head: Head<'a>,
    fields: Vec<Option<Variable>>,
    rows: Rows<'a>,
}

struct Planner<'a, 'p> {
    terms: &'p mut Terms,
    subject: Subject<'p>,
    cases: &'p [Case<'a>],
    plan: Plan<'a>,
    style: Style,
    /// The work that is left. When it runs out, the methods below give `None`.
    fuel: usize,
    /// What the tests on the way here have found.
    facts: Vec<Fact<'a>>,
}

impl<'a> Planner<'a, '_> {
    fn spend(&mut self, work: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(work)?;
        Some(())
    }

    fn copy(&mut self, row: &Row<'a>) -> Option<Row<'a>> {
        self.spend(1 + (row.tests.len() + row.bindings.len()) / 4).map(|()| row.clone())
    }

    fn step(&mut self, step: Step<'a>) -> StepId {
        self.plan.steps.push(step);
        StepId(self.plan.steps.len() - 1)
    }

    fn jump(&mut self, target: TargetId, values: Vec<Variable>) -> StepId {
        self.plan.targets[target.0].uses += 1;
        self.step(Step::Jump(target, values))
    }

    /// Plans a step that may jump to a new target, and then that target, if anything leads to it.
    fn scope(
        &mut self,
        parameters: Vec<Variable>,
        inside: impl FnOnce(&mut Self, TargetId) -> Option<StepId>,
        code: impl FnOnce(&mut Self) -> Option<StepId>,
    ) -> Option<StepId> {
        let target = TargetId(self.plan.targets.len());
        self.plan.targets.push(Target { code: Code::Failure, parameters, uses: 0 });
        let step = inside(self, target)?;
        if self.plan.targets[target.0].uses > 0 {
            self.plan.targets[target.0].code = Code::Step(code(self)?);
        }
        Some(self.step(Step::Scope(target, step)))
    }

    fn rows(&mut self, mut rows: Rows<'a>, failure: TargetId) -> Option<StepId> {
        self.spend(1)?;
        with_stack(|| {
            let Some(first) = rows.front() else {
                if self.style == Style::Tree && self.plan.missing.is_none() {
                    self.plan.missing = Some(example(self.subject.whole, &self.facts));
                }
                return Some(self.jump(failure, Vec::new()));
            };
            let Some(&(subject, _)) = first.tests.last() else {
                return self.matched(rows, failure);
            };
            if self.style == Style::Tree {
                return self.test(subject, rows, failure);
            }
            let together: Rows = rows.drain(..group_size(subject, &rows)).collect();
            let group = |this: &mut Self, failure| match together[0].form_of(subject) {
                Some(PatternForm::Or(_)) if together[0].tests.len() > 1 => {
                    this.join(together[0].clone(), failure)
                }
                _ => this.test(subject, together, failure),
            };
            if rows.is_empty() {
                group(self, failure)
            } else {
                self.scope(Vec::new(), group, |this| this.rows(rows, failure))
            }
        })
    }

    /// Plans for rows of which the first has no test left.
    fn matched(&mut self, mut rows: Rows<'a>, failure: TargetId) -> Option<StepId> {
        let row = rows.pop_front()?;
        self.spend(row.bindings.len() / 4)?;
        let index = match row.goal {
            Goal::Case(index) => index,
            Goal::Join(target) => {
                let mut bindings = row.bindings;
                bindings.sort_unstable();
                return Some(
                    self.jump(target, bindings.into_iter().map(|(_, value)| value).collect()),
                );
            }
        };
        let values = row.values(self.cases[index].variables);
        let body = self.jump(Plan::body(index), values.clone());
        if self.cases[index].guard.is_none() {
            return Some(body);
        }
        // A guard that fails is not tried again for another alternative of an or-pattern.
        while rows.pop_front_if(|next| next.goal == row.goal).is_some() {}
        let otherwise = self.rows(rows, failure)?;
        self.plan.targets[Plan::guard(index).0].uses += 1;
        Some(self.step(Step::Guard(Plan::guard(index), values, body, otherwise)))
    }

    /// Plans a row that starts with an or-pattern, whose alternatives share the rest of the row.
    fn join(&mut self, mut row: Row<'a>, failure: TargetId) -> Option<StepId> {
        let (subject, pattern) = row.tests.pop()?;
        let mut variables = Vec::new();
        let mut pending = vec![pattern];
        while let Some(pattern) = pending.pop() {
            match pattern.kind.form {
                PatternForm::Any => {}
                PatternForm::Bind(variable, inner) => {
                    variables.push(variable);
                    pending.push(inner);
                }
                PatternForm::Test(_, parts) => pending.extend(parts),
                PatternForm::Or(alternatives) => pending.push(alternatives[0]),
            }
        }
        variables.sort_unstable();
        let parameters: Vec<_> =
            variables.iter().map(|&variable| self.terms.namesake(variable)).collect();
        row.bindings.extend(variables.into_iter().zip(parameters.iter().copied()));
        let alternatives = |this: &mut Self, target| {
            let only = Row {
                tests: vec![(subject, pattern)],
                bindings: Vec::new(),
                goal: Goal::Join(target),
            };
            this.rows([only].into(), failure)
        };
        self.scope(parameters, alternatives, |this| this.rows([row].into(), failure))
    }

    /// Puts a row for each alternative in the place of each row with an or-pattern for a value.
    fn expand(&mut self, subject: Variable, mut pending: Rows<'a>) -> Option<(Rows<'a>, bool)> {
        let (mut rows, mut changed) = (Rows::with_capacity(pending.len()), false);
        self.spend(pending.len())?;
        while let Some(mut row) = pending.pop_front() {
            match row.place_of(subject).map(|place| (place, row.tests[place].1.kind.form)) {
                Some((place, PatternForm::Or(alternatives))) => {
                    row.tests.remove(place);
                    changed = true;
                    for alternative in alternatives.iter().rev() {
                        let mut row = self.copy(&row)?;
                        row.require(place, subject, alternative);
                        pending.push_front(row);
                    }
                }
                _ => rows.push_back(row),
            }
        }
        Some((rows, changed))
    }

    fn test(&mut self, subject: Variable, rows: Rows<'a>, failure: TargetId) -> Option<StepId> {
        let (rows, changed) = self.expand(subject, rows)?;
        if changed {
            return self.rows(rows, failure);
        }
        let (mut groups, places) = self.groups(subject, &rows);
        let width = |group: &Group| {
            if let Head::Range(first, last) = group.head {
                usize::from(last - first) + 1
            } else {
                1
            }
        };
        let is_complete = head_count(groups[0].head) == Some(groups.iter().map(width).sum());
        let mut others = Rows::new();
        for row in rows {
            let (taken, is_wild) = match row.form_of(subject) {
                Some(PatternForm::Test(Head::Range(first, last), _)) => {
                    let start = places[&Key::Number(first.into())];
                    let inside = groups[start..].iter().take_while(
                        |group| matches!(group.head, Head::Range(from, _) if from <= last),
                    );
                    (start..start + inside.count(), false)
                }
                Some(PatternForm::Test(head, parts)) => {
                    (places[&key(head, parts.len())]..places[&key(head, parts.len())] + 1, false)
                }
                _ => (0..groups.len(), !is_complete),
            };
            if is_wild {
                others.push_back(self.copy(&row)?);
            }
            let (last, rest) = groups[taken].split_last_mut()?;
            for group in rest {
                group.rows.push_back(self.copy(&row)?.entered(subject, &group.fields));
            }
            last.rows.push_back(row.entered(subject, &last.fields));
        }

        let heads: Vec<_> = groups.iter().map(|group| (group.head, group.fields.len())).collect();
        let mut branches = Vec::with_capacity(groups.len());
        for Group { head, fields, rows } in groups {
            let next = self.knowing(Fact::Is(subject, head, fields.clone()), rows, failure)?;
            branches.push(Branch { head, fields, next });
        }
        let default = if is_complete {
            None
        } else {
            Some(self.knowing(Fact::IsNone(subject, heads), others, failure)?)
        };
        if subject == self.subject.whole && self.subject.parts.is_some() {
            return Some(branches[0].next);
        }
        Some(self.step(Step::Test(Test { subject, branches, default })))
    }

    fn knowing(&mut self, fact: Fact<'a>, rows: Rows<'a>, failure: TargetId) -> Option<StepId> {
        self.facts.push(fact);
        let step = self.rows(rows, failure);
        self.facts.pop();
        step
    }

    /// An empty group for each head that the rows have for a value, and the place of each.
    fn groups(
        &mut self,
        subject: Variable,
        rows: &Rows<'a>,
    ) -> (Vec<Group<'a>>, FxHashMap<Key<'a>, usize>) {
        let tests = || {
            rows.iter().filter_map(|row| match row.form_of(subject) {
                Some(PatternForm::Test(head, parts)) => Some((head, parts)),
                _ => None,
            })
        };
        let ranges = tests().filter_map(|(head, _)| {
            if let Head::Range(first, last) = head { Some((first, last)) } else { None }
        });
        let ranges =
            disjoint(ranges).into_iter().map(|(first, last)| (Head::Range(first, last), &[][..]));
        let (mut groups, mut places) = (Vec::new(), FxHashMap::default());
        for (head, parts) in ranges.chain(tests()) {
            let place = *places.entry(key(head, parts.len())).or_insert_with(|| {
                let given = self.subject.parts.filter(|_| subject == self.subject.whole);
                let fields = given.map_or(vec![None; parts.len()], |given| {
                    given.iter().copied().map(Some).collect()
                });
                groups.push(Group { head, fields, rows: Rows::new() });
                groups.len() - 1
            });
            for (field, part) in
                groups[place].fields.iter_mut().zip(parts).filter(|(field, _)| field.is_none())
            {
                *field = match part.kind.form {
                    PatternForm::Any => None,
                    PatternForm::Bind(variable, _) => Some(self.terms.namesake(variable)),
                    _ => Some(self.terms.temporary()),
                };
            }
        }
        (groups, places)
    }
}
