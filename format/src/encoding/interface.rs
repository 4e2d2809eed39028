//! The sections that a host reads: the result's shape, the imports and the exports.

use super::wire::{Read, Reader, Writer};
use crate::{Shape, ShapeKind, Signature};

pub(super) fn write_result(result: &Shape) -> Writer {
    let mut out = Writer::default();
    if *result != Shape::Unknown {
        write_shape(&mut out, result);
    }
    out
}

pub(super) fn read_result(reader: &mut Reader) -> Read<Shape> {
    let result = read_shape(reader, 0)?;
    reader.require_content(result != Shape::Unknown)?;
    Ok(result)
}

pub(super) fn write_signatures(signatures: &[Signature]) -> Writer {
    let mut out = Writer::default();
    if !signatures.is_empty() {
        out.count(signatures.len());
    }
    for signature in signatures {
        out.bytes(signature.name.as_bytes());
        write_shape(&mut out, &signature.shape);
    }
    out
}

pub(super) fn read_signatures(reader: &mut Reader) -> Read<Vec<Signature>> {
    let signatures = reader.list(|reader| {
        Ok(Signature { name: reader.text()?.into(), shape: read_shape(reader, 0)? })
    })?;
    reader.require_content(!signatures.is_empty())?;
    Ok(signatures)
}

fn write_shape(out: &mut Writer, shape: &Shape) {
    let parts = shape.parts();
    out.byte(shape.kind().number);
    if shape.kind().arity.is_none() {
        out.count(parts.len());
    }
    parts.into_iter().for_each(|part| write_shape(out, part));
}

fn read_shape(reader: &mut Reader, depth: usize) -> Read<Shape> {
    reader.require(depth <= Shape::MAX_DEPTH, "a shape is nested too deep")?;
    let number = reader.byte()?;
    let kind = ShapeKind::ALL.iter().find(|kind| kind.number == number);
    let kind = kind.ok_or(crate::LoadError::Unknown { what: "shape", number })?;
    let arity = kind.arity.map_or_else(|| reader.count(), Ok)?;
    let parts = (0..arity).map(|_| read_shape(reader, depth + 1)).collect::<Read<_>>()?;
    Ok(kind.build(parts))
}
