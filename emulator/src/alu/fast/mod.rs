//! The fast datapath: host integer arithmetic on whole words.
//!
//! Its units are big integers, which stay off the heap up to 128 bits. In front of them stand
//! kernels for the commonest operands of up to 64 trits. A kernel never traps: it either gives
//! the answer that the type rules would and raises its flags, or declines and raises none.

mod codec;
mod compound;
mod elementary;
mod forms;
mod integer;
mod real;
mod root;
mod tables;
mod units;
mod unpacked;

use std::cmp::Ordering;

use tfpu_isa_spec::{Flags, Op, Rounding, Trits};

use self::codec::Field;
pub(super) use self::units::Fast;
pub(crate) use self::{forms::Planes, unpacked::Unpacked};

/// The answer of a kernel for integers and for reals with short exponents, in words of at most 64
/// trits. Unused operands are ignored. It makes no call, and is meant to be inlined.
#[inline(always)]
pub(super) fn quick_kernel(
    op: Op,
    width: u32,
    operands: (Planes, Planes, Planes),
    mode: Rounding,
    flags: &mut Flags,
) -> Option<Planes> {
    scalar(op, width, true, operands, mode, flags)
}

/// The answer of any kernel.
#[inline(never)]
pub(crate) fn any_kernel(
    op: Op,
    width: u32,
    a: Planes,
    b: Planes,
    c: Planes,
    mode: Rounding,
    flags: &mut Flags,
) -> Option<Planes> {
    let is_arithmetic = matches!(op, Op::Add | Op::Sub | Op::Mul | Op::Div);
    match op {
        Op::Exp | Op::Log | Op::Sin | Op::Cos => {
            let field = Field::word(width, false);
            field.round(elementary::attempt(op, field.unpack(a)?)?, mode, flags)
        }
        Op::Dot => compound::dot(width, a, b, mode, flags),
        _ if is_arithmetic && compound::has_two_points(width, a) => {
            compound::combine(op, width, a, b, mode, flags)
        }
        _ if is_arithmetic && a.is_zero() != b.is_zero() && integer::pair(a, b).is_none() => {
            with_zero(op, width, a, b, mode)
        }
        _ => scalar(op, width, false, (a, b, c), mode, flags),
    }
}

#[inline(always)]
fn scalar(
    op: Op,
    width: u32,
    is_quick: bool,
    (a, b, c): (Planes, Planes, Planes),
    mode: Rounding,
    flags: &mut Flags,
) -> Option<Planes> {
    let field = Field::word(width, is_quick);
    let exact = match op {
        Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem => match field.unpack(a).filter(|_| op != Op::Rem) {
            Some(x) => real::combine(op, x, field.unpack(b)?, width, mode),
            None => {
                return integer::pair(a, b)
                    .and_then(|(x, y)| integer::compute(op, x, y, width))
                    .map(integer::recode);
            }
        },
        Op::Fma if c.is_zero() && !is_quick => Some(real::multiply(field.unpack(a)?, field.unpack(b)?)),
        Op::Fma => real::fused(field.unpack(a)?, field.unpack(b)?, field.unpack(c)?, width),
        Op::Sqrt => Some(root::square_root(field.unpack(a).filter(|x| !x.sign.is_minus())?, width, mode)),
        Op::Neg | Op::Abs => field
            .unpack(a)
            .map(|x| Some(real::unchanged(x.negated_if(op == Op::Neg || x.sign.is_minus()))))?,
        Op::Itof => real::from_integer(integer::decode(a)?),
        Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => {
            return Some(Planes::of(Trits::truth(width, holds(op, compare(width, a, b)?))));
        }
        _ => return None,
    };
    match exact {
        Some(exact) => field.round(exact, mode, flags),
        None => Some(Planes::ZERO),
    }
}

/// The four operations on a finite real and zero, which are exact.
fn with_zero(op: Op, width: u32, a: Planes, b: Planes, mode: Rounding) -> Option<Planes> {
    let (field, other) = (Field::word(width, false), a.xor(b));
    let x = field.unpack(other)?;
    match op {
        Op::Sub if a.is_zero() => {
            field.round(real::unchanged(x.negated_if(true)), mode, &mut Flags::default())
        }
        Op::Add | Op::Sub => Some(other),
        Op::Div if b.is_zero() => None,
        _ => Some(Planes::ZERO),
    }
}

/// The order of two integers or two finite reals.
#[inline(always)]
fn compare(width: u32, a: Planes, b: Planes) -> Option<Ordering> {
    if let Some((x, y)) = integer::pair(a, b) {
        return Some(x.cmp(&y));
    }
    let field = Field::word(width, false);
    let x = if a.is_zero() { None } else { Some(field.unpack(a)?) };
    let y = if b.is_zero() { None } else { Some(field.unpack(b)?) };
    Some(real::compare(x, y))
}

/// Whether the comparison `op` is true of operands in this order.
#[inline(always)]
fn holds(op: Op, order: Ordering) -> bool {
    match op {
        Op::Eq => order.is_eq(),
        Op::Ne => order.is_ne(),
        Op::Lt => order.is_lt(),
        Op::Le => order.is_le(),
        Op::Gt => order.is_gt(),
        _ => order.is_ge(),
    }
}
