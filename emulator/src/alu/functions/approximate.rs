//! Functions of exact arguments, each within a relative error of 2^-`bits`.
//!
//! The series are those of [`fixed`] where they have bits enough, and else those of `dashu-float`, which
//! rounds them correctly. Its exponents are machine integers and ours are not, so arguments are reduced
//! here first. Every step works to [`GUARD`] more bits than asked, and no function has steps enough to use
//! that margin up.

use std::sync::LazyLock;

use dashu_float::{Context, FBig, FpResult, Repr, round::mode::Zero};
use dashu_int::ops::{BitTest, CubicRoot, RemEuclid, SquareRoot, UnsignedAbs};
use tfpu_isa_spec::{Dyadic, IBig};

use super::fixed;
use crate::TrapKind;

/// How many bits more than asked every step works to.
pub const GUARD: usize = 8;

fn to_float(x: &Dyadic) -> Repr<2> {
    Repr::new(x.significand().clone(), x.exponent().try_into().expect("a reduced argument"))
}

fn from_float(x: FBig<Zero, 2>) -> Dyadic {
    let (significand, exponent) = x.into_repr().into_parts();
    Dyadic::new(significand, exponent)
}

fn finite(result: FpResult<FBig<Zero, 2>>) -> Dyadic {
    from_float(result.expect("a reduced argument has a finite result").value())
}

fn context(bits: usize) -> Context<Zero> {
    Context::new(bits + GUARD)
}

/// A series of [`fixed`] at the magnitude of `x`, if it is good to `bits`.
fn sum(x: &Dyadic, bits: usize, series: impl FnOnce(u128) -> u128) -> Option<Dyadic> {
    let x = (bits + GUARD <= fixed::BITS).then(|| x.abs().to_fixed(fixed::POINT))?.try_into().ok()?;
    Some(Dyadic::new(series(x), -i64::from(fixed::POINT)))
}

/// Whether `x` is nonzero and at least 2^`power` in magnitude.
pub fn reaches(x: &Dyadic, power: impl Into<IBig>) -> bool {
    !x.is_zero() && x.log2() >= power.into()
}

/// Angles must be below 2 to this power, which bounds the bits of pi that reducing one needs.
pub const ANGLE_LIMIT: usize = 65536;

/// The angle of a power must be below 2 to this. It needs as many bits of a logarithm and an
/// arctangent, which cost far more than those of pi.
pub const POWER_ANGLE_LIMIT: usize = 1024;

pub fn check_angle(x: &Dyadic) -> Result<(), TrapKind> {
    if reaches(x, ANGLE_LIMIT) { Err(TrapKind::Domain) } else { Ok(()) }
}

/// Whether `x` is below 2^-`bits` by more than the guard, and so changes nothing next to 1.
pub fn is_negligible(x: &Dyadic, bits: usize) -> bool {
    !reaches(x, -IBig::from(bits + GUARD))
}

/// How many bits `x` has above the point, for an `x` of modest size.
pub fn whole_bits(x: &Dyadic) -> usize {
    if reaches(x, 0) { usize::try_from(x.log2() + 1).expect("a bounded argument") } else { 0 }
}

/// `x / y`.
pub fn divide(x: &Dyadic, y: &Dyadic, bits: usize) -> Dyadic {
    let shift = bits + GUARD + y.significand().unsigned_abs().bit_len();
    Dyadic::new((x.significand() << shift) / y.significand(), x.exponent() - y.exponent() - shift)
}

/// `x + y`, exactly unless one is negligible beside the other.
pub fn add(x: &Dyadic, y: &Dyadic, bits: usize) -> Dyadic {
    let hides = |large: &Dyadic, small: &Dyadic| {
        !large.is_zero() && is_negligible(&small.scaled(-large.log2()), bits)
    };
    match (hides(x, y), hides(y, x)) {
        (true, _) => x.clone(),
        (_, true) => y.clone(),
        _ => x + y,
    }
}

