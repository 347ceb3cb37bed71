//! The exact numbers that literals and constant expressions stand for.

use std::ops;

use dashu_int::ops::{Abs, BitTest, Gcd, UnsignedAbs};

use crate::{Dyadic, IBig};

/// An exact rational number. Its powers of two and ten stay symbolic, so they may be of any size.
///
/// `==` compares the way two numbers are held; subtract them to compare their values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rational {
    pub(crate) numerator: Dyadic,
    /// A positive odd integer.
    pub(crate) denominator: Dyadic,
    /// The power of ten.
    pub(crate) power: IBig,
}

impl Rational {
    /// Zero.
    pub const ZERO: Self = Self::new(Dyadic::ZERO, IBig::ZERO);

    /// The number `coefficient * 10^power`.
    pub const fn new(coefficient: Dyadic, power: IBig) -> Self {
        Self { numerator: coefficient, denominator: Dyadic::ONE, power }
    }

    fn reduced(numerator: Dyadic, denominator: &Dyadic, power: IBig) -> Self {
        let common = IBig::from(numerator.significand().gcd(denominator.significand()))
            * denominator.significand().sign();
        Self {
            numerator: Dyadic::new(
                numerator.significand() / &common,
                numerator.exponent() - denominator.exponent(),
            ),
            denominator: Dyadic::new(denominator.significand() / common, 0),
            power,
        }
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    /// Whether this is below zero.
    pub fn is_negative(&self) -> bool {
        self.numerator.is_negative()
    }

    /// How many bits it takes to hold, which is what computing with it costs.
    pub fn bits(&self) -> usize {
        let parts = [
            self.numerator.significand(),
            self.numerator.exponent(),
            self.denominator.significand(),
            &self.power,
        ];
        parts.into_iter().map(|part| part.unsigned_abs().bit_len()).sum()
    }

    /// How many bits its power of ten has. Rounding it takes a squaring for each.
    pub fn power_bits(&self) -> usize {
        (&self.power).unsigned_abs().bit_len()
    }

    /// `self / divisor`, unless that is zero.
    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        let denominator =
            Some(&self.denominator * &divisor.numerator).filter(|product| !product.is_zero())?;
        Some(Self::reduced(
            &self.numerator * &divisor.denominator,
            &denominator,
            &self.power - &divisor.power,
        ))
    }

    /// `self + other`, unless lining them up takes more than `limit` bits.
    pub fn checked_add(&self, other: &Self, limit: usize) -> Option<Self> {
        if self.is_zero() || other.is_zero() {
            return Some(if self.is_zero() { other } else { self }.clone());
        }
        let (high, low) = if self.power > other.power { (self, other) } else { (other, self) };
        let tens = usize::try_from(&high.power - &low.power).ok().filter(|&tens| tens <= limit / 4)?;
        usize::try_from((high.numerator.exponent() - low.numerator.exponent()).abs())
            .ok()
            .filter(|&twos| twos <= limit)?;
        let raised = &high.numerator * &Dyadic::new(IBig::from(5).pow(tens), tens);
        let numerator = &(&raised * &low.denominator) + &(&low.numerator * &high.denominator);
        Some(Self::reduced(numerator, &(&high.denominator * &low.denominator), low.power.clone()))
    }
}

impl From<IBig> for Rational {
    fn from(integer: IBig) -> Self {
        Self::new(Dyadic::new(integer, 0), IBig::ZERO)
    }
}

impl ops::Neg for Rational {
    type Output = Self;

    fn neg(self) -> Self {
        Self { numerator: -self.numerator, ..self }
    }
}

impl ops::Mul for &Rational {
    type Output = Rational;

    fn mul(self, other: Self) -> Rational {
        let denominator = &self.denominator * &other.denominator;
        Rational::reduced(&self.numerator * &other.numerator, &denominator, &self.power + &other.power)
    }
}
