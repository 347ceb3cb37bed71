//! Predecoded instructions, whose every operand is an index into the file of registers.

use std::collections::HashMap;

use tfpu_isa_spec::{Link, LinkKind, Op, Opcode, Operand, Register, Slot, Trits};

use super::Machine;

/// The entry after the registers takes writes to `r0`. Constants follow it.
const SINK: u16 = 32;

#[derive(Clone, Copy)]
pub(super) enum Action {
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
    Equal,
    Unequal,
    Less,
    AtMost,
    /// A branch on a boolean, taken for the truth value in `Decoded::detail`.
    Test,
}

#[derive(Clone, Copy)]
pub(super) struct Decoded {
    pub action: Action,
    /// For `Other`, the index of the operation. For `Test`, a truth value.
    pub detail: u8,
    /// The operands' indices in the file of values.
    pub operands: [u16; 4],
    pub target: u32,
    /// Where the instruction is.
    pub address: u32,
}

impl Decoded {
    pub fn new(action: Action, address: u32) -> Self {
        Self { action, detail: 0, operands: [0; 4], target: 0, address }
    }
}

pub(super) struct Cache {
    /// One entry for each word of the image. Code that a program writes elsewhere is not cached.
    pub code: Vec<Decoded>,
    constants: HashMap<Trits, u16>,
}

impl Cache {
    pub fn new(words: usize) -> Self {
        Self {
            code: (0..words as u32).map(|address| Decoded::new(Action::Undecoded, address)).collect(),
            constants: HashMap::new(),
        }
    }

    /// Notes that the word at `address` has changed.
    pub fn forget(&mut self, address: u32) {
        if let Some(decoded) = self.code.get_mut(address as usize) {
            decoded.action = Action::Undecoded;
        }
    }
}

impl Machine {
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

    pub(super) fn predecode(&mut self) -> Option<Decoded> {
        let instruction = self.instruction(self.pc)?;
        let (opcode, mut decoded) = (instruction.opcode(), Decoded::new(Action::Step, self.pc));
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
            Opcode::Beq => Action::Equal,
            Opcode::Bne => Action::Unequal,
            Opcode::Blt => Action::Less,
            Opcode::Ble => Action::AtMost,
            Opcode::Bgt | Opcode::Bge => {
                decoded.operands.swap(0, 1);
                if opcode == Opcode::Bgt { Action::Less } else { Action::AtMost }
            }
            _ => return None,
        };
        Some(decoded)
    }
}
