//! Seeded operands.

use rand_xoshiro::{
    Xoshiro256PlusPlus,
    rand_core::{RngCore, SeedableRng},
};
use tfpu_emulator::{Rounding, Word};
use tfpu_isa_spec::{Dyadic, Format, Plane, Shape, Value};

/// Exact numbers with random digits, exponents in a range, and random signs if `signed`.
pub fn numbers(count: usize, (least, greatest): (i64, i64), signed: bool) -> Vec<Dyadic> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let number = |_| {
        let bits = u128::from(random.next_u64()) << 64 | u128::from(random.next_u64()) | 1 << 127;
        let exponent = least + i64::from(random.next_u32()) % (greatest - least + 1);
        Dyadic::new(bits, exponent - 127).negated_if(signed && random.next_u32() & 1 == 1)
    };
    (0..count).map(number).collect()
}

/// The words that have these numbers, truncated, in their lanes.
pub fn words<P: Plane>(parts: &[Dyadic], shape: Shape, lanes: usize) -> Vec<Word<P>> {
    let format = Format::of_lanes(P::TRITS, lanes as u32);
    let word = |parts: &[Dyadic]| {
        let parts = parts.iter().map(|part| format.round(part, Rounding::Truncate).value).collect();
        Word::from_trits(Value::Finite(shape, parts).encode(P::TRITS).unwrap()).unwrap()
    };
    parts.chunks(lanes).map(word).collect()
}
