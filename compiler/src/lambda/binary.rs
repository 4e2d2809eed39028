//! Reads John Tromp's Binary Lambda Calculus: `00 M` is a λ, `01 M N` an application, and `n` ones
//! and a zero are the variable of the `n`th enclosing λ.
//!
//! The reader takes no byte beyond the term's last, since what follows is the program's input.

use super::graph::Step;
use crate::source::{MAX_INPUT, MAX_NESTING};
use std::io::{self, BufRead, Read};

/// How the bits are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Packing {
    /// The characters `0` and `1`, perhaps with white space.
    Text,
    /// Eight to a byte, the most significant first.
    Packed,
}

impl Packing {
    /// No closed packed term starts with a digit or a byte-order mark, and none that starts with a
    /// tab or a line end gives a list. A space is the identity.
    fn of(first: u8) -> Self {
        match first {
            b'0' | b'1' | b'\t' | b'\n' | b'\r' | 0xef => Self::Text,
            _ => Self::Packed,
        }
    }
}

/// Why bits are no program. Offsets count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Malformed {
    #[error("the program is empty: a term should start at bit offset 0")]
    Empty,
    #[error("the term is cut short at bit offset {0}")]
    Cut(u64),
    #[error("the term is not closed: the variable at bit offset {0} has no λ")]
    Open(u64),
    #[error("expected `0` or `1` at bit offset {0}, found the byte {1:#04x}")]
    NoBit(u64, u8),
    #[error("the nesting at bit offset {0} is deeper than the limit of {MAX_NESTING} levels")]
    TooDeep(u64),
}

struct Bits<I> {
    bytes: I,
    packing: Packing,
    /// The packed byte at hand.
    byte: u8,
    /// How many bits have been read.
    offset: u64,
}

impl<I: Iterator<Item = u8>> Bits<I> {
    fn next(&mut self) -> Result<bool, Malformed> {
        let offset = self.offset;
        let end = if offset == 0 { Malformed::Empty } else { Malformed::Cut(offset) };
        self.offset += 1;
        if self.packing == Packing::Packed {
            if offset.is_multiple_of(8) {
                self.byte = self.bytes.next().ok_or(end)?;
            }
            return Ok(self.byte << (offset % 8) >= 0x80);
        }
        loop {
            match self.bytes.next().ok_or(end)? {
                digit @ (b'0' | b'1') => return Ok(digit == b'1'),
                0xef | 0xbb | 0xbf if offset == 0 => {}
                blank if blank.is_ascii_whitespace() => {}
                other => return Err(Malformed::NoBit(offset, other)),
            }
        }
    }
}

/// What is being read, of a term that is not yet whole.
enum Awaited {
    Body,
    Function,
    Argument,
}

/// Reads one closed term, and gives its steps to `emit`.
pub(super) fn read(
    mut bytes: impl Iterator<Item = u8>,
    mut emit: impl FnMut(Step),
) -> Result<Packing, Malformed> {
    let first = bytes.next().ok_or(Malformed::Empty)?;
    let bytes = std::iter::once(first).chain(bytes);
    let mut bits = Bits { bytes, packing: Packing::of(first), byte: 0, offset: 0 };
    let mut awaited = Vec::new();
    let mut lambdas = 0;
    loop {
        let start = bits.offset;
        if !bits.next()? {
            let is_application = bits.next()?;
            if awaited.len() == MAX_NESTING {
                return Err(Malformed::TooDeep(start));
            }
            lambdas += u32::from(!is_application);
            awaited.push(if is_application { Awaited::Function } else { Awaited::Body });
            continue;
        }
        let mut index = 0;
        while index < lambdas && bits.next()? {
            index += 1;
        }
        if index == lambdas {
            return Err(Malformed::Open(start));
        }
        emit(Step::Variable(index));
        loop {
            match awaited.pop() {
                None => return Ok(bits.packing),
                Some(Awaited::Function) => break awaited.push(Awaited::Argument),
                Some(Awaited::Argument) => emit(Step::Apply),
                Some(Awaited::Body) => {
                    lambdas -= 1;
                    emit(Step::Lambda);
                }
            }
        }
    }
}

/// Takes a Binary Lambda Calculus program from the front of a stream, and leaves its input there.
/// Of a malformed program it takes enough for [`compile`](crate::compile) to say what is wrong.
pub fn read_program(stream: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let (mut program, mut failure) = (Vec::new(), None);
    let bytes = stream.take(MAX_INPUT as u64 + 1).bytes();
    let bytes = bytes.map_while(|byte| byte.map_err(|error| failure = Some(error)).ok());
    let _verdict = read(bytes.inspect(|&byte| program.push(byte)), |_| ());
    failure.map_or(Ok(program), Err)
}
