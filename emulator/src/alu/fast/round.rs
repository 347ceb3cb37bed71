//! The one routine that rounds, which every operation of the fast datapath ends in.

use tfpu_isa_spec::{Flags, Format, Rounding};

use super::{
    limb::{Exponent, Limb, Wide},
    real::{Real, Unrounded},
};

/// The digits that exponent `n` leaves in a format. It is below the least precision, and perhaps
/// negative, outside the format's range.
#[inline(always)]
fn precision<L: Limb>(n: L::Exponent, format: Format) -> i32 {
    // The nonzero digits of NAF(n) are where 3n/2 and n/2 differ, in two's complement too.
    let half = L::from_signed(n >> 1);
    let digits = L::from_signed(n).wrapping_add(half) ^ half;
    (format.width() + digits.leading_zeros()) as i32 - L::BITS as i32
}

/// The bits of a magnitude that a precision from 1 to B keeps.
#[inline(always)]
fn kept<L: Limb>(precision: i32) -> L {
    L::MAX << (precision.wrapping_neg() as u32 % L::BITS)
}

/// With fewer digits than this, a value may be an extreme of its format.
const AMPLE: i32 = 3;

/// Rounds `x` once, and adds to `flags`.
///
/// The digits of NAF(y) are the bits of 3y/2 less those of y/2, and floor(y/2) is a third of
/// floor(3y/2). So truncation masks those two numbers and subtracts, with no recoding.
#[inline(always)]
pub(super) fn round<L: Limb>(x: Unrounded<L>, format: Format, mode: Rounding, flags: &mut Flags) -> Real<L> {
    debug_assert!(x.bits.has_top());
    let precision = precision::<L>(x.exponent, format);
    let kept: L = kept(precision);
    let (upper, lower) = (x.bits.high & kept, x.bits.high.third() & kept);
    let unit = L::ZERO.wrapping_sub(kept);
    let is_at_edge = match mode {
        Rounding::Truncate => precision < AMPLE,
        // In the first or last unit of its exponent, the nearest value may have another.
        Rounding::Nearest => precision < AMPLE || upper.wrapping_add(unit) & !L::TOP <= unit,
    };
    if is_at_edge {
        std::hint::cold_path();
        let (value, raised) = round_at_edge(x.bits.high, x.bits.low, x.exponent, format, mode);
        *flags |= raised;
        return Real { negative: x.negative, ..value };
    }
    // In units in the last place, 3y/2 is three times `lower` and an excess s below 3. Then y is
    // twice `lower` and 2s/3. This is s in units of 2^-62, with a sticky bit.
    let excess = || {
        let rest = Wide { high: x.bits.high - lower - lower - lower, ..x.bits } << (precision as u32 - 2);
        rest.high.head() | u64::from(rest.high << 1 << 63 | rest.low != L::ZERO)
    };
    let magnitude = match mode {
        // The flag is sticky, so once it is up truncation has no need to look at the excess.
        Rounding::Truncate if *flags | Flags::INEXACT == *flags => upper - lower,
        Rounding::Truncate => {
            *flags |= Flags::inexact_if(!matches!(excess(), 0 | ONE_AND_A_HALF));
            upper - lower
        }
        // Ties, at s = 3/4 and 9/4, go to the even side, where truncation sends them.
        Rounding::Nearest => {
            let excess = excess();
            *flags |= Flags::inexact_if((excess != 0) & (excess != ONE_AND_A_HALF));
            let steps = u64::from(excess > 3 << 60) + u64::from(excess >= 9 << 60);
            lower + lower + unit.wrapping_mul(steps.into())
        }
    };
    Real { magnitude, exponent: x.exponent, negative: x.negative }
}

/// The excess of an odd magnitude.
const ONE_AND_A_HALF: u64 = 3 << 61;

/// [`round`] for a positive result whose neighbours may have another exponent, or be missing.
#[inline(never)]
fn round_at_edge<L: Limb>(
    high: L,
    low: L,
    exponent: L::Exponent,
    format: Format,
    mode: Rounding,
) -> (Real<L>, Flags) {
    let saturate = |large| (extreme(format, large), if large { Flags::OVERFLOW } else { Flags::UNDERFLOW });
    let (bits, precision) = (Wide { high, low }, precision::<L>(exponent, format));
    if precision < format.least_precision() as i32 {
        return saturate(exponent > Exponent::ZERO);
    }
    let kept: L = kept(precision);
    let truncated = Real { magnitude: (high & kept) - (high.third() & kept), exponent, negative: false };
    if truncated.unrounded().bits == bits {
        return (truncated, Flags::NONE);
    }
    // The truncated value is one of the two around the result, unless that is outside the range.
    let outward = truncated.unrounded().bits.is_below(bits);
    let Some(other) = neighbour(truncated, format, outward) else { return saturate(outward) };
    let is_nearer = match mode {
        Rounding::Truncate => false,
        Rounding::Nearest => {
            // Each at a quarter of its size, which leaves room for the next exponent and the sum.
            let quarter = |x: Real<L>| x.unrounded().bits.shr_near(exponent.offset(2).above(x.exponent, 3));
            let (twice, sum) = (bits.shr_sticky(1), quarter(truncated) + quarter(other));
            if outward { sum.is_below(twice) } else { twice.is_below(sum) }
        }
    };
    (if is_nearer { other } else { truncated }, Flags::INEXACT)
}

/// Whether `x` is a value of `format`, and not near its extremes.
#[inline(always)]
pub(super) fn fits<L: Limb>(x: Real<L>, format: Format) -> bool {
    let precision = precision::<L>(x.exponent, format);
    (precision >= AMPLE) & (x.magnitude & !kept::<L>(precision) == L::ZERO)
}

/// Omega if `large`, and else its inverse.
#[inline(always)]
pub(super) fn extreme<L: Limb>(format: Format, large: bool) -> Real<L> {
    // X(k) is 1010... in k bits.
    let largest = !L::MAX.third() >> (L::BITS - format.width() + format.least_precision());
    Real { exponent: largest.negated_if(!large).signed(), ..Real::ONE }
}

/// The value next to `x`: farther from zero if `outward`, else nearer. The extremes have none.
#[inline(always)]
pub(super) fn neighbour<L: Limb>(x: Real<L>, format: Format, outward: bool) -> Option<Real<L>> {
    // The magnitudes of a precision p run from X(p - 1) + 1 to X(p).
    let end = |kept: L, largest: bool| {
        if largest { !L::MAX.third() & kept } else { (L::MAX.third() & kept).wrapping_sub(kept) }
    };
    let own: L = kept(precision::<L>(x.exponent, format));
    if x.magnitude != end(own, outward) {
        return Some(Real { magnitude: x.magnitude.wrapping_add(own.negated_if(outward)), ..x });
    }
    let exponent = x.exponent.offset(if outward { 1 } else { -1 });
    let precision = precision::<L>(exponent, format);
    let is_in_range = precision >= format.least_precision() as i32;
    is_in_range.then(|| Real { magnitude: end(kept(precision), !outward), exponent, ..x })
}
