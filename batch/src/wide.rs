//! The integers that hold an exact sum or product of two magnitudes.

use std::ops::{Add, BitAnd, BitOr, BitXor, Not, Shl, Shr};

use crate::lane::{Lane, Lane32, Lane64};

/// An unsigned integer of 2H bits, whose arithmetic wraps.
pub trait Wide:
    Copy
    + Add<Output = Self>
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<usize, Output = Self>
    + Shr<usize, Output = Self>
{
    /// H.
    const HALF: usize;

    fn from_low(bits: u64) -> Self;
    /// Its first 64 bits or all that it has, and the rest.
    fn parts(self) -> [u64; 2];
    /// The product of two numbers of H bits.
    fn product(x: u64, y: u64) -> Self;
    fn zeros(self) -> usize;
    /// All ones if `condition`, and else zero.
    fn filled(condition: bool) -> Self;
}

macro_rules! lanes_are_wide {
    ($($lane:ty)*) => {$(
        impl Wide for $lane {
            const HALF: usize = <Self as Lane>::BITS / 2;

            #[inline(always)]
            fn from_low(bits: u64) -> Self {
                Self::of(bits.into())
            }

            #[inline(always)]
            fn parts(self) -> [u64; 2] {
                [self.bits() as u64, 0]
            }

            #[inline(always)]
            fn product(x: u64, y: u64) -> Self {
                Self::from_low(x) * Self::from_low(y)
            }

            #[inline(always)]
            fn zeros(self) -> usize {
                Lane::leading_zeros(self)
            }

            #[inline(always)]
            fn filled(condition: bool) -> Self {
                Self::mask(condition)
            }
        }
    )*};
}

lanes_are_wide!(Lane32 Lane64);

/// 128 bits as two lanes, since vector instructions have none wider. A shift counts modulo 128.
#[derive(Clone, Copy)]
pub struct Pair {
    high: u64,
    low: u64,
}

impl Wide for Pair {
    const HALF: usize = 64;

    #[inline(always)]
    fn from_low(low: u64) -> Self {
        Self { high: 0, low }
    }

    #[inline(always)]
    fn parts(self) -> [u64; 2] {
        [self.high, self.low]
    }

    #[inline(always)]
    fn product(x: u64, y: u64) -> Self {
        let [x_high, x_low, y_high, y_low] = [x >> 32, x & 0xffff_ffff, y >> 32, y & 0xffff_ffff];
        let outer = Self { high: x_high * y_high, low: x_low * y_low };
        outer + (Self::from_low(x_high * y_low) << 32) + (Self::from_low(x_low * y_high) << 32)
    }

    #[inline(always)]
    fn zeros(self) -> usize {
        let (first, passed) = if self.high == 0 { (self.low, 64) } else { (self.high, 0) };
        first.leading_zeros() as usize + passed
    }

    #[inline(always)]
    fn filled(condition: bool) -> Self {
        let bits = u64::from(condition).wrapping_neg();
        Self { high: bits, low: bits }
    }
}

macro_rules! bitwise {
    ($($name:ident $method:ident;)*) => {$(
        impl $name for Pair {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self { high: self.high.$method(other.high), low: self.low.$method(other.low) }
            }
        }
    )*};
}

bitwise! {
    BitAnd bitand;
    BitOr bitor;
    BitXor bitxor;
}

impl Not for Pair {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self { high: !self.high, low: !self.low }
    }
}

impl Add for Pair {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let low = self.low.wrapping_add(other.low);
        // A comparison would be taken for the host's carry flag, which vectors lack.
        let carry = (self.low & other.low | (self.low | other.low) & !low) >> 63;
        Self { high: self.high.wrapping_add(other.high).wrapping_add(carry), low }
    }
}

impl Shl<usize> for Pair {
    type Output = Self;

    #[inline(always)]
    fn shl(self, places: usize) -> Self {
        let low = self.low << (places % 64);
        let high = self.high << (places % 64) | self.low >> 1 >> (!places % 64);
        let is_far = places & 64 != 0;
        Self { high: if is_far { low } else { high }, low: if is_far { 0 } else { low } }
    }
}

impl Shr<usize> for Pair {
    type Output = Self;

    #[inline(always)]
    fn shr(self, places: usize) -> Self {
        let high = self.high >> (places % 64);
        let low = self.low >> (places % 64) | self.high << 1 << (!places % 64);
        let is_far = places & 64 != 0;
        Self { high: if is_far { 0 } else { high }, low: if is_far { high } else { low } }
    }
}
