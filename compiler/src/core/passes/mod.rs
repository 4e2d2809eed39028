//! The passes between a front end and a code generator. Each takes linear time, and rewrites the
//! program in place.

pub mod aliases;
pub mod derived;
pub mod paper;
pub mod strategy;
pub mod table;
pub mod unused;
pub mod well_formed;
