//! Unpacking a real of at most 64 trits, and the one routine that rounds and packs one.

use std::hint::select_unpredictable;

use tfpu_isa_spec::{Dyadic, Flags, Format, IBig, Rounded, Rounding, Trits};

use super::{integer, units};

/// The planes of a word or lane of at most 64 trits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Planes {
    pub nonzero: u64,
    pub negative: u64,
}

impl Planes {
    pub const ZERO: Self = Self { nonzero: 0, negative: 0 };

    /// The rightmost 64 trits.
    #[inline(always)]
    pub const fn of(word: Trits) -> Self {
        Self { nonzero: word.nonzero() as u64, negative: word.negative() as u64 }
    }

    #[inline(always)]
    pub const fn trits(self, width: u32) -> Trits {
        Trits::from_planes(width, self.nonzero as u128, self.negative as u128)
    }

    #[inline(always)]
    pub const fn is_zero(self) -> bool {
        self.nonzero == 0
    }

    #[inline(always)]
    pub(super) const fn shl(self, places: u32) -> Self {
        Self { nonzero: self.nonzero.wrapping_shl(places), negative: self.negative.wrapping_shl(places) }
    }

    #[inline(always)]
    pub(super) const fn shr(self, places: u32) -> Self {
        Self { nonzero: self.nonzero.wrapping_shr(places), negative: self.negative.wrapping_shr(places) }
    }

    #[inline(always)]
    pub(super) const fn xor(self, other: Self) -> Self {
        Self { nonzero: self.nonzero ^ other.nonzero, negative: self.negative ^ other.negative }
    }

    #[inline(always)]
    const fn reversed(self) -> Self {
        Self { nonzero: self.nonzero.reverse_bits(), negative: self.negative.reverse_bits() }
    }

    /// The sum of the trits by their weights, modulo 2^64.
    #[inline(always)]
    const fn weigh(self) -> u64 {
        self.nonzero.wrapping_sub(self.negative << 1)
    }

    /// The leftmost trits, as an index into a table of [`Head`]s.
    #[inline(always)]
    const fn window(self) -> usize {
        (self.nonzero >> (64 - WINDOW) << WINDOW | self.negative >> (64 - WINDOW)) as usize
    }
}

/// The nonzero real `magnitude * 2^(exponent - 63)`. As unpacked, its leading digit is at bit 63,
/// so the magnitude is between 2/3 and 4/3 of 2^63 and the exponent is the format's n.
#[derive(Clone, Copy, Debug)]
pub(super) struct Real {
    pub negative: bool,
    pub magnitude: u64,
    pub exponent: i64,
}

impl Real {
    #[inline(always)]
    pub fn negated_if(self, condition: bool) -> Self {
        Self { negative: self.negative != condition, ..self }
    }
}

/// A result before rounding, held as three halves of its magnitude: `bits * 2^(exponent - 127)`.
///
/// Rounding needs floor(3y/2), so in this form the ordinary sticky bit is enough. Bit 127 is set,
/// which makes the exponent the format's n. At least the first 68 bits are exact (65 will do for
/// truncation), and some later bit is set if and only if the exact value has one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unrounded {
    pub negative: bool,
    pub bits: u128,
    pub exponent: i64,
}

impl Unrounded {
    /// Shifts `bits` until bit 127 is set. Zero has no such form.
    #[inline(always)]
    pub fn normalise(negative: bool, mut bits: u128, mut exponent: i64) -> Option<Self> {
        if bits >> 64 == 0 {
            std::hint::cold_path();
            (bits, exponent) = (Some(bits << 64).filter(|&bits| bits != 0)?, exponent - 64);
        }
        let zeros = ((bits >> 64) as u64).leading_zeros() & 63;
        Some(Self { negative, bits: bits << zeros, exponent: exponent - i64::from(zeros) })
    }
}

/// How many leading trits index a table. They hold any point correction and a short exponent.
const WINDOW: u32 = 7;

/// What the leading trits of a field say.
#[derive(Clone, Copy)]
#[repr(C, align(4))]
struct Head {
    exponent: i8,
    /// The exponent's size, or `UNKNOWN` if the window does not hold the whole point.
    size: u8,
    /// The changes to the significand's first eight trits that undo point correction.
    undo: [u8; 2],
}

