//! Random core programs. They are typed well enough to run for a while, and now and then a term
//! is not of the kind that its place needs.

use super::Choices;
use dashu_int::IBig;
use landin_compiler::core::{
    BlockCase, Literal, Mode, Program, Switch, Term, TermId, Terms, Variable,
};
use landin_compiler::source::Span;
use landin_format::{Layout, Machine, Primitive, Shape, Strategy, Tag};
use std::rc::Rc;

const MAX_DEPTH: u32 = 6;

#[derive(Clone, PartialEq)]
enum Kind {
    Int,
    Float,
    Text,
    Bytes,
    /// An array of integers, often of one.
    Array,
    /// 0, or a pair of an integer and a list.
    List,
    /// Of an integer.
    Delayed,
    Function(Rc<[Kind; 2]>),
}

const FIRST_ORDER: [Kind; 7] =
    [Kind::Int, Kind::Float, Kind::Text, Kind::Bytes, Kind::Array, Kind::List, Kind::Delayed];

pub(super) fn program(choices: &mut Choices, machine: Machine) -> Program {
    let is_lazy = machine.strategy() != Strategy::ByValue;
    let mut generator =
        Generator { choices, is_lazy, terms: Terms::default(), scope: Vec::new(), depth: 0 };
    let kind = generator.kind();
    let root = generator.term(&kind);
    Program {
        terms: generator.terms,
        root,
        result: Shape::Unknown,
        imports: Vec::new(),
        exports: Vec::new(),
    }
}

struct Generator<'c, 'a> {
    choices: &'c mut Choices<'a>,
    is_lazy: bool,
    terms: Terms,
    scope: Vec<(Variable, Kind)>,
    depth: u32,
}

impl Generator<'_, '_> {
    fn add(&mut self, term: Term) -> TermId {
        self.terms.add(term, Span::NONE)
    }

    fn kind(&mut self) -> Kind {
        match self.choices.below(6) {
            0..=2 => Kind::Int,
            3 | 4 => self.choices.pick(&FIRST_ORDER).clone(),
            _ => Kind::Function(Rc::new([self.kind(), Kind::Int])),
        }
    }

    fn term(&mut self, kind: &Kind) -> TermId {
        let kind = if self.choices.one_in(128) { self.kind() } else { kind.clone() };
        self.depth += 1;
        let term = match self.choices.below(8) {
            _ if self.depth > MAX_DEPTH => {
                self.variable(&kind).unwrap_or_else(|| self.value(&kind))
            }
            0 => self.value(&kind),
            1 | 2 if let Some(variable) = self.variable(&kind) => variable,
            3 | 4 if let Some(operation) = self.operation(&kind) => operation,
            _ => self.control(&kind),
        };
        self.depth -= 1;
        self.add(term)
    }

    /// A term that sees new variables of these kinds.
    fn under<const N: usize>(&mut self, kinds: [Kind; N], kind: &Kind) -> ([Variable; N], TermId) {
        let variables = kinds.map(|kind| self.bind(kind));
        let body = self.term(kind);
        self.scope.truncate(self.scope.len() - N);
        (variables, body)
    }

    fn bind(&mut self, kind: Kind) -> Variable {
        let variable = self.terms.temporary();
        self.scope.push((variable, kind));
        variable
    }

    fn variable(&mut self, kind: &Kind) -> Option<Term> {
        let fitting: Vec<_> = self.scope.iter().rev().filter(|(_, own)| own == kind).collect();
        (!fitting.is_empty()).then(|| Term::Variable(self.choices.pick(&fitting).0))
    }

