//! What the debugger asks the predecoded loop to look out for, and the tests that this puts before
//! each instruction.
//!
//! A test may raise a false alarm, since the debugger judges every stop afresh. It must miss none.
//! An instruction that has no test runs as it does without a debugger.

use std::{collections::BTreeMap, ops::Range};

use tfpu_isa_spec::{Instruction, Opcode};

use super::{
    Place,
    footprint::{Footprint, Span},
    sources::Sources,
};
use crate::debug::Expression;

#[derive(Default, PartialEq)]
pub(crate) struct Plan {
    /// The instructions that the loop stops short of, wherever they stand.
    pub opcodes: Vec<Opcode>,
    /// By its address, the index in `conditions` of each breakpoint that has one.
    pub breakpoints: BTreeMap<u32, Vec<Option<usize>>>,
    pub conditions: Vec<Expression>,
    pub watches: Vec<Watch>,
    /// The places that must not be read, and those that must not be written.
    pub unread: Vec<Place>,
    pub unwritten: Vec<Place>,
    pub fence: Fence,
    /// Whether a watch's condition counts as it was before a change, where running backwards stops.
    pub is_backward: bool,
}

/// A value that must not change while a condition holds.
#[derive(PartialEq)]
pub(crate) struct Watch {
    pub(super) value: Expression,
    pub(super) is_by_type: bool,
    pub(super) condition: Option<Expression>,
    pub(super) sources: Sources,
}

impl Watch {
    pub fn new(value: Expression, is_by_type: bool, condition: Option<Expression>) -> Self {
        Self { sources: Sources::of(&value), value, is_by_type, condition }
    }
}

/// Where a motion may end.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Fence {
    /// The loop makes no call from this depth or a lesser, and does not return to one.
    pub depth: Option<u64>,
    /// Nor does it execute these addresses at a depth of `deepest` or less.
    pub addresses: [Range<u32>; 2],
    pub deepest: u64,
}

pub(super) enum Test {
    Always,
    /// Whether the condition with this index does.
    Holds(usize),
    DepthAtMost(u64),
    /// Whether a list or a string has a word that must not be read.
    Reads(Span),
    /// Whether the watch with this index has been set off.
    Changed(usize),
}

impl Plan {
    pub fn add_breakpoint(&mut self, address: u32, condition: Option<Expression>) {
        let index = condition.is_some().then_some(self.conditions.len());
        self.conditions.extend(condition);
        self.breakpoints.entry(address).or_default().push(index);
    }

    /// Whether it puts no test anywhere.
    pub fn is_empty(&self) -> bool {
        *self == Self { is_backward: self.is_backward, ..Self::default() }
    }

    /// The tests before the instruction at `address`, which follows `previous` in memory.
    pub(super) fn tests(
        &self,
        address: u32,
        instruction: &Instruction,
        previous: Option<&Instruction>,
    ) -> Vec<Test> {
        let conditions = self.breakpoints.get(&address).into_iter().flatten();
        let mut tests: Vec<Test> =
            conditions.map(|condition| condition.map_or(Test::Always, Test::Holds)).collect();
        tests.extend(self.opcodes.contains(&instruction.opcode()).then_some(Test::Always));
        tests.extend(self.watch_tests(instruction, previous));
        tests.extend(self.access_tests(instruction));
        match (instruction.opcode(), self.fence.depth) {
            (Opcode::Call, Some(depth)) => tests.push(Test::DepthAtMost(depth)),
            (Opcode::Ret, Some(depth)) => tests.push(Test::DepthAtMost(depth + 1)),
            _ => {}
        }
        if self.fence.addresses.iter().any(|range| range.contains(&address)) {
            tests.push(Test::DepthAtMost(self.fence.deepest));
        }
        tests
    }

    /// A change to a register is seen by the instruction after the one that made it. That is the next
    /// in memory, except after a call, which is the only jump that writes.
    fn watch_tests(&self, instruction: &Instruction, previous: Option<&Instruction>) -> Vec<Test> {
        let mut tests = Vec::new();
        for (index, Watch { sources, condition, .. }) in self.watches.iter().enumerate() {
            let is_before = sources.are_written_by(instruction);
            if sources.is_anything || (is_before && instruction.opcode() == Opcode::Call) {
                return vec![Test::Always];
            }
            let is_after = previous.is_some_and(|previous| sources.are_written_by(previous));
            if is_after || (is_before && self.is_backward && condition.is_some()) {
                tests.push(Test::Changed(index));
            }
        }
        tests
    }

    /// An instruction that loads or stores one word tests its address itself.
    fn access_tests(&self, instruction: &Instruction) -> Vec<Test> {
        let Footprint { reads, writes, loads, .. } = Footprint::of(instruction);
        for (places, registers) in [(&self.unread, reads), (&self.unwritten, writes)] {
            if places
                .iter()
                .any(|&place| matches!(place, Place::Register(register) if registers.has(register)))
            {
                return vec![Test::Always];
            }
        }
        let is_tested =
            !self.unread.is_empty() && !matches!(instruction.opcode(), Opcode::Load | Opcode::Pop);
        loads.into_iter().filter(|_| is_tested).map(Test::Reads).collect()
    }

    /// The words of memory that it concerns, or none if it may be any.
    pub(super) fn addresses(&self) -> Option<Vec<u32>> {
        let mut addresses = Vec::new();
        for place in self.unread.iter().chain(&self.unwritten) {
            if let Place::Memory(address) = *place {
                addresses.push(address);
            }
        }
        for Watch { sources, .. } in &self.watches {
            addresses.extend((!sources.is_any_address).then_some(&sources.addresses)?);
        }
        Some(addresses)
    }
}
