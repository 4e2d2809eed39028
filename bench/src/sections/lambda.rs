//! Binary Lambda Calculus programs beside another interpreter, loading included.
//!
//! A case is two files. `NAME.in` holds the program and then its input, and is standard input to
//! both interpreters. `NAME.json` holds a [`Case`].

use super::{Bench, aim_at_memory, aim_at_speed, files};
use crate::race::{Contender, Race};
use crate::report::Section;
use anyhow::{Context, Result};
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    /// The value of `--io`.
    io: String,
    /// The number of bytes to take of an endless output.
    take: Option<u64>,
    #[serde(default)]
    peer_args: Vec<String>,
}

pub fn measure(bench: &Bench) -> Result<Section> {
    let (peer, cases) = (bench.options.peer.as_ref(), bench.options.cases.as_ref());
    let (peer, cases) = peer.zip(cases).context("the lambda section needs --peer and --cases")?;
    let label = peer.file_name().unwrap_or_default().to_string_lossy();
    let mut section = Section { charted: true, ..Section::new("λ-calculus programs") };
    for (name, path) in files(cases, "json")? {
        bench.enter(&mut section, &name, bench.options.rounds, || {
            let case: Case = serde_json::from_slice(&std::fs::read(&path)?)?;
            let flags = ["--lang", "blc", "--io", &case.io, "-"];
            let mut contenders = vec![
                bench.landin.run("landin").args(flags),
                Contender::new(&label, peer).args(&case.peer_args),
            ];
            contenders.extend(bench.baseline.iter().map(|other| other.run("baseline").args(flags)));
            Ok(Race { contenders, input: Some(path.with_extension("in")), take: case.take })
        });
    }
    aim_at_speed(&mut section, &label, 1.5, Some(1.0));
    aim_at_memory(&mut section, &label, 64);
    Ok(section)
}