const UNKNOWN: u8 = u8::MAX;

/// The head for every window under a type I and a type II point, found by packing every short
/// exponent with every start of a significand.
static HEADS: [[Head; 1 << (2 * WINDOW)]; 2] = [heads(false), heads(true)];

const fn heads(imaginary: bool) -> [Head; 1 << (2 * WINDOW)] {
    let mut table = [Head { exponent: 0, size: UNKNOWN, undo: [0; 2] }; 1 << (2 * WINDOW)];
    // The largest integers of five and six digits; those of seven run from 43 to 85.
    let reach = if imaginary { 21 } else { 42 };
    let mut exponent = -reach;
    while exponent <= reach {
        let (prefix, size) = spell(exponent);
        let mut start: i64 = -85;
        while start <= 85 {
            let significand = integer::recode(start).shl(64 - WINDOW);
            let field = correct(significand, size, imaginary).shr(size).xor(prefix);
            let undo = field.shl(size).xor(significand).shr(56);
            let undo = [undo.nonzero as u8, undo.negative as u8];
            table[field.window()] = Head { exponent: exponent as i8, size: size as u8, undo };
            start = if start == -43 { 43 } else { start + 1 };
        }
        exponent += 1;
    }
    table
}

/// NAF(n) reversed, at the left edge, and its size.
#[inline(always)]
const fn spell(exponent: i64) -> (Planes, u32) {
    let digits = integer::recode(exponent);
    (digits.reversed(), 64 - digits.nonzero.leading_zeros())
}

/// [`spell`] for the exponents from -128 to 127: two planes of eight trits, and the size.
static SPELLINGS: [[u8; 4]; 256] = {
    let mut table = [[0; 4]; 256];
    let mut index = 0;
    while index < 256 {
        let (digits, size) = spell(index as i64 - 128);
        table[index] = [(digits.nonzero >> 56) as u8, (digits.negative >> 56) as u8, size as u8, 0];
        index += 1;
    }
    table
};

/// Applies point correction to a significand at the left edge, whose exponent has `size` digits.
#[inline(always)]
const fn correct(digits: Planes, size: u32, imaginary: bool) -> Planes {
    let Planes { nonzero, negative } = digits;
    if imaginary {
        // PCM5, PCM3 and PCM2 all replace the zero after the leading digit, and the next k digits,
        // by B of those digits. For k = 0 that is the single trit `1`.
        let k = [5, 2, 0][if size < 2 { size as usize } else { 2 }];
        let (field, unit) = ((u64::MAX >> 1) & (u64::MAX << (62 - k)), 1 << 62);
        let bits = Planes { nonzero: nonzero & field, negative: negative & field }.weigh().wrapping_add(unit);
        Planes { nonzero: nonzero | field, negative: negative & !field | !bits & field }
    } else {
        // PCM1: the second trit is `T` unless the third is, and a zero third trit becomes `T`.
        let third = ((size == 0) as u64) << 61;
        Planes {
            nonzero: nonzero | (3 * third),
            negative: negative | (!negative & third) << 1 | !nonzero & third,
        }
    }
}

/// The place of a real: a whole word, or one lane of several.
#[derive(Clone, Copy)]
pub(super) struct Field {
    width: u32,
    lanes: u32,
    imaginary: bool,
}

impl Field {
    #[inline(always)]
    pub const fn word(width: u32) -> Self {
        Self { width, lanes: 1, imaginary: false }
    }

    /// A lane, of at least 16 trits, in a word of `word_width` trits.
    #[inline(always)]
    pub const fn lane(word_width: u32, lanes: u32, imaginary: bool) -> Self {
        Self { width: word_width / lanes, lanes, imaginary }
    }

    /// The finite nonzero real in the low trits of `word`, if they hold one.
    #[inline(always)]
    pub fn unpack(self, word: Planes) -> Option<Real> {
        let field = word.shl(64 - self.width);
        let head = &HEADS[usize::from(self.imaginary)][field.window()];
        let (exponent, digits) = if head.size == UNKNOWN {
            std::hint::cold_path();
            self.split_long(field)?
        } else {
            let undo = Planes { nonzero: head.undo[0].into(), negative: head.undo[1].into() };
            (head.exponent.into(), field.shl(head.size.into()).xor(undo.shl(56)))
        };
        let negative = digits.negative >> 63 == 1;
        let magnitude = select_unpredictable(negative, digits.weigh().wrapping_neg(), digits.weigh());
        (digits.nonzero & digits.nonzero << 1 == 0).then_some(Real { negative, magnitude, exponent })
    }

