//! Deep recursion works, and what needs no memory takes none. Small limits make a leak a failure.

use crate::sandbox::{MACHINES, on_both_engines};

const TIGHT: &str = "--max-memory 512K --max-stack 64K";

#[test]
fn recursion_is_bound_by_the_limit_and_not_by_the_hosts_stack() {
    let source = "let rec depth n = if n = 0 then [ 0 ] else match depth (n - 1) with [ d ] -> [ d + 1 ] | l -> l
                  let () = List.iter print_int (depth 100_000)";
    for machine in ["secd", "bigstep", "kam-lazy"] {
        on_both_engines(&format!("-m {machine}"), source, |ended| _ = ended.gives("100000"));
    }
    on_both_engines("--max-stack 64K", source, |ended| _ = ended.exits(3).says("--max-stack 64K"));
}

#[test]
fn a_long_chain_of_thunks_can_be_forced() {
    let source =
        "let rec chain n last = if n = 0 then last else chain (n - 1) (lazy (Lazy.force last + 1))
                  let () = print_int (Lazy.force (chain 100_000 (lazy 0)))";
    for machine in ["secd", "kam-lazy"] {
        on_both_engines(&format!("-m {machine}"), source, |ended| _ = ended.gives("100000"));
    }
}

#[test]
fn a_loop_of_tail_calls_runs_in_constant_memory() {
    let source = "let rec even n = if n = 0 then true else odd (n - 1)
                  and odd n = match n with 0 -> false | _ -> let%strict m = n - 1 in call even m
                  and call f n = n >= 0 && f n
                  let () = print_string (string_of_bool (even 40_000))";
    // By name, each turn of a loop makes its argument longer.
    for machine in MACHINES.into_iter().filter(|machine| !["kam", "secd-name"].contains(machine)) {
        on_both_engines(&format!("-m {machine} {TIGHT}"), source, |ended| _ = ended.gives("true"));
    }
}

const STREAMS: &str = "let rec from n = if n < 0 then [] else n :: from (n + 1)
    let rec skip n list = match list with [] -> 0 | x :: rest -> if n = 0 then x else skip (n - 1) rest\n";

/// Runs on the fast engine alone: a literal machine's environments keep all that is in scope.
fn frees_the_stream(program: &str, output: &str) {
    let sandbox = crate::sandbox::Sandbox::with("main.ml", format!("{STREAMS}{program}"));
    sandbox.landin(&format!("run main.ml -m kam-lazy {TIGHT}")).gives(output);
}

#[test]
fn a_stream_is_freed_as_it_is_consumed() {
    frees_the_stream("let () = print_int (skip 50_000 (List.map succ (from 0)))", "50001");
}

#[test]
fn a_dead_variable_keeps_no_stream_alive() {
    frees_the_stream(
        "let all = from 0\nlet () = print_int (skip 50_000 all); print_int 1",
        "500001",
    );
    frees_the_stream(
        "let rec twice n = let all = from n in let x = skip 50_000 all in if x < 0 then twice x else x + skip 1 (from x)
         let () = print_int (twice 0)",
        "100001",
    );
}

#[test]
fn a_selector_keeps_no_stream_alive() {
    frees_the_stream(
        "let rec split n = if n < 0 then split (-n) else (from n, from (n + 7))
         let rec both n = if n < 0 then both 0 else
           let (long, short) = split n in print_int (skip 50_000 long); print_int (skip 0 short)
         let () = both 0",
        "500007",
    );
    frees_the_stream(
        "let rec break n list = match list with
           | x :: rest when n > 0 -> let (before, after) = break (n - 1) rest in (x :: before, after)
           | _ -> ([], list)
         let () = let (before, after) = break 50_001 (from 0) in print_int (skip 50_000 before); print_int (skip 0 after)",
        "5000050001",
    );
}

#[test]
fn endless_recursion_and_absurd_sizes_name_their_limit() {
    for (source, flags, limit) in [
        (
            "let rec f n = 1 + f (n + 1) let () = print_int (f 0)",
            "--max-stack 4M",
            "--max-stack 4M",
        ),
        ("let rec f l = f (0 :: l) let () = f []", "--max-memory 4M", "--max-memory 4M"),
        ("let rec f n = f n let () = f 0", "--fuel 10k", "--fuel 10000"),
        ("let () = print_int (Array.length (Array.make (1 lsl 45) 0))", "", "--max-memory 4G"),
        ("let () = print_string (String.make (1 lsl 45) 'x')", "", "--max-memory 4G"),
    ] {
        let source = format!("let () = print_string \"before\"\n{source}");
        on_both_engines(flags, &source, |ended| _ = ended.exits(3).prints("before").says(limit));
    }
}
