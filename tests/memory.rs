//! Many runs leave a process's memory flat. This test has a process to itself.

#![cfg(all(target_os = "linux", feature = "compiler"))]

use landin::{Engine, Error, Loader, Program, Settings};

const SOURCE: &str = r#"[@@@landin.unbounded]
external echo : string -> string = "echo"
let rec power n = if n = 0 then 1 else 1000 * power (n - 1)
let rec deep n = 1 + deep n
let rec spin n : int = spin n
let rec knot = lazy (Lazy.force knot + 1)
let act kind =
  let kept = (Array.make 2000 (power 30), echo (String.make 3000 'x')) in
  print_string (snd kept);
  (match kind with
   | 0 -> 0 | 1 -> failwith "no" | 2 -> exit 3 | 3 -> deep 0 | 4 -> Array.length (Array.make 100_000 0)
   | 5 -> Lazy.force knot | _ -> spin 0)
  + Array.length (fst kept)
"#;

fn resident_kibibytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    line.trim_end_matches("kB").trim().parse().unwrap()
}

/// One run, which ends in the way that `kind` chooses.
fn run(program: &Program, stuck: &Program, kind: usize) {
    let fuel = if kind == 6 { 2000 } else { 1 << 40 };
    let settings = Settings::new().fuel(fuel).max_memory(512 << 10).max_stack(8 << 10);
    let mut run = if kind == 8 { stuck } else { program }.start(settings);
    if kind == 7 {
        run.interrupter().interrupt();
    }
    match (kind, if kind == 8 { run.finish::<i64>() } else { run.call("act", (kind,)) }) {
        (0, Ok(2000))
        | (1, Err(Error::Exception { .. }))
        | (2, Err(Error::Exit(3)))
        | (3, Err(Error::OutOfStack))
        | (4, Err(Error::OutOfMemory))
        | (5, Err(Error::Loop))
        | (6, Err(Error::OutOfFuel))
        | (7, Err(Error::Interrupted))
        | (8, Err(Error::Stuck(_))) => {}
        unexpected => panic!("{unexpected:?}"),
    }
}

#[test]
fn ten_thousand_runs_leave_memory_flat() {
    let programs = Engine::ALL.map(|engine| {
        let loader = Loader::new().engine(engine).lend("echo", |text: String| text);
        let stuck = loader.compile("stuck.pcf", "1 2").unwrap();
        (loader.export("act").compile("act.ml", SOURCE).unwrap(), stuck)
    });
    let runs = |count: usize| {
        for index in 0..count {
            let (program, stuck) = &programs[index % 2];
            run(program, stuck, index % 9);
        }
        resident_kibibytes()
    };
    let (warm, last) = (runs(500), runs(10_000));
    println!("resident: {warm} KiB after 500 runs, {last} KiB after 10,000 more");
    // A leak of 64 bytes a run would show.
    assert!(last < warm + 600);
}
