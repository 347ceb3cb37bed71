//! Sums of any number of terms, at any distance from each other, in two limbs.
//!
//! Terms are aligned with the largest, and those that lose bits by it are counted. That encloses
//! the sum, and nearly always tightly enough to round it. Two cases need a closer look at the terms
//! that lost bits: the others have cancelled, or they add up to a number so short that the sign of
//! the rest decides how it rounds.

use smallvec::SmallVec;

use super::{
    arithmetic::{self, Digits},
    limb::{Exponent, Limb, Sign, Wide},
    real::{GUARD, Real, Unrounded},
    root,
};
use crate::alu::datapath::NoResult;

/// The terms of a sum. A magnitude may be anything but zero.
pub(super) type Terms<L> = SmallVec<[Real<L>; 16]>;

/// Appends the terms of `magnitude * 2^unit`, which is not below a sixteenth of its two limbs.
#[inline(always)]
pub(super) fn push_terms<L: Limb>(terms: &mut Terms<L>, magnitude: Wide<L>, unit: L::Exponent, sign: Sign) {
    let bits = L::BITS as i32;
    terms.push(Real { magnitude: magnitude.high, exponent: unit.offset(2 * bits - 1), sign });
    if magnitude.low != L::ZERO {
        terms.push(Real { magnitude: magnitude.low, exponent: unit.offset(bits - 1), sign });
    }
}

/// The leading zeros that a total keeps, so that its sign and nine times it fit.
const HEADROOM: u32 = 5;

/// How often a sum may cancel before it is left to big numbers. It bounds the time of one.
const MAX_DEPTH: u32 = 8;

/// A sum, in units of 2^`unit`. It is `total`, in two's complement, if `below` and `above` are
/// zero. Otherwise it lies strictly between `total - below` and `total + above`.
#[derive(Clone, Copy)]
pub(crate) struct Sum<L: Limb> {
    total: Wide<L>,
    unit: L::Exponent,
    below: u32,
    above: u32,
}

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

impl<L: Limb> Sum<L> {
    /// The sum of `terms`, which it may reorder.
    #[inline(always)]
    pub fn of(terms: &mut [Real<L>]) -> Self {
        let sum = Self::enclose(terms);
        if sum.is_exact() || !(sum.has_cancelled() || sum.needs_sign_of_rest()) {
            sum
        } else {
            sum.refine(terms, 1)
        }
    }

    #[inline(always)]
    fn enclose(terms: &[Real<L>]) -> Self {
        let top = terms.iter().map(|term| term.exponent).max().unwrap_or(Exponent::ZERO);
        let carries = usize::BITS - terms.len().leading_zeros();
        let unit = top.offset((1 + HEADROOM + carries) as i32 - Wide::<L>::BITS as i32);
        let mut sum = Self { total: Wide::ZERO, unit, below: 0, above: 0 };
        for term in terms {
            let (magnitude, has_lost) = align(term, unit);
            sum.total = sum.total + magnitude.with_sign(term.sign);
            sum.below += u32::from(has_lost & term.sign.is_minus());
            sum.above += u32::from(has_lost & !term.sign.is_minus());
        }
        sum
    }

    #[inline(always)]
    fn is_exact(&self) -> bool {
        self.below | self.above == 0
    }

    #[inline(always)]
    fn magnitude(&self) -> Wide<L> {
        self.total.with_sign(Sign::of(self.total.high))
    }

