//! Probes: the tests of a [`Plan`], as the predecoded loop makes them.
//!
//! An instruction that has tests is replaced by a probe, which makes them and then executes it. If
//! one raises an alarm, the loop stops short as it does for a trap.

use indexmap::IndexMap;
use tfpu_isa_spec::{Instruction, Op, Opcode, Register, Trits, Type};

use super::{
    Place,
    cache::{Action, Decoded},
    cell::{self, Cell},
    file::{Entry, File},
    footprint::Span,
    operations::{Unit, Values, short},
    plan::{Plan, Test, Watch},
};
use crate::{
    alu::{
        fast::{Codec, Limb, Planes, Unpacked},
        value::Value,
    },
    debug::Expression,
};

/// The work after which the loop pauses, counted in terms of a list. A step may be a million times
/// slower than another, so the debugger cannot keep time by counting steps alone.
const PATIENCE: u64 = 1 << 16;

/// What a conversion to or from text counts as.
const TEXT: u64 = 1 << 10;

#[derive(Clone, Copy, PartialEq)]
enum Work {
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
    work: Work,
    tests: Vec<Test>,
}

/// A plan, with the probes that it has led to so far. An [`Action::Probe`] has the index of its own
/// as its target.
pub(super) struct Probes {
    pub plan: Plan,
    pub by_address: IndexMap<u32, Probe>,
    /// Whether the plan concerns any address with this remainder.
    concerns: Box<[bool; REMAINDERS]>,
}

const REMAINDERS: usize = 1 << 12;

impl Probes {
    pub fn new(plan: Plan) -> Self {
        let addresses = plan.addresses();
        let mut concerns = Box::new([addresses.is_none(); REMAINDERS]);
        addresses.into_iter().flatten().for_each(|address| concerns[address as usize % REMAINDERS] = true);
        Self { plan, by_address: IndexMap::new(), concerns }
    }

    #[inline(always)]
    pub fn may_concern(&self, address: usize) -> bool {
        self.concerns[address % REMAINDERS]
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
        if tests.is_empty() && work == Work::Slight {
            return decoded;
        }
        let (index, _) =
            self.by_address.insert_full(decoded.address, Probe { instruction: decoded, work, tests });
        Decoded { target: index as u32, ..Decoded::new(Action::Probe, decoded.address) }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Access {
    BeforeLoad,
    BeforeStore,
    AfterStore,
}

/// A watched value when it was last looked at.
#[derive(Clone, Copy)]
pub(super) struct Seen<L> {
    pub cell: Cell<L>,
    word_type: Type,
    /// Running backwards, whether the watch's condition may have held.
    held: bool,
}

/// What the probes remember during one run of the loop.
#[derive(Default)]
pub(super) struct Readings<L> {
    /// Whether they make their tests.
    pub is_armed: bool,
    work: u64,
    /// Whether the loop stopped only because of that work.
    pub has_paused: bool,
    /// For each watch, unless its value traps or is beyond the loop.
    pub seen: Vec<Option<Seen<L>>>,
}

/// The parts of a machine that tests read. They write nothing but the scratch entries of the file.
pub(super) struct Tester<'a, L: Limb, const WIDTH: u32> {
    pub plan: &'a Plan,
    pub readings: &'a mut Readings<L>,
    pub file: &'a mut Values<L>,
    pub memory: &'a [Cell<L>],
    pub unit: &'a mut Unit<L, WIDTH>,
}

impl<L: Limb, const WIDTH: u32> Tester<'_, L, WIDTH> {
    /// Starts a run, with every watched value as it is now.
    pub fn start(&mut self, is_armed: bool) {
        self.readings.is_armed = is_armed;
        self.readings.work = 0;
        self.readings.has_paused = false;
        self.readings.seen.clear();
        for watch in self.plan.watches.iter().filter(|_| is_armed) {
            let seen = self.look(watch);
            self.readings.seen.push(seen);
        }
    }

    /// Whether the loop may execute the probe's instruction.
    #[inline(never)]
    pub fn passes(&mut self, probe: &Probe, depth: u64) -> bool {
        if probe.work != Work::Slight && !self.has_patience(probe.work) {
            return false;
        }
        !self.readings.is_armed || !probe.tests.iter().any(|test| self.raises_alarm(test, depth))
    }

    fn has_patience(&mut self, work: Work) -> bool {
        self.readings.has_paused = self.readings.work > PATIENCE;
        self.readings.work += match work {
            Work::Slight => 0,
            Work::Text => TEXT,
            Work::List(length) => short(&self.file[length]).map_or(0, i64::unsigned_abs).min(PATIENCE),
        };
        !self.readings.has_paused
    }

    #[inline(always)]
    fn raises_alarm(&mut self, test: &Test, depth: u64) -> bool {
        match test {
            Test::Always => true,
            Test::Holds(condition) => self.holds(condition, 0) != Some(false),
            Test::DepthAtMost(deepest) => depth <= *deepest,
            Test::Reads(span) => self.reads(span),
            Test::Changed(index) => self.has_changed(*index),
        }
    }

    fn reads(&self, span: &Span) -> bool {
        let integer = |register: Register| short(&self.file[File::<Unpacked<L>>::register(register)]);
        span.addresses(integer).is_none_or(|range| {
            self.plan
                .unread
                .iter()
                .any(|place| matches!(*place, Place::Memory(at) if range.contains(&at.into())))
        })
    }

