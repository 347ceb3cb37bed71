//! Rounding to whole numbers, remainders and signs.

use std::cmp::Ordering::{Equal, Greater, Less};

use tfpu_isa_spec::Dyadic;

use super::{arithmetic::Reals, fraction::Fraction, interval::Interval, value::Real};
use crate::fpcore::failure::{Failure, Outcome};

impl Reals {
    pub fn floor(&mut self, x: &Real) -> Outcome<Real> {
        self.charge(1, &[x])?;
        if is_whole(x) {
            return Ok(x.clone());
        }
        let floors = x.bounds(self.bits)?.floor();
        let top = Real::from(floors.high.clone());
        if floors.low == floors.high || self.order(x, &top)?[0].is_ge() {
            return Ok(top);
        }
        Ok(floors.into())
    }

    pub fn ceil(&mut self, x: &Real) -> Outcome<Real> {
        Ok(self.floor(&x.negated_if(true))?.negated_if(true))
    }

    pub fn trunc(&mut self, x: &Real) -> Outcome<Real> {
        match self.sign(x) {
            Ok(Less) => self.ceil(x),
            Ok(_) => self.floor(x),
            Err(_) => {
                let (below, above) = (self.ceil(x)?, self.floor(x)?);
                let (below, above) =
                    (below.bounds(self.bits)?.low.clone(), above.bounds(self.bits)?.high.clone());
                Ok(Interval { low: below.min(Dyadic::ZERO), high: above.max(Dyadic::ZERO) }.into())
            }
        }
    }

    /// The whole number nearest to `x`. Of two, it is the greater if `goes_up` says so of that.
    fn nearest(&mut self, x: &Real, goes_up: fn(&Fraction) -> bool) -> Outcome<Real> {
        if is_whole(x) {
            return Ok(x.clone());
        }
        let half = Dyadic::new(1, -1).into();
        let (below, above) = (self.sub(x, &half)?, self.add(x, &half)?);
        let (lesser, greater) = (self.ceil(&below)?, self.floor(&above)?);
        Ok(match (lesser.as_exact(), greater.as_exact()) {
            (Some(_), Some(upper)) if goes_up(upper) => greater,
            (Some(_), Some(_)) => lesser,
            _ => lesser.bounds(self.bits)?.hull(&*greater.bounds(self.bits)?).into(),
        })
    }

    pub fn round(&mut self, x: &Real) -> Outcome<Real> {
        self.nearest(x, |upper| !upper.is_negative() && !upper.is_zero())
    }

    pub fn nearbyint(&mut self, x: &Real) -> Outcome<Real> {
        self.nearest(x, |upper| !upper.is_odd())
    }

    /// The whole number that `y` is. It is undefined if there is none.
    pub fn as_whole(&mut self, y: &Real) -> Outcome<Fraction> {
        let floor = self.floor(y)?;
        match (self.order(y, &floor)?, floor.as_exact()) {
            _ if y.is_infinite() => Err(Failure::Undefined),
            ([Equal, Equal], Some(whole)) => Ok(whole.clone()),
            ([Greater, _], _) => Err(Failure::Undefined),
            _ => Err(Failure::Imprecise),
        }
    }

    /// `x` less the multiple of `y` that `cut` makes of their quotient.
    fn rest(&mut self, x: &Real, y: &Real, cut: fn(&mut Self, &Real) -> Outcome<Real>) -> Outcome<Real> {
        if x.is_infinite() || self.sign(y)? == Equal {
            return Err(Failure::Undefined);
        }
        let quotient = self.div(x, y)?;
        match cut(self, &quotient)? {
            count if count.is_zero() => Ok(x.clone()),
            count => self.mul(&count, y).and_then(|multiple| self.sub(x, &multiple)),
        }
    }

    pub fn fmod(&mut self, x: &Real, y: &Real) -> Outcome<Real> {
        self.rest(x, y, Self::trunc)
    }

    pub fn remainder(&mut self, x: &Real, y: &Real) -> Outcome<Real> {
        self.rest(x, y, Self::nearbyint)
    }

    pub fn copysign(&mut self, x: &Real, y: &Real) -> Outcome<Real> {
        match self.order(y, &Fraction::ZERO.into())? {
            [_, Less] => Ok(x.abs().negated_if(true)),
            [Less, _] => {
                Ok(Interval::within(x.bounds(self.bits).or(Err(Failure::Imprecise))?.magnitude()).into())
            }
            _ => Ok(x.abs()),
        }
    }
}

/// Whether rounding surely leaves it as it is.
fn is_whole(x: &Real) -> bool {
    x.is_infinite() || x.as_exact().is_some_and(Fraction::is_whole)
}
