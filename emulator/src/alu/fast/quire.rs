//! The exact accumulator of `qsum` and `qdot`.
//!
//! It is a fixed-point number around the first term, with a limb to a digit. Each digit has a second
//! limb for its carries, which are passed on only at the end. A term that is too far from the others
//! for that is kept whole, in a list. Only a long list of those takes the heap.

use arrayvec::ArrayVec;
use smallvec::SmallVec;

use super::{
    enclosure::{Enclosure, push_terms},
    limb::{Exponent, Limb, Sign, Wide},
    real::Unrounded,
};
use crate::alu::datapath::Undecided;

/// The most digits in use at once.
const DIGITS: usize = 80;

/// How many far terms there is room for without the heap.
const FEW: usize = 8;

/// The digits in which a layer of far terms is added up.
const LAYER: usize = 6;

/// The exponent `2 * half + odd`. That of a product may be too large for a limb, but its half never is.
#[derive(Clone, Copy)]
pub(super) struct Place<L: Limb> {
    half: L::Exponent,
    /// At most 2.
    odd: u32,
}

impl<L: Limb> Place<L> {
    /// The sum of two exponents.
    #[inline(always)]
    pub fn of(x: L::Exponent, y: L::Exponent) -> Self {
        let parity = |x| L::from_signed(x).tail() as u32 & 1;
        Self { half: (x >> 1) + (y >> 1), odd: parity(x) + parity(y) }
    }

    /// The exponent itself, held within about ±[`Exponent::FAR`].
    #[inline(always)]
    fn exponent(self) -> L::Exponent {
        self.half.plus(self.half).offset(self.odd as i32)
    }
}

/// The term `magnitude * 2^unit`, which is not zero.
#[derive(Clone, Copy)]
struct Term<L: Limb> {
    magnitude: Wide<L>,
    unit: Place<L>,
    sign: Sign,
}

/// A limb in two's complement, as two.
#[inline(always)]
fn signed<L: Limb>(low: L) -> Wide<L> {
    Wide { high: Sign::of(low).mask(), low }
}

pub(crate) struct Quire<L: Limb> {
    /// From the least significant, in two's complement. Only those that a term has reached exist.
    digits: ArrayVec<Wide<L>, DIGITS>,
    /// Half the exponent of the first digit's last bit.
    origin: L::Exponent,
    far_terms: SmallVec<[Term<L>; FEW]>,
}

impl<L: Limb> Default for Quire<L> {
    #[inline(always)]
    fn default() -> Self {
        Self { digits: ArrayVec::new(), origin: Exponent::ZERO, far_terms: SmallVec::new() }
    }
}

impl<L: Limb> Quire<L> {
    /// Half the bits of a digit.
    const STEP: i32 = L::BITS as i32 / 2;

    /// Adds `magnitude * 2^unit`, which is not zero.
    #[inline(always)]
    pub(super) fn add(&mut self, magnitude: Wide<L>, unit: Place<L>, sign: Sign) {
        if !self.add_in_reach(magnitude, unit, sign) {
            self.add_out_of_reach(magnitude.high, magnitude.low, unit, sign);
        }
    }

    /// Adds a term if the three digits that it falls on exist, and tells whether they do.
    #[inline(always)]
    fn add_in_reach(&mut self, magnitude: Wide<L>, unit: Place<L>, sign: Sign) -> bool {
        let position = 2 * unit.half.above(self.origin, 1 << 30) + unit.odd;
        let first = (position / L::BITS) as usize;
        let Some([low, middle, high]) = self.digits.get_mut(first..first + 3) else { return false };
        let (shifted, last) = magnitude.times(L::ONE << (position % L::BITS));
        // A negative term is the complement of its three digits, plus one.
        let mask = sign.mask::<L>();
        *low = *low + Wide::from_low(last ^ mask) + Wide::from_low(mask & L::ONE);
        *middle = *middle + Wide::from_low(shifted.low ^ mask);
        *high = *high + Wide { high: mask, low: shifted.high ^ mask };
        true
    }

