//! The inputs that preconditions of each kind give.

use std::collections::BTreeSet;

use pretty_assertions::assert_eq;
use tfpu_isa_spec::Dyadic;

use super::*;
use crate::fpcore::File;

fn domain(head: &str) -> Domain {
    File::parse("test", &format!("(FPCore {head} 0)")).unwrap().domain(0).unwrap()
}

/// So many points, every one of which must be found.
fn draw(head: &str, count: usize) -> Vec<Vec<Dyadic>> {
    let domain = domain(head);
    let sampler = Sampler::new(&domain, None).unwrap_or_else(|| panic!("no region for {head}"));
    let mut reals = Reals::new(u64::MAX);
    reals.set_precision(2048);
    let mut value = |term: &Term| term.value(&mut reals).unwrap().bounds(2048).unwrap().low.clone();
    let point = |number| sampler.draw(1, number).0.unwrap_or_else(|| panic!("no point for {head}"));
    (0..count).map(|number| point(number).iter().map(&mut value).collect()).collect()
}

fn numbers(pre: &str) -> Vec<f64> {
    draw(&format!("(x) :pre {pre}"), 128).iter().map(|point| point[0].to_f64()).collect()
}

#[test]
fn every_range_is_found_and_filled_to_both_ends() {
    let cases: [(&str, &[(f64, f64)]); 17] = [
        ("(< 0 x (- (+ 1e400 1e-30) 1e400))", &[(0.0, 1e-30)]),
        ("(<= (fabs x) 1e-9)", &[(-1e-9, 1e-9)]),
        ("(or (<= 1 x 2) (<= 1e40 x 3e40))", &[(1.0, 2.0), (1e40, 3e40)]),
        ("(or (< -2e-300 x -1e-300) (> 2e300 x 1e300))", &[(-2e-300, -1e-300), (1e300, 2e300)]),
        ("(not (or (< x 1e9) (> x 2e9)))", &[(1e9, 2e9)]),
        ("(and (>= (* 2 PI) x) (< (- E) x) (!= x 0 1))", &[(-2.72, 6.29)]),
        ("(<= 1e30 (fabs x) 2e30)", &[(-2e30, -1e30), (1e30, 2e30)]),
        ("(let* ([c 1e8] [d (- x c)]) (< (* d d) 1e-4))", &[(1e8 - 0.01, 1e8 + 0.01)]),
        ("(let ([x (* x 1e50)]) (< 1 x 2))", &[(1e-50, 2e-50)]),
        ("(let ([ok (< 5e9 x 6e9)]) (if ok TRUE FALSE))", &[(5e9, 6e9)]),
        ("(< (if (< x 0) (- x) x) 1e-12)", &[(-1e-12, 1e-12)]),
        ("(< 100 (log x) 101)", &[(2.68e43, 7.31e43)]),
        ("(< 1e-20 (sqrt x) 2e-20)", &[(1e-40, 4e-40)]),
        ("(< (- (* x x) (* 2e15 x)) -0.99e30)", &[(0.9e15, 1.1e15)]),
        ("(< (+ (exp x) (exp (- x))) (+ 2 1e-20))", &[(-1e-10, 1e-10)]),
        ("(and (< 0 x) (< (/ x (+ 1 x)) 1e-9))", &[(0.0, 1.000001e-9)]),
        ("(and (< 0 x 10) (> (sin x) 0.999999))", &[(1.5693, 1.5723), (7.8525, 7.8555)]),
    ];
    for (pre, ranges) in cases {
        let numbers = numbers(pre);
        assert!(numbers.iter().all(|x| ranges.iter().any(|(low, high)| (low..=high).contains(&x))), "{pre}");
        for (low, high) in ranges {
            let fifth = (high - low) / 5.0;
            for part in [*low..low + fifth, high - fifth..*high] {
                assert!(numbers.iter().any(|x| part.contains(x)), "{pre}: {part:?}");
            }
        }
    }
}

