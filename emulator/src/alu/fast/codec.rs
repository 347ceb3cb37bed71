//! Unpacking a real of at most 64 trits, and the one routine that rounds and packs one.

use std::hint::select_unpredictable;

use tfpu_isa_spec::{Dyadic, Flags, Format, IBig, Rounding};

use super::{
    forms::{Planes, Real, Sign, Unrounded},
    tables::{self, HEADS, SPELLINGS, Spelling, WINDOW},
    units,
};

/// The place of a real: a whole word, or one lane of several.
#[derive(Clone, Copy)]
pub(super) struct Field {
    width: u32,
    lanes: u32,
    imaginary: bool,
    /// Whether to decline whatever the tables do not cover. That leaves a path without any call,
    /// short enough to inline everywhere.
    is_quick: bool,
}

impl Field {
    #[inline(always)]
    pub const fn word(width: u32, is_quick: bool) -> Self {
        Self { width, lanes: 1, imaginary: false, is_quick }
    }

    /// A lane, of at least 16 trits, in a word of `word_width` trits.
    #[inline(always)]
    pub const fn lane(word_width: u32, lanes: u32, imaginary: bool) -> Self {
        Self { width: word_width / lanes, lanes, imaginary, is_quick: false }
    }

    /// The finite nonzero real in the low trits of `word`, if they hold one.
    #[inline(always)]
    pub fn unpack(self, word: Planes) -> Option<Real> {
        let (field, table) = (word.shl(64 - self.width), &HEADS[usize::from(self.imaginary)]);
        let index = table.index[tables::window(field)];
        if index == 0 {
            std::hint::cold_path();
            return if self.is_quick { None } else { self.unpack_long(field) };
        }
        let head = &table.heads[usize::from(index)];
        let pairs = field.nonzero & field.nonzero >> 1;
        let later_points = if self.imaginary { pairs & head.apart } else { pairs << WINDOW };
        if later_points != 0 {
            return None;
        }
        let magnitude = field.weigh().wrapping_mul(head.factor).wrapping_add(head.addend);
        Some(Real { sign: Sign(head.sign as u64), magnitude, exponent: head.exponent.into() })
    }

    /// [`Field::unpack`], for an exponent that is too long for the tables.
    #[inline(always)]
    fn unpack_long(self, field: Planes) -> Option<Real> {
        let size = (field.nonzero & field.nonzero << 1).leading_zeros() + 1;
        if size < WINDOW - 1 || size + u32::from(self.lanes > 1) >= self.width {
            return None;
        }
        let mark = u64::from(self.imaginary) << 62;
        let digits = field.shl(size).xor(Planes { nonzero: mark, negative: 0 });
        let exponent = field.reversed().shl(64 - size).shr(64 - size).weigh() as i64;
        let sign = Sign::of(digits.negative);
        let magnitude = sign.apply(digits.weigh().into()) as u64;
        (digits.nonzero & digits.nonzero << 1 | digits.negative & mark == 0).then_some(Real {
            sign,
            magnitude,
            exponent,
        })
    }

    /// Rounds `x` once and packs it. If it declines, the flags are as they were.
    #[inline(always)]
    pub fn round(self, x: Unrounded, mode: Rounding, flags: &mut Flags) -> Option<Planes> {
        let spelling = match tables::spelling(x.exponent) {
            Some(spelling) => spelling,
            None if !self.is_quick && x.exponent.unsigned_abs() < 1 << 61 => &Spelling::of(x.exponent),
            None => return self.round_at_edge(x, mode, flags),
        };
        match self.cut(x, spelling, mode, flags) {
            Some(halves) => Some(self.spell(x.sign, halves, spelling)),
            None => self.round_at_edge(x, mode, flags),
        }
    }

    /// [`Field::round`] without the packing, for a short exponent.
    #[inline(always)]
    pub fn round_unpacked(self, x: Unrounded, mode: Rounding, flags: &mut Flags) -> Option<Real> {
        let (upper, lower) = self.cut(x, tables::spelling(x.exponent)?, mode, flags)?;
        Some(Real { magnitude: upper - lower, sign: x.sign, exponent: x.exponent })
    }

