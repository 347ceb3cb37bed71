//! Where words are kept: unpacked in the registers, and as two bit planes with no tag in memory.

use std::collections::HashMap;

use tfpu_isa_spec::Trits;

use super::cache::SINK;
use crate::alu::{
    fast::{Codec, Limb, Planes, Unpacked},
    value::Value,
};

/// The two planes of a word. A vector of these comes zeroed from the system, so memory that a
/// program never touches costs nothing.
pub(super) type Cell<L> = [L; 2];

/// The file has at least this many entries, so that an index of one byte needs no bounds check.
pub(super) const LEAST_ENTRIES: usize = 256;

/// The most constants in the file. An instruction that needs another is not predecoded.
const MAX_CONSTANTS: usize = 1 << 17;

/// The registers and the memory of a machine whose words have `WIDTH` trits.
pub(super) struct Store<L: Limb, const WIDTH: u32> {
    /// The registers, the entry that takes writes to `r0`, and the constants of predecoded
    /// instructions.
    pub file: Vec<Unpacked<L>>,
    pub memory: Vec<Cell<L>>,
    constants: HashMap<Trits, u32>,
}

/// A [`Store`] of any width, word by word.
pub(super) trait Words {
    fn memory_size(&self) -> u32;
    fn register(&self, index: usize) -> Trits;
    fn set_register(&mut self, index: usize, word: Trits);
    fn word(&self, address: u32) -> Trits;
    fn set_word(&mut self, address: u32, word: Trits);
    /// The index of a constant in the file, unless the file is full.
    fn constant(&mut self, word: Trits) -> Option<u32>;
}

impl<L: Limb, const WIDTH: u32> Store<L, WIDTH> {
    pub fn new(memory_size: u32) -> Self {
        Self {
            file: std::iter::repeat_with(Value::zero).take(LEAST_ENTRIES).collect(),
            memory: vec![[L::ZERO; 2]; memory_size as usize],
            constants: HashMap::new(),
        }
    }
}

impl<L: Limb, const WIDTH: u32> Words for Store<L, WIDTH> {
    fn memory_size(&self) -> u32 {
        self.memory.len() as u32
    }

    fn register(&self, index: usize) -> Trits {
        Codec::<L, WIDTH>::pack(&self.file[index]).trits(WIDTH)
    }

    fn set_register(&mut self, index: usize, word: Trits) {
        Codec::<L, WIDTH>::unpack(Planes::of(word), &mut self.file[index]);
    }

    fn word(&self, address: u32) -> Trits {
        let [nonzero, negative] = self.memory[address as usize];
        Planes { nonzero, negative }.trits(WIDTH)
    }

    fn set_word(&mut self, address: u32, word: Trits) {
        let Planes { nonzero, negative } = Planes::of(word);
        self.memory[address as usize] = [nonzero, negative];
    }

    fn constant(&mut self, word: Trits) -> Option<u32> {
        if let Some(&index) = self.constants.get(&word) {
            return Some(index);
        }
        if self.constants.len() == MAX_CONSTANTS {
            return None;
        }
        let index = usize::from(SINK) + 1 + self.constants.len();
        if index == self.file.len() {
            self.file.push(Value::zero());
        }
        self.set_register(index, word);
        self.constants.insert(word, index as u32);
        Some(index as u32)
    }
}
