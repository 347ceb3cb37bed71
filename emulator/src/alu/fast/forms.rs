//! The forms that a real of at most 64 trits takes on its way through a kernel.

use tfpu_isa_spec::{Plane, Trits, Word};

/// The planes of a word or lane of at most 64 trits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Planes {
    pub nonzero: u64,
    pub negative: u64,
}

impl Planes {
    pub const ZERO: Self = Self { nonzero: 0, negative: 0 };

    /// The rightmost 64 trits.
    #[inline(always)]
    pub const fn of(word: Trits) -> Self {
        Self { nonzero: word.nonzero() as u64, negative: word.negative() as u64 }
    }

    #[inline(always)]
    pub fn of_word<P: Plane>(word: Word<P>) -> Self {
        let (nonzero, negative) = word.planes();
        Self { nonzero: nonzero.into() as u64, negative: negative.into() as u64 }
    }

    #[inline(always)]
    pub fn to_word<P: Plane>(self) -> Word<P> {
        Word::from_planes(P::truncate(self.nonzero.into()), P::truncate(self.negative.into()))
    }

    #[inline(always)]
    pub const fn trits(self, width: u32) -> Trits {
        Trits::from_planes(width, self.nonzero as u128, self.negative as u128)
    }

    #[inline(always)]
    pub const fn is_zero(self) -> bool {
        self.nonzero == 0
    }

    #[inline(always)]
    pub(super) const fn shl(self, places: u32) -> Self {
        Self { nonzero: self.nonzero.wrapping_shl(places), negative: self.negative.wrapping_shl(places) }
    }

    #[inline(always)]
    pub(super) const fn shr(self, places: u32) -> Self {
        Self { nonzero: self.nonzero.wrapping_shr(places), negative: self.negative.wrapping_shr(places) }
    }

    #[inline(always)]
    pub(super) const fn xor(self, other: Self) -> Self {
        Self { nonzero: self.nonzero ^ other.nonzero, negative: self.negative ^ other.negative }
    }

    #[inline(always)]
    pub(super) const fn reversed(self) -> Self {
        Self { nonzero: self.nonzero.reverse_bits(), negative: self.negative.reverse_bits() }
    }

    /// The sum of the trits by their weights, modulo 2^64.
    #[inline(always)]
    pub(super) const fn weigh(self) -> u64 {
        self.nonzero.wrapping_sub(self.negative << 1)
    }
}

/// A sign as a mask: no bits for plus, and all for minus. It acts on numbers without a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Sign(pub u64);

impl Sign {
    pub const PLUS: Self = Self(0);

    /// The sign of a two's complement number whose high part this is.
    #[inline(always)]
    pub const fn of(high: u64) -> Self {
        Self((high as i64 >> 63) as u64)
    }

    #[inline(always)]
    pub const fn is_minus(self) -> bool {
        self.0 != 0
    }

    #[inline(always)]
    pub const fn times(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }

    #[inline(always)]
    pub const fn wide(self) -> u128 {
        (self.0 as u128) << 64 | self.0 as u128
    }

    /// `x` with this sign, in two's complement.
    #[inline(always)]
    pub const fn apply(self, x: u128) -> u128 {
        (x ^ self.wide()).wrapping_sub(self.wide())
    }
}

/// The nonzero real `magnitude * 2^(exponent - 63)`. As unpacked, its leading digit is at bit 63,
/// so the magnitude is between 2/3 and 4/3 of 2^63 and the exponent is the format's n.
#[derive(Clone, Copy, Debug)]
pub(super) struct Real {
    pub sign: Sign,
    pub magnitude: u64,
    pub exponent: i64,
}

impl Real {
    #[inline(always)]
    pub fn negated_if(self, condition: bool) -> Self {
        Self { sign: self.sign.times(Sign(u64::from(condition).wrapping_neg())), ..self }
    }
}

/// A result before rounding, held as three halves of its magnitude: `bits * 2^(exponent - 127)`.
///
/// Rounding needs floor(3y/2), so in this form the ordinary sticky bit is enough. Bit 127 is set,
/// which makes the exponent the format's n. At least the first 68 bits are exact (for truncation,
/// those of the word will do), and some later bit is set if and only if the exact value has one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unrounded {
    pub sign: Sign,
    pub bits: u128,
    pub exponent: i64,
}

impl Unrounded {
    /// Shifts `bits` until bit 127 is set. Zero has no such form.
    #[inline(always)]
    pub fn normalise(sign: Sign, mut bits: u128, mut exponent: i64) -> Option<Self> {
        if bits >> 64 == 0 {
            std::hint::cold_path();
            (bits, exponent) = (Some(bits << 64).filter(|&bits| bits != 0)?, exponent - 64);
        }
        let zeros = ((bits >> 64) as u64).leading_zeros() & 63;
        Some(Self { sign, bits: bits << zeros, exponent: exponent - i64::from(zeros) })
    }
}
