//! Cases beyond the oracle's reach, each with an answer that follows from an identity.

use pretty_assertions::assert_eq;
use tfpu_emulator::{Alu, AluKind, Answer, Query, Rounding};

fn answer(line: &str, width: u32, mode: Rounding) -> Answer {
    line.parse::<Query>().unwrap().answer(&mut Alu::new(AluKind::Check, mode), width)
}

/// Each row is a line, another line with the same word or a trap, and the first line's flags.
fn check(width: u32, rows: &[(&str, &str, &str)]) {
    for mode in Rounding::ALL {
        for (line, same, flags) in rows {
            let expected = match (!same.starts_with("trap")).then(|| answer(same, width, mode)) {
                Some(Answer::Word(word)) => format!("0t{} {flags}", word.value),
                _ => (*same).to_owned(),
            };
            assert_eq!(answer(line, width, mode).to_string(), expected, "{line}, {mode}");
        }
    }
}

const OMEGA: &str = "0x1p6148914691236517205";
const TINY: &str = "0x1p-6148914691236517205";

#[test]
fn exponents_whose_sum_passes_an_i64() {
    check(
        64,
        &[
            (&format!("mul {OMEGA}, {OMEGA}"), OMEGA, "xo"),
            (&format!("div {TINY}, {OMEGA}"), TINY, "xu"),
            (&format!("mul {OMEGA}, {TINY}"), "1.0", "-"),
            (&format!("fma {OMEGA}, {OMEGA}, -{OMEGA}"), OMEGA, "xo"),
            (&format!("fma {TINY}, -{TINY}, {TINY}"), TINY, "xu"),
            (&format!("add {OMEGA}, {TINY}"), OMEGA, "xo"),
            (&format!("sub {OMEGA}, {TINY}"), OMEGA, "x"),
            (&format!("nextup {OMEGA}"), "inf", "-"),
            ("nextup 0", TINY, "-"),
            ("nextdown inf", OMEGA, "-"),
            ("scale 1.0, -12297829382473034410", TINY, "xu"),
            (&format!("ftoi {OMEGA}"), "trap overflow", ""),
            (&format!("floor -{TINY}"), "-1.0", "-"),
        ],
    );
}

#[test]
fn terms_that_are_far_apart() {
    let (big, small) = ("0x1p1000000000000000000", "0x1p-1000000000000000000");
    check(
        128,
        &[
            (&format!("mul {big}+{small}i, {big}-{small}i"), "0x1p2000000000000000000", "x"),
            (&format!("div {big}+{small}i, {big}+{small}i"), "1.0", "-"),
            (&format!("dot [{big}, {small}], [{small}, -{big}]"), "0", "-"),
            (&format!("qsum {big}, {small}, -{big}"), small, "-"),
            (&format!("qdot {big}, 3.0, {big}, {big}, {small}, -{big}"), "0x3p-1000000000000000000", "-"),
            (&format!("abs {big}+{small}i"), big, "x"),
            (&format!("csqrt 4+{small}i"), "2+0x1p-1000000000000000002i", "x"),
            ("mul 0.1+0.7i, 0.1-0.7i", "dot [0.1, 0.7], [0.1, 0.7]", "-"),
        ],
    );
}

#[test]
fn exact_results_of_functions_finish() {
    for width in [16, 32, 64, 128] {
        check(
            width,
            &[
                ("pow 3.0, -1.0", "div 1.0, 3.0", "x"),
                ("pow 9.0, -0.5", "div 1.0, 3.0", "x"),
                ("pow -0.75, -1.0", "div -4.0, 3.0", "x"),
                ("pow 81.0, 0.75", "27.0", "-"),
                ("pow 0.25, 100.5", "0x1p-201", "-"),
                ("pow -1.0, 0x1p999", "1.0", "-"),
                ("pow -8.0, 0.5", "trap domain", ""),
            ],
        );
    }
}

