//! Attacks generated from every combination of five dimensions, as RIPE does for C.
//!
//! A [`Case`] is one combination. Its bug, place, target and write make the program, and its payload
//! chooses the hostile input. Nothing here says what the guards will do: a [`Matrix`] runs each case
//! to find that out.

mod attack;
mod case;
mod chart;
mod dimensions;
mod measure;
mod program;
mod report;

pub use self::{
    case::{Case, CaseError},
    measure::{Matrix, MatrixError},
    report::ruled_out,
};
