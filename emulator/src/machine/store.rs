//! Words at rest: two bit planes each, and no tag.

use tfpu_isa_spec::Trits;

/// The two planes of 64 trits. A vector of these comes zeroed from the system, so memory that a
/// program never touches costs nothing.
pub(super) type Cell = [u64; 2];

pub(super) struct Store {
    width: u32,
    /// The rightmost 64 trits of each word.
    pub low: Vec<Cell>,
    /// The other 64, at 128 trits.
    high: Vec<Cell>,
}

impl Store {
    pub fn new(width: u32, words: usize) -> Self {
        Self { width, low: vec![[0; 2]; words], high: vec![[0; 2]; if width > 64 { words } else { 0 }] }
    }

    pub fn len(&self) -> usize {
        self.low.len()
    }

    pub fn get(&self, index: usize) -> Trits {
        join(self.width, [self.low[index], self.high.get(index).copied().unwrap_or_default()])
    }

    pub fn set(&mut self, index: usize, word: Trits) {
        let [low, high] = split(word);
        self.low[index] = low;
        if let Some(cell) = self.high.get_mut(index) {
            *cell = high;
        }
    }
}

pub(super) fn split(word: Trits) -> [Cell; 2] {
    [0, 64].map(|shift| [(word.nonzero() >> shift) as u64, (word.negative() >> shift) as u64])
}

pub(super) fn join(width: u32, [low, high]: [Cell; 2]) -> Trits {
    let plane = |index: usize| u128::from(high[index]) << 64 | u128::from(low[index]);
    Trits::from_planes(width, plane(0), plane(1))
}
