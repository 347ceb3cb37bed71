//! Real powers and cube roots, which are exact wherever they can be.

use super::{
    ball::Ball,
    elementary::{exp, exp2, log},
    estimate::Estimate,
};
use crate::alu::{
    fast::{
        limb::{Exponent, Limb, Sign, Wide},
        real::Real,
        root::two_to,
        sum::divide_wide,
    },
    value::Signed,
};

/// a^(-1/3) for an `a` from 1/64 to 1/8, within 2^-51 of itself.
///
/// A float's bits are nearly its logarithm, which gives a first r whose t = 1 - a r^3 is within 1/8
/// of zero. A step multiplies r by (1 - t)^(-1/3) up to the term in t^3, and leaves a t below
/// t^4 / 2. After two steps, only the rounding of the last is left.
#[inline(always)]
fn inverse_cube_root(a: f64) -> f64 {
    let first = f64::from_bits((1364 << 52) - (1 << 48) - a.to_bits() / 3);
    (0..2).fold(first, |r, _| {
        let t = 1.0 - (a * r) * (r * r);
        debug_assert!(t.abs() < 0.125);
        r + (r * t) * ((1.0 / 3.0 + 2.0 / 9.0 * t) + 14.0 / 81.0 * (t * t))
    })
}

/// The cube root, which is exact if it is a binary fraction.
///
/// The host's floats give the root y of a, and g = 1 / 3y^2, each within 2^-49 of itself. Newton's
/// step adds g (a - y^3) to y in fixed point, and so multiplies its error by less than 2^-47.
#[inline(always)]
pub(super) fn cube_root<L: Limb>(x: Ball<L>) -> Ball<L> {
    // A multiple of 3 makes the exponent positive. Its remainder stays with the significand.
    let bias = L::TOP >> 2;
    let biased = L::from_signed(x.exponent).wrapping_add(bias + bias + bias);
    let third = biased.third();
    let a = x.bits.shr_near(5 - (biased - third - third - third).tail() as u32);
    let rough = a.high.head() as i64 as f64 * two_to(-64);
    let r = inverse_cube_root(rough);
    let slope = L::from_head((r * r * (two_to(60) / 3.0)) as i64 as u64);
    let mut y = Wide::from_high(L::from_head(((rough * (r * r) * two_to(63)) as i64 as u64) << 1));
    let steps = L::BITS as i32 / 64;
    for _ in 0..steps {
        let shortfall = a - y.high_product(y).high_product(y);
        let sign = Sign::of(shortfall.high);
        y = y + shortfall.with_sign(sign).times(slope).0.shl_near(4).with_sign(sign);
    }
    // The products drop under 2^6 of the last bit from a y that is about a quarter or more.
    let error = two_to(-49 - 47 * steps) + 32.0 * Ball::<L>::ROUNDING;
    let (bits, zeros) = y.normalised().unwrap_or((Wide::TOP, 0));
    let mut root = Ball { bits, exponent: (1 - zeros as i32).into(), error, negative: false };
    if root.settled().is_none() {
        // An exact root has a third of a limb's bits.
        let (count, _) = root.split(L::BITS / 2);
        let short = Ball::exact(count.low, (-(L::BITS as i32) / 2).into(), false);
        if (short * short * short - Ball::from_fraction(a, 0.0, 6.into(), false)).is_zero() {
            root = short;
        }
    }
    Ball { exponent: root.exponent + third.wrapping_sub(bias).signed(), negative: x.negative, ..root }
}

/// `|y| * 2^roots` for the fewest roots that make it whole, if both numbers are small. A power of
/// an odd number above 1 is too long for two limbs otherwise.
#[inline(always)]
pub(super) fn small_fraction<L: Limb>(y: Real<L>) -> Option<(u32, u32)> {
    let zeros = y.magnitude.trailing_zeros();
    let last_place = y.exponent.within(256) - (L::BITS - 1 - zeros) as i32;
    let odd = y.magnitude >> zeros;
    if odd > 255.into() || !(-7..8).contains(&last_place) {
        return None;
    }
    let count = (odd.tail() as u32) << last_place.max(0);
    (count < 256).then_some((count, last_place.min(0).unsigned_abs()))
}

/// `base` to a positive whole power, by squaring.
#[inline(always)]
pub(super) fn whole_power<T: Copy>(base: T, count: u32, product: impl Fn(T, T) -> T) -> T {
    (0..count.ilog2()).rfold(base, |power, place| {
        let square = product(power, power);
        if count >> place & 1 == 1 { product(square, base) } else { square }
    })
}

/// x^y for a positive x. For y = k / 2^j it is rational only if x has a rational 2^j-th root, and
/// every such power that is short enough to be a value, a midpoint or a border is found exactly.
#[inline(never)]
pub(super) fn power<L: Limb>(x: Real<L>, y: Real<L>) -> Option<Estimate<L>> {
    if x.magnitude == L::TOP {
        return Estimate::of(exp2(Ball::whole(x.exponent) * y.into()));
    }
    if let Some((count, roots)) = small_fraction(y)
        && let Some(root) = (0..roots).try_fold(Ball::from(x), |x, _| x.exact_root())
    {
        let power = whole_power(root, count, |x, y| x * y);
        return match (y.is_negative(), power.is_exact()) {
            (false, _) => Estimate::of(power),
            (true, true) => {
                divide_wide(Wide::ONE, power.bits, -power.unit(), Sign::PLUS).map(Estimate::Settled)
            }
            (true, false) => Estimate::of(Ball::ONE / power),
        };
    }
    Estimate::inexact(exp(log(x.into()) * y.into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_guess_at_a_cube_root_keeps_its_bound() {
        for step in 0..=7 << 12 {
            let a = (1.0 + f64::from(step) / 4096.0) / 64.0;
            assert!((inverse_cube_root(a) * a.cbrt() - 1.0).abs() <= two_to(-51), "{a}");
        }
    }
}
