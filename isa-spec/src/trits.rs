//! Rows of trits, with a width chosen at run time.

use std::{fmt, str::FromStr};

/// A signed binary digit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Trit {
    /// -1, written `T`.
    Minus = -1,
    /// 0.
    Zero = 0,
    /// +1.
    Plus = 1,
}

impl Trit {
    /// The three trits, in rising order.
    pub const ALL: [Self; 3] = [Self::Minus, Self::Zero, Self::Plus];

    /// The character that stands for this trit.
    pub const fn symbol(self) -> char {
        match self {
            Self::Minus => 'T',
            Self::Zero => '0',
            Self::Plus => '1',
        }
    }

    /// The trit whose two plane bits are these.
    pub const fn from_bits(nonzero: bool, negative: bool) -> Self {
        match (nonzero, negative) {
            (false, _) => Self::Zero,
            (true, false) => Self::Plus,
            (true, true) => Self::Minus,
        }
    }
}

/// A row of up to 128 trits: a word of any width, or a field of one.
///
/// It is two bit planes. Bit `i` of each belongs to the trit of weight 2^i, so positions count
/// from the right. One plane marks the nonzero trits, the other those of them that are `T`.
/// `Display` and `FromStr` use the bare trits; [`Trits::literal`] gives the value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Trits {
    nonzero: u128,
    negative: u128,
    width: u32,
}

/// The lowest `count` bits.
#[inline]
pub(crate) const fn mask(count: u32) -> u128 {
    if count >= 128 { u128::MAX } else { (1 << count) - 1 }
}

impl Trits {
    /// A row from its planes. Bits past the width, and signs of zero trits, are dropped.
    ///
    /// # Panics
    /// If `width` is above 128.
    #[inline]
    pub const fn from_planes(width: u32, nonzero: u128, negative: u128) -> Self {
        assert!(width <= 128, "a row holds at most 128 trits");
        let nonzero = nonzero & mask(width);
        Self { nonzero, negative: negative & nonzero, width }
    }

    /// The row of zeros.
    #[inline]
    pub const fn zero(width: u32) -> Self {
        Self::from_planes(width, 0, 0)
    }

    /// A row without zeros: `1` for each set bit and `T` for each clear one.
    #[inline]
    pub const fn from_bits(width: u32, bits: u128) -> Self {
        Self::from_planes(width, u128::MAX, !bits)
    }

    /// The all-true or all-false boolean.
    #[inline]
    pub const fn truth(width: u32, value: bool) -> Self {
        Self::from_bits(width, if value { u128::MAX } else { 0 })
    }

    /// The nonadjacent form of `value`, if it has at most `width` digits.
    #[inline]
    pub fn integer(width: u32, value: i128) -> Option<Self> {
        Self::recode(width, value < 0, value.unsigned_abs())
    }

    /// The nonadjacent form of a signed magnitude, if it has at most `width` digits.
    ///
    /// Digit i of NAF(x) is bit i of 3x/2 less bit i of x/2.
    #[inline]
    pub fn recode(width: u32, negative: bool, magnitude: u128) -> Option<Self> {
        let half = magnitude >> 1;
        let three_halves = magnitude.checked_add(half).filter(|&x| x <= mask(width))?;
        let minus = if negative { three_halves } else { half };
        Some(Self::from_planes(width, three_halves ^ half, minus))
    }

    /// The number of trits.
    #[inline]
    pub const fn width(self) -> u32 {
        self.width
    }

    /// The plane of nonzero trits.
    #[inline]
    pub const fn nonzero(self) -> u128 {
        self.nonzero
    }

    /// The plane of `T` trits.
    #[inline]
    pub const fn negative(self) -> u128 {
        self.negative
    }

    /// The plane of `1` trits, which for a boolean is its bits.
    #[inline]
    pub const fn positive(self) -> u128 {
        self.nonzero ^ self.negative
    }

    /// Whether every trit is zero.
    #[inline]
    pub const fn is_zero(self) -> bool {
        self.nonzero == 0
    }

    /// Whether no trit is zero.
    #[inline]
    pub const fn is_boolean(self) -> bool {
        self.nonzero == mask(self.width)
    }

