//! Tables that do the work of the point detector and of point correction for short exponents.
//! Both are built, at compile time, from the two functions that pack a field.

use super::{forms::Planes, integer};

/// How many leading trits index a table. They hold any point correction and a short exponent.
pub(super) const WINDOW: u32 = 7;

/// NAF(n) reversed, at the left edge, and its size.
#[inline(always)]
pub(super) const fn spell(exponent: i64) -> (Planes, u32) {
    let digits = integer::recode(exponent);
    (digits.reversed(), 64 - digits.nonzero.leading_zeros())
}

/// How to pack a significand behind one exponent.
#[derive(Clone, Copy)]
pub(super) struct Spelling {
    /// The exponent's trits. For n = 0 they are `0TT`, which PCM1 starts from.
    prefix: Planes,
    /// The trit that decides PCM1, if that applies.
    third: u64,
    /// The bits of a significand, with its leading digit at bit 63, that a word of 64 trits keeps.
    pub kept: u64,
    pub size: u32,
}

impl Spelling {
    #[inline(always)]
    pub const fn of(exponent: i64) -> Self {
        let ((prefix, size), third) = (spell(exponent), ((exponent == 0) as u64) << 61);
        Self {
            prefix: prefix.xor(Planes { nonzero: 3 * third, negative: 3 * third }),
            third,
            kept: u64::MAX << size,
            size,
        }
    }

    /// The field, at the left edge, for a significand that stands just behind the exponent's place.
    #[inline(always)]
    pub const fn pack(&self, digits: Planes, imaginary: bool) -> Planes {
        let (Planes { nonzero, negative }, &Self { prefix, third, size, .. }) = (digits, self);
        if !imaginary {
            // PCM1 takes 00, 01 and 0T to TT, T1 and 1T. On the negative plane those are 3, 2, 1.
            let negative = negative
                .wrapping_add(prefix.negative)
                .wrapping_sub((nonzero & third) + 2 * (negative & third));
            return Planes { nonzero: nonzero | prefix.nonzero, negative };
        }
        // PCM5, PCM3 and PCM2 all replace the zero after the leading digit, and the next k digits,
        // by B of those digits. For k = 0 that is the single trit `1`.
        let unit = 1 << 62 >> size;
        let field = 2 * unit - (unit >> [5, 2, 0][if size < 2 { size as usize } else { 2 }]);
        let bits = Planes { nonzero: nonzero & field, negative: negative & field }.weigh().wrapping_add(unit);
        Planes {
            nonzero: nonzero | prefix.nonzero | field,
            negative: (negative | prefix.negative) & !field | !bits & field,
        }
    }
}

/// The spellings of the exponents from -128 to 127.
pub(super) static SPELLINGS: [Spelling; 256] = {
    let mut table = [Spelling::of(0); 256];
    let mut index = 0;
    while index < 256 {
        table[index] = Spelling::of(index as i64 - 128);
        index += 1;
    }
    table
};

#[inline(always)]
pub(super) fn spelling(exponent: i64) -> Option<&'static Spelling> {
    SPELLINGS.get(usize::try_from(exponent.wrapping_add(128) as u64).ok()?)
}

/// How to unpack the fields that start in one way.
///
/// The weight of a field's trits is linear in its significand. So one multiplication and one
/// addition, modulo 2^64, drop the exponent, undo point correction and take the magnitude.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Head {
    pub factor: u64,
    pub addend: u64,
    /// The trits past the window that must not be nonzero together with their left neighbour.
    pub apart: u64,
    pub exponent: i8,
    /// -1 or 0, which widens to a sign mask as it is loaded.
    pub sign: i8,
}

/// The heads under one type of point. Index 0 stands for a window that has none.
pub(super) struct Heads {
    pub index: [u8; 1 << (2 * WINDOW)],
    pub heads: [Head; 256],
}

/// The leftmost trits, as an index into [`Heads::index`].
#[inline(always)]
pub(super) const fn window(field: Planes) -> usize {
    (field.nonzero >> (64 - WINDOW) << WINDOW | field.negative >> (64 - WINDOW)) as usize
}

/// The heads under a type I and a type II point.
pub(super) static HEADS: [Heads; 2] = [heads(false), heads(true)];

/// Packs every short exponent with every start of a significand, and notes the way back.
const fn heads(imaginary: bool) -> Heads {
    let none = Head { factor: 0, addend: 0, apart: 0, exponent: 0, sign: 0 };
    let (mut table, mut count) = (Heads { index: [0; 1 << (2 * WINDOW)], heads: [none; 256] }, 0);
    // The largest integers of five and six digits. Those of seven run from 43 to 85.
    let reach: i8 = if imaginary { 21 } else { 42 };
    let mut exponent = -reach;
    while exponent <= reach {
        let (spelling, mut start) = (Spelling::of(exponent as i64), -85_i64);
        while start <= 85 {
            let digits = integer::recode(start).shl(64 - WINDOW).shr(spelling.size);
            let field = spelling.pack(digits, imaginary);
            let factor = (start.signum() << spelling.size) as u64;
            let addend =
                (start.unsigned_abs() << (64 - WINDOW)).wrapping_sub(field.weigh().wrapping_mul(factor));
            // Correction may have filled the window's last trit where the significand has a zero.
            let is_filled = (field.nonzero ^ digits.nonzero) >> (64 - WINDOW) & 1 == 1;
            let apart = u64::MAX >> (WINDOW + is_filled as u32);
            let last = table.heads[count];
            if (last.factor != factor)
                | (last.addend != addend)
                | (last.apart != apart)
                | (last.exponent != exponent)
            {
                count += 1;
                table.heads[count] = Head { factor, addend, apart, exponent, sign: (start >> 63) as i8 };
            }
            table.index[window(field)] = count as u8;
            start = if start == -43 { 43 } else { start + 1 };
        }
        exponent += 1;
    }
    table
}
