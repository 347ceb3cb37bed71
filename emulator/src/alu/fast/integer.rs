//! Integers, and their conversions to and from reals.

use tfpu_isa_spec::Op;

use super::{
    limb::{Exponent, Limb, Sign, Wide},
    real::{Real, Unrounded},
};
use crate::alu::{
    datapath::{Binary, Whole},
    value::Signed,
};

/// An integer of a word. The largest has a bit more than a signed limb holds, and hardly any needs
/// more than an `i64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Integer<L> {
    Short(i64),
    /// One that is not short.
    Long {
        negative: bool,
        magnitude: L,
    },
}

use Integer::{Long, Short};

impl<L: Limb> Signed for Integer<L> {
    const ZERO: Self = Short(0);

    #[inline(always)]
    fn is_zero(&self) -> bool {
        matches!(self, Short(0))
    }

    #[inline(always)]
    fn is_negative(&self) -> bool {
        self.split().0
    }

    #[inline(always)]
    fn negated_if(&self, condition: bool) -> Self {
        let (negative, magnitude) = self.split();
        Self::new(negative != condition, magnitude)
    }
}

/// X(`width`), the largest integer of a word, which is 1010... in that many bits.
#[inline(always)]
fn largest<L: Limb>(width: u32) -> L {
    !L::MAX.third() >> (L::BITS - width)
}

/// `add`, `sub`, `mul`, `div` or `rem` of short integers, if there is a result, it is short too and a
/// word of `width` trits holds it.
#[inline(always)]
pub(crate) fn combine_short(op: Op, x: i64, y: i64, width: u32) -> Option<i64> {
    let result = match op {
        Op::Add => x.checked_add(y),
        Op::Sub => x.checked_sub(y),
        Op::Mul => x.checked_mul(y),
        Op::Div => x.checked_div(y),
        _ => x.checked_rem(y),
    }?;
    let largest: u64 = largest(width.min(64));
    (width >= 64 || largest.wrapping_add_signed(result) <= 2 * largest).then_some(result)
}

impl<L: Limb> Integer<L> {
    #[inline(always)]
    pub fn new(negative: bool, magnitude: L) -> Self {
        if magnitude <= (i64::MAX as u64 + u64::from(negative)).into() {
            Short(magnitude.tail().negated_if(negative) as i64)
        } else {
            Long { negative, magnitude }
        }
    }

    /// The integer with this sign and magnitude, if a word of `width` trits holds it.
    #[inline(always)]
    pub fn fitted(negative: bool, magnitude: Wide<L>, width: u32) -> Option<Self> {
        (magnitude.high == L::ZERO && magnitude.low <= largest(width))
            .then(|| Self::new(negative, magnitude.low))
    }

    /// Whether it is negative, and its magnitude.
    #[inline(always)]
    pub fn split(self) -> (bool, L) {
        match self {
            Short(x) => (x < 0, x.unsigned_abs().into()),
            Long { negative, magnitude } => (negative, magnitude),
        }
    }

    /// In two's complement.
    #[inline(always)]
    fn wide(self) -> Wide<L> {
        let (negative, magnitude) = self.split();
        Wide::from_low(magnitude).negated_if(negative)
    }

    /// As a count or an index, which is far past any in use if the integer is long.
    #[inline(always)]
    pub fn saturated(self) -> i64 {
        match self {
            Short(x) => x,
            Long { negative, .. } => i64::MAX ^ -i64::from(negative),
        }
    }

    #[inline(always)]
    pub fn is_less(&self, other: &Self) -> bool {
        if let (Short(x), Short(y)) = (self, other) {
            return x < y;
        }
        std::hint::cold_path();
        (self.wide() - other.wide()).has_top()
    }

    /// `add`, `sub`, `mul`, `div` or `rem`, if a word of `width` trits holds the result.
    #[inline(always)]
    pub fn combine(&self, op: Op, other: &Self, width: u32) -> Option<Self> {
        if let (&Short(x), &Short(y)) = (self, other)
            && let Some(result) = combine_short(op, x, y, width)
        {
            return Some(Short(result));
        }
        std::hint::cold_path();
        let ((x_negative, x), (y_negative, y)) = (self.split(), other.split());
        let (negative, magnitude) = match op {
            Op::Add | Op::Sub => {
                let total = self.wide() + other.wide().negated_if(op == Op::Sub);
                (total.has_top(), total.negated_if(total.has_top()))
            }
            Op::Mul => (x_negative != y_negative, x.times(y)),
            Op::Div => (x_negative != y_negative, Wide::from_low(x / y)),
            _ => (x_negative, Wide::from_low(x % y)),
        };
        Self::fitted(negative, magnitude, width)
    }

