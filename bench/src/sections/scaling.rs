//! Programs at one size and at ten times that, to show that no cost grows faster than the work.

use super::Bench;
use crate::race::Race;
use crate::report::{Bound, Section};
use anyhow::Result;

/// A family of programs. That of size `n` prints `n`.
struct Family {
    name: &'static str,
    machine: &'static str,
    size: u64,
    program: fn(u64) -> String,
}

const FAMILIES: [Family; 4] = [
    Family { name: "live-data", machine: "secd", size: 1_000_000, program: live_data },
    Family { name: "recursion", machine: "secd", size: 1_000_000, program: recursion },
    Family { name: "thunk-chain", machine: "kam-lazy", size: 500_000, program: thunk_chain },
    Family { name: "image-size", machine: "secd", size: 5_000, program: many_functions },
];

pub fn measure(bench: &Bench) -> Result<Section> {
    let mut section = Section { time_only: true, ..Section::new("Tenfold scaling") };
    for family in FAMILIES {
        bench.enter(&mut section, family.name, bench.options.rounds, || {
            let contender = |label, size| {
                let source = bench.out.join(format!("{}-{size}.ml", family.name));
                std::fs::write(&source, (family.program)(size))?;
                let image = bench.landin.image(label, &source, family.machine)?;
                anyhow::Ok(image.printing(size.to_string()))
            };
            Ok(Race::between(vec![
                contender("1×", family.size)?,
                contender("10×", 10 * family.size)?,
            ]))
        });
    }
    let growth = section.each("10×", |_, large| large.time_ratio.median);
    section.aim_each("time at ten times the size", growth, Bound::AtMost(13.0));
    Ok(section)
}

fn live_data(nodes: u64) -> String {
    format!(
        "type tree = Leaf | Node of tree * int * tree
         let rec build n = if n = 0 then Leaf else Node (build (n / 2), n, build ((n - 1) / 2))
         let rec size = function Leaf -> 0 | Node (left, _, right) -> size left + 1 + size right
         let () = print_int (size (build {nodes}))"
    )
}

/// Allocates on the way down and on the way up, so that collections meet a deep stack.
fn recursion(depth: u64) -> String {
    format!(
        "let rec descend (n, step) =
           if n = 0 then [ 0 ]
           else match descend (n - step, step) with [ below ] -> [ below + step ] | other -> other
         let () = List.iter print_int (descend ({depth}, 1))"
    )
}

fn thunk_chain(length: u64) -> String {
    format!(
        "let rec chain step n last = if n = 0 then [ last ] else chain step (n - 1) (step last)
         let rec bump n = if n < 0 then bump (-n) else n + 1
         let () = List.iter print_int (chain bump {length} 0)"
    )
}

/// Each function runs once, so the time is that of loading.
fn many_functions(count: u64) -> String {
    let mut text = String::from("let f0 _ total = total\n");
    for n in 1..=count {
        let last = n - 1;
        text += &format!(
            "let rec f{n} items total = match items with
               [] -> f{last} [ {n} ] (total + 1) | x :: rest -> f{n} rest (if x < 0 then x else total)\n"
        );
    }
    text + &format!("let () = print_int (f{count} [] 0)")
}
