//! The two forms of a real: a value of a format, and a result that is yet to be rounded.

use std::hint::select_unpredictable;

use super::limb::{Exponent, Limb, Sign, Wide};
use crate::alu::value::Signed;

/// The real `magnitude * 2^(exponent - B + 1)`, with its sign.
///
/// In a value of a format, the leading digit of the nonadjacent form weighs as much as the limb's
/// top bit. So the magnitude is between 2/3 and 4/3 of that bit, and the exponent is the format's n.
/// A real has the same form in every format that holds it, whether a lane's or a word's. Zero has
/// every field zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Real<L: Limb> {
    pub magnitude: L,
    pub exponent: L::Exponent,
    pub sign: Sign,
}

impl<L: Limb> Signed for Real<L> {
    const ZERO: Self = Self { magnitude: L::ZERO, ..Self::ONE };

    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.magnitude == L::ZERO
    }

    #[inline(always)]
    fn is_negative(&self) -> bool {
        self.sign.is_minus()
    }

    #[inline(always)]
    fn negated_if(&self, condition: bool) -> Self {
        Self { sign: self.sign * Sign::minus_if(condition), ..*self }
    }
}

impl<L: Limb> Real<L> {
    pub const ONE: Self = Self { magnitude: L::TOP, exponent: Exponent::ZERO, sign: Sign::PLUS };

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self { sign: Sign::PLUS, ..self }
    }

    /// The same value on a limb that holds it too.
    #[inline(always)]
    pub fn resized<M: Limb>(self) -> Real<M> {
        let (magnitude, exponent): (u128, i128) = (self.magnitude.into(), self.exponent.into());
        Real {
            magnitude: M::truncate(magnitude << (128 - L::BITS) >> (128 - M::BITS)),
            exponent: M::truncate(exponent as u128).signed(),
            sign: self.sign,
        }
    }

    /// Whether its magnitude is below that of `other`. Neither is zero.
    #[inline(always)]
    pub fn is_smaller(self, other: Self) -> bool {
        // The exponents are far from the ends of their type, so one less than either is still right.
        self.exponent.offset(-i32::from(self.magnitude < other.magnitude)) < other.exponent
    }

    /// Whether it is below `other`. Neither is zero.
    #[inline(always)]
    pub fn is_less(self, other: Self) -> bool {
        // Complementing the fields of a negative number reverses their order.
        let key = |x: Self| Self {
            magnitude: x.magnitude ^ x.sign.mask(),
            exponent: (L::from_signed(x.exponent) ^ x.sign.mask()).signed(),
            ..x
        };
        self.sign.0 - i64::from(key(self).is_smaller(key(other))) < other.sign.0
    }

    /// `x` if `condition` and else `y`, without a branch.
    #[inline(always)]
    pub fn choose(condition: bool, x: Self, y: Self) -> Self {
        Self {
            magnitude: select_unpredictable(condition, x.magnitude, y.magnitude),
            exponent: select_unpredictable(condition, x.exponent, y.exponent),
            sign: select_unpredictable(condition, x.sign, y.sign),
        }
    }

    #[inline(always)]
    pub fn unrounded(self) -> Unrounded<L> {
        let bits =
            Wide { high: self.magnitude + (self.magnitude >> 1), low: self.magnitude << (L::BITS - 1) };
        Unrounded { bits, exponent: self.exponent, sign: self.sign }
    }
}

/// The bits of an [`Unrounded`] after its first limb that rounding may read.
pub(crate) const GUARD: u32 = 4;

/// A result y other than zero, held as 3|y|/2, which is `bits * 2^(exponent - 2B + 1)`.
///
/// Truncation's borders lie at thirds of a unit in the last place of y, where no binary fraction
/// can mark them. Those of 3y/2 lie at whole units, so an ordinary sticky bit is enough.
/// docs/architecture.md works through an example.
///
/// The top bit is set, which makes the exponent the format's n. The first B + [`GUARD`] bits are
/// exact, and some later bit is set if and only if the true 3y/2 has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unrounded<L: Limb> {
    pub bits: Wide<L>,
    pub exponent: L::Exponent,
    pub sign: Sign,
}

