//! Hello world: the cost of starting, from an image and from source.

use super::Bench;
use crate::peers::Peer;
use crate::race::{Contender, Race};
use crate::report::{Bound, Section};
use anyhow::Result;

/// A run takes a millisecond or so, and needs more rounds than a workload to be told from noise.
const RUNS_PER_ROUND: u32 = 40;

pub fn measure(bench: &Bench) -> Result<Section> {
    let mut section = Section { time_only: true, ..Section::new("Hello world") };
    let source = bench.out.join("hello.ml");
    std::fs::write(&source, "let () = print_endline \"Hello, world!\"\n")?;
    let race = |landin: Contender, peer| {
        let contenders = std::iter::once(landin).chain(bench.rivals(&[peer], &source)?);
        Ok(Race::between(contenders.map(|each| each.printing("Hello, world!\n")).collect()))
    };
    let rounds = bench.options.rounds.saturating_mul(RUNS_PER_ROUND);
    bench.enter(&mut section, "image", rounds, || {
        race(bench.landin.image("landin", &source, "secd")?, Peer::Ocamlrun)
    });
    bench.enter(&mut section, "source", rounds, || {
        race(bench.landin.run("landin").args([&source]), Peer::Ocaml)
    });
    for (from, peer) in [("an image", Peer::Ocamlrun.name()), ("source", Peer::Ocaml.name())] {
        let what = format!("speed from {from} beside {peer}");
        section.aim(what, section.mean_time_ratio(peer), Bound::AtLeast(1.0));
    }
    Ok(section)
}
