//! The FPCore language, on the machine and in the accuracy experiment.

use pretty_assertions::assert_eq;
use serde_json::Value;

use crate::{files_in, folder_with, stem, tfpu, tfpu_in};

fn run_core(body: &str) -> String {
    tfpu("fpcore run - 3 -1/2", format!("(FPCore (x (! :precision binary32 y)) :cite (a b) {body})"))
        .success()
        .trim_end()
        .replace('\n', " ")
}

#[test]
fn every_fpcore_form() {
    for (body, result) in [
        ("(let ([x y] [y x]) (array x y))", "-0.5 3.0"),
        ("(let* ([x y] [y x]) (array x y))", "-0.5 -0.5"),
        ("(while (< i 3) ([i 0 (+ i 1)] [x x y] [y y x]) (array x y))", "-0.5 3.0"),
        ("(while* (< i 3) ([i 0 (+ i 1)] [sum i (+ sum i)]) sum)", "6.0"),
        ("(while (< i 3) ([i 0 (+ i 1)] [s 0 (while (< j x) ([j 0 (+ j 1)] [t s (+ t y)]) t)]) s)", "-4.5"),
        ("(while FALSE ([x 1 2]) x)", "1.0"),
        ("(array (+ x y 1 2) (- x) (- x y 1) (* x x x) (/ y) (/ x 2 4))", "5.5 -3.0 2.5 27.0 -2.0 0.375"),
        ("(if (and (< y 0 x 4) (not (!= x y 3)) (or FALSE (>= x x))) 1 2)", "1.0"),
        ("(let ([b (== x 3 y)]) (if b (array 1 2) (array x y)))", "3.0 -0.5"),
        ("(or (> y x) (isinf (/ x 0)))", "true"),
        ("(array 3/4 0x1.8p1 -1e2 .5 (digits 3 -2 2) 25f-1)", "0.75 3.0 -100.0 0.5 0.75 2.5"),
        ("(cast (! :precision binary64 :round toZero (fma x x y)))", "8.5"),
        (
            "(array (fabs y) (floor y) (ceil y) (trunc -2.5) (fmin x y) (fmax x y) (fdim y x) (copysign x y))",
            "0.5 -1.0 0 -2.0 -0.5 3.0 0 -3.0",
        ),
        (
            "(array (hypot x 4) (sqrt 16) (pow x 2) (exp2 x) (log (exp 0)) (ref (array x y) 1))",
            "5.0 4.0 9.0 8.0 0 -0.5",
        ),
        (
            "(and (== PI (acos -1)) (== PI_2 (asin 1)) (== PI_4 (atan 1) (atan2 x x)) (== E (exp 1)) (== SQRT2 (sqrt 2)) (== LN2 (log 2)))",
            "true",
        ),
        ("(< (tan y) (sin y) (cos y) INFINITY)", "true"),
    ] {
        assert_eq!(run_core(body), result, "{body}");
    }
}

#[test]
fn variables_are_spilled_when_registers_run_out() {
    let each = |item: &dyn Fn(usize) -> String| (1..=60).map(item).collect::<String>();
    let (constants, loops) =
        (each(&|k| format!("[c{k} (* x {k})]")), each(&|k| format!("[v{k} 0 (fma c{k} 2 v{})]", k % 60 + 1)));
    let body = format!(
        "(let ({constants}) (while (< i 4) ([i 0 (+ i 1)] {loops}) (+ {})))",
        each(&|k| format!("v{k} "))
    );
    assert!(tfpu("fpcore compile -", format!("(FPCore (x) {body})")).success().contains("[spilled + 50]"));
    assert_eq!(run_core(&body), format!("{}.0", 4 * 2 * 3 * (60 * 61 / 2)));
}

