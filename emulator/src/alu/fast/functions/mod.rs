//! The elementary functions on two limbs: the first steps of Ziv's strategy.
//!
//! A result is enclosed to about 20 bits more than a limb has. If both ends of the enclosure round
//! alike, so does the result. If not, it is enclosed again on the longer limb, then as
//! [`near`] a short number, and after that big numbers take over.

mod ball;
mod border;
mod complex;
mod elementary;
mod estimate;
mod hyperbolic;
mod long;
mod near;
mod polar;
mod power;
mod series;
mod special;
mod tables;
mod zeros;

use tfpu_isa_spec::{Format, Op, Rounded, Rounding};

pub(super) use self::complex::complex;
use self::{
    ball::Ball,
    elementary::{Angle, angle, exp, exp_m1, exp2, is_tiny, log, log_1p, short_quotient, sine, small_angle},
    estimate::Estimate,
    power::{cube_root, power},
    tables::{LOG2_E, LOG10_E},
};
use super::{
    limb::{Exponent, Limb},
    real::{GUARD, Real},
};

/// A real function, as [`Datapath::function`](crate::alu::datapath::Datapath::function) asks.
#[inline(never)]
pub(super) fn real<L: Limb>(
    op: Op,
    a: Real<L>,
    b: Real<L>,
    format: Format,
    mode: Rounding,
) -> Option<Rounded<Real<L>>> {
    let rounded = estimate(op, a, b)?.round(format, mode);
    if rounded.is_some() {
        return rounded;
    }
    std::hint::cold_path();
    let (a, b) = (a.resized(), b.resized());
    let Rounded { value, flags } = match L::BITS {
        u128::BITS => near::estimate(op, a, b)?.round(format, mode)?,
        _ => real::<u128>(op, a, b, format, mode)?,
    };
    Some(Rounded { value: value.resized(), flags })
}

#[inline(always)]
fn estimate<L: Limb>(op: Op, a: Real<L>, b: Real<L>) -> Option<Estimate<L>> {
    let x = Ball::from(a);
    // No precision would be enough to see which side of its first term, say, sin(1 / Omega) is on.
    let beside = |first: Real<L>, outward| Some(Estimate::Settled(first.unrounded().beside(outward)));
    let is_tiny = is_tiny(a.exponent, L::BITS);
    // The other side of a right triangle whose hypotenuse is 1.
    let other_side = || ((Ball::ONE - x) * (Ball::ONE + x)).sqrt();
    let result = match op {
        Op::Sin | Op::Atan | Op::Tanh | Op::Asinh if is_tiny => return beside(a, false),
        Op::Tan | Op::Asin | Op::Sinh | Op::Atanh if is_tiny => return beside(a, true),
        Op::Cos | Op::Cosh if is_tiny => return beside(Real::ONE, op == Op::Cosh),
        // From 85 up it is within 2^-240 of 1.
        Op::Tanh if a.exponent > 6.into() => return beside(Real { sign: a.sign, ..Real::ONE }, false),
        Op::Erf if special::is_saturated(x) => return beside(Real { sign: a.sign, ..Real::ONE }, false),
        Op::Atan2 if let Some(angle) = small_angle(b, a, L::BITS) => return Some(Estimate::Settled(angle)),
        // Near zero it is 1/x less Euler's constant.
        Op::Tgamma
            if a.exponent < (-((L::BITS + GUARD) as i32)).into()
                && let Some(inverse) = short_quotient(Real::ONE, a, L::BITS) =>
        {
            return Some(Estimate::Settled(inverse.beside(a.sign.is_minus())));
        }
        Op::Exp => exp(x),
        Op::Log => log(x),
        Op::Pow => return power(a, b),
        Op::Sin => sine(a, 0)?,
        Op::Cos => sine(a, 1)?,
        Op::Tan => Angle::of(a).map(|angle| angle.sine(0) / angle.sine(1))?,
        Op::Asin => angle(other_side(), x),
        Op::Acos => angle(x, other_side()),
        Op::Atan => angle(Ball::ONE, x),
        Op::Atan2 => angle(b.into(), x),
        Op::Sinh => hyperbolic::sinh(x),
        Op::Cosh => hyperbolic::cosh(x),
        Op::Tanh => hyperbolic::tanh(x),
        Op::Asinh => hyperbolic::asinh(x),
        Op::Acosh => hyperbolic::acosh(x),
        Op::Atanh => hyperbolic::atanh(x),
        Op::Expm1 => exp_m1(x),
        Op::Log1p => log_1p(x),
        Op::Exp2 => exp2(x),
        Op::Log2 if a.magnitude == L::TOP => Ball::whole(a.exponent),
        Op::Log2 => log(x) * LOG2_E.resized(),
        Op::Log10 => power_of_ten(a).unwrap_or_else(|| log(x) * LOG10_E.resized()),
        Op::Cbrt => cube_root(x),
        Op::Erf => special::erf(x)?,
        Op::Erfc => special::erfc(x)?,
        Op::Tgamma => special::gamma(x)?,
        Op::Lgamma => zeros::log_gamma(a)?,
        _ => return None,
    };
    // These have exact cases, and find them. Any other is exact only past the ends of every format.
    let may_be_exact = matches!(op, Op::Exp2 | Op::Log2 | Op::Log10 | Op::Cbrt | Op::Tgamma);
    if may_be_exact { Estimate::of(result) } else { Estimate::inexact(result) }
}

