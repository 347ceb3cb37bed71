//! The reference against values from mpmath, exact values, and expressions that have none.

use pretty_assertions::assert_eq;

use super::*;
use crate::fpcore::{File, failure::Failure};

/// The true result of an expression, and whether a zero was assumed on the way.
fn evaluate(expression: &str) -> Outcome<(Real, bool)> {
    let code = File::parse("test", &format!("(FPCore () {expression})")).unwrap().compile(0).unwrap().code;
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
        ("(atan2 0 0)", Failure::Undefined),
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