    /// The floor of `self * 2^places`, for at most B places, if a word of `width` trits holds it.
    #[inline(always)]
    pub fn shifted(self, places: i32, width: u32) -> Option<Self> {
        let ((negative, magnitude), distance) = (self.split(), places.unsigned_abs());
        let shifted = if places >= 0 {
            Wide::from_low(magnitude) << distance
        } else {
            let Wide { high, low } = Wide::from_high(magnitude) >> distance;
            Wide::from_low(high + (negative & (low != L::ZERO)).into())
        };
        Self::fitted(negative, shifted, width)
    }

    #[inline(always)]
    pub fn to_binary(self) -> Binary {
        match self {
            Short(x) => Binary { negative: x < 0, bits: i128::from(x) as u128 },
            Long { negative, magnitude } => {
                Binary { negative, bits: u128::negated_if(magnitude.into(), negative) }
            }
        }
    }

    /// The integer with these bits, if a word of `width` trits holds it.
    #[inline(always)]
    pub fn from_binary(Binary { negative, bits }: Binary, width: u32) -> Option<Self> {
        let magnitude = bits.negated_if(negative);
        // The magnitude of -2^128 has wrapped to zero.
        let fits = magnitude <= largest(width) && !(negative && bits == 0);
        fits.then(|| Self::new(negative, L::truncate(magnitude)))
    }

    /// As a real, if it is not zero.
    #[inline(always)]
    pub fn to_real(self) -> Option<Unrounded<L>> {
        let (negative, magnitude) = self.split();
        whole(negative, magnitude)
    }

    /// `x` without its fraction, if a word of `width` trits holds that.
    #[inline(always)]
    pub fn from_real(x: Real<L>, width: u32) -> Option<Self> {
        // With an exponent below zero, a magnitude is below 2/3.
        match x.exponent.within(256) {
            ..0 => Some(Short(0)),
            n if n >= L::BITS as i32 => None,
            n => {
                Self::fitted(x.is_negative(), Wide::from_low(x.magnitude >> (L::BITS - 1 - n as u32)), width)
            }
        }
    }

    /// `exponent + self`, held within ±[`Exponent::FAR`].
    #[inline(always)]
    pub fn added_to(self, exponent: L::Exponent) -> L::Exponent {
        match self {
            Short(x) => exponent.plus(x.into()),
            Long { negative, magnitude } => {
                let halves = [magnitude >> 1, magnitude - (magnitude >> 1)];
                halves.into_iter().fold(exponent, |sum, half| sum.plus(half.negated_if(negative).signed()))
            }
        }
    }
}

/// A whole number as a real, if it is not zero.
#[inline(always)]
fn whole<L: Limb>(negative: bool, magnitude: L) -> Option<Unrounded<L>> {
    let three_quarters = magnitude.times(L::from_head(3 << 62));
    Unrounded::new(three_quarters, (L::BITS as i32).into(), Sign::minus_if(negative))
}

/// `x` if it is whole, and else one of the whole numbers around it, if that is not zero.
#[inline(always)]
pub(super) fn whole_beside<L: Limb>(x: Real<L>, which: Whole) -> Option<Unrounded<L>> {
    let (inner, fraction) = match x.exponent.within(256) {
        // The magnitude is below a third, and any such fraction will do.
        ..-1 => (L::ZERO, L::ONE),
        -1 => (L::ZERO, x.magnitude),
        n if n >= L::BITS as i32 - 1 => return Some(x.unrounded()),
        n => (x.magnitude >> (L::BITS - 1 - n as u32), x.magnitude << (n as u32 + 1)),
    };
    let is_outward = which.is_outward(x.is_negative(), fraction.cmp(&L::TOP), inner.tail() & 1 == 1);
    whole(x.is_negative(), inner + (is_outward & (fraction != L::ZERO)).into())
}
