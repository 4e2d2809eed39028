//! The terms that make a value of one type: literals, operators and constructors.

use super::{Generator, Language, Type};
use crate::choices::Draw;
use dashu_int::IBig;
use landin_compiler::core::build::Operand;
use landin_compiler::core::{Literal, Term, TermId};
use landin_format::Primitive::*;
use landin_format::{MAX_SMALL, MIN_SMALL, Tag};

/// Each constructor of a tree that has fields, by tag.
pub(super) const TREE_FIELDS: [&[Type]; 3] =
    [&[Type::Int], &[Type::Tree, Type::Tree], &[Type::Word, Type::Tree, Type::Int]];

/// Around these, an operand leaves an instruction, a register or a small integer.
const EDGES: [i64; 12] = [
    MAX_SMALL,
    MIN_SMALL,
    MAX_SMALL - 1,
    1 << 61,
    1 << 31,
    (1 << 31) - 1,
    -(1 << 31),
    1 << 30,
    1 << 15,
    255,
    63,
    -1,
];

impl Generator {
    pub(super) fn value(&self, draw: &mut Draw, wanted: &Type) -> TermId {
        let b = &self.build;
        match wanted {
            Type::Int | Type::Word | Type::Float | Type::Text if draw.is_leaf() => {
                self.literal(draw, wanted)
            }
            Type::Int => self.integer(draw),
            Type::Word => self.word(draw),
            Type::Float => match draw.below(4) {
                0 => b.unary(FloatOfInt, self.term(draw, &Type::Int)),
                1 => b.unary(
                    draw.pick(&[FloatNeg, FloatAbs, FloatSqrt, FloatFloor]),
                    self.term(draw, wanted),
                ),
                _ => self.operation(draw, &[FloatAdd, FloatSub, FloatMul, FloatDiv], wanted),
            },
            Type::Text if draw.one_in(2) => b.binary(FormatInt, self.term(draw, &Type::Int), 10),
            Type::Text => self.operation(draw, &[StringConcat], wanted),
            Type::Function(from, to) => self.lambdas(&[(**from).clone()], |_| match **to {
                Type::Function(..) if !draw.one_in(3) => self.value(draw, to),
                _ => self.term(draw, to),
            }),
            Type::Tuple(parts) => self.construct(draw, Tag::TUPLE, parts),
            Type::List(_) | Type::Tree if draw.is_leaf() => {
                (draw.below(if *wanted == Type::Tree { 2 } else { 1 }) as i64).term(b)
            }
            Type::List(element) => {
                self.construct(draw, Tag::TUPLE, &[(**element).clone(), wanted.clone()])
            }
            Type::Tree => {
                let tag = draw.below(TREE_FIELDS.len());
                self.construct(draw, Tag(tag as u32), TREE_FIELDS[tag])
            }
            Type::Delayed(content) => b.add(Term::Delay(self.term(draw, content))),
            Type::Ref(content) => b.unary(Ref, self.term(draw, content)),
            Type::Array(element) if draw.one_in(2) => {
                b.binary(ArrayMake, 3, self.term(draw, element))
            }
            Type::Array(element) => {
                b.add(Term::Array([(); 2].map(|()| self.term(draw, element)).into()))
            }
        }
    }

    fn construct(&self, draw: &mut Draw, tag: Tag, fields: &[Type]) -> TermId {
        let fields = fields.iter().map(|field| self.term(draw, field)).collect();
        self.build.add(Term::Construct(tag, fields))
    }

    fn literal(&self, draw: &mut Draw, wanted: &Type) -> TermId {
        self.build.add(Term::Literal(match wanted {
            Type::Float => {
                Literal::Float(draw.pick(&[0.0, 1.0, -0.0, 0.1, -2.5, 1e308, f64::NAN, 4.7e18]))
            }
            Type::Text => {
                Literal::String(draw.pick(&["", "a", "landin", "nine bytes"]).as_bytes().into())
            }
            Type::Int if draw.one_in(10) => {
                let magnitude = IBig::ONE << draw.pick(&[62, 63, 64, 130]);
                Literal::integer(magnitude * draw.pick(&[1, -1]) - draw.below(2))
            }
            _ if draw.one_in(6) => Literal::Int(draw.pick(&EDGES)),
            _ => Literal::Int(draw.below(9) as i64),
        }))
    }

    fn operation(
        &self,
        draw: &mut Draw,
        operators: &[landin_format::Primitive],
        operands: &Type,
    ) -> TermId {
        let operator = draw.pick(operators);
        let [left, right] = [(); 2].map(|()| {
            if draw.one_in(4) {
                self.literal(&mut draw.part(), operands)
            } else {
                self.term(draw, operands)
            }
        });
        self.build.binary(operator, left, right)
    }

    fn integer(&self, draw: &mut Draw) -> TermId {
        let b = &self.build;
        match draw.below(12) {
            0..6 => self.operation(draw, &[Add, Add, Sub, Mul], &Type::Int),
            6..8 => self.operation(draw, &[Div, Mod, Monus, And, Or, Xor], &Type::Int),
            8 => b.binary(
                draw.pick(&[ShiftLeft, ShiftRight]),
                self.term(draw, &Type::Int),
                draw.pick(&[1, 0, 3, 62, 64]),
            ),
            9 => b.add(Term::Successor(self.term(draw, &Type::Int))),
            10 => b.unary(IntOfFloat, self.term(draw, &Type::Float)),
            _ => self.word(draw),
        }
    }

    fn word(&self, draw: &mut Draw) -> TermId {
        let b = &self.build;
        match draw.below(12) {
            0..5 => self.operation(draw, &[WrapAdd, WrapSub, WrapMul], &Type::Word),
            5..8 => self.operation(
                draw,
                &[WrapDiv, Mod, WrapLsl, WrapLsr, WrapAsr, And, Or, Xor],
                &Type::Word,
            ),
            8 => b.binary(Truncate, self.term(draw, &Type::Int), draw.pick(&[63, 8, 32])),
            9 if draw.one_in(3) => {
                b.binary(StringGet, self.term(draw, &Type::Text), self.index(draw))
            }
            9 => b.unary(StringLength, self.term(draw, &Type::Text)),
            10 if self.language != Language::Pure && draw.one_in(2) => b.unary(ReadByte, 0),
            _ => self.test(draw),
        }
    }

    /// A comparison.
    pub(super) fn test(&self, draw: &mut Draw) -> TermId {
        let structural = [Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual, Compare];
        match draw.below(10) {
            0..4 => self.operation(draw, &[Eq, Ne, Lt, Le, Gt, Ge], &Type::Int),
            // On other values than integers, `Same` would keep the engines from being compared.
            4..6 if matches!(self.language, Language::IllTyped(_)) => {
                self.operation(draw, &[Eq, Ne, Lt, Le, Gt, Ge], &Type::Word)
            }
            4..6 => self.operation(draw, &[Eq, Ne, Lt, Le, Gt, Ge, Same], &Type::Word),
            6 => self.operation(draw, &[FloatEq, FloatLt, FloatLe], &Type::Float),
            7 => {
                let flat = draw.pick(&[Type::Int, Type::Float, Type::Text]);
                self.operation(draw, &structural, &flat)
            }
            8 => {
                // A primitive is stuck on a suspended field.
                let by_value = self.operation(draw, &structural, &Type::Tree);
                self.build.add(Term::ByStrategy(by_value, self.term(draw, &Type::Word)))
            }
            _ => self.term(draw, &Type::Word),
        }
    }
}
