//! The `landin` crate, beyond the examples in its documentation.

use landin::{Engine, Error, Loader, Machine, Program, Settings};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// The program on each engine, by value and by need.
fn programs(loader: &Loader, exports: &str, source: &str) -> Vec<Program> {
    let loader = exports.split_whitespace().fold(loader.clone(), Loader::export);
    let pairs = [Machine::Secd, Machine::KamLazy]
        .map(|machine| Engine::ALL.map(|engine| (machine, engine)));
    let compile = |(machine, engine)| {
        loader.clone().machine(machine).engine(engine).compile("main.ml", source)
    };
    pairs
        .into_iter()
        .flatten()
        .map(|pair| compile(pair).unwrap_or_else(|error| panic!("{error}")))
        .collect()
}

#[test]
fn values_cross_in_both_directions() {
    let source = r#"let mix n x flag text = (List.init n (fun i -> (i, x *. float i)), not flag, text ^ "é")
        let firsts l = List.map (function [] -> None | x :: _ -> Some (x + 0)) l
        let reverse = List.rev
        let answer = 42
        let tick () = ()"#;
    for program in programs(&Loader::new(), "mix firsts reverse answer tick", source) {
        let mut run = program.start(Settings::new());
        let mixed: (Vec<(u8, f64)>, bool, String) =
            run.call("mix", (2, 0.5, false, "caf")).unwrap();
        assert_eq!(mixed, (vec![(0, 0.0), (1, 0.5)], true, "café".to_owned()));
        let firsts: Vec<Option<i32>> = run.call("firsts", ([vec![-1, 2], vec![]],)).unwrap();
        assert_eq!(firsts, [Some(-1), None]);
        assert_eq!(run.call::<Vec<bool>>("reverse", ([true, false],)).unwrap(), [false, true]);
        assert_eq!(run.call::<Vec<u64>>("reverse", ([1, u64::MAX],)).unwrap(), [u64::MAX, 1]);
        assert_eq!(run.call::<i64>("answer", ()).unwrap(), 42);
        run.call::<()>("tick", ()).unwrap();
    }
}

#[test]
fn a_call_of_the_wrong_type_is_an_error_and_does_nothing() {
    let source = "let total = ref 0 let add a b = total := !total + a + b; !total";
    for program in programs(&Loader::new(), "add", source) {
        let mut run = program.start(Settings::new());
        assert!(matches!(run.call::<i64>("add", (1, "2")), Err(Error::Type(_))));
        assert!(matches!(run.call::<i64>("add", (1,)), Err(Error::Type(_))));
        assert!(matches!(run.call::<i64>("add", (1, 2, 3)), Err(Error::Type(_))));
        assert!(matches!(run.call::<bool>("add", (1, 0)), Err(Error::Type(_))));
        assert!(matches!(run.call::<i64>("sub", (1, 2)), Err(Error::MissingExport(_))));
        assert!(matches!(run.resume::<i64>(), Err(Error::NotSuspended)));
        assert_eq!(run.call::<i64>("add", (100, 200)).unwrap(), 300);
        assert!(matches!(run.call::<u8>("add", (0, 0)), Err(Error::Type(_))));
    }
}

#[test]
fn a_run_goes_on_after_each_kind_of_failed_call() {
    let source = "let rec deep n = 1 + deep n
        let huge n = Array.length (Array.make n 0)
        let rec spin n : int = if n < 0 then 0 else spin n
        let fail n : int = invalid_arg (string_of_int n)
        let quit n : int = exit n
        let double n = 2 * n";
    for program in programs(&Loader::new(), "deep huge spin fail quit double", source) {
        let mut run =
            program.start(Settings::new().fuel(0).max_memory(8 << 20).max_stack(64 << 10));
        let mut failure = |name, argument: i64| {
            run.add_fuel(if name == "huge" { 1 << 40 } else { 200_000 });
            let error = run.call::<i64>(name, (argument,)).unwrap_err();
            run.add_fuel(100);
            assert_eq!(run.call::<i64>("double", (21,)).unwrap(), 42);
            error
        };
        assert!(matches!(failure("spin", 0), Error::OutOfFuel));
        assert!(matches!(failure("deep", 0), Error::OutOfStack));
        assert!(matches!(failure("huge", 1 << 30), Error::OutOfMemory));
        assert!(matches!(failure("quit", 9), Error::Exit(9)));
        let Error::Exception { name, arguments, position, .. } = failure("fail", 7) else {
            panic!()
        };
        assert_eq!(
            (&*name, &*arguments[0], position.unwrap().line),
            ("Invalid_argument", "\"7\"", 4)
        );
    }
}

