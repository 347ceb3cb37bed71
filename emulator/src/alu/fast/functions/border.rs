//! Complex powers that are a hair from a point where the rounding changes.
//!
//! The real part of (3 + ti)^-1 for a tiny t is all but 1/3, a border of truncation. The word on
//! either side is within a unit, but every datapath must give the same one. So what is enclosed here
//! is not the power, but the estimate of it that big numbers round. Its own errors take it well
//! clear of the border, and two limbs of 128 bits can see them.
//!
//! Each function below follows the one of its name in [`approximate`](crate::alu::functions::approximate)
//! or in the big numbers' `estimate`, and has no answer where it cannot tell which way that goes.

use tfpu_isa_spec::Format;

use super::{
    ball,
    elementary::{self, Angle, quadrant},
    estimate::Estimate,
    polar,
    tables::{LN_2, LOG2_E, PI},
};
use crate::alu::{
    fast::{
        limb::{Sign, Wide},
        real::{self, Unrounded},
        root::two_to,
    },
    functions::{WHOLE_POWER_GAP, approximate::GUARD, estimate_bits, fixed},
    value::Signed,
};

type Ball = ball::Ball<u128>;
type Real = real::Real<u128>;

/// The least and the greatest magnitude that something can have, both with its sign.
type Range = [Ball; 2];

/// A cut at more bits than this is lost among a ball's own errors.
const VISIBLE: i32 = 230;

/// Bounds on each part of the estimate of an inexact z^w, if neither is zero.
#[cold]
pub(super) fn power(z: [Real; 2], w: [Real; 2], width: u32) -> Option<[Estimate<u128>; 2]> {
    let [c, d] = w.map(Ball::from);
    let [large, small] = by_size(z);
    // Most positive whole powers are multiplied out, and have no estimate.
    let is_whole = || d.is_zero() && !c.negative && c.split(0).1.is_zero();
    let is_spread = !small.is_zero() && large.exponent - small.exponent > WHOLE_POWER_GAP.into();
    if c.exponent > 127 || (is_whole() && (!is_spread || w[0] == Real::ONE)) {
        return None;
    }
    let wanted = estimate_bits(width) as i32;
    let (factor_bits, term_bits) = (wanted + GUARD as i32, 2 * wanted + GUARD as i32);
    let (eighths, rest) = polar::octant(z);
    let rest = if rest.is_zero() { rest } else { atan(small, large, term_bits)?.negated_if(rest.negative) };
    let log = log_modulus(large, small, term_bits)?;
    let (quarters, half_pi) = (Ball::whole(eighths.into()).scaled(-1), PI.scaled(-1));
    let (turns, fraction) = reduce(c * quarters);
    let (angle, angle_reach) = total([fraction * half_pi, c * rest, d * log], term_bits)?;
    let (exponent, exponent_reach) = total([c * log, -(d * rest), -(d * quarters * half_pi)], term_bits)?;
    // Large terms, and terms that cancel, are worked out again to more bits. A large angle is reduced.
    let lost_bits = exponent_reach.max(angle_reach - angle.exponent);
    if lost_bits > (wanted - 8).into() || angle.is_zero() || angle.size(0) > 0.795 {
        return None;
    }

    let modulus = exp(exponent, factor_bits)?;
    let last_exponent = i128::try_from(Format::of_lanes(width, 2).max_exponent()).ok()?;
    let part = |turns: u128| {
        let is_cosine = turns & 1 == 1;
        let [least, most] = sine(angle, is_cosine, factor_bits)?.map(|end| end.negated_if(turns & 2 != 0));
        let ends = |x: Ball| x.exactly().map(|exact| [exact; 2]).or_else(|| x.ends());
        let ([low, _], [_, mut high]) = (ends(modulus[0] * least)?, ends(modulus[1] * most)?);
        let is_tangent = !is_cosine && d.is_zero() && fraction.is_zero();
        if is_tangent && term_bits > VISIBLE && is_negligible(angle, factor_bits)? {
            high = below_third(modulus[1] * c * small, large, high.sign).unwrap_or(high);
        }
        // At an end of the range the true side is sought, since it decides a flag.
        (low.exponent.abs() != last_exponent).then_some(Estimate::Between([low, high]))
    };
    Some([part(turns.wrapping_add(1))?, part(turns)?])
}

