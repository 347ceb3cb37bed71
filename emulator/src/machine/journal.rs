//! What memory held at the debugger's last checkpoint, saved as it is overwritten.
//!
//! A program that sweeps through memory is best served by saving a block at a time, and one that
//! writes all over it by saving single words. So a block's first two writes since the checkpoint save
//! a word each, and only the third saves the block.

use super::cell::Cell;
use crate::alu::fast::Limb;

/// The words of a block.
const BLOCK: usize = 16;

/// The 64-bit parts that a page has room for. Pages are all of one size, so the allocator hands out
/// those of dropped logs again. Fresh memory from the system costs more than filling it does.
const PAGE: usize = 4096;

/// Some words or some blocks: where each starts, and their cells one after another.
struct Page {
    starts: Vec<u32>,
    bits: Vec<u64>,
}

impl Page {
    fn contents(&self) -> impl DoubleEndedIterator<Item = (u32, &[u64])> {
        self.starts.iter().copied().zip(self.bits.chunks_exact(self.bits.len() / self.starts.len()))
    }
}

/// Words alone or blocks alone, in the order of their saving. No page is empty.
#[derive(Default)]
struct Pages(Vec<Page>);

impl Pages {
    fn starts(&self) -> impl Iterator<Item = u32> {
        self.0.iter().flat_map(|page| &page.starts).copied()
    }

    /// Adds an item, whose `length` parts are then to be appended to what this gives.
    #[inline(always)]
    fn add(&mut self, start: u32, length: usize) -> &mut Vec<u64> {
        if self.0.last().is_none_or(|page| page.bits.len() == PAGE) {
            self.0.push(Page { starts: Vec::with_capacity(PAGE / length), bits: Vec::with_capacity(PAGE) });
        }
        let last = self.0.len() - 1;
        self.0[last].starts.push(start);
        &mut self.0[last].bits
    }

    /// Adds an item of `COUNT` cells. At the end of memory it is given fewer.
    #[inline(always)]
    fn save<L: Limb, const COUNT: usize>(&mut self, start: usize, cells: &[Cell<L>]) {
        let length = COUNT * size_of::<Cell<L>>() / size_of::<u64>();
        let (bits, limbs) = (self.add(start as u32, length), cells.as_flattened().iter());
        let end = bits.len() + length;
        if L::BITS == 64 {
            bits.extend(limbs.map(|limb| limb.head()));
        } else {
            bits.extend(limbs.flat_map(|limb| [limb.head(), limb.tail()]));
        }
        bits.resize(end, 0);
    }

    /// Adds those of some later items that are wanted.
    fn append(&mut self, later: Self, is_wanted: impl Fn(u32) -> bool) {
        for page in later.0 {
            if page.bits.len() == PAGE && page.starts.iter().all(|&start| is_wanted(start)) {
                self.0.push(page);
                continue;
            }
            for (start, bits) in page.contents().filter(|&(start, _)| is_wanted(start)) {
                self.add(start, bits.len()).extend_from_slice(bits);
            }
        }
    }

    /// Gives `restore` each item of `COUNT` cells, from the last to the first.
    fn for_each<L: Limb, const COUNT: usize>(&self, restore: &mut impl FnMut(usize, &[Cell<L>])) {
        let mut cells = [[L::ZERO; 2]; COUNT];
        for (start, bits) in self.0.iter().flat_map(Page::contents).rev() {
            let parts = bits.chunks_exact(L::BITS as usize / 64);
            for (limb, parts) in cells.as_flattened_mut().iter_mut().zip(parts) {
                *limb = L::from_head(parts[0]) | parts[parts.len() - 1].into();
            }
            restore(start as usize, &cells);
        }
    }
}

/// Some of memory as it once was. No block is here twice, and a word is older than its block.
#[derive(Default)]
pub(crate) struct Log {
    /// Where the blocks start that were all zeros, as most of memory is at first.
    zeros: Vec<u32>,
    /// The other blocks.
    blocks: Pages,
    words: Pages,
}

impl Log {
    pub fn bytes(&self) -> usize {
        // A word of 16 bytes has an address of 4.
        let pages = self.blocks.0.len() + self.words.0.len() * 5 / 4;
        size_of_val(&*self.zeros) + pages * PAGE * size_of::<u64>()
    }

    /// The numbers of the blocks that it has whole.
    fn whole_blocks(&self) -> impl Iterator<Item = usize> {
        self.zeros.iter().copied().chain(self.blocks.starts()).map(|start| start as usize / BLOCK)
    }

    /// The addresses that it has. Some may come twice, or lie past the end of memory.
    pub fn addresses(&self) -> impl Iterator<Item = u32> {
        let blocks =
            self.whole_blocks().flat_map(|block| (block * BLOCK) as u32..((block + 1) * BLOCK) as u32);
        blocks.chain(self.words.starts())
    }

    /// Adds what only the next log has, so that this one takes back the changes of both.
    pub fn absorb(&mut self, next: Self) {
        let mut is_here = vec![false; self.whole_blocks().max().map_or(0, |last| last + 1)];
        self.whole_blocks().for_each(|block| is_here[block] = true);
        let is_new = |start: u32| is_here.get(start as usize / BLOCK) != Some(&true);
        self.zeros.extend(next.zeros.iter().filter(|&&start| is_new(start)));
        self.blocks.append(next.blocks, is_new);
        self.words.append(next.words, is_new);
    }

