//! The one routine that rounds, which every operation of the fast datapath ends in.

use std::cmp::Ordering;

use tfpu_isa_spec::{Flags, Format, Rounded, Rounding};

use super::{
    limb::{Exponent, Limb, Sign, Wide},
    planes::Planes,
    real::{Real, Unrounded},
    tables,
};
use crate::alu::value::Signed;

/// The bits after its first limb that are read in rounding a result once. Every value is a whole
/// number of that limb's last bits, even the nearest one of the exponent below. So a midpoint is a
/// number of halves, and three halves of it one of quarters.
pub(crate) const QUARTERS: u32 = 2;

/// The digits that exponent `n` leaves in a format. It is below the least precision, and perhaps
/// negative, outside the format's range.
#[inline(always)]
fn precision<L: Limb>(n: L::Exponent, format: Format) -> i32 {
    // Hardly any exponent needs more than one of the host's registers.
    let size = match i64::try_from(Into::<i128>::into(n)) {
        Ok(n) => 64 - Planes::<u64>::recode_signed(n).nonzero.leading_zeros(),
        Err(_) => L::BITS - Planes::<L>::recode_signed(n).nonzero.leading_zeros(),
    };
    format.width() as i32 - size as i32
}

/// The bits of a magnitude that a precision from 1 to B keeps.
#[inline(always)]
fn kept<L: Limb>(precision: i32) -> L {
    L::MAX << (precision.wrapping_neg() as u32 % L::BITS)
}

/// The widest format that is rounded in one of the host's registers.
const SHORT: u32 = 32;

/// How many exponents [`KEPT`] has, half of them negative.
const LISTED: u64 = 2048;

/// The bits that a word of 64 trits keeps, by its exponent.
static KEPT: [u64; LISTED as usize] = {
    let mut table = [0; LISTED as usize];
    let mut index = 0;
    while index < table.len() {
        let size = 64 - tables::recode(index as i64 - LISTED as i64 / 2).nonzero.leading_zeros();
        table[index] = u64::MAX << size;
        index += 1;
    }
    table
};

/// The entry of [`KEPT`] for exponent `n`, if it is among the first `count`.
#[inline(always)]
fn listed<L: Limb>(n: L::Exponent, count: u64) -> Option<u64> {
    let index = L::from_signed(n).wrapping_add((LISTED / 2).into());
    if index < count.into() { Some(KEPT[(index.tail() % LISTED) as usize]) } else { None }
}

/// Which of the last 64 bits of a magnitude of `length` bits a format keeps at exponent `n`.
#[inline(always)]
fn kept_tail<L: Limb>(n: L::Exponent, format: Format, length: u32) -> u64 {
    if let Some(kept) = listed::<L>(n, LISTED) {
        return kept << (length - format.width());
    }
    std::hint::cold_path();
    u64::MAX.unbounded_shl((length as i32 - precision::<L>(n, format)) as u32)
}

/// The halves of 3y/2 in `high` that a mask keeps. Truncation is their difference.
///
/// The digits of NAF(y) are the bits of 3y/2 less those of y/2, and floor(y/2) is a third of
/// floor(3y/2). So there is no recoding.
#[inline(always)]
fn halves<L: Limb>(high: L, kept: L) -> (L, L) {
    (high & kept, high.third() & kept)
}

/// The first 128 bits, the last of them sticky.
#[inline(always)]
fn shortened<L: Limb>(bits: Wide<L>) -> Wide<u64> {
    match L::BITS {
        64 => Wide { high: bits.high.head(), low: bits.low.head() },
        _ => Wide::halves(bits.high.into()).or_sticky(bits.low != L::ZERO),
    }
}

/// A rounding mode, and the sticky flags that rounding raises.
#[derive(Clone, Copy)]
pub(crate) struct Rounder {
    mode: Rounding,
    flags: Flags,
    /// [`LISTED`] if it truncates and `x` is up already, so that there is nothing to do
    /// but mask. Otherwise zero.
    plain_below: u64,
}

impl Rounder {
    #[inline(always)]
    pub fn new(mode: Rounding, flags: Flags) -> Self {
        let is_plain = match mode {
            Rounding::Truncate => flags | Flags::INEXACT == flags,
            Rounding::Nearest => false,
        };
        Self { mode, flags, plain_below: if is_plain { LISTED } else { 0 } }
    }

