//! Kernels for complex numbers and vec4, whose lanes are short enough to multiply in a `u64`.

use tfpu_isa_spec::{Lane, Op, Rounded, Rounding};

use super::{
    codec::{Field, Planes, Real},
    real,
};

/// The exact product of two lanes of at most 32 trits.
#[inline(always)]
fn product(x: Real, y: Real) -> Real {
    let magnitude = (x.magnitude >> 32) * (y.magnitude >> 31);
    Real { negative: x.negative != y.negative, magnitude, exponent: x.exponent + y.exponent }
}

/// The four operations, where they are on two complex numbers and give a third.
#[inline(always)]
pub(super) fn combine(op: Op, width: u32, a: Planes, b: Planes, mode: Rounding) -> Option<Rounded<Planes>> {
    match width {
        64 => complex(op, 64, a, b, mode),
        32 => complex(op, 32, a, b, mode),
        _ => None,
    }
}

#[inline(always)]
fn complex(op: Op, width: u32, x: Planes, y: Planes, mode: Rounding) -> Option<Rounded<Planes>> {
    let (re, im, half) = (Field::lane(width, 2, false), Field::lane(width, 2, true), width / 2);
    let (a, b, c, d) = (re.unpack(x.shr(half))?, im.unpack(x)?, re.unpack(y.shr(half))?, im.unpack(y)?);
    let [left, right] = match op {
        Op::Add | Op::Sub => [(a, c.negated_if(op == Op::Sub)), (b, d.negated_if(op == Op::Sub))],
        Op::Mul => [(product(a, c), product(b, d).negated_if(true)), (product(a, d), product(b, c))],
        _ => return None,
    };
    let (left, right) =
        (re.round(real::add(left.0, left.1)?, mode), im.round(real::add(right.0, right.1)?, mode));
    Some(Rounded { value: left.value.shl(half).xor(right.value), flags: left.flags | right.flags })
}

/// The dot product of two vec4 of 64 trits, where the products lie near enough to add exactly.
#[inline(always)]
pub(super) fn dot(width: u32, a: Planes, b: Planes, mode: Rounding) -> Option<Rounded<Planes>> {
    if width != 64 {
        return None;
    }
    /// Stands in for a zero lane: too small to be the largest term, and with no digits to lose.
    const NOTHING: Real = Real { negative: false, magnitude: 0, exponent: -(1 << 20) };
    let field = Field::lane(64, 4, false);
    let mut zero_lanes = 0;
    let mut terms = [NOTHING; 4];
    for (index, term) in terms.iter_mut().enumerate() {
        let (x, y) = (a.shr(16 * index as u32), b.shr(16 * index as u32));
        if let (Some(x), Some(y)) = (field.unpack(x), field.unpack(y)) {
            *term = product(x, y);
        } else if is_lane(x) && is_lane(y) {
            zero_lanes += 1;
        } else {
            return None;
        }
    }
    let top = terms.iter().fold(i64::MIN, |top, term| top.max(term.exponent));
    let mut total = 0_i128;
    for term in terms {
        // A product ends in 33 zeros, so it can move that much farther than a whole real.
        let distance = if term.magnitude == 0 { 0 } else { (top - term.exponent) as u64 };
        if distance > real::HEADROOM + 32 {
            return None;
        }
        let tripled = (3 * (term.magnitude >> 33)) as i64;
        total += i128::from(std::hint::select_unpredictable(term.negative, -tripled, tripled))
            << (real::HEADROOM + 32 - distance);
    }
    // Four zero lanes are not a vector, so that case is left to the rules.
    (zero_lanes < 4).then(
        #[inline(always)]
        || Field::word(64).round_or_zero(real::from_total(total as u128, false, top + 1), mode),
    )
}

/// Whether the low 16 trits of `word` are a lane of a vector.
#[inline(never)]
fn is_lane(word: Planes) -> bool {
    word.trits(16) == Lane::Zero.encode(16, false) || Field::lane(64, 4, false).unpack(word).is_some()
}