#[test]
fn single_points_are_found() {
    let cases: [(&str, &[f64]); 9] = [
        ("(== (if (< x 0) (* x -3) x) 0.1)", &[-1.0 / 30.0, 0.1]),
        ("(or (== x 2) (== x 7))", &[2.0, 7.0]),
        ("(or (== 0.1 x) (== x -1e-300) (== x PI))", &[-1e-300, 0.1, std::f64::consts::PI]),
        ("(not (!= x 1/3))", &[1.0 / 3.0]),
        ("(<= 1e200 x 1e200)", &[1e200]),
        ("(== (* x x) 2)", &[-std::f64::consts::SQRT_2, std::f64::consts::SQRT_2]),
        ("(== (fabs (- (* 3 x) 1)) 2)", &[-1.0 / 3.0, 1.0]),
        ("(== (* x (+ x 1)) 6)", &[-3.0, 2.0]),
        ("(and (== x (floor x)) (< 0.5 x 6))", &[1.0, 2.0, 3.0, 4.0, 5.0]),
    ];
    for (pre, expected) in cases {
        let mut numbers = numbers(pre);
        numbers.sort_by(f64::total_cmp);
        numbers.dedup();
        assert_eq!(numbers, expected, "{pre}");
    }
    let mixed = numbers("(or (== x 0) (<= 1 x 500))");
    assert!((40..90).contains(&mixed.iter().filter(|&&x| x == 0.0).count()));
}

#[test]
fn thin_ranges_give_distinct_inputs() {
    let (large, small) = (Dyadic::new(1, 400), Dyadic::new(1, -900));
    for (pre, low, width) in [
        ("(< 0x1p400 x (+ 0x1p400 1))", &large, &Dyadic::ONE),
        ("(< 0 (- x 1) 0x1p-900)", &Dyadic::ONE, &small),
    ] {
        let points: BTreeSet<_> = draw(&format!("(x) :pre {pre}"), 32).into_iter().flatten().collect();
        assert_eq!(points.len(), 32);
        assert!(points.iter().all(|x| x > low && x - low < *width), "{pre}");
    }
}

#[test]
fn relations_between_arguments_are_met() {
    type Check = fn(f64, f64, f64) -> bool;
    let cases: [(&str, Check); 8] = [
        ("(< 1e12 x y 2e12)", |x, y, gap| 1e12 < x && gap < 0.0 && y < 2e12),
        ("(< 0 (- x y) 1e-40)", |_, _, gap| 0.0 < gap && gap < 1e-40),
        ("(== x y)", |_, _, gap| gap == 0.0),
        ("(and (<= 0 x 1) (== (+ x y) 1))", |x, y, _| (x + y - 1.0).abs() < 1e-15),
        ("(== (+ (* x x) (* y y)) 1e-20)", |x, y, _| (x.hypot(y) - 1e-10).abs() < 1e-24),
        ("(< (hypot (- x 1e9) y) 1e-3)", |x, y, _| (x - 1e9).hypot(y) < 1.001e-3),
        ("(and (<= 1 x 2) (== y (exp x)))", |x, y, _| (y - x.exp()).abs() < 1e-14),
        ("(and (> y 1e60) (> x (* y y)))", |x, y, _| y > 1e60 && x > y * y),
    ];
    for (pre, check) in cases {
        let points: BTreeSet<_> = draw(&format!("(x y) :pre {pre}"), 16).into_iter().collect();
        assert_eq!(points.len(), 16, "{pre}");
        for point in points {
            assert!(check(point[0].to_f64(), point[1].to_f64(), (&point[0] - &point[1]).to_f64()), "{pre}");
        }
    }
}

