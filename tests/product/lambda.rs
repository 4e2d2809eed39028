//! Pure λ programs: their input and output, and their refusals.

use crate::sandbox::{ENGINES, LANDIN, Sandbox};
use std::io::{Read, Write};
use std::process::Stdio;

const SWAP_CASE: &str = include_str!("../../examples/lambda/swap-case.lam");
const LAZY: [&str; 3] = ["kam-lazy", "kam", "secd-name"];

#[test]
fn each_vector_gives_its_output_from_a_file_and_from_a_shared_stream() {
    let flip = b"000110000000010110000101100000100111110000010110";
    let vectors: [(&[u8], &str, &str, &[u8]); 6] = [
        (b"0010", "bits", "01a\n", b"0110"),
        (b"00000101100000110110", "bits", "11", b"011"),
        (b"000100110010001101000011010", "bits", "10", b"10"),
        (b"\x2f", "bytes", "hi", b"hi"),
        (b"\x18\x20", "bytes", "abc", b"bc"),
        (flip, "bytes", "AB", b"\xc1\x42"),
    ];
    for (program, io, input, output) in vectors {
        let (sandbox, output) =
            (Sandbox::with("main.Blc", program), String::from_utf8_lossy(output));
        let both = [program, input.as_bytes()].concat();
        for (machine, engine) in
            LAZY.into_iter().flat_map(|each| ENGINES.map(|engine| (each, engine)))
        {
            let flags = format!("--io {io} -m {machine} --engine {engine}");
            sandbox.feed(&format!("run main.Blc {flags}"), input).gives(&output);
            sandbox.feed(&format!("run --lang blc - {flags}"), both.clone()).gives(&output);
        }
    }
}

#[test]
fn what_follows_the_term_is_input_but_for_the_last_line_end() {
    Sandbox::with("main.blc", "00 10ab\r\n").feed("run main.blc", "c").gives("abc");
    Sandbox::with("main.blc", "0010\n\n").landin("run main.blc").gives("\n").says("white space");
    Sandbox::with("main.blc", " ab\n").feed("run main.blc", "c").gives("ab\nc");
}

#[test]
fn the_examples_work_as_images() {
    let sandbox = Sandbox::with("swap.lam", SWAP_CASE);
    sandbox.write("reverse.lam", include_str!("../../examples/lambda/reverse.lam"));
    for machine in LAZY {
        for (name, output) in [("swap", "aB 1"), ("reverse", "1 bA")] {
            sandbox.landin(&format!("build {name}.lam -m {machine} --strip")).exits(0);
            sandbox.feed(&format!("run {name}.lbc"), "Ab 1").gives(output);
        }
    }
}

#[test]
fn each_answer_comes_before_the_next_question() {
    let sandbox = Sandbox::with("main.lam", SWAP_CASE);
    for engine in ENGINES {
        let mut command = sandbox.command(LANDIN);
        command.args(["run", "main.lam", "--engine", engine]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        for (question, answer) in [(b"ab", b"AB"), (b"CD", b"cd")] {
            let mut heard = [0; 2];
            child.stdin.as_mut().unwrap().write_all(question).unwrap();
            child.stdout.as_mut().unwrap().read_exact(&mut heard).unwrap();
            assert_eq!(&heard, answer);
        }
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn copying_takes_constant_memory() {
    let (sandbox, input) = (Sandbox::with("main.blc", "0010"), "01".repeat(15_000));
    for (io, engine) in
        ["bits", "bytes"].into_iter().flat_map(|io| ENGINES.map(|engine| (io, engine)))
    {
        let flags = format!("--io {io} --engine {engine} --max-memory 512K --max-stack 64K");
        sandbox.feed(&format!("run main.blc {flags}"), input.as_str()).gives(&input);
    }
}

#[test]
fn a_malformed_term_is_refused_with_its_bit_offset() {
    let refusals: [(&[u8], &str); 5] = [
        (b"", "empty: a term should start at bit offset 0"),
        (b"000110", "cut short at bit offset 6"),
        (b"\x00", "cut short at bit offset 8"),
        (b"00 01 10 110", "the variable at bit offset 6 has no λ"),
        (b"0001x", "at bit offset 4, found the byte 0x78"),
    ];
    for (program, cause) in refusals {
        let sandbox = Sandbox::with("main.blc", program);
        sandbox.landin("run main.blc").exits(1).says(cause);
        sandbox.feed("run --lang blc -", program).exits(1).says(cause);
    }
    Sandbox::with("main.lam", r"\x. y").landin("run main.lam").exits(1).says("`y` is not bound");
}

#[test]
fn an_output_that_is_no_list_suggests_the_other_mode() {
    let sandbox = Sandbox::with("bits.lam", include_str!("../../examples/lambda/ruler.lam"));
    sandbox.write("bytes.lam", r"\input \z. z input (\x \y. y)");
    sandbox.write("neither.lam", r"\input \x. x x x x");
    for engine in ENGINES {
        let run = |flags: &str| sandbox.feed(&format!("run --engine {engine} {flags}"), "1");
        run("bits.lam").exits(4).says("no list of bytes").says("--io bits");
        run("bytes.lam --io bits").exits(4).says("no list of bits").says("--io bytes");
        run("neither.lam").exits(4).says("--io");
    }
}
