//! Certified real arithmetic: every result is exact, or is enclosed between two bounds.
//!
//! A number stays an exact [`Fraction`] while it is short. Otherwise it is an [`Interval`], whose
//! ends are rounded outward to the precision in force. A question that an interval leaves open
//! fails with a doubt, and [`Reals::refine`] asks it again at twice the precision. No interval can
//! show that a number is exactly zero; `height` has the rule for that.

mod arithmetic;
mod elementary;
mod fraction;
mod functions;
mod height;
mod hyperbolic;
mod interval;
mod series;
mod special;
mod value;
mod whole;

pub(crate) use self::{arithmetic::Reals, fraction::Fraction, interval::Interval, value::Real};
