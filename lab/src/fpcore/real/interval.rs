//! Intervals, and their arithmetic with outward rounding.
//!
//! Each end is worked out in whole numbers, and then rounded once, away from the other end.

use std::{cmp::Ordering, ops};

use dashu_int::ops::{BitTest, DivRem, SquareRootRem, UnsignedAbs};
use tfpu_isa_spec::{Dyadic, IBig};

use super::fraction::{Fraction, length};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Direction {
    Down,
    Up,
}

use Direction::{Down, Up};

fn round(x: Dyadic, bits: usize, direction: Direction) -> Dyadic {
    let excess = length(x.significand()).saturating_sub(bits);
    if excess == 0 {
        return x;
    }
    // The significand is odd, so the shift always drops something. It rounds down.
    let (significand, exponent) = x.into_parts();
    Dyadic::new((significand >> excess) + u8::from(direction == Up), exponent + excess)
}

fn sum(x: &Dyadic, y: &Dyadic, bits: usize, direction: Direction) -> Dyadic {
    if x.is_zero() || y.is_zero() {
        return round(x + y, bits, direction);
    }
    let top = |x: &Dyadic| x.exponent() + length(x.significand());
    let (large, small) = if top(x) >= top(y) { (x, y) } else { (y, x) };
    // All terms of one sign that lie under both the last bit of `large` and that of the result
    // round alike, so a near one stands in for a far one.
    let floor = (top(large) - bits).min(large.exponent().clone()) - 2_u8;
    let exact =
        if top(small) < floor { large + &Dyadic::new(small.significand().signum(), floor) } else { x + y };
    round(exact, bits, direction)
}

/// A magnitude of more than `bits` bits, which was cut short if `is_inexact`. A last bit of 1
/// then stands in for what was cut.
fn with_sticky_bit(magnitude: IBig, is_inexact: bool, exponent: IBig) -> Dyadic {
    Dyadic::new((magnitude << 1) + u8::from(is_inexact), exponent - 1_u8)
}

fn quotient(x: &Dyadic, y: &Dyadic, bits: usize, direction: Direction) -> Dyadic {
    let shift = (bits + 1 + length(y.significand())).saturating_sub(length(x.significand()));
    let (whole, rest) = (x.significand().unsigned_abs() << shift).div_rem(y.significand().unsigned_abs());
    let magnitude = with_sticky_bit(whole.into(), !rest.is_zero(), x.exponent() - y.exponent() - shift);
    round(magnitude.negated_if(x.is_negative() != y.is_negative()), bits, direction)
}

fn root(x: &Dyadic, bits: usize, direction: Direction) -> Dyadic {
    let shift = (2 * bits + 2).saturating_sub(length(x.significand()));
    let shift = shift + usize::from((x.exponent() - shift).bit(0));
    let (whole, rest) = (x.significand().unsigned_abs() << shift).sqrt_rem();
    round(with_sticky_bit(whole.into(), !rest.is_zero(), (x.exponent() - shift) / 2), bits, direction)
}

fn floor(x: &Dyadic) -> Dyadic {
    if *x.exponent() >= IBig::ZERO { x.clone() } else { Dyadic::new(x.to_fixed(0), 0) }
}

/// Whether |`x`| < 2^`power`.
pub(super) fn is_below(x: &Dyadic, power: impl Into<IBig>) -> bool {
    x.is_zero() || x.exponent() + length(x.significand()) <= power.into()
}

/// The reals from `low` to `high`, both included. Its operations keep `bits` bits of each end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub low: Dyadic,
    pub high: Dyadic,
}

impl From<Dyadic> for Interval {
    fn from(x: Dyadic) -> Self {
        Self { low: x.clone(), high: x }
    }
}

impl ops::Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Interval {
    pub fn around(x: &Fraction, bits: usize) -> Self {
        let end = |direction| match x.as_dyadic() {
            Some(x) => round(x.clone(), bits, direction),
            None => quotient(x.numerator(), &x.denominator(), bits, direction),
        };
        Self { low: end(Down), high: end(Up) }
    }

    /// The reals of magnitude at most `radius`.
    pub fn within(radius: Dyadic) -> Self {
        Self { low: -radius.clone(), high: radius }
    }

    /// The sign that all its numbers have, if they have just one.
    pub fn sign(&self) -> Option<Ordering> {
        let [low, high] = [&self.low, &self.high].map(|end| end.cmp(&Dyadic::ZERO));
        (low == high).then_some(low)
    }

    /// The greatest magnitude of its numbers.
    pub fn magnitude(&self) -> Dyadic {
        match (self.low.is_negative(), self.high.is_negative()) {
            (false, _) => self.high.clone(),
            (_, true) => self.low.abs(),
            _ => self.low.abs().max(self.high.clone()),
        }
    }

    /// The distance between its ends, or a little more.
    pub fn width(&self) -> Dyadic {
        sum(&self.high, &-self.low.clone(), 32, Up)
    }

    /// Whether its numbers have one sign, and agree in about their first `bits` bits.
    pub fn is_narrow(&self, bits: usize) -> bool {
        self.sign().is_some() && is_below(&self.width(), self.low.log2() - bits)
    }

