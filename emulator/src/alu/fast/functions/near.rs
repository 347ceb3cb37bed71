//! Real functions whose result is a short number times 1 + t, for a small t.
//!
//! The first terms of t can put such a result on a border or a midpoint, and leave the rounding to one
//! that two limbs cannot see. The root of 1 - 2^-127 is 1 - 2^-128, a midpoint, less 2^-257. So t is
//! enclosed by itself, and only its ends are added to the short number.

use tfpu_isa_spec::Op;

use super::{
    ball::Ball,
    elementary::{exp_m1, log_1p},
    estimate::Estimate,
};
use crate::alu::fast::{
    limb::{Exponent, Sign, Wide},
    real::{Real, Unrounded},
};

/// The exponent below which a number counts as small.
const SMALL: i128 = -8;

/// asin(x) / x - 1 for `z` = x^2, and the same of asinh for `z` = -x^2. The coefficients fall, so the
/// terms left out are below |z|^3 of the first.
fn arcsine_excess(z: Ball<u128>) -> Option<Ball<u128>> {
    let term = |rest: Ball<u128>, (top, bottom)| z * (Ball::whole(top) / Ball::whole(bottom) + rest);
    let left_out = z.size(Exponent::ZERO).max(1e-50).powi(3);
    (z.exponent < SMALL)
        .then(|| [(5, 112), (3, 40), (1, 6)].into_iter().fold(Ball::ZERO, term).widened(left_out))
}

/// The short number, which is exact, and t.
fn factors(op: Op, a: Real<u128>, b: Real<u128>) -> Option<(Unrounded<u128>, Ball<u128>)> {
    let x = Ball::from(a);
    Some(match op {
        Op::Exp => (Real::ONE.unrounded(), exp_m1(x)),
        Op::Asin | Op::Asinh => (a.unrounded(), arcsine_excess((x * x).negated_if(op == Op::Asinh))?),
        // Each is twice the inverse sine of the root of |z|.
        Op::Acos | Op::Acosh => {
            let z = (Ball::ONE - x).scaled(-1);
            (z.abs().scaled(2).exact_root()?.exactly()?, arcsine_excess(z)?)
        }
        Op::Pow | Op::Cbrt => {
            // The nearest number of 24 bits, whose own power may be exact.
            let base = Real { magnitude: (a.magnitude + (1 << 103)) >> 104 << 104, ..a };
            let Estimate::Settled(short) = super::estimate(op, base, b)? else { return None };
            let y = if op == Op::Pow { b.into() } else { Ball::ONE / Ball::whole(3) };
            let t = exp_m1(y * log_1p((x - base.into()) / base.into()));
            short.is_exact().then_some((short, t))?
        }
        _ => return None,
    })
}

/// Such a result, which is known not to be exact.
#[cold]
pub(super) fn estimate(op: Op, a: Real<u128>, b: Real<u128>) -> Option<Estimate<u128>> {
    let (short, t) = factors(op, a, b).filter(|(_, t)| t.exponent < SMALL)?;
    let [near, far] = (Ball { bits: short.bits, ..Ball::ONE } * t).bounds()?.map(|change| {
        // Both are halved, to leave room for a carry.
        let aligned = change.bits.shr_sticky(1_i128.above(change.exponent, Wide::<u128>::BITS - 1));
        let bits = short.bits.shr_near(1) + aligned.with_sign(Sign::minus_if(change.negative));
        Unrounded::new(bits, short.exponent.offset(1), short.sign)
    });
    Some(Estimate::Between(if t.negative { [far?, near?] } else { [near?, far?] }))
}
