//! Writing a word as a literal that reads back to it, or with chosen digits.

use crate::{Dyadic, Format, Notation, Rounding, Shape, Trits, Value, decimal};

/// The most zeros that a decimal is written with before it takes an exponent.
const ZEROS: &str = "00000000000000000000";

impl Trits {
    /// The shortest literal that reads back to this word in `mode`.
    pub fn literal(self, mode: Rounding) -> String {
        match Value::decode(self) {
            Value::Zero => "0".to_owned(),
            Value::Integer(integer) => integer.to_string(),
            Value::Infinity { negative } => if negative { "-inf" } else { "inf" }.to_owned(),
            Value::ComplexInfinity => "cinf".to_owned(),
            Value::Boolean(0) => "false".to_owned(),
            Value::Boolean(_) if self.negative() == 0 => "true".to_owned(),
            Value::Boolean(_) | Value::NotData(_) => match self.to_char() {
                Some('"') => "'\"'".to_owned(),
                Some(character) => format!("'{}'", character.escape_debug()),
                None => format!("0t{self}"),
            },
            Value::Finite(shape, parts) => {
                let lanes = self.type_of().layout().map_or(1, |layout| layout.lanes);
                let format = Format::of_lanes(self.width(), lanes);
                compound(shape, &parts, |part| format.decimal(part, mode))
            }
        }
    }

    /// This integer, number or vector with a chosen number of digits in each lane. The exact value
    /// is rounded once, to nearest and ties to even. Other words have no digits, and nor does any
    /// have more than [`Notation::MAX_DIGITS`].
    pub fn to_digits(self, notation: Notation, digits: usize) -> Option<String> {
        let write = |x: &Dyadic| notation.write(x, digits);
        // A part that dropped its point with its zeros would read back as an integer.
        let write_part = |x: &Dyadic| match write(x) {
            text if notation == Notation::Significant && !text.contains(['.', 'e']) => text + ".0",
            text => text,
        };
        match Value::decode(self) {
            _ if digits > Notation::MAX_DIGITS => None,
            Value::Zero => Some(write(&Dyadic::ZERO)),
            Value::Integer(integer) => Some(write(&Dyadic::new(integer, 0))),
            Value::Finite(shape, parts) => Some(compound(shape, &parts, write_part)),
            Value::Infinity { .. } | Value::ComplexInfinity => Some(self.literal(Rounding::Nearest)),
            Value::Boolean(_) | Value::NotData(_) => None,
        }
    }

    /// The character of a boolean whose bits are a code point.
    pub fn to_char(self) -> Option<char> {
        char::from_u32(self.positive().try_into().ok()?).filter(|_| self.is_boolean())
    }
}

/// A number or a vector, whose parts `write` gives the text of.
fn compound(shape: Shape, parts: &[Dyadic], write: impl Fn(&Dyadic) -> String) -> String {
    let list = || parts.iter().map(&write).collect::<Vec<_>>().join(", ");
    match shape {
        Shape::Number if parts.len() == 1 => write(&parts[0]),
        Shape::Number if parts.len() == 8 => format!("oct({})", list()),
        Shape::Number => number(parts, &write),
        Shape::Vector => format!("[{}]", list()),
        Shape::ComplexVector => format!("[{}, {}]", number(&parts[..2], &write), number(&parts[2..], &write)),
    }
}

/// A sum of parts. A quaternion shows all four; a complex number shows those that are nonzero.
fn number(parts: &[Dyadic], write: impl Fn(&Dyadic) -> String) -> String {
    let mut text = String::new();
    for (part, unit) in parts.iter().zip(["", "i", "j", "k"]) {
        if !part.is_zero() || parts.len() == 4 {
            let sign = if text.is_empty() || part.is_negative() { "" } else { "+" };
            text.extend([sign, &write(part), unit]);
        }
    }
    if text.is_empty() { write(&Dyadic::ZERO) } else { text }
}

impl Format {
    /// The shortest decimal that reads back in `mode` as what `x` rounds to, with a `.` or an
    /// exponent.
    pub fn decimal(self, x: &Dyadic, mode: Rounding) -> String {
        if x.is_zero() {
            return "0.0".to_owned();
        }
        let (digits, power) = decimal::shortest(&self.round(&x.abs(), mode).value, self, mode);
        let mut text = String::with_capacity(digits.len() + 24);
        text.extend(x.is_negative().then_some('-'));
        match isize::try_from(&power) {
            Ok(power @ 0..21) if digits.len() <= power as usize + 1 => {
                text.extend([&digits, &ZEROS[..power as usize + 1 - digits.len()], ".0"]);
            }
            Ok(power @ 0..21) => {
                text.extend([&digits[..=power as usize], ".", &digits[power as usize + 1..]])
            }
            Ok(power @ -4..0) => text.extend(["0.", &ZEROS[..(-power - 1) as usize], &digits]),
            _ if digits.len() == 1 => text.extend([&digits, "e", &power.to_string()]),
            _ => text.extend([&digits[..1], ".", &digits[1..], "e", &power.to_string()]),
        }
        text
    }
}
