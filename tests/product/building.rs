//! `landin build`, `disasm`, `info` and `bundle`: a program as one file.

use crate::sandbox::{MACHINES, Sandbox};

const GREET: &str = r#"
let () =
  Printf.printf "%s, %s!\n" (String.concat " " (List.tl (Array.to_list Sys.argv))) (read_line ());
  prerr_string "done";
  exit 5
"#;

#[test]
fn a_disassembly_builds_back_to_the_same_bytes() {
    let sandbox = Sandbox::with("greet.ml", GREET);
    for (machine, flags) in
        MACHINES.into_iter().zip(["", "--strip", "--shebang"].into_iter().cycle())
    {
        sandbox.landin(&format!("build greet.ml -m {machine} {flags}")).gives("");
        sandbox.write("again.lasm", &sandbox.landin("disasm greet.lbc").exits(0).out);
        sandbox.landin("build again.lasm").gives("");
        assert_eq!(sandbox.read("again.lbc"), sandbox.read("greet.lbc"), "{machine}");
    }
}

#[test]
fn info_shows_what_an_image_holds() {
    let sandbox =
        Sandbox::with("lib.ml", "external ask : int -> int = \"ask\"\nlet twice n = ask (ask n)");
    sandbox.landin("build lib.ml --export twice -m msecd").exits(0);
    let size = format!("{} bytes", sandbox.read("lib.lbc").len());
    let info = sandbox.landin("info lib.lbc");
    info.exits(0).shows("msecd (by value)").shows("version 1").shows(&size).shows("positions");
    info.shows("import        ask : ").shows("export        twice : ");
    sandbox.landin("build lib.lbc --strip -o bare.lbc").exits(0);
    assert!(!sandbox.landin("info bare.lbc").exits(0).out.contains("positions"));
    sandbox.landin("run lib.lbc").exits(1).says("imports `ask`");
    sandbox.landin("bundle lib.lbc -o lib").exits(1).says("imports `ask`");
    sandbox.landin("build lib.ml --export thrice").exits(1).says("thrice");
}

#[test]
fn a_failed_build_leaves_the_earlier_image_whole() {
    let sandbox = Sandbox::with("sum.pcf", "1 + 2");
    sandbox.landin("build sum.pcf").exits(0);
    sandbox.write("sum.pcf", "1 +");
    sandbox.landin("build sum.pcf").exits(1);
    sandbox.landin("sum.lbc").gives("3\n");
    sandbox.term("build -o nowhere/sum.lbc", "1").exits(1).says("cannot write nowhere/sum.lbc");
    sandbox.term("build", "1").exits(2).says("-o");
}

#[test]
fn the_input_is_never_the_output() {
    let sandbox = Sandbox::with("sum.pcf", "1 + 2");
    std::fs::hard_link(sandbox.path("sum.pcf"), sandbox.path("link.lbc")).unwrap();
    for line in
        ["build sum.pcf -o ./sum.pcf", "build sum.pcf -o link.lbc", "bundle sum.pcf -o sum.pcf"]
    {
        sandbox.landin(line).exits(1).says("is the input");
    }
    assert_eq!(sandbox.read("sum.pcf"), b"1 + 2");
}

#[cfg(unix)]
mod unix {
    use super::*;

    #[test]
    fn a_build_that_is_cut_off_while_writing_leaves_the_earlier_image_whole() {
        let sandbox =
            Sandbox::with("long.ml", format!("let () = print_string {:?}", "x".repeat(10_000)));
        sandbox.term("build -o long.lbc", "1 + 2").exits(0);
        // At the limit on a file's size, a process is killed, unless it ignores the signal.
        assert_ne!(sandbox.shell("ulimit -c 0; ulimit -f 1; landin build long.ml").code, Some(0));
        sandbox
            .shell("trap '' XFSZ; ulimit -f 1; landin build long.ml")
            .exits(1)
            .says("cannot write");
        sandbox.landin("long.lbc").gives("3\n");
    }

    #[test]
    fn an_image_or_a_source_runs_through_its_first_line() {
        let sandbox = Sandbox::with("greet.ml", format!("#!/usr/bin/env landin{GREET}"));
        sandbox.landin("build greet.ml --shebang -o image").exits(0);
        sandbox.shell("cp greet.ml script; chmod +x script").exits(0);
        for program in ["image", "script"] {
            sandbox
                .shell(&format!("echo you | ./{program} --help -m"))
                .exits(5)
                .prints("--help -m, you!\n");
        }
    }

    #[test]
    fn a_bundle_needs_nothing_and_keeps_nothing_for_itself() {
        let sandbox = Sandbox::with("greet.ml", GREET);
        sandbox.landin("bundle greet.ml -o greet").gives("");
        let ended = sandbox.shell("rm greet.ml; echo you | env -i ./greet run --version --");
        assert_eq!(ended.exits(5).prints("run --version --, you!\n").err, "done");

        sandbox.term("bundle --fuel 1000 -o spin", r"(fix f. \n. f n) 0").exits(0);
        sandbox.shell("./spin").exits(3).says("--fuel 1000");
    }
}