/// The root of an `x` that is not negative.
pub fn sqrt(x: &Dyadic, bits: usize) -> Dyadic {
    let shift = 2 * (bits + GUARD) + usize::from(x.exponent().bit(0));
    Dyadic::new((x.significand().unsigned_abs() << shift).sqrt(), (x.exponent() - shift) / 2)
}

/// The cube root. It is exact if the root is a binary fraction.
pub fn cbrt(x: &Dyadic, bits: usize) -> Dyadic {
    let shift =
        3 * (bits + GUARD) + usize::try_from(x.exponent().rem_euclid(IBig::from(3))).expect("below 3");
    Dyadic::new((x.significand() << shift).cbrt(), (x.exponent() - shift) / 3)
}

/// The constants are kept to this many bits, which are enough for all but the rarest results.
const KEPT: usize = 400;

/// A kept constant between 1/2 and 1, cut to `bits` bits. Any that fit in 254 get 256.
fn kept(constant: &Dyadic, bits: usize) -> Dyadic {
    let places = if bits + GUARD < 255 { 256 } else { bits + GUARD };
    Dyadic::new(constant.to_fixed(places), -IBig::from(places))
}

pub fn pi(bits: usize) -> Dyadic {
    static QUARTER: LazyLock<Dyadic> = LazyLock::new(|| pi(KEPT).scaled(-2));
    if bits < KEPT { kept(&QUARTER, bits).scaled(2) } else { from_float(context(bits).pi(None).value()) }
}

pub fn ln_2(bits: usize) -> Dyadic {
    static LN_2: LazyLock<Dyadic> = LazyLock::new(|| ln_2(KEPT));
    if bits < KEPT {
        kept(&LN_2, bits)
    } else {
        finite(context(bits).ln(&to_float(&Dyadic::new(2, 0)), None))
    }
}

/// The multiple k of `modulus` nearest to `x`, and `x` less that multiple.
pub fn reduce(x: &Dyadic, modulus: &Dyadic) -> (IBig, Dyadic) {
    let count = (divide(x, modulus, whole_bits(x)).to_fixed(1) + IBig::ONE) >> 1;
    let rest = x - &(modulus * &Dyadic::new(IBig::clone(&count), 0));
    (count, rest)
}

/// e^`x`, which is 2^k e^r for x = k ln 2 + r. From 2^140 up in magnitude, `x` is taken to be
/// that: the result is then so far outside every format that no factor brings it back.
pub fn exp(x: &Dyadic, bits: usize) -> Dyadic {
    if is_negligible(x, bits) {
        return Dyadic::ONE;
    }
    if reaches(x, 140) {
        return Dyadic::new(1, (IBig::ONE << 140) * x.significand().sign());
    }
    let (count, rest) = reduce(x, &ln_2(bits + whole_bits(x)));
    sum(&rest, bits, |magnitude| fixed::exp(rest.is_negative(), magnitude))
        .unwrap_or_else(|| finite(context(bits).exp(&to_float(&rest), None)))
        .scaled(count)
}

/// The logarithm of a positive `x`, which is n ln 2 + ln f for x = 2^n f. With f between 2/3 and
/// 4/3, the sum loses under two bits to cancellation.
pub fn log(x: &Dyadic, bits: usize) -> Dyadic {
    let n = x.width();
    let excess = &x.scaled(-&n) - &Dyadic::ONE;
    let series = if is_negligible(&excess, bits) {
        excess
    } else {
        // It is twice the hyperbolic arctangent of this ratio.
        let ratio = divide(&excess, &(&excess + &Dyadic::new(2, 0)), fixed::POINT as usize);
        match sum(&(&ratio * &ratio), bits, fixed::atanh) {
            Some(sum) => &sum * &ratio.scaled(1),
            None => finite(context(bits).ln_1p(&to_float(&excess), None)),
        }
    };
    if n.is_zero() { series } else { add(&series, &(&ln_2(bits) * &Dyadic::new(n, 0)), bits) }
}

