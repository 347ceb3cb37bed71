//! `cexp`, `clog` and `cpow`.
//!
//! A part that is exactly zero decides the result's type, and an exact result its flags. So whatever
//! can be exact is kept apart from what cannot: the eighth turns of an angle from the rest of it,
//! and a power of two from any other modulus.

use tfpu_isa_spec::{Format, Op, Rounded, Rounding};

use super::{
    ball::Ball,
    elementary::{Angle, angle, exp, exp2, log, log_1p, quadrant, small_angle},
    estimate::Estimate,
    long,
    power::{small_fraction, whole_power},
    tables::{LOG2_E, PI},
};
use crate::alu::{
    fast::{
        limb::{Exponent, Limb},
        real::{GUARD, Real},
        root::two_to,
    },
    functions::{approximate::POWER_ANGLE_LIMIT, is_diagonal_raised},
    value::Signed,
};

type Complex<L> = [Ball<L>; 2];

/// What is known of each part, unless it is zero.
type Parts<L> = [Option<Estimate<L>>; 2];

/// A complex function, as [`Datapath::complex_function`](crate::alu::datapath::Datapath::complex_function)
/// asks.
pub(in crate::alu::fast) fn complex<L: Limb>(
    op: Op,
    z: [Real<L>; 2],
    w: [Real<L>; 2],
    width: u32,
    mode: Rounding,
) -> Option<Rounded<[Real<L>; 2]>> {
    let [a, b] = z.map(Ball::from);
    match op {
        _ if width < 32 => None,
        Op::Cexp => round(&estimate(polar(exp(a), &Angle::of(z[1])?), width)?, width, mode),
        Op::Clog => {
            let mut parts = estimate([log_modulus(a, b), angle(a, b)], width)?;
            // Big numbers keep a hair from a border on its true side, but not one from a midpoint.
            if let (Some(Estimate::Between(_)), Rounding::Truncate) = (&parts[1], mode)
                && let Some(angle) = small_angle(z[0], z[1])
            {
                parts[1] = Some(Estimate::Settled(angle));
            }
            round(&parts, width, mode)
        }
        _ => {
            let rounded = |power: Option<Complex<L>>| {
                let parts = estimate(power?, width)?;
                let result = round(&parts, width, mode)?;
                // The flag `x` is in doubt only if each part may be the value that it was rounded to.
                let mut lanes = parts.iter().zip(result.value);
                let is_in_doubt =
                    lanes.all(|(part, value)| part.as_ref().is_none_or(|part| part.straddles(value)));
                (!is_in_doubt || is_never_exact(z, w, width)).then_some(result)
            };
            rounded(rational_power([a, b], w, width)).or_else(|| rounded(polar_power(z, w, width)))
        }
    }
}

/// The format of a result's parts, in its narrowest type.
#[inline(always)]
fn lane_format(width: u32, has_zero: bool) -> Format {
    Format::of_lanes(width, if has_zero { 1 } else { 2 })
}

/// Big numbers round an estimate of `width` + 12 bits, unless the whole result is exact. The error
/// here takes that in, so that both agree.
#[inline(never)]
fn estimate<L: Limb>(z: Complex<L>, width: u32) -> Option<Parts<L>> {
    let format = lane_format(width, z.iter().any(|part| part.is_zero()));
    let mut parts = [None, None];
    for (known, part) in parts.iter_mut().zip(z).filter(|(_, part)| !part.is_zero()) {
        *known = Some(if z.iter().all(|part| part.is_exact()) {
            Estimate::Settled(part.exactly()?)
        } else {
            let [low, high] = Ball { error: part.error + two_to(-(width as i32) - 12), ..part }.ends()?;
            low.up_to(high, format.width() + GUARD).map_or(Estimate::Between([low, high]), Estimate::Settled)
        });
    }
    Some(parts)
}

#[inline(never)]
fn round<L: Limb>(parts: &Parts<L>, width: u32, mode: Rounding) -> Option<Rounded<[Real<L>; 2]>> {
    let format = lane_format(width, parts.iter().any(Option::is_none));
    let mut result = Rounded::exact([Real::ZERO; 2]);
    for (lane, part) in result.value.iter_mut().zip(parts) {
        let Some(part) = part else { continue };
        let rounded = part.round(format, mode)?;
        *lane = rounded.value;
        result.flags |= rounded.flags;
    }
    Some(result)
}

/// Whether z^w is sure to be inexact, for a w other than 1.
///
/// By the Gelfond-Schneider theorem it is, unless w is real. It also is if the parts of z are more
/// than a lane's p digits apart, and w is too small to make up for that. Scaled to whole numbers,
/// they are then an odd one and an even one above 2^p. A whole power has an odd part above 2^p too,
/// and its inverse an odd divisor. Any other power needs z to be (u + vi)^2, but u + v is below 2^p
/// if a lane holds both u^2 - v^2 and 2uv, and bounds their ratio.
fn is_never_exact<L: Limb>([a, b]: [Real<L>; 2], [c, d]: [Real<L>; 2], width: u32) -> bool {
    let is_spread = || {
        let gap = a.exponent.max(b.exponent).plus(-a.exponent.min(b.exponent));
        gap > (width as i32 / 2 + 2).into() && gap > c.exponent.offset(4)
    };
    !d.is_zero() || (!a.is_zero() && !b.is_zero() && is_spread())
}

