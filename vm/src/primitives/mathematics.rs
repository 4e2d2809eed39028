//! The functions on floats that the host's mathematical library computes.

use landin_format::Primitive::{self, *};

/// The function that a primitive is, if it is one of these. One of one operand ignores the second.
pub(crate) fn function(primitive: Primitive) -> Option<fn(f64, f64) -> f64> {
    Some(match primitive {
        FloatFloor => |x, _| x.floor(),
        FloatCeil => |x, _| x.ceil(),
        FloatExp => |x, _| x.exp(),
        FloatExpm1 => |x, _| x.exp_m1(),
        FloatLog => |x, _| x.ln(),
        FloatLog1p => |x, _| x.ln_1p(),
        FloatLog2 => |x, _| x.log2(),
        FloatLog10 => |x, _| x.log10(),
        FloatCbrt => |x, _| x.cbrt(),
        FloatSin => |x, _| x.sin(),
        FloatCos => |x, _| x.cos(),
        FloatTan => |x, _| x.tan(),
        FloatAsin => |x, _| x.asin(),
        FloatAcos => |x, _| x.acos(),
        FloatAtan => |x, _| x.atan(),
        FloatSinh => |x, _| x.sinh(),
        FloatCosh => |x, _| x.cosh(),
        FloatTanh => |x, _| x.tanh(),
        FloatPow => f64::powf,
        FloatAtan2 => f64::atan2,
        FloatHypot => f64::hypot,
        FloatRem => |x, y| x % y,
        _ => return None,
    })
}
