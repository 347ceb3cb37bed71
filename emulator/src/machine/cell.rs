//! A word in memory.

use crate::alu::{
    fast::{Codec, Limb, Planes, Real, Sign, Unpacked},
    value::Value,
};

/// Two limbs. A vector of these comes zeroed from the system, so memory that a program never touches
/// costs nothing.
///
/// They are the word's two planes, unless it is a real, which is kept unpacked so that it is
/// decoded only once. Its magnitude starts with the bits 01 or 10, and the other limb holds two set
/// bits, the exponent and the sign. As planes that would be a `T` where there is a zero, so the two
/// forms cannot be confused, and no program can tell them apart.
pub(super) type Cell<L> = [L; 2];

/// The bits of the second limb that are not the exponent's.
const MARK_BITS: u32 = 2;

/// The real that a cell keeps unpacked.
#[inline(always)]
pub(super) fn real<L: Limb>([magnitude, rest]: Cell<L>) -> Option<Real<L>> {
    let exponent = (rest << MARK_BITS).signed() >> (MARK_BITS + 1);
    (rest & !magnitude != L::ZERO).then_some(Real {
        magnitude,
        exponent,
        sign: Sign::minus_if(rest.tail() & 1 == 1),
    })
}

/// The cell's planes. They are the word's unless it keeps a [`real`].
#[inline(always)]
pub(super) fn planes<L>([nonzero, negative]: Cell<L>) -> Planes<L> {
    Planes { nonzero, negative }
}

/// The cell for a value.
#[inline(always)]
pub(super) fn of<L: Limb, const WIDTH: u32>(value: &Unpacked<L>) -> Cell<L> {
    if let Value::Real(x) = *value {
        let rest = L::from_signed(x.exponent) << 1 | x.sign.is_minus().into();
        if (rest << MARK_BITS).signed() >> (MARK_BITS + 1) == x.exponent {
            return [x.magnitude, rest | !(L::MAX >> MARK_BITS)];
        }
        std::hint::cold_path();
    }
    let Planes { nonzero, negative } = Codec::<L, WIDTH>::pack(value);
    [nonzero, negative]
}

/// The cell for a word.
pub(super) fn of_word<L: Limb, const WIDTH: u32>(word: Planes<L>) -> Cell<L> {
    match Codec::<L, WIDTH>::real(word) {
        Some(x) => of::<L, WIDTH>(&Value::Real(x)),
        None => [word.nonzero, word.negative],
    }
}

/// The word in a cell.
pub(super) fn word<L: Limb, const WIDTH: u32>(cell: Cell<L>) -> Planes<L> {
    real(cell).map_or(planes(cell), |x| Codec::<L, WIDTH>::pack(&Value::Real(x)))
}

/// Unpacks the word in a cell.
#[inline(always)]
pub(super) fn unpack<L: Limb, const WIDTH: u32>(cell: Cell<L>, value: &mut Unpacked<L>) {
    match real(cell) {
        Some(x) => *value = Value::Real(x),
        None => Codec::<L, WIDTH>::unpack(planes(cell), value),
    }
}
