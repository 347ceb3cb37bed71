//! Roots, powers and the elementary functions of reals: their domains, exact cases and limits.

use std::cmp::Ordering::{Equal, Greater, Less};

use dashu_int::ops::{BitTest, UnsignedAbs};
use tfpu_isa_spec::{Dyadic, IBig};

use super::{
    arithmetic::Reals,
    elementary::{self, Elementary},
    fraction::Fraction,
    height::Height,
    interval::{Interval, is_below},
    value::Real,
};
use crate::fpcore::failure::{Failure, Outcome};

/// How many results of functions are remembered.
const RECENT: usize = 12;

/// An exponent p / q is taken as a root and a whole power if p and q have at most so many bits, and
/// either q is at most [`MAX_INDEX`] or the root is exact.
const SHORT_EXPONENT: usize = 48;
const MAX_INDEX: u8 = 16;

/// About how many products it takes to work out a function at a number of this magnitude.
fn cost(name: &str, magnitude: &Dyadic, bits: usize) -> u64 {
    // exp and log shorten their series. In the others each term gains some bits, and more if the
    // number is small.
    let gain = usize::try_from((-magnitude.log2()).clamp(8.into(), bits.into())).unwrap_or(bits);
    let terms = match name {
        "exp" | "expm1" | "log" | "log1p" => 4 * bits.isqrt(),
        "erf" | "erfc" | "lgamma" => 8 * bits,
        _ => bits / gain,
    };
    let reduction = elementary::whole_bits(magnitude).min(elementary::EXPONENT_BITS) / 8;
    (64 + terms + reduction) as u64
}

impl Reals {
    /// The result of `compute`, or the very same one as before if it has just been asked for. That
    /// proves sin x - sin x to be zero, and counts a root once in a degree.
    pub(super) fn remembered(
        &mut self,
        name: &'static str,
        operands: &[&Real],
        compute: impl FnOnce(&mut Self) -> Outcome<Real>,
    ) -> Outcome<Real> {
        let is_match = |earlier: &[Real]| earlier.iter().zip(operands).all(|(x, y)| x.is_same(y));
        if let Some((.., result)) = self.run.recent.iter().find(|entry| entry.0 == name && is_match(&entry.1))
        {
            return Ok(result.clone());
        }
        let result = compute(self)?;
        self.run.recent.truncate(RECENT - 1);
        self.run.recent.insert(0, (name, operands.iter().copied().cloned().collect(), result.clone()));
        Ok(result)
    }

    /// A function of a finite `x` that takes a series to work out.
    pub(super) fn transcendental(
        &mut self,
        name: &'static str,
        x: &Real,
        enclose: impl FnOnce(&mut Elementary, &Interval, usize) -> Outcome<Interval>,
    ) -> Outcome<Real> {
        self.remembered(name, &[x], |this| {
            let bounds = x.bounds(this.bits)?;
            this.charge(cost(name, &bounds.magnitude(), this.bits), &[x])?;
            if !matches!(name, "log" | "lgamma") {
                // Its series is a sum of 1 and powers of x.
                this.note_sum(&Dyadic::ONE.into(), &bounds);
            }
            let result = enclose(&mut this.elementary, &bounds, this.bits)?;
            this.enclose(result, x.height().function())
        })
    }

    pub fn pi(&mut self) -> Outcome<Real> {
        self.remembered("pi", &[], |this| {
            this.charge(16, &[])?;
            Ok(Real::enclosed(this.elementary.pi(this.bits), Height::PI))
        })
    }

    /// pi times 2^`power`.
    pub fn scaled_pi(&mut self, power: i32) -> Outcome<Real> {
        let pi = self.pi()?;
        self.mul(&pi, &Dyadic::new(1, power).into())
    }

    /// Fails unless `x` is at least zero.
    pub(super) fn check_not_negative(&mut self, x: &Real) -> Outcome<()> {
        match self.order(x, &Fraction::ZERO.into())? {
            [_, Less] => Err(Failure::Undefined),
            [Less, _] => Err(Failure::Imprecise),
            _ => Ok(()),
        }
    }

