//! One instruction: check every guard and work out its effect, and only then apply it.

use std::io::Write;

use smallvec::SmallVec;
use tfpu_isa_spec::{
    Flags, Instruction, Link, LinkKind, Op, Opcode, Operand, Register, Rounded, Rounding, Slot, Trits, Type,
};

use super::{
    Guard, Machine, Place, Stop, Undo,
    checks::Refusal,
    effect::{Effect, Status},
    unguarded,
};
use crate::TrapKind;

/// The most words that `qsum` or `qdot` takes from one address. It bounds the time of one step.
const MAX_RUN: u32 = 1 << 20;

impl Machine {
    /// Executes the next instruction. A halted machine gives [`Stop::Halted`].
    pub fn step(&mut self, output: &mut dyn Write) -> Result<Undo, Stop> {
        if self.halted {
            return Err(Stop::Halted);
        }
        let instruction = self.fetch().map_err(|refusal| self.stop(refusal, None))?;
        self.perform(&instruction, self.pc + 1, output)
    }

    /// Executes an instruction that is not in memory, as if it stood just before the next one.
    pub fn execute(&mut self, instruction: &Instruction, output: &mut dyn Write) -> Result<Undo, Stop> {
        let foreign =
            |operand: &Operand| matches!(operand, Operand::Constant(word) if word.width() != self.width);
        if instruction.operands().iter().any(foreign) {
            return Err(self.stop(TrapKind::IllegalInstruction.into(), None));
        }
        self.perform(instruction, self.pc, output)
    }

    fn perform(
        &mut self,
        instruction: &Instruction,
        next: u32,
        output: &mut dyn Write,
    ) -> Result<Undo, Stop> {
        match self.effect(instruction, next, output) {
            Ok(effect) => Ok(self.apply(effect)),
            Err(refusal) => Err(self.stop(refusal, Some(instruction))),
        }
    }

    fn fetch(&self) -> Result<Instruction, Refusal> {
        let word = self.get(Place::Memory(self.pc)).ok_or(TrapKind::Address)?;
        Instruction::decode(word, self.pc, &self.pool).map_or_else(
            || match word.code_type() {
                Some(Type::Instruction) => Err(TrapKind::IllegalInstruction.into()),
                _ if self.guards.has(Guard::ExecuteData) => {
                    Err(Refusal::by(Guard::ExecuteData, TrapKind::ExecuteData, Some(self.pc)))
                }
                _ => Instruction::new(Opcode::Nop, &[]).ok_or(TrapKind::IllegalInstruction.into()),
            },
            Ok,
        )
    }

