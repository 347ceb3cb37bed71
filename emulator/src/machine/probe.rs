//! Probes: the tests of a [`Plan`], put where the predecoded loop will meet them.
//!
//! An instruction that has tests is replaced by a probe, which makes them and then executes it. If
//! one raises an alarm, the loop stops short as it does for a trap.

use indexmap::IndexMap;
use tfpu_isa_spec::{Instruction, Op, Opcode};

use super::{
    cache::{Action, Decoded},
    file::Entry,
    formula::{Constants, Formula},
    plan::{Plan, Test, Watch},
    quiet::Cuts,
};
use crate::{alu::fast::Limb, debug::Expression};

/// What an instruction counts as, when the loop keeps time.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Work {
    Slight,
    Text,
    /// A list, by the entry that has its length.
    List(Entry),
}

impl Work {
    fn of(instruction: &Instruction, decoded: &Decoded) -> Self {
        use Opcode::{Alu, Print, Read, Write, WriteFix, WritePad, WriteSci, WriteSig, WriteStr};
        match instruction.opcode() {
            Alu(Op::Qsum) => Self::List(decoded.operands[2]),
            Alu(Op::Qdot) => Self::List(decoded.operands[3]),
            Print | Write | WriteFix | WriteSci | WriteSig | WritePad | WriteStr | Read => Self::Text,
            _ => Self::Slight,
        }
    }
}

pub(super) struct Probe {
    pub instruction: Decoded,
    pub work: Work,
    pub tests: Vec<Test>,
}

/// A [`Watch`], ready to be tested.
pub(super) struct Watcher {
    pub value: Formula,
    pub is_register: bool,
    pub is_by_type: bool,
    pub condition: Option<Formula>,
    /// Between these its condition stays the same or, if it has none, whatever it watches does.
    pub cuts: Option<Cuts>,
}

impl Watcher {
    fn of<L: Limb>(watch: &Watch, constants: Constants<'_>) -> Self {
        let cuts = match (&watch.value, watch.is_by_type, &watch.condition) {
            (&Expression::Register(register), true, None) => Some(Cuts::of_type(register)),
            (&Expression::Register(register), false, Some(condition)) => {
                Cuts::of_truth(condition, constants).filter(|cuts| cuts.register == register)
            }
            (value, false, None) => Cuts::of(value, constants),
            _ => None,
        };
        Self {
            value: Formula::of::<L>(&watch.value, constants),
            is_register: matches!(watch.value, Expression::Register(_)),
            is_by_type: watch.is_by_type,
            condition: watch.condition.as_ref().map(|condition| Formula::of::<L>(condition, constants)),
            cuts,
        }
    }
}

/// A plan, with the probes that it has led to so far.
///
/// An [`Action::Probe`] has the index of its own as its target. If all that it has to do is one test
/// that may be quiet, its immediate is that test's [`quiet_index`](Self::quiet_index), and else -1.
pub(super) struct Probes {
    pub plan: Plan,
    pub watchers: Vec<Watcher>,
    /// Those of the plan's breakpoints.
    pub conditions: Vec<(Formula, Option<Cuts>)>,
    pub by_address: IndexMap<u32, Probe>,
    /// Whether the plan concerns any address with this remainder.
    concerns: Box<[bool; REMAINDERS]>,
}

const REMAINDERS: usize = 1 << 12;

impl Probes {
    pub fn new<L: Limb>(plan: Plan, constants: Constants<'_>) -> Self {
        let addresses = plan.addresses();
        let mut concerns = Box::new([addresses.is_none(); REMAINDERS]);
        addresses.into_iter().flatten().for_each(|address| concerns[address as usize % REMAINDERS] = true);
        let watchers = plan.watches.iter().map(|watch| Watcher::of::<L>(watch, constants)).collect();
        let prepare =
            |condition| (Formula::of::<L>(condition, constants), Cuts::of_truth(condition, constants));
        let conditions = plan.conditions.iter().map(prepare).collect();
        Self { plan, watchers, conditions, by_address: IndexMap::new(), concerns }
    }

    #[inline(always)]
    pub fn may_concern(&self, address: usize) -> bool {
        self.concerns[address % REMAINDERS]
    }

    /// The number of a test's quiet range: the watches have the first, and the conditions the rest.
    #[inline(always)]
    pub fn quiet_index(&self, test: &Test) -> Option<usize> {
        match *test {
            Test::Changed(index) => Some(index),
            Test::Holds(index) => Some(self.watchers.len() + index),
            _ => None,
        }
    }

    /// What stands for `decoded` in the loop: itself, or a probe.
    pub fn place(
        &mut self,
        decoded: Decoded,
        instruction: &Instruction,
        previous: Option<&Instruction>,
    ) -> Decoded {
        let (tests, work) =
            (self.plan.tests(decoded.address, instruction, previous), Work::of(instruction, &decoded));
        let decoded = decoded.supervised(!self.plan.unread.is_empty());
        let immediate = match (tests.as_slice(), work) {
            ([], Work::Slight) => return decoded,
            ([test], Work::Slight) => self.quiet_index(test).map_or(-1, |index| index as i32),
            _ => -1,
        };
        let (index, _) =
            self.by_address.insert_full(decoded.address, Probe { instruction: decoded, work, tests });
        Decoded { target: index as u32, immediate, ..Decoded::new(Action::Probe, decoded.address) }
    }
}
