//! Fault injection: change trits during seeded runs, and see what the machine makes of it.

use std::{
    collections::BTreeMap,
    io::{self, Write},
};

use rand_xoshiro::{
    Xoshiro256PlusPlus,
    rand_core::{RngCore, SeedableRng},
};
use tfpu_isa_spec::{Image, Opcode, Register, Trit, Trits, Type};

use crate::{Config, Input, Limits, LoadError, Machine, Metered, Place, Stop, TrapKind};

/// The most output that the run without faults may write.
const MAX_OUTPUT: usize = 64 << 20;

/// The most work that the run without faults may do, for each step that it may take.
const WORK_PER_STEP: u64 = 64;

/// The steps and the work that a run with a fault has to spare, beyond twice those of the right run.
const SPARE: Limits = Limits::new(1000, 10_000_000);

/// The work of the run without faults from one report of progress to the next.
const WORK_PER_REPORT: u64 = 1 << 16;

/// What became of a run with a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// It halted with the right output.
    Masked,
    /// It trapped.
    Trapped,
    /// It was still running after twice the steps of the right run, and 1,000 more, or after twice
    /// its [work](Metered), and 10,000,000 more.
    Hung,
    /// It halted with other output.
    SilentlyWrong,
}

/// An experiment. Each run changes one word, at a step chosen evenly from those of the right run.
/// Half the runs choose a register: `sp`, or one that the right run writes. Half choose a word of
/// memory: any of the image, whether it is ever used or not, or another that the right run writes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Campaign {
    /// The machine.
    pub config: Config,
    /// The program's input.
    pub input: Vec<u8>,
    /// The number of runs with a fault.
    pub runs: u32,
    /// How many trits of the word change, from 1 to its width.
    pub trits: u32,
    /// The seed of every choice.
    pub seed: u64,
    /// The most steps that the right run may take. Its [work](Metered) may be 64 times as much, and
    /// 10,000,000 more.
    pub max_steps: u64,
}

impl Default for Campaign {
    fn default() -> Self {
        Self {
            config: Config::default(),
            input: Vec::new(),
            runs: 1000,
            trits: 1,
            seed: 1,
            max_steps: 20_000_000,
        }
    }
}

/// Why a campaign cannot start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CampaignError {
    /// The program does not load.
    #[error(transparent)]
    Load(#[from] LoadError),
    /// The program traps even without a fault.
    #[error("without any fault, the program ends in trap {0}")]
    Traps(TrapKind),
    /// The program does not halt in time even without a fault.
    #[error("without any fault, the program does not halt within {0} steps")]
    StepLimit(u64),
    /// The program writes too much.
    #[error("the program writes more than the limit of {MAX_OUTPUT} bytes")]
    TooMuchOutput,
    /// The program takes few steps, but such slow ones that it does not halt in time.
    #[error(
        "without any fault, the program does not halt within {0} units of work; a higher limit of steps allows more"
    )]
    WorkLimit(u64),
}

/// One run's fault, and what became of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// The steps that were taken before it.
    pub step: u64,
    /// The word that it changed.
    pub place: Place,
    /// What that word was.
    pub before: Trits,
    /// What it became.
    pub after: Trits,
    /// How the run ended.
    pub verdict: Verdict,
}

/// How far a campaign has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// The run without a fault, which comes first, has taken this many steps.
    Reference(u64),
    /// That run is about to ask for input, for the first time.
    Reads,
    /// A run with this fault has ended.
    Fault(Fault),
    /// This many runs with a fault are done.
    Runs(u32),
}

/// How many runs had each verdict, by the type that the word had before its fault.
pub type Tally = BTreeMap<Type, BTreeMap<Verdict, u32>>;

/// Compares output with the right one as it is written, and keeps none of it.
struct Comparison<'a>(Option<&'a [u8]>);

