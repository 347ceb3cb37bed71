//! Square roots, by multiplication alone.
//!
//! Newton's method makes an estimate whose error is bounded below. Where that error could change a
//! bit that rounding reads, squaring the nearest candidate decides.

use super::{
    limb::{Exponent, Limb, Sign, Wide},
    real::{GUARD, Real, Unrounded},
};

/// An estimate of a root is within 2 to the minus this of a unit in the last place of its first limb.
const ACCURACY: u32 = 10;

/// The leading zeros that a radicand needs.
pub(super) const ROOM: u32 = 5;

/// 2^`power`.
#[inline(always)]
pub(super) const fn two_to(power: i32) -> f64 {
    f64::from_bits(((1023 + power) as u64) << 52)
}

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

/// 2^B times the root of a number with 2B - 1 or 2B bits. It is too small, by less than
/// 2^(B - `accuracy`), for an accuracy of at most 32.
///
/// Take the radicand as a in [1/4, 1). A chord between two table entries gives y = 1/sqrt(a) within
/// 2^-19, and one Newton step brings that within 2^-38, from below. Then s = ay is as close to the
/// root. Each further step adds y(a - s^2)/2, with s cut to a limb and the difference exact. That
/// gains 37 bits, and stays below the root because y does.
#[inline(always)]
pub(super) fn estimate<L: Limb>(radicand: Wide<L>, accuracy: u32) -> Wide<L> {
    let a = radicand.high.head();
    let index = (a >> 54) as usize;
    let (left, right) = (u64::from(INVERSE_ROOTS[index]), u64::from(INVERSE_ROOTS[index + 1]));
    let rough = left - (((left - right) * (a >> 30 & 0xff_ffff)) >> 24);
    // y(3 - ay^2)/2 in units of 2^-62. The margin outweighs the bits that the products drop.
    let inverse = ((rough << 32).times((3 << 60) - a.times(rough * rough).high).high << 3) - 64;
    let mut root = Wide::from_high(L::from_head(a.times(inverse).high << 2));
    let mut correct_bits = 37;
    while correct_bits < L::BITS + accuracy {
        // The difference is below 2^(1 - correct_bits), so these are its first bits.
        correct_bits = correct_bits.min(L::BITS - 1);
        let shortfall = ((radicand - root.high.times(root.high)) << (correct_bits - 1)).high.head();
        let step = Wide::from_low(shortfall.times(inverse).high.into());
        root = Wide::from_high(root.high) + (step << (Wide::<L>::BITS - 62 - correct_bits));
        correct_bits += 37;
    }
    root
}

/// The first B + [`GUARD`] bits of the root and a sticky bit, for an estimate that is just below a
/// multiple g of the last of those bits. The sign of radicand - g^2 tells on which side the root is.
#[inline(never)]
fn beside_grid<L: Limb>(radicand: Wide<L>, estimate: Wide<L>) -> Wide<L> {
    let nearest = estimate + Wide::from_low(L::TOP >> GUARD);
    let (whole, sixteenths) = (nearest.high, nearest.low >> (L::BITS - GUARD));
    let grid = Wide { high: whole, low: sixteenths << (L::BITS - GUARD) };
    // 256 (radicand - g^2) is far below 2^2B, so it does not matter that the terms wrap.
    let excess = (radicand - whole.times(whole)).shl_near(2 * GUARD)
        - whole.times(sixteenths).shl_near(GUARD + 1)
        - sixteenths.times(sixteenths);
    if excess.has_top() { grid - Wide::ONE } else { grid.or_sticky(!excess.is_zero()) }
}

/// The root of `magnitude * 2^unit`, for a magnitude that is not zero and has [`ROOM`] leading zeros.
/// Three halves of that root is the root of 9/4 of the radicand.
#[inline(always)]
pub(super) fn root<L: Limb>(magnitude: Wide<L>, unit: L::Exponent) -> Unrounded<L> {
    let ninefold = magnitude.shl_near(3) + magnitude;
    let (_, zeros) = ninefold.normalised().expect("a radicand other than zero");
    // Of the shifts with the unit's parity, the one that fills 2B - 1 or 2B bits.
    let places = zeros - ((zeros ^ L::from_signed(unit).tail() as u32) & 1);
    let radicand = if places < 64 { ninefold.shl_near(places) } else { ninefold << places };
    filled_root(radicand, unit.offset(-(places as i32)))
}