    #[inline(never)]
    fn add_out_of_reach(&mut self, high: L, low: L, unit: Place<L>, sign: Sign) {
        let magnitude = Wide { high, low };
        if self.digits.is_empty() {
            // The first term falls in the middle of the second digit.
            self.origin = unit.half.offset(-3 * Self::STEP / 2);
            self.digits.extend([Wide::ZERO; 5]);
        } else {
            let first = unit.half.plus(-self.origin).within(1 << 20).div_euclid(Self::STEP);
            let below = (-first).max(0) as usize;
            // With its odd bits, the term may start one digit later.
            let length = self.digits.len().max((first + 4).max(0) as usize) + below;
            if length > DIGITS {
                return self.far_terms.push(Term { magnitude, unit, sign });
            }
            self.digits.extend(std::iter::repeat_n(Wide::ZERO, length - self.digits.len()));
            self.digits.rotate_right(below);
            self.origin = self.origin.offset(-Self::STEP * below as i32);
        }
        let is_added = self.add_in_reach(magnitude, unit, sign);
        debug_assert!(is_added);
    }

    /// Takes the sum out, unless it is zero. Without far terms it is always decided.
    #[inline(always)]
    pub(super) fn drain(&mut self) -> Result<Option<Unrounded<L>>, Undecided> {
        if self.far_terms.is_empty() { Ok(self.total_of_digits()) } else { self.total_of_terms() }
    }

    /// Three times the sum is exact in the digits, and rounding needs only its first two limbs.
    #[inline(always)]
    fn total_of_digits(&mut self) -> Option<Unrounded<L>> {
        let mut carry = Wide::ZERO;
        for digit in &mut self.digits {
            let total = digit.shl_near(1) + *digit + carry;
            carry = signed(total.high);
            digit.low = total.low;
        }
        // The magnitude of a negative sum is its complement, plus one that runs up to the last limb
        // other than zero.
        let (sign, count) = (Sign::of(carry.high), self.digits.len());
        let raw = |index: usize| self.digits.get(index).map_or(carry.low, |digit| digit.low);
        let last = (0..=count).find(|&index| raw(index) != L::ZERO)?;
        let limb = |index: usize| match index {
            _ if index > last && index <= count => raw(index) ^ sign.mask(),
            _ if index == last => raw(index).negated_if(sign.is_minus()),
            _ => L::ZERO,
        };
        let first = (last..=count).rfind(|&index| limb(index) != L::ZERO)?;
        let [high, middle, low] = [0, 1, 2].map(|step| limb(first.wrapping_sub(step)));
        let zeros = high.leading_zeros();
        let lower = Wide { high: middle, low }.shl_within(zeros);
        let bits = Wide { high: Wide { high, low: middle }.shl_within(zeros).high, low: lower.high };
        let top = (first as u32 + 1) * L::BITS - zeros;
        Some(Unrounded {
            bits: bits.or_sticky(lower.low != L::ZERO || last + 2 < first),
            exponent: Place::<L> { half: self.origin, odd: 0 }.exponent().offset(top as i32 - 2),
            sign,
        })
    }

    /// Takes the digits out as terms, from the lowest up. Each but the last is signed, and within half
    /// a limb's range of zero. Otherwise 2^n - 1 would be a long run of terms that hide how near 2^n it is.
    fn spill(&mut self) -> impl Iterator<Item = Term<L>> {
        let (origin, count, mut carry) = (self.origin, self.digits.len() as i32, Wide::ZERO);
        (0..).zip(self.digits.drain(..)).filter_map(move |(index, digit)| {
            let total = digit + carry;
            let own = if index + 1 == count { total } else { signed(total.low) };
            carry = signed((total - own).high);
            let (unit, sign) =
                (Place { half: origin.offset(index * Self::STEP), odd: 0 }, Sign::of(own.high));
            (!own.is_zero()).then(|| Term { magnitude: own.with_sign(sign), unit, sign })
        })
    }

    /// Takes the top layer off the far terms, and adds it up. One that cancels does not count, and what
    /// is left of it goes back.
    fn peel(&mut self, far: &mut Pile<L>) -> ArrayVec<Term<L>, LAYER> {
        while let Some(top) = far.top() {
            self.origin = top.offset(-Self::STEP * (LAYER as i32 - 3));
            self.digits.extend([Wide::ZERO; LAYER]);
            for term in far.take_from(self.origin) {
                let is_added = self.add_in_reach(term.magnitude, term.unit, term.sign);
                debug_assert!(is_added);
            }
            let layer: ArrayVec<_, LAYER> = self.spill().collect();
            if Term::top(&layer) >= Some(top) {
                return layer;
            }
            far.put_back(layer);
        }
        ArrayVec::new()
    }

