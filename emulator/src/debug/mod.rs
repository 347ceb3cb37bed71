//! The debugger's engine: breakpoints, watches, and a history that runs a machine backwards.

mod breakpoint;
mod checkpoints;
mod event;
mod expression;
mod journey;
mod lookout;
mod motion;
mod search;
mod timeline;

use std::{collections::BTreeMap, io::Write, sync::atomic::AtomicBool};

use tfpu_isa_spec::{Image, Instruction, Trits};

pub use self::{
    breakpoint::{Breakpoint, Trigger},
    event::Event,
    expression::Expression,
    motion::{Direction, Motion},
};
use self::{
    journey::{Events, Journey},
    lookout::Lookout,
    motion::Goal,
    timeline::{Edit, Timeline},
};
use crate::{Config, Input, LoadError, Machine, Place, Stop};

/// At least this many changes can be taken back. In fact all can.
pub const HISTORY: usize = 1_500_000;

/// A machine under control.
///
/// Its history takes under 256 MiB, besides the input that was read and the changes made by hand.
pub struct Debugger {
    /// The most instructions that one motion executes or takes back. At first there is no limit.
    pub step_limit: u64,
    timeline: Timeline,
    config: Config,
    breakpoints: BTreeMap<u32, Breakpoint>,
    last_number: u32,
    others: Vec<Event>,
}

impl Debugger {
    /// A debugger that is stopped at `main`.
    pub fn new(image: &Image, config: Config, input: Input) -> Result<Self, LoadError> {
        let mut machine = Machine::new(image, config)?;
        machine.replace_input(input);
        Ok(Self {
            step_limit: u64::MAX,
            timeline: Timeline::new(machine),
            config,
            breakpoints: BTreeMap::new(),
            last_number: 0,
            others: Vec::new(),
        })
    }

    /// Starts a program afresh, with the input rewound and the breakpoints kept.
    pub fn load(&mut self, image: &Image) -> Result<(), LoadError> {
        let machine = Machine::new(image, self.config)?;
        let mut input = self.timeline.machine_mut().replace_input(Input::default());
        input.seek(0);
        self.start(machine, input);
        Ok(())
    }

    /// [`Debugger::load`], with another input.
    pub fn restart(&mut self, image: &Image, input: Input) -> Result<(), LoadError> {
        self.start(Machine::new(image, self.config)?, input);
        Ok(())
    }

    fn start(&mut self, mut machine: Machine, input: Input) {
        machine.replace_input(input);
        self.timeline = Timeline::new(machine);
        self.others.clear();
    }

    /// Drops the input that has arrived and that the program has not consumed, so that its source is
    /// asked again. What the program has consumed stays, and ends as a line.
    pub fn discard_input(&mut self) {
        self.timeline.machine_mut().discard_input();
    }

    /// The machine.
    pub fn machine(&self) -> &Machine {
        self.timeline.machine()
    }

    /// How many changes can be taken back, and whether that reaches the start, as it always does.
    pub fn history(&self) -> (usize, bool) {
        (self.timeline.now().try_into().unwrap_or(usize::MAX), true)
    }

    /// How many bytes of output led up to the present. Going backward takes some back.
    pub fn output_position(&self) -> u64 {
        self.timeline.position().output
    }

    /// The places that the last change wrote to.
    pub fn last_written(&self) -> impl Iterator<Item = Place> {
        self.timeline.last_written().into_iter()
    }

    /// Adds a breakpoint or a watch, and returns its number.
    pub fn add(&mut self, trigger: Trigger, condition: Option<Expression>, temporary: bool) -> u32 {
        self.last_number += 1;
        let point = Breakpoint { trigger, condition, temporary, hits: 0, enabled: true, ignore: 0 };
        self.breakpoints.insert(self.last_number, point);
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
        let undo = self.timeline.machine_mut().set(place, word);
        undo.map(|undo| self.timeline.add_edit(Edit::Set(place, word), undo)).is_some()
    }

    /// [`Machine::set_pc`], as a change that can be taken back. It tells whether it was allowed.
    pub fn set_pc(&mut self, address: u32) -> bool {
        let undo = self.timeline.machine_mut().set_pc(address);
        undo.map(|undo| self.timeline.add_edit(Edit::SetPc(address), undo)).is_some()
    }

    /// [`Machine::execute`], as a change that can be taken back.
    pub fn execute(&mut self, instruction: &Instruction, output: &mut dyn Write) -> Result<(), Stop> {
        self.timeline.execute(instruction, output)
    }

    /// The breakpoint at the current instruction, if one stops the program here.
    pub fn check_here(&mut self) -> Option<Event> {
        let machine = self.timeline.machine();
        self.others = Lookout::new(&mut self.breakpoints, machine).check(machine);
        self.first_event()
    }

    /// Runs until the motion is complete or something stops it. `interrupt` is cleared when obeyed.
    ///
    /// Going backward prints and reads nothing. Changes made by hand that it takes back are forgotten,
    /// and going forward again executes the program afresh, on the same input.
    pub fn resume(
        &mut self,
        motion: Motion,
        direction: Direction,
        output: &mut dyn Write,
        interrupt: &AtomicBool,
    ) -> Event {
        let journey = Journey {
            lookout: Lookout::new(&mut self.breakpoints, self.timeline.machine()),
            goal: Goal::new(motion, self.timeline.machine()),
            timeline: &mut self.timeline,
            fuel: self.step_limit,
            interrupt,
        };
        let ended = match direction {
            Direction::Forward => journey.forward(output),
            Direction::Backward => journey.backward(),
        };
        self.timeline.drop_future();
        self.others = ended.err().map_or_else(Vec::new, |Events(events)| events);
        self.first_event().unwrap_or(Event::Arrived)
    }

    /// The other breakpoints and watches that stopped the program together with the last event. They
    /// have higher numbers.
    pub fn others(&self) -> &[Event] {
        &self.others
    }

    fn first_event(&mut self) -> Option<Event> {
        (!self.others.is_empty()).then(|| self.others.remove(0))
    }
}
