//! Arithmetic in the [rival formats](crate::rival).
//!
//! One [`Unit`] computes in all of them: it takes each result from exact fractions or from the
//! certified reals, and has the rival round it once.

mod rational;
#[cfg(test)]
mod tests;
mod unit;

pub(super) use self::unit::Unit;
