//! A rival's positive values, and rounding to them.

use std::{
    cmp::Ordering::{self, Equal, Greater, Less},
    ops::RangeInclusive,
};

use dashu_int::ops::DivRem;
use tfpu_isa_spec::{Dyadic, IBig};

use super::family::{Head, Point, Rival};
use crate::fpcore::real::Fraction;

/// Every binary rival lies well between 2 to this power and its inverse, and likewise every tekum.
const BINARY_REACH: i64 = 1 << 40;
const TERNARY_REACH: i64 = 300;

/// How `x` compares with `y`.
fn compare(x: &Fraction, y: &Fraction) -> Ordering {
    (x.numerator() * &y.denominator()).cmp(&(y.numerator() * &x.denominator()))
}

impl Rival {
    /// The digits of fraction that go with an exponent, unless the exponent itself is cut short.
    pub(crate) fn fraction_digits(self, exponent: i64) -> Option<u32> {
        u32::try_from(self.head(exponent).fraction).ok()
    }

    /// The power of the radix that a significand counts.
    fn unit(self, exponent: i64) -> i64 {
        exponent - i64::from(self.fraction_digits(exponent).unwrap_or(0))
    }

    /// The significands that go with an exponent, if it has any: from 1 to 2 in binary, and from
    /// 1/2 to 3/2 in balanced ternary.
    fn significands(self, exponent: i64) -> Option<RangeInclusive<u128>> {
        let Head { code, fraction } = self.head(exponent);
        let power = u128::from(self.radix()).pow(fraction.unsigned_abs());
        match self.radix() {
            _ if fraction < 0 => (code % power as i64 == 0).then_some(1..=1),
            2 => Some(power..=2 * power - 1),
            _ => Some(power - power / 2..=power + power / 2),
        }
    }

    /// Whether the word of a value is odd, as a whole number.
    fn is_odd(self, Point { exponent, significand }: Point) -> bool {
        let Head { code, fraction } = self.head(exponent);
        let power = i128::from(self.radix()).pow(fraction.unsigned_abs());
        let code = i128::from(code);
        let word = if fraction < 0 { code / power } else { (code - 1) % 2 * power + significand as i128 };
        word % 2 != 0
    }

    fn at_or_below(self, Point { exponent, significand }: Point) -> Point {
        match self.significands(exponent) {
            Some(all) if significand >= *all.start() => {
                Point { exponent, significand: significand.min(*all.end()) }
            }
            _ => self.at_or_below(Point::end(exponent - 1)),
        }
    }

    fn at_or_above(self, Point { exponent, significand }: Point) -> Point {
        match self.significands(exponent) {
            Some(all) if significand <= *all.end() => {
                Point { exponent, significand: significand.max(*all.start()) }
            }
            _ => self.at_or_above(Point::start(exponent + 1)),
        }
    }

    /// The smallest value and the largest.
    fn ends(self) -> (Point, Point) {
        let (low, high) = self.limits();
        (self.at_or_above(low), self.at_or_below(high))
    }

    fn value(self, Point { exponent, significand }: Point) -> Fraction {
        match self.radix() {
            2 => Dyadic::new(significand, self.unit(exponent)).into(),
            radix => Fraction::whole(significand).times_power(radix, self.unit(exponent) as isize),
        }
    }

    /// The exponents of the smallest value and of the largest.
    pub(crate) fn exponents(self) -> RangeInclusive<i64> {
        let (smallest, largest) = self.ends();
        smallest.exponent..=largest.exponent
    }

    pub(crate) fn smallest(self) -> Fraction {
        self.value(self.ends().0)
    }

    /// The largest value whose exponent is at most this one of the [`exponents`](Self::exponents).
    pub(crate) fn top(self, exponent: i64) -> Fraction {
        self.value(self.at_or_below(Point::end(exponent)).min(self.ends().1))
    }

    /// How many halves of radix^`unit` a positive `x` holds, and whether there is a rest.
    fn halves(self, x: &Fraction, unit: i64) -> (IBig, bool) {
        if self.radix() == 2 {
            return x.cut(&(unit - 1).into());
        }
        let [up, down] = [-unit, unit].map(|power| IBig::from(self.radix()).pow(power.max(0) as usize));
        let numerator = Dyadic::new(x.numerator().significand() * up, x.numerator().exponent() + 1_u8);
        let (halves, rest) = numerator.to_fixed(0).div_rem(x.denominator().significand() * down);
        (halves, !rest.is_zero() || *numerator.exponent() < IBig::ZERO)
    }

    /// The exponent of a positive `x`. If that is far out of range, a nearer one that is out of
    /// range too.
    pub(crate) fn exponent_of(self, x: &Fraction) -> i64 {
        let reach = if self.radix() == 2 { BINARY_REACH } else { TERNARY_REACH };
        let log2 = i64::try_from(x.log2().clamp((-reach).into(), reach.into())).unwrap_or_default();
        if self.radix() == 2 || log2.abs() == reach {
            return log2;
        }
        // It is floor(log3 2x). The factor is log3 2, so this is the same or one less.
        let estimate = ((log2 + 1) * 630_929_754).div_euclid(1_000_000_000);
        estimate + i64::from(!self.halves(x, estimate + 1).0.is_zero())
    }

    /// Where rounding changes from one value to the next. That is halfway, unless a binary word
    /// ends inside its exponent. Posits and takums are rounded as strings of bits, so there the
    /// border has the exponent that is halfway.
    fn border(self, below: Point, above: Point) -> Fraction {
        if self.radix() == 2 && above.exponent - below.exponent > 1 {
            return Dyadic::new(1, below.exponent.midpoint(above.exponent)).into();
        }
        let sum = self.value(below).checked_add(&self.value(above), usize::MAX);
        &sum.expect("neighbours line up") * &Dyadic::new(1, -1).into()
    }

    /// The value that a positive `x` rounds to, or `None` if it overflows. A tie goes to the even word.
    pub(crate) fn round(self, x: &Fraction) -> Option<Fraction> {
        let (smallest, largest) = self.ends();
        let exponent = self.exponent_of(x);
        if exponent > largest.exponent {
            return self.saturates().then(|| self.value(largest));
        }
        if exponent < smallest.exponent {
            let vanishes =
                !self.saturates() && compare(x, &Dyadic::new(1, smallest.exponent - 1).into()).is_le();
            return Some(if vanishes { Fraction::ZERO } else { self.value(smallest) });
        }
        let (halves, has_rest) = self.halves(x, self.unit(exponent));
        let halves = u128::try_from(halves).expect("a significand has at most 126 bits");
        let cut = Point { exponent, significand: halves / 2 };
        if self.saturates() && !(smallest..largest).contains(&cut) {
            return Some(self.value(cut.clamp(smallest, largest)));
        }
        let below = self.at_or_below(cut);
        let above = self.at_or_above(Point { significand: below.significand + 1, ..below });
        let side = match (halves % 2, has_rest) {
            _ if below.exponent != above.exponent => compare(x, &self.border(below, above)),
            (0, _) => Less,
            (_, false) => Equal,
            (_, true) => Greater,
        };
        let goes_up = side == Greater || (side == Equal && self.is_odd(below));
        let nearest = if goes_up { above } else { below };
        (nearest <= largest).then(|| self.value(nearest))
    }
}
