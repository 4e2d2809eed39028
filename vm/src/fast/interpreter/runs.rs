//! The runs of operations that get a handler of their own.

use super::arithmetic::*;
use super::calls::*;
use super::frames::Link;
use super::fuse::{Or, Then};
use super::operands::{Acc, Int, Slot};

pub(super) type Fused = Or<
    Then<Compute<WrapAdd, Acc, Slot>, Return<Acc>>,
    Then<Compute<WrapAdd, Slot, Int>, Call<Static, Acc, 1, Link>>,
>;
