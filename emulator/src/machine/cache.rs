//! Predecoded instructions, whose every operand is an index into the file of values.

use tfpu_isa_spec::{Instruction, Link, LinkKind, Op, Opcode, Operand, Register, Slot, Trits};

/// The entry after the registers takes writes to `r0`. Constants follow it.
pub(super) const SINK: u8 = 32;

/// What the loop does for an instruction. Arithmetic has an action of its own, so that the choice
/// of operation is made here and once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Undecoded,
    /// Left to [`Machine::step`](super::Machine::step): `halt`, and any word that is no instruction.
    Step,
    Nop,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Fma,
    Sqrt,
    /// `add` or `sub` of the small integer in [`Decoded::c`].
    AddImmediate,
    Unary,
    Binary,
    Ternary,
    Gather,
    Accumulate,
    Move,
    Select,
    Load,
    Store,
    Push,
    Pop,
    Jump,
    JumpThrough,
    Call,
    CallThrough,
    Ret,
    Beq,
    Bne,
    Blt,
    Ble,
    Bgt,
    Bge,
    Bt,
    Bf,
    Beof,
    GetFlags,
    SetFlags,
    GetRound,
    SetRound,
    Print,
    Write,
    Putc,
    Read,
    Getc,
    Assert,
}

#[derive(Clone, Copy)]
pub(super) struct Decoded {
    pub action: Action,
    /// For an action that several operations share, which it is.
    pub op: Op,
    /// The register that is written.
    pub dest: u8,
    /// The first operand that is always a register.
    pub a: u8,
    /// The operand that may be a constant. A call has its return link here.
    pub b: u32,
    /// A target, a second operand that is always a register, or the value of a `store`.
    pub c: u32,
    /// Where the instruction is.
    pub address: u32,
}

impl Decoded {
    pub fn new(action: Action, address: u32) -> Self {
        Self { action, op: Op::Add, dest: SINK, a: 0, b: 0, c: 0, address }
    }

    /// The instruction at `address`. `constant` gives the index of a word, unless the file is full.
    pub fn of(
        instruction: &Instruction,
        address: u32,
        width: u32,
        mut constant: impl FnMut(Trits) -> Option<u32>,
    ) -> Option<Self> {
        let mut decoded = Self::new(action(instruction), address);
        let mut has_first = false;
        for (&slot, &operand) in instruction.opcode().slots().iter().zip(instruction.operands()) {
            let index = match operand {
                Operand::Register(register) => register.index() as u32,
                Operand::Constant(word) => constant(word)?,
                Operand::Address(target) => target,
            };
            match (slot, operand) {
                (Slot::Dest, Operand::Register(Register::ZERO)) => {}
                (Slot::Dest, _) => decoded.dest = index as u8,
                (Slot::Value, _) if decoded.action == Action::Store => decoded.c = index,
                (Slot::Value | Slot::Offset, _) => decoded.b = index,
                (_, Operand::Address(_)) => decoded.c = index,
                _ if std::mem::replace(&mut has_first, true) => decoded.c = index,
                _ => decoded.a = index as u8,
            }
        }
        match instruction.opcode() {
            Opcode::Call => {
                decoded.b = constant(Link { kind: LinkKind::Return, address: address + 1 }.encode(width))?
            }
            Opcode::Alu(op) => decoded.op = op,
            _ => {}
        }
        if let Some(immediate) = immediate(instruction) {
            decoded.action = Action::AddImmediate;
            decoded.c = immediate as u32;
        }
        Some(decoded)
    }
}

/// The small integer that an `add` or a `sub` adds, if it has one.
fn immediate(instruction: &Instruction) -> Option<i32> {
    let &[_, _, Operand::Constant(word)] = instruction.operands() else { return None };
    match instruction.opcode() {
        Opcode::Alu(Op::Add) => word.to_integer()?.try_into().ok(),
        Opcode::Alu(Op::Sub) => (-word.to_integer()?).try_into().ok(),
        _ => None,
    }
}

fn action(instruction: &Instruction) -> Action {
    let has_target = matches!(instruction.operands(), [Operand::Address(_)]);
    match instruction.opcode() {
        Opcode::Alu(Op::Add) => Action::Add,
        Opcode::Alu(Op::Sub) => Action::Sub,
        Opcode::Alu(Op::Mul) => Action::Mul,
        Opcode::Alu(Op::Div) => Action::Div,
        Opcode::Alu(Op::Rem) => Action::Rem,
        Opcode::Alu(Op::Fma) => Action::Fma,
        Opcode::Alu(Op::Sqrt) => Action::Sqrt,
        Opcode::Alu(op) => match op.arity() {
            None => Action::Accumulate,
            Some(1) => Action::Unary,
            Some(2) => Action::Binary,
            Some(3) => Action::Ternary,
            Some(_) => Action::Gather,
        },
        Opcode::Nop => Action::Nop,
        Opcode::Li | Opcode::Mov => Action::Move,
        Opcode::Select => Action::Select,
        Opcode::Load => Action::Load,
        Opcode::Store => Action::Store,
        Opcode::Push => Action::Push,
        Opcode::Pop => Action::Pop,
        Opcode::Jmp if has_target => Action::Jump,
        Opcode::Jmp => Action::JumpThrough,
        Opcode::Call if has_target => Action::Call,
        Opcode::Call => Action::CallThrough,
        Opcode::Ret => Action::Ret,
        Opcode::Beq => Action::Beq,
        Opcode::Bne => Action::Bne,
        Opcode::Blt => Action::Blt,
        Opcode::Ble => Action::Ble,
        Opcode::Bgt => Action::Bgt,
        Opcode::Bge => Action::Bge,
        Opcode::Bt => Action::Bt,
        Opcode::Bf => Action::Bf,
        Opcode::Beof => Action::Beof,
        Opcode::GetFlags => Action::GetFlags,
        Opcode::SetFlags => Action::SetFlags,
        Opcode::GetRound => Action::GetRound,
        Opcode::SetRound => Action::SetRound,
        Opcode::Print => Action::Print,
        Opcode::Write => Action::Write,
        Opcode::Putc => Action::Putc,
        Opcode::Read => Action::Read,
        Opcode::Getc => Action::Getc,
        Opcode::Assert => Action::Assert,
        _ => Action::Step,
    }
}
