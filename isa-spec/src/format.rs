//! The pure real format of any width: its range, its precision and how to round to it.

use std::{fmt, ops};

use dashu_int::ops::{Abs, DivRem};

use crate::{Dyadic, IBig, Trit, naf};

/// How an exact result becomes a value of the format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Rounding {
    /// Cut the nonadjacent form after the last digit that fits. This is the paper's rule.
    #[default]
    Truncate,
    /// Take the closest value. A tie goes where `Truncate` sends it.
    Nearest,
}

impl Rounding {
    /// Both modes. A mode's index here is its number in programs and images.
    pub const ALL: [Self; 2] = [Self::Truncate, Self::Nearest];

    /// `truncate` or `nearest`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Truncate => "truncate",
            Self::Nearest => "nearest",
        }
    }
}

impl fmt::Display for Rounding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What rounding did. It prints as letters in the order `xou`, or `-` for none.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Flags(u8);

impl Flags {
    /// The result is exact.
    pub const NONE: Self = Self(0);
    /// `x`: the result differs from the exact one.
    pub const INEXACT: Self = Self(1);
    /// `xo`: an exact magnitude was above the largest value.
    pub const OVERFLOW: Self = Self(3);
    /// `xu`: an exact magnitude was nonzero and below the smallest value.
    pub const UNDERFLOW: Self = Self(5);

    /// The flags as a number: `x` is 1, `o` is 2 and `u` is 4.
    #[inline]
    pub const fn bits(self) -> u8 {
        self.0
    }

    /// The flags with this number, if it is below 8.
    #[inline]
    pub const fn from_bits(bits: u8) -> Option<Self> {
        if bits < 8 { Some(Self(bits)) } else { None }
    }

    /// [`Flags::INEXACT`] if `inexact`, else none.
    #[inline]
    pub const fn inexact_if(inexact: bool) -> Self {
        Self(inexact as u8)
    }
}

impl ops::BitOr for Flags {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl ops::BitOrAssign for Flags {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl fmt::Display for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["-", "x", "o", "xo", "u", "xu", "ou", "xou"][usize::from(self.0)])
    }
}

impl fmt::Debug for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A result and the flags that making it raised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Rounded<T> {
    /// The result.
    pub value: T,
    /// What rounding did to it.
    pub flags: Flags,
}

impl<T> Rounded<T> {
    /// A result that needed no rounding.
    #[inline]
    pub const fn exact(value: T) -> Self {
        Self { value, flags: Flags::NONE }
    }

    /// The same flags on a converted result.
    #[inline]
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Rounded<U> {
        Rounded { value: convert(self.value), flags: self.flags }
    }
}

/// The pure reals of one width: NAF(n) reversed, then NAF(m), worth m * 2^(n - p + 1).
///
/// ```
/// use tfpu_isa_spec::{Dyadic, Format, Rounding};
///
/// let x = Dyadic::new(69, -6); // 1.078125
/// assert_eq!(Format::new(4).round(&x, Rounding::Truncate).value.to_string(), "1");
/// assert_eq!(Format::new(4).round(&x, Rounding::Nearest).value.to_string(), "9/8");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    width: u32,
    least_precision: u32,
}

impl Format {
    /// The format of `width` digits.
    ///
    /// # Panics
    /// If `width` is below 2.
    #[inline]
    pub const fn new(width: u32) -> Self {
        assert!(width >= 2, "a pure real has at least two digits");
        Self { width, least_precision: 1 }
    }

    /// The format of each of the `lanes` parts of a word. Beside others, a lane keeps at least
    /// two digits of significand.
    ///
    /// # Panics
    /// If a lane would have fewer than two digits.
    #[inline]
    pub const fn of_lanes(word_width: u32, lanes: u32) -> Self {
        Self { least_precision: if lanes == 1 { 1 } else { 2 }, ..Self::new(word_width / lanes) }
    }

    /// The number of digits.
    pub const fn width(self) -> u32 {
        self.width
    }

    /// The fewest digits that a significand may have.
    pub const fn least_precision(self) -> u32 {
        self.least_precision
    }

    /// The exponent of Omega.
    pub fn max_exponent(self) -> IBig {
        naf::largest(self.width - self.least_precision)
    }

    /// Omega, the largest value. Its inverse is the smallest above zero.
    pub fn omega(self) -> Dyadic {
        Dyadic::new(1, self.max_exponent())
    }

    /// The digits of significand that go with exponent `n`, or `None` outside the range.
    pub fn precision(self, n: &IBig) -> Option<u32> {
        let taken = u32::try_from(naf::size(n)).ok()?;
        self.width.checked_sub(taken).filter(|&p| p >= self.least_precision)
    }

    /// The unit in the last place of a nonzero `x`, or `None` outside the range.
    pub fn ulp(self, x: &Dyadic) -> Option<Dyadic> {
        self.split(x).map(|(n, p, _)| Dyadic::new(1, n - p + 1))
    }

