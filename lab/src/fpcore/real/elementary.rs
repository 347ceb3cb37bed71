//! Enclosures of the elementary functions.
//!
//! `dashu-float` gives each at a point, rounded to nearest with [`GUARD`] bits to spare. That
//! result is widened by at least 2^[`MARGIN`] units in its last place, so the enclosure holds even
//! if the crate's rounding is that far out. Arguments with extreme exponents, which would stall it,
//! are reduced first or bounded by the start of a series.

use std::cmp::Ordering;

use dashu_float::{ConstCache, Context, FBig, FpResult, Repr, round::mode::HalfEven};
use tfpu_isa_spec::{Dyadic, IBig};

use super::interval::{Interval, is_below};
use crate::fpcore::failure::{Failure, Outcome};

const GUARD: usize = 16;
const MARGIN: usize = 10;

/// The most bits in the exponent of an interval's end.
pub(super) const EXPONENT_BITS: usize = 2048;

/// The least positive number that an interval may end at.
pub(super) fn least() -> Dyadic {
    Dyadic::new(1, -(IBig::ONE << EXPONENT_BITS))
}

/// An interval is evaluated at one end alone if the function changes by under 2^-this across it.
const NARROW: i32 = 32;

/// From this precision up, a logarithm is refined from a rougher one.
const NEWTON_BITS: usize = 1024;

pub(super) fn one() -> Interval {
    Dyadic::ONE.into()
}

fn widen(x: FBig<HalfEven, 2>, bits: usize) -> Interval {
    let (significand, exponent) = x.into_repr().into_parts();
    let x = Dyadic::new(significand, exponent);
    let error = Dyadic::new(1, x.log2() + 1 + MARGIN - bits - GUARD);
    Interval::from(x).add(&Interval::within(error), bits)
}

/// Whether the square of `x` is negligible beside 1.
fn is_tiny(x: &Dyadic, bits: usize) -> bool {
    is_below(x, -IBig::from(bits / 2 + 1))
}

/// The numbers from 1 - x^2 to 1. For a tiny x they include cos x, sin(x) / x and atan(x) / x.
fn nearly_one(x: &Dyadic, bits: usize) -> Interval {
    one().sub(&Interval { low: Dyadic::ZERO, high: x * x }, bits)
}

/// The bits of `x` above the point.
pub(super) fn whole_bits(x: &Dyadic) -> usize {
    if is_below(x, 0) { 0 } else { usize::try_from(x.log2() + 1).unwrap_or(usize::MAX) }
}

/// A rising function's values over an interval, from those at its low end and how far they can rise.
fn risen(start: &Interval, rise: Dyadic, bits: usize) -> Interval {
    start.add(&Interval { low: Dyadic::ZERO, high: rise }, bits)
}

/// The functions, and the digits of the constants that they have needed so far.
#[derive(Default)]
pub(super) struct Elementary {
    constants: ConstCache,
    /// The tangent numbers, which Stirling's series is made from.
    pub tangents: Vec<IBig>,
}

type Call = fn(&Context<HalfEven>, &Repr<2>, Option<&mut ConstCache>) -> FpResult<FBig<HalfEven, 2>>;

impl Elementary {
    /// A function of the crate, at a point of modest exponent where its value is not zero.
    fn call(&mut self, function: Call, x: &Dyadic, bits: usize) -> Outcome<Interval> {
        let exponent = x.exponent().try_into().map_err(|_| Failure::Imprecise)?;
        let x = Repr::new(x.significand().clone(), exponent);
        let result = function(&Context::new(bits + GUARD), &x, Some(&mut self.constants));
        Ok(widen(result.map_err(|_| Failure::Imprecise)?.value(), bits))
    }

    pub fn pi(&mut self, bits: usize) -> Interval {
        widen(self.constants.pi(bits + GUARD).value(), bits)
    }

    fn ln_2(&mut self, bits: usize) -> Interval {
        widen(self.constants.ln2(bits + GUARD), bits)
    }

