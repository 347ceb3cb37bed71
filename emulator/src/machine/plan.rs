//! What the debugger asks the predecoded loop to look out for, and the tests that this puts before
//! each instruction.
//!
//! A test may raise a false alarm, since the debugger judges every stop afresh. It must miss none.
//! An instruction that has no test runs as it does without a debugger.

use std::{collections::BTreeMap, ops::Range};

use tfpu_isa_spec::{Instruction, Opcode};

use super::{
    Place,
    footprint::{Footprint, Registers, Span},
};
use crate::debug::Expression;

#[derive(Default, PartialEq)]
pub(crate) struct Plan {
    /// The condition of each breakpoint, by its address.
    pub breakpoints: BTreeMap<u32, Vec<Option<Expression>>>,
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
    pub value: Expression,
    pub is_by_type: bool,
    pub condition: Option<Expression>,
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
    Holds(Expression),
    DepthAtMost(u64),
    /// Whether a span has one of some addresses.
    Reaches(Span, Vec<i64>),
    /// Whether the watch with this index has changed.
    Changed(usize),
    /// The same, but only if a span has one of some addresses.
    ChangedAt(usize, Span, Vec<i64>),
}

/// What can change the value of an expression.
#[derive(Default)]
struct Sources {
    registers: Registers,
    addresses: Vec<i64>,
    is_any_address: bool,
    is_rounded: bool,
    is_anything: bool,
}

impl Sources {
    fn of(expression: &Expression) -> Self {
        let mut sources = Self::default();
        sources.add(expression);
        sources
    }

    fn add(&mut self, expression: &Expression) {
        match expression {
            Expression::Constant(_) => {}
            Expression::Register(register) => self.registers.insert(*register),
            Expression::Memory(address) => {
                if let Expression::Constant(word) = **address
                    && let Some(address) = word.to_integer()
                {
                    return self.addresses.push(address as i64);
                }
                self.is_any_address = true;
                self.add(address);
            }
            Expression::Apply(_, operands) => {
                self.is_rounded = true;
                operands.iter().for_each(|operand| self.add(operand));
            }
            Expression::Both(pair) | Expression::Either(pair) => pair.iter().for_each(|side| self.add(side)),
            Expression::Not(operand) => self.add(operand),
            _ => self.is_anything = true,
        }
    }

    /// The test of watch `index` for an instruction that may change it, just before that or just after.
    fn test(&self, index: usize, instruction: &Instruction, is_after: bool) -> Option<Test> {
        let footprint = Footprint::of(instruction);
        if self.registers.meets(footprint.writes)
            || (self.is_any_address && footprint.store.is_some())
            || (self.is_rounded && instruction.opcode() == Opcode::SetRound)
        {
            return Some(Test::Changed(index));
        }
        let span = footprint.store?[usize::from(is_after)];
        (!self.addresses.is_empty()).then(|| Test::ChangedAt(index, span, self.addresses.clone()))
    }
}

impl Plan {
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
        let conditions = self.breakpoints.get(&address).into_iter().flatten().cloned();
        let mut tests: Vec<Test> =
            conditions.map(|condition| condition.map_or(Test::Always, Test::Holds)).collect();
        tests.extend(self.watch_tests(instruction, previous));
        tests.extend(self.access_tests(&Footprint::of(instruction)));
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

    /// A change is seen by the instruction after the one that made it. That is the next in memory,
    /// except after a call, which is the only jump that writes.
    fn watch_tests(&self, instruction: &Instruction, previous: Option<&Instruction>) -> Vec<Test> {
        let mut tests = Vec::new();
        for (index, watch) in self.watches.iter().enumerate() {
            let sources = Sources::of(&watch.value);
            let before = sources.test(index, instruction, false);
            if sources.is_anything || (before.is_some() && instruction.opcode() == Opcode::Call) {
                return vec![Test::Always];
            }
            tests.extend(previous.and_then(|previous| sources.test(index, previous, true)));
            if self.is_backward && watch.condition.is_some() {
                tests.extend(before);
            }
        }
        tests
    }

    fn access_tests(&self, footprint: &Footprint) -> Vec<Test> {
        let store = footprint.store.map(|[before, _]| before);
        let sides = [
            (&self.unread, footprint.reads, footprint.loads.as_slice()),
            (&self.unwritten, footprint.writes, store.as_slice()),
        ];
        let mut tests = Vec::new();
        for (places, registers, spans) in sides {
            let mut addresses = Vec::new();
            for &place in places {
                match place {
                    Place::Register(register) if registers.has(register) => return vec![Test::Always],
                    Place::Register(_) => {}
                    Place::Memory(address) => addresses.push(address.into()),
                }
            }
            if !addresses.is_empty() {
                tests.extend(spans.iter().map(|&span| Test::Reaches(span, addresses.clone())));
            }
        }
        tests
    }
}
