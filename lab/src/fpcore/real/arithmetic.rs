//! Sums, products and comparisons of reals, and the precision and work that they are allowed.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use tfpu_isa_spec::{Dyadic, IBig};

use super::{
    elementary::{self, EXPONENT_BITS, Elementary},
    fraction::{Fraction, length},
    height::Height,
    interval::{Interval, is_below},
    value::Real,
};
use crate::fpcore::failure::{Failure, Outcome};

/// The highest precision, in bits.
const MAX_PRECISION: usize = 1 << 16;

/// Once a sum has lost a term that no precision could keep, none above this is tried.
const LAST_HOPE: usize = 1 << 11;

/// The arithmetic of reals, at one precision at a time.
pub(crate) struct Reals {
    pub(super) bits: usize,
    /// The work that is left. Its unit is about one sum at 256 bits.
    fuel: u64,
    pub(super) elementary: Elementary,
    pub(super) run: Run,
}

/// What has happened since the precision was last set.
#[derive(Default)]
pub(super) struct Run {
    /// The count that [`Height::root`] keeps.
    pub roots: u32,
    /// The latest functions, their operands and their results.
    pub recent: Vec<(&'static str, Vec<Real>, Real)>,
    has_assumed: bool,
    has_lost_a_term: bool,
}

fn is_in_range(x: &Dyadic) -> bool {
    length(x.exponent()) <= EXPONENT_BITS
}

/// Whether `x` is about as small as the least number in range.
fn has_vanished(x: &Dyadic) -> bool {
    length(x.exponent()) >= EXPONENT_BITS && *x.exponent() < IBig::ZERO
}

impl Reals {
    pub fn new(fuel: u64) -> Self {
        Self { bits: 256, fuel, elementary: Elementary::default(), run: Run::default() }
    }

    pub fn fuel(&self) -> u64 {
        self.fuel
    }

    /// Starts afresh. Numbers from before may be used again only if they are exact or infinite.
    pub fn set_precision(&mut self, bits: usize) {
        (self.bits, self.run) = (bits, Run::default());
    }

    /// Whether a number has been taken for zero without proof, since the precision was set.
    pub fn has_assumed(&self) -> bool {
        self.run.has_assumed
    }

