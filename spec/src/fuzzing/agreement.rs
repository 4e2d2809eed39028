//! Runs an image in several manners, and holds the runs to what the specification asks of them.

use crate::observation::Observation;
use landin_assembler::disassemble;
use landin_format::{Image, Opcode, Operand, Primitive, Signature};
use landin_vm::{Datum, Engine, Fault, Handle, Lent, Limits, Program, Run, Settings};
use std::sync::Arc;

/// One way to run an image.
#[derive(Clone, Copy, Debug)]
pub(super) struct Manner {
    engine: Engine,
    pace: Pace,
    fuel: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Pace {
    Plain,
    /// Collecting at every allocation, which takes an engine's slow paths.
    Stressed,
    /// Suspended and resumed at every chance.
    Halting,
}

impl Manner {
    /// The first is the one that the others are held to.
    pub const ALL: [Manner; 5] = [
        Manner { engine: Engine::Literal, pace: Pace::Plain, fuel: 30_000 },
        Manner { engine: Engine::Fast, pace: Pace::Plain, fuel: 10_000 },
        Manner { engine: Engine::Fast, pace: Pace::Stressed, fuel: 200 },
        Manner { engine: Engine::Fast, pace: Pace::Halting, fuel: 200 },
        Manner { engine: Engine::Literal, pace: Pace::Stressed, fuel: 300 },
    ];
    pub const PLAIN: &[Manner] = Self::ALL.split_at(2).0;

    fn observe(self, program: &Program) -> Observation {
        let lend = |import: &Signature| (import.name.clone(), Box::new(echo) as Lent);
        let settings = Settings {
            limits: Limits { fuel: Some(self.fuel), max_memory: 4 << 20, max_stack: 64 << 10 },
            lent: program.image().imports.iter().map(lend).collect(),
            stress: self.pace == Pace::Stressed,
            check: true,
            ..Settings::default()
        };
        Observation::driven(program, b"12 ab\n", settings, |run| match self.pace {
            Pace::Plain | Pace::Stressed => run.evaluate(),
            Pace::Halting => self.evaluate_haltingly(run),
        })
    }

    fn evaluate_haltingly(self, run: &mut Run) -> Result<Handle, Fault> {
        run.set_fuel(Some(0));
        let mut outcome = run.evaluate();
        for _ in 0..self.fuel {
            let Err(Fault::Fuel) = outcome else { break };
            run.add_fuel(1);
            outcome = run.resume();
        }
        outcome
    }
}

/// Panics if the runs differ where they may not. Tells whether the engines' ends were compared.
pub(super) fn exercise(image: Image, manners: &[Manner]) -> bool {
    let image = Arc::new(image);
    let programs = Engine::ALL.map(|engine| Program::load(image.clone(), engine));
    let mut runs = manners.iter().map(|manner| {
        let program = programs.iter().find(|program| program.engine() == manner.engine);
        (manner, manner.observe(program.expect("each engine has one")))
    });
    let (_, model) = runs.next().expect("there is a manner");
    let is_comparable = !uses_unspecified(&image);
    let is_specified = is_comparable
        && !is_cut_short(&model)
        && !matches!(model.outcome, Err(Fault::Stuck { .. } | Fault::Loop));
    let mut compared = false;
    for (manner, run) in runs {
        let agree = if is_specified && !is_cut_short(&run) {
            compared |= manner.engine == Engine::Fast;
            run.end() == model.end() && run.output == model.output
        } else {
            !is_comparable || run.output.iter().zip(&model.output).all(|(a, b)| a == b)
        };
        assert!(agree, "literal: {model}\n{manner:?}: {run}\n{}", disassemble(&image));
    }
    compared
}

fn is_cut_short(run: &Observation) -> bool {
    match &run.outcome {
        Err(Fault::Fuel | Fault::Memory | Fault::Stack) => true,
        // Its suspended parts may have run until the fuel for describing it was gone.
        Err(Fault::Uncaught(exception)) => exception.to_string().contains('…'),
        _ => false,
    }
}

/// What every import is bound to.
fn echo(arguments: &[Datum]) -> Result<Datum, String> {
    arguments.first().cloned().ok_or_else(|| "no argument".into())
}

/// Whether an image could see what the specification leaves to the engine.
fn uses_unspecified(image: &Image) -> bool {
    image.code.instructions().iter().any(|instruction| {
        matches!(instruction.opcode(), Opcode::Fst | Opcode::Snd)
            || instruction.operands().any(|operand| {
                matches!(operand, Operand::Primitive(Primitive::Same | Primitive::Blank))
            })
    })
}