    pub fn hull(&self, other: &Self) -> Self {
        Self { low: (&self.low).min(&other.low).clone(), high: (&self.high).max(&other.high).clone() }
    }

    pub fn scaled(&self, power: &IBig) -> Self {
        Self { low: self.low.scaled(power.clone()), high: self.high.scaled(power.clone()) }
    }

    pub fn abs(&self) -> Self {
        match (self.low.is_negative(), self.high.is_negative()) {
            (false, _) => self.clone(),
            (_, true) => -self.clone(),
            _ => Self { low: Dyadic::ZERO, high: self.magnitude() },
        }
    }

    pub fn floor(&self) -> Self {
        Self { low: floor(&self.low), high: floor(&self.high) }
    }

    pub fn ceil(&self) -> Self {
        -(-self.clone()).floor()
    }

    pub fn add(&self, other: &Self, bits: usize) -> Self {
        Self { low: sum(&self.low, &other.low, bits, Down), high: sum(&self.high, &other.high, bits, Up) }
    }

    pub fn sub(&self, other: &Self, bits: usize) -> Self {
        self.add(&-other.clone(), bits)
    }

    pub fn mul(&self, other: &Self, bits: usize) -> Self {
        let (Self { low: a, high: b }, Self { low: c, high: d }) = (self, other);
        // Each is at least zero (false, false), below zero (true, true), or on both sides.
        let (low, high) = match [a, b, c, d].map(Dyadic::is_negative) {
            [false, _, false, _] => (a * c, b * d),
            [false, _, _, true] => (b * c, a * d),
            [false, _, true, false] => (b * c, b * d),
            [_, true, false, _] => (a * d, b * c),
            [_, true, _, true] => (b * d, a * c),
            [_, true, true, false] => (a * d, a * c),
            [true, false, false, _] => (a * d, b * d),
            [true, false, _, true] => (b * c, a * c),
            [true, false, true, false] => ((a * d).min(b * c), (a * c).max(b * d)),
        };
        Self { low: round(low, bits, Down), high: round(high, bits, Up) }
    }

    pub fn square(&self, bits: usize) -> Self {
        let magnitude = self.abs();
        magnitude.mul(&magnitude, bits)
    }

    /// The quotient by an interval that does not hold zero.
    pub fn div(&self, other: &Self, bits: usize) -> Self {
        if other.low.is_negative() {
            return -self.div(&-other.clone(), bits);
        }
        let (small, large) = (&other.low, &other.high);
        Self {
            low: quotient(&self.low, if self.low.is_negative() { small } else { large }, bits, Down),
            high: quotient(&self.high, if self.high.is_negative() { large } else { small }, bits, Up),
        }
    }

    /// The root of an interval that holds nothing negative.
    pub fn sqrt(&self, bits: usize) -> Self {
        Self { low: root(&self.low, bits, Down), high: root(&self.high, bits, Up) }
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;
    use crate::random::Random;

    fn number(random: &mut Random) -> Dyadic {
        Dyadic::new(random.between(-300, 300) >> random.between(0, 8), random.between(-20, 20))
    }

    fn interval(random: &mut Random) -> Interval {
        Interval::from(number(random)).hull(&number(random).into())
    }

    /// The narrowest interval of 5 bits around some exact results.
    fn tightest(results: impl IntoIterator<Item = Fraction>) -> Interval {
        let around = |x: Fraction| {
            let unit = x.log2() - 4;
            let (units, is_inexact) = x.cut(&unit);
            let [low, high] = [false, is_inexact].map(|up| Dyadic::new(&units + u8::from(up), unit.clone()));
            if x.is_negative() { -Interval { low, high } } else { Interval { low, high } }
        };
        results.into_iter().map(around).reduce(|all, next| all.hull(&next)).unwrap()
    }

    #[test]
    fn arithmetic_gives_the_narrowest_enclosure() {
        let mut random = Random::new(1, 0);
        for _ in 0..20_000 {
            let (x, y) = (interval(&mut random), interval(&mut random));
            let corners = [(&x.low, &y.low), (&x.low, &y.high), (&x.high, &y.low), (&x.high, &y.high)];
            assert_eq!(x.add(&y, 5), tightest(corners.map(|(x, y)| (x + y).into())));
            assert_eq!(x.sub(&y, 5), tightest(corners.map(|(x, y)| (x - y).into())));
            assert_eq!(x.mul(&y, 5), tightest(corners.map(|(x, y)| (x * y).into())));
            if y.sign().is_some_and(Ordering::is_ne) {
                let divide = |(x, y): (&Dyadic, &Dyadic)| {
                    &Fraction::from(x.clone()) * &Fraction::from(y.clone()).inverse()
                };
                assert_eq!(x.div(&y, 5), tightest(corners.map(divide)));
            }
            let (square, root) = (x.abs(), x.abs().sqrt(5));
            assert!(&root.low * &root.low <= square.low && &root.high * &root.high >= square.high);
        }
    }
}
