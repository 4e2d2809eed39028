//! The core code that feeds a pure λ program its input and writes its output.
//!
//! Bit 0 is `λx y. x`; bit 1 and the empty list are `λx y. y`; a cell is `λz. z head tail`.
//!
//! The program is only ever given functions, so it cannot get a machine stuck by itself. To read an
//! output bit, the driver applies it to two *probes* and looks which one comes back. A probe that
//! is applied, or anything else that comes back, shows that the output is malformed.

use crate::Io;
use crate::core::build::{Builder, Operand};
use crate::core::{Mode, Term, TermId, Variable};
use landin_format::Primitive::*;
use landin_format::Strategy;

/// The input that comes before standard input.
#[derive(Clone, Copy)]
pub(super) enum Preface<'a> {
    /// What followed the term in its file.
    Bytes(&'a [u8]),
    /// Nothing, and a line end that standard input starts with belongs to the program's text.
    SkipLineEnd,
}

pub(super) struct Driver<'b> {
    pub build: &'b Builder,
    pub io: Io,
    pub strategy: Strategy,
}

/// The probes: two for a bit, and one for the end of a list.
#[derive(Clone, Copy)]
struct Probes {
    bits: [Variable; 2],
    end: Variable,
}

impl Driver<'_> {
    /// Applies a program to the list of its input, and writes the list that it gives.
    pub fn drive(&self, program: TermId, preface: Preface) -> TermId {
        let b = self.build;
        self.with_reader(|reader| {
            let input = self.input(reader, preface);
            self.write(match self.strategy {
                // A name around the program would keep all its input in the linked environments.
                Strategy::ByNeed => b.apply(program, input),
                _ => self.once(input, |input| b.apply(program, input)),
            })
        })
    }

    /// Defines `from`: the list of a byte that has been read and the rest of standard input.
    fn with_reader(&self, body: impl FnOnce(Reader) -> TermId) -> TermId {
        let b = self.build;
        let constant =
            |name, first| (name, b.function(["x", "y"], |[x, y]| if first { x } else { y }));
        let [zero, one] = [constant("bit0", true), constant("bit1", false)];
        b.strict(zero.0, zero.1, |zero| {
            b.strict(one.0, one.1, |one| {
                b.strict("element", self.encoder([zero, one]), |element| {
                    let reader = |from| Reader { from, element };
                    let from = |from| {
                        b.function(["byte"], |[byte]| {
                            let cell = self.cell(reader(from), byte, self.rest(reader(from)));
                            b.choose(b.binary(Lt, byte, 0), one, cell)
                        })
                    };
                    b.recursive("from", from, |from| body(reader(from)))
                })
            })
        })
    }

    /// The function from a byte to an element of the input. Each byte's list is made once.
    fn encoder(&self, [zero, one]: [Variable; 2]) -> TermId {
        let b = self.build;
        let low_bit = |number: Variable| b.choose(b.binary(And, number, 1), one, zero);
        if self.io == Io::Bits {
            return b.function(["byte"], |[byte]| low_bit(byte));
        }
        // Puts the bits of `rest`, but for its leading 1, before `tail`.
        let spell = |spell| {
            b.function(["rest", "tail"], |[rest, tail]| {
                let longer = b.strict("bit", low_bit(rest), |bit| {
                    let cell = b.function(["z"], |[z]| b.apply2(z, bit, tail));
                    b.strict("rest", b.binary(ShiftRight, rest, 1), |rest| {
                        b.apply2(spell, rest, cell)
                    })
                });
                b.choose(b.binary(Eq, rest, 1), tail, longer)
            })
        };
        b.recursive("spell", spell, |spell| {
            b.strict("spelled", b.binary(ArrayMake, 256, 0), |spelled| {
                b.function(["byte"], |[byte]| {
                    let made =
                        b.strict("bits", b.apply2(spell, b.binary(Add, byte, 256), one), |bits| {
                            let operands = [spelled, byte, bits].map(|operand| operand.term(b));
                            b.then(b.add(Term::Primitive(ArraySet, operands.into())), bits)
                        });
                    b.strict("known", b.binary(ArrayGet, spelled, byte), |known| {
                        b.switch(known, vec![(0, made)], known)
                    })
                })
            })
        })
    }

    /// The list of a byte and a tail, which is computed once, when it is needed.
    fn cell(&self, reader: Reader, byte: impl Operand, tail: TermId) -> TermId {
        let b = self.build;
        b.strict("head", b.apply(reader.element, byte), |head| {
            self.once(tail, |tail| b.function(["z"], |[z]| b.apply2(z, head, tail)))
        })
    }

    /// Gives `body` a term that can be evaluated many times, although `work` reads.
    fn once(&self, work: TermId, body: impl FnOnce(TermId) -> TermId) -> TermId {
        let b = self.build;
        match self.strategy {
            Strategy::ByNeed => b.bind(Mode::Machine, "tail", work, |tail| body(tail.term(b))),
            _ => b.strict("tail", b.add(Term::Delay(work)), |tail| {
                body(b.add(Term::Force(tail.term(b))))
            }),
        }
    }

    /// The list of what is left on standard input.
    fn rest(&self, reader: Reader) -> TermId {
        self.read(|byte| self.build.apply(reader.from, byte))
    }

    fn read(&self, body: impl FnOnce(Variable) -> TermId) -> TermId {
        self.build.strict("byte", self.build.unary(ReadByte, 0), body)
    }

    /// The program's argument.
    fn input(&self, reader: Reader, preface: Preface) -> TermId {
        let b = self.build;
        let unless_line_feed =
            |byte, otherwise| b.switch(byte, vec![(10, self.rest(reader))], otherwise);
        match preface {
            Preface::Bytes([]) => self.rest(reader),
            Preface::Bytes(bytes) => {
                let from_index = |from_index| {
                    b.function(["index"], |[index]| {
                        let byte = b.binary(StringGet, b.string(bytes), index);
                        let next = b.strict("next", b.binary(Add, index, 1), |next| {
                            b.apply(from_index, next)
                        });
                        let cell = self.cell(reader, byte, next);
                        b.choose(b.binary(Lt, index, bytes.len() as i64), cell, self.rest(reader))
                    })
                };
                b.recursive("from_index", from_index, |from_index| b.apply(from_index, 0))
            }
            Preface::SkipLineEnd => self.read(|first| {
                let after_return = self.read(|second| {
                    unless_line_feed(second, self.cell(reader, first, b.apply(reader.from, second)))
                });
                unless_line_feed(
                    first,
                    b.switch(first, vec![(13, after_return)], b.apply(reader.from, first)),
                )
            }),
        }
    }

    fn write(&self, list: TermId) -> TermId {
        let b = self.build;
        let probe = |name, what| (name, b.function(["_"], |[_]| self.malformed(what)));
        let [zero, one, end] = [probe("zero", NO_BIT), probe("one", NO_BIT), probe("end", NO_LIST)];
        b.strict(zero.0, zero.1, |zero| {
            b.strict(one.0, one.1, |one| {
                b.strict(end.0, end.1, |end| {
                    let probes = Probes { bits: [zero, one], end };
                    match self.io {
                        Io::Bits => self.write_bits(list, probes),
                        Io::Bytes => self.write_bytes(list, probes),
                    }
                })
            })
        })
    }

    fn write_bits(&self, list: TermId, probes: Probes) -> TermId {
        let b = self.build;
        let write =
            |bit| self.branch(bit, probes, |value| b.binary(WriteByte, 1, i64::from(b'0') + value));
        self.with_visitor(probes, write, |visitor| self.visit(list, visitor, probes, 0))
    }

    /// The bits of a byte gather in a cell, after a leading 1 that counts them.
    fn write_bytes(&self, list: TermId, probes: Probes) -> TermId {
        let b = self.build;
        b.strict("gathered", b.unary(Ref, 1), |gathered| {
            let below = |limit,
                         consequent: &dyn Fn(Variable) -> TermId,
                         alternative: &dyn Fn(Variable) -> TermId| {
                b.strict("bits", b.unary(Deref, gathered), |bits| {
                    b.choose(b.binary(Lt, bits, limit), consequent(bits), alternative(bits))
                })
            };
            let wrong = |_| self.malformed(NO_BYTE);
            let gather = |bit| {
                self.branch(bit, probes, |value| {
                    let longer = |bits| b.binary(Add, b.binary(Add, bits, bits), value);
                    below(256, &|bits| b.binary(Assign, gathered, longer(bits)), &wrong)
                })
            };
            self.with_visitor(probes, gather, |bit_visitor| {
                let write = |byte: Variable| {
                    let flush =
                        |bits| b.then(b.binary(WriteByte, 1, bits), b.binary(Assign, gathered, 1));
                    self.visit(byte, bit_visitor, probes, below(256, &wrong, &flush))
                };
                self.with_visitor(probes, write, |visitor| self.visit(list, visitor, probes, 0))
            })
        })
    }

    /// Defines the function that a cell is applied to: it acts on the head, and goes on to the tail.
    fn with_visitor(
        &self,
        probes: Probes,
        act: impl FnOnce(Variable) -> TermId,
        body: impl FnOnce(Variable) -> TermId,
    ) -> TermId {
        let b = self.build;
        let visitor = |visitor| {
            b.function(["head", "tail", "_"], |[head, tail, _]| {
                b.then(act(head), b.apply2(tail, visitor, probes.end))
            })
        };
        b.recursive("visit", visitor, body)
    }

    /// Visits each element of a list, and then is `after`.
    fn visit(
        &self,
        list: impl Operand,
        visitor: Variable,
        probes: Probes,
        after: impl Operand,
    ) -> TermId {
        let b = self.build;
        let ended = b.binary(Same, b.apply2(list, visitor, probes.end), probes.end);
        b.choose(ended, after, self.malformed(NO_LIST))
    }

    /// Is `act` of a bit's value.
    fn branch(&self, bit: Variable, probes: Probes, act: impl Fn(i64) -> TermId) -> TermId {
        let b = self.build;
        let [zero, one] = probes.bits;
        b.strict("chosen", b.apply2(bit, zero, one), |chosen| {
            let is = |probe| b.binary(Same, chosen, probe);
            b.choose(is(zero), act(0), b.choose(is(one), act(1), self.malformed(NO_BIT)))
        })
    }

    fn malformed(&self, what: &str) -> TermId {
        let (elements, other) = match self.io {
            Io::Bits => ("bits", "bytes"),
            Io::Bytes => ("bytes", "bits"),
        };
        self.build.stuck(&format!(
            "the output is no list of {elements}: {what}; if the program writes {other}, give `--io {other}`"
        ))
    }
}

/// The variables through which input is read.
#[derive(Clone, Copy)]
struct Reader {
    from: Variable,
    /// From a byte to an element.
    element: Variable,
}

const NO_BIT: &str = "something else stands for a bit";
const NO_LIST: &str = "something else stands for a list";
const NO_BYTE: &str = "a byte does not have eight bits";
