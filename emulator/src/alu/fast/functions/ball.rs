//! Numbers of two limbs that carry a bound on their own error.
//!
//! A formula written on these needs no error analysis of its own: each operation works out the
//! bound of its result. The bound is a host float. It is never part of a result, only of the choice
//! between accepting one and turning to big numbers. Its own rounding errs by 2^-53 of it a step,
//! which [`Ball::ends`] covers many times over by doubling it.

use std::ops;

use tfpu_isa_spec::{Dyadic, UBig};

use crate::alu::fast::{
    limb::{Exponent, Limb, Sign, Wide},
    real::{Real, Unrounded},
    root::{self, two_to},
};

/// A number within `error` times `bits * 2^(exponent - 2B + 1)` of that, with its sign. The top bit
/// is set, except in an exact zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ball<L: Limb> {
    pub bits: Wide<L>,
    pub exponent: L::Exponent,
    pub error: f64,
    pub negative: bool,
}

/// A fraction of two limbs, as a float that is within 2^-52 of it if its top bit is set.
#[inline(always)]
fn rough<L: Limb>(bits: Wide<L>) -> f64 {
    (bits.high.head() >> 1) as i64 as f64 * two_to(-63)
}

impl<L: Limb> Ball<L> {
    pub const ZERO: Self = Self { bits: Wide::ZERO, ..Self::ONE };
    pub const ONE: Self = Self { bits: Wide::TOP, exponent: Exponent::ZERO, error: 0.0, negative: false };
    /// A bound on the relative error that one operation adds.
    pub const ROUNDING: f64 = two_to(4 - Wide::<L>::BITS as i32);

    /// The number `magnitude * 2^unit`, exactly.
    #[inline(always)]
    pub fn exact(magnitude: L, unit: L::Exponent, negative: bool) -> Self {
        if magnitude == L::ZERO {
            return Self::ZERO;
        }
        let zeros = magnitude.leading_zeros();
        let exponent = unit.offset((L::BITS - 1 - zeros) as i32);
        Self { bits: Wide::from_high(magnitude << zeros), exponent, error: 0.0, negative }
    }

    #[inline(always)]
    pub fn whole(x: L::Exponent) -> Self {
        let negative = x < Exponent::ZERO;
        Self::exact(L::from_signed(x).negated_if(negative), Exponent::ZERO, negative)
    }

    /// The number within `error` of `fraction / 2^2B`, times 2^`scale`.
    #[inline(always)]
    pub fn from_fraction(fraction: Wide<L>, error: f64, scale: L::Exponent, negative: bool) -> Self {
        let (bits, zeros, error) = match fraction.normalised() {
            Some((bits, zeros)) => (bits, zeros, error),
            None if error == 0.0 => return Self::ZERO,
            None => (Wide::TOP, Wide::<L>::BITS - 1, error + Self::ROUNDING),
        };
        let error = error * two_to(zeros as i32) / rough(bits);
        Self { bits, exponent: scale.offset(-1 - zeros as i32), error, negative }
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.bits.high == L::ZERO
    }

    #[inline(always)]
    pub fn is_exact(self) -> bool {
        self.error == 0.0
    }

    /// Whether its magnitude, if exact, is a power of two.
    #[inline(always)]
    pub fn is_power_of_two(self) -> bool {
        self.bits == Wide::TOP
    }

    #[inline(always)]
    pub fn negated_if(self, condition: bool) -> Self {
        Self { negative: self.negative != condition, ..self }
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self { negative: false, ..self }
    }

    /// A number between zero and twice this one, such as the rest of a series whose next term this is.
    #[inline(always)]
    pub fn or_less(self) -> Self {
        // The excess over 1 keeps both ends inside, however the bound itself is rounded.
        Self { error: 2.0 * self.error + 1.0 + two_to(-8), ..self }
    }

    /// With a further relative error.
    #[inline(always)]
    pub fn widened(self, error: f64) -> Self {
        Self { error: self.error + error, ..self }
    }

    /// `self * 2^power`.
    #[inline(always)]
    pub fn scaled(self, power: i32) -> Self {
        Self { exponent: self.exponent.offset(power), ..self }
    }

    /// The magnitude in units of 2^`unit`, as a float. Past 2^±500 it stays at about that.
    #[inline(always)]
    pub fn size(self, unit: L::Exponent) -> f64 {
        rough(self.bits) * two_to(self.exponent.plus(-unit).within(500) + 1)
    }

