//! Unpacking and packing reals without a branch or a table, which is what vector instructions need.
//!
//! docs/words.md has the format. A word's planes are handled at the left edge of a lane. Nothing here
//! may be left as a call, as `array::map` sometimes is.

use tfpu_isa_spec::Word;

use crate::{element::Element, lane::Lane};

/// The real `magnitude * 2^(exponent - B + 1)`, as the ALU's fast datapath holds it too.
///
/// Its leading digit weighs as much as the lane's top bit, so a magnitude is between 2/3 and 4/3 of
/// that. Magnitudes 0, 1 and 2 stand for zero, an infinity, and a word that is no real.
#[derive(Clone, Copy)]
pub struct Real<L> {
    pub magnitude: L,
    /// The format's n, in two's complement.
    pub exponent: L,
    /// All ones for a negative number.
    pub sign: L,
}

impl<L: Lane> Real<L> {
    pub const ZERO: Self = Self { magnitude: L::ZERO, exponent: L::ZERO, sign: L::ZERO };

    #[inline(always)]
    pub fn infinity(sign: L) -> Self {
        Self { magnitude: L::ONE, exponent: L::ZERO, sign }
    }

    #[inline(always)]
    pub fn nan() -> Self {
        Self { magnitude: L::of(2), ..Self::ZERO }
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.magnitude == L::ZERO
    }

    #[inline(always)]
    pub fn is_infinite(self) -> bool {
        self.magnitude == L::ONE
    }

    #[inline(always)]
    pub fn is_nan(self) -> bool {
        self.magnitude == L::of(2)
    }

    #[inline(always)]
    pub fn is_finite(self) -> bool {
        !self.is_infinite() & !self.is_nan()
    }

    #[inline(always)]
    pub fn is_negative(self) -> bool {
        self.sign != L::ZERO
    }

    /// The exponent of the last bit of its magnitude.
    #[inline(always)]
    pub fn unit(self) -> i128 {
        self.exponent.signed() + 1 - L::BITS as i128
    }

    /// The same value on a lane that holds it too.
    #[inline(always)]
    pub fn resized<M: Lane>(self) -> Real<M> {
        let is_special = self.magnitude <= L::of(2);
        let bits = self.magnitude.bits();
        Real {
            magnitude: M::of(if is_special { bits } else { bits << (128 - L::BITS) >> (128 - M::BITS) }),
            exponent: M::of(self.exponent.signed() as u128),
            sign: M::mask(self.is_negative()),
        }
    }
}

/// The nonzero digits of the nonadjacent form of a number with a sign, and those that are `T`. They
/// are the bits of 3x/2 less those of x/2.
#[inline(always)]
fn recode<L: Lane>(x: L) -> [L; 2] {
    let nonzero = (x + x.halved()) ^ x.halved();
    [nonzero, nonzero & x.halved()]
}

/// The number of digits in the nonadjacent form of a number with a sign.
#[inline(always)]
pub fn size<L: Lane>(x: L) -> usize {
    L::BITS - recode(x)[0].leading_zeros()
}

/// The sum of some digits by their weights.
#[inline(always)]
fn to_binary<L: Lane>([nonzero, negative]: [L; 2]) -> L {
    nonzero - (negative << 1)
}

#[inline(always)]
fn pairs<L: Lane>(nonzero: L) -> L {
    nonzero & nonzero >> 1
}

/// The first `count` places of a lane.
#[inline(always)]
fn first<L: Lane>(count: usize) -> L {
    !(L::MAX >> count)
}

#[inline(always)]
pub fn unpack<P: Element>(word: Word<P>) -> Real<P::Lane> {
    let (nonzero, negative) = word.planes();
    let at_left = |plane: P| P::Lane::of(plane.into()) << (P::Lane::BITS - P::TRITS as usize);
    unpack_planes(at_left(nonzero), at_left(negative))
}

#[inline(always)]
fn unpack_planes<L: Lane>(nonzero: L, negative: L) -> Real<L> {
    let (second, third) = (L::TOP >> 1, L::TOP >> 2);
    // Only PCM1 makes the first three trits nonzero. It turned `01`, `00` and `0T` into `T1`, `TT`
    // and `1T`, and left `11` for what is not finite.
    let is_corrected = nonzero & first(3) == first(3);
    let is_escape = is_corrected & (negative & (second | third) == L::ZERO);
    let correction = (second | pairs(negative) & third) & L::mask(is_corrected);
    // Otherwise the exponent ends in the middle of the first pair.
    let size = if is_corrected { 0 } else { pairs(nonzero).leading_zeros() };
    let planes = [nonzero & !correction, negative & !correction];
    let digits = [planes[0] << size, planes[1] << size];
    let sign = L::mask(digits[1].is_less(L::ZERO));

    let is_finite = (pairs(nonzero) != L::ZERO) & !is_escape & (pairs(digits[0]) == L::ZERO);
    let is_infinite = is_escape & (nonzero == first(3));
    let special = if is_infinite { L::ONE } else { L::of(2) & L::mask(nonzero != L::ZERO) };
    Real {
        magnitude: if is_finite { to_binary(digits).negated_by(sign) } else { special },
        exponent: to_binary([(planes[0] & first(size)).reversed(), (planes[1] & first(size)).reversed()]),
        sign,
    }
}

/// The word for a value of the format.
#[inline(always)]
pub fn pack<P: Element>(x: Real<P::Lane>) -> Word<P> {
    let at_right = |plane: P::Lane| P::truncate((plane >> (P::Lane::BITS - P::TRITS as usize)).bits());
    let [nonzero, negative] = pack_planes(x);
    Word::from_planes(at_right(nonzero), at_right(negative))
}

#[inline(always)]
fn pack_planes<L: Lane>(x: Real<L>) -> [L; 2] {
    let (second, third) = (L::TOP >> 1, L::TOP >> 2);
    let half = x.magnitude >> 1;
    let digits = (x.magnitude + half) ^ half;
    let (exponent, size) = (recode(x.exponent), size(x.exponent));
    let nonzero = exponent[0].reversed() | digits >> size;
    let negative = exponent[1].reversed() | (digits & (half ^ x.sign)) >> size;
    // PCM1 gives a point to a word without an exponent.
    let correction = (second | third) & L::mask(x.exponent == L::ZERO);
    let finite =
        [nonzero | correction, negative | correction & (second & !(negative << 1) | third & !nonzero)];
    // An infinity is `111` or `T11`, and the reserved word `1111`.
    let special = [
        first::<L>(4) & L::mask(x.is_nan()) | first::<L>(3) & L::mask(x.is_infinite()),
        L::TOP & x.sign & L::mask(x.is_infinite()),
    ];
    let is_special = L::mask(x.magnitude <= L::of(2));
    [special[0] | finite[0] & !is_special, special[1] | finite[1] & !is_special]
}

/// The reserved word that stands for a result that would have trapped: `1111`, and then zeros. The
/// machine counts it as unassigned.
#[inline(always)]
pub fn nan<P: Element>() -> Word<P> {
    pack(Real::nan())
}
