//! Exact fractions.

use std::ops;

use dashu_int::ops::{Abs, DivRem, Gcd, UnsignedAbs};
use tfpu_isa_spec::{Dyadic, IBig, UBig};

/// A fraction in lowest terms. Its power of two is an exponent, and so may be of any size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fraction {
    numerator: Dyadic,
    /// A positive odd number.
    denominator: IBig,
}

/// The bits in the magnitude of `x`.
pub(super) fn length(x: &IBig) -> usize {
    let (_, words) = x.as_sign_words();
    let Some(top) = words.last() else { return 0 };
    size_of_val(words) * 8 - top.leading_zeros() as usize
}

/// The `index`th root of a positive odd number, if that is whole.
fn whole_root(x: &IBig, index: &IBig) -> Option<IBig> {
    if x.is_one() {
        return Some(IBig::ONE);
    }
    let index = usize::try_from(index).ok().filter(|&index| index < length(x))?;
    let root = x.nth_root(index);
    (root.pow(index) == *x).then_some(root)
}

impl From<Dyadic> for Fraction {
    fn from(numerator: Dyadic) -> Self {
        Self { numerator, denominator: IBig::ONE }
    }
}

impl Fraction {
    pub const ZERO: Self = Self { numerator: Dyadic::ZERO, denominator: IBig::ONE };

    pub fn whole(value: impl Into<IBig>) -> Self {
        Dyadic::new(value, 0).into()
    }

    fn reduced(numerator: Dyadic, denominator: IBig) -> Self {
        if denominator.is_one() {
            return numerator.into();
        }
        let (significand, exponent) = numerator.into_parts();
        let common = IBig::from((&significand).gcd(&denominator));
        Self { numerator: Dyadic::new(significand / &common, exponent), denominator: denominator / common }
    }

    pub fn numerator(&self) -> &Dyadic {
        &self.numerator
    }

    pub fn denominator(&self) -> Dyadic {
        Dyadic::new(self.denominator.clone(), 0)
    }

    pub fn as_dyadic(&self) -> Option<&Dyadic> {
        self.denominator.is_one().then_some(&self.numerator)
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub fn is_negative(&self) -> bool {
        self.numerator.is_negative()
    }

    pub fn is_whole(&self) -> bool {
        self.denominator.is_one() && *self.numerator.exponent() >= IBig::ZERO
    }

    /// Its value, if that is whole and short.
    pub fn to_i64(&self) -> Option<i64> {
        let is_short = self.is_whole() && *self.numerator.exponent() < IBig::from(i64::BITS);
        is_short.then(|| self.numerator.to_fixed(0).try_into().ok())?
    }

    pub fn is_odd(&self) -> bool {
        self.denominator.is_one() && self.numerator.exponent().is_zero() && !self.is_zero()
    }

    pub fn negated_if(self, negative: bool) -> Self {
        Self { numerator: self.numerator.negated_if(negative), ..self }
    }

    /// How many bits it takes to hold, apart from its exponent.
    pub fn bits(&self) -> usize {
        length(self.numerator.significand()) + length(&self.denominator)
    }

    /// At least log2 of the larger of p and q, where the fraction is p / q for whole numbers.
    pub fn height(&self) -> UBig {
        let exponent = self.numerator.exponent();
        let top = length(self.numerator.significand()) + exponent.max(&IBig::ZERO);
        let bottom = length(&self.denominator) - exponent.min(&IBig::ZERO);
        top.max(bottom).unsigned_abs()
    }

    /// floor(log2 |x|), for a nonzero x.
    pub fn log2(&self) -> IBig {
        let estimate = self.numerator.log2() - (length(&self.denominator) - 1);
        let is_over =
            !self.denominator.is_one() && self.numerator.abs() < self.denominator().scaled(estimate.clone());
        estimate - u8::from(is_over)
    }

    /// floor(|x| / 2^`unit`), which must be of modest size, and whether that dropped anything.
    pub fn cut(&self, unit: &IBig) -> (IBig, bool) {
        let (units, rest) = self.numerator.abs().to_fixed(-unit).div_rem(&self.denominator);
        (units, !self.is_zero() && (!rest.is_zero() || self.numerator.exponent() < unit))
    }

    /// `self + other`, unless lining them up takes more than `limit` bits.
    pub fn checked_add(&self, other: &Self, limit: usize) -> Option<Self> {
        let gap = usize::try_from((self.numerator.exponent() - other.numerator.exponent()).abs()).ok()?;
        if gap.saturating_add(self.bits().max(other.bits())) > limit {
            return None;
        }
        if self.denominator == other.denominator {
            return Some(Self::reduced(&self.numerator + &other.numerator, self.denominator.clone()));
        }
        let numerator = &(&self.numerator * &other.denominator()) + &(&other.numerator * &self.denominator());
        Some(Self::reduced(numerator, &self.denominator * &other.denominator))
    }

    /// 1 / x, for a nonzero x.
    pub fn inverse(&self) -> Self {
        let numerator = Dyadic::new(self.denominator.clone(), -self.numerator.exponent());
        Self {
            numerator: numerator.negated_if(self.is_negative()),
            denominator: self.numerator.significand().abs(),
        }
    }

    /// The `index`th root of a positive fraction, if that is a fraction too.
    pub fn root(&self, index: &IBig) -> Option<Self> {
        let (exponent, rest) = self.numerator.exponent().div_rem(index);
        if !rest.is_zero() {
            return None;
        }
        let denominator = whole_root(&self.denominator, index)?;
        Some(Self {
            numerator: Dyadic::new(whole_root(self.numerator.significand(), index)?, exponent),
            denominator,
        })
    }

    /// The whole numbers p and q > 0 of which it is the quotient, if each has at most `limit` bits.
    pub fn terms(&self, limit: usize) -> Option<(IBig, IBig)> {
        if self.height() > limit.into() {
            return None;
        }
        let shift = -self.numerator.exponent().min(&IBig::ZERO);
        Some((self.numerator.to_fixed(shift.clone()), self.denominator().to_fixed(shift)))
    }

    /// `self` times `base` to a power, for a positive `base`.
    pub fn times_power(&self, base: u16, power: isize) -> Self {
        let scale = Self::whole(IBig::from(base).pow(power.unsigned_abs()));
        self * &if power < 0 { scale.inverse() } else { scale }
    }
}

impl ops::Mul for &Fraction {
    type Output = Fraction;

    fn mul(self, other: Self) -> Fraction {
        Fraction::reduced(&self.numerator * &other.numerator, &self.denominator * &other.denominator)
    }
}