    #[inline(always)]
    pub fn mode(&self) -> Rounding {
        self.mode
    }

    #[inline(always)]
    pub fn flags(&self) -> Flags {
        self.flags
    }

    /// Whether it truncates, and `x` is up already.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        self.plain_below != 0
    }

    #[inline(always)]
    pub fn raise(&mut self, flags: Flags) {
        if self.flags | flags != self.flags {
            std::hint::cold_path();
            *self = Self::new(self.mode, self.flags | flags);
        }
    }

    /// Rounds `x` once.
    #[inline(always)]
    pub fn round<L: Limb>(&mut self, x: Unrounded<L>, format: Format) -> Real<L> {
        if let Some(value) = self.round_usual(x, format) {
            return value;
        }
        let mut value = Real { magnitude: x.bits.high, exponent: x.exponent, sign: x.sign };
        self.round_at_edge(&mut value, x.bits.low, format);
        value
    }

    /// [`Rounder::round`], into a place in memory. Most of `x` goes there first, so that the host
    /// has registers enough for the rest.
    #[inline(always)]
    pub fn round_into<'a, L: Limb>(
        &mut self,
        x: Unrounded<L>,
        format: Format,
        put: impl FnOnce(Real<L>) -> &'a mut Real<L>,
    ) {
        let value = put(Real { magnitude: x.bits.high, exponent: x.exponent, sign: x.sign });
        match self.round_usual(x, format) {
            Some(rounded) => value.magnitude = rounded.magnitude,
            None => self.round_at_edge(value, x.bits.low, format),
        }
    }

    /// Rounds `x`, unless a neighbour that matters may have another exponent, or be missing. If it
    /// does not, it may still have raised `x` for a result that is inexact.
    #[inline(always)]
    pub fn round_usual<L: Limb>(&mut self, x: Unrounded<L>, format: Format) -> Option<Real<L>> {
        debug_assert!(x.bits.has_top());
        let (n, width) = (x.exponent, format.width());
        let magnitude = if width <= SHORT {
            let Wide { high, low } = shortened(x.bits);
            let bits = Wide::from_high(high | u64::from(low != 0));
            L::from_head(self.cut::<u64, 0>(bits, kept_tail::<L>(n, format, 64))?)
        } else if let Some(kept) = listed::<L>(n, self.plain_below) {
            let (upper, lower) = halves(x.bits.high, !L::from(!kept) << (L::BITS - width));
            upper - lower
        } else if L::BITS > 64
            && (width <= 64 || (listed::<L>(n, LISTED).is_none() && precision::<L>(n, format) <= 64))
        {
            L::from_head(self.cut::<u64, 3>(shortened(x.bits), kept_tail::<L>(n, format, 64))?)
        } else {
            self.cut::<L, 3>(x.bits, kept_tail::<L>(n, format, L::BITS))?
        };
        Some(Real { magnitude, exponent: x.exponent, sign: x.sign })
    }

    /// The magnitude for 3y/2 in `bits`, where `kept` is a [`kept_tail`].
    ///
    /// It needs three bits below the last place, two exact and one sticky. Where the limb may not have
    /// them, it takes `EXTRA` more from the next. What is cut off must fit in 61 bits with those. That
    /// also leaves at least three digits, so that the value is no extreme of its format.
    #[inline(always)]
    fn cut<L: Limb, const EXTRA: u32>(&mut self, bits: Wide<L>, kept: u64) -> Option<L> {
        if kept << (2 + EXTRA) == 0 {
            std::hint::cold_path();
            return None;
        }
        let ((upper, lower), unit) = (halves(bits.high, !L::from(!kept)), kept.wrapping_neg());
        if self.is_plain() {
            return Some(upper - lower);
        }
        // In units in the last place, 3y/2 is three times `lower` and an excess s below 3. Then y is
        // twice `lower` and 2s/3. On the scale of `excess`, `tie` is s = 3/4.
        let whole = bits.high.tail().wrapping_sub(lower.tail().wrapping_mul(3));
        let excess = whole << EXTRA
            | bits.low.head().unbounded_shr(64 - EXTRA)
            | u64::from(bits.low << EXTRA != L::ZERO);
        let tie = (unit << EXTRA) / 4 * 3;
        if self.flags | Flags::INEXACT != self.flags {
            self.raise(Flags::inexact_if(excess != 0 && excess != 2 * tie));
        }
        match self.mode {
            Rounding::Truncate => Some(upper - lower),
            // In the first or the last unit of its exponent, the nearest value may have another.
            Rounding::Nearest if bits.high.wrapping_add(unit.into()) << 1 < (4 * unit).into() => {
                std::hint::cold_path();
                None
            }
            // Ties, at s = 3/4 and 9/4, go to the even side, where truncation sends them.
            Rounding::Nearest => {
                let steps = u64::from(excess > tie) + u64::from(excess >= 3 * tie);
                Some(lower + lower + (steps * unit).into())
            }
        }
    }

    /// Rounds a result whose `bits` are the magnitude of `x` and then `low`, and leaves it in `x`.
    #[cold]
    #[inline(never)]
    fn round_at_edge<L: Limb>(&mut self, x: &mut Real<L>, low: L, format: Format) {
        let exact = Unrounded { bits: Wide { high: x.magnitude, low }, exponent: x.exponent, sign: x.sign };
        let rounded = by_neighbours(exact, format, |truncated, other, outward| match self.mode {
            Rounding::Truncate => false,
            Rounding::Nearest => {
                // The step between them, in last bits of the result's limb. Only its ends can wrap.
                let end = match other.exponent.cmp(&truncated.exponent) {
                    Ordering::Less => other.magnitude >> 1,
                    Ordering::Equal => other.magnitude,
                    Ordering::Greater => other.magnitude << 1,
                };
                let step = end.wrapping_sub(truncated.magnitude).negated_if(!outward);
                let distance = (exact.bits - truncated.unrounded().bits).negated_if(!outward);
                step.times(L::from_head(3 << 62)).is_below(distance)
            }
        });
        self.raise(rounded.flags);
        *x = Real { sign: x.sign, ..rounded.value };
    }

    /// The least value that is at least `x` if `up`, and else the greatest that is at most `x`. That
    /// may be zero, and there is none if only an infinity would do.
    #[inline(always)]
    pub fn bound<L: Limb>(&mut self, x: Unrounded<L>, format: Format, up: bool) -> Option<Real<L>> {
        let is_outward = up != x.sign.is_minus();
        let Rounded { value, flags } = by_neighbours(x, format, |_, _, outward| outward == is_outward);
        self.raise(flags);
        match (flags, is_outward) {
            (Flags::OVERFLOW, true) => None,
            (Flags::UNDERFLOW, false) => Some(Real::ZERO),
            _ => Some(Real { sign: x.sign, ..value }),
        }
    }
}

