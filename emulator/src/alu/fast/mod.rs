//! The fast datapath: host integer arithmetic on whole words.
//!
//! Its units are big integers, which stay off the heap up to 128 bits. In front of them stand
//! kernels for the commonest operands of up to 64 trits. A kernel never traps: it either gives
//! the answer that the type rules would, or declines.

mod codec;
mod compound;
pub(crate) mod integer;
mod real;
mod root;
mod units;

use std::cmp::Ordering;

use tfpu_isa_spec::{Op, Plane, Rounded, Rounding, Trits, Word};

use self::codec::Field;
pub(crate) use self::codec::Planes;
pub(super) use self::units::Fast;

/// The answer of a kernel, if one takes these words.
#[inline(always)]
pub(super) fn kernel<P: Plane>(op: Op, operands: &[Word<P>], mode: Rounding) -> Option<Rounded<Word<P>>> {
    if P::TRITS > 64 || op.arity() != Some(operands.len()) {
        return None;
    }
    let planes = |index: usize| operands.get(index).map_or(Planes::ZERO, |word| Planes::of(word.trits()));
    let result = on_planes(op, P::TRITS, [planes(0), planes(1), planes(2)], mode)?;
    Some(
        result.map(|word| {
            Word::from_planes(P::truncate(word.nonzero.into()), P::truncate(word.negative.into()))
        }),
    )
}

/// [`kernel`], for a width that is known only at run time.
pub(super) fn shortcut(op: Op, width: u32, operands: &[Trits], mode: Rounding) -> Option<Rounded<Trits>> {
    if width > 64 {
        return None;
    }
    let planes = |index: usize| operands.get(index).copied().map_or(Planes::ZERO, Planes::of);
    Some(any_on_planes(op, width, [planes(0), planes(1), planes(2)], mode)?.map(|word| word.trits(width)))
}

/// One copy of [`on_planes`], for callers that know neither the operation nor the width.
#[inline(never)]
pub(crate) fn any_on_planes(
    op: Op,
    width: u32,
    operands: [Planes; 3],
    mode: Rounding,
) -> Option<Rounded<Planes>> {
    on_planes(op, width, operands, mode)
}

/// [`kernel`], on the planes of words of at most 64 trits. Unused operands are ignored.
#[inline(always)]
pub(crate) fn on_planes(
    op: Op,
    width: u32,
    [a, b, c]: [Planes; 3],
    mode: Rounding,
) -> Option<Rounded<Planes>> {
    let field = Field::word(width);
    match op {
        Op::Add | Op::Sub | Op::Mul | Op::Div => {
            if let Some((x, y)) = integer::pair(a, b) {
                return integer::compute(op, x, y, width).map(Rounded::exact);
            }
            let Some((x, y)) = field.unpack(a).and_then(|x| Some((x, field.unpack(b)?))) else {
                return uncommon(op, width, a, b, mode);
            };
            let exact = match op {
                Op::Mul => Some(real::multiply(x, y)),
                Op::Div => Some(real::divide(x, y, width, mode)),
                _ => real::add(x, y.negated_if(op == Op::Sub)),
            };
            Some(field.round_or_zero(exact, mode))
        }
        Op::Rem => {
            integer::pair(a, b).and_then(|(x, y)| integer::compute(op, x, y, width)).map(Rounded::exact)
        }
        Op::Fma => {
            let (x, y) = (field.unpack(a)?, field.unpack(b)?);
            let exact =
                if c.is_zero() { Some(real::multiply(x, y)) } else { real::fused(x, y, field.unpack(c)?) };
            Some(field.round_or_zero(exact, mode))
        }
        Op::Sqrt => {
            Some(field.round(root::square_root(field.unpack(a).filter(|x| !x.negative)?, mode), mode))
        }
        Op::Neg | Op::Abs => {
            let x = field.unpack(a)?;
            Some(field.round(real::unchanged(x.negated_if(op == Op::Neg || x.negative)), mode))
        }
        Op::Itof => Some(field.round_or_zero(real::from_integer(integer::decode(a)?), mode)),
        Op::Dot => compound::dot(width, a, b, mode),
        Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => {
            Some(Rounded::exact(Planes::of(Trits::truth(width, holds(op, compare(width, a, b)?)))))
        }
        _ => None,
    }
}

/// The four operations, where an operand is zero or compound.
#[inline(never)]
fn uncommon(op: Op, width: u32, a: Planes, b: Planes, mode: Rounding) -> Option<Rounded<Planes>> {
    let field = Field::word(width);
    if !(a.is_zero() || b.is_zero()) {
        return compound::combine(op, width, a, b, mode);
    }
    let x = field.unpack(if a.is_zero() { b } else { a })?;
    match op {
        Op::Add | Op::Sub => {
            Some(field.round(real::unchanged(x.negated_if(op == Op::Sub && a.is_zero())), mode))
        }
        Op::Div if b.is_zero() => None,
        _ => Some(Rounded::exact(Planes::ZERO)),
    }
}

/// The order of two integers or two finite reals.
#[inline(always)]
pub(crate) fn compare(width: u32, a: Planes, b: Planes) -> Option<Ordering> {
    if let Some((x, y)) = integer::pair(a, b) {
        return Some(x.cmp(&y));
    }
    let rank =
        |word: Planes| if word.is_zero() { Some(None) } else { Field::word(width).unpack(word).map(Some) };
    Some(real::compare(rank(a)?, rank(b)?))
}

/// Whether the comparison `op` is true of operands in this order.
#[inline(always)]
pub(crate) fn holds(op: Op, order: Ordering) -> bool {
    match op {
        Op::Eq => order.is_eq(),
        Op::Ne => order.is_ne(),
        Op::Lt => order.is_lt(),
        Op::Le => order.is_le(),
        Op::Gt => order.is_gt(),
        _ => order.is_ge(),
    }
}
