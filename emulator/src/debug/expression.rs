//! Expressions over a machine's state, for `print`, `display` and conditions.

use tfpu_isa_spec::{Op, Register, Trits};

use crate::{Alu, AluKind, Machine, Place, TrapKind};

/// A value that depends on a machine. Evaluating it changes nothing, not even the flags.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expression {
    /// A word.
    Constant(Trits),
    /// The word in a register.
    Register(Register),
    /// The address of the next instruction.
    Pc,
    /// The word at an address, past every guard.
    Memory(Box<Self>),
    /// An operation of the ALU, under its usual type rules.
    Apply(Op, Vec<Self>),
    /// `a && b`: whether both hold. The second is evaluated only if the first does.
    Both(Box<[Self; 2]>),
    /// `a || b`: whether either holds. The second is evaluated only if the first does not.
    Either(Box<[Self; 2]>),
    /// `!a`: whether an integer is zero, or a boolean with every trit turned over.
    Not(Box<Self>),
}

impl Expression {
    /// Its word, or the trap that an operation or an address in it meets.
    pub fn evaluate(&self, machine: &Machine) -> Result<Trits, TrapKind> {
        match self {
            Self::Constant(word) => Ok(*word),
            Self::Pc => Trits::integer(machine.width(), machine.pc().into()).ok_or(TrapKind::Overflow),
            Self::Register(_) | Self::Memory(_) => machine.get(self.place(machine)?).ok_or(TrapKind::Address),
            Self::Apply(op, operands) => {
                let operands = operands
                    .iter()
                    .map(|operand| operand.evaluate(machine))
                    .collect::<Result<Vec<_>, _>>()?;
                Ok(Alu::new(AluKind::Fast, machine.rounding())
                    .evaluate(*op, machine.width(), &operands)?
                    .value)
            }
            Self::Both(pair) => {
                Ok(Trits::truth(machine.width(), pair[0].holds(machine)? && pair[1].holds(machine)?))
            }
            Self::Either(pair) => {
                Ok(Trits::truth(machine.width(), pair[0].holds(machine)? || pair[1].holds(machine)?))
            }
            Self::Not(operand) => match operand.evaluate(machine)? {
                word if word.is_nonadjacent() => Ok(Trits::truth(machine.width(), word.is_zero())),
                word => Self::Apply(Op::Not, vec![Self::Constant(word)]).evaluate(machine),
            },
        }
    }

    /// The operands on which an operation of the ALU traps, if that is why it has no word.
    pub fn refused_operands(&self, machine: &Machine) -> Option<Vec<Trits>> {
        self.evaluate(machine).err()?;
        match self {
            Self::Constant(_) | Self::Register(_) | Self::Pc => None,
            Self::Memory(inner) | Self::Not(inner) => inner.refused_operands(machine),
            Self::Both(pair) | Self::Either(pair) => {
                pair.iter().find(|side| side.holds(machine).is_err())?.refused_operands(machine)
            }
            Self::Apply(_, operands) => {
                let words = operands.iter().map(|operand| operand.evaluate(machine).map_err(|_| operand));
                words.collect::<Result<_, _>>().map_or_else(|inner| inner.refused_operands(machine), Some)
            }
        }
    }

    /// Whether it is a boolean that is not false, or an integer that is not zero.
    pub fn holds(&self, machine: &Machine) -> Result<bool, TrapKind> {
        match self.evaluate(machine)? {
            word if word.is_boolean() => Ok(word.positive() != 0),
            word if word.is_nonadjacent() => Ok(!word.is_zero()),
            _ => Err(TrapKind::Type),
        }
    }

    /// The place that it names. An expression that is not a register or a word of memory names
    /// the address that it evaluates to.
    pub fn place(&self, machine: &Machine) -> Result<Place, TrapKind> {
        match self {
            Self::Register(register) => Ok(Place::Register(*register)),
            Self::Memory(address) => address.address(machine).map(Place::Memory),
            _ => self.address(machine).map(Place::Memory),
        }
    }

    /// Its value as an address in memory. A link stands for where it leads.
    pub fn address(&self, machine: &Machine) -> Result<u32, TrapKind> {
        let word = self.evaluate(machine)?;
        let value = word.to_integer().or_else(|| Some(tfpu_isa_spec::Link::decode(word)?.address.into()));
        let address = u32::try_from(value.ok_or(TrapKind::Type)?).ok();
        address.filter(|&address| address < machine.memory_size()).ok_or(TrapKind::Address)
    }
}
