//! A word in memory.
//!
//! A cell is two limbs. They are the word's two planes, unless it is a finite number or a vector,
//! which is kept unpacked so that it is decoded only once. The first limb then holds the magnitudes
//! of its lanes side by side. From the left, the second holds two set bits, a bit that is clear for
//! a real, a compound value's type in five bits, and each lane's exponent and sign.
//!
//! No magnitude starts with two set bits. So as planes an unpacked cell would have a `T` where there
//! is a zero: the two forms cannot be confused, and no program can tell them apart. A compound value
//! whose exponents do not fit stays packed.

use tfpu_isa_spec::Type;

use crate::alu::{
    fast::{Codec, Limb, Planes, Real, Sign, Unpacked},
    value::{Signed, Value},
};

/// A vector of these comes zeroed from the system, so memory that a program never touches costs
/// nothing.
pub(super) type Cell<L> = [L; 2];

/// The first bits of the second limb for a real, and for a compound value of type 0.
const REAL_TAG: (u64, u32) = (0b110 << 61, 3);
const COMPOUND_TAG: (u64, u32) = (0b111 << 61, 8);

/// The last bits of an exponent near the end of the range, which are kept in the first limb.
const MOVED_BITS: u32 = 16;

/// Where the lanes of a value lie: there are `COUNT`, behind a tag of some bits.
struct Lanes<const COUNT: u32>(u32);

impl<const COUNT: u32> Lanes<COUNT> {
    /// Lane `index` of a cell.
    #[inline(always)]
    fn get<L: Limb>(&self, [magnitudes, rest]: Cell<L>, index: u32) -> Real<L> {
        let bits = (L::BITS - self.0) / COUNT;
        let field = rest << (self.0 + index * bits);
        Real {
            magnitude: magnitudes << (index * L::BITS / COUNT) & L::MAX << (L::BITS - L::BITS / COUNT),
            exponent: field.signed() >> (L::BITS - bits + 1),
            sign: Sign::of(field << (bits - 1)),
        }
    }

    /// The cell for some lanes, if their exponents fit.
    #[inline(always)]
    fn cell<L: Limb>(&self, tag: u64, lanes: &[Real<L>]) -> Option<Cell<L>> {
        let bits = (L::BITS - self.0) / COUNT;
        let (mut magnitudes, mut rest, mut fits) = (L::ZERO, L::from_head(tag), true);
        for (index, lane) in (0..COUNT).zip(lanes) {
            let exponent = L::from_signed(lane.exponent) << (L::BITS - bits + 1);
            fits &= exponent.signed() >> (L::BITS - bits + 1) == lane.exponent;
            magnitudes = magnitudes | lane.magnitude >> (index * L::BITS / COUNT);
            rest =
                rest | (exponent | lane.sign.mask::<L>() & L::TOP >> (bits - 1)) >> (self.0 + index * bits);
        }
        fits.then_some([magnitudes, rest])
    }

    #[inline(always)]
    fn fill<L: Limb>(&self, cell: Cell<L>, lanes: &mut [Real<L>]) {
        (0..COUNT).zip(lanes).for_each(|(index, lane)| *lane = self.get(cell, index));
    }
}

#[inline(always)]
pub(super) fn is_unpacked<L: Limb>([first, second]: Cell<L>) -> bool {
    second.head() & !first.head() != 0
}

/// The cell's planes, which are the word's unless it [`is_unpacked`].
#[inline(always)]
pub(super) fn planes<L>([nonzero, negative]: Cell<L>) -> Planes<L> {
    Planes { nonzero, negative }
}

/// The cell for a value.
#[inline(always)]
pub(super) fn of<L: Limb, const WIDTH: u32>(value: &Unpacked<L>) -> Cell<L> {
    // Unlike an array, planes come back from a call in the host's registers.
    let Planes { nonzero, negative } = match *value {
        Value::Real(x) => match Lanes::<1>(REAL_TAG.1).cell(REAL_TAG.0, &[x]) {
            Some(cell) => planes(cell),
            None => of_extreme(value),
        },
        Value::Compound(..) => of_compound::<L, WIDTH>(value),
        _ => Codec::<L, WIDTH>::pack(value),
    };
    [nonzero, negative]
}

/// The cell for a real whose exponent does not fit, which is tagged as a compound value is. It has
/// so few digits that the end of its magnitude can hold the end of the exponent.
#[cold]
#[inline(never)]
fn of_extreme<L: Limb>(value: &Unpacked<L>) -> Planes<L> {
    let (x, bits) = (value.parts()[0], COMPOUND_TAG.1);
    let end = L::from_signed(x.exponent) & !(L::MAX << MOVED_BITS);
    let lane = Real { magnitude: x.magnitude | end, exponent: x.exponent >> MOVED_BITS, ..x };
    let tag = COMPOUND_TAG.0 | (Type::Real as u64) << (64 - bits);
    planes(Lanes::<1>(bits).cell(tag, &[lane]).expect("the rest of the exponent fits"))
}

