//! No stage recurses on the native stack alone: these programs would overflow it many times.

#![cfg(unix)]

use crate::sandbox::{ENGINES, Sandbox};

const LEVELS: usize = 10_000;

fn nested(open: &str, innermost: &str, close: &str) -> String {
    format!("{}{innermost}{}", open.repeat(LEVELS), close.repeat(LEVELS))
}

#[test]
fn each_notation_nests_deeply_on_a_small_stack() {
    let read = "PushN 0; Prim read_byte; Sel (";
    for (name, source, output) in [
        ("sum.pcf", nested("1 + (", "0", ")"), "10000\n"),
        ("lambda.pcf", nested(r"\x. ", "x", ""), "<fun>\n"),
        ("sum.gl", format!("let main : N = {}", nested("1 + (", "0", ")")), "10000\n"),
        ("try.ml", format!("print_int ({})", nested("try ", "read_int ()", " with _ -> 1")), "1"),
        ("apply.lam", format!(r"\x. {}", nested(r"(\y. y) (", "x", ")")), "7"),
        ("apply.blc", format!("00{}", nested("010010", "10", "")), "7"),
        (
            "branch.lasm",
            format!(".machine secd\n{}", nested(read, "PushN 1", ") (PushN 2)")),
            "1\n",
        ),
    ] {
        let sandbox = Sandbox::with(name, source);
        let input = if name.starts_with("apply") { "7" } else { "x" };
        for engine in ENGINES {
            let run = format!("landin run {name} --engine {engine}");
            sandbox.shell(&format!("ulimit -s 512; printf {input} | {run}")).gives(output);
        }
    }
}

#[test]
fn nesting_beyond_the_limit_is_refused_with_the_limit() {
    let sandbox = Sandbox::with("deep.blc", "01".repeat(2_000_000));
    sandbox.landin("deep.blc").exits(1).says("the limit of 1048576 levels");
}
