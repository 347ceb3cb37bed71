//! Kernels for integers of at most 62 digits, whose sums fit an `i64`.

use tfpu_isa_spec::Op;

use super::Planes;

const DIGITS: u32 = 62;

/// The trits that make a word anything but such an integer.
#[inline(always)]
fn obstacles(word: Planes) -> u64 {
    word.nonzero & (word.nonzero >> 1 | u64::MAX << DIGITS)
}

#[inline(always)]
fn value(word: Planes) -> i64 {
    word.nonzero as i64 - 2 * word.negative as i64
}

#[inline(always)]
pub(super) fn decode(word: Planes) -> Option<i64> {
    (obstacles(word) == 0).then(|| value(word))
}

#[inline(always)]
pub(super) fn pair(a: Planes, b: Planes) -> Option<(i64, i64)> {
    (obstacles(a) == 0 && obstacles(b) == 0).then(|| (value(a), value(b)))
}

/// The nonadjacent form of `x`, which is below 2^64 / 3 in magnitude. Its digits are the bits of
/// 3x/2 less those of x/2, in two's complement too.
#[inline(always)]
pub(super) const fn recode(x: i64) -> Planes {
    let half = x >> 1;
    let nonzero = ((x + half) ^ half) as u64;
    Planes { nonzero, negative: nonzero & half as u64 }
}

/// The result, if it is such an integer and has at most `width` digits.
#[inline(always)]
pub(super) fn compute(op: Op, x: i64, y: i64, width: u32) -> Option<i64> {
    let largest = (1 << (width.min(DIGITS) + 1)) / 3_u64;
    let result = match op {
        Op::Add => x + y,
        Op::Sub => x - y,
        Op::Mul => x.checked_mul(y)?,
        Op::Div => x.checked_div(y)?,
        _ => x.checked_rem(y)?,
    };
    (largest.wrapping_add_signed(result) <= 2 * largest).then_some(result)
}
