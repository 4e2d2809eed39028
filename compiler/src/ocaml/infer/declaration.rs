//! Declares types.

use super::Checker;
use super::annotation::Free;
use super::environment::{Entry, Environment, Meaning};
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::ocaml::syntax::tree::{
    ConstructorArguments, ConstructorDeclaration, FieldDeclaration, Name, TypeDeclaration,
    TypeDefinition, TypeGroup, Variance,
};
use crate::ocaml::types::{
    Constructor, Declaration, Definition, Field, Form, Level, Reason, Record, Representation, Type,
};
use landin_format::Tag;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;

/// Refuses the second of two equal names.
pub fn distinct<'a>(names: impl IntoIterator<Item = Name<'a>>, noun: &str) -> Result<()> {
    let mut seen = FxHashMap::default();
    for name in names.into_iter().filter(|name| name.text != "_") {
        if let Some(first) = seen.insert(name.text, name.span) {
            return Err(Diagnostic::error(
                name.span,
                format!("the {noun} `{}` appears twice", name.text),
            )
            .label(name.span, "again here")
            .label(first, "first here"));
        }
    }
    Ok(())
}

/// The types that a declaration's values hold, each with whether it can be overwritten.
fn contents<'a>(declaration: &Declaration<'a>) -> Vec<(Type<'a>, bool)> {
    match (declaration.manifest.get(), declaration.definition.get()) {
        (Some(manifest), _) | (_, Definition::Private(manifest)) => vec![(manifest, false)],
        (_, Definition::Variant(constructors)) => constructors
            .iter()
            .flat_map(|constructor| constructor.arguments)
            .map(|&ty| (ty, false))
            .collect(),
        (_, Definition::Record(record)) => {
            record.fields.iter().map(|field| (field.ty, field.mutable)).collect()
        }
        (_, Definition::Abstract | Definition::Extensible) => Vec::new(),
    }
}

/// Finds where each parameter of a recursive group occurs, as a least fixed point.
pub fn infer_variance<'a>(group: &[&'a Declaration<'a>]) {
    let is_defined = |each: &&&Declaration| {
        each.manifest.get().is_some()
            || !matches!(each.definition.get(), Definition::Abstract | Definition::Extensible)
    };
    let defined = || group.iter().filter(is_defined).filter(|each| !each.parameters.is_empty());
    defined().flat_map(|each| each.variance).for_each(|variance| variance.set(Variance::default()));
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for declaration in defined() {
            let place = |mutable| if mutable { Variance::INVARIANT } else { Variance::COVARIANT };
            let mut pending: Vec<_> = contents(declaration)
                .into_iter()
                .map(|(ty, mutable)| (ty, place(mutable)))
                .collect();
            while let Some((ty, place)) = pending.pop() {
                match ty.form() {
                    Form::Arrow(_, parameter, result) => {
                        pending.extend([
                            (parameter, place.through(Variance::CONTRAVARIANT)),
                            (result, place),
                        ]);
                    }
                    Form::Named(inner, arguments) => {
                        let places =
                            inner.variance.iter().map(|variance| place.through(variance.get()));
                        pending.extend(arguments.iter().copied().zip(places));
                    }
                    form => pending.extend(form.parts().map(|part| (part, place))),
                }
                if let Some(index) =
                    declaration.parameters.iter().position(|&each| each == ty.resolved())
                {
                    let known = declaration.variance[index].get();
                    declaration.variance[index].set(known.or(place));
                    changed |= known != known.or(place);
                }
            }
        }
    }
}

/// Whether expanding the abbreviations in a declaration leads back to it, by way of the declarations
/// that `may_lead_back`.
pub fn is_cyclic<'a>(
    declaration: &'a Declaration<'a>,
    may_lead_back: impl Fn(&'a Declaration<'a>) -> bool,
) -> bool {
    let mut seen = FxHashSet::default();
    let mut pending = Vec::from_iter(declaration.abbreviated());
    while let Some(ty) = pending.pop() {
        if let Form::Named(inner, _) = ty.form()
            && may_lead_back(inner)
            && seen.insert(std::ptr::from_ref(inner))
        {
            pending.extend(inner.abbreviated());
        }
        pending.extend(ty.form().parts());
    }
    seen.contains(&std::ptr::from_ref(declaration))
}

