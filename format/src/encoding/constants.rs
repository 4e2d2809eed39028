//! The section of constants: each once, in the order in which the code first names them.

use super::wire::{Read, Reader, Writer};
use crate::Constant;
use dashu_int::{IBig, Sign, UBig};
use std::collections::HashSet;

const POSITIVE: u8 = 0;
const NEGATIVE: u8 = 1;
const FLOAT: u8 = 2;
const STRING: u8 = 3;

pub(super) fn write(pool: &[&Constant]) -> Writer {
    let mut out = Writer::default();
    if !pool.is_empty() {
        out.count(pool.len());
    }
    for constant in pool {
        match constant {
            Constant::Big(value) => {
                let (sign, magnitude) = value.clone().into_parts();
                out.byte(if sign == Sign::Positive { POSITIVE } else { NEGATIVE });
                out.bytes(&magnitude.to_le_bytes());
            }
            Constant::Float(bits) => {
                out.byte(FLOAT);
                out.word(*bits);
            }
            Constant::String(bytes) => {
                out.byte(STRING);
                out.bytes(bytes);
            }
        }
    }
    out
}

pub(super) fn read(reader: &mut Reader) -> Read<Vec<Constant>> {
    let pool = reader.list(constant)?;
    reader.require_content(!pool.is_empty())?;
    reader.require(
        HashSet::<&Constant>::from_iter(&pool).len() == pool.len(),
        "a constant is repeated",
    )?;
    Ok(pool)
}

fn constant(reader: &mut Reader) -> Read<Constant> {
    Ok(match reader.byte()? {
        kind @ (POSITIVE | NEGATIVE) => {
            let digits = reader.bytes()?;
            reader.require(digits.last() != Some(&0), "an integer has a leading zero")?;
            let sign = if kind == POSITIVE { Sign::Positive } else { Sign::Negative };
            Constant::Big(IBig::from_parts(sign, UBig::from_le_bytes(digits)))
        }
        FLOAT => Constant::Float(reader.word()?),
        STRING => Constant::String(reader.bytes()?.into()),
        _ => return Err(reader.malformed("a constant is of no known kind")),
    })
}