/// The word for a value whose exponents do not fit.
#[cold]
#[inline(never)]
fn packed<L: Limb, const WIDTH: u32>(value: &Unpacked<L>) -> Planes<L> {
    Codec::<L, WIDTH>::pack(value)
}

#[inline(never)]
fn of_compound<L: Limb, const WIDTH: u32>(value: &Unpacked<L>) -> Planes<L> {
    let (word_type, parts, bits) = (value.word_type(), value.parts(), COMPOUND_TAG.1);
    let tag = COMPOUND_TAG.0 | (word_type as u64) << (64 - bits);
    let cell = match parts.len() {
        2 if word_type == Type::Imaginary => Lanes::<1>(bits).cell(tag, &parts[1..]),
        2 => Lanes::<2>(bits).cell(tag, parts),
        4 => Lanes::<4>(bits).cell(tag, parts),
        _ => Lanes::<8>(bits).cell(tag, &parts[..8]),
    };
    cell.map_or_else(|| packed::<L, WIDTH>(value), planes)
}

/// The value of a cell that [`is_unpacked`].
#[inline(always)]
pub(super) fn read_unpacked<L: Limb>(cell: Cell<L>, value: &mut Unpacked<L>) {
    if cell[1].head() & (COMPOUND_TAG.0 ^ REAL_TAG.0) == 0 {
        *value = Value::Real(Lanes::<1>(REAL_TAG.1).get(cell, 0));
    } else {
        read_compound(cell[0], cell[1], value);
    }
}

#[inline(never)]
fn read_compound<L: Limb>(first: L, second: L, value: &mut Unpacked<L>) {
    let (cell, bits) = ([first, second], COMPOUND_TAG.1);
    let word_type = Type::ALL[((second.head() ^ COMPOUND_TAG.0) >> (64 - bits)) as usize];
    if word_type == Type::Real {
        let (lane, end) = (Lanes::<1>(bits).get(cell, 0), first & !(L::MAX << MOVED_BITS));
        let exponent = (L::from_signed(lane.exponent) << MOVED_BITS | end).signed();
        *value = Value::Real(Real { magnitude: first ^ end, exponent, ..lane });
        return;
    }
    match value.become_compound(word_type) {
        [zero, part] if word_type == Type::Imaginary => {
            *zero = Real::ZERO;
            *part = Lanes::<1>(bits).get(cell, 0);
        }
        parts @ [_, _] => Lanes::<2>(bits).fill(cell, parts),
        parts @ [_, _, _, _] => Lanes::<4>(bits).fill(cell, parts),
        parts => Lanes::<8>(bits).fill(cell, &mut parts[..8]),
    }
}

/// The value of any cell.
#[inline(always)]
pub(super) fn read<L: Limb, const WIDTH: u32>(cell: Cell<L>, value: &mut Unpacked<L>) {
    if is_unpacked(cell) {
        read_unpacked(cell, value)
    } else {
        Codec::<L, WIDTH>::unpack(planes(cell), value)
    }
}

/// The cell for a word.
pub(super) fn of_word<L: Limb, const WIDTH: u32>(word: Planes<L>) -> Cell<L> {
    let mut value = Value::zero();
    Codec::<L, WIDTH>::unpack(word, &mut value);
    of::<L, WIDTH>(&value)
}

/// The word in a cell.
pub(super) fn word<L: Limb, const WIDTH: u32>(cell: Cell<L>) -> Planes<L> {
    if !is_unpacked(cell) {
        return planes(cell);
    }
    let mut value = Value::zero();
    read_unpacked(cell, &mut value);
    Codec::<L, WIDTH>::pack(&value)
}

#[cfg(test)]
mod tests {
    use tfpu_isa_spec::{Dyadic, Format, IBig, Rounding, Value};

    use super::*;

    fn check_reals<L: Limb, const WIDTH: u32>() {
        let format = Format::new(WIDTH);
        for (places, step, digits) in (0..12).flat_map(|places| [(places, 0, 11), (places, 12345, -13)]) {
            let size: IBig = (format.max_exponent() >> places) - step;
            for exponent in [-&size, size] {
                let x = format.round(&Dyadic::new(digits, exponent - 3), Rounding::Truncate).value;
                let planes = Planes::<L>::of(Value::real(x).encode(WIDTH).unwrap());
                let cell = of_word::<L, WIDTH>(planes);
                assert!(is_unpacked(cell));
                assert_eq!(word::<L, WIDTH>(cell), planes);
            }
        }
    }

    #[test]
    fn a_real_is_kept_unpacked_up_to_the_ends_of_the_range() {
        check_reals::<u64, 32>();
        check_reals::<u64, 64>();
        check_reals::<u128, 128>();
    }
}
