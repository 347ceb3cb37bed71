//! Exact conversion between decimals and the format. [`ordinary`] is the quick way, and
//! [`enclosed`] takes what that declines.

mod enclosed;
mod ordinary;

use dashu_int::ops::UnsignedAbs;

use crate::{Dyadic, Format, IBig, Rational, Rounded, Rounding, UBig};

impl Rational {
    /// Rounds this number once.
    pub fn round(&self, format: Format, mode: Rounding) -> Rounded<Dyadic> {
        if self.denominator == Dyadic::ONE
            && !self.is_zero()
            && let Some(rounded) = ordinary::round(&self.numerator, &self.power, format, mode)
        {
            return rounded;
        }
        enclosed::round(self, format, mode)
    }
}

/// The integer nearest to `x` / 10^`power`, ties to even. It must be of modest size, and `x` not
/// negative.
pub(crate) fn nearest(x: &Dyadic, power: &IBig) -> UBig {
    ordinary::nearest(x, power).unwrap_or_else(|| enclosed::nearest(x, power))
}

/// The digits of an integer. The host writes a short one faster.
pub(crate) fn figures(integer: &UBig) -> String {
    u128::try_from(integer).map_or_else(|_| integer.to_string(), |short| short.to_string())
}

/// `x`, which is not negative, rounded to `count` digits, and the power of ten of the first.
pub(crate) fn significant(x: &Dyadic, count: usize) -> (String, IBig) {
    if x.is_zero() {
        return ("0".repeat(count), IBig::ZERO);
    }
    let mut power = enclosed::least_power(x);
    loop {
        let digits = figures(&nearest(x, &(&power - (count - 1))));
        if digits.len() == count {
            return (digits, power);
        }
        power += 1;
    }
}

/// The shortest decimal that reads back as the positive value `x`, and the closest among
/// several. It is its digits, and the power of ten of the first.
pub(crate) fn shortest(x: &Dyadic, format: Format, mode: Rounding) -> (String, IBig) {
    let found = format.split(x).and_then(|(n, precision, m)| {
        let (twos, m) = (n + 1 - precision, m.unsigned_abs());
        if !ordinary::is_inner(&m, precision) {
            return None;
        }
        ordinary::shortest(&m, &twos, mode).or_else(|| enclosed::shortest(&m, &twos, mode))
    });
    let Some((integer, last)) = found else { return enclosed::search(x, format, mode) };
    let mut digits = figures(&integer);
    let power = last + (digits.len() - 1);
    digits.truncate(digits.trim_end_matches('0').len());
    (digits, power)
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    /// Both ways give the same digits for a value, and the same value for decimals at and beside it.
    fn compare(x: &Dyadic, format: Format, mode: Rounding) {
        let (digits, power) = shortest(x, format, mode);
        assert_eq!((digits.clone(), power.clone()), enclosed::search(x, format, mode), "{x} {mode}");
        for count in [1, 3, digits.len() + 1] {
            let last = &power - (count - 1);
            let integer = nearest(x, &last);
            assert_eq!(integer, enclosed::nearest(x, &last), "{x}");
            let decimal = Rational::new(-Dyadic::new(integer, 0), last);
            assert_eq!(decimal.round(format, mode), enclosed::round(&decimal, format, mode), "{x} {mode}");
        }
        let tie = Rational::new(x + &format.ulp(x).unwrap().scaled(-1), IBig::ZERO);
        assert_eq!(tie.round(format, mode), enclosed::round(&tie, format, mode), "{x} {mode}");
    }

    #[test]
    fn the_two_ways_agree_on_every_value_of_narrow_formats() {
        for format in [4, 8, 12].map(Format::new) {
            format
                .values()
                .for_each(|x| Rounding::ALL.into_iter().for_each(|mode| compare(&x, format, mode)));
        }
    }

    #[test]
    fn the_two_ways_agree_on_seeded_values() {
        let mut state = 1_u128;
        let mut random = || {
            state = state.wrapping_mul(0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645).wrapping_add(1);
            state ^ state >> 64
        };
        for turn in 0..3000 {
            let (format, mode) = (Format::new(16 << (turn % 4)), Rounding::ALL[turn / 4 % 2]);
            let spread = [4, 70, 4300, 9000, 1 << 29][turn / 8 % 5];
            let exponent = (random() % (2 * spread)) as i32 - spread as i32;
            let coefficient = IBig::from(random() >> (random() % 128) | 1);
            let exact = match turn % 5 {
                0 => Rational::new(Dyadic::new(coefficient, 0), (exponent / 3).into()),
                // A power of two times 4/3 is where the exponent changes.
                1 => Rational::new(Dyadic::new(crate::naf::largest(130), exponent - 130), IBig::ZERO),
                _ => Rational::new(Dyadic::new(coefficient, exponent - 64), IBig::ZERO),
            };
            let rounded = exact.round(format, mode);
            assert_eq!(rounded, enclosed::round(&exact, format, mode));
            compare(&rounded.value, format, mode);
        }
    }
}
