//! Walking and rewriting terms without recursion.

use super::{Literal, Term, TermId, Terms, Variable};

impl Term {
    /// Calls `visit` on each direct subterm, from left to right.
    #[inline]
    pub fn for_each_subterm(&self, mut visit: impl FnMut(TermId)) {
        use Term::*;
        match *self {
            Variable(_) | Literal(_) => {}
            Lambda(_, only)
            | Field(_, _, only)
            | Raise(only)
            | Reraise(only)
            | Delay(only)
            | Force(only)
            | Fix(_, only)
            | Successor(only) => visit(only),
            Apply(first, second)
            | Let(_, _, first, second)
            | Try(first, _, second)
            | ByStrategy(first, second)
            | Sequence(first, second)
            | IfZero(first, second) => {
                visit(first);
                visit(second);
            }
            If(first, second, third) | NatCase(first, second, _, third) => {
                [first, second, third].into_iter().for_each(visit);
            }
            Primitive(_, ref all) | Construct(_, ref all) | Array(ref all) => {
                all.iter().copied().for_each(visit);
            }
            LetRec(ref members, body) => {
                members.iter().map(|&(_, member)| member).chain([body]).for_each(visit);
            }
            Switch(ref switch) => {
                visit(switch.scrutinee);
                switch.integers.iter().for_each(|&(_, branch)| visit(branch));
                switch.blocks.iter().map(|case| case.body).chain(switch.default).for_each(visit);
            }
        }
    }

    /// Calls `visit` on each variable that this term itself binds.
    #[inline]
    pub fn for_each_binder(&self, mut visit: impl FnMut(Variable)) {
        match *self {
            Term::Lambda(bound, _)
            | Term::Let(_, bound, ..)
            | Term::Try(_, bound, _)
            | Term::Fix(bound, _)
            | Term::NatCase(_, _, bound, _) => visit(bound),
            Term::LetRec(ref members, _) => members.iter().for_each(|&(bound, _)| visit(bound)),
            Term::Switch(ref switch) => {
                switch.blocks.iter().flat_map(|case| &case.fields).copied().for_each(visit);
            }
            _ => {}
        }
    }
}

/// Visits a term before its subterms, and those from left to right.
pub(crate) struct Walk {
    /// The next one is last.
    pending: Vec<TermId>,
}

impl Walk {
    pub fn new(root: TermId) -> Self {
        Self { pending: vec![root] }
    }

    /// The next term. Its subterms are visited only if [`Walk::descend`] is called.
    #[inline]
    pub fn take(&mut self) -> Option<TermId> {
        self.pending.pop()
    }

    /// Makes this the next term.
    #[inline]
    pub fn visit(&mut self, term: TermId) {
        self.pending.push(term);
    }

    /// Makes a term's subterms the next ones.
    #[inline]
    pub fn descend(&mut self, term: &Term) {
        let older = self.pending.len();
        term.for_each_subterm(|subterm| self.pending.push(subterm));
        self.pending[older..].reverse();
    }
}

impl Terms {
    /// A term and all the terms inside it, from left to right.
    pub fn subtree(&self, root: TermId) -> impl Iterator<Item = TermId> {
        let mut walk = Walk::new(root);
        std::iter::from_fn(move || walk.take().inspect(|&term| walk.descend(&self[term])))
    }

    /// Calls `change` on a term, and then likewise on the subterms of what it has become.
    pub(crate) fn rewrite(&mut self, root: TermId, mut change: impl FnMut(&mut Self, TermId)) {
        let mut walk = Walk::new(root);
        while let Some(term) = walk.take() {
            change(self, term);
            walk.descend(&self[term]);
        }
    }

    /// Puts one of a term's subterms in its place.
    pub(crate) fn collapse(&mut self, term: TermId, subterm: TermId) {
        self[term] = std::mem::replace(&mut self[subterm], Term::Literal(Literal::Unit));
        self.spans[term.0 as usize] = self.span(subterm);
    }

    pub(crate) fn is_lambda(&self, term: TermId) -> bool {
        matches!(self[term], Term::Lambda(..))
    }

    /// The table that has `value` for each variable so far.
    pub(crate) fn by_variable<T: Clone>(&self, value: T) -> ByVariable<T> {
        ByVariable(vec![value; self.variable_count()])
    }
}

/// A value for each variable.
pub(crate) struct ByVariable<T>(Vec<T>);

impl<T> std::ops::Index<Variable> for ByVariable<T> {
    type Output = T;

    fn index(&self, variable: Variable) -> &T {
        &self.0[variable.0 as usize]
    }
}

impl<T> std::ops::IndexMut<Variable> for ByVariable<T> {
    fn index_mut(&mut self, variable: Variable) -> &mut T {
        &mut self.0[variable.0 as usize]
    }
}
