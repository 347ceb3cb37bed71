//! The error function and the gamma function: their poles, exact cases and limits.

use std::cmp::Ordering::{Equal, Greater, Less};

use tfpu_isa_spec::IBig;

use super::{arithmetic::Reals, elementary::Elementary, fraction::Fraction, value::Real};
use crate::fpcore::failure::{Failure, Outcome};

/// The gamma function of a whole number is multiplied out up to here.
const MAX_FACTORIAL: i64 = 1000;

impl Reals {
    pub fn erf(&mut self, x: &Real) -> Outcome<Real> {
        match *x {
            Real::Infinite { negative } => Ok(Real::whole(1).negated_if(negative)),
            _ => self.transcendental("erf", x, Elementary::erf),
        }
    }

    pub fn erfc(&mut self, x: &Real) -> Outcome<Real> {
        match *x {
            Real::Infinite { negative } => Ok(Real::whole(2 * u8::from(negative))),
            _ => self.transcendental("erfc", x, Elementary::erfc),
        }
    }

    /// (x - 1)!, for a small positive whole x.
    fn factorial(&mut self, x: &Real) -> Option<Outcome<Real>> {
        let count = x.as_exact()?.to_i64().filter(|count| (1..=MAX_FACTORIAL).contains(count))?;
        let product = Fraction::whole((1..count).map(IBig::from).product::<IBig>());
        Some(self.spend(count as u64 / 8).and_then(|()| self.fraction(&product)))
    }

    /// ln |gamma(x)| for a finite x, and whether gamma(x) is negative.
    fn log_gamma(&mut self, x: &Real) -> Outcome<(Real, bool)> {
        if self.sign(x)? == Greater {
            return Ok((self.transcendental("lgamma", x, Elementary::log_gamma)?, false));
        }
        // gamma(x) gamma(1 - x) = pi / sin(pi x), and that sine is ±sin(pi (x - n)) for a whole n.
        let (pi, nearest) = (self.pi()?, self.nearbyint(x)?);
        let is_odd = nearest.as_exact().ok_or(Failure::Imprecise)?.is_odd();
        let rest = self.sub(x, &nearest)?;
        let sign = self.sign(&rest)?;
        if sign == Equal {
            return Err(Failure::Pole);
        }
        let angle = self.mul(&pi, &rest.abs())?;
        let sine = self.sin(&angle)?;
        let (ratio, mirror) = (self.div(&pi, &sine)?, self.sub(&Real::whole(1), x)?);
        let (first, second) =
            (self.log(&ratio)?, self.transcendental("lgamma", &mirror, Elementary::log_gamma)?);
        Ok((self.sub(&first, &second)?, is_odd != (sign == Less)))
    }

    pub fn lgamma(&mut self, x: &Real) -> Outcome<Real> {
        match self.factorial(x) {
            _ if x.is_infinite() => Ok(x.abs()),
            Some(factorial) => self.log(&factorial?),
            None => Ok(self.log_gamma(x)?.0),
        }
    }

    pub fn tgamma(&mut self, x: &Real) -> Outcome<Real> {
        match (x, self.factorial(x)) {
            (_, Some(factorial)) => factorial,
            (Real::Infinite { negative: true }, _) => Err(Failure::Undefined),
            (Real::Infinite { negative: false }, _) => Ok(x.clone()),
            _ => match self.log_gamma(x) {
                // Only at zero does a sign say which infinity is meant.
                Err(Failure::Pole) if !x.is_zero() => Err(Failure::Undefined),
                parts => parts.and_then(|(log, is_negative)| Ok(self.exp(&log)?.negated_if(is_negative))),
            },
        }
    }
}
