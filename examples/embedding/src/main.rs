//! Hosts a long loop on a thread with a small stack, in slices of fuel.
//!
//! `cargo run --release -- [TURNS]`; the default is a billion.

use landin::{Error, Loader, Program, Settings};

const SOURCE: &str = r#"
external report : string -> unit = "report"

let rec mix turns hash = if turns = 0 then hash else mix (turns - 1) ((hash * 31 + turns) land 0xffffff)

let checksum turns =
  report (Printf.sprintf "mixing %d numbers" turns);
  mix turns 0
"#;

/// The host has its thread back after each slice, and could do other work then.
const SLICE: u64 = 10_000_000;

fn checksum(program: &Program, turns: i64) -> Result<(i64, u32), Error> {
    let mut run = program.start(Settings::new().fuel(SLICE).max_memory(16 << 20));
    let (mut outcome, mut slices) = (run.call("checksum", (turns,)), 1);
    while let Err(Error::OutOfFuel) = outcome {
        run.add_fuel(SLICE);
        (outcome, slices) = (run.resume(), slices + 1);
    }
    Ok((outcome?, slices))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let turns = std::env::args().nth(1).map_or(Ok(1_000_000_000), |turns| turns.parse())?;
    let program = Loader::new()
        .lend("report", |line: String| println!("the program says: {line}"))
        .export("checksum")
        .compile("checksum.ml", SOURCE)?;

    let small = std::thread::Builder::new().stack_size(256 << 10);
    let (hash, slices) =
        small.spawn(move || checksum(&program, turns))?.join().expect("no panic")?;
    println!("checksum {hash}, after {slices} slices of fuel");
    assert_eq!(hash, (1..=turns).rev().fold(0, |hash, turn| (hash * 31 + turn) & 0xffffff));
    Ok(())
}
