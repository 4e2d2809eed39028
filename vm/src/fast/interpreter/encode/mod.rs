//! Chooses the operation, and the form of each operand, for each instruction of register code.

/// Runs `$body` with `$x` as the best form of a source: the accumulator, a slot, or a constant.
macro_rules! formed {
    ($linker:ident, $source:expr, |$x:ident| $body:expr) => {
        match $source {
            Source::Register(register) => held!($linker, register, |$x| $body),
            constant => {
                let $x = $linker.any(constant);
                $body
            }
        }
    };
}

/// As `formed`, for a register.
macro_rules! held {
    ($linker:ident, $register:expr, |$x:ident| $body:expr) => {
        if $linker.acc == Some($register) {
            let $x = Acc;
            $body
        } else {
            let $x = slot($register);
            $body
        }
    };
}

/// Runs `$body` with `$all` as a vector of the sources: of slots if none is a constant.
macro_rules! uniform {
    ($linker:ident, $sources:expr, |$all:ident| $body:expr) => {{
        let any: SmallVec<[Any; 8]> =
            $sources.into_iter().map(|source| $linker.any(source)).collect();
        match any.iter().map(|operand| operand.as_slot()).collect::<Option<SmallVec<[Slot; 8]>>>() {
            Some($all) => $body,
            None => {
                let $all = any;
                $body
            }
        }
    }};
}

/// Runs `$body` with `$a` and `$b` as the best forms of a kernel's two sources.
macro_rules! paired {
    ($linker:ident, $K:ty, $sources:expr, |$a:ident, $b:ident| $body:expr) => {{
        let [first, second] = $sources;
        match (
            first,
            immediate::<<$K>::Constant>(first),
            second,
            immediate::<<$K>::Constant>(second),
        ) {
            (Source::Register(x), _, Source::Register(y), _) if $linker.acc == Some(y) => {
                let ($a, $b) = (slot(x), Acc);
                $body
            }
            (Source::Register(x), _, Source::Register(y), _) => {
                let $b = slot(y);
                held!($linker, x, |$a| $body)
            }
            (Source::Register(x), _, _, Some($b)) => held!($linker, x, |$a| $body),
            (_, Some($a), Source::Register(y), _) => held!($linker, y, |$b| $body),
            _ => {
                let ($a, $b) = ($linker.any(first), $linker.any(second));
                $body
            }
        }
    }};
}

mod branches;
mod control;
mod objects;
mod primitives;

use super::arithmetic::Peek;
use super::calls::{Raise, Return};
use super::data::{Load, Move, Outer};
use super::link::Linker;
use super::operands::{Acc, Any, Slot};
use super::site::{Outcome, Site, SiteId, Work};
use super::stubs;
use super::thunks::Update;
use crate::fast::ir::Id;
use crate::fast::lower::code::{Function, Instruction, Line, Register, Source, Target};

fn slot(register: Register) -> Slot {
    Slot(register.0)
}

fn array<T: Copy, const N: usize>(items: &[T]) -> [T; N] {
    std::array::from_fn(|i| items[i])
}

