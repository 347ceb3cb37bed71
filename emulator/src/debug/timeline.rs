//! A machine that can be put back to any earlier moment, by checkpoints and replay.
//!
//! A *moment* is a count of changes: instructions of the program, and the user's edits. Replay makes
//! the same changes again. It finds its input already read, and its output goes nowhere.

use std::{
    collections::BTreeMap,
    io::{self, Write},
    sync::atomic::{AtomicBool, Ordering},
};

use tfpu_isa_spec::{Instruction, Trits};

use super::checkpoints::{Checkpoints, Position};
use crate::{Machine, Place, Stop, Undo, machine::Plan};

/// The most instructions between two looks at the clock and at the interrupt.
const SLICE: u64 = 4096;

/// How far before the end of a replay checkpoints are put, so that the next steps back are short.
const LADDER: [u64; 7] = [1 << 20, 1 << 18, 1 << 16, 1 << 14, 1 << 12, 1 << 10, 1 << 8];

/// A jump back replays at least this many changes. It would otherwise now and then land just after
/// a checkpoint with a long gap before it.
const RUN_UP: u64 = 1 << 16;

pub(super) enum Edit {
    Set(Place, Trits),
    SetPc(u32),
    Execute(Box<Instruction>),
}

/// The change that led to the present moment.
enum Last {
    Unknown,
    Stepped(Undo),
    /// The instruction at this address, in the predecoded loop.
    Executed(u32),
}

pub(super) struct Interrupted;

/// Obeys a request to stop, and clears it.
pub(super) fn heed(interrupt: &AtomicBool) -> Result<(), Interrupted> {
    if interrupt.load(Ordering::Relaxed) {
        interrupt.store(false, Ordering::Relaxed);
        return Err(Interrupted);
    }
    Ok(())
}

/// An output, and the count of bytes that it adds to.
struct Counted<'a>(&'a mut dyn Write, &'a mut u64);

