//! Kernels for `exp`, `log`, `sin` and `cos` of ordinary operands: a first attempt in fixed point.
//!
//! Numbers are in units of u = 2^-106. Taking k multiples of a constant off an argument errs by
//! under ku, as the constant is rounded down once, and passes into the result at most 1.5 times
//! over. Each series is good to 2^-112, and the few roundings after it add under 4u. So a result
//! is within (2k + 8)u. If both ends of that range agree in their first 68 bits, those are the true
//! result's, and it has more since it is irrational. If not, the kernel declines.

use tfpu_isa_spec::Op;

use super::forms::{Real, Sign, Unrounded};
use crate::alu::functions::fixed::{self, LN_2, QUARTER_PI};

const POINT: u32 = 106;
/// From the units here to those of the series.
const FINER: u32 = fixed::POINT - POINT;

/// The result `value * 2^scale`, which is `multiples` of a constant from being exact.
fn settle(value: i128, multiples: u128, scale: i64) -> Option<Unrounded> {
    let (magnitude, error) = (value.unsigned_abs(), 2 * multiples + 8);
    let end = |end: u128| {
        Unrounded::normalise(Sign::of((value >> 64) as u64), end + (end >> 1), scale + 127 - i64::from(POINT))
    };
    let (low, high) = (end(magnitude.checked_sub(error)?)?, end(magnitude + error + 1)?);
    (low.exponent == high.exponent && (low.bits ^ high.bits) >> 60 == 0)
        .then_some(Unrounded { bits: low.bits | 1, ..low })
}

/// The multiple of `modulus` nearest to |x|, and |x| less that, in the units of the series.
fn reduce(x: Real, modulus: u128) -> Option<(u128, i128)> {
    let fixed = (-43..=20).contains(&x.exponent).then(|| u128::from(x.magnitude) << (x.exponent + 43))?;
    let count = (fixed + modulus / 2) / modulus;
    Some((count, (fixed.wrapping_sub(count * modulus) as i128) << FINER))
}

fn signed(magnitude: u128, negative: bool) -> i128 {
    if negative { -(magnitude as i128) } else { magnitude as i128 }
}

#[inline(never)]
pub(super) fn attempt(op: Op, x: Real) -> Option<Unrounded> {
    let ln_2 = LN_2[0] >> (128 - POINT);
    match op {
        Op::Exp => {
            let (twos, rest) = reduce(x, ln_2)?;
            let series = fixed::exp_series((rest < 0) != x.sign.is_minus(), rest.unsigned_abs());
            settle((series >> FINER) as i128, twos, signed(twos, x.sign.is_minus()) as i64)
        }
        Op::Log if !x.sign.is_minus() && x.exponent.abs() <= 1 << 20 => {
            // s = (f - 1) / (f + 1) for the significand f, by long division in three steps.
            let (mut remainder, divisor) =
                (u128::from(x.magnitude.abs_diff(1 << 63)), u128::from(x.magnitude) + (1 << 63));
            let mut s = 0;
            for _ in 0..3 {
                let digit = (remainder << (fixed::POINT / 3)) / divisor;
                (s, remainder) =
                    (s << (fixed::POINT / 3) | digit, (remainder << (fixed::POINT / 3)) - digit * divisor);
            }
            let fraction = fixed::multiply(s, fixed::atanh_series(fixed::multiply(s, s))) >> (FINER - 1);
            let whole = i128::from(x.exponent) * ln_2 as i128;
            settle(whole + signed(fraction, x.magnitude < 1 << 63), x.exponent.unsigned_abs().into(), 0)
        }
        Op::Sin | Op::Cos => {
            let (count, rest) = reduce(x, QUARTER_PI[0] >> (127 - POINT))?;
            let (turns, angle) = (count + u128::from(op == Op::Cos), rest.unsigned_abs());
            let is_cosine = turns & 1 == 1;
            let series = fixed::sine_series(is_cosine, fixed::multiply(angle, angle));
            let value = if is_cosine {
                signed(series >> FINER, false)
            } else {
                signed(fixed::multiply(angle, series) >> FINER, rest < 0)
            };
            settle(
                if (turns & 2 == 2) != (op == Op::Sin && x.sign.is_minus()) { -value } else { value },
                count,
                0,
            )
        }
        _ => None,
    }
}
