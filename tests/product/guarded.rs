//! Guarded programs: what is accepted is productive, and what is refused is explained.

use crate::sandbox::{ENGINES, MACHINES, Sandbox};

const STREAMS: &str = r"type Str a = mu r. a * later r
let cons : a -> later (Str a) -> Str a = \x t. fold (x, t)
let hd : Str a -> a = \t. fst (unfold t)
let tl : Str a -> later (Str a) = \t. snd (unfold t)
let toggle : Str N = fix (\s. cons 1 (next (cons 0 s)))
let interleave : Str a -> later (Str a) -> Str a = fix (\g s t. cons (hd s) (g <*> t <*> next (tl s)))
";

fn example(name: &str) -> Sandbox {
    let path = format!("{}/examples/guarded/{name}.gl", env!("CARGO_MANIFEST_DIR"));
    Sandbox::with("main.gl", std::fs::read(path).unwrap())
}

fn stream(main: &str) -> Sandbox {
    Sandbox::with("main.gl", format!("{STREAMS}let main : Str N = {main}"))
}

fn starts_with(sandbox: &Sandbox, elements: &str) {
    let (count, lines) = (elements.split(' ').count(), elements.replace(' ', "\n") + "\n");
    for machine in MACHINES {
        for flags in ["", "--no-memo --engine literal"] {
            sandbox
                .landin(&format!("run main.gl -m {machine} --take {count} {flags}"))
                .gives(&lines);
        }
    }
}

#[test]
fn the_published_streams_get_their_verdicts() {
    starts_with(&stream(r"fix (\s. cons 0 s)"), "0 0 0");
    starts_with(&stream("toggle"), "1 0 1 0");
    starts_with(&stream(r"fix (\s. interleave toggle s)"), "1 1 0 1 1 0 0 1 1 1 0 0 1 0 0");
    for refused in [r"fix (\s. interleave s (next toggle))", r"fix (\s. s)"] {
        let ended = stream(refused).landin("run main.gl");
        ended.exits(1).says("`s` is available only later, but is needed now").says("main.gl:7:");
    }
}

#[test]
fn each_example_starts_as_it_should() {
    starts_with(&example("combinator"), "1 0 1 0");
    starts_with(&example("fibonacci"), "0 1 1 2 3 5 8 13");
    starts_with(&example("naturals"), "0 1 2 3");
    starts_with(&example("paperfolds"), "1 1 0 1 1 0 0 1");
    starts_with(&example("thue-morse"), "0 1 1 0 1 0 0 1 1 0");
}

#[test]
fn no_way_round_the_guard_is_accepted() {
    for (program, cause) in [
        ("type D = mu r. r -> N\nlet main : N = 0", "later"),
        ("type Id a = a\ntype D = mu r. Id r * N\nlet main : N = 0", "later"),
        ("let rec main : N = main", "no `let rec`"),
        ("let main : N = main", "`main` is not bound"),
        ("let main : N = !(ref 0)", "expected an expression"),
        (r"let main : N = (\x. x x) (\x. x x)", "contains itself"),
        (r"let now : later a -> a = \x. x let main : N = 0", "only later"),
        (r"let main : N = (fix f. \n. f n) 0", "only later"),
        (r"let cast : a -> b = \x. x let main : N = 0", "expected `b`, found `a`"),
    ] {
        Sandbox::with("main.gl", program).landin("run main.gl").exits(1).prints("").says(cause);
    }
}

#[test]
fn memoizing_makes_fibonacci_linear() {
    let sandbox = example("fibonacci");
    let steps = |flags: &str| {
        let ended = sandbox.landin(&format!("run main.gl --engine literal --stats=json {flags}"));
        ended.exits(0).stats()["steps"].as_u64().unwrap()
    };
    for machine in MACHINES {
        let [a, b, c] = [100, 200, 300].map(|count| steps(&format!("-m {machine} --take {count}")));
        assert_eq!(c - b, b - a, "{machine}");
    }
    assert!(steps("--no-memo --take 20") > 100 * steps("--no-memo --take 10"));
}

#[test]
fn a_stream_that_needs_no_history_takes_constant_memory() {
    let sandbox = example("naturals");
    for (machine, engine) in
        MACHINES.into_iter().flat_map(|each| ENGINES.map(|engine| (each, engine)))
    {
        let flags = format!("-m {machine} --engine {engine} --max-memory 512K --max-stack 64K");
        let ended = sandbox.landin(&format!("run main.gl --take 20K {flags}"));
        assert!(ended.exits(0).out.ends_with("\n19999\n"));
    }
}

#[cfg(unix)]
#[test]
fn an_image_of_a_stream_runs_until_its_reader_leaves() {
    let script = "landin build main.gl --strip && { landin main.lbc; echo $? >&2; } | head -n 2";
    assert_eq!(example("naturals").shell(script).gives("0\n1\n").err, "0\n");
}
