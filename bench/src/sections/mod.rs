//! The sections of the report. Each lines up its races and holds the results against its targets.

mod lambda;
mod scaling;
mod startup;
mod workloads;

use crate::Options;
use crate::landin::Landin;
use crate::peers::{Installed, Peer};
use crate::race::{Contender, Race};
use crate::report::{Bound, Row, Section};
use anyhow::{Context, Result};
use clap::ValueEnum;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum SectionName {
    /// The strict workloads beside OCaml: time, memory and file size
    Strict,
    /// The lazy workloads beside GHC
    Lazy,
    /// Binary Lambda Calculus programs beside --peer
    Lambda,
    /// The images of the by-value machines beside each other, on the fast engine
    Machines,
    /// The literal machines beside ocamlrun
    Literal,
    /// Hello world, from an image and from source
    Startup,
    /// Ten times the live data, the recursion depth or the image size
    Scaling,
}

impl SectionName {
    pub fn all(with_lambda: bool) -> Vec<Self> {
        let names = Self::value_variants().iter().copied();
        names.filter(|&name| with_lambda || name != Self::Lambda).collect()
    }
}

/// All that a section needs to run.
pub struct Bench<'a> {
    pub landin: Landin,
    pub baseline: Option<Landin>,
    pub peers: Vec<Installed>,
    pub out: &'a Path,
    pub options: &'a Options,
}

impl Bench<'_> {
    pub fn measure(&self, name: SectionName) -> Result<Section> {
        match name {
            SectionName::Strict => workloads::strict(self),
            SectionName::Lazy => workloads::lazy(self),
            SectionName::Lambda => lambda::measure(self),
            SectionName::Machines => workloads::machines(self),
            SectionName::Literal => workloads::literal(self),
            SectionName::Startup => startup::measure(self),
            SectionName::Scaling => scaling::measure(self),
        }
    }

    /// Adds the row of a race to a section, or else why there is none.
    fn enter(
        &self,
        section: &mut Section,
        name: &str,
        rounds: u32,
        race: impl FnOnce() -> Result<Race>,
    ) {
        if !self.options.only.is_empty() && !self.options.only.iter().any(|only| only == name) {
            return;
        }
        eprintln!("{}: {name}", section.title);
        let row = race().and_then(|race| {
            let samples = race.run(rounds, Duration::from_secs(self.options.timeout))?;
            Ok(Row::new(name, &race.contenders, &samples))
        });
        match row {
            Ok(row) => section.rows.push(row),
            Err(error) => section.failures.push(format!("{name}: {error:#}")),
        }
    }

    /// Those of `peers` that are installed and wanted, each ready to run a workload.
    fn rivals(&self, peers: &[Peer], workload: &Path) -> Result<Vec<Contender>> {
        let present = self.peers.iter().filter(|found| peers.contains(&found.peer));
        present.map(|found| found.contender(workload, &self.out.join("peers"))).collect()
    }
}

/// The files in a folder that have an extension, by name.
fn files(folder: &Path, extension: &str) -> Result<Vec<(String, PathBuf)>> {
    let mut found = Vec::new();
    for entry in folder.read_dir().with_context(|| folder.display().to_string())? {
        let path = entry?.path();
        if path.extension().is_some_and(|own| own == extension) {
            found.push((path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), path));
        }
    }
    found.sort();
    Ok(found)
}

/// Aims at a mean speed beside a peer, and at a least one.
fn aim_at_speed(section: &mut Section, peer: &str, mean: f64, least: Option<f64>) {
    let what = format!("speed beside {peer}");
    let figure = section.mean_time_ratio(peer);
    section.aim(format!("{what}, geometric mean"), figure, Bound::AtLeast(mean));
    if let Some(least) = least {
        let speeds = section.each(peer, |_, peer| peer.time_ratio.median);
        section.aim_each(&what, speeds, Bound::AtLeast(least));
    }
}

/// Aims at no more than twice a peer's memory, or a floor if that is more.
fn aim_at_memory(section: &mut Section, peer: &str, floor_mebibytes: u32) {
    let floor = f64::from(floor_mebibytes << 20);
    let shares = section.each(peer, |landin, peer| {
        landin.peak_bytes.median / floor.max(2.0 * peer.peak_bytes.median)
    });
    let what = format!("peak memory over twice that of {peer} or {floor_mebibytes} MiB");
    section.aim_each(&what, shares, Bound::AtMost(1.0));
}
