//! The loop that runs predecoded instructions, at up to 64 trits.
//!
//! It handles only what needs no guard and cannot trap. For anything else it stops short, with
//! nothing changed, and [`Machine::step`] takes that one instruction. So no program can tell that
//! there is a cache.

use std::{cmp::Ordering, hint::cold_path};

use tfpu_isa_spec::{Flags, Link, LinkKind, Op, Register, Rounding};

use super::{
    Machine,
    cache::{Action, Decoded},
    calls::Calls,
    registers::{File, Parts, Registers},
    store::Cell,
};
use crate::{
    AluKind,
    alu::fast::{self, Planes, Unpacked},
};

const SP: u16 = Register::SP.index() as u16;
const RA: u16 = Register::RA.index() as u16;

impl Machine {
    /// Executes at most `fuel` instructions, for as long as they are common ones.
    pub(super) fn run_cached(&mut self, mut fuel: u64) {
        while self.alu.kind() == AluKind::Fast
            && let Registers::Narrow(width, file) = &mut self.registers
        {
            let run = match (width, self.alu.rounding) {
                (32, Rounding::Truncate) => run_natively::<32, false>,
                (32, Rounding::Nearest) => run_natively::<32, true>,
                (_, Rounding::Truncate) => run_natively::<64, false>,
                (_, Rounding::Nearest) => run_natively::<64, true>,
            };
            let state =
                State { code: &self.cache.code, memory: &mut self.memory.low, calls: &mut self.calls };
            let (pc, left) = run(&mut file.0, &mut self.alu.flags, state, self.pc, fuel);
            (self.pc, self.steps, fuel) = (pc, self.steps + (fuel - left), left);
            if !matches!(self.cache.code.get(pc as usize), Some(Decoded { action: Action::Undecoded, .. })) {
                return;
            }
            self.cache.code[pc as usize] = self.predecode().unwrap_or(Decoded::new(Action::Step, pc));
        }
    }
}

/// What the loop works on, besides the registers and the flags.
struct State<'a> {
    code: &'a [Decoded],
    memory: &'a mut [Cell],
    calls: &'a mut Calls,
}

/// [`run`], compiled for the shifts and bit counts of newer x86 processors if the host has them.
/// That takes up to a quarter off the time of the programs in programs/bench.
fn run_natively<const WIDTH: u32, const NEAREST: bool>(
    parts: &mut Parts,
    flags: &mut Flags,
    state: State<'_>,
    pc: u32,
    fuel: u64,
) -> (u32, u64) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
    {
        #[target_feature(enable = "bmi1,bmi2,lzcnt")]
        fn extended<const WIDTH: u32, const NEAREST: bool>(
            parts: &mut Parts,
            flags: &mut Flags,
            state: State<'_>,
            pc: u32,
            fuel: u64,
        ) -> (u32, u64) {
            run::<WIDTH, NEAREST>(parts, flags, state, pc, fuel)
        }
        // SAFETY: `extended` is safe code, and the host has just been found to have its features.
        #[allow(unsafe_code)]
        return unsafe { extended::<WIDTH, NEAREST>(parts, flags, state, pc, fuel) };
    }
    run::<WIDTH, NEAREST>(parts, flags, state, pc, fuel)
}

/// Returns the address that it stopped at, and the fuel that is left.
#[inline(always)]
fn run<const WIDTH: u32, const NEAREST: bool>(
    parts: &mut Parts,
    flags: &mut Flags,
    state: State<'_>,
    mut pc: u32,
    mut fuel: u64,
) -> (u32, u64) {
    let State { code, memory, calls } = state;
    let mut core = Core::<WIDTH, NEAREST> { file: File(parts), memory, calls, flags };
    // Each turn runs straight on to the next jump, so fuel is counted once for all of that.
    'jump: loop {
        let Some(mut ahead) = code.get(pc as usize..) else { return (pc, fuel) };
        if fuel < ahead.len() as u64 {
            cold_path();
            ahead = &ahead[..fuel as usize];
        }
        for decoded in ahead {
            match core.step(decoded) {
                Some(Flow::Next) => {}
                Some(Flow::Jump(target)) => {
                    (pc, fuel) = (target, fuel - u64::from(decoded.address - pc) - 1);
                    continue 'jump;
                }
                None => return (decoded.address, fuel - u64::from(decoded.address - pc)),
            }
        }
        return (pc + ahead.len() as u32, fuel - ahead.len() as u64);
    }
}

enum Flow {
    Next,
    Jump(u32),
}

/// The parts of a machine that the loop works on.
struct Core<'a, const WIDTH: u32, const NEAREST: bool> {
    file: File<&'a mut Parts>,
    memory: &'a mut [Cell],
    calls: &'a mut Calls,
    flags: &'a mut Flags,
}

