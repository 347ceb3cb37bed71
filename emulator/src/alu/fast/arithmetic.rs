//! Sums, products and quotients of reals other than zero.
//!
//! Each gives three halves of its result, as [`Unrounded`] wants. A sum triples its terms before it
//! aligns them: the sticky bit stands for "a little more", and three times that could be enough to
//! carry. One multiplication, by 3 times a power of two, does both.

use std::hint::{cold_path, select_unpredictable};

use super::{
    limb::{Exponent, Limb, Sign, Wide},
    real::{GUARD, Real, Unrounded},
};

/// How far a term can be shifted for alignment without losing a bit. It leaves two bits for the
/// factor of 3, one for a carry and one for the sign.
const HEADROOM: u32 = 60;

/// 3 * 2^(B - 4 - `distance`).
#[inline(always)]
fn factor<L: Limb>(distance: u32) -> L {
    L::from_head(3 << HEADROOM >> distance)
}

/// `x + y`, unless it is zero. A sticky bit arises only where the terms are too far apart to cancel.
/// The magnitudes may be off their usual range by a factor of two, as those of products are.
#[inline(always)]
pub(super) fn add<L: Limb>(x: Real<L>, y: Real<L>) -> Option<Unrounded<L>> {
    let is_swapped = x.is_smaller(y);
    let (large, small) = (Real::choose(is_swapped, y, x), Real::choose(is_swapped, x, y));
    // Three times each magnitude, in units of 2^(n - 2B + 5) for the larger n.
    let distance = L::from_signed(large.exponent).wrapping_sub(L::from_signed(small.exponent));
    let opposed = x.sign * y.sign;
    let mut total = large.magnitude.times(factor(0));
    if distance <= u64::from(HEADROOM).into() {
        // A negative factor, taken as unsigned, is 2^B too large.
        let signed = ((3_i64 << HEADROOM) ^ opposed.0 << (HEADROOM + 1)) >> distance.tail();
        total = total - Wide::from_high(small.magnitude & opposed.mask());
        total = total + small.magnitude.times(L::from_head(signed as u64));
    } else {
        cold_path();
        let places = large.exponent.above(small.exponent, Wide::<L>::BITS);
        let aligned = if places < Wide::<L>::BITS {
            small.magnitude.times(factor(0)).shr_sticky(places)
        } else {
            Wide::ONE
        };
        total = total + aligned.with_sign(opposed);
    }
    let (mut exponent, mut sign) = (large.exponent, large.sign);
    if total.high.head() as i64 <= 0 {
        cold_path();
        let own = Sign::of(total.high);
        let normal = Unrounded::<L>::new(total.with_sign(own), exponent, sign * own)?;
        (total, exponent, sign) = (normal.bits, normal.exponent, normal.sign);
    }
    let zeros = total.high.head().leading_zeros();
    Some(Unrounded {
        bits: total.shl_near(zeros),
        exponent: (exponent - i64::from(zeros).into()).offset(3),
        sign,
    })
}

#[inline(always)]
pub(super) fn multiply<L: Limb>(x: Real<L>, y: Real<L>) -> Unrounded<L> {
    let product = x.magnitude.times(y.magnitude);
    let bits = (product + product.shr_near(1)).or_sticky(product.low.tail() & 1 == 1);
    // The product is between 4/9 and 16/9, so three halves of it has at most two leading zeros.
    let zeros = bits.high.head().leading_zeros();
    debug_assert!(zeros <= 2);
    let exponent = (x.exponent - i64::from(zeros).into()).offset(1).plus_finally(y.exponent);
    Unrounded { bits: bits.shl_near(zeros), exponent, sign: x.sign * y.sign }
}

/// `x / y`. Only if `is_guarded` are any bits after its first limb exact, and then only `GUARD_BITS`
/// of them. The magnitude of `y` may be a little off its usual range.
#[inline(always)]
pub(super) fn divide<L: Limb, const GUARD_BITS: u32>(
    x: Real<L>,
    y: Real<L>,
    is_guarded: bool,
) -> Unrounded<L> {
    // The divisor gets its top bit set. The dividend is three halves of x, or half of that if the
    // quotient would not fit.
    let is_small = !Sign::of(y.magnitude).mask::<L>();
    let divisor = y.magnitude + (y.magnitude & is_small);
    let whole = x.unrounded().bits;
    let is_halved = whole.high >= divisor;
    let (quotient, mut remainder) = L::divide(Wide::choose(is_halved, whole.shr_near(1), whole), divisor);
    let mut fraction = L::ZERO;
    if is_guarded {
        for place in 0..GUARD_BITS {
            let (reduced, is_short) = remainder.borrowing_sub(divisor - remainder, false);
            remainder = select_unpredictable(is_short, remainder << 1, reduced);
            fraction = fraction | L::from(!is_short) << (L::BITS - 1 - place);
        }
    }
    let bits = Wide { high: quotient, low: fraction }.or_sticky(remainder != L::ZERO);
    let exponent =
        (x.exponent - is_small.signed()).offset(i32::from(is_halved) - 1).plus_finally(-y.exponent);
    Unrounded { bits, exponent, sign: x.sign * y.sign }
}

