//! Predecoded instructions, and the loop that runs them at up to 64 trits.
//!
//! The loop handles only what needs no guard and cannot trap. For anything else it stops short,
//! with nothing changed, and [`Machine::step`] takes that one instruction. So no program can tell
//! that there is a cache.

use std::collections::HashMap;

use tfpu_isa_spec::{Flags, Link, LinkKind, Op, Opcode, Operand, Register, Rounding, Slot, Trits};

use super::{Machine, calls::Calls, store::Cell};
use crate::{
    AluKind,
    alu::fast::{self, Planes, integer},
};

/// The size of the file of values: the registers, a sink for writes to `r0`, then constants. Every
/// operand is an index into it, and a `u16` index needs no bounds check.
pub(super) const VALUES: usize = 1 << 16;
const SINK: u16 = 32;
const SP: u16 = Register::SP.index() as u16;
const RA: u16 = Register::RA.index() as u16;

#[derive(Clone, Copy, Default)]
enum Action {
    #[default]
    Undecoded,
    /// Left to [`Machine::step`].
    Step,
    Move,
    Add,
    Sub,
    Mul,
    Div,
    Fma,
    Sqrt,
    Other,
    Load,
    Store,
    Push,
    Pop,
    Jump,
    Call,
    Ret,
    /// A branch on two values, taken for the orders in `Decoded::detail`.
    Branch,
    /// A branch on a boolean, taken for the truth value in `Decoded::detail`.
    Test,
}

#[derive(Clone, Copy, Default)]
struct Decoded {
    action: Action,
    /// For `Other`, the index of the operation. For `Branch`, bits for less, equal and greater.
    detail: u8,
    /// The operands' indices in the file of values.
    operands: [u16; 4],
    target: u32,
}

pub(super) struct Cache {
    /// One entry for each word of the image. Code that a program writes elsewhere is not cached.
    code: Vec<Decoded>,
    constants: HashMap<Trits, u16>,
}

impl Cache {
    pub fn new(words: usize) -> Self {
        Self { code: vec![Decoded::default(); words], constants: HashMap::new() }
    }

    /// Notes that the word at `address` has changed.
    pub fn forget(&mut self, address: u32) {
        if let Some(decoded) = self.code.get_mut(address as usize) {
            *decoded = Decoded::default();
        }
    }
}

impl Machine {
    /// Executes at most `fuel` instructions, for as long as they are common ones.
    pub(super) fn run_cached(&mut self, mut fuel: u64) {
        while self.width <= 64 && self.alu.kind() == AluKind::Fast {
            let Some(values) = self.registers.low.first_chunk_mut() else { return };
            let mut core =
                Core { values, memory: &mut self.memory.low, calls: &mut self.calls, flags: self.alu.flags };
            let (code, pc) = (self.cache.code.as_slice(), self.pc);
            let (pc, left) = match (self.width, self.alu.rounding) {
                (32, Rounding::Truncate) => core.run::<32, false>(code, pc, fuel),
                (32, Rounding::Nearest) => core.run::<32, true>(code, pc, fuel),
                (_, Rounding::Truncate) => core.run::<64, false>(code, pc, fuel),
                (_, Rounding::Nearest) => core.run::<64, true>(code, pc, fuel),
            };
            (self.pc, self.alu.flags, self.steps, fuel) = (pc, core.flags, self.steps + (fuel - left), left);
            if !matches!(code.get(pc as usize), Some(Decoded { action: Action::Undecoded, .. })) {
                return;
            }
            self.cache.code[pc as usize] =
                self.predecode().unwrap_or(Decoded { action: Action::Step, ..Decoded::default() });
        }
    }

    /// The index of a constant in the file of values, unless the file is full.
    fn constant(&mut self, word: Trits) -> Option<u16> {
        if let Some(&index) = self.cache.constants.get(&word) {
            return Some(index);
        }
        let index = u16::try_from(usize::from(SINK) + 1 + self.cache.constants.len()).ok()?;
        self.cache.constants.insert(word, index);
        self.registers.set(index.into(), word);
        Some(index)
    }

