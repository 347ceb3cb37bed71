//! The elementary functions, by Taylor series in fixed point with bits to spare.

use std::sync::LazyLock;

use num_bigint::BigInt;
use num_rational::BigRational as Q;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{
    DOMAIN, Exact, real, root,
    words::{Fmt, Val, exponent, int, two_to},
};

const POINT: usize = 1200;
/// Operands are within 2 to plus or minus this.
pub const REACH: i64 = 200;
/// Every result is good to this many bits, even after reducing the largest angle.
const TRUSTED: i64 = 700;

pub fn fix(x: &Q) -> BigInt {
    (x.numer() << POINT) / x.denom()
}

pub fn unfix(x: BigInt) -> Q {
    Q::new(x, BigInt::one() << POINT)
}

/// The sum of the terms from `first` on. Term k + 1 is term k times x times `ratio(k)`.
pub fn series(first: &Q, x: &Q, ratio: impl Fn(i64) -> (i64, i64)) -> Q {
    let (mut term, mut sum, x) = (fix(first), BigInt::zero(), fix(x));
    for k in 0.. {
        if term.is_zero() {
            break;
        }
        sum += &term;
        term = ((term * &x) >> POINT) * ratio(k).0 / ratio(k).1;
        // A negative term would stay at minus one unit for ever.
        term = if term.abs().is_one() { BigInt::zero() } else { term };
    }
    unfix(sum)
}

/// atan(x) for `sign` -1, and atanh(x) for `sign` 1.
fn inverse_tangent(x: &Q, sign: i64) -> Q {
    series(x, &(x * x * int(sign)), |k| (2 * k + 1, 2 * k + 3))
}

pub static PI: LazyLock<Q> = LazyLock::new(|| {
    inverse_tangent(&int(5).recip(), -1) * int(16) - inverse_tangent(&int(239).recip(), -1) * int(4)
});
static LN_2: LazyLock<Q> = LazyLock::new(|| inverse_tangent(&int(3).recip(), 1) * int(2));

pub fn exp(x: &Q) -> Q {
    let twos = (x / &*LN_2).round();
    series(&int(1), &(x - &twos * &*LN_2), |k| (1, k + 1)) * two_to(twos.to_i64().unwrap())
}

pub fn log(x: &Q) -> Q {
    let near_one = x / two_to(exponent(x));
    inverse_tangent(&((&near_one - int(1)) / (&near_one + int(1))), 1) * int(2) + &*LN_2 * int(exponent(x))
}

pub fn cos_sin(x: &Q) -> [Q; 2] {
    let turn = &*PI * int(2);
    let x = unfix(fix(&(x - (x / &turn).round() * turn)));
    [(0, int(1)), (1, x.clone())]
        .map(|(odd, first)| series(&first, &-(&x * &x), |k| (1, (2 * k + 1 + odd) * (2 * k + 2 + odd))))
}

pub fn angle(x: &Q, y: &Q) -> Q {
    let side = if y.is_negative() { int(-1) } else { int(1) };
    if y.abs() > x.abs() {
        return &*PI / int(2) * &side - angle(&y.abs(), &(x * side));
    }
    // Euler's series, whose terms at least halve.
    let t = y / x;
    let square = &t * &t + int(1);
    series(&(&t / &square), &(&t * &t / square), |k| (2 * k + 2, 2 * k + 3))
        + if x.is_negative() { &*PI * side } else { int(0) }
}

pub fn in_reach(x: &Q) -> bool {
    x.is_zero() || exponent(x).abs() <= REACH
}

/// A function of extended reals, each given as the sign of its infinity and its finite value.
pub fn real_function(
    op: &str,
    (x_inf, x): &(i32, Q),
    (y_inf, y): &(i32, Q),
    fmt: Fmt,
    nearest: bool,
) -> Exact {
    let (one, infinity) = (int(1), |sign| Exact::Value(Val::Inf(sign)));
    let (is_zero, is_negative) = (*x_inf == 0 && x.is_zero(), *x_inf < 0 || x.is_negative());
    let is_odd = y.is_integer() && y.numer().bit(0);
    let side = || root(&(&one - x * x));
    let value = match (op, *x_inf, *y_inf) {
        _ if !(in_reach(x) && in_reach(y)) => return Exact::Unknown,
        ("exp" | "log", 1, _) => return infinity(1),
        ("exp", -1, _) => return real(int(0)),
        ("log", ..) if is_zero => return infinity(-1),
        ("pow", _, 0) if y.is_zero() => return real(one),
        ("pow", ..) if *x == one => return real(one),
        ("pow", ..) if is_negative && (*y_inf != 0 || !y.is_integer()) => return DOMAIN,
        ("pow", ..) if is_zero || *x_inf != 0 || *y_inf != 0 => {
            let grows = (*x_inf != 0 || x.abs() > one) == (*y_inf > 0 || y.is_positive());
            return if grows { infinity(if is_negative && is_odd { -1 } else { 1 }) } else { real(int(0)) };
        }
        ("pow", ..) if (y * log(&x.abs())).abs() > int(2000) => return Exact::Unknown,
        ("pow", ..) => exp(&(y * log(&x.abs()))) * int(if is_negative && is_odd { -1 } else { 1 }),
        ("atan2", 0, 0) if is_zero && y.is_zero() => return DOMAIN,
        ("atan2", 0, 0) => angle(y, x),
        ("atan2", 0, _) => angle(&int((*y_inf).into()), &int(0)) * int(if is_negative { -1 } else { 1 }),
        ("atan2", _, 0) | ("atan", 1 | -1, _) => angle(&int(0), &int((*x_inf).into())),
        (_, 1 | -1, _) => return DOMAIN,
        ("exp", ..) if x.abs() > int(2000) => return Exact::Unknown,
        ("exp", ..) => exp(x),
        ("log", ..) if is_negative => return DOMAIN,
        ("log", ..) => log(x),
        ("cos", ..) => cos_sin(x)[0].clone(),
        ("sin", ..) => cos_sin(x)[1].clone(),
        ("tan", ..) => &cos_sin(x)[1] / &cos_sin(x)[0],
        ("atan", ..) => angle(&one, x),
        _ if x.abs() > one => return DOMAIN,
        ("asin", ..) => angle(&side(), x),
        _ => angle(x, &side()),
    };
    rounded(&value, fmt, nearest)
}

/// A result that is all but a value is that value. One all but on a border is left undecided.
pub fn rounded(value: &Q, fmt: Fmt, nearest: bool) -> Exact {
    let error = value.abs() * two_to(-TRUSTED);
    let [low, high] = [value - &error, value + &error].map(|end| fmt.round(&end, nearest));
    match () {
        () if (&low.0 - value).abs() <= error => real(low.0),
        () if low == high => Exact::Rounded(low.0, low.1),
        () => Exact::Unknown,
    }
}
