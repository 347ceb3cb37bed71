//! The inputs that preconditions of each kind give.

use std::collections::BTreeSet;

use pretty_assertions::assert_eq;
use tfpu_isa_spec::Dyadic;

use super::*;
use crate::fpcore::File;

fn domain(head: &str) -> Domain {
    File::parse("test", &format!("(FPCore {head} 0)")).unwrap().specimen(0).unwrap().domain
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

/// The greatest gap between the distributions of two sets of numbers: Kolmogorov's statistic.
fn distance(mut first: Vec<f64>, mut second: Vec<f64>) -> f64 {
    first.sort_by(f64::total_cmp);
    second.sort_by(f64::total_cmp);
    let below = |all: &[f64], x: f64| all.partition_point(|&other| other <= x) as f64 / all.len() as f64;
    first.iter().chain(&second).map(|&x| (below(&first, x) - below(&second, x)).abs()).fold(0.0, f64::max)
}

/// Two like distributions, of 256 and 2,000 numbers, are farther apart once in 10,000 times.
const ALIKE: f64 = 0.148;

fn uniform(random: &mut Random, low: f64, high: f64) -> f64 {
    low + (high - low) * (random.bits() >> 75) as f64 / (1_u64 << 53) as f64
}

fn frac(x: f64) -> f64 {
    x - x.floor()
}

/// Holds the draws against plain rejection from `source`, in each argument, its fraction and their sum.
fn assert_unbiased(head: &str, source: impl Fn(&mut Random) -> f64, passes: fn(f64, f64) -> bool) {
    let domain = domain(head);
    assert!(!Sampler::new(&domain, None).unwrap().is_partial(), "{head}");
    let ends = |point: &Vec<Dyadic>| (point[0].to_f64(), point[point.len() - 1].to_f64());
    let drawn: Vec<_> = draw(head, 256).iter().map(ends).collect();
    let mut random = Random::new(7, 0);
    let tried = std::iter::repeat_with(|| {
        let x = source(&mut random);
        (x, if domain.parameters.len() == 1 { x } else { source(&mut random) })
    });
    let expected: Vec<_> = tried.filter(|&(x, y)| passes(x, y)).take(2000).collect();
    let views: [fn(f64, f64) -> f64; 4] = [|x, _| x, |_, y| y, |x, _| frac(x), |x, y| x + y];
    for (index, view) in views.into_iter().enumerate() {
        let seen = |points: &[(f64, f64)]| points.iter().map(|&(x, y)| view(x, y)).collect();
        let distance = distance(seen(&drawn), seen(&expected));
        assert!(distance < ALIKE, "{head}: view {index} is off by {distance}");
    }
}

type Bounded = (&'static str, f64, f64, fn(f64, f64) -> bool);

#[test]
fn one_bounded_argument_is_even_over_what_passes() {
    let cases: [Bounded; 15] = [
        ("(< (- x (floor x)) 0.01)", 1.0, 100.0, |x, _| frac(x) < 0.01),
        ("(< 0 (- x (floor x)) 0.01)", 1.0, 100.0, |x, _| frac(x) < 0.01),
        ("(< (fabs (- x (floor (+ x 0.5)))) 0.001)", 1.0, 100.0, |x, _| (x - x.round()).abs() < 0.001),
        ("(< (- x (floor x)) 0.5)", 1.0, 1e6, |x, _| frac(x) < 0.5),
        ("(<= (- x (floor x)) 0.002)", -1e9, 1e9, |x, _| frac(x) <= 0.002),
        ("(> (sin x) 0)", 1.0, 1e6, |x, _| x.sin() > 0.0),
        ("(> (sin x) 0.99)", 0.0, 300.0, |x, _| x.sin() > 0.99),
        ("(> (sin (* x x)) 0)", 0.0, 10.0, |x, _| (x * x).sin() > 0.0),
        ("(< (sin (/ 1 x)) 0)", 0.0, 1.0, |x, _| (1.0 / x).sin() < 0.0),
        ("(> (cos (log x)) 0)", 0.0, 1e6, |x, _| x.ln().cos() > 0.0),
        ("(> (fabs x) 0.5)", -1.0, 100.0, |x, _| x.abs() > 0.5),
        ("(not (< 10 x 50))", 0.0, 100.0, |x, _| !(10.0..50.0).contains(&x)),
        ("(or (< x 10) (> x 50))", 0.0, 100.0, |x, _| !(10.0..50.0).contains(&x)),
        ("(or (> (sin x) 0) (> (cos x) 0))", 0.0, 7.0, |x, _| x.sin() > 0.0 || x.cos() > 0.0),
        ("(if (< x 50) (< (- x (floor x)) 0.1) TRUE)", 0.0, 60.0, |x, _| x > 50.0 || frac(x) < 0.1),
    ];
    for (pre, low, high, passes) in cases {
        let head = format!("(x) :pre (and (<= {low} x {high}) {pre})");
        assert_unbiased(&head, |random| uniform(random, low, high), passes);
    }
    let hidden = "(x) :pre (let ([f (- x (floor x))]) (and (< 1 x 1e9) (not (> f 0.5))))";
    assert_unbiased(hidden, |random| uniform(random, 1.0, 1e9), |x, _| frac(x) < 0.5);
    let whole = |random: &mut Random| random.between(0, 100_000) as f64;
    for head in ["(n) :precision integer", "(n)"] {
        let head = format!("{head} :pre (and (<= 0 n 1e5) (== n (* 3 (floor (/ n 3)))))");
        assert_unbiased(&head, whole, |n, _| n % 3.0 == 0.0);
    }
}

#[test]
fn two_bounded_arguments_are_even_over_what_passes() {
    let cases: [Bounded; 6] = [
        ("(< x y)", 0.0, 1.0, |x, y| x < y),
        ("(< (* x y) 2)", 0.0, 100.0, |x, y| x * y < 2.0),
        ("(> (sin (* x y)) 0.5)", 1.0, 100.0, |x, y| (x * y).sin() > 0.5),
        ("(< (- x (floor x)) 0.1) (> (sin y) 0)", 1.0, 1e4, |x, y| frac(x) < 0.1 && y.sin() > 0.0),
        ("(< (- x (floor x)) (/ y 1000))", 1.0, 100.0, |x, y| frac(x) < y / 1000.0),
        ("(or (< x 0.1) (< y x))", 0.0, 1.0, |x, y| x < 0.1 || y < x),
    ];
    for (pre, low, high, passes) in cases {
        let head = format!("(x y) :pre (and (< {low} x {high}) (< {low} y {high}) {pre})");
        assert_unbiased(&head, |random| uniform(random, low, high), passes);
    }
}

#[test]
fn an_open_range_with_holes_is_drawn_by_exponent() {
    let positive =
        |random: &mut Random| uniform(random, 1.0, 2.0) * 2_f64.powi(random.between(-20, 19) as i32);
    let signed = |random: &mut Random| if random.one_in(2) { positive(random) } else { -positive(random) };
    assert_unbiased("(x) :pre (and (> x 0) (> (sin x) 0))", positive, |x, _| x.sin() > 0.0);
    assert_unbiased("(x) :pre (and (> x 0) (< (- x (floor x)) 0.01))", positive, |x, _| frac(x) < 0.01);
    assert_unbiased("(x) :pre (> (cos x) 0)", signed, |x, _| x.cos() > 0.0);
    assert_unbiased("(x) :pre (> (sin x) -0.999)", signed, |x, _| x.sin() > -0.999);
    let thin = numbers("(and (> x 0) (< 0.5 (- x (floor x)) 0.5000001))");
    assert!(
        thin.iter().all(|&x| x < 2e6)
            && [1e1, 1e3, 1e5].iter().all(|&low| thin.iter().any(|x| (low..10.0 * low).contains(x)))
    );
    let far = numbers("(> (fabs x) 1e30)");
    assert!((40..90).contains(&far.iter().filter(|&&x| x < -1e30).count()));
}

#[test]
fn thin_periodic_regions_are_drawn_from_end_to_end() {
    let spread = |count: i32| (0..count).map(|k| f64::from(k) / f64::from(count)).collect::<Vec<_>>();
    for (pre, high, start, width) in [
        ("(< (- x (floor x)) 1e-9)", 100.0, 0.0, 1e-9),
        ("(< (- x (floor x)) 1e-9)", 1e12, 0.0, 1e-9),
        ("(< 0.3 (- x (floor x)) 0.3000001)", 1e4, 0.3, 1e-7),
        ("(== (- x (floor x)) 0.25)", 1e6, 0.25, 0.0),
    ] {
        let points = draw(&format!("(x) :pre (and (<= 1 x {high}) {pre})"), 256).concat();
        let places = points.iter().map(|x| x.to_f64() / high).collect();
        assert!(distance(places, spread(2000)) < ALIKE, "{pre} up to {high}");
        let offsets = points.iter().map(|x| (x - &Dyadic::new(x.to_fixed(0), 0)).to_f64() - start);
        if width > 0.0 {
            assert!(
                distance(offsets.map(|x| x / width).collect(), spread(2000)) < ALIKE,
                "{pre} up to {high}"
            );
        } else {
            assert_eq!(offsets.fold(0.0, f64::max), 0.0);
        }
    }
}

#[test]
fn a_side_that_even_draws_would_miss_has_an_eighth() {
    let numbers = numbers("(and (<= 0 x 1) (or (== x 0.25) (< x 1e-30) (> x 0.5)))");
    let count = |wanted: fn(&&f64) -> bool| numbers.iter().filter(wanted).count();
    assert_eq!([count(|&&x| x == 0.25), count(|&&x| x < 1e-30), count(|&&x| x > 0.5)], [8, 8, 112]);
}

#[test]
fn separate_cases_without_bounds_are_equally_likely() {
    for pre in [
        "(if (< x 10) (< 1 x 2) (< 1e40 x 3e40))",
        "(let ([y x]) (or (== y 2) (< 1e3 y 1e9)))",
        "(> (* (- x 1) (- x 2) (- x 1e30)) 0)",
    ] {
        assert!((40..90).contains(&numbers(pre).iter().filter(|&&x| x < 10.0).count()), "{pre}");
    }
}

#[test]
fn a_product_of_a_term_with_itself_is_a_square() {
    for (pre, centre, radii) in [
        ("(< (+ (* (- x 1) (- x 1)) (* (- y 1) (- y 1))) 0.01)", 1.0, [0.1, 0.1]),
        ("(< (+ (* (- x 100) (- x 100)) (* (- y 100) (- y 100))) 1)", 100.0, [1.0, 1.0]),
        ("(< (+ (* 4 (- x 9) (- x 9)) (* (- y 9) (* 1/4 (- y 9)))) 1)", 9.0, [0.5, 2.0]),
        ("(< (fma (+ x 5) (+ x 5) (* (+ y 5) (+ y 5))) 1)", -5.0, [1.0, 1.0]),
    ] {
        // In an evenly filled disc, the square of the distance from the centre is even too.
        let square = |point: &Vec<Dyadic>| {
            point.iter().zip(radii).map(|(x, radius)| ((x.to_f64() - centre) / radius).powi(2)).sum()
        };
        let squares = draw(&format!("(x y) :pre {pre}"), 256).iter().map(square).collect();
        assert!(distance(squares, (0..2000).map(|k| f64::from(k) / 2000.0).collect()) < ALIKE, "{pre}");
    }
}