    fn predecode(&mut self) -> Option<Decoded> {
        let instruction = self.instruction(self.pc)?;
        let (opcode, mut decoded) = (instruction.opcode(), Decoded::default());
        for (index, (&slot, &operand)) in opcode.slots().iter().zip(instruction.operands()).enumerate() {
            match (slot, operand) {
                (Slot::Callee | Slot::Run(_), Operand::Register(_)) => return None,
                (Slot::Dest, Operand::Register(Register::ZERO)) => decoded.operands[index] = SINK,
                (_, Operand::Register(register)) => decoded.operands[index] = register.index() as u16,
                (_, Operand::Constant(word)) => decoded.operands[index] = self.constant(word)?,
                (_, Operand::Address(address)) => decoded.target = address,
            }
        }
        decoded.action = match opcode {
            Opcode::Alu(Op::Add) => Action::Add,
            Opcode::Alu(Op::Sub) => Action::Sub,
            Opcode::Alu(Op::Mul) => Action::Mul,
            Opcode::Alu(Op::Div) => Action::Div,
            Opcode::Alu(Op::Fma) => Action::Fma,
            Opcode::Alu(Op::Sqrt) => Action::Sqrt,
            Opcode::Alu(op) => {
                decoded.detail = op as u8;
                Action::Other
            }
            Opcode::Li | Opcode::Mov => Action::Move,
            Opcode::Load => Action::Load,
            Opcode::Store => Action::Store,
            Opcode::Push => Action::Push,
            Opcode::Pop => Action::Pop,
            Opcode::Jmp => Action::Jump,
            Opcode::Ret => Action::Ret,
            Opcode::Call => {
                let link = Link { kind: LinkKind::Return, address: self.pc + 1 };
                decoded.operands[0] = self.constant(link.encode(self.width))?;
                Action::Call
            }
            Opcode::Bt | Opcode::Bf => {
                decoded.detail = u8::from(opcode == Opcode::Bt);
                Action::Test
            }
            _ => {
                let holds = |bit: u8| {
                    u8::from(opcode.comparison().is_some_and(|op| fast::holds(op, bit.cmp(&1)))) << bit
                };
                decoded.detail = Some(holds(0) | holds(1) | holds(2)).filter(|&orders| orders != 0)?;
                Action::Branch
            }
        };
        Some(decoded)
    }
}

/// The parts of a machine that the loop works on.
struct Core<'a> {
    values: &'a mut [Cell; VALUES],
    memory: &'a mut [Cell],
    calls: &'a mut Calls,
    flags: Flags,
}

