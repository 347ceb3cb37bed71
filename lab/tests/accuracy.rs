//! The accuracy experiment, from an FPCore's text to its scores.

use pretty_assertions::assert_eq;
use serde_json::Value;
use tfpu_lab::{
    accuracy::{EXACT, Experiment, Report},
    fpcore::File,
};

fn experiment() -> Experiment {
    let mut experiment = Experiment::default();
    (experiment.samples, experiment.widths) = (32, vec![64]);
    experiment
}

fn file(core: &str) -> File {
    File::parse("test", &format!("(FPCore {core})")).unwrap()
}

fn report(core: &str) -> Report {
    experiment().report(vec![experiment().measure(&file(core), 0).unwrap()])
}

/// A field for t64 in both modes, binary32, binary64 and posit32.
fn column(core: &str, field: &str) -> Vec<Value> {
    report(core).records().to_json().as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}

fn scores(core: &str, field: &str) -> Vec<f64> {
    column(core, field).iter().map(|score| score.as_f64().unwrap_or_else(|| panic!("{core}"))).collect()
}

/// How many inputs were scored, and what was left out.
fn tally(core: &str) -> (u64, String) {
    let row = &report(core).records().to_json()[0];
    (row["inputs"].as_u64().unwrap(), row["left out"].as_str().unwrap_or_default().to_owned())
}

#[test]
fn a_lost_term_scores_nothing() {
    for core in [
        "() (- (+ 1e200 1) 1e200)",
        "() (- (+ 1e5000 1) 1e5000)",
        "(x) :pre (<= 500 x 600) (log (+ 1 (exp (- x))))",
        "(x) :pre (<= 2000 x 3000) (log (+ 1 (exp (- x))))",
        "(x) :pre (< 1 x 2) (- (+ x 1e200) 1e200)",
        "(x) :pre (< 1e-400 x 1e-399) (- (cos x) 1)",
        "(x) :example ([x 1e-300]) (if (> (+ 1 x) 1) 1 2)",
        "(x) :pre (< 1 x 2) (while (< i 3) ([i 0 (+ i 1)] [s 1e300 (+ s x)]) (- s 1e300))",
    ] {
        assert_eq!(scores(core, "median"), [0.0; 5], "{core}");
        assert_eq!(tally(core).1, "", "{core}");
    }
}

#[test]
fn a_true_zero_is_hit_or_missed() {
    let core = "(x) :pre (<= 1 x 100) (- (* (sqrt x) (sqrt x)) x)";
    assert_eq!(tally(core), (32, String::new()));
    assert_eq!(scores(core, "worst"), [0.0; 5]);
    assert_eq!(report(core).notes(), [""; 0]);
    assert_eq!(scores("(x) :pre (== x 2.25) (- (* (sqrt x) (sqrt x)) x)", "worst"), [EXACT; 5]);
    assert_eq!(scores("(x) :example ([x PI]) (- x PI)", "worst"), [EXACT; 5]);
    assert_eq!(scores("() (sin PI)", "median"), [0.0; 5]);
    assert_eq!(report("() (sin PI)").notes(), ["1: at 1 of 1 inputs a zero is assumed, not proved."]);
}

#[test]
fn booleans_arrays_and_infinities_are_scored() {
    assert_eq!(scores("() (< 1 (+ 1 1e-12))", "median"), [EXACT, EXACT, 0.0, EXACT, 0.0]);
    assert_eq!(scores("() (array 1 1/3 2)", "median"), scores("() 1/3", "median"));
    assert_eq!(scores("() (- INFINITY)", "median"), [EXACT, EXACT, EXACT, EXACT, 0.0]);
    // An overflow is no true infinity.
    assert_eq!(scores("() (* 0x1p100 0x1p100)", "median"), [EXACT, EXACT, 0.0, EXACT, 0.0]);
}

#[test]
fn asking_about_infinity_costs_no_format_anything() {
    let plain = scores("(x) x", "worst");
    for body in [
        "(if (isfinite x) x 0)",
        "(if (or (isinf x) (isnan x)) 0 x)",
        "(if (< (- INFINITY) x INFINITY) x 0)",
        "(if (and (!= x INFINITY) (isinf INFINITY)) x 0)",
        "(fmin x INFINITY)",
        "(fmax (- INFINITY) x)",
        "(+ x (/ 1 INFINITY) (exp (- INFINITY)))",
        "(copysign (fabs x) (* x INFINITY))",
        "(while (< i 1) ([i 0 (+ i 1)] [least INFINITY (if (< x least) x least)]) least)",
    ] {
        assert_eq!(scores(&format!("(x) {body}"), "worst"), plain, "{body}");
    }
}

