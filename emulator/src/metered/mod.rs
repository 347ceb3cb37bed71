//! A machine for experiments, which run a program many times and must not wait long for any run.

mod price;

use std::io::{self, Write};

use arrayvec::ArrayVec;
use tfpu_isa_spec::{Image, Instruction, Opcode, Operand, Register, Trits};

use self::price::{Grain, Price};
use crate::{
    AluKind, Config, Guards, Input, LoadError, Machine, Place, Stop,
    machine::{Log, Plan, Snapshot},
};

/// Where a run ends, counted from the start of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The most steps.
    pub steps: u64,
    /// The most units of [work](Metered).
    pub work: u64,
}

impl Limits {
    /// So many steps, and so much work.
    pub const fn new(steps: u64, work: u64) -> Self {
        Self { steps, work }
    }
}

/// A machine that counts its work, and can go back to its start.
///
/// One step may take a million times as long as another, so a limit of steps does not bound the time.
/// A limit of *work* does. Every step is one unit of it, and a slow one is more, by its operands: a
/// unit for each quarter of a microsecond that it may take. No clock is read, so a run ends at the
/// same step on every host.
///
/// Going back costs only as much as the run has written, however large the memory is.
pub struct Metered {
    machine: Machine,
    start: Snapshot,
    /// What has been overwritten since the start, apart from what the machine is still logging.
    log: Log,
    grain: Grain,
    /// The work so far, beyond a unit for each step.
    surcharge: u64,
}

/// Counts the bytes that pass through it.
struct Counted<'a> {
    output: &'a mut dyn Write,
    bytes: u64,
}

impl Write for Counted<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.write(bytes).inspect(|&count| self.bytes += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

impl Metered {
    /// A machine that is about to execute `main`. Its input is empty.
    pub fn new(image: &Image, config: Config) -> Result<Self, LoadError> {
        Self::with_grain(Grain::Fine, image, config)
    }

    /// The same, with prices that take less time to find, and bound the time more loosely.
    pub(crate) fn coarse(image: &Image, config: Config) -> Result<Self, LoadError> {
        Self::with_grain(Grain::Coarse, image, config)
    }

    fn with_grain(grain: Grain, image: &Image, config: Config) -> Result<Self, LoadError> {
        let mut machine = Machine::new(image, config)?;
        machine.keep_history();
        machine.follow_plan(Plan { opcodes: grain.opcodes(image.width), ..Plan::default() });
        let start = machine.snapshot();
        Ok(Self { machine, start, log: Log::default(), grain, surcharge: 0 })
    }

    /// The machine as it is now.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The machine as it is now, to keep.
    pub fn into_machine(self) -> Machine {
        self.machine
    }

    /// The work that it has done since the start.
    pub fn work(&self) -> u64 {
        self.machine.steps() + self.surcharge
    }

    /// The words of memory that may have changed since the start, in no order. No other has.
    pub fn touched(&mut self) -> impl Iterator<Item = u32> {
        let size = self.machine.memory_size();
        self.log.absorb(self.machine.take_log());
        self.log.addresses().filter(move |&address| address < size)
    }

    /// Goes back to the start of the program, and of its input.
    pub fn restart(&mut self) {
        for log in [self.machine.take_log(), std::mem::take(&mut self.log)] {
            self.machine.roll_back(&log);
        }
        self.machine.return_to(&self.start);
        self.surcharge = 0;
    }

    /// Goes back to the start of the program, with another input and other guards.
    pub fn restart_with(&mut self, input: Input, guards: Guards) {
        self.restart();
        self.machine.replace_input(input);
        self.machine.set_guards(guards);
        self.machine.keep_history();
    }

    /// [`Machine::set`].
    pub(crate) fn set(&mut self, place: Place, word: Trits) {
        self.machine.set(place, word);
    }

    /// Runs on until it stops, or meets a limit. Either limit gives [`Stop::StepLimit`].
    pub fn run(&mut self, limits: Limits, output: &mut dyn Write) -> Stop {
        let fuel = |this: &Self| {
            limits.steps.saturating_sub(this.machine.steps()).min(limits.work.saturating_sub(this.work()))
        };
        while !self.machine.is_halted() {
            // The loop stops short of each instruction that has a price, as of each that it cannot do.
            if self.is_fast()
                && let Err(error) = self.machine.burst(fuel(self), true, output).result
            {
                return Stop::Io(error);
            }
            if fuel(self) == 0 {
                return Stop::StepLimit;
            }
            if let Err(stop) = self.step(limits.work, output) {
                return stop;
            }
        }
        Stop::Halted
    }

    /// Executes the next instruction, unless that would take the work past `max_work`. It gives the
    /// places that were written to.
    pub(crate) fn step(&mut self, max_work: u64, output: &mut dyn Write) -> Result<ArrayVec<Place, 2>, Stop> {
        let Some(instruction) = self.machine.instruction(self.machine.pc()) else {
            self.charge(0, max_work)?;
            return Ok(self.machine.step(output)?.places().collect());
        };
        let Price { quick, slow } = Price::of(&instruction, &self.machine, self.grain);
        self.charge(quick, max_work)?;
        if let Some(written) = self.operate_quickly(&instruction) {
            return Ok(written);
        }
        self.charge(slow, max_work)?;
        let position = self.machine.input_position();
        let mut output = Counted { output, bytes: 0 };
        let undo = self.machine.step(&mut output)?;
        let consumed = self.machine.input_position() - position;
        self.surcharge += price::of_text(&instruction, &self.machine, consumed, output.bytes);
        Ok(undo.places().collect())
    }

    /// Gives an operation of the ALU to the predecoded loop, which may decline it.
    fn operate_quickly(&mut self, instruction: &Instruction) -> Option<ArrayVec<Place, 2>> {
        let (Opcode::Alu(_), &[Operand::Register(result), ..], true) =
            (instruction.opcode(), instruction.operands(), self.is_fast())
        else {
            return None;
        };
        self.machine.burst(1, false, &mut io::sink()).last?;
        Some((result != Register::ZERO).then_some(Place::Register(result)).into_iter().collect())
    }

    fn charge(&mut self, price: u64, max_work: u64) -> Result<(), Stop> {
        if self.work() + price >= max_work {
            return Err(Stop::StepLimit);
        }
        self.surcharge += price;
        Ok(())
    }

    fn is_fast(&self) -> bool {
        self.machine.alu().kind() == AluKind::Fast
    }
}
