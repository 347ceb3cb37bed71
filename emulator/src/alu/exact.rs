//! Exact sums, quotients, remainders and roots, sequenced over units.
//!
//! Exponents may be 2^128 apart, so a sum stays a list of terms, and only terms that lie near
//! each other are ever added. Its cost does not depend on the gaps.
//!
//! A result that is not a short binary fraction is replaced by a *stand-in* that rounds the same
//! way. Every value of a format, and every midpoint, lies on a grid four digits finer than the
//! word. Truncation's borders lie at thirds of that grid's unit. So it is enough to know the unit
//! that a result lies in, and whether it is at the start or in the first, second or last third.
//! The stand-in is at 0, 1/4, 1/2 or 3/4 of that unit.

use std::{cmp::Ordering, collections::BTreeMap};

use smallvec::{SmallVec, smallvec};

use super::{
    datapath::Whole,
    units::{Float, Units},
};

/// A nonzero exact number in the units `U`.
pub(super) type Term<U> = Float<<U as Units>::Int>;

/// The terms of an exact sum.
pub(super) type Sum<U> = SmallVec<[Term<U>; 2]>;

/// A positive number, located within a third of a unit: it is at least `whole + thirds / 3`.
struct Located<I> {
    whole: I,
    thirds: i64,
    /// Whether the number is exactly `whole`.
    exact: bool,
    /// The unit is 2^`exponent`.
    exponent: I,
}

/// The leading terms of a sum, added up, and the terms that lie far below them.
struct Leading<U: Units> {
    head: Term<U>,
    rest: Sum<U>,
    /// The rest adds up to less than 2^`rest_bound`, if there is any.
    rest_bound: Option<U::Int>,
}

/// Exact arithmetic for words of one width.
pub(super) struct Exact<'a, U> {
    pub units: &'a mut U,
    /// The digits that a stand-in needs above its unit.
    digits: i64,
}

impl<'a, U: Units> Exact<'a, U> {
    pub fn new(units: &'a mut U, width: u32) -> Self {
        Self { units, digits: i64::from(width) + 5 }
    }

    /// The term for an integer, unless it is zero.
    pub fn whole(&mut self, significand: U::Int) -> Option<Term<U>> {
        self.units.sign(&significand).is_ne().then(|| Float { significand, exponent: self.units.constant(0) })
    }

    pub fn constant(&mut self, value: i64) -> Term<U> {
        Float { significand: self.units.constant(value), exponent: self.units.constant(0) }
    }

    pub fn is_negative(&mut self, x: &Term<U>) -> bool {
        self.units.sign(&x.significand).is_lt()
    }

    pub fn negate_if(&mut self, x: Term<U>, negative: bool) -> Term<U> {
        Float { significand: self.units.negate_if(x.significand, negative), ..x }
    }

    pub fn abs(&mut self, x: &Term<U>) -> Term<U> {
        Float { significand: self.units.magnitude(&x.significand).1, exponent: x.exponent.clone() }
    }

    pub fn product(&mut self, x: &Term<U>, y: &Term<U>) -> Term<U> {
        self.units.stage("add the exponents");
        let exponent = self.units.add(&x.exponent, &y.exponent);
        self.units.stage("multiply the significands");
        Float { significand: self.units.multiply(&x.significand, &y.significand), exponent }
    }

    /// `x` times a wired constant.
    fn times(&mut self, x: &Term<U>, factor: i64) -> Term<U> {
        Float { significand: self.units.times(&x.significand, factor), exponent: x.exponent.clone() }
    }

    /// `x * 2^places`.
    fn scaled(&mut self, x: Term<U>, places: i64) -> Term<U> {
        Float { exponent: self.units.offset(&x.exponent, places), ..x }
    }

    /// The exponent just above the leading digit of `x`.
    pub fn top(&mut self, x: &Term<U>) -> U::Int {
        let size = self.units.size(&x.significand);
        self.units.offset(&x.exponent, size)
    }

