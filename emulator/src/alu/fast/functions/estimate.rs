//! What is known of a function's result, and whether that is enough to round it.

use tfpu_isa_spec::{Flags, Format, Rounded, Rounding};

use super::ball::Ball;
use crate::alu::fast::{
    limb::Limb,
    real::{Real, Unrounded},
    round::Rounder,
};

pub(super) enum Estimate<L: Limb> {
    /// All that rounding reads.
    Settled(Unrounded<L>),
    /// The result lies between these, and is taken to be no value of any format.
    Between([Unrounded<L>; 2]),
}

impl<L: Limb> Estimate<L> {
    #[inline(always)]
    pub fn of(x: Ball<L>) -> Option<Self> {
        if x.is_exact() { x.exactly().map(Self::Settled) } else { Self::inexact(x) }
    }

    /// For a result that is known not to be exact.
    #[inline(always)]
    pub fn inexact(x: Ball<L>) -> Option<Self> {
        match x.settled() {
            Some(result) => Some(Self::Settled(result)),
            None => x.ends().map(Self::Between),
        }
    }

    /// Whether it leaves open if the result is `value`, which has the same sign.
    #[inline(always)]
    pub fn straddles(&self, value: Real<L>) -> bool {
        let Self::Between([low, high]) = *self else { return false };
        let key = |x: Unrounded<L>| (x.exponent, x.bits.high, x.bits.low);
        (key(low)..=key(high)).contains(&key(value.unrounded()))
    }

    #[inline(always)]
    pub fn round(&self, format: Format, mode: Rounding) -> Option<Rounded<Real<L>>> {
        let (first, flags) = match *self {
            Self::Settled(x) => (x, Flags::NONE),
            Self::Between([low, _]) => (low, Flags::INEXACT),
        };
        let (mut rounder, mut other) = (Rounder::new(mode, flags), Rounder::new(mode, flags));
        let value = rounder.round(first, format);
        if let Self::Between([_, high]) = *self
            && (other.round(high, format) != value || other.flags() != rounder.flags())
        {
            return None;
        }
        Some(Rounded { value, flags: rounder.flags() })
    }
}