impl<const WIDTH: u32, const NEAREST: bool> Core<'_, WIDTH, NEAREST> {
    const MODE: Rounding = if NEAREST { Rounding::Nearest } else { Rounding::Truncate };

    /// The operation with index `OP`, on reals.
    #[inline(always)]
    fn on_reals<const OP: usize>(
        mut file: File<&mut Parts>,
        flags: &mut Flags,
        operands: &[u16; 4],
    ) -> Option<()> {
        let values = (file.value(operands[1]), file.value(operands[2]), file.value(operands[3]));
        let Some(result) = Unpacked::on_reals(Op::ALL[OP], WIDTH, values, Self::MODE, flags) else {
            cold_path();
            return Self::on_words(file, flags, operands, Op::ALL[OP]);
        };
        file.set_value(operands[0], result);
        Some(())
    }

    #[inline(never)]
    fn on_words(
        mut file: File<&mut Parts>,
        flags: &mut Flags,
        &[result, a, b, c]: &[u16; 4],
        op: Op,
    ) -> Option<()> {
        let word = fast::any_kernel(
            op,
            WIDTH,
            file.word(a, WIDTH),
            file.word(b, WIDTH),
            file.word(c, WIDTH),
            Self::MODE,
            flags,
        )?;
        file.set_word(result, word, WIDTH);
        Some(())
    }

    #[inline(always)]
    fn compute<const OP: usize>(&mut self, operands: &[u16; 4]) -> Option<()> {
        if matches!(Op::ALL[OP], Op::Add | Op::Sub | Op::Mul | Op::Div)
            && let Some(pair) = self.file.value(operands[1]).integers(self.file.value(operands[2]))
        {
            self.file.set_value(operands[0], Unpacked::on_integers(Op::ALL[OP], WIDTH, pair)?);
            return Some(());
        }
        Self::on_reals::<OP>(File(self.file.0), self.flags, operands)
    }

    #[inline(always)]
    fn address(&self, base: u16, offset: u16) -> Option<i64> {
        self.file.value(base).integers(self.file.value(offset)).map(|(base, offset)| base + offset)
    }

    /// The cell at an address, unless it is outside memory or may hold an instruction.
    #[inline(always)]
    fn cell(&mut self, address: i64) -> Option<&mut Cell> {
        self.memory.get_mut(usize::try_from(address as u64).ok()?).filter(|cell| !may_be_code(cell[0], WIDTH))
    }

    #[inline(always)]
    fn load(&mut self, address: i64) -> Option<Planes> {
        self.cell(address).map(|&mut [nonzero, negative]| Planes { nonzero, negative })
    }

    #[inline(always)]
    fn store(&mut self, source: u16, address: i64) -> Option<()> {
        let word = match self.file.value(source).pack(WIDTH) {
            Some(word) => word,
            None => self.file.other(source).filter(|word| !may_be_code(word.nonzero, WIDTH))?,
        };
        *self.cell(address)? = [word.nonzero, word.negative];
        Some(())
    }

    #[inline(always)]
    fn branch(&self, decoded: &Decoded, test: impl Fn(Ordering) -> bool) -> Option<Flow> {
        let (a, b) = (self.file.value(decoded.operands[0]), self.file.value(decoded.operands[1]));
        let is_taken = match a.integers(b) {
            Some((x, y)) => test(x.cmp(&y)),
            None => test(a.compare_reals(b)?),
        };
        Some(if is_taken { Flow::Jump(decoded.target) } else { Flow::Next })
    }

    /// Executes one instruction, or else changes nothing.
    #[inline(always)]
    fn step(&mut self, decoded: &Decoded) -> Option<Flow> {
        let operands = &decoded.operands;
        match decoded.action {
            Action::Undecoded | Action::Step => return None,
            Action::Equal => return self.branch(decoded, Ordering::is_eq),
            Action::Unequal => return self.branch(decoded, Ordering::is_ne),
            Action::Less => return self.branch(decoded, Ordering::is_lt),
            Action::AtMost => return self.branch(decoded, Ordering::is_le),
            Action::Move => self.file.copy(operands[0], operands[1]),
            Action::Add => self.compute::<{ Op::Add as usize }>(operands)?,
            Action::Sub => self.compute::<{ Op::Sub as usize }>(operands)?,
            Action::Mul => self.compute::<{ Op::Mul as usize }>(operands)?,
            Action::Div => self.compute::<{ Op::Div as usize }>(operands)?,
            Action::Fma => self.compute::<{ Op::Fma as usize }>(operands)?,
            Action::Sqrt => self.compute::<{ Op::Sqrt as usize }>(operands)?,
            Action::Other => {
                Self::on_words(File(self.file.0), self.flags, operands, Op::ALL[usize::from(decoded.detail)])?
            }
            Action::Load => {
                let word = self.load(self.address(operands[1], operands[2])?)?;
                self.file.set_word(operands[0], word, WIDTH);
            }
            Action::Store => self.store(operands[0], self.address(operands[1], operands[2])?)?,
            Action::Push => {
                let address = self.file.value(SP).integer()? - 1;
                self.store(operands[0], address)?;
                self.file.set_value(SP, Unpacked::from_integer(address));
            }
            Action::Pop => {
                let address = self.file.value(SP).integer()?;
                let word = self.load(address)?;
                self.file.set_value(SP, Unpacked::from_integer(address + 1));
                self.file.set_word(operands[0], word, WIDTH);
            }
            Action::Jump => return Some(Flow::Jump(decoded.target)),
            Action::Call => {
                self.file.copy(RA, operands[0]);
                self.calls.enter(decoded.address);
                return Some(Flow::Jump(decoded.target));
            }
            Action::Ret => {
                let link = Link::decode(self.file.other(RA)?.trits(WIDTH))
                    .filter(|link| link.kind == LinkKind::Return)?;
                self.calls.leave();
                return Some(Flow::Jump(link.address));
            }
            Action::Test => {
                let word =
                    Some(self.file.other(operands[0])?.trits(WIDTH)).filter(|word| word.is_boolean())?;
                if (word.positive() != 0) == (decoded.detail == 1) {
                    return Some(Flow::Jump(decoded.target));
                }
            }
        }
        Some(Flow::Next)
    }
}

/// Whether a word with this plane of nonzero trits starts with a point of 16 and is no boolean.
#[inline(always)]
fn may_be_code(nonzero: u64, width: u32) -> bool {
    let all = u64::MAX >> (64 - width);
    (all << (width - 16) & all..all).contains(&nonzero)
}