fn by_size([a, b]: [Real; 2]) -> [Ball; 2] {
    let is_steep = a.is_zero() || (!b.is_zero() && a.is_smaller(b));
    if is_steep { [b, a] } else { [a, b] }.map(|part| part.abs().into())
}

/// The last bits of the whole number that is nearest to `x`, or the greater of two, and what is left.
fn reduce(x: Ball) -> (u128, Ball) {
    let (count, rest) = x.split(0);
    let is_tie_below = !rest.negative && rest.exponent == -1;
    (count.low.wrapping_add(is_tie_below.into()), rest.negated_if(is_tie_below))
}

/// Whether `x` is below 2^-`bits`.
fn is_negligible(x: Ball, bits: i32) -> Option<bool> {
    if x.size((-bits).into()) * (1.0 + x.error) < 0.5 {
        return Some(true);
    }
    let [least, most] = x.bounds()?.map(|end| end.exponent < (-bits).into());
    (least == most).then_some(least)
}

/// `x` with only its first `bits` bits, and no error.
fn cut(x: Ball, bits: i32) -> Ball {
    let dropped = Wide::<u128>::BITS - bits as u32;
    Ball { bits: x.bits >> dropped << dropped, error: 0.0, ..x }
}

/// The one number in a range, if there is no other.
fn only([least, most]: Range) -> Option<Ball> {
    (least.bits == most.bits && least.exponent == most.exponent).then_some(least)
}

/// A series of [`fixed`] at the magnitude of `x`.
fn sum(x: Ball, series: impl Fn(u128) -> u128) -> Option<Range> {
    let point = fixed::POINT as i32;
    let floor = |end: Ball| end.bits.high.unbounded_shr((127 - point - end.exponent as i32) as u32);
    let [least, most] = if is_negligible(x, point) == Some(true) { [0; 2] } else { x.bounds()?.map(floor) };
    let [first, last] = match most - least {
        0 => [series(least); 2],
        1 => [series(least), series(most)],
        _ => return None,
    };
    Some([first.min(last), first.max(last)].map(|sum| Ball::exact(sum, (-point).into(), false)))
}

/// `x + y`, unless one is below 2^-`bits` of the other.
fn add(x: Ball, y: Ball, bits: i32) -> Option<Ball> {
    if x.is_zero() || y.is_zero() {
        return Some(x + y);
    }
    let [large, small] = if x.exponent < y.exponent { [y, x] } else { [x, y] };
    // The exponent of either may be one off.
    match (large.exponent - small.exponent - i128::from(bits), x.error + y.error < 0.25) {
        (3.., true) => Some(large),
        (..-1, true) => Some(x + y),
        (_, is_narrow) => is_narrow.then(|| (x + y).widened(two_to(4 - bits))),
    }
}

/// The sum of some terms, and the largest exponent among them.
fn total(terms: [Ball; 3], bits: i32) -> Option<(Ball, i128)> {
    let reach = terms.iter().filter(|term| !term.is_zero()).map(|term| term.exponent).max();
    Some((terms.into_iter().try_fold(Ball::ZERO, |sum, term| add(sum, term, bits))?, reach.unwrap_or(0)))
}

