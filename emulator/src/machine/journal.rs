//! What memory held at the debugger's last checkpoint, saved block by block as it is overwritten.

use super::cell::Cell;
use crate::alu::fast::Limb;

/// The words of a block. It is small, so that a program that writes all over a large memory saves
/// little more than it touches.
const BLOCK: usize = 16;

/// The 64-bit parts that a page has room for. Pages are all of one size, so the allocator hands out
/// those of dropped logs again. Fresh memory from the system costs more than filling it does.
const PAGE: usize = 4096;

/// Some blocks, by their numbers, and their cells one after another.
struct Page {
    blocks: Vec<u32>,
    bits: Vec<u64>,
}

impl Page {
    fn contents(&self) -> impl Iterator<Item = (u32, &[u64])> {
        self.blocks.iter().copied().zip(self.bits.chunks_exact(self.bits.len() / self.blocks.len()))
    }
}

/// Some blocks of memory as they once were. None is here twice.
#[derive(Default)]
pub(crate) struct Log {
    /// The blocks that were all zeros, as most of memory is at first.
    zeros: Vec<u32>,
    /// The others. No page is empty.
    pages: Vec<Page>,
}

impl Log {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.zeros) + self.pages.len() * PAGE * size_of::<u64>()
    }

    fn numbers(&self) -> impl Iterator<Item = usize> {
        self.zeros.iter().chain(self.pages.iter().flat_map(|page| &page.blocks)).map(|&block| block as usize)
    }

    /// The addresses in its blocks. Those of the last block may lie past the end of memory.
    pub fn addresses(&self) -> impl Iterator<Item = u32> {
        self.numbers().flat_map(|block| (block * BLOCK) as u32..((block + 1) * BLOCK) as u32)
    }

    /// Adds a block, whose `length` parts are then to be appended to what this gives.
    #[inline]
    fn add(&mut self, block: u32, length: usize) -> &mut Vec<u64> {
        if self.pages.last().is_none_or(|page| page.bits.len() == PAGE) {
            self.pages
                .push(Page { blocks: Vec::with_capacity(PAGE / length), bits: Vec::with_capacity(PAGE) });
        }
        let last = self.pages.len() - 1;
        self.pages[last].blocks.push(block);
        &mut self.pages[last].bits
    }

    /// Adds the blocks that only the next log has, so that this one takes back the changes of both.
    pub fn absorb(&mut self, next: Self) {
        let mut is_here = vec![false; next.numbers().max().map_or(0, |last| last + 1)];
        self.numbers()
            .for_each(|block| is_here.get_mut(block).into_iter().for_each(|is_here| *is_here = true));
        let is_new = |block: u32| !is_here[block as usize];
        self.zeros.extend(next.zeros.iter().filter(|&&block| is_new(block)));
        for page in next.pages {
            if page.bits.len() == PAGE && page.blocks.iter().all(|&block| is_new(block)) {
                // The page that still has room stays the last.
                self.pages.insert(self.pages.len().saturating_sub(1), page);
                continue;
            }
            for (block, bits) in page.contents().filter(|&(block, _)| is_new(block)) {
                self.add(block, bits.len()).extend_from_slice(bits);
            }
        }
    }

    /// Gives `restore` the first address and the cells of each block. The last block of memory may
    /// have more cells than there is room for.
    pub(super) fn for_each<L: Limb>(&self, mut restore: impl FnMut(usize, &[Cell<L>; BLOCK])) {
        let mut cells = [[L::ZERO; 2]; BLOCK];
        for &block in &self.zeros {
            restore(block as usize * BLOCK, &cells);
        }
        for (block, bits) in self.pages.iter().flat_map(Page::contents) {
            let parts = bits.chunks_exact(L::BITS as usize / 64);
            for (limb, parts) in cells.as_flattened_mut().iter_mut().zip(parts) {
                *limb = L::from_head(parts[0]) | parts[parts.len() - 1].into();
            }
            restore(block as usize * BLOCK, &cells);
        }
    }
}

/// The log that is being written. The default saves nothing.
#[derive(Default)]
pub(super) struct Journal {
    is_saved: Vec<bool>,
    log: Log,
}

impl Journal {
    pub fn new(memory_size: u32) -> Self {
        Self { is_saved: vec![false; (memory_size as usize).div_ceil(BLOCK)], log: Log::default() }
    }

    pub fn is_on(&self) -> bool {
        !self.is_saved.is_empty()
    }

    pub fn bytes(&self) -> usize {
        self.log.bytes()
    }

    /// Comes before every write to `address`.
    #[inline(always)]
    pub fn note<L: Limb>(&mut self, memory: &[Cell<L>], address: usize) {
        if self.is_saved.get(address / BLOCK) == Some(&false) {
            self.save(memory, address / BLOCK);
        }
    }

    #[cold]
    #[inline(never)]
    fn save<L: Limb>(&mut self, memory: &[Cell<L>], block: usize) {
        self.is_saved[block] = true;
        let limbs = memory[block * BLOCK..memory.len().min((block + 1) * BLOCK)].as_flattened();
        if limbs.iter().all(|&limb| limb == L::ZERO) {
            return self.log.zeros.push(block as u32);
        }
        let length = BLOCK * size_of::<Cell<L>>() / size_of::<u64>();
        let bits = self.log.add(block as u32, length);
        let end = bits.len() + length;
        if L::BITS == 64 {
            bits.extend(limbs.iter().map(|limb| limb.head()));
        } else {
            bits.extend(limbs.iter().flat_map(|limb| [limb.head(), limb.tail()]));
        }
        bits.resize(end, 0);
    }

    /// Ends the log, and starts another.
    pub fn take(&mut self) -> Log {
        self.log.numbers().for_each(|block| self.is_saved[block] = false);
        std::mem::take(&mut self.log)
    }
}
