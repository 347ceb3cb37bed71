//! Kernels for sums, products and quotients of unpacked reals.
//!
//! Exponents reach 2^64 / 3, so the sum of two may not fit an `i64`. It is held at [`FAR`], which
//! is outside every format and leaves room for the small corrections that follow.

use std::{cmp::Ordering, hint::select_unpredictable};

use tfpu_isa_spec::{Op, Rounding};

use super::forms::{Real, Sign, Unrounded};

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
#[inline(always)]
fn shift_sticky(bits: u128, places: u64) -> u128 {
    let places = places.min(127);
    bits >> places | u128::from(bits & ((1 << places) - 1) != 0)
}

#[inline(always)]
pub(super) fn unchanged(x: Real) -> Unrounded {
    Unrounded { sign: x.sign, bits: (3 * u128::from(x.magnitude)) << 63, exponent: x.exponent }
}

#[inline(always)]
pub(super) fn from_integer(x: i64) -> Option<Unrounded> {
    Unrounded::normalise(Sign::of(x as u64), (3 * u128::from(x.unsigned_abs())) << 64, 62)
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
pub(super) fn from_total(total: u128, sign: Sign, top: i64) -> Option<Unrounded> {
    let own = Sign::of((total >> 64) as u64);
    Unrounded::normalise(sign.times(own), own.apply(total), top + 3)
}

/// `x + y`. A sticky bit arises only where the terms are too far apart to cancel. The magnitudes
/// may be off their usual range by a factor of two, as those of products are.
#[inline(always)]
pub(super) fn add(x: Real, y: Real) -> Option<Unrounded> {
    let top = x.exponent.max(y.exponent);
    from_total(align(x, top).wrapping_add(x.sign.times(y.sign).apply(align(y, top))), x.sign, top)
}

#[inline(always)]
pub(super) fn multiply(x: Real, y: Real) -> Unrounded {
    let product = u128::from(x.magnitude) * u128::from(y.magnitude);
    let bits = (product + (product >> 1)) | product & 1;
    // The product is between 4/9 and 16/9, so there are at most two leading zeros.
    let zeros = u32::from(bits >> 127 == 0) + u32::from(bits >> 126 == 0);
    let exponent = add_exponents(x.exponent, y.exponent) + 1 - i64::from(zeros);
    Unrounded { sign: x.sign.times(y.sign), bits: bits << zeros, exponent }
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
    Real { sign: x.sign.times(y.sign), magnitude, exponent: x.exponent + y.exponent }
}

/// The quotient, which must fit, and the remainder.
///
/// Rust has no narrowing division, and its 128-bit one is a call. With that, the `div` kernel
/// takes 157 host instructions where it now takes 125.
#[inline(always)]
fn divide_wide(dividend: u128, divisor: u64) -> (u64, u64) {
    assert!(((dividend >> 64) as u64) < divisor, "the quotient fits");
    #[cfg(target_arch = "x86_64")]
    #[allow(unsafe_code)]
    {
        let (mut low, mut high) = (dividend as u64, (dividend >> 64) as u64);
        // SAFETY: `div` touches only these registers, and faults only if the high half is not
        // below the divisor, which has just been ruled out.
        unsafe {
            std::arch::asm!("div {}", in(reg) divisor, inout("rax") low, inout("rdx") high, options(pure, nomem, nostack))
        };
        (low, high)
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        let quotient = (dividend / u128::from(divisor)) as u64;
        (quotient, (dividend as u64).wrapping_sub(quotient.wrapping_mul(divisor)))
    }
}

/// `x / y`, by one division that gives floor(3y/2) at the word's full precision.
#[inline(always)]
fn divide(x: Real, y: Real, width: u32, mode: Rounding) -> Unrounded {
    // 3x / 2y is between 3/4 and 3; `scale` doubles it until it is at least 2.
    let three_halves = x.magnitude + (x.magnitude >> 1);
    let scale = u32::from(three_halves < y.magnitude) + u32::from(three_halves >> 1 < y.magnitude);
    // The quotient has the word's digits. The fraction after it is needed to a few bits for
    // `nearest`, and otherwise only to tell none, a half and anything else apart.
    let fraction = |remainder: u64, divisor: u64| match mode {
        Rounding::Nearest => {
            let (more, rest) = divide_wide(u128::from(remainder) << 64, divisor);
            more | u64::from(rest != 0)
        }
        Rounding::Truncate => {
            select_unpredictable(remainder == divisor - remainder, 1 << 63, u64::from(remainder != 0))
        }
    };
    let bits = if width <= 32 {
        let (dividend, divisor) = (three_halves >> 2 << scale, y.magnitude >> 32);
        u128::from(dividend / divisor) << 96 | u128::from(fraction(dividend % divisor, divisor)) << 32
    } else {
        let (quotient, remainder) =
            divide_wide((u128::from(x.magnitude) * (3 << 61)) << (scale & 3), y.magnitude);
        u128::from(quotient) << 64 | u128::from(fraction(remainder, y.magnitude))
    };
    let exponent = add_exponents(x.exponent, -y.exponent) + 1 - i64::from(scale);
    Unrounded { sign: x.sign.times(y.sign), bits, exponent }
}

/// A two's complement number of 192 bits.
#[derive(Clone, Copy)]
struct Wide {
    high: u128,
    low: u64,
}

impl Wide {
    /// [`align`], for the magnitude of a product.
    #[inline(always)]
    fn align_product(magnitude: u128, distance: u64) -> Self {
        let exact = |distance| {
            let factor = u128::from(3_u64 << HEADROOM >> distance);
            let low = u128::from(magnitude as u64) * factor;
            Self { high: (magnitude >> 64) * factor + (low >> 64), low: low as u64 }
        };
        if distance <= HEADROOM { exact(distance) } else { exact(0).shift_sticky(distance) }
    }

    /// The same for a single magnitude, whose units are 2^63 times as large.
    #[inline(always)]
    fn align(magnitude: u64, distance: u64) -> Self {
        let exact = |distance| Self {
            high: u128::from(magnitude) * u128::from(3_u64 << (HEADROOM - 1) >> distance),
            low: 0,
        };
        if distance < HEADROOM { exact(distance) } else { exact(0).shift_sticky(distance) }
    }

    #[inline(always)]
    fn shift_sticky(self, places: u64) -> Self {
        std::hint::cold_path();
        let low = match places {
            ..64 => shift_sticky(self.high << 64 | u128::from(self.low), places),
            _ => shift_sticky(self.high, places - 64) | u128::from(self.low != 0),
        };
        Self { high: self.high >> places.min(127), low: low as u64 }
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (low, carry) = self.low.overflowing_add(other.low);
        Self { high: self.high.wrapping_add(other.high).wrapping_add(carry.into()), low }
    }

    #[inline(always)]
    fn with_sign(self, sign: Sign) -> Self {
        let (low, borrow) = (self.low ^ sign.0).overflowing_sub(sign.0);
        Self { high: (self.high ^ sign.wide()).wrapping_sub(sign.wide()).wrapping_sub(borrow.into()), low }
    }
}

/// `x * y + z`: [`add`], with 64 more bits if the product needs them.
#[inline(always)]
pub(super) fn fused(x: Real, y: Real, z: Real, width: u32) -> Option<Unrounded> {
    if width <= 32 {
        return add(short_product(x, y), z);
    }
    let (sign, exponent) = (x.sign.times(y.sign), add_exponents(x.exponent, y.exponent));
    let top = exponent.max(z.exponent);
    let product = Wide::align_product(
        u128::from(x.magnitude) * u128::from(y.magnitude),
        top.wrapping_sub(exponent) as u64,
    );
    let addend = Wide::align(z.magnitude, top.wrapping_sub(z.exponent) as u64);
    let total = product.add(addend.with_sign(sign.times(z.sign)));
    let own = Sign::of((total.high >> 64) as u64);
    let Wide { high, low } = total.with_sign(own);
    if high >> 72 == 0 {
        std::hint::cold_path();
        return Unrounded::normalise(sign.times(own), high << 56 | shift_sticky(low.into(), 8), top + 4 - 56);
    }
    Unrounded::normalise(sign.times(own), high | u128::from(low != 0), top + 4)
}

/// The order of two reals, either of which may be zero.
#[inline(always)]
pub(super) fn compare(x: Option<Real>, y: Option<Real>) -> Ordering {
    // With its exponent made positive, a magnitude is ordered like one integer.
    let key = |x: Option<Real>| {
        x.map_or((false, 0), |x| {
            (x.sign.is_minus(), u128::from(x.exponent as u64 ^ 1 << 63) << 64 | u128::from(x.magnitude))
        })
    };
    let ((x_negative, x), (y_negative, y)) = (key(x), key(y));
    y_negative.cmp(&x_negative).then(if x_negative { y.cmp(&x) } else { x.cmp(&y) })
}