    /// What `attempt` gives at the first precision that leaves it in no doubt, from `bits` up.
    pub fn refine<T>(&mut self, bits: usize, mut attempt: impl FnMut(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.set_precision(bits);
        loop {
            let outcome = attempt(self);
            let last = if self.run.has_lost_a_term { LAST_HOPE } else { MAX_PRECISION };
            match outcome {
                Err(failure) if failure.is_doubt() && self.bits < last => self.set_precision(2 * self.bits),
                _ => return outcome,
            }
        }
    }

    pub fn spend(&mut self, work: u64) -> Outcome<()> {
        let left = self.fuel.checked_sub(work);
        self.fuel = left.unwrap_or(0);
        left.map(drop).ok_or(Failure::WorkLimit)
    }

    /// Pays for `count` products at this precision, and for reading exact operands that are longer.
    pub(super) fn charge(&mut self, count: u64, operands: &[&Real]) -> Outcome<()> {
        let longest = operands.iter().filter_map(|x| x.as_exact()).map(Fraction::bits).max().unwrap_or(0);
        let [own, theirs] = [self.bits, longest].map(|bits| bits as u64 / 256);
        self.spend(count * (1 + own.max(theirs) * own.isqrt().max(1) / 8))
    }

    /// Fractions are kept while they have no more bits than an interval.
    pub(super) fn exact_bits(&self) -> usize {
        2 * self.bits
    }

    /// A fraction, which is enclosed if it is too long to be kept.
    pub fn fraction(&mut self, x: &Fraction) -> Outcome<Real> {
        if x.bits() <= self.exact_bits() {
            return Ok(x.clone().into());
        }
        self.spend(x.bits() as u64 / 1024)?;
        self.enclose(Interval::around(x, self.bits), Height::of(x))
    }

    fn exact(&mut self, x: Fraction) -> Outcome<Real> {
        if x.as_dyadic().is_none() {
            // Euclid's algorithm has taken quadratic time.
            self.spend((x.bits() as u64 / 512).pow(2) / 4)?;
        }
        if is_in_range(x.numerator()) {
            return Ok(x.into());
        }
        self.enclose(Interval::around(&x, self.bits), Height::UNKNOWN)
    }

    /// The number of this height within these bounds.
    pub(super) fn enclose(&mut self, mut bounds: Interval, mut height: Height) -> Outcome<Real> {
        if !(is_in_range(&bounds.low) && is_in_range(&bounds.high)) {
            bounds = self.bring_into_range(bounds)?;
            height = Height::UNKNOWN;
        }
        let is_negligible = |bits: u64| is_below(&bounds.magnitude(), -IBig::from(bits));
        if bounds.sign().is_none() && height.separation().is_some_and(is_negligible) {
            self.run.has_assumed |= !height.is_algebraic();
            return Ok(Fraction::ZERO.into());
        }
        let height = height.covering(&bounds);
        Ok(Real::enclosed(bounds, height))
    }

    /// Moves outward any end that is too near zero. An end that is too far from it is a failure.
    fn bring_into_range(&mut self, bounds: Interval) -> Outcome<Interval> {
        let is_too_large = |x: &Dyadic| !is_in_range(x) && *x.exponent() > IBig::ZERO;
        if is_too_large(&bounds.magnitude()) {
            return Err(if is_too_large(&bounds.abs().low) {
                Failure::OutOfRange
            } else {
                Failure::Imprecise
            });
        }
        self.run.has_lost_a_term |= !is_in_range(&bounds.magnitude());
        let raise = |x: Dyadic| match x {
            _ if is_in_range(&x) => x,
            _ if x.is_negative() => Dyadic::ZERO,
            _ => x.max(elementary::least()),
        };
        Ok(Interval { low: -raise(-bounds.low), high: raise(bounds.high) })
    }

    /// Notes whether either term of a sum is lost beside the other at every precision.
    pub(super) fn note_sum(&mut self, x: &Interval, y: &Interval) {
        let hides = |large: &Interval, small: &Interval| {
            let are_signed = [large, small].iter().all(|x| x.sign().is_some_and(Ordering::is_ne));
            are_signed && is_below(&small.magnitude(), large.low.log2() - MAX_PRECISION)
        };
        self.run.has_lost_a_term |= self.bits >= LAST_HOPE && (hides(x, y) || hides(y, x));
    }

    pub fn add(&mut self, x: &Real, y: &Real) -> Outcome<Real> {
        self.charge(1, &[x, y])?;
        match (x, y) {
            (Real::Infinite { .. }, Real::Infinite { .. }) if !x.is_same(y) => {
                return Err(Failure::Undefined);
            }
            _ if x.is_infinite() || y.is_zero() => return Ok(x.clone()),
            _ if y.is_infinite() || x.is_zero() => return Ok(y.clone()),
            (Real::Exact(x), Real::Exact(y)) if let Some(sum) = x.checked_add(y, self.exact_bits()) => {
                return self.exact(sum);
            }
            _ => {}
        }
        let (a, b) = (x.bounds(self.bits)?, y.bounds(self.bits)?);
        self.note_sum(&a, &b);
        self.enclose(a.add(&b, self.bits), x.height().and(y.height()))
    }

    pub fn sub(&mut self, x: &Real, y: &Real) -> Outcome<Real> {
        if x.is_same(y) && !x.is_infinite() {
            return Ok(Fraction::ZERO.into());
        }
        self.add(x, &y.negated_if(true))
    }

    pub fn mul(&mut self, x: &Real, y: &Real) -> Outcome<Real> {
        self.charge(2, &[x, y])?;
        match (x, y) {
            _ if x.is_infinite() || y.is_infinite() => match (self.sign(x)?, self.sign(y)?) {
                (Equal, _) | (_, Equal) => Err(Failure::Undefined),
                (first, second) => Ok(Real::Infinite { negative: first != second }),
            },
            (Real::Exact(x), Real::Exact(y)) if x.bits() + y.bits() <= self.exact_bits() => {
                self.exact(&**x * y)
            }
            _ => {
                let (a, b) = (x.bounds(self.bits)?, y.bounds(self.bits)?);
                let product = if x.is_same(y) { a.square(self.bits) } else { a.mul(&b, self.bits) };
                self.enclose(product, x.height().and(y.height()))
            }
        }
    }

    pub fn div(&mut self, x: &Real, y: &Real) -> Outcome<Real> {
        self.charge(4, &[x, y])?;
        let sign = self.sign(y)?;
        match (x, y) {
            _ if sign == Equal => Err(if x.is_zero() { Failure::Undefined } else { Failure::Pole }),
            (Real::Infinite { .. }, Real::Infinite { .. }) => Err(Failure::Undefined),
            (Real::Infinite { .. }, _) => Ok(x.negated_if(sign == Less)),
            (_, Real::Infinite { .. }) => Ok(Fraction::ZERO.into()),
            _ if x.is_same(y) => Ok(Real::whole(1)),
            (Real::Exact(x), Real::Exact(y)) if x.bits() + y.bits() <= self.exact_bits() => {
                self.exact(&**x * &y.inverse())
            }
            _ => {
                let quotient = x.bounds(self.bits)?.div(&*y.bounds(self.bits)?, self.bits);
                self.enclose(quotient, x.height().and(y.height()))
            }
        }
    }

    pub fn sign(&self, x: &Real) -> Outcome<Ordering> {
        match x {
            Real::Exact(x) => Ok(x.numerator().cmp(&Dyadic::ZERO)),
            Real::Enclosed(parts) => parts.0.sign().ok_or(Failure::Imprecise),
            Real::Infinite { negative } => Ok(if *negative { Less } else { Greater }),
        }
    }

    /// The least and the greatest that the order of `x` and `y` may be.
    pub fn order(&mut self, x: &Real, y: &Real) -> Outcome<[Ordering; 2]> {
        if x.is_same(y) {
            return Ok([Equal; 2]);
        }
        match self.sub(x, y)? {
            Real::Enclosed(parts) => Ok([&parts.0.low, &parts.0.high].map(|end| end.cmp(&Dyadic::ZERO))),
            difference => Ok([self.sign(&difference)?; 2]),
        }
    }

    pub fn max(&mut self, x: &Real, y: &Real) -> Outcome<Real> {
        match self.order(x, y)? {
            [Equal | Greater, _] => Ok(x.clone()),
            [_, Less | Equal] => Ok(y.clone()),
            _ => {
                let (a, b) = (x.bounds(self.bits)?.into_owned(), y.bounds(self.bits)?.into_owned());
                let bounds = Interval { low: a.low.max(b.low), high: a.high.max(b.high) };
                self.enclose(bounds, x.height().and(y.height()))
            }
        }
    }

    pub fn min(&mut self, x: &Real, y: &Real) -> Outcome<Real> {
        Ok(self.max(&x.negated_if(true), &y.negated_if(true))?.negated_if(true))
    }

    /// What `round` gives for a finite `x`, if it gives the same at both ends of its enclosure.
    /// It must never fall as its argument rises.
    pub fn rounded<T: PartialEq>(&self, x: &Real, round: impl Fn(&Fraction) -> T) -> Outcome<T> {
        if let Real::Exact(x) = x {
            return Ok(round(x));
        }
        let Interval { low, high } = x.bounds(self.bits)?.into_owned();
        // Only a product or a power that is not zero leaves the range, so its far end stands for it.
        if (low.is_zero() || high.is_zero()) && has_vanished(&(&low + &high)) {
            return Ok(round(&(&low + &high).into()));
        }
        let result = round(&low.into());
        if result == round(&high.into()) { Ok(result) } else { Err(Failure::Imprecise) }
    }
}

impl Real {
    /// Fails unless the first `bits` bits of this number are known.
    pub fn check_known(&self, bits: usize) -> Outcome<()> {
        let Self::Enclosed(parts) = self else { return Ok(()) };
        let (bounds, magnitude) = (&parts.0, parts.0.magnitude());
        match bounds.sign() {
            Some(_) if bounds.is_narrow(bits) => Ok(()),
            None if has_vanished(&magnitude) => Err(Failure::OutOfRange),
            None if is_below(&magnitude, -IBig::from(bits)) => Err(Failure::NearZero),
            _ => Err(Failure::Imprecise),
        }
    }
}
