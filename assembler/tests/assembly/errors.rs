//! A text that is no program gets its line and the reason.
//!
//! The verifier's refusals are among the conformance cases of `spec/`.

use landin_assembler::assemble;

#[test]
fn each_mistake_is_named_at_its_place() {
    // The last `·` of a text, which is no part of it, marks the place.
    for (text, message) in [
        ("·", "the program has no instructions"),
        ("PushN 1\n·pushn 2", "there is no instruction `pushn`"),
        ("PushN·\n", "expected an integer, but found the end of the line"),
        ("PushN 1 ·2", "expected `;` or the end of the line, but found `2`"),
        ("PushN ·1.5", "this is no integer"),
        ("Literal ·1", "this is no float or string"),
        ("Literal ·\"a\nPop", "a string that its line does not close"),
        ("Literal \"a·\\q\"", "this escape has no meaning"),
        ("Literal ·nan:0x1", "expected the bits of a NaN"),
        ("SubstV ·-1", "out of range for an index"),
        ("Op ·plus", "expected a primitive"),
        ("PushFC ·(\nSubstV 0", "this block has no `)`"),
        ("PushN 1·)", "this `)` closes no block"),
        ("PushFC (SubstV 0, ·PushN 1)", "this block is one too many"),
        ("PushFC ·SubstV 0", "needs parentheses"),
        ("PushN 1; Sel (PushN 1)·", "expected a block"),
        ("PushFC ·body", "there is no block named `body`"),
        ("PushFC b; PushFC ·b\n.block b (SubstV 0)", "the block `b` is used twice"),
        ("PushN 1\n.block ·b (PushFC b)", "a block is never used"),
        (".block b (Pop)\n.block ·b (Pop)", "`b` is already defined"),
        (".function f (PushFC (SubstV 0))\n.function ·f (Pop)", "`f` is already defined"),
        (".function ·1 (PushFC (SubstV 0))", "this is function 0 of the table"),
        ("Global ·f", "there is no function named `f`"),
        ("PushN 1; Switch _ => () ·_ => ()", "already has a default"),
        (".machine ·zam", "expected a machine"),
        (".cells 1\n·.cells 2", "`.cells` is given twice"),
        (".cells ·65537", "the limit is 65536"),
        ("·.include \"a\"", "there is no directive `.include`"),
        (".result ·list", "takes 1 in parentheses, not 0"),
        (".section ·3 \"\"", "must rise, from 130"),
        ("PushN 1; Bind {·\"\\x1b\"}", "control character"),
        ("@1:1 ·PushN 1", "a file that `.source` does not name"),
        ("·@1 PushN 1", "expected a position"),
        ("PushN 1\n·λ", "found the character 'λ'"),
        ("PushN 1\n\n·Op +", "`Op` needs 2 values, but the stack has 1 here"),
    ] {
        let start = text.rfind('·').unwrap();
        let error = assemble("a", text.replace('·', "").as_bytes(), None).unwrap_err();
        assert!(error.message.contains(message), "{text}: {error}");
        assert_eq!(error.range.start, start, "{text}: {error}");
        assert_eq!(error.line, text[..start].split('\n').count());
    }
}

#[test]
fn help_says_what_to_write() {
    let help = |text: &str| assemble("a", text.as_bytes(), None).unwrap_err().help.unwrap();
    assert_eq!(help(".machine msecd\nconst 1"), "did you mean `IConst`?");
    assert_eq!(help("Field 1"), "it is written `Field tag/size number`");
    assert_eq!(help("Const 1"), "name the machine at the top, as in `.machine kam`");
}
