//! Results and exceptions as text, on both engines.

use crate::{limited, load, outcome, shown, stressed};
use landin_vm::{Capture, Engine, Fault, Limits, Printing, Run, Settings};

fn runs(machine: &str, code: &str, settings: impl Fn() -> Settings) -> [Run; 2] {
    Engine::ALL.map(|engine| Run::new(&load(machine, code, engine), settings()).unwrap())
}

#[test]
fn results_print_by_their_shapes() {
    let cases = [
        (
            "tuple(bool, unit, char)",
            "PushN 1; PushN 0; PushN 10; Construct 0/3",
            r"(true, (), '\n')",
        ),
        ("list(int)", "PushN 1; PushN -2; PushN 0; Construct 0/2; Construct 0/2", "[1; -2]"),
        ("option(option(int))", "PushN -1; Construct 0/1; Construct 0/1", "Some (Some (-1))"),
        ("sum(unit, ref(int))", "PushN 3; Array 1; Construct 1/1", "inr (ref 3)"),
        ("later(float)", "Delay (Literal 1.5)", "next 1.5"),
        ("string", r#"Literal "a\"\x1b\xff""#, r#""a\"\027\255""#),
        ("function(int, int)", "PushFC (SubstV 0)", "<fun>"),
        ("bool", "PushN 7; Array 0; Construct 3/2", "#3(7, [||])"),
        ("unknown", "PushC (PushC (PushN 1)); Delay (PushN 2); Construct 0/2", "(1, <lazy>)"),
    ];
    for (shape, code, expected) in cases {
        for mut run in runs("secd-name", &format!(".result {shape}\n{code}"), stressed) {
            assert_eq!(outcome(&mut run), expected);
        }
    }
}

#[test]
fn a_krivine_pair_is_projected_and_that_counts_no_steps() {
    let code = ".result tuple(int, tuple(int, int))
                Pair (Push (Const 1); Push (Const 2); Frame +) (Pair (Const 4) (Const 5))";
    for machine in ["kam", "kam-lazy"] {
        for mut run in runs(machine, code, stressed) {
            assert_eq!(outcome(&mut run), "(3, (4, 5))");
            assert_eq!(run.stats().steps.unwrap_or(0), 0);
        }
    }
}

#[test]
fn cyclic_data_ends_at_a_limit() {
    let code = "Fix; Grab; ConstructOf 0 (Const 1) (Access 0)";
    let fuel = Limits { fuel: Some(100), ..Limits::default() };
    let stack = Limits { max_stack: 1 << 16, ..Limits::default() };
    for (limits, expected) in [(fuel, "out of fuel"), (stack, "out of stack")] {
        for mut run in runs("kam-lazy", code, || limited(limits)) {
            assert_eq!(outcome(&mut run), expected);
        }
    }
}

const NATURALS: &str = "PushRC (SubstV 0; Delay (SubstV 1; SubstV 0; PushN 1; Op +; TailApply)
                                Construct 0/2); PushN 0; Swap; App";

#[test]
fn a_stream_prints_as_it_comes_and_is_not_kept() {
    let code = format!(".result stream(int)\n{NATURALS}");
    let output = Capture::default();
    let limits = Limits { max_memory: 256 << 10, ..Limits::default() };
    let settings = || Settings { output: Box::new(output.clone()), ..limited(limits) };
    for mut run in runs("secd", &code, settings) {
        let stream = run.evaluate().unwrap();
        run.print_result(stream, Printing { take: Some(20_000), ..Printing::default() }).unwrap();
        let expected: String = (0..20_000).map(|n| format!("{n}\n")).collect();
        assert!(output.take() == expected.as_bytes());
    }
}

#[test]
fn a_stream_inside_a_value_is_cut_or_left_alone() {
    let code = format!(".result option(stream(int))\n{NATURALS}; Construct 0/1");
    for (take, expected) in [(None, "Some <stream>"), (Some(2), "Some (0 :: 1 :: …)")] {
        for mut run in runs("secd", &code, stressed) {
            assert_eq!(
                shown(&mut run, Printing { take, ..Printing::default() }).unwrap(),
                expected
            );
        }
    }
}

#[test]
fn an_uncaught_exception_has_its_name_arguments_and_place() {
    let code = r#".source "main.ml"
        @3:7 RaiseOf (ConstructOf 32 (Literal "Oops") (Push (Const 1); Push (Const 2); Frame +)
                                     (Literal "why") (Fix; Grab; Access 0))"#;
    for mut run in runs("kam-lazy", code, stressed) {
        let fault = run.evaluate().unwrap_err();
        assert!(matches!(fault, Fault::Uncaught(_)));
        assert_eq!(
            fault.to_string(),
            r#"uncaught exception Oops(3, "why", …), raised at main.ml:3:7"#
        );
    }
}