/// The angle whose tangent is `small / large`.
fn atan(small: Ball, large: Ball, bits: i32) -> Option<Ball> {
    // The quotient is cut `bits` + 1 places below the dividend's last, and the division here rounds down too.
    let quotient = small / large;
    let last_place = small.unit() + i128::from(small.bits.trailing_zeros()) - large.exponent;
    let length = (quotient.exponent - last_place) as i32 + bits + 2;
    let tangent = if length > VISIBLE { quotient } else { cut(quotient, length) };
    if tangent.exponent < (-bits).into() {
        return Some(tangent);
    }
    // The series cannot show how a tiny angle falls short of its tangent. Any shortfall is cut alike
    // once it is past the tangent's last bit.
    let angle = match tangent.exponent {
        -70.. => quadrant(Ball::ONE, tangent).1,
        -115.. => tangent - (tangent * tangent * tangent / Ball::whole(3)).widened(two_to(-138)),
        _ => tangent - tangent.scaled(-VISIBLE - 1),
    };
    let known =
        angle.bounds().filter(|_| length <= VISIBLE).and_then(|ends| only(ends.map(|end| cut(end, bits))));
    Some(known.unwrap_or(angle.widened(two_to(3 - bits.min(VISIBLE)))))
}

fn log_modulus(large: Ball, small: Ball, bits: i32) -> Option<Ball> {
    let is_one = large.is_power_of_two() && large.exponent == 0;
    let is_hidden = small.is_zero() || small.exponent - large.exponent < (-bits - 130).into();
    if is_hidden && is_one {
        Some((small * small).scaled(-1))
    } else if bits > fixed::BITS as i32 {
        Some(polar::log_modulus(large, small).widened(two_to(3 - bits)))
    } else if is_hidden {
        log(large, Ball::ZERO, bits)
    } else {
        Some(log(large * large, small * small, bits)?.scaled(-1))
    }
}

/// ln(`x` + `y`) by the series of [`fixed`].
fn log(x: Ball, y: Ball, bits: i32) -> Option<Ball> {
    let power = (x + y).exponent + i128::from((x + y).bits.high > u128::MAX / 3 * 2);
    let [x, y] = [x, y].map(|term| Ball { exponent: term.exponent - power, ..term });
    let excess = x - Ball::ONE + y;
    let series = if is_negligible(excess, bits)? {
        excess
    } else {
        let ratio =
            (excess / (excess + Ball::whole(2))).widened(two_to(-(fixed::POINT as i32 + GUARD as i32)));
        only(sum(ratio * ratio, fixed::atanh)?)? * ratio.scaled(1)
    };
    add(series, Ball::whole(power) * *LN_2, bits)
}

fn exp(x: Ball, bits: i32) -> Option<Range> {
    if is_negligible(x, bits)? {
        return Some([Ball::ONE; 2]);
    }
    // Either of two powers may be taken out where they are about as near.
    let (power, rest) = (x.exponent < 100).then(|| (x * *LOG2_E).split(0))?;
    let rest = (rest.size(0) < 0.495).then(|| rest * *LN_2)?;
    let range = if bits <= fixed::BITS as i32 {
        sum(rest, |magnitude| fixed::exp(rest.negative, magnitude))?
    } else {
        // A logarithm has ten bits more than an exponential, and a step of Newton's passes them on.
        let guess = Ball { error: 0.0, ..elementary::exp(rest) };
        (guess * elementary::exp(rest - elementary::log(guess))).bounds()?.map(|end| cut(end, bits))
    };
    Some(range.map(|end| Ball { exponent: end.exponent + power.low as i128, ..end }))
}

/// The sine or the cosine of an angle that is hardly more than an eighth turn.
fn sine(x: Ball, is_cosine: bool, bits: i32) -> Option<Range> {
    let leading = |x: Ball, is_cosine: bool| if is_cosine { Ball::ONE } else { x };
    if is_negligible(x, bits)? {
        return leading(x, is_cosine).bounds();
    }
    if bits > fixed::BITS as i32 {
        return Some(
            Angle::of_sum(Ball::ZERO, x)?.sine(is_cosine.into()).bounds()?.map(|end| cut(end, bits)),
        );
    }
    let series = |x: Ball, is_cosine: bool| {
        let [least, most] = sum(x * x, |square| fixed::sine(is_cosine, square))?;
        Some([(least * leading(x, is_cosine)).bounds()?[0], (most * leading(x, is_cosine)).bounds()?[1]])
    };
    let own = series(x, is_cosine)?;
    if x.size(0) < 0.775 {
        return Some(own);
    }
    // Beside a diagonal, the angle may be taken from either axis.
    let other = series(PI.scaled(-1) - x.abs(), !is_cosine)?;
    Some([0, 1].map(|end| {
        let is_less = (other[end] - own[end].abs()).negative;
        if is_less == (end == 0) { other[end].negated_if(own[end].negative) } else { own[end] }
    }))
}