    fn exp_at(&mut self, x: &Dyadic, bits: usize) -> Outcome<Interval> {
        if is_tiny(x, bits) {
            return Ok(risen(&one().add(&x.clone().into(), bits), x * x, bits));
        }
        if is_below(x, 16) {
            return self.call(Context::exp, x, bits);
        }
        if !is_below(x, EXPONENT_BITS) {
            let vanishing = Interval { low: Dyadic::ZERO, high: least() };
            return if x.is_negative() { Ok(vanishing) } else { Err(Failure::OutOfRange) };
        }
        // e^x = 2^k e^r, where x = k ln 2 + r.
        let (x, finer) = (Interval::from(x.clone()), bits + whole_bits(x) + GUARD);
        let ln_2 = self.ln_2(finer);
        let k = x.div(&ln_2, finer).low.to_fixed(0);
        let rest = x.sub(&ln_2.mul(&Dyadic::new(k.clone(), 0).into(), finer), bits);
        Ok(self.exp(&rest, bits)?.scaled(&k))
    }

    pub fn exp(&mut self, x: &Interval, bits: usize) -> Outcome<Interval> {
        let (start, width) = (self.exp_at(&x.low, bits)?, x.width());
        if is_below(&width, -NARROW) {
            // e^w is at most 1 + 2w for w up to 1.
            return Ok(risen(&start, &start.high * &width.scaled(1), bits));
        }
        Ok(start.hull(&self.exp_at(&x.high, bits).map_err(|_| Failure::Imprecise)?))
    }

    fn exp_m1_at(&mut self, x: &Dyadic, bits: usize) -> Outcome<Interval> {
        if is_below(x, -IBig::from(bits)) {
            return Ok(risen(&x.clone().into(), x * x, bits));
        }
        if is_below(x, 0) {
            return self.call(Context::exp_m1, x, bits);
        }
        Ok(self.exp_at(x, bits)?.sub(&one(), bits))
    }

    /// e^x - 1.
    pub fn exp_m1(&mut self, x: &Interval, bits: usize) -> Outcome<Interval> {
        if !is_below(&x.magnitude(), 0) {
            return Ok(self.exp(x, bits)?.sub(&one(), bits));
        }
        self.monotonic(x, bits, Self::exp_m1_at)
    }

    /// ln(1 + x), for |x| at most 1/3.
    pub fn log_1p(&mut self, x: &Interval, bits: usize) -> Outcome<Interval> {
        self.monotonic(x, bits, Self::ln_1p)
    }

    /// The values over an interval of a function that only rises or only falls.
    pub fn monotonic(
        &mut self,
        x: &Interval,
        bits: usize,
        at: fn(&mut Self, &Dyadic, usize) -> Outcome<Interval>,
    ) -> Outcome<Interval> {
        let start = at(self, &x.low, bits)?;
        Ok(if x.low == x.high { start } else { start.hull(&at(self, &x.high, bits)?) })
    }

    /// ln(1 + t), for |t| at most 1/3.
    fn ln_1p(&mut self, t: &Dyadic, bits: usize) -> Outcome<Interval> {
        // It is between r - r^2 and r for any r above -1/2.
        let first_terms = |r: Interval, bits| r.hull(&r.sub(&r.square(bits), bits));
        if is_below(t, -IBig::from(bits)) {
            return Ok(first_terms(t.clone().into(), bits));
        }
        if bits < NEWTON_BITS || is_below(t, -IBig::from(bits.isqrt())) {
            return self.call(Context::ln_1p, t, bits);
        }
        // The series is slow here, and exp is not. For any y, ln(1 + t) = y + ln(1 + r) with
        // r = (1 + t) e^-y - 1. A y that is right to half the bits makes r^2 negligible.
        let finer = bits + bits.isqrt() + GUARD;
        let y = self.ln_1p(t, finer / 2)?.low;
        let r = self.exp_at(&-y.clone(), finer)?.mul(&(t + &Dyadic::ONE).into(), finer).sub(&one(), finer);
        Ok(first_terms(r, finer).add(&y.into(), bits))
    }