/// The k for which `x` is 10^k, which is 5^k times 2^k.
#[inline(always)]
fn power_of_ten<L: Limb>(x: Real<L>) -> Option<Ball<L>> {
    let zeros = x.magnitude.trailing_zeros();
    let k = x.exponent.within(256) - (L::BITS - 1 - zeros) as i32;
    (5_u128.checked_pow(k.try_into().ok()?)? == (x.magnitude >> zeros).into()).then(|| Ball::whole(k.into()))
}

#[cfg(test)]
mod tests {
    use tfpu_isa_spec::{Dyadic, IBig};

    use super::{ball::assert_encloses, *};
    use crate::alu::{
        fast::limb::Sign,
        functions::{approximate, special as big},
    };

    /// The steps are no multiple of a table's, so they fall on every entry and all over its range.
    fn check_bounds<L: Limb>() {
        const BITS: usize = 300;
        let (least, span) = (L::MAX.third() + L::ONE, L::MAX.third());
        for step in 0..800_u64 {
            let magnitude = least + (span / 800.into()).wrapping_mul(step.into());
            let exponent = [0, 1, -1, 3, 0, -9, 2, 0, -30, 7][step as usize % 10];
            let real = Real { magnitude, exponent: exponent.into(), sign: Sign::minus_if(step % 3 == 0) };
            let ball = Ball::from(real);
            let (x, turn) = (&ball.middle(), Angle::of(real).unwrap());
            assert_encloses(exp(ball), approximate::exp(x, BITS), 18, x);
            assert_encloses(log(ball.abs()), approximate::log(&x.abs(), BITS), 18, x);
            assert_encloses(turn.sine(0), approximate::sine(x, &IBig::ZERO, BITS), 18, x);
            assert_encloses(turn.sine(1), approximate::sine(x, &IBig::ONE, BITS), 18, x);
            assert_encloses(angle(ball, Ball::ONE), approximate::angle(x, &Dyadic::ONE, BITS), 18, x);
            assert_encloses(ball.sqrt(), approximate::sqrt(&x.abs(), BITS), 18, x);
        }
    }

    /// These lose a few bits more, but no claim may be false.
    fn check_derived_bounds<L: Limb>() {
        type Pair<L> = (fn(Ball<L>) -> Option<Ball<L>>, fn(&Dyadic, usize) -> Dyadic);
        let functions: [Pair<L>; 10] = [
            (|x| Some(exp_m1(x)), approximate::exp_m1),
            (|x| Some(cube_root(x)), approximate::cbrt),
            (|x| Some(hyperbolic::sinh(x)), big::sinh),
            (|x| Some(hyperbolic::cosh(x)), big::cosh),
            (|x| Some(hyperbolic::tanh(x)), big::tanh),
            (|x| Some(hyperbolic::asinh(x)), big::asinh),
            (special::erf, big::erf),
            (special::erfc, big::erfc),
            (special::gamma, big::gamma),
            (special::log_gamma, big::log_gamma),
        ];
        for step in 0..70_u64 {
            let magnitude = L::MAX.third() + (L::MAX.third() / 71.into()).wrapping_mul((step + 1).into());
            let exponent = [0, 1, -1, 3, -9, 2, 4, -30, 7, 2][step as usize % 10];
            let ball = Ball::from(Real {
                magnitude,
                exponent: exponent.into(),
                sign: Sign::minus_if(step % 3 == 0),
            });
            for (index, (own, truth)) in functions.into_iter().enumerate() {
                let x = ball.middle();
                assert_encloses(own(ball).unwrap(), truth(&x, 300), 8, format_args!("{index}: {x}"));
            }
        }
    }

    #[test]
    fn every_derived_function_keeps_within_its_own_bound() {
        check_derived_bounds::<u64>();
        check_derived_bounds::<u128>();
    }

    #[test]
    fn every_function_keeps_within_its_own_bound() {
        check_bounds::<u64>();
        check_bounds::<u128>();
    }
}
