//! The reference against values from mpmath, exact values, and expressions that have none.

use pretty_assertions::assert_eq;

use super::*;
use crate::fpcore::{File, failure::Failure};

/// The true result of an expression, and whether a zero was assumed on the way.
fn evaluate(expression: &str) -> Outcome<(Real, bool)> {
    let code = File::parse("test", &format!("(FPCore () {expression})")).unwrap().specimen(0).unwrap().body;
    let mut reals = Reals::new(4_000_000);
    Ok((results(&mut reals, &code, &[], 100_000)?.remove(0), reals.has_assumed()))
}

#[track_caller]
fn truth(expression: &str) -> Real {
    evaluate(expression).unwrap_or_else(|failure| panic!("{expression}: {failure:?}")).0
}

/// The digits were worked out by mpmath at 80,000 bits.
#[test]
fn values_agree_with_mpmath() {
    for (expression, digits) in [
        ("(log (+ 1 (exp -550)))", "1.374152566130957013248247738970007244792174827e-239"),
        ("(log (+ 1 (exp -9000)))", "2.236983963488984692781502635960052890439095841e-3909"),
        ("(sin 1e22)", "-8.522008497671888017727058937530293682617621504e-1"),
        ("(cos 1e300)", "-1.682144443742450728518756644355558445330508877e-1"),
        ("(tan 0x1p2000)", "1.938788255542161280025229956227330632510623554e-1"),
        ("(sin 355)", "-3.014435335948844921433028000865009959025580707e-5"),
        ("(- (cos 1e-3000) 1)", "-5.0e-6001"),
        ("(- (sin 1e-500) 1e-500)", "-1.666666666666666666666666666666666666666666667e-1501"),
        ("(- (atan 1e700) PI_2)", "-1.0e-700"),
        ("(- (exp 1e-900) 1)", "1.0e-900"),
        ("(- (sin (tan 1e-99)) (tan (sin 1e-99)))", "-3.333333333333333333333333333333333333333333333e-695"),
        ("(- (sqrt (+ 1e3000 1)) 1e1500)", "5.0e-1501"),
        ("(- (pow (+ 1 1e-400) 1e400) E)", "-1.359140914229522617680143735676331248878623547e-400"),
        (
            "(- (exp (* PI (sqrt 163))) 262537412640768744)",
            "-7.499274028018143111206461436626630091372924626e-13",
        ),
        ("(- (+ (log 1.1) 1e-800) (log 11/10))", "1.0e-800"),
        ("(- (+ (log 1.1) 1e-800 (log 10)) (log 11))", "1.0e-800"),
        ("(exp 1e15)", "6.724362676130571754269546729523376386441695196e434294481903251"),
        ("(exp -1e30)", "2.48266262134886604443410405197543737761972583e-434294481903251827651128918917"),
        ("(log 1e-123456789012345678)", "-2.842697620087382503938743871569464822832461348e17"),
        ("(pow 0.999 -1e9)", "5.943163680386553538450488964288629935703959826e434511"),
        ("(pow -1.1 77)", "-1.538993399388028473422108147007273798215101327e3"),
        ("(pow 7 -2/3)", "2.732758832531984430284452627926800404089198643e-1"),
        ("(pow PI E)", "2.245915771836104547342715220454373502758931513e1"),
        ("(pow 3 0.123)", "1.1446847956963532314947467044645082926020153"),
        ("(asin (- 1 1e-100))", "1.5707963267948966192313216916397514420985847"),
        ("(acos (- 1 1e-100))", "1.414213562373095048801688724209698078569671875e-50"),
        ("(acos -0.3)", "1.875488980810294127203324652867280609053144731"),
        ("(atan2 0 -2)", "3.141592653589793238462643383279502884197169399"),
        ("(atan2 -1e-9999 -2)", "-3.141592653589793238462643383279502884197169399"),
        ("(atan2 (- (+ 1 1e-200) 1) -2)", "3.141592653589793238462643383279502884197169399"),
        ("(atan2 -3 0)", "-1.5707963267948966192313216916397514420985847"),
        ("(expm1 -0.3)", "-0.259181779318282133933126220682183127817748768"),
        ("(expm1 1e-9999)", "1.0e-9999"),
        ("(expm1 700)", "1.014232054735004509455329595231267615204679572e304"),
        ("(log1p 1e-90)", "1.0e-90"),
        ("(log1p -0.999)", "-6.907755278982137052053974364053092622803304466"),
        ("(log1p 0.2)", "0.1823215567939546262117180251545146331973893379"),
        ("(exp2 0.1)", "1.071773462536293164213006325023342022906384605"),
        ("(log2 3)", "1.584962500721156181453738943947816508759814408"),
        ("(log10 2e-400)", "-399.6989700043360188047862611052755069732318101"),
        ("(cbrt -2)", "-1.259921049894873164767210607278228350570251465"),
        ("(sinh -1e-70)", "-1.0e-70"),
        ("(sinh 1e6)", "1.516607698401043772543201070709057163541986897e434294"),
        ("(cosh -2.5)", "6.132289479663686116619852312817562995510285956"),
        ("(tanh -1e-9999)", "-1.0e-9999"),
        ("(tanh 0.7)", "0.6043677771171634963086871831038264750155666474"),
        ("(asinh -1e-80)", "-1.0e-80"),
        ("(asinh -1e9999)", "-2.302424149202802273980531378751041588837148928e4"),
        ("(acosh 1.000001)", "1.414213444521991367540170672198897492016137979e-3"),
        ("(atanh -1e-9999)", "-1.0e-9999"),
        ("(atanh 0.99)", "2.64665241236224619770506064593426860094555264"),
        ("(erf -1e-9999)", "-1.128379167095512573896158903121545171688101259e-9999"),
        ("(erf 0.1)", "0.1124629160182848922032750717439683832216962992"),
        ("(erf -5.5)", "-0.9999999999999926421520820256019369316376014299"),
        ("(erfc -2)", "1.995322265018952734162069256367252928610891797"),
        ("(erfc 16.5)", "1.979130575553267972057334325050809148358191798e-120"),
        ("(erfc 17.5)", "3.198863812343480988193469195296936871692130351e-135"),
        ("(erfc 1e9)", "1.259784163845301810899885151048051765755667867e-434294481903251837"),
        ("(tgamma 1e-300)", "1.0e300"),
        ("(tgamma 0.1)", "9.513507698668731836292487177265402192550578626"),
        ("(tgamma -170.5)", "-3.312739521538607314810154065092956155980150208e-308"),
        ("(tgamma 1001)", "4.023872600770937735437024339230039857193748642e2567"),
        ("(tgamma -2.999999)", "-1.666668760199933953988142623823350966779209073e5"),
        ("(lgamma 1.000001)", "-5.77214842434900121857099784260882611178771915e-7"),
        ("(lgamma -2.457)", "3.749630595787360340287828995291027307030166575e-5"),
        ("(lgamma 1e300)", "6.897755278982137052053974364053092622803304466e302"),
        ("(lgamma 7)", "6.579251212010100995060178292903945321122583007"),
        ("(fmod 1e100 PI)", "0.3815679619357801811294792124321808842961072465"),
        ("(atan2 3 -4)", "2.498091544796508851659834154562180246155658808"),
        ("(hypot 1e-400 2e-400)", "2.23606797749978969640917366873127623544061836e-400"),
        (
            "(+ LOG2E LOG10E LN2 LN10 M_1_PI M_2_PI M_2_SQRTPI SQRT1_2)",
            "7.663137403179638341356583021522518378577339654",
        ),
    ] {
        assert!(correct_digits(&truth(digits), &truth(expression)) > 44.0, "{expression}");
    }
}

