//! The machine: registers, one memory for code and data, and the guards between them.
//!
//! `step` is the whole definition of an instruction. The loop in `predecoded` runs every
//! instruction that cannot trap much faster, from the `cache`, and hands the others back to it.

mod cache;
mod calls;
mod cell;
mod checks;
mod effect;
mod engine;
mod fields;
mod file;
mod footprint;
mod formula;
mod guards;
mod input;
mod journal;
mod numbers;
mod operations;
mod plan;
mod port;
mod predecoded;
mod probe;
mod quiet;
mod sources;
mod step;
mod store;
mod streams;
mod supervision;
mod tester;
mod unguarded;

use std::{fmt, io};

use tfpu_isa_spec::{Flags, Image, ImageError, Instruction, MAX_MEMORY, Pool, Register, Rounding, Trits};

use self::{calls::Calls, engine::Engine, predecoded::State, store::Store, streams::Streams};
pub use self::{
    effect::Undo,
    guards::{Guard, Guards},
    input::Input,
    numbers::Numbers,
};
pub(crate) use self::{
    journal::Log,
    plan::{Fence, Plan, Watch},
    supervision::Snapshot,
};
use crate::{Alu, AluKind, TrapKind};

/// How to build a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Config {
    /// The number of words of memory: 2^20 by default, and at most [`MAX_MEMORY`].
    pub memory: u32,
    /// The datapath.
    pub alu: AluKind,
    /// The guards that are on: all, by default.
    pub guards: Guards,
    /// How the numbers of its input are written.
    pub numbers: Numbers,
}

impl Default for Config {
    fn default() -> Self {
        Self { memory: 1 << 20, alu: AluKind::Fast, guards: Guards::ALL, numbers: Numbers::default() }
    }
}

/// Why a machine cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// The image is not sound.
    #[error(transparent)]
    Image(#[from] ImageError),
    /// The memory asked for is past the limit.
    #[error("a memory has at most {MAX_MEMORY} words")]
    MemoryTooLarge,
    /// The program does not fit in memory.
    #[error("the program has {words} words, but memory has only {memory}")]
    ProgramTooLarge {
        /// The size of the program.
        words: usize,
        /// The size of memory.
        memory: u32,
    },
}

/// Somewhere that holds a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// A register.
    Register(Register),
    /// An address in memory.
    Memory(u32),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Register(register) => register.fmt(f),
            Self::Memory(address) => f.pad(&format!("[{address}]")),
        }
    }
}

/// An instruction that was refused. It changed nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trap {
    /// Why.
    pub kind: TrapKind,
    /// The guard that fired, if it is one that can be switched off.
    pub guard: Option<Guard>,
    /// Where the instruction is.
    pub address: u32,
    /// The instruction, if the word there is one.
    pub instruction: Option<Instruction>,
    /// The words that it read, each with its place unless it is a constant.
    pub operands: Vec<(Option<Place>, Trits)>,
    /// What else there is to say. It is safe to show on a terminal.
    pub detail: Option<String>,
}

/// Why a machine stopped. After any but `Halted` it can go on.
#[derive(Debug)]
#[non_exhaustive]
pub enum Stop {
    /// It executed `halt`.
    Halted,
    /// An instruction trapped.
    Trapped(Box<Trap>),
    /// It took as many steps as it was allowed.
    StepLimit,
    /// Reading its input or writing its output failed.
    Io(io::Error),
}

/// A machine with a program in its memory.
pub struct Machine {
    width: u32,
    store: Box<dyn Engine>,
    pool: Pool,
    pc: u32,
    alu: Alu,
    guards: Guards,
    input: Input,
    /// Whether the last `read` or `getc` met the end of input.
    at_end: bool,
    halted: bool,
    steps: u64,
    calls: Calls,
}

impl Machine {
    /// A machine that is about to execute `main`. Its input is empty.
    pub fn new(image: &Image, config: Config) -> Result<Self, LoadError> {
        image.validate()?;
        if config.memory > MAX_MEMORY {
            return Err(LoadError::MemoryTooLarge);
        }
        if image.words.len() > config.memory as usize {
            return Err(LoadError::ProgramTooLarge { words: image.words.len(), memory: config.memory });
        }
        let mut machine = Self {
            width: image.width,
            store: match image.width {
                32 => Box::new(Store::<u64, 32>::new(&image.words, config.memory)),
                64 => Box::new(Store::<u64, 64>::new(&image.words, config.memory)),
                _ => Box::new(Store::<u128, 128>::new(&image.words, config.memory)),
            },
            pool: image.pool.clone(),
            pc: image.entry,
            alu: Alu::new(config.alu, image.rounding),
            guards: config.guards,
            input: Input::default(),
            at_end: false,
            halted: false,
            steps: 0,
            calls: Calls::new(),
        };
        machine.input.numbers = config.numbers;
        machine.store.set_register(Register::SP, machine.integer(config.memory));
        Ok(machine)
    }

    /// Gives the program another input, and returns the one it had.
    pub fn replace_input(&mut self, mut input: Input) -> Input {
        input.numbers = self.input.numbers;
        std::mem::replace(&mut self.input, input)
    }

