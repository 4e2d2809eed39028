//! The intermediate form that every machine's code is lifted to.
//!
//! A program is a tree of blocks. A block is a list of steps, each of which names a value, and an
//! end, which transfers control. Every operand is an [`Atom`]; every variable and label is bound
//! once, and is in scope for the rest of its block. Laziness is explicit: thunks are closures, and
//! only [`Expr::Eval`] runs them. A call or an `Eval` whose result is returned at once, outside any
//! `Try`, is a tail call.

mod atom;
mod ids;
mod print;
mod program;
mod validate;

pub(super) use atom::{Atom, Operand};
pub(super) use ids::{BlockId, FunctionId, Id, Label, Table, Var, ids};
pub(super) use print::list;
pub(super) use program::Program;

use landin_format::{InstructionId, Layout, Primitive, Tag};
use smallvec::SmallVec;

pub(super) type Atoms = SmallVec<[Atom; 3]>;
pub(super) type Vars = SmallVec<[Var; 4]>;

/// The most arguments of one call, and parameters of one function.
pub(super) const MAX_ARITY: usize = crate::heap::Header::MAX_ARITY;

/// What a step computes.
#[derive(Clone, Debug)]
pub(super) enum Expr {
    Atom(Atom),
    /// With the instruction to blame for an exception.
    Primitive(Primitive, Atoms, InstructionId),
    Construct(Tag, Atoms),
    Array(Atoms),
    /// Is stuck unless the value is a block of this layout.
    Check(Atom, Layout),
    /// A field of an object. Every way here has checked, or made, the object.
    Field(Atom, u32),
    Call(Atom, Atoms),
    /// Runs a suspension; any other value is its own result.
    Eval(Atom),
    /// A thunk's result if it has one, else the operand itself.
    Peek(Atom),
    /// Whether the value is a small integer.
    IsSmall(Atom),
    /// Follows the first field of a record so many times, then takes a field.
    Outer {
        record: Atom,
        hops: u32,
        field: u32,
    },
    /// Once closures are converted: makes one from its code and what it captures.
    Close(FunctionId, Atoms),
    /// Gives a closure, the first operand, a captured value that was made after it.
    Patch(Atoms, u32),
}

impl Expr {
    /// The callee or subject, then the arguments.
    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        let (first, rest): (_, &[Atom]) = match self {
            Expr::Primitive(_, rest, _) | Expr::Construct(_, rest) | Expr::Array(rest) => {
                (None, rest)
            }
            Expr::Close(_, rest) | Expr::Patch(rest, _) => (None, rest),
            Expr::Call(callee, rest) => (Some(*callee), rest),
            Expr::Atom(x) | Expr::Check(x, _) | Expr::Field(x, _) | Expr::Eval(x) => {
                (Some(*x), &[])
            }
            Expr::Peek(x) | Expr::IsSmall(x) | Expr::Outer { record: x, .. } => (Some(*x), &[]),
        };
        first.into_iter().chain(rest.iter().copied())
    }

    pub fn atoms_mut(&mut self) -> impl Iterator<Item = &mut Atom> {
        let (first, rest): (_, &mut [Atom]) = match self {
            Expr::Primitive(_, rest, _) | Expr::Construct(_, rest) | Expr::Array(rest) => {
                (None, rest)
            }
            Expr::Close(_, rest) | Expr::Patch(rest, _) => (None, rest),
            Expr::Call(callee, rest) => (Some(callee), rest),
            Expr::Atom(x) | Expr::Check(x, _) | Expr::Field(x, _) | Expr::Eval(x) => {
                (Some(x), &mut [])
            }
            Expr::Peek(x) | Expr::IsSmall(x) | Expr::Outer { record: x, .. } => (Some(x), &mut []),
        };
        first.into_iter().chain(rest)
    }

    /// Whether it commutes with every effect. It may still be stuck.
    pub fn is_pure(&self) -> bool {
        match self {
            Expr::Primitive(Primitive::Div | Primitive::WrapDiv | Primitive::Mod, operands, _) => {
                operands[1].as_int().is_some_and(|divisor| divisor != 0)
            }
            Expr::Primitive(primitive, ..) => primitive.effect() == landin_format::Effect::Pure,
            Expr::Call(..) | Expr::Eval(_) | Expr::Peek(_) | Expr::Patch(..) => false,
            _ => true,
        }
    }

    /// Whether it can go when its result is unused. A check guards the fields read after it.
    pub fn is_droppable(&self) -> bool {
        match self {
            Expr::Check(..) => false,
            Expr::Peek(_) => true,
            Expr::Primitive(primitive, ..)
                if primitive.effect() == landin_format::Effect::Reads =>
            {
                true
            }
            _ => self.is_pure(),
        }
    }

    /// Whether it only stores, and gives unit.
    pub fn is_store(&self) -> bool {
        matches!(
            self,
            Expr::Primitive(Primitive::Assign | Primitive::ArraySet | Primitive::BytesSet, ..)
        )
    }

    /// Whether other code of the program may run.
    pub fn is_call(&self) -> bool {
        matches!(self, Expr::Call(..) | Expr::Eval(_))
    }
}

/// What a closure is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ClosureKind {
    Function,
    /// Runs at most once.
    Thunk,
    /// The thunk of a delayed value. A program can tell whether it has run, so it never runs early.
    Delay,
    /// Runs at each `Eval`.
    NameThunk,
}

