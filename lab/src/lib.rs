//! Comparisons of the tfpu number format with others, and an FPCore compiler.
