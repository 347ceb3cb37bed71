//! Ranges of a register in which a probe's test is known to pass, so that it need not be made.
//!
//! `r2 < 10` can change only where `r2` goes from 9 to 10. Once it has been false at 57, it is false
//! from 10 up, and the loop has only to see that the register is still an integer in that range.
//! Reals have a range of their own, by their [`rank`].

use tfpu_isa_spec::{Op, Register};

use super::{
    file::{Entry, File},
    formula::Constants,
    operations::{Values, short},
};
use crate::{
    alu::{
        fast::{Exponent, Integer::Short, Limb, Real, Unpacked},
        value::Value,
    },
    debug::Expression,
};

/// Ranks do not tell apart the exponents from this up, nor those from its negative down.
const FARTHEST: i32 = 1 << 20;

/// A real's sign, exponent and first 40 bits, as one integer. Zero's would be 0, between those of the
/// two signs. Of two reals, the one of lower rank is the lower, unless both are past [`FARTHEST`].
#[inline(always)]
fn rank<L: Limb>(x: &Real<L>) -> i64 {
    let exponent = i64::from(x.exponent.within(FARTHEST) + 2 * FARTHEST);
    (exponent << 40 | (x.magnitude.head() >> 24) as i64) ^ x.sign.0
}

/// `count` integers from `first` on. They lie on a circle, so that the two sides of `r2 == 5` are one range.
#[derive(Clone, Copy)]
struct Range {
    first: i64,
    count: u64,
}

impl Range {
    const EMPTY: Self = Self { first: 0, count: 0 };

    /// The one that has `x`, if a new one starts at each of some cuts.
    fn around(x: i64, cuts: impl Iterator<Item = i64> + Clone) -> Self {
        let distances = cuts.map(|cut| x.wrapping_sub(cut) as u64);
        let below = distances.clone().min().unwrap_or(0);
        // A cut at `x` itself is a whole turn ahead.
        let above = distances.map(|distance| !distance).min().unwrap_or(u64::MAX);
        Self { first: x.wrapping_sub(below as i64), count: below.saturating_add(above).saturating_add(1) }
    }

    #[inline(always)]
    fn contains(self, x: i64) -> bool {
        (x.wrapping_sub(self.first) as u64) < self.count
    }
}

/// The places at which something that depends on one register alone may change.
pub(super) struct Cuts {
    pub register: Register,
    /// The integers at which it may be other than at the integer before.
    integers: Vec<i64>,
    /// The constants that it compares a real with.
    reals: Vec<Entry>,
    /// Whether it may differ between the lowest values and the highest, which meet on the circle.
    is_ordered: bool,
}

impl Cuts {
    /// Those of a register's type. Zero has one of its own.
    pub fn of_type(register: Register) -> Self {
        Self { register, integers: vec![0, 1], reals: Vec::new(), is_ordered: false }
    }

    /// Those of an expression that is nothing but logic on comparisons of one register with constants.
    pub fn of(expression: &Expression, constants: Constants<'_>) -> Option<Self> {
        match expression {
            Expression::Not(operand) => Self::of_truth(operand, constants),
            Expression::Both(pair) | Expression::Either(pair) => {
                let mut cuts = Self::of_truth(&pair[0], constants)?;
                let other = Self::of_truth(&pair[1], constants)?;
                cuts.integers.extend(other.integers);
                cuts.reals.extend(other.reals);
                cuts.is_ordered |= other.is_ordered;
                (cuts.register == other.register).then_some(cuts)
            }
            Expression::Apply(op, operands) => Self::of_comparison(*op, operands, constants),
            _ => None,
        }
    }

    /// Those of whether an expression holds.
    pub fn of_truth(condition: &Expression, constants: Constants<'_>) -> Option<Self> {
        match *condition {
            Expression::Register(register) => Some(Self::of_type(register)),
            _ => Self::of(condition, constants),
        }
    }

