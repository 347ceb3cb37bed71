//! The error function and the gamma function.
//!
//! What each series here leaves out has the sign of its next term, and is below twice that.

use super::{
    ball::Ball,
    elementary::{Angle, exp, log},
    tables::{BELL, ERF, LOG_ROOT_OF_TURN, PI, STIRLING},
};
use crate::alu::fast::{
    limb::{Exponent, Limb},
    real::GUARD,
};

/// How many bits more than a limb a sum is taken to.
pub(super) const MARGIN: i32 = 28;

/// The sum of `coefficients[k] * first * ratio^k`, until a term is below 2^-(B + `margin`).
pub(super) fn sum<L: Limb>(
    coefficients: &[Ball<u128>],
    first: Ball<L>,
    ratio: Ball<L>,
    margin: i32,
) -> Option<Ball<L>> {
    let (mut total, mut power) = (Ball::ZERO, first);
    for coefficient in coefficients {
        let term = coefficient.resized() * power;
        if term.exponent < (-(L::BITS as i32) - margin).into() {
            return Some(total + term.or_less());
        }
        total = total + term;
        power = power * ratio;
    }
    None
}

/// The x^2 up to which the Taylor series of erf serves. Its terms cancel by 1.44 x^2 bits, and erfc
/// loses as many again.
#[inline(always)]
fn taylor_reach<L: Limb>() -> f64 {
    f64::from(L::BITS - 24) / 3.0
}

/// 2x / sqrt(pi), times the sum of (-x^2)^k / (k! (2k + 1)).
fn taylor<L: Limb>(x: Ball<L>, margin: i32) -> Option<Ball<L>> {
    Some(x.scaled(1) * BELL.resized() * sum(&*ERF, Ball::ONE, -(x * x), margin)?)
}

/// erfc of a large `x`, to `bits` bits. It is e^(-x^2) / sqrt(pi) times Laplace's continued fraction
/// 1 / (x + (1/2) / (x + (2/2) / (x + ...))), which lies between any convergent and the next.
fn tail<L: Limb>(x: Ball<L>, bits: i32) -> Ball<L> {
    // The last two numerators and denominators. Their determinant is the product of the k/2.
    let (mut tops, mut bottoms, mut determinant) = ([Ball::ZERO, Ball::ONE], [Ball::ONE, x], Ball::ONE);
    for k in 1_u64.. {
        let part = Ball::exact(k.into(), (-1).into(), false);
        let next = |[before, last]: [Ball<L>; 2]| [last, x * last + part * before];
        (tops, bottoms, determinant) = (next(tops), next(bottoms), -(determinant * part));
        if determinant.exponent.offset(bits) < tops[1].exponent + bottoms[0].exponent {
            break;
        }
    }
    let fraction = (tops[1] - (determinant / bottoms[0]).or_less()) / bottoms[1];
    exp(-(x * x)) * BELL.resized() * fraction
}

/// Whether erf(`x`) is within 2^-(B + [`GUARD`]) of ±1. It is within e^(-x^2), and ln 2 is below 0.7.
#[inline(always)]
pub(super) fn is_saturated<L: Limb>(x: Ball<L>) -> bool {
    x.size(Exponent::ZERO).powi(2) > 0.7 * f64::from(L::BITS + GUARD)
}

pub(super) fn erf<L: Limb>(x: Ball<L>) -> Option<Ball<L>> {
    let square = (x * x).size(Exponent::ZERO);
    if square < taylor_reach::<L>() {
        return taylor(x, MARGIN);
    }
    // erfc is below 2^(-1.44 x^2), and needs that many fewer bits.
    let magnitude = match (f64::from(L::BITS as i32 + MARGIN) - 1.44 * square) as i32 {
        ..0 => Ball::ONE - Ball::ONE.scaled(-(L::BITS as i32) - MARGIN).or_less(),
        bits => Ball::ONE - tail(x.abs(), bits),
    };
    Some(magnitude.negated_if(x.negative))
}

pub(super) fn erfc<L: Limb>(x: Ball<L>) -> Option<Ball<L>> {
    let square = (x * x).size(Exponent::ZERO);
    Some(if x.negative {
        Ball::ONE - erf(x)?
    } else if square < taylor_reach::<L>() {
        Ball::ONE - taylor(x, MARGIN + (1.5 * square) as i32)?
    } else if x.exponent < (L::BITS as i32).into() {
        tail(x, L::BITS as i32 + MARGIN)
    } else {
        // Both are far below every format.
        exp(-x)
    })
}

/// The l and the d for which gamma(`x`) is e^l / d, away from the poles.
fn gamma_parts<L: Limb>(x: Ball<L>) -> Option<(Ball<L>, Ball<L>)> {
    // gamma(y) is gamma(y + k) / (y (y + 1) ... (y + k - 1)), and Stirling's series serves from B/4 up.
    let (mut z, mut product) = (x.abs(), Ball::ONE);
    while z.size(Exponent::ZERO) < f64::from(L::BITS / 4) {
        product = product * z;
        z = z + Ball::ONE;
    }
    let inverse = Ball::ONE / z;
    let correction = LOG_ROOT_OF_TURN.resized() + sum(&STIRLING, inverse, inverse * inverse, MARGIN + 4)?;
    let logarithm = (z - Ball::ONE.scaled(-1)) * log(z) - z + correction;
    if !x.negative {
        return Some((logarithm, product));
    }
    // gamma(x) gamma(-x) is pi / (-x sin(pi x)).
    Some((-logarithm, Angle::of_half_turns(x).sine(0) * (x.abs() / (PI.resized() * product))))
}

/// At a whole number it is a product, which is exact for as long as a format could hold it.
pub(super) fn gamma<L: Limb>(x: Ball<L>) -> Option<Ball<L>> {
    if x.exponent < 6.into()
        && let (count, rest) = x.split(0)
        && rest.is_zero()
    {
        return Some(
            (2..count.low.tail()).fold(Ball::ONE, |product, k| product * Ball::whole((k as i64).into())),
        );
    }
    gamma_parts(x).map(|(logarithm, divisor)| exp(logarithm) / divisor)
}

/// Its error is absolute, so it does not serve near a zero.
pub(super) fn log_gamma<L: Limb>(x: Ball<L>) -> Option<Ball<L>> {
    gamma_parts(x).map(|(logarithm, divisor)| logarithm - log(divisor.abs()))
}