impl Write for Counted<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes).map(|()| *self.1 += bytes.len() as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub(super) struct Timeline {
    machine: Machine,
    now: u64,
    /// The bytes of output up to now.
    output: u64,
    last: Last,
    /// By the moment before each. Only while a motion goes back are there any from now on.
    edits: BTreeMap<u64, Edit>,
    checkpoints: Checkpoints,
}

impl Timeline {
    pub fn new(mut machine: Machine) -> Self {
        let checkpoints = Checkpoints::new(&mut machine);
        Self { machine, now: 0, output: 0, last: Last::Unknown, edits: BTreeMap::new(), checkpoints }
    }

    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The machine, for its input and its probes, or for an edit that is then [added](Self::add_edit).
    pub fn machine_mut(&mut self) -> &mut Machine {
        &mut self.machine
    }

    pub fn now(&self) -> u64 {
        self.now
    }

    pub fn position(&self) -> Position {
        Position { moment: self.now, output: self.output }
    }

    pub fn last_written(&self) -> Vec<Place> {
        match &self.last {
            Last::Unknown => Vec::new(),
            Last::Stepped(undo) => undo.places().collect(),
            Last::Executed(address) => self.machine.written_by(*address).collect(),
        }
    }

    pub fn follow(&mut self, plan: Plan) {
        self.machine.follow_plan(plan);
    }

    pub fn is_at_edit(&self) -> bool {
        self.edits.contains_key(&self.now)
    }

    /// Forgets the edits that have been taken back.
    pub fn drop_future(&mut self) {
        self.edits.split_off(&self.now);
    }

    /// Adds a change that has just been made to the machine by hand.
    pub fn add_edit(&mut self, edit: Edit, undo: Undo) {
        self.edits.insert(self.now, edit);
        self.count(1, Last::Stepped(undo));
    }

    /// Executes an instruction that is not the program's, as an edit.
    pub fn execute(&mut self, instruction: &Instruction, output: &mut dyn Write) -> Result<(), Stop> {
        let undo = self.machine.execute(instruction, &mut Counted(output, &mut self.output));
        undo.map(|undo| self.add_edit(Edit::Execute(Box::new(*instruction)), undo))
    }

    fn count(&mut self, changes: u64, last: Last) {
        self.last = last;
        self.now += changes;
        self.checkpoints.add_if_due(self.position(), &mut self.machine);
    }

    /// Executes the next instruction, by the plain definition of the machine.
    pub fn step(&mut self, output: &mut dyn Write) -> Result<(), Stop> {
        let undo = self.machine.step(&mut Counted(output, &mut self.output));
        undo.map(|undo| self.count(1, Last::Stepped(undo)))
    }

    /// Runs a slice of at most `changes` in the predecoded loop, and tells whether that is stuck at a
    /// change that needs [`step`](Self::step).
    pub fn run(&mut self, changes: u64, is_armed: bool, output: &mut dyn Write) -> io::Result<bool> {
        let (wanted, steps) = (changes.min(SLICE), self.machine.steps());
        let next_edit = self.edits.range(self.now..).next().map_or(u64::MAX, |(&moment, _)| moment);
        let output = &mut Counted(output, &mut self.output);
        let burst = self.machine.burst(wanted.min(next_edit - self.now), is_armed, output);
        let made = self.machine.steps() - steps;
        if let Some(address) = burst.last {
            self.count(made, Last::Executed(address));
        }
        burst.result.map(|()| made < wanted && !burst.has_paused)
    }

    /// Goes back to the last checkpoint up to `moment`.
    pub fn rewind(&mut self, moment: u64) {
        let position = self.checkpoints.rewind(moment, &mut self.machine);
        self.now = position.moment;
        self.output = position.output;
        self.last = Last::Unknown;
    }

    /// Makes the next change again. If that could fail, replay would end there.
    pub fn step_again(&mut self) -> Result<(), Interrupted> {
        let output = &mut Counted(&mut io::sink(), &mut self.output);
        let undo = match self.edits.get(&self.now) {
            None => self.machine.step(output).ok(),
            Some(&Edit::Set(place, word)) => self.machine.set(place, word),
            Some(&Edit::SetPc(address)) => self.machine.set_pc(address),
            Some(Edit::Execute(instruction)) => self.machine.execute(instruction, output).ok(),
        };
        debug_assert!(undo.is_some(), "replay went another way");
        undo.map(|undo| self.count(1, Last::Stepped(undo))).ok_or(Interrupted)
    }

    /// [`run`](Self::run), for changes that were made before, up to the moment `end`.
    pub fn run_again(&mut self, end: u64, is_armed: bool) -> bool {
        self.run(end - self.now, is_armed, &mut io::sink()).unwrap_or(true)
    }

    /// Goes on to a moment that was reached before.
    pub fn replay(&mut self, moment: u64, interrupt: &AtomicBool) -> Result<(), Interrupted> {
        while self.now < moment {
            heed(interrupt)?;
            if self.run_again(moment, false) {
                self.step_again()?;
            }
        }
        Ok(())
    }

    /// The same, and leaves a checkpoint there.
    pub fn replay_and_mark(&mut self, moment: u64, interrupt: &AtomicBool) -> Result<(), Interrupted> {
        if moment > self.now {
            self.replay(moment, interrupt)?;
            self.checkpoints.add(self.position(), &mut self.machine);
        }
        Ok(())
    }

    /// Goes back to a moment.
    pub fn go_back(&mut self, moment: u64, interrupt: &AtomicBool) -> Result<(), Interrupted> {
        if moment < self.now {
            self.rewind(moment.saturating_sub(RUN_UP.min(self.now - moment)));
        }
        LADDER
            .iter()
            .try_for_each(|&distance| self.replay_and_mark(moment.saturating_sub(distance), interrupt))
            .or_else(|_| self.break_off(moment, interrupt))?;
        self.replay(moment, interrupt).or_else(|_| self.break_off(moment, interrupt))
    }

    /// Ends an interrupted replay at `moment`, since stopping earlier could pass over a breakpoint.
    /// Only a second interrupt stops it at once.
    pub fn break_off(&mut self, moment: u64, interrupt: &AtomicBool) -> Result<(), Interrupted> {
        self.replay(moment, interrupt).and(Err(Interrupted))
    }
}