impl Write for Comparison<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.and_then(|rest| rest.strip_prefix(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The run without a fault.
struct Reference {
    output: Vec<u8>,
    steps: u64,
    work: u64,
    /// The registers, and the words of memory, that were loaded or written.
    used: [Vec<Place>; 2],
}

impl Campaign {
    /// Performs every run, and calls `progress` after each.
    pub fn run(&self, image: &Image, mut progress: impl FnMut()) -> Result<Tally, CampaignError> {
        self.run_with(image, |stage| {
            if let Progress::Runs(_) = stage {
                progress();
            }
        })
    }

    /// [`Campaign::run`], with reports during the run without a fault too, and of each fault.
    pub fn run_with(
        &self,
        image: &Image,
        mut progress: impl FnMut(Progress),
    ) -> Result<Tally, CampaignError> {
        let mut metered = Metered::coarse(image, self.config)?;
        metered.restart_with(Input::from_bytes(self.input.as_slice()), self.config.guards);
        let reference = self.reference(image, &mut metered, &mut progress)?;
        let limits = Limits::new(2 * reference.steps + SPARE.steps, 2 * reference.work + SPARE.work);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let mut below = |bound: u64| ((u128::from(random.next_u64()) * u128::from(bound)) >> 64) as u64;
        let mut tally = Tally::new();
        for done in 1..=self.runs {
            let mut output = Comparison(Some(&reference.output));
            metered.restart();
            metered.run(Limits::new(below(reference.steps), limits.work), &mut output);
            let places = &reference.used[below(2) as usize];
            let place = places[below(places.len() as u64) as usize];
            let step = metered.machine().steps();
            let before = metered.machine().get(place).unwrap_or(Trits::zero(image.width));
            let after = damage(before, self.trits, &mut below);
            metered.set(place, after);
            let verdict = match metered.run(limits, &mut output) {
                Stop::Halted if output.0 == Some(&[]) => Verdict::Masked,
                Stop::Trapped(_) => Verdict::Trapped,
                Stop::StepLimit => Verdict::Hung,
                _ => Verdict::SilentlyWrong,
            };
            *tally.entry(before.type_of()).or_default().entry(verdict).or_default() += 1;
            progress(Progress::Fault(Fault { step, place, before, after, verdict }));
            progress(Progress::Runs(done));
        }
        Ok(tally)
    }

    fn reference(
        &self,
        image: &Image,
        metered: &mut Metered,
        progress: &mut impl FnMut(Progress),
    ) -> Result<Reference, CampaignError> {
        let max_work = self.max_steps.saturating_mul(WORK_PER_STEP).saturating_add(SPARE.work);
        let mut output = Vec::new();
        let mut registers = [false; 32];
        let mut memory = vec![false; self.config.memory as usize];
        let mut next_report = 0;
        let mut has_read = false;
        memory[..image.words.len()].fill(true);
        registers[Register::SP.index()] = true;
        while !metered.machine().is_halted() {
            let steps = metered.machine().steps();
            if steps == self.max_steps {
                return Err(CampaignError::StepLimit(self.max_steps));
            }
            if metered.work() >= next_report {
                next_report = metered.work() + WORK_PER_REPORT;
                progress(Progress::Reference(steps));
            }
            if !has_read && is_about_to_read(metered.machine()) {
                has_read = true;
                progress(Progress::Reads);
            }
            let written = match metered.step(max_work, &mut output) {
                Err(Stop::Trapped(trap)) => return Err(CampaignError::Traps(trap.kind)),
                Err(Stop::StepLimit) => return Err(CampaignError::WorkLimit(max_work)),
                Ok(written) if output.len() <= MAX_OUTPUT => written,
                _ => return Err(CampaignError::TooMuchOutput),
            };
            for place in written {
                match place {
                    Place::Register(register) => registers[register.index()] = true,
                    Place::Memory(address) => memory[address as usize] = true,
                }
            }
        }
        let registers = Register::all().filter(|register| registers[register.index()]).map(Place::Register);
        let memory = (0..).zip(memory).filter(|entry| entry.1).map(|(address, _)| Place::Memory(address));
        let used = [registers.collect(), memory.collect()];
        Ok(Reference { output, steps: metered.machine().steps(), work: metered.work(), used })
    }
}

fn is_about_to_read(machine: &Machine) -> bool {
    machine
        .instruction(machine.pc())
        .is_some_and(|next| matches!(next.opcode(), Opcode::Read | Opcode::Getc | Opcode::Peekc))
}

/// `word` with `count` different trits each changed to one of its two other values.
fn damage(mut word: Trits, count: u32, below: &mut impl FnMut(u64) -> u64) -> Trits {
    let mut positions: Vec<u32> = (0..word.width()).collect();
    for _ in 0..count.min(word.width()) {
        let position = positions.swap_remove(below(positions.len() as u64) as usize);
        let index = (word.get(position) as i8 + 1) as u64;
        word = word.with(position, Trit::ALL[((index + 1 + below(2)) % 3) as usize]);
    }
    word
}