#[test]
fn what_is_unsupported_is_refused_by_name_and_place() {
    for (body, message) in [
        ("(j0 x)", "`j0` is neither an operation nor an FPCore of this file\n --> -:2:2"),
        ("(ref (array 1 2) 2)", "the index 2 is outside an array of 2"),
        ("(ref x 0)", "an index into a number, which is no array"),
        ("(size x 0)", "expected an array, found a number"),
        ("(tensor ([i 2.5]) i)", "must be a whole number"),
        ("(tensor ([i 2]) (array i TRUE))", "must all be of one kind"),
        (
            "(for ([i 2]) ([a (array 1) (array a)]) a)",
            "expected an array of numbers, found an array of numbers in 2",
        ),
        ("(if (isnan NAN) 1 0)", "`NAN` is not supported"),
        ("NAN", "`NAN` is not supported"),
        ("(sqr x)", "did you mean `sqrt`?"),
        ("(+ x TRUE)", "expected a number, found a boolean"),
        ("(if x 1 2)", "expected a boolean"),
        ("(if TRUE 1 (array 1 2))", "expected a number, found an array of 2"),
        ("(sqrt x x)", "wrong number of operands"),
        ("1/0", "neither a number nor a name"),
        ("(+ x", "this bracket is not closed"),
    ] {
        tfpu("fpcore compile -", format!("(FPCore (x)\n{body})")).failure(1, message);
    }
}

#[test]
fn fpcores_are_chosen_given_arguments_and_stopped() {
    let two =
        "(FPCore twice (x) (* 2 x)) (FPCore (x) :name \"calls\" :example ([x (+ 1 2)]) (twice (twice x)))";
    assert_eq!(tfpu("fpcore run - --name calls", two).success(), "12.0\n");
    assert_eq!(tfpu("fpcore run - --name twice -1e-3 --width 32", two).success(), "-0.002\n");
    tfpu("fpcore run -", two).failure(2, "pick one with --name");
    tfpu("fpcore run - --name 1", two).failure(2, "takes 1 arguments (x)");
    tfpu("fpcore run - --max-steps 1000", "(FPCore () (while TRUE () 1))").failure(4, "step limit");
    assert_eq!(
        tfpu("fpcore run - -inf -INFINITY -PI", "(FPCore (x y z) (< (fmax x y) z -3))").success(),
        "true\n"
    );
    tfpu("fpcore run - -1", "(FPCore (x) (sqrt x))").failure(3, "trap domain");

    let folder = folder_with(&[("a.fpcore", two)]);
    tfpu_in(folder.path(), "fpcore compile a.fpcore --name calls -o a.tasm", "").success();
    assert_eq!(tfpu_in(folder.path(), "run a.tasm", "5").success(), "20.0\n");
    let example = "(FPCore (x y) :example ([x (- (+ 1e200 1/4) 1e200)] [y (- INFINITY)]) (array x y))";
    assert_eq!(tfpu("fpcore run -", example).success(), "0.25\n-inf\n");
    for path in files_in("programs/fpcore", "fpcore") {
        assert!(tfpu(&format!("fpcore run @fpcore/{} --name 1", stem(&path)), "").success().contains('.'));
    }
}