    /// The n, p and m of `x`, with m cut to an integer by the paper's rule.
    pub(crate) fn split(self, x: &Dyadic) -> Option<(IBig, u32, IBig)> {
        let size = naf::size(x.significand());
        let n = x.exponent() + (size as isize - 1);
        let p = self.precision(&n).filter(|_| size > 0)?;
        let m = match size.checked_sub(p as usize) {
            None | Some(0) => x.significand() << (p as usize - size),
            Some(excess) => {
                let magnitude = x.significand().abs();
                let half = &magnitude >> 1;
                (((magnitude + &half) >> excess) - (half >> excess)) * x.significand().sign()
            }
        };
        Some((n, p, m))
    }

    /// Rounds `x` once. Nothing rounds to zero or to infinity.
    pub fn round(self, x: &Dyadic, mode: Rounding) -> Rounded<Dyadic> {
        if x.is_zero() {
            return Rounded::exact(Dyadic::ZERO);
        }
        let Some((n, p, m)) = self.split(x) else {
            return self.saturate(x.is_negative(), x.width() > IBig::ZERO);
        };
        let cut = Dyadic::new(m, n - (p - 1));
        if cut == *x {
            return Rounded::exact(cut);
        }
        let at_extreme = p == self.least_precision;
        let seeks_nearest = match mode {
            Rounding::Truncate => false,
            Rounding::Nearest => true,
        };
        if !seeks_nearest && !at_extreme {
            return Rounded { value: cut, flags: Flags::INEXACT };
        }
        // The cut is one of the two values around x, except where x is outside the range.
        let (cut, magnitude) = (cut.abs(), x.abs());
        let outward = magnitude > cut;
        let Some(other) = self.neighbour(&cut, outward) else {
            return self.saturate(x.is_negative(), outward);
        };
        let side = magnitude.scaled(1).cmp(&(&cut + &other));
        let value = if seeks_nearest && side.is_ne() && side.is_gt() == outward { other } else { cut };
        Rounded { value: value.negated_if(x.is_negative()), flags: Flags::INEXACT }
    }

    /// The result for a magnitude above Omega (if `large`) or below its inverse.
    pub fn saturate(self, negative: bool, large: bool) -> Rounded<Dyadic> {
        let (exponent, flags) = if large {
            (self.max_exponent(), Flags::OVERFLOW)
        } else {
            (-self.max_exponent(), Flags::UNDERFLOW)
        };
        Rounded { value: Dyadic::new(1, exponent).negated_if(negative), flags }
    }

    /// Rounds `numerator / denominator` once.
    ///
    /// # Panics
    /// If the denominator is zero.
    pub fn round_quotient(self, numerator: &Dyadic, denominator: &Dyadic, mode: Rounding) -> Rounded<Dyadic> {
        let (top, bottom) = (numerator.significand().abs(), denominator.significand().abs());
        let shift = (self.width as usize + 6 + naf::size(&bottom)).saturating_sub(naf::size(&top));
        let (quotient, remainder) = (top << shift).div_rem(&bottom);
        // Below the last digit, rounding only tells apart zero and the three thirds of a unit.
        // A quarter stands in for each.
        let quarters = if remainder.is_zero() { remainder } else { remainder * 3 / bottom + 1 };
        let exponent = numerator.exponent() - denominator.exponent() - (shift + 2);
        let magnitude = Dyadic::new((quotient << 2) + quarters, exponent);
        self.round(&magnitude.negated_if(numerator.is_negative() != denominator.is_negative()), mode)
    }

    /// The value next to the nonzero value `x`: farther from zero if `outward`, else nearer.
    /// There is none past Omega or its inverse.
    pub fn neighbour(self, x: &Dyadic, outward: bool) -> Option<Dyadic> {
        let (mut n, mut p, m) = self.split(x)?;
        let step = if outward { 1 } else { -1 };
        let mut m = m.abs() + step;
        if naf::size(&m) != p as usize {
            n += step;
            p = self.precision(&n)?;
            m = if outward { naf::largest(p - 1) + 1 } else { naf::largest(p) };
        }
        Some(Dyadic::new(m, n - p + 1).negated_if(x.is_negative()))
    }

    /// The positive values, from the smallest to Omega.
    pub fn values(self) -> impl Iterator<Item = Dyadic> {
        std::iter::successors(Some(self.saturate(false, false).value), move |x| self.neighbour(x, true))
    }

    /// The digits of `x` as a pure real, left to right, if it is a nonzero value of this format.
    pub fn spell(self, x: &Dyadic) -> Option<Vec<Trit>> {
        let (n, p, m) = self.split(x)?;
        let fits = naf::size(x.significand()) <= p as usize;
        fits.then(|| naf::digits(&n).into_iter().rev().chain(naf::digits(&m)).collect())
    }

    /// The value of the pure real with these digits, if they are one of this format.
    pub fn read(self, digits: &[Trit]) -> Option<Dyadic> {
        let point = digits.windows(2).position(|pair| !pair.contains(&Trit::Zero));
        let (exponent, significand) = digits.split_at(point.map_or(0, |index| index + 1));
        let push = |sum: IBig, &digit: &Trit| sum * 2 + digit as i8;
        let n = exponent.iter().rev().fold(IBig::ZERO, push);
        let x = Dyadic::new(significand.iter().fold(IBig::ZERO, push), n - significand.len() + 1);
        (self.spell(&x)? == digits).then_some(x)
    }
}
