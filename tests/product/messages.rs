//! What a user is told when a program is refused or goes wrong, and with which exit code.

use crate::sandbox::{Sandbox, on_both_engines};

#[test]
fn an_error_in_a_source_shows_its_place_its_line_and_what_was_expected() {
    let sandbox = Sandbox::with("syntax.ml", "let x = 1\nlet y = (x + ) * 2\n");
    sandbox
        .landin("syntax.ml")
        .exits(1)
        .says("syntax.ml:2:14")
        .says("let y = (x + ) * 2")
        .says("expected");
    sandbox.write("type.ml", "let () = print_string \"early\"\nlet n = 1 + \"two\"\n");
    let ended = sandbox.landin("type.ml");
    ended
        .exits(1)
        .prints("")
        .says("type.ml:2:13")
        .says("let n = 1 + \"two\"")
        .says("int")
        .says("string");
    assert!(!ended.err.contains('\x1b'), "colour in a pipe");
}

#[test]
fn a_cut_or_damaged_image_is_refused_with_the_cause() {
    let sandbox = Sandbox::new();
    sandbox.term("build -o whole.lbc", r"(\x. x * 2) 21").exits(0);
    let whole = sandbox.read("whole.lbc");
    let changed = |at: usize, byte: u8| [&whole[..at], &[byte], &whole[at + 1..]].concat();
    for (bytes, cause) in [
        (whole[..whole.len() - 3].to_vec(), "cut short"),
        (whole[..2].to_vec(), "cut short"),
        (changed(20, !whole[20]), "checksum"),
        (changed(1, b'X'), "damaged"),
        (changed(6, 2), "format version 2, but this landin reads only up to version 1"),
    ] {
        sandbox.write("bad.lbc", bytes);
        for command in ["run", "info", "disasm"] {
            sandbox
                .landin(&format!("{command} bad.lbc"))
                .exits(1)
                .prints("")
                .says("bad.lbc: ")
                .says(cause);
        }
    }
}

#[test]
fn a_file_that_is_no_program_is_called_what_it_is() {
    let sandbox = Sandbox::with("empty.ml", "");
    std::fs::create_dir(sandbox.path("folder.ml")).unwrap();
    sandbox.write("unit.cmo", b"Caml1999O030\0\0\0\x20");
    sandbox.write("a.out", b"\x7fELF\x02\x01\x01\0");
    sandbox.write("notes.txt", "let us see");
    std::fs::File::create(sandbox.path("huge.ml")).unwrap().set_len((256 << 20) + 1).unwrap();
    for (file, what) in [
        ("empty.ml", "an empty file"),
        ("folder.ml", "a folder"),
        ("missing.ml", "cannot read missing.ml"),
        ("unit.cmo", "an OCaml object file"),
        ("a.out", "executable"),
        ("notes.txt", "--lang"),
        ("huge.ml", "256 MiB"),
    ] {
        for command in ["", "build", "compare"] {
            sandbox.landin(&format!("{command} {file}")).exits(1).says(file).says(what);
        }
    }
}

#[test]
fn an_uncaught_exception_shows_its_name_argument_and_place() {
    let source = "exception Bad of int * string\nlet check n =\n  if n > 2 then raise (Bad (n, \"big\"))\n\
                  let () = for n = 1 to 5 do print_int n; check n done";
    on_both_engines("", source, |ended| {
        ended.exits(2).prints("123").says(r#"Bad(3, "big")"#).says("main.ml:3:17");
    });
}

#[test]
fn refused_assembly_gets_its_line_and_the_reason() {
    let sandbox = Sandbox::with("open.lasm", ".machine secd\nPushN 1\nSubstV 3\nOp +\n");
    sandbox.landin("open.lasm").exits(1).says("open.lasm:3:").says("SubstV 3").says("environment");
    sandbox.write("short.lasm", ".machine msecd\nIConst 1\n\nIAdd\n");
    sandbox.landin("short.lasm").exits(1).says("short.lasm:4:").says("stack");
}

#[test]
fn stuck_assembly_gets_the_cause_and_on_the_literal_engine_the_state() {
    let sandbox =
        Sandbox::with("add.lasm", ".machine msecd\nIConst 41\nIClos (IAcc 0; IRet)\nIAdd\n");
    sandbox.landin("run add.lasm").exits(4).says("stuck").says("integer");
    let literal = sandbox.landin("run add.lasm --engine literal");
    literal.exits(4).says("integer").says("instruction: IAdd").says("stack").says("41");
}

#[cfg(unix)]
mod streams {
    use crate::sandbox::{ENGINES, Sandbox};

    #[test]
    fn an_error_comes_after_the_output_so_far() {
        let sandbox =
            Sandbox::with("main.ml", r#"let () = print_string "so far "; raise Not_found"#);
        for engine in ENGINES {
            let ended = sandbox.shell(&format!("landin run main.ml --engine {engine} 2>&1"));
            ended.exits(2).shows("so far error: uncaught exception Not_found");
        }
    }

    #[test]
    fn a_closed_pipe_ends_every_command_quietly() {
        let sandbox = Sandbox::with("yes.ml", r#"let () = while true do print_endline "y" done"#);
        sandbox.write("long.ml", format!("let () = print_string {:?}", "y".repeat(200_000)));
        for line in ["run yes.ml", "run yes.ml --engine literal", "trace yes.ml", "disasm long.ml"]
        {
            let ended =
                sandbox.shell(&format!("(landin {line}; echo \"code $?\" >&2) | head -c 1"));
            assert_eq!(ended.err, "code 0\n", "{line}");
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_full_disk_is_an_error() {
        let sandbox = Sandbox::with("main.ml", r#"let () = print_string "short"; exit 0"#);
        for line in [
            "run",
            "run --engine literal",
            "disasm",
            "info",
            "compare",
            "trace",
            "build -o /dev/full",
        ] {
            sandbox
                .shell(&format!("landin {line} main.ml > /dev/full"))
                .exits(1)
                .says("No space left");
        }
    }
}