#[test]
fn tiny_and_huge_operands_of_functions() {
    check(
        64,
        &[
            (&format!("sin {TINY}"), TINY, "xu"),
            (&format!("atan {TINY}"), TINY, "xu"),
            (&format!("tan {TINY}"), TINY, "x"),
            (&format!("asin -{TINY}"), &format!("-{TINY}"), "x"),
            (&format!("cos {TINY}"), "1.0", "x"),
            (&format!("exp -{TINY}"), "1.0", "x"),
            (&format!("exp {OMEGA}"), OMEGA, "xo"),
            (&format!("exp -{OMEGA}"), TINY, "xu"),
            (&format!("pow {OMEGA}, {TINY}"), "1.0", "x"),
            (&format!("pow 0.5, {OMEGA}"), TINY, "xu"),
            (&format!("atan {OMEGA}"), "atan inf", "x"),
            (&format!("acos {TINY}"), "atan inf", "x"),
            (&format!("atan2 {TINY}, -{OMEGA}"), "acos -1.0", "x"),
            (&format!("sin {OMEGA}"), "trap domain", ""),
            ("tan 0x1p65536", "trap domain", ""),
            // These three are from mpmath.
            (&format!("log {OMEGA}"), "4262102881734218553.031827839727502161715", "x"),
            ("exp 0x1p49", "2.777684977003964368443934520368722087368e+244486058358568", "x"),
            ("sin 0x1p65535", "-0.8436599685421089041821563438612860947947", "x"),
        ],
    );
}

/// 1/3 lies on a border of truncation, and its arctangent just below it.
#[test]
fn a_tiny_angle_stays_below_the_border_that_its_tangent_is_on() {
    let word = |line| match answer(line, 64, Rounding::Truncate) {
        Answer::Word(word) => word.value,
        other => panic!("{other}"),
    };
    let below = format!("nextdown 0t{}", word("div 0x1p-100000, 3.0"));
    assert_eq!(word("atan2 0x1p-100000, 3.0"), word(&below));
}

#[test]
fn complex_functions_find_parts_that_are_exactly_zero() {
    check(
        128,
        &[
            ("cpow 1+1i, 2.0", "2i", "-"),
            ("cpow -4.0, 0.5", "2i", "-"),
            ("cpow 2i, 0.5", "1+1i", "-"),
            ("cpow 1+1i, -4.0", "-0.25", "-"),
            ("cpow 1i, 0x1p999", "1.0", "-"),
            ("cpow 1i, 1i", "0.20787957635076190854695561983497877003387784163176960807513588", "x"),
            ("cpow -1+0x1p-1000000000i, 2.0", "1-0x1p-999999999i", "x"),
            (
                "cpow 1+0x1p-1000000000i, 0x1p-1000000000-2i",
                "1+0x1.5555555555555555555555555p-4000000003i",
                "x",
            ),
            ("clog -1.0", "3.14159265358979323846264338327950288419716939937510582097494459i", "x"),
            ("clog 1+0x1p-1000000000i", "0x1p-2000000001+0x1p-1000000000i", "x"),
            ("cexp 0x1p-1000000000i", "1+0x1p-1000000000i", "x"),
            ("cpow 3+4i, 0x1p60000i", "trap domain", ""),
            ("cexp cinf", "trap domain", ""),
            ("clog 0", "-inf", "-"),
            ("cpow 0, 1+1i", "0", "-"),
            ("cpow 0, -1+1i", "cinf", "-"),
        ],
    );
}

#[test]
fn integers_as_bits() {
    let (least, largest) =
        ("-170141183460469231731687303715884105728", "226854911280625642308916404954512140970");
    check(
        128,
        &[
            ("btoi '7'", "55", "-"),
            ("btoi true", "-1", "-"),
            ("itob 960", "'π'", "-"),
            (&format!("btoi 0t1{}", "T".repeat(127)), least, "-"),
            (&format!("itob {least}"), &format!("0t1{}", "T".repeat(127)), "-"),
            (&format!("itob {}", &least[1..]), "trap overflow", ""),
            (&format!("inot {largest}"), "trap overflow", ""),
            // The result is -2^128, whose last 128 bits are all zero.
            (&format!("iand -{largest}, {least}"), "trap overflow", ""),
            ("ishl -1, 127", least, "-"),
            ("ishl 1, 128", "trap overflow", ""),
            (&format!("ishl 0, {largest}"), "0", "-"),
            (&format!("ishr -5, {largest}"), "-1", "-"),
            ("ishr -5, 1", "-3", "-"),
            ("ishr 5, -1", "trap domain", ""),
        ],
    );
}