    fn of_comparison(op: Op, operands: &[Expression], constants: Constants<'_>) -> Option<Self> {
        let (register, constant, is_mirrored) = match operands {
            [Expression::Register(register), constant] => (*register, constant, false),
            [constant, Expression::Register(register)] => (*register, constant, true),
            _ => return None,
        };
        let (beside_integer, beside_real) = match *constant {
            Expression::Constant(word) => (word, word),
            Expression::Literal { integer, real } => (integer, real),
            _ => return None,
        };
        // Whether there is a cut at the constant, and whether at the integer after it.
        let sides = match (op, is_mirrored) {
            (Op::Eq | Op::Ne, _) => [true, true],
            (Op::Lt | Op::Ge, false) | (Op::Gt | Op::Le, true) => [true, false],
            (Op::Lt | Op::Ge, true) | (Op::Gt | Op::Le, false) => [false, true],
            _ => return None,
        };
        let mut cuts = Self::of_type(register);
        if let Some(integer) = beside_integer.to_integer() {
            let at = i64::try_from(integer).ok()?;
            let places = [at, at.checked_add(1)?].into_iter().zip(sides);
            cuts.integers = places.filter_map(|(place, is_cut)| is_cut.then_some(place)).collect();
        }
        cuts.reals.push(constants(beside_real)?);
        cuts.is_ordered = !matches!(op, Op::Eq | Op::Ne);
        Some(cuts)
    }

    fn ends(&self) -> impl Iterator<Item = i64> + Clone {
        self.is_ordered.then_some(i64::MIN).into_iter()
    }

    fn around_real<L: Limb>(&self, x: &Real<L>, file: &Values<L>) -> Range {
        let x = rank(x);
        let is_unclear = |&entry: &Entry| matches!(&file[entry], Value::Real(y) if rank(y) == x || y.exponent.within(FARTHEST).abs() == FARTHEST);
        if self.reals.iter().any(is_unclear) {
            return Range::EMPTY;
        }
        // All reals stand alike to a constant of any other type.
        let ranks = self.reals.iter().filter_map(|&entry| match &file[entry] {
            Value::Real(y) => Some(rank(y)),
            other => other.is_zero().then_some(0),
        });
        Range::around(x, ranks.flat_map(|rank| [rank, rank + 1]).chain(self.ends()))
    }
}

/// Where a test passes, as far as is known.
pub(super) struct Quiet<L: Limb> {
    register: Entry,
    integers: Range,
    ranks: Range,
    /// What the register held when it was last found here, or the ranges were last moved.
    last: Unpacked<L>,
}

impl<L: Limb> Quiet<L> {
    pub fn nowhere() -> Self {
        Self { register: Entry::NONE, integers: Range::EMPTY, ranks: Range::EMPTY, last: Value::zero() }
    }

    /// It lasts for ever, being that of `r0`.
    pub fn everywhere() -> Self {
        Self { integers: Range { first: 0, count: 1 }, ..Self::nowhere() }
    }

    /// Notes that the test passes at the register's present value. The range for the other type stays.
    pub fn move_to(&mut self, cuts: &Cuts, file: &Values<L>) {
        let register = File::<Unpacked<L>>::register(cuts.register);
        let value = &file[register];
        if let Some(x) = short(value) {
            self.integers = Range::around(x, cuts.integers.iter().copied().chain(cuts.ends()));
        } else if let Value::Real(x) = value {
            self.ranks = cuts.around_real(x, file);
        }
        self.register = register;
        self.last.assign(value);
    }

    /// Whether the register is still in a range.
    #[inline(always)]
    pub fn lasts(&mut self, file: &Values<L>) -> bool {
        let value = &file[self.register];
        if let Some(x) = short(value)
            && self.integers.contains(x)
        {
            self.last = Value::Integer(Short(x));
        } else if let Value::Real(x) = value
            && self.ranks.contains(rank(x))
        {
            self.last = Value::Real(*x);
        } else {
            return false;
        }
        true
    }

    /// What the register held when it was last looked at, if that was here.
    pub fn last(&self) -> Option<&Unpacked<L>> {
        (self.register != Entry::NONE).then_some(&self.last)
    }
}
