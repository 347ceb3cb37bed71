//! The ALU, machine and debugger engine of the tfpu ternary machine.
