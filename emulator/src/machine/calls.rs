//! The record of calls that have not returned, for trap reports and the debugger.

/// A program may call forever without returning, so the record is a ring.
const KEPT: usize = 1 << 16;

pub(super) struct Calls {
    pub depth: u64,
    /// For each depth, the call's address and the depth itself, which shows whether a deeper call
    /// has since taken the entry.
    ring: Box<[[u32; 2]; KEPT]>,
}

impl Calls {
    pub fn new() -> Self {
        Self { depth: 0, ring: vec![[0; 2]; KEPT].try_into().expect("the ring's own length") }
    }

    /// The entry that the next call will take.
    #[inline(always)]
    pub fn next_entry(&mut self) -> &mut [u32; 2] {
        &mut self.ring[self.depth as usize % KEPT]
    }

    #[inline(always)]
    pub fn enter(&mut self, address: u32) {
        *self.next_entry() = [address, self.depth as u32];
        self.depth += 1;
    }

    #[inline(always)]
    pub fn leave(&mut self) {
        self.depth = self.depth.saturating_sub(1);
    }

    /// The entries of the calls that have not returned.
    pub fn entries(&mut self) -> &mut [[u32; 2]] {
        &mut self.ring[..self.depth.min(KEPT as u64) as usize]
    }

    pub fn chain(&self) -> impl Iterator<Item = u32> {
        (0..self.depth).rev().map_while(|depth| {
            let [address, recorded] = self.ring[depth as usize % KEPT];
            (recorded == depth as u32).then_some(address)
        })
    }
}