    fn distance(&mut self, high: &U::Int, low: &U::Int) -> i64 {
        let difference = self.units.subtract(high, low);
        self.units.control(&difference)
    }

    /// The sum of two terms that lie near each other, unless it is zero.
    fn add_near(&mut self, x: &Term<U>, y: &Term<U>) -> Option<Term<U>> {
        self.units.stage("align the significands");
        let distance = self.distance(&x.exponent, &y.exponent);
        let (high, low) = if distance >= 0 { (x, y) } else { (y, x) };
        let aligned = self.units.shift(&high.significand, distance.abs());
        self.units.stage("add the significands");
        let significand = self.units.add(&aligned, &low.significand);
        self.units.sign(&significand).is_ne().then(|| Float { significand, exponent: low.exponent.clone() })
    }

    /// Adds terms from the largest down, until the rest can change only digits past the first
    /// `digits`. A sum of zero has no leading part.
    fn leading(&mut self, mut terms: Sum<U>, digits: i64) -> Option<Leading<U>> {
        if terms.len() < 2 {
            return terms.pop().map(|head| Leading { head, rest: terms, rest_bound: None });
        }
        self.units.stage("order the terms by size");
        let carries = i64::from(terms.len().ilog2()) + 1;
        let mut ranked: SmallVec<[_; 4]> = terms.into_iter().map(|term| (self.top(&term), term)).collect();
        ranked.sort_unstable_by(|x, y| self.units.compare(&x.0, &y.0));
        let mut head: Option<Term<U>> = None;
        while let Some((top, term)) = ranked.pop() {
            let Some(so_far) = head else {
                head = Some(term);
                continue;
            };
            let head_top = self.top(&so_far);
            if self.distance(&head_top, &top) > digits + carries + 2 {
                let rest = ranked.into_iter().map(|ranked| ranked.1).chain([term]).collect();
                return Some(Leading {
                    head: so_far,
                    rest,
                    rest_bound: Some(self.units.offset(&top, carries)),
                });
            }
            head = self.add_near(&so_far, &term);
        }
        head.map(|head| Leading { head, rest: Sum::<U>::new(), rest_bound: None })
    }

    /// Leading terms that are good for locating a result, and that take in a whole product.
    fn leading_part(&mut self, terms: Sum<U>) -> Option<Leading<U>> {
        self.leading(terms, 2 * self.digits)
    }

    /// How a sum compares with zero.
    pub fn sign(&mut self, terms: Sum<U>) -> Ordering {
        self.leading(terms, 0).map_or(Ordering::Equal, |sum| self.units.sign(&sum.head.significand))
    }

    /// Whether `which` takes the magnitude `inner + rest / unit` up to `inner + 1`.
    fn steps_out(&mut self, [inner, rest, unit]: [&U::Int; 3], negative: bool, which: Whole) -> bool {
        self.units.stage("choose between the two whole numbers");
        let twice = self.units.shift(rest, 1);
        let (fraction, (_, is_odd)) = (self.units.compare(&twice, unit), self.units.halve(inner));
        self.units.sign(rest).is_ne() && which.is_outward(negative, fraction, is_odd)
    }

    /// A whole number beside `significand / 2^places`, unless it is zero.
    pub fn whole_beside(&mut self, significand: &U::Int, places: i64, which: Whole) -> Option<Term<U>> {
        let (negative, magnitude) = self.units.magnitude(significand);
        let (inner, one) = (self.units.shift(&magnitude, -places), self.units.constant(1));
        let (kept, unit) = (self.units.shift(&inner, places), self.units.shift(&one, places));
        let rest = self.units.subtract(&magnitude, &kept);
        let step = self.steps_out([&inner, &rest, &unit], negative, which);
        let whole = self.units.offset(&inner, step.into());
        let whole = self.units.negate_if(whole, negative);
        self.whole(whole)
    }

