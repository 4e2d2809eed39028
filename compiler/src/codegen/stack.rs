//! Code for the stack machines: SECD by value and by name, Modern SECD, and big-step.
//!
//! The code of a term pushes one value and leaves the environment as it was. In tail position the
//! stack is empty before it, and the environment need not be restored.

use super::emitter::{Depth, Emitter, truth_cases};
use crate::core::passes::aliases::is_constant;
use crate::core::{Literal, Term, TermId, Variable};
use landin_format::Instruction::{self, *};
use landin_format::{BlockId, InstructionSet, Layout, Machine, Primitive, with_stack};

/// Where a term's value goes.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    /// On the stack, for the code that follows.
    Stack,
    /// Out of the body, which ends with its code.
    End,
    /// Out of the body, through `IRet`.
    Return,
}

/// Says that the code emitted last never reaches its end. The verifier lets nothing follow it.
struct Left;

type Flow = Result<(), Left>;

/// The entry, and the table.
pub(super) fn program(
    out: &mut Emitter,
    root: TermId,
    functions: &[TermId],
) -> (BlockId, Vec<BlockId>) {
    let target = if out.paper { Target::Stack } else { Target::End };
    let (entry, _) = out.block(|out| term(out, root, Depth::EMPTY, target));
    (entry, functions.iter().map(|&function| former(out, function, Depth::EMPTY)).collect())
}

/// The instruction of the SECD set, or else that of the Modern SECD set.
fn either(out: &Emitter, secd: Instruction, modern: Instruction) -> Instruction {
    if out.machine.instruction_set() == InstructionSet::Secd { secd } else { modern }
}

fn by_name(out: &Emitter) -> bool {
    out.machine == Machine::SecdName
}

fn term(out: &mut Emitter, term: TermId, depth: Depth, target: Target) -> Flow {
    with_stack(|| control(out, term, depth, target))
}

fn value(out: &mut Emitter, operand: TermId, depth: Depth) -> Flow {
    term(out, operand, depth, Target::Stack)
}

/// Sends the top value to its target.
fn deliver(out: &mut Emitter, origin: TermId, target: Target) -> Flow {
    if target != Target::Return {
        return Ok(());
    }
    out.emit(IRet, origin);
    Err(Left)
}

/// The terms that pass their target on to a subterm, or leave.
fn control(out: &mut Emitter, this: TermId, depth: Depth, target: Target) -> Flow {
    let terms = out.terms;
    match terms[this] {
        Term::Apply(function, operand) if target != Target::Stack => {
            value(out, function, depth)?;
            argument(out, operand, depth)?;
            out.emit(TailApply, this);
            Err(Left)
        }
        Term::Let(mode, name, bound, body) => {
            if mode.evaluates(out.machine) {
                value(out, bound, depth)?;
            } else {
                suspension(out, bound, depth);
            }
            bind_top(out, this, name, body, depth, target)
        }
        Term::LetRec(ref members, body) => match **members {
            [(name, function)] if terms.is_lambda(function) => {
                closure(out, function, Some(name), function, depth);
                bind_top(out, this, name, body, depth, target)
            }
            _ => {
                let names = || members.iter().map(|&(name, _)| name);
                let inner = out.bind(names(), depth);
                let formers =
                    members.iter().map(|&(_, member)| former(out, member, inner)).collect();
                out.emit_binding(Rec(formers), this, names());
                scope(out, body, members.len(), inner, target)
            }
        },
        Term::Sequence(first, second) => {
            value(out, first, depth)?;
            out.emit(either(out, Pop, Drop), this);
            term(out, second, depth, target)
        }
        Term::If(test, then, otherwise) => {
            value(out, test, depth)?;
            let joins = out.machine == Machine::Msecd && target == Target::Stack;
            let [(then, first), (otherwise, second)] = [then, otherwise].map(|branch| {
                out.block(|out| {
                    term(out, branch, depth, target)?;
                    if joins {
                        out.emit(IJoin, this);
                    }
                    Ok(())
                })
            });
            // The Modern SECD's `ISel` pushes a frame, under which no call is a tail call.
            let select = match out.machine {
                Machine::Msecd if !joins => Switch(truth_cases(then, otherwise)),
                _ => either(out, Sel(then, otherwise), ISel(then, otherwise)),
            };
            out.emit(select, this);
            first.or(second)
        }
        Term::Switch(ref switch) => {
            value(out, switch.scrutinee, depth)?;
            let mut flow = Err(Left);
            out.switch(switch, this, Switch, |out, fields, body| {
                let inner = out.bind(fields.iter().copied(), depth);
                let (branch, own) = out.block(|out| scope(out, body, fields.len(), inner, target));
                flow = std::mem::replace(&mut flow, Ok(())).or(own);
                branch
            });
            flow
        }
        Term::Try(body, exception, handler) => {
            let (body, normal) = out.block(|out| value(out, body, depth));
            let (handler, handled) =
                out.block(|out| bind_top(out, this, exception, handler, depth, target));
            out.emit(Try(body, handler), this);
            normal.or(handled)?;
            deliver(out, this, target)
        }
        Term::Raise(exception) | Term::Reraise(exception) => {
            value(out, exception, depth)?;
            out.emit(if matches!(terms[this], Term::Raise(_)) { Raise } else { Reraise }, this);
            Err(Left)
        }
        _ => {
            compute(out, this, depth)?;
            deliver(out, this, target)
        }
    }
}

