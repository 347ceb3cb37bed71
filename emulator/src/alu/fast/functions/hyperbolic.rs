//! The hyperbolic functions and their inverses, by formulas in which nothing cancels.

use super::{
    ball::Ball,
    elementary::{exp, exp_m1, log, log_1p},
};
use crate::alu::fast::limb::Limb;

/// With m = e^|x| - 1, it is (m + m / (m + 1)) / 2.
pub(super) fn sinh<L: Limb>(x: Ball<L>) -> Ball<L> {
    let m = exp_m1(x.abs());
    (m + m / (m + Ball::ONE)).scaled(-1).negated_if(x.negative)
}

pub(super) fn cosh<L: Limb>(x: Ball<L>) -> Ball<L> {
    let power = exp(x.abs());
    (power + Ball::ONE / power).scaled(-1)
}

/// With m = e^|2x| - 1, it is m / (m + 2).
pub(super) fn tanh<L: Limb>(x: Ball<L>) -> Ball<L> {
    let m = exp_m1(x.abs().scaled(1));
    (m / (m + Ball::ONE.scaled(1))).negated_if(x.negative)
}

/// ln(|x| + sqrt(x^2 ± 1)), if `x` is so large that the sum is 2|x| to two limbs. Its square may be
/// outside the range of exponents.
#[inline(always)]
fn far_inverse<L: Limb>(x: Ball<L>) -> Option<Ball<L>> {
    (x.exponent > (L::BITS as i32).into())
        .then(|| log(Ball { error: Ball::<L>::ROUNDING, ..x.abs().scaled(1) }))
}

/// ln(1 + |x| + x^2 / (1 + sqrt(1 + x^2))).
pub(super) fn asinh<L: Limb>(x: Ball<L>) -> Ball<L> {
    let near = || log_1p(x.abs() + x * x / (Ball::ONE + (Ball::ONE + x * x).sqrt()));
    far_inverse(x).unwrap_or_else(near).negated_if(x.negative)
}

/// With t = x - 1, it is ln(1 + t + sqrt(t (x + 1))).
pub(super) fn acosh<L: Limb>(x: Ball<L>) -> Ball<L> {
    let t = x - Ball::ONE;
    far_inverse(x).unwrap_or_else(|| log_1p(t + (t * (x + Ball::ONE)).sqrt()))
}

/// ln(1 + 2|x| / (1 - |x|)) / 2.
pub(super) fn atanh<L: Limb>(x: Ball<L>) -> Ball<L> {
    log_1p(x.abs().scaled(1) / (Ball::ONE - x.abs())).scaled(-1).negated_if(x.negative)
}