    /// A short number that is congruent to 2^`power`, by squaring.
    fn power_of_two(&mut self, power: &U::Int, modulus: &U::Int) -> U::Int {
        let places = self.units.control(power);
        if places < self.digits {
            let one = self.units.constant(1);
            return self.units.shift(&one, places);
        }
        let (half, is_odd) = self.units.halve(power);
        let root = self.power_of_two(&half, modulus);
        let square = self.units.multiply(&root, &root);
        let power = self.units.shift(&square, is_odd.into());
        self.units.divide(&power, modulus).1
    }

    /// What is left of `x` after a whole number of times `y`, unless that is zero.
    pub fn remainder(&mut self, x: Term<U>, y: &Term<U>, which: Whole) -> Option<Term<U>> {
        self.units.stage("subtract the exponents");
        let gap = self.units.subtract(&x.exponent, &y.exponent);
        let places = self.units.control(&gap);
        if places < -self.digits {
            return Some(x);
        }
        let ((negative, top), (_, bottom)) =
            (self.units.magnitude(&x.significand), self.units.magnitude(&y.significand));
        let (dividend, divisor, exponent) = if places <= 0 {
            self.units.stage("align the significands");
            (top, self.units.shift(&bottom, -places), x.exponent)
        } else {
            // Reducing by twice the divisor keeps the quotient's last bit.
            self.units.stage("raise 2 to the gap, modulo twice the divisor");
            let modulus = self.units.shift(&bottom, 1);
            let power = self.power_of_two(&gap, &modulus);
            (self.units.multiply(&top, &power), bottom, y.exponent.clone())
        };
        self.units.stage("divide the significands");
        let (inner, mut rest) = self.units.divide(&dividend, &divisor);
        if self.steps_out([&inner, &rest, &divisor], negative, which) {
            rest = self.units.subtract(&rest, &divisor);
        }
        let significand = self.units.negate_if(rest, negative);
        self.units.sign(&significand).is_ne().then_some(Float { significand, exponent })
    }

    /// A stand-in for a sum, unless it is zero.
    pub fn sum(&mut self, terms: Sum<U>) -> Option<Term<U>> {
        let sum = self.leading_part(terms)?;
        let Some(bound) = &sum.rest_bound else {
            return Some(sum.head);
        };
        if self.distance(&sum.head.exponent, bound) < 2 {
            let one = self.constant(1);
            return self.quotient(sum.terms(), smallvec![one]);
        }
        // The rest lies wholly below the head's last digit, so only its sign matters.
        let side = self.sign(sum.rest) as i64;
        self.units.stage("keep the sign of what lies far below");
        let places = (self.digits - self.units.size(&sum.head.significand)).max(0) + 2;
        let widened = self.units.shift(&sum.head.significand, places);
        let significand = self.units.offset(&widened, side);
        Some(Float { significand, exponent: self.units.offset(&sum.head.exponent, -places) })
    }

    fn stand_in(&mut self, x: Located<U::Int>) -> Term<U> {
        self.units.stage("append two digits for the remainder");
        let quarters = if x.exact { 0 } else { 4 * x.thirds.div_euclid(3) + x.thirds.rem_euclid(3) + 1 };
        let widened = self.units.shift(&x.whole, 2);
        Float {
            significand: self.units.offset(&widened, quarters),
            exponent: self.units.offset(&x.exponent, -2),
        }
    }

    /// Locates `|x / y|`, with `digits` digits or a few more.
    fn locate_ratio(&mut self, x: &Term<U>, y: &Term<U>, digits: i64) -> Located<U::Int> {
        self.units.stage("subtract the exponents");
        let places = digits + 1 + self.units.size(&y.significand) - self.units.size(&x.significand);
        let exponent = self.units.subtract(&x.exponent, &y.exponent);
        let exponent = self.units.offset(&exponent, -places);
        self.units.stage("divide the significands");
        let (x, y) = (self.abs(x).significand, self.abs(y).significand);
        let (x, y) = (self.units.shift(&x, places.max(0)), self.units.shift(&y, (-places).max(0)));
        let (whole, remainder) = self.units.divide(&x, &y);
        self.units.stage("place the remainder among the thirds");
        let (tripled, doubled) = (self.units.times(&remainder, 3), self.units.shift(&y, 1));
        let thirds =
            [y, doubled].iter().filter(|border| self.units.compare(&tripled, border).is_ge()).count();
        Located { whole, thirds: thirds as i64, exact: self.units.sign(&remainder).is_eq(), exponent }
    }

