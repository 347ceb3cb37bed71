//! The complex functions, within one unit in the last place of each lane.
//!
//! A part that is exactly zero must be found to be so, since it decides the result's type.

use tfpu_isa_spec::{Dyadic, Flags, Format, IBig, Op, Rounded, Shape, Value};

use super::{
    Answer, Extended, Target,
    approximate::{self, add, is_negligible, sine},
    check_angle, exactly, reaches,
};
use crate::TrapKind;

/// The angle of a power must be below 2 to this. It needs as many bits of a logarithm and an
/// arctangent, which cost far more than those of pi.
const POWER_ANGLE_LIMIT: usize = 1024;

type Complex = [Dyadic; 2];

fn parts(z: &Value) -> Option<Complex> {
    match z {
        Value::Zero => Some([Dyadic::ZERO; 2]),
        Value::Finite(_, parts) => Some([0, 1].map(|index| parts.get(index).cloned().unwrap_or_default())),
        _ => None,
    }
}

const COMPLEX_INFINITY: Answer = Ok(Rounded::exact(Value::ComplexInfinity));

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

impl Target {
    /// Bits enough that an approximation's error is a small part of a unit in the last place.
    fn ample(self) -> usize {
        self.format.width() as usize + 16
    }

    /// Rounds the parts of a result into its narrowest type.
    fn finish(self, z: Complex, mut flags: Flags) -> Answer {
        let lanes = if z.iter().any(Dyadic::is_zero) { 1 } else { 2 };
        if !z[1].is_zero() && self.format.width() < 32 {
            return Err(TrapKind::Domain);
        }
        let parts = z.map(|part| {
            let rounded = Format::of_lanes(self.format.width(), lanes).round(&part, self.mode);
            flags |= rounded.flags;
            rounded.value
        });
        Ok(Rounded { value: Value::Finite(Shape::Number, parts.into()), flags })
    }

    /// The cosine and the sine of `angle` plus some quarter turns.
    fn direction(self, angle: &Dyadic, turns: &IBig) -> Complex {
        [turns + 1, turns.clone()].map(|turns| sine(angle, &turns, self.ample()))
    }

    fn polar(self, log_modulus: &Dyadic, direction: &Complex) -> Answer {
        let modulus = approximate::exp(log_modulus, self.ample());
        self.finish([&modulus * &direction[0], &modulus * &direction[1]], Flags::INEXACT)
    }

    pub(super) fn complex_exp(self, z: &Value) -> Answer {
        if let Some(x) = Extended::of(z) {
            return self.real(Op::Exp, &x, &Extended::ZERO);
        }
        let [a, b] = parts(z).ok_or(TrapKind::Domain)?;
        check_angle(&b)?;
        self.polar(&a, &self.direction(&b, &IBig::ZERO))
    }

    pub(super) fn complex_log(self, z: &Value) -> Answer {
        match (Extended::of(z), parts(z)) {
            (Some(x), _) if x >= Extended::ZERO => self.real(Op::Log, &x, &Extended::ZERO),
            (_, Some(z)) => {
                let angle = approximate::angle(&z[0], &z[1], self.ample());
                self.finish([log_modulus(&z, self.ample()), angle], Flags::INEXACT)
            }
            _ => COMPLEX_INFINITY,
        }
    }

    pub(super) fn complex_pow(self, z: &Value, w: &Value) -> Answer {
        if let (Some(x), Some(y)) = (Extended::of(z), Extended::of(w))
            && let answer @ Ok(_) = self.pow(&x, &y)
        {
            return answer;
        }
        if *w == Value::Zero || *z == Value::real(Dyadic::ONE) {
            return exactly(Dyadic::ONE);
        }
        let w = parts(w).ok_or(TrapKind::Domain)?;
        match parts(z).filter(|_| *z != Value::Zero) {
            Some(z) => match whole_power(&z, &w) {
                Some(power) => self.finish(power, Flags::NONE),
                None => self.general_power(&z, &w),
            },
            // The base is zero or infinite, and only the sign of the exponent's real part counts.
            None if w[0].is_zero() => Err(TrapKind::Domain),
            None if (*z == Value::Zero) != w[0].is_negative() => exactly(Dyadic::ZERO),
            None => COMPLEX_INFINITY,
        }
    }

    /// z^(c + di), whose modulus is exp(c ln|z| - d arg z) and whose angle is c arg z + d ln|z|.
    ///
    /// The whole eighth turns in arg z are multiplied by c exactly. What is left of the angle is
    /// then a multiple of a quarter turn only if each of its terms is zero.
    fn general_power(self, z: &Complex, [c, d]: &Complex) -> Answer {
        let mut bits = 2 * self.ample();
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
            if by_size(z)[0] == Dyadic::ONE
                && is_negligible(&rest, bits + 130)
                && angles[1] == -angles[2].clone()
            {
                angles[1] = approximate::divide(&(&angles[2] * &log), &Dyadic::new(-3, 0), bits);
                angles[2] = Dyadic::ZERO;
            }
            let (angle, angle_error) = total(&angles, bits);
            let whole_angle = &half_pi * &Dyadic::new(eighths, -1);
            let (exponent, exponent_error) = total(&[c * &log, -(d * &rest), -(d * &whole_angle)], bits);
            let direction = self.direction(&angle, &turns);
            let is_small = |error: &Dyadic, beside: &Dyadic| error.scaled(self.ample()) <= beside.abs();
            let is_far_outside = reaches(&exponent, 141) && is_small(&exponent_error, &exponent);
            if direction.iter().all(|part| is_small(&angle_error, part))
                && (is_far_outside || is_small(&exponent_error, &Dyadic::ONE))
            {
                return self.polar(&exponent, &direction);
            }
            bits *= 2;
        }
    }
}

/// z^w exactly, for a small positive whole w and parts of like size.
fn whole_power(z: &Complex, [c, d]: &Complex) -> Option<Complex> {
    let [large, small] = by_size(z);
    let is_short = small.is_zero() || reaches(&small, large.log2() - 256);
    let is_small_whole = d.is_zero() && *c.exponent() >= IBig::ZERO && !reaches(c, 6);
    let count = u8::try_from((is_short && is_small_whole).then(|| c.to_fixed(0))?).ok()?;
    let times_z = |[a, b]: Complex, _| [&(&a * &z[0]) - &(&b * &z[1]), &(&a * &z[1]) + &(&b * &z[0])];
    Some((0..count).fold([Dyadic::ONE, Dyadic::ZERO], times_z))
}
