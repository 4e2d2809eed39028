//! A bytecode runtime for functional programs.