/// Rounds the magnitude of a result by way of the two values around it, which may have different
/// exponents, or to the extreme that it lies beyond. `takes_other` is given the truncated value, the
/// other one, and whether that is the larger.
#[inline(always)]
fn by_neighbours<L: Limb>(
    Unrounded { bits, exponent, .. }: Unrounded<L>,
    format: Format,
    takes_other: impl FnOnce(Real<L>, Real<L>, bool) -> bool,
) -> Rounded<Real<L>> {
    let saturate = |large| Rounded {
        value: extreme(format, large),
        flags: if large { Flags::OVERFLOW } else { Flags::UNDERFLOW },
    };
    let precision = precision::<L>(exponent, format);
    if precision < format.least_precision() as i32 {
        return saturate(exponent > Exponent::ZERO);
    }
    let kept: L = kept(precision);
    let (upper, lower) = halves(bits.high, kept);
    let truncated = Real { magnitude: upper - lower, exponent, sign: Sign::PLUS };
    if truncated.unrounded().bits == bits {
        return Rounded::exact(truncated);
    }
    // The truncated value is one of the two around the result, unless that is outside the range.
    let outward = truncated.unrounded().bits.is_below(bits);
    let Some(other) = neighbour(truncated, format, outward) else { return saturate(outward) };
    let value = Real::choose(takes_other(truncated, other, outward), other, truncated);
    Rounded { value, flags: Flags::INEXACT }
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
