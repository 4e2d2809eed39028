//! What has happened in one test, as a tree of moves, and the words for it.
//!
//! A call of a function that the test made goes on from the move that made it. So the same
//! arguments lead to the same position, and get the same result.

use super::solver::{Binding, World};
use dashu_int::IBig;
use landin_compiler::refinement::{Former, Part, PartId, Refinement};
use std::collections::HashMap;
use std::sync::Arc;

/// Names a sequence of moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position(pub usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Act {
    /// The test waits for a value.
    Expect,
    /// The code under test gives one, which is this number if it is of a base type.
    Give(IBig),
    /// The test gives one.
    Offer,
}

pub type Move = (PartId, Act);

pub struct Node {
    /// The move that leads here, and from where.
    arrival: Option<(Position, Move)>,
    /// What that move gave or offered.
    pub number: IBig,
    /// What the quantified names can stand for here. There is at least one.
    pub worlds: Arc<[World]>,
}

/// What a part is of the part around it.
#[derive(Clone, Copy)]
enum Role {
    Whole,
    Argument { function: PartId },
    Result { function: PartId, argument: PartId },
    Content { reference: PartId },
}

pub struct Play {
    refinement: Arc<Refinement>,
    nodes: Vec<Node>,
    successors: HashMap<(Position, Move), Position>,
}

impl Play {
    pub const START: Position = Position(0);

    pub fn new(refinement: Arc<Refinement>) -> Self {
        let worlds = [vec![Binding::Open; refinement.quantified.len()]].into();
        let start = Node { arrival: None, number: IBig::ZERO, worlds };
        Self { refinement, nodes: vec![start], successors: HashMap::new() }
    }

    /// Where a move has led before.
    pub fn after(&self, position: Position, next: Move) -> Option<Position> {
        self.successors.get(&(position, next)).copied()
    }

    pub fn add(
        &mut self,
        from: Position,
        next: Move,
        number: IBig,
        worlds: Arc<[World]>,
    ) -> Position {
        let reached = Position(self.nodes.len());
        self.successors.insert((from, next.clone()), reached);
        self.nodes.push(Node { arrival: Some((from, next)), number, worlds });
        reached
    }

    /// The moves that lead to a position, the last first, each with the number that it gave.
    fn history(&self, position: Position) -> impl Iterator<Item = (&Move, &IBig)> {
        let earlier = |node: &&Node| node.arrival.as_ref().map(|&(from, _)| &self[from]);
        std::iter::successors(Some(&self[position]), earlier)
            .filter_map(|node| Some((&node.arrival.as_ref()?.1, &node.number)))
    }

    fn role(&self, part: PartId) -> Role {
        let role = |(index, outer): (usize, &Part)| {
            let function = PartId(index);
            match outer.former {
                Former::Function(argument, _) if argument == part => {
                    Some(Role::Argument { function })
                }
                Former::Function(argument, to) if to == part => {
                    Some(Role::Result { function, argument })
                }
                Former::Ref(content) if content == part => {
                    Some(Role::Content { reference: function })
                }
                _ => None,
            }
        };
        self.refinement.parts.iter().enumerate().find_map(role).unwrap_or(Role::Whole)
    }

    /// An expression for the value of a part, such as `code f 3`.
    pub fn expression(&self, part: PartId, position: Position) -> String {
        match self.role(part) {
            Role::Whole => "code".into(),
            Role::Argument { function } => self.name(part).unwrap_or_else(|| {
                format!("the argument of {}", self.expression(function, position))
            }),
            Role::Result { function, argument } => {
                let is_own =
                    |((moved, act), _): &(&Move, &IBig)| *moved == argument && *act != Act::Expect;
                let number = self.history(position).find(is_own).map(|(_, number)| number);
                let text =
                    self.name(argument).or(number.map(|number| self.value(argument, number)));
                format!("{} {}", self.expression(function, position), text.unwrap_or_default())
            }
            Role::Content { reference } => match self.expression(reference, position) {
                call if call.contains(' ') => format!("!({call})"),
                name => format!("!{name}"),
            },
        }
    }

    /// What the moves gave, in order, as far as no expression shows it.
    pub fn facts(&self) -> impl Iterator<Item = String> {
        (0..self.nodes.len()).filter_map(|index| self.fact(Position(index)))
    }

    fn fact(&self, position: Position) -> Option<String> {
        let mut history = self.history(position);
        let (&(part, ref act), number) = history.next()?;
        if matches!(self.refinement[part].former, Former::Function(..) | Former::Ref(_)) {
            let (Role::Argument { function }, Act::Give(_)) = (self.role(part), act) else {
                return None;
            };
            let function = self.expression(function, position);
            return Some(format!("{} = the argument of {function}", self.name(part)?));
        }
        let value = self.value(part, number);
        match (self.role(part), act) {
            (Role::Whole | Role::Argument { .. }, _) | (_, Act::Expect) => None,
            (Role::Content { reference }, Act::Offer)
                if history.any(|((moved, _), _)| *moved == part) =>
            {
                Some(format!("{} := {value}", self.expression(reference, position)))
            }
            _ => Some(format!("{} = {value}", self.expression(part, position))),
        }
    }

    /// The text of a number as a value of a base type.
    pub fn value(&self, part: PartId, number: &IBig) -> String {
        match (&self.refinement[part].former, u8::try_from(number)) {
            (Former::Unit | Former::Top, Ok(0)) => "()".into(),
            (Former::Top, Ok(1)) => "<fun>".into(),
            (Former::Top, _) => "_".into(),
            (Former::Bool(_), Ok(truth @ (0 | 1))) => (truth == 1).to_string(),
            _ => number.to_string(),
        }
    }

    /// The arguments that are functions are called `f`, `g`, `h`, `f2`; references `r`, `r2`.
    fn name(&self, argument: PartId) -> Option<String> {
        let former = |part| std::mem::discriminant(&self.refinement[part].former);
        let letters: &[char] = match self.refinement[argument].former {
            Former::Function(..) => &['f', 'g', 'h'],
            Former::Ref(_) => &['r'],
            _ => return None,
        };
        let rank = (0..argument.0)
            .map(PartId)
            .filter(|&part| former(part) == former(argument))
            .filter(|&part| matches!(self.role(part), Role::Argument { .. }))
            .count();
        Some(match (letters[rank % letters.len()], rank / letters.len()) {
            (letter, 0) => letter.to_string(),
            (letter, round) => format!("{letter}{}", round + 1),
        })
    }
}

impl std::ops::Index<Position> for Play {
    type Output = Node;

    fn index(&self, position: Position) -> &Node {
        &self.nodes[position.0]
    }
}