    pub fn sqrt(&mut self, x: &Real) -> Outcome<Real> {
        self.check_not_negative(x)?;
        if x.is_zero() || x.is_infinite() { Ok(x.clone()) } else { self.root(x, 2) }
    }

    fn exact_root(&self, x: &Real, index: &IBig) -> Option<Real> {
        Some(x.as_exact().filter(|x| x.bits() <= self.exact_bits())?.root(index)?.into())
    }

    /// A root of a finite number that is positive, or for a square root may yet be zero.
    fn root(&mut self, x: &Real, index: u64) -> Outcome<Real> {
        self.remembered("root", &[x, &Real::whole(index)], |this| {
            this.charge(4, &[x])?;
            if let Some(root) = this.exact_root(x, &index.into()) {
                return Ok(root);
            }
            let bounds = if index == 2 {
                x.bounds(this.bits)?.sqrt(this.bits)
            } else {
                this.general_power(x, &Fraction::whole(index).inverse().into())?
                    .bounds(this.bits)?
                    .into_owned()
            };
            let height = x.height().root(index, &mut this.run.roots);
            this.enclose(bounds, height)
        })
    }

    pub fn cbrt(&mut self, x: &Real) -> Outcome<Real> {
        match self.sign(x)? {
            sign if sign == Equal || x.is_infinite() => Ok(x.clone()),
            sign => Ok(self.root(&x.abs(), 3)?.negated_if(sign == Less)),
        }
    }

    pub fn hypot(&mut self, x: &Real, y: &Real) -> Outcome<Real> {
        let (first, second) = (self.mul(x, x)?, self.mul(y, y)?);
        let sum = self.add(&first, &second)?;
        self.sqrt(&sum)
    }

    pub fn exp(&mut self, x: &Real) -> Outcome<Real> {
        match x {
            Real::Infinite { negative: true } => Ok(Real::whole(0)),
            Real::Infinite { negative: false } => Ok(x.clone()),
            _ => self.transcendental("exp", x, Elementary::exp),
        }
    }

    pub fn log(&mut self, x: &Real) -> Outcome<Real> {
        match self.sign(x)? {
            Less => Err(Failure::Undefined),
            Equal => Err(Failure::Pole),
            Greater if x.is_infinite() => Ok(x.clone()),
            Greater => self.transcendental("log", x, Elementary::log),
        }
    }

    pub fn expm1(&mut self, x: &Real) -> Outcome<Real> {
        match x {
            Real::Infinite { negative: true } => Ok(Real::whole(-1)),
            Real::Infinite { negative: false } => Ok(x.clone()),
            _ => self.transcendental("expm1", x, Elementary::exp_m1),
        }
    }

    pub fn log1p(&mut self, x: &Real) -> Outcome<Real> {
        if x.bounds(32).is_ok_and(|bounds| is_below(&bounds.magnitude(), -2)) {
            return self.transcendental("log1p", x, Elementary::log_1p);
        }
        let sum = self.add(x, &Real::whole(1))?;
        self.log(&sum)
    }

    pub fn exp2(&mut self, x: &Real) -> Outcome<Real> {
        self.pow(&Real::whole(2), x)
    }

    pub fn log2(&mut self, x: &Real) -> Outcome<Real> {
        self.log_to_base(2, x)
    }

    pub fn log10(&mut self, x: &Real) -> Outcome<Real> {
        self.log_to_base(10, x)
    }

    /// For a base that is twice an odd number, so that its kth power has k twos.
    fn log_to_base(&mut self, base: u16, x: &Real) -> Outcome<Real> {
        if let Some(exact) = x.as_exact().filter(|x| !x.is_zero()) {
            let (twos, odd) = (exact.numerator().exponent(), base / 2);
            let count = if odd == 1 { Some(0) } else { isize::try_from(twos).ok() };
            let power = count.filter(|count| count.unsigned_abs() <= exact.bits());
            let power =
                power.map(|count| Fraction::from(Dyadic::new(1, twos.clone())).times_power(odd, count));
            if power.as_ref() == Some(exact) {
                return Ok(Real::whole(twos.clone()));
            }
        }
        let (top, bottom) = (self.log(x)?, self.log(&Real::whole(base))?);
        self.div(&top, &bottom)
    }