    /// ln x = n ln 2 + ln(1 + t), where x = 2^n (1 + t) and |t| is at most 1/3.
    fn log_at(&mut self, x: &Dyadic, bits: usize) -> Outcome<Interval> {
        let n = x.width();
        let series = self.ln_1p(&(&x.scaled(-&n) - &Dyadic::ONE), bits)?;
        let twos = if n.is_zero() { Dyadic::ZERO.into() } else { self.ln_2(bits) };
        Ok(series.add(&twos.mul(&Dyadic::new(n, 0).into(), bits), bits))
    }

    /// The logarithm of a positive interval.
    pub fn log(&mut self, x: &Interval, bits: usize) -> Outcome<Interval> {
        let (start, rise) = (self.log_at(&x.low, bits)?, x.width().scaled(-x.low.log2()));
        Ok(if is_below(&rise, -NARROW) {
            risen(&start, rise, bits)
        } else {
            start.hull(&self.log_at(&x.high, bits)?)
        })
    }

    /// The sine, or else the cosine. It is bounded by its value in the middle and its steepest slope,
    /// and so whether it turns in between does not matter.
    pub fn sine(&mut self, x: &Interval, is_cosine: bool, bits: usize) -> Outcome<Interval> {
        let (width, magnitude) = (x.width(), x.magnitude());
        if !is_below(&width, 2) || whole_bits(&magnitude) > bits {
            return Ok(Interval::within(Dyadic::ONE));
        }
        if is_tiny(&magnitude, bits) {
            let factor = nearly_one(&magnitude, bits);
            return Ok(if is_cosine { factor } else { x.mul(&factor, bits) });
        }
        let middle = Interval::from(x.low.clone()).add(&width.scaled(-1).into(), bits).low;
        let middle = if is_tiny(&middle, bits) { Dyadic::ZERO } else { middle };
        let radius = x.sub(&middle.clone().into(), 32).magnitude();
        let value: Interval = match (middle.is_zero(), is_cosine) {
            (true, _) => Dyadic::new(u8::from(is_cosine), 0).into(),
            (false, true) => self.call(Context::cos, &middle, bits)?,
            (false, false) => self.call(Context::sin, &middle, bits)?,
        };
        // The slope is sqrt(1 - value^2) in the middle, and changes no faster than the argument.
        let slope = one().sub(&value.square(bits), 32).abs().sqrt(32).add(&radius.clone().into(), 32).high;
        let change = &radius * &slope.min(Dyadic::ONE);
        let Interval { low, high } = value.add(&Interval::within(change), bits);
        Ok(Interval { low: low.max(-Dyadic::ONE), high: high.min(Dyadic::ONE) })
    }

    fn atan_at(&mut self, x: &Dyadic, bits: usize) -> Outcome<Interval> {
        if is_tiny(x, bits) {
            return Ok(nearly_one(x, bits).mul(&x.clone().into(), bits));
        }
        if is_below(x, bits) {
            return self.call(Context::atan, x, bits);
        }
        // It falls short of a right angle by less than 1 / |x|.
        let shortfall = Interval { low: Dyadic::ZERO, high: Dyadic::new(1, -x.log2()) };
        let angle = self.pi(bits).scaled(&IBig::NEG_ONE).sub(&shortfall, bits);
        Ok(if x.is_negative() { -angle } else { angle })
    }

