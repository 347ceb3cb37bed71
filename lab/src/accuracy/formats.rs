//! The formats whose accuracy is measured.

use softposit::P32E2;
use tfpu_emulator::{Alu, AluKind};
use tfpu_isa_spec::{Dyadic, IBig, Op, Rounding, Trits, Value};

use crate::{
    fpcore::{
        code::{Arithmetic, Code},
        number::Constant,
    },
    plot::{self, Pen},
};

/// A format under test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Contender {
    Ternary(u32, Rounding),
    Binary32,
    Binary64,
    Posit32,
}

impl Contender {
    pub fn name(self) -> String {
        match self {
            Self::Ternary(width, mode) => format!("t{width} {mode}"),
            Self::Binary32 => "binary32".to_owned(),
            Self::Binary64 => "binary64".to_owned(),
            Self::Posit32 => "posit32".to_owned(),
        }
    }

    pub fn pen(self) -> Pen {
        match self {
            Self::Ternary(width, mode) => Pen {
                colour: if mode == Rounding::Truncate { plot::VERMILION } else { plot::ORANGE },
                dashes: if width < 64 { "5 3" } else { "none" },
            },
            Self::Binary32 => Pen { colour: plot::BLUE, dashes: "5 3" },
            Self::Binary64 => Pen::solid(plot::BLUE),
            Self::Posit32 => Pen { colour: plot::GREEN, dashes: "5 3" },
        }
    }

    /// The exact values of the results of `code`, if it gives finite ones in time.
    pub fn results(self, code: &Code, arguments: &[Constant], limit: u64) -> Option<Vec<Dyadic>> {
        fn hosted<F: Float>(code: &Code, arguments: &[Constant], limit: u64) -> Option<Vec<Dyadic>> {
            let results = code.run(&mut Host::<F>(std::marker::PhantomData), arguments, limit).ok()?;
            results.into_iter().map(|result| Dyadic::from_f64(result.into())).collect()
        }
        match self {
            Self::Binary32 => hosted::<f32>(code, arguments, limit),
            Self::Binary64 => hosted::<f64>(code, arguments, limit),
            Self::Posit32 => hosted::<P32E2>(code, arguments, limit),
            Self::Ternary(width, mode) => {
                let value = |word| match Value::decode(word) {
                    Value::Zero => Some(Dyadic::ZERO),
                    Value::Finite(_, mut parts) => parts.pop(),
                    _ => None,
                };
                code.run(&mut Ternary(Alu::new(AluKind::Fast, mode), width), arguments, limit)
                    .ok()?
                    .into_iter()
                    .map(value)
                    .collect()
            }
        }
    }
}

pub(super) fn holds<T: PartialOrd>(test: Op, x: &T, y: &T) -> bool {
    match test {
        Op::Eq => x == y,
        Op::Ne => x != y,
        Op::Lt => x < y,
        Op::Le => x <= y,
        Op::Gt => x > y,
        _ => x >= y,
    }
}

/// `hypot` as compiled code computes it.
pub(super) fn composed_hypot<A: Arithmetic>(
    arithmetic: &mut A,
    x: &A::Number,
    y: &A::Number,
) -> Option<A::Number> {
    let square = arithmetic.apply(Op::Mul, &[y.clone(), y.clone()])?;
    let sum = arithmetic.apply(Op::Fma, &[x.clone(), x.clone(), square])?;
    arithmetic.apply(Op::Sqrt, &[sum])
}

/// The machine's ALU, at some width.
struct Ternary(Alu, u32);

impl Arithmetic for Ternary {
    type Number = Trits;

    fn constant(&mut self, constant: &Constant) -> Option<Trits> {
        constant.to_word(self.1, self.0.rounding)
    }

    fn apply(&mut self, op: Op, operands: &[Trits]) -> Option<Trits> {
        Some(self.0.evaluate(op, self.1, operands).ok()?.value)
    }

