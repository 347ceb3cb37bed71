//! ln|gamma| near its zeros, where the two logarithms of its formula cancel.
//!
//! The zeros are 1, 2, and one between each two multiples of 1/2 from -2 down. Each has a Taylor
//! series about a point beside it, which is worked out on its first use.

use std::{array, sync::OnceLock};

use super::{
    ball::Ball,
    elementary::log,
    special::{self, MARGIN},
    tables::{Constant, STIRLING, constant, whole},
};
use crate::alu::{
    fast::{
        limb::{Limb, Wide},
        real::Real,
    },
    functions::special as big,
};

/// The negative zeros are tabled down to this many halves. From there on they are within 1 / 35! of a
/// pole, and no other value of a format is that near.
const HALVES: usize = 70;

/// The bits behind the point to which a zero is found. Those near it have at most 126.
const PLACES: i32 = 140;

/// The exponent of a result below which a negative argument counts as near a zero.
const SMALL: i32 = -12;

/// ln|gamma(`point` - t)| is `value`, plus the sum of `coefficients[k - 1]` times t^k.
///
/// The nearest pole, at a distance d, outweighs the others: coefficient k is within a factor of 3 of
/// ±1 / (k d^k). So for a t below d / 32, the terms fall as [`special::sum`] needs.
struct Expansion {
    point: Constant,
    value: Constant,
    coefficients: [Constant; 24],
}

/// Hurwitz's zeta(k, `x`) / k from k = 1 on, with minus the digamma function for zeta(1, x).
///
/// Each is a sum of 127 terms (x + j)^-k, and Euler and Maclaurin's formula for those from z = x + 127 on.
fn zetas(x: Constant) -> [Constant; 24] {
    let inverses: [_; 128] = array::from_fn(|j| Ball::ONE / (x + whole(j)));
    let (mut powers, inverse) = ([Ball::ONE; 128], inverses[127]);
    array::from_fn(|index| {
        let k = index + 1;
        let integral = if k == 1 { log(inverse) } else { powers[127] / whole(k - 1) };
        powers = array::from_fn(|j| powers[j] * inverses[j]);
        let first = powers[..127].iter().fold(integral, |sum, &power| sum + power);
        let mut sum = (first + powers[127].scaled(-1)) / whole(k);
        // Stirling's coefficient i counts times the binomial (2i + k, k), over z^(2i + k + 1).
        let mut weight = powers[127] * inverse;
        for i in 0..STIRLING.len() - 1 {
            sum = sum + STIRLING[i] * weight;
            weight = weight * inverse * inverse * whole((2 * i + k + 1) * (2 * i + k + 2))
                / whole((2 * i + 1) * (2 * i + 2));
        }
        sum + (STIRLING[STIRLING.len() - 1] * weight).or_less()
    })
}

impl Expansion {
    /// About the zero whose magnitude is between `halves` / 2 and the next multiple of 1/2.
    ///
    /// Bisection walks from the pole at one end towards it. Any point would give a true series, so it
    /// does not matter if the last signs are wrong.
    #[cold]
    fn negative(halves: usize) -> Self {
        let point = (2..=PLACES).fold(-whole(halves.div_ceil(2)), |point, place| {
            let next = point + Ball::ONE.scaled(-place).negated_if(halves.is_multiple_of(2));
            if special::log_gamma(next).is_some_and(|value| !value.negative) { next } else { point }
        });
        let value = constant(&big::log_gamma(&point.middle(), 256));
        Self { point, value, coefficients: zetas(point) }
    }

    #[inline(never)]
    fn at<L: Limb>(&self, x: Real<L>) -> Option<Ball<L>> {
        let t = (self.point - x.resized().into()).resized::<L>();
        let margin = MARGIN - self.coefficients[0].exponent as i32;
        Some(self.value.resized() + t * special::sum(&self.coefficients, Ball::ONE, t, margin)?)
    }
}

/// ln|gamma(`a`)|, away from the poles, and from 1 and 2 themselves.
pub(super) fn log_gamma<L: Limb>(a: Real<L>) -> Option<Ball<L>> {
    static POSITIVE: [OnceLock<Box<Expansion>>; 2] = [const { OnceLock::new() }; 2];
    static NEGATIVE: [OnceLock<Box<Expansion>>; HALVES] = [const { OnceLock::new() }; HALVES];
    let x = Ball::from(a);
    if !x.negative
        && x.exponent < 2.into()
        && let (Wide { low: zero, .. }, t) = x.split(0)
        && let zero @ (1 | 2) = zero.tail() as usize
        && t.exponent < (-8).into()
    {
        let point = whole(zero);
        let expand = || Box::new(Expansion { point, value: Ball::ZERO, coefficients: zetas(point) });
        return POSITIVE[zero - 1].get_or_init(expand).at(a);
    }
    let result = special::log_gamma(x)?;
    if x.negative
        && result.exponent < SMALL.into()
        && x.exponent < 6.into()
        && let (count, rest) = x.abs().split(1)
        && let halves @ 4..HALVES = count.low.tail() as usize - usize::from(rest.negative)
    {
        return NEGATIVE[halves].get_or_init(|| Box::new(Expansion::negative(halves))).at(a);
    }
    Some(result)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alu::fast::{functions::ball::assert_encloses, limb::Sign};

    /// At some distances from a zero, and at the value nearest to it, the error is small and as claimed.
    fn check_bound<L: Limb>(zero: Constant) {
        for place in [14, 15, 41, 100, 200] {
            let x = (zero + Ball::ONE.scaled(-place).negated_if(place % 2 == 0)).resized::<L>();
            let a = Real { magnitude: x.bits.high, exponent: x.exponent, sign: Sign::minus_if(x.negative) };
            let x = Ball::from(a).middle();
            if Ball::from(a).split(0).1.is_zero() {
                continue;
            }
            assert_encloses(log_gamma(a).unwrap(), big::log_gamma(&x, 300), 6, &x);
        }
    }

    #[test]
    fn results_near_a_zero_keep_their_bound() {
        let negative = [4, 5, 6, 7, 12, 21, 36, 61].map(|halves| Expansion::negative(halves).point);
        for zero in negative.into_iter().chain([whole(1), whole(2)]) {
            check_bound::<u64>(zero);
            check_bound::<u128>(zero);
        }
    }

    #[test]
    fn the_nearest_pole_outweighs_the_others() {
        for halves in [4, 5, 6, 7, 8, 9, 30, HALVES - 1] {
            let Expansion { point, coefficients, .. } = Expansion::negative(halves);
            let (distance, mut power) = (point + whole(halves.div_ceil(2)), Ball::ONE);
            for (k, coefficient) in (1..).zip(coefficients) {
                power = power * distance;
                let size = (coefficient * power * whole(k)).size(0);
                assert!((1.0 / 3.0..3.0).contains(&size), "{halves} {k}: {size}");
            }
        }
    }
}