    /// The sum of the digits and the far terms.
    ///
    /// Of many terms, only the largest few matter: the first to the digits of the sum, and the next
    /// to the side of them that it lies on. So two layers are peeled off the top, and the rest is
    /// replaced by a bound of either sign. If both sums round alike, so does the true one.
    #[inline(never)]
    fn total_of_terms(&mut self) -> Result<Option<Unrounded<L>>, Undecided> {
        let mut terms = std::mem::take(&mut self.far_terms);
        terms.extend(self.spill());
        if terms.len() <= 2 * FEW {
            return Term::total(&terms);
        }
        let mut layers = SmallVec::<[_; 2 * LAYER + 1]>::new();
        let mut far = Pile { terms: terms.into_vec(), is_sorted: false };
        for _ in 0..2 {
            layers.extend(self.peel(&mut far));
        }
        let Some(top) = far.top() else { return Term::total(&layers) };
        // There are fewer than 2^29 terms, each below 2^(2B + 2) times 4^top.
        let unit = Place { half: top.offset(16), odd: 0 };
        let ends = [false, true].map(|negative| {
            layers.push(Term { magnitude: Wide::TOP, unit, sign: Sign::minus_if(negative) });
            let end = Term::total(&layers);
            layers.pop();
            end
        });
        if let [Ok(Some(end)), Ok(Some(other))] = ends
            && end.rounds_like(other)
        {
            return Ok(Some(end));
        }
        far.terms.extend(layers);
        Term::total(&far.terms)
    }
}

/// Terms that are taken from the largest down. Two passes over them are quicker than sorting. But once a
/// layer has cancelled many may, so from then on they are sorted, and taken from the end.
struct Pile<L: Limb> {
    terms: Vec<Term<L>>,
    is_sorted: bool,
}

impl<L: Limb> Pile<L> {
    #[inline(always)]
    fn top(&self) -> Option<L::Exponent> {
        if self.is_sorted { self.terms.last().map(|term| term.unit.half) } else { Term::top(&self.terms) }
    }

    /// Takes out those with half a unit of at least `half`.
    #[inline(always)]
    fn take_from(&mut self, half: L::Exponent) -> impl Iterator<Item = Term<L>> {
        let lower =
            if self.is_sorted { self.terms.iter().rposition(|term| term.unit.half < half) } else { None };
        self.terms.extract_if(lower.unwrap_or(0).., move |term| term.unit.half >= half)
    }

    /// Adds terms that are in order, and above all the others.
    #[inline(always)]
    fn put_back(&mut self, layer: impl IntoIterator<Item = Term<L>>) {
        if !std::mem::replace(&mut self.is_sorted, true) {
            self.terms.sort_unstable_by_key(|term| term.unit.half);
        }
        self.terms.extend(layer);
    }
}

impl<L: Limb> Term<L> {
    /// Half the greatest unit among some terms.
    #[inline(always)]
    fn top(terms: &[Self]) -> Option<L::Exponent> {
        terms.iter().map(|term| term.unit.half).max()
    }

    /// Their sum. All are scaled so that the largest is near the top of the exponents' type. Any that
    /// is still below that type is held at its end, and then may count only as something small.
    fn total(all: &[Self]) -> Result<Option<Unrounded<L>>, Undecided> {
        let Some(top) = Self::top(all) else { return Ok(None) };
        let ceiling = (L::Exponent::FAR >> 1).offset(-1024);
        let mut terms = SmallVec::<[_; 2 * FEW]>::with_capacity(2 * all.len());
        let mut is_held = false;
        for &Term { magnitude, unit, sign } in all {
            let half = unit.half.plus(-top) + ceiling;
            is_held |= half < -ceiling;
            let unit = Place::<L> { half: half.max(-ceiling), ..unit }.exponent();
            push_terms(&mut terms, magnitude, unit, sign);
        }
        let sum = if is_held { Enclosure::enclose(&terms) } else { Enclosure::of(&mut terms) };
        let unscaled = |sum: Unrounded<L>| {
            let Place { half, odd } = Place::<L>::of(sum.exponent, Exponent::ZERO);
            Unrounded { exponent: Place::<L> { half: (half - ceiling).plus(top), odd }.exponent(), ..sum }
        };
        Ok(sum.total()?.map(unscaled))
    }
}
