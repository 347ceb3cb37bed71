//! The rivals against the host's IEEE arithmetic, `libm` and the `softposit` crate's conversions.

use pretty_assertions::assert_eq;
use softposit::P32E2;
use tfpu_isa_spec::{Dyadic, Op};

use super::{
    Unit,
    unit::{Float, Signed},
};
use crate::{
    fpcore::{
        code::{Arithmetic, Function},
        real::Real,
    },
    random::Random,
    rival::Rival,
};

fn from_host(x: f64) -> Float {
    let negative = x.is_sign_negative();
    let value = Dyadic::from_f64(x).map_or(Real::Infinite { negative }, Real::from);
    (!x.is_nan()).then_some(Signed { value, negative })
}

fn to_host(x: Float) -> f64 {
    let Some(Signed { value, negative }) = x else { return f64::NAN };
    let magnitude = value.as_exact().map_or(f64::INFINITY, |x| x.numerator().abs().to_f64());
    if negative { -magnitude } else { magnitude }
}

fn apply(rival: Rival, function: Function, operands: &[f64]) -> f64 {
    let operands: Vec<Float> = operands.iter().copied().map(from_host).collect();
    to_host(Unit::new(rival).apply(function, &operands).unwrap())
}

/// Equal for equal numbers of one sign, and for any two NaNs.
fn key(x: f64) -> String {
    format!("{x:e}")
}

const SPECIAL: [f64; 15] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    0.5,
    -0.5,
    2.0,
    -3.0,
    5e-324,
    -1e-300,
    f64::MAX,
    f64::MIN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::NAN,
];

/// A number of few or many bits, from anywhere in a range of exponents.
fn number(random: &mut Random, reach: i64) -> f64 {
    if random.one_in(6) {
        return *random.pick(&SPECIAL);
    }
    let reach = if random.one_in(2) { 3 } else { reach };
    let significand = random.bits() as i64 >> random.between(11, 62);
    Dyadic::new(significand, random.between(-reach, reach) - 30).to_f64()
}

macro_rules! basic_results {
    ($x:expr, $y:expr, $z:expr) => {
        [
            (Op::Add, vec![$x, $y], $x + $y),
            (Op::Sub, vec![$x, $y], $x - $y),
            (Op::Mul, vec![$x, $y], $x * $y),
            (Op::Div, vec![$x, $y], $x / $y),
            (Op::Fma, vec![$x, $y, $z], $x.mul_add($y, $z)),
            (Op::Sqrt, vec![$x], $x.sqrt()),
            (Op::Floor, vec![$x], $x.floor()),
            (Op::Neg, vec![$x], -$x),
            (Op::Abs, vec![$x], $x.abs()),
        ]
    };
}

#[test]
fn ieee_arithmetic_is_the_hosts_to_the_bit() {
    let mut random = Random::new(1, 0);
    for _ in 0..5000 {
        let [x, y, z] = [(); 3].map(|()| number(&mut random, 1070));
        for (op, operands, expected) in basic_results!(x, y, z) {
            let result = apply(Rival::BINARY64, Function::Alu(op), &operands);
            assert_eq!(key(result), key(expected), "{op:?} {operands:?}");
        }
        let [x, y, z] = [(); 3].map(|()| number(&mut random, 140) as f32);
        for (op, operands, expected) in basic_results!(x, y, z) {
            let operands: Vec<f64> = operands.into_iter().map(f64::from).collect();
            let result = apply(Rival::BINARY32, Function::Alu(op), &operands);
            assert_eq!(key(result), key(expected.into()), "{op:?} {operands:?}");
        }
    }
}

#[test]
fn functions_have_the_special_cases_of_c_and_are_within_an_ulp_of_libm() {
    let mut random = Random::new(2, 0);
    let special = SPECIAL.into_iter().flat_map(|x| SPECIAL.map(|y| [x, y]));
    let drawn: Vec<_> = (0..400).map(|_| [(); 2].map(|()| number(&mut random, 1070))).collect();
    for [x, y] in special.chain(drawn) {
        for (function, operands, expected) in [
            (Function::Alu(Op::Exp), vec![x], libm::exp(x)),
            (Function::Alu(Op::Log), vec![x], libm::log(x)),
            (Function::Alu(Op::Sin), vec![x], libm::sin(x)),
            (Function::Alu(Op::Cos), vec![x], libm::cos(x)),
            (Function::Alu(Op::Tan), vec![x], libm::tan(x)),
            (Function::Alu(Op::Asin), vec![x], libm::asin(x)),
            (Function::Alu(Op::Acos), vec![x], libm::acos(x)),
            (Function::Alu(Op::Atan), vec![x], libm::atan(x)),
            (Function::Alu(Op::Atan2), vec![x, y], libm::atan2(x, y)),
            (Function::Alu(Op::Pow), vec![x, y], libm::pow(x, y)),
            (Function::Alu(Op::Min), vec![x, y], libm::fminimum_num(x, y)),
            (Function::Alu(Op::Max), vec![x, y], libm::fmaximum_num(x, y)),
            (Function::Alu(Op::Hypot), vec![x, y], libm::hypot(x, y)),
        ] {
            let result = apply(Rival::BINARY64, function, &operands);
            let is_close = expected.is_finite() && result.to_bits().abs_diff(expected.to_bits()) <= 1;
            assert!(
                is_close || key(result) == key(expected),
                "{function:?} {operands:?}: {result:e}, not {expected:e}"
            );
        }
    }
}