/// A hair below `x / y`, if that is a third.
///
/// Where neither factor is cut, as in (9 + ti)^0.5 = 3 + ti/6, only the tangent is left to decide. It is
/// cut toward zero, if out of sight, and no binary fraction is a third.
fn below_third(x: Ball, y: Ball, sign: Sign) -> Option<Unrounded<u128>> {
    let tripled = (x + x.scaled(1)) / y;
    let is_third = tripled.is_exact() && tripled.bits.low == 0 && !(x / y).is_exact();
    is_third.then(|| Unrounded { bits: tripled.bits, exponent: tripled.exponent - 1, sign }.beside(false))
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::{
        Xoshiro256PlusPlus,
        rand_core::{RngCore, SeedableRng},
    };
    use tfpu_isa_spec::{Dyadic, Op, Shape, UBig, Value};

    use super::*;
    use crate::alu::functions::unrounded;

    /// A short number that every lane holds, in both forms.
    fn number(odd: u64, exponent: i64, negative: bool) -> (Real, Dyadic) {
        let real = Ball::exact(odd.into(), exponent.into(), false).exactly().map(|x| x.bounds()[0]);
        (real.map_or(Real::ZERO, |x| x.negated_if(negative)), Dyadic::new(odd, exponent).negated_if(negative))
    }

    fn tripled(x: Unrounded<u128>) -> Dyadic {
        Dyadic::new(UBig::from(x.bits.high) << 128 | UBig::from(x.bits.low), x.exponent - 254)
    }

    /// Few of these are near a border, so this sees a wrong step that the words would hide.
    #[test]
    fn the_bounds_hold_the_estimate() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut below = |count: u64| random.next_u64() % count;
        let mut decided = 0;
        for case in 0..1500 {
            let width = [32, 64, 128][case % 3];
            let mut operand = |small_odds: &[u64]| {
                let scale = below(5) as i64 - 3;
                let reach = [1, 3 * u64::from(width), 3 * u64::from(width)][below(3) as usize];
                let small_odd = small_odds[below(small_odds.len() as u64) as usize];
                let small = number(small_odd, scale - below(reach) as i64, below(2) == 0);
                [number([1, 3, 5, 9][below(4) as usize], scale, below(2) == 0), small]
            };
            let (mut z, w) = (operand(&[1, 3, 9]), operand(&[0, 0, 1, 3]));
            z.rotate_left(below(2) as usize);
            let reals = |x: &[(Real, Dyadic); 2]| [x[0].0, x[1].0];
            let Some(bounds) = power(reals(&z), reals(&w), width) else { continue };
            let words =
                [z, w].map(|x| Value::Finite(Shape::Number, x.map(|x| x.1).into()).encode(width).unwrap());
            for (bounds, part) in bounds.into_iter().zip(unrounded(Op::Cpow, &words).unwrap()) {
                let Estimate::Between([low, high]) = bounds else { unreachable!() };
                assert_eq!(low.sign.is_minus(), part.is_negative(), "{words:?}");
                let estimate = &part.abs() * &Dyadic::new(3, 0);
                assert!(tripled(low) <= estimate && estimate <= tripled(high), "{words:?}");
            }
            decided += 1;
        }
        assert!(decided > 600, "{decided}");
    }
}
