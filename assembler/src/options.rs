//! What an assembly is given, and what it gives.

use tfpu_isa_spec::Rounding;

use crate::Diagnostics;

/// How to assemble.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Assembler {
    /// The width of words. It overrides `.width`; with neither, words have 64 trits.
    pub width: Option<u32>,
    /// The rounding mode. It overrides `.round`; with neither, literals are truncated.
    pub rounding: Option<Rounding>,
    /// Gives the text of an included file that is not found on disk.
    pub library: Option<fn(&str) -> Option<&'static str>>,
}

/// What was assembled, and the warnings about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assembled<T> {
    /// The image or the instruction.
    pub value: T,
    /// One for each value that saturated when it became a word, and for each directive that is ignored.
    pub warnings: Diagnostics,
}
