//! The side-by-side report: landin beside its peers, as ratios from one run.
//!
//! A *section* lines up *races*. In a race, several *contenders* must print the same output, and
//! take turns so that a change in the machine's load meets them all alike.

mod chart;
mod landin;
mod peers;
mod race;
mod ratio;
mod report;
mod sections;
mod table;

use anyhow::{Context, Result};
use clap::Parser;
use landin::Landin;
use peers::Peer;
use report::Report;
use sections::{Bench, SectionName};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Runs landin beside its peers, checks every output, and reports ratios.
#[derive(Parser)]
#[command(after_help = "Examples:
  landin-bench
  landin-bench strict lazy --against ocamlrun,ghc-O0 --only fib,queens --rounds 3
  landin-bench lambda --peer ./uni --cases cases/")]
struct Options {
    /// What to measure [default: all; `lambda` only when --peer is given]
    #[arg(value_enum)]
    sections: Vec<SectionName>,
    /// Only the workloads of these names
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    only: Vec<String>,
    /// Only these peers [default: all that are installed]
    #[arg(long, value_delimiter = ',', value_enum, value_name = "PEERS")]
    against: Vec<Peer>,
    /// How often each contender runs
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// The landin to measure [default: a release build of this checkout]
    #[arg(long, value_name = "EXE")]
    landin: Option<PathBuf>,
    /// Another build of landin, to run as one more peer
    #[arg(long, value_name = "EXE")]
    baseline: Option<PathBuf>,
    /// The λ-calculus interpreter to run beside landin
    #[arg(long, value_name = "EXE", requires = "cases")]
    peer: Option<PathBuf>,
    /// The folder of λ-calculus cases: NAME.in and NAME.json for each
    #[arg(long, value_name = "DIR", requires = "peer")]
    cases: Option<PathBuf>,
    /// Give up on a run after this long
    #[arg(long, default_value_t = 120, value_name = "SECONDS")]
    timeout: u64,
    /// Where to keep the builds, and write report.md, report.json and report.svg
    /// [default: target/report]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// The folder of this crate, which holds the workloads.
const BENCH_FOLDER: &str = env!("CARGO_MANIFEST_DIR");

fn main() -> Result<ExitCode> {
    let options = Options::parse();
    let out =
        options.out.clone().unwrap_or(Path::new(BENCH_FOLDER).with_file_name("target/report"));
    fs::create_dir_all(&out).with_context(|| format!("cannot create {}", out.display()))?;
    let out = std::path::absolute(out)?;

    let landin = match &options.landin {
        Some(executable) => Landin::at(executable, out.join("landin"))?,
        None => Landin::from_checkout(out.join("landin"))?,
    };
    let baseline = options.baseline.as_ref().map(|path| Landin::at(path, out.join("baseline")));
    let names = match options.sections.as_slice() {
        [] => SectionName::all(options.peer.is_some()),
        chosen => chosen.to_vec(),
    };
    let mut report = Report::new(options.rounds, landin.version()?);
    let (peers, missing) = peers::installed(&options.against);
    for peer in missing {
        eprintln!("skipping {}: {} is not installed", peer.name(), peer.tool());
        report.skipped.push(peer.name());
    }
    report.versions.extend(peers.iter().map(|found| (found.peer.name(), found.version.clone())));

    let bench =
        Bench { landin, baseline: baseline.transpose()?, peers, out: &out, options: &options };
    let mut text = table::heading(&report);
    print!("{text}");
    for name in names {
        let section = bench.measure(name)?;
        let shown = table::section(&section);
        print!("{shown}");
        text += &shown;
        report.sections.push(section);
    }
    let summary = table::targets(&report);
    print!("{summary}");

    fs::write(out.join("report.md"), text + &summary)?;
    fs::write(out.join("report.json"), serde_json::to_string_pretty(&report)? + "\n")?;
    fs::write(out.join("report.svg"), chart::draw(&report))?;
    eprintln!("wrote report.md, report.json and report.svg in {}", out.display());
    let failed = report.sections.iter().any(|section| !section.failures.is_empty());
    Ok(if failed { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}
