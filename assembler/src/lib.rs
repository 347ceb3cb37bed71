//! The assembler and disassembler of the tfpu ternary machine.
