//! How far a motion goes.

use crate::{Machine, machine::Fence};

/// Which way to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Execute instructions.
    Forward,
    /// Take them back.
    Backward,
}

/// How far to run, if nothing else stops the program first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Motion {
    /// This many instructions.
    Step(u64),
    /// This many instructions, counting a whole call as one.
    Next(u64),
    /// Out of the current call.
    Finish,
    /// To an address, or out of the current call.
    Until(u32),
    /// To an address past the current one in the current call, or out of that call.
    OutOfLoop,
    /// Without end.
    Continue,
    /// To an address outside a range in the current call, or out of that call.
    Past {
        /// The first address of the range.
        start: u32,
        /// The first address after it.
        end: u32,
    },
    /// Out of this many calls.
    Leave(u64),
}

/// A motion that is under way.
pub(super) struct Goal {
    motion: Motion,
    start: u32,
    /// The depth of the call that it goes by.
    level: u64,
    count: u64,
    pub is_met: bool,
}

impl Goal {
    pub fn new(motion: Motion, machine: &Machine) -> Self {
        let (motion, level) = match motion {
            Motion::Leave(calls @ 1..) => (Motion::Finish, machine.depth().saturating_sub(calls - 1)),
            _ => (motion, machine.depth()),
        };
        let is_met = matches!(motion, Motion::Step(0) | Motion::Next(0) | Motion::Leave(0));
        Self { motion, start: machine.pc(), level, count: 0, is_met }
    }

    /// How many changes may pass in one go, if they keep within the [fence](Self::fence).
    pub fn allowance(&self, machine: &Machine) -> u64 {
        match self.motion {
            Motion::Step(steps) => steps - self.count,
            Motion::Next(steps) if machine.depth() <= self.level => steps - self.count,
            _ => u64::MAX,
        }
    }

    pub fn fence(&self) -> Fence {
        let (depth, deepest) = (self.level.checked_sub(1), self.level);
        match self.motion {
            Motion::Step(_) | Motion::Continue => Fence::default(),
            Motion::Next(_) => Fence { depth: Some(self.level), ..Fence::default() },
            Motion::Finish | Motion::Leave(_) => Fence { depth, ..Fence::default() },
            Motion::Until(address) => {
                Fence { depth, addresses: [address..address.saturating_add(1), 0..0], deepest: u64::MAX }
            }
            Motion::OutOfLoop => Fence { depth, addresses: [self.start + 1..u32::MAX, 0..0], deepest },
            Motion::Past { start, end } => Fence { depth, addresses: [0..start, end..u32::MAX], deepest },
        }
    }

    /// Counts some changes that have passed in one go.
    pub fn pass(&mut self, changes: u64, machine: &Machine) {
        let (pc, depth) = (machine.pc(), machine.depth());
        self.is_met = match self.motion {
            Motion::Continue => false,
            Motion::Next(_) if depth > self.level => false,
            Motion::Step(steps) | Motion::Next(steps) => {
                self.count += changes;
                self.level = depth;
                self.count == steps
            }
            _ if depth < self.level => true,
            Motion::Finish | Motion::Leave(_) => false,
            Motion::Until(address) => pc == address,
            Motion::OutOfLoop => depth == self.level && pc > self.start,
            Motion::Past { start, end } => depth == self.level && !(start..end).contains(&pc),
        };
    }
}
