//! The elementary functions on big numbers, to any precision that rounding needs.
//!
//! The gate datapath always uses these, and the fast one where its own leave a result undecided.

pub(super) mod approximate;
mod complex;
mod real;
pub(super) mod special;

pub(super) use self::{
    complex::{complex, is_diagonal_raised, unrounded},
    real::real,
};
