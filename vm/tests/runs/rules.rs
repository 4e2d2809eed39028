//! The literal machines' rules, counts and limits.

use crate::{limited, literal, outcome, stressed};
use landin_vm::{Fault, Limits, Settings};

/// `(λx. x * 2) 3` for each published scheme, and a term of the CLS machine, with their steps.
pub const EXAMPLES: [(&str, &str, u64); 7] = [
    ("kam", "Push (Const 3); Grab; Push (Const 2); Push (Access 0); Frame *", 8),
    ("kam-lazy", "Push (Const 3); Grab; Push (Const 2); Push (Access 0); Frame *", 9),
    ("secd", "PushFC (SubstV 0; PushN 2; Op *); PushN 3; Swap; App", 8),
    ("secd-name", "PushC (PushN 3); PushFC (SubstV 0; PushN 2; Op *); App", 9),
    ("msecd", "IClos (IAcc 0; IConst 2; IMul; IRet); IConst 3; IApp", 7),
    ("bigstep", "IClos (IAcc 0; IConst 2; IMul); IConst 3; IApp", 6),
    ("cls", "Let (Number 5); Letn (Zero); Letn (Zero); Succ; Shift 2; One", 10),
];

fn fuelled(fuel: u64) -> Settings {
    limited(Limits { fuel: Some(fuel), ..Limits::default() })
}

#[test]
fn a_run_needs_exactly_as_much_fuel_as_it_takes_steps() {
    for (machine, code, steps) in EXAMPLES {
        let mut run = literal(machine, code, fuelled(steps));
        assert_eq!(
            (outcome(&mut run).as_str(), run.stats().steps),
            ("6", Some(steps)),
            "{machine}"
        );
        assert_eq!(outcome(&mut literal(machine, code, fuelled(steps - 1))), "out of fuel");
    }
}

#[test]
fn a_run_can_go_on_one_step_at_a_time() {
    for (machine, code, steps) in EXAMPLES {
        let mut run = literal(machine, code, Settings { stress: true, check: true, ..fuelled(0) });
        let mut result = run.evaluate();
        for taken in 0..steps {
            assert!(matches!(result, Err(Fault::Fuel)));
            assert_eq!(run.stats().steps, Some(taken), "{machine}");
            run.add_fuel(1);
            result = run.resume();
        }
        assert!(result.is_ok(), "{machine}");
    }
}

#[test]
fn by_need_a_cell_is_evaluated_once() {
    let double = "Grab; Push (Access 0); Push (Access 0); Frame +";
    let noisy = "Push (Const 65); Push (Const 1); Frame write_byte";
    for (machine, expected) in [("kam", "AA"), ("kam-lazy", "A")] {
        let in_pair = format!(
            "Push (Pair ({noisy}) (Const 0)); Grab
             Push (Push (Fst); Access 0); Push (Push (Const 0); Access 0); Frame +"
        );
        for code in [format!("Push ({noisy}); {double}"), in_pair] {
            let output = landin_vm::Capture::default();
            let settings = Settings { output: Box::new(output.clone()), ..stressed() };
            assert_eq!(outcome(&mut literal(machine, &code, settings)), "0");
            assert_eq!(output.take(), expected.as_bytes());
        }
    }
}

#[test]
fn edge_cases_have_their_outcomes() {
    let partial = "Push (Push (Const 9); Frame -); Grab
                   Push (Push (Const 1); Access 0); Push (Push (Const 2); Access 0); Frame *";
    let failing = "Push (Push (Const 0); Push (Const 1); Frame /); Grab
                   TryOf (Access 0) (TryOf (Access 1) (FieldOf 0/1 0 (Access 0)))";
    let cases = [
        ("kam-lazy", partial, "56"),
        ("kam-lazy", failing, "\"Division_by_zero\""),
        ("kam-lazy", "Fix; Grab; Access 0", "infinite loop: a thunk needs its own value"),
        ("kam", "Fix; Grab; Access 0", "out of fuel"),
        ("kam-lazy", "Strict (Grab; Access 0); PushVar 0; PushVar 0; Frame same", "1"),
        ("secd-name", "PushL 0; PushC (PushN 4); PutToHeap; GetFromHeap\n.cells 1", "4"),
        ("secd", "PushN 1; Try (PushN 2; PushN 3; Raise) (PushN 4; Op *); Op +", "13"),
        ("cls", "Case (Number 4611686018427387904) (Zero) (One)", "4611686018427387903"),
    ];
    for (machine, code, expected) in cases {
        assert_eq!(outcome(&mut literal(machine, code, stressed())), expected, "{code}");
    }
}