    /// A stand-in, of at least `digits` digits, for the root of a positive `x`.
    fn root_of_term(&mut self, x: &Term<U>, digits: i64) -> Term<U> {
        self.units.stage("halve the exponent");
        let places = (2 * digits + 2 - self.units.size(&x.significand)).max(0);
        let lowered = self.units.offset(&x.exponent, -places);
        let exponent = self.units.shift(&lowered, -1);
        let even = self.units.shift(&exponent, 1);
        let places = self.distance(&x.exponent, &even);
        self.units.stage("take the root of the significand");
        let radicand = self.units.shift(&x.significand, places);
        let (whole, remainder) = self.units.square_root(&radicand);
        // The root is at least q + k/3 exactly when 9r is at least 6kq + k^2.
        self.units.stage("place the remainder among the thirds");
        let ninefold = self.units.times(&remainder, 9);
        let passes = |k: &i64| {
            let border = self.units.times(&whole, 6 * k);
            let border = self.units.offset(&border, k * k);
            self.units.compare(&ninefold, &border).is_ge()
        };
        let thirds = [1, 2].into_iter().filter(passes).count() as i64;
        let exact = self.units.sign(&remainder).is_eq();
        self.stand_in(Located { whole, thirds, exact, exponent })
    }

    /// A stand-in for a positive number x that is very close to `|numerator / denominator|`.
    /// `excess(t)` is a sum with the sign of 3x - t.
    fn settle(
        &mut self,
        (numerator, denominator): (&Term<U>, &Term<U>),
        mut excess: impl FnMut(&mut Self, &Term<U>) -> Sum<U>,
    ) -> Term<U> {
        let mut x = self.locate_ratio(numerator, denominator, self.digits);
        let (tripled, exponent) = (self.units.times(&x.whole, 3), x.exponent.clone());
        let mut side = |this: &mut Self, thirds| {
            let border =
                Float { significand: this.units.offset(&tripled, thirds), exponent: exponent.clone() };
            let excess = excess(this, &border);
            this.sign(excess)
        };
        // The estimate is off by far less than a third of a unit, so at most one step is needed.
        let mut at_border = side(self, x.thirds);
        if at_border.is_lt() {
            x.thirds -= 1;
        } else if let next @ (Ordering::Equal | Ordering::Greater) = side(self, x.thirds + 1) {
            (x.thirds, at_border) = (x.thirds + 1, next);
        }
        x.exact = at_border.is_eq() && x.thirds % 3 == 0;
        if x.exact {
            x.whole = self.units.offset(&x.whole, x.thirds / 3);
        }
        self.stand_in(x)
    }

    /// A stand-in for the quotient of two sums, unless either is zero.
    pub fn quotient(&mut self, numerator: Sum<U>, denominator: Sum<U>) -> Option<Term<U>> {
        let (top, bottom) = (self.leading_part(numerator)?, self.leading_part(denominator)?);
        let signs = (self.is_negative(&top.head), self.is_negative(&bottom.head));
        let magnitude = if top.rest.is_empty() && bottom.rest.is_empty() {
            let located = self.locate_ratio(&top.head, &bottom.head, self.digits);
            self.stand_in(located)
        } else {
            let heads = (top.head.clone(), bottom.head.clone());
            let (top, bottom) = (top.terms(), bottom.terms());
            let tripled: Sum<U> =
                top.iter().map(|term| self.times(term, if signs.0 { -3 } else { 3 })).collect();
            self.settle((&heads.0, &heads.1), |this, t| {
                let t = this.negate_if(t.clone(), !signs.1);
                bottom.iter().map(|term| this.product(term, &t)).chain(tripled.iter().cloned()).collect()
            })
        };
        Some(self.negate_if(magnitude, signs.0 != signs.1))
    }

