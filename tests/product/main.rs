//! Tests of the executable and of the crate, as their users meet them.

#![cfg(feature = "cli")]

mod building;
mod check;
mod compare;
mod embedding;
mod faults;
mod guarded;
mod lambda;
mod manual;
mod messages;
mod nesting;
mod running;
mod sandbox;
mod space;
mod trace;
