//! Sums of products, and their quotients and roots: the arithmetic of compound values.

use super::{
    arithmetic,
    enclosure::{Enclosure, Terms, between, push_terms},
    limb::{Exponent, Limb, Sign, Wide},
    real::{GUARD, Real, Unrounded},
    root::{self, ROOM},
};
use crate::alu::{
    datapath::{Product, Undecided},
    value::Signed,
};

/// Some products, and what they come to.
pub(crate) struct Sum<'a, L: Limb> {
    products: &'a [Product<'a, Real<L>>],
    enclosure: Enclosure<L>,
}

/// Appends the terms of `x * factor * 2^(exponent - B + 1)`, with a sign.
#[inline(always)]
fn push_product<L: Limb>(terms: &mut Terms<L>, x: &Real<L>, factor: L, exponent: L::Exponent, sign: Sign) {
    let unit = x.exponent.plus(exponent).offset(2 - Wide::<L>::BITS as i32);
    push_terms(terms, x.magnitude.times(factor), unit, x.sign * sign);
}

/// The terms of some products.
#[inline(never)]
fn terms<L: Limb>(products: &[Product<'_, Real<L>>], terms: &mut Terms<L>) {
    for &Product { x, y, negative } in products.iter().filter(|product| !product.is_zero()) {
        push_product(terms, x, y.magnitude, y.exponent, y.negated_if(negative).sign);
    }
}

/// The sum of any products, as tightly as it takes.
#[inline(always)]
fn enclose<L: Limb>(products: &[Product<'_, Real<L>>]) -> Enclosure<L> {
    let mut all = Terms::new();
    terms(products, &mut all);
    Enclosure::of(&mut all)
}

/// Whether every factor fills at most half a limb, as a lane does.
#[inline(always)]
fn are_short<L: Limb>(products: &[Product<'_, Real<L>>]) -> bool {
    let digits =
        products.iter().fold(L::ZERO, |digits, Product { x, y, .. }| digits | x.magnitude | y.magnitude);
    digits << (L::BITS / 2) == L::ZERO
}

/// A product of such factors, which is one limb.
#[inline(always)]
fn short_term<L: Limb>(&Product { x, y, negative }: &Product<'_, Real<L>>) -> Real<L> {
    arithmetic::short_product(*x, *y).negated_if(negative)
}

/// What some products come to. Two products of lanes are two reals, whose sum needs no enclosure.
#[inline(always)]
pub(super) fn total<L: Limb, const COUNT: usize>(
    products: &[Product<'_, Real<L>>; COUNT],
) -> Result<Option<Unrounded<L>>, Undecided> {
    let [first, second] = &products[..] else { return Sum::of(products).enclosure.total() };
    if !are_short(products) {
        std::hint::cold_path();
        return enclose(products).total();
    }
    let (x, y) = (short_term(first), short_term(second));
    Ok(if x.is_zero() || y.is_zero() {
        let lone = Real::choose(x.is_zero(), y, x);
        Unrounded::of(
            Wide::from_high(lone.magnitude),
            lone.exponent.offset(1 - Wide::<L>::BITS as i32),
            lone.sign,
        )
    } else {
        arithmetic::add(x, y)
    })
}

impl<'a, L: Limb> Sum<'a, L> {
    #[inline(always)]
    pub fn of<const COUNT: usize>(products: &'a [Product<'a, Real<L>>; COUNT]) -> Self {
        if let &[Product { x, y, negative }] = &products[..]
            && let unit = x.exponent.plus(y.exponent).offset(2 - Wide::<L>::BITS as i32)
            && let Some(enclosure) =
                Enclosure::single(x.magnitude.times(y.magnitude), unit, x.negated_if(negative).sign * y.sign)
        {
            return Self { products, enclosure };
        }
        if !are_short(products) {
            std::hint::cold_path();
            return Self { products, enclosure: enclose(products) };
        }
        let mut terms = [Real::ZERO; COUNT];
        for (term, product) in terms.iter_mut().zip(products) {
            // A zero is never the largest.
            let own = short_term(product);
            *term = Real { exponent: if own.is_zero() { -L::Exponent::FAR } else { own.exponent }, ..own };
        }
        Self { products, enclosure: Enclosure::enclose(&terms).tightened(&mut terms) }
    }

    /// The root of a positive sum.
    #[inline(never)]
    pub fn root(&self) -> Result<Unrounded<L>, Undecided> {
        let (_, ends) = self.enclosure.ends()?.ok_or(Undecided)?;
        let least = root::root(ends[0], self.enclosure.unit);
        if self.enclosure.is_exact() {
            return Ok(least);
        }
        between(Some(least), Some(root::root(ends[1], self.enclosure.unit)), L::BITS)
    }

    /// The quotient by a positive sum. If it `is_lane`, it is good only for formats of half a limb.
    #[inline(never)]
    pub fn quotient(&self, divisor: &Sum<'_, L>, is_lane: bool) -> Result<Option<Unrounded<L>>, Undecided> {
        let (top, bottom) = (&self.enclosure, &divisor.enclosure);
        let Some((sign, ends)) = top.ends()? else { return Ok(None) };
        let (_, divisor_ends) = bottom.ends()?.ok_or(Undecided)?;
        let unit = top.unit.plus(-bottom.unit);
        let is_tight = !top.has_cancelled() && !bottom.has_cancelled();
        let or_short = |quotient: Option<_>| quotient.or_else(|| self.beside_short_quotient(divisor));
        if is_tight
            && is_lane
            && let Some(quotient) = or_short(divide_for_lane(ends[1], divisor_ends[0], unit, sign))
        {
            return Ok(Some(quotient));
        }
        let greatest = divide_wide(ends[1], divisor_ends[0], unit, sign);
        if top.is_exact() && bottom.is_exact() {
            return Ok(greatest);
        }
        if is_tight
            && !is_lane
            && let Some(quotient) = or_short(greatest.and_then(Unrounded::settled))
        {
            return Ok(Some(quotient));
        }
        let width = if is_lane { L::BITS / 2 } else { L::BITS };
        between(divide_wide(ends[0], divisor_ends[1], unit, sign), greatest, width)
            .or_else(|error| greatest.and_then(|above| self.settle(divisor, above)).ok_or(error))
            .map(Some)
    }

    /// The sum as its larger product times 1 + t, if it has just two of lanes, and t is below the last
    /// guard bit. Of t it tells the sign, and the exponent within three.
    #[inline(always)]
    fn lopsided(&self) -> Option<(Real<L>, Sign, L::Exponent)> {
        let (x, y) = match self.products {
            [x, y] => (x, y),
            products => {
                let mut others = products.iter().filter(|product| !product.is_zero());
                let (Some(x), Some(y), None) = (others.next(), others.next(), others.next()) else {
                    return None;
                };
                (x, y)
            }
        };
        let (x, y) = (short_term(x), short_term(y));
        if x.is_zero() || y.is_zero() || !are_short(self.products) {
            return None;
        }
        let (large, small) = if x.exponent < y.exponent { (y, x) } else { (x, y) };
        let exponent = small.exponent.plus(-large.exponent);
        (exponent < (-((L::BITS + GUARD) as i32) - 4).into()).then_some((
            large,
            large.sign * small.sign,
            exponent,
        ))
    }

    /// The quotient of one product or a [`lopsided`](Self::lopsided) sum by such a sum, if that of the larger
    /// products is short. It is then a hair to the side that the larger t takes it. Division by 3 + ti is
    /// such a case.
    #[inline(never)]
    fn beside_short_quotient(&self, divisor: &Sum<'_, L>) -> Option<Unrounded<L>> {
        let (y, _, other) = divisor.lopsided()?;
        let (x, is_outward) = match self.products {
            [lone] if are_short(self.products) => (short_term(lone), false),
            _ => match self.lopsided()? {
                (x, sign, _) if sign.is_minus() => (x, false),
                (_, _, own) if own.plus(-other).within(7).abs() < 7 => return None,
                (x, _, own) => (x, own > other),
            },
        };
        let [top, bottom] = [x, y].map(|x| Wide::from_low(x.magnitude));
        let quotient = divide_by_limb(top, bottom, x.exponent.plus(-y.exponent), x.sign)?;
        quotient.is_exact().then(|| quotient.beside(is_outward))
    }

    /// The quotient, if it is a hair from the first limb of `above`, its greater end. The sign of
    /// 3 |dividend| / 2 less that limb times the divisor tells on which side it is.
    #[cold]
    #[inline(never)]
    fn settle(&self, divisor: &Sum<'_, L>, above: Unrounded<L>) -> Option<Unrounded<L>> {
        // Each enclosure has B + 8 good bits, so the quotient is within one guard bit of either end.
        if above.bits.low >> (L::BITS - GUARD) != L::ZERO {
            return None;
        }
        let (mut excess, mut own) = (Terms::new(), Terms::new());
        terms(self.products, &mut own);
        for term in own.drain(..) {
            push_product(&mut excess, &term, L::from_head(3 << 62), Exponent::ZERO, above.sign);
        }
        terms(divisor.products, &mut own);
        for term in &own {
            push_product(&mut excess, term, above.bits.high, above.exponent, Sign::minus_if(true));
        }
        let grid = Wide::from_high(above.bits.high);
        match Enclosure::of(&mut excess).ends().ok()? {
            Some((side, _)) if side.is_minus() => {
                Unrounded::new(grid - Wide::ONE, above.exponent, above.sign)
            }
            side => Some(Unrounded { bits: grid.or_sticky(side.is_some()), ..above }),
        }
    }
}

/// Three times `x`, and `y`, each with its top bit set, unless either is zero. With them comes the exponent
/// of `x / y * 2^unit`, if the first is below the second. `x` has three leading zeros.
#[inline(always)]
fn normalised<L: Limb>(x: Wide<L>, y: Wide<L>, unit: L::Exponent) -> Option<(Wide<L>, Wide<L>, L::Exponent)> {
    let ((dividend, raised), (divisor, lowered)) = ((x.shl_near(1) + x).normalised()?, y.normalised()?);
    Some((dividend, divisor, unit.offset(lowered as i32 - raised as i32 - 2)))
}

/// `x / y * 2^unit`, for such an `x` and `y`.
#[inline(always)]
pub(super) fn divide_wide<L: Limb>(
    x: Wide<L>,
    y: Wide<L>,
    unit: L::Exponent,
    sign: Sign,
) -> Option<Unrounded<L>> {
    let (dividend, divisor, exponent) = normalised(x, y, unit)?;
    let (bits, is_halved, has_remainder) = dividend.ratio(divisor);
    Some(Unrounded { bits: bits.or_sticky(has_remainder), exponent: exponent.offset(is_halved.into()), sign })
}

/// [`divide_wide`] by the divisor's first limb, to one limb and a sticky bit.
#[inline(always)]
fn divide_by_limb<L: Limb>(x: Wide<L>, y: Wide<L>, unit: L::Exponent, sign: Sign) -> Option<Unrounded<L>> {
    let (dividend, divisor, exponent) = normalised(x, y, unit)?;
    let is_halved = dividend.high >= divisor.high;
    let (quotient, remainder) =
        L::divide(Wide::choose(is_halved, dividend.shr_near(1), dividend), divisor.high);
    let bits = Wide::from_high(quotient).or_sticky(remainder != L::ZERO);
    Some(Unrounded { bits, exponent: exponent.offset(is_halved.into()), sign })
}

/// [`divide_by_limb`], if that tells all that rounding reads of half a limb.
///
/// Cutting the divisor short moves the quotient by under two of its last bits, and the division by one more.
#[inline(always)]
fn divide_for_lane<L: Limb>(x: Wide<L>, y: Wide<L>, unit: L::Exponent, sign: Sign) -> Option<Unrounded<L>> {
    const MARGIN: u64 = 8;
    let quotient = divide_by_limb(x, y, unit, sign)?;
    let past_grid = quotient.bits.high.wrapping_add(MARGIN.into()) & L::MAX >> (L::BITS / 2 + GUARD);
    (past_grid > (2 * MARGIN).into()).then_some(quotient)
}

/// Past this distance between the exponents of two sides, 64 bits of what the smaller adds are enough.
const FAR_APART: u32 = 36;

/// The hypotenuse as `large + small^2 / (2 large)`, if that tells how it rounds.
///
/// Three halves of the addend come from the first 64 bits of each side, within 8 of their last bit.
/// The next term of the series is under 2^-72 of them.
#[inline(always)]
fn lengthened<L: Limb>(large: Real<L>, small: Real<L>, distance: u32) -> Option<Unrounded<L>> {
    debug_assert!((FAR_APART + 1..=L::BITS / 2 + GUARD).contains(&distance));
    let (side, head) = (large.abs().unrounded(), small.magnitude.head());
    let square = head.times(head).whole();
    // Half of it, which is at most 2^63 even where the sides' magnitudes are 4/3 and 2/3.
    let addend = ((square / 8 * 3) / u128::from(large.magnitude.head())) as u64;
    let end = |addend: u64| {
        let bits = side.bits + (Wide::from_high(L::from_head(addend)) >> (2 * distance - 1));
        bits.has_top().then_some(Unrounded { bits, ..side })
    };
    end(addend - 8)?.up_to(end(addend + 8)?, L::BITS + GUARD)
}

/// The root of `x^2 + y^2`, for two reals of a word. Their squares may be outside any exponent's
/// range, so the larger exponent is set aside.
#[inline(always)]
pub(super) fn hypotenuse<L: Limb>(x: Real<L>, y: Real<L>) -> Result<Unrounded<L>, Undecided> {
    let is_swapped = x.is_smaller(y);
    let (large, small) = (Real::choose(is_swapped, y, x), Real::choose(is_swapped, x, y));
    let distance = large.exponent.above(small.exponent, L::BITS);
    if distance > L::BITS / 2 + GUARD {
        // The smaller adds under 2^-(B + 8) of the larger, which only the sticky bit can see.
        return Ok(large.abs().unrounded().beside(true));
    }
    if distance > FAR_APART
        && let Some(length) = lengthened(large, small, distance)
    {
        return Ok(length);
    }
    let ([upper, lower], places) =
        ([large, small].map(|x| x.magnitude.times(x.magnitude)), ROOM + 2 * distance);
    let least = upper.shr_near(ROOM) + (lower >> places);
    let mut length = root::root_of_squares(least);
    if upper.trailing_zeros() < ROOM || lower.trailing_zeros() < places {
        // What was lost is far below a guard bit, and matters only in the last sixteenth of one.
        length = if !length.bits.low.head() << GUARD >> 60 == 0 {
            let greatest = root::root_of_squares(least + Wide::from_low(2.into()));
            between(Some(length), Some(greatest), L::BITS)?
        } else {
            Unrounded { bits: length.bits.or_sticky(true), ..length }
        };
    }
    Ok(Unrounded { exponent: length.exponent + large.exponent, ..length })
}

/// The magnitudes of the parts of the root of a + bi, for two lanes, given its `modulus`. They are
/// u = sqrt((modulus + |a|) / 2) and v = |b| / 2u, and each is worked out from below and from above.
#[inline(always)]
pub(super) fn complex_root<L: Limb>(
    a: Real<L>,
    b: Real<L>,
    modulus: Unrounded<L>,
    lane_width: u32,
) -> Result<[Unrounded<L>; 2], Undecided> {
    let halved = |x: Real<L>| Real { exponent: x.exponent.offset(-1), ..x };
    let (mut larger, moduli) = ([modulus; 2], modulus.bounds());
    for end in 0..2 {
        let sum = arithmetic::add(moduli[end], a.abs()).ok_or(Undecided)?;
        larger[end] = root::square_root(halved(sum.bounds()[end]));
    }
    let least = arithmetic::divide::<L, 0>(halved(b.abs()), larger[1].bounds()[1], false);
    let greatest = arithmetic::divide::<L, 0>(halved(b.abs()), larger[0].bounds()[0], false);
    Ok([
        between(Some(larger[0]), Some(larger[1]), lane_width)?,
        between(Some(least), Some(greatest), lane_width)?,
    ])
}
