//! The conformance cases, read from their files. `conformance/README.md` gives the format.

use landin_assembler::AssemblyError;
use landin_format::{Image, Machine};
use std::path::Path;

/// One program on one machine, with what it must do.
#[derive(Clone, Debug)]
pub struct Case {
    pub name: String,
    pub machine: Machine,
    pub code: String,
    pub input: String,
    pub output: String,
    pub steps: Option<u64>,
    /// The line that says how it ends, such as `value 6`.
    pub end: String,
}

impl Case {
    /// The cases of every file.
    pub fn all() -> Vec<Case> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("conformance");
        let entries = std::fs::read_dir(folder).expect("the folder of cases can be read");
        let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "cases"));
        paths.sort();
        let read = |path| std::fs::read_to_string(path).expect("a file of cases can be read");
        paths.iter().flat_map(|path| parse(&read(path))).collect()
    }

    pub fn assemble(&self) -> Result<Image, AssemblyError> {
        landin_assembler::assemble("case.lasm", self.code.as_bytes(), Some(self.machine))
    }
}

fn parse(text: &str) -> Vec<Case> {
    let (mut cases, mut machines) = (Vec::new(), Vec::new());
    // The current case has a copy for each machine, from here on.
    let mut current = 0;
    for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        match line.split_once(' ').unwrap_or((line, "")) {
            ("on", names) => {
                let machine = |name| Machine::from_name(name).expect("`on` names machines");
                machines = names.split(' ').map(machine).collect();
            }
            ("case", name) => {
                current = cases.len();
                cases.extend(machines.iter().map(|&machine| Case {
                    name: name.to_owned(),
                    machine,
                    code: String::new(),
                    input: String::new(),
                    output: String::new(),
                    steps: None,
                    end: String::new(),
                }));
            }
            (keyword, rest) => {
                let quoted = || rest.trim_matches('"').replace("\\n", "\n");
                for case in &mut cases[current..] {
                    match keyword {
                        "" => case.code.extend([rest, "\n"]),
                        "input" => case.input = quoted(),
                        "output" => case.output = quoted(),
                        "steps" => case.steps = Some(rest.parse().expect("`steps` has a number")),
                        _ => case.end = line.to_owned(),
                    }
                }
            }
        }
    }
    cases
}
