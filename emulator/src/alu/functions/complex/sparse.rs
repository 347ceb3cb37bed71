//! Sums whose terms may be any distance apart, with a bound on their error.
//!
//! The sine of t = 2^-1000000000 is t - t^3/6 and so on. No precision shows that this is below t,
//! but a list of the terms does. Rational terms stay exact, so those that cancel leave nothing.

use std::{cmp::Ordering, ops};

use dashu_int::ops::Gcd;
use tfpu_isa_spec::{Dyadic, IBig};

use crate::alu::functions::approximate::reaches;

/// A series takes arguments below 2 to the minus this.
pub(super) const SMALL: i32 = 32;

/// The highest power in a series.
const ORDER: usize = 8;

/// How many terms are kept. The rest go into the error.
const TERMS: usize = 16;

/// A number within `error / divisor` of the sum of `terms / divisor`.
pub(super) struct Sparse {
    /// Each is nonzero, and more than four times the next in magnitude.
    terms: Vec<Dyadic>,
    error: Dyadic,
    /// A positive integer.
    divisor: IBig,
}

/// A power of two that is at least the sum of some magnitudes, or zero if they all are.
fn bound<'a>(terms: impl IntoIterator<Item = &'a Dyadic>) -> Dyadic {
    let sizes: Vec<IBig> = terms.into_iter().filter(|term| !term.is_zero()).map(Dyadic::log2).collect();
    let carries = 1 + sizes.len().next_power_of_two().ilog2();
    sizes.into_iter().max().map_or(Dyadic::ZERO, |largest| Dyadic::new(1, largest + carries))
}

impl Sparse {
    fn new(mut terms: Vec<Dyadic>, error: Dyadic, divisor: IBig) -> Self {
        loop {
            terms.retain(|term| !term.is_zero());
            terms.sort_by_cached_key(|term| -term.log2());
            let count = terms.len();
            terms.dedup_by(|next, kept| {
                let is_near = kept.is_zero() || reaches(next, kept.log2() - 2);
                if is_near {
                    *kept = &*kept + next;
                }
                is_near
            });
            if terms.len() == count {
                break;
            }
        }
        let visible = terms.iter().take(TERMS).take_while(|term| term.abs() > error).count();
        let error = bound(terms.split_off(visible).iter().chain([&error]));
        Self { terms, error, divisor }
    }

    pub fn exact(x: &Dyadic) -> Self {
        Self::ratio(x, &Dyadic::ONE)
    }

    /// `x / y`, exactly.
    pub fn ratio(x: &Dyadic, y: &Dyadic) -> Self {
        let (odd, twos) = y.abs().into_parts();
        Self::new(vec![x.scaled(-twos).negated_if(y.is_negative())], Dyadic::ZERO, odd)
    }

    /// The number that `x` approximates to `bits` bits.
    pub fn near(x: &Dyadic, bits: usize) -> Self {
        Self::new(vec![x.clone()], x.abs().scaled(1 - IBig::from(bits)), IBig::ONE)
    }

    /// How it stands to zero, unless the error hides that.
    pub fn sign(&self) -> Option<Ordering> {
        match self.terms.first() {
            // The later terms come to less than a third of the first.
            Some(first) => (first.abs() > self.error.scaled(1)).then(|| first.cmp(&Dyadic::ZERO)),
            None => self.error.is_zero().then_some(Ordering::Equal),
        }
    }

    /// A bound on its magnitude times the divisor.
    fn size(&self) -> Dyadic {
        bound(self.terms.first().map(|first| first.scaled(1)).iter().chain([&self.error]))
    }

    /// The sum of x^n / `divisors[n]`, leaving out each power whose divisor is zero, if x is small.
    /// No later coefficient may be above 1, so that the rest is below twice the next power.
    fn series(&self, divisors: [i32; ORDER + 1]) -> Option<Self> {
        let size = self.size().scaled(-Dyadic::new(self.divisor.clone(), 0).log2());
        if reaches(&size, -SMALL) {
            return None;
        }
        let rest = Self::new(Vec::new(), size.scaled(1), IBig::ONE);
        Some(divisors.into_iter().rev().enumerate().fold(rest, |sum, (step, divisor)| {
            let sum = if step == 0 { sum } else { &sum * self };
            if divisor == 0 { sum } else { &sum + &Self::ratio(&Dyadic::ONE, &Dyadic::new(divisor, 0)) }
        }))
    }

    pub fn exp(&self) -> Option<Self> {
        self.series([1, 1, 2, 6, 24, 120, 720, 5040, 40320])
    }

    pub fn cos(&self) -> Option<Self> {
        self.series([1, 0, -2, 0, 24, 0, -720, 0, 40320])
    }

    pub fn sin(&self) -> Option<Self> {
        self.series([0, 1, 0, -6, 0, 120, 0, -5040, 0])
    }

    /// The parts of log(1 + ti): ln(1 + t^2) / 2 and atan t.
    pub fn log_of_turn(&self) -> Option<[Self; 2]> {
        Some([self.series([0, 0, 2, 0, -4, 0, 6, 0, -8])?, self.series([0, 1, 0, -3, 0, 5, 0, -7, 0])?])
    }
}

impl ops::Add for &Sparse {
    type Output = Sparse;

    fn add(self, other: Self) -> Sparse {
        let divisor = &self.divisor / (&self.divisor).gcd(&other.divisor) * &other.divisor;
        let (mut terms, mut errors) = (Vec::new(), Vec::new());
        for addend in [self, other] {
            let factor = Dyadic::new(&divisor / &addend.divisor, 0);
            terms.extend(addend.terms.iter().map(|term| term * &factor));
            errors.push(&addend.error * &factor);
        }
        Sparse::new(terms, bound(&errors), divisor)
    }
}

impl ops::Neg for Sparse {
    type Output = Self;

    fn neg(self) -> Self {
        Self { terms: self.terms.into_iter().map(|term| -term).collect(), ..self }
    }
}

impl ops::Mul for &Sparse {
    type Output = Sparse;

    fn mul(self, other: Self) -> Sparse {
        let terms = self.terms.iter().flat_map(|x| other.terms.iter().map(move |y| x * y)).collect();
        let errors = [&self.error * &other.size(), &other.error * &self.size()];
        Sparse::new(terms, bound(&errors), &self.divisor * &other.divisor)
    }
}
