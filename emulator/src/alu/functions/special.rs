//! The hyperbolic functions, the error function and the gamma function, each within a relative
//! error of 2^-`bits`.
//!
//! They are formulas on those of [`approximate`](super::approximate), chosen so that nothing
//! cancels. Where something must, the bits that it takes are added first.

use tfpu_isa_spec::{Dyadic, IBig};

use super::approximate::{
    add, divide, exp, exp_m1, is_negligible, log, log_1p, pi, reaches, reduce, sine, sqrt, whole_bits,
};

/// Covers the errors of up to 2^24 steps.
const GUARD: usize = 24;

const ONE: &Dyadic = &Dyadic::ONE;

fn whole(x: impl Into<IBig>) -> Dyadic {
    Dyadic::new(x, 0)
}

/// With m = e^|x| - 1, it is (m + m / (m + 1)) / 2.
pub fn sinh(x: &Dyadic, bits: usize) -> Dyadic {
    let bits = bits + GUARD;
    let m = exp_m1(&x.abs(), bits);
    add(&m, &divide(&m, &add(&m, ONE, bits), bits), bits).scaled(-1).negated_if(x.is_negative())
}

pub fn cosh(x: &Dyadic, bits: usize) -> Dyadic {
    let bits = bits + GUARD;
    let power = exp(x, bits);
    add(&power, &divide(ONE, &power, bits), bits).scaled(-1)
}

/// With m = e^|2x| - 1, it is m / (m + 2).
pub fn tanh(x: &Dyadic, bits: usize) -> Dyadic {
    let bits = bits + GUARD;
    let m = exp_m1(&x.abs().scaled(1), bits);
    divide(&m, &add(&m, &whole(2), bits), bits).negated_if(x.is_negative())
}

/// ln(1 + |x| + x^2 / (1 + sqrt(1 + x^2))).
pub fn asinh(x: &Dyadic, bits: usize) -> Dyadic {
    let (bits, square) = (bits + GUARD, x * x);
    let excess = divide(&square, &add(ONE, &sqrt(&add(ONE, &square, bits), bits), bits), bits);
    log_1p(&add(&x.abs(), &excess, bits), bits).negated_if(x.is_negative())
}

/// With t = x - 1, it is ln(1 + t + sqrt(t (x + 1))).
pub fn acosh(x: &Dyadic, bits: usize) -> Dyadic {
    let bits = bits + GUARD;
    let t = add(x, &whole(-1), bits);
    log_1p(&add(&t, &sqrt(&(&t * &add(x, ONE, bits)), bits), bits), bits)
}

/// ln(1 + 2|x| / (1 - |x|)) / 2.
pub fn atanh(x: &Dyadic, bits: usize) -> Dyadic {
    let bits = bits + GUARD;
    let ratio = divide(&x.abs().scaled(1), &add(ONE, &-x.abs(), bits), bits);
    log_1p(&ratio, bits).scaled(-1).negated_if(x.is_negative())
}

/// The sum of a series from 1, in fixed point, until its terms vanish. Term k is the one before
/// times `x` times the fraction `ratio(k)`.
fn series(x: &Dyadic, bits: usize, ratio: impl Fn(i64) -> (i64, i64)) -> Dyadic {
    let (x, mut term, mut sum) = (x.to_fixed(bits), IBig::ONE << bits, IBig::ZERO);
    for k in 1.. {
        sum += &term;
        let (top, bottom) = ratio(k);
        term = term * &x * top / (IBig::from(bottom) << bits);
        if term.is_zero() {
            break;
        }
    }
    Dyadic::new(sum, -IBig::from(bits))
}

/// e^-`square` / sqrt(pi).
fn bell(square: &Dyadic, bits: usize) -> Dyadic {
    divide(&exp(&-square.clone(), bits), &sqrt(&pi(bits), bits), bits)
}

/// 2x e^(-x^2) / sqrt(pi), times the sum of (2x^2)^k / (1 * 3 * ... * (2k + 1)).
pub fn erf(x: &Dyadic, bits: usize) -> Dyadic {
    let (bits, square) = (bits + GUARD, x * x);
    // It is within e^(-x^2) of 1.
    if square > whole(bits) {
        return Dyadic::ONE.negated_if(x.is_negative());
    }
    &(&x.scaled(1) * &bell(&square, bits)) * &series(&square, bits, |k| (2, 2 * k + 1))
}

pub fn erfc(x: &Dyadic, bits: usize) -> Dyadic {
    let (bits, square) = (bits + GUARD, x * x);
    if x.is_negative() {
        return add(ONE, &-erf(x, bits), bits);
    }
    if square <= whole(bits) {
        // The difference from 1 loses about x^2 log2(e) bits.
        let lost = usize::try_from(square.to_fixed(1)).expect("a bounded argument");
        return add(ONE, &-erf(x, bits + lost), bits + lost);
    }
    // The asymptotic series errs by less than its next term, and those fall to about e^(-x^2).
    let sum = series(&divide(ONE, &square, bits), bits, |k| (1 - 2 * k, 2));
    divide(&(&bell(&square, bits) * &sum), x, bits)
}