const ROUTINES: &str = "
    (FPCore even (n) (if (<= n 0) TRUE (odd (- n 1))))
    (FPCore odd (n) (and (> n 0) (even (- n 1))))
    (FPCore fib (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
    (FPCore tree (n) (for ([i n]) ([s 1 (+ s (tree i))]) s))
    (FPCore product ((A l m) (B m n))
      (tensor ([i l] [k n]) (for ([j m]) ([s 0 (+ s (* (ref A i j) (ref B j k)))]) s)))
    (FPCore power ((A n n) k) (if (> k 1) (product A (power A (- k 1))) A))
    (FPCore whole ((# n)) n)
    (FPCore rows ((A m 3)) m)
    (FPCore last ((A n)) (ref A (- n 1)))";

/// The machine gives these results, and the accuracy experiment finds them exact at 64 trits.
#[test]
fn functions_arrays_loops_and_recursion() {
    for (body, result) in [
        (
            "(array (log2 8) (log10 1e9) (cbrt -27) (tgamma 5) (fmod -7 3) (remainder 7 2))",
            "3.0 9.0 -3.0 24.0 -1.0 -1.0",
        ),
        (
            "(array (round 2.5) (nearbyint 2.5) (erfc (- INFINITY)) (expm1 0) (hypot 5 12))",
            "3.0 2.0 2.0 0 13.0",
        ),
        ("(array (isnormal 1e-999) (isnormal 0) (isnormal INFINITY))", "true false false"),
        ("(array (atan2 0 0) (/ (atan2 INFINITY INFINITY) (atan 1)) (pow -1 INFINITY))", "0 1.0 1.0"),
        ("(array (pow -2 (- INFINITY)) (pow (- INFINITY) 0.5) (pow (- INFINITY) (+ 1 2)))", "0 inf -inf"),
        ("(array (# (/ 7 2)) (# 2.5) (! :precision integer :round toZero (/ -7 2)))", "4.0 2.0 -3.0"),
        ("(# (+ 1 (! :precision binary64 (* 4 0.25))))", "2.0"),
        ("(! :round toNegative (array (# (/ 7 2)) (nearbyint 2.7) (whole 2.6)))", "3.0 2.0 3.0"),
        (
            "(* (digits -3 -16494 2) (digits 1 1 1024) (digits 1 8242 4) (digits 2 1 10) (digits 9 -2 3))",
            "-60.0",
        ),
        ("(while* (< i 3) ([i 0 (+ i 1)] [x 1 (* x 2)] [x x (+ x 1)]) x)", "15.0"),
        ("(tensor* ([i 3]) ([x 1 (* x 2)] [x x (+ x 1)]) x)", "3.0 7.0 15.0"),
        ("(rows (tensor ([i 0] [j 3]) j))", "0"),
        ("(if (< 1 2) 5 NAN)", "5.0"),
        ("(for ([i 3] [j 2]) ([a 0 (+ a i j)] [b 0 a]) (array a b))", "9.0 6.0"),
        ("(for* ([i 3] [j 2]) ([a 0 (+ a i j)] [b a a]) (array a b))", "9.0 9.0"),
        ("(for ([i -1]) ([a 7 0]) a)", "7.0"),
        ("(tensor ([i 2] [j 3]) (- (* 3 i) j))", "0 -1.0 -2.0 3.0 2.0 1.0"),
        ("(tensor* ([i 4]) ([a 1 (* 2 a)]) a)", "2.0 4.0 8.0 16.0"),
        ("(tensor ([i 3]) (< i 1))", "true false false"),
        (
            "(let ([A (tensor ([i 2]) (array i i i))]) (array (dim A) (size A 0) (size A (- 2 1))))",
            "2.0 2.0 3.0",
        ),
        ("(while (< (size A 0) 3) ([A (array) (tensor ([i (+ (size A 0) 1)]) i)]) A)", "0 1.0 2.0"),
        ("(last (if (< 1 2) (array 1 2 3) (array 4)))", "3.0"),
        ("(ref (if TRUE (array 1 (array 2 3)) (array 4 (array 5 6))) 1)", "2.0 3.0"),
        ("(array (even 10) (odd 10))", "true false"),
        ("(array (fib 12) (tree 6))", "144.0 64.0"),
        ("(power (array (array 1 1) (array 1 0)) 10)", "89.0 55.0 55.0 34.0"),
    ] {
        let file = format!("(FPCore () {body}) {ROUTINES}");
        for width in [32, 64, 128] {
            let printed = tfpu(&format!("fpcore run - --name 1 --width {width}"), &file).success();
            assert_eq!(printed.trim_end().replace('\n', " "), result, "{body}");
        }
        let truth = result.replace("-inf", "(- inf)").replace("inf", "INFINITY");
        let truth = truth.replace("true", "TRUE").replace("false", "FALSE");
        let truth = if truth.contains(' ') { format!("(array {truth})") } else { truth };
        let file = format!("(FPCore () :spec {truth} {body}) (FPCore () {body}) {ROUTINES}");
        for name in [1, 2] {
            let command = format!("fpcore accuracy - --name {name} --width 64 --format json");
            let rows: Value = serde_json::from_str(&tfpu(&command, &file).success()).unwrap();
            assert_eq!(rows[0]["median"], 40.0, "{body}");
        }
    }
}

#[test]
fn what_has_no_result_traps_and_says_why() {
    for (body, message) in [
        ("(if (< x 2) 5 NAN)", "; NAN"),
        ("(ref (array 1 2) x)", "the index is outside the array"),
        ("(ref (array 1 2) (- x))", "the index is outside the array"),
        ("(ref (array 1 2) (/ x 2))", "must be a whole number"),
        ("(tensor ([i (- x)]) i)", "must not be negative"),
        ("(tensor ([i (* x 1e6)]) i)", "more --memory"),
        ("(power (tensor ([i x] [j 2]) i) 2)", "the size that is declared"),
        ("(endless x)", "stack"),
    ] {
        let file = format!("(FPCore (x) {body}) (FPCore endless (x) (+ 1 (endless x))) {ROUTINES}");
        tfpu("fpcore run - --name 1 3", file).failure(3, message);
    }
}

/// The heap here holds a few hundred words, and some arrays live in spilled words and in callers.
#[test]
fn arrays_that_are_no_longer_needed_are_freed() {
    let tables: String = (0..30).map(|k| format!("[t{k} (array {k} x)]")).collect();
    let sum: String = (0..30).map(|k| format!("(ref t{k} 0)")).collect();
    let file = format!(
        "(FPCore (x) (let ({tables}) (for ([i 300]) ([A (array (array 1 0) (array 0 1))
           (product A (power (array (array 1 x) (array 0 1)) 4))]) (+ (ref A 0 1) {sum})))) {ROUTINES}"
    );
    let size = tfpu("fpcore compile - --name 1", &file).success().lines().count();
    for spare in [900, 1001, 2002] {
        let printed = tfpu(&format!("fpcore run - --name 1 2 --memory {}", size + spare), &file).success();
        assert_eq!(printed, format!("{}.0\n", 300 * 4 * 2 + 29 * 30 / 2));
    }
}

