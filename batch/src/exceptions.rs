//! What went wrong in some element.

use std::ops::{BitOr, BitOrAssign};

/// A set of the four exceptions that IEEE 754 and NumPy report. Inexactness is not kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Exceptions(u8);

impl Exceptions {
    /// The empty set.
    pub const NONE: Self = Self(0);
    /// Finite operands had an exact result that is infinite, as in 1/0 and log 0.
    pub const POLE: Self = Self(1);
    /// An exact magnitude was above the largest value.
    pub const OVERFLOW: Self = Self(2);
    /// An exact magnitude was nonzero and below the smallest value.
    pub const UNDERFLOW: Self = Self(4);
    /// The ALU would have trapped, or an integer cannot hold a value.
    pub const INVALID: Self = Self(8);

    /// Whether it has all of `others`.
    pub const fn contains(self, others: Self) -> bool {
        self.0 & others.0 == others.0
    }
}

impl BitOr for Exceptions {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Exceptions {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}
