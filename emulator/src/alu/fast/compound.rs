//! Kernels for complex numbers and vec4, whose lanes are short enough to multiply in a `u64`.

use tfpu_isa_spec::{Flags, Lane, Op, Rounding};

use super::{
    codec::Field,
    forms::{Planes, Real, Sign},
    real,
};

/// Whether each half of a word has a point, as no scalar's has.
#[inline(always)]
pub(super) fn has_two_points(width: u32, word: Planes) -> bool {
    let (pairs, right_half) = (word.nonzero & word.nonzero >> 1, (1 << (width / 2 - 1)) - 1);
    width >= 32 && pairs >> (width / 2) != 0 && pairs & right_half != 0
}

/// The four operations, where they are on two complex numbers and give a third.
#[inline(never)]
pub(super) fn combine(
    op: Op,
    width: u32,
    a: Planes,
    b: Planes,
    mode: Rounding,
    flags: &mut Flags,
) -> Option<Planes> {
    if width == 64 { complex(op, 64, a, b, mode, flags) } else { complex(op, 32, a, b, mode, flags) }
}

#[inline(always)]
fn complex(op: Op, width: u32, x: Planes, y: Planes, mode: Rounding, flags: &mut Flags) -> Option<Planes> {
    let (re, im, half) = (Field::lane(width, 2, false), Field::lane(width, 2, true), width / 2);
    let (a, b, c, d) = (re.unpack(x.shr(half))?, im.unpack(x)?, re.unpack(y.shr(half))?, im.unpack(y)?);
    let product = real::short_product;
    let [left, right] = match op {
        Op::Add | Op::Sub => [(a, c.negated_if(op == Op::Sub)), (b, d.negated_if(op == Op::Sub))],
        Op::Mul => [(product(a, c), product(b, d).negated_if(true)), (product(a, d), product(b, c))],
        _ => return None,
    };
    let (left, right) = (real::add(left.0, left.1)?, real::add(right.0, right.1)?);
    Some(re.round(left, mode, flags)?.shl(half).xor(im.round(right, mode, flags)?))
}

/// The dot product of two vec4 of 64 trits, where the products lie near enough to add exactly.
#[inline(never)]
pub(super) fn dot(width: u32, a: Planes, b: Planes, mode: Rounding, flags: &mut Flags) -> Option<Planes> {
    /// Stands in for a zero lane: too small to be the largest term, and with no digits to lose.
    const NOTHING: Real = Real { sign: Sign::PLUS, magnitude: 0, exponent: -(1 << 20) };
    /// A product ends in 33 zeros, so it can move that much farther than a whole real.
    const REACH: i64 = real::HEADROOM as i64 + 32;
    let field = Field::lane(64, 4, false);
    let is_lane =
        |word: Planes| word.trits(16) == Lane::Zero.encode(16, false) || field.unpack(word).is_some();
    let mut terms = [NOTHING; 4];
    macro_rules! multiply {
        ($($index:literal)*) => {$(
            let (x, y) = (a.shr(16 * $index), b.shr(16 * $index));
            match (field.unpack(x), field.unpack(y)) {
                (Some(x), Some(y)) => terms[$index] = real::short_product(x, y),
                _ if is_lane(x) && is_lane(y) => {}
                _ => return None,
            }
        )*};
    }
    multiply!(0 1 2 3);
    // Four zero lanes are not a vector, so a sum without any term is left to the rules.
    let top =
        terms.iter().map(|term| term.exponent).max().filter(|&top| top != NOTHING.exponent && width == 64)?;
    let mut total = 0_u128;
    for term in terms {
        let places = u32::try_from(if term.magnitude == 0 { 0 } else { REACH + term.exponent - top }).ok()?;
        total = total.wrapping_add(term.sign.apply((3 * (term.magnitude >> 33)).into()) << (places & 127));
    }
    match real::from_total(total, Sign::PLUS, top + 1) {
        Some(exact) => Field::word(64, false).round(exact, mode, flags),
        None => Some(Planes::ZERO),
    }
}
