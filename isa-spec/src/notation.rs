//! Writing a number with a chosen count of digits, as C's `printf` does.

use dashu_int::ops::UnsignedAbs;

use crate::{Dyadic, IBig, decimal};

/// How a count of digits is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// `%f`: digits after the point. From 10^[`Notation::MAX_DIGITS`] up it is `Scientific`.
    Fixed,
    /// `%e`: digits after the point, with one before it and an exponent.
    Scientific,
    /// `%g`: significant digits, without the zeros at their end, and with an exponent only for a
    /// number that is below 0.0001 or has more digits before its point.
    Significant,
}

impl Notation {
    /// The most digits that can be asked for.
    pub const MAX_DIGITS: usize = 1000;

    pub(crate) fn write(self, x: &Dyadic, digits: usize) -> String {
        let magnitude = x.abs();
        let mut text = match self {
            Self::Fixed if is_short(&magnitude) => {
                with_point(decimal::figures(&decimal::nearest(&magnitude, &-IBig::from(digits))), digits)
            }
            Self::Fixed | Self::Scientific => {
                let (figures, power) = decimal::significant(&magnitude, digits + 1);
                with_point(figures, digits) + &exponent(&power)
            }
            Self::Significant => general(&magnitude, digits.max(1)),
        };
        if x.is_negative() {
            text.insert(0, '-');
        }
        text
    }
}

/// Whether `x` has at most [`Notation::MAX_DIGITS`] digits before its point.
fn is_short(x: &Dyadic) -> bool {
    const MOST: usize = Notation::MAX_DIGITS;
    x.log2() < IBig::from(3 * MOST) || *x < Dyadic::new(IBig::from(5).pow(MOST), MOST)
}

fn general(x: &Dyadic, count: usize) -> String {
    let (figures, power) = decimal::significant(x, count);
    let (decimals, suffix) = match isize::try_from(&power) {
        Ok(power @ -4..) if power < count as isize => ((count as isize - 1 - power) as usize, String::new()),
        _ => (count - 1, exponent(&power)),
    };
    let text = with_point(figures, decimals);
    let kept = if decimals == 0 { &text } else { text.trim_end_matches('0').trim_end_matches('.') };
    format!("{kept}{suffix}")
}

/// `figures` with a point before the last `decimals` of them.
fn with_point(figures: String, decimals: usize) -> String {
    let mut text = if figures.len() > decimals { figures } else { format!("{figures:0>0$}", decimals + 1) };
    if decimals > 0 {
        text.insert(text.len() - decimals, '.');
    }
    text
}

fn exponent(power: &IBig) -> String {
    format!("e{}{:0>2}", if *power < IBig::ZERO { '-' } else { '+' }, power.unsigned_abs().to_string())
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::Notation::{Fixed, Scientific, Significant};
    use crate::{Dyadic, Literal, Rounding};

    /// The host's formatting is exact too, so it can judge any number that an `f64` holds.
    #[test]
    fn digits_are_those_of_the_host() {
        let scattered = (1..400_u64).map(|index| f64::from_bits(index.wrapping_mul(0x9e37_79b9_7f4a_7c15)));
        let ties = (0..200).map(|index| f64::from(index) * 2.5 / 16.0);
        for x in scattered.chain(ties).chain([9.995, 999.5, 1e22, 25e20]).filter(|x| x.is_finite()) {
            let exact = Dyadic::from_f64(x).unwrap();
            for digits in [0, 1, 2, 3, 17, 60, 1000] {
                assert_eq!(Fixed.write(&exact, digits), format!("{x:.digits$}"));
                let host = format!("{x:.digits$e}");
                let (figures, power) = host.split_once('e').unwrap();
                let power: i32 = power.parse().unwrap();
                assert_eq!(Scientific.write(&exact, digits), format!("{figures}e{power:+03}"));
            }
        }
    }

    #[test]
    fn every_kind_of_number_has_digits() {
        for (literal, notation, digits, expected) in [
            ("0", Fixed, 2, Some("0.00")),
            ("0", Significant, 2, Some("0")),
            ("-7", Fixed, 1, Some("-7.0")),
            ("1200", Significant, 4, Some("1200")),
            ("1250", Significant, 2, Some("1.2e+03")),
            ("99.99", Significant, 3, Some("100.0")),
            ("0.03", Significant, 6, Some("0.03")),
            ("0.000099999", Significant, 3, Some("0.0001")),
            ("0.00001", Significant, 0, Some("1e-05")),
            ("1.5-0.001i", Fixed, 1, Some("1.5-0.0i")),
            ("[1.0, 0.0, 2.25, -3.0]", Fixed, 1, Some("[1.0, 0.0, 2.2, -3.0]")),
            ("-inf", Fixed, 3, Some("-inf")),
            ("1.25e1000000000000000000", Fixed, 2, Some("1.25e+1000000000000000000")),
            ("1.25e-1000000000000000000", Fixed, 2, Some("0.00")),
            ("1.25e-1000000000000000000", Significant, 5, Some("1.25e-1000000000000000000")),
            ("true", Fixed, 2, None),
            ("1.0", Fixed, 1001, None),
        ] {
            let word = literal.parse::<Literal>().unwrap().to_word(128, Rounding::Nearest).unwrap().value;
            assert_eq!(word.to_digits(notation, digits).as_deref(), expected, "{literal}");
        }
    }
}
