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
        match function {
            Function::Copy => Ok(x.clone()),
            Function::Hypot => self.hypot(x, y),
            Function::Alu(Op::Neg) => Ok(x.negated_if(true)),
            Function::Alu(Op::Abs) => Ok(x.abs()),
            Function::Alu(Op::Add) => self.add(x, y),
            Function::Alu(Op::Sub) => self.sub(x, y),
            Function::Alu(Op::Mul) => self.mul(x, y),
            Function::Alu(Op::Div) => self.div(x, y),
            Function::Alu(Op::Fma) => self.mul(x, &operands[1]).and_then(|product| self.add(&product, y)),
            Function::Alu(Op::Min) => self.min(x, y),
            Function::Alu(Op::Max) => self.max(x, y),
            Function::Alu(Op::Floor) => self.floor(x),
            Function::Alu(Op::Sqrt) => self.sqrt(x),
            Function::Alu(Op::Exp) => self.exp(x),
            Function::Alu(Op::Log) => self.log(x),
            Function::Alu(Op::Pow) => self.pow(x, y),
            Function::Alu(Op::Sin) => self.sin(x),
            Function::Alu(Op::Cos) => self.cos(x),
            Function::Alu(Op::Tan) => self.tan(x),
            Function::Alu(Op::Asin) => self.asin(x),
            Function::Alu(Op::Acos) => self.acos(x),
            Function::Alu(Op::Atan) => self.atan(x),
            Function::Alu(Op::Atan2) => self.atan2(x, y),
            Function::Alu(_) => Err(Failure::Undefined),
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
}
