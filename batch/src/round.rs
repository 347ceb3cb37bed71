//! Rounding to a pure real of any width that a lane holds.
//!
//! As in the ALU, a result y is held as 3y/2, which puts truncation's borders on whole units.
//! docs/architecture.md works through an example.

use crate::{
    codec::{Real, size},
    exceptions::Exceptions,
    lane::Lane,
};

/// A result y other than zero. 3|y|/2 is `high` and then `low`, with a sticky bit, and `high` has
/// its top bit set. That makes `exponent` the format's n.
#[derive(Clone, Copy)]
pub struct Unrounded<L> {
    pub high: L,
    pub low: L,
    /// A third of `high`.
    pub third: L,
    pub exponent: L,
    pub sign: L,
}

/// The two values around a result.
#[derive(Clone, Copy)]
pub struct Neighbours<L> {
    truncated: Real<L>,
    other: Real<L>,
    /// Whether the other is the farther from zero.
    is_outward: bool,
    /// From the truncated value to the result, with a sticky bit, and to the other value. They have
    /// the same unit.
    distance: L,
    step: L,
}

/// How to choose between them.
#[derive(Clone, Copy)]
pub enum Choice {
    Truncate,
    Nearest,
    Up,
    Down,
    /// At random, in proportion to nearness, by these bits.
    Chance(u64),
}

/// The exponent of Omega, X(width - 1).
#[inline(always)]
pub fn max_exponent<L: Lane>(width: usize) -> L {
    !L::MAX.third() >> (L::BITS - width + 1)
}

/// The bits of a magnitude that a precision keeps.
#[inline(always)]
fn kept<L: Lane>(precision: usize) -> L {
    L::MAX << L::BITS.wrapping_sub(precision)
}

/// The largest or the least magnitude of a precision p, which are X(p) and X(p - 1) + 1.
#[inline(always)]
fn end<L: Lane>(kept: L, is_largest: bool) -> L {
    if is_largest { !L::MAX.third() & kept } else { (L::MAX.third() & kept) - kept }
}

impl<L: Lane> Unrounded<L> {
    /// The result whose 3|y|/2 has these bits.
    #[inline(always)]
    pub fn new(high: L, low: L, exponent: L, sign: L) -> Self {
        Self { high, low, third: high.third(), exponent, sign }
    }

    /// The result `magnitude * 2^unit`, which is not zero.
    #[inline(always)]
    pub fn of(magnitude: L, unit: L, sign: L) -> Self {
        let zeros = magnitude.leading_zeros();
        let bits = magnitude << zeros;
        // Three quarters of `bits`, which has at most one leading zero.
        let low = -bits << (L::BITS - 2);
        let high = bits - (bits >> 2) - L::ZERO.or_sticky(low);
        let exponent = unit + L::of((L::BITS - zeros) as u128);
        if high >= L::TOP {
            Self::new(high, low, exponent, sign)
        } else {
            Self::new(high << 1 | low >> (L::BITS - 1), low << 1, exponent - L::ONE, sign)
        }
    }

    /// The digits of NAF(y) are the bits of 3y/2 less those of y/2, and truncation keeps the first.
    #[inline(always)]
    pub fn truncated(self, width: usize) -> Real<L> {
        let kept: L = kept(width.wrapping_sub(size(self.exponent)));
        Real { magnitude: (self.high & kept) - (self.third & kept), exponent: self.exponent, sign: self.sign }
    }

