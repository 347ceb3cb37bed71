//! Sums of any number of terms, at any distance from each other, in two limbs.
//!
//! Terms are aligned with the largest, and those that lose bits by it are counted. That encloses
//! the sum, and nearly always tightly enough to round it. Two cases need a closer look at the terms
//! that lost bits: the others have cancelled, or they add up to a number so short that the sign of
//! the rest decides how it rounds.

use arrayvec::ArrayVec;

use super::{
    limb::{Exponent, Limb, Sign, Wide},
    real::{GUARD, Real, Unrounded},
};
use crate::alu::datapath::Undecided;

/// The terms of a sum. Only their exponents need to be right for their sizes. There is room for two
/// sums of eight products with every term in two, and each of those in two again.
pub(super) type Terms<L> = ArrayVec<Real<L>, 64>;

/// Appends the terms of `magnitude * 2^unit`.
#[inline(always)]
pub(super) fn push_terms<L: Limb>(
    terms: &mut impl Extend<Real<L>>,
    magnitude: Wide<L>,
    unit: L::Exponent,
    sign: Sign,
) {
    let Some((Wide { high, low }, zeros)) = magnitude.normalised() else { return };
    let exponent = unit.offset((Wide::<L>::BITS - 1 - zeros) as i32);
    terms.extend([Real { magnitude: high, exponent, sign }]);
    if low != L::ZERO {
        terms.extend([Real { magnitude: low, exponent: exponent.offset(-(L::BITS as i32)), sign }]);
    }
}

/// The leading zeros that a total keeps, so that its sign and nine times it fit.
const HEADROOM: u32 = 5;

/// How often a sum may cancel before it is left to big numbers. It bounds the time of one.
const MAX_DEPTH: u32 = 8;

/// A sum, in units of 2^`unit`. It is `total`, in two's complement, if `below` and `above` are
/// zero. Otherwise it lies strictly between `total - below` and `total + above`.
#[derive(Clone, Copy)]
pub(super) struct Enclosure<L: Limb> {
    total: Wide<L>,
    pub unit: L::Exponent,
    below: u32,
    above: u32,
}

/// A sign, and the least and the greatest that a magnitude can be.
type Ends<L> = (Sign, [Wide<L>; 2]);

/// The magnitude of `x` in units of 2^`unit`, and whether it lost a bit.
#[inline(always)]
fn align<L: Limb>(x: &Real<L>, unit: L::Exponent) -> (Wide<L>, bool) {
    let places = unit.offset(Wide::<L>::BITS as i32 - 1).above(x.exponent, Wide::<L>::BITS);
    debug_assert!(places > 0);
    (
        Wide::from_high(x.magnitude).shr_near(1) >> (places - 1),
        places > L::BITS + x.magnitude.trailing_zeros(),
    )
}

impl<L: Limb> Enclosure<L> {
    /// The sum of `terms`, which it may reorder.
    #[inline(never)]
    pub fn of(terms: &mut [Real<L>]) -> Self {
        Self::enclose(terms).tightened(terms)
    }

    /// The same sum of `terms`, after a closer look if that could help to round it.
    #[inline(always)]
    pub fn tightened(self, terms: &mut [Real<L>]) -> Self {
        let is_tight = self.is_exact() || !(self.has_cancelled() || self.needs_sign_of_rest());
        if is_tight { self } else { self.refine(terms, 1) }
    }

    /// The one term `magnitude * 2^unit`, if it ends in zeros enough to make the headroom.
    #[inline(always)]
    pub fn single(magnitude: Wide<L>, unit: L::Exponent, sign: Sign) -> Option<Self> {
        let total = magnitude.shr_near(HEADROOM).with_sign(sign);
        (magnitude.low.tail().trailing_zeros() >= HEADROOM).then_some(Self {
            total,
            unit: unit.offset(HEADROOM as i32),
            below: 0,
            above: 0,
        })
    }

    /// The sum of `terms` in one pass, however wide that leaves it.
    #[inline(always)]
    pub fn enclose(terms: &[Real<L>]) -> Self {
        let top = terms.iter().fold(-L::Exponent::FAR, |top, term| top.max(term.exponent));
        let carries = usize::BITS - terms.len().leading_zeros();
        let unit = top.offset((1 + HEADROOM + carries) as i32 - Wide::<L>::BITS as i32);
        let mut sum = Self { total: Wide::ZERO, unit, below: 0, above: 0 };
        for term in terms {
            let distance = top.above(term.exponent, 64);
            let magnitude = if HEADROOM + carries + distance <= 64 {
                term.magnitude.times(L::from_head(1 << (64 - HEADROOM - carries) >> distance))
            } else {
                let (magnitude, has_lost) = align(term, unit);
                sum.below += u32::from(has_lost & term.sign.is_minus());
                sum.above += u32::from(has_lost & !term.sign.is_minus());
                magnitude
            };
            sum.total = sum.total + magnitude.with_sign(term.sign);
        }
        sum
    }

