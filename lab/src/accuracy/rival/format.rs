//! Each rival's values and rounding.

use std::fmt;

use dashu_int::ops::BitTest;
use tfpu_isa_spec::{Dyadic, IBig};

use crate::fpcore::real::Fraction;

/// The bits of a posit's exponent field, by the standard of 2022.
const ES: usize = 2;

/// A binary format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rival {
    /// IEEE 754, with subnormals, rounding to nearest and ties to even.
    Ieee {
        bits: u32,
        exponent_bits: u32,
    },
    Posit {
        bits: u32,
    },
}

impl fmt::Display for Rival {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ieee { bits, .. } => write!(f, "binary{bits}"),
            Self::Posit { bits } => write!(f, "posit{bits}"),
        }
    }
}

/// A positive `x` in units of 2^`unit`, with one more bit that is set if anything was cut.
fn sticky_units(x: &Fraction, unit: &IBig) -> IBig {
    let (units, is_inexact) = x.cut(unit);
    (units << 1) + u8::from(is_inexact)
}

/// `code` without its last `count` bits, to nearest. A tie goes up if `is_odd` holds for the rest.
fn shorten(code: &IBig, count: usize, is_odd: impl FnOnce(&IBig) -> bool) -> IBig {
    let (rest, is_tie) = (code >> count, code.trailing_zeros() == Some(count - 1));
    let goes_up = code.bit(count - 1) && (!is_tie || is_odd(&rest));
    rest + u8::from(goes_up)
}

fn round_ieee(x: &Fraction, bits: u32, exponent_bits: u32) -> Option<Dyadic> {
    let greatest = (IBig::ONE << (exponent_bits - 1) as usize) - 1_u8;
    let unit = x.log2().max(1_u8 - &greatest) - (bits - exponent_bits - 1);
    let units = shorten(&sticky_units(x, &(&unit - 1_u8)), 2, |rest| rest.bit(0));
    let value = Dyadic::new(units, unit);
    (value.log2() <= greatest).then_some(value)
}

/// A posit is rounded as a string of bits: the regime, which is a run as long as the exponent's
/// upper part, then [`ES`] bits of exponent, then the fraction. Near the ends of the range the cut
/// falls inside the exponent. Nothing rounds to zero or past the largest value.
fn round_posit(x: &Fraction, bits: u32) -> Dyadic {
    let greatest = i64::from(bits - 2) << ES;
    let exponent = match i64::try_from(x.log2()) {
        Ok(exponent) if (-greatest..greatest).contains(&exponent) => exponent,
        _ => return Dyadic::new(1, if x.log2() > IBig::ZERO { greatest } else { -greatest }),
    };
    let regime = exponent >> ES;
    let regime_bits = if regime < 0 { 1 - regime } else { regime + 2 } as usize;
    let kept = bits as usize - 1 - regime_bits;

    // The tail is the exponent's field, and then more bits of fraction than can be kept.
    let point = bits as usize + 1;
    let fraction = sticky_units(x, &(exponent - i64::from(bits)).into()) - (IBig::ONE << point);
    let tail = (IBig::from(exponent - (regime << ES)) << point) + fraction;
    let dropped = ES + point - kept;
    // With no tail, the last bit is the one that ends the regime: 1 after a run of zeros.
    let tail = shorten(&tail, dropped, |rest| if kept == 0 { regime < 0 } else { rest.bit(0) }) << dropped;
    let field = &tail >> point;
    Dyadic::new(tail - ((&field - 1_u8) << point), field + (regime << ES) - point)
}

impl Rival {
    pub const BINARY32: Self = Self::Ieee { bits: 32, exponent_bits: 8 };
    pub const BINARY64: Self = Self::Ieee { bits: 64, exponent_bits: 11 };
    pub const POSIT32: Self = Self::Posit { bits: 32 };

    /// The value that a positive `x` rounds to, or `None` if it overflows.
    pub fn round(self, x: &Fraction) -> Option<Fraction> {
        match self {
            Self::Ieee { bits, exponent_bits } => round_ieee(x, bits, exponent_bits),
            Self::Posit { bits } => Some(round_posit(x, bits)),
        }
        .map(Fraction::from)
    }

    pub fn has_infinities(self) -> bool {
        matches!(self, Self::Ieee { .. })
    }

    pub fn has_negative_zero(self) -> bool {
        matches!(self, Self::Ieee { .. })
    }
}