    /// Whether the total has too few bits above its error to be rounded as a rule.
    #[inline(always)]
    fn has_cancelled(&self) -> bool {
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

    /// The sign of the sum, and the least and the greatest that its magnitude can be. It
    /// has none if it is zero.
    #[inline(always)]
    fn ends(&self) -> Result<Option<(Sign, [Wide<L>; 2])>, NoResult> {
        let (sign, magnitude) = (Sign::of(self.total.high), self.magnitude());
        if self.is_exact() {
            return Ok((!magnitude.is_zero()).then_some((sign, [magnitude; 2])));
        }
        if magnitude.high >> (2 * GUARD) == L::ZERO {
            return Err(NoResult::Undecided);
        }
        let [inward, outward] =
            if sign.is_minus() { [self.above, self.below] } else { [self.below, self.above] }
                .map(|error| Wide::from_low(u64::from(error).into()));
        Ok(Some((sign, [magnitude - inward, magnitude + outward])))
    }

    /// The sign and the magnitude of a sum of whole numbers, unless it is too long to be exact.
    pub fn to_whole(self) -> Option<(bool, Wide<L>)> {
        let (magnitude, unit) = (self.magnitude(), self.unit.within(1024));
        let is_short = magnitude.is_zero() || (self.is_exact() && unit <= 0);
        is_short.then(|| (self.total.has_top(), magnitude >> unit.unsigned_abs().min(Wide::<L>::BITS - 1)))
    }

    #[inline(always)]
    pub fn total(self) -> Result<Option<Unrounded<L>>, NoResult> {
        let Some((sign, ends)) = self.ends()? else { return Ok(None) };
        let exponent = self.unit.offset(Wide::<L>::BITS as i32 - 2);
        let tripled = |end: Wide<L>| Unrounded::new(end.shl_near(1) + end, exponent, sign);
        between(self.is_exact(), L::BITS, |end| tripled(ends[end])).map(Some)
    }

    /// The quotient by a positive sum.
    #[inline(always)]
    pub fn quotient(self, divisor: &Self) -> Result<Option<Unrounded<L>>, NoResult> {
        let Some((sign, ends)) = self.ends()? else { return Ok(None) };
        let (_, divisor_ends) = divisor.ends()?.ok_or(NoResult::Undecided)?;
        let unit = self.unit.plus(-divisor.unit);
        let quotient = |end: usize| divide_wide(ends[end], divisor_ends[1 - end], unit, sign);
        between(self.is_exact() && divisor.is_exact(), L::BITS, quotient).map(Some)
    }

    /// The root of a positive sum.
    #[inline(always)]
    pub fn root(self) -> Result<Unrounded<L>, NoResult> {
        let (_, ends) = self.ends()?.ok_or(NoResult::Undecided)?;
        between(self.is_exact(), L::BITS, |end| Some(root::root(ends[end], self.unit)))
    }
}

/// A result that is `end(0)` if `is_exact`, and else lies between that and the larger `end(1)`. It is
/// good for formats of up to `width` digits.
#[inline(always)]
fn between<L: Limb>(
    is_exact: bool,
    width: u32,
    end: impl Fn(usize) -> Option<Unrounded<L>>,
) -> Result<Unrounded<L>, NoResult> {
    let result = if is_exact {
        end(0)
    } else {
        end(0).zip(end(1)).and_then(|(low, high)| low.up_to(high, width + GUARD))
    };
    result.ok_or(NoResult::Undecided)
}

/// `x / y * 2^unit`, unless either is zero. `x` has three leading zeros.
#[inline]
pub(super) fn divide_wide<L: Limb>(
    x: Wide<L>,
    y: Wide<L>,
    unit: L::Exponent,
    sign: Sign,
) -> Option<Unrounded<L>> {
    let ((dividend, raised), (divisor, lowered)) = ((x.shl_near(1) + x).normalised()?, y.normalised()?);
    let halved = !dividend.is_below(divisor);
    let (high, remainder) = dividend.shr_near(halved.into()).next_digit(L::ZERO, divisor);
    let (low, remainder) = remainder.next_digit(L::ZERO, divisor);
    let exponent = unit.offset(lowered as i32 - raised as i32 + i32::from(halved) - 2);
    Some(Unrounded { bits: Wide { high, low }.or_sticky(!remainder.is_zero()), exponent, sign })
}

/// The magnitudes of the parts of the root of a + bi, for two lanes, given its `modulus`. They are
/// u = sqrt((modulus + |a|) / 2) and v = |b| / 2u, and each is worked out from below and from above.
#[inline(always)]
pub(super) fn complex_root<L: Limb>(
    a: Real<L>,
    b: Real<L>,
    modulus: Unrounded<L>,
    lane_width: u32,
) -> Result<[Unrounded<L>; 2], NoResult> {
    let halved = |x: Real<L>| Real { exponent: x.exponent.offset(-1), ..x };
    let larger = [0, 1].map(|end| {
        let sum = arithmetic::add(modulus.bounds()[end], a.abs()).expect("a sum of positive terms");
        root::square_root(halved(sum.bounds()[end]))
    });
    let smaller = |end: usize| {
        Some(arithmetic::divide(halved(b.abs()), larger[1 - end].bounds()[1 - end], Digits::Limb))
    };
    Ok([between(false, lane_width, |end| Some(larger[end]))?, between(false, lane_width, smaller)?])
}