    /// The exponent and the significand of a field whose exponent is too long for the tables.
    #[inline(always)]
    fn split_long(self, field: Planes) -> Option<(i64, Planes)> {
        let size = (field.nonzero & field.nonzero << 1).leading_zeros() + 1;
        if size < WINDOW - 1 || size + u32::from(self.lanes > 1) >= self.width {
            return None;
        }
        let mark = u64::from(self.imaginary) << 62;
        let digits = field.shl(size).xor(Planes { nonzero: mark, negative: 0 });
        let exponent = field.reversed().shl(64 - size).shr(64 - size);
        (digits.negative & mark == 0).then_some((exponent.weigh() as i64, digits))
    }

    #[inline(always)]
    pub fn round_or_zero(self, x: Option<Unrounded>, mode: Rounding) -> Rounded<Planes> {
        x.map_or(
            Rounded::exact(Planes::ZERO),
            #[inline(always)]
            |x| self.round(x, mode),
        )
    }

    /// Rounds `x` once and packs it.
    ///
    /// The digits of NAF(y) are the bits of 3y/2 less those of y/2, and floor(y/2) is a third of
    /// floor(3y/2). So truncation is a shift of two planes, with no recoding after it.
    #[inline(always)]
    pub fn round(self, x: Unrounded, mode: Rounding) -> Rounded<Planes> {
        let (prefix, size) = match SPELLINGS.get(x.exponent.wrapping_add(128) as usize) {
            Some(&[nonzero, negative, size, _]) => {
                (Planes { nonzero: nonzero.into(), negative: negative.into() }.shl(56), size.into())
            }
            None if x.exponent.unsigned_abs() < 1 << 62 => spell(x.exponent),
            None => (Planes::ZERO, 64),
        };
        if size + 3 > self.width {
            return self.round_at_edge(x, mode);
        }
        let cut = size + 64 - self.width;
        let (mut upper, below) = ((x.bits >> 64) as u64, x.bits as u64);
        let mut lower = upper / 3;
        let (excess, kept) = (upper - 3 * lower, u64::MAX << cut);
        let inexact = (upper ^ lower) & !kept | (below ^ excess << 63) | excess >> 1 != 0;
        if mode == Rounding::Nearest {
            let truncated = (upper >> cut) - (lower >> cut);
            let error = x.bits.wrapping_sub((3 * u128::from(truncated << cut)) << 63) as i128;
            let beside = truncated.wrapping_add_signed(error.signum() as i64);
            if beside.wrapping_add(beside >> 1) >> (63 - cut) != 1 {
                return self.round_at_edge(x, mode);
            }
            let nearest = select_unpredictable(error.unsigned_abs() > 3 << 62 << cut, beside, truncated);
            (upper, lower) = ((nearest + (nearest >> 1)) << cut, nearest >> 1 << cut);
        }
        let nonzero = (upper ^ lower) & kept;
        let digits = Planes { nonzero, negative: nonzero & select_unpredictable(x.negative, upper, lower) };
        let value = correct(digits, size, self.imaginary).shr(size).xor(prefix).shr(64 - self.width);
        Rounded { value, flags: Flags::inexact_if(inexact) }
    }

    /// Rounds by the general routine: near the ends of the range, or where the nearest value may
    /// have another exponent.
    #[cold]
    #[inline(never)]
    fn round_at_edge(self, x: Unrounded, mode: Rounding) -> Rounded<Planes> {
        // A third of the first 72 bits, with a quarter standing in for each third of the last.
        let (first, sticky) = (x.bits >> 56, x.bits << 72 != 0);
        let quarters = if first % 3 == 0 && !sticky { 0 } else { first % 3 + 1 };
        let stand_in =
            Dyadic::new(first / 3 * 4 + quarters, IBig::from(x.exponent) - 72).negated_if(x.negative);
        let lane = units::round(&stand_in, Format::of_lanes(self.width * self.lanes, self.lanes), mode);
        lane.map(|lane| Planes::of(lane.encode(self.width, self.imaginary)))
    }
}
