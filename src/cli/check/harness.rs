//! The code that tests a value against a type. It runs on the machine of the code under test, and
//! only moves values about: each choice and each judgement is a [`Query`] to the referee.
//!
//! Each part of the type gives two functions. `test` takes the computation of a value, and tries
//! it; `make` gives a value that realizes the part. They call each other across each arrow: to test
//! a function takes an argument that is made, and a function that is made tests its argument.

use landin_compiler::core::build::{Builder, Operand};
use landin_compiler::core::{Mode, Program, Term, TermId, Terms, Variable};
use landin_compiler::refinement::{Former, PartId, Refinement};
use landin_format::{Layout, Primitive, Shape, Signature, Tag};

/// What the harness asks of its host. All arguments and answers are integers.
#[derive(Clone, Copy, Debug)]
pub enum Query {
    /// Whether this evaluation of the entry is to give the harness (1) or the code under test (0).
    Select,
    /// A value of this part is about to be computed. Gives the position.
    Expect,
    /// At this position, for this part, came a value of this [`Kind`] and this number or length.
    See,
    /// A value of this part is needed. Gives the position.
    Offer,
    /// Gives the number that was offered at this position.
    Number,
    /// The play goes on from this position.
    Resume,
}

impl Query {
    /// In the order of the imports.
    pub const ALL: [Query; 6] =
        [Self::Select, Self::Expect, Self::See, Self::Offer, Self::Number, Self::Resume];

    pub fn name(self) -> String {
        format!("{self:?}")
    }
}

/// A value's representation. The discriminant is the answer of the primitive `kind_of`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Integer,
    Float,
    String,
    Block,
    Array,
    Function,
    Delayed,
}

impl Kind {
    pub const ALL: [Kind; 7] = [
        Self::Integer,
        Self::Float,
        Self::String,
        Self::Block,
        Self::Array,
        Self::Function,
        Self::Delayed,
    ];
}

/// Which of an image's exports is tested.
#[derive(Clone, Copy)]
pub struct Export {
    pub index: u32,
    pub count: u32,
}

#[derive(Clone, Copy)]
struct Tools {
    test: Variable,
    make: Variable,
}

struct Harness<'a> {
    code: &'a Builder,
    refinement: &'a Refinement,
    /// A reference to the function that tests once more each reference that was made.
    audit: Variable,
    /// By part, for those defined so far.
    tools: Vec<Tools>,
}

/// A program whose entry is a switch on [`Query::Select`]. Its case 0 is for the linker to replace,
/// and its case 1 gives the function that tests its argument.
pub fn program(refinement: &Refinement, export: Option<Export>) -> Program {
    let code = Builder::new(Terms::default());
    let harness = code.function(["subject"], |[subject]| {
        let nothing = code.unary(Primitive::Ref, code.function(["_"], |_| 0));
        code.strict("audit", nothing, |audit| {
            Harness { code: &code, refinement, audit, tools: Vec::new() }.define(subject, export)
        })
    });
    let cases = vec![(0, 0.term(&code)), (1, harness)];
    let root = code.switch(ask(&code, Query::Select, [0.term(&code)]), cases, 0);
    let import = |query: Query| Signature { name: query.name(), shape: Shape::Unknown };
    let imports = Query::ALL.map(import).into();
    Program { terms: code.finish(), root, result: Shape::Unknown, imports, exports: Vec::new() }
}

/// A call of the host. It can evaluate nothing, so the arguments are evaluated first.
fn ask<const N: usize>(code: &Builder, query: Query, arguments: [TermId; N]) -> TermId {
    let variables = arguments.map(|_| code.variable("argument"));
    let tuple = code.add(Term::Construct(Tag::TUPLE, variables.map(|each| each.term(code)).into()));
    let call = code.binary(Primitive::CallHost, query as i64, tuple);
    std::iter::zip(variables, arguments).rfold(call, |body, (variable, value)| {
        code.add(Term::Let(Mode::Strict, variable, value, body))
    })
}

