//! With `--max-memory`, the process stays within its limits and a constant, whatever it is given.
//!
//! The system tells only the peak of all children, and counts their parent's size in it. So this
//! test has a small process to itself.

#![cfg(all(target_os = "linux", feature = "cli"))]

use nix::sys::resource::{UsageWho, getrusage};
use std::fs::{self, File};
use std::process::Command;

const LIMITS: [&str; 4] = ["--max-memory", "16M", "--max-stack", "4M"];
/// The two limits, and the constant that `docs/safety.md` states.
const MOST_MEBIBYTES: i64 = 16 + 4 + 64;

const WHILE_LOADING: &str = "out of memory while loading: the limit is --max-memory 16M";
const WHILE_RUNNING: &str = "out of memory: the limit is --max-memory 16M";

/// Each would take far more than the limit.
const GREEDY_PROGRAMS: [&str; 8] = [
    "let rec f l = f (0 :: l) let () = f []",
    "let rec f l = f (Array.make 5000 0 :: l) let () = f []",
    "let rec f s = f (s ^ s) let () = f \"a\"",
    "[@@@landin.unbounded] let rec f n = if n > 0 then f (n lsl 10_000_000) let () = f 3",
    "[@@@landin.unbounded] let () = print_int (1 lsl 50_000_000)",
    "let () = Printf.printf \"%.2000000000f\" 1.0",
    "let () = print_string (read_line ())",
    "type t = { mutable next : t option; n : int }
     let cycle () = let c = { n = 1; next = None } in c.next <- Some c; c
     let () = print_int (compare (cycle ()) (cycle ()))",
];

#[test]
fn what_would_exceed_the_limit_is_refused_before_it_is_allocated() {
    let folder = tempfile::tempdir().unwrap();
    let ends = |name: &str, engine: &str, code: i32, message: &str| {
        let mut landin = Command::new(env!("CARGO_BIN_EXE_landin"));
        landin.current_dir(&folder).args(["run", name, "--engine", engine]).args(LIMITS);
        let ended = landin.stdin(File::open("/dev/zero").unwrap()).output().unwrap();
        let said = String::from_utf8_lossy(&ended.stderr);
        assert!(ended.status.code() == Some(code) && said.contains(message), "{name}: {said}");
        let peak = getrusage(UsageWho::RUSAGE_CHILDREN).unwrap().max_rss() >> 10;
        assert!(peak <= MOST_MEBIBYTES, "{name} took {peak} MiB on the {engine} engine");
    };
    let refused = |name: &str, engine: &str, message: &str| ends(name, engine, 3, message);
    let write = |name: &str, content: &[u8]| fs::write(folder.path().join(name), content).unwrap();

    for (number, source) in GREEDY_PROGRAMS.iter().enumerate() {
        let name = format!("greedy{number}.ml");
        write(&name, source.as_bytes());
        refused(&name, "fast", WHILE_RUNNING);
        refused(&name, "literal", WHILE_RUNNING);
    }

    write("deep.pcf", "(".repeat(900_000).as_bytes());
    refused("deep.pcf", "fast", WHILE_LOADING);
    let doubling = "let f x = f (f x)\n".repeat(40);
    write("types.ml", format!("let f x = (x, x)\n{doubling}").as_bytes());
    refused("types.ml", "fast", WHILE_LOADING);

    // The assembler and the verifier can hold this much code, but the optimizer cannot.
    let sum = "PushN 0; Prim read_byte; Op +\n".repeat(80_000);
    write("long.lasm", format!(".machine secd\n.source none\nPushN 0\n{sum}").as_bytes());
    ends("long.lasm", "literal", 0, "");
    refused("long.lasm", "fast", WHILE_LOADING);

    write("huge.lbc", b"\x89LBC\r\n\x01\0\0\0\0\x10");
    let huge = File::options().write(true).open(folder.path().join("huge.lbc")).unwrap();
    huge.set_len(256 << 20).unwrap();
    refused("huge.lbc", "fast", WHILE_LOADING);
}
