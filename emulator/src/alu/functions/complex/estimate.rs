//! The complex functions of finite operands, each part within a relative error of 2^(4 - `bits`).
//!
//! A part that is exactly zero must be found to be so, since it decides the result's type.

use tfpu_isa_spec::{Dyadic, IBig};

use super::rational::Complex;
use crate::{
    TrapKind,
    alu::functions::approximate::{self, POWER_ANGLE_LIMIT, add, check_angle, is_negligible, reaches, sine},
};

/// The magnitudes of the larger and of the smaller part.
fn by_size([a, b]: &Complex) -> Complex {
    if a.abs() > b.abs() { [a.abs(), b.abs()] } else { [b.abs(), a.abs()] }
}

/// ln |z| for a nonzero z. It is exactly zero only for 1, i and their negatives.
fn log_modulus(z: &Complex, bits: usize) -> Dyadic {
    let [large, small] = by_size(z);
    // Unless it is 1, the larger part's logarithm is above 2^-130.
    match is_negligible(&small.scaled(-large.log2()), bits + 130) {
        true if large == Dyadic::ONE => (&small * &small).scaled(-1),
        true => approximate::log(&large, bits),
        false => approximate::log(&(&(&large * &large) + &(&small * &small)), bits).scaled(-1),
    }
}

/// The sum of some terms that are each good to `bits` bits, and a bound on its error.
fn total(terms: &[Dyadic], bits: usize) -> (Dyadic, Dyadic) {
    let error = terms.iter().map(Dyadic::abs).max().unwrap_or_default().scaled(4 - bits as i64);
    (terms.iter().fold(Dyadic::ZERO, |sum, term| add(&sum, term, bits)), error)
}

/// The cosine and the sine of `angle` plus some quarter turns.
fn direction(angle: &Dyadic, turns: &IBig, bits: usize) -> Complex {
    [turns + 1, turns.clone()].map(|turns| sine(angle, &turns, bits))
}

fn polar(log_modulus: &Dyadic, direction: &Complex, bits: usize) -> Complex {
    let modulus = approximate::exp(log_modulus, bits);
    [&modulus * &direction[0], &modulus * &direction[1]]
}

pub(super) fn exp([a, b]: &Complex, bits: usize) -> Result<Complex, TrapKind> {
    check_angle(b)?;
    Ok(polar(a, &direction(b, &IBig::ZERO, bits), bits))
}

/// The principal logarithm of a nonzero z.
pub(super) fn log(z: &Complex, bits: usize) -> Complex {
    [log_modulus(z, bits), approximate::angle(&z[0], &z[1], bits)]
}

/// z^(c + di), whose modulus is exp(c ln|z| - d arg z) and whose angle is c arg z + d ln|z|.
///
/// The whole eighth turns in arg z are multiplied by c exactly. What is left of the angle is
/// then a multiple of a quarter turn only if each of its terms is zero.
pub(super) fn power(z: &Complex, [c, d]: &Complex, wanted: usize) -> Result<Complex, TrapKind> {
    let mut bits = 2 * wanted;
    loop {
        let ((eighths, rest), log) = (approximate::octant(&z[0], &z[1], bits), log_modulus(z, bits));
        let quarters = c * &Dyadic::new(eighths, -1);
        let (turns, fraction) = if !reaches(&quarters, -1) {
            (IBig::ZERO, quarters)
        } else if *quarters.exponent() >= IBig::from(2) {
            (IBig::ZERO, Dyadic::ZERO)
        } else {
            approximate::reduce(&quarters, &Dyadic::ONE)
        };
        let half_pi = approximate::pi(bits).scaled(-1);
        let mut angles = [&fraction * &half_pi, c * &rest, d * &log];
        if angles.iter().any(|angle| reaches(angle, POWER_ANGLE_LIMIT)) {
            return Err(TrapKind::Domain);
        }
        // For |z|^2 = 1 + t^2 with t too small to see, the rest is t - t^3/3 and ln|z| is
        // t^2/2 - t^4/4. If the first terms cancel, the second ones leave -d t^4 / 12.
        if by_size(z)[0] == Dyadic::ONE && is_negligible(&rest, bits + 130) && angles[1] == -angles[2].clone()
        {
            angles[1] = approximate::divide(&(&angles[2] * &log), &Dyadic::new(-3, 0), bits);
            angles[2] = Dyadic::ZERO;
        }
        let (angle, angle_error) = total(&angles, bits);
        let whole_angle = &half_pi * &Dyadic::new(eighths, -1);
        let (exponent, exponent_error) = total(&[c * &log, -(d * &rest), -(d * &whole_angle)], bits);
        let direction = direction(&angle, &turns, wanted);
        let is_small = |error: &Dyadic, beside: &Dyadic| error.scaled(wanted) <= beside.abs();
        let is_far_outside = reaches(&exponent, 141) && is_small(&exponent_error, &exponent);
        if direction.iter().all(|part| is_small(&angle_error, part))
            && (is_far_outside || is_small(&exponent_error, &Dyadic::ONE))
        {
            return Ok(polar(&exponent, &direction, wanted));
        }
        bits *= 2;
    }
}
