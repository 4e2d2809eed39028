//! What a text means, and that its disassembly builds back to the same bytes.

use crate::{SAMPLE, image};
use landin_assembler::{assemble, disassemble};
use landin_format::{Image, InstructionId, Machine, Position};

fn assert_builds_back(image: &Image) -> String {
    let bytes = image.encode();
    let text = disassemble(&Image::decode(&bytes).unwrap());
    assert!(crate::image(&text).encode() == bytes, "{text:.2000}");
    text
}

#[test]
fn everything_in_an_image_has_a_directive() {
    let text = assert_builds_back(&image(SAMPLE));
    assert_eq!(text.matches("A string too long").count(), 1);
    assert!(text.contains("Literal nan:0xfff0000000000001") && text.contains("bibliothèque"));
    assert!(!assert_builds_back(&image(SAMPLE).stripped()).contains('@'));
}

#[test]
fn the_ways_to_write_a_block_mean_the_same() {
    let bytes = |code: &str| image(&format!(".machine kam\n{code}")).stripped().encode();
    let expected = bytes("Push (Fst); Pair (Const 1) (Grab; Access 0)");
    for code in [
        "Push Fst; Pair(Const 1, Grab; Access 0)",
        "Push Fst # the first part\nPair\n  (Const 1)\n\n  (\n    Grab\n    Access 0;\n  )\n",
        ".block id (Grab; Access 0)\nPush first; Pair one id\n.block one\n(Const 1)\n.block first (Fst)",
    ] {
        assert_eq!(bytes(code), expected, "{code}");
    }
}

#[test]
fn the_published_example_reads_as_published() {
    let code = ".machine kam\nPush (Const 3); Grab; Push (Const 2); Push (Access 0); Frame *";
    let expected = ".machine kam\n.source none\n\nPush (Const 3)\nGrab\nPush (Const 2)\nPush (Access 0)\nFrame *\n";
    assert_eq!(disassemble(&image(code).stripped()), expected);
}

#[test]
fn positions_are_in_the_text_itself_by_default() {
    let image = image("# é\nLiteral \"é\"; Pop\nPushN 1");
    let position = image.debug.position(InstructionId(1)).unwrap();
    assert_eq!(
        position,
        Position { line: 2, column: 14, start: 19, end: 22, ..Position::default() }
    );
    assert_eq!(image.debug.file(position), "test.lasm");
    assert_builds_back(&image);
}

#[test]
fn comments_and_strings_take_any_bytes() {
    let image = assemble("a", b"Literal \"\xe9#\\\"\" # caf\xe9\r\n", None).unwrap();
    assert!(assert_builds_back(&image).contains(r#"Literal "\xe9#\"""#));
}

#[test]
fn a_machine_can_be_overridden() {
    let image = assemble("a", b".machine kam\nConst 1", Some(Machine::KamLazy)).unwrap();
    assert_eq!(image.machine, Machine::KamLazy);
}

#[test]
fn deep_nesting_takes_linear_space_and_no_native_stack() {
    let depth = 30_000;
    let code = format!(".source none\n{}PushN 1{}", "PushFC (".repeat(depth), ")".repeat(depth));
    let small_stack = std::thread::Builder::new().stack_size(256 << 10);
    let text =
        small_stack.spawn(move || assert_builds_back(&image(&code))).unwrap().join().unwrap();
    assert!(text.len() < 150 * depth);
}