pub fn cyclic_abbreviation(name: Name) -> Diagnostic {
    Diagnostic::error(name.span, format!("the abbreviation `{}` is cyclic", name.text))
        .help("recursion must pass through a variant or a record")
}

impl<'a> Checker<'a, '_> {
    /// Declares a group of types.
    pub(super) fn type_group(
        &mut self,
        environment: Environment<'a>,
        group: TypeGroup<'a>,
    ) -> Result<Vec<&'a Declaration<'a>>> {
        distinct(group.list.iter().map(|written| written.name), "type")?;
        let declarations: Vec<_> =
            group.list.iter().map(|written| self.empty_declaration(written)).collect();
        let environment = self.with_group(environment, group, &declarations);
        let mut with_inline_records = declarations.clone();
        for (written, declaration) in group.list.iter().zip(&declarations) {
            with_inline_records.extend(self.fill_declaration(environment, written, declaration)?);
        }
        let members: FxHashSet<_> =
            declarations.iter().map(|&declaration| std::ptr::from_ref(declaration)).collect();
        for (written, declaration) in group.list.iter().zip(&declarations) {
            if is_cyclic(declaration, |inner| members.contains(&std::ptr::from_ref(inner))) {
                return Err(cyclic_abbreviation(written.name));
            }
        }
        infer_variance(&with_inline_records);
        for (written, declaration) in group.list.iter().zip(&declarations) {
            self.check_repeated_definition(written.name, declaration)?;
        }
        Ok(declarations)
    }

    /// The environment in which the bodies of a group are read.
    pub(super) fn with_group(
        &self,
        environment: Environment<'a>,
        group: TypeGroup<'a>,
        declarations: &[&'a Declaration<'a>],
    ) -> Environment<'a> {
        let members = group.list.iter().zip(declarations).filter(|_| group.recursive);
        environment.with_all(
            self.arena,
            members.map(|(written, &each)| Entry::new(written.name.text, Meaning::Type(each))),
        )
    }

    pub(super) fn empty_declaration(
        &mut self,
        written: &TypeDeclaration<'a>,
    ) -> &'a Declaration<'a> {
        // What a functor makes has a name outside the place of its application: `F(M).t`.
        let is_global = self.context.level == Level::TOP
            || (self.context.in_application && written.manifest.is_none());
        let variance = written.parameters.iter().map(|&(_, variance)| Cell::new(variance));
        let declaration = Declaration {
            identity: self.draw_identity(),
            name: self.text([self.context.path, written.name.text].concat()),
            scope: if is_global { Level::GROUND } else { self.context.level },
            parameters: self.generic_variables(written.parameters.len()),
            variance: self.arena.alloc_slice_fill_iter(variance),
            private: written.private,
            hidden: written.name.text.starts_with('_') && self.in_library(written.name.span),
            manifest: Cell::new(None),
            definition: Cell::new(Definition::Abstract),
        };
        self.arena.alloc(declaration)
    }

    /// Reads the body of a declaration. Gives the types of its constructors' inline records.
    pub(super) fn fill_declaration(
        &mut self,
        environment: Environment<'a>,
        written: &TypeDeclaration<'a>,
        owner: &'a Declaration<'a>,
    ) -> Result<Vec<&'a Declaration<'a>>> {
        let names = written.parameters.iter().map(|&(name, _)| name);
        distinct(names.clone(), "parameter")?;
        let environment = self.with_types(environment, names, owner.parameters, false);
        if let Some(manifest) = written.manifest {
            let manifest = self.translate(environment, manifest, Free::Refused)?;
            match written.definition {
                TypeDefinition::Abstract if written.private => {
                    owner.definition.set(Definition::Private(manifest))
                }
                _ => owner.manifest.set(Some(manifest)),
            }
        }
        let mut inline_records = Vec::new();
        match written.definition {
            TypeDefinition::Abstract => {}
            TypeDefinition::Extensible => owner.definition.set(Definition::Extensible),
            TypeDefinition::Record(fields) => self.fill_record(environment, fields, owner)?,
            TypeDefinition::Variant(list) => {
                distinct(list.iter().map(|constructor| constructor.name), "constructor")
                    .map_err(|error| Diagnostic { span: written.name.span, ..error })?;
                let (mut integers, mut blocks) = (0, 0);
                let mut constructors = Vec::new();
                for constructor in list {
                    let arguments = self.constructor_arguments(
                        environment,
                        constructor,
                        owner,
                        &mut inline_records,
                    )?;
                    let count = if arguments.is_empty() { &mut integers } else { &mut blocks };
                    let representation = match arguments {
                        [] => Representation::Integer(*count),
                        _ => Representation::Block(Tag(*count)),
                    };
                    *count += 1;
                    constructors.push(Constructor {
                        name: constructor.name.text,
                        owner,
                        arguments,
                        representation,
                    });
                }
                owner.definition.set(Definition::Variant(self.slice(&constructors)));
            }
        }
        Ok(inline_records)
    }

    fn fill_record(
        &mut self,
        environment: Environment<'a>,
        written: &[FieldDeclaration<'a>],
        owner: &'a Declaration<'a>,
    ) -> Result<()> {
        distinct(written.iter().map(|field| field.name), "field")?;
        let mut fields = Vec::new();
        for field in written {
            let quantified = self.generic_variables(field.scheme.variables.len());
            let ty = self.scheme_at(environment, field.scheme, quantified, Free::Refused)?;
            fields.push(Field { name: field.name.text, mutable: field.mutable, quantified, ty });
        }
        owner.definition.set(Definition::Record(Record::new(self.arena, owner, &fields)));
        Ok(())
    }

    /// An inline record is one argument, of a type that has no name of its own.
    pub(super) fn constructor_arguments(
        &mut self,
        environment: Environment<'a>,
        written: &ConstructorDeclaration<'a>,
        owner: &'a Declaration<'a>,
        inline_records: &mut Vec<&'a Declaration<'a>>,
    ) -> Result<&'a [Type<'a>]> {
        let fields = match written.arguments {
            ConstructorArguments::Record(fields) => fields,
            ConstructorArguments::Tuple(parts) => {
                let types = self.translate_all(environment, parts, Free::Refused)?;
                let traced = types
                    .iter()
                    .zip(parts)
                    .map(|(&ty, part)| self.because(ty, part.span, Reason::Annotation));
                return Ok(self.arena.alloc_slice_fill_iter(traced));
            }
        };
        let record = Declaration {
            identity: self.draw_identity(),
            name: self.text(format!("{}.{}", owner.name, written.name.text)),
            variance: self.arena.alloc_slice_clone(owner.variance),
            manifest: Cell::new(None),
            definition: Cell::new(Definition::Abstract),
            ..*owner
        };
        let record = &*self.arena.alloc(record);
        self.fill_record(environment, fields, record)?;
        inline_records.push(record);
        Ok(self.slice(&[self.types.named(record, record.parameters)]))
    }

    /// The entries of a group's types, constructors and fields. `shown` tells which definitions
    /// they have, and the first type's constructors and fields hide those of the others.
    pub(super) fn type_entries(
        &self,
        shown: &[TypeDeclaration<'a>],
        declarations: &[&'a Declaration<'a>],
    ) -> Vec<Entry<'a>> {
        let mut entries = Vec::new();
        for (written, &declaration) in shown.iter().zip(declarations).rev() {
            entries.push(self.entry(written.name, Meaning::Type(declaration)));
            let mut add = |text, meaning| {
                let entry = self.entry(Name { text, span: written.name.span }, meaning);
                entries.push(Entry { hidden: entry.hidden || declaration.hidden, ..entry });
            };
            match declaration.definition.get() {
                _ if matches!(written.definition, TypeDefinition::Abstract) => {}
                Definition::Variant(constructors) => {
                    constructors.iter().for_each(|each| add(each.name, Meaning::Constructor(each)))
                }
                Definition::Record(record) => {
                    record.fields.iter().for_each(|field| add(field.name, Meaning::Field(record)))
                }
                Definition::Abstract | Definition::Private(_) | Definition::Extensible => {}
            }
        }
        entries
    }
}