    /// Whether the loop may go on at some point of an access to the word at `address`.
    #[inline(never)]
    pub fn allows(&mut self, access: Access, address: u32) -> bool {
        let (plan, place) = (self.plan, Place::Memory(address));
        let mut watches =
            (0..plan.watches.len()).filter(|&index| plan.watches[index].sources.has_address(address));
        !self.readings.is_armed
            || match access {
                Access::BeforeLoad => !plan.unread.contains(&place),
                Access::BeforeStore if plan.unwritten.contains(&place) => false,
                Access::BeforeStore if !plan.is_backward => true,
                Access::BeforeStore | Access::AfterStore => !watches.any(|index| self.has_changed(index)),
            }
    }

    /// Whether a watch may have been set off. If not, its new value is the one to compare with.
    #[inline(never)]
    pub fn has_changed(&mut self, index: usize) -> bool {
        let watch = &self.plan.watches[index];
        let (Some(old), Some(new)) = (self.readings.seen[index], self.look(watch)) else { return true };
        let differs = if watch.is_by_type { old.word_type != new.word_type } else { old.cell != new.cell };
        if differs && if self.plan.is_backward { old.held } else { self.may_hold(watch) } {
            return true;
        }
        self.readings.seen[index] = Some(new);
        false
    }

    #[inline(always)]
    fn look(&mut self, watch: &Watch) -> Option<Seen<L>> {
        let held = self.plan.is_backward && self.may_hold(watch);
        let entry = self.evaluate(&watch.value, 0)?;
        let value = &self.file[entry];
        Some(Seen { cell: cell::of::<L, WIDTH>(value), word_type: value.word_type(), held })
    }

    fn may_hold(&mut self, watch: &Watch) -> bool {
        watch.condition.as_ref().is_none_or(|condition| self.holds(condition, 0) != Some(false))
    }

    /// [`Expression::holds`], unless that traps or is beyond the loop.
    fn holds(&mut self, condition: &Expression, free: usize) -> Option<bool> {
        match condition {
            Expression::Both(pair) => Some(self.holds(&pair[0], free)? && self.holds(&pair[1], free)?),
            Expression::Either(pair) => Some(self.holds(&pair[0], free)? || self.holds(&pair[1], free)?),
            _ => {
                let entry = self.evaluate(condition, free)?;
                match &self.file[entry] {
                    Value::Boolean(bits) => Some(*bits != 0),
                    value @ Value::Integer(_) => Some(!value.is_zero()),
                    _ => None,
                }
            }
        }
    }

    /// The same for [`Expression::evaluate`]. The scratch entries from `free` on are its to use.
    #[inline(always)]
    fn evaluate(&mut self, expression: &Expression, free: usize) -> Option<Entry> {
        match *expression {
            Expression::Register(register) => Some(File::<Unpacked<L>>::register(register)),
            Expression::Constant(word) | Expression::Literal { integer: word, .. } => self.put(word, free),
            _ => self.compute(expression, free),
        }
    }

    fn compute(&mut self, expression: &Expression, free: usize) -> Option<Entry> {
        match expression {
            Expression::Memory(address) => {
                let (address, entry) = (self.evaluate(address, free)?, File::<Unpacked<L>>::scratch(free)?);
                let cell = *self.memory.get(usize::try_from(short(&self.file[address])?).ok()?)?;
                cell::read::<L, WIDTH>(cell, &mut self.file[entry]);
                Some(entry)
            }
            Expression::Apply(op, operands) => self.operate(*op, operands, free),
            Expression::Overloaded(ops, operands) => {
                ops.iter().find_map(|&op| self.operate(op, operands, free))
            }
            Expression::Both(_) | Expression::Either(_) => {
                let truth = Trits::truth(WIDTH, self.holds(expression, free)?);
                self.put(truth, free)
            }
            Expression::Not(operand) => {
                let entry = self.evaluate(operand, free)?;
                match &self.file[entry] {
                    value @ Value::Integer(_) => self.put(Trits::truth(WIDTH, value.is_zero()), free),
                    _ => self.apply(Op::Not, [entry; 3], free),
                }
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn operate(&mut self, op: Op, operands: &[Expression], free: usize) -> Option<Entry> {
        if op.arity() != Some(operands.len()) || operands.len() > 3 {
            return None;
        }
        let mut entries = [Entry::NONE; 3];
        for (place, operand) in operands.iter().enumerate() {
            entries[place] = self.evaluate(operand, free + place)?;
        }
        // No other operation of two operands takes an integer beside a real.
        if operands.len() == 2 && !matches!(op, Op::Narrow | Op::Scale | Op::Lane) {
            for (place, operand) in operands.iter().enumerate() {
                if let Expression::Literal { real, .. } = *operand
                    && matches!(self.file[entries[1 - place]], Value::Real(_))
                {
                    entries[place] = self.put(real, free + place)?;
                }
            }
        }
        self.apply(op, entries, free)
    }

    #[inline(always)]
    fn put(&mut self, word: Trits, free: usize) -> Option<Entry> {
        let entry = File::<Unpacked<L>>::scratch(free)?;
        (word.width() == WIDTH).then(|| {
            Codec::<L, WIDTH>::unpack(Planes::of(word), &mut self.file[entry]);
            entry
        })
    }

    /// An operation that leaves the flags as they are.
    #[inline(always)]
    fn apply(&mut self, op: Op, [a, b, c]: [Entry; 3], free: usize) -> Option<Entry> {
        let (entry, rounder) = (File::<Unpacked<L>>::scratch(free)?, self.unit.path.rounder);
        let at = Decoded { op, operands: [entry, a, b, c], ..Decoded::new(Action::Operate, 0) };
        let done = self.unit.perform(self.file, self.memory, &at);
        self.unit.path.rounder = rounder;
        done.map(|()| entry)
    }
}
