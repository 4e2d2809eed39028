//! The assembler and disassembler of landin.
