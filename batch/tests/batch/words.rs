//! Operands, and what the scalar ALU makes of them.

use rand_xoshiro::{
    Xoshiro256PlusPlus,
    rand_core::{RngCore, SeedableRng},
};
use tfpu_batch::{Batch, Element, Exceptions, Vectors, nan};
use tfpu_emulator::{Alu, AluKind};
use tfpu_isa_spec::{Dyadic, Flags, Format, IBig, Op, Rounding, Type, Value, Word};

pub struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn bits(&mut self) -> u128 {
        u128::from(self.0.next_u64()) << 64 | u128::from(self.0.next_u64())
    }

    pub fn below(&mut self, count: u32) -> u32 {
        self.0.next_u32() % count
    }

    /// A number near 1: short, long, or beside an end of its exponent.
    pub fn significand(&mut self) -> Dyadic {
        let noise = self.bits() >> (2 + self.below(126));
        let bits = match self.below(6) {
            0 => (1 << 127) ^ noise,
            1 => (u128::MAX / 3 * 2) ^ noise,
            2 => (self.bits() | 1 << 127) & u128::MAX << self.below(128),
            _ => self.bits() | 1 << 127,
        };
        Dyadic::new(bits, -127).negated_if(self.below(2) == 0)
    }

    /// An exponent that is small, or beside one where the precision changes or the range ends.
    pub fn exponent(&mut self, width: u32) -> IBig {
        let size: IBig = match self.below(8) {
            0 => tfpu_isa_spec::naf::largest(1 + self.below(width - 1)) + self.below(4) - 1,
            1 => Format::new(width).max_exponent() + self.below(5) - 3,
            2 => self.below(2 * width).into(),
            _ => self.below(4).into(),
        };
        if self.below(2) == 0 { -size } else { size }
    }

    /// A real, a zero, an infinity or the reserved word.
    pub fn word<P: Element>(&mut self) -> Word<P> {
        match self.below(60) {
            0 => nan(),
            1 => Word::from_f64(f64::INFINITY, Rounding::Truncate).unwrap(),
            2 => Word::from_f64(f64::NEG_INFINITY, Rounding::Truncate).unwrap(),
            3..6 => Word::default(),
            _ => rounded(&self.significand().scaled(self.exponent(P::TRITS)), Rounding::Nearest).0,
        }
    }

    pub fn words<P: Element>(&mut self, count: usize) -> Vec<Word<P>> {
        (0..count).map(|_| self.word()).collect()
    }
}

pub fn exceptions(flags: Flags) -> Exceptions {
    match flags {
        Flags::OVERFLOW => Exceptions::OVERFLOW,
        Flags::UNDERFLOW => Exceptions::UNDERFLOW,
        _ => Exceptions::NONE,
    }
}

pub fn rounded<P: Element>(x: &Dyadic, mode: Rounding) -> (Word<P>, Exceptions) {
    let rounded = Format::new(P::TRITS).round(x, mode);
    (
        Word::from_trits(Value::real(rounded.value).encode(P::TRITS).unwrap()).unwrap(),
        exceptions(rounded.flags),
    )
}

/// The value of a word that is zero or a finite real.
pub fn value<P: Element>(word: Word<P>) -> Option<Dyadic> {
    match Value::decode(word.trits()) {
        Value::Zero => Some(Dyadic::ZERO),
        Value::Finite(_, parts) if word.type_of() == Type::Real => Some(parts[0].clone()),
        _ => None,
    }
}

pub fn is_real<P: Element>(word: Word<P>) -> bool {
    matches!(word.type_of(), Type::Zero | Type::Real)
}

/// All 6,561 words of 8 trits.
pub fn every_word() -> Vec<Word<u8>> {
    let planes = (0..=u8::MAX).flat_map(|nonzero| (0..=u8::MAX).map(move |negative| (nonzero, negative)));
    planes
        .filter(|(nonzero, negative)| negative & !nonzero == 0)
        .map(|(x, y)| Word::from_planes(x, y))
        .collect()
}

/// What the ALU gives for reals, with the reserved word for a trap. Poles are not looked for.
pub fn expected<P: Element>(op: Op, words: &[Word<P>], mode: Rounding) -> (Word<P>, Exceptions) {
    let mut alu = Alu::new(AluKind::Fast, mode);
    match alu.apply(op, words) {
        _ if words.contains(&nan()) => (nan(), Exceptions::NONE),
        Ok(word) => (word, exceptions(alu.flags)),
        Err(_) => (nan(), Exceptions::INVALID),
    }
}

/// A batch for each set of instructions.
pub fn batches(mode: Rounding) -> impl Iterator<Item = Batch> {
    Vectors::all().map(move |vectors| {
        let mut batch = Batch::new(mode);
        batch.vectors = vectors;
        batch
    })
}