impl Harness<'_> {
    /// Defines the tools of the remaining parts, then tests the subject.
    fn define(mut self, subject: Variable, export: Option<Export>) -> TermId {
        let (code, part) = (self.code, PartId(self.tools.len()));
        if part.0 == self.refinement.parts.len() {
            let subject = subject.term(code);
            let subject = export.map_or(subject, |Export { index, count }| {
                code.add(Term::Field(Layout::tuple(count), index, subject))
            });
            let audit = code.apply(code.unary(Primitive::Deref, self.audit), 0);
            return code.then(self.test(self.refinement.root(), subject), audit);
        }
        code.strict("test", self.tester(part), |test| {
            code.strict("make", self.maker(part), |make| {
                self.tools.push(Tools { test, make });
                self.define(subject, export)
            })
        })
    }

    fn test(&self, part: PartId, value: impl Operand) -> TermId {
        self.code.apply(self.tools[part.0].test, self.code.function(["_"], |_| value))
    }

    fn make(&self, part: PartId) -> TermId {
        self.code.apply(self.tools[part.0].make, 0)
    }

    fn ask(&self, query: Query, argument: impl Operand) -> TermId {
        ask(self.code, query, [argument.term(self.code)])
    }

    fn tester(&self, part: PartId) -> TermId {
        let code = self.code;
        code.function(["compute"], |[compute]| {
            code.strict("position", self.ask(Query::Expect, part.0 as i64), |position| {
                code.strict("value", code.apply(compute, 0), |value| {
                    code.then(self.show(position, part, value), self.probe(part, value))
                })
            })
        })
    }

    /// Tells the referee of a value.
    fn show(&self, position: Variable, part: PartId, value: Variable) -> TermId {
        let code = self.code;
        let kind = || code.unary(Primitive::KindOf, value);
        let length = code.unary(Primitive::ArrayLength, value);
        let number = code.switch(
            kind(),
            vec![(Kind::Integer as i64, value.term(code)), (Kind::Array as i64, length)],
            0,
        );
        ask(code, Query::See, [position.term(code), (part.0 as i64).term(code), kind(), number])
    }

    /// Uses a value whose kind the referee has accepted.
    fn probe(&self, part: PartId, value: Variable) -> TermId {
        let code = self.code;
        match self.refinement[part].former {
            Former::Function(from, to) => code.strict("argument", self.make(from), |argument| {
                self.test(to, code.apply(value, argument))
            }),
            Former::Ref(content) => code.then(
                self.test(content, code.unary(Primitive::Deref, value)),
                code.binary(Primitive::Assign, value, self.make(content)),
            ),
            _ => 0.term(code),
        }
    }

    fn maker(&self, part: PartId) -> TermId {
        let code = self.code;
        let value = |position: Variable| match self.refinement[part].former {
            Former::Unit | Former::Nat(_) | Former::Bool(_) => self.ask(Query::Number, position),
            Former::Top => {
                code.choose(self.ask(Query::Number, position), code.function(["x"], |[x]| x), 0)
            }
            Former::Function(from, to) => code.function(["argument"], |[argument]| {
                // Anything realizes `Top`, even an argument that has no value.
                let is_top = matches!(self.refinement[from].former, Former::Top);
                let test = if is_top { self.test(from, 0) } else { self.test(from, argument) };
                code.then(self.ask(Query::Resume, position), code.then(test, self.make(to)))
            }),
            Former::Ref(content) => code.strict(
                "reference",
                code.unary(Primitive::Ref, self.make(content)),
                |reference| code.then(self.audit_later(position, content, reference), reference),
            ),
        };
        code.function(["_"], |_| {
            code.strict("position", self.ask(Query::Offer, part.0 as i64), value)
        })
    }

    /// The code under test may write to a reference, but must leave it of its type.
    fn audit_later(&self, position: Variable, content: PartId, reference: Variable) -> TermId {
        let code = self.code;
        code.strict("earlier", code.unary(Primitive::Deref, self.audit), |earlier| {
            let all = code.function(["_"], |_| {
                let test = self.test(content, code.unary(Primitive::Deref, reference));
                code.then(
                    code.apply(earlier, 0),
                    code.then(self.ask(Query::Resume, position), test),
                )
            });
            code.binary(Primitive::Assign, self.audit, all)
        })
    }
}