#[test]
fn arrays_as_arguments() {
    let run = |arguments: &str| tfpu(&format!("fpcore run - --name product {arguments}"), ROUTINES);
    assert_eq!(run("[[1,2],[3,4]] (array(array,1/2)(array,-1))").success(), "-1.5\n-2.5\n");
    run("[[1,2]] [[1]]").failure(2, "the argument `(B m n)`, where m is 2, is given an array of 1 by 1");
    run("1 [[1]]").failure(2, "is given a number; write an array as");
    run("[[1],[2,3]] [[1]]").failure(2, "that are all as long");
    run("[[x]] [[1]]").failure(2, "`x` is not a number");

    let folder = folder_with(&[("a.fpcore", ROUTINES)]);
    let compiled = tfpu_in(folder.path(), "fpcore compile a.fpcore --name product", "").success();
    assert!(compiled.contains("It reads l, m, all of A, n, all of B from its input."), "{compiled}");
    std::fs::write(folder.path().join("a.tasm"), compiled).unwrap();
    assert_eq!(tfpu_in(folder.path(), "run a.tasm", "1 2  3 4  1  5 6").success(), "39.0\n");
    let example = "(FPCore ((A n) x) :example ([A (tensor ([i 3]) (+ i 1))] [x 2]) (+ n x (ref A 2)))";
    assert_eq!(tfpu("fpcore run -", example).success(), "8.0\n");
}

#[test]
fn each_element_of_an_example_is_rounded_once_however_many_there_are() {
    let long = "(FPCore ((A n)) :example ([A (tensor ([i 4000]) (/ i 3))]) (array n (ref A 3999)))";
    assert_eq!(tfpu("fpcore run -", long).success(), "4000.0\n1333.0\n");
    // These settle at different precisions, and a literal at none.
    let mixed = "(FPCore ((A n)) :example ([A (array (/ 1 4) (- (+ 1e500 3) 1e500) 1e900 (* 2 PI_2))])
                   (array (ref A 0) (ref A 1) (== (ref A 2) 1e900) (== (ref A 3) PI)))";
    assert_eq!(tfpu("fpcore run -", mixed).success(), "0.25\n3.0\ntrue\ntrue\n");
}