/// e^`x` - 1.
pub fn exp_m1(x: &Dyadic, bits: usize) -> Dyadic {
    if is_negligible(x, bits) {
        x.clone()
    } else if reaches(x, 0) {
        add(&exp(x, bits + 2), &-Dyadic::ONE, bits)
    } else {
        finite(context(bits).exp_m1(&to_float(x), None))
    }
}

/// ln(1 + `x`). The sum is exact, unless `x` is so large that the 1 is negligible.
pub fn log_1p(x: &Dyadic, bits: usize) -> Dyadic {
    if is_negligible(x, bits) { x.clone() } else { log(&add(&Dyadic::ONE, x, bits), bits) }
}

/// The sine of `x` plus some quarter turns. Only the last two bits of `turns` matter.
pub fn sine(x: &Dyadic, turns: &IBig, bits: usize) -> Dyadic {
    // Near a multiple of pi/2 the reduced angle is small, and needs as many more bits of pi.
    let mut lost = 32;
    let (turns, rest) = loop {
        if !reaches(x, -1) {
            break (turns.clone(), x.clone());
        }
        let (count, rest) = reduce(x, &pi(bits + whole_bits(x) + lost).scaled(-1));
        if reaches(&rest, -IBig::from(lost)) {
            break (count + turns, rest);
        }
        lost *= 4;
    };
    let is_cosine = turns.bit(0);
    let leading = if is_cosine { &Dyadic::ONE } else { &rest };
    let value = if is_negligible(&rest, bits) {
        leading.clone()
    } else if let Some(sum) = sum(&(&rest * &rest), bits, |square| fixed::sine(is_cosine, square)) {
        &sum * leading
    } else if is_cosine {
        finite(context(bits).cos(&to_float(&rest), None))
    } else {
        finite(context(bits).sin(&to_float(&rest), None))
    };
    value.negated_if(turns.bit(1))
}

/// The angle of a point other than the origin, as a number of eighth turns and the rest in
/// radians. The rest is exactly zero on an axis or a diagonal, and below pi/4 in magnitude.
pub fn octant(x: &Dyadic, y: &Dyadic, bits: usize) -> (i32, Dyadic) {
    let side = if y.is_negative() { -1 } else { 1 };
    let (eighths, tangent) = match x.abs().cmp(&y.abs()) {
        std::cmp::Ordering::Equal => (if x.is_negative() { 3 } else { 1 }, Dyadic::ZERO),
        std::cmp::Ordering::Greater => (if x.is_negative() { 4 } else { 0 }, divide(y, x, bits)),
        std::cmp::Ordering::Less => (2, -divide(x, y, bits)),
    };
    let is_own_angle = is_negligible(&tangent, bits);
    (
        eighths * side,
        if is_own_angle { tangent } else { finite(context(bits).atan(&to_float(&tangent), None)) },
    )
}

/// The angle of a point other than the origin, above -pi and at most pi.
pub fn angle(x: &Dyadic, y: &Dyadic, bits: usize) -> Dyadic {
    let (eighths, rest) = octant(x, y, bits);
    add(&(&pi(bits) * &Dyadic::new(eighths, -2)), &rest, bits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_fixed_series_keeps_its_bound_across_its_range() {
        type Function = fn(&Dyadic, usize) -> Dyadic;
        let functions: [(i32, Function); 4] = [
            (346, exp),
            (333, log_1p),
            (785, |x, bits| sine(x, &IBig::ZERO, bits)),
            (785, |x, bits| sine(x, &IBig::ONE, bits)),
        ];
        for (thousandths, function) in functions {
            for step in (-100..=100).filter(|&step| step != 0) {
                let x = divide(&Dyadic::new(step * thousandths, 0), &Dyadic::new(100_000, 0), 150);
                let (rough, fine) = (function(&x, fixed::BITS - GUARD), function(&x, 200));
                assert!(!reaches(&(&rough - &fine), fine.log2() - fixed::BITS), "{x}");
            }
        }
    }
}
