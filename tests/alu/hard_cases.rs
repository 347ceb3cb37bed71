//! Results that two limbs can barely decide, or cannot: the fast datapath against the gate one.

use tfpu_emulator::{Alu, AluKind, Answer, Op, Query, Rounding, TrapKind, Trits, Type};
use tfpu_isa_spec::{Dyadic, Format, IBig, MACHINE_WIDTHS, Shape, Value};
use tfpu_lab::vectors::{Words, cases};

use crate::seeded::setting;

fn check_at(line: &str, width: u32) {
    let query: Query = line.parse().unwrap();
    for mode in Rounding::ALL {
        let [fast, gate] =
            [AluKind::Fast, AluKind::Gate].map(|kind| query.answer(&mut Alu::new(kind, mode), width));
        assert_eq!(fast, gate, "{line} at {width} trits, {mode}");
        assert_ne!(fast, Answer::Trap(TrapKind::Type), "{line}");
    }
}

fn check(line: &str) {
    MACHINE_WIDTHS.into_iter().for_each(|width| check_at(line, width));
}

#[test]
fn listed_cases() {
    let lines = [
        // A hair from a value, from a border at a third, and from a midpoint.
        "sin 0x1p-3000",
        "cos 0x1p-40",
        "exp -0x1p-200",
        "atan2 0x1p-400, 3.0",
        "atan2 0x3p-400, 0x1p400",
        "atan2 1e-20, 3.0",
        "atan2 0x1p-36, 0.75",
        "atan2 0x1p-68, 0.75",
        "atan2 1.0, 0x1p1431655765",
        "atan2 -1.0, 0x1p6148914691236517205",
        "sin 0x1p-1431655765",
        "tan -0x1p-6148914691236517205",
        "cosh 0x1p-69",
        "asin 0x1p-24",
        "tgamma 0x3p-200",
        "tgamma -0x3p-70",
        "tgamma -0x3p-134",
        "tgamma -0x1p-1431655765",
        "clog 3+0x1p-14i",
        "clog 9-0x3p-28i",
        "asin 1.0",
        "acos 0.99999999999999999999999999999999999999",
        "log 1.00000000000000000000000000000000000001",
        // Angles that lose most of their digits to reduction, and the largest that there is.
        "sin 3.14159265358979323846264338327950288420",
        "tan 1.57079632679489661923132169163975144210",
        "cos 0x16ac5b262ca1ffp797",
        "sin 0x1.4p65535",
        "sin 0x1p65536",
        // Exact powers, powers on a border, and powers at the ends of the range.
        "pow 3.0, -1.0",
        "pow 9.0, -0.5",
        "pow 6561.0, 0.375",
        "pow 3.0, 40.0",
        "pow 3.0, 81.0",
        "pow 0.25, 1e30",
        "pow 4.0, 715827882.5",
        "exp 4262140537129596400.0",
        "cpow 1+2i, 5.0",
        "cpow 3+4i, -2.0",
        "cpow 3+4i, 0.5",
        "cpow 1i, 1i",
        "cexp 0x1p-300i",
        "clog 1+0x1p-300i",
        "clog 3-1e-30i",
        "clog 0x1p10922+1i",
        // Angles on each side of where a longer logarithm takes over, and of their limit.
        "cpow 1+2i, 0x3p25",
        "cpow 1+2i, 0x3p58",
        "cpow 0.6+0.8i, 0x3p108",
        "cpow 0.6-0.8i, -0x3p235",
        "cpow 0x3p9000, 0x3p360i",
        "cpow -5-7i, 0x1p690-0x3p700i",
        "cpow 1+0x1p-900i, 0x1p1100",
        "cpow 1+0x1p-2000i, 0x1p2100",
        "cpow 3.0, 0x1p1022i",
        "cpow 3.0, 0x1p1024i",
        // The zeros of lgamma, the poles of both gammas, and each side of where a method ends.
        "lgamma 1.000000000001",
        "lgamma 1.99999999999999999999999999999999999",
        "lgamma -2.457024738220800623039454147651179543",
        "lgamma -2.747682646727412601391488482690624994",
        "tgamma -7.0000001",
        "tgamma 15.999",
        "tgamma 31.999",
        "tgamma 26.0",
        "tgamma 41.0",
        "tgamma 64.0",
        "tgamma 0x3p-100",
        "tgamma -1000000.5",
        "tgamma 7.7e16",
        "erfc 3.65",
        "erfc 3.66",
        "erfc 5.88",
        "erfc 5.89",
        "erfc 2e9",
        "erf 6.89",
        "erf -6.9",
        "erf 7.9",
        "erf 9.61",
        "erf 9.62",
        "erfc -7.9",
        "erfc -11.0",
        "expm1 0x1p-9",
        "log1p -0x1p-9",
        "asinh 0x1.4p64",
        "acosh 0x1.4p128",
        "cbrt 0x1bp-3000",
        "cbrt 0x1.000000000000001p0",
        "hypot 0x1p-35, 1.0",
        "hypot 6074000999.0, 18446744067926499000.0",
        "hypot 0x1p66, 2.0",
        "hypot 0x1.5555p37, 0.667",
        "hypot 1.3333333333333333333333333333333333333333, 0x1.5p-40",
        // Gaps on each side of where Montgomery's form takes over, and divisors that are all or half even.
        "fmod 0x3p125, 1.3333333333333333333333333333333333333333",
        "fmod 0x3p126, 1.3333333333333333333333333333333333333333",
        "fmod 0x3p254, 0.7",
        "fmod 0x3p127, 1.0",
        "remainder 0x5p100000, 0x3p-7",
        "remainder 0x1p1431655765, 1.3333333333333333333333333333333333333333",
        // Quotients and roots of compound values that are a hair from exact.
        "div 1+0x1p-300i, 2+0x1p-300i",
        "div 1+0x1p-300i, 1+0x1p-300i",
        "div 1.0, 3+0x1p-300i",
        "abs [3, 4, 0x1p-30, 0]",
        "csqrt 4+0x1p-300i",
        "csqrt -3+4i",
        // Sums whose larger terms cancel, or leave the sign of the rest to decide.
        "qsum 0x1p9000, 1.0, -0x1p9000, 0x1p-9000",
        "qsum 0x1p9000, 2.0, -3.0, 0x1p-9000",
        "qsum 0x1p1431655765, 1.0, -0x1p1431655765, 0x1p-1431655765",
        "qsum -0x1p256, 0x1p-256",
        "qsum 0x1p4000, -1.0, 0x1p-9000",
        "qsum -0x3p4000, 0x1p70, -0x1p-9000",
        "qsum -0x1p64, -0x1p128, 0x1p64",
        "qdot 1e100, 1.0, 1e100,  1.0, 0.5, -1.0",
        "qdot 0x1p1431655765, 0x1p1431655765, 1.0,  0x1p1431655765, -0x1p1431655765, 1.0",
        "qdot 0x1p6148914691236517205, 0x1p6148914691236517204,  0x1p6148914691236517205, -0x1p6148914691236517205",
    ];
    lines.into_iter().for_each(check);
}