#[inline(always)]
fn polar<L: Limb>(modulus: Ball<L>, angle: &Angle<L>) -> Complex<L> {
    [modulus * angle.sine(1), modulus * angle.sine(0)]
}

/// ln |a + bi|. Unless the larger part is 1, it is at least a lane's last digit away from that, and
/// so a sum of squares that is near 1 is exact.
#[inline(never)]
fn log_modulus<L: Limb>(a: Ball<L>, b: Ball<L>) -> Ball<L> {
    if a.is_zero() || b.is_zero() {
        return log((a + b).abs());
    }
    let (large, small) = if a.exponent < b.exponent { (b, a) } else { (a, b) };
    let is_one = large.is_power_of_two() && large.exponent == Exponent::ZERO;
    if is_one { log_1p(small * small) } else { log(a * a + b * b) }.scaled(-1)
}

#[inline(never)]
fn product<L: Limb>([a, b]: Complex<L>, [c, d]: Complex<L>) -> Complex<L> {
    [a * c - b * d, a * d + b * c]
}

/// The principal root, if it is exact. Its parts have the squares (|z| + a) / 2 and (|z| - a) / 2.
#[inline(never)]
fn exact_root<L: Limb>([a, b]: Complex<L>) -> Option<Complex<L>> {
    let modulus = if a.is_zero() || b.is_zero() { (a + b).abs() } else { (a * a + b * b).exact_root()? };
    let part = |a: Ball<L>| (modulus + a).scaled(-1).exact_root();
    Some([part(a)?, part(-a)?.negated_if(b.negative && !b.is_zero())])
}

/// z^w for a small w = k / 2^j, if z has an exact 2^j-th root. Only such a power is rational.
fn rational_power<L: Limb>(z: Complex<L>, [c, d]: [Real<L>; 2], width: u32) -> Option<Complex<L>> {
    // No exponent on the way may be held at an end of its type: it could come back into the range.
    let is_modest = |part: &Ball<L>| part.exponent.max(-part.exponent) < L::Exponent::FAR >> 10;
    if !d.is_zero() || !z.iter().all(is_modest) {
        return None;
    }
    let (count, roots) = small_fraction(c)?;
    let [a, b] = whole_power((0..roots).try_fold(z, |z, _| exact_root(z))?, count, product);
    if !c.is_negative() {
        return Some([a, b]);
    }
    let mut norm = a * a + b * b;
    if is_thirds([a, b]) {
        let is_raised = !a.is_zero() && !b.is_zero() && is_diagonal_raised(width);
        norm = norm + norm.scaled(-(width as i32) - 6).negated_if(is_raised);
    }
    Some([a / norm, -b / norm])
}

/// Whether each part of 1/z is zero, or a third of a power of two. Those are borders of truncation.
/// No other inverse has a part on one, since the odd factor of |z|^2 would have to divide three times a part.
///
/// Big numbers multiply a modulus by a cosine, each cut toward zero. The modulus is 1/3, or that over
/// the root of 2, and either loses far more by its cut than its logarithm's error can add. So their
/// estimate is a hair small, unless it [`is_diagonal_raised`], and the same side must be taken here.
fn is_thirds<L: Limb>([a, b]: Complex<L>) -> bool {
    let three = Ball::<L>::whole(3.into()).bits;
    let is_simple = |part: Ball<L>| part.is_zero() || (part.is_exact() && part.bits == three);
    is_simple(a) && is_simple(b) && (a.is_zero() || b.is_zero() || a.exponent == b.exponent)
}

/// z^(c + di), whose modulus is exp(c ln|z| - d arg z) and whose angle is c arg z + d ln|z|. It is
/// exact if z and the result both have parts that are zero or of the same power of two.
#[inline(never)]
fn polar_power<L: Limb>(z: [Real<L>; 2], w: [Real<L>; 2], width: u32) -> Option<Complex<L>> {
    let ([a, b], [c, d]) = (z.map(Ball::from), w.map(Ball::from));
    let is_diagonal = z[0].abs() == z[1].abs();
    let (quarters, rest) = quadrant(a, b);
    let [large, small] = if quarters % 2 == 0 { z } else { [z[1], z[0]] }.map(Real::abs);
    let (eighths, rest) = match (is_diagonal, rest.negative) {
        (true, true) => (2 * quarters - 1, Ball::ZERO),
        (true, false) => (2 * quarters + 1, Ball::ZERO),
        (false, _) => (2 * quarters, rest),
    };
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
    let binary_log = match (large.magnitude == L::TOP, small.is_zero(), is_diagonal) {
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
        None => polar(exp2(power), &angle),
    })
}
