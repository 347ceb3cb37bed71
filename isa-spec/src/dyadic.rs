//! Exact binary fractions with exponents of any size.

use std::{cmp::Ordering, fmt, ops};

use dashu_int::ops::{Abs, BitTest, UnsignedAbs};

use crate::{IBig, naf};

/// The exact number `significand * 2^exponent`, kept with an odd significand. The default is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dyadic {
    significand: IBig,
    exponent: IBig,
}

impl Dyadic {
    /// Zero.
    pub const ZERO: Self = Self { significand: IBig::ZERO, exponent: IBig::ZERO };

    /// One.
    pub const ONE: Self = Self { significand: IBig::ONE, exponent: IBig::ZERO };

    /// The number `significand * 2^exponent`.
    pub fn new(significand: impl Into<IBig>, exponent: impl Into<IBig>) -> Self {
        let (significand, exponent) = (significand.into(), exponent.into());
        match significand.trailing_zeros() {
            None => Self::ZERO,
            Some(0) => Self { significand, exponent },
            Some(zeros) => Self { significand: significand >> zeros, exponent: exponent + zeros },
        }
    }

    /// The significand, which is odd or zero.
    pub fn significand(&self) -> &IBig {
        &self.significand
    }

    /// The exponent of the significand's last bit.
    pub fn exponent(&self) -> &IBig {
        &self.exponent
    }

    /// The significand and the exponent.
    pub fn into_parts(self) -> (IBig, IBig) {
        (self.significand, self.exponent)
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.significand.is_zero()
    }

    /// Whether this is below zero.
    pub fn is_negative(&self) -> bool {
        self.significand.sign() == dashu_int::Sign::Negative
    }

    /// The magnitude.
    pub fn abs(&self) -> Self {
        Self { significand: (&self.significand).abs(), exponent: self.exponent.clone() }
    }

    /// This number, negated if `negative`.
    pub fn negated_if(self, negative: bool) -> Self {
        if negative { -self } else { self }
    }

    /// This number times 2^`power`.
    pub fn scaled(&self, power: impl Into<IBig>) -> Self {
        Self::new(self.significand.clone(), &self.exponent + power.into())
    }

    /// The paper's wd(x) = floor(log2(3|x|/2)): the exponent of the leading NAF digit of a nonzero x.
    pub fn width(&self) -> IBig {
        &self.exponent + naf::size(&self.significand) - 1
    }

    /// floor(log2 |x|), for a nonzero x.
    pub fn log2(&self) -> IBig {
        &self.exponent + (&self.significand).unsigned_abs().bit_len() - 1
    }

    /// floor(x * 2^`bits`), for a result that is known to be of modest size.
    ///
    /// # Panics
    /// If the result has more bits than memory does.
    pub fn to_fixed(&self, bits: impl Into<IBig>) -> IBig {
        let shift = &self.exponent + bits.into();
        if shift < IBig::ZERO || self.is_zero() {
            &self.significand >> usize::try_from(-shift).unwrap_or(usize::MAX >> 1)
        } else {
            &self.significand << usize::try_from(shift).expect("a fixed-point number of modest size")
        }
    }

    /// The exact value of a finite `f64`, taken from its bits.
    pub fn from_f64(x: f64) -> Option<Self> {
        let (biased, fraction) = ((x.to_bits() >> 52 & 0x7ff) as i32, x.to_bits() & ((1 << 52) - 1));
        let magnitude = match biased {
            0x7ff => return None,
            0 => Self::new(fraction, -1074),
            _ => Self::new(fraction | 1 << 52, biased - 1075),
        };
        Some(magnitude.negated_if(x.is_sign_negative()))
    }

    /// The nearest `f64`, ties to even, built from bits.
    pub fn to_f64(&self) -> f64 {
        let top = self.log2().clamp((-1022).into(), 1024.into());
        let top = i64::try_from(top).unwrap_or_default();
        let bits = if self.is_zero() {
            0
        } else if top == 1024 {
            f64::INFINITY.to_bits()
        } else {
            let halves = u64::try_from(self.abs().to_fixed(53 - top)).unwrap_or_default();
            let tie = self.exponent == IBig::from(top - 53);
            let significand = if tie { (halves + (halves >> 1 & 1)) >> 1 } else { (halves + 1) >> 1 };
            // The hidden bit, and any carry from rounding, add into the exponent field.
            (((top + 1022) as u64) << 52) + significand
        };
        f64::from_bits(bits | u64::from(self.is_negative()) << 63)
    }
}

impl ops::Neg for Dyadic {
    type Output = Self;

    fn neg(self) -> Self {
        Self { significand: -self.significand, ..self }
    }
}

impl ops::Mul for &Dyadic {
    type Output = Dyadic;

    fn mul(self, other: Self) -> Dyadic {
        Dyadic::new(&self.significand * &other.significand, &self.exponent + &other.exponent)
    }
}

/// The exact sum, which has as many bits as the exponents are apart.
impl ops::Add for &Dyadic {
    type Output = Dyadic;

    fn add(self, other: Self) -> Dyadic {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }.clone();
        }
        let last = (&self.exponent).min(&other.exponent);
        Dyadic::new(self.to_fixed(-last) + other.to_fixed(-last), last.clone())
    }
}

/// The exact difference, which has as many bits as the exponents are apart.
impl ops::Sub for &Dyadic {
    type Output = Dyadic;

    fn sub(self, other: Self) -> Dyadic {
        self + &-other.clone()
    }
}

impl Ord for Dyadic {
    fn cmp(&self, other: &Self) -> Ordering {
        let signs = self.significand.signum().cmp(&other.significand.signum());
        if signs.is_ne() || self.is_zero() {
            return signs;
        }
        match self.log2().cmp(&other.log2()) {
            Ordering::Equal => (self - other).significand.cmp(&IBig::ZERO),
            order if self.is_negative() => order.reverse(),
            order => order,
        }
    }
}

impl PartialOrd for Dyadic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The exact value: an integer or a fraction if that is short, else `m * 2^e`.
impl fmt::Display for Dyadic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match i32::try_from(&self.exponent) {
            Ok(0..=32) => self.to_fixed(0).to_string(),
            Ok(power @ -32..0) => format!("{}/{}", self.significand, 1_u64 << -power),
            _ => format!("{} * 2^{}", self.significand, self.exponent),
        })
    }
}