/// The first terms of a series put these on a border or a midpoint, and a far smaller one decides.
#[test]
fn functions_near_a_short_number() {
    for (places, odd) in
        (36..=128).step_by(3).chain([61, 127, 128]).zip([1, -1, 3, -3, -1].into_iter().cycle())
    {
        let near = |whole: u8| format!("{:#x}p-{places}", (IBig::from(whole) << places) + odd);
        let small = format!("{:#x}p-{places}", IBig::from(odd));
        let lines = [
            format!("exp {small}"),
            format!("asin {small}"),
            format!("asinh {small}"),
            format!("{} {}", if odd < 0 { "acos" } else { "acosh" }, near(1)),
            format!("cbrt -{}", near(if places % 2 == 0 { 1 } else { 27 })),
            format!("pow {}, 0.5", near(1)),
            format!("pow {}, -0.5", near(9)),
        ];
        lines.iter().for_each(|line| check_at(line, 128));
    }
}

/// The small parts of both operands pull a short quotient either way, and the larger of them wins.
#[test]
fn quotients_a_hair_from_a_short_one() {
    for (own, other) in
        [30, 62, 75, 130, 140, 300].into_iter().flat_map(|gap| (-9..=9).map(move |more| (gap, gap + more)))
    {
        for (dividend, divisor) in [("1", "3+0x1"), ("5", "-2-0x3"), ("-7", "3-0x5")] {
            check(&format!("div {dividend}.0, {divisor}p-{other}i"));
            check(&format!("div {dividend}+0x3p-{own}i, {divisor}p-{other}i"));
            check(&format!(
                "div 0x5p-{own}+{}i-0.1j+0x1p-{own}k, {divisor}p-{other}i",
                dividend.trim_start_matches('-')
            ));
        }
    }
}

