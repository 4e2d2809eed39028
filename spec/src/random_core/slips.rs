//! The spots of an ill-typed program. Most are near misses, on which a dropped check would show.

use super::{Generator, Type};
use crate::choices::Draw;
use landin_compiler::core::build::Operand;
use landin_compiler::core::{Term, TermId};
use landin_format::{Layout, Primitive, Tag};

/// What a primitive's operand should be.
#[derive(Clone, Copy)]
enum Kind {
    /// A length, an index or a stream.
    Count,
    Int,
    Float,
    Text,
    Bytes,
    Array,
    Block,
    Delayed,
}

impl Generator {
    /// A term for a place of this type, which need not have it.
    pub(super) fn slip(&self, draw: &mut Draw, wanted: &Type) -> TermId {
        let b = &self.build;
        let wrong = match draw.below(8) {
            0..3 => return self.any_primitive(draw, wanted),
            3 if let Some(variable) = self.any_variable(draw) => variable,
            4 => {
                let layout =
                    Layout { tag: Tag(draw.pick(&[0, 0, 1])), size: draw.pick(&[1, 2, 3]) };
                let block = self.any_variable(draw).unwrap_or_else(|| self.term(draw, &Type::Tree));
                b.add(Term::Field(layout, layout.size - 1, block))
            }
            5 | 6 => self.term(draw, &wanted.near_miss()),
            _ => {
                let other = self.any_type(draw, 1);
                self.term(draw, &other)
            }
        };
        match draw.below(3) {
            0 => wrong,
            // Only some turns of a loop, or some calls, go wrong.
            1 => b.choose(self.test(draw), self.term(draw, wanted), wrong),
            _ => self.hidden(wrong),
        }
    }

    fn any_variable(&self, draw: &mut Draw) -> Option<TermId> {
        let names: Vec<_> = self.scope.borrow().iter().map(|each| each.0).collect();
        (!names.is_empty()).then(|| self.named(draw.pick(&names)))
    }

    /// The same value, of which an optimizer knows nothing.
    fn hidden(&self, term: TermId) -> TermId {
        let b = &self.build;
        b.binary(Primitive::ArrayGet, b.binary(Primitive::ArrayMake, 2, term), 1)
    }

    /// Any primitive, mostly with operands of the right kinds, and then a term that may use it.
    fn any_primitive(&self, draw: &mut Draw, wanted: &Type) -> TermId {
        let b = &self.build;
        let primitive = draw.pick(Primitive::ALL);
        let (kinds, other) = (operand_kinds(primitive), self.any_type(draw, 1));
        let operand = |position| match kinds.get(position).filter(|_| !draw.one_in(12)) {
            Some(&kind) => self.operand(draw, kind),
            None => self.term(draw, &other),
        };
        let call = b.add(Term::Primitive(primitive, (0..primitive.arity()).map(operand).collect()));
        if draw.one_in(4) {
            return call;
        }
        let hash = b.binary(Primitive::FormatInt, b.unary(Primitive::Hash, call), 36);
        b.then(b.binary(Primitive::WriteString, 1, hash), self.term(draw, wanted))
    }

    fn operand(&self, draw: &mut Draw, kind: Kind) -> TermId {
        let b = &self.build;
        let of = match kind {
            Kind::Count if !draw.one_in(4) => return draw.pick(&[1, 0, 2, 3, 5000]).term(b),
            Kind::Bytes => return b.binary(Primitive::BytesMake, 9, self.term(draw, &Type::Word)),
            Kind::Count | Kind::Int => Type::Int,
            Kind::Float => Type::Float,
            Kind::Text => Type::Text,
            Kind::Array => Type::Array(self.any_type(draw, 0).into()),
            Kind::Block => Type::Tuple([Type::Int, Type::Tree].into()),
            Kind::Delayed => Type::Delayed(Type::Int.into()),
        };
        self.term(draw, &of)
    }
}

impl Type {
    /// A type whose values look most like this one's.
    fn near_miss(&self) -> Type {
        match self {
            Type::Word | Type::Float => Type::Int,
            Type::Int | Type::Text => Type::Float,
            Type::Function(_, result) => (**result).clone(),
            Type::Tuple(parts) => Type::Tuple(parts[parts.len().min(2) - 1..].into()),
            Type::List(element) => Type::Tuple([(**element).clone()].into()),
            Type::Tree => Type::List(Type::Int.into()),
            Type::Delayed(content) => Type::Function(Type::Int.into(), content.clone()),
            Type::Ref(content) => Type::Array(content.clone()),
            Type::Array(element) => Type::Tuple([(**element).clone(), (**element).clone()].into()),
        }
    }
}

/// The kinds of a primitive's first operands. Any others may be of any one type.
fn operand_kinds(primitive: Primitive) -> &'static [Kind] {
    use Kind::*;
    use Primitive::*;
    match primitive {
        Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Compare => &[],
        Same | Hash | KindOf | Ref => &[],
        TagOf | SizeOf | Fill => &[Block, Block],
        FieldAt => &[Block, Count],
        IsForced => &[Delayed],
        Blank | BytesMake | WriteByte | ReadUntil | Flush => &[Count, Count],
        ArrayMake => &[Count],
        Deref | Assign | ArrayLength => &[Array],
        ArrayGet | ArraySet => &[Array, Count],
        ArraySub | ArrayFill => &[Array, Count, Count],
        ArrayBlit => &[Array, Count, Array, Count, Count],
        StringLength | StringConcat | ParseInt | ParseFloat | Stuck => &[Text, Text],
        StringGet | StringSub => &[Text, Count, Count],
        BytesSet | BytesFill => &[Bytes, Count, Count, Int],
        BytesBlit => &[Text, Count, Bytes, Count, Count],
        WriteString => &[Count, Text],
        FormatFloat => &[Float, Int, Count],
        FloatOfInt | FloatOfBits => &[Int],
        _ if primitive.name().contains("float") => &[Float, Float, Float],
        _ => &[Int, Int],
    }
}