    /// Whether no two nonzero trits are adjacent, as in an integer or zero.
    #[inline]
    pub const fn is_nonadjacent(self) -> bool {
        self.nonzero & (self.nonzero >> 1) == 0
    }

    /// The sum of the trits by their weights, as a sign (true below zero) and a magnitude.
    #[inline]
    pub const fn weigh(self) -> (bool, u128) {
        (self.negative > self.positive(), self.positive().abs_diff(self.negative))
    }

    /// The value of an integer word, or `None` for another type. It saturates past `i128`.
    #[inline]
    pub fn to_integer(self) -> Option<i128> {
        let (negative, magnitude) = self.weigh();
        let magnitude = i128::try_from(magnitude).unwrap_or(i128::MAX);
        self.is_nonadjacent().then_some(if negative { -magnitude } else { magnitude })
    }

    /// The trit of weight 2^`position`; zero past the left edge.
    pub const fn get(self, position: u32) -> Trit {
        let trit = self.field(position, 1);
        Trit::from_bits(trit.nonzero != 0, trit.negative != 0)
    }

    /// This row with the trit at `position` replaced.
    pub fn with(self, position: u32, trit: Trit) -> Self {
        let planes = (u128::from(trit != Trit::Zero), u128::from(trit == Trit::Minus));
        self.splice(position, Self::from_planes(1, planes.0, planes.1))
    }

    /// The trits from left to right.
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Trit> + ExactSizeIterator {
        (0..self.width).rev().map(move |position| self.get(position))
    }

    /// The `width` trits whose rightmost is at `position`.
    #[inline]
    pub const fn field(self, position: u32, width: u32) -> Self {
        Self::from_planes(width, self.nonzero.unbounded_shr(position), self.negative.unbounded_shr(position))
    }

    /// The leftmost `width` trits.
    #[inline]
    pub const fn leading(self, width: u32) -> Self {
        self.field(self.width - width, width)
    }

    /// This row with `field` written over it, its rightmost trit at `position`.
    #[inline]
    pub const fn splice(self, position: u32, field: Self) -> Self {
        let keep = !mask(field.width).unbounded_shl(position);
        Self::from_planes(
            self.width,
            self.nonzero & keep | field.nonzero.unbounded_shl(position),
            self.negative & keep | field.negative.unbounded_shl(position),
        )
    }

    /// This row followed by `right`.
    ///
    /// # Panics
    /// If together they are wider than 128 trits.
    #[inline]
    pub const fn join(self, right: Self) -> Self {
        right.field(0, self.width + right.width).splice(right.width, self)
    }

    /// The trits in the opposite order.
    pub const fn reversed(self) -> Self {
        Self::from_planes(128, self.nonzero.reverse_bits(), self.negative.reverse_bits()).leading(self.width)
    }

    /// Every trit negated.
    #[inline]
    pub const fn negated(self) -> Self {
        Self { negative: self.positive(), ..self }
    }

    /// The trits of a constant, padded with zeros on the right.
    pub(crate) const fn pattern(text: &str, width: u32) -> Self {
        let (mut nonzero, mut negative, mut index) = (0, 0, 0);
        while index < text.len() {
            let bit = 1 << (width - 1 - index as u32);
            match text.as_bytes()[index] {
                b'1' => nonzero |= bit,
                b'T' => (nonzero, negative) = (nonzero | bit, negative | bit),
                _ => {}
            }
            index += 1;
        }
        Self::from_planes(width, nonzero, negative)
    }
}

impl fmt::Display for Trits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.iter().map(Trit::symbol).collect::<String>())
    }
}

impl fmt::Debug for Trits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "0t{self}")
    }
}

/// Text that is not a row of trits.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected at most 128 of the trits 1, 0 and T")]
#[non_exhaustive]
pub struct ParseTritsError;

impl FromStr for Trits {
    type Err = ParseTritsError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let valid = text.len() <= 128 && text.bytes().all(|byte| b"10T".contains(&byte));
        valid.then(|| Self::pattern(text, text.len() as u32)).ok_or(ParseTritsError)
    }
}