    /// The nearest multiple of 2^-`places` as a count, modulo 2^2B, and what is left. The
    /// count must be below 2^(2B - 1).
    #[inline(always)]
    pub fn split(self, places: u32) -> (Wide<L>, Self) {
        let Ok(whole_bits) = u32::try_from(self.exponent.within(256) + 1 + places as i32) else {
            return (Wide::ZERO, self);
        };
        let fraction = self.bits << whole_bits;
        let up = fraction.has_top();
        let count = (self.bits.shr_near(1) >> (Wide::<L>::BITS - 1 - whole_bits)) + Wide::from_low(up.into());
        let error = self.error * rough(self.bits) * two_to(whole_bits as i32);
        let rest = Self::from_fraction(
            fraction.negated_if(up),
            error,
            (-(places as i32)).into(),
            self.negative != up,
        );
        (count.negated_if(self.negative), rest)
    }

    /// The root of the magnitude.
    pub fn sqrt(self) -> Self {
        if self.is_zero() {
            return self;
        }
        const ACCURACY: u32 = 32;
        let is_even = L::from_signed(self.exponent).tail() & 1 == 0;
        let root = root::estimate(self.bits.shr_near(is_even.into()), ACCURACY);
        let own = Self::from_fraction(
            root,
            two_to(-((L::BITS + ACCURACY) as i32)),
            (self.exponent >> 1).offset(1),
            false,
        );
        // The root of 1 ± e is within e of 1.
        Self { error: product_error(own.error, checked(self.error)) + Self::ROUNDING, ..own }
    }

    /// The root of the magnitude, if both are exact and the root fits a limb.
    #[inline(never)]
    pub fn exact_root(self) -> Option<Self> {
        if self.is_zero() {
            return Some(self);
        }
        if !self.is_exact() || self.bits.trailing_zeros() < root::ROOM {
            return None;
        }
        let radicand = self.scaled(root::ROOM as i32);
        let [floor, ceiling] = root::root(self.bits.shr_near(root::ROOM), radicand.unit()).bounds();
        (floor == ceiling).then(|| floor.into())
    }

    /// The number itself, if it is exact and not zero.
    #[inline(always)]
    pub fn exactly(self) -> Option<Unrounded<L>> {
        self.is_exact().then(|| Unrounded::of(self.bits, self.unit(), Sign::minus_if(self.negative)))?
    }

    /// An inexact number, if its error cannot reach a bit that rounding reads.
    #[inline(always)]
    pub fn settled(self) -> Option<Unrounded<L>> {
        let middle = Unrounded::of(self.bits, self.unit(), Sign::minus_if(self.negative))?;
        if self.error < two_to(-14 - L::BITS as i32) { middle.settled() } else { None }
    }

    /// The least and the greatest magnitude that it can have, in twice its unit, unless the error is large.
    #[inline(always)]
    fn extremes(self) -> Option<[Wide<L>; 2]> {
        let error = self.error + Self::ROUNDING;
        // Half of `bits` is below 2^(2B - 1), and the error below twice its own leading bit.
        let place = (error.to_bits() >> 52) as u32 + Wide::<L>::BITS + 1 - 1023;
        let (middle, radius) = (self.bits.shr_near(1), Wide::ONE << (place % Wide::<L>::BITS));
        (error < two_to(-8) && !self.is_zero()).then_some([middle - radius, middle + radius])
    }

    /// Its [`extremes`](Self::extremes), ready to be rounded.
    #[inline(always)]
    pub fn ends(self) -> Option<[Unrounded<L>; 2]> {
        let [least, most] = self.extremes()?;
        let end = |bits| Unrounded::of(bits, self.unit().offset(1), Sign::minus_if(self.negative));
        Some([end(least)?, end(most)?])
    }

    /// Its [`extremes`](Self::extremes), as exact numbers. Zero has none.
    pub fn bounds(self) -> Option<[Self; 2]> {
        if self.is_exact() {
            return (!self.is_zero()).then_some([self; 2]);
        }
        Some(
            self.extremes()?
                .map(|bits| Self::from_fraction(bits, 0.0, self.exponent.offset(2), self.negative)),
        )
    }

    /// The number that it is centred on.
    pub fn middle(self) -> Dyadic {
        let bits = UBig::from(self.bits.high.into()) << L::BITS as usize | UBig::from(self.bits.low.into());
        Dyadic::new(bits, self.unit().into()).negated_if(self.negative)
    }

    /// The exponent of the last bit.
    #[inline(always)]
    pub fn unit(self) -> L::Exponent {
        self.exponent.offset(1 - Wide::<L>::BITS as i32)
    }
}

