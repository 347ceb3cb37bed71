//! Making the tests of probes, and what they remember from one to the next.

use tfpu_isa_spec::Register;

use super::{
    Place, cell,
    file::File,
    footprint::Span,
    formula::Calculator,
    operations::short,
    plan::Test,
    probe::{Probe, Probes, Watcher, Work},
    quiet::Quiet,
};
use crate::alu::{
    fast::{Limb, Unpacked},
    value::Value,
};

/// The work after which the loop pauses, counted in terms of a list. A step may be a million times
/// slower than another, so the debugger cannot keep time by counting steps alone.
const PATIENCE: u64 = 1 << 16;

/// What a conversion to or from text counts as.
const TEXT: u64 = 1 << 10;

#[derive(Clone, Copy)]
pub(super) enum Access {
    BeforeLoad,
    BeforeStore,
    AfterStore,
}

/// A watched value when it was last looked at.
struct Seen<L: Limb> {
    /// It means nothing unless `is_known`, which it is not if it traps or is beyond the loop.
    value: Unpacked<L>,
    is_known: bool,
    /// Running backwards, whether the watch's condition may have held.
    held: bool,
}

/// What the probes remember.
pub(super) struct Readings<L: Limb> {
    /// Whether they make their tests.
    is_armed: bool,
    work: u64,
    /// Whether the loop stopped only because of that work.
    pub has_paused: bool,
    /// For each watch.
    seen: Vec<Seen<L>>,
    /// By [`Probes::quiet_index`].
    pub quiet: Vec<Quiet<L>>,
}

impl<L: Limb> Readings<L> {
    pub fn new(probes: &Probes) -> Self {
        let unknown = |_| Seen { value: Value::zero(), is_known: false, held: false };
        let seen = probes.watchers.iter().map(unknown).collect();
        let tests = probes.watchers.len() + probes.conditions.len();
        let quiet = std::iter::repeat_with(Quiet::everywhere).take(tests).collect();
        Self { is_armed: false, work: 0, has_paused: false, seen, quiet }
    }

    /// A watch's value when it was last tested, or found to need no test.
    #[inline(always)]
    pub fn last_value(&self, watcher: &Watcher, index: usize) -> Option<&Unpacked<L>> {
        let seen = &self.seen[index];
        match self.quiet[index].last() {
            Some(value) if watcher.is_register => Some(value),
            _ => seen.is_known.then_some(&seen.value),
        }
    }
}

#[inline(always)]
fn is_same_word<L: Limb, const WIDTH: u32>(a: &Unpacked<L>, b: &Unpacked<L>) -> bool {
    #[inline(never)]
    fn by_cells<L: Limb, const WIDTH: u32>(a: &Unpacked<L>, b: &Unpacked<L>) -> bool {
        cell::of::<L, WIDTH>(a) == cell::of::<L, WIDTH>(b)
    }
    match (a, b) {
        (Value::Integer(x), Value::Integer(y)) => x == y,
        (Value::Real(x), Value::Real(y)) => x == y,
        (Value::Boolean(x), Value::Boolean(y)) => x == y,
        _ => by_cells::<L, WIDTH>(a, b),
    }
}

pub(super) struct Tester<'a, L: Limb, const WIDTH: u32> {
    pub probes: &'a Probes,
    pub readings: &'a mut Readings<L>,
    pub calculator: Calculator<'a, L, WIDTH>,
}

impl<L: Limb, const WIDTH: u32> Tester<'_, L, WIDTH> {
    /// Starts a run, with every watched value as it is now.
    pub fn start(&mut self, is_armed: bool) {
        // What is known of a condition stays true, but a watched value may have been changed since.
        let quiet = &mut self.readings.quiet;
        let stale = if is_armed == self.readings.is_armed { self.probes.watchers.len() } else { quiet.len() };
        quiet[..stale].fill_with(if is_armed { Quiet::nowhere } else { Quiet::everywhere });
        self.readings.is_armed = is_armed;
        self.readings.work = 0;
        self.readings.has_paused = false;
        for (index, watcher) in self.probes.watchers.iter().enumerate().filter(|_| is_armed) {
            let held = self.probes.plan.is_backward && self.may_hold(watcher);
            let (seen, value) = (&mut self.readings.seen[index], self.calculator.evaluate(&watcher.value));
            seen.held = held;
            seen.is_known = value.map(|value| seen.value.assign(value)).is_some();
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
            Work::List(length) => {
                short(&self.calculator.file[length]).map_or(0, i64::unsigned_abs).min(PATIENCE)
            }
        };
        !self.readings.has_paused
    }

    #[inline(always)]
    fn raises_alarm(&mut self, test: &Test, depth: u64) -> bool {
        let quiet = self.probes.quiet_index(test);
        if quiet.is_some_and(|index| self.readings.quiet[index].lasts(self.calculator.file)) {
            return false;
        }
        match *test {
            Test::Always => true,
            Test::Holds(index) => {
                let (condition, cuts) = &self.probes.conditions[index];
                let may_hold = self.calculator.holds(condition) != Some(false);
                if let (Some(quiet), Some(cuts), false) = (quiet, cuts, may_hold) {
                    self.readings.quiet[quiet].move_to(cuts, self.calculator.file);
                }
                may_hold
            }
            Test::DepthAtMost(deepest) => depth <= deepest,
            Test::Reads(ref span) => self.reads(span),
            Test::Changed(index) => self.has_changed(index),
        }
    }

    fn reads(&self, span: &Span) -> bool {
        let integer =
            |register: Register| short(&self.calculator.file[File::<Unpacked<L>>::register(register)]);
        span.addresses(integer).is_none_or(|range| {
            let mut places = self.probes.plan.unread.iter();
            places.any(|place| matches!(*place, Place::Memory(at) if range.contains(&at.into())))
        })
    }

    /// Whether the loop may go on at some point of an access to the word at `address`.
    #[inline(never)]
    pub fn allows(&mut self, access: Access, address: u32) -> bool {
        let (plan, place) = (&self.probes.plan, Place::Memory(address));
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

    /// After an armed run, whether any watch may have been set off.
    pub fn has_any_changed(&mut self) -> bool {
        (0..self.probes.watchers.len()).any(|index| self.has_changed(index))
    }

    /// Whether a watch may have been set off. If not, its new value is the one to compare with.
    #[inline(always)]
    fn has_changed(&mut self, index: usize) -> bool {
        let watcher = &self.probes.watchers[index];
        let may_hold = self.may_hold(watcher);
        let matters = if self.probes.plan.is_backward { self.readings.seen[index].held } else { may_hold };
        let (Some(old), Some(new)) =
            (self.readings.last_value(watcher, index), self.calculator.evaluate(&watcher.value))
        else {
            return true;
        };
        let is_same = || match watcher.is_by_type {
            true => old.word_type() == new.word_type(),
            false => is_same_word::<L, WIDTH>(old, new),
        };
        if matters && !is_same() {
            return true;
        }
        let seen = &mut self.readings.seen[index];
        seen.value.assign(new);
        seen.held = may_hold;
        if let Some(cuts) = &watcher.cuts {
            let quiet = &mut self.readings.quiet[index];
            if watcher.condition.is_none() || !may_hold {
                quiet.move_to(cuts, self.calculator.file);
            } else {
                *quiet = Quiet::nowhere();
            }
        }
        false
    }

    #[inline(always)]
    fn may_hold(&mut self, watcher: &Watcher) -> bool {
        watcher.condition.as_ref().is_none_or(|condition| self.calculator.holds(condition) != Some(false))
    }
}
