//! A function result, read back, is the term that evaluation by substitution gives.

use crate::choices::{Draw, for_all};
use crate::{options, with_fuel};
use landin_compiler::{Notation, Options};
use landin_format::{Machine, Shape, Strategy};
use landin_spec::substitution::Pure;
use landin_vm::{Engine, Printing, Program, Run};
use std::cell::Cell;
use std::rc::Rc;

/// The most nodes that evaluation by substitution visits.
const PATIENCE: u64 = 20_000;

#[derive(Clone, PartialEq)]
enum Type {
    Int,
    Function(Rc<Type>, Rc<Type>),
}

fn function_type(draw: &mut Draw, depth: u32) -> Type {
    let mut part = || match depth > 0 && draw.one_in(3) {
        true => Rc::new(function_type(draw, depth - 1)),
        false => Rc::new(Type::Int),
    };
    Type::Function(part(), part())
}

/// A term in textbook notation. There are few names, so that one often shadows another.
fn term(mut draw: Draw, wanted: &Type, scope: &[(&'static str, Type)]) -> String {
    let under = |name, bound: &Type, scope: &[(&'static str, Type)]| -> Vec<_> {
        let visible = scope.iter().filter(|(other, _)| *other != name).cloned();
        visible.chain([(name, bound.clone())]).collect()
    };
    let name = draw.pick(&["x", "y", "w"]);
    let fitting: Vec<_> = scope.iter().filter(|(_, own)| own == wanted).collect();
    match (if draw.is_leaf() { 0 } else { draw.below(8) }, wanted) {
        (0, _) if !fitting.is_empty() => draw.pick(&fitting).0.into(),
        (0, Type::Int) => draw.below(4).to_string(),
        (1..=2, Type::Int) => {
            let (sign, left) = (draw.pick(&["+", "*"]), term(draw.part(), wanted, scope));
            format!("({left} {sign} {})", term(draw.part(), wanted, scope))
        }
        (0..=1, Type::Function(from, to)) => {
            format!("(\\{name}. {})", term(draw.part(), to, &under(name, from, scope)))
        }
        (2, Type::Function(from, to)) => {
            let scope = under(name, from, &under("f", wanted, scope));
            format!("(fix f. \\{name}. {})", term(draw.part(), to, &scope))
        }
        (3, _) => {
            let [test, consequent, alternative] =
                [&Type::Int, wanted, wanted].map(|part| term(draw.part(), part, scope));
            format!("(if {test} then {consequent} else {alternative})")
        }
        (form, _) => {
            let from = if draw.one_in(2) { function_type(&mut draw, 1) } else { Type::Int };
            let function = match form {
                4 => term(
                    draw.part(),
                    &Type::Function(from.clone().into(), wanted.clone().into()),
                    scope,
                ),
                _ => {
                    format!("(\\{name}. {})", term(draw.part(), wanted, &under(name, &from, scope)))
                }
            };
            format!("({function} {})", term(draw.part(), &from, scope))
        }
    }
}

fn pure(text: &str) -> Result<Rc<Pure>, String> {
    let core = landin_compiler::lower("term", text.as_bytes(), &Options::new(Notation::Textbook));
    let core = core.into_result()?;
    Pure::from_core(&core.terms, core.root).ok_or_else(|| format!("{text} is not pure"))
}

/// Equality, but for a recursive closure: it reads as `fix f. λx. t`, which substitution unfolds.
fn agree(found: &Rc<Pure>, expected: &Rc<Pure>) -> bool {
    use Pure::*;
    match (&**found, &**expected) {
        (Fix(_), Lambda(_)) => found
            .evaluate(Strategy::ByName, &mut { PATIENCE })
            .is_some_and(|unfolded| agree(&unfolded, expected)),
        (Lambda(a), Lambda(x)) | (Fix(a), Fix(x)) => agree(a, x),
        (Apply(a, b), Apply(x, y)) => agree(a, x) && agree(b, y),
        (Arithmetic(one, a, b), Arithmetic(other, x, y)) => {
            one == other && agree(a, x) && agree(b, y)
        }
        (If(a, b, c), If(x, y, z)) => agree(a, x) && agree(b, y) && agree(c, z),
        _ => found == expected,
    }
}

/// `None` if the published scheme lacks something that the term has.
fn read_back(text: &str, options: &Options) -> Option<Result<String, String>> {
    let image = match landin_compiler::compile("term", text.as_bytes(), options).into_result() {
        Ok(image) => image,
        Err(refusal) => return (!options.paper).then_some(Err(refusal)),
    };
    let program = Program::load(image, Engine::Literal);
    let mut run = Run::new(&program, with_fuel(1000 * PATIENCE)).expect("there is no import");
    let printing = Printing { readback: true, ..Printing::default() };
    let shown = run.evaluate().and_then(|result| run.show(result, &Shape::Unknown, printing));
    Some(shown.map_err(|fault| fault.to_string()))
}

#[test]
fn read_back_agrees_with_substitution() {
    let compared = Cell::new(0);
    let generate = |mut draw: Draw| {
        let wanted = function_type(&mut draw, 2);
        term(draw, &wanted, &[])
    };
    for_all(300, 60, generate, String::clone, |text| {
        // By need an entry reads as its term or as its value, whichever it is by then.
        let machines = Machine::ALL.iter().filter(|machine| machine.strategy() != Strategy::ByNeed);
        for (&machine, paper) in machines.flat_map(|machine| [(machine, false), (machine, true)]) {
            let Some(expected) = pure(text)?.evaluate(machine.strategy(), &mut { PATIENCE }) else {
                continue;
            };
            let options = Options { paper, ..options(Notation::Textbook, machine) };
            let Some(found) = read_back(text, &options).transpose()? else { continue };
            if !agree(&pure(&found)?, &expected) {
                return Err(format!("{machine}, paper {paper}: read {found}\nnot {expected:?}"));
            }
            compared.set(compared.get() + 1);
        }
        Ok(())
    });
    assert!(compared.get() > 2000, "only {} were compared", compared.get());
}