    pub fn atan(&mut self, x: &Interval, bits: usize) -> Outcome<Interval> {
        let start = self.atan_at(&x.low, bits)?;
        if x.sign().is_some_and(Ordering::is_ne) && x.is_narrow(NARROW.unsigned_abs() as usize) {
            // The slope is at most 1, and at most 1 / x^2.
            let steepness = (x.abs().low.log2() * 2_u8).max(IBig::ZERO);
            return Ok(risen(&start, x.width().scaled(-steepness), bits));
        }
        Ok(start.hull(&self.atan_at(&x.high, bits)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    type Function = fn(&mut Elementary, &Interval, usize) -> Outcome<Interval>;

    const SIN: Function = |elementary, x, bits| elementary.sine(x, false, bits);
    const COS: Function = |elementary, x, bits| elementary.sine(x, true, bits);

    fn holds(outer: &Interval, inner: &Interval) -> bool {
        outer.low <= inner.low && inner.high <= outer.high
    }

    fn number(random: &mut Random, least: i64, greatest: i64) -> Dyadic {
        Dyadic::new(random.bits() as i64 >> random.between(0, 60) | 1, 0)
            .scaled(random.between(least, greatest) - 64)
    }

    /// The sum of x^k / k! over k = first, first + step and so on, with no help from the crate. Terms
    /// alternate if the step is 2. For |x| < 8, those left out add up to less than 2^-1400.
    fn taylor(x: &Dyadic, first: u32, step: u32) -> Interval {
        let (x, mut term) = (Interval::from(x.clone()), one());
        let mut sum = Interval::within(Dyadic::new(1, -1400));
        for k in 0..400_u32 {
            if k % step == first {
                sum = if step == 2 && k % 4 >= 2 { sum.sub(&term, 1500) } else { sum.add(&term, 1500) };
            }
            term = term.mul(&x, 1500).div(&Dyadic::new(k + 1, 0).into(), 1500);
        }
        sum
    }

    #[test]
    fn enclosures_hold_what_plain_series_give() {
        let (mut random, mut elementary) = (Random::new(1, 0), Elementary::default());
        for round in 0..120 {
            let x = number(&mut random, if round % 4 == 0 { -200 } else { 0 }, 4);
            let [exp, sin, cos] = [(0, 1), (1, 2), (0, 2)].map(|(first, step)| taylor(&x, first, step));
            let (x, bits) = (Interval::from(x), *random.pick(&[64, 128, 256, 1024]));
            assert!(holds(&elementary.exp(&x, bits).unwrap(), &exp));
            assert!(holds(&SIN(&mut elementary, &x, bits).unwrap(), &sin));
            assert!(holds(&COS(&mut elementary, &x, bits).unwrap(), &cos));
            let log = elementary.log(&exp, bits).unwrap();
            assert!(holds(&log, &x) && log.is_narrow(bits - 8), "{x:?} {bits}");
            if is_below(&x.low, 0) {
                assert!(holds(&elementary.atan(&sin.div(&cos, 1500), bits).unwrap(), &x));
            }
        }
    }

    #[test]
    fn an_enclosure_holds_the_value_at_every_point_of_its_interval() {
        let (mut random, mut elementary) = (Random::new(2, 0), Elementary::default());
        for _ in 0..600 {
            let reach = *random.pick(&[4, 40, 150]);
            let low = number(&mut random, -reach, reach);
            let width =
                &number(&mut random, -40, 40).abs() * &if random.one_in(2) { low.abs() } else { Dyadic::ONE };
            let x = Interval { high: &low + &width, low };
            let mut functions = vec![SIN, COS, Elementary::exp, Elementary::exp_m1, Elementary::atan];
            if !x.low.is_negative() {
                functions.push(Elementary::log);
            }
            if random.one_in(8) {
                functions.extend([Elementary::erf, Elementary::erfc] as [Function; 2]);
                functions.extend((!x.low.is_negative()).then_some(Elementary::log_gamma as Function));
            }
            for function in functions {
                let whole = function(&mut elementary, &x, 64).unwrap();
                for eighths in [0, random.between(1, 7), 8] {
                    let point = &x.low + &(&width * &Dyadic::new(eighths, -3));
                    assert!(holds(&whole, &function(&mut elementary, &point.into(), 700).unwrap()), "{x:?}");
                }
            }
        }
    }
}
