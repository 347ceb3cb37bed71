//! The formats that ours is weighed against.
//!
//! A [`Rival`] only says what its values are and how it rounds. One [`Unit`] computes in all of
//! them: it takes each result from the certified reals, and has the rival round it once.

mod format;
#[cfg(test)]
mod tests;
mod unit;

pub(super) use self::{format::Rival, unit::Unit};
