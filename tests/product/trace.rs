//! `landin trace`, and read-back.

use crate::sandbox::{MACHINES, Sandbox};
use serde_json::Value;

const DOUBLE: &str = r"(\x. x * 2) 3";
const FACTORIAL: &str = r"(fix f. \n. if n = 0 then 1 else n * f (n - 1)) 3";
const ENDLESS: &str = r"(fix f. \n. f (n + 1)) 0";
/// Uses most of the extensions.
const WIDE: &str = r#"
    exception Stop of int
    let rec even n = n = 0 || odd (n - 1) and odd n = n <> 0 && even (n - 1)
    let%strict cell = ref 1.5
    let rec sum = function [] -> raise (Stop 4) | x :: rest -> x + sum rest
    let later = lazy (try sum [1; 2] with Stop n -> n)
    let () = cell := !cell *. 2.; if even (Lazy.force later) then print_string "ok\n"
    let () = print_int [|Lazy.force later; 2|].(0)"#;

fn objects(lines: &str) -> Vec<Value> {
    lines.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
}

#[test]
fn the_published_krivine_example_has_its_eight_rows() {
    Sandbox::new().term("trace -m kam --paper", DOUBLE).gives(
        "\
step  rule    code                                              env            stack
   1  Push    Push (Const 3); Grab {x}; Push (Const 2); …       []             []
   2  Grab    Grab {x}; Push (Const 2); Push (Access 0 {x}); …  []             [Const 3]
   3  Push    Push (Const 2); Push (Access 0 {x}); Frame *      [x = Const 3]  []
   4  Push    Push (Access 0 {x}); Frame *                      [x = Const 3]  [Const 2]
   5  Frame   Frame *                                           [x = Const 3]  [(Access 0 {x}, [x = Const 3]), Const 2]
   6  Access  Access 0 {x}                                      [x = Const 3]  [[* • Const 2]]
   7  Const   Const 3                                           []             [[* • Const 2]]
   8  Const   Const 2                                           []             [[* 3 •]]
              Const 6                                           []             []
halted after 8 steps
result: 6
",
    );
}

#[test]
fn a_big_step_run_is_a_derivation_tree() {
    Sandbox::new()
        .term("trace -m bigstep --paper --width 24", r"(\x. if x = 3 then 1 else 2) 3")
        .shows(
            "\
   4  IAcc    │ [x = 3], [] ⊢ IAcc 0 {x} ⇒ ([x = 3], [3])
   5  IConst  │ [x = 3], [3] ⊢ IConst 3 ⇒ ([x = 3], [3, 3])
   6  IEq     │ [x = 3], [3, 3] ⊢ IEq ⇒ ([x = 3], [1])
   7  ISel    │ ┌ [x = 3], [1] ⊢ ISel (IConst 1) (…)
   8  IConst  │ │ [x = 3], [] ⊢ IConst 1 ⇒ ([x = 3], [1])
              │ └ ⇒ ([x = 3], [1])
              └ ⇒ ([], [1])
halted after 8 steps
",
        );
}

#[test]
fn every_premise_is_concluded_through_exceptions_and_tail_calls() {
    let traced = Sandbox::with("wide.ml", WIDE).landin("trace wide.ml -m bigstep");
    traced.exits(0).shows("⇒ an exception").shows("⇒ as the tail call");
    let mut depth = 0;
    for line in traced.out.lines().filter(|line| line.contains(['⊢', '└'])).skip(1) {
        depth -= usize::from(line.contains('└'));
        assert_eq!(line.matches('│').count(), depth, "{line}");
        depth += usize::from(line.contains('┌'));
    }
    assert_eq!(depth, 0);
}

#[test]
fn json_has_a_line_for_each_step_and_a_window_is_a_part_of_them() {
    let sandbox = Sandbox::with("wide.ml", WIDE);
    for machine in MACHINES {
        let run =
            sandbox.landin(&format!("run wide.ml -m {machine} --engine literal --stats=json"));
        let trace = |flags| {
            objects(
                &sandbox
                    .landin(&format!("trace wide.ml -m {machine} --format json {flags}"))
                    .exits(0)
                    .out,
            )
        };
        let steps = trace("");
        assert_eq!(run.gives("ok\n4").stats()["steps"], steps.len(), "{machine}");
        assert!(
            steps
                .iter()
                .zip(1..)
                .all(|(step, number)| step["step"] == number && step["rule"] != "")
        );
        assert_eq!(
            steps.iter().filter_map(|step| step["output"].as_str()).collect::<String>(),
            "ok\n4"
        );
        assert_eq!(steps[steps.len() - 1]["end"]["outcome"], "halted");

        let window = trace("--from 40 --steps 5");
        let key =
            |step: &Value| ["step", "rule", "position", "depth"].map(|field| step[field].clone());
        assert!(window.iter().map(key).eq(steps[39..44].iter().map(key)), "{machine}");
        assert_eq!(window[4]["end"]["outcome"], "cut");
    }
}

#[test]
fn by_need_a_cell_turns_into_its_value() {
    let traced = Sandbox::new().term("trace -m kam-lazy --format json", r"(\x. x + x) (2 * 3)");
    let mut contents: Vec<_> =
        objects(&traced.out).iter().map(|step| step["state"]["heap"][0].clone()).collect();
    contents.dedup();
    let thunk = "#1 = (Push (Const 3); Push (Const 2); Frame *, [])";
    assert_eq!(contents[1..], [thunk, "#1 = under evaluation", "#1 = Const 6"]);
}

