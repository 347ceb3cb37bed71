//! The powers whose parts are rational, found exactly.
//!
//! By the Gelfond-Schneider theorem the exponent must be real, say k / 2^j in lowest terms. Since
//! k and 2^j have no common factor, the power is then rational only if the principal 2^j-th root
//! is. So it takes j square roots, each of which must be exact, and then a whole power.

use dashu_int::ops::{BitTest, SquareRootRem, UnsignedAbs};
use tfpu_isa_spec::{Dyadic, IBig, UBig};

use crate::alu::functions::approximate::reaches;

/// A real part and an imaginary part.
pub(super) type Complex = [Dyadic; 2];

pub(super) const ONE: Complex = [Dyadic::ONE, Dyadic::ZERO];

/// The most bits that a part may have on the way. A power only gets longer, so one that passes
/// this is far too long for any lane.
const MAX_BITS: usize = 4096;

/// A base is multiplied out only if the exponents of its parts differ by no more than this. Past it no
/// power but the first is exact, and the estimate decides a tie.
pub(in crate::alu) const WHOLE_POWER_GAP: u32 = 256;

/// z^c for a nonzero z, as parts and the odd number that divides them, if it is rational and short.
pub(super) fn power(z: &Complex, c: &Dyadic) -> Option<(Complex, Dyadic)> {
    let is_spread =
        !z.iter().any(Dyadic::is_zero) && (z[0].log2() - z[1].log2()).unsigned_abs() > WHOLE_POWER_GAP.into();
    if is_spread && *c != Dyadic::ONE {
        return None;
    }
    let (mut root, mut count) = (z.clone(), c.abs());
    // Each root halves the angle and the logarithm, so only those of 1 could go on for long.
    while *count.exponent() < IBig::ZERO && root != ONE {
        root = square_root(&root)?;
        count = count.scaled(1);
    }
    if root == ONE || reaches(&count, 140) {
        // So large a count is a multiple of 4, and takes all but 1, i and their negatives out of
        // every range.
        return (norm(&root)? == Dyadic::ONE).then_some((ONE, Dyadic::ONE));
    }
    let power = whole_power(&root, &count.to_fixed(0).unsigned_abs())?;
    if !c.is_negative() {
        return Some((power, Dyadic::ONE));
    }
    let (odd, twos) = norm(&power)?.into_parts();
    let [a, b] = power.map(|part| part.scaled(-&twos));
    Some(([a, -b], Dyadic::new(odd, 0)))
}

/// `x + y`, unless it is too long.
fn sum(x: &Dyadic, y: &Dyadic) -> Option<Dyadic> {
    let terms = || [x, y].into_iter().filter(|term| !term.is_zero());
    let (first, last) = (terms().map(Dyadic::log2).max(), terms().map(Dyadic::exponent).min());
    first.zip(last).is_none_or(|(first, last)| first - last < MAX_BITS.into()).then(|| x + y)
}

fn norm([a, b]: &Complex) -> Option<Dyadic> {
    sum(&(a * a), &(b * b))
}

fn product([a, b]: &Complex, [c, d]: &Complex) -> Option<Complex> {
    Some([sum(&(a * c), &-(b * d))?, sum(&(a * d), &(b * c))?])
}

fn whole_power(z: &Complex, count: &UBig) -> Option<Complex> {
    (0..count.bit_len()).rev().try_fold(ONE, |power, place| {
        let square = product(&power, &power)?;
        if count.bit(place) { product(&square, z) } else { Some(square) }
    })
}

/// The principal root of a + bi, whose parts have the squares (|z| + a) / 2 and (|z| - a) / 2.
fn square_root(z @ [a, b]: &Complex) -> Option<Complex> {
    let modulus = real_root(&norm(z)?)?;
    let part = |a: &Dyadic| real_root(&(&modulus + a).scaled(-1));
    Some([part(a)?, part(&-a.clone())?.negated_if(b.is_negative())])
}

fn real_root(x: &Dyadic) -> Option<Dyadic> {
    let (root, remainder) = x.significand().unsigned_abs().sqrt_rem();
    (remainder.is_zero() && !x.exponent().bit(0)).then(|| Dyadic::new(root, x.exponent() >> 1))
}
