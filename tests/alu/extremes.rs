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