#[test]
fn whole_ranges_include_both_ends() {
    let whole = |pre: &str| -> BTreeSet<i64> {
        let points = draw(&format!("((! :precision integer n)) :pre {pre}"), 64);
        assert!(points.iter().all(|point| *point[0].exponent() >= 0.into()), "{pre}");
        points.iter().map(|point| point[0].to_f64() as i64).collect()
    };
    assert_eq!(whole("(<= 1 n 3)"), [1, 2, 3].into());
    assert_eq!(whole("(< -3 n 0)"), [-2, -1].into());
    assert_eq!(whole("(and (<= -1.5 n PI) (!= n 2))"), [-1, 0, 1, 3].into());
    assert_eq!(whole("(or (== n 5) (== n 1e12) (== n 2.5))"), [5, 1_000_000_000_000].into());
    assert_eq!(whole("(< (* n n n) 28 (* n 14))"), [3].into());
    for (pre, ends) in [("(<= 500 n 1e9)", [500, 1_000_000_000]), ("(< (* n (+ n 1)) 1e6)", [-1000, 999])] {
        let numbers = whole(pre);
        assert_eq!([numbers.first(), numbers.last()], [Some(&ends[0]), Some(&ends[1])]);
    }
    assert_eq!(draw("(n) :precision integer :pre (<= n (* PI -1e200))", 4).len(), 4);
    let open = whole("(>= n 10)");
    assert!(open.first() == Some(&10) && open.last() < Some(&266) && open.len() > 20);
    assert_eq!(draw("(n) :precision integer :pre (< 1.5 n 2.5)", 1), [[Dyadic::new(2, 0)]]);
}

#[test]
fn an_open_side_is_drawn_by_exponent_or_takes_the_example() {
    for (pre, bound) in [("(> x 0)", 0.0), ("(> x 1e100)", 1e100), ("(< (- x) -1)", 1.0)] {
        let distances: Vec<f64> = numbers(pre).iter().map(|x| (x - bound) / f64::max(bound, 1.0)).collect();
        assert!(distances.iter().all(|distance| (4e-7..2e6).contains(distance)), "{pre}");
        assert!(distances.iter().any(|&near| near < 1e-5) && distances.iter().any(|&far| far > 1e5));
    }
    let points = draw("(x y) :pre (and (> x 0) (< 0 y x)) :example ([x (- (+ 1e200 1e-30) 1e200)])", 8);
    assert!(points.iter().all(|point| point[0].to_f64() == 1e-30 && point[1] < point[0]));
}

#[test]
fn what_cannot_hold_has_no_region() {
    for pre in ["FALSE", "(< 1 x 0)", "(< (fabs x) 0)", "(> (sin x) 1)", "(< (sqrt x) -1)", "(!= x x)"] {
        assert!(Sampler::new(&domain(&format!("(x) :pre {pre}")), None).is_none(), "{pre}");
    }
}

#[test]
fn many_arguments_are_surveyed() {
    let each = |count, item: fn(usize) -> String| (0..count).map(item).collect::<String>();
    let (names, bounds) = (each(300, |k| format!("x{k} ")), each(300, |k| format!("(< {k} x{k} {k}.5)")));
    for point in draw(&format!("({names}) :pre (and {bounds})"), 2) {
        assert!(point.iter().enumerate().all(|(k, x)| (0.0..0.5).contains(&(x.to_f64() - k as f64))));
    }
    let names = each(20, |k| format!("x{k} "));
    for point in draw(&format!("({names}) :pre (< 0 {names} 1)"), 2) {
        assert!(point.is_sorted() && point[0] > Dyadic::ZERO && point[19] < Dyadic::ONE);
    }
}

#[test]
fn every_alternative_has_its_share() {
    for pre in [
        "(or (== x 0) (== y 0))",
        "(not (and (!= x 0) (!= y 0)))",
        "(and (< -1 y 1) (or (and (== x 0) (!= y 0)) (< 1 x 0 y) (and (< -1 x 1) (== y 0))))",
    ] {
        let points = draw(&format!("(x y) :pre {pre}"), 16);
        let zeros = |axis: usize| points.iter().filter(|point| point[axis].is_zero()).count();
        assert_eq!([zeros(0), zeros(1)], [8, 8], "{pre}");
    }
}
