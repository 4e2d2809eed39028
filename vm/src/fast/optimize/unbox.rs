//! Passes a block to a join point or a loop as its fields, when every jump has just made it.
//!
//! ```text
//! loop k(p) from (#0(0, 1)):         loop k(a, b) from (0, 1):
//!   jump k(#0(p.1, p.0))        ⇒      p = #0(a, b)
//!                                      jump k(p.1, p.0)
//! ```

use super::Census;
use crate::fast::ir::{Atom, Atoms, End, Expr, Label, Program, Step, Table, Var, Vars};
use landin_format::{Layout, Tag};
use rustc_hash::FxHashMap;

const MAX_FIELDS: usize = 8;
const MAX_PARAMS: usize = 24;

/// What the jumps pass for one parameter.
#[derive(Clone, Copy, Default, PartialEq)]
enum Passed {
    #[default]
    Nothing,
    /// Blocks of one layout; `shared` if one of them is used elsewhere too.
    Blocks {
        layout: Layout,
        shared: bool,
    },
    Other,
}

pub(super) fn unbox(program: &mut Program, census: &Census) -> bool {
    let mut made: FxHashMap<Atom, (Tag, Atoms)> = FxHashMap::default();
    let mut params: Table<Label, Vars> = Table::default();
    let mut passed: Table<Var, Passed> = Table::default();
    let mut kept: Table<Var, bool> = Table::default();
    // The uses that need no object.
    let mut inspections: Table<Var, u32> = Table::default();
    for &id in &census.order {
        let block = &mut program[id];
        let mut inspect =
            |atom: Atom| atom.as_var().into_iter().for_each(|var| inspections[var] += 1);
        for step in &block.steps {
            match step {
                Step::Let(var, Expr::Construct(tag, fields)) if fields.len() <= MAX_FIELDS => {
                    made.insert((*var).into(), (*tag, fields.clone()));
                }
                Step::Let(_, Expr::Field(block, _) | Expr::Check(block, _)) => inspect(*block),
                _ => {}
            }
        }
        block.joins_mut().for_each(|join| params[join.label] = join.params.clone());
        if let End::Switch(switch) = &block.end {
            inspect(switch.on);
        }
        let Some((label, arguments)) = block.end.transfer_mut() else { continue };
        for (&param, &argument) in params[label].iter().zip(&*arguments) {
            if argument == param.into() {
                // Made anew on each turn, it would be another block each time that it escapes.
                kept[param] = true;
                inspect(argument);
                continue;
            }
            let layout = made
                .get(&argument)
                .map(|(tag, fields)| Layout { tag: *tag, size: fields.len() as u32 });
            let elsewhere = argument.as_var().is_some_and(|var| census.vars[var].count > 1);
            passed[param] = match (passed[param], layout) {
                (Passed::Nothing, Some(layout)) => Passed::Blocks { layout, shared: elsewhere },
                (Passed::Blocks { layout, shared }, Some(same)) if layout == same => {
                    Passed::Blocks { layout, shared: shared | elsewhere }
                }
                _ => Passed::Other,
            };
        }
    }

    let mut split: Table<Var, bool> = Table::default();
    let mut changed = false;
    for &id in &census.order {
        let mut block = std::mem::take(&mut program[id]);
        for join in block.joins_mut().filter(|join| join.params.len() <= MAX_PARAMS) {
            for param in std::mem::take(&mut join.params) {
                let escapes = inspections[param] < census.vars[param].count;
                match passed[param] {
                    Passed::Blocks { layout, shared }
                        if inspections[param] > 0 && !((shared || kept[param]) && escapes) =>
                    {
                        let fields: Vars = (0..layout.size).map(|_| program.var()).collect();
                        let atoms: Atoms = fields.iter().map(|&field| field.into()).collect();
                        let rebuild = Step::Let(param, Expr::Construct(layout.tag, atoms.clone()));
                        program[join.body].steps.insert(0, rebuild);
                        made.insert(param.into(), (layout.tag, atoms));
                        join.params.extend(fields);
                        (split[param], changed) = (true, true);
                    }
                    _ => join.params.push(param),
                }
            }
        }
        if let Some((label, arguments)) = block.end.transfer_mut().filter(|_| changed) {
            for (&param, argument) in params[label].iter().zip(std::mem::take(arguments)) {
                match split[param] {
                    true => arguments.extend_from_slice(&made[&argument].1),
                    false => arguments.push(argument),
                }
            }
        }
        program[id] = block;
    }
    changed
}
