//! Kernels for sums, products and quotients of unpacked reals.
//!
//! Exponents reach 2^64 / 3, so the sum of two may not fit an `i64`. It is held at [`FAR`], which
//! is outside every format and leaves room for the small corrections that follow.

use std::{cmp::Ordering, hint::select_unpredictable};

use tfpu_isa_spec::{Op, Rounding};

use super::forms::{Real, Unrounded};

const FAR: i64 = 7 << 60;

/// How far a term can be shifted for alignment without losing a bit.
pub(super) const HEADROOM: u64 = 60;

#[inline(always)]
fn add_exponents(x: i64, y: i64) -> i64 {
    x.checked_add(y).filter(|sum| sum.unsigned_abs() < FAR as u64).unwrap_or_else(|| {
        std::hint::cold_path();
        FAR * x.signum()
    })
}

/// `bits >> places`, with the last bit set if any that was set is lost.
fn shift_sticky(bits: u128, places: u64) -> u128 {
    let places = places.min(127);
    bits >> places | u128::from(bits & ((1 << places) - 1) != 0)
}

#[inline(always)]
pub(super) fn negate_if(x: u128, negative: bool) -> u128 {
    let mask = u128::from(negative).wrapping_neg();
    (x ^ mask).wrapping_sub(mask)
}

#[inline(always)]
pub(super) fn unchanged(x: Real) -> Unrounded {
    Unrounded { negative: x.negative, bits: (3 * u128::from(x.magnitude)) << 63, exponent: x.exponent }
}

#[inline(always)]
pub(super) fn from_integer(x: i64) -> Option<Unrounded> {
    Unrounded::normalise(x < 0, (3 * u128::from(x.unsigned_abs())) << 64, 62)
}

/// Three times the magnitude of `x`, in units of 2^(`top` - 123). One multiplication both triples
/// and aligns it.
#[inline(always)]
pub(super) fn align(x: Real, top: i64) -> u128 {
    let distance = top.wrapping_sub(x.exponent) as u64;
    if distance <= HEADROOM {
        u128::from(x.magnitude) * u128::from(3_u64 << HEADROOM >> distance)
    } else {
        std::hint::cold_path();
        shift_sticky(u128::from(x.magnitude) * (3 << HEADROOM), distance)
    }
}

/// The result whose triple, in the units of [`align`], is the two's complement number `total`.
#[inline(always)]
pub(super) fn from_total(total: u128, negative: bool, top: i64) -> Option<Unrounded> {
    let flipped = (total as i128) < 0;
    Unrounded::normalise(negative != flipped, negate_if(total, flipped), top + 3)
}

/// `x + y`. A sticky bit arises only where the terms are too far apart to cancel. The magnitudes
/// may be off their usual range by a factor of two, as those of products are.
#[inline(always)]
pub(super) fn add(x: Real, y: Real) -> Option<Unrounded> {
    let top = x.exponent.max(y.exponent);
    from_total(
        align(x, top).wrapping_add(negate_if(align(y, top), x.negative != y.negative)),
        x.negative,
        top,
    )
}

#[inline(always)]
pub(super) fn multiply(x: Real, y: Real) -> Unrounded {
    let product = u128::from(x.magnitude) * u128::from(y.magnitude);
    let bits = (product + (product >> 1)) | product & 1;
    // The product is between 4/9 and 16/9, so there are at most two leading zeros.
    let zeros = u32::from(bits >> 127 == 0) + u32::from(bits >> 126 == 0);
    let exponent = add_exponents(x.exponent, y.exponent) + 1 - i64::from(zeros);
    Unrounded { negative: x.negative != y.negative, bits: bits << zeros, exponent }
}

/// One of the four operations, unless its result is zero.
#[inline(always)]
pub(super) fn combine(op: Op, x: Real, y: Real, width: u32, mode: Rounding) -> Option<Unrounded> {
    match op {
        Op::Mul => Some(multiply(x, y)),
        Op::Div => Some(divide(x, y, width, mode)),
        _ => add(x, y.negated_if(op == Op::Sub)),
    }
}

/// The exact product of two reals of at most 32 trits.
#[inline(always)]
pub(super) fn short_product(x: Real, y: Real) -> Real {
    let magnitude = (x.magnitude >> 32) * (y.magnitude >> 31);
    Real { negative: x.negative != y.negative, magnitude, exponent: x.exponent + y.exponent }
}

