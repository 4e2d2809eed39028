//! What each of the fast engine's passes makes of a small term. The terms are functions, so that
//! nothing is known of their arguments.

use landin_compiler::{Notation, Options, compile};
use landin_format::Machine;
use landin_vm::{Stage, listing};
use std::collections::HashMap;

/// Compares a term's listing with the snapshot of this name.
fn check(name: &str, machine: Machine, stage: Stage, term: &str) {
    let options = Options { machine: Some(machine), ..Options::new(Notation::Textbook) };
    let image = compile(name, term.as_bytes(), &options).into_result().expect("the term compiles");
    let shown = format!("{term}\n\n{}", renumbered(&listing(&image, stage)));
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!(name, shown);
    });
}

/// Numbers the variables and labels in the order of their first mention.
fn renumbered(listing: &str) -> String {
    let mut numbers = HashMap::new();
    let words = listing.split_inclusive(|c: char| !c.is_alphanumeric());
    let renumber = |word| {
        let name = str::trim_end_matches(word, |c: char| !c.is_alphanumeric());
        if name.strip_prefix(['v', 'k']).is_none_or(|digits| digits.parse::<u32>().is_err()) {
            return word.to_owned();
        }
        let next = numbers.len();
        format!("{}{}{}", &name[..1], numbers.entry(name).or_insert(next), &word[name.len()..])
    };
    words.map(renumber).collect()
}

macro_rules! passes {
    ($($name:ident: $machine:ident, $stage:ident, $term:literal;)*) => {$(
        #[test]
        fn $name() {
            check(stringify!($name), Machine::$machine, Stage::$stage, $term);
        }
    )*};
}

passes! {
    simplify: Secd, Optimized, r"\a. let twice f x = f (f x) in fst (twice (\n. n + 2 * 3) a, 0)";
    prune: Secd, Optimized, r"\a. let unused = (a + 1, \x. x) in let kept = a / 0 in a";
    knots: KamLazy, Optimized,
        r"(\f. (\x. x x) (\x. f (x x))) (\sum n. if n = 0 then 0 else n + sum (n - 1))";
    recursion: Secd, Optimized, r"fix go. \g n. if n = 0 then 0 else go g (g n)";
    contify: Secd, Optimized,
        r"\g a. let fail u = g u 1 2 3 4 5 6 7 8 9 in if a = 0 then fail 0 else fail (g a)";
    references: Secd, Optimized,
        r"\n. let r = ref 0 in let rec go i = if i = n then !r else (r := !r + i; go (i + 1)) in go 0";
    unbox: Secd, Optimized,
        r"\n. let rec go p = if n < fst p then fst p else go (snd p, fst p + snd p) in go (0, 1)";
    strictness: KamLazy, Optimized, r"\g. let rec go n = if n = 0 then 0 else go (g n) in go (g 1)";
    sink: Secd, Optimized, r"\a b. let p = (a, b) in if a = 0 then (0, 0) else p";
    unroll: Secd, Optimized, r"fix sum. \n. if n = 0 then 0 else n + sum (n - 1)";
    speculate: KamLazy, Optimized, r"\g n. g (n + 1)";
    lower: Secd, Registers, r"\g a. \b. if a < b then g (\x. (a, x)) else g b + 1";
}

/// So a program is as fast from one machine's image as from another's.
#[test]
fn the_machines_by_value_lead_to_the_same_register_code() {
    let source = include_bytes!("../../../bench/workloads/strict/interp.ml");
    let [first, others @ ..] =
        [Machine::Secd, Machine::Msecd, Machine::Bigstep, Machine::Cls].map(|machine| {
            let options = Options { machine: Some(machine), ..Options::new(Notation::Ocaml) };
            let image = compile("interp.ml", source, &options).into_result().expect("it compiles");
            // Each machine's code names the constants in an order of its own.
            let text = listing(&image, Stage::Registers);
            text.split("constant")
                .map(|part| part.trim_start_matches(char::is_numeric))
                .collect::<String>()
        });
    assert!(first.contains("switch") && others.iter().all(|other| *other == first));
}
