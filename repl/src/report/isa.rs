//! Help on instructions.

use tfpu_isa_spec::Opcode;

/// `printf` has no row, since the assembler expands it.
pub const PRINTF: &str = "\
printf \"format\", a, ...     write text and values, and change no register
    %v or %d                a value as a literal
    %.3f, %.3e, %.3g        3 digits after the point; the same with an exponent; 3 significant digits
    %s, %c, %%              the string at an address; a character; a %
    %8d, %-8s, %*.*f        in 8 columns; at their left; with columns and digits taken from values
";

/// A line with an instruction's syntax and meaning.
pub fn describe(opcode: Opcode) -> String {
    format!("{:<28}{}\n", opcode.syntax(), opcode.summary())
}
