//! Series in fixed point, which have bits enough for nearly every result of up to 64 trits.
//!
//! Each sums a series by Horner's rule in units of u = 2^-126. A step rounds a coefficient and a
//! product down, so it errs by under 2u. It multiplies the error so far by an argument below 0.7,
//! and that argument is itself off by at most u, times a partial sum below 1.5. So the error never
//! passes 3.5u / (1 - 0.7), under 12u. The terms left out add up to less than 2^-114, and every
//! sum is above 0.7. Hence each result is within a relative error of 2^-[`BITS`].

use tfpu_isa_spec::{Dyadic, UBig};

use super::approximate::divide;

/// The relative accuracy of every series here.
const BITS: usize = 112;
pub(in crate::alu) const POINT: u32 = 126;
const ONE: u128 = 1 << POINT;

/// The first 256 bits after the point of two constants.
pub(in crate::alu) const LN_2: [u128; 2] =
    [0xb17217f7d1cf79abc9e3b39803f2f6af, 0x40f343267298b62d8a0d175b8baafa2b];
pub(in crate::alu) const QUARTER_PI: [u128; 2] =
    [0xc90fdaa22168c234c4c6628b80dc1cd1, 0x29024e088a67cc74020bbea63b139b22];

/// One of those constants, if `bits` needs no more of it.
fn constant([high, low]: [u128; 2], bits: usize) -> Option<Dyadic> {
    (bits < 255).then(|| Dyadic::new(UBig::from(high) << 128 | UBig::from(low), -256))
}

pub(super) fn ln_2(bits: usize) -> Option<Dyadic> {
    constant(LN_2, bits)
}

pub(super) fn half_pi(bits: usize) -> Option<Dyadic> {
    Some(constant(QUARTER_PI, bits)?.scaled(1))
}

/// 1 / k!, each rounded down once.
const INVERSE_FACTORIALS: [u128; 32] = {
    let mut table = [ONE; 32];
    let mut k = 1;
    while k < 32 {
        // The floor of a floor's quotient is the floor of the whole quotient.
        table[k] = table[k - 1] / k as u128;
        k += 1;
    }
    table
};

/// 1 / (2k + 1).
const INVERSE_ODDS: [u128; 25] = {
    let mut table = [0; 25];
    let mut k = 0;
    while k < 25 {
        table[k] = ONE / (2 * k as u128 + 1);
        k += 1;
    }
    table
};

/// The product of two numbers below 2, rounded down.
pub(in crate::alu) fn multiply(x: u128, y: u128) -> u128 {
    let halves = |x: u128| (x >> 64, x & u128::from(u64::MAX));
    let ((x_high, x_low), (y_high, y_low)) = (halves(x), halves(y));
    let middle = x_high * y_low + x_low * y_high + ((x_low * y_low) >> 64);
    ((x_high * y_high) << (128 - POINT)) + (middle >> (POINT - 64))
}

/// The sum of c(k) x^k, for falling coefficients and an `x` below 0.7, which may be `negative`.
fn series<'a>(coefficients: impl DoubleEndedIterator<Item = &'a u128>, negative: bool, x: u128) -> u128 {
    coefficients.rfold(0, |sum, coefficient| {
        if negative { coefficient - multiply(sum, x) } else { coefficient + multiply(sum, x) }
    })
}

/// e^x for |x| below 0.36. The first term left out is 0.36^24 / 24!.
pub(in crate::alu) fn exp_series(negative: bool, x: u128) -> u128 {
    series(INVERSE_FACTORIALS[..24].iter(), negative, x)
}

/// atanh(s) / s, for a `square` of s up to 1/25. The first term left out is 25^-25 / 51.
pub(in crate::alu) fn atanh_series(square: u128) -> u128 {
    series(INVERSE_ODDS.iter(), false, square)
}

/// cos x, or else sin(x) / x, for a `square` of x below 0.64. The first term left out is 0.8^32 / 32!.
pub(in crate::alu) fn sine_series(is_cosine: bool, square: u128) -> u128 {
    series(INVERSE_FACTORIALS[usize::from(!is_cosine)..].iter().step_by(2), true, square)
}

/// One of those series on the magnitude of `x`, if it is good to `bits`.
fn sum(x: &Dyadic, bits: usize, series: impl FnOnce(u128) -> u128) -> Option<Dyadic> {
    let x = (bits <= BITS).then(|| x.abs().to_fixed(POINT))?.try_into().ok()?;
    Some(Dyadic::new(series(x), -i64::from(POINT)))
}

pub(super) fn exp(x: &Dyadic, bits: usize) -> Option<Dyadic> {
    sum(x, bits, |magnitude| exp_series(x.is_negative(), magnitude))
}

/// ln(1 + x) for |x| at most 1/3. It is 2 atanh(s) for s = x / (2 + x).
pub(super) fn ln_1p(x: &Dyadic, bits: usize) -> Option<Dyadic> {
    let s = divide(x, &(x + &Dyadic::new(2, 0)), POINT as usize);
    Some(&sum(&(&s * &s), bits, atanh_series)? * &s.scaled(1))
}

pub(super) fn sine(x: &Dyadic, is_cosine: bool, bits: usize) -> Option<Dyadic> {
    let sum = sum(&(x * x), bits, |square| sine_series(is_cosine, square))?;
    Some(if is_cosine { sum } else { &sum * x })
}

#[cfg(test)]
mod tests {
    use tfpu_isa_spec::IBig;

    use super::*;
    use crate::alu::functions::{approximate, reaches};

    fn assert_within(rough: Option<Dyadic>, fine: &Dyadic, bits: usize) {
        assert!(!reaches(&(&rough.unwrap() - fine), fine.log2() - bits), "{fine}");
    }

    #[test]
    fn the_constants_are_right() {
        assert_within(half_pi(254), &approximate::pi(300).scaled(-1), 254);
        assert_within(ln_2(254), &approximate::log(&Dyadic::new(2, 0), 300), 254);
    }

    #[test]
    fn every_series_keeps_its_bound_across_its_range() {
        for step in (-100..=100).filter(|&step| step != 0) {
            let part_of =
                |thousandths: i32| divide(&Dyadic::new(step * thousandths, 0), &Dyadic::new(100_000, 0), 150);
            let (x, excess, angle) = (part_of(360), part_of(333), part_of(800));
            assert_within(exp(&x, BITS), &approximate::exp(&x, 200), BITS);
            assert_within(ln_1p(&excess, BITS), &approximate::log(&(&excess + &Dyadic::ONE), 200), BITS);
            assert_within(sine(&angle, false, BITS), &approximate::sine(&angle, &IBig::ZERO, 200), BITS);
            assert_within(sine(&angle, true, BITS), &approximate::sine(&angle, &IBig::ONE, 200), BITS);
        }
    }
}
