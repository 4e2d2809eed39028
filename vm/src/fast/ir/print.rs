//! The intermediate form as text, for people.

use super::{Atom, BlockId, ClosureKind, End, Expr, Label, Operand, Program, Step, Var};
use landin_format::{Layout, with_stack};
use std::fmt::{Display, Formatter, Result};

/// Deeper blocks are indented no further, so that the text stays linear in size.
const MAX_INDENT: usize = 40;

impl Display for Var {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "v{}", self.0)
    }
}

impl Display for Label {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "k{}", self.0)
    }
}

impl Display for Atom {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self.view() {
            Operand::Var(var) => var.fmt(f),
            Operand::Int(n) => n.fmt(f),
            Operand::Float(x) => write!(f, "{x:?}"),
            Operand::Constant(id) => write!(f, "constant{}", id.0),
        }
    }
}

/// Items between commas.
pub(in crate::fast) fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// Items in parentheses.
fn tuple<T: Display>(items: &[T]) -> String {
    format!("({})", list(items))
}

fn layout(layout: Layout) -> String {
    format!("#{}/{}", layout.tag.0, layout.size)
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Expr::Atom(x) => x.fmt(f),
            Expr::Primitive(primitive, operands, _) => {
                write!(f, "{}{}", primitive.name(), tuple(operands))
            }
            Expr::Construct(tag, fields) => write!(f, "#{}{}", tag.0, tuple(fields)),
            Expr::Array(elements) => write!(f, "array{}", tuple(elements)),
            Expr::Check(x, expected) => write!(f, "check {x} {}", layout(*expected)),
            Expr::Field(x, index) => write!(f, "{x}.{index}"),
            Expr::Call(callee, arguments) => write!(f, "{callee}{}", tuple(arguments)),
            Expr::Eval(x) => write!(f, "eval {x}"),
            Expr::Peek(x) => write!(f, "peek {x}"),
            Expr::IsSmall(x) => write!(f, "small? {x}"),
            Expr::Close(code, captured) => write!(f, "close f{}{}", code.0, tuple(captured)),
            Expr::Patch(operands, field) => write!(f, "{}.{field} <- {}", operands[0], operands[1]),
            Expr::Outer { record, hops, field } => write!(f, "{record}^{hops}.{field}"),
        }
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.print(f, self.entry, 0)
    }
}

impl Program {
    fn print(&self, f: &mut Formatter, block: BlockId, depth: usize) -> Result {
        let pad = "  ".repeat(depth.min(MAX_INDENT));
        let nested = |f: &mut Formatter, title: &str, body| {
            writeln!(f, "{pad}{title}:")?;
            with_stack(|| self.print(f, body, depth + 1))
        };
        for step in &self[block].steps {
            match step {
                Step::Let(_, check @ Expr::Check(..)) => writeln!(f, "{pad}{check}")?,
                Step::Let(var, expr) => writeln!(f, "{pad}{var} = {expr}")?,
                Step::Closures { members, .. } => {
                    for closure in members {
                        let var = closure.var;
                        let title = match closure.kind {
                            ClosureKind::Function => format!("fun {var}{}", tuple(&closure.params)),
                            ClosureKind::Thunk => format!("thunk {var}"),
                            ClosureKind::Delay => format!("delay {var}"),
                            ClosureKind::NameThunk => format!("name {var}"),
                        };
                        nested(f, &title, closure.body)?;
                    }
                }
                Step::Join(join) => {
                    nested(f, &format!("join {}{}", join.label, tuple(&join.params)), join.body)?;
                }
            }
        }
        match &self[block].end {
            End::Return(x) => writeln!(f, "{pad}return {x}"),
            End::Jump(label, arguments) => writeln!(f, "{pad}jump {label}{}", tuple(arguments)),
            End::Switch(switch) => {
                let on = switch.on;
                for (n, body) in &switch.integers {
                    nested(f, &format!("if {on} is {n}"), *body)?;
                }
                for (expected, body) in &switch.blocks {
                    nested(f, &format!("if {on} is {}", layout(*expected)), *body)?;
                }
                switch.default.map_or(Ok(()), |body| nested(f, "else", body))
            }
            End::Loop(join, arguments) => {
                let (label, params) = (join.label, tuple(&join.params));
                nested(f, &format!("loop {label}{params} from {}", tuple(arguments)), join.body)
            }
            End::Try { body, exception, handler } => {
                nested(f, "try", *body)?;
                nested(f, &format!("catch {exception}"), *handler)
            }
            End::Raise(x, _) => writeln!(f, "{pad}raise {x}"),
            End::Stuck => writeln!(f, "{pad}stuck"),
        }
    }
}
