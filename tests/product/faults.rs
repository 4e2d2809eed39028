//! Kinds of fault that other runtimes have shipped, each tried on both engines.

use crate::sandbox::{ENGINES, Sandbox, on_both_engines};

const BY_VALUE: [&str; 4] = ["secd", "msecd", "bigstep", "cls"];
const ONE_OF_EACH: [&str; 2] = ["secd", "kam-lazy"];

#[track_caller]
fn gives(machines: &[&str], source: &str, output: &str) {
    for machine in machines {
        on_both_engines(&format!("-m {machine}"), source, |ended| _ = ended.gives(output));
    }
}

#[test]
fn a_thunk_that_raised_raises_again() {
    let source = r#"let attempt f = try print_int (f ()) with Failure m -> print_string m
        let inner = lazy (print_string "once "; failwith "no ")
        let outer = lazy (1 + Lazy.force inner)
        let () = List.iter (fun l -> attempt (fun () -> Lazy.force l)) [ outer; outer; inner ]"#;
    gives(&ONE_OF_EACH, source, "once no no no ");
    let source = r#"let x = print_string "once "; 1 / 0
        let attempt () = try print_int (x + 1) with Division_by_zero -> print_string "no "
        let () = attempt (); attempt ()"#;
    gives(&["kam-lazy"], source, "once no no ");
}

#[test]
fn a_thunk_that_needs_itself_is_reported() {
    for (machine, source) in [
        ("kam-lazy", "let rec x = x + 1 let () = print_int x"),
        ("kam-lazy", "let rec a = b and b = a let () = print_int a"),
        ("secd", "let rec x = lazy (Lazy.force x + 1) let () = print_int (Lazy.force x)"),
    ] {
        on_both_engines(&format!("-m {machine}"), source, |ended| {
            _ = ended.exits(4).says("infinite loop")
        });
    }
}

#[test]
fn a_call_inside_try_is_no_tail_call() {
    let source = "let rec down n = if n = 0 then raise Exit else try down (n - 1) with Exit -> print_int n; raise Exit
                  let () = try down 3 with Exit -> print_string \"!\"";
    gives(&BY_VALUE, source, "123!");
    gives(&["kam", "kam-lazy", "secd-name"], source, "123!");
}

#[test]
fn effects_between_the_arguments_of_a_curried_function_keep_their_place() {
    let source = r#"let say s x = print_string s; x
        let f a = print_string "f"; fun b -> print_string "g"; fun c -> a + b + c
        let () = let partial = f 1 2 in print_string "-"; print_int (partial 3 + partial 4)
        let () = print_int (f (say " a" 1) (say "b" 2) (say "c" 3))"#;
    gives(&BY_VALUE, source, "fg-13 abcfg6");
}

#[test]
fn an_unused_division_by_zero_raises_by_value_only() {
    let source = r#"let f zero = let _unused = 1 / zero in let _also = 1 mod 0 in "fine"
        let () = print_string (try f 0 with Division_by_zero -> "raised")"#;
    gives(&BY_VALUE, source, "raised");
    gives(&["kam", "kam-lazy", "secd-name"], source, "fine");
}

#[test]
fn the_least_integer_wraps() {
    // The second round hides its operands from an optimizer.
    let source = r#"let show n = print_int n; print_char ' '
        let all least minus = List.iter show [ least / minus; least mod minus; -least; abs least; least * minus;
                                               least - 1; least lsl 1; least lsr 62; least asr 62 ]
        let () = all min_int (-1); all (int_of_string "-4611686018427387904") (int_of_string "-1")"#;
    let least = "-4611686018427387904";
    let round = format!("{least} 0 {least} {least} {least} 4611686018427387903 0 1 -1 ");
    gives(&ONE_OF_EACH, source, &round.repeat(2));
}

#[test]
fn results_cross_between_small_and_big_integers() {
    let source = r#"[@@@landin.unbounded]
        let show n = print_int n; print_char ' '
        let all top = let least = -top - 1 in
          List.iter show [ top + 1; top + 1 - 1; least - 1; -least; least / (-1); top * top / top; -(top + 1) ];
          print_string (match top + 1 - top with 1 when (top + 1) - 1 = top && top + 1 > top -> "small " | _ -> "big ")
        let () = all 4611686018427387903; all (int_of_string "4611686018427387903")"#;
    let (top, over) = ("4611686018427387903", "4611686018427387904");
    let round = format!("{over} {top} -4611686018427387905 {over} {over} {top} -{over} small ");
    gives(&ONE_OF_EACH, source, &round.repeat(2));
}

