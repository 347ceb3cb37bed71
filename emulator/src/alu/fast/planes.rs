//! A word or a field on two limbs.

use tfpu_isa_spec::Trits;

use super::limb::{Limb, Sign};

/// The plane of nonzero trits, and the plane of those that are `T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Planes<L> {
    pub nonzero: L,
    pub negative: L,
}

impl<L: Limb> Planes<L> {
    pub const ZERO: Self = Self { nonzero: L::ZERO, negative: L::ZERO };

    #[inline(always)]
    pub fn of(word: Trits) -> Self {
        Self { nonzero: L::truncate(word.nonzero()), negative: L::truncate(word.negative()) }
    }

    #[inline(always)]
    pub fn trits(self, width: u32) -> Trits {
        Trits::from_planes(width, self.nonzero.into(), self.negative.into())
    }

    /// The nonadjacent form of a magnitude with a sign. Its digits are the bits of 3x/2 less those
    /// of x/2.
    #[inline(always)]
    pub(super) fn recode(magnitude: L, sign: Sign) -> Self {
        let half = magnitude >> 1;
        let nonzero = (magnitude + half) ^ half;
        Self { nonzero, negative: nonzero & (half ^ sign.mask()) }
    }

    /// The same for a number in two's complement, which needs no sign of its own.
    #[inline(always)]
    pub(super) fn recode_signed(x: L::Exponent) -> Self {
        let half = L::from_signed(x >> 1);
        let nonzero = L::from_signed(x).wrapping_add(half) ^ half;
        Self { nonzero, negative: nonzero & half }
    }

    /// The sum of the trits by their weights, modulo 2^B.
    #[inline(always)]
    pub(super) fn to_binary(self) -> L {
        self.nonzero.wrapping_sub(self.negative << 1)
    }

    /// The nonzero trits whose left neighbour is nonzero too. A point has one or more.
    #[inline(always)]
    pub(super) fn pairs(self) -> L {
        self.nonzero & self.nonzero >> 1
    }

    /// Does the same to both planes.
    #[inline(always)]
    pub(super) fn map<M>(self, change: impl Fn(L) -> M) -> Planes<M> {
        Planes { nonzero: change(self.nonzero), negative: change(self.negative) }
    }

    /// The trits of both, where one or the other has a zero in every place.
    #[inline(always)]
    pub(super) fn merge(self, other: Self) -> Self {
        Self { nonzero: self.nonzero | other.nonzero, negative: self.negative | other.negative }
    }
}
