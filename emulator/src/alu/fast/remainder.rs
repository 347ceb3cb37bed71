//! Remainders of reals. They are exact, and their time grows with the logarithm of the gap between
//! the exponents.

use std::hint::select_unpredictable;

use super::{
    limb::{Exponent, Limb, Sign, Wide},
    real::{Real, Unrounded},
};
use crate::alu::datapath::Whole;

/// A magnitude with its top bit set, and the exponent of that bit.
#[inline(always)]
fn filled<L: Limb>(x: Real<L>) -> (L, L::Exponent) {
    let places = u32::from(!x.magnitude.has_top());
    (x.magnitude << places, x.exponent.offset(-(places as i32)))
}

/// 2^`power` modulo a magnitude that is [`filled`].
///
/// Long powers go by squaring, modulo the magnitude's odd part m. In Montgomery's form, where
/// 2^(B + e) stands for 2^e, a square is reduced by two products and no division.
#[inline(never)]
fn power_of_two<L: Limb>(power: L, modulus: L) -> L {
    let reduced = |x: Wide<L>| L::divide(x, modulus).1;
    if power < u64::from(Wide::<L>::BITS - 1).into() {
        return reduced(Wide::ONE << power.tail() as u32);
    }
    let zeros = modulus.trailing_zeros();
    let (odd, e) = (modulus >> zeros, power - u64::from(L::BITS + zeros).into());
    debug_assert!(odd <= !L::MAX.third());
    // 1 / m modulo 2^B. The first guess has five right bits, and each step doubles them.
    let inverse = (0..L::BITS.ilog2() - 2).fold(odd.wrapping_mul(3.into()) ^ 2.into(), |inverse, _| {
        inverse.wrapping_mul(L::from(2).wrapping_sub(odd.wrapping_mul(inverse)))
    });
    // The first six bits of e are a shift.
    let later = (L::BITS - e.leading_zeros()).saturating_sub(6);
    let half = reduced(Wide::ONE << (L::BITS - 1 + zeros));
    let first = reduced(Wide::from_low(half) << ((e >> later).tail() as u32 + 1)) >> zeros;
    let less = |x: L, y: L| {
        let (difference, is_short) = x.borrowing_sub(y, false);
        select_unpredictable(is_short, difference.wrapping_add(odd), difference)
    };
    let last = (0..later).rfold(first, |root, place| {
        let (square, bit) = (root.times(root), (e >> place).tail() as u32 & 1);
        // A multiple of m cancels the low limb. The high one is below 4m/3, as m is below 2^B 2/3.
        let multiple = square.low.wrapping_mul(inverse << bit).times(odd);
        less(less(square.shl_near(bit).high, odd), multiple.high)
    });
    last << zeros
}

/// What is left of `x` after a whole number of times `y`, unless that is zero.
#[inline(always)]
pub(super) fn remainder<L: Limb>(x: Real<L>, y: Real<L>, which: Whole) -> Option<Unrounded<L>> {
    let ((dividend, top), (divisor, bottom)) = (filled(x), filled(y));
    let left = |magnitude: L, exponent: L::Exponent, is_outward: bool| {
        let three_quarters = magnitude.times(L::from_head(3 << 62));
        Unrounded::new(three_quarters, exponent.offset(1), x.sign * Sign::minus_if(is_outward))
    };
    if top < bottom {
        // The quotient is below 1, and reaches a half only if the exponents are next to each other.
        if top.offset(1) == bottom && which.is_outward(false, dividend.cmp(&divisor), false) {
            return left(divisor - (dividend - divisor), top, true);
        }
        return Some(x.unrounded());
    }
    // Only a tie reads the quotient. There 2x is an odd multiple of y, so the gap is below B.
    let gap = L::from_signed(top).wrapping_sub(L::from_signed(bottom));
    let aligned = if gap < u64::from(L::BITS).into() {
        Wide::from_low(dividend).shl_within(gap.tail() as u32)
    } else {
        dividend.times(power_of_two(gap, divisor))
    };
    let (quotient, rest) = L::divide(aligned, divisor);
    let is_outward = which.is_outward(false, rest.cmp(&(divisor - rest)), quotient.tail() & 1 == 1);
    left(select_unpredictable(is_outward, divisor - rest, rest), bottom, is_outward)
}
