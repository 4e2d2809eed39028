//! Unification.

use super::{Form, Level, Origin, Type, Types};
use landin_format::with_stack;

/// The innermost parts of two types that cannot be made equal.
pub struct Clash<'a> {
    pub found: Type<'a>,
    pub expected: Type<'a>,
    pub fault: Fault<'a>,
}

#[derive(Clone, Copy)]
pub enum Fault<'a> {
    Different,
    /// One is a variable that the other holds.
    Cyclic,
    /// This type would be known outside its scope.
    Escapes(Type<'a>),
}

impl<'a> Types<'a> {
    /// Makes two types equal. The variables that this decides remember `origin`.
    pub fn unify(
        &self,
        found: Type<'a>,
        expected: Type<'a>,
        origin: Option<Origin>,
    ) -> Result<(), Clash<'a>> {
        if found.resolved() == expected.resolved() {
            return Ok(());
        }
        let clash = |fault| Clash { found, expected, fault };
        let (left, right) = (found.form(), expected.form());
        let bound = match (left, right) {
            (_, Form::Variable) => Some(self.bind(expected.resolved(), found, origin)),
            (Form::Variable, _) => Some(self.bind(found.resolved(), expected, origin)),
            _ => None,
        };
        let alike = match (left, right) {
            (Form::Arrow(one, ..), Form::Arrow(other, ..)) => one == other,
            (Form::Tuple(one), Form::Tuple(other)) => one.len() == other.len(),
            (Form::Named(one, arguments), Form::Named(other, _)) => {
                one.is(other) && (arguments.is_empty() || one.manifest.get().is_none())
            }
            _ => false,
        };
        with_stack(|| match bound {
            Some(Ok(())) => Ok(()),
            _ if alike => {
                left.parts().zip(right.parts()).try_for_each(|(a, b)| self.unify(a, b, origin))
            }
            _ if let Some(found) = self.expansion(left) => self.unify(found, expected, origin),
            _ if let Some(expected) = self.expansion(right) => self.unify(found, expected, origin),
            Some(Err(fault)) => Err(clash(fault)),
            None => Err(clash(Fault::Different)),
        })
    }

    fn bind(
        &self,
        variable: Type<'a>,
        ty: Type<'a>,
        origin: Option<Origin>,
    ) -> Result<(), Fault<'a>> {
        self.lower(ty, variable.level(), Some(variable), self.new_visit())?;
        // That two unknown types are the same explains nothing.
        let origin = origin.filter(|_| !matches!(ty.form(), Form::Variable));
        variable.0.form.set(Form::Link(ty, origin));
        Ok(())
    }

    /// Brings all of a type to `level` or less, and makes sure that it does not hold `forbidden`.
    pub(super) fn lower(
        &self,
        ty: Type<'a>,
        level: Level,
        forbidden: Option<Type<'a>>,
        visit: u32,
    ) -> Result<(), Fault<'a>> {
        let ty = ty.resolved();
        if ty.level() < level || ty.0.visit.replace(visit) == visit {
            return Ok(());
        }
        match ty.form() {
            Form::Variable if forbidden == Some(ty) => return Err(Fault::Cyclic),
            Form::Variable => ty.0.level.set(level),
            Form::Rigid(_) if ty.level() > level => return Err(Fault::Escapes(ty)),
            Form::Rigid(_) => {}
            form @ Form::Named(declaration, _) if declaration.scope > level => {
                let expansion = self.expansion(form).ok_or(Fault::Escapes(ty))?;
                ty.0.form.set(Form::Link(expansion, None));
                with_stack(|| self.lower(expansion, level, forbidden, visit))?;
            }
            form => {
                with_stack(|| {
                    form.parts().try_for_each(|part| self.lower(part, level, forbidden, visit))
                })?;
                ty.0.level.set(form.least_level());
            }
        }
        Ok(())
    }
}
