//! The flags of the complex functions: exact powers, and parts a hair from an end of the range.

use pretty_assertions::assert_eq;
use tfpu_emulator::{Alu, AluKind, Answer, Query, Rounding};
use tfpu_isa_spec::Format;

fn answer(line: &str, width: u32, mode: Rounding) -> Answer {
    line.parse::<Query>().unwrap().answer(&mut Alu::new(AluKind::Fast, mode), width)
}

#[track_caller]
fn flags(line: &str, width: u32) -> String {
    let [truncated, nearest] = Rounding::ALL.map(|mode| match answer(line, width, mode) {
        Answer::Word(word) => word.flags.to_string(),
        other => other.to_string(),
    });
    assert_eq!(truncated, nearest, "{line}");
    nearest
}

#[test]
fn an_exact_power_is_the_exact_word_and_raises_nothing() {
    for (operands, power) in [
        ("3+4i, 0.5", "2+1i"),
        ("-3-4i, 0.5", "1-2i"),
        ("3+4i, 1.5", "2+11i"),
        ("-7+24i, 0.25", "2+1i"),
        ("-7-24i, 0.75", "2-11i"),
        ("-4.0, 0.5", "2i"),
        ("-4.0, 0.25", "1+1i"),
        ("-4.0, -0.75", "-0.25-0.25i"),
        ("-9.0, 2.5", "243i"),
        ("-1.0, 1000.5", "1i"),
        ("-18i, 0.5", "3-3i"),
        ("0.5i, -0.5", "1-1i"),
        ("1+1i, -4.0", "-0.25"),
        ("1-1i, 1001.0", "0x1p500-0x1p500i"),
        ("2i, -100001.0", "-0x1p-100001i"),
        ("1i, -1.0", "-1i"),
        ("-1i, 65539.0", "1i"),
        ("1i, 0x1p9999", "1.0"),
        ("3i, 13.0", "1594323i"),
        ("1+0x1p-9000i, 1.0", "1+0x1p-9000i"),
    ] {
        for (width, mode) in [32, 64, 128].into_iter().flat_map(|n| Rounding::ALL.map(|mode| (n, mode))) {
            let line = format!("cpow {operands}");
            assert_eq!(flags(&line, width), "-", "{line} at {width}");
            assert_eq!(answer(&line, width, mode), answer(power, width, mode), "{line} at {width}");
        }
    }
    assert_eq!(flags("cpow 3i, 70.0", 128), "-");
}

#[test]
fn any_other_power_is_inexact() {
    for operands in [
        "3+4i, 0.25",
        "3+4i, -0.5",
        "3+4i, -1.0",
        "3+4i, 100.0",
        "-2.0, 0.5",
        "1i, 0.5",
        "1i, 1i",
        "-1.0, 0x1p-9000",
        "3+4i, 2+0x1p-9000i",
        "1+0x1p-9000i, 2.0",
    ] {
        assert_eq!(
            [32, 64, 128].map(|width| flags(&format!("cpow {operands}"), width)),
            ["x"; 3],
            "{operands}"
        );
    }
}

/// Each verdict is the sign of the first term of the series that is not the end of the range.
#[test]
fn a_part_a_hair_from_an_end_of_the_range_is_placed_exactly() {
    for width in [32, 64, 128] {
        let end = Format::of_lanes(width, 2).max_exponent();
        let (omega, t) = (format!("0x1p{end}"), format!("0x1p-{end}"));
        let (half_t, twice_t) = (format!("0x1p-{}", &end + 1), format!("0x1p-{}", &end - 1));
        let root = format!("0x1p{}", &end / 2);
        for (line, expected) in [
            // sin t is t - t^3/6, times 1 + a.
            (format!("cexp {t}i"), "xu"),
            (format!("cexp -{t}i"), "xu"),
            (format!("cexp {t}+{t}i"), "x"),
            (format!("cexp -{t}+{t}i"), "xu"),
            // atan t is t - t^3/3.
            (format!("clog 2+{twice_t}i"), "xu"),
            (format!("clog {omega}-1i"), "xu"),
            (format!("clog 3+0x3p-{}i", &end - 1), "x"),
            // The square's imaginary part is exactly on the end.
            (format!("cpow 0.5+{t}i, 2.0"), "x"),
            // (1 + ti)^c has the imaginary part ct (1 - (c - 1)(c - 2) t^2 / 6).
            (format!("cpow 1+{t}i, -1.0"), "xu"),
            (format!("cpow 1+{twice_t}i, 0.5"), "xu"),
            (format!("cpow 1+1i, {half_t}"), "xu"),
            // And the real part 1 - c (c - 1) t^2 / 2.
            (format!("cpow {root}+1i, 2.0"), "x"),
            (format!("cpow {omega}+1i, 1.0"), "-"),
            // A tiny di in the exponent multiplies by 1 - d arg z + di ln |z|.
            (format!("cpow {omega}+{omega}i, 1+{t}i"), "xo"),
            (format!("cpow {omega}+1i, 1+{t}i"), "x"),
            (format!("cpow {omega}+0x1p1000i, 1-{t}i"), "xo"),
            (format!("cpow {t}+{t}i, 1+{t}i"), "xu"),
            // An exact power may lie outside.
            (format!("cpow {root}+{root}i, 3.0"), "xo"),
            (format!("cpow {omega}+{omega}i, -1.0"), "xu"),
        ] {
            assert_eq!(flags(&line, width), expected, "{line} at {width}");
        }
    }
}
