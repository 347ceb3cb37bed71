//! Predecoded instructions, whose every operand is an entry of the file of values.

use tfpu_isa_spec::{Instruction, Op, Opcode, Operand, Slot};

use super::file::Entry;

/// What the loop does for an instruction. Arithmetic has an action of its own, so that the choice
/// of operation is made here and once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Undecoded,
    /// Left to [`Machine::step`](super::Machine::step): `halt`, and any word that is no instruction.
    Step,
    /// Stands for an instruction that the debugger has put tests before.
    Probe,
    Nop,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Fma,
    Sqrt,
    /// `add` of a register to itself.
    Double,
    /// Any other operation of the ALU.
    Operate,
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
    WriteFix,
    WriteSci,
    WriteSig,
    WritePad,
    WriteStr,
    Putc,
    Read,
    Getc,
    Peekc,
    Assert,
    // Under a debugger, these test their address, and the first two tell the journal.
    WatchedStore,
    WatchedPush,
    WatchedLoad,
    WatchedPop,
    // These have their last operand in `Decoded::immediate` too.
    AddImmediate,
    LoadImmediate,
    StoreImmediate,
    BeqImmediate,
    BneImmediate,
    BltImmediate,
    BleImmediate,
    BgtImmediate,
    BgeImmediate,
}

#[derive(Clone, Copy)]
pub(super) struct Decoded {
    pub action: Action,
    /// For an action that several operations share, which it is.
    pub op: Op,
    /// The operands in the order they are written, whether the first is written to or not.
    pub operands: [Entry; 4],
    /// The last operand that is read, if it is a small integer constant. `sub` has it negated.
    pub immediate: i32,
    pub target: u32,
    /// Where the instruction is.
    pub address: u32,
}

impl Decoded {
    pub fn new(action: Action, address: u32) -> Self {
        Self { action, op: Op::Add, operands: [Entry::NONE; 4], immediate: 0, target: 0, address }
    }

    /// The instruction at `address`. `entry` gives the entry for an operand, given whether it is
    /// written to, unless the file is full.
    pub fn of(
        instruction: &Instruction,
        address: u32,
        mut entry: impl FnMut(Operand, bool) -> Option<Entry>,
    ) -> Option<Self> {
        let (opcode, mut decoded) = (instruction.opcode(), Self::new(action(instruction), address));
        let mut immediate = None;
        for (place, (&slot, &operand)) in opcode.slots().iter().zip(instruction.operands()).enumerate() {
            decoded.operands[place] = entry(operand, slot == Slot::Dest)?;
            match operand {
                Operand::Address(target) => decoded.target = target,
                Operand::Constant(word) => immediate = word.to_integer(),
                Operand::Register(_) => immediate = None,
            }
        }
        if let Opcode::Alu(op) = opcode {
            decoded.op = op;
        }
        let immediate =
            immediate.and_then(|x| i32::try_from(if decoded.op == Op::Sub { -x } else { x }).ok());
        if let Some((immediate, action)) = immediate.zip(with_immediate(decoded.action)) {
            decoded.immediate = immediate;
            decoded.action = action;
        }
        Some(decoded)
    }

    /// The same instruction, under a debugger.
    pub fn supervised(self, are_loads_watched: bool) -> Self {
        let action = match self.action {
            Action::Store | Action::StoreImmediate => Action::WatchedStore,
            Action::Push => Action::WatchedPush,
            Action::Load | Action::LoadImmediate if are_loads_watched => Action::WatchedLoad,
            Action::Pop if are_loads_watched => Action::WatchedPop,
            other => other,
        };
        Self { action, ..self }
    }
}

/// The form of an action for a last operand that is a small integer constant, if it has one.
fn with_immediate(action: Action) -> Option<Action> {
    Some(match action {
        Action::Add | Action::Sub => Action::AddImmediate,
        Action::Load => Action::LoadImmediate,
        Action::Store => Action::StoreImmediate,
        Action::Beq => Action::BeqImmediate,
        Action::Bne => Action::BneImmediate,
        Action::Blt => Action::BltImmediate,
        Action::Ble => Action::BleImmediate,
        Action::Bgt => Action::BgtImmediate,
        Action::Bge => Action::BgeImmediate,
        _ => return None,
    })
}

fn action(instruction: &Instruction) -> Action {
    let has_target = matches!(instruction.operands(), [Operand::Address(_)]);
    let has_twins = matches!(instruction.operands(), [_, a, b] if a == b);
    match instruction.opcode() {
        Opcode::Alu(Op::Add) if has_twins => Action::Double,
        Opcode::Alu(Op::Add) => Action::Add,
        Opcode::Alu(Op::Sub) => Action::Sub,
        Opcode::Alu(Op::Mul) => Action::Mul,
        Opcode::Alu(Op::Div) => Action::Div,
        Opcode::Alu(Op::Rem) => Action::Rem,
        Opcode::Alu(Op::Fma) => Action::Fma,
        Opcode::Alu(Op::Sqrt) => Action::Sqrt,
        Opcode::Alu(_) => Action::Operate,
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
        Opcode::WriteFix => Action::WriteFix,
        Opcode::WriteSci => Action::WriteSci,
        Opcode::WriteSig => Action::WriteSig,
        Opcode::WritePad => Action::WritePad,
        Opcode::WriteStr => Action::WriteStr,
        Opcode::Putc => Action::Putc,
        Opcode::Read => Action::Read,
        Opcode::Getc => Action::Getc,
        Opcode::Peekc => Action::Peekc,
        Opcode::Assert => Action::Assert,
        _ => Action::Step,
    }
}