/// `x * y` exactly, for two reals of at most half a limb's digits.
#[inline(always)]
pub(super) fn short_product<L: Limb>(x: Real<L>, y: Real<L>) -> Real<L> {
    let magnitude = (x.magnitude >> (L::BITS / 2)).wrapping_mul(y.magnitude >> (L::BITS / 2)) << 1;
    Real { magnitude, exponent: x.exponent + y.exponent, sign: x.sign * y.sign }
}

/// Three limbs, in two's complement.
#[derive(Clone, Copy)]
struct Triple<L> {
    high: Wide<L>,
    low: L,
}

impl<L: Limb> Triple<L> {
    /// [`align`], for the magnitude of a product.
    #[inline(always)]
    fn align(magnitude: Wide<L>, distance: u32) -> Self {
        let (high, low) = magnitude.times(factor(if distance <= HEADROOM { distance } else { 0 }));
        if distance <= HEADROOM { Self { high, low } } else { Self { high, low }.shr_sticky(distance) }
    }

    /// The same for one magnitude, whose units are 2^(B - 1) times as large.
    #[inline(always)]
    fn align_single(magnitude: L, distance: u32) -> Self {
        let shifted = |distance: u32| Self { high: magnitude.times(factor(distance + 1)), low: L::ZERO };
        if distance < HEADROOM { shifted(distance) } else { shifted(0).shr_sticky(distance) }
    }

    /// For a positive number, and fewer than 3B places.
    #[inline(always)]
    fn shr_sticky(self, places: u32) -> Self {
        cold_path();
        if places == 3 * L::BITS - 1 {
            return Self { high: Wide::ZERO, low: L::ONE };
        }
        let lower = match places.checked_sub(L::BITS) {
            None => Wide { high: self.high.low, low: self.low }.shr_sticky(places),
            Some(places) => self.high.shr_sticky(places).or_sticky(self.low != L::ZERO),
        };
        Self { high: self.high >> places.min(Wide::<L>::BITS - 1), low: lower.low }
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (low, carry) = self.low.carrying_add(other.low, false);
        let (middle, carry) = self.high.low.carrying_add(other.high.low, carry);
        let high = self.high.high.wrapping_add(other.high.high).wrapping_add(carry.into());
        Self { high: Wide { high, low: middle }, low }
    }

    #[inline(always)]
    fn with_sign(self, sign: Sign) -> Self {
        let mask: L = sign.mask();
        let flipped = Self {
            high: Wide { high: self.high.high ^ mask, low: self.high.low ^ mask },
            low: self.low ^ mask,
        };
        flipped.add(Self { high: Wide::ZERO, low: mask & L::ONE })
    }
}

/// `x * y + z`, unless it is zero: [`add`], with a third limb for the product's low half.
#[inline(always)]
pub(super) fn fused<L: Limb>(x: Real<L>, y: Real<L>, z: Real<L>) -> Option<Unrounded<L>> {
    let (sign, exponent) = (x.sign * y.sign, x.exponent.plus(y.exponent));
    let top = exponent.max(z.exponent);
    let product = Triple::align(x.magnitude.times(y.magnitude), top.above(exponent, 3 * L::BITS - 1));
    let addend = Triple::align_single(z.magnitude, top.above(z.exponent, 3 * L::BITS - 1));
    let total = product.add(addend.with_sign(sign * z.sign));
    let own = Sign::of(total.high.high);
    let Triple { high, low } = total.with_sign(own);
    // After much cancellation the sticky bit would move up among those that must be exact.
    const SPARE: u32 = 2 * GUARD;
    if high.high >> SPARE == L::ZERO {
        cold_path();
        let bits = high << (L::BITS - SPARE);
        return Unrounded::new(
            bits + Wide::from_low(low).shr_sticky(SPARE),
            top.offset(4 + SPARE as i32 - L::BITS as i32),
            sign * own,
        );
    }
    Unrounded::new(high.or_sticky(low != L::ZERO), top.offset(4), sign * own)
}
