//! `landin run`: where a program comes from, what it is given, and what is reported.

use crate::sandbox::{ENGINES, MACHINES, Sandbox, on_both_engines};

const ECHO: &str = r#"let () = Array.iter (Printf.printf "<%s>") Sys.argv"#;

#[test]
fn a_term_gives_its_value_on_every_machine_and_engine() {
    for machine in MACHINES {
        for engine in ENGINES {
            let line = format!("run -m {machine} --engine {engine} --stats=json");
            let stats = Sandbox::new()
                .term(&line, r"(\x. (x * 2, x < 3)) 21")
                .gives("(42, false)\n")
                .stats();
            assert_eq!([&stats["machine"], &stats["engine"]], [machine, engine]);
            assert_eq!(stats["steps"].is_u64(), engine == "literal");
        }
    }
}

#[test]
fn the_arguments_after_a_file_are_the_programs() {
    let sandbox = Sandbox::with("echo.ml", ECHO);
    sandbox.landin("run echo.ml a -m msecd -- -m b").gives("<echo.ml><a><-m><b>");
    sandbox.landin("echo.ml --help -- run").gives("<echo.ml><--help><--><run>");
}

#[test]
fn the_notation_comes_from_the_flag_the_extension_or_the_content() {
    let sandbox = Sandbox::with("SUM.PCF", "1 + 2");
    sandbox.landin("SUM.PCF").gives("3\n");
    sandbox.landin("run SUM.PCF --lang ml").gives("");
    sandbox.landin("build SUM.PCF -o image.ml").exits(0);
    sandbox.landin("image.ml").gives("3\n");
    sandbox.feed("run -", sandbox.read("image.ml")).gives("3\n");
    sandbox.feed("run --lang pcf -", "6 * 7").gives("42\n");
    sandbox.feed("run -", "6 * 7").exits(1).says("--lang");
    sandbox.write("tail.bin", [0x18, 0x20]);
    sandbox.feed("tail.bin", "abc").gives("bc");
    sandbox.feed("run --lang blc --io bits -", "001001a\n").gives("0110");
}

#[test]
fn stats_are_the_last_line_of_standard_error_even_after_a_fault() {
    let source = r#"let () = prerr_string "half a line"; failwith "no""#;
    on_both_engines("--stats=json", source, |ended| {
        let stats = ended.exits(2).says("half a line\nerror: ").stats();
        for field in [
            "allocated_bytes",
            "peak_heap_bytes",
            "peak_stack_bytes",
            "thunks_created",
            "thunks_forced",
            "collections",
        ] {
            assert!(stats[field].is_u64(), "{field} in {stats}");
        }
        assert!(stats["seconds"].is_f64());
    });
    let published =
        Sandbox::new().term("run -m kam --paper --engine literal --stats", r"(\x. x * 2) 3");
    published.gives("6\n").says("steps             8\n");
}

#[test]
fn a_program_chooses_its_exit_code() {
    on_both_engines("", r#"let () = print_string "bye"; exit 7"#, |ended| {
        assert_eq!(ended.exits(7).prints("bye").err, "");
    });
}

#[test]
fn a_flag_that_cannot_apply_is_refused() {
    let sandbox = Sandbox::with("sum.pcf", "1 + 2");
    sandbox.landin("build sum.pcf").exits(0);
    sandbox.landin("run sum.lbc -m secd").gives("3\n");
    sandbox.landin("run sum.lbc -m kam").exits(2).says("an image for secd");
    for flag in ["--paper", "--io=bits", "--no-memo", "--take=3"] {
        sandbox
            .landin(&format!("run sum.lbc {flag}"))
            .exits(2)
            .says(flag.split('=').next().unwrap());
    }
    sandbox.landin("run sum.pcf --max-memory lots").exits(2).says("such as 64M");
    sandbox.landin("run sum.pcf -m kan").exits(2).says("kam-lazy");
    sandbox.landin("run sum.pcf -e 1").exits(2);
    sandbox.landin("biuld sum.pcf").exits(2).says("'build'");
}

#[test]
fn the_executable_describes_itself() {
    let sandbox = Sandbox::new();
    sandbox.landin("--version").gives(concat!(
        "landin ",
        env!("CARGO_PKG_VERSION"),
        " (image format 1)\n"
    ));
    sandbox.landin("--help").exits(0).shows("Examples:").shows("Exit codes:");
    sandbox.landin("").exits(2).says("Usage:");
    for command in ["run", "build", "disasm", "info", "trace", "compare", "check", "bundle"] {
        sandbox.landin(&format!("{command} --help")).exits(0).shows("--machine");
        sandbox.landin("man").exits(0).shows(&format!("LANDIN {}", command.to_uppercase()));
    }
    for shell in ["bash", "zsh", "fish"] {
        sandbox
            .landin(&format!("completions {shell}"))
            .exits(0)
            .shows("max-memory")
            .shows("kam-lazy");
    }
}
