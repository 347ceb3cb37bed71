//! The modulus and the angle of a complex power.
//!
//! A part that is exactly zero decides the result's type, and an exact result its flags. So whatever
//! can be exact is kept apart from what cannot: the eighth turns of an angle from the rest of it,
//! and a power of two from any other modulus.

use super::{
    ball::Ball,
    elementary::{Angle, exp2, log, log_1p, quadrant},
    long,
    tables::{LOG2_E, PI},
};
use crate::alu::{
    fast::{
        limb::{Exponent, Limb},
        real::Real,
    },
    functions::approximate::POWER_ANGLE_LIMIT,
    value::Signed,
};

/// ln |a + bi|. Unless the larger part is 1, it is at least a lane's last digit away from that, and
/// so a sum of squares that is near 1 is exact.
#[inline(never)]
pub(super) fn log_modulus<L: Limb>(a: Ball<L>, b: Ball<L>) -> Ball<L> {
    if a.is_zero() || b.is_zero() {
        return log((a + b).abs());
    }
    let (large, small) = if a.exponent < b.exponent { (b, a) } else { (a, b) };
    let is_one = large.is_power_of_two() && large.exponent == Exponent::ZERO;
    if is_one { log_1p(small * small) } else { log(a * a + b * b) }.scaled(-1)
}

#[inline(always)]
pub(super) fn rectangular<L: Limb>(modulus: Ball<L>, angle: &Angle<L>) -> [Ball<L>; 2] {
    [modulus * angle.sine(1), modulus * angle.sine(0)]
}

/// The angle of z, as a number of eighth turns and the rest. On an axis or a diagonal that is exactly zero.
#[inline(always)]
pub(super) fn octant<L: Limb>(z: [Real<L>; 2]) -> (i32, Ball<L>) {
    let (quarters, rest) = quadrant(z[0].into(), z[1].into());
    match (z[0].abs() == z[1].abs(), rest.negative) {
        (true, true) => (2 * quarters - 1, Ball::ZERO),
        (true, false) => (2 * quarters + 1, Ball::ZERO),
        (false, _) => (2 * quarters, rest),
    }
}

/// z^(c + di), whose modulus is exp(c ln|z| - d arg z) and whose angle is c arg z + d ln|z|. It is
/// exact if z and the result both have parts that are zero or of the same power of two.
#[inline(never)]
pub(super) fn power<L: Limb>(z: [Real<L>; 2], w: [Real<L>; 2], width: u32) -> Option<[Ball<L>; 2]> {
    let ([a, b], [c, d]) = (z.map(Ball::from), w.map(Ball::from));
    let (eighths, rest) = octant(z);
    let [large, small] = if eighths % 4 == 0 { z } else { [z[1], z[0]] }.map(Real::abs);
    let (half_turns, log) = (Ball::whole(eighths.into()).scaled(-2), log_modulus(a, b));

    // Only the fraction of a turn counts, so a large term of the angle needs more than two limbs.
    let (mut radians, mut long_factors) = (Ball::ZERO, [Real::ZERO; 2]);
    for (index, term) in [c * rest, d * log].into_iter().enumerate() {
        if term.exponent >= (POWER_ANGLE_LIMIT as i32 - 1).into() {
            return None;
        }
        if term.exponent > ((L::BITS - width / 2 - 6) as i32).into() {
            long_factors[index] = w[index];
        } else {
            radians = radians + term;
        }
    }
    if long_factors != [Real::ZERO; 2] {
        let turns = long::turns([large, small.negated_if(rest.negative)], long_factors)?;
        radians = radians + turns * PI.resized().scaled(1);
    }
    // Past its limb's digits c is a multiple of 8, which makes whole turns of any eighths.
    let is_whole = c.exponent > (L::BITS as i32 + 2).into();
    let angle = Angle::of_sum(if is_whole { Ball::ZERO } else { c * half_turns }, radians)?;

    let half = Ball::ONE.scaled(-1);
    let binary_log = match (large.magnitude == L::TOP, small.is_zero(), large == small) {
        (true, true, _) => Ball::whole(large.exponent),
        (true, _, true) => Ball::whole(large.exponent) + half,
        _ => log * LOG2_E.resized(),
    };
    let mut power = c * binary_log;
    if !d.is_zero() {
        power = power - d * (half_turns * PI.resized() + rest) * LOG2_E.resized();
    }
    Some(match angle.diagonal() {
        Some(signs) => {
            let side = exp2(power - half);
            signs.map(|negative| side.negated_if(negative))
        }
        None => rectangular(exp2(power), &angle),
    })
}