/// The first coefficients of Stirling's series, B(2k) / (2k (2k - 1)).
///
/// They are ±T(k) / ((2k - 1) 4^k (4^k - 1)), where the tangent numbers T come from Brent and
/// Harvey's recurrence.
pub fn stirling_coefficients(count: usize, bits: usize) -> impl Iterator<Item = Dyadic> {
    let mut tangents = vec![IBig::ONE; count];
    for k in 1..count {
        tangents[k] = &tangents[k - 1] * k;
    }
    for k in 1..count {
        for j in k..count {
            tangents[j] = &tangents[j - 1] * (j - k) + &tangents[j] * (j - k + 2);
        }
    }
    (1..).zip(tangents).map(move |(k, tangent): (usize, _)| {
        let bottom = Dyadic::new(((IBig::ONE << (2 * k)) - 1) * (2 * k - 1), 2 * k);
        divide(&whole(tangent), &bottom, bits).negated_if(k % 2 == 0)
    })
}

/// ln(2 pi) / 2.
pub fn log_root_of_turn(bits: usize) -> Dyadic {
    log(&pi(bits).scaled(1), bits).scaled(-1)
}

/// ln gamma(z) by Stirling's series, for a `z` of at least `bits`. Its error is absolute, up to a `z`
/// of 2^140. From there gamma(z) is outside every format, and the error is relative.
fn stirling(z: &Dyadic, bits: usize) -> Dyadic {
    // The series errs by less than its next term, and term k is below (k / 8z)^(2k - 1).
    let count = bits / 8 + 1;
    let bits = bits + GUARD + if reaches(z, 140) { 140 } else { whole_bits(z) };
    let leading = &add(z, &Dyadic::new(-1, -1), bits) * &log(z, bits);
    let mut sum = add(&add(&leading, &-z.clone(), bits), &log_root_of_turn(bits), bits);
    let (mut power, square) = (divide(ONE, z, bits), z * z);
    for coefficient in stirling_coefficients(count, bits) {
        sum = add(&sum, &(&coefficient * &power), bits);
        power = shortened(&divide(&power, &square, bits), bits);
    }
    sum
}

/// `x` without the bits past its first `bits`.
fn shortened(x: &Dyadic, bits: usize) -> Dyadic {
    let unit = x.log2() - bits;
    Dyadic::new(x.to_fixed(-&unit), unit)
}

/// The l and the d for which gamma(`x`) is e^l / d. The error of l is that of [`stirling`].
fn gamma_parts(x: &Dyadic, bits: usize) -> (Dyadic, Dyadic) {
    // gamma(y) is gamma(y + k) / (y (y + 1) ... (y + k - 1)).
    let (mut z, mut product, fine) = (x.abs(), Dyadic::ONE, bits + GUARD);
    while z < whole(bits) {
        product = shortened(&(&product * &z), fine);
        z = if is_negligible(&z, fine) { Dyadic::ONE } else { &z + ONE };
    }
    let logarithm = stirling(&z, bits);
    if !x.is_negative() {
        return (logarithm, product);
    }
    // gamma(x) gamma(-x) is pi / (-x sin(pi x)).
    let (quarters, rest) = reduce(x, &Dyadic::new(1, -1));
    let sine = sine(&(&rest * &pi(fine)), &quarters, fine);
    (-logarithm, divide(&(&x.abs() * &sine), &(&pi(fine) * &product), fine))
}

/// gamma(`x`), away from its poles.
pub fn gamma(x: &Dyadic, bits: usize) -> Dyadic {
    let bits = bits + GUARD;
    let (logarithm, divisor) = gamma_parts(x, bits);
    divide(&exp(&logarithm, bits), &divisor, bits)
}

/// ln |gamma(`x`)|, away from its poles and its zeros.
pub fn log_gamma(x: &Dyadic, bits: usize) -> Dyadic {
    // Near a zero the two logarithms cancel, and need as many more bits.
    let mut lost = 16;
    loop {
        let bits = bits + GUARD + lost;
        let (logarithm, divisor) = gamma_parts(x, bits);
        let difference = add(&logarithm, &-log(&divisor.abs(), bits), bits);
        if reaches(&difference, -IBig::from(lost)) {
            return difference;
        }
        // Unless the difference is all error, it tells how many.
        let seen = (!difference.is_zero()).then(|| usize::try_from(-difference.log2()).ok()).flatten();
        lost = seen.unwrap_or(bits).min(bits) + 8;
    }
}
