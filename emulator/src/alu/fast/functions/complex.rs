//! `cexp`, `clog` and `cpow`.

use tfpu_isa_spec::{Format, Op, Rounded, Rounding};

use super::{
    ball::Ball,
    border,
    elementary::{Angle, angle, exp, small_angle},
    estimate::Estimate,
    polar::{self, log_modulus, rectangular},
    power::{small_fraction, whole_power},
};
use crate::alu::{
    fast::{
        limb::{Exponent, Limb},
        real::{GUARD, Real},
        root::two_to,
    },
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
        Op::Cexp => round(&estimate(rectangular(exp(a), &Angle::of(z[1])?), width)?, width, mode),
        Op::Clog => {
            let mut parts = estimate([log_modulus(a, b), angle(a, b)], width)?;
            // Big numbers keep a hair from a border on its true side, but not one from a midpoint.
            if let (Some(Estimate::Between(_)), Rounding::Truncate) = (&parts[1], mode)
                && let Some(angle) = small_angle(z[0], z[1], width / 2)
            {
                parts[1] = Some(Estimate::Settled(angle));
            }
            round(&parts, width, mode)
        }
        _ => power(z, w, width, mode),
    }
}

fn power<L: Limb>(
    z: [Real<L>; 2],
    w: [Real<L>; 2],
    width: u32,
    mode: Rounding,
) -> Option<Rounded<[Real<L>; 2]>> {
    let rounded = |power: Option<Complex<L>>| {
        let parts = estimate(power?, width)?;
        let result = round(&parts, width, mode)?;
        // The flag `x` is in doubt only if each part may be the value that it was rounded to.
        let mut lanes = parts.iter().zip(result.value);
        let is_in_doubt = lanes.all(|(part, value)| part.as_ref().is_none_or(|part| part.straddles(value)));
        (!is_in_doubt || is_never_exact(z, w, width)).then_some(result)
    };
    let beside_border = || {
        if !is_never_exact(z, w, width) {
            return None;
        }
        let parts = border::power(z.map(Real::resized), w.map(Real::resized), width)?;
        let Rounded { value, flags } = round(&parts.map(Some), width, mode)?;
        Some(Rounded { value: value.map(Real::resized), flags })
    };
    rounded(rational_power(z.map(Ball::from), w, width))
        .or_else(|| rounded(polar::power(z, w, width)))
        .or_else(beside_border)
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
            let [low, high] = part.widened(two_to(-(width as i32) - 12)).ends()?;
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
        let is_raised = !a.is_zero() && !b.is_zero() && width < 128;
        norm = norm + norm.scaled(-(width as i32) - 6).negated_if(is_raised);
    }
    Some([a / norm, -b / norm])
}

/// Whether each part of 1/z is zero, or a third of a power of two. Those are borders of truncation.
/// No other inverse has a part on one, since the odd factor of |z|^2 would have to divide three times a part.
///
/// The side must be that of big numbers' estimate, whose error is the same at any power of two. So there
/// are few cases, and a test has them all: it is a hair large on a diagonal below 128 trits, and else small.
fn is_thirds<L: Limb>([a, b]: Complex<L>) -> bool {
    let three = Ball::<L>::whole(3.into()).bits;
    let is_simple = |part: Ball<L>| part.is_zero() || (part.is_exact() && part.bits == three);
    is_simple(a) && is_simple(b) && (a.is_zero() || b.is_zero() || a.exponent == b.exponent)
}
