//! Arithmetic in any rival format, with C's rules for zeros, infinities and NaN.
//!
//! A NaR acts as NaN does. A format may have no infinity, but a program may still write `INFINITY`
//! to mean "above every number", and `isfinite` is such a comparison. So that constant is carried
//! as itself. Only a result that would have to be made infinite, or be stored, is NaN.

use std::cmp::Ordering;

use tfpu_isa_spec::{Dyadic, IBig, Op};

use super::rational;
use crate::{
    fpcore::{
        code::{Arithmetic, Function, Test},
        failure::{Failure, Outcome},
        number::Constant,
        real::{Fraction, Real, Reals},
        term::{self, Term},
    },
    rival::Rival,
};

/// The first precision at which a result is sought, in bits.
const FIRST_PRECISION: usize = 128;

/// A value that is exact or infinite, and its sign, which a zero has too.
#[derive(Clone, Debug)]
pub(crate) struct Signed {
    pub value: Real,
    pub negative: bool,
}

impl Signed {
    fn infinity(negative: bool) -> Self {
        Self { value: Real::Infinite { negative }, negative }
    }
}

impl PartialEq for Signed {
    fn eq(&self, other: &Self) -> bool {
        self.negative == other.negative && self.value.is_same(&other.value)
    }
}

/// A number of a rival format. `None` is NaN.
pub(crate) type Float = Option<Signed>;

/// The floating-point unit of a rival.
pub(crate) struct Unit {
    rival: Rival,
    reals: Reals,
}

/// `x`, rounded once. `negative` is its sign if it is zero.
fn round_fraction(rival: Rival, x: Fraction, negative: bool) -> Float {
    let negative = if x.is_zero() { negative } else { x.is_negative() };
    let magnitude = if x.is_zero() { Some(x) } else { rival.round(&x.negated_if(negative)) };
    let Some(magnitude) = magnitude else {
        return rival.has_infinity(negative).then(|| Signed::infinity(negative));
    };
    Some(Signed {
        negative: negative && (rival.has_negative_zero() || !magnitude.is_zero()),
        value: magnitude.negated_if(negative).into(),
    })
}

/// The sign of a result that is zero, infinite or out of range.
fn is_negative(function: Function, operands: &[&Signed]) -> bool {
    let (x, y) = (operands[0].negative, operands[operands.len() - 1].negative);
    match function {
        Function::Alu(Op::Add) => x && y,
        Function::Alu(Op::Sub) => x && !y,
        Function::Alu(Op::Mul | Op::Div) => x != y,
        Function::Alu(Op::Fma) => x != operands[1].negative && y,
        Function::Alu(Op::Pow) => x && operands[1].value.as_exact().is_some_and(Fraction::is_odd),
        Function::Alu(Op::Neg) => !x,
        Function::Alu(Op::Abs | Op::Hypot | Op::Exp | Op::Exp2 | Op::Cos | Op::Cosh | Op::Erfc) => false,
        Function::Alu(Op::Log | Op::Log2 | Op::Log10) => operands[0].value.is_zero(),
        Function::Alu(Op::Acos | Op::Acosh | Op::Lgamma) => false,
        Function::Alu(Op::CopySign) => y,
        _ => x,
    }
}

/// The exact result, in the cases too where C gives one and the reals do not.
///
/// Compiled code steers around the operands of `pow` and `atan2` that the machine traps on, but it
/// knows nothing of a negative zero, nor of a finite literal that a rival rounds to infinity.
fn compute(reals: &mut Reals, function: Function, operands: &[&Signed]) -> Outcome<Real> {
    let (x, y) = (operands[0], operands[operands.len() - 1]);
    let unit = |x: &Signed| Real::whole(1).negated_if(x.negative);
    match function {
        Function::Alu(Op::CopySign) => Ok(x.value.abs().negated_if(y.negative)),
        Function::Alu(Op::Pow) if x.value.is_infinite() || y.value.is_infinite() => {
            Ok(reals.pow(&x.value.abs(), &y.value)?.negated_if(is_negative(function, operands)))
        }
        Function::Alu(Op::Atan2) if x.value.is_zero() => {
            Ok(reals.atan2(&x.value, &unit(y))?.negated_if(x.negative))
        }
        Function::Alu(Op::Atan2) if x.value.is_infinite() && y.value.is_infinite() => {
            reals.atan2(&unit(x), &unit(y))
        }
        _ => reals.apply(function, &operands.iter().map(|x| x.value.clone()).collect::<Vec<_>>()),
    }
}

impl Unit {
    pub fn new(rival: Rival) -> Self {
        Self { rival, reals: Reals::new(u64::MAX) }
    }