#[test]
fn each_format_keeps_its_own_rules() {
    assert_eq!(scores("() (hypot 0x3p70 0x4p70)", "median")[2..], [EXACT; 3]);
    // An IEEE product that underflows keeps its sign.
    assert_eq!(scores("() (signbit (* -1e-200 1e-200))", "median"), [EXACT; 5]);
    assert_eq!(scores("() (copysign 2 (* -1e-200 1e-200))", "median"), [EXACT; 5]);
    // A negative zero has an angle of its own.
    assert_eq!(scores("() (< (atan2 (* -1e-200 1e-200) -1) 0)", "median"), [EXACT; 5]);
    // This whole exponent is infinite in binary32, and C still gives the power of a negative base.
    assert_eq!(scores("() (< (pow -0.5 1e39) 1)", "median"), [EXACT; 5]);
    // The divisor rounds to zero in the narrow formats, whose quotients are then not finite.
    let guarded = "() (if (isfinite (/ 1 (- (+ 1 0x1p-40) 1))) 1 2)";
    assert_eq!(scores(guarded, "median"), [EXACT, EXACT, 0.0, EXACT, 0.0]);
    // A posit's fused product and sum is the exact value, rounded once.
    let (top, bottom) = (5060021_i64 * 512 - 9 * 219636357, 1_i64 << 32);
    assert_eq!(
        scores("() (fma 9/16 -219636357/268435456 5060021/8388608)", "median")[4],
        scores(&format!("() {top}/{bottom}"), "median")[4]
    );
}

#[test]
fn the_truth_comes_from_the_spec() {
    assert_eq!(scores("() :spec 1 1.001", "median")[..2], [3.0; 2]);
    assert_eq!(scores("(x) :pre (== x 0) :spec 0 (/ x x)", "median"), [0.0; 5]);
    assert_eq!(tally("(x) :pre (< x 0) :spec (sqrt x) x").0, 0);
}

#[test]
fn a_spec_that_cannot_be_used_leaves_the_body_as_the_truth() {
    let core = |spec: &str| format!("(x) :pre (< 0 x 1e-3) {spec} (- (exp x) 1)");
    for (spec, cause) in [
        (":spec (j0 x)", "`j0` is neither an operation nor an FPCore of this file"),
        (":spec (array x x)", "`:spec` gives 2 numbers, but the body gives a number"),
        (":spec y", "`y` is neither a number nor a name in scope"),
    ] {
        assert_eq!(scores(&core(spec), "median"), scores(&core(""), "median"));
        let note = format!("1: the body is the truth, because :spec cannot be used: {cause}.");
        assert_eq!(report(&core(spec)).notes(), [note]);
    }
}

#[test]
fn a_loop_until_nothing_changes_is_pointed_to_a_spec() {
    for (spec, body) in [
        ("(sqrt x)", "(while (!= y p) ([y x (/ (+ y (/ x y)) 2)] [p 0 y]) y)"),
        ("(exp x)", "(while* (!= (+ s t) s) ([s 0 (+ s t)] [n 0 (+ n 1)] [t 1 (/ (* t x) n)]) s)"),
    ] {
        let refused = report(&format!("(x) :pre (== x 2) {body}"));
        assert_eq!(refused.records().to_json()[0]["inputs"], 0);
        assert!(refused.notes().concat().contains("needs a :spec"), "{}", refused.overview());
        let core = format!("(x) :pre (== x 2) :spec {spec} {body}");
        assert!((15.0..17.0).contains(&scores(&core, "median")[3]) && report(&core).notes().is_empty());
    }
}

#[test]
fn such_a_loop_with_a_spec_that_cannot_be_used_is_given_up() {
    let core = "() :spec (sqqrt 2) (while (!= y p) ([y 2 (/ (+ y (/ 2 y)) 2)] [p 0 y]) y)";
    let report = report(core);
    assert_eq!(report.records().to_json()[0]["left out"], "1: comparison undecided");
    let notes = report.notes().concat();
    assert!(notes.contains(":spec cannot be used") && notes.contains("needs a :spec"), "{notes}");
}

#[test]
fn the_elements_of_an_argument_count_against_both_limits_of_steps() {
    let mut brief = experiment();
    brief.max_steps = 1000;
    let measurement = brief.measure(&file("((x a b c d e)) 1"), 0).unwrap();
    assert_eq!(brief.report(vec![measurement]).records().to_json()[0]["left out"], "8: step limit");
    let refusal = brief.measure(&file("((x a b c d e f g h) (y a b c d e f g h)) x"), 0).unwrap_err();
    assert_eq!(refusal.0[0].message(), "past the limit of 200000 steps in one FPCore");
}

