//! What can change the value of an expression.

use tfpu_isa_spec::{Instruction, Opcode};

use super::footprint::{Footprint, Registers};
use crate::debug::Expression;

#[derive(Default, PartialEq)]
pub(super) struct Sources {
    registers: Registers,
    pub addresses: Vec<u32>,
    /// Whether it reads memory at an address that is itself worked out.
    pub is_any_address: bool,
    is_rounded: bool,
    pub is_anything: bool,
}

impl Sources {
    pub fn of(expression: &Expression) -> Self {
        let mut sources = Self::default();
        sources.add(expression);
        sources
    }

    fn add(&mut self, expression: &Expression) {
        match expression {
            Expression::Constant(_) | Expression::Literal { .. } => {}
            Expression::Register(register) => self.registers.insert(*register),
            Expression::Memory(address) => {
                if let Expression::Constant(word) = **address
                    && let Some(address) = word.to_integer()
                {
                    return self.addresses.push(address as u32);
                }
                self.is_any_address = true;
                self.add(address);
            }
            Expression::Apply(..) | Expression::Overloaded(..) | Expression::Power(_) => {
                self.is_rounded = true;
                expression.operands().iter().for_each(|operand| self.add(operand));
            }
            Expression::Both(pair) | Expression::Either(pair) => pair.iter().for_each(|side| self.add(side)),
            Expression::Not(operand) => self.add(operand),
            _ => self.is_anything = true,
        }
    }

    pub fn has_address(&self, address: u32) -> bool {
        self.is_any_address || self.addresses.contains(&address)
    }

    /// Whether an instruction changes one of them, memory aside.
    pub fn are_written_by(&self, instruction: &Instruction) -> bool {
        self.registers.meets(Footprint::of(instruction).writes)
            || (self.is_rounded && instruction.opcode() == Opcode::SetRound)
    }
}
