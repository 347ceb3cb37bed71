//! What flat code means over the reals.

use std::cmp::Ordering;

use tfpu_isa_spec::Op;

use super::{
    code::{Arithmetic, Function, Test},
    failure::{Failure, Outcome},
    number::Constant,
    real::{Real, Reals},
};

impl Arithmetic for Reals {
    type Number = Real;

    const TRAPS: bool = false;

    fn constant(&mut self, constant: &Constant) -> Outcome<Real> {
        self.spend(1)?;
        constant.value(self)
    }

    fn apply(&mut self, function: Function, operands: &[Real]) -> Outcome<Real> {
        self.spend(1)?;
        let (x, y) = (&operands[0], &operands[operands.len() - 1]);
        let Function::Alu(op) = function else { return Ok(x.clone()) };
        match op {
            Op::Neg => Ok(x.negated_if(true)),
            Op::Abs => Ok(x.abs()),
            Op::Add => self.add(x, y),
            Op::Sub => self.sub(x, y),
            Op::Mul => self.mul(x, y),
            Op::Div => self.div(x, y),
            Op::Fma => self.mul(x, &operands[1]).and_then(|product| self.add(&product, y)),
            Op::Min => self.min(x, y),
            Op::Max => self.max(x, y),
            Op::Floor => self.floor(x),
            Op::Sqrt => self.sqrt(x),
            Op::Exp => self.exp(x),
            Op::Log => self.log(x),
            Op::Pow => self.pow(x, y),
            Op::Sin => self.sin(x),
            Op::Cos => self.cos(x),
            Op::Tan => self.tan(x),
            Op::Asin => self.asin(x),
            Op::Acos => self.acos(x),
            Op::Atan => self.atan(x),
            Op::Atan2 => self.atan2(x, y),
            Op::Expm1 => self.expm1(x),
            Op::Log1p => self.log1p(x),
            Op::Exp2 => self.exp2(x),
            Op::Log2 => self.log2(x),
            Op::Log10 => self.log10(x),
            Op::Cbrt => self.cbrt(x),
            Op::Sinh => self.sinh(x),
            Op::Cosh => self.cosh(x),
            Op::Tanh => self.tanh(x),
            Op::Asinh => self.asinh(x),
            Op::Acosh => self.acosh(x),
            Op::Atanh => self.atanh(x),
            Op::Erf => self.erf(x),
            Op::Erfc => self.erfc(x),
            Op::Tgamma => self.tgamma(x),
            Op::Lgamma => self.lgamma(x),
            Op::Ceil => self.ceil(x),
            Op::Trunc => self.trunc(x),
            Op::Round => self.round(x),
            Op::NearbyInt => self.nearbyint(x),
            Op::Hypot => self.hypot(x, y),
            Op::Fmod => self.fmod(x, y),
            Op::Remainder => self.remainder(x, y),
            Op::CopySign => self.copysign(x, y),
            _ => Err(Failure::Undefined),
        }
    }

    fn test(&mut self, test: Test, x: &Real, y: &Real) -> Outcome<bool> {
        self.spend(1)?;
        let [least, greatest] = self.order(x, y)?;
        let answer = test.holds(least);
        let agrees = |order: Ordering| !(least..=greatest).contains(&order) || test.holds(order) == answer;
        if agrees(Ordering::Equal) && agrees(Ordering::Greater) {
            Ok(answer)
        } else {
            Err(Failure::Undecided)
        }
    }

    fn count(&mut self, x: &Real) -> Outcome<i64> {
        self.as_whole(x)?.to_i64().ok_or(Failure::Undefined)
    }
}
