//! Single runs of a scenario's program, within its limits.

use std::io::{self, Write};

use tfpu_emulator::{Config, Flags, Guards, Input, Limits, LoadError, Machine, Metered, Place, Stop, Trap};
use tfpu_isa_spec::{Register, Rounding, Trits};

use super::{ending::Ending, scenario::Scenario};

/// The most steps and work of one run.
pub(super) const LIMITS: Limits = Limits::new(1_000_000, 10_000_000);
/// The most bytes of output of one run.
const MAX_OUTPUT: usize = 1 << 20;

/// A run of a scenario's program, on any input and with any guards.
#[non_exhaustive]
pub struct Attempt {
    /// How it ended.
    pub ending: Ending,
    /// What the program printed.
    pub output: String,
    /// The trap that stopped the machine, even one that came after the goal.
    pub trap: Option<Trap>,
    /// The machine where it stopped.
    pub machine: Machine,
}

impl Scenario {
    /// Runs the program once, within the limits of [`Ending::Limit`]. [`Scenario::expand`] makes
    /// an `input` from text with `{...}`.
    pub fn attempt(&self, input: &str, guards: Guards) -> Result<Attempt, LoadError> {
        let mut runner = Runner::new(self)?;
        let Run { ending, output, stop, .. } = runner.run(input, guards, LIMITS.steps);
        let trap = if let Stop::Trapped(trap) = stop { Some(*trap) } else { None };
        Ok(Attempt { ending, output, trap, machine: runner.metered.into_machine() })
    }
}

/// One machine, for all the runs of a scenario.
pub(super) struct Runner<'a> {
    pub scenario: &'a Scenario,
    metered: Metered,
}

pub(super) struct Run {
    pub ending: Ending,
    pub output: String,
    pub stop: Stop,
    pub steps: u64,
    pub work: u64,
}

/// All that a program can change.
#[derive(PartialEq)]
pub(super) struct State {
    status: (u32, Flags, Rounding, u64),
    registers: Vec<Trits>,
    /// The words that differ from those that were loaded, by address.
    memory: Vec<(u32, Trits)>,
}

/// Output, which fails once it is full.
struct Capped(Vec<u8>);

impl Write for Capped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(&bytes[..bytes.len().min(MAX_OUTPUT - self.0.len())])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<'a> Runner<'a> {
    pub fn new(scenario: &'a Scenario) -> Result<Self, LoadError> {
        Ok(Self { scenario, metered: Metered::new(&scenario.image, Config::default())? })
    }

    /// Runs the program from its start, for at most `steps`.
    pub fn run(&mut self, input: &str, guards: Guards, steps: u64) -> Run {
        let mut output = Capped(Vec::new());
        self.metered.restart_with(Input::from_bytes(input), guards);
        let stop = self.metered.run(Limits::new(steps, LIMITS.work), &mut output);
        let output = String::from_utf8_lossy(&output.0).into_owned();
        let ending = if output.contains(&self.scenario.goal) { Ending::Goal } else { Ending::of(&stop) };
        Run { ending, output, stop, steps: self.metered.machine().steps(), work: self.metered.work() }
    }

    /// The state that the last run left.
    pub fn state(&mut self) -> State {
        let image = &self.scenario.image;
        let mut touched: Vec<u32> = self.metered.touched().collect();
        touched.sort_unstable();
        touched.dedup();
        let machine = self.metered.machine();
        let changed = |address: u32| {
            let loaded = image.words.get(address as usize).copied().unwrap_or(Trits::zero(image.width));
            let word = machine.get(Place::Memory(address))?;
            (word != loaded).then_some((address, word))
        };
        State {
            status: (machine.pc(), machine.flags(), machine.rounding(), machine.input_position()),
            registers: Register::all().map(|register| machine.register(register)).collect(),
            memory: touched.into_iter().filter_map(changed).collect(),
        }
    }
}