/// Powers with exact roots, with parts that are zero or far apart, and with huge angles.
#[test]
fn complex_powers() {
    let bases = "-1.0 -4.0 -0.1 10.0 1i -2i 3i 1+1i -0.1-0.1i 3+4i -7-24i 0.6+0.8i 1+1e-30i -0x1p-200+3i";
    let exponents = "1.0 2.0 3.0 -1.0 -4.0 8.0 0.5 -1.5 0.75 0.1 1001.0 1e30 0x1p-300 1i 0.5-2i 1e40+1e60i";
    for base in bases.split(' ') {
        exponents.split(' ').for_each(|exponent| check(&format!("cpow {base}, {exponent}")));
    }
}

/// Every way for an inverse to be on a border of truncation, at small and large exponents.
#[test]
fn complex_powers_that_are_thirds() {
    for mut base in [[3_i128, 0], [0, 3], [0, -3], [3, 3], [3, -3], [-3, 3], [-3, -3]] {
        for roots in 0..7 {
            for exponent in [-150, -1, 0, 1, 2, 77] {
                let [a, b] = base.map(|x| {
                    format!("{}0x{:x}p{}", ["+", "-"][usize::from(x < 0)], x.abs(), exponent << roots)
                });
                check(&format!("cpow {}{b}i, -0x1p-{roots}", a.trim_start_matches('+')));
            }
            let [a, b] = base;
            if a.abs().max(b.abs()) > 1 << 62 {
                break;
            }
            base = [a * a - b * b, 2 * a * b];
        }
    }
}

/// A part that is a third but for the square of a small ratio, from where that shows to far past it.
#[test]
fn complex_powers_a_hair_from_a_border() {
    let powers = [
        "3+0x1p-Ei, -1.0",
        "0x3p-E-3i, -1.0",
        "-0x3p900+0x1p-Ei, -1.0",
        "9+0x1p-Ei, 0.5",
        "-81-0x3p-Ei, 0.5",
        "9-0x5p-Ei, -0.5",
        "3+0x1p-Ei, -0x1p-300",
        "3+0x1p-200i, 0x1p-E",
        "-3.0, -1-0x1p-Ei",
        "3+3i, -1+0x1p-Ei",
        "1+1e-13i, 0x3p-E",
    ];
    for width in MACHINE_WIDTHS {
        let near = |bits: u32| bits - 3..=bits + 3;
        for exponent in near(width / 2 + 11).chain(near(width + 21)).chain([width / 2 + 6, 400, 9000]) {
            for power in powers {
                check_at(&format!("cpow {}", power.replace('E', &exponent.to_string())), width);
            }
        }
    }
}

/// Either word is within a unit, but a program must get the one that release 0.1.0 gave it.
#[test]
fn powers_beside_a_border_keep_their_released_words() {
    for line in include_str!("released_powers.txt").lines() {
        let (mode, rest) = line.split_once(' ').unwrap();
        let mode = Rounding::ALL.into_iter().find(|known| known.to_string() == mode).unwrap();
        let (query, word) = rest.split_once(" -> 0t").unwrap();
        let (query, word): (Query, Trits) = (query.parse().unwrap(), word.parse().unwrap());
        let answer = query.answer(&mut Alu::new(AluKind::Check, mode), word.width());
        assert!(matches!(answer, Answer::Word(result) if result.value == word), "{line}: {answer:?}");
    }
}

/// Products of the extremes, whose exponents no limb holds, cancelling or not.
#[test]
fn products_far_outside_the_range() {
    for width in MACHINE_WIDTHS {
        let end = Format::new(width).max_exponent();
        let (large, small) = (format!("0x1p{end}"), format!("0x1p-{end}"));
        let pairs = [[&large, &large], [&large, &small], [&small, &small]];
        let terms = pairs.iter().flat_map(|[x, y]| [(x.to_string(), y), (format!("-{x}"), y)]);
        let terms: Vec<_> = terms.collect();
        for code in 0..terms.len().pow(3) {
            let [(a, x), (b, y), (c, z)] = [0, 1, 2].map(|place| &terms[code / 6_usize.pow(place) % 6]);
            check_at(&format!("qdot {a}, {b}, {c}, {x}, {y}, {z}"), width);
        }
    }
}