#[test]
fn every_note_reaches_every_format() {
    for (core, note) in [
        ("(x) :pre (and (< -1 x 1e6) (== (sin x) 0)) x", "the inputs may cover only a part of :pre."),
        ("() (sin PI)", "at 1 of 1 inputs a zero is assumed, not proved."),
        (
            "(x) :pre (< 1 x 0) :example ([x 5]) x",
            "only the :example is measured, and it does not pass :pre.",
        ),
        ("(x) :pre (> x 9) :example ([x 5]) x", "only the :example is measured, and it does not pass :pre."),
        (
            "(n) :pre (< 3e4 n 4e4) :example ([n 35000]) (while (< k n) ([k 0 (+ k 1)]) k)",
            "only the :example is measured.",
        ),
        (
            "() :spec (j0 1) 1",
            "the body is the truth, because :spec cannot be used: `j0` is neither an operation nor an FPCore of this file.",
        ),
    ] {
        let report = report(core);
        assert_eq!(report.notes(), [format!("1: {note}")]);
        assert_eq!(report.records().to_json()[4]["notes"], note);
        let csv = report.records().to_csv();
        assert!(csv.starts_with("fpcore,format,inputs,median,worst,left out,notes\n"));
        assert_eq!([csv, report.plot()].map(|text| text.matches(note).count()), [5, 1]);
    }
    assert_eq!(column("(x) :pre (> x 1) :example ([x 5]) x", "notes"), [const { Value::Null }; 5]);
}

#[test]
fn inputs_that_are_left_out_are_drawn_again() {
    for core in ["(x) (sqrt x)", "(x) :pre (<= -1e30 x 1e30) (asin x)", "(x y) (log (- 1e-20 (hypot x y)))"] {
        let (inputs, left_out) = tally(core);
        assert!(inputs == 32 && left_out.ends_with(": no true result"), "{core}: {inputs}, {left_out}");
    }
    let (inputs, left_out) = tally("((! :precision integer n)) :pre (<= 0 n 1) (/ 1 n)");
    assert!(inputs == 32 && left_out.ends_with(": at a pole"));
}

#[test]
fn what_cannot_be_proved_is_left_out_with_its_reason() {
    for (core, left_out) in [
        ("(x) :pre (<= 1e6 x 2e6) (log (+ 1 (exp (- x))))", "32: cannot tell from zero"),
        ("() (- (+ 1e100000 1) 1e100000)", "1: precision limit"),
        ("() (if (== (+ 1 1e-100000) 1) 1 2)", "1: comparison undecided"),
        ("() (exp (exp 1e4))", "1: exponent out of range"),
        ("(x) (/ 1 (- x x))", "32: at a pole"),
        ("(x y) :pre (< 1 x y 1) x", "8: no input passes :pre"),
        ("(x) :pre (== (cos x) x) x", "8: no input found for :pre"),
        ("(x) :pre (< 0 x (fmin x INFINITY) 2) x", "8: no input found for :pre"),
    ] {
        assert_eq!(tally(core), (0, left_out.to_owned()));
    }
}

#[test]
fn the_number_of_processors_changes_nothing() {
    let file = file("(x y) :pre (or (< (fabs (- x y)) 1e-9) (== y 3)) (log (* x (sin y)))");
    let [one, many] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| experiment().measure(&file, 0).unwrap())
    });
    assert_eq!(one, many);
}

#[test]
fn numbers_near_whole_ones_are_not_scored_as_whole() {
    let pre = "(x) :pre (and (< 1 x 100) (< (- x (floor x)) 0.01))";
    // Rounding to 24 bits leaves 7.2 digits at worst, and about 7.7 as a rule.
    assert!((7.3..8.1).contains(&scores(&format!("{pre} x"), "median")[2]));
    assert_eq!(tally(&format!("{pre} (/ 1 (- x (floor x)))")), (32, String::new()));
}

#[test]
fn arrays_take_their_sizes_and_ranges_from_the_precondition() {
    let sum = "(for ([i n]) ([s 0 (+ s (sqrt (- (ref A i) 1e9)))]) s)";
    for (head, sizes) in [
        ("((A n)) :pre (for ([i n]) ([ok TRUE (and ok (< 1e9 (ref A i) 2e9))]) ok)", "n = 4"),
        ("((A n)) :pre (and (== n 2) (< 1e9 (ref A 0) (ref A 1) 2e9))", "n = 2"),
        ("((B m) (A n)) :pre (and (== m (* 7 n)) (< 1e9 (ref A 0) 2e9))", "m = 7, n = 1"),
        ("((A n)) :example ([A (array 2e9 3e9 4e9)])", "n = 3"),
    ] {
        let core = format!("{head} {sum}");
        assert_eq!(report(&core).notes(), [format!("1: the arrays have {sizes}.")]);
        assert_eq!(tally(&core).1, "", "{head}");
        assert!((15.0..17.5).contains(&scores(&core, "median")[3]), "{head}");
    }
}

#[test]
fn a_size_is_drawn_whole_and_counted_exactly_in_any_format() {
    assert_eq!(tally("(n) :pre (< 1 n 50) (tensor ([i n]) (/ i 3))"), (32, String::new()));
    let mut narrow = experiment();
    narrow.widths = vec![8];
    let core = file("() (let ([A (tensor ([i 1000]) 1)]) (for ([i (size A 0)]) ([x 0 (ref A i)]) x))");
    assert_eq!(
        narrow.report(vec![narrow.measure(&core, 0).unwrap()]).records().to_json()[0]["median"],
        EXACT
    );
}