    fn value(&mut self, kind: &Kind) -> Term {
        match kind {
            Kind::Int if self.choices.one_in(16) => Term::Literal(Literal::Big(Box::new(
                (IBig::from(self.choices.small_integer() | 1) << 64) + 1,
            ))),
            Kind::Int => Term::Literal(Literal::Int(self.choices.small_integer())),
            Kind::Float => Term::Literal(Literal::Float(
                *self.choices.pick(&[1.5, 0.0, -0.0, -2.0, 1e300, 5e-324]),
            )),
            Kind::Text => Term::Literal(Literal::String(
                self.choices.pick(&["a", "", "12", "1.5e3", "nine bytes"]).as_bytes().into(),
            )),
            Kind::Bytes => Term::Primitive(
                Primitive::BytesMake,
                [self.integer(4), self.term(&Kind::Int)].into(),
            ),
            Kind::Array => Term::Array(
                (0..*self.choices.pick(&[1, 1, 3, 0])).map(|_| self.term(&Kind::Int)).collect(),
            ),
            Kind::List if self.depth > MAX_DEPTH || !self.choices.one_in(2) => {
                Term::Literal(Literal::Int(0))
            }
            Kind::List => {
                Term::Construct(Tag::TUPLE, [self.term(&Kind::Int), self.term(kind)].into())
            }
            Kind::Delayed => Term::Delay(self.term(&Kind::Int)),
            Kind::Function(kinds) => {
                let ([parameter], body) = self.under([kinds[0].clone()], &kinds[1]);
                Term::Lambda(parameter, body)
            }
        }
    }

    fn integer(&mut self, value: i64) -> TermId {
        self.add(Term::Literal(Literal::Int(value)))
    }

    fn operation(&mut self, kind: &Kind) -> Option<Term> {
        const COMMON: [Primitive; 6] = {
            use Primitive::*;
            [Add, WrapAdd, WrapSub, Lt, Deref, Assign]
        };
        let all = if self.choices.one_in(2) { Primitive::ALL } else { &COMMON };
        let fitting: Vec<_> = all.iter().filter(|&&each| signature(each).1 == *kind).collect();
        let primitive = **(!fitting.is_empty()).then(|| self.choices.pick(&fitting))?;
        let operands = signature(primitive).0;
        let general = self.kind();
        let operand = |position| self.term(operands.get(position).unwrap_or(&general));
        Some(Term::Primitive(primitive, (0..primitive.arity()).map(operand).collect()))
    }

    fn control(&mut self, kind: &Kind) -> Term {
        match self.choices.below(16) {
            0..=2 => {
                let (mode, bound) =
                    (*self.choices.pick(&[Mode::Machine, Mode::Strict, Mode::Name]), self.kind());
                let value = self.term(&bound);
                let ([name], body) = self.under([bound], kind);
                Term::Let(mode, name, value, body)
            }
            3..=5 => {
                let from = self.kind();
                let function = self.term(&Kind::Function(Rc::new([from.clone(), kind.clone()])));
                Term::Apply(function, self.term(&from))
            }
            6 => Term::If(self.term(&Kind::Int), self.term(kind), self.term(kind)),
            7 => {
                let operands = [self.integer(1), self.term(&Kind::Int)];
                Term::Sequence(
                    self.add(Term::Primitive(Primitive::WriteByte, operands.into())),
                    self.term(kind),
                )
            }
            8 => {
                let (scrutinee, empty) = (self.term(&Kind::List), self.term(kind));
                let (fields, body) = self.under([Kind::Int, Kind::List], kind);
                let blocks = vec![BlockCase { tag: Tag::TUPLE, fields: fields.into(), body }];
                let default = self.choices.one_in(4).then(|| self.term(kind));
                Term::Switch(Box::new(Switch {
                    scrutinee,
                    integers: vec![(0, empty)],
                    blocks,
                    default,
                }))
            }
            9 => {
                let body = self.term(kind);
                let ([exception], handler) = self.under([Kind::Int], kind);
                Term::Try(body, exception, handler)
            }
            10 if self.choices.one_in(2) => Term::Raise(self.term(&Kind::Int)),
            11 if *kind == Kind::Int => Term::Force(self.term(&Kind::Delayed)),
            12 => {
                let pair =
                    Term::Construct(Tag::TUPLE, [self.term(&Kind::Int), self.term(kind)].into());
                Term::Field(Layout::tuple(2), 1, self.add(pair))
            }
            13 => self.recursion(kind),
            _ => self.countdown(kind),
        }
    }

