//! The registers, and after them the constants of predecoded instructions.

use std::ops::{Deref, DerefMut};

use tfpu_isa_spec::Trits;

use super::store::Store;
use crate::alu::fast::{Planes, Unpacked};

/// The room for each part of the entries. A `u16` index needs no bounds check, and the few extra
/// places keep the parts of one entry out of each other's cache sets.
const STRIDE: usize = (1 << 16) + 136;

pub(super) type Parts = [u64; 4 * STRIDE];

/// Words of up to 64 trits. The commonest are held unpacked, and packed only when asked for. Each
/// entry has four parts: an [`Unpacked`], and the planes of a word that has no unpacked form.
pub(super) struct File<P>(pub P);

impl<P: Deref<Target = Parts>> File<P> {
    #[inline(always)]
    fn part(&self, part: usize, index: u16) -> u64 {
        self.0[part * STRIDE + usize::from(index)]
    }

    #[inline(always)]
    pub fn value(&self, index: u16) -> Unpacked {
        Unpacked { head: self.part(0, index), body: self.part(1, index) }
    }

    #[inline(always)]
    fn planes(&self, index: u16) -> Planes {
        Planes { nonzero: self.part(2, index), negative: self.part(3, index) }
    }

    /// The word of an entry that is not held unpacked.
    #[inline(always)]
    pub fn other(&self, index: u16) -> Option<Planes> {
        self.value(index).is_other().then_some(self.planes(index))
    }

    #[inline(always)]
    pub fn word(&self, index: u16, width: u32) -> Planes {
        self.value(index).pack(width).unwrap_or(self.planes(index))
    }
}

impl<P: DerefMut<Target = Parts>> File<P> {
    #[inline(always)]
    fn set_parts(&mut self, part: usize, index: u16, first: u64, second: u64) {
        self.0[part * STRIDE + usize::from(index)] = first;
        self.0[(part + 1) * STRIDE + usize::from(index)] = second;
    }

    #[inline(always)]
    pub fn set_value(&mut self, index: u16, value: Unpacked) {
        self.set_parts(0, index, value.head, value.body);
    }

    #[inline(always)]
    fn set(&mut self, index: u16, value: Unpacked, word: Planes) {
        self.set_value(index, value);
        if value.is_other() {
            self.set_parts(2, index, word.nonzero, word.negative);
        }
    }

    #[inline(always)]
    pub fn set_word(&mut self, index: u16, word: Planes, width: u32) {
        self.set(index, Unpacked::of(word, width), word);
    }

    #[inline(always)]
    pub fn copy(&mut self, to: u16, from: u16) {
        self.set(to, self.value(from), self.planes(from));
    }
}

pub(super) enum Registers {
    /// Words of this width, at most 64.
    Narrow(u32, File<Box<Parts>>),
    /// Words of 128 trits, for which nothing is predecoded.
    Wide(Store),
}

impl Registers {
    pub fn new(width: u32) -> Self {
        match width {
            ..=64 => {
                Self::Narrow(width, File(vec![0; 4 * STRIDE].try_into().expect("the file's own length")))
            }
            _ => Self::Wide(Store::new(width, 32)),
        }
    }

    pub fn get(&self, index: usize) -> Trits {
        match self {
            Self::Narrow(width, file) => file.word(index as u16, *width).trits(*width),
            Self::Wide(store) => store.get(index),
        }
    }

    pub fn set(&mut self, index: usize, word: Trits) {
        match self {
            Self::Narrow(width, file) => file.set_word(index as u16, Planes::of(word), *width),
            Self::Wide(store) => store.set(index, word),
        }
    }
}
