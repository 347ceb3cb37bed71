//! Point correction for short exponents, and tables that do it and undo it in one step.
//!
//! A field stands at the left edge of a `u64` here. Correction never reaches past its first
//! [`WINDOW`] trits, so the tables serve every width. They are built at compile time, from the one
//! function that corrects.

use super::{limb::Limb, planes::Planes};

/// How many leading trits index a table. They hold any point correction and a short exponent.
pub(super) const WINDOW: u32 = 7;

/// The nonadjacent form of a small number.
pub(super) const fn recode(x: i64) -> Planes<u64> {
    let nonzero = ((x + (x >> 1)) ^ x >> 1) as u64;
    Planes { nonzero, negative: nonzero & (x >> 1) as u64 }
}

const fn to_binary(digits: Planes<u64>) -> u64 {
    digits.nonzero.wrapping_sub(digits.negative << 1)
}

/// How to pack a significand behind one short exponent.
#[derive(Clone, Copy)]
pub(super) struct Spelling {
    /// NAF(n) reversed. For n = 0 it is `0TT`, which PCM1 starts from.
    prefix: Planes<u64>,
    /// The trit that decides PCM1, if that applies.
    third: u64,
    pub size: u32,
}

impl Spelling {
    const fn of(exponent: i64) -> Self {
        let (Planes { nonzero, negative }, third) = (recode(exponent), ((exponent == 0) as u64) << 61);
        let prefix = Planes {
            nonzero: nonzero.reverse_bits() | (3 * third),
            negative: negative.reverse_bits() | (3 * third),
        };
        Self { prefix, third, size: 64 - nonzero.leading_zeros() }
    }

    /// The field for a significand that stands just behind the exponent's place.
    #[inline(always)]
    pub const fn pack(&self, digits: Planes<u64>, imaginary: bool) -> Planes<u64> {
        let (Planes { nonzero, negative }, &Self { prefix, third, size }) = (digits, self);
        if !imaginary {
            // PCM1 takes 00, 01 and 0T to TT, T1 and 1T. On the negative plane those are 3, 2, 1.
            let step = (nonzero & third) + 2 * (negative & third);
            let negative = negative.wrapping_add(prefix.negative).wrapping_sub(step);
            return Planes { nonzero: nonzero | prefix.nonzero, negative };
        }
        // PCM5, PCM3 and PCM2 all replace the zero after the leading digit, and the next k digits,
        // by B of those digits. For k = 0 that is the single trit `1`.
        let unit = 1 << 62 >> size;
        let field = 2 * unit - (unit >> [5, 2, 0][if size < 2 { size as usize } else { 2 }]);
        let bits =
            to_binary(Planes { nonzero: nonzero & field, negative: negative & field }).wrapping_add(unit);
        Planes {
            nonzero: nonzero | prefix.nonzero | field,
            negative: (negative | prefix.negative) & !field | !bits & field,
        }
    }
}

/// The spellings of the exponents from -128 to 127.
static SPELLINGS: [Spelling; 256] = {
    let mut table = [Spelling::of(0); 256];
    let mut index = 0;
    while index < 256 {
        table[index] = Spelling::of(index as i64 - 128);
        index += 1;
    }
    table
};

/// The spelling of an exponent, if it is short.
#[inline(always)]
pub(super) fn spelling<L: Limb>(exponent: L::Exponent) -> Option<&'static Spelling> {
    let index = L::from_signed(exponent).wrapping_add(128.into());
    (index < 256.into()).then(|| &SPELLINGS[index.tail() as usize])
}

/// How to unpack the fields that start in one way.
///
/// The weight of a field's trits is linear in its significand. So one multiplication and one
/// addition, modulo 2^64, drop the exponent, undo point correction and take the magnitude.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Head {
    pub factor: i64,
    pub addend: u64,
    /// The trits past the window that must not be nonzero together with their left neighbour.
    pub apart: u64,
    pub exponent: i32,
    /// -1 or 0, which widens to a mask as it is loaded.
    pub sign: i32,
}

/// The heads under one type of point. Index 0 stands for a window that has none.
#[repr(C)]
struct Heads {
    heads: [Head; 256],
    index: [u8; 1 << (2 * WINDOW)],
}

/// The leftmost trits, as an index into [`Heads::index`].
#[inline(always)]
const fn window(field: Planes<u64>) -> usize {
    (field.nonzero >> (64 - WINDOW) << WINDOW | field.negative >> (64 - WINDOW)) as usize
}

/// The heads under a type I and a type II point.
static HEADS: [Heads; 2] = [heads(false), heads(true)];

/// The head of a field, if it starts as one with a short exponent does.
#[inline(always)]
pub(super) fn head(field: Planes<u64>, imaginary: bool) -> Option<&'static Head> {
    let table = &HEADS[usize::from(imaginary)];
    let index = table.index[window(field)];
    (index != 0).then(|| &table.heads[usize::from(index)])
}

/// Packs every short exponent with every start of a significand, and notes the way back.
const fn heads(imaginary: bool) -> Heads {
    let none = Head { factor: 0, addend: 0, apart: 0, exponent: 0, sign: 0 };
    let (mut table, mut count) = (Heads { index: [0; 1 << (2 * WINDOW)], heads: [none; 256] }, 0);
    // The largest integers of five and six digits. Those of seven run from 43 to 85.
    let reach = if imaginary { 21 } else { 42 };
    let mut exponent = -reach;
    while exponent <= reach {
        let (spelling, mut start) = (Spelling::of(exponent as i64), -85_i64);
        while start <= 85 {
            let (Planes { nonzero, negative }, place) = (recode(start), 64 - WINDOW - spelling.size);
            let digits = Planes { nonzero: nonzero << place, negative: negative << place };
            let field = spelling.pack(digits, imaginary);
            let factor = start.signum() << spelling.size;
            let addend = (start.unsigned_abs() << (64 - WINDOW))
                .wrapping_sub(to_binary(field).wrapping_mul(factor as u64));
            // Correction may have filled the window's last trit where the significand has a zero.
            let is_filled = (field.nonzero ^ digits.nonzero) >> (64 - WINDOW) & 1 == 1;
            let apart = u64::MAX >> (WINDOW + is_filled as u32);
            let last = table.heads[count];
            if last.factor != factor
                || last.addend != addend
                || last.apart != apart
                || last.exponent != exponent
            {
                count += 1;
                table.heads[count] = Head { factor, addend, apart, exponent, sign: (start >> 63) as i32 };
            }
            table.index[window(field)] = count as u8;
            start = if start == -43 { 43 } else { start + 1 };
        }
        exponent += 1;
    }
    table
}