impl ClosureKind {
    pub fn memoizes(self) -> bool {
        matches!(self, ClosureKind::Thunk | ClosureKind::Delay)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Closure {
    pub var: Var,
    pub kind: ClosureKind,
    /// At least one for a function, and none for a thunk.
    pub params: Vars,
    pub body: BlockId,
}

/// Code that jumps lead to. It returns from the function that it is in.
#[derive(Clone, Debug)]
pub(super) struct Join {
    pub label: Label,
    pub params: Vars,
    pub body: BlockId,
}

#[derive(Clone, Debug)]
pub(super) enum Step {
    Let(Var, Expr),
    /// Unless `recursive`, there is one member, which does not name itself.
    Closures {
        members: SmallVec<[Closure; 1]>,
        recursive: bool,
    },
    /// Its body does not name its label.
    Join(Join),
}

impl Step {
    pub fn closure(closure: Closure) -> Step {
        Step::Closures { members: [closure].into(), recursive: false }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Switch {
    pub on: Atom,
    /// In increasing order.
    pub integers: Vec<(i64, BlockId)>,
    pub blocks: Vec<(Layout, BlockId)>,
    /// Without one, any other value is stuck.
    pub default: Option<BlockId>,
}

impl Switch {
    pub fn branches(&self) -> impl Iterator<Item = BlockId> {
        (0..).map_while(|index| self.branch(index))
    }

    #[inline]
    fn branch(&self, index: usize) -> Option<BlockId> {
        match index.checked_sub(self.integers.len()) {
            None => Some(self.integers[index].1),
            Some(index) if index == self.blocks.len() => self.default,
            Some(index) => self.blocks.get(index).map(|case| case.1),
        }
    }

    pub fn branches_mut(&mut self) -> impl Iterator<Item = &mut BlockId> {
        let integers = self.integers.iter_mut().map(|case| &mut case.1);
        integers.chain(self.blocks.iter_mut().map(|case| &mut case.1)).chain(&mut self.default)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) enum End {
    Return(Atom),
    Jump(Label, Atoms),
    Switch(Box<Switch>),
    /// Enters a body that may jump to its own label.
    Loop(Box<Join>, Atoms),
    /// A jump or return from the body leaves the handler's reach.
    Try {
        body: BlockId,
        exception: Var,
        handler: BlockId,
    },
    /// With the instruction to blame, unless it passes on a caught exception.
    Raise(Atom, Option<InstructionId>),
    /// No branch takes the value.
    #[default]
    Stuck,
}

impl End {
    /// Goes to `otherwise` on 0, and to `then` on any other value.
    pub fn branch(on: Atom, then: BlockId, otherwise: BlockId) -> End {
        let integers = vec![(0, otherwise)];
        End::Switch(Box::new(Switch { on, integers, blocks: Vec::new(), default: Some(then) }))
    }

    pub fn atoms(&self) -> &[Atom] {
        match self {
            End::Return(x) | End::Raise(x, _) => std::slice::from_ref(x),
            End::Switch(switch) => std::slice::from_ref(&switch.on),
            End::Jump(_, arguments) | End::Loop(_, arguments) => arguments,
            End::Try { .. } | End::Stuck => &[],
        }
    }

    pub fn atoms_mut(&mut self) -> &mut [Atom] {
        match self {
            End::Return(x) | End::Raise(x, _) => std::slice::from_mut(x),
            End::Switch(switch) => std::slice::from_mut(&mut switch.on),
            End::Jump(_, arguments) | End::Loop(_, arguments) => arguments,
            End::Try { .. } | End::Stuck => &mut [],
        }
    }

    #[inline]
    pub fn children(&self) -> impl Iterator<Item = BlockId> {
        (0..).map_while(move |index| match self {
            End::Switch(switch) => switch.branch(index),
            End::Loop(join, _) => (index == 0).then_some(join.body),
            End::Try { body, handler, .. } => [*body, *handler].get(index).copied(),
            _ => None,
        })
    }

    /// The variables that it binds.
    pub fn binders(&self) -> &[Var] {
        match self {
            End::Loop(join, _) => &join.params,
            End::Try { exception, .. } => std::slice::from_ref(exception),
            _ => &[],
        }
    }

    /// The label that it goes to, and the arguments.
    pub fn transfer_mut(&mut self) -> Option<(Label, &mut Atoms)> {
        match self {
            End::Jump(label, arguments) => Some((*label, arguments)),
            End::Loop(join, arguments) => Some((join.label, arguments)),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Block {
    pub steps: Vec<Step>,
    pub end: End,
}

impl Block {
    pub fn ending(end: End) -> Block {
        Block { steps: Vec::new(), end }
    }

    /// The last step, if the block returns its result.
    pub fn returned(&self) -> Option<&Expr> {
        match (self.steps.last()?, &self.end) {
            (Step::Let(var, expr), End::Return(result)) if *result == Atom::from(*var) => {
                Some(expr)
            }
            _ => None,
        }
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.steps.iter().filter_map(|step| match step {
            Step::Let(_, expr) => Some(expr),
            _ => None,
        })
    }

    /// Visits the blocks directly inside it, in order.
    #[inline]
    pub fn each_child(&self, mut visit: impl FnMut(BlockId)) {
        for step in &self.steps {
            match step {
                Step::Let(..) => {}
                Step::Closures { members, .. } => members.iter().for_each(|c| visit(c.body)),
                Step::Join(join) => visit(join.body),
            }
        }
        self.end.children().for_each(visit);
    }

    /// The join points and the loop that it defines.
    pub fn joins_mut(&mut self) -> impl Iterator<Item = &mut Join> {
        let joins = self.steps.iter_mut().filter_map(|step| match step {
            Step::Join(join) => Some(join),
            _ => None,
        });
        joins.chain(match &mut self.end {
            End::Loop(join, _) => Some(&mut **join),
            _ => None,
        })
    }
}
