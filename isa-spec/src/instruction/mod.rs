//! Instructions: their table, their operands and their words.

mod encoding;
mod pool;
mod table;

use std::fmt;

pub use pool::Pool;
pub use table::{Op, Opcode, Slot};

use crate::{Rounding, Trits};

/// One of the 32 registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Register(u8);

const STANDARD_NAMES: [&str; 32] = [
    "zero", "a0", "a1", "a2", "a3", "a4", "a5", "a6", "a7", "s0", "s1", "s2", "s3", "s4", "s5", "s6", "s7",
    "s8", "s9", "s10", "s11", "t0", "t1", "t2", "t3", "t4", "t5", "t6", "t7", "t8", "sp", "ra",
];

impl Register {
    /// `r0`, which is always zero.
    pub const ZERO: Self = Self(0);
    /// `r30`, the stack pointer.
    pub const SP: Self = Self(30);
    /// `r31`, the return link.
    pub const RA: Self = Self(31);

    /// The register with this number, if it is below 32.
    pub const fn new(number: usize) -> Option<Self> {
        if number < 32 { Some(Self(number as u8)) } else { None }
    }

    /// All 32, in order.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..32).map(Self)
    }

    /// Its number.
    #[inline]
    pub const fn index(self) -> usize {
        // The mask changes nothing, and spares a bounds check on a register file.
        (self.0 & 31) as usize
    }

    /// The register with this name, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        match *name.as_bytes() {
            [b's' | b'S', b'p' | b'P'] => Some(Self::SP),
            [b'r' | b'R', b'a' | b'A'] => Some(Self::RA),
            [b'r' | b'R', units @ b'0'..=b'9'] => Some(Self(units - b'0')),
            [b'r' | b'R', tens @ b'1'..=b'3', units @ b'0'..=b'9'] => {
                Self::new((10 * (tens - b'0') + (units - b'0')).into())
            }
            _ => None,
        }
    }

    /// Its name in the calling convention.
    pub const fn standard_name(self) -> &'static str {
        STANDARD_NAMES[self.index()]
    }

    /// The register with this name in the calling convention, in any letter case. Unlike those of
    /// [`Register::from_name`], these names are not reserved: a program may give them other meanings.
    pub fn from_standard_name(name: &str) -> Option<Self> {
        let name = match name.as_bytes() {
            [b'f' | b'F', b'p' | b'P'] => "s0",
            [_, _] | [_, b'1', _] | [b'z' | b'Z', _, _, _] => name,
            _ => return None,
        };
        Self::all().find(|register| register.standard_name().eq_ignore_ascii_case(name))
    }
}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::SP => f.pad("sp"),
            Self::RA => f.pad("ra"),
            Self(number) => f.pad(&format!("r{number}")),
        }
    }
}

/// What stands in a [`Slot`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// A register.
    Register(Register),
    /// A word, held in the instruction or in the pool.
    Constant(Trits),
    /// A code address.
    Address(u32),
}

/// An opcode with operands that suit its slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    opcode: Opcode,
    operands: [Operand; 4],
}

impl Slot {
    /// Whether `operand` may stand here.
    pub fn accepts(self, operand: Operand) -> bool {
        match (self, operand) {
            (Self::Run(count), Operand::Register(first)) => first.index() + usize::from(count) <= 32,
            (_, Operand::Register(_)) => self != Self::Target,
            (_, Operand::Constant(_)) => matches!(self, Self::Value | Self::Offset),
            (_, Operand::Address(address)) => {
                matches!(self, Self::Target | Self::Callee) && address <= crate::MAX_MEMORY
            }
        }
    }
}

impl Instruction {
    /// The instruction, if there is one suitable operand for each slot.
    pub fn new(opcode: Opcode, operands: &[Operand]) -> Option<Self> {
        let slots = opcode.slots();
        if slots.len() != operands.len()
            || !slots.iter().zip(operands).all(|(slot, &operand)| slot.accepts(operand))
        {
            return None;
        }
        let mut padded = [Operand::Register(Register::ZERO); 4];
        padded[..operands.len()].copy_from_slice(operands);
        Some(Self { opcode, operands: padded })
    }

    /// What it does.
    pub fn opcode(&self) -> Opcode {
        self.opcode
    }

    /// Its operands, one for each slot.
    pub fn operands(&self) -> &[Operand] {
        &self.operands[..self.opcode.slots().len()]
    }

    /// Its assembly text. Constants read back in `mode`, and `label` may name a code address.
    pub fn to_text(&self, mode: Rounding, label: impl Fn(u32) -> Option<String>) -> String {
        let show = |operand| match operand {
            Operand::Register(register) => register.to_string(),
            Operand::Address(address) => label(address).unwrap_or_else(|| address.to_string()),
            Operand::Constant(word) => crate::Link::decode(word)
                .and_then(|link| label(link.address))
                .map_or_else(|| word.literal(mode), |name| format!("&{name}")),
        };
        let mut items: Vec<String> = Vec::new();
        for (slot, &operand) in self.opcode.slots().iter().zip(self.operands()) {
            let text = show(operand);
            let item = match (slot, operand) {
                (Slot::Offset, _) => address_text(&items.pop().unwrap_or_default(), &text, operand),
                _ => text,
            };
            items.push(item);
        }
        format!("{:<5} {}", self.opcode.mnemonic(), items.join(", ")).trim_end().to_owned()
    }
}

fn address_text(base: &str, offset: &str, operand: Operand) -> String {
    match operand {
        Operand::Constant(_) if base == "r0" => format!("[{offset}]"),
        Operand::Constant(word) if word.is_zero() => format!("[{base}]"),
        Operand::Constant(word) if word.is_nonadjacent() && offset.starts_with('-') => {
            format!("[{base} - {}]", &offset[1..])
        }
        _ => format!("[{base} + {offset}]"),
    }
}