#[test]
fn ill_typed_code_is_stuck() {
    let cases = [
        ("kam", "Push (Const 1); Const 2", "expected a function to apply, but got the integer 2"),
        ("kam-lazy", "Push (Grab; Access 0); Pair (Fst) (Snd)", "but got a function"),
        ("kam", "Push (Const 1); Fst", "for a selector"),
        ("secd", "PushFC (SubstV 0); PushN 1; Op +", "expected an integer, but got a function"),
        ("secd", "PushN 1; GetFromHeap", "expected a heap address"),
        ("secd-name", "Delay (PushC (PushN 1)); Force", "but got a suspension"),
        ("msecd", "IConst 1; IConst 2; IApp", "expected a function"),
        ("bigstep", "IClos (IAcc 0); ISel (IConst 1) (IConst 2)", "expected a boolean"),
        ("cls", "Case (Number -1) (Zero) (One)", "expected a natural number"),
        ("cls", "First; Zero", "expected a pair"),
    ];
    for (machine, code, expected) in cases {
        match literal(machine, code, stressed()).evaluate() {
            Err(Fault::Stuck { cause, .. }) => assert!(cause.contains(expected), "{cause}"),
            other => panic!("{code}: {other:?}"),
        }
    }
}

#[test]
fn tail_calls_and_tail_thunks_take_constant_space() {
    let loops = [
        ("secd", "PushRC (SubstV 1; SubstV 0; TailApply); PushN 0; TailApply"),
        ("msecd", "IClosrec (IAcc 1; IAcc 0; TailApply); IConst 0; IApp"),
        ("cls", "Apply (Fixpoint; Lam; Apply (Shift 1; One) (One)) (Zero)"),
        ("kam-lazy", "Push (Const 0); Fix; Grab; Grab; Push (PushVar 0; Access 1); Grab; Access 0"),
    ];
    for (machine, code) in loops {
        let limits = Limits { fuel: Some(200_000), max_memory: 256 << 10, max_stack: 128 };
        assert_eq!(
            outcome(&mut literal(machine, code, limited(limits))),
            "out of fuel",
            "{machine}"
        );
    }
}

#[test]
fn endless_recursion_meets_the_stack_limit() {
    let limits = Limits { max_stack: 64 << 10, ..Limits::default() };
    let mut run =
        literal("bigstep", "IClosrec (IAcc 1; IAcc 0; IApp); IConst 0; IApp", limited(limits));
    assert_eq!(outcome(&mut run), "out of stack");
    assert!((64 << 10..65 << 10).contains(&run.stats().peak_stack_bytes));
}

#[test]
fn a_deep_stack_survives_collections_as_it_shrinks_and_grows() {
    let sum = "IClosrec (IAcc 0; ISel (IAcc 0; Construct 0/1; IAcc 1; IAcc 0; IConst 1; ISub; IApp
                                       ILet; Field 0/1 0; IAcc 0; IAdd; IEndLet) (IConst 0))
               ILet; IAcc 0; IConst 30000; IApp; IAcc 0; IConst 20000; IApp; IAdd";
    let settings = Settings { check: true, ..Settings::default() };
    assert_eq!(outcome(&mut literal("bigstep", sum, settings)), "650025000");
}

#[test]
fn a_branch_on_a_thunk_is_stuck() {
    for branch in ["Sel (PushN 1) (PushN 2)", "Switch 0 => (PushN 2) _ => (PushN 1)"] {
        let mut run = literal("secd", &format!("PushC (PushN 0); {branch}"), Settings::default());
        assert!(matches!(run.evaluate(), Err(Fault::Stuck { .. })), "{branch}");
    }
}
