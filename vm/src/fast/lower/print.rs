//! Register code as text, for people.

use super::code::{
    Callee, Function, Instruction, Line, Loads, Object, Question, Register, Source, Target,
};
use crate::fast::ir::list;
use std::fmt::{Display, Formatter, Result};

impl Display for Register {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "r{}", self.0)
    }
}

impl Display for Target {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "L{}", self.0)
    }
}

impl Display for Source {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Source::Register(register) => register.fmt(f),
            Source::Constant(atom) => atom.fmt(f),
        }
    }
}

impl Display for Object {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Object::Block(tag) => write!(f, "#{}", tag.0),
            Object::Array => write!(f, "array"),
            Object::Function { code, .. } => write!(f, "closure f{}", code.0),
            Object::Thunk(code) => write!(f, "thunk f{}", code.0),
            Object::Selector(code) => write!(f, "selector f{}", code.0),
            Object::NameThunk(code) => write!(f, "name f{}", code.0),
        }
    }
}

fn loaded(loads: &Loads) -> String {
    loads.iter().map(|(index, to)| format!(", {to} = .{index}")).collect()
}

impl Display for Instruction {
    fn fmt(&self, f: &mut Formatter) -> Result {
        use Instruction::*;
        let into = |result: &Option<Register>| {
            result.map_or("tail".to_owned(), |result| format!("{result} ="))
        };
        match self {
            Label(target) => write!(f, "{target}:"),
            LoopHead(target, params) => write!(f, "{target}: loop({})", list(params)),
            LoopEnd => Ok(()),
            Catch(target, exception) => write!(f, "{target}: catch {exception}"),
            Enter { registers, .. } => write!(f, "enter {}", list(registers)),
            Move(to, from) => write!(f, "{to} = {from}"),
            Primitive { result, primitive, operands, .. } => {
                write!(f, "{result} = {}({})", primitive.name(), list(operands))
            }
            Peek { result, of } => write!(f, "{result} = peek {of}"),
            Allocate { result, object, fields } => {
                write!(f, "{result} = {object}({})", list(fields))
            }
            Patch { closure, field, value } => write!(f, "{closure}.{field} <- {value}"),
            Fields { of, loads } => write!(f, "read {of}{}", loaded(loads)),
            Outer { result, record, hops, field } => {
                write!(f, "{result} = {record}^{hops}.{field}")
            }
            Branch { question, operands, expected, otherwise } => {
                let name = match question {
                    Question::Primitive(primitive, _) => primitive.name(),
                    Question::IsSmall => "small?",
                };
                write!(
                    f,
                    "{} {name}({}) jump {otherwise}",
                    if *expected { "unless" } else { "if" },
                    list(operands)
                )
            }
            Match { on, layout, loads, otherwise } => {
                write!(f, "match {on} #{}/{}{}", layout.tag.0, layout.size, loaded(loads))?;
                otherwise.map_or(Ok(()), |target| write!(f, " else {target}"))
            }
            Switch { on, integers, blocks, default } => {
                let integers = integers.iter().map(|(n, target)| format!("{n} {target}"));
                let blocks =
                    blocks.iter().map(|(layout, target)| format!("#{} {target}", layout.tag.0));
                write!(f, "switch {on}: {} else {default}", list(integers.chain(blocks)))
            }
            Jump { target, moves, .. } => {
                let moves = moves.iter().filter(|(to, from)| Source::Register(*to) != *from);
                write!(
                    f,
                    "jump {target}{}",
                    moves.map(|(to, from)| format!(", {to} = {from}")).collect::<String>()
                )
            }
            Call { result, callee, arguments } => {
                let callee = match callee {
                    Callee::Known(code, None) => format!("f{}", code.0),
                    Callee::Known(code, Some(closure)) => format!("f{}[{closure}]", code.0),
                    Callee::Unknown(closure) => closure.to_string(),
                };
                write!(f, "{} call {callee}({})", into(result), list(arguments))
            }
            Eval { result, of } => write!(f, "{} eval {of}", into(result)),
            Return(value) => write!(f, "return {value}"),
            Raise(exception, _) => write!(f, "raise {exception}"),
            Stuck => write!(f, "stuck"),
        }
    }
}

impl Display for Function {
    fn fmt(&self, f: &mut Formatter) -> Result {
        writeln!(
            f,
            "f{}({}), {} slots",
            self.id.0,
            list((0..self.arity).map(Register)),
            self.registers
        )?;
        self.lines.iter().try_for_each(|Line { instruction, .. }| match instruction {
            Instruction::LoopEnd => Ok(()),
            Instruction::Label(_) | Instruction::LoopHead(..) | Instruction::Catch(..) => {
                writeln!(f, "  {instruction}")
            }
            _ => writeln!(f, "    {instruction}"),
        })
    }
}
