//! Tests of assembly, and of images, which assembly is the handiest way to make.

mod errors;
mod images;
mod round_trip;

use landin_assembler::assemble;
use landin_format::Image;

/// A text with a directive for all that an image holds.
const SAMPLE: &str = include_str!("sample.lasm");

fn image(text: &str) -> Image {
    assemble("test.lasm", text.as_bytes(), None)
        .unwrap_or_else(|error| panic!("{error} in\n{text}"))
}