/// Checks that each expression is exactly its value, and whether that took an assumption.
fn check_exact(cases: &[(&str, &str)], is_assumed: bool) {
    for (expression, value) in cases {
        assert_eq!(correct_digits(&truth(expression), &truth(value)), f64::INFINITY, "{expression}");
        assert_eq!(evaluate(expression).unwrap().1, is_assumed, "{expression}");
    }
}

#[test]
fn terms_that_cancel_leave_the_small_one() {
    check_exact(
        &[
            ("(- (+ 1e200 1) 1e200)", "1"),
            ("(- (+ 1e5000 1) 1e5000)", "1"),
            ("(- (+ 1 0x1p-60000) 1)", "0x1p-60000"),
            ("(if (> (+ 1e900 1/3) 1e900) 1 2)", "1"),
            ("(- (fma 1e300 1e300 -7) 1e600)", "-7"),
        ],
        false,
    );
}

#[test]
fn rational_and_algebraic_equalities_are_proved() {
    check_exact(
        &[
            ("(while (< t 100) ([t 0 (+ t 0.1)] [n 0 (+ n 1)]) n)", "1000"),
            ("(while (<= t 100) ([t 0 (+ t 1/3)] [n 0 (+ n 1)]) n)", "301"),
            ("(let ([x (sin 1)]) (and (== x x) (<= x x) (not (isnan x))))", "1"),
            ("(- (exp 1e6) (exp 1e6))", "0"),
            ("(* 0 (log 3))", "0"),
            ("(- (* (sqrt 1.7) (sqrt 1.7)) 1.7)", "0"),
            ("(- (+ (sqrt 2) (sqrt 3)) (sqrt (+ 5 (* 2 (sqrt 6)))))", "0"),
            ("(- (pow (pow 5 1/3) 3) 5)", "0"),
            ("(- (* 1e-700 1e700) 1)", "0"),
            ("(sqrt (- 2 (* SQRT2 SQRT2)))", "0"),
            ("(floor (* SQRT2 SQRT2))", "2"),
            ("(ceil (* SQRT2 SQRT2))", "2"),
            ("(trunc (* SQRT2 (- SQRT2)))", "-2"),
            ("(floor (- (* SQRT2 SQRT2) 1e-300))", "1"),
            ("(ceil (+ 2 1e-300))", "3"),
            ("(floor (* 0.1 10))", "1"),
            ("(+ (log10 1e-30) (log2 0x1p99999) (cbrt -27/8) (exp2 -1) (tgamma 6) (lgamma 2))", "100088"),
            ("(+ (round (/ (* SQRT2 SQRT2) -4)) (nearbyint 2.5) (nearbyint -3.5) (round 1e-999))", "-3"),
            ("(+ (fmod -7 0.3) (remainder 7 2) (fmod 1e400 7) (copysign 3 -1e-999))", "-0.1"),
            ("(- (floor (+ 1e90 1/3)) 1e90)", "0"),
            ("(pow -2 (+ 1 (* SQRT2 SQRT2)))", "-8"),
        ],
        false,
    );
}

