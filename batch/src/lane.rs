//! The host integers that one element is worked on in.
//!
//! Their arithmetic wraps, and a shift counts modulo their size. So a formula can be worked out for
//! every element without a branch, and its result thrown away where it does not apply.

use std::{
    num::Wrapping,
    ops::{Add, BitAnd, BitOr, BitXor, Mul, Neg, Not, Shl, Shr, Sub},
};

/// An unsigned integer of B bits. Some methods read it as two's complement.
pub trait Lane:
    Copy
    + Ord
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<usize, Output = Self>
    + Shr<usize, Output = Self>
{
    const BITS: usize;
    const ZERO: Self;
    const ONE: Self;
    const TOP: Self;
    const MAX: Self;

    /// The low bits of `bits`.
    fn of(bits: u128) -> Self;
    fn bits(self) -> u128;
    fn signed(self) -> i128;
    /// Whether it is below `other`, when both have signs.
    fn is_less(self, other: Self) -> bool;
    /// The floor of half of it, when it has a sign.
    fn halved(self) -> Self;
    fn third(self) -> Self;
    fn leading_zeros(self) -> usize;
    fn reversed(self) -> Self;

    /// All ones if `condition`, and else zero.
    #[inline(always)]
    fn mask(condition: bool) -> Self {
        -Self::of(condition.into())
    }

    /// Its negative, if `mask` is all ones.
    #[inline(always)]
    fn negated_by(self, mask: Self) -> Self {
        (self ^ mask) - mask
    }

    /// Its magnitude, when it has a sign.
    #[inline(always)]
    fn abs(self) -> Self {
        self.negated_by(Self::mask(self.is_less(Self::ZERO)))
    }

    /// With its last bit set if `lost` is not zero.
    #[inline(always)]
    fn or_sticky(self, lost: Self) -> Self {
        self | Self::of((lost != Self::ZERO).into())
    }
}

pub type Lane32 = Wrapping<u32>;
pub type Lane64 = Wrapping<u64>;
pub type Lane128 = Wrapping<u128>;

macro_rules! lanes {
    ($($unsigned:ty, $signed:ty, $third:expr;)*) => {$(
        impl Lane for Wrapping<$unsigned> {
            const BITS: usize = <$unsigned>::BITS as usize;
            const ZERO: Self = Self(0);
            const ONE: Self = Self(1);
            const TOP: Self = Self(1 << (<$unsigned>::BITS - 1));
            const MAX: Self = Self(<$unsigned>::MAX);

            #[inline(always)]
            fn of(bits: u128) -> Self {
                Self(bits as $unsigned)
            }

            #[inline(always)]
            fn bits(self) -> u128 {
                self.0.into()
            }

            #[inline(always)]
            fn signed(self) -> i128 {
                (self.0 as $signed).into()
            }

            #[inline(always)]
            fn is_less(self, other: Self) -> bool {
                (self.0 as $signed) < other.0 as $signed
            }

            #[inline(always)]
            fn halved(self) -> Self {
                Self((self.0 as $signed >> 1) as $unsigned)
            }

            #[inline(always)]
            fn third(self) -> Self {
                Self($third(self.0))
            }

            #[inline(always)]
            fn leading_zeros(self) -> usize {
                self.0.leading_zeros() as usize
            }

            #[inline(always)]
            fn reversed(self) -> Self {
                Self(self.0.reverse_bits())
            }
        }
    )*};
}

lanes! {
    u32, i32, |x| x / 3;
    u64, i64, third_by_halves;
    u128, i128, |x| x / 3;
}

/// Vector instructions multiply only halves. 2^32 is three times `THIRD`, plus one.
#[inline(always)]
fn third_by_halves(x: u64) -> u64 {
    const THIRD: u64 = u32::MAX as u64 / 3;
    let third = |half: u64| (half * (2 * THIRD + 1)) >> 33;
    let (high, low) = (x >> 32, x & u64::from(u32::MAX));
    let rest = high - 3 * third(high);
    (third(high) << 32) + rest * THIRD + third(rest + low)
}
