//! The nonadjacent form of integers of any size, and the paper's formulas about it.

use dashu_int::{
    Sign,
    ops::{BitTest, UnsignedAbs},
};

use crate::{IBig, Trit, Trits, UBig};

/// |x|, if it fits.
#[inline]
fn magnitude(x: &IBig) -> Option<u128> {
    let words = x.as_sign_words().1;
    let fits = size_of_val(words) <= size_of::<u128>();
    fits.then(|| words.iter().rfold(0, |bits, &word| bits << dashu_int::Word::BITS | u128::from(word)))
}

/// size(x): the number of digits in NAF(x), which is 0 for zero.
#[inline]
pub fn size(x: &IBig) -> usize {
    if let Some(small) = magnitude(x).filter(|small| small >> 127 == 0) {
        return (128 - (small + (small >> 1)).leading_zeros()) as usize;
    }
    let magnitude = x.unsigned_abs();
    ((&magnitude >> 1) + magnitude).bit_len()
}

/// X(k): the largest integer of `digits` digits.
pub fn largest(digits: u32) -> IBig {
    (IBig::ONE << (digits as usize + 1)) / 3
}

/// V(k): how many integers have at most `digits` digits.
pub fn count(digits: u32) -> IBig {
    largest(digits) * 2 + 1
}

/// The digits of NAF(x), most significant first.
pub fn digits(x: &IBig) -> Vec<Trit> {
    let half: UBig = x.unsigned_abs() >> 1;
    let three_halves = &half + x.unsigned_abs();
    let digit = |i| Trit::from_bits(half.bit(i) != three_halves.bit(i), half.bit(i) != (*x < IBig::ZERO));
    (0..three_halves.bit_len()).rev().map(digit).collect()
}

/// NAF(x) in a field of `width` trits, if it fits.
#[inline]
pub fn encode(width: u32, x: &IBig) -> Option<Trits> {
    Trits::recode(width, x.sign() == Sign::Negative, magnitude(x)?)
}

/// The sum of the trits by their weights.
#[inline]
pub fn decode(trits: Trits) -> IBig {
    let (negative, magnitude) = trits.weigh();
    IBig::from_parts(negative.into(), magnitude.into())
}
