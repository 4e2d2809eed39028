//! Core grows linearly with the text, and holds only what a program uses.

use crate::{lower, options};
use landin_format::Machine;

fn terms(text: &str) -> usize {
    let program = lower(text, &options(Machine::Secd)).into_result().unwrap();
    program.terms.subtree(program.root).count()
}

fn assert_linear(size: usize, program: impl Fn(usize) -> String) {
    let (small, large) = (terms(&program(size)), terms(&program(4 * size)));
    assert!(small >= size && large <= 5 * small, "{small} terms grew to {large}");
}

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn long_and_deep_expressions() {
    assert_linear(2000, |n| format!("let l = [{}]", joined(n, ";", |i| i.to_string())));
    assert_linear(2000, |n| {
        format!(
            "let v = let x0 = 0 in {} 0",
            joined(n, "", |i| format!("let x{} = x{i} + 1 in ", i + 1))
        )
    });
    assert_linear(2000, |n| format!("let v = {}1{}", "Some (".repeat(n), ")".repeat(n)));
    assert_linear(2000, |n| format!("let f = function {}_ -> 1 | _ -> 0", "0 :: ".repeat(n)));
}

#[test]
fn matches_whose_trees_are_exponential() {
    let cell = |row, column| if column / 2 == row { "true" } else { "_" }.to_owned();
    let mirrored = |n: usize, row, column: usize| cell(row, 2 * (column % n));
    assert_linear(15, |n| {
        format!(
            "let f = function {} | _ -> 0",
            joined(n, "|", |row| joined(2 * n, ",", |column| mirrored(n, row, column)) + " -> 1")
        )
    });
    assert_linear(15, |n| {
        format!(
            "let f = function {} -> 1 | _ -> 0",
            joined(n, ",", |i| format!("((0, x{i}) | (x{i}, 0))"))
        )
    });
}

#[test]
fn a_format_brings_only_its_conversions() {
    let printing = |format| terms(&format!("let () = Printf.printf {format}"));
    assert!(printing("\"%d\" 1") < 100);
    assert!(printing("\"%05d %S\" 1 \"\"") > 200);
}
