//! Well-typed guarded programs terminate, and each machine gives what the source semantics does.

mod by_name;
mod terms;

use crate::choices::{Draw, for_all};
use crate::{ENGINES, options, with_fuel};
use landin_compiler::{Notation, Options};
use landin_format::Machine;
use landin_vm::{Printing, Program, Run};
use std::rc::Rc;
use terms::{Term, Type};

/// How many elements of a stream are compared.
const TAKEN: u64 = 4;
/// Far more than any of these programs needs. To run out of it is a failure.
const FUEL: u64 = 20_000_000;

fn program(mut draw: Draw) -> (Type, Rc<Term>) {
    let streams = Type::Stream(Type::Nat.into());
    let wanted = draw.pick(&[
        Type::Nat,
        Type::Bool,
        Type::Later(Type::Nat.into()),
        streams.clone(),
        streams,
    ]);
    let term = terms::term(draw, &wanted, &[]);
    (wanted, term)
}

fn text((wanted, term): &(Type, Rc<Term>)) -> String {
    format!("{}\nlet main : {wanted} = {term}", terms::ABBREVIATIONS)
}

#[test]
fn every_machine_agrees_with_the_source_semantics() {
    for_all(150, 200, program, text, |case| {
        let expected =
            by_name::show(&case.1, &case.0, TAKEN, FUEL).ok_or("the source does not end")?;
        for (&machine, no_memo) in
            Machine::ALL.iter().flat_map(|each| [(each, false), (each, true)])
        {
            let options = Options { no_memo, ..options(Notation::Guarded, machine) };
            let image = landin_compiler::compile("main.gl", text(case).as_bytes(), &options)
                .into_result()?;
            for engine in ENGINES {
                let program = Program::load(image.clone(), engine);
                let mut run = Run::new(&program, with_fuel(FUEL)).expect("there is no import");
                let printing = Printing { take: Some(TAKEN), ..Printing::default() };
                let found =
                    run.evaluate().and_then(|result| run.show(result, &image.result, printing));
                if found.as_ref().ok() != Some(&expected) {
                    let runner = format!("{machine}, {engine:?}, no_memo {no_memo}");
                    return Err(format!("{runner}: expected {expected:?}, found {found:?}"));
                }
            }
        }
        Ok(())
    });
}

/// Guards the generator: the theorem says little unless programs recurse through `later`.
#[test]
fn random_programs_use_their_fixed_points() {
    let (all, recursive) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    for_all(150, 200, program, text, |(wanted, term)| {
        all.set(all.get() + 1);
        recursive.set(recursive.get() + u32::from(by_name::recurses(term, wanted, TAKEN, FUEL)));
        Ok(())
    });
    assert!(4 * recursive.get() > all.get(), "{recursive:?} of {all:?}");
}