impl Ball<u128> {
    /// A constant, on the limb in use.
    #[inline(always)]
    pub fn resized<L: Limb>(&self) -> Ball<L> {
        let high = L::truncate(self.bits.high >> (128 - L::BITS));
        let low = L::truncate(if L::BITS == 128 { self.bits.low } else { self.bits.high });
        let error =
            if self.is_exact() && self.bits.low == 0 { 0.0 } else { self.error + Ball::<L>::ROUNDING };
        Ball {
            bits: Wide { high, low },
            exponent: (self.exponent as i64).into(),
            error,
            negative: self.negative,
        }
    }
}

/// The relative error of a product.
#[inline(always)]
fn product_error(x: f64, y: f64) -> f64 {
    x + y + x * y
}

/// A relative error that must leave no doubt about the sign, or else no bound at all.
#[inline(always)]
fn checked(error: f64) -> f64 {
    if error < 0.5 { error } else { f64::INFINITY }
}

impl<L: Limb> From<Real<L>> for Ball<L> {
    #[inline(always)]
    fn from(x: Real<L>) -> Self {
        Self::exact(x.magnitude, x.exponent.offset(1 - L::BITS as i32), x.sign.is_minus())
    }
}

impl<L: Limb> ops::Neg for Ball<L> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self.negated_if(true)
    }
}

impl<L: Limb> ops::Add for Ball<L> {
    type Output = Self;

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn add(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self };
        }
        let (large, small) = if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        // Both are halved, to leave room for a carry.
        let distance = large.exponent.above(small.exponent, Wide::<L>::BITS - 1);
        let (upper, lower) = (large.bits.shr_near(1), small.bits.shr_near(1) >> distance);
        let is_opposed = large.negative != small.negative;
        let total = upper + lower.negated_if(is_opposed);
        let is_reversed = is_opposed & total.has_top();
        let inherited =
            large.error * rough(large.bits) + small.error * rough(small.bits) * two_to(-(distance as i32));
        let is_exact =
            inherited == 0.0 && large.bits.trailing_zeros() > 0 && small.bits.trailing_zeros() > distance;
        let error = if is_exact { 0.0 } else { inherited / 2.0 + Self::ROUNDING };
        Self::from_fraction(
            total.negated_if(is_reversed),
            error,
            large.exponent.offset(2),
            large.negative != is_reversed,
        )
    }
}

impl<L: Limb> ops::Sub for Ball<L> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<L: Limb> ops::Mul for Ball<L> {
    type Output = Self;

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn mul(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        let product = self.bits.high_product(other.bits);
        let inherited = product_error(self.error, other.error);
        let is_exact =
            inherited == 0.0 && self.bits.trailing_zeros() + other.bits.trailing_zeros() >= Wide::<L>::BITS;
        Self {
            bits: product.shl_near((!product.has_top()).into()),
            exponent: self.exponent.plus(other.exponent).offset(product.has_top().into()),
            error: if is_exact { 0.0 } else { inherited + Self::ROUNDING },
            negative: self.negative != other.negative,
        }
    }
}

impl<L: Limb> ops::Div for Ball<L> {
    type Output = Self;

    /// The divisor is not zero.
    #[inline]
    fn div(self, other: Self) -> Self {
        if self.is_zero() {
            return self;
        }
        let (bits, is_halved, has_remainder) = self.bits.ratio(other.bits);
        // 1 / (1 ± e) is within e + 2e^2 of 1.
        let inherited = product_error(self.error, checked(other.error) * (1.0 + 2.0 * other.error));
        let is_exact = inherited == 0.0 && !has_remainder && self.bits.trailing_zeros() > 0;
        Self {
            bits,
            exponent: self.exponent.plus(-other.exponent).offset(i32::from(is_halved) - 1),
            error: if is_exact { 0.0 } else { inherited + Self::ROUNDING },
            negative: self.negative != other.negative,
        }
    }
}

/// The truth is within the error that a result claims, and that error leaves `spare` bits more than a limb's.
#[cfg(test)]
#[track_caller]
pub(super) fn assert_encloses<L: Limb>(
    ball: Ball<L>,
    truth: Dyadic,
    spare: i32,
    case: impl std::fmt::Display,
) {
    let error = Dyadic::from_f64(ball.error + Ball::<L>::ROUNDING).unwrap();
    assert!((&truth - &ball.middle()).abs() <= &error * &ball.middle().abs(), "{case}");
    assert!(ball.error < two_to(-(L::BITS as i32) - spare), "{case}: {}", ball.error);
}