/// `libm` is less close for these, and near the zeros of `lgamma` is so only absolutely.
#[test]
fn the_rest_of_c_agrees_with_libm() {
    type Unary = fn(f64) -> f64;
    let unary: [(Op, Unary); 20] = [
        (Op::Expm1, libm::expm1),
        (Op::Log1p, libm::log1p),
        (Op::Exp2, libm::exp2),
        (Op::Log2, libm::log2),
        (Op::Log10, libm::log10),
        (Op::Cbrt, libm::cbrt),
        (Op::Sinh, libm::sinh),
        (Op::Cosh, libm::cosh),
        (Op::Tanh, libm::tanh),
        (Op::Asinh, libm::asinh),
        (Op::Acosh, libm::acosh),
        (Op::Atanh, libm::atanh),
        (Op::Erf, libm::erf),
        (Op::Erfc, libm::erfc),
        (Op::Tgamma, libm::tgamma),
        (Op::Lgamma, libm::lgamma),
        (Op::Ceil, libm::ceil),
        (Op::Trunc, libm::trunc),
        (Op::Round, libm::round),
        (Op::NearbyInt, libm::rint),
    ];
    let mut random = Random::new(4, 0);
    let drawn: Vec<_> =
        (0..160).map(|turn| number(&mut random, if turn % 2 == 0 { 9 } else { 1070 })).collect();
    for x in SPECIAL.into_iter().chain(drawn) {
        // `libm` takes the inverse cosine of some negative numbers too.
        for (op, host) in unary.into_iter().filter(|&(op, _)| op != Op::Acosh || x.is_sign_positive()) {
            let (result, expected) = (apply(Rival::BINARY64, Function::Alu(op), &[x]), host(x));
            let is_close = expected.is_finite() && result.to_bits().abs_diff(expected.to_bits()) <= 8;
            let is_near = op == Op::Lgamma && (result - expected).abs() < 1e-14;
            assert!(
                is_close || is_near || key(result) == key(expected),
                "{op:?} {x:e}: {result:e}, not {expected:e}"
            );
        }
        for y in SPECIAL.into_iter().chain([number(&mut random, 1070)]).filter(|y| !y.is_nan()) {
            for (op, expected) in
                [(Op::Fmod, x % y), (Op::Remainder, libm::remainder(x, y)), (Op::CopySign, x.copysign(y))]
            {
                assert_eq!(
                    key(apply(Rival::BINARY64, Function::Alu(op), &[x, y])),
                    key(expected),
                    "{op:?} {x:e} {y:e}"
                );
            }
        }
    }
}

#[test]
fn exact_powers_on_a_tie_go_to_even() {
    let pow = |x, y| apply(Rival::BINARY64, Function::Alu(Op::Pow), &[x, y]);
    assert_eq!(pow(4.0, -537.5), 0.0);
    assert_eq!(pow(10.0, 23.0), 1e23);
    assert_eq!(pow(100.0, 11.5), 1e23);
}

#[test]
fn posits_saturate_and_have_no_infinity_of_their_own() {
    let posit = |op, operands: &[f64]| key(apply(Rival::POSIT32, Function::Alu(op), operands));
    let (largest, least) = (f64::from(P32E2::MAX), f64::from(P32E2::MIN_POSITIVE));
    assert_eq!(posit(Op::Mul, &[largest, -largest]), key(-largest));
    assert_eq!(posit(Op::Exp, &[largest]), key(largest));
    assert_eq!(posit(Op::Exp, &[-largest]), key(least));
    assert_eq!(posit(Op::Neg, &[0.0]), key(0.0));
    assert_eq!([posit(Op::Div, &[1.0, 0.0]), posit(Op::Log, &[0.0])], ["NaN", "NaN"]);
    assert_eq!(posit(Op::Min, &[f64::INFINITY, 3.0]), key(3.0));
}

#[test]
fn each_family_has_its_own_zeros_and_infinities() {
    let (infinity, nan) = (f64::INFINITY, f64::NAN);
    // The results of -1 / 0, log 0 and -1 * 0.
    for (name, expected) in [
        ("e5m2", [-infinity, -infinity, -0.0]),
        ("e4m3", [nan, nan, -0.0]),
        ("takum16", [nan, nan, 0.0]),
        ("tekum10", [infinity, infinity, 0.0]),
    ] {
        let cases = [(Op::Div, &[-1.0, 0.0][..]), (Op::Log, &[0.0]), (Op::Mul, &[-1.0, 0.0])];
        let results = cases.map(|(op, operands)| apply(name.parse().unwrap(), Function::Alu(op), operands));
        assert_eq!(results.map(key), expected.map(key), "{name}");
    }
    let fp8 = |op, operands: &[f64]| key(apply("e4m3".parse().unwrap(), Function::Alu(op), operands));
    assert_eq!([fp8(Op::Add, &[448.0, 16.0]), fp8(Op::Add, &[448.0, 18.0])], [448.0, nan].map(key));
    assert_eq!([fp8(Op::Exp, &[7.0]), fp8(Op::Div, &[-0.125, 128.0])], [nan, -0.0].map(key));
}

#[test]
fn a_term_however_far_below_breaks_a_tie() {
    for (name, precision, far) in [("binary128", 113, -16_000_i64), ("morris64", 57, -4_000_000_000)] {
        let number = |x: Dyadic| Some(Signed { negative: x.is_negative(), value: x.into() });
        let ulps = |count: i32| Dyadic::new(count, 1 - precision);
        // 1.5 * (1 + ulp) is halfway between 1.5 + ulp and 1.5 + 2 ulp.
        let (x, y) = (Dyadic::new(3, -1), &Dyadic::ONE + &ulps(1));
        for (sign, count) in [(-1, 1), (0, 2), (1, 2)] {
            let operands = [x.clone(), y.clone(), Dyadic::new(sign, far)].map(number);
            let result = Unit::new(name.parse().unwrap()).apply(Function::Alu(Op::Fma), &operands);
            assert_eq!(result, Ok(number(&x + &ulps(count))), "{name}");
        }
    }
}
