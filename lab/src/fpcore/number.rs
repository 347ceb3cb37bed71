//! FPCore's numbers and named constants.

use std::cell::Cell;

use tfpu_isa_spec::{
    Dyadic, Flags, Format, IBig, Literal, Rational, Rounded, Rounding, Trits, Value, WIDTHS,
};

use super::{
    failure::{Failure, Outcome},
    real::{Fraction, Real, Reals},
};

/// The bits of a named constant in assembly. Its rounding there could differ from the true one only
/// if some 70 bits in a row were all alike.
const NAMED_BITS: usize = 200;

/// The first precision at which a word is sought, in bits.
pub(super) const FIRST_PRECISION: usize = 256;

/// A power of ten is multiplied out if it is at most this far past the count of digits.
const SMALL_POWER: usize = 40;

pub(super) const NAMES: [&str; 13] = [
    "E",
    "LOG2E",
    "LOG10E",
    "LN2",
    "LN10",
    "PI",
    "PI_2",
    "PI_4",
    "M_1_PI",
    "M_2_PI",
    "M_2_SQRTPI",
    "SQRT2",
    "SQRT1_2",
];

#[derive(Clone, Debug)]
pub(crate) enum Constant {
    /// The number `coefficient * 10^power`, and its text as a real in assembly.
    Number {
        coefficient: Fraction,
        power: IBig,
        text: String,
    },
    Named(&'static str),
    Infinity,
}

fn named(name: &str, reals: &mut Reals) -> Outcome<Real> {
    let [one, two, ten] = [1, 2, 10].map(Real::whole);
    let (top, bottom) = match name {
        "E" => return reals.exp(&one),
        "LN2" => return reals.log(&two),
        "LN10" => return reals.log(&ten),
        "PI" => return reals.pi(),
        "PI_2" => return reals.scaled_pi(-1),
        "PI_4" => return reals.scaled_pi(-2),
        "SQRT2" => return reals.sqrt(&two),
        "LOG2E" => (one, reals.log(&two)),
        "LOG10E" => (one, reals.log(&ten)),
        "M_1_PI" => (one, reals.pi()),
        "M_2_PI" => (two, reals.pi()),
        "M_2_SQRTPI" => (two, reals.pi().and_then(|pi| reals.sqrt(&pi))),
        _ => (one, reals.sqrt(&two)),
    };
    reals.div(&top, &bottom?)
}

/// The coefficient, the power of ten and the text as a real of a number in base 10, 16 or 2.
fn real(text: &str) -> Option<(Fraction, IBig, String)> {
    // The machine's grammar checks the spelling and the length. What follows takes it apart.
    let literal: Literal = text.parse().ok()?;
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text).to_ascii_lowercase();
    let (radix, mark, unsigned) = match unsigned.split_at_checked(2) {
        _ if text.contains('_') => return None,
        Some(("0x", rest)) => (16_u32, 'p', rest),
        Some(("0b", rest)) => (2, 'p', rest),
        _ => (10, 'e', unsigned.as_str()),
    };
    let (digits, exponent) = unsigned.split_once(mark).unwrap_or((unsigned, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let significand = IBig::from_str_radix(&[whole, fraction].concat(), radix).ok()?;
    let exponent: IBig = exponent.parse().ok()?;
    let (twos, power) = match radix {
        10 => (IBig::ZERO, exponent - fraction.len()),
        _ => (exponent - fraction.len() * radix.ilog2() as usize, IBig::ZERO),
    };
    let coefficient = Fraction::from(Dyadic::new(significand, twos).negated_if(text.starts_with('-')));
    let text =
        literal.as_integer().map_or(text.trim_start_matches('+').to_owned(), |whole| format!("{whole}.0"));
    Some(match isize::try_from(&power) {
        _ if coefficient.is_zero() => (coefficient, IBig::ZERO, text),
        Ok(small) if small.unsigned_abs() <= digits.len() + SMALL_POWER => {
            (coefficient.times_power(10, small), IBig::ZERO, text)
        }
        _ => (coefficient, power, text),
    })
}

/// The word for a real, unless its enclosure is too wide to tell. Its flags are those of an end of
/// that enclosure, so they tell of saturation, but not of exactness.
pub(super) fn round(reals: &Reals, x: &Real, width: u32, mode: Rounding) -> Outcome<Rounded<Trits>> {
    if !WIDTHS.contains(&width) {
        return Err(Failure::Undefined);
    }
    let format = Format::new(width);
    let flags = Cell::new(Flags::NONE);
    let round = |x: &Fraction| {
        let rounded = format.round_quotient(x.numerator(), &x.denominator(), mode);
        flags.set(rounded.flags);
        Value::real(rounded.value)
    };
    let value = match *x {
        Real::Infinite { negative } => Value::Infinity { negative },
        _ => reals.rounded(x, round)?,
    };
    Ok(Rounded { value: value.encode(width).ok_or(Failure::Undefined)?, flags: flags.get() })
}

/// The word for a real that `value` can give at any precision, rounded once.
pub(crate) fn to_word(
    reals: &mut Reals,
    width: u32,
    mode: Rounding,
    mut value: impl FnMut(&mut Reals) -> Outcome<Real>,
) -> Option<Rounded<Trits>> {
    reals.refine(FIRST_PRECISION, |reals| value(reals).and_then(|x| round(reals, &x, width, mode))).ok()
}

impl Constant {
    pub fn whole(value: i64) -> Self {
        Self::fraction(Fraction::whole(value), format!("{value}.0"))
    }

    pub fn fraction(coefficient: Fraction, text: String) -> Self {
        Self::Number { coefficient, power: IBig::ZERO, text }
    }

    pub fn is_negative(&self) -> bool {
        matches!(self, Self::Number { coefficient, .. } if coefficient.is_negative())
    }

    /// Its value, if that is a fraction of modest size.
    pub fn as_fraction(&self) -> Option<&Fraction> {
        match self {
            Self::Number { coefficient, power, .. } if power.is_zero() => Some(coefficient),
            _ => None,
        }
    }

    /// The constant that an atom stands for, if any.
    pub fn parse(text: &str) -> Option<Self> {
        if let Some(name) = NAMES.into_iter().find(|&name| name == text) {
            return Some(Self::Named(name));
        }
        let (coefficient, power, text) = match text.split_once('/') {
            _ if text == "INFINITY" => return Some(Self::Infinity),
            Some((top, bottom)) if bottom.bytes().all(|byte| byte.is_ascii_digit()) => {
                let ((top, power, top_text), (divisor, ..)) = (real(top)?, real(bottom)?);
                if divisor.is_zero() {
                    return None;
                }
                (&top * &divisor.inverse(), power, format!("{top_text} / {bottom}"))
            }
            // Racket, which Herbie reads its files with, also marks an exponent with `f`.
            _ => real(text).or_else(|| real(&text.replacen('f', "e", 1)).filter(|_| !text.contains('x')))?,
        };
        Some(Self::Number { coefficient, power, text })
    }

    /// The real in assembly that rounds as this does.
    pub fn text(&self) -> String {
        match self {
            Self::Number { text, .. } => text.clone(),
            Self::Named(name) => {
                let nearest = |x: &Fraction| {
                    let unit = x.log2() - NAMED_BITS;
                    Dyadic::new((x.cut(&unit).0 + 1_u8) >> 1, unit + 1_u8)
                };
                let value = Reals::new(u64::MAX).refine(256, |reals| {
                    let value = named(name, reals)?;
                    reals.rounded(&value, nearest)
                });
                let value = value.expect("a named constant is irrational, so its rounding settles");
                Format::new(NAMED_BITS as u32 + 8).decimal(&value, Rounding::Nearest)
            }
            Self::Infinity => "inf".to_owned(),
        }
    }

    pub fn value(&self, reals: &mut Reals) -> Outcome<Real> {
        match self {
            Self::Number { coefficient, power, .. } if power.is_zero() => reals.fraction(coefficient),
            Self::Number { coefficient, power, .. } => {
                let scale = reals.pow(&Real::whole(10), &Real::whole(power.clone()))?;
                let coefficient = reals.fraction(coefficient)?;
                reals.mul(&coefficient, &scale)
            }
            Self::Named(name) => named(name, reals),
            Self::Infinity => Ok(Real::Infinite { negative: false }),
        }
    }

    /// Its word, rounded once. A number is rounded as the assembler would, at any exponent.
    pub fn to_word(&self, width: u32, mode: Rounding) -> Option<Rounded<Trits>> {
        let (coefficient, power) = match self {
            Self::Number { coefficient, power, .. } if !power.is_zero() => (coefficient, power),
            Self::Number { coefficient, .. } => {
                return to_word(&mut Reals::new(0), width, mode, |_| Ok(coefficient.clone().into()));
            }
            _ => return to_word(&mut Reals::new(u64::MAX), width, mode, |reals| self.value(reals)),
        };
        let format = WIDTHS.contains(&width).then(|| Format::new(width))?;
        let exact = Rational::new(coefficient.numerator().clone(), power.clone())
            .checked_div(&Rational::new(coefficient.denominator(), IBig::ZERO))?;
        let Rounded { value, flags } = exact.round(format, mode);
        Some(Rounded { value: Value::real(value).encode(width)?, flags })
    }
}
