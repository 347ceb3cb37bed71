//! Writing a word as a literal that reads back to it.

use crate::{Dyadic, Format, Rounding, Shape, Trits, Value, decimal};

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
                let parts: Vec<String> = parts.iter().map(|part| format.decimal(part, mode)).collect();
                match shape {
                    Shape::Number if parts.len() == 8 => format!("oct({})", parts.join(", ")),
                    Shape::Number => number(&parts),
                    Shape::Vector => format!("[{}]", parts.join(", ")),
                    Shape::ComplexVector => format!("[{}, {}]", number(&parts[..2]), number(&parts[2..])),
                }
            }
        }
    }

    /// The character of a boolean whose bits are a code point.
    pub fn to_char(self) -> Option<char> {
        char::from_u32(self.positive().try_into().ok()?).filter(|_| self.is_boolean())
    }
}

/// A sum of parts. A quaternion shows all four; a complex number shows those that are nonzero.
fn number(parts: &[String]) -> String {
    let mut text = String::new();
    for (part, unit) in parts.iter().zip(["", "i", "j", "k"]) {
        if part != "0.0" || parts.len() == 4 {
            let sign = if text.is_empty() || part.starts_with('-') { "" } else { "+" };
            text.extend([sign, part, unit]);
        }
    }
    if text.is_empty() { "0.0".to_owned() } else { text }
}

impl Format {
    /// The shortest decimal that reads back in `mode` as what `x` rounds to, with a `.` or an
    /// exponent.
    pub fn decimal(self, x: &Dyadic, mode: Rounding) -> String {
        if x.is_zero() {
            return "0.0".to_owned();
        }
        let (digits, power) = decimal::shortest(&self.round(&x.abs(), mode).value, self, mode);
        let magnitude = match i32::try_from(&power) {
            Ok(power @ 0..21) if digits.len() <= power as usize + 1 => {
                format!("{digits:0<0$}.0", power as usize + 1)
            }
            Ok(power @ 0..21) => format!("{}.{}", &digits[..=power as usize], &digits[power as usize + 1..]),
            Ok(power @ -4..0) => format!("0.{}{digits}", "0".repeat((-power - 1) as usize)),
            _ if digits.len() == 1 => format!("{digits}e{power}"),
            _ => format!("{}.{}e{power}", &digits[..1], &digits[1..]),
        };
        if x.is_negative() { format!("-{magnitude}") } else { magnitude }
    }
}
