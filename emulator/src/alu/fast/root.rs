//! The kernel for square roots, by multiplication alone.

use tfpu_isa_spec::Rounding;

use super::forms::{Real, Sign, Unrounded};

/// 2^30 / sqrt(a), for a = i / 1024 from 1/4 to 1. Lower indices are unused.
static INVERSE_ROOTS: [u32; 1025] = {
    let mut table = [0; 1025];
    let mut index = 256;
    while index <= 1024 {
        table[index] = ((1_u128 << 70) / index as u128).isqrt() as u32;
        index += 1;
    }
    table
};

/// How far below the root each estimate may be.
const FIRST_ERROR: u128 = 1 << 90;
const SECOND_ERROR: u128 = 1 << 53;

#[inline(always)]
fn high_product(x: u64, y: u64) -> u64 {
    ((u128::from(x) * u128::from(y)) >> 64) as u64
}

/// Two estimates of 2^64 times the root of a number of 127 or 128 bits. Both are too small.
///
/// With a = `radicand` / 2^128, a chord between two table entries gives y = 1/sqrt(a) within
/// 2^-19. One Newton step brings that within 2^-38, from below. Then s = ay is as close to the
/// root, and s + y(a - s^2)/2 is within 2^-75.
#[inline(always)]
fn estimates(radicand: u128) -> (u128, impl Fn() -> u128) {
    let a = (radicand >> 64) as u64;
    let index = (a >> 54) as usize;
    let (left, right) = (u64::from(INVERSE_ROOTS[index]), u64::from(INVERSE_ROOTS[index + 1]));
    let rough = left - (((left - right) * (a >> 30 & 0xff_ffff)) >> 24);
    // y(3 - ay^2)/2 in units of 2^-62. The margin outweighs the bits that the products drop.
    let inverse = (high_product(rough << 32, (3 << 60) - high_product(a, rough * rough)) << 3) - 64;
    let first = high_product(a, inverse) << 2;
    let second = move || {
        let shortfall = radicand - u128::from(first) * u128::from(first);
        (u128::from(first) << 64) + (u128::from(high_product((shortfall >> 32) as u64, inverse)) << 33)
    };
    (u128::from(first) << 64, second)
}

/// The first 68 bits of the root, and a sticky bit, from an estimate that is less than one unit
/// of its 64th bit too small.
#[inline(always)]
fn exactly(radicand: u128, estimate: u128) -> u128 {
    let mut root = estimate >> 64;
    root += u128::from(radicand - root * root > 2 * root);
    let mut remainder = radicand - root * root;
    for _ in 0..4 {
        let fits = remainder > root;
        remainder = 4 * remainder - if fits { 4 * root + 1 } else { 0 };
        root = 2 * root + u128::from(fits);
    }
    root << 60 | u128::from(remainder != 0)
}

/// The root of a positive `x`. Three halves of it is the root of 9x/4.
#[inline(always)]
pub(super) fn square_root(x: Real, width: u32, mode: Rounding) -> Unrounded {
    // Of the shifts with the exponent's parity, the one that fills 127 or 128 bits.
    let odd = (x.exponent & 1) as u32;
    let shift = 61 + odd - 2 * (odd & u32::from(x.magnitude > ((1_u128 << 66) / 9) as u64));
    let radicand = (u128::from(x.magnitude) * (9 << 60)) << ((shift - 60) & 3);
    let (first, second) = estimates(radicand);
    // An estimate will do if no error can carry into the bits that rounding reads. The root is then
    // strictly between two steps of those bits, so the sticky bit is set.
    let is_settled =
        |estimate: u128, error: u128, bits: u32| estimate & (u128::MAX >> bits) < (u128::MAX >> bits) - error;
    let bits = if width <= 32 && mode == Rounding::Truncate && is_settled(first, FIRST_ERROR, 32) {
        first | 1
    } else if is_settled(second(), SECOND_ERROR, 68) {
        second() | 1
    } else {
        std::hint::cold_path();
        exactly(radicand, second())
    };
    Unrounded { sign: Sign::PLUS, bits, exponent: (x.exponent + 61 - i64::from(shift)) >> 1 }
}

#[cfg(test)]
mod tests {
    use dashu_int::{UBig, ops::SquareRoot};

    use super::*;

    /// The estimates are worst at the ends and the middle of a chord, and the last correction
    /// matters next to a square.
    #[test]
    fn estimates_keep_their_bounds_along_every_chord_and_around_squares() {
        for point in (256 << 5)..(1024_u128 << 5) {
            for radicand in [point << 113, (point << 113) + ((1 << 113) - 1)] {
                let square = radicand.isqrt().pow(2);
                for radicand in [radicand, square, (square - 1).max(1 << 126)] {
                    let (root, (first, second)) =
                        (u128::try_from((UBig::from(radicand) << 128).sqrt()).unwrap(), estimates(radicand));
                    assert!(
                        (1..FIRST_ERROR).contains(&(root - first))
                            && (1..SECOND_ERROR).contains(&(root - second()))
                    );
                    assert_eq!(
                        exactly(radicand, second()),
                        root >> 60 << 60 | u128::from(radicand.isqrt().pow(2) != radicand)
                    );
                }
            }
        }
    }
}