    #[inline(always)]
    pub fn is_exact(&self) -> bool {
        self.below | self.above == 0
    }

    #[inline(always)]
    fn magnitude(&self) -> Wide<L> {
        self.total.with_sign(Sign::of(self.total.high))
    }

    /// Whether the error may be more than 2^-(B + 20) of the total.
    #[inline(always)]
    pub fn has_cancelled(&self) -> bool {
        self.magnitude().high >> 20 < u64::from(self.below + self.above).into()
    }

    /// Whether the total may be short, with lost bits on both sides of it.
    #[inline(always)]
    fn needs_sign_of_rest(&self) -> bool {
        let error = u64::from(self.below + self.above);
        self.below.min(self.above) > 0 && (self.total.low.tail().wrapping_add(error) << 24) >> 24 <= 2 * error
    }

    /// Adds the terms that lost bits among themselves, and only then to the others.
    #[inline(never)]
    fn refine(self, terms: &mut [Real<L>], depth: u32) -> Self {
        let (mut head, mut count) = (Wide::ZERO, 0);
        for index in 0..terms.len() {
            let (magnitude, has_lost) = align(&terms[index], self.unit);
            if has_lost {
                terms.swap(count, index);
                count += 1;
            } else {
                head = head + magnitude.with_sign(terms[index].sign);
            }
        }
        let mut rest = Self::enclose(&terms[..count]);
        let is_rough = rest.has_cancelled() || (head.is_zero() && rest.needs_sign_of_rest());
        if !rest.is_exact() && is_rough && depth < MAX_DEPTH {
            rest = rest.refine(&mut terms[..count], depth + 1);
        }
        if head.is_zero() {
            return rest;
        }
        // The head moves up as far as it can, or to the units of the rest. The rest moves down.
        let room = head.negated_if(head.has_top()).leading_zeros().saturating_sub(HEADROOM + 1);
        let raised = self.unit.above(rest.unit, room);
        let unit = self.unit.offset(-(raised as i32));
        let lowered = unit.above(rest.unit, Wide::<L>::BITS - 1);
        // The floor of a number in two's complement is the complement of its complement's.
        let floor = |x: Wide<L>| {
            let flip = |x: Wide<L>, mask: L| Wide { high: x.high ^ mask, low: x.low ^ mask };
            flip(flip(x, L::mask(x.has_top())) >> lowered, L::mask(x.has_top()))
        };
        let low = floor(rest.total - Wide::from_low(u64::from(rest.below).into()));
        let high = Wide::ZERO - floor(Wide::ZERO - rest.total - Wide::from_low(u64::from(rest.above).into()));
        Self { total: (head << raised) + low, unit, below: 0, above: (high - low).low.tail() as u32 }
    }

    /// What is known of the sum, unless it is zero.
    #[inline(always)]
    pub fn ends(&self) -> Result<Option<Ends<L>>, Undecided> {
        let (sign, magnitude) = (Sign::of(self.total.high), self.magnitude());
        if self.is_exact() {
            return Ok((!magnitude.is_zero()).then_some((sign, [magnitude; 2])));
        }
        if magnitude.high >> (2 * GUARD) <= u64::from(self.below + self.above).into() {
            return Err(Undecided);
        }
        let [inward, outward] =
            if sign.is_minus() { [self.above, self.below] } else { [self.below, self.above] }
                .map(|error| Wide::from_low(u64::from(error).into()));
        Ok(Some((sign, [magnitude - inward, magnitude + outward])))
    }

    /// The sum itself.
    #[inline(always)]
    pub fn total(&self) -> Result<Option<Unrounded<L>>, Undecided> {
        let Some((sign, ends)) = self.ends()? else { return Ok(None) };
        let exponent = self.unit.offset(Wide::<L>::BITS as i32 - 2);
        let least = Unrounded::new(ends[0].shl_near(1) + ends[0], exponent, sign);
        if self.is_exact() {
            return Ok(least);
        }
        between(least, Unrounded::new(ends[1].shl_near(1) + ends[1], exponent, sign), L::BITS).map(Some)
    }
}

/// The result between two magnitudes, if they tell it well enough for formats of `width` digits.
#[inline(always)]
pub(super) fn between<L: Limb>(
    least: Option<Unrounded<L>>,
    greatest: Option<Unrounded<L>>,
    width: u32,
) -> Result<Unrounded<L>, Undecided> {
    match (least, greatest) {
        (Some(least), Some(greatest)) => least.up_to(greatest, width + GUARD).ok_or(Undecided),
        _ => Err(Undecided),
    }
}
