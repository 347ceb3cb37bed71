//! The hyperbolic functions, by formulas in which nothing cancels.

use std::cmp::Ordering::Less;

use tfpu_isa_spec::Dyadic;

use super::{arithmetic::Reals, value::Real};
use crate::fpcore::failure::{Failure, Outcome};

impl Reals {
    fn half(&mut self, x: &Real) -> Outcome<Real> {
        self.mul(x, &Dyadic::new(1, -1).into())
    }

    /// (f(x) - f(-x)) / 2.
    fn odd_part(&mut self, x: &Real, f: fn(&mut Self, &Real) -> Outcome<Real>) -> Outcome<Real> {
        let (first, second) = (f(self, x)?, f(self, &x.negated_if(true))?);
        let difference = self.sub(&first, &second)?;
        self.half(&difference)
    }

    /// An odd function, from a formula that is right for every finite x, and precise for positive ones.
    fn odd(&mut self, x: &Real, formula: fn(&mut Self, &Real) -> Outcome<Real>) -> Outcome<Real> {
        let is_negative = self.sign(x) == Ok(Less);
        Ok(formula(self, &x.negated_if(is_negative))?.negated_if(is_negative))
    }

    pub fn sinh(&mut self, x: &Real) -> Outcome<Real> {
        self.odd_part(x, Self::expm1)
    }

    pub fn cosh(&mut self, x: &Real) -> Outcome<Real> {
        let (first, second) = (self.exp(x)?, self.exp(&x.negated_if(true))?);
        let sum = self.add(&first, &second)?;
        self.half(&sum)
    }

    /// With m = e^-2x - 1, it is -m / (m + 2).
    pub fn tanh(&mut self, x: &Real) -> Outcome<Real> {
        self.odd(x, |this, x| {
            let exponent = this.mul(x, &Real::whole(-2))?;
            let m = this.expm1(&exponent)?;
            let sum = this.add(&m, &Real::whole(2))?;
            this.div(&m.negated_if(true), &sum)
        })
    }

    /// ln(1 + x + x^2 / (1 + sqrt(1 + x^2))).
    pub fn asinh(&mut self, x: &Real) -> Outcome<Real> {
        if x.is_infinite() {
            return Ok(x.clone());
        }
        self.odd(x, |this, x| {
            let (one, square) = (Real::whole(1), this.mul(x, x)?);
            let root = this.hypot(&one, x)?;
            let sum = this.add(&one, &root)?;
            let excess = this.div(&square, &sum)?;
            let total = this.add(x, &excess)?;
            this.log1p(&total)
        })
    }

    /// With t = x - 1, it is ln(1 + t + sqrt(t (x + 1))).
    pub fn acosh(&mut self, x: &Real) -> Outcome<Real> {
        let (t, sum) = (self.sub(x, &Real::whole(1))?, self.add(x, &Real::whole(1))?);
        self.check_not_negative(&t)?;
        let product = self.mul(&t, &sum)?;
        let root = self.sqrt(&product)?;
        let total = self.add(&t, &root)?;
        self.log1p(&total)
    }

    pub fn atanh(&mut self, x: &Real) -> Outcome<Real> {
        if x.is_infinite() { Err(Failure::Undefined) } else { self.odd_part(x, Self::log1p) }
    }
}
