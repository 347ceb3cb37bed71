//! The elementary functions on big numbers, to any precision that rounding needs.
//!
//! The gate datapath always uses these, and the fast one where its own leave a result undecided.

pub(super) mod approximate;
mod complex;
pub(super) mod fixed;
mod real;
pub(super) mod special;

pub(super) use self::{
    complex::{WHOLE_POWER_GAP, complex, estimate_bits, unrounded},
    real::real,
};
