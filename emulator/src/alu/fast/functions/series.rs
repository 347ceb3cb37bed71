//! Power series of small arguments, in fixed point.

use super::ball::Ball;
use crate::alu::fast::{
    limb::{Exponent, Limb, Wide},
    root::two_to,
};

/// How many coefficients are kept. It is enough for the slowest series, on the longest limb.
const LENGTH: usize = 24;

/// How many terms are summed in two limbs. The later ones are so small that one will do.
const LEADING: usize = 3;

/// A series whose coefficients start from 1 and fall.
pub(super) struct Series {
    /// In units of 2^-255, each rounded down once.
    coefficients: [Wide<u128>; LENGTH],
    /// The argument is below 2 to the minus this.
    smallness: u32,
    /// How many terms a limb of 64 bits needs, and one of 128.
    terms: [usize; 2],
}

/// Coefficient k is one over `step * k + first`, or over its factorial.
const fn series(first: u128, step: u128, factorial: bool, smallness: u32) -> Series {
    let mut coefficients = [Wide { high: 1 << 127, low: 0 }; LENGTH];
    let mut k = 0;
    while k < LENGTH {
        // The floor of a floor's quotient is the floor of the whole quotient.
        let last = step * k as u128 + first;
        let mut divisor = if factorial { 1 } else { last };
        while divisor <= last {
            let Wide { high, low } = coefficients[k];
            let upper = (high % divisor) << 64 | low >> 64;
            let lower = (upper % divisor) << 64 | low & u64::MAX as u128;
            coefficients[k] = Wide { high: high / divisor, low: (upper / divisor) << 64 | (lower / divisor) };
            divisor += 1;
        }
        k += 1;
    }
    let terms = [terms(&coefficients, smallness, 64), terms(&coefficients, smallness, 128)];
    Series { coefficients, smallness, terms }
}

/// How many terms it takes until the next is below 2^-`bits` of the argument's cube.
const fn terms(coefficients: &[Wide<u128>; LENGTH], smallness: u32, bits: u32) -> usize {
    let mut k = LEADING;
    while coefficients[k].high.leading_zeros() + (k - LEADING) as u32 * smallness <= bits {
        k += 1;
    }
    k
}

/// e^x, at x.
pub(super) const EXP: Series = series(0, 1, true, 8);
/// (e^x - 1) / x, at x.
pub(super) const EXP_M1: Series = series(1, 1, true, 8);
/// ln(1 + x) / x, at -x.
pub(super) const LOG_1P: Series = series(1, 1, false, 8);
/// sin(x) / x, at -x^2.
pub(super) const SIN: Series = series(1, 2, true, 12);
/// cos x, at -x^2.
pub(super) const COS: Series = series(0, 2, true, 12);
/// atan(x) / x, at -x^2.
pub(super) const ATAN: Series = series(1, 2, false, 12);

impl Series {
    /// The sum of coefficient k times `t`^k, by Horner's rule.
    ///
    /// A step in one limb rounds the argument, a coefficient and a product down, and errs by under
    /// 2^(3 - B) with what it inherits. That and the terms left out count times |t|^3. The sum and its
    /// slope are within 1% of 1 or below it, so an error in the argument passes into it at most twice.
    #[inline(always)]
    pub fn at<L: Limb>(&self, t: Ball<L>) -> Ball<L> {
        let places = t.exponent.within(512).wrapping_neg() - 1;
        if t.is_zero() {
            return Ball::ONE;
        }
        let size = t.size(Exponent::ZERO);
        let reach = size + size * t.error;
        if places > L::BITS as i32 + 32 {
            return Ball { error: 2.0 * reach, ..Ball::ONE };
        }
        let coefficient = |k: usize| Ball { bits: self.coefficients[k], ..Ball::ONE }.resized::<L>().bits;
        let argument = t.bits >> places.max(0) as u32;
        let mut tail = L::ZERO;
        for k in (LEADING..self.terms[L::BITS as usize / 128]).rev() {
            tail = coefficient(k).high.wrapping_add(tail.times(argument.high).high.negated_if(t.negative));
        }
        let mut sum = Wide::from_high(tail);
        for k in (0..LEADING).rev() {
            sum = coefficient(k) + sum.high_product(argument).negated_if(t.negative);
        }
        let error = size * size * size * two_to(4 - L::BITS as i32)
            + 2.0 * size * t.error
            + 2.0 * Ball::<L>::ROUNDING;
        Ball {
            bits: sum.shl_near((!sum.has_top()).into()),
            exponent: (i32::from(sum.has_top()) - 1).into(),
            error: if reach < two_to(-(self.smallness as i32)) { error } else { f64::INFINITY },
            negative: false,
        }
    }
}
