//! Runs the conformance cases.

use landin_format::{Image, Opcode};
use landin_spec::conformance::Case;
use landin_spec::fuzzing::assert_round_trips;
use landin_spec::observation::Observation;
use landin_vm::{Engine, Limits, Program, Settings};

/// What a case does on one engine, where that is not what it must.
fn deviation(case: &Case, image: &Image, engine: Engine, stress: bool) -> Option<String> {
    let fuel = if case.end == "exhausts fuel" { 50_000 } else { 5_000_000 };
    let limits = Limits { fuel: Some(fuel), max_memory: 8 << 20, max_stack: 128 << 10 };
    let settings = Settings { limits, stress, check: stress, ..Settings::default() };
    let seen =
        Observation::of(&Program::load(image.clone(), engine), case.input.as_bytes(), settings);
    let steps_agree =
        case.steps.zip(seen.stats.steps).is_none_or(|(wanted, taken)| wanted == taken);
    let agrees = seen.end() == case.end && seen.output == case.output.as_bytes() && steps_agree;
    (!agrees).then(|| format!("{engine:?}{}: {seen}", if stress { ", stressed" } else { "" }))
}

fn deviations(case: &Case) -> Vec<String> {
    match (case.assemble(), case.end.strip_prefix("invalid ")) {
        (Err(error), Some(message)) if error.message.contains(message) => Vec::new(),
        (Err(error), _) => vec![error.to_string()],
        (Ok(_), Some(_)) => vec!["is accepted".into()],
        (Ok(image), None) => {
            let image = assert_round_trips(&image);
            let stresses: &[bool] =
                if case.end.starts_with("exhausts") { &[false] } else { &[false, true] };
            let runs = Engine::ALL
                .iter()
                .flat_map(|&engine| stresses.iter().map(move |&stress| (engine, stress)));
            runs.filter_map(|(engine, stress)| deviation(case, &image, engine, stress)).collect()
        }
    }
}

#[test]
fn every_case_does_what_it_says() {
    let mut report = String::new();
    for case in Case::all() {
        for deviation in deviations(&case) {
            report += &format!("{}: {} ({}): {deviation}\n", case.machine, case.name, case.end);
        }
    }
    assert!(report.is_empty(), "{report}");
}

#[test]
fn the_cases_use_every_instruction() {
    let images: Vec<_> = Case::all().iter().filter_map(|case| case.assemble().ok()).collect();
    let used = images.iter().flat_map(|image| image.code.instructions()).map(|each| each.opcode());
    let used: std::collections::BTreeSet<_> = used.collect();
    assert_eq!(used, Opcode::ALL.iter().copied().collect());
}
