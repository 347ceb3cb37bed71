//! The complex functions as sums of terms, where a result is a hair from a rational number.
//!
//! That happens when an operand has a tiny part, or is tiny itself. Elsewhere these give `None`.

use tfpu_isa_spec::Dyadic;

use super::{
    estimate,
    rational::{self, Complex, ONE},
    sparse::{SMALL, Sparse},
};
use crate::alu::functions::approximate::reaches;

pub(super) type Expansion = [Sparse; 2];

fn exact(z: &Complex) -> Expansion {
    z.each_ref().map(Sparse::exact)
}

fn sum([a, b]: &Expansion, [c, d]: &Expansion) -> Expansion {
    [a + c, b + d]
}

fn product([a, b]: &Expansion, [c, d]: &Expansion) -> Expansion {
    [&(a * c) + &-(b * d), &(a * d) + &(b * c)]
}

fn small_exp([x, y]: &Expansion) -> Option<Expansion> {
    let modulus = x.exp()?;
    Some([&modulus * &y.cos()?, &modulus * &y.sin()?])
}

/// A nonzero number as `base * (1 + ti)`. If one of its parts is tiny beside the other, `base` is
/// the other alone. If not, t is zero.
struct Split {
    base: Complex,
    log_of_base: Expansion,
    log_of_turn: Expansion,
}

impl Split {
    fn new(z @ [a, b]: &Complex, bits: usize) -> Option<Self> {
        let is_tiny = |x: &Dyadic, y: &Dyadic| !y.is_zero() && !reaches(x, y.log2() - 2 * SMALL);
        let (base, t) = if is_tiny(b, a) {
            ([a.clone(), Dyadic::ZERO], Sparse::ratio(b, a))
        } else if is_tiny(a, b) {
            ([Dyadic::ZERO, b.clone()], Sparse::ratio(&-a.clone(), b))
        } else {
            (z.clone(), Sparse::exact(&Dyadic::ZERO))
        };
        // Just below the branch cut, the base's angle is -pi and not pi.
        let [modulus, angle] = estimate::log(&base, bits + 4);
        let log_of_base = [modulus, angle.abs().negated_if(b.is_negative())].map(|x| Sparse::near(&x, bits));
        Some(Self { base, log_of_base, log_of_turn: t.log_of_turn()? })
    }

    fn log(&self) -> Expansion {
        sum(&self.log_of_base, &self.log_of_turn)
    }
}

pub(super) fn exp(z: &Complex) -> Option<Expansion> {
    small_exp(&exact(z))
}

pub(super) fn log(z: &Complex, bits: usize) -> Option<Expansion> {
    Some(Split::new(z, bits)?.log())
}

/// z^(c + di), as a rational power times the exponential of what that leaves.
pub(super) fn power(z: &Complex, w @ [c, d]: &Complex, bits: usize) -> Option<Expansion> {
    let rational_power = |z: &Complex| {
        rational::power(z, c).map(|(parts, divisor)| parts.map(|part| Sparse::ratio(&part, &divisor)))
    };
    // However long a square is, its imaginary part is short, and no series would show it exactly.
    let square = || (*c == Dyadic::new(2, 0)).then(|| product(&exact(z), &exact(z)));
    let (split, di) = (Split::new(z, bits)?, exact(&[Dyadic::ZERO, d.clone()]));
    let (factor, exponent) = if let Some(power) = rational_power(z).or_else(square) {
        (power, product(&di, &split.log()))
    } else if let Some([a, b]) = rational_power(&split.base) {
        let is_below_cut = z[1].is_negative() && split.base[1].is_zero();
        let b = if is_below_cut { -b } else { b };
        ([a, b], sum(&product(&di, &split.log_of_base), &product(&exact(w), &split.log_of_turn)))
    } else {
        (exact(&ONE), product(&exact(w), &split.log()))
    };
    Some(product(&factor, &small_exp(&exponent)?))
}
