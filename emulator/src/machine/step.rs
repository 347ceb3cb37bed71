//! One instruction: check every guard and work out its effect, and only then apply it.

use std::io::Write;

use smallvec::SmallVec;
use tfpu_isa_spec::{
    Flags, Instruction, Link, LinkKind, Notation, Op, Opcode, Operand, Register, Rounded, Rounding, Slot,
    Style, Trits, Type,
};

use super::{
    Guard, Machine, Place, Stop, Undo,
    checks::Refusal,
    effect::{Effect, Status},
    operations::MAX_RUN,
    port::{self, Received},
    unguarded,
};
use crate::TrapKind;

/// An instruction whose effect is being worked out.
struct Work<'a> {
    machine: &'a mut Machine,
    instruction: &'a Instruction,
    output: &'a mut dyn Write,
    effect: Effect,
}

type Worked = Result<(), Refusal>;

impl Work<'_> {
    /// Works out what the instruction does with the words that it reads.
    fn perform(&mut self, words: &[Trits]) -> Worked {
        let mode = self.effect.status.rounding;
        match (self.instruction.opcode(), words) {
            (Opcode::Alu(op @ (Op::Qsum | Op::Qdot)), _) => self.accumulate(op, words)?,
            (Opcode::Alu(op), _) => self.operate(op, words)?,
            (Opcode::Nop, _) => {}
            (Opcode::Halt, _) => self.halt(),
            (Opcode::Li | Opcode::Mov, &[a]) => self.give(a),
            (Opcode::Select, &[a, b, c]) => self.give(if self.machine.condition(a)? { b } else { c }),
            (Opcode::Load, &[base, offset]) => {
                self.give(self.machine.access(self.machine.address(base, offset)?)?)
            }
            (Opcode::Store, &[a, base, offset]) => self.store(a, self.machine.address(base, offset)?)?,
            (Opcode::Push, &[a]) => self.push(a)?,
            (Opcode::Pop, _) => self.pop()?,
            (Opcode::Jmp, _) => self.jump(words)?,
            (Opcode::Call, _) => self.call(words)?,
            (Opcode::Ret, _) => self.ret()?,
            (Opcode::Bt, &[a]) => self.branch(self.machine.condition(a)?),
            (Opcode::Bf, &[a]) => self.branch(!self.machine.condition(a)?),
            (Opcode::Beof, _) => self.branch(self.machine.at_end),
            (Opcode::GetFlags, _) => self.give(self.machine.integer(self.machine.flags().bits().into())),
            (Opcode::GetRound, _) => self.give(self.machine.integer(mode as u32)),
            (Opcode::SetFlags, &[a]) => self.set_flags(a)?,
            (Opcode::SetRound, &[a]) => self.set_mode(a)?,
            (Opcode::Print, &[a]) => port::write(self.output, a, mode, true)?,
            (Opcode::Write, &[a]) => port::write(self.output, a, mode, false)?,
            (Opcode::WriteFix, &[a, b, c]) => self.write_digits(a, Notation::Fixed, b, c)?,
            (Opcode::WriteSci, &[a, b, c]) => self.write_digits(a, Notation::Scientific, b, c)?,
            (Opcode::WriteSig, &[a, b, c]) => self.write_digits(a, Notation::Significant, b, c)?,
            (Opcode::WritePad, &[a, b]) => self.write_value(a, b)?,
            (Opcode::WriteStr, &[base, offset, a]) => self.write_string(base, offset, a)?,
            (Opcode::Putc, &[a]) => port::put_character(self.output, self.machine.character(a)?)?,
            (Opcode::Read, _) => self.read()?,
            (Opcode::Getc, _) => self.get_character()?,
            (Opcode::Peekc, _) => self.peek_character()?,
            (Opcode::Assert, &[a]) => self.machine.condition(a)?.then_some(()).ok_or(TrapKind::Assert)?,
            (opcode, _) => self.compare(opcode.comparison().ok_or(TrapKind::IllegalInstruction)?, words)?,
        }
        Ok(())
    }

    /// Writes the register that is the first operand. That comes last, so `pop sp` sets `sp` to it.
    fn give(&mut self, word: Trits) {
        if let Some(&Operand::Register(destination)) = self.instruction.operands().first() {
            self.effect.writes[1] = Some((Place::Register(destination), word));
        }
    }

    fn give_rounded(&mut self, result: Rounded<Trits>) {
        self.effect.status.flags |= result.flags;
        self.give(result.value);
    }

    fn operate(&mut self, op: Op, words: &[Trits]) -> Worked {
        let result = self.machine.compute(op, words)?;
        self.give_rounded(result);
        Ok(())
    }

    /// `qsum` or `qdot`, whose operands are one or two addresses and a count.
    fn accumulate(&mut self, op: Op, operands: &[Trits]) -> Worked {
        let machine = &*self.machine;
        let (bases, count) = operands.split_at(operands.len() - 1);
        let Ok(count @ ..=MAX_RUN) = u32::try_from(machine.whole(count[0])?) else {
            return Err(Refusal::domain(format!("the count must be from 0 to {MAX_RUN}")));
        };
        let mut words = Vec::new();
        for &base in bases {
            machine.whole(base)?;
            for offset in 0..count {
                words.push(machine.access(machine.address(base, machine.integer(offset))?)?);
            }
        }
        self.operate(op, &words)
    }

    fn halt(&mut self) {
        self.effect.status.halted = true;
        self.effect.status.pc = self.machine.pc;
    }

    fn store(&mut self, word: Trits, address: u32) -> Worked {
        self.effect.writes[0] = Some(self.machine.storing(word, address)?);
        Ok(())
    }

    fn push(&mut self, word: Trits) -> Worked {
        let machine = &*self.machine;
        let address = machine.address(machine.register(Register::SP), machine.integer(1).negated())?;
        self.effect.writes[1] = Some((Place::Register(Register::SP), machine.integer(address)));
        self.store(word, address)
    }

    fn pop(&mut self) -> Worked {
        let machine = &*self.machine;
        let address = machine.address(machine.register(Register::SP), machine.integer(0))?;
        self.effect.writes[0] = Some((Place::Register(Register::SP), machine.integer(address + 1)));
        self.give(machine.access(address)?);
        Ok(())
    }

    fn branch(&mut self, is_taken: bool) {
        if let (true, Some(&Operand::Address(target))) = (is_taken, self.instruction.operands().last()) {
            self.effect.status.pc = target;
        }
    }

    fn compare(&mut self, op: Op, words: &[Trits]) -> Worked {
        let truth = self.machine.compute(op, words)?.value;
        self.branch(truth.positive() != 0);
        Ok(())
    }

    /// Goes to the link that the instruction has read, or else to its own target.
    fn jump(&mut self, link: &[Trits]) -> Worked {
        match *link {
            [link] => self.effect.status.pc = self.machine.follow(link, LinkKind::Entry)?,
            _ => self.branch(true),
        }
        Ok(())
    }

    fn call(&mut self, link: &[Trits]) -> Worked {
        let back = Link { kind: LinkKind::Return, address: self.effect.status.pc };
        self.effect.writes[0] = Some((Place::Register(Register::RA), back.encode(self.machine.width)));
        self.effect.status.depth += 1;
        self.jump(link)
    }

    fn ret(&mut self) -> Worked {
        self.effect.status.pc = self.machine.follow(self.machine.register(Register::RA), LinkKind::Return)?;
        self.effect.status.depth = self.effect.status.depth.saturating_sub(1);
        Ok(())
    }

    fn set_flags(&mut self, word: Trits) -> Worked {
        let flags = u8::try_from(self.machine.whole(word)?).ok().and_then(Flags::from_bits);
        self.effect.status.flags =
            flags.ok_or_else(|| Refusal::domain("the flags are a sum of 1, 2 and 4, from 0 to 7"))?;
        Ok(())
    }

    fn set_mode(&mut self, word: Trits) -> Worked {
        let mode = usize::try_from(self.machine.whole(word)?).ok().and_then(|index| Rounding::ALL.get(index));
        self.effect.status.rounding =
            *mode.ok_or_else(|| Refusal::domain("the modes are 0, to truncate, and 1, to nearest"))?;
        Ok(())
    }

    fn write_digits(&mut self, word: Trits, notation: Notation, digits: Trits, columns: Trits) -> Worked {
        let word = self.machine.number(word)?;
        self.machine.whole(columns)?;
        let digits = usize::try_from(self.machine.whole(digits)?).ok();
        let text = digits.and_then(|digits| word.to_digits(notation, digits)).ok_or_else(|| {
            Refusal::domain(format!("the digits must be from 0 to {}", Notation::MAX_DIGITS))
        })?;
        self.write_padded(&text, columns)
    }

    fn write_value(&mut self, word: Trits, layout: Trits) -> Worked {
        let (machine, mode) = (&*self.machine, self.effect.status.rounding);
        let Some(style) = machine.style(layout)? else {
            return self.write_padded(&word.literal(mode), layout);
        };
        let field = match style.letter() {
            'c' => Some(style.pad(&machine.character(word)?.to_string())),
            _ => style.write(word, mode),
        };
        Ok(self.output.write_all(field.ok_or_else(|| Refusal::wrong_type(&[word]))?.as_bytes())?)
    }

    fn write_string(&mut self, base: Trits, offset: Trits, layout: Trits) -> Worked {
        let machine = &*self.machine;
        let style = machine.style(layout)?;
        let start = machine.integer(machine.address(base, offset)?);
        let mut text = String::new();
        for index in (0..).take(style.and_then(Style::digits).unwrap_or(usize::MAX)) {
            let word = machine.access(machine.address(start, machine.integer(index))?)?;
            if word.is_zero() || !machine.condition(word)? {
                break;
            }
            text.push(machine.character(word)?);
        }
        match style {
            Some(style) => Ok(self.output.write_all(style.pad(&text).as_bytes())?),
            None => self.write_padded(&text, layout),
        }
    }

    fn write_padded(&mut self, text: &str, columns: Trits) -> Worked {
        const MOST: i128 = port::MAX_COLUMNS;
        let field = port::padded(text, self.machine.whole(columns)?)
            .ok_or_else(|| Refusal::domain(format!("the columns must be from -{MOST} to {MOST}")))?;
        Ok(self.output.write_all(field.as_bytes())?)
    }

    fn receive(&mut self, received: &Received) {
        self.effect.status.at_end = received.at_end;
        self.effect.status.input += received.length as u64;
        self.give_rounded(received.word);
    }

    fn read(&mut self) -> Worked {
        let machine = &mut *self.machine;
        let received = port::read(&mut machine.input, self.output, machine.width, machine.alu.rounding)?;
        let received = machine.admit(received)?;
        self.receive(&received);
        Ok(())
    }

    fn get_character(&mut self) -> Worked {
        let received = port::get_character(&mut self.machine.input, self.output, self.machine.width)?;
        self.receive(&received);
        Ok(())
    }

    fn peek_character(&mut self) -> Worked {
        let received = port::get_character(&mut self.machine.input, self.output, self.machine.width)?;
        self.machine.input.show(received.length);
        self.give(received.word.value);
        Ok(())
    }
}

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
        let words: SmallVec<[Trits; 4]> = self.reads(instruction).map(|(_, word)| word).collect();
        let status = Status { pc: next, steps: self.steps + 1, ..self.status() };
        let mut work =
            Work { machine: self, instruction, output, effect: Effect { status, writes: [None; 2] } };
        match work.perform(&words).map(|()| work.effect) {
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
}