/// [`root`] for a sum of two squares, in units of 2^([`ROOM`] + 2 - 2B). The larger is of a real's
/// magnitude, so nine times the sum is from 4 to 32, and one of two shifts fills it.
#[inline(always)]
pub(super) fn root_of_squares<L: Limb>(sum: Wide<L>) -> Unrounded<L> {
    let ninefold = sum.shl_near(3) + sum;
    let is_small = ninefold.high.head() >> 61 == 0;
    let radicand = Wide::choose(is_small, ninefold.shl_near(3), ninefold.shl_near(1));
    filled_root(radicand, (ROOM as i32 + 1 - Wide::<L>::BITS as i32 - 2 * i32::from(is_small)).into())
}

/// The root of `radicand / 9 * 2^unit`, for an even unit and a radicand of 2B - 1 or 2B bits.
#[inline(always)]
fn filled_root<L: Limb>(radicand: Wide<L>, unit: L::Exponent) -> Unrounded<L> {
    let estimate = estimate(radicand, ACCURACY);
    let bits = if !estimate.low.head() << GUARD >> (64 + GUARD - ACCURACY) == 0 {
        std::hint::cold_path();
        beside_grid(radicand, estimate)
    } else {
        estimate.or_sticky(true)
    };
    let exponent = (unit >> 1).offset(L::BITS as i32 - 2);
    Unrounded { bits, exponent, sign: Sign::PLUS }
}

/// The root of the magnitude of `x`.
#[inline(always)]
pub(super) fn square_root<L: Limb>(x: Real<L>) -> Unrounded<L> {
    // Nine times a magnitude is between 3 and 6 times 2^B. An odd exponent wants an even shift.
    let ninefold = x.magnitude.times(L::from_head(9 << 60));
    let is_odd = L::from_signed(x.exponent).tail() as u32 & 1;
    let places = 1 + is_odd - 2 * (is_odd & (ninefold.high.head() >> 62) as u32);
    filled_root(ninefold.shl_near(places), x.exponent.offset(5 - (Wide::<L>::BITS + places) as i32))
}

#[cfg(test)]
mod tests {
    use dashu_int::{UBig, ops::SquareRootRem};
    use rand_xoshiro::{
        Xoshiro256PlusPlus,
        rand_core::{RngCore, SeedableRng},
    };

    use super::*;

    fn big<L: Limb>(x: Wide<L>) -> UBig {
        UBig::from(x.high.into()) << L::BITS as usize | UBig::from(x.low.into())
    }

    fn check_estimates<L: Limb>() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut limb = || L::truncate(u128::from(random.next_u64()) << 64 | u128::from(random.next_u64()));
        let ends = [Wide::from_high(L::TOP >> 1), Wide::TOP, Wide::ZERO - Wide::ONE];
        // Estimates are worst at the ends and in the middle of a chord.
        let chords = (256 << 3..1024 << 3).map(|point: u64| Wide::from_high(L::from_head(point << 51)));
        let others: Vec<_> = (0..20_000).map(|_| (limb() | L::TOP, limb())).collect();
        let others = others.into_iter().flat_map(|(root, low)| {
            let square = root.times(root);
            [square, square - Wide::ONE, square + Wide::ONE, Wide { low, ..square }]
        });
        for radicand in ends.into_iter().chain(chords).chain(others) {
            let (exact, remainder) = (big(radicand) << Wide::<L>::BITS as usize).sqrt_rem();
            for accuracy in [ACCURACY, 32] {
                assert!(
                    (&exact - big(estimate(radicand, accuracy))) >> (L::BITS - accuracy) as usize
                        == UBig::ZERO
                );
            }
            if remainder.is_zero() {
                assert_eq!(big(beside_grid(radicand, estimate(radicand, ACCURACY))), exact);
            }
        }
    }

    #[test]
    fn estimates_keep_their_bound_and_squares_have_exact_roots() {
        check_estimates::<u64>();
        check_estimates::<u128>();
    }
}