    /// A stand-in for the root of a sum that is not negative, unless it is zero.
    pub fn root(&mut self, radicand: Sum<U>) -> Option<Term<U>> {
        let sum = self.leading_part(radicand)?;
        if sum.rest.is_empty() {
            return Some(self.root_of_term(&sum.head, self.digits));
        }
        let (estimate, one) = (self.root_of_term(&sum.head, self.digits + 16), self.constant(1));
        let ninefold: Sum<U> = sum.terms().iter().map(|term| self.times(term, 9)).collect();
        Some(self.settle((&estimate, &one), |this, t| {
            let square = this.product(t, t);
            ninefold.iter().cloned().chain([this.negate_if(square, true)]).collect()
        }))
    }

    /// Stand-ins for the magnitudes of the two parts of a root of a + bi, the larger first.
    ///
    /// Their squares are (|z| + |a|) / 2 and (|z| - |a|) / 2. Those are the positive roots u of
    /// 4u^2 - 4|a|u - b^2 and 4u^2 + 4|a|u - b^2, so each is settled by the sign of a polynomial.
    pub fn complex_root(&mut self, a: Option<&Term<U>>, b: &Term<U>) -> Option<[Term<U>; 2]> {
        let (a, b_squared, fine) = (a.map(|a| self.abs(a)), self.product(b, b), self.digits + 16);
        let norm = a.iter().map(|a| self.product(a, a)).chain([b_squared.clone()]).collect();
        let norm = self.leading_part(norm)?.head;
        let modulus = self.root_of_term(&norm, fine);
        let doubled = self.leading_part(a.iter().cloned().chain([modulus]).collect())?.head;
        let square = self.scaled(doubled, -1);
        let larger = self.root_of_term(&square, fine);
        let (one, twice_larger) = (self.constant(1), self.scaled(larger.clone(), 1));
        // With u = t^2 / 9, each polynomial is multiplied by -81.
        let constant = self.times(&b_squared, 81);
        Some([((&larger, &one), 36), ((b, &twice_larger), -36)].map(|(estimate, factor)| {
            self.settle(estimate, |this, t| {
                let square = this.product(t, t);
                let fourth = this.product(&square, &square);
                let middle =
                    a.as_ref().map(|a| this.product(a, &square)).map(|term| this.times(&term, factor));
                middle.into_iter().chain([this.times(&fourth, -4), constant.clone()]).collect()
            })
        }))
    }
}

impl<U: Units> Leading<U> {
    fn terms(mut self) -> Sum<U> {
        self.rest.push(self.head);
        self.rest
    }
}

/// An exact accumulator. A term joins the segment that the high digits of its exponent address,
/// and only segments in use exist, so it spans the whole range of the format.
pub(super) struct Quire<U: Units> {
    segments: BTreeMap<(u128, u128), Term<U>>,
}

impl<U: Units> Default for Quire<U> {
    fn default() -> Self {
        Self { segments: BTreeMap::new() }
    }
}

impl<U: Units> Quire<U> {
    /// log2 of the number of exponents in a segment.
    const SEGMENT: i64 = 8;

    pub fn add(&mut self, exact: &mut Exact<'_, U>, term: Term<U>) {
        exact.units.stage("address the accumulator");
        let address = exact.units.shift(&term.exponent, -Self::SEGMENT);
        let address =
            exact.units.store(&address, 128).map_or((0, 0), |digits| (digits.nonzero(), digits.negative()));
        let total = match self.segments.remove(&address) {
            Some(segment) => exact.add_near(&segment, &term),
            None => Some(term),
        };
        self.segments.extend(total.map(|total| (address, total)));
    }

    pub fn into_sum(self) -> Sum<U> {
        self.segments.into_values().collect()
    }
}