#[test]
fn a_suspended_run_neither_skips_nor_repeats_an_effect() {
    let calls = Arc::new(AtomicU32::new(0));
    let counter = calls.clone();
    let loader = Loader::new().lend("next", move || counter.fetch_add(1, Ordering::Relaxed));
    let source = r#"external next : unit -> int = "next"
        let () = for _ = 1 to 20 do ignore (next () + 0) done
        let draw n = List.init n (fun _ -> let%strict x = next () in x)"#;
    for program in programs(&loader, "draw", source) {
        calls.store(0, Ordering::Relaxed);
        let mut run = program.start(Settings::new().fuel(0));
        let (mut outcome, mut turns) = (run.call::<Vec<u32>>("draw", (30,)), 0);
        while let Err(Error::OutOfFuel) = outcome {
            run.add_fuel(1);
            (outcome, turns) = (run.resume(), turns + 1);
        }
        let drawn = outcome.unwrap();
        assert!(turns >= 30);
        assert_eq!(drawn, Vec::from_iter(drawn[0]..drawn[0] + 30));
        assert_eq!(calls.load(Ordering::Relaxed), drawn[0] + 30);
    }
}

#[test]
fn an_import_is_checked_at_load() {
    let source = "external scale : int -> float -> float = \"scale\" let f = scale 2";
    let lender = Loader::new().lend("scale", |n: i32, x: f64| f64::from(n) * x);
    let image = lender.clone().export("f").compile("main.ml", source).unwrap().encode();
    assert!(
        matches!(Loader::new().decode(&image), Err(Error::MissingImport(name)) if name == "scale")
    );
    assert!(matches!(Loader::new().lend("scale", |n: i32| n).decode(&image), Err(Error::Type(_))));
    assert!(matches!(lender.decode(&image[1..]), Err(Error::Image(_))));
    assert!(matches!(lender.load("no such file"), Err(Error::Io(_))));
    let program = lender.decode(&image).unwrap();
    assert_eq!(program.exports().collect::<Vec<_>>(), ["f"]);
    assert_eq!(program.start(Settings::new()).call::<f64>("f", (1.5,)).unwrap(), 3.0);
}

#[test]
fn a_run_ends_with_its_top_level_or_with_a_panic_in_the_host() {
    let loader = Loader::new().lend("check", |n: i64| assert!(n > 0));
    let source = "external check : int -> unit = \"check\" let f n = check n; [ n ]";
    for program in programs(&loader, "f", source) {
        let mut run = program.start(Settings::new());
        assert!(catch_unwind(AssertUnwindSafe(|| run.call::<Vec<i64>>("f", (0,)))).is_err());
        assert!(matches!(run.call::<Vec<i64>>("f", (1,)), Err(Error::Ended)));
        assert_eq!(program.start(Settings::new()).call::<Vec<i64>>("f", (1,)).unwrap(), [1]);
    }
    for program in programs(&Loader::new(), "f", "let f n = n + 1 let () = raise Exit") {
        let mut run = program.start(Settings::new());
        assert!(matches!(run.call::<i64>("f", (0,)), Err(Error::Exception { .. })));
        assert!(matches!(run.call::<i64>("f", (0,)), Err(Error::Ended)));
    }
}

#[test]
fn a_long_run_needs_little_of_its_threads_stack() {
    let source =
        "let rec count n total = if n = 0 || total < 0 then total else count (n - 1) (total + 1)";
    for program in programs(&Loader::new(), "count", source) {
        let work = move || program.start(Settings::new()).call::<i64>("count", (50_000, 0));
        let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap();
        assert_eq!(thread.join().unwrap().unwrap(), 50_000);
    }
}
