//! What a host does with a run: handles, exports, lent functions and interrupts.

use crate::{load, stressed};
use landin_format::Shape;
use landin_vm::{Call, Datum, Engine, Fault, Lent, MissingImport, Program, Run, Settings};
use std::sync::atomic::Ordering;

const LIBRARY: &str = "
    .import half function(int, int)
    .export swap function(tuple(string, list(option(float))), tuple(list(option(float)), string))
    .export halve function(int, int)
    ConstructOf 0 (Grab; ConstructOf 0 (FieldOf 0/2 1 (Access 0)) (FieldOf 0/2 0 (Access 0)))
                  (Grab; Strict (Access 0); Push (ConstructOf 0 (Access 0)); Push (Const 0)
                   Frame call_host)";

fn lending(program: &Program) -> Run {
    let half: Lent = Box::new(|arguments| match arguments {
        [Datum::Int(n)] if n % 2 == 0 => Ok(Datum::Int(n / 2)),
        _ => Err("odd".into()),
    });
    Run::new(program, Settings { lent: vec![("half".into(), half)], ..stressed() }).unwrap()
}

fn libraries() -> impl Iterator<Item = Program> {
    let machines = ["kam", "kam-lazy"].into_iter();
    machines.flat_map(|machine| Engine::ALL.map(|engine| load(machine, LIBRARY, engine)))
}

#[test]
fn exports_take_and_give_data() {
    let text = Datum::String(b"text".into());
    let list =
        Datum::List(vec![Datum::Option(None), Datum::Option(Some(Datum::Float(1e300).into()))]);
    for program in libraries() {
        let mut run = lending(&program);
        let exports = run.evaluate().unwrap();
        let mut call = |name, arguments: &[Datum]| {
            let call = Call::new(&mut run, &exports, name, arguments);
            call.and_then(|mut call| call.finish(&mut run)).map_err(|fault| fault.to_string())
        };
        let pair = Datum::Tuple(vec![text.clone(), list.clone()]);
        assert_eq!(call("swap", &[pair]), Ok(Datum::Tuple(vec![list.clone(), text.clone()])));
        assert_eq!(call("halve", &[Datum::Int(i64::MIN)]), Ok(Datum::Int(i64::MIN / 2)));
        for (name, arguments, expected) in [
            ("halve", &[Datum::Int(3)][..], "uncaught exception Failure(\"odd\")"),
            ("halve", &[Datum::Unit], "argument 1 of `halve`: expected an integer"),
            ("halve", &[Datum::Int(2), Datum::Int(2)], "`halve` takes 1 argument, not 2"),
            ("halve", &[], "the result: a function cannot leave the run"),
            ("double", &[], "the program does not export `double`"),
        ] {
            let message = call(name, arguments).unwrap_err();
            assert!(message.starts_with(expected), "{message}");
        }
    }
}

#[test]
fn a_call_goes_on_when_it_is_given_more_fuel() {
    for program in libraries() {
        let mut run = lending(&program);
        let exports = run.evaluate().unwrap();
        let mut call = Call::new(&mut run, &exports, "halve", &[Datum::Int(10)]).unwrap();
        run.set_fuel(Some(0));
        let mut pauses = 0;
        let result = loop {
            match call.finish(&mut run) {
                Err(Fault::Fuel) => pauses += 1,
                result => break result.unwrap(),
            }
            run.add_fuel(1);
        };
        assert_eq!((result, pauses > 1), (Datum::Int(5), true));
    }
}

#[test]
fn a_missing_import_is_refused() {
    let refusal = Run::new(&load("kam", LIBRARY, Engine::Fast), Settings::default()).err();
    assert_eq!(refusal, Some(MissingImport("half".into())));
}

#[test]
fn handles_keep_their_values_across_collections() {
    let increment = "PushFC (SubstV 0; PushN 1; Op +)";
    for engine in Engine::ALL {
        let mut run = Run::new(&load("secd", increment, engine), stressed()).unwrap();
        let function = run.evaluate().unwrap();
        let first = run.build(&Datum::Int(1 << 62)).unwrap();
        let second = run.apply(&function, &first).unwrap();
        let last = (0..49).fold(second, |number, _| run.apply(&function, &number).unwrap());
        assert_eq!(run.read(last, &Shape::Int).unwrap(), Datum::Int((1 << 62) + 50));
        assert_eq!(run.read(first, &Shape::Int).unwrap(), Datum::Int(1 << 62));
    }
}

#[test]
#[should_panic(expected = "another run")]
fn a_handle_is_of_no_use_to_another_run() {
    let program = load("secd", "GetNewAddr", Engine::Literal);
    let handle = Run::new(&program, stressed()).unwrap().evaluate().unwrap();
    Run::new(&program, stressed()).unwrap().force(&handle).unwrap();
}

#[test]
fn another_thread_interrupts_a_run_which_can_then_go_on() {
    for engine in Engine::ALL {
        let program =
            load("secd", "PushRC (SubstV 1; SubstV 0; TailApply); PushN 0; TailApply", engine);
        let settings = Settings::default();
        let interrupt = settings.interrupt.clone();
        let worker = std::thread::spawn(move || {
            let mut run = Run::new(&program, settings).unwrap();
            (run.evaluate().unwrap_err(), run)
        });
        interrupt.store(true, Ordering::Relaxed);
        let (fault, mut run) = worker.join().unwrap();
        assert!(matches!(fault, Fault::Interrupted));
        run.set_fuel(Some(10));
        assert!(matches!(run.resume(), Err(Fault::Fuel)));
    }
}
