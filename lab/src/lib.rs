//! Experiments on the format and the machine.
//!
//! Host floats appear here, in statistics and in plots. None of them ever computes a result of the
//! ternary machine or of a rival.

pub mod accuracy;
pub mod compare;
pub mod fpcore;
mod plot;
mod random;
pub mod rival;
mod scale;
pub mod security;
mod table;
pub mod vectors;

pub use table::Table;

/// The manual's page on the library, whose examples need every crate.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct LibraryPage;
