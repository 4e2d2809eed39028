//! The bodies of the fuzz targets. `fuzz/` drives them with libFuzzer, and the tests with seeds.
//!
//! Each takes any bytes, and panics if landin breaks a promise on them.

mod edits;
mod seeds;
mod terms;

pub use seeds::{Target, noise};

use crate::conformance::Case;
use crate::observation::Observation;
use arbitrary::Unstructured;
use landin_assembler::{assemble, disassemble};
use landin_compiler::diagnostic::Style;
use landin_compiler::source::Sources;
use landin_compiler::{Io, Notation, Options, codegen};
use landin_format::{Image, Machine, Operand, Primitive, Signature, repair_checksum};
use landin_vm::{Datum, Engine, Fault, Lent, Limits, Program, Settings};
use std::sync::LazyLock;

/// Small enough that a run with a checked collection at every allocation is quick.
const LIMITS: Limits = Limits { fuel: Some(1_000), max_memory: 4 << 20, max_stack: 64 << 10 };

/// Loads bytes as an image, with their length and checksum repaired.
pub fn loader(data: &[u8]) {
    let mut bytes = data.to_vec();
    repair_checksum(&mut bytes);
    if let Ok(image) = Image::decode(&bytes) {
        assert!(image.encode() == bytes, "a program has two encodings");
        exercise(&image, false);
    }
}

/// Compiles bytes in a notation. Their length picks the machine and the options, so that a file
/// of the notation is an input as it is.
pub fn notation(notation: Notation, data: &[u8]) {
    let (machine, choice) = (data.len() % Machine::ALL.len(), data.len() / Machine::ALL.len());
    let options = Options {
        machine: (notation != Notation::Assembly).then(|| Machine::ALL[machine]),
        paper: notation == Notation::Textbook && choice % 4 == 3,
        no_memo: choice % 2 == 1,
        io: if choice % 2 == 1 { Io::Bits } else { Io::Bytes },
        ..Options::new(notation)
    };
    let compilation = landin_compiler::compile("input", data, &options);
    let report = compilation.render(Style::Plain);
    match &compilation.output {
        Some(image) => _ = exercise(image, false),
        None => {
            assert!(!report.is_empty() && !report.contains("does not fit in an image"), "{report}")
        }
    }
}

/// Runs the verified but ill-typed code that bytes describe. Tells whether the engines could be
/// compared on it.
pub fn engines(data: &[u8]) -> bool {
    exercise(&verified_code(data), true)
}

/// A conformance case or a loosely typed program, for any machine, after random edits.
pub fn verified_code(data: &[u8]) -> Image {
    static CASES: LazyLock<Vec<Image>> =
        LazyLock::new(|| Case::all().iter().filter_map(|case| case.assemble().ok()).collect());
    let choices = &mut Choices(Unstructured::new(data));
    let image = if choices.one_in(3) {
        choices.pick(&CASES).clone().stripped()
    } else {
        let machine = *choices.pick(Machine::ALL);
        let options = Options { machine: Some(machine), ..Options::new(Notation::Textbook) };
        let program = terms::program(choices, machine);
        codegen::generate(program, &Sources::default(), &options)
            .expect("every core program compiles")
    };
    edits::apply(image, choices)
}

/// Checks that an image's bytes decode, and that their disassembly builds back to them. Gives
/// what was decoded.
pub fn assert_round_trips(image: &Image) -> Image {
    let bytes = image.encode();
    let decoded = Image::decode(&bytes).expect("an encoded image decodes");
    let text = disassemble(&decoded);
    let rebuilt = assemble("disassembly", text.as_bytes(), None).map(|image| image.encode());
    assert!(rebuilt.as_ref() == Ok(&bytes), "{:?} for\n{text}", rebuilt.err());
    decoded
}

/// Runs an image on both engines, and tells whether the specification makes them agree.
fn exercise(image: &Image, stress: bool) -> bool {
    let image = std::sync::Arc::new(assert_round_trips(image));
    let [literal, fast] = [Engine::Literal, Engine::Fast].map(|engine| {
        let lend = |import: &Signature| (import.name.clone(), Box::new(echo) as Lent);
        let lent = image.imports.iter().map(lend).collect();
        let settings =
            Settings { limits: LIMITS, stress, check: true, lent, ..Settings::default() };
        Observation::of(&Program::load(image.clone(), engine), b"12 ab\n", settings)
    });
    let is_cut_short =
        |run: &Observation| matches!(run.outcome, Err(Fault::Fuel | Fault::Memory | Fault::Stack));
    let is_specified = !is_cut_short(&literal)
        && !is_cut_short(&fast)
        && !matches!(literal.outcome, Err(Fault::Stuck { .. } | Fault::Loop))
        && !uses_unspecified(&image);
    let agree = literal.end() == fast.end() && literal.output == fast.output;
    assert!(agree || !is_specified, "literal: {literal}\nfast: {fast}\n{}", disassemble(&image));
    is_specified
}

/// What every import is bound to.
fn echo(arguments: &[Datum]) -> Result<Datum, String> {
    arguments.first().cloned().ok_or_else(|| "no argument".into())
}

/// Whether an image could see what the specification leaves to the engine.
fn uses_unspecified(image: &Image) -> bool {
    let mut operands =
        image.code.instructions().iter().flat_map(|instruction| instruction.operands());
    operands
        .any(|operand| matches!(operand, Operand::Primitive(Primitive::Same | Primitive::Blank)))
}

/// Decisions, read from a fuzzer's bytes. When those run out, each is the first or the least.
struct Choices<'a>(Unstructured<'a>);

impl Choices<'_> {
    /// A number below `count`.
    fn below(&mut self, count: usize) -> usize {
        self.0.choose_index(count).unwrap_or_default()
    }

    /// False once the bytes have run out.
    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    fn pick<'t, T>(&mut self, all: &'t [T]) -> &'t T {
        &all[self.below(all.len())]
    }

    /// Mostly tiny, and else at an edge of the small integers or of a shift.
    fn small_integer(&mut self) -> i64 {
        use landin_format::{MAX_SMALL, MIN_SMALL};
        *self.pick(&[
            1,
            0,
            2,
            3,
            1,
            0,
            2,
            5,
            -1,
            -2,
            7,
            62,
            63,
            64,
            97,
            300,
            1 << 31,
            1 << 32,
            MAX_SMALL,
            MIN_SMALL,
        ])
    }
}