    /// Rounds once a real that `value` can give at any precision. `negative` is its sign if it is
    /// zero, at a pole or out of range.
    fn round(&mut self, negative: bool, mut value: impl FnMut(&mut Reals) -> Outcome<Real>) -> Float {
        let rival = self.rival;
        let round = |x: &Fraction| round_fraction(rival, x.clone(), negative);
        let rounded = self.reals.refine(FIRST_PRECISION, |reals| match value(reals) {
            Ok(Real::Infinite { negative }) => Ok(Some(Signed::infinity(negative))),
            Ok(finite) => reals.rounded(&finite, round),
            Err(Failure::Pole) => Ok(Some(Signed::infinity(negative))),
            Err(Failure::OutOfRange) => {
                Ok(round(&Dyadic::new(1, IBig::ONE << 64).negated_if(negative).into()))
            }
            Err(failure) => Err(failure),
        });
        rounded.ok()?
    }

    pub fn input(&mut self, term: &Term) -> Float {
        match term {
            Term::Constant(constant) => self.constant(constant).ok()?,
            _ => {
                let mut limited = Self { rival: self.rival, reals: Reals::new(term::MAX_WORK) };
                limited.round(false, |reals| term.value(reals))
            }
        }
    }

    /// The value of a result, if the format can store it as a number.
    pub fn output(&self, result: Float) -> Option<Real> {
        result.filter(|x| !x.value.is_infinite() || self.rival.has_infinity(x.negative)).map(|x| x.value)
    }

    fn order(&mut self, x: &Signed, y: &Signed) -> Option<Ordering> {
        let attempt = |reals: &mut Reals| match reals.order(&x.value, &y.value)? {
            [least, greatest] if least == greatest => Ok(least),
            _ => Err(Failure::Undecided),
        };
        self.reals.refine(FIRST_PRECISION, attempt).ok()
    }

    /// `fmin` or `fmax`, which pass over a NaN. -0 is below 0.
    fn extreme(&mut self, wanted: Ordering, x: &Float, y: &Float) -> Float {
        let (Some(x), Some(y)) = (x, y) else { return x.clone().or_else(|| y.clone()) };
        let order = self.order(x, y)?.then(y.negative.cmp(&x.negative));
        Some(if order == wanted { x } else { y }.clone())
    }

    fn operate(&mut self, function: Function, operands: &[Float]) -> Float {
        let (x, y) = (&operands[0], &operands[operands.len() - 1]);
        let is = |x: &Float, value: Real| x.as_ref().is_some_and(|x| x.value.abs().is_same(&value));
        let infinity = || Real::Infinite { negative: false };
        let positive = |value| Some(Signed { value, negative: false });
        match function {
            Function::Copy => return x.clone(),
            Function::Alu(Op::Min) => return self.extreme(Ordering::Less, x, y),
            Function::Alu(Op::Max) => return self.extreme(Ordering::Greater, x, y),
            // These have a result even if the other operand is NaN.
            Function::Alu(Op::CopySign) if y.is_none() => return positive(x.as_ref()?.value.abs()),
            Function::Alu(Op::Hypot) if is(x, infinity()) || is(y, infinity()) => return positive(infinity()),
            Function::Alu(Op::Pow)
                if is(y, Real::whole(0)) || x.as_ref().is_some_and(|x| x.value.is_same(&Real::whole(1))) =>
            {
                return positive(Real::whole(1));
            }
            _ => {}
        }
        let operands: Vec<&Signed> = operands.iter().map(Option::as_ref).collect::<Option<_>>()?;
        let negative = is_negative(function, &operands);
        if let Function::Alu(op) = function
            && let Some(fractions) = operands.iter().map(|x| x.value.as_exact()).collect::<Option<Vec<_>>>()
            && let Some(result) = rational::result(op, &fractions)
        {
            return round_fraction(self.rival, result, negative);
        }
        let result = self.round(negative, |reals| compute(reals, function, &operands))?;
        if result.value.is_infinite() && !operands.iter().any(|x| x.value.is_infinite()) {
            // A format with one infinity has it for both signs.
            let sign = [result.negative, false].into_iter().find(|&sign| self.rival.has_infinity(sign));
            return sign.map(Signed::infinity);
        }
        Some(result)
    }
}

impl Arithmetic for Unit {
    type Number = Float;

    const TRAPS: bool = false;

    fn constant(&mut self, constant: &Constant) -> Outcome<Float> {
        Ok(self.round(constant.is_negative(), |reals| constant.value(reals)))
    }

    fn apply(&mut self, function: Function, operands: &[Float]) -> Outcome<Float> {
        Ok(self.operate(function, operands))
    }

    fn test(&mut self, test: Test, x: &Float, y: &Float) -> Outcome<bool> {
        Ok(match (x, y) {
            (Some(x), _) if test == Test::SignBit => x.negative,
            (Some(x), _)
                if test == Test::Normal && x.value.as_exact().is_some_and(|x| self.rival.is_subnormal(x)) =>
            {
                false
            }
            (Some(x), Some(y)) => self.order(x, y).is_some_and(|order| test.holds(order)),
            _ => test == Test::Ne,
        })
    }

    fn count(&mut self, x: &Float) -> Outcome<i64> {
        x.as_ref().and_then(|x| x.value.as_exact()?.to_i64()).ok_or(Failure::Undefined)
    }
}
