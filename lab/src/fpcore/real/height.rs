//! The rule that says when a number is zero.
//!
//! A number that is made from short fractions in few steps cannot be very small without being zero.
//! Its [`Height`] says how small, and an enclosure of zero that is smaller still is taken for zero.
//!
//! **For algebraic numbers this is a theorem.** Let h be the logarithmic Weil height in bits, which
//! for a fraction p / q is log2 max(|p|, q). Then h(xy) and h(x / y) are at most h(x) + h(y),
//! h(x + y) is at most one more, and h(x^r) = |r| h(x). Liouville's inequality says that a nonzero
//! x of degree d is at least 2^(-d h(x)) in magnitude. Each root that went into x multiplies d by
//! at most its index.
//!
//! **With pi, exp, log or a trigonometric function it is an assumption,** as no such bound is
//! known. Heights add up in the same way. A function doubles that of its argument, since it may
//! square the argument's smallness as cos x - 1 does, and no height is less than the bits by which
//! the number is above or below 1. A nonzero x is assumed to be at least 2^-(2 h(x) + 1024). So
//! log(1 + exp(-1e6)) is never taken for zero: exp(-1e6) alone has a height of 1.4 million.

use dashu_int::ops::UnsignedAbs;

use super::{fraction::Fraction, interval::Interval};

/// The bits to spare in an assumed bound, beyond twice the height.
const SAFETY: u64 = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Height {
    /// An upper bound on the height. Once it reaches `u64::MAX` it stays there.
    bits: u64,
    /// For an algebraic number, a set whose every member doubles its degree at most.
    roots: Option<u64>,
}

impl Height {
    /// That of a number about which nothing is known.
    pub const UNKNOWN: Self = Self { bits: u64::MAX, roots: None };

    pub const PI: Self = Self { bits: 8, roots: None };

    pub fn of(x: &Fraction) -> Self {
        Self { bits: x.height().try_into().unwrap_or(u64::MAX), roots: Some(0) }
    }

    pub fn is_algebraic(self) -> bool {
        self.roots.is_some()
    }

    /// What it counts for beside numbers that are not algebraic: the height times the degree.
    fn weight(self) -> u64 {
        let degree = 1_u64.checked_shl(self.roots.map_or(0, u64::count_ones));
        self.bits.saturating_mul(degree.unwrap_or(u64::MAX))
    }

    /// The number is zero if its magnitude is below 2 to the minus this.
    pub fn separation(self) -> Option<u64> {
        let bits = if self.is_algebraic() {
            self.weight()
        } else {
            self.bits.checked_mul(2)?.checked_add(SAFETY)?
        };
        (bits < u64::MAX).then_some(bits)
    }

    /// That of a sum, a product or a quotient.
    pub fn and(self, other: Self) -> Self {
        let roots = self.roots.zip(other.roots).map(|(own, others)| own | others);
        let (x, y) = if roots.is_some() { (self.bits, other.bits) } else { (self.weight(), other.weight()) };
        Self { bits: x.saturating_add(y).saturating_add(1), roots }
    }

    /// That of the `index`th root. `used` counts the members that sets of roots have been given.
    pub fn root(self, index: u64, used: &mut u32) -> Self {
        let Some(roots) = self.roots else { return self };
        let (first, count) = (*used, (index - 1).ilog2() + 1);
        *used = first.saturating_add(count);
        if *used >= u64::BITS || self.bits == u64::MAX {
            return Self::UNKNOWN;
        }
        Self { bits: self.bits.div_ceil(index), roots: Some(roots | ((1 << count) - 1) << first) }
    }

    /// That of a transcendental function's value.
    pub fn function(self) -> Self {
        Self { bits: self.weight().saturating_mul(2).saturating_add(8), roots: None }
    }

    /// This height, raised to the size of the number's exponent if that is known.
    pub fn covering(self, bounds: &Interval) -> Self {
        if self.is_algebraic() || bounds.sign().is_none() {
            return self;
        }
        let exponent = bounds.low.log2().unsigned_abs().max(bounds.high.log2().unsigned_abs());
        Self { bits: self.bits.max(exponent.try_into().unwrap_or(u64::MAX)), roots: None }
    }
}