#[test]
fn a_malformed_fpcore_blocks_no_other() {
    for (broken, problem) in [
        ("(FPCore bad (x) (+ x 1)", "this bracket is not closed"),
        ("(FPCore bad (x) (+ x 1)))", "this bracket closes nothing"),
        ("(FPCore bad (x) (+ x 1])", "does not match"),
        ("(FPCore bad (x) :cite \"a (+ x 1))", "this string is not closed"),
        ("(FPCore bad x x)", "expected `(FPCore (arguments)"),
        ("(FPCore bad ((x 1.5)) x)", "a size is a name"),
    ] {
        let file = format!(
            "(FPCore () :name \"a;\" 1)\n{broken}\n; (FPCore\n(FPCore good () :name \"b\" 2)(FPCore () (bad 1))"
        );
        assert_eq!(tfpu("fpcore run - --name good", &file).success(), "2.0\n");
        for name in ["bad", "4"] {
            tfpu(&format!("fpcore run - --name {name}"), &file).failure(1, problem);
        }
        let (list, accuracy) = (tfpu("fpcore list -", &file), tfpu("fpcore accuracy -", &file));
        assert_eq!(list.out.lines().filter(|line| line.contains(problem)).count(), 2, "{}", list.out);
        assert!(accuracy.out.contains("median of 2"), "{}", accuracy.out);
        list.failure(1, problem);
        accuracy.failure(1, problem);
    }
}

#[test]
fn no_number_of_errors_and_no_stray_text_blocks_a_good_fpcore() {
    for (before, after, problem) in [
        ("(FPCore (x) (+ x 1)\n".repeat(20_000), "", "line 20000: this bracket is not closed"),
        ("(FPCore f (x) (g x))\n".repeat(20_000), "", "line 20000: `g` is neither"),
        (String::new(), "\n\"a note\n(FPCore () 1)", "line 2: this string is not closed"),
        (String::new(), "\n]", "line 2: this bracket closes nothing"),
    ] {
        let list = tfpu("fpcore list -", format!("{before}(FPCore good (x) x){after}")).out;
        assert!(
            list.contains(problem) && list.lines().any(|line| line.contains("good") && line.ends_with('-'))
        );
    }
}

#[test]
fn stray_words_in_a_row_are_one_fault() {
    let list = tfpu("fpcore list -", "some stray (words)\n(FPCore () 1)\n(FPCore)\n(FPCore)\nand more");
    assert_eq!(list.out.matches("expected `(FPCore ...)`, found").count(), 2, "{}", list.out);
    assert_eq!(list.out.matches("expected `(FPCore (arguments)").count(), 2, "{}", list.out);
    list.failure(1, "found `some`");
}

#[test]
fn list_reports_what_accuracy_refuses() {
    for (core, problem) in [
        ("(x) :pre (< 0 y) x", "`y` is neither"),
        ("(x) :pre (+ x 1) x", "expected a boolean"),
        ("((A 999 999)) 1", "steps in one FPCore"),
    ] {
        assert!(tfpu("fpcore list -", format!("(FPCore {core})")).success().contains(problem), "{core}");
        tfpu("fpcore accuracy -", format!("(FPCore {core})")).failure(1, problem);
    }
}

#[test]
fn the_work_on_a_file_is_bounded() {
    let doubling: String = (1..1000).map(|k| format!("(FPCore f{k} (x) (f{0} (f{0} x)))", k - 1)).collect();
    let file = format!("(FPCore f0 (x) (+ x 1)) {doubling} (FPCore after (x) x)");
    let list = tfpu("fpcore list -", &file).success();
    assert!(list.contains("512 nested") && !list.contains("limit of work"));
    assert_eq!(tfpu("fpcore run - --name f12 0", &file).success(), "4096.0\n");

    let heavy = format!("(FPCore heavy (x) (!= {}))", "x ".repeat(300));
    let file = heavy + &"(FPCore (x) (heavy x))".repeat(1000);
    let list = tfpu("fpcore list -", &file).success();
    assert!(list.lines().last().unwrap().contains("limit of work on one file"));
    assert_eq!(tfpu("fpcore run - --name 1001 0", &file).success(), "false\n");
}