    /// The field for a value that has a short exponent.
    #[inline(always)]
    pub fn pack(self, x: Real) -> Planes {
        let spelling = &SPELLINGS[(x.exponent + 128) as u8 as usize];
        let lower = x.magnitude >> 1;
        self.spell(x.sign, (x.magnitude + lower, lower), spelling)
    }

    /// The field for the significand m whose halves, 3m/2 and m/2, are given, with its
    /// leading digit at bit 63.
    #[inline(always)]
    fn spell(self, sign: Sign, (upper, lower): (u64, u64), spelling: &Spelling) -> Planes {
        let nonzero = upper ^ lower;
        let digits = Planes { nonzero, negative: nonzero & (lower ^ sign.0) };
        spelling.pack(digits.shr(spelling.size), self.imaginary).shr(64 - self.width)
    }

    /// The halves of the rounded significand. It declines near the ends of the range, and where
    /// the nearest value may have another exponent.
    ///
    /// The digits of NAF(y) are the bits of 3y/2 less those of y/2, and floor(y/2) is a third of
    /// floor(3y/2). So truncation is a mask on two planes, with no recoding after it.
    #[inline(always)]
    fn cut(self, x: Unrounded, spelling: &Spelling, mode: Rounding, flags: &mut Flags) -> Option<(u64, u64)> {
        if (self.width == 8 || !self.is_quick) && spelling.size + 3 > self.width {
            return None;
        }
        let (high, kept) = ((x.bits >> 64) as u64, spelling.kept << (64 - self.width));
        let mut halves = (high & kept, (high / 3) & kept);
        let (truncated, cut) = (halves.0 - halves.1, spelling.size + 64 - self.width);
        // The flag is sticky, so once it is up truncation has no need to look at the rest.
        if mode == Rounding::Truncate && *flags | Flags::INEXACT == *flags {
            return Some(halves);
        }
        // How far 3y/2 is above three halves of the truncated value, in 2^-62 of the last place.
        let fraction = (x.bits >> ((cut + 2) & 63)) as u64 & (u64::MAX >> 2);
        let sticky = u64::from((x.bits as u64).wrapping_shl(62 - cut) != 0);
        let error = (fraction | sticky) as i64 - (halves.0 - 3 * halves.1).wrapping_shl(61 - cut) as i64;
        if mode == Rounding::Nearest {
            let beside = truncated.wrapping_add(error.signum().wrapping_shl(cut) as u64);
            if beside.wrapping_add(beside >> 1) >> 63 != 1 {
                return None;
            }
            let nearest = select_unpredictable(error.unsigned_abs() > 3 << 60, beside, truncated);
            halves = (nearest + (nearest >> 1), nearest >> 1);
        }
        *flags |= Flags::inexact_if(error != 0);
        Some(halves)
    }

    /// Rounds by the general routine, where [`Field::cut`] declines.
    #[inline(always)]
    fn round_at_edge(self, x: Unrounded, mode: Rounding, flags: &mut Flags) -> Option<Planes> {
        #[inline(never)]
        fn general(field: Field, x: Unrounded, mode: Rounding, flags: &mut Flags) -> Planes {
            // A third of the first 72 bits, with a quarter standing in for each third of the last.
            let (first, sticky) = (x.bits >> 56, x.bits << 72 != 0);
            let quarters = if first % 3 == 0 && !sticky { 0 } else { first % 3 + 1 };
            let stand_in = Dyadic::new(first / 3 * 4 + quarters, IBig::from(x.exponent) - 72)
                .negated_if(x.sign.is_minus());
            let lane =
                units::round(&stand_in, Format::of_lanes(field.width * field.lanes, field.lanes), mode);
            *flags |= lane.flags;
            Planes::of(lane.value.encode(field.width, field.imaginary))
        }
        std::hint::cold_path();
        if self.is_quick { None } else { Some(general(self, x, mode, flags)) }
    }
}
