//! Expressions over a machine's state, for `print`, `display` and conditions.

use tfpu_isa_spec::{Op, Register, Trits, naf};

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
    /// An integer that may count as a real. An operation that does not take its operands as they are
    /// is tried again with the real of each such operand.
    Literal {
        /// Its own value.
        integer: Trits,
        /// The same number as a real.
        real: Trits,
    },
    /// Whichever of two operations takes the operands' types, such as `and` or `iand`. They must not
    /// both take the same types.
    Overloaded([Op; 2], Vec<Self>),
    /// `a ** b`: the exact power of two integers if `b` is not negative, or else `pow` or `cpow`.
    Power(Box<[Self; 2]>),
}

/// The operations that a power of anything but integers may be.
const POWERS: &[Op] = &[Op::Pow, Op::Cpow];

fn apply(op: Op, words: &[Trits], machine: &Machine) -> Result<Trits, TrapKind> {
    Ok(Alu::new(AluKind::Fast, machine.rounding()).evaluate(op, machine.width(), words)?.value)
}

/// The first of `ops` that takes the types of `words`, and what it gives.
fn choose(ops: &[Op], words: &[Trits], machine: &Machine) -> Option<(Op, Result<Trits, TrapKind>)> {
    ops.iter().map(|&op| (op, apply(op, words, machine))).find(|(_, result)| *result != Err(TrapKind::Type))
}

/// A power of two integers, unless they are none or the exponent is negative.
fn integer_power(words: &[Trits], machine: &Machine) -> Option<Result<Trits, TrapKind>> {
    let base = Some(words[0]).filter(|base| base.is_nonadjacent())?;
    let exponent = Some(words[1]).filter(|exponent| exponent.is_nonadjacent())?;
    let exponent = u128::try_from(naf::decode(exponent)).ok()?;
    // From the leading bit down, every partial power divides the whole, and so fits if that does.
    let mut bits = (0..u128::BITS - exponent.leading_zeros()).rev();
    Some(bits.try_fold(Trits::integer(machine.width(), 1)?, |power, bit| {
        let square = apply(Op::Mul, &[power, power], machine)?;
        if exponent >> bit & 1 == 1 { apply(Op::Mul, &[square, base], machine) } else { Ok(square) }
    }))
}

impl Expression {
    /// Its word, or the trap that an operation or an address in it meets.
    pub fn evaluate(&self, machine: &Machine) -> Result<Trits, TrapKind> {
        match self {
            Self::Constant(word) | Self::Literal { integer: word, .. } => Ok(*word),
            Self::Pc => Trits::integer(machine.width(), machine.pc().into()).ok_or(TrapKind::Overflow),
            Self::Register(_) | Self::Memory(_) => machine.get(self.place(machine)?).ok_or(TrapKind::Address),
            Self::Apply(..) | Self::Overloaded(..) | Self::Power(_) => {
                let result = self.attempt(machine, |words| {
                    let exact = matches!(self, Self::Power(_)).then(|| integer_power(words, machine));
                    exact.flatten().or_else(|| Some(choose(self.ops(), words, machine)?.1))
                });
                result?.unwrap_or(Err(TrapKind::Type))
            }
            Self::Both(pair) => {
                Ok(Trits::truth(machine.width(), pair[0].holds(machine)? && pair[1].holds(machine)?))
            }
            Self::Either(pair) => {
                Ok(Trits::truth(machine.width(), pair[0].holds(machine)? || pair[1].holds(machine)?))
            }
            Self::Not(operand) => match operand.evaluate(machine)? {
                word if word.is_nonadjacent() => Ok(Trits::truth(machine.width(), word.is_zero())),
                word => apply(Op::Not, &[word], machine),
            },
        }
    }

    /// The expressions that it is made of.
    pub fn operands(&self) -> &[Self] {
        match self {
            Self::Constant(_) | Self::Register(_) | Self::Pc | Self::Literal { .. } => &[],
            Self::Memory(inner) | Self::Not(inner) => std::slice::from_ref(inner),
            Self::Both(pair) | Self::Either(pair) | Self::Power(pair) => pair.as_slice(),
            Self::Apply(_, operands) | Self::Overloaded(_, operands) => operands,
        }
    }

    /// The operations of the ALU that its last step may be.
    pub fn ops(&self) -> &[Op] {
        match self {
            Self::Apply(op, _) => std::slice::from_ref(op),
            Self::Overloaded(ops, _) => ops,
            Self::Power(_) => POWERS,
            _ => &[],
        }
    }

    /// The one of those that takes its operands, if any does, and the words that it is given.
    pub fn operation(&self, machine: &Machine) -> Option<(Op, Vec<Trits>)> {
        self.attempt(machine, |words| Some((choose(self.ops(), words, machine)?.0, words.to_vec()))).ok()?
    }

    /// What `take` makes of its operands as they are, or else with a real for each literal.
    fn attempt<T>(
        &self,
        machine: &Machine,
        take: impl Fn(&[Trits]) -> Option<T>,
    ) -> Result<Option<T>, TrapKind> {
        let words = self.operands().iter().map(|operand| operand.evaluate(machine));
        let mut words = words.collect::<Result<Vec<_>, _>>()?;
        Ok(take(&words).or_else(|| {
            for (word, operand) in words.iter_mut().zip(self.operands()) {
                if let Self::Literal { real, .. } = operand {
                    *word = *real;
                }
            }
            take(&words)
        }))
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