#[test]
fn remainders_and_lengths_at_any_gap() {
    check(
        64,
        &[
            // Omega is 2 to an odd power that is 2 modulo 3.
            (&format!("fmod {OMEGA}, 3.0"), "2.0", "-"),
            (&format!("remainder {OMEGA}, 3.0"), "-1.0", "-"),
            (&format!("fmod -{OMEGA}, 7.0"), "-4.0", "-"),
            (&format!("fmod {OMEGA}, {TINY}"), "0", "-"),
            (&format!("remainder {TINY}, {OMEGA}"), TINY, "-"),
            ("remainder 5.0, 2.0", "1.0", "-"),
            ("remainder 7.0, 2.0", "-1.0", "-"),
            ("remainder 1.0, 2.0", "1.0", "-"),
            (&format!("hypot {OMEGA}, {TINY}"), OMEGA, "xo"),
            (&format!("hypot {OMEGA}, {OMEGA}"), OMEGA, "xo"),
            ("hypot 0x3p-4000000000000, 0x4p-4000000000000", "0x5p-4000000000000", "-"),
            (&format!("ceil {TINY}"), "1.0", "-"),
            (&format!("round -{OMEGA}"), &format!("-{OMEGA}"), "-"),
        ],
    );
}

#[test]
fn bounds_hold_past_the_ends_of_the_range() {
    check(
        64,
        &[
            (&format!("addup {OMEGA}, {TINY}"), "inf", "xo"),
            (&format!("adddown {OMEGA}, {TINY}"), OMEGA, "xo"),
            (&format!("subup {OMEGA}, {TINY}"), OMEGA, "x"),
            (&format!("subdown 1.0, {TINY}"), "nextdown 1.0", "x"),
            (&format!("muldown -{OMEGA}, {OMEGA}"), "-inf", "xo"),
            (&format!("mulup -{OMEGA}, {OMEGA}"), &format!("-{OMEGA}"), "xo"),
            (&format!("divdown {TINY}, {OMEGA}"), "0", "xu"),
            (&format!("divup {TINY}, {OMEGA}"), TINY, "xu"),
            (&format!("mulup -{TINY}, 0.75"), "0", "xu"),
            (&format!("muldown -{TINY}, 0.75"), &format!("-{TINY}"), "xu"),
            ("divdown 1.0, 0", "inf", "-"),
            ("addup 1, 1", "trap type", ""),
        ],
    );
}

#[test]
fn exact_cases_of_the_other_functions() {
    for width in [32, 64, 128] {
        check(
            width,
            &[
                ("exp2 -1000.0", "0x1p-1000", "-"),
                ("log2 0x1p-1000", "-1000.0", "-"),
                ("log2 0x1p1431655765", "itof 1431655765", if width == 32 { "x" } else { "-" }),
                ("log10 1e9", "9.0", "-"),
                ("cbrt -0x7dp3000", "-0x5p1000", "-"),
                ("tgamma 11.0", "3628800.0", "-"),
                ("lgamma 2.0", "0", "-"),
                ("tgamma 0", "inf", "-"),
                ("tgamma -3.0", "trap domain", ""),
                ("lgamma -3.0", "inf", "-"),
            ],
        );
    }
}

#[test]
fn the_other_functions_at_the_ends_of_the_range() {
    let (minus_omega, minus_tiny) = (&format!("-{OMEGA}"), &format!("-{TINY}"));
    for (op, operand, result, flags) in [
        ("sinh", TINY, TINY, "x"),
        ("sinh", minus_omega, minus_omega, "xo"),
        ("cosh", TINY, "1.0", "x"),
        ("tanh", TINY, TINY, "xu"),
        ("tanh", OMEGA, "1.0", "x"),
        ("asinh", TINY, TINY, "xu"),
        ("atanh", TINY, TINY, "x"),
        ("expm1", TINY, TINY, "x"),
        ("expm1", minus_tiny, minus_tiny, "xu"),
        ("expm1", minus_omega, "-1.0", "x"),
        ("log1p", TINY, TINY, "xu"),
        ("log1p", minus_tiny, minus_tiny, "x"),
        ("log1p", OMEGA, &format!("log {OMEGA}"), "x"),
        ("exp2", minus_omega, TINY, "xu"),
        ("erf", minus_omega, "-1.0", "x"),
        ("erfc", OMEGA, TINY, "xu"),
        ("erfc", minus_omega, "2.0", "x"),
        ("erfc", TINY, "1.0", "x"),
        ("tgamma", OMEGA, OMEGA, "xo"),
        ("tgamma", minus_omega, "trap domain", ""),
        ("tgamma", TINY, OMEGA, "x"),
        ("tgamma", minus_tiny, minus_omega, "xo"),
        ("lgamma", OMEGA, OMEGA, "xo"),
        ("lgamma", minus_tiny, &format!("log {OMEGA}"), "x"),
    ] {
        check(64, &[(&format!("{op} {operand}"), result, flags)]);
    }
}
