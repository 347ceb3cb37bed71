//! The high-precision arithmetic that the formats are measured against.

use dashu_float::{Context, FpResult, round::mode::HalfEven};
use tfpu_isa_spec::{Dyadic, IBig, Op};

use crate::fpcore::{
    code::{Arithmetic, Code, Failure},
    number::{Big, Constant, to_big, to_dyadic},
};

/// The least precision, in bits. Bounds, examples and preconditions are worked out at this one.
pub(crate) const BASE: usize = 320;
/// The precisions that are tried until two in a row agree.
const PRECISIONS: [usize; 4] = [BASE, 2 * BASE, 4 * BASE, 8 * BASE];
/// How many bits of two results must agree. It is more than any format under test has.
const AGREEMENT: usize = 160;

/// Binary floating point of one precision. It has no infinities, except as constants to compare
/// with, and nothing past 2^(2^40) or below its inverse.
pub(crate) struct Reference(Context<HalfEven>);

impl Reference {
    pub fn new(bits: usize) -> Self {
        Self(Context::new(bits))
    }

    fn accept(&self, result: FpResult<Big>) -> Option<Big> {
        let value = Some(result.ok()?.value()).filter(|value| value.repr().is_finite())?;
        to_big(&to_dyadic(&value), self.0.precision())
    }
}

fn is_within(x: &Big, low: i64, high: i64) -> bool {
    let x = to_dyadic(x);
    x.is_zero() || (IBig::from(low)..IBig::from(high)).contains(&x.log2())
}

impl Arithmetic for Reference {
    type Number = Big;

    const TRAPS: bool = false;

    fn constant(&mut self, constant: &Constant) -> Option<Big> {
        constant
            .approximate(self.0.precision())
            .map_or(Some(Big::INFINITY), |x| to_big(&x, self.0.precision()))
    }

    fn apply(&mut self, op: Op, operands: &[Big]) -> Option<Big> {
        let (context, first, last) = (self.0, operands.first()?, operands.last()?);
        let (x, y) = (first.repr(), last.repr());
        // The crate's functions take time in proportion to an argument's exponent.
        let modest = |value: &Big, high| is_within(value, -4096, high);
        self.accept(match op {
            Op::Neg => return Some(-first),
            Op::Abs => return Some(first.clone().max(-first)),
            Op::Min => return Some(first.min(last).clone()),
            Op::Max => return Some(first.max(last).clone()),
            _ if operands.iter().any(|operand| operand.repr().is_infinite()) => return None,
            Op::Floor if x.exponent() >= 0 => return Some(first.clone()),
            Op::Floor => return to_big(&Dyadic::new(to_dyadic(first).to_fixed(0), 0), context.precision()),
            Op::Fma => {
                let product =
                    to_big(&(&to_dyadic(first) * &to_dyadic(&operands[1])), 2 * context.precision())?;
                context.add(product.repr(), y)
            }
            Op::Add => context.add(x, y),
            Op::Sub => context.sub(x, y),
            Op::Mul => context.mul(x, y),
            Op::Div => context.div(x, y),
            Op::Sqrt => context.sqrt(x),
            Op::Log if *first > Big::ZERO => context.ln(x, None),
            _ if !(modest(first, 4096) && modest(last, 4096)) => return None,
            Op::Exp if modest(first, 36) => context.exp(x, None),
            Op::Pow if y.exponent() >= 0 && modest(last, 24) => context.powi(x, to_dyadic(last).to_fixed(0)),
            Op::Pow if *first >= Big::ZERO && modest(last, 24) => context.powf(x, y, None),
            Op::Sin => context.sin(x, None),
            Op::Cos => context.cos(x, None),
            Op::Tan => context.tan(x, None),
            Op::Asin => context.asin(x, None),
            Op::Acos => context.acos(x, None),
            Op::Atan => context.atan(x, None),
            Op::Atan2 => context.atan2(x, y, None),
            _ => return None,
        })
    }

    fn hypot(&mut self, x: &Big, y: &Big) -> Option<Big> {
        super::formats::composed_hypot(self, x, y)
    }

    fn test(&mut self, test: Op, x: &Big, y: &Big) -> Option<bool> {
        Some(super::formats::holds(test, x, y))
    }
}

/// The true results of `code`, once raising the precision no longer changes them.
pub(super) fn results(code: &Code, arguments: &[Constant], limit: u64) -> Result<Vec<Dyadic>, Failure> {
    let mut earlier: Option<Vec<Dyadic>> = None;
    for bits in PRECISIONS {
        let results = code.run(&mut Reference::new(bits), arguments, limit)?;
        if results.iter().any(|result| result.repr().is_infinite()) {
            break;
        }
        let results: Vec<Dyadic> = results.iter().map(to_dyadic).collect();
        let agree = |(x, y): (&Dyadic, &Dyadic)| super::correct_bits(x, y) >= AGREEMENT as f64;
        if earlier.is_some_and(|earlier| earlier.iter().zip(&results).all(agree)) {
            return Ok(results);
        }
        earlier = Some(results);
    }
    Err(Failure::Undefined)
}