impl Core<'_> {
    /// Returns the address that it stopped at, and the fuel that is left.
    #[inline(never)]
    fn run<const WIDTH: u32, const NEAREST: bool>(
        &mut self,
        code: &[Decoded],
        mut pc: u32,
        mut fuel: u64,
    ) -> (u32, u64) {
        let mode = if NEAREST { Rounding::Nearest } else { Rounding::Truncate };
        let mut core =
            Core { values: self.values, memory: self.memory, calls: self.calls, flags: self.flags };
        while fuel > 0
            && let Some(decoded) = code.get(pc as usize)
            && let Some(next) = core.step(decoded, pc, WIDTH, mode)
        {
            (pc, fuel) = (next, fuel - 1);
        }
        self.flags = core.flags;
        (pc, fuel)
    }

    #[inline(always)]
    fn get(&self, index: u16) -> Planes {
        let [nonzero, negative] = self.values[usize::from(index)];
        Planes { nonzero, negative }
    }

    #[inline(always)]
    fn set(&mut self, index: u16, word: Planes) {
        self.values[usize::from(index)] = [word.nonzero, word.negative];
    }

    #[inline(always)]
    fn compute(&mut self, op: Op, &[result, a, b, c]: &[u16; 4], width: u32, mode: Rounding) -> Option<()> {
        let word = fast::kernel(op, width, self.get(a), self.get(b), self.get(c), mode, &mut self.flags)?;
        self.set(result, word);
        Some(())
    }

    /// The cell at an address, unless it is outside memory or may hold an instruction.
    #[inline(always)]
    fn cell(&mut self, address: i64, width: u32) -> Option<&mut Cell> {
        self.memory.get_mut(usize::try_from(address).ok()?).filter(|cell| !may_be_code(cell, width))
    }

    #[inline(always)]
    fn store(&mut self, source: u16, address: i64, width: u32) -> Option<()> {
        let word = Some(self.values[usize::from(source)]).filter(|word| !may_be_code(word, width))?;
        *self.cell(address, width)? = word;
        Some(())
    }

    /// Executes one instruction and returns the next address, or else changes nothing.
    #[inline(always)]
    fn step(&mut self, decoded: &Decoded, pc: u32, width: u32, mode: Rounding) -> Option<u32> {
        let operands = &decoded.operands;
        let whole = |index: u16| integer::decode(self.get(index));
        match decoded.action {
            Action::Undecoded | Action::Step => return None,
            Action::Move => self.set(operands[0], self.get(operands[1])),
            Action::Add => self.compute(Op::Add, operands, width, mode)?,
            Action::Sub => self.compute(Op::Sub, operands, width, mode)?,
            Action::Mul => self.compute(Op::Mul, operands, width, mode)?,
            Action::Div => self.compute(Op::Div, operands, width, mode)?,
            Action::Fma => self.compute(Op::Fma, operands, width, mode)?,
            Action::Sqrt => self.compute(Op::Sqrt, operands, width, mode)?,
            Action::Other => {
                let (a, b, c) = (self.get(operands[1]), self.get(operands[2]), self.get(operands[3]));
                let mut flags = self.flags;
                let word =
                    fast::any_kernel(Op::ALL[usize::from(decoded.detail)], width, a, b, c, mode, &mut flags)?;
                self.flags = flags;
                self.set(operands[0], word);
            }
            Action::Load => {
                self.values[usize::from(operands[0])] =
                    *self.cell(whole(operands[1])? + whole(operands[2])?, width)?
            }
            Action::Store => self.store(operands[0], whole(operands[1])? + whole(operands[2])?, width)?,
            Action::Push => {
                let address = whole(SP)? - 1;
                self.store(operands[0], address, width)?;
                self.set(SP, integer::recode(address));
            }
            Action::Pop => {
                let address = whole(SP)?;
                let word = *self.cell(address, width)?;
                self.set(SP, integer::recode(address + 1));
                self.values[usize::from(operands[0])] = word;
            }
            Action::Jump => return Some(decoded.target),
            Action::Call => {
                self.set(RA, self.get(operands[0]));
                self.calls.enter(pc);
                return Some(decoded.target);
            }
            Action::Ret => {
                let link =
                    Link::decode(self.get(RA).trits(width)).filter(|link| link.kind == LinkKind::Return)?;
                self.calls.leave();
                return Some(link.address);
            }
            Action::Branch => {
                let order = fast::compare(width, self.get(operands[0]), self.get(operands[1]))?;
                if decoded.detail >> (order as i8 + 1) & 1 == 1 {
                    return Some(taken(decoded));
                }
            }
            Action::Test => {
                let word = Some(self.get(operands[0]).trits(width)).filter(|word| word.is_boolean())?;
                if (word.positive() != 0) == (decoded.detail == 1) {
                    return Some(taken(decoded));
                }
            }
        }
        Some(pc + 1)
    }
}

/// The target of a branch. Left to itself the compiler selects the next address without a jump,
/// and then the host waits for each comparison where it could have predicted it.
#[inline(always)]
fn taken(decoded: &Decoded) -> u32 {
    std::hint::black_box(());
    decoded.target
}

/// Whether a word starts with a point of 16 trits and is no boolean.
#[inline(always)]
fn may_be_code(&[nonzero, _]: &Cell, width: u32) -> bool {
    let all = u64::MAX >> (64 - width);
    (all << (width - 16) & all..all).contains(&nonzero)
}
