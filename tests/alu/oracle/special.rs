//! The rest of C's mathematics, straight from the definitions. There are bits enough to let them cancel.

use num_bigint::BigInt;
use num_rational::BigRational as Q;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{
    DOMAIN, Exact, real, root,
    series::{PI, exp, fix, in_reach, log, rounded, series, unfix},
    words::{Fmt, Val, int, two_to},
};

pub const NAMES: [&str; 16] = [
    "sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "expm1", "log1p", "exp2", "log2", "log10", "cbrt",
    "erf", "erfc", "tgamma", "lgamma",
];

fn erf(x: &Q) -> Q {
    series(x, &-(x * x), |k| (2 * k + 1, (k + 1) * (2 * k + 3))) * int(2) / unfix(fix(&PI).sqrt() << 600)
}

/// Between 1 and 2 it is Euler's integral up to N, which is N^x e^-N times the sum of
/// N^k / (x (x + 1) ... (x + k)). What lies past N is below 2^-800.
fn gamma(x: &Q) -> Q {
    const N: i64 = 600;
    let (near, steps) = (x - x.floor() + int(1), x.floor().to_i64().unwrap() - 1);
    let (top, bottom) = (near.numer(), near.denom());
    let (mut term, mut sum) = (fix(&near.recip()), BigInt::zero());
    for k in 1..4 * N {
        sum += &term;
        term = term * N * bottom / (top + bottom * k);
    }
    let integral =
        if near.is_integer() { int(1) } else { unfix(sum) * exp(&(&near * log(&int(N)) - int(N))) };
    let factors: BigInt = (steps.min(0)..steps.max(0)).map(|k| top + bottom * k).product();
    let product = Q::new(factors, bottom.pow(steps.unsigned_abs() as u32));
    if steps < 0 { integral / product } else { integral * product }
}

/// A function of an extended real, given as the sign of its infinity and its finite value.
pub fn function(op: &str, (infinite, x): &(i32, Q), fmt: Fmt, nearest: bool) -> Exact {
    let (one, infinity) = (int(1), |sign| Exact::Value(Val::Inf(sign)));
    // It stands for whatever is far less than an ulp of 1.
    let hair = two_to(-300);
    let is_pole = x.is_integer() && !x.is_positive();
    let value = match (op, *infinite) {
        _ if !in_reach(x) => return Exact::Unknown,
        ("tanh" | "erf", sign @ (1 | -1)) | ("expm1", sign @ -1) => return real(int(sign.into())),
        ("erfc", sign @ (1 | -1)) => return real(int((1 - sign).into())),
        ("exp2", -1) => return real(int(0)),
        ("atanh", 1 | -1) => return DOMAIN,
        ("sinh" | "asinh" | "cbrt", -1) => return infinity(-1),
        ("cosh" | "lgamma", -1) | (_, 1) => return infinity(1),
        (_, -1) => return DOMAIN,
        ("tanh", _) if x.abs() > int(100) => x.signum() * (one - hair),
        ("expm1", _) if *x < int(-200) => hair - one,
        ("erf", _) if x.abs() > int(12) => x.signum() * (one - hair),
        ("erfc", _) if *x < int(-12) => int(2) - hair,
        ("erfc", _) if *x > int(12) => return Exact::Unknown,
        ("sinh" | "cosh" | "expm1" | "exp2", _) if x.abs() > int(2000) => return Exact::Unknown,
        ("sinh", _) => (exp(x) - exp(&-x)) / int(2),
        ("cosh", _) => (exp(x) + exp(&-x)) / int(2),
        ("tanh", _) => (exp(x) - exp(&-x)) / (exp(x) + exp(&-x)),
        ("asinh", _) => log(&(x.abs() + root(&(x * x + one)))) * x.signum(),
        ("acosh", _) if *x < one => return DOMAIN,
        ("acosh", _) => log(&(x + root(&(x * x - one)))),
        ("atanh", _) if x.abs() > one => return DOMAIN,
        ("atanh", _) if x.abs() == one => return infinity(x.to_i32().unwrap()),
        ("atanh", _) => log(&((&one + x) / (&one - x))) / int(2),
        ("expm1", _) => exp(x) - one,
        ("exp2", _) if x.is_integer() => two_to(x.to_i64().unwrap()),
        ("exp2", _) => exp(&(x * log(&int(2)))),
        ("log1p" | "log2" | "log10", _) => match if op == "log1p" { x + one } else { x.clone() } {
            x if x.is_negative() => return DOMAIN,
            x if x.is_zero() => return infinity(-1),
            x => log(&x) / op[3..].parse().map_or(int(1), |base| log(&int(base))),
        },
        ("cbrt", _) => Q::new(((x.numer() << 3000_u32) / x.denom()).cbrt(), BigInt::from(1) << 1000),
        ("erf", _) => erf(x),
        ("erfc", _) => one - erf(x),
        ("tgamma", _) if is_pole && !x.is_zero() => return DOMAIN,
        _ if is_pole => return infinity(1),
        _ if x.abs() > int(100) => return Exact::Unknown,
        ("tgamma", _) => gamma(x),
        _ => log(&gamma(x).abs()),
    };
    // An exact result that the format lacks may lie on a midpoint, where no error can be allowed.
    let is_exact = x.is_integer() && op == "tgamma";
    if is_exact { real(value) } else { rounded(&value, fmt, nearest) }
}