#[cfg(unix)]
#[test]
fn a_run_that_never_ends_streams() {
    let sandbox = Sandbox::with("endless.pcf", ENDLESS);
    for flags in ["", "--format json", "-m bigstep --paper", "-m cls --from 100k"] {
        let traced =
            sandbox.shell(&format!("landin trace endless.pcf {flags} | head -n 600 | wc -l"));
        assert_eq!((traced.out.trim(), traced.err.as_str()), ("600", ""));
    }
}

#[test]
fn a_fault_ends_the_trace_as_it_does_the_run() {
    let sandbox = Sandbox::with("stuck.lasm", ".machine secd\nPushN 1; PushFC (SubstV 0); Op +");
    sandbox
        .landin("trace stuck.lasm")
        .exits(4)
        .shows("stopped after 2 steps: the machine is stuck");
    let stuck = sandbox.landin("run stuck.lasm --engine literal");
    stuck.exits(4).says("instruction: Op +").says("[FC(SubstV 0, []), V(1)]");
    sandbox
        .term("trace --fuel 5", ENDLESS)
        .exits(3)
        .shows("stopped after 5 steps")
        .says("--fuel 5");
    sandbox.term("trace", "1 / 0").exits(2).shows("stopped after 3 steps").says("Division_by_zero");
    sandbox.term("trace --from 1M", DOUBLE).exits(0).shows("result: 6");
    sandbox.term("trace -m kam,cls", DOUBLE).exits(2).says("html");
}

const HOSTILE: &str =
    r#"let a_b' = "\027[31m \\end{document} $%&#_^~ é <U> !` \255" let () = print_string a_b'"#;

#[test]
fn a_programs_text_stays_text() {
    let sandbox = Sandbox::with("hostile.ml", HOSTILE);
    assert!(!sandbox.landin("trace hostile.ml").shows("31m").out.contains('\x1b'));
    let latex = sandbox.landin("trace hostile.ml --format latex").out;
    assert!(latex.is_ascii() && !latex.contains('\x1b'));
    assert_eq!(latex.matches("\\end{document}").count(), 1);
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_compiles() {
    let sandbox = Sandbox::with("a_b%.ml", format!("{WIDE} {HOSTILE}"));
    let programs = MACHINES
        .map(|machine| sandbox.landin(&format!("trace a_b%.ml -m {machine} --format latex")));
    let terms = [
        ("cls", FACTORIAL),
        ("bigstep --paper --steps 1200", ENDLESS),
        ("cls --paper", r"(\x y. x) (\é. é)"),
    ];
    let terms =
        terms.map(|(flags, term)| sandbox.term(&format!("trace --format latex -m {flags}"), term));
    for traced in programs.iter().chain(&terms) {
        sandbox.write("trace.tex", &traced.exits(0).out);
        let mut pdflatex = sandbox.command("pdflatex");
        let log =
            pdflatex.args(["-halt-on-error", "-no-shell-escape", "trace.tex"]).output().unwrap();
        assert!(log.status.success(), "{}", String::from_utf8_lossy(&log.stdout));
    }
}

#[test]
fn functions_read_back_as_closed_terms() {
    let cases = [
        (r"(\x. \y. x) (\v. v)", "λy. λv. v"),
        (r"(\a. \n. a * (n - 1) - (n - a)) 7", "λn. 7 * (n - 1) - (n - 7)"),
        (
            r"\u. fix f. \n. if n = 0 then 1 else n * f (n - 1)",
            "λu. fix f. λn. if n = 0 then 1 else n * f (n - 1)",
        ),
        (r"(\x. x, \s z. s (s z))", "(λx. x, λs. λz. s (s z))"),
        (r"(\k. \p. k (snd p, fst p)) (\x. x)", "λp. (λx. x) (snd p, fst p)"),
    ];
    let sandbox = Sandbox::new();
    for machine in MACHINES {
        for (term, expected) in cases {
            sandbox
                .term(&format!("run --readback -m {machine}"), term)
                .gives(&format!("{expected}\n"));
        }
    }
    let twice = r"(\g. \x. g (g x)) (fix f. \n. f n)";
    for machine in ["kam", "kam-lazy", "secd", "secd-name", "msecd", "bigstep"] {
        let read = sandbox.term(&format!("run --readback -m {machine}"), twice);
        read.gives("λx. (fix f. λn. f n) ((fix f. λn. f n) x)\n");
    }
    // By name, an argument reads back as it was written.
    sandbox.term("run --readback -m kam --paper", r"(\x y. x) (1 + 2)").gives("λy. 1 + 2\n");
    sandbox.term("run --readback -m secd --paper", r"(\x y. x) (1 + 2)").gives("λy. 3\n");
    let effects = r"λr. (r := !r + 1; if !r > 2 then ref 1 else r)";
    sandbox.term("run --readback --paper", effects).gives(&format!("{effects}\n"));
    let bindings = r"λa. 1 + (let b = a * a in b + b)";
    sandbox.term("run --readback -m msecd --paper", bindings).gives(&format!("{bindings}\n"));
    sandbox.term("trace -m cls --paper", cases[0].0).shows("result: λy. λv. v\n");
}

#[test]
fn read_back_renames_only_what_would_be_captured() {
    let code = ".machine cls\nLam {x}; Lam {x}; Lam {s}; Lam; Apply (Shift 3; One) (Succ; One)";
    Sandbox::with("f.lasm", code)
        .landin("run f.lasm --readback")
        .gives("λx. λx1. λx2. λx3. x (s x3)\n");
}
