//! Some elements unpacked, field by field, so that one instruction can work on a field of many.

use tfpu_isa_spec::Word;

use crate::{
    codec::{self, Real},
    element::Element,
    lane::Lane,
    vectors::Vectors,
};

/// The most elements in a block. A few blocks fit the first cache together.
pub const LENGTH: usize = 128;

/// Fewer elements than this are not worth a block.
pub const FEW: usize = 8;

pub struct Block<L> {
    magnitudes: [L; LENGTH],
    exponents: [L; LENGTH],
    signs: [L; LENGTH],
}

impl<L: Lane> Block<L> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { magnitudes: [L::ZERO; LENGTH], exponents: [L::ZERO; LENGTH], signs: [L::ZERO; LENGTH] }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Real<L> {
        Real { magnitude: self.magnitudes[index], exponent: self.exponents[index], sign: self.signs[index] }
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, x: Real<L>) {
        self.magnitudes[index] = x.magnitude;
        self.exponents[index] = x.exponent;
        self.signs[index] = x.sign;
    }

    /// Takes the values of at most [`LENGTH`] words.
    #[inline(never)]
    pub fn unpack<P: Element<Lane = L>>(&mut self, words: &[Word<P>], vectors: Vectors) {
        vectors.run(
            #[inline(always)]
            move || {
                for (index, &word) in (0..LENGTH).zip(words) {
                    self.set(index, codec::unpack(word));
                }
            },
        );
    }

    /// Gives at most [`LENGTH`] words their values.
    #[inline(never)]
    pub fn pack<P: Element<Lane = L>>(&self, words: &mut [Word<P>], vectors: Vectors) {
        vectors.run(
            #[inline(always)]
            move || {
                for (index, word) in (0..LENGTH).zip(words) {
                    *word = codec::pack(self.get(index));
                }
            },
        );
    }
}

/// Gives `take` the index and the value of each word.
#[inline(always)]
pub fn for_each<P: Element>(words: &[Word<P>], vectors: Vectors, mut take: impl FnMut(usize, Real<P::Lane>)) {
    if words.len() < FEW {
        return words.iter().enumerate().for_each(|(index, &word)| take(index, codec::unpack(word)));
    }
    let mut block = Block::new();
    for (start, words) in (0..).step_by(LENGTH).zip(words.chunks(LENGTH)) {
        block.unpack(words, vectors);
        (0..words.len().min(LENGTH)).for_each(|index| take(start + index, block.get(index)));
    }
}

/// Gives each word the value that `give` has for its index.
#[inline(always)]
pub fn fill<P: Element>(
    words: &mut [Word<P>],
    vectors: Vectors,
    mut give: impl FnMut(usize) -> Real<P::Lane>,
) {
    let mut block = Block::new();
    for (start, words) in (0..).step_by(LENGTH).zip(words.chunks_mut(LENGTH)) {
        (0..words.len().min(LENGTH)).for_each(|index| block.set(index, give(start + index)));
        block.pack(words, vectors);
    }
}