    pub fn pow(&mut self, x: &Real, y: &Real) -> Outcome<Real> {
        let one = Real::whole(1);
        if y.is_zero() || x.is_same(&one) {
            return Ok(one);
        }
        let terms = y.as_exact().and_then(|y| y.terms(SHORT_EXPONENT));
        if let Some((count, _)) = terms.as_ref().filter(|(_, index)| index.is_one()) {
            return self.whole_power(x, count);
        }
        match (self.sign(x)?, terms) {
            (Less, _) => {
                let count = self.as_whole(y)?;
                Ok(self.pow(&x.abs(), &count.clone().into())?.negated_if(count.is_odd()))
            }
            (Equal, _) if self.sign(y)? == Less => Err(Failure::Pole),
            (Equal, _) => Ok(x.clone()),
            (Greater, Some((count, index))) if !x.is_infinite() => {
                let root = match (u8::try_from(&index), self.exact_root(x, &index)) {
                    (_, Some(root)) => root,
                    (Ok(index @ ..=MAX_INDEX), _) => self.root(x, index.into())?,
                    _ => return self.general_power(x, y),
                };
                self.whole_power(&root, &count)
            }
            (Greater, _) => self.general_power(x, y),
        }
    }

    /// x^y for a positive x.
    fn general_power(&mut self, x: &Real, y: &Real) -> Outcome<Real> {
        let log = self.log(x)?;
        if log.is_zero() {
            return Ok(Real::whole(1));
        }
        let product = self.mul(y, &log)?;
        self.exp(&product)
    }

    fn whole_power(&mut self, x: &Real, count: &IBig) -> Outcome<Real> {
        let (one, magnitude) = (Real::whole(1), count.unsigned_abs());
        let base = if *count < IBig::ZERO { self.div(&one, x)? } else { x.clone() };
        (0..magnitude.bit_len() - 1).rev().try_fold(base.clone(), |power, place| {
            let square = self.mul(&power, &power)?;
            if magnitude.bit(place) { self.mul(&square, &base) } else { Ok(square) }
        })
    }

    pub fn sin(&mut self, x: &Real) -> Outcome<Real> {
        self.transcendental("sin", x, |elementary, x, bits| elementary.sine(x, false, bits))
    }

    pub fn cos(&mut self, x: &Real) -> Outcome<Real> {
        self.transcendental("cos", x, |elementary, x, bits| elementary.sine(x, true, bits))
    }

    pub fn tan(&mut self, x: &Real) -> Outcome<Real> {
        self.remembered("tan", &[x], |this| {
            let (sine, cosine) = (this.sin(x)?, this.cos(x)?);
            this.div(&sine, &cosine)
        })
    }

    pub fn atan(&mut self, x: &Real) -> Outcome<Real> {
        match x {
            Real::Infinite { negative } => Ok(self.scaled_pi(-1)?.negated_if(*negative)),
            _ => self.transcendental("atan", x, Elementary::atan),
        }
    }

    /// The angle of the point (x, y), above -pi and at most pi.
    pub fn atan2(&mut self, y: &Real, x: &Real) -> Outcome<Real> {
        if self.sign(x) == Ok(Greater) {
            let slope = self.div(y, x)?;
            return self.atan(&slope);
        }
        match self.sign(y)? {
            Equal if self.sign(x)? == Less => self.pi(),
            Equal => Err(Failure::Undefined),
            side => {
                let (axis, slope) = (self.scaled_pi(-1)?.negated_if(side == Less), self.div(x, y)?);
                let rest = self.atan(&slope)?;
                self.sub(&axis, &rest)
            }
        }
    }

    /// sqrt(1 - x^2).
    fn other_side(&mut self, x: &Real) -> Outcome<Real> {
        let square = self.mul(x, x)?;
        let rest = self.sub(&Real::whole(1), &square)?;
        self.sqrt(&rest)
    }

    pub fn asin(&mut self, x: &Real) -> Outcome<Real> {
        let side = self.other_side(x)?;
        self.atan2(x, &side)
    }

    pub fn acos(&mut self, x: &Real) -> Outcome<Real> {
        let side = self.other_side(x)?;
        self.atan2(&side, x)
    }
}
