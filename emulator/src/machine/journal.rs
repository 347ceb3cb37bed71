//! What memory held at the debugger's last checkpoint, saved block by block as it is overwritten.

use super::cell::Cell;
use crate::alu::fast::Limb;

/// The words of a block. It is small, so that a program that writes all over a large memory saves
/// little more than it touches.
const BLOCK: usize = 16;

/// Some blocks of memory as they once were. None is here twice.
#[derive(Default)]
pub(crate) struct Log {
    /// The blocks that were all zeros, as most of memory is at first.
    zeros: Vec<u32>,
    /// The others, and their cells one after another.
    blocks: Vec<u32>,
    bits: Vec<u64>,
}

impl Log {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.zeros) + size_of_val(&*self.blocks) + size_of_val(&*self.bits)
    }

    fn numbers(&self) -> impl Iterator<Item = usize> {
        self.zeros.iter().chain(&self.blocks).map(|&block| block as usize)
    }

    fn contents(&self) -> impl Iterator<Item = (u32, &[u64])> {
        let length = self.bits.len().checked_div(self.blocks.len()).unwrap_or(1);
        self.blocks.iter().copied().zip(self.bits.chunks_exact(length))
    }

    /// Adds the blocks that only the next log has, so that this one takes back the changes of both.
    pub fn absorb(&mut self, next: &Self) {
        let mut is_here = vec![false; self.numbers().max().map_or(0, |last| last + 1)];
        self.numbers().for_each(|block| is_here[block] = true);
        let is_new = |block: u32| is_here.get(block as usize) != Some(&true);
        self.zeros.extend(next.zeros.iter().filter(|&&block| is_new(block)));
        for (block, bits) in next.contents().filter(|&(block, _)| is_new(block)) {
            self.blocks.push(block);
            self.bits.extend_from_slice(bits);
        }
    }

    /// Gives `restore` the first address and the cells of each block. The last block of memory may
    /// have more cells than there is room for.
    pub(super) fn for_each<L: Limb>(&self, mut restore: impl FnMut(usize, &[Cell<L>; BLOCK])) {
        let mut cells = [[L::ZERO; 2]; BLOCK];
        for &block in &self.zeros {
            restore(block as usize * BLOCK, &cells);
        }
        for (block, bits) in self.contents() {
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
        self.log.blocks.push(block as u32);
        let end = self.log.bits.len() + BLOCK * size_of::<Cell<L>>() / size_of::<u64>();
        if L::BITS == 64 {
            self.log.bits.extend(limbs.iter().map(|limb| limb.head()));
        } else {
            self.log.bits.extend(limbs.iter().flat_map(|limb| [limb.head(), limb.tail()]));
        }
        self.log.bits.resize(end, 0);
    }

    /// Ends the log, and starts another.
    pub fn take(&mut self) -> Log {
        self.log.numbers().for_each(|block| self.is_saved[block] = false);
        std::mem::take(&mut self.log)
    }
}
