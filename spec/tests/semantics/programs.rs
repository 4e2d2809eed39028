//! Runs each program under `programs/` on every machine and engine that its folder names, also with
//! a collection at every allocation, and on the reference evaluator.
//!
//! `LANDIN_PROGRAMS=word` runs only those whose path holds the word.

use crate::{ENGINES, options, stressed, with_fuel};
use landin_compiler::{Notation, Options};
use landin_format::{Machine, Strategy};
use landin_spec::{Behaviour, End, reference};
use landin_vm::Program;
use std::fs;
use std::path::{Path, PathBuf};

const FUEL: u64 = 50_000_000;

/// The folders whose programs run by a strategy.
fn folders(strategy: Strategy) -> &'static [&'static str] {
    match strategy {
        Strategy::ByValue => &["any", "strict"],
        Strategy::ByName => &["any", "lazy"],
        Strategy::ByNeed => &["any", "lazy", "by-need"],
    }
}

fn files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files(entry.expect("an entry").path())).collect(),
        Err(_) => vec![path],
    }
}

/// The first way in which a program does not give its `.out`.
fn test(path: &Path, options: &Options) -> Result<(), String> {
    let source = fs::read(path).expect("the program");
    let input = fs::read(path.with_extension("in")).unwrap_or_default();
    let expected = fs::read(path.with_extension("out")).map_err(|_| "there is no .out")?;
    let name = path.file_name().expect("a file").to_string_lossy();
    let compare = |runner: &str, found: Behaviour| {
        let transcript = found.transcript();
        let [found_lines, expected_lines] = [&transcript, &expected].map(|text| {
            text.split_inclusive(|&byte| byte == b'\n')
                .map(|line| line.escape_ascii().to_string())
                .chain([String::new()])
        });
        match found_lines
            .zip(expected_lines)
            .enumerate()
            .find(|(_, (found, expected))| found != expected)
        {
            None => Ok(()),
            Some((index, (line, expected))) => Err(format!(
                "{runner}: line {} is \"{line}\", not \"{expected}\" ({:?})",
                index + 1,
                found.end
            )),
        }
    };

    let core = landin_compiler::lower(&name, &source, options);
    let sources = core.sources.clone();
    let core = core.into_result()?;
    let machine = options.target();
    // One machine of each strategy stands for the others here.
    if matches!(machine, Machine::Secd | Machine::Kam | Machine::KamLazy) {
        let found = reference::evaluate(&core, machine.strategy(), &input, FUEL);
        if found.end != End::Unmodelled {
            compare("the reference evaluator", found)?;
        }
    }
    let image = landin_compiler::codegen::generate(core, &sources, options)
        .map_err(|error| error.message)?;
    for engine in ENGINES {
        let program = Program::load(image.clone(), engine);
        compare(&format!("{engine:?}"), Behaviour::of(&program, &input, with_fuel(FUEL)).0)?;
        compare(
            &format!("{engine:?} under stress"),
            Behaviour::of(&program, &input, stressed(FUEL)).0,
        )?;
    }
    Ok(())
}

fn run_all(machine: Machine) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("programs");
    let word = std::env::var("LANDIN_PROGRAMS").unwrap_or_default();
    let (mut count, mut failures) = (0, Vec::new());
    for path in folders(machine.strategy()).iter().flat_map(|folder| files(root.join(folder))) {
        let Some(notation) = Notation::from_path(&path) else { continue };
        count += 1;
        let name = path.strip_prefix(&root).expect("it lies there").display().to_string();
        if name.contains(&word) {
            failures.extend(
                test(&path, &options(notation, machine)).err().map(|how| format!("{name}: {how}")),
            );
        }
    }
    assert!(count > 0, "there are no programs in {}", root.display());
    assert!(failures.is_empty(), "on {machine}:\n{}", failures.join("\n"));
}

macro_rules! on_each_machine {
    ($($test:ident $machine:ident)*) => {
        $(#[test] fn $test() { run_all(Machine::$machine) })*
    };
}

on_each_machine! { kam Kam kam_lazy KamLazy secd Secd secd_name SecdName msecd Msecd bigstep Bigstep cls Cls }
