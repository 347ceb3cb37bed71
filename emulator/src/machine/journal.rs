//! What memory held at the debugger's last checkpoint, saved as it is overwritten.
//!
//! A program that sweeps through memory is best served by saving a block at a time, and one that
//! writes all over it by saving single words. So a block's first two writes since the checkpoint save
//! a word each, and only the third saves the block.
//!
//! Most of a log's cost is the memory that it fills. So a block of flags, text or small integers,
//! whose limbs only repeat one bit above their last 16 or 32, is saved without the repeats.

use super::cell::Cell;
use crate::alu::fast::Limb;

/// The words of a block.
const BLOCK: usize = 16;

/// The 64-bit parts that a page has room for. Pages are all of one size, so the allocator hands out
/// those of dropped logs again. Fresh memory from the system costs more than filling it does.
const PAGE: usize = 4096;

/// The last `kept` bits of a limb, with the first of them repeated above.
#[inline(always)]
fn extended<L: Limb>(limb: L, kept: u32) -> L {
    L::from_signed((limb << (L::BITS - kept)).signed() >> (L::BITS - kept))
}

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
            self.add_page(length);
        }
        let last = self.0.len() - 1;
        self.0[last].starts.push(start);
        &mut self.0[last].bits
    }

    #[cold]
    #[inline(never)]
    fn add_page(&mut self, length: usize) {
        self.0.push(Page { starts: Vec::with_capacity(PAGE / length), bits: Vec::with_capacity(PAGE) });
    }

    fn bytes(&self) -> usize {
        let starts = self.0.first().map_or(0, |page| page.starts.capacity());
        self.0.len() * (starts * size_of::<u32>() + PAGE * size_of::<u64>())
    }

    /// Adds an item, with the last `kept` bits of each limb.
    #[inline(always)]
    fn save<L: Limb, const COUNT: usize>(&mut self, start: usize, cells: &[Cell<L>; COUNT], kept: u32) {
        let limbs = cells.as_flattened();
        let bits = self.add(start as u32, limbs.len() * kept as usize / 64);
        match kept {
            128 => bits.extend(limbs.iter().flat_map(|limb| [limb.tail(), limb.head()])),
            64 => bits.extend(limbs.iter().map(|limb| limb.tail())),
            _ => {
                bits.extend(limbs.chunks_exact(64 / kept as usize).map(|limbs| {
                    limbs.iter().fold(0, |part, limb| part >> kept | limb.tail() << (64 - kept))
                }))
            }
        }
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

    /// Gives `restore` each item of `COUNT` cells, saved with `kept` bits, from the last to the first.
    #[inline(always)]
    fn for_each<L: Limb, const COUNT: usize>(&self, kept: u32, restore: &mut impl FnMut(usize, &[Cell<L>])) {
        let mut cells = [[L::ZERO; 2]; COUNT];
        for (start, bits) in self.0.iter().flat_map(Page::contents).rev() {
            for (index, limb) in (0..).zip(cells.as_flattened_mut()) {
                let (part, place) = ((index * kept / 64) as usize, index * kept % 64);
                let mut own = L::from(bits[part] >> place);
                if kept == 128 {
                    own = own | L::from_head(bits[part + 1]);
                }
                *limb = extended(own, kept);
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
    /// The other blocks, by whether 16 bits of each limb are kept, or 32, or all.
    blocks: [Pages; 3],
    words: Pages,
}

impl Log {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.zeros) + self.blocks.iter().map(Pages::bytes).sum::<usize>() + self.words.bytes()
    }

    fn save_block<L: Limb>(&mut self, start: usize, cells: &[Cell<L>; BLOCK]) {
        let limbs = cells.as_flattened();
        // A bit of this is set where some limb's differs from the one below it.
        let changes = limbs.iter().fold(L::ZERO, |all, &limb| all | (limb ^ limb << 1));
        match L::BITS - changes.leading_zeros() {
            0 => self.zeros.push(start as u32),
            1..=16 => self.blocks[0].save(start, cells, 16),
            17..=32 => self.blocks[1].save(start, cells, 32),
            _ => self.blocks[2].save(start, cells, L::BITS),
        }
    }

    /// The numbers of the blocks that it has whole.
    fn whole_blocks(&self) -> impl Iterator<Item = usize> {
        let starts = self.zeros.iter().copied().chain(self.blocks.iter().flat_map(Pages::starts));
        starts.map(|start| start as usize / BLOCK)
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
        self.blocks.iter_mut().zip(next.blocks).for_each(|(own, later)| own.append(later, is_new));
        self.words.append(next.words, is_new);
    }

    /// Gives `restore` addresses, each with the cells from there on, in the order to put them back
    /// in. The last block of memory may have more cells than there is room for.
    pub(super) fn for_each<L: Limb>(&self, mut restore: impl FnMut(usize, &[Cell<L>])) {
        for &start in &self.zeros {
            restore(start as usize, &[[L::ZERO; 2]; BLOCK]);
        }
        self.blocks[0].for_each::<L, BLOCK>(16, &mut restore);
        self.blocks[1].for_each::<L, BLOCK>(32, &mut restore);
        self.blocks[2].for_each::<L, BLOCK>(L::BITS, &mut restore);
        self.words.for_each::<L, 1>(L::BITS, &mut restore);
    }
}

/// How much of a block has been saved since the last checkpoint.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Saved {
    Nothing,
    OneWord,
    /// Its next write saves all of it.
    Due,
    /// The same, and it stays so past a checkpoint. Every block starts so, and then every later word
    /// of it can be dropped when its log joins the first one.
    Never,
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
        Self { saved: vec![Saved::Never; (memory_size as usize).div_ceil(BLOCK)], log: Log::default() }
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

    /// A scattered write misses the host's caches, and the next miss overlaps it only if few of the
    /// host's instructions lie between them. So this is kept short.
    #[inline(never)]
    fn save<L: Limb>(&mut self, memory: &[Cell<L>], address: usize) {
        let saved = &mut self.saved[address / BLOCK];
        if *saved >= Saved::Due {
            return self.save_block(memory, address / BLOCK);
        }
        *saved = if *saved == Saved::Nothing { Saved::OneWord } else { Saved::Due };
        self.log.words.save(address, &[memory[address]], L::BITS);
    }

    #[inline(never)]
    fn save_block<L: Limb>(&mut self, memory: &[Cell<L>], block: usize) {
        // A sweep goes on to the block on one side or the other.
        for saved in self.with_neighbours(block) {
            *saved = Saved::Due.max(*saved);
        }
        self.saved[block] = Saved::All;
        let rest = &memory[block * BLOCK..];
        let padded;
        let cells = match rest.first_chunk() {
            Some(cells) => cells,
            None => {
                padded = std::array::from_fn(|index| rest.get(index).copied().unwrap_or([L::ZERO; 2]));
                &padded
            }
        };
        self.log.save_block(block * BLOCK, cells);
    }

    fn with_neighbours(&mut self, block: usize) -> &mut [Saved] {
        let end = self.saved.len().min(block + 2);
        &mut self.saved[block.saturating_sub(1)..end]
    }

    /// Ends the log, and starts another.
    pub fn take(&mut self) -> Log {
        let log = std::mem::take(&mut self.log);
        log.words.starts().for_each(|address| self.saved[address as usize / BLOCK] = Saved::Nothing);
        for block in log.whole_blocks() {
            let written = self.with_neighbours(block).iter_mut().filter(|saved| **saved != Saved::Never);
            written.for_each(|saved| *saved = Saved::Nothing);
        }
        log
    }

    /// Notes that a log is being rolled back and dropped. It may have had a block's first save.
    pub fn forget(&mut self, log: &Log) {
        log.whole_blocks().for_each(|block| self.saved[block] = Saved::Never);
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
            let kept = [1, 16, 17, 32, 33, L::BITS][below(6)];
            for _ in 0..[3, 90, 2000][below(3)] {
                address = (address + stride) % SIZE;
                journal.note(&memory, address);
                memory[address] = [(); 2].map(|()| {
                    extended(L::from_head(below(usize::MAX) as u64) ^ (below(1 << 40) as u64).into(), kept)
                });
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
