//! The debugger's engine: breakpoints, watches, and a history that runs a machine backwards.

mod expression;

use std::{
    collections::{BTreeMap, VecDeque},
    io::Write,
    sync::atomic::{AtomicBool, Ordering},
};

use tfpu_isa_spec::{Image, Instruction, Trits};

pub use self::expression::Expression;
use crate::{Config, Input, LoadError, Machine, Place, Stop, TrapKind, Undo};

/// How many changes are remembered. At no more than 128 bytes each, they take under 192 MiB.
pub const HISTORY: usize = 1_500_000;
const _: () = assert!(size_of::<Undo>() <= 128);

/// Something that stops a running program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trigger {
    /// The next instruction is at this address.
    Address(u32),
    /// The word in a place changes.
    Value(Place),
    /// The type of the word in a place changes.
    Type(Place),
}

/// A breakpoint or a watch.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breakpoint {
    /// What sets it off.
    pub trigger: Trigger,
    /// A boolean that must not be false, if there is one.
    pub condition: Option<Expression>,
    /// Whether it is deleted once it has stopped the program.
    pub temporary: bool,
    /// How many times it has stopped the program.
    pub hits: u64,
}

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
}

/// Why the debugger stopped.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// The motion is complete.
    Arrived,
    /// The breakpoint with this number was reached.
    Breakpoint(u32),
    /// A watched word changed. Going backward, `new` is the earlier word.
    Watch {
        /// The number of the watch.
        number: u32,
        /// Where the word is.
        place: Place,
        /// The word before this motion's last step.
        old: Trits,
        /// The word now.
        new: Trits,
    },
    /// The condition of the breakpoint with this number is no boolean, or traps.
    BadCondition(u32, TrapKind),
    /// The machine halted or trapped, or its input or output failed.
    Stopped(Stop),
    /// The caller asked for a stop.
    Interrupted,
    /// There is nothing left to take back, because this is the first instruction.
    AtStart,
    /// There is nothing left to take back, because older history was dropped.
    HistoryUsedUp,
}

/// A machine under control.
pub struct Debugger {
    /// The most instructions that one motion executes or takes back. At first there is no limit.
    pub step_limit: u64,
    machine: Machine,
    config: Config,
    history: VecDeque<Undo>,
    history_is_whole: bool,
    breakpoints: BTreeMap<u32, Breakpoint>,
    last_number: u32,
}

impl Debugger {
    /// A debugger that is stopped at `main`.
    pub fn new(image: &Image, config: Config, input: Input) -> Result<Self, LoadError> {
        let mut machine = Machine::new(image, config)?;
        machine.replace_input(input);
        let (history, breakpoints) = Default::default();
        Ok(Self {
            step_limit: u64::MAX,
            machine,
            config,
            history,
            history_is_whole: true,
            breakpoints,
            last_number: 0,
        })
    }

    /// Starts a program afresh, with the input rewound and the breakpoints kept.
    pub fn load(&mut self, image: &Image) -> Result<(), LoadError> {
        let mut input = std::mem::replace(&mut self.machine, Machine::new(image, self.config)?)
            .replace_input(Input::default());
        input.seek(0);
        self.machine.replace_input(input);
        (self.history, self.history_is_whole) = (VecDeque::new(), true);
        Ok(())
    }

    /// The machine.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// How many changes can be taken back, and whether that reaches the start.
    pub fn history(&self) -> (usize, bool) {
        (self.history.len(), self.history_is_whole)
    }

    /// The places that the last change wrote to.
    pub fn last_written(&self) -> impl Iterator<Item = Place> {
        self.history.back().into_iter().flat_map(Undo::places)
    }

    /// Adds a breakpoint or a watch, and returns its number.
    pub fn add(&mut self, trigger: Trigger, condition: Option<Expression>, temporary: bool) -> u32 {
        self.last_number += 1;
        self.breakpoints.insert(self.last_number, Breakpoint { trigger, condition, temporary, hits: 0 });
        self.last_number
    }

    /// The breakpoints and watches, by number.
    pub fn breakpoints(&self) -> &BTreeMap<u32, Breakpoint> {
        &self.breakpoints
    }

    /// The breakpoint or watch with this number, to change.
    pub fn breakpoint_mut(&mut self, number: u32) -> Option<&mut Breakpoint> {
        self.breakpoints.get_mut(&number)
    }

    /// Deletes a breakpoint or a watch, and tells whether there was one.
    pub fn delete(&mut self, number: u32) -> bool {
        self.breakpoints.remove(&number).is_some()
    }

    /// [`Machine::set`], as a change that can be taken back. It tells whether it was allowed.
    pub fn set(&mut self, place: Place, word: Trits) -> bool {
        self.machine.set(place, word).map(|undo| self.remember(undo)).is_some()
    }

