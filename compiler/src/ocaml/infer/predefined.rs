//! The types and exceptions that the language has before any library.

use super::environment::{Entry, Environment, Meaning};
use crate::ocaml::syntax::tree::{Constant, IntegerType, Variance};
use crate::ocaml::types::{
    Constructor, Declaration, Definition, Identity, Level, Representation, Type, Types,
};
use bumpalo::Bump;
use landin_format::{BuiltinException, Tag};
use std::cell::Cell;

type Declared<'a> = &'a Declaration<'a>;

#[derive(Clone, Copy)]
pub struct Predefined<'a> {
    pub int: Declared<'a>,
    pub int32: Declared<'a>,
    pub int64: Declared<'a>,
    pub nativeint: Declared<'a>,
    pub char: Declared<'a>,
    pub float: Declared<'a>,
    pub string: Declared<'a>,
    pub bytes: Declared<'a>,
    pub bool: Declared<'a>,
    pub unit: Declared<'a>,
    pub exn: Declared<'a>,
    pub array: Declared<'a>,
    pub list: Declared<'a>,
    pub option: Declared<'a>,
    pub lazy: Declared<'a>,
    pub some: &'a Constructor<'a>,
    pub match_failure: &'a Constructor<'a>,
    pub assert_failure: &'a Constructor<'a>,
}

impl<'a> Predefined<'a> {
    /// The identities below this one are kept for these types.
    pub const IDENTITIES: u32 = 32;
    /// So many of the tags for a program's own exceptions are kept for these.
    pub const EXCEPTION_TAGS: u32 = 8;

    pub fn new(arena: &'a Bump, types: &Types<'a>) -> (Self, Environment<'a>) {
        let mut scope = Scope { arena, types, entries: Vec::new(), next_identity: 0 };
        let [int, int32, int64, nativeint, char, float, string, bytes, bool, unit, exn] = [
            "int",
            "int32",
            "int64",
            "nativeint",
            "char",
            "float",
            "string",
            "bytes",
            "bool",
            "unit",
            "exn",
        ]
        .map(|name| scope.declare(name, &[]));
        let array = scope.declare("array", &[Variance::INVARIANT]);
        let [list, option, lazy] =
            ["list", "option", "lazy_t"].map(|name| scope.declare(name, &[Variance::COVARIANT]));

        let (constant, block) = (Representation::Integer, Representation::Block(Tag::TUPLE));
        scope.variant(bool, &[("false", &[], constant(0)), ("true", &[], constant(1))]);
        scope.variant(unit, &[("()", &[], constant(0))]);
        let cell = [list.parameters[0], types.named(list, list.parameters)];
        scope.variant(list, &[("[]", &[], constant(0)), ("::", &cell, block)]);
        let some = &scope
            .variant(option, &[("None", &[], constant(0)), ("Some", option.parameters, block)])[1];

        exn.definition.set(Definition::Extensible);
        let message = [types.named(string, &[])];
        let place = [types.tuple(&[message[0], types.named(int, &[]), types.named(int, &[])])];
        let builtin = |exception: BuiltinException| (exception.name(), exception.tag());
        let own = |name, index| (name, Tag(Tag::FIRST_EXCEPTION.0 + index));
        let exceptions: [(_, &[Type]); _] = [
            (own("Match_failure", 0), &place),
            (own("Assert_failure", 1), &place),
            (own("Not_found", 2), &[]),
            (own("Out_of_memory", 3), &[]),
            (own("Stack_overflow", 4), &[]),
            (own("Sys_error", 5), &message),
            (builtin(BuiltinException::DivisionByZero), &[]),
            (builtin(BuiltinException::InvalidArgument), &message),
            (builtin(BuiltinException::Failure), &message),
            (builtin(BuiltinException::EndOfFile), &[]),
        ];
        let exceptions = exceptions.map(|((name, tag), arguments)| {
            (name, arguments, Representation::Exception { tag, name, instance: None })
        });
        let exceptions = scope.constructors(exn, &exceptions);
        let (match_failure, assert_failure) = (&exceptions[0], &exceptions[1]);

        let predefined = Predefined {
            int,
            int32,
            int64,
            nativeint,
            char,
            float,
            string,
            bytes,
            bool,
            unit,
            exn,
            array,
            list,
            option,
            lazy,
            some,
            match_failure,
            assert_failure,
        };
        (predefined, Environment::default().with_all(arena, scope.entries))
    }

    pub fn type_of(&self, constant: Constant<'a>) -> Declared<'a> {
        match constant {
            Constant::Integer(IntegerType::Int, _) | Constant::Huge(_) => self.int,
            Constant::Integer(IntegerType::Int32, _) => self.int32,
            Constant::Integer(IntegerType::Int64, _) => self.int64,
            Constant::Integer(IntegerType::Native, _) => self.nativeint,
            Constant::Float(_) => self.float,
            Constant::Char(_) => self.char,
            Constant::String(_) => self.string,
        }
    }
}

/// The predefined names so far.
struct Scope<'a, 't> {
    arena: &'a Bump,
    types: &'t Types<'a>,
    entries: Vec<Entry<'a>>,
    next_identity: u32,
}

type Row<'a, 'r> = (&'a str, &'r [Type<'a>], Representation<'a>);

impl<'a> Scope<'a, '_> {
    fn declare(&mut self, name: &'a str, variance: &[Variance]) -> Declared<'a> {
        let parameters = variance.iter().map(|_| self.types.variable(Level::GENERIC));
        let declaration = &*self.arena.alloc(Declaration {
            identity: Identity(self.next_identity),
            name,
            scope: Level::GROUND,
            parameters: self.arena.alloc_slice_fill_iter(parameters),
            variance: self.arena.alloc_slice_fill_iter(variance.iter().copied().map(Cell::new)),
            private: false,
            hidden: false,
            manifest: Cell::new(None),
            definition: Cell::new(Definition::Abstract),
        });
        self.next_identity += 1;
        self.entries.push(Entry::new(name, Meaning::Type(declaration)));
        declaration
    }

    fn constructors(&mut self, owner: Declared<'a>, rows: &[Row<'a, '_>]) -> &'a [Constructor<'a>] {
        let constructors = rows.iter().map(|&(name, arguments, representation)| Constructor {
            name,
            owner,
            arguments: self.arena.alloc_slice_copy(arguments),
            representation,
        });
        let constructors = &*self.arena.alloc_slice_fill_iter(constructors);
        self.entries.extend(
            constructors.iter().map(|each| Entry::new(each.name, Meaning::Constructor(each))),
        );
        constructors
    }

    fn variant(&mut self, owner: Declared<'a>, rows: &[Row<'a, '_>]) -> &'a [Constructor<'a>] {
        let constructors = self.constructors(owner, rows);
        owner.definition.set(Definition::Variant(constructors));
        constructors
    }
}