/// Moves the top value to the environment as `name`, for `body`.
fn bind_top(
    out: &mut Emitter,
    origin: TermId,
    name: Variable,
    body: TermId,
    depth: Depth,
    target: Target,
) -> Flow {
    out.emit_binding(either(out, Bind, ILet), origin, [name]);
    let inner = out.bind([name], depth);
    scope(out, body, 1, inner, target)
}

/// `body`, and then the end of the scope of the top `count` entries.
fn scope(out: &mut Emitter, body: TermId, count: usize, depth: Depth, target: Target) -> Flow {
    term(out, body, depth, target)?;
    let (count, merges) = (count as u32, !out.paper);
    match out.last() {
        _ if count == 0 || target != Target::Stack => {}
        Some(Unbind(dropped)) => *dropped += count,
        Some(last @ IEndLet) if merges => *last = Unbind(1 + count),
        _ if count == 1 => out.emit(either(out, Unbind(1), IEndLet), body),
        _ => out.emit(Unbind(count), body),
    }
    Ok(())
}

/// The terms whose last instruction pushes their value.
fn compute(out: &mut Emitter, this: TermId, depth: Depth) -> Flow {
    let terms = out.terms;
    match terms[this] {
        Term::Variable(variable) => out.variable(variable, this, depth),
        Term::Literal(ref literal) => out.literal(literal, this),
        Term::Lambda(..) => closure(out, this, None, this, depth),
        Term::Fix(name, function) => closure(out, this, Some(name), function, depth),
        Term::Apply(function, operand) if by_name(out) => {
            suspension(out, operand, depth);
            value(out, function, depth)?;
            out.emit(App, this);
        }
        Term::Apply(function, operand) => {
            value(out, function, depth)?;
            value(out, operand, depth)?;
            if out.machine == Machine::Secd {
                out.emit(Swap, this);
            }
            out.emit(either(out, App, IApp), this);
        }
        Term::Primitive(primitive, ref operands) => operate(out, this, primitive, operands, depth)?,
        Term::Construct(tag, ref fields) => {
            fields.iter().try_for_each(|&field| argument(out, field, depth))?;
            out.emit(Construct(Layout { tag, size: fields.len() as u32 }), this);
        }
        Term::Array(ref elements) => {
            elements.iter().try_for_each(|&element| value(out, element, depth))?;
            out.emit(Array(elements.len() as u32), this);
        }
        Term::Field(layout, field, whole) => {
            value(out, whole, depth)?;
            out.emit(Field(layout, field), this);
        }
        Term::Delay(delayed) => {
            let delayed = body(out, delayed, depth);
            out.emit(Delay(delayed), this);
        }
        Term::Force(delayed) => {
            value(out, delayed, depth)?;
            out.emit(Force, this);
        }
        ref other => unreachable!("the passes leave no {other:?} for {}", out.machine),
    }
    Ok(())
}

