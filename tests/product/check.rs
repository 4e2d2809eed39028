//! `landin check`: types as tests.

use crate::sandbox::{ENGINES, Ended, MACHINES, Sandbox};

const FACTORIAL: &str = include_str!("../../examples/check/factorial.type");
const SOURCE: &str = include_str!("../../examples/check/factorial.pcf");
const ASSEMBLY: &str = include_str!("../../examples/check/factorial.lasm");
const IDENTITY: &str = "forall n. Nat{= n} -> Nat{= n}";

fn check_in(sandbox: &Sandbox, flags: &str, refinement: &str) -> Ended {
    sandbox.ending_with(&format!("check {flags} --type"), refinement)
}

fn check(flags: &str, term: &str, refinement: &str) -> Ended {
    check_in(&Sandbox::with("main.pcf", term), &format!("main.pcf {flags}"), refinement)
}

/// The lines of a counterexample, with single spaces.
#[track_caller]
fn counterexample(ended: Ended) -> Vec<String> {
    let lines = ended.exits(1).shows("counterexample").out.lines().skip(1);
    lines.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn the_factorial_passes_on_every_machine_and_as_a_stripped_image() {
    let sandbox = Sandbox::with("main.pcf", SOURCE);
    for machine in MACHINES {
        sandbox.landin(&format!("build main.pcf -m {machine} --strip")).exits(0);
        for engine in ENGINES {
            check_in(&sandbox, &format!("main.lbc --tests 20 --engine {engine}"), FACTORIAL)
                .exits(0)
                .shows("10 in order")
                .shows("no proof");
        }
    }
    for machine in ["secd", "secd-name", "msecd", "bigstep"] {
        check(&format!("--tests 20 --paper -m {machine}"), SOURCE, FACTORIAL).exits(0);
    }
}

#[test]
fn assembly_passes_until_one_instruction_is_changed() {
    let sandbox = Sandbox::with("right.lasm", ASSEMBLY);
    check_in(&sandbox, "right.lasm", FACTORIAL).exits(0).shows("100 in order");
    sandbox.write("wrong.lasm", ASSEMBLY.replace("Op *", "Op +"));
    let lines = counterexample(check_in(&sandbox, "wrong.lasm", FACTORIAL));
    assert_eq!([&lines[0], &lines[1], &lines[3]], ["given n = 1", "testing code 1", "actual 2"]);
    assert!(lines[2].ends_with("in fact n}, that is 1"), "{lines:?}");
}

#[test]
fn a_fault_that_only_random_tests_reach_is_shrunk() {
    let beyond = counterexample(check("", r"\n. if n > 12345 then 0 else n", IDENTITY));
    assert_eq!(beyond[0], "given n = 12346");
    let scattered = r"\n. if n < 500 then n else if n mod 7 = 3 then 0 else n";
    assert_eq!(counterexample(check("", scattered, IDENTITY))[0], "given n = 500");
    check("--max 499", scattered, IDENTITY).exits(0);
}

#[test]
fn every_former_works_on_every_machine() {
    let twice = "forall n. (forall k. Nat{= k} -> Nat{= k + 1}) -> Nat{= n} -> Nat{= n + 2}";
    let cases: [(&str, &str, &str, &[&str]); 9] = [
        (twice, r"\f x. f (f x)", r"\f x. f x", &["given n = 0", "f 0 = 1", "testing code f 0"]),
        (
            "(Nat{v > 0} -> Nat) -> Nat",
            r"\f. f 1",
            r"\f. f 0",
            &["testing code f", "expected Nat{v > 0}, as the argument of f", "actual 0"],
        ),
        (
            "(Nat -> Nat) -> Bool{v}",
            r"\f. f 0 = f 0",
            r"\f. f 0 = f 1",
            &["given f 0 = 1", "f 1 = 0", "testing code f", "expected Bool{v}", "actual false"],
        ),
        (
            "((Nat -> Nat) -> Nat) -> Nat",
            r"\h. h (\x. x + 1)",
            r"\h. h (\x. x - 1)",
            &["given f = the argument of g", "testing code g", "expected Nat, as f 0", "actual -1"],
        ),
        (
            "ref Nat -> Unit",
            r"\r. r := !r + 1",
            r"\r. r := !r - 1",
            &["given !r = 0", "code r = ()", "testing !r", "expected Nat", "actual -1"],
        ),
        (
            "ref Nat{v > 0} -> ref Nat",
            r"\r. ref !r",
            r"\r. r",
            &["given !r = 1", "!(code r) = 1", "code r := 0", "testing !r"],
        ),
        ("Top -> Top", r"\x. x", r"\x. x + 1", &["testing code <fun>"]),
        ("Bool -> Bool{v}", r"\b. b = b", r"\b. if b then false else true", &["testing code true"]),
        (
            "Unit -> Nat",
            r"\u. 1",
            r"\u x. x",
            &["testing code ()", "expected Nat", "actual a function"],
        ),
    ];
    for (refinement, right, wrong, shown) in cases {
        for machine in MACHINES {
            let flags = format!("--tests 12 -m {machine}");
            check(&flags, right, refinement).exits(0);
            assert_eq!(counterexample(check(&flags, wrong, refinement))[..shown.len()], *shown);
        }
    }
}

#[test]
fn a_made_function_keeps_its_promise_for_every_instance() {
    let growing = "(forall k. Nat{v >= 2 * k} -> Nat{v >= k}) -> Nat{v >= 50}";
    check("--tests 6", r"\f. f 100", growing).exits(0);
    assert_eq!(counterexample(check("", r"\f. f 99", growing))[0], "given f 99 = 49");
}

#[test]
fn a_cell_that_holds_a_thunk_is_read_as_its_value() {
    let term = r"\n. (\r. (r := n + 1; r)) (ref 0)";
    let refinement = "forall n. Nat{= n} -> ref Nat{= n + 1}";
    let sandbox = Sandbox::with("main.pcf", term);
    sandbox.write("main.lasm", ".machine secd-name\nGetNewAddr; PushC (PushN 7); PutToHeap");
    for engine in ENGINES {
        check_in(&sandbox, &format!("main.pcf --tests 4 --paper --engine {engine}"), refinement)
            .exits(0);
        check_in(&sandbox, &format!("main.lasm --engine {engine}"), "ref Nat{= 7}").exits(0);
    }
}

#[test]
fn arguments_are_found_far_from_zero() {
    let narrow =
        "Nat{if v > 100000000000000000000 then v < 100000000000000000004 else false} -> Top";
    check("--tests 10", r"\n. n", narrow).exits(0).shows("passed 3 tests");
}

#[test]
fn what_was_not_tested_is_no_pass() {
    let spins = r"fix f. \n. if n = 3 then f n else n";
    check("--fuel 10K", spins, IDENTITY).exits(3).shows("n = 3").says("--fuel 10000");
    let fails_later = r"fix f. \n. if n = 3 then f n else n mod 5";
    assert_eq!(counterexample(check("--fuel 10K", fails_later, IDENTITY))[0], "given n = 5");
    check("--tests 4", r"\n. n", "Nat{v < 0} -> Nat")
        .exits(3)
        .shows("no argument that satisfies Nat{v < 0}");
    check("--tests 9", r"\n. n", "forall n. Nat{v < n} -> Nat").exits(0).shows("skipped 1 test");
    check("", r"\n. n", "forall n. Nat{= n} -> Nat{= n * n / n}")
        .exits(3)
        .shows("Division_by_zero");
}

#[test]
fn an_ocaml_program_is_tested_by_a_definition() {
    let source = "let pred n = n - 1\nlet sly f = try f 0 with _ -> 0\nlet same n = print_int n; n";
    let sandbox = Sandbox::with("main.ml", source);
    assert!(check_in(&sandbox, "main.ml --tests 9", IDENTITY).exits(0).out.starts_with("passed"));
    check_in(&sandbox, "main.ml --export pred", "Nat -> Nat").exits(1).shows("-1");
    check_in(&sandbox, "main.ml --export sly", "(Nat{v > 0} -> Nat) -> Nat").exits(1);
    sandbox.landin("build main.ml").exits(0);
    check_in(&sandbox, "main.lbc", IDENTITY).exits(1).says("--export");
    sandbox.landin("build main.ml -m kam-lazy --export same --export pred").exits(0);
    check_in(&sandbox, "main.lbc --tests 9 --export same", IDENTITY).exits(0);
    check_in(&sandbox, "main.lbc --export other", IDENTITY).exits(2).says("does not export");
}

#[test]
fn code_cannot_speak_to_the_referee() {
    let code = ".machine secd\nPushN 2; PushN 99; Construct 0/1; Op call_host";
    check_in(&Sandbox::with("main.lasm", code), "main.lasm", "Top").exits(1).says("`call_host`");
}

#[test]
fn a_malformed_type_is_wrong_usage() {
    for (refinement, cause) in [
        ("Int -> Nat", "expected a type, found `Int`"),
        ("Nat{v + 1}", "expected `bool`, found `int`"),
        ("Nat{v = m}", "`m` is not bound"),
        ("(forall n. Nat) -> Nat{= n}", "`n` is not bound"),
        ("forall v. Nat", "cannot be quantified"),
        ("Nat{v > 0", "expected `}`"),
        (&"(".repeat(1000), "larger than the limit"),
    ] {
        check("", "1", refinement).exits(2).prints("").says(cause);
    }
}