#[test]
fn an_array_or_a_closure_may_be_larger_than_the_nursery() {
    let source = "let a = Array.init 20_000 (fun i -> [ i ])
                  let () = print_int (Array.fold_left (fun sum l -> sum + List.hd l) 0 a)";
    gives(&["secd"], source, "199990000");

    // A new run's nursery holds 4,096 words.
    let names = || (0..5000).map(|index| format!("v{index}"));
    let bindings: String = names().map(|name| format!("let {name} = [ next () ] in\n")).collect();
    let source = format!(
        "let count = ref 0 let next () = incr count; !count
         let rec make n = if n > 0 then make (n - 1) else {bindings} [ fun () -> [ {} ] ]
         let () = List.iter (fun f -> print_int (List.fold_left (+) 0 (List.concat (f ())))) (make 1)",
        names().collect::<Vec<_>>().join("; ")
    );
    gives(&["secd"], &source, "12502500");
}

#[test]
fn mutually_recursive_closures_survive_collections_while_they_are_made() {
    // The garbage varies in size, so that collections fall at every point of the construction.
    let source = "let make n =
                    let litter = Array.make (n mod 7) n in
                    let rec a k = if k = 0 then n else b (k - 1)
                    and b k = if k = 0 then Array.length litter else c (k - 1)
                    and c k = if k = 0 then 1 else a (k - 1) in
                    [ a; b; c ]
                  let rec total n sum = if n = 0 || sum < 0 then sum else
                    total (n - 1) (List.fold_left (fun sum f -> sum + f 4) sum (make n))
                  let () = print_int (total 7000 0)";
    for machine in ONE_OF_EACH {
        on_both_engines(&format!("-m {machine} --max-memory 256K"), source, |ended| {
            let sum = 7000 * 7001 / 2 + 1000 * 21 + 7000;
            ended.gives(&sum.to_string());
        });
    }
}

#[test]
fn very_deep_data_is_compared_hashed_and_printed() {
    let source = "type t = Leaf | Node of t * int
                  exception Deep of t
                  let rec build n t = if n = 0 then t else build (n - 1) (Node (t, n))
                  let a = build 100_000 Leaf and b = build 100_000 Leaf
                  let () = Printf.printf \"%b %d %b\" (a = b) (compare a (Node (b, 0))) (Hashtbl.hash a = Hashtbl.hash b)
                  let () = raise (Deep a)";
    on_both_engines("", source, |ended| _ = ended.exits(2).prints("true -1 true").says("Deep("));
    for engine in ENGINES {
        let term = r"(fix f. \n. if n = 0 then 0 else (f (n - 1), 0)) 50000";
        let expected = format!("{}0{}\n", "(".repeat(50_000), ", 0)".repeat(50_000));
        Sandbox::new().term(&format!("run --engine {engine}"), term).gives(&expected);
    }
}

#[test]
fn work_on_cyclic_data_ends() {
    let cycles = "type t = { n : int; mutable next : t option }
                  exception Cycle of t
                  let cycle () = let c = { n = 1; next = None } in c.next <- Some c; c\n";
    let limits = "--fuel 50k --max-memory 16M";
    let hash = "let () = print_string (string_of_bool (Hashtbl.hash (cycle ()) = Hashtbl.hash (cycle ())))";
    on_both_engines(limits, &format!("{cycles}{hash}"), |ended| _ = ended.gives("true"));
    let equal = "let () = print_string (string_of_bool (cycle () = cycle ()))";
    on_both_engines(limits, &format!("{cycles}{equal}"), |ended| _ = ended.exits(3));
    let raise = "let () = raise (Cycle (cycle ()))";
    on_both_engines("", &format!("{cycles}{raise}"), |ended| _ = ended.exits(2).says("Cycle("));
    for engine in ENGINES {
        Sandbox::new()
            .term(&format!("run -m kam-lazy --engine {engine} {limits}"), "fix p. (1, p)")
            .exits(3);
    }
}