    /// Executes at most `fuel` instructions. What the program prints goes to `output`.
    pub fn run(&mut self, fuel: u64, output: &mut dyn io::Write) -> Stop {
        let end = self.steps.saturating_add(fuel);
        while !self.halted {
            if self.alu.kind() == AluKind::Fast
                && let Err(error) = self.run_predecoded(end - self.steps, &mut None, output)
            {
                return Stop::Io(error);
            }
            if self.steps == end {
                return Stop::StepLimit;
            }
            if let Err(stop) = self.step(output) {
                return stop;
            }
            self.input.forget();
        }
        Stop::Halted
    }

    /// Executes at most `fuel` instructions, until one needs [`Machine::step`]. Each is predecoded
    /// when it is first met. `jump` is left with both ends of the last jump.
    fn run_predecoded(
        &mut self,
        mut fuel: u64,
        jump: &mut Option<[u32; 2]>,
        output: &mut dyn io::Write,
    ) -> io::Result<()> {
        const NOWHERE: [u32; 2] = [u32::MAX; 2];
        loop {
            let mut state = State {
                calls: &mut self.calls,
                pc: self.pc,
                fuel,
                is_alarmed: false,
                jump: jump.unwrap_or(NOWHERE),
                mode: self.alu.rounding,
                flags: self.alu.flags,
                streams: Streams { input: &mut self.input, at_end: &mut self.at_end, output, error: None },
            };
            self.store.run(&mut state);
            self.steps += fuel - state.fuel;
            fuel = state.fuel;
            self.pc = state.pc;
            *jump = (state.jump != NOWHERE).then_some(state.jump);
            self.alu.rounding = state.mode;
            self.alu.flags = state.flags;
            if let Some(error) = state.streams.error {
                return Err(error);
            }
            if state.is_alarmed || !self.store.is_undecoded(self.pc) {
                return Ok(());
            }
            let previous =
                (self.pc > 0 && self.store.journal().is_on()).then(|| self.instruction(self.pc - 1));
            self.store.predecode(self.pc, self.instruction(self.pc), previous.flatten());
        }
    }

    /// The width of its words.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of words of memory.
    pub fn memory_size(&self) -> u32 {
        self.store.memory_size()
    }

    /// The address of the next instruction, or of the `halt` that stopped it.
    pub fn pc(&self) -> u32 {
        self.pc
    }

    /// How many instructions it has executed.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Whether it has executed `halt`.
    pub fn is_halted(&self) -> bool {
        self.halted
    }

    /// The sticky flags.
    pub fn flags(&self) -> Flags {
        self.alu.flags
    }

    /// The rounding mode.
    pub fn rounding(&self) -> Rounding {
        self.alu.rounding
    }

    /// Its ALU.
    pub fn alu(&self) -> &Alu {
        &self.alu
    }

    /// How many bytes of input it has consumed.
    pub fn input_position(&self) -> u64 {
        self.input.position()
    }

    /// The word in a register.
    pub fn register(&self, register: Register) -> Trits {
        self.store.register(register)
    }

    /// The word in a place, past every guard. An address outside memory has none.
    pub fn get(&self, place: Place) -> Option<Trits> {
        match place {
            Place::Register(register) => Some(self.register(register)),
            Place::Memory(address) => (address < self.memory_size()).then(|| self.store.word(address)),
        }
    }

    /// The instruction at `address`, if the word there is one.
    pub fn instruction(&self, address: u32) -> Option<Instruction> {
        Instruction::decode(self.get(Place::Memory(address))?, address, &self.pool)
    }

    /// How many calls have not returned.
    pub fn depth(&self) -> u64 {
        self.calls.depth
    }

    /// The addresses of the calls that have not returned, innermost first. At most the last 65,536
    /// are known. No program can read or change this record except by calling and returning.
    pub fn call_chain(&self) -> impl Iterator<Item = u32> {
        self.calls.chain()
    }

    /// The word for an address or a small count.
    fn integer(&self, value: u32) -> Trits {
        Trits::integer(self.width, value.into()).expect("an address fits every width")
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;
    use tfpu_isa_spec::{Op, Opcode, Operand, Word64};

    use super::*;

    #[test]
    fn lockstep_stops_at_the_first_result_that_a_broken_cell_spoils() {
        let r1 = Operand::Register(Register::new(1).unwrap());
        let mut image = Image::new(64, Rounding::Truncate);
        for (address, addend) in (0..).zip(["1", "4", "1024", "1"]) {
            let addend = Operand::Constant(addend.parse::<Word64>().unwrap().trits());
            let add = Instruction::new(Opcode::Alu(Op::Add), &[r1, r1, addend]).unwrap();
            image.words.push(add.encode(64, address, &mut image.pool));
        }
        let mut machine = Machine::new(&image, Config::default()).unwrap();
        machine.alu = Alu::with_broken_cell(6);

        let Stop::Trapped(trap) = machine.run(4, &mut io::sink()) else { panic!("no trap") };
        assert_eq!((trap.kind, trap.address, machine.steps()), (TrapKind::Mismatch, 2, 2));
        let results = machine.alu.mismatch().unwrap().map(|outcome| outcome.unwrap().value.to_integer());
        assert_eq!(results, [Some(1029), Some(1029 + 64)]);
        assert_eq!(machine.register(Register::new(1).unwrap()).to_integer(), Some(5));
    }
}
