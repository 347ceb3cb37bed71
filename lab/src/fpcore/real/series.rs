//! Enclosures of the error function and the gamma function, from series whose tails are bounded.

use tfpu_isa_spec::{Dyadic, IBig};

use super::{
    elementary::{Elementary, one},
    interval::{Interval, is_below},
};
use crate::fpcore::failure::{Failure, Outcome};

/// Covers what the terms of a series lose to rounding.
const GUARD: usize = 24;

/// Above this precision the series take too long.
const MAX_BITS: usize = 8192;

fn whole(value: impl Into<IBig>) -> Interval {
    Dyadic::new(value, 0).into()
}

/// A sum from 1, where `next` makes term k from the one before. It ends at the first negligible term
/// from `first_bounding` on, which must be at least as large as all that is left with it.
fn sum(bits: usize, first_bounding: usize, next: impl Fn(&Interval, usize) -> Interval) -> Interval {
    let (mut total, mut term) = (one(), one());
    for k in 1.. {
        term = next(&term, k);
        if k >= first_bounding && is_below(&term.magnitude(), total.low.log2() - bits) {
            break;
        }
        total = total.add(&term, bits);
    }
    total.add(&Interval::within(term.magnitude().scaled(1)), bits)
}

impl Elementary {
    /// e^-`square` / sqrt(pi).
    fn bell(&mut self, square: &Interval, bits: usize) -> Outcome<Interval> {
        Ok(self.exp(&-square.clone(), bits)?.div(&self.pi(bits).sqrt(bits), bits))
    }

    /// 2x e^(-x^2) / sqrt(pi), times the sum of (2x^2)^k / (1 * 3 * ... * (2k + 1)). From k = 2x^2
    /// on, each term is under half the one before.
    fn small_erf(&mut self, x: &Dyadic, bits: usize) -> Outcome<Interval> {
        let (bits, square) = (bits + GUARD, Interval::from(x * x));
        let twice = square.scaled(&IBig::ONE);
        let halving = usize::try_from(twice.high.to_fixed(0)).map_err(|_| Failure::Imprecise)? + 1;
        let series = sum(bits, halving, |term, k| term.mul(&twice, bits).div(&whole(2 * k + 1), bits));
        Ok(self.bell(&square, bits)?.mul(&series, bits).mul(&x.scaled(1).into(), bits))
    }

    /// e^(-x^2) / (x sqrt(pi)), times the sum of (-1)^k (1 * 3 * ... * (2k - 1)) / (2x^2)^k, for a
    /// positive x. That errs by less than its next term, and those fall to about e^(-x^2).
    fn large_erfc(&mut self, x: &Dyadic, bits: usize) -> Outcome<Interval> {
        let (bits, square) = (bits + GUARD, Interval::from(x * x));
        let twice = square.scaled(&IBig::ONE);
        let series = sum(bits, 1, |term, k| -term.mul(&whole(2 * k - 1), bits).div(&twice, bits));
        Ok(self.bell(&square, bits)?.mul(&series, bits).div(&x.clone().into(), bits))
    }

    fn erf_at(&mut self, x: &Dyadic, bits: usize) -> Outcome<Interval> {
        if !is_large(x, bits)? {
            return self.small_erf(x, bits);
        }
        let magnitude = one().sub(&self.large_erfc(&x.abs(), bits)?, bits);
        Ok(if x.is_negative() { -magnitude } else { magnitude })
    }

    fn erfc_at(&mut self, x: &Dyadic, bits: usize) -> Outcome<Interval> {
        if x.is_negative() {
            return Ok(one().sub(&self.erf_at(x, bits)?, bits));
        }
        if is_large(x, bits)? {
            return self.large_erfc(x, bits);
        }
        // The difference from 1 loses under 2x^2 bits.
        let lost = usize::try_from((x * x).to_fixed(1)).map_err(|_| Failure::Imprecise)?;
        Ok(one().sub(&self.small_erf(x, bits + lost)?, bits))
    }

    pub fn erf(&mut self, x: &Interval, bits: usize) -> Outcome<Interval> {
        self.monotonic(x, bits, Self::erf_at)
    }

    pub fn erfc(&mut self, x: &Interval, bits: usize) -> Outcome<Interval> {
        self.monotonic(x, bits, Self::erfc_at)
    }

    /// Makes sure of the first `count` tangent numbers, by Brent and Harvey's recurrence.
    fn extend_tangents(&mut self, count: usize) {
        if self.tangents.len() >= count {
            return;
        }
        let mut tangents = vec![IBig::ONE; count];
        for k in 1..count {
            tangents[k] = &tangents[k - 1] * k;
        }
        for k in 1..count {
            for j in k..count {
                tangents[j] = &tangents[j - 1] * (j - k) + &tangents[j] * (j - k + 2);
            }
        }
        self.tangents = tangents;
    }

    /// ln gamma(z) by Stirling's series, which errs by less than its next term. Term k is
    /// ±T(k) / ((2k - 1) 4^k (4^k - 1) z^(2k - 1)), where T are the tangent numbers.
    fn stirling(&mut self, z: &Interval, bits: usize) -> Outcome<Interval> {
        let count = bits / 8 + 2;
        self.extend_tangents(count);
        let turn = self.pi(bits).scaled(&IBig::ONE);
        let leading = z.sub(&Dyadic::new(1, -1).into(), bits).mul(&self.log(z, bits)?, bits).sub(z, bits);
        let mut total = leading.add(&self.log(&turn, bits)?.scaled(&IBig::NEG_ONE), bits);
        let (mut power, square) = (z.clone(), z.square(bits));
        for (k, tangent) in (1..=count).zip(&self.tangents) {
            let bottom = Dyadic::new(((IBig::ONE << (2 * k)) - 1) * (2 * k - 1), 2 * k);
            let term = whole(tangent.clone()).div(&power.mul(&bottom.into(), bits), bits);
            if k == count || is_below(&term.high, -IBig::from(bits)) {
                return Ok(total.add(&Interval::within(term.high), bits));
            }
            total = if k % 2 == 1 { total.add(&term, bits) } else { total.sub(&term, bits) };
            power = power.mul(&square, bits);
        }
        Ok(total)
    }

    /// ln gamma(x) for positive numbers, where gamma(x) is gamma(x + k) / (x (x + 1) ... (x + k - 1)).
    pub fn log_gamma(&mut self, x: &Interval, bits: usize) -> Outcome<Interval> {
        if bits > MAX_BITS {
            return Err(Failure::Imprecise);
        }
        let (bits, mut z, mut product) = (bits + GUARD, x.clone(), one());
        let enough = Dyadic::new(bits / 2, 0);
        while z.low < enough {
            product = product.mul(&z, bits);
            z = z.add(&one(), bits);
        }
        Ok(self.stirling(&z, bits)?.sub(&self.log(&product, bits)?, bits))
    }
}

/// Whether the terms of the asymptotic series at `x` get small enough.
fn is_large(x: &Dyadic, bits: usize) -> Outcome<bool> {
    if bits > MAX_BITS { Err(Failure::Imprecise) } else { Ok(x * x > Dyadic::new(bits + GUARD, 0)) }
}
