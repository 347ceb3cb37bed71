//! The kernel for square roots, by multiplication alone.

use tfpu_isa_spec::Rounding;

use super::codec::{Real, Unrounded};

/// 2^30 / sqrt(a), for a = i / 512 from 1/4 to 1. Lower indices are unused.
static INVERSE_ROOTS: [u32; 513] = {
    let mut table = [0; 513];
    let mut index = 128;
    while index <= 512 {
        table[index] = ((1_u128 << 69) / index as u128).isqrt() as u32;
        index += 1;
    }
    table
};

#[inline(always)]
fn high_product(x: u64, y: u64) -> u64 {
    ((u128::from(x) * u128::from(y)) >> 64) as u64
}

/// The floor of the root of a number of 127 or 128 bits, and the remainder.
///
/// With a = `radicand` / 2^128, a chord between two table entries gives y = 1/sqrt(a) within
/// 2^-17. One Newton step brings that within 2^-34, from below. Then s = ay is as close to the
/// root, and s + y(a - s^2)/2 is within 2^-67: still below, and less than one unit short.
#[inline(always)]
fn root_and_remainder(radicand: u128) -> (u64, u128) {
    let a = (radicand >> 64) as u64;
    let index = (a >> 55) as usize;
    let (left, right) = (u64::from(INVERSE_ROOTS[index]), u64::from(INVERSE_ROOTS[index + 1]));
    let rough = left - (((left - right) * (a >> 31 & 0xff_ffff)) >> 24);
    // y(3 - ay^2)/2 in units of 2^-62. The margin outweighs the bits that the products drop.
    let inverse = (high_product(rough << 32, (3 << 60) - high_product(a, rough * rough)) << 3) - 64;
    let first = high_product(a, inverse) << 2;
    let shortfall = radicand - u128::from(first) * u128::from(first);
    let root = first + (high_product((shortfall >> 32) as u64, inverse) >> 31);
    let (remainder, step) = (radicand - u128::from(root) * u128::from(root), 2 * u128::from(root) + 1);
    let short = remainder >= step;
    (root + u64::from(short), remainder - std::hint::select_unpredictable(short, step, 0))
}

/// The root of a positive `x`. Three halves of it is the root of 9x/4.
#[inline(always)]
pub(super) fn square_root(x: Real, mode: Rounding) -> Unrounded {
    // Of the shifts with the exponent's parity, the one that fills 127 or 128 bits.
    let odd = (x.exponent & 1) as u32;
    let shift = 61 + odd - 2 * (odd & u32::from(x.magnitude > ((1_u128 << 66) / 9) as u64));
    let (root, mut remainder) = root_and_remainder((9 * u128::from(x.magnitude)) << (shift & 63));
    let mut bits = u128::from(root);
    let further = if mode == Rounding::Nearest { 4 } else { 0 };
    for _ in 0..further {
        let fits = remainder > bits;
        remainder = 4 * remainder - std::hint::select_unpredictable(fits, 4 * bits + 1, 0);
        bits = 2 * bits + u128::from(fits);
    }
    // An exact root is whole, so for truncation the sticky bit may stand for all past the 64th.
    let bits = bits << (64 - further) | u128::from(remainder != 0);
    Unrounded { negative: false, bits, exponent: (x.exponent + 61 - i64::from(shift)) >> 1 }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The estimate is worst at the ends and the middle of a chord, and the last correction
    /// matters next to a square.
    #[test]
    fn roots_are_exact_along_every_chord_and_around_squares() {
        for point in (128 << 6)..(512_u128 << 6) {
            for radicand in [point << 113, (point << 113) + ((1 << 113) - 1)] {
                let square = radicand.isqrt().pow(2);
                for radicand in [radicand, square, (square - 1).max(1 << 126), square + 2 * square.isqrt()] {
                    let root = radicand.isqrt();
                    assert_eq!(root_and_remainder(radicand), (root as u64, radicand - root * root));
                }
            }
        }
    }
}