fn operate(
    out: &mut Emitter,
    this: TermId,
    primitive: Primitive,
    operands: &[TermId],
    depth: Depth,
) -> Flow {
    let paper = out.paper;
    if paper && primitive == Primitive::Ref {
        out.emit(GetNewAddr, this);
    }
    match *operands {
        [cell, content] if paper && primitive == Primitive::Assign => {
            value(out, cell, depth)?;
            argument(out, content, depth)?;
        }
        _ => operands.iter().try_for_each(|&operand| value(out, operand, depth))?,
    }
    let last = match (out.machine.instruction_set(), primitive) {
        (InstructionSet::ModernSecd, Primitive::Add) => IAdd,
        (InstructionSet::ModernSecd, Primitive::Sub) => ISub,
        (InstructionSet::ModernSecd, Primitive::Mul) => IMul,
        (InstructionSet::ModernSecd, Primitive::Eq) => IEq,
        (InstructionSet::ModernSecd, _) => Prim(primitive),
        (_, Primitive::Eq) => EqTest,
        (_, Primitive::Gt) if paper => {
            out.emit(Swap, this);
            Op(Primitive::Lt)
        }
        (_, Primitive::Ref) if paper => PutToHeap,
        (_, Primitive::Deref) if paper => GetFromHeap,
        (_, Primitive::Assign) if paper => {
            out.emit(PutToHeap, this);
            out.emit(Pop, this);
            out.literal(&Literal::Unit, this);
            return Ok(());
        }
        _ if operands.len() == 2 => Op(primitive),
        _ => Prim(primitive),
    };
    out.emit(last, this);
    Ok(())
}

/// Pushes a term as the machine passes an argument.
fn argument(out: &mut Emitter, operand: TermId, depth: Depth) -> Flow {
    if !by_name(out) {
        return value(out, operand, depth);
    }
    suspension(out, operand, depth);
    Ok(())
}

/// Pushes a term without evaluating it.
fn suspension(out: &mut Emitter, suspended: TermId, depth: Depth) {
    match out.terms[suspended] {
        Term::Variable(variable) if out.is_value[variable] => {
            out.variable(variable, suspended, depth)
        }
        _ if is_constant(out.terms, suspended) && !out.paper => {
            let _always_falls = value(out, suspended, depth);
        }
        _ => thunk(out, suspended, depth),
    }
}

fn thunk(out: &mut Emitter, suspended: TermId, depth: Depth) {
    let code = body(out, suspended, depth);
    out.emit(PushC(code), suspended);
}

/// Pushes the closure of a λ, which may call itself by `own_name`.
fn closure(
    out: &mut Emitter,
    origin: TermId,
    own_name: Option<Variable>,
    function: TermId,
    depth: Depth,
) {
    let Term::Lambda(parameter, result) = out.terms[function] else {
        unreachable!("the passes leave `fix` only around a λ")
    };
    let bound = || own_name.into_iter().chain([parameter]);
    let inner = out.bind(bound(), depth);
    let code = body(out, result, inner);
    let instruction = match own_name {
        Some(_) => either(out, PushRC(code), IClosrec(code)),
        None => either(out, PushFC(code), IClos(code)),
    };
    out.emit_binding(instruction, origin, bound());
}

/// The block that makes a member of a `Rec` or of the table.
fn former(out: &mut Emitter, member: TermId, depth: Depth) -> BlockId {
    let (block, _) = out.block(|out| match out.terms[member] {
        Term::Lambda(..) | Term::Delay(_) => compute(out, member, depth),
        _ => {
            thunk(out, member, depth);
            Ok(())
        }
    });
    block
}

/// The code of a function, thunk or delayed value.
fn body(out: &mut Emitter, result: TermId, depth: Depth) -> BlockId {
    let target = if out.machine == Machine::Msecd { Target::Return } else { Target::End };
    let (block, _) = out.block(|out| {
        if out.paper {
            value(out, result, depth)?;
            deliver(out, result, target)
        } else {
            term(out, result, depth, target)
        }
    });
    block
}
