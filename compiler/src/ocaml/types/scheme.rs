//! Type schemes: generalization and instantiation. A scheme is a type with generic variables.

use super::{Form, Level, Type, Types};
use landin_format::with_stack;
use rustc_hash::FxHashMap;

/// What has been put in the place of generic nodes so far.
pub struct Substitution<'a> {
    copies: FxHashMap<Type<'a>, Type<'a>>,
    /// The level of the new variables for those that have no replacement.
    level: Level,
    rigid: bool,
}

impl<'a> Substitution<'a> {
    pub fn new(level: Level) -> Self {
        Substitution { copies: FxHashMap::default(), level, rigid: false }
    }

    /// One whose new variables are rigid.
    pub fn rigid(level: Level) -> Self {
        Substitution { rigid: true, ..Self::new(level) }
    }

    pub fn replace(&mut self, variables: &[Type<'a>], types: &[Type<'a>]) {
        self.copies.extend(variables.iter().copied().zip(types.iter().copied()));
    }
}

impl<'a> Types<'a> {
    pub fn instantiate(&self, scheme: Type<'a>, level: Level) -> Type<'a> {
        self.substitute(&mut Substitution::new(level), scheme)
    }

    /// Copies the generic part of a scheme, and shares the rest.
    pub fn substitute(&self, substitution: &mut Substitution<'a>, scheme: Type<'a>) -> Type<'a> {
        let node = scheme.resolved();
        if node.level() != Level::GENERIC {
            return scheme;
        }
        if let Some(&copy) = substitution.copies.get(&node) {
            return copy;
        }
        let (level, rigid) = (substitution.level, substitution.rigid);
        let mut copy = |&part: &Type<'a>| self.substitute(substitution, part);
        let instance = with_stack(|| match node.form() {
            Form::Arrow(label, parameter, result) => {
                self.arrow(label, copy(&parameter), copy(&result))
            }
            Form::Tuple(parts) => {
                self.compound(Form::Tuple(self.arena.alloc_slice_fill_iter(parts.iter().map(copy))))
            }
            Form::Named(declaration, parts) => {
                let parts = self.arena.alloc_slice_fill_iter(parts.iter().map(copy));
                self.compound(Form::Named(declaration, parts))
            }
            _ if rigid => self.rigid("", level),
            _ => self.variable(level),
        });
        substitution.copies.insert(node, instance);
        instance
    }

    /// Quantifies the variables that nothing at `level` or outside it can see.
    pub fn generalize(&self, ty: Type<'a>, level: Level) {
        let ty = ty.resolved();
        if ty.level() <= level || ty.level() == Level::GENERIC {
            return;
        }
        match ty.form() {
            Form::Variable => ty.0.level.set(Level::GENERIC),
            Form::Rigid(_) => {}
            form => {
                with_stack(|| form.parts().for_each(|part| self.generalize(part, level)));
                ty.0.level.set(form.least_level());
            }
        }
    }

    /// Garrigue's relaxed value restriction: keeps from generalization the variables of an
    /// expansive expression's type, unless they occur only covariantly.
    pub fn restrict(&self, ty: Type<'a>, level: Level) {
        let (covariant, weak) = (self.new_visit(), self.new_visit());
        let mut pending = vec![(ty, false)];
        while let Some((ty, is_weak)) = pending.pop() {
            let ty = ty.resolved();
            let visit = if is_weak { weak } else { covariant };
            if ty.level() <= level || ty.0.visit.get() >= visit {
                continue;
            }
            ty.0.visit.set(visit);
            match ty.form() {
                Form::Variable if is_weak => ty.0.level.set(level),
                Form::Arrow(_, parameter, result) => {
                    pending.extend([(parameter, true), (result, is_weak)])
                }
                Form::Named(declaration, arguments) => {
                    let negative = declaration
                        .variance
                        .iter()
                        .map(|variance| is_weak || variance.get().negative);
                    pending.extend(arguments.iter().copied().zip(negative));
                }
                form => pending.extend(form.parts().map(|part| (part, is_weak))),
            }
        }
    }
}
