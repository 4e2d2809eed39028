//! The sections that run the programs of `workloads/`, each of which must print its `.out`.

use super::{Bench, aim_at_memory, aim_at_speed, files};
use crate::BENCH_FOLDER;
use crate::peers::Peer;
use crate::race::{Contender, Race};
use crate::ratio::{Spread, geometric_mean};
use crate::report::{Bound, Section};
use anyhow::Result;
use std::path::Path;

pub fn strict(bench: &Bench) -> Result<Section> {
    let peers = [Peer::Ocamlrun, Peer::Ocamlopt];
    let mut section = beside_peers(bench, "Strict workloads", "strict", "secd", &peers)?;
    let ocamlrun = Peer::Ocamlrun.name();
    aim_at_speed(&mut section, ocamlrun, 2.5, Some(1.2));
    aim_at_memory(&mut section, ocamlrun, 32);
    let size = geometric_mean(section.column(ocamlrun).filter_map(|(_, cell)| cell.size_ratio));
    section.aim(
        "ocamlc's output over the stripped image, geometric mean",
        size,
        Bound::AtLeast(10.0),
    );
    Ok(section)
}

pub fn lazy(bench: &Bench) -> Result<Section> {
    let peers = [Peer::GhcO0, Peer::GhcO2, Peer::Runghc];
    let mut section = beside_peers(bench, "Lazy workloads", "lazy", "kam-lazy", &peers)?;
    aim_at_speed(&mut section, Peer::GhcO0.name(), 1.0, None);
    aim_at_memory(&mut section, Peer::GhcO0.name(), 32);
    Ok(section)
}

pub fn machines(bench: &Bench) -> Result<Section> {
    let mut section = run_folder(bench, "By-value machines, fast engine", "strict", |source| {
        let machines = ["secd", "msecd", "bigstep", "cls"].into_iter();
        machines.map(|machine| bench.landin.image(machine, source, machine)).collect()
    })?;
    let gaps = section.rows.iter().map(|row| {
        let times = Spread::of(row.cells.iter().map(|cell| cell.time_ratio.median));
        (row.workload.clone(), times.greatest / times.least)
    });
    section.aim_each("slowest image over fastest", gaps.collect(), Bound::AtMost(1.1));
    Ok(section)
}

pub fn literal(bench: &Bench) -> Result<Section> {
    const MACHINES: [&str; 3] = ["secd", "msecd", "bigstep"];
    let mut section = run_folder(bench, "Literal engine", "strict", |source| {
        let mut contenders = bench.rivals(&[Peer::Ocamlrun], source)?;
        for machine in MACHINES {
            let image = bench.landin.image(machine, source, machine)?;
            contenders.push(image.args(["--engine", "literal"]));
        }
        Ok(contenders)
    })?;
    if section.column(Peer::Ocamlrun.name()).next().is_some() {
        for machine in MACHINES {
            let what = format!("time of {machine} over ocamlrun's, geometric mean");
            section.aim(what, section.mean_time_ratio(machine), Bound::AtMost(6.0));
        }
    }
    Ok(section)
}

fn beside_peers(
    bench: &Bench,
    title: &'static str,
    folder: &str,
    machine: &str,
    peers: &[Peer],
) -> Result<Section> {
    let section = run_folder(bench, title, folder, |source| {
        let mut contenders = vec![bench.landin.image("landin", source, machine)?];
        contenders.extend(bench.rivals(peers, source)?);
        if let Some(baseline) = &bench.baseline {
            contenders.push(baseline.image("baseline", source, machine)?);
        }
        Ok(contenders)
    })?;
    Ok(Section { charted: true, ..section })
}

fn run_folder(
    bench: &Bench,
    title: &'static str,
    folder: &str,
    contenders: impl Fn(&Path) -> Result<Vec<Contender>>,
) -> Result<Section> {
    let mut section = Section::new(title);
    for (name, source) in files(&Path::new(BENCH_FOLDER).join("workloads").join(folder), "ml")? {
        bench.enter(&mut section, &name, bench.options.rounds, || {
            let expected = std::fs::read(source.with_extension("out"))?;
            let checked = contenders(&source)?.into_iter().map(|each| each.printing(&*expected));
            Ok(Race::between(checked.collect()))
        });
    }
    Ok(section)
}
