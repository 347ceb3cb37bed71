//! The elementary functions. Both datapaths share them, though the fast one first tries a kernel.
//!
//! Limits and exact cases are settled first. Any other result is irrational, or too long to be a
//! value, a midpoint or a border. It is approximated, with a known error, to more and more bits
//! until everything within that error rounds the same way.

mod approximate;
mod complex;
pub(super) mod fixed;
mod real;

use tfpu_isa_spec::{Dyadic, Format, Op, Rounded, Rounding, Trits, Value};

use super::Outcome;
use crate::TrapKind;

/// Angles must be below 2 to this power, which bounds the bits of pi that reducing one needs.
const ANGLE_LIMIT: usize = 65536;

type Answer = Result<Rounded<Value>, TrapKind>;

/// The format and the mode of a result.
#[derive(Clone, Copy)]
struct Target {
    format: Format,
    mode: Rounding,
}

/// Performs a function whose operands have passed the type rules.
pub(super) fn apply(op: Op, a: Trits, b: Option<Trits>, mode: Rounding) -> Outcome {
    let target = Target { format: Format::new(a.width()), mode };
    let (x, y) = (Value::decode(a), b.map_or(Value::Zero, Value::decode));
    let answer = match op {
        Op::Cexp => target.complex_exp(&x),
        Op::Clog => target.complex_log(&x),
        Op::Cpow => target.complex_pow(&x, &y),
        _ => match (Extended::of(&x), Extended::of(&y)) {
            (Some(x), Some(y)) => target.real(op, &x, &y),
            _ => Err(TrapKind::Type),
        },
    }?;
    Ok(Rounded { value: answer.value.encode(a.width()).ok_or(TrapKind::Domain)?, flags: answer.flags })
}

/// A point of the extended real line. The variants are in rising order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Extended {
    MinusInfinity,
    Finite(Dyadic),
    PlusInfinity,
}

impl Extended {
    const ZERO: Self = Self::Finite(Dyadic::ZERO);
    const ONE: Self = Self::Finite(Dyadic::ONE);

    fn of(value: &Value) -> Option<Self> {
        match value {
            Value::Zero => Some(Self::ZERO),
            Value::Infinity { negative: true } => Some(Self::MinusInfinity),
            Value::Infinity { negative: false } => Some(Self::PlusInfinity),
            Value::Finite(_, parts) if parts.len() == 1 => Some(Self::Finite(parts[0].clone())),
            _ => None,
        }
    }

    fn abs(&self) -> Self {
        match self {
            Self::Finite(x) => Self::Finite(x.abs()),
            _ => Self::PlusInfinity,
        }
    }
}

fn exactly(x: Dyadic) -> Answer {
    Ok(Rounded::exact(Value::real(x)))
}

fn infinity(negative: bool) -> Answer {
    Ok(Rounded::exact(Value::Infinity { negative }))
}

/// Whether `x` is nonzero and at least 2^`power` in magnitude.
fn reaches(x: &Dyadic, power: impl Into<tfpu_isa_spec::IBig>) -> bool {
    !x.is_zero() && x.log2() >= power.into()
}

fn check_angle(x: &Dyadic) -> Result<(), TrapKind> {
    if reaches(x, ANGLE_LIMIT) { Err(TrapKind::Domain) } else { Ok(()) }
}