    /// [`Machine::set_pc`], as a change that can be taken back. It tells whether it was allowed.
    pub fn set_pc(&mut self, address: u32) -> bool {
        self.machine.set_pc(address).map(|undo| self.remember(undo)).is_some()
    }

    /// [`Machine::execute`], as a change that can be taken back.
    pub fn execute(&mut self, instruction: &Instruction, output: &mut dyn Write) -> Result<(), Stop> {
        self.machine.execute(instruction, output).map(|undo| self.remember(undo))
    }

    fn remember(&mut self, undo: Undo) {
        if self.history.len() == HISTORY {
            self.history.pop_front();
            self.history_is_whole = false;
        } else if self.history.len() == self.history.capacity() {
            // Doubling would pass the limit by half.
            self.history.reserve_exact(if self.history.len() < 4096 {
                4096
            } else {
                HISTORY - self.history.len()
            });
        }
        self.history.push_back(undo);
    }

    /// The breakpoint at the current instruction, if one stops the program here.
    pub fn check_here(&mut self) -> Option<Event> {
        self.check(&[])
    }

    /// Runs until the motion is complete or something stops it. `interrupt` is cleared when obeyed.
    pub fn resume(
        &mut self,
        motion: Motion,
        direction: Direction,
        output: &mut dyn Write,
        interrupt: &AtomicBool,
    ) -> Event {
        let (start, mut level, mut count) = (self.machine.pc(), self.machine.depth(), 0);
        let (mut watched, mut fuel) = (Vec::new(), 0..self.step_limit);
        while !matches!(motion, Motion::Step(steps) | Motion::Next(steps) if steps == count) {
            if interrupt.load(Ordering::Relaxed) {
                interrupt.store(false, Ordering::Relaxed);
                return Event::Interrupted;
            }
            if fuel.next().is_none() {
                return Event::Stopped(Stop::StepLimit);
            }
            watched.clear();
            watched.extend(self.breakpoints.iter().filter_map(|(&number, point)| match point.trigger {
                Trigger::Value(place) | Trigger::Type(place) => Some((number, self.machine.get(place)?)),
                Trigger::Address(_) => None,
            }));
            if let Some(event) = self.advance(direction, output).or_else(|| self.check(&watched)) {
                return event;
            }
            let (pc, depth) = (self.machine.pc(), self.machine.depth());
            match motion {
                Motion::Step(_) => count += 1,
                Motion::Next(_) if depth <= level => (count, level) = (count + 1, depth),
                Motion::Finish | Motion::Until(_) | Motion::OutOfLoop if depth < level => break,
                Motion::Until(address) if pc == address => break,
                Motion::OutOfLoop if depth == level && pc > start => break,
                _ => {}
            }
        }
        Event::Arrived
    }

    /// Moves by one instruction, and tells if the machine can go no further.
    fn advance(&mut self, direction: Direction, output: &mut dyn Write) -> Option<Event> {
        match direction {
            Direction::Forward => match self.machine.step(output) {
                Ok(undo) => self.remember(undo),
                Err(stop) => return Some(Event::Stopped(stop)),
            },
            Direction::Backward => match self.history.pop_back() {
                Some(undo) => self.machine.undo(undo),
                None if self.history_is_whole => return Some(Event::AtStart),
                None => return Some(Event::HistoryUsedUp),
            },
        }
        (direction == Direction::Forward && self.machine.is_halted()).then_some(Event::Stopped(Stop::Halted))
    }

    /// The first breakpoint or watch that stops the program, given the watched words as they were.
    fn check(&mut self, watched: &[(u32, Trits)]) -> Option<Event> {
        let machine = &self.machine;
        let (number, event) = self.breakpoints.iter_mut().find_map(|(&number, point)| {
            let event = match point.trigger {
                Trigger::Address(address) => {
                    (address == machine.pc()).then_some(Event::Breakpoint(number))?
                }
                Trigger::Value(place) | Trigger::Type(place) => {
                    let (old, new) = (watched.iter().find(|entry| entry.0 == number)?.1, machine.get(place)?);
                    let changed = old != new
                        && (point.trigger == Trigger::Value(place) || old.type_of() != new.type_of());
                    changed.then_some(Event::Watch { number, place, old, new })?
                }
            };
            match point.condition.as_ref().map(|condition| condition.evaluate(machine)) {
                Some(Err(kind)) => return Some((None, Event::BadCondition(number, kind))),
                Some(Ok(word)) if !word.is_boolean() => {
                    return Some((None, Event::BadCondition(number, TrapKind::Type)));
                }
                Some(Ok(word)) if word.positive() == 0 => return None,
                _ => point.hits += 1,
            }
            Some((point.temporary.then_some(number), event))
        })?;
        number.map(|number| self.delete(number));
        Some(event)
    }
}