    fn hypot(&mut self, x: &Trits, y: &Trits) -> Option<Trits> {
        composed_hypot(self, x, y)
    }

    fn test(&mut self, test: Op, x: &Trits, y: &Trits) -> Option<bool> {
        Some(self.apply(test, &[*x, *y])?.positive() != 0)
    }
}

/// A format whose every value is an `f64` too.
trait Float:
    Copy
    + PartialOrd
    + Into<f64>
    + std::ops::Add<Output = Self>
    + std::ops::Sub<Output = Self>
    + std::ops::Mul<Output = Self>
    + std::ops::Div<Output = Self>
{
    fn from_double(x: f64) -> Self;
    fn fused(self, y: Self, z: Self) -> Self;
    fn root(self) -> Self;

    /// `x` rounded once. It is first cut to 50 bits and a sticky one, which a double holds exactly.
    fn from_exact(x: &Dyadic) -> Self {
        let unit = x.log2() - 50;
        let odd = Dyadic::new(x.abs().to_fixed(-&unit) | IBig::from(u8::from(*x.exponent() < unit)), unit);
        // A posit saturates, where a double's infinity or zero would give it no value or zero.
        let within = odd.clamp(Dyadic::new(u8::from(!x.is_zero()), -1000), Dyadic::new(1, 1000));
        Self::from_double(within.negated_if(x.is_negative()).to_f64())
    }
}

macro_rules! float {
    ($type:ty, $from_double:expr $(, $from_exact:item)?) => {
        impl Float for $type {
            fn from_double(x: f64) -> Self {
                $from_double(x)
            }

            fn fused(self, y: Self, z: Self) -> Self {
                self.mul_add(y, z)
            }

            fn root(self) -> Self {
                self.sqrt()
            }

            $($from_exact)?
        }
    };
}

float!(f32, |x| x as f32);
float!(P32E2, P32E2::from_f64);
float!(
    f64,
    std::convert::identity,
    fn from_exact(x: &Dyadic) -> Self {
        x.to_f64()
    }
);

/// A binary format. Its elementary functions are those of `libm` for doubles, rounded to it.
struct Host<F>(std::marker::PhantomData<F>);

impl<F: Float> Arithmetic for Host<F> {
    type Number = F;

    fn constant(&mut self, constant: &Constant) -> Option<F> {
        Some(constant.approximate(200).map_or(F::from_double(f64::INFINITY), |x| F::from_exact(&x)))
    }

    fn apply(&mut self, op: Op, operands: &[F]) -> Option<F> {
        let (first, last) = (*operands.first()?, *operands.last()?);
        let (x, y): (f64, f64) = (first.into(), last.into());
        Some(F::from_double(match op {
            Op::Add => return Some(first + last),
            Op::Sub => return Some(first - last),
            Op::Mul => return Some(first * last),
            Op::Div => return Some(first / last),
            Op::Fma => return Some(first.fused(operands[1], last)),
            Op::Sqrt => return Some(first.root()),
            Op::Neg => -x,
            Op::Abs => x.abs(),
            Op::Min => x.min(y),
            Op::Max => x.max(y),
            Op::Floor => x.floor(),
            Op::Exp => libm::exp(x),
            Op::Log => libm::log(x),
            Op::Pow => libm::pow(x, y),
            Op::Sin => libm::sin(x),
            Op::Cos => libm::cos(x),
            Op::Tan => libm::tan(x),
            Op::Asin => libm::asin(x),
            Op::Acos => libm::acos(x),
            Op::Atan => libm::atan(x),
            Op::Atan2 => libm::atan2(x, y),
            _ => return None,
        }))
    }

    fn hypot(&mut self, x: &F, y: &F) -> Option<F> {
        Some(F::from_double(libm::hypot((*x).into(), (*y).into())))
    }

    fn test(&mut self, test: Op, x: &F, y: &F) -> Option<bool> {
        Some(holds(test, x, y))
    }
}