    /// It means nothing outside the range. With `is_spare` the precision must leave 8 bits of the lane
    /// unused, and without it the precision must be 5 or more.
    #[inline(always)]
    pub fn neighbours(self, width: usize, is_spare: bool) -> Neighbours<L> {
        let (truncated, precision) = (self.truncated(width), width.wrapping_sub(size(self.exponent)));
        // Differences are small, so they are worked out modulo 2^B, in a unit that makes a last place
        // at most 2^(B - 4). That is a shift to the right where there are bits to spare, and else one
        // to the left that brings in the first bits of `low`. The result is doubled, to 3y.
        let places = precision.wrapping_sub(3);
        let half = |x: L| if is_spare { x >> 5 } else { x << places.wrapping_sub(2) };
        let tripled = if is_spare {
            (self.high >> 3).or_sticky(self.high & L::of(7) | self.low)
        } else {
            (self.high << places | self.low >> L::BITS.wrapping_sub(places)).or_sticky(self.low << places)
        };
        let own = half(truncated.magnitude) << 1;
        let excess = tripled - own - (own << 1);
        let is_outward = !excess.is_less(L::ZERO);
        let inward = L::mask(!is_outward);

        // The other value has the next exponent if this one is the last of its own.
        let own_kept: L = kept(precision);
        let next = self.exponent + (inward | L::ONE);
        let is_last = truncated.magnitude == end(own_kept, is_outward);
        let first = end(kept(width.wrapping_sub(size(next))), !is_outward);
        let (magnitude, exponent, scale) = match (is_last, is_outward) {
            (true, true) => (first, next, 2),
            (true, false) => (first, next, 0),
            (false, _) => (truncated.magnitude - own_kept.negated_by(inward), self.exponent, 1),
        };
        let step = ((half(magnitude) << scale) - own).negated_by(inward);
        Neighbours {
            truncated,
            other: Real { magnitude, exponent, sign: self.sign },
            is_outward,
            distance: excess.negated_by(inward),
            step: step + (step << 1),
        }
    }

    /// Rounds a result of any size. Only `Up` and `Down` can give zero or an infinity.
    #[inline(always)]
    pub fn round(self, width: usize, choice: Choice, exceptions: &mut Exceptions) -> Real<L> {
        let (max, is_large) = (max_exponent(width), L::ZERO.is_less(self.exponent));
        if let (Choice::Truncate, true) = (choice, self.exponent.abs() < max) {
            return self.truncated(width);
        }
        let both = self.neighbours(width, width + 8 <= L::BITS + size(self.exponent));
        let is_inexact = both.distance != L::ZERO;
        let is_away = match choice {
            Choice::Up => Some(self.sign == L::ZERO),
            Choice::Down => Some(self.sign != L::ZERO),
            Choice::Truncate | Choice::Nearest | Choice::Chance(_) => None,
        };
        if self.exponent.abs() > max
            || (self.exponent.abs() == max && is_inexact && both.is_outward == is_large)
        {
            *exceptions |= if is_large { Exceptions::OVERFLOW } else { Exceptions::UNDERFLOW };
            return match (is_away, is_large) {
                (Some(true), true) => Real::infinity(self.sign),
                (Some(false), false) => Real::ZERO,
                _ => {
                    Real { magnitude: L::TOP, exponent: max.negated_by(L::mask(!is_large)), sign: self.sign }
                }
            };
        }
        match choice {
            Choice::Truncate => both.truncated,
            Choice::Nearest => both.nearest(),
            Choice::Up | Choice::Down => both.other_if(is_inexact && is_away == Some(both.is_outward)),
            Choice::Chance(bits) => {
                let head = |x: L| x.bits() << both.step.bits().leading_zeros() >> 64;
                both.other_if((u128::from(bits) * head(both.step)) >> 64 < head(both.distance))
            }
        }
    }
}

impl<L: Lane> Neighbours<L> {
    /// A tie goes where truncation sends it.
    #[inline(always)]
    pub fn nearest(self) -> Real<L> {
        self.other_if(self.distance << 1 > self.step)
    }

    #[inline(always)]
    fn other_if(self, condition: bool) -> Real<L> {
        Real {
            magnitude: if condition { self.other.magnitude } else { self.truncated.magnitude },
            exponent: if condition { self.other.exponent } else { self.truncated.exponent },
            sign: self.truncated.sign,
        }
    }
}
