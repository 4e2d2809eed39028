//! The compiler correctness theorems, on random well-typed programs.

use crate::choices::for_all;
use crate::random_core::{self, Language};
use crate::{ENGINES, core_text, options, stressed, with_fuel};
use landin_compiler::core::Program;
use landin_compiler::source::Sources;
use landin_compiler::{Notation, codegen};
use landin_format::{Image, Machine, Strategy};
use landin_spec::{Behaviour, End, reference};
use landin_vm::Engine;

const INPUT: &[u8] = b"input";
/// A program that takes the reference evaluator longer counts as diverging.
const PATIENCE: u64 = 5_000;
/// Enough for any machine to finish what the reference evaluator does.
const AMPLE: u64 = 1_000 * PATIENCE;

fn image(program: &Program, machine: Machine) -> Result<Image, String> {
    let options = options(Notation::Textbook, machine);
    codegen::generate(program.clone(), &Sources::default(), &options).map_err(|error| error.message)
}

/// Each machine of a strategy does what the reference evaluator does, on both engines.
fn machines_agree(program: &Program, strategy: Strategy) -> Result<(), String> {
    let expected = reference::evaluate(program, strategy, INPUT, PATIENCE);
    if matches!(expected.end, End::Stuck(_) | End::Unmodelled) {
        return Err(format!("the program is not well typed: {expected:?}"));
    }
    for &machine in Machine::ALL.iter().filter(|machine| machine.strategy() == strategy) {
        let image = image(program, machine)?;
        for engine in ENGINES {
            let loaded = landin_vm::Program::load(image.clone(), engine);
            let complaint = match expected.end {
                End::Exhausted | End::Loop => diverges(&loaded, program, &expected),
                _ => behaves(&loaded, &expected),
            };
            complaint.map_err(|found| {
                let assembly = landin_assembler::disassemble(&image.clone().stripped());
                format!("{machine}, {engine:?}: expected {expected:?}\nfound {found}\n\n{assembly}")
            })?;
        }
    }
    Ok(())
}

fn behaves(loaded: &landin_vm::Program, expected: &Behaviour) -> Result<(), String> {
    for (settings, manner) in
        [(with_fuel(AMPLE), ""), (stressed(AMPLE), ", collecting at every allocation")]
    {
        let (found, stats) = Behaviour::of(loaded, INPUT, settings);
        if found != *expected {
            return Err(format!("{found:?}{manner}"));
        }
        let is_memoized = stats.machine.strategy() == Strategy::ByNeed;
        if is_memoized && stats.thunks_forced > stats.thunks_created {
            return Err(format!("a thunk that is evaluated twice: {stats:?}"));
        }
    }
    Ok(())
}

/// A short run gives no value, unless the reference evaluator gives the same with more time.
fn diverges(
    loaded: &landin_vm::Program,
    program: &Program,
    expected: &Behaviour,
) -> Result<(), String> {
    let (found, stats) = Behaviour::of(loaded, INPUT, with_fuel(300));
    let agrees = match found.end {
        End::Exhausted | End::Loop => {
            found.output.iter().zip(&expected.output).all(|(a, b)| a == b)
        }
        _ => {
            let patient = reference::evaluate(program, stats.machine.strategy(), INPUT, AMPLE);
            // By name, the reference evaluator can be exponentially slower than an optimized run.
            found == patient
                || patient.end == End::Exhausted
                    && stats.machine.strategy() == Strategy::ByName
                    && stats.engine == Engine::Fast
                    && matches!(
                        reference::evaluate(program, Strategy::ByNeed, INPUT, AMPLE).end,
                        End::Value(_) | End::Uncaught(_)
                    )
        }
    };
    if agrees { Ok(()) } else { Err(format!("{found:?}")) }
}

fn theorem(cases: u64, language: Language, property: impl Fn(&Program) -> Result<(), String>) {
    for_all(cases, 120, |draw| random_core::program(draw, language), core_text::of, property);
}

#[test]
fn machines_by_value_do_what_the_reference_does() {
    theorem(200, Language::Effectful, |program| machines_agree(program, Strategy::ByValue));
}

#[test]
fn machines_by_name_do_what_the_reference_does() {
    theorem(200, Language::Effectful, |program| machines_agree(program, Strategy::ByName));
}

/// The reference runs a thunk's effects once, so this also shows that none is evaluated twice.
#[test]
fn the_machine_by_need_does_what_the_reference_does() {
    theorem(400, Language::Effectful, |program| machines_agree(program, Strategy::ByNeed));
}

#[test]
fn by_need_agrees_with_by_name_on_pure_terms() {
    theorem(200, Language::Pure, |program| {
        let by_name = reference::evaluate(program, Strategy::ByName, INPUT, PATIENCE);
        if matches!(by_name.end, End::Exhausted | End::Loop) {
            return Ok(());
        }
        let image = image(program, Machine::KamLazy)?;
        ENGINES.into_iter().try_for_each(|engine| {
            behaves(&landin_vm::Program::load(image.clone(), engine), &by_name)
                .map_err(|found| format!("{engine:?}: by name {by_name:?}\nby need {found}"))
        })
    });
}

#[test]
#[should_panic = "shrunk to\n\nmod(0, 0)\n"]
fn a_failure_shrinks_to_a_small_term() {
    theorem(1000, Language::Pure, |program| {
        let end = reference::evaluate(program, Strategy::ByValue, INPUT, PATIENCE).end;
        let has_remainder = core_text::of(program).contains("mod(");
        if has_remainder && end == End::Uncaught("Division_by_zero".into()) {
            Err(String::new())
        } else {
            Ok(())
        }
    });
}

/// Guards the generator: the theorems say little of programs that are tiny or seldom end.
#[test]
fn random_programs_are_sizeable_and_end_in_every_way() {
    let seen = std::sync::Mutex::new(Vec::new());
    theorem(300, Language::Effectful, |program| {
        let found = reference::evaluate(program, Strategy::ByValue, INPUT, PATIENCE);
        seen.lock().unwrap().push((program.terms.subtree(program.root).count(), found));
        Ok(())
    });
    let seen = seen.into_inner().unwrap();
    let percent = |holds: fn(&(usize, Behaviour)) -> bool| {
        100 * seen.iter().filter(|each| holds(each)).count() / seen.len()
    };
    let shares = [
        percent(|(size, _)| *size > 100),
        percent(|(_, found)| !found.output.is_empty()),
        percent(|(_, found)| matches!(found.end, End::Value(_))),
        percent(|(_, found)| matches!(found.end, End::Uncaught(_))),
        percent(|(_, found)| matches!(found.end, End::Exhausted | End::Loop)),
    ];
    assert!(
        shares.iter().zip([30, 30, 60, 5, 2]).all(|(&share, least)| share >= least),
        "{shares:?}"
    );
}
