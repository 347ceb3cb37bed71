//! FPCore's numbers and named constants.

use dashu_float::{FBig, round::mode::HalfEven};
use tfpu_isa_spec::{Dyadic, Format, IBig, Literal, Rational, Rounding, Trits, Value};

/// A binary float of any precision.
pub(crate) type Big = FBig<HalfEven, 2>;

/// The bits that a named constant is known to before it is rounded to a format. Its rounding could
/// differ from the true one only if some 70 bits in a row were all alike.
const NAMED_BITS: usize = 200;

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
    /// A number, and its text as a real in assembly.
    Exact(Box<Rational>, String),
    Named(&'static str),
    Infinity,
}

pub(crate) fn to_dyadic(x: &Big) -> Dyadic {
    Dyadic::new(x.repr().significand().clone(), x.repr().exponent())
}

/// `x` to `bits` bits, unless its exponent is past 2^40.
pub(crate) fn to_big(x: &Dyadic, bits: usize) -> Option<Big> {
    let exponent =
        isize::try_from(x.exponent()).ok().filter(|exponent| exponent.unsigned_abs() as u64 >> 40 == 0)?;
    Some(Big::from_parts(x.significand().clone(), exponent).with_precision(bits).value())
}

fn named(name: &str, bits: usize) -> Big {
    let whole = |value: u8| Big::from(value).with_precision(bits + 16).value();
    let pi = || Big::pi(bits + 16);
    let value = match name {
        "E" => whole(1).exp(),
        "LOG2E" => whole(1) / whole(2).ln(),
        "LOG10E" => whole(1) / whole(10).ln(),
        "LN2" => whole(2).ln(),
        "LN10" => whole(10).ln(),
        "PI" => pi(),
        "PI_2" => pi() >> 1,
        "PI_4" => pi() >> 2,
        "M_1_PI" => whole(1) / pi(),
        "M_2_PI" => whole(2) / pi(),
        "M_2_SQRTPI" => whole(2) / pi().sqrt(),
        "SQRT2" => whole(2).sqrt(),
        _ => whole(2).sqrt() >> 1,
    };
    value.with_precision(bits).value()
}

/// The exact value of a decimal or hexadecimal number, and its text as a real.
fn real(text: &str) -> Option<(Rational, String)> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_plain = unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.')
        && !text.contains(['_', 't']);
    let literal: Literal = text.parse().ok().filter(|_| is_plain)?;
    let text = text.trim_start_matches('+');
    match (literal.as_integer(), literal.as_number().as_deref()) {
        (Some(whole), _) => Some((whole.clone().into(), format!("{whole}.0"))),
        (_, Some([real])) => Some((real.clone(), text.to_owned())),
        _ => None,
    }
}

impl Constant {
    pub fn whole(value: i8) -> Self {
        Self::Exact(Box::new(IBig::from(value).into()), format!("{value}.0"))
    }

    pub fn from_dyadic(x: Dyadic) -> Self {
        let sign = if x.is_negative() { "-" } else { "" };
        let text = format!("{sign}0x{:x}p{}", x.abs().significand(), x.exponent());
        Self::Exact(Box::new(Rational::new(x, IBig::ZERO)), text)
    }

    /// The constant that an atom stands for, if any.
    pub fn parse(text: &str) -> Option<Self> {
        if let Some(name) = NAMES.into_iter().find(|&name| name == text) {
            return Some(Self::Named(name));
        }
        let (value, text) = match text.split_once('/') {
            _ if text == "INFINITY" => return Some(Self::Infinity),
            Some((top, bottom)) if bottom.bytes().all(|byte| byte.is_ascii_digit()) => {
                let (top, top_text) = real(top)?;
                (top.checked_div(&real(bottom)?.0)?, format!("{top_text} / {bottom}"))
            }
            _ => real(text)?,
        };
        Some(Self::Exact(Box::new(value), text))
    }

    /// The real in assembly that rounds as this does.
    pub fn text(&self) -> String {
        match self {
            Self::Exact(_, text) => text.clone(),
            Self::Named(name) => Format::new(NAMED_BITS as u32 + 8)
                .decimal(&to_dyadic(&named(name, NAMED_BITS)), Rounding::Nearest),
            Self::Infinity => "inf".to_owned(),
        }
    }

    pub fn to_word(&self, width: u32, mode: Rounding) -> Option<Trits> {
        let format = tfpu_isa_spec::WIDTHS.contains(&width).then(|| Format::new(width))?;
        let value = match self {
            Self::Exact(exact, _) => Value::real(exact.round(format, mode).value),
            Self::Named(name) => Value::real(format.round(&to_dyadic(&named(name, NAMED_BITS)), mode).value),
            Self::Infinity => Value::Infinity { negative: false },
        };
        value.encode(width)
    }

    /// Its value to about `bits` bits, unless it is infinite.
    pub fn approximate(&self, bits: usize) -> Option<Dyadic> {
        match self {
            Self::Exact(exact, _) => {
                Some(exact.round(Format::new(bits as u32 + 64), Rounding::Nearest).value)
            }
            Self::Named(name) => Some(to_dyadic(&named(name, bits))),
            Self::Infinity => None,
        }
    }
}
