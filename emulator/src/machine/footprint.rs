//! The registers and the memory that an instruction reads and writes.

use std::ops::Range;

use arrayvec::ArrayVec;
use tfpu_isa_spec::{Instruction, Op, Opcode, Operand, Register, Slot};

/// An integer that an instruction names.
#[derive(Clone, Copy)]
enum Amount {
    In(Register),
    Fixed(i64),
}

impl Amount {
    fn of(operand: Operand) -> Self {
        match operand {
            Operand::Register(register) => Self::In(register),
            Operand::Constant(word) => Self::Fixed(word.to_integer().unwrap_or(0) as i64),
            Operand::Address(address) => Self::Fixed(address.into()),
        }
    }
}

/// Consecutive words of memory.
#[derive(Clone, Copy)]
pub(super) struct Span {
    base: Amount,
    offset: Amount,
    /// A string has none, and ends where its text does.
    length: Option<Amount>,
}

impl Span {
    fn word(base: Amount, offset: Amount) -> Self {
        Self { base, offset, length: Some(Amount::Fixed(1)) }
    }

    fn stack(offset: i64) -> Self {
        Self::word(Amount::In(Register::SP), Amount::Fixed(offset))
    }

    pub fn is_string(&self) -> bool {
        self.length.is_none()
    }

    /// Its addresses, given the integers in the registers. A string's run to the end of memory.
    #[inline(always)]
    pub fn addresses(&self, integer: impl Fn(Register) -> Option<i64>) -> Option<Range<i64>> {
        let value = |amount| match amount {
            Amount::In(register) => integer(register),
            Amount::Fixed(value) => Some(value),
        };
        let start = value(self.base)?.wrapping_add(value(self.offset)?);
        Some(start..self.length.map_or(Some(i64::MAX), |length| Some(start.wrapping_add(value(length)?)))?)
    }
}

/// A set of registers.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Registers(u32);

impl Registers {
    pub fn insert(&mut self, register: Register) {
        self.0 |= 1 << register.index();
    }

    pub fn has(self, register: Register) -> bool {
        self.0 >> register.index() & 1 == 1
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

#[derive(Default)]
pub(super) struct Footprint {
    pub reads: Registers,
    pub writes: Registers,
    pub loads: ArrayVec<Span, 2>,
    /// The word that it stores, by the registers as they are before it and as they are after it.
    pub store: Option<[Span; 2]>,
}

impl Footprint {
    pub fn of(instruction: &Instruction) -> Self {
        let (opcode, mut footprint) = (instruction.opcode(), Self::default());
        for (&slot, &operand) in opcode.slots().iter().zip(instruction.operands()) {
            match (slot, operand) {
                (Slot::Dest, Operand::Register(Register::ZERO)) => {}
                (Slot::Dest, Operand::Register(register)) => footprint.writes.insert(register),
                (Slot::Run(count), Operand::Register(first)) => {
                    let run = Register::all().skip(first.index()).take(count.into());
                    run.for_each(|register| footprint.reads.insert(register));
                }
                (_, Operand::Register(register)) => footprint.reads.insert(register),
                _ => {}
            }
        }
        let amount = |place: usize| Amount::of(instruction.operands()[place]);
        let list =
            |base, count| Span { length: Some(amount(count)), ..Span::word(amount(base), Amount::Fixed(0)) };
        match opcode {
            Opcode::Load => footprint.loads.push(Span::word(amount(1), amount(2))),
            Opcode::Store => footprint.store = Some([Span::word(amount(1), amount(2)); 2]),
            Opcode::Pop => footprint.loads.push(Span::stack(0)),
            Opcode::Push => footprint.store = Some([Span::stack(-1), Span::stack(0)]),
            Opcode::WriteStr => {
                footprint.loads.push(Span { length: None, ..Span::word(amount(0), amount(1)) })
            }
            Opcode::Alu(Op::Qsum) => footprint.loads.push(list(1, 2)),
            Opcode::Alu(Op::Qdot) => footprint.loads.extend([list(1, 3), list(2, 3)]),
            Opcode::Call => footprint.writes.insert(Register::RA),
            Opcode::Ret => footprint.reads.insert(Register::RA),
            _ => {}
        }
        if matches!(opcode, Opcode::Push | Opcode::Pop) {
            footprint.reads.insert(Register::SP);
            footprint.writes.insert(Register::SP);
        }
        footprint
    }
}