#[test]
fn powers_and_limits_at_every_sign() {
    check_exact(
        &[
            ("(pow 0 0)", "1"),
            ("(pow 0 0.3)", "0"),
            ("(pow -2 -3)", "-1/8"),
            ("(pow -1 (+ 1e30 1))", "-1"),
            ("(pow 8/27 -2/3)", "9/4"),
            ("(pow 1/2 INFINITY)", "0"),
            ("(pow (- INFINITY) 3)", "(- INFINITY)"),
            ("(fmin 3 INFINITY)", "3"),
            ("(/ 3 INFINITY)", "0"),
            ("(exp (- INFINITY))", "0"),
            ("(* -2 (log INFINITY))", "(- INFINITY)"),
            ("(isfinite 1e99999)", "1"),
            ("(+ (atan2 0 1) (acos 1) (asin 0) (log 1) (tan 0))", "0"),
        ],
        false,
    );
}

#[test]
fn transcendental_identities_are_assumed_and_say_so() {
    check_exact(
        &[
            ("(sin PI)", "0"),
            ("(- (exp (log 3)) 3)", "0"),
            ("(- (+ (pow (sin 5) 2) (pow (cos 5) 2)) 1)", "0"),
            ("(floor (/ (log 8) (log 2)))", "3"),
            ("(== PI (* 4 (atan 1)))", "1"),
            ("(acos (sin PI_2))", "0"),
            ("(signbit (atan2 (sin PI) -1))", "0"),
        ],
        true,
    );
}

#[test]
fn what_is_too_small_to_see_is_not_taken_for_zero() {
    for expression in [
        "(log (+ 1 (exp -1e6)))",
        "(- (+ 1 1e-100000) 1)",
        "(- (+ PI 1e-100000) PI)",
        "(- (cos 1e-15000) 1)",
        "(- (exp (exp -1e9)) 1)",
        "(- (atan 1e100000) PI_2)",
        "(- (+ 1 (pow 1/3 1e5)) 1)",
        "(- (+ 1 (exp (- (exp 1e4)))) 1)",
        "(while (< i 30) ([i 0 (+ i 1)] [x 1 (/ (+ x (/ 2 x)) 2)]) (- x SQRT2))",
        "(while (< i 30) ([i 0 (+ i 1)] [x 1/3 (* x (- 2 (* x PI)))]) (- x M_1_PI))",
    ] {
        assert_eq!(evaluate(expression).err(), Some(Failure::NearZero), "{expression}");
    }
}

#[test]
fn each_failure_has_its_own_reason() {
    for (expression, failure) in [
        ("(sqrt -1e-900)", Failure::Undefined),
        ("(asin (+ 1 1e-900))", Failure::Undefined),
        ("(pow -8 1/3)", Failure::Undefined),
        ("(pow -8 (+ 2 1e-900))", Failure::Undefined),
        ("(tgamma -3)", Failure::Undefined),
        ("(fmod 1 0)", Failure::Undefined),
        ("(acosh 0.999)", Failure::Undefined),
        ("(ref (tensor ([i 2]) i) 2)", Failure::Undefined),
        ("(lgamma -3)", Failure::Pole),
        ("(atanh -1)", Failure::Pole),
        ("(- INFINITY INFINITY)", Failure::Undefined),
        ("(sin INFINITY)", Failure::Undefined),
        ("(/ 1 (- (* SQRT2 SQRT2) 2))", Failure::Pole),
        ("(log 0)", Failure::Pole),
        ("(pow 0 -1/2)", Failure::Pole),
        ("(tan PI_2)", Failure::Pole),
        ("(exp (exp 1e4))", Failure::OutOfRange),
        ("(exp (- (exp 1e4)))", Failure::OutOfRange),
        ("(while (< i 9000) ([i 0 (+ i 1)] [x 2 (* x x)]) x)", Failure::OutOfRange),
        ("(- (+ 1e100000 1) 1e100000)", Failure::Imprecise),
        ("(sin 1e1000000)", Failure::Imprecise),
        ("(if (> (+ 1 1e-100000) 1) 1 2)", Failure::Undecided),
        ("(while TRUE () 1)", Failure::StepLimit),
        ("(while (< i 9000) ([i 0 (+ i 1)] [x 0.3 (* 4 x (- 1 x))]) x)", Failure::WorkLimit),
    ] {
        assert_eq!(evaluate(expression).err(), Some(failure), "{expression}");
    }
    assert_eq!(correct_digits(&truth("(let ([unused (sqrt -1)]) 2)"), &truth("2")), f64::INFINITY);
}
