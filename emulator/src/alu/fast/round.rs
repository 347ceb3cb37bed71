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

/// The most bits of a limb that are cut off in the usual way. That keeps the work within 64 bits,
/// and leaves at least three digits, so that the value is no extreme of its format.
const USUAL_CUT: u32 = 61;

/// The widest format that is rounded in one of the host's registers.
const SHORT: u32 = 32;

/// The bits that a word of 64 trits keeps, for the exponents from -1024 to 1023.
static KEPT: [u64; 2048] = {
    let mut table = [0; 2048];
    let mut index = 0;
    while index < table.len() {
        let size = 64 - tables::recode(index as i64 - 1024).nonzero.leading_zeros();
        table[index] = u64::MAX << size;
        index += 1;
    }
    table
};

/// The halves of 3y/2 in `high` that a mask keeps. Truncation is their difference.
///
/// The digits of NAF(y) are the bits of 3y/2 less those of y/2, and floor(y/2) is a third of
/// floor(3y/2). So there is no recoding.
#[inline(always)]
fn halves<L: Limb>(high: L, kept: L) -> (L, L) {
    (high & kept, high.third() & kept)
}

/// A rounding mode, and the sticky flags that rounding raises.
#[derive(Clone, Copy)]
pub(crate) struct Rounder {
    mode: Rounding,
    flags: Flags,
    /// The length of [`KEPT`] if it truncates and `x` is up already, so that there is nothing to do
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
        Self { mode, flags, plain_below: if is_plain { KEPT.len() as u64 } else { 0 } }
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
        let index = L::from_signed(x.exponent).wrapping_add(1024.into());
        let listed = || KEPT[index.tail() as usize % KEPT.len()];
        let magnitude = if format.width() <= SHORT {
            let kept = if index < (KEPT.len() as u64).into() {
                listed() << (64 - format.width())
            } else {
                std::hint::cold_path();
                !(u64::MAX >> precision::<L>(x.exponent, format).max(0))
            };
            let is_sticky = x.bits.high << 1 << 63 | x.bits.low != L::ZERO;
            L::from_head(self.cut_short(x.bits.high.head() | u64::from(is_sticky), kept)?)
        } else if index < self.plain_below.into() {
            let (upper, lower) = halves(x.bits.high, !L::from(!listed()) << (L::BITS - format.width()));
            upper - lower
        } else {
            let cut = (L::BITS as i32 - precision::<L>(x.exponent, format)) as u32;
            if L::BITS > 64 && cut >= 64 {
                let short = Wide::halves(x.bits.high.into()).or_sticky(x.bits.low != L::ZERO);
                L::from_head(self.cut(short, cut - 64)?)
            } else {
                self.cut(x.bits, cut)?
            }
        };
        Some(Real { magnitude, exponent: x.exponent, sign: x.sign })
    }

    /// The magnitude for 3y/2 in `bits`, with the last `cut` bits of its limb zero.
    #[inline(always)]
    fn cut<L: Limb>(&mut self, bits: Wide<L>, cut: u32) -> Option<L> {
        if cut > USUAL_CUT {
            std::hint::cold_path();
            return None;
        }
        let (upper, lower) = halves(bits.high, !L::from(!(u64::MAX << cut)));
        let rest =
            Wide { high: bits.high.tail().wrapping_sub(lower.tail().wrapping_mul(3)), low: bits.low.head() };
        let rest = rest.shl_near(62 - cut).or_sticky(bits.low << 1 << 63 != L::ZERO);
        self.choose(bits.high, 1 << cut, (upper, lower), (rest.high | u64::from(rest.low != 0), 1 << 62))
    }

    /// [`Rounder::cut`] for a format so short that one register has its digits and the sticky bit.
    #[inline(always)]
    fn cut_short(&mut self, bits: u64, kept: u64) -> Option<u64> {
        if kept << (63 - USUAL_CUT) == 0 {
            std::hint::cold_path();
            return None;
        }
        let ((upper, lower), unit) = (halves(bits, kept), kept.wrapping_neg());
        if self.is_plain() {
            return Some(upper - lower);
        }
        self.choose(bits, unit, (upper, lower), (bits - 3 * lower, unit))
    }

    /// The magnitude for 3y/2 that starts with `high`, and has these [`halves`] and a last place of `unit`.
    ///
    /// In that unit, 3y/2 is three times `lower` and an excess s below 3. Then y is twice `lower` and
    /// 2s/3. Here s is `excess / one`, with a sticky bit.
    #[inline(always)]
    fn choose<L: Limb>(
        &mut self,
        high: L,
        unit: u64,
        (upper, lower): (L, L),
        (excess, one): (u64, u64),
    ) -> Option<L> {
        let half_step = one / 4 * 3;
        if self.flags | Flags::INEXACT != self.flags {
            self.raise(Flags::inexact_if(excess != 0 && excess != 2 * half_step));
        }
        match self.mode {
            Rounding::Truncate => Some(upper - lower),
            // In the first or the last unit of its exponent, the nearest value may have another.
            Rounding::Nearest if high.wrapping_add(unit.into()) << 1 < (4 * unit).into() => {
                std::hint::cold_path();
                None
            }
            // Ties, at s = 3/4 and 9/4, go to the even side, where truncation sends them.
            Rounding::Nearest => {
                let steps = u64::from(excess > half_step) + u64::from(excess >= 3 * half_step);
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