    /// Definitions that may name each other in any way.
    fn recursion(&mut self, kind: &Kind) -> Term {
        let function = Kind::Function(Rc::new([Kind::Int, kind.clone()]));
        let other = self
            .choices
            .pick(&[function.clone(), Kind::Delayed, Kind::List][..2 + usize::from(self.is_lazy)])
            .clone();
        let group = [function, other].map(|kind| (self.bind(kind.clone()), kind));
        let members = group.map(|(name, kind)| {
            let member = self.value(&kind);
            (name, self.add(member))
        });
        let body = self.term(kind);
        self.scope.truncate(self.scope.len() - members.len());
        Term::LetRec(members.into(), body)
    }

    /// A recursion that ends: `(fix f. λn. case n of z => … | s p => let r = f p in …) 3`.
    fn countdown(&mut self, kind: &Kind) -> Term {
        let (function, number) = (self.terms.temporary(), self.bind(Kind::Int));
        let zero = self.term(kind);
        let ([predecessor, result], rest) = self.under([Kind::Int, kind.clone()], kind);
        self.scope.pop();
        let [callee, argument, scrutinee] =
            [function, predecessor, number].map(|each| self.add(Term::Variable(each)));
        let call = self.add(Term::Apply(callee, argument));
        let successor = match self.choices.one_in(3) {
            true => Term::Let(Mode::Machine, result, call, rest),
            false if self.choices.one_in(2) => Term::Let(Mode::Strict, result, call, rest),
            false => {
                let (first, effect) = (self.term(kind), rest);
                Term::Sequence(self.add(Term::Let(Mode::Machine, result, first, effect)), call)
            }
        };
        let successor = self.add(successor);
        let body = self.add(Term::NatCase(scrutinee, zero, predecessor, successor));
        let lambda = self.add(Term::Lambda(number, body));
        Term::Apply(self.add(Term::Fix(function, lambda)), self.integer(3))
    }
}

/// The kinds of a primitive's first operands, and of its result. Any others are of one kind.
fn signature(primitive: Primitive) -> (&'static [Kind], Kind) {
    use Kind::*;
    use Primitive::*;
    match primitive {
        Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Compare => (&[], Int),
        Same | Hash | KindOf => (&[], Int),
        TagOf | SizeOf | Fill => (&[List, List], Int),
        FieldAt => (&[List, Int], List),
        Blank => (&[Int, Int], List),
        IsForced => (&[Delayed], Int),
        FloatEq | FloatLt | FloatLe | IntOfFloat | BitsOfFloat => (&[Float, Float], Int),
        FloatOfInt | FloatOfBits => (&[Int], Float),
        Ref | ArrayMake | Arguments => (&[Int, Int], Array),
        ArraySub => (&[Array, Int, Int], Array),
        ArrayBlit => (&[Array, Int, Array, Int, Int], Int),
        Deref | Assign | ArrayLength | ArrayGet | ArraySet | ArrayFill => {
            (&[Array, Int, Int, Int], Int)
        }
        StringLength | StringGet | Stuck => (&[Text, Int], Int),
        BytesSet | BytesFill => (&[Bytes, Int, Int, Int], Int),
        BytesMake => (&[Int, Int], Bytes),
        BytesBlit => (&[Text, Int, Bytes, Int, Int], Int),
        StringSub => (&[Bytes, Int, Int], Text),
        StringConcat => (&[Text, Text], Text),
        FormatInt | ReadUntil => (&[Int, Int], Text),
        FormatFloat => (&[Float, Int, Int], Text),
        ParseInt | ParseFloat => (&[Text], List),
        WriteString => (&[Int, Text], Int),
        _ if primitive.name().starts_with("float_") => (&[Float, Float, Float], Float),
        _ => (&[Int, Int], Int),
    }
}
