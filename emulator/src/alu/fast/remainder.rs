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

/// 2^`power` modulo a limb with its top bit set, by squaring. The power is at least 64.
#[inline(never)]
fn power_of_two<L: Limb>(power: L, modulus: L) -> L {
    // The first six bits of the power are a shift.
    let later = L::BITS - power.leading_zeros() - 6;
    let first = L::ONE << (power >> later).tail() as u32;
    (0..later).rfold(if first == modulus { L::ZERO } else { first }, |root, place| {
        let (_, square) = L::divide(root.times(root), modulus);
        let addend = square & L::mask((power >> place).tail() & 1 == 1);
        let (reduced, is_short) = addend.borrowing_sub(modulus - square, false);
        select_unpredictable(is_short, square.wrapping_add(addend), reduced)
    })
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
