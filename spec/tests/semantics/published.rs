//! The published machines' step counts, and numbers that only unbounded integers reach.

use crate::{ENGINES, image, options};
use dashu_int::IBig;
use landin_compiler::{Notation, Options};
use landin_format::Machine;
use landin_spec::{Behaviour, End};
use landin_vm::{Engine, Program, Settings};

#[test]
fn each_vector_gives_its_value_and_step_count() {
    for row in include_str!("../../step-counts.tsv").lines().skip(1) {
        let [machine, value, steps, term] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let machine = Machine::from_name(machine).expect("a machine");
        let image = image(term, &Options { paper: true, ..options(Notation::Textbook, machine) });
        for engine in ENGINES {
            let (found, stats) =
                Behaviour::of(&Program::load(image.clone(), engine), b"", Settings::default());
            assert_eq!(found.end, End::Value(Some(value.into())), "{engine:?}: {row}");
            if engine == Engine::Literal {
                assert_eq!(stats.steps, steps.parse().ok(), "{row}");
            }
        }
    }
}

#[test]
fn every_machine_prints_the_factorial_of_900() {
    let digits = (1..=900).map(IBig::from).product::<IBig>().to_string();
    assert_eq!(digits.len(), 2270);
    for &machine in Machine::ALL {
        let term = r"(fix f. \n. if n = 0 then 1 else n * f (n - 1)) 900";
        let image = image(term, &options(Notation::Textbook, machine));
        for engine in ENGINES {
            let (found, _) =
                Behaviour::of(&Program::load(image.clone(), engine), b"", Settings::default());
            assert_eq!(found.end, End::Value(Some(digits.clone())), "{machine}, {engine:?}");
        }
    }
}
