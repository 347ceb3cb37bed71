//! Series in fixed point, which have bits enough for nearly every result of up to 64 trits.
//!
//! Each sums a series by Horner's rule in units of u = 2^-126. A step rounds a coefficient and a
//! product down, so it errs by under 2u. It multiplies the error so far by an argument below 0.7,
//! and that argument is itself off by at most u, times a partial sum below 1.5. So the error never
//! passes 3.5u / (1 - 0.7), under 12u. The terms left out add up to less than 2^-114, and every
//! sum is above 0.7. Hence each result is within a relative error of 2^-[`BITS`].
//!
//! Their last bits decide the word of a complex function that is a hair from a border, so they must not change.

/// The relative accuracy of every series here.
pub const BITS: usize = 112;

/// How many bits of an argument or a sum are behind the point.
pub const POINT: u32 = 126;

/// 1 / k!, each rounded down once.
const INVERSE_FACTORIALS: [u128; 32] = {
    let mut table = [1 << POINT; 32];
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
        table[k] = (1 << POINT) / (2 * k as u128 + 1);
        k += 1;
    }
    table
};

/// The sum of c(k) x^k, for falling coefficients and an `x` below 0.7, which may be `negative`.
fn series<'a>(coefficients: impl DoubleEndedIterator<Item = &'a u128>, negative: bool, x: u128) -> u128 {
    coefficients.rfold(0, |sum: u128, coefficient| {
        let (low, high) = sum.carrying_mul(x, 0);
        let product = high << (128 - POINT) | low >> POINT;
        if negative { coefficient - product } else { coefficient + product }
    })
}

/// e^x for a `magnitude` of x below 0.36. The first term left out is 0.36^24 / 24!.
pub fn exp(negative: bool, magnitude: u128) -> u128 {
    series(INVERSE_FACTORIALS[..24].iter(), negative, magnitude)
}

/// atanh(s) / s, for a `square` of s up to 1/25. The first term left out is 25^-25 / 51.
pub fn atanh(square: u128) -> u128 {
    series(INVERSE_ODDS.iter(), false, square)
}

/// cos x, or else sin(x) / x, for a `square` of x below 0.64. The first term left out is 0.8^32 / 32!.
pub fn sine(is_cosine: bool, square: u128) -> u128 {
    series(INVERSE_FACTORIALS[usize::from(!is_cosine)..].iter().step_by(2), true, square)
}
