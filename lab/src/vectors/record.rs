//! The operations of a running program, as cases.

use std::io::{self, Write};

use tfpu_emulator::{Alu, AluKind, Machine};
use tfpu_isa_spec::{Op, Opcode, Rounding, Trits, text::visible};

use super::case::{Case, hex_legend};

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

/// How a [`Recorder`] writes a case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// As `LINE -> ANSWER`, after a [`mode_line`] where the mode changes.
    Text,
    /// As a [record for `$readmemh`](Case::to_hex). A record names neither its operation nor its mode,
    /// so a file keeps to this operation, and to the mode of its first case.
    Hex(Op),
}

/// Writes the cases of one run as they come.
#[derive(Debug)]
pub struct Recorder<W> {
    out: W,
    form: Form,
    width: u32,
    /// The mode in which a reader takes the next case.
    mode: Rounding,
    written: u64,
    left_out: u64,
}

impl<W: Write> Recorder<W> {
    /// Writes a heading for the program `name`, which `machine` is about to run.
    pub fn start(mut out: W, form: Form, name: &str, machine: &Machine) -> io::Result<Self> {
        let name = visible(name);
        let width = machine.width();
        let mode = match form {
            // A reader skips the heading, so any mode but the default needs a line of its own.
            Form::Text => {
                writeln!(out, "# {name} at {width} trits, {}", machine.rounding())?;
                Rounding::default()
            }
            Form::Hex(_) => {
                writeln!(out, "// {name}")?;
                machine.rounding()
            }
        };
        Ok(Self { out, form, width, mode, written: 0, left_out: 0 })
    }

    /// Writes a case that was answered in `mode`, or leaves it out if the [`Form`] cannot hold it.
    pub fn write(&mut self, case: &Case, mode: Rounding) -> io::Result<()> {
        match self.form {
            Form::Text if mode == self.mode => writeln!(self.out, "{case}")?,
            Form::Text => writeln!(self.out, "{}\n{case}", mode_line(mode))?,
            Form::Hex(op) if case.op == op && (mode == self.mode || self.written == 0) => {
                writeln!(self.out, "{}", case.to_hex())?;
            }
            Form::Hex(_) => {
                self.left_out += 1;
                return Ok(());
            }
        }
        self.mode = mode;
        self.written += 1;
        Ok(())
    }

    /// How many cases were written.
    pub fn written(&self) -> u64 {
        self.written
    }

    /// How many cases were left out.
    pub fn left_out(&self) -> u64 {
        self.left_out
    }

    /// Ends the file. Hexadecimal records get their [legend](hex_legend), now that their count is known.
    pub fn finish(mut self) -> io::Result<()> {
        match self.form {
            Form::Text => Ok(()),
            Form::Hex(op) => writeln!(self.out, "{}", hex_legend(self.written, op, self.width, self.mode)),
        }
    }
}
