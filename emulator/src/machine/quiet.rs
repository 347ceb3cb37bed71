//! Ranges of a register in which a probe's test is known to pass, so that it need not be made.
//!
//! `r2 < 10` can change only where `r2` goes from 9 to 10. Once it has been false at 57, it is false
//! from 10 up, and the loop has only to see that the register is still an integer in that range.

use tfpu_isa_spec::{Op, Register};

use super::{
    file::{Entry, File},
    operations::{Values, short},
};
use crate::{
    alu::fast::{Limb, Unpacked},
    debug::Expression,
};

/// The integers at which something that depends on one register alone may be other than at the
/// integer before. They lie on a circle, so that the two sides of `r2 == 5` are one range.
pub(super) struct Cuts {
    pub register: Register,
    points: Vec<i64>,
}

impl Cuts {
    /// Those of a register's type. Zero has one of its own.
    pub fn of_type(register: Register) -> Self {
        Self { register, points: vec![0, 1] }
    }

    /// Those of an expression that is nothing but logic on comparisons of one register with integers.
    pub fn of(expression: &Expression) -> Option<Self> {
        match expression {
            Expression::Not(operand) => Self::of_truth(operand),
            Expression::Both(pair) | Expression::Either(pair) => {
                let (mut cuts, other) = (Self::of_truth(&pair[0])?, Self::of_truth(&pair[1])?);
                cuts.points.extend(other.points);
                (cuts.register == other.register).then_some(cuts)
            }
            Expression::Apply(op, operands) => Self::of_comparison(*op, operands),
            _ => None,
        }
    }

    /// Those of whether an expression holds.
    pub fn of_truth(condition: &Expression) -> Option<Self> {
        match *condition {
            Expression::Register(register) => Some(Self::of_type(register)),
            _ => Self::of(condition),
        }
    }

    fn of_comparison(op: Op, operands: &[Expression]) -> Option<Self> {
        let (register, constant, is_mirrored) = match operands {
            [Expression::Register(register), constant] => (*register, constant, false),
            [constant, Expression::Register(register)] => (*register, constant, true),
            _ => return None,
        };
        let (Expression::Constant(word) | Expression::Literal { integer: word, .. }) = constant else {
            return None;
        };
        let at = i64::try_from(word.to_integer()?).ok()?;
        let after = at.checked_add(1)?;
        let points = match (op, is_mirrored) {
            (Op::Eq | Op::Ne, _) => vec![at, after],
            (Op::Lt | Op::Ge, false) | (Op::Gt | Op::Le, true) => vec![i64::MIN, at],
            (Op::Lt | Op::Ge, true) | (Op::Gt | Op::Le, false) => vec![i64::MIN, after],
            _ => return None,
        };
        Some(Self { register, points })
    }

    /// The range that the register is in, which is empty unless it holds a short integer.
    pub fn around<L: Limb>(&self, file: &Values<L>) -> Quiet {
        let register = File::<Unpacked<L>>::register(self.register);
        let Some(x) = short(&file[register]) else { return Quiet::NONE };
        let distances = || self.points.iter().map(|&point| x.wrapping_sub(point) as u64);
        let below = distances().min().unwrap_or(0);
        // A cut at `x` itself is a whole turn ahead.
        let above = distances().map(|distance| !distance).min().unwrap_or(0);
        let count = below.saturating_add(above).saturating_add(1);
        Quiet { register, first: x.wrapping_sub(below as i64), count, last: x }
    }
}

/// `count` integers from `first` on, round the circle.
#[derive(Clone, Copy)]
pub(super) struct Quiet {
    register: Entry,
    first: i64,
    count: u64,
    /// The one that the register held when it was last found here.
    last: i64,
}

impl Quiet {
    pub const NONE: Self = Self { register: Entry::NONE, first: 0, count: 0, last: 0 };
    /// It lasts for ever, being that of `r0`.
    pub const ALWAYS: Self = Self { count: 1, ..Self::NONE };

    /// Whether the register is still in the range.
    #[inline(always)]
    pub fn lasts<L: Limb>(&mut self, file: &Values<L>) -> bool {
        match short(&file[self.register]) {
            Some(x) if (x.wrapping_sub(self.first) as u64) < self.count => {
                self.last = x;
                true
            }
            _ => false,
        }
    }

    /// What the register held when it was last found in the range, unless that is empty.
    pub fn last(&self) -> Option<i64> {
        (self.count > 0).then_some(self.last)
    }
}