    /// Gives `restore` addresses, each with the cells from there on, in the order to put them back
    /// in. The last block of memory may have more cells than there is room for.
    pub(super) fn for_each<L: Limb>(&self, mut restore: impl FnMut(usize, &[Cell<L>])) {
        for &start in &self.zeros {
            restore(start as usize, &[[L::ZERO; 2]; BLOCK]);
        }
        self.blocks.for_each::<L, BLOCK>(&mut restore);
        self.words.for_each::<L, 1>(&mut restore);
    }
}

/// How much of a block has been saved since the last checkpoint.
#[derive(Clone, Copy, PartialEq)]
enum Saved {
    Nothing,
    OneWord,
    /// Its next write saves all of it. A block also starts so, and then every later word of it can
    /// be dropped when its log joins the first one.
    Due,
    All,
}

/// The log that is being written. The default saves nothing.
#[derive(Default)]
pub(super) struct Journal {
    saved: Vec<Saved>,
    log: Log,
}

impl Journal {
    pub fn new(memory_size: u32) -> Self {
        Self { saved: vec![Saved::Due; (memory_size as usize).div_ceil(BLOCK)], log: Log::default() }
    }

    pub fn is_on(&self) -> bool {
        !self.saved.is_empty()
    }

    pub fn bytes(&self) -> usize {
        self.log.bytes()
    }

    /// Comes before every write to `address`.
    #[inline(always)]
    pub fn note<L: Limb>(&mut self, memory: &[Cell<L>], address: usize) {
        if self.saved.get(address / BLOCK).is_some_and(|&saved| saved != Saved::All) {
            self.save(memory, address);
        }
    }

    #[cold]
    #[inline(never)]
    fn save<L: Limb>(&mut self, memory: &[Cell<L>], address: usize) {
        let block = address / BLOCK;
        // A sweep has just passed the block on one side or the other.
        let is_swept = self.saved.get(block.wrapping_sub(1)) == Some(&Saved::All)
            || self.saved.get(block + 1) == Some(&Saved::All);
        self.saved[block] = match (self.saved[block], is_swept) {
            (Saved::Nothing, false) => Saved::OneWord,
            (Saved::OneWord, false) => Saved::Due,
            _ => Saved::All,
        };
        if self.saved[block] != Saved::All {
            return self.log.words.save::<L, 1>(address, &memory[address..=address]);
        }
        let cells = &memory[block * BLOCK..memory.len().min((block + 1) * BLOCK)];
        if cells.iter().all(|&cell| cell == [L::ZERO; 2]) {
            self.log.zeros.push((block * BLOCK) as u32);
        } else {
            self.log.blocks.save::<L, BLOCK>(block * BLOCK, cells);
        }
    }

    /// Ends the log, and starts another.
    pub fn take(&mut self) -> Log {
        let log = std::mem::take(&mut self.log);
        let of_words = log.words.starts().map(|address| address as usize / BLOCK);
        log.whole_blocks().chain(of_words).for_each(|block| self.saved[block] = Saved::Nothing);
        log
    }

    /// Notes that a log is being rolled back and dropped. It may have had a block's first save.
    pub fn forget(&mut self, log: &Log) {
        log.whole_blocks().for_each(|block| self.saved[block] = Saved::Due);
    }
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::{
        Xoshiro256PlusPlus,
        rand_core::{RngCore, SeedableRng},
    };

    use super::*;

    /// Writes, checkpoints, merges and rollbacks in any order, beside whole copies of memory.
    fn check<L: Limb>(seed: u64) {
        const SIZE: usize = 200 * BLOCK + 5;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut below = |count: usize| random.next_u64() as usize % count;
        let (mut memory, mut journal) = (vec![[L::ZERO; 2]; SIZE], Journal::new(SIZE as u32));
        memory[..40].fill([L::MAX; 2]);
        // Each copy has the log from it to the next, and the last one's is still open.
        let (mut copies, mut logs) = (vec![memory.clone()], Vec::<Log>::new());
        for _ in 0..300 {
            let (mut address, stride) = (below(SIZE), [1, 7, 997][below(3)]);
            for _ in 0..[3, 90, 2000][below(3)] {
                address = (address + stride) % SIZE;
                journal.note(&memory, address);
                memory[address] = [L::from_head(below(3) as u64), (below(2) as u64).into()];
            }
            logs.push(journal.take());
            copies.push(memory.clone());
            let index = below(logs.len());
            if below(8) == 0 {
                for log in logs.drain(index..).rev() {
                    journal.forget(&log);
                    log.for_each(|start, cells| {
                        memory[start..].iter_mut().zip(cells).for_each(|(x, y)| *x = *y)
                    });
                }
                copies.truncate(index + 1);
                assert!(memory == copies[index], "seed {seed}");
            } else if index > 0 && below(2) == 0 {
                let next = logs.remove(index);
                logs[index - 1].absorb(next);
                copies.remove(index);
                assert!(logs[0].words.0.is_empty(), "the first log would grow without bound");
            }
        }
    }

    #[test]
    fn logs_take_memory_back_however_they_are_merged() {
        (0..4).for_each(check::<u64>);
        (4..6).for_each(check::<u128>);
    }
}
