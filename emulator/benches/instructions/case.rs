//! A guest loop of one instruction, built from nothing but its row of the instruction table.

use std::{io, time::Instant};

use tfpu_emulator::{Alu, Config, Input, Machine, Place, Stop, TrapKind};
use tfpu_isa_spec::{Image, Instruction, Op, Opcode, Operand, Register, Rounding, Slot, Trits};

use crate::operands::{Kind, SAMPLES};

/// How many copies of the instruction the loop has, and how many sets of registers they take turns on.
const COPIES: u32 = 64;
const SETS: usize = 7;

/// The length of the lists of `qsum` and `qdot`, whose times are given for one term.
const TERMS: u32 = 256;

/// Where data starts. Memory holds one list for each kind of operand, and ends there.
const DATA: u32 = 128;

const RESULT: usize = 29;

/// About how many nanoseconds a run lasts.
const RUN_TIME: f64 = 20_000.0;

pub struct Case<'a> {
    pub opcode: Opcode,
    pub width: u32,
    pub mode: Rounding,
    pub kinds: Vec<&'a Kind>,
}

fn is_on_lists(opcode: Opcode) -> bool {
    matches!(opcode, Opcode::Alu(op) if op.arity().is_none())
}

/// How many kinds of operand an instruction has to choose: for its values, or for what it finds in
/// memory, in the input or in `ra`.
pub fn choices(opcode: Opcode) -> usize {
    let is_value = |slot: &&Slot| matches!(slot, Slot::Source | Slot::Value | Slot::Run(_) | Slot::Callee);
    let values = opcode.slots().iter().filter(is_value).count();
    match opcode {
        Opcode::Load | Opcode::Pop | Opcode::Read | Opcode::Ret => 1,
        _ => values - usize::from(is_on_lists(opcode)),
    }
}

/// Text that repeats without end.
struct Endless(Vec<u8>, usize);

impl io::Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (&self.0[self.1..]).read(buffer)?;
        self.1 = (self.1 + count) % self.0.len();
        Ok(count)
    }
}

impl Case<'_> {
    pub fn operands(&self) -> String {
        self.kinds.iter().map(|kind| kind.name.as_str()).collect::<Vec<_>>().join(", ")
    }

    /// Whether the type rules refuse it, which is far quicker to ask than a machine is to build.
    pub fn is_ill_typed(&self) -> bool {
        let words: Vec<Trits> = self.kinds.iter().map(|kind| kind.words[0]).collect();
        let op = if let Opcode::Alu(op) = self.opcode { Some(op) } else { self.opcode.comparison() };
        op.is_some_and(|op: Op| {
            op.takes(words.len()) && Alu::default().evaluate(op, self.width, &words) == Err(TrapKind::Type)
        })
    }

    fn integer(&self, value: u32) -> Trits {
        Trits::integer(self.width, value.into()).expect("an address")
    }

    /// The copy of the instruction at `address`. The registers that it reads are added to `words`.
    fn instruction(&self, address: u32, words: &mut Vec<(Place, Trits)>) -> Option<Instruction> {
        let (set, slots) = (address as usize % SETS, self.opcode.slots());
        let mut kinds = self.kinds.iter().enumerate();
        let mut register = |index: usize, word: Trits| {
            words.push((Place::Register(Register::new(index)?), word));
            Register::new(index).map(Operand::Register)
        };
        let operand = |(place, &slot): (usize, &Slot)| match slot {
            Slot::Dest => Register::new(RESULT).map(Operand::Register),
            Slot::Target => Some(Operand::Address(address + 1)),
            Slot::Base => register(1 + 4 * set + place, self.integer(DATA)),
            Slot::Offset => Some(Operand::Constant(self.integer(address))),
            Slot::Value if is_on_lists(self.opcode) => Some(Operand::Constant(self.integer(TERMS))),
            Slot::Run(count) => {
                let run = (0..count.into())
                    .map(|index| register(1 + set + index, self.kinds[0].words[set + index]));
                run.collect::<Option<Vec<_>>>()?.first().copied()
            }
            _ => match kinds.next()? {
                (list, _) if is_on_lists(self.opcode) => {
                    register(place, self.integer(DATA + list as u32 * TERMS))
                }
                (_, kind) if slot == Slot::Callee && kind.words[0].is_zero() => {
                    Some(Operand::Address(address + 1))
                }
                (_, kind) => register(1 + 4 * set + place, kind.words[(set + 3 * place) % SAMPLES]),
            },
        };
        Instruction::new(self.opcode, &slots.iter().enumerate().map(operand).collect::<Option<Vec<_>>>()?)
    }

    /// A machine that loops on the instruction, unless that traps or halts.
    fn machine(&self) -> Option<Machine> {
        let (mut image, mut words) = (Image::new(self.width, self.mode), Vec::new());
        let stack = [Operand::Register(Register::SP), Operand::Constant(self.integer(DATA + COPIES))];
        let mut code: Vec<_> = (0..COPIES).map(|address| self.instruction(address, &mut words)).collect();
        code.extend([
            Instruction::new(Opcode::Li, &stack),
            Instruction::new(Opcode::Jmp, &[Operand::Address(0)]),
        ]);
        for (address, instruction) in (0..).zip(code) {
            image.words.push(instruction?.encode(self.width, address, &mut image.pool));
        }
        let mut config = Config::default();
        config.memory = DATA + 3 * TERMS;
        let mut machine = Machine::new(&image, config).ok()?;
        let lists = self.kinds.iter().flat_map(|kind| kind.words.iter().cycle().take(TERMS as usize));
        words.extend((DATA..).map(Place::Memory).zip(lists.copied()));
        words.push((Place::Register(Register::SP), self.integer(DATA + COPIES)));
        words.extend(self.kinds.first().map(|kind| (Place::Register(Register::RA), kind.words[0])));
        for (place, word) in words {
            machine.set(place, word)?;
        }
        let text = match self.kinds.first().filter(|_| self.opcode == Opcode::Read) {
            Some(kind) => kind.words.map(|word| word.literal(self.mode) + "\n").concat(),
            None => "text\n".repeat(1000),
        };
        machine.replace_input(Input::new(Endless(text.into_bytes(), 0)));
        matches!(machine.run(u64::from(COPIES) + 2, &mut io::sink()), Stop::StepLimit).then_some(machine)
    }

    /// Its loop, ready to be timed, unless that traps or halts.
    pub fn start(&self) -> Option<Loop> {
        let terms = if is_on_lists(self.opcode) { TERMS } else { 1 };
        let mut timed = Loop { machine: self.machine()?, turns: 1, terms };
        timed.turns += (RUN_TIME / (timed.time() * f64::from(COPIES * terms))) as u32;
        Some(timed)
    }
}

pub struct Loop {
    machine: Machine,
    turns: u32,
    terms: u32,
}

impl Loop {
    /// The time of the instruction in one short run, in nanoseconds. The two that close the loop are
    /// counted as if they took no time.
    pub fn time(&mut self) -> f64 {
        let start = Instant::now();
        self.machine.run((self.turns * (COPIES + 2)).into(), &mut io::sink());
        start.elapsed().as_secs_f64() * 1e9 / f64::from(self.turns * COPIES * self.terms)
    }
}