impl<L: Limb> Unrounded<L> {
    /// The result with these fields, but for leading zeros. Zero has no such form.
    #[inline(always)]
    pub fn new(bits: Wide<L>, exponent: L::Exponent, sign: Sign) -> Option<Self> {
        let (bits, zeros) = bits.normalised()?;
        Some(Self { bits, exponent: exponent.offset(-(zeros as i32)), sign })
    }

    /// The result `magnitude * 2^unit`.
    #[inline(always)]
    pub fn of(magnitude: Wide<L>, unit: L::Exponent, sign: Sign) -> Option<Self> {
        let (bits, zeros) = magnitude.normalised()?;
        // Three quarters of `bits`, whose last two only ever reach the sticky bit.
        let tripled = (bits - bits.shr_near(2) - Wide::from_low((bits.low.tail() & 3 != 0).into()))
            .or_sticky(bits.low.tail() & 3 != 0);
        Self::new(tripled, unit.offset((Wide::<L>::BITS - zeros) as i32), sign)
    }

    /// Whether no bit is set after those that rounding reads.
    #[inline(always)]
    pub fn is_exact(self) -> bool {
        self.bits.low << GUARD == L::ZERO
    }

    /// The result that is a hair farther from zero than this exact one if `outward`, and else a hair
    /// nearer. A hair is less than the last guard bit.
    #[inline(always)]
    pub fn beside(self, outward: bool) -> Self {
        debug_assert!(self.is_exact());
        let bits = if outward { self.bits.or_sticky(true) } else { self.bits - Wide::ONE };
        let lost = u32::from(!bits.has_top());
        Self { bits: bits.shl_near(lost), exponent: self.exponent.plus((-(lost as i32)).into()), ..self }
    }

    /// The result whose magnitude lies strictly between those of `self` and `larger`, or equals both,
    /// if that tells its first `exact_bits`.
    #[inline(always)]
    pub fn up_to(self, larger: Self, exact_bits: u32) -> Option<Self> {
        if self == larger {
            return Some(self);
        }
        let first_bits = |bits: Wide<L>| bits >> (Wide::<L>::BITS - exact_bits);
        let below = larger.bits - Wide::ONE;
        let (below, exponent) = if below.has_top() {
            (below, larger.exponent)
        } else {
            (below.shl_near(1), larger.exponent.offset(-1))
        };
        (self.exponent == exponent && first_bits(self.bits) == first_bits(below))
            .then_some(Self { bits: self.bits.or_sticky(true), ..self })
    }

    /// Whether both are inexact and agree in all that rounding reads, as any result between them
    /// then does.
    #[inline(always)]
    pub fn rounds_like(self, other: Self) -> bool {
        let read = |x: Self| (x.sign, x.exponent, x.bits >> (L::BITS - GUARD));
        read(self) == read(other) && !self.is_exact() && !other.is_exact()
    }

    /// The result that this one is within 2^-(B + 14) of, if no such error reaches a bit that
    /// rounding reads. That is below 2^-9 of the last guard bit.
    #[inline(always)]
    pub fn settled(self) -> Option<Self> {
        let past_grid = (self.bits.low.head() << GUARD).wrapping_add(1 << 55);
        (past_grid >> 56 != 0).then_some(Self { bits: self.bits.or_sticky(true), ..self })
    }

    /// The magnitudes at or next below and above this one that fill a limb, whatever the exponent.
    #[inline(always)]
    pub fn bounds(self) -> [Real<L>; 2] {
        // With 3y/2 = 3q + s and s below 3, y is 2q + 2s/3.
        let third = self.bits.high.third();
        let halves =
            2 * self.bits.high.wrapping_sub(third + third + third).tail() + (self.bits.low.head() >> 63);
        let floor = third + third + (halves >= 3).into();
        let is_exact = self.bits.low << 1 == L::ZERO && halves.is_multiple_of(3);
        [floor, floor + (!is_exact).into()].map(|magnitude| Real {
            magnitude,
            exponent: self.exponent,
            sign: Sign::PLUS,
        })
    }
}
