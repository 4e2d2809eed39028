//! The bodies of the fuzz targets. `fuzz/` drives them with libFuzzer, and the tests with seeds.
//!
//! Each takes any bytes, and panics if landin breaks a promise on them.

mod agreement;
mod edits;
mod seeds;

pub use seeds::{Target, noise};

use crate::choices::Choices;
use crate::conformance::Case;
use crate::random_core::{self, Language};
use agreement::{Manner, exercise};
use arbitrary::Unstructured;
use landin_assembler::{assemble, disassemble};
use landin_compiler::diagnostic::Style;
use landin_compiler::source::Sources;
use landin_compiler::{Io, Notation, Options, codegen};
use landin_format::{Image, MAX_SMALL, MIN_SMALL, Machine, repair_checksum};
use std::sync::LazyLock;

/// Loads bytes as an image, with their length and checksum repaired.
pub fn loader(data: &[u8]) {
    let mut bytes = data.to_vec();
    repair_checksum(&mut bytes);
    if let Ok(image) = Image::decode(&bytes) {
        assert!(image.encode() == bytes, "a program has two encodings");
        exercise(assert_round_trips(&image), Manner::PLAIN);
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
        Some(image) => _ = exercise(assert_round_trips(image), Manner::PLAIN),
        None => {
            assert!(!report.is_empty() && !report.contains("does not fit in an image"), "{report}")
        }
    }
}

/// Runs the verified but ill-typed code that bytes describe. Tells whether the engines could be
/// compared on it.
pub fn engines(data: &[u8]) -> bool {
    exercise(verified_code(data), &Manner::ALL)
}

/// A conformance case or a mostly well-typed program, for any machine, often after random edits.
pub fn verified_code(data: &[u8]) -> Image {
    static CASES: LazyLock<Vec<Image>> =
        LazyLock::new(|| Case::all().iter().filter_map(|case| case.assemble().ok()).collect());
    let decisions = &mut Decisions(Unstructured::new(data));
    if decisions.one_in(6) {
        return edits::apply(decisions.pick(&CASES).clone().stripped(), decisions);
    }
    // By need, the optimizer has passes of its own.
    let machine =
        if decisions.one_in(4) { Machine::KamLazy } else { *decisions.pick(Machine::ALL) };
    let language = Language::IllTyped(*decisions.pick(&[100, 30, 300, 10]));
    let size = *decisions.pick(&[60, 12, 30, 120, 250]);
    let (seed, is_edited) = (decisions.below(1 << 30) as u64 + 1, decisions.one_in(3));
    let steering = decisions.0.bytes(decisions.0.len().min(Choices::STEERING_SIZE));
    let mut choices = Choices::steered(seed, size, steering.expect("there are so many"));
    let program = random_core::program(choices.draw(), language);
    let options = Options { machine: Some(machine), ..Options::new(Notation::Textbook) };
    let image = codegen::generate(program, &Sources::default(), &options);
    let image = image.expect("every core program compiles");
    if is_edited { edits::apply(image, decisions) } else { image }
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

/// Reads a fuzzer's bytes as decisions. When those run out, each is the first or the least.
struct Decisions<'a>(Unstructured<'a>);

impl Decisions<'_> {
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
        const TINY: [i64; 11] = [1, 0, 2, 3, 1, 0, 2, 5, -1, -2, 7];
        const EDGES: [i64; 9] = [62, 63, 64, 97, 300, 1 << 31, 1 << 32, MAX_SMALL, MIN_SMALL];
        *self.pick(&[&TINY[..], &EDGES].concat())
    }
}
