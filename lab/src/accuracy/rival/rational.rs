//! The operations whose results are fractions, which need no search for a precision.

use tfpu_isa_spec::{Dyadic, Op};

use crate::fpcore::real::Fraction;

/// No value of a binary rival, product of two, or border between two has nearly this many bits.
/// No term of a tekum's sum is this many bits below the other.
const FAR: usize = 1024;

/// `x + y`, or a number that every rival rounds as it does that.
fn sum(x: &Fraction, y: &Fraction) -> Option<Fraction> {
    if x.is_zero() || y.is_zero() {
        return Some(if x.is_zero() { y } else { x }.clone());
    }
    x.checked_add(y, 2 * FAR).or_else(|| {
        // The small term cannot reach a border, so only its sign matters.
        let (x, y) = (x.as_dyadic()?, y.as_dyadic()?);
        let (large, small) = if x.log2() > y.log2() { (x, y) } else { (y, x) };
        Some((large + &Dyadic::new(small.significand().signum(), large.log2() - FAR)).into())
    })
}

/// What a rival must round to get the result of `op` on some of its values, if that is a fraction.
pub(super) fn result(op: Op, operands: &[&Fraction]) -> Option<Fraction> {
    match (op, operands) {
        (Op::Add, &[x, y]) => sum(x, y),
        (Op::Sub, &[x, y]) => sum(x, &y.clone().negated_if(true)),
        (Op::Mul, &[x, y]) => Some(x * y),
        (Op::Div, &[x, y]) if !y.is_zero() => Some(x * &y.inverse()),
        (Op::Fma, &[x, y, z]) => sum(&(x * y), z),
        _ => None,
    }
}
