//! The code that the compiler gives each machine, with and without `--paper`.

use landin_compiler::{Notation, Options, compile};
use landin_format::Machine::{self, *};

/// A term's code on one line, or the refusal.
fn code(machine: Machine, paper: bool, term: &str) -> String {
    let options =
        Options { machine: Some(machine), paper, strip: true, ..Options::new(Notation::Textbook) };
    let image = match compile("term", term.as_bytes(), &options).into_result() {
        Ok(image) => image,
        Err(refusal) => return refusal,
    };
    let text = landin_assembler::disassemble(&image);
    let is_code =
        |line: &&str| !line.is_empty() && (!line.starts_with('.') || line.starts_with(".function"));
    let lines: Vec<_> = text.lines().map(str::trim).filter(is_code).collect();
    lines.join("; ").replace("(; ", "(").replace("; )", ")")
}

fn assert_codes(paper: bool, rows: &[(Machine, &str, &str)]) {
    for &(machine, term, expected) in rows {
        assert_eq!(code(machine, paper, term), expected, "{term} on {machine}");
    }
}

#[test]
fn paper_gives_the_published_scheme() {
    assert_codes(
        true,
        &[
            (
                Kam,
                r"(\x. x * 2) 3",
                "Push (Const 3); Grab; Push (Const 2); Push (Access 0); Frame *",
            ),
            (KamLazy, "let x = 1 in x", "Push (Const 1); Grab; Access 0"),
            (Kam, "fix x. x", "Fix; Grab; Access 0"),
            (Kam, "snd (1, 2)", "Push (Snd); Pair (Const 1) (Const 2)"),
            (Kam, r"\p. ifz 1 . p", "Grab; Push (Const 1); Access 0"),
            (Secd, r"(\x. x) 3", "PushFC (SubstV 0); PushN 3; Swap; App"),
            (SecdName, r"(\x. x) 3", "PushC (PushN 3); PushFC (SubstV 0); App"),
            (Secd, r"fix f. \x. f", "PushRC (SubstV 1)"),
            (
                Secd,
                "if 1 > 2 then true else 1 = 2",
                "PushN 1; PushN 2; Swap; Op <; Sel (PushN 1) (PushN 1; PushN 2; EqTest)",
            ),
            (Secd, "!(ref 1); ()", "GetNewAddr; PushN 1; PutToHeap; GetFromHeap; Pop; PushN 0"),
            (Secd, r"\r. r := 1", "PushFC (SubstV 0; PushN 1; PutToHeap; Pop; PushN 0)"),
            (
                SecdName,
                r"\r. r := 1",
                "PushFC (SubstV 0; PushC (PushN 1); PutToHeap; Pop; PushN 0)",
            ),
            (
                Msecd,
                "let x = 1 in let y = x in y",
                "IConst 1; ILet; IAcc 0; ILet; IAcc 0; IEndLet; IEndLet",
            ),
            (
                Msecd,
                "if true then 1 else 2",
                "IConstb true; ISel (IConst 1; IJoin) (IConst 2; IJoin)",
            ),
            (Msecd, r"fix f. \x. f x", "IClosrec (IAcc 1; IAcc 0; IApp; IRet)"),
            (Bigstep, r"\x. if x then 1 else 2", "IClos (IAcc 0; ISel (IConst 1) (IConst 2))"),
            (Bigstep, "let rec f x = x in f", "IClosrec (IAcc 0); ILet; IAcc 0; IEndLet"),
            (Cls, r"(\x y. x) (\v. v)", "Apply (Lam; Lam; Shift 1; One) (Lam; One)"),
            (
                Cls,
                "let name x = s z in fst (x, z)",
                "Letn (Succ; Zero); First; Couple (One) (Zero)",
            ),
        ],
    );
}

#[test]
fn paper_refuses_by_name_and_position() {
    for (machine, term, construct, column) in [
        (Kam, "1 + (if 1 = 1 then 1 else 2)", "`if`", 6),
        (KamLazy, r"\r. !r", "references", 5),
        (Secd, r"\x. fst x", "`fst`", 5),
        (Secd, "let name x = 1 in x", "`let name`", 1),
        (SecdName, "fix x. 1", "`fix` of anything but a λ", 1),
        (Msecd, "1 + 4 / 2", "operator `/`", 5),
        (Bigstep, "(); 1", "sequence", 1),
        (Cls, "s 2", "numerals", 3),
    ] {
        let refusal = code(machine, true, term);
        assert!(refusal.contains(&format!("of {machine} has no {construct}")), "{refusal}");
        assert!(refusal.contains(&format!("term:1:{column}")), "{refusal}");
    }
}

#[test]
fn calls_in_tail_position_are_tail_calls() {
    let term = r"\f. let x = f 1 in if x then f x else x";
    assert_codes(
        false,
        &[
            (
                Secd,
                term,
                "PushFC (SubstV 0; PushN 1; Swap; App; Bind; SubstV 0; Sel (SubstV 1; SubstV 0; TailApply) (SubstV 0))",
            ),
            (
                Msecd,
                term,
                "IClos (IAcc 0; IConst 1; IApp; ILet; IAcc 0; Switch; 0 => (IAcc 0; IRet); _ => (IAcc 1; IAcc 0; TailApply))",
            ),
        ],
    );
}

#[test]
fn a_variable_gets_no_new_binding_or_suspension() {
    assert_codes(
        false,
        &[
            (KamLazy, r"\f x. let y = x in f y", "Grab; Grab; PushVar 0; Access 1"),
            (SecdName, r"fix f. \x. x f", "PushRC (SubstV 0; SubstV 1; TailApply)"),
            // This `let` evaluates what `x` has not.
            (
                Cls,
                r"\f. let name x = f z in let y = x in y",
                "Lam; Letn (Apply (One) (Zero)); Let (One); One",
            ),
        ],
    );
}

#[test]
fn the_table_holds_the_closed_functions_that_are_used() {
    let term = r"let n = 2 in let f = \x. n in let unused = ref f in let r = ref 0 in let g = \y. r in (f, g)";
    let expected = "PushN 0; Prim ref; Bind; PushFC (SubstV 1); Bind; Global 0; SubstV 0; Construct 0/2; \
                    .function 0 (PushFC (PushN 2))";
    assert_codes(
        false,
        &[
            (Secd, term, expected),
            (Secd, "let unused = 1 / 0 in 2", "PushN 1; PushN 0; Op /; Bind; PushN 2"),
        ],
    );
}

#[test]
fn by_value_a_suspension_is_a_function_of_unit() {
    assert_codes(
        false,
        &[(
            Bigstep,
            r"\f. let name x = f 1 in x",
            "IClos (IClos (IAcc 1; IConst 1; TailApply); ILet; IAcc 0; IConst 0; TailApply)",
        )],
    );
}