/// `x / y`, by one division that gives floor(3y/2) at the word's full precision.
#[inline(always)]
fn divide(x: Real, y: Real, width: u32, mode: Rounding) -> Unrounded {
    // 3x / 2y is between 3/4 and 3; `scale` doubles it until it is at least 2.
    let three_halves = x.magnitude + (x.magnitude >> 1);
    let scale = u32::from(three_halves < y.magnitude) + u32::from(three_halves >> 1 < y.magnitude);
    let (digits, quotient, mut remainder, divisor) = if width <= 32 {
        let (dividend, divisor) = (three_halves >> 2 << scale, y.magnitude >> 32);
        (32, dividend / divisor, dividend % divisor, divisor)
    } else {
        let dividend = (u128::from(x.magnitude) * (3 << 61)) << scale;
        let quotient = (dividend / u128::from(y.magnitude)) as u64;
        (64, quotient, (dividend as u64).wrapping_sub(quotient.wrapping_mul(y.magnitude)), y.magnitude)
    };
    let mut bits = u128::from(quotient) << (128 - digits);
    for place in 0..if mode == Rounding::Nearest { 4 } else { 1 } {
        let lack = divisor - remainder;
        bits |= u128::from(remainder >= lack) << (127 - digits - place);
        remainder = select_unpredictable(remainder >= lack, remainder.wrapping_sub(lack), remainder << 1);
    }
    let exponent = add_exponents(x.exponent, -y.exponent) + 1 - i64::from(scale);
    Unrounded { negative: x.negative != y.negative, bits: bits | u128::from(remainder != 0), exponent }
}

/// A two's complement number of 192 bits.
#[derive(Clone, Copy)]
struct Wide {
    high: u128,
    low: u64,
}

impl Wide {
    /// [`align`], for a magnitude of 128 bits.
    #[inline(always)]
    fn align(magnitude: u128, distance: u64) -> Self {
        let factor = u128::from(3_u64 << HEADROOM >> distance.min(HEADROOM));
        let low = u128::from(magnitude as u64) * factor;
        let exact = Self { high: (magnitude >> 64) * factor + (low >> 64), low: low as u64 };
        if distance <= HEADROOM {
            return exact;
        }
        std::hint::cold_path();
        let places = distance - HEADROOM;
        let low = match places {
            ..64 => shift_sticky(exact.high << 64 | u128::from(exact.low), places),
            _ => shift_sticky(exact.high, places - 64) | u128::from(exact.low != 0),
        };
        Self { high: exact.high >> places.min(127), low: low as u64 }
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (low, carry) = self.low.overflowing_add(other.low);
        Self { high: self.high.wrapping_add(other.high).wrapping_add(carry.into()), low }
    }

    #[inline(always)]
    fn negated_if(self, negative: bool) -> Self {
        let mask = u128::from(negative).wrapping_neg();
        Self { high: self.high ^ mask, low: self.low ^ mask as u64 }
            .add(Self { high: 0, low: negative.into() })
    }
}

/// `x * y + z`: [`add`], with 64 more bits if the product needs them.
#[inline(always)]
pub(super) fn fused(x: Real, y: Real, z: Real, width: u32) -> Option<Unrounded> {
    if width <= 32 {
        return add(short_product(x, y), z);
    }
    let (negative, exponent) = (x.negative != y.negative, add_exponents(x.exponent, y.exponent));
    let top = exponent.max(z.exponent);
    let product =
        Wide::align(u128::from(x.magnitude) * u128::from(y.magnitude), top.wrapping_sub(exponent) as u64);
    let addend = Wide::align(u128::from(z.magnitude) << 63, top.wrapping_sub(z.exponent) as u64);
    let total = product.add(addend.negated_if(negative != z.negative));
    let flipped = (total.high as i128) < 0;
    let Wide { high, low } = total.negated_if(flipped);
    let (bits, exponent) = if high >> 72 != 0 {
        (high | u128::from(low != 0), top + 4)
    } else {
        (high << 56 | shift_sticky(low.into(), 8), top + 4 - 56)
    };
    Unrounded::normalise(negative != flipped, bits, exponent)
}

/// The order of two reals, either of which may be zero.
#[inline(always)]
pub(super) fn compare(x: Option<Real>, y: Option<Real>) -> Ordering {
    // With its exponent made positive, a magnitude is ordered like one integer.
    let key = |x: Option<Real>| {
        x.map_or((false, 0), |x| {
            (x.negative, u128::from(x.exponent as u64 ^ 1 << 63) << 64 | u128::from(x.magnitude))
        })
    };
    let ((x_negative, x), (y_negative, y)) = (key(x), key(y));
    y_negative.cmp(&x_negative).then(if x_negative { y.cmp(&x) } else { x.cmp(&y) })
}
