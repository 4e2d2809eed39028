//! From the text of a program to its syntax tree.

mod application;
mod binding;
mod expression;
pub mod format;
mod lexer;
mod literal;
mod module;
mod parser;
mod pattern;
pub mod tree;
mod type_expression;

pub use parser::parse;