impl Linker<'_> {
    pub(super) fn function(&mut self, function: &Function) {
        self.acc = None;
        self.arriving.clear();
        self.arriving.resize(function.targets as usize, None);
        let mut falls = true;
        for (index, line) in function.lines.iter().enumerate() {
            let following = &function.lines[index + 1..];
            match line.instruction {
                Instruction::Label(label) => {
                    if falls {
                        self.leads_to(label);
                    }
                    self.place_label(label);
                    self.acc = self.arriving[label.index()].flatten();
                }
                _ => self.line(function, line, following),
            }
            falls = line.instruction.falls_through();
        }
    }

    fn line(&mut self, function: &Function, line: &Line, following: &[Line]) {
        use Instruction as I;
        match line.instruction {
            I::Label(_) | I::LoopEnd => {}
            I::LoopHead(label, _) => {
                self.place_label(label);
                self.acc = None;
            }
            I::Catch(label, exception) => {
                self.place_label(label);
                self.emit(Move { from: Acc, to: slot(exception) });
                self.acc = Some(exception);
            }
            I::Enter { ref registers, spends } => self.enter(registers, spends),
            I::Move(to, from) => {
                formed!(self, from, |from| self.emit(Move { from, to: slot(to) }));
                self.acc = Some(to);
            }
            I::Primitive { result, primitive, ref operands, at } => {
                self.primitive(line, result, primitive, operands, at)
            }
            I::Peek { result, of } => {
                self.unary::<Peek>(self.next_site(), slot(result), of);
                self.acc = Some(result);
            }
            I::Allocate { result, object, ref fields } => {
                self.allocate(line, result, object, fields)
            }
            I::Patch { closure, field, value } => {
                let operands = [closure, value].map(Source::Register);
                self.with_site(line, Work::Patch(field), &operands, Outcome::Drop, Self::general);
            }
            I::Fields { of, ref loads } => self.fields(of, loads, following),
            I::Outer { result, record, hops, field } => {
                self.emit(Outer {
                    record: slot(record),
                    hops,
                    load: Load { index: field, to: slot(result) },
                });
                self.acc = Some(result);
            }
            I::Branch { question, ref operands, expected, otherwise } => {
                self.leads_to(otherwise);
                self.branch(line, question, operands, expected, otherwise);
            }
            I::Match { on, layout, ref loads, otherwise } => {
                self.matching(on, layout, loads, otherwise, following)
            }
            I::Switch { on, ref integers, ref blocks, default } => {
                self.switch(on, integers, blocks, default)
            }
            I::Jump { target, ref moves, loops } => {
                self.jump(target, moves, loops, Register(function.registers), following)
            }
            I::Call { result, callee, ref arguments } => self.call(line, result, callee, arguments),
            I::Eval { result, of } => self.eval(line, result, of),
            I::Return(value) if function.updates => {
                formed!(self, value, |x| self.emit(Update::<_, true>(x)))
            }
            I::Return(value) => formed!(self, value, |x| self.emit(Return(x))),
            I::Raise(exception, at) => {
                let handler = self.target(self.handler(line));
                formed!(self, exception, |exception| self.emit(Raise { exception, at, handler }));
            }
            I::Stuck => self.emit(stubs::Stuck),
        }
    }

    fn any(&self, source: Source) -> Any {
        match source {
            Source::Register(register) => Any::slot(slot(register)),
            Source::Constant(atom) => Any::constant(self.constant(atom)),
        }
    }

    /// Notes a way to a label, with the accumulator as it is now.
    fn leads_to(&mut self, label: Target) {
        let arriving = &mut self.arriving[label.index()];
        *arriving = Some(self.acc.filter(|_| arriving.is_none_or(|other| other == self.acc)));
    }

    /// Where an exception goes from this line.
    fn handler(&self, line: &Line) -> u32 {
        line.handler.map_or(stubs::UNWIND as u32, |label| self.label(label))
    }

    /// Emits an operation that may take the detour, and describes it for that.
    fn with_site(
        &mut self,
        line: &Line,
        task: Work,
        operands: &[Source],
        outcome: Outcome,
        emit: impl FnOnce(&mut Self, SiteId),
    ) {
        emit(self, self.next_site());
        self.add_site(|linker| Site {
            task,
            operands: operands.iter().map(|&source| linker.any(source)).collect(),
            outcome,
            live: line.live.clone(),
            acc: linker.acc.map(slot),
            next: linker.here() as u32,
            handler: linker.handler(line),
        });
        if let Outcome::Keep(result) = outcome {
            self.acc = Some(Register(result.0));
        }
    }

    fn general(&mut self, site: SiteId) {
        self.emit(super::data::General(site));
    }
}
