//! The operations of a running program, as cases.

use tfpu_emulator::{Alu, AluKind, Machine};
use tfpu_isa_spec::{Op, Opcode, Rounding, Trits};

use super::case::Case;

/// What the machine's next instruction asks of the ALU, with the answer in the mode in force.
///
/// A branch asks for its comparison. `qsum` and `qdot` give no case, since their operands are in memory.
pub fn next_case(machine: &Machine) -> Option<Case> {
    let instruction = machine.instruction(machine.pc()).filter(|_| !machine.is_halted())?;
    let op = match instruction.opcode() {
        Opcode::Alu(Op::Qsum | Op::Qdot) => return None,
        Opcode::Alu(op) => op,
        opcode => opcode.comparison()?,
    };
    let operands: Vec<Trits> = machine.reads(&instruction).map(|(_, word)| word).collect();
    let outcome = Alu::new(AluKind::Fast, machine.rounding()).evaluate(op, machine.width(), &operands);
    Some(Case { op, operands, outcome })
}

/// The line that gives the cases after it another rounding mode.
pub fn mode_line(mode: Rounding) -> String {
    format!(".round {mode}")
}

/// The mode that a [`mode_line`] names.
pub fn mode_of_line(line: &str) -> Option<Rounding> {
    let mut words = line.split_whitespace();
    let (Some(".round"), Some(name), None) = (words.next(), words.next(), words.next()) else { return None };
    Rounding::ALL.into_iter().find(|mode| mode.name() == name)
}