/// Layer after layer cancels, some by way of terms that straddle two, until one or two terms are left.
#[test]
fn long_lists_that_cancel() {
    for (step, left) in [70, 190, 450, 7000].into_iter().zip(["1.0", "-0x3p-9000", "0x1p9000, -0.1", "0"]) {
        let terms = (-20..20).map(|index| {
            let (exponent, sign) = (index * step, if index % 3 == 0 { ["", "-"] } else { ["-", ""] });
            format!("{0}0x1001p{exponent}, {1}0x1000p{exponent}, {1}0x1p{exponent}", sign[0], sign[1])
        });
        let list = format!("{}, 0x5p-20000, {left}, -0x5p-20000", terms.collect::<Vec<_>>().join(", "));
        check(&format!("qsum {list}"));
        check(&format!("qdot {list}, {}", vec!["0.1"; list.split(',').count()].join(", ")));
    }
}

/// Long lists in a few layers far apart, each of which may cancel, be short, or touch the next.
#[test]
fn long_lists_in_layers() {
    let mut source = Words::new(64, setting("TFPU_SEED"), 2);
    let mut below = |count: u128| ((source.of_type(Type::Boolean).positive() * 0x9e37_79b9) >> 40) % count;
    for _ in 0..300 * setting("TFPU_SCALE") {
        let mut terms = vec!["1.0".to_owned()];
        for _ in 0..2 + below(5) {
            let level = [-30_000, -9000, -8800, -8700, 0, 9000, 9130, 9260, 20_000][below(9) as usize];
            let (reach, is_cancelled) = ([1, 70, 400][below(3) as usize], below(3) == 0);
            for _ in 0..1 + below(12) {
                let (digits, exponent) = (1 + below(7), level + below(reach) as i32);
                let signs = if is_cancelled { &["", "-"][..] } else { &[["", "-"][below(2) as usize]] };
                terms.extend(signs.iter().map(|sign| format!("{sign}0x{digits}p{exponent}")));
            }
        }
        terms.sort_by_cached_key(|_| below(1000));
        let list = terms.join(", ");
        for width in MACHINE_WIDTHS {
            check_at(&format!("qsum {list}"), width);
            check_at(&format!("qdot {list}, {}", vec!["0.1"; terms.len()].join(", ")), width);
        }
    }
}

/// A word of the type of `model`, whose parts are short and lie about one or two limbs apart.
fn sparse(model: Trits, source: &mut Words) -> Option<Trits> {
    let (word_type, width) = (model.type_of(), model.width());
    let layout = word_type.layout()?;
    let format: Format = layout.format(width);
    let mut parts = vec![Dyadic::ZERO; usize::from(word_type == Type::Imaginary)];
    for _ in 0..layout.lanes {
        let [choice, digits, ..] = std::iter::repeat_with(|| source.of_type(Type::Boolean).positive() as u16)
            .find(|&bits| bits > 0x7f && bits < u16::MAX)?
            .to_le_bytes();
        let exponent =
            IBig::from([0, 0, 1, -60, -124, 64, -250, -5000][usize::from(choice % 8)]) + choice / 64;
        parts
            .push(format.round(&Dyadic::new(i32::from(digits % 13) - 6, exponent), Rounding::Truncate).value);
    }
    Value::Finite(Shape::of(word_type)?, parts).encode(width)
}

#[test]
fn short_parts_far_apart() {
    for op in [Op::Mul, Op::Div, Op::Dot, Op::Cross, Op::Abs, Op::Csqrt, Op::Qsum, Op::Qdot] {
        for (width, mode) in
            MACHINE_WIDTHS.into_iter().flat_map(|width| Rounding::ALL.map(|mode| (width, mode)))
        {
            let mut source = Words::new(width, setting("TFPU_SEED"), 2);
            for case in
                cases(op, width, mode, setting("TFPU_SEED")).take(300 * setting("TFPU_SCALE") as usize)
            {
                let models = case.operands.repeat(if op.arity().is_none() { 3 } else { 1 });
                let words: Vec<Trits> =
                    models.iter().map(|&model| sparse(model, &mut source).unwrap_or(model)).collect();
                let outcome = Alu::new(AluKind::Check, mode).evaluate(op, width, &words);
                assert_ne!(outcome, Err(TrapKind::Mismatch), "{op:?} {words:?} {mode}");
            }
        }
    }
}
