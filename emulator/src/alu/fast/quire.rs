//! The exact accumulator of `qsum` and `qdot`.
//!
//! It is a fixed-point number around the first term, with a limb to a digit. Each digit has a second
//! limb for its carries, which are passed on only at the end. A term that is too far from the others
//! for that is kept whole, in a list.

use arrayvec::ArrayVec;

use super::{
    enclosure::{Enclosure, Terms, push_terms},
    limb::{Exponent, Limb, Sign, Wide},
    real::Real,
};

/// The most digits in use at once.
const DIGITS: usize = 48;

pub(crate) struct Quire<L: Limb> {
    /// From the least significant, in two's complement. Only those that a term has reached exist.
    digits: ArrayVec<Wide<L>, DIGITS>,
    /// The exponent of the first digit's last bit.
    unit: L::Exponent,
    far_terms: Vec<Real<L>>,
    /// Whether a term's exponent was held at [`Exponent::FAR`], so that it might wrongly cancel.
    has_saturated: bool,
}

impl<L: Limb> Default for Quire<L> {
    #[inline(always)]
    fn default() -> Self {
        Self { digits: ArrayVec::new(), unit: Exponent::ZERO, far_terms: Vec::new(), has_saturated: false }
    }
}

impl<L: Limb> Quire<L> {
    /// Adds `magnitude * 2^unit`.
    #[inline(always)]
    pub fn add(&mut self, magnitude: Wide<L>, unit: L::Exponent, sign: Sign) {
        if !self.add_in_reach(magnitude, unit, sign) {
            self.add_out_of_reach(magnitude.high, magnitude.low, unit, sign);
        }
    }

    /// Adds a term if the three digits that it falls on exist, and tells whether they do.
    #[inline(always)]
    fn add_in_reach(&mut self, magnitude: Wide<L>, unit: L::Exponent, sign: Sign) -> bool {
        let position = unit.above(self.unit, u32::MAX);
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
    fn add_out_of_reach(&mut self, high: L, low: L, unit: L::Exponent, sign: Sign) {
        let (magnitude, bits) = (Wide { high, low }, L::BITS as i32);
        self.has_saturated |=
            !(-L::Exponent::FAR.offset(-1024)..L::Exponent::FAR.offset(-1024)).contains(&unit);
        if self.digits.is_empty() {
            self.unit = unit.offset(-bits - bits / 2);
            self.digits.extend([Wide::ZERO; 5]);
        }
        let first = unit.plus(-self.unit).within(1 << 20).div_euclid(bits);
        let below = (-first).max(0) as usize;
        let length = self.digits.len().max((first + 3).max(0) as usize) + below;
        if length > DIGITS {
            let mut terms = Terms::new();
            let (magnitude, zeros) = magnitude.normalised().expect("a term other than zero");
            push_terms(&mut terms, magnitude, unit.offset(-(zeros as i32)), sign);
            self.far_terms.extend(terms);
            return;
        }
        self.digits.extend(std::iter::repeat_n(Wide::ZERO, length - self.digits.len()));
        self.digits.rotate_right(below);
        self.unit = self.unit.offset(-bits * below as i32);
        self.add_in_reach(magnitude, unit, sign);
    }

    /// The sum, unless a term was too far outside the range.
    pub(super) fn sum(&mut self) -> Option<Enclosure<L>> {
        let mut terms = Terms::new();
        let mut carry = Wide::ZERO;
        for (place, &digit) in (0..).zip(self.digits.iter().chain([&Wide::ZERO])) {
            // What stays is signed, so that a negative sum has no run of ones in front.
            let total = digit + carry;
            let negative = total.low.has_top();
            carry =
                Wide { high: L::mask(total.has_top()), low: total.high } + Wide::from_low(negative.into());
            let magnitude = total.low.negated_if(negative);
            if magnitude != L::ZERO {
                let zeros = magnitude.leading_zeros();
                let exponent = self.unit.offset((place + 1) * L::BITS as i32 - 1 - zeros as i32);
                terms.push(Real { magnitude: magnitude << zeros, exponent, sign: Sign::minus_if(negative) });
            }
        }
        if !self.far_terms.is_empty() {
            self.far_terms.extend(terms);
            return (!self.has_saturated).then(|| Enclosure::of(&mut self.far_terms));
        }
        (!self.has_saturated).then(|| Enclosure::of(&mut terms))
    }
}