    /// Works out what an instruction does, and changes nothing that a program can see.
    fn effect(
        &mut self,
        instruction: &Instruction,
        next: u32,
        output: &mut dyn Write,
    ) -> Result<Effect, Refusal> {
        let mut status = Status { pc: next, steps: self.steps + 1, ..self.status() };
        let values: SmallVec<[Trits; 4]> = self.reads(instruction).map(|(_, word)| word).collect();
        let sp = || self.register(Register::SP);
        let target = || match instruction.operands().last() {
            Some(&Operand::Address(address)) => Some(address),
            _ => None,
        };
        let mut branch = |taken: bool| status.pc = target().filter(|_| taken).unwrap_or(next);
        let (mut result, mut writes) = (None, [None; 2]);
        match (instruction.opcode(), values.as_slice()) {
            (Opcode::Alu(op), _) => {
                let rounded = if op.arity().is_some() {
                    self.compute(op, &values)
                } else {
                    self.accumulate(op, &values)
                }?;
                status.flags |= rounded.flags;
                result = Some(rounded.value);
            }
            (Opcode::Nop, _) => {}
            (Opcode::Halt, _) => (status.halted, status.pc) = (true, self.pc),
            (Opcode::Li | Opcode::Mov, &[a]) => result = Some(a),
            (Opcode::Select, &[a, b, c]) => result = Some(if self.condition(a)? { b } else { c }),
            (Opcode::Load, &[base, offset]) => result = Some(self.access(self.address(base, offset)?)?),
            (Opcode::Store, &[a, base, offset]) => {
                writes[0] = Some(self.storing(a, self.address(base, offset)?)?)
            }
            (Opcode::Push, &[a]) => {
                let address = self.address(sp(), self.integer(1).negated())?;
                writes = [
                    Some(self.storing(a, address)?),
                    Some((Place::Register(Register::SP), self.integer(address))),
                ];
            }
            (Opcode::Pop, _) => {
                let address = self.address(sp(), self.integer(0))?;
                result = Some(self.access(address)?);
                writes[0] = Some((Place::Register(Register::SP), self.integer(address + 1)));
            }
            (opcode @ (Opcode::Jmp | Opcode::Call), _) => {
                status.pc = target().map_or_else(|| self.follow(values[0], LinkKind::Entry), Ok)?;
                if opcode == Opcode::Call {
                    let link = Link { kind: LinkKind::Return, address: next }.encode(self.width);
                    writes[0] = Some((Place::Register(Register::RA), link));
                    status.depth += 1;
                }
            }
            (Opcode::Ret, _) => {
                status.pc = self.follow(self.register(Register::RA), LinkKind::Return)?;
                status.depth = status.depth.saturating_sub(1);
            }
            (Opcode::Bt, &[a]) => branch(self.condition(a)?),
            (Opcode::Bf, &[a]) => branch(!self.condition(a)?),
            (Opcode::Beof, _) => branch(self.at_end),
            (Opcode::GetFlags, _) => result = Some(self.integer(self.alu.flags.bits().into())),
            (Opcode::GetRound, _) => result = Some(self.integer(self.alu.rounding as u32)),
            (Opcode::SetFlags, &[a]) => {
                status.flags =
                    u8::try_from(self.whole(a)?).ok().and_then(Flags::from_bits).ok_or(TrapKind::Domain)?;
            }
            (Opcode::SetRound, &[a]) => {
                let mode = usize::try_from(self.whole(a)?).ok().and_then(|index| Rounding::ALL.get(index));
                status.rounding = *mode.ok_or(TrapKind::Domain)?;
            }
            (Opcode::Print, &[a]) => {
                writeln!(output, "{}", a.literal(status.rounding)).map_err(Refusal::Io)?
            }
            (Opcode::Write, &[a]) => write!(output, "{}", a.literal(status.rounding)).map_err(Refusal::Io)?,
            (Opcode::Putc, &[a]) => write!(output, "{}", self.character(a)?).map_err(Refusal::Io)?,
            (Opcode::Read, _) => {
                let (text, length) = self.input.literal(output)?;
                let word = if text.is_empty() { Rounded::exact(self.integer(0)) } else { self.admit(&text)? };
                (status.at_end, status.input) = (text.is_empty(), status.input + length as u64);
                (result, status.flags) = (Some(word.value), status.flags | word.flags);
            }
            (Opcode::Getc, _) => {
                let character = self.input.character(0, output)?;
                status.at_end = character.is_none();
                status.input += character.map_or(0, char::len_utf8) as u64;
                result = Some(Trits::from_bits(self.width, character.map_or(0, u32::from).into()));
            }
            (Opcode::Assert, &[a]) => self.condition(a)?.then_some(()).ok_or(TrapKind::Assert)?,
            (opcode, _) => {
                let comparison = opcode.comparison().ok_or(TrapKind::IllegalInstruction)?;
                branch(self.compute(comparison, &values)?.value.positive() != 0);
            }
        }
        if let (Some(word), Some(&Operand::Register(destination))) = (result, instruction.operands().first())
        {
            writes[1] = Some((Place::Register(destination), word));
        }
        Ok(Effect { status, writes })
    }

    /// The words that an instruction's operands name, in order, each with its place unless it is a constant.
    pub fn reads(&self, instruction: &Instruction) -> impl Iterator<Item = (Option<Place>, Trits)> {
        let pairs = instruction.opcode().slots().iter().zip(instruction.operands());
        pairs.flat_map(move |(&slot, &operand)| {
            let count = match slot {
                Slot::Dest => 0,
                Slot::Run(count) => count.into(),
                _ => 1,
            };
            (0..count).filter_map(move |index| match operand {
                Operand::Register(first) => Register::new(first.index() + index)
                    .map(|next| (Some(Place::Register(next)), self.register(next))),
                Operand::Constant(word) => Some((None, word)),
                Operand::Address(_) => None,
            })
        })
    }

    fn compute(&mut self, op: Op, operands: &[Trits]) -> Result<Rounded<Trits>, Refusal> {
        let mut outcome = self.alu.evaluate(op, self.width, operands);
        if outcome == Err(TrapKind::Type) {
            let unlinked: Vec<Trits> =
                operands.iter().map(|&word| self.unlinked(word)).collect::<Result<_, _>>()?;
            if !self.guards.has(Guard::LinkType) {
                outcome = self.alu.evaluate(op, self.width, &unlinked);
            }
            if outcome == Err(TrapKind::Type) {
                if self.guards.has(Guard::DataType) {
                    return Err(Refusal::wrong_type(&unlinked));
                }
                outcome = unguarded::evaluate(&mut self.alu, op, self.width, operands);
            }
        }
        Ok(outcome?)
    }

    /// `qsum` or `qdot`, whose operands are one or two addresses and a count.
    fn accumulate(&mut self, op: Op, operands: &[Trits]) -> Result<Rounded<Trits>, Refusal> {
        let (bases, count) = operands.split_at(operands.len() - 1);
        let count = u32::try_from(self.whole(count[0])?).ok().filter(|&count| count <= MAX_RUN);
        let count = count.ok_or_else(|| {
            Refusal::because(TrapKind::Domain, format!("the count must be from 0 to {MAX_RUN}"))
        })?;
        let mut words = Vec::new();
        for &base in bases {
            self.whole(base)?;
            for offset in 0..count {
                words.push(self.access(self.address(base, self.integer(offset))?)?);
            }
        }
        self.compute(op, &words)
    }
}
