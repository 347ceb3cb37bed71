//! Test vectors, comparisons and FPCore.

use pretty_assertions::assert_eq;
use serde_json::Value;

use crate::tfpu;

#[test]
fn generated_vectors_are_seeded_and_judged_right() {
    let generate =
        |seed| tfpu(&format!("vectors gen --width 32 --round nearest -n 20 --seed {seed}"), "").success();
    assert_eq!(generate(5), generate(5));
    assert_ne!(generate(5), generate(6));
    assert_eq!(
        tfpu("vectors check --round nearest", generate(5)).success(),
        "-: 2240 right, 0 wrong, 0 malformed (32 trits, nearest)\n"
    );
    assert!(
        tfpu("vectors check tests/vectors/scalar-16-nearest.txt", "")
            .success()
            .contains(" 0 wrong, 0 malformed (16 trits, nearest)")
    );
}

#[test]
fn generated_vectors_reach_every_flag_and_trap() {
    let cases = tfpu("vectors gen div,mul --width 64", "").success();
    for ending in [" -", " x", " xo", " xu", "trap type", "trap domain", "trap overflow"] {
        assert!(cases.lines().filter(|line| line.ends_with(ending)).count() > 5, "{ending}");
    }
}

#[test]
fn each_kind_of_wrong_answer_is_explained() {
    for (line, reason) in [
        ("add 1.0, 1.0 -> 0t11000001 -", "it is 1 ulp too far from zero"),
        ("add 1.0, 1.0 -> 0t1T000000 -", "it has the wrong sign"),
        ("add 1.0, 1.0 -> 0t11000000 x", "the flags are `x`, but should be `-`"),
        ("add 1.0, 1.0 -> 0t00000010 -", "the value is 2 (integer), but should be 2.0 (real)"),
        ("add 1.0, 1.0 -> trap type", "the operation is closed here, and gives 2.0"),
        ("add 1.0, 1 -> 0t11000000 -", "this must trap type"),
        ("1.0045 -> 0t1TT00001 x", "it would be right in the mode nearest"),
        ("type 1.0 -> integer", "the word has the signature {1}"),
        ("add 1.0, 1.0 -> 0t11 -", "malformed"),
        ("", "0 right"),
    ] {
        let ran = tfpu("vectors check --width 8", line);
        assert!(ran.status == 1 && ran.out.contains(reason), "{ran:#?}");
    }
}

#[test]
fn hexadecimal_records_hold_the_same_cases() {
    let (text, hex) = (
        tfpu("vectors gen mul -w 8 -n 200", "").success(),
        tfpu("vectors gen mul -w 8 -n 200 --readmemh", "").success(),
    );
    for (line, record) in text.lines().zip(hex.lines().skip(1)) {
        let fields: Vec<u16> =
            record.split('_').map(|field| u16::from_str_radix(field, 16).unwrap()).collect();
        let word = |index: usize| {
            (0..8)
                .rev()
                .map(|place| ['0', '1', '?', 'T'][usize::from(fields[index] >> (2 * place) & 3)])
                .collect::<String>()
        };
        let answer = match usize::from(fields[3]) {
            flags @ ..8 => format!("0t{} {}", word(2), ["-", "x", "", "xo", "", "xu"][flags]),
            trap => format!("trap {}", ["type", "domain", "overflow"][trap / 16 - 1]),
        };
        assert_eq!(line, format!("mul 0t{}, 0t{} -> {answer}", word(0), word(1)));
    }
    assert_eq!(hex.lines().count(), 201);
}

#[test]
fn the_comparison_comes_as_json_and_as_csv() {
    let json: Value = serde_json::from_str(&tfpu("compare --size 64 --format json", "").success()).unwrap();
    let row = |index: usize| {
        ["shape", "log2 LVAL", "LPI", "MP"].map(|key| json["factors"][index][key].to_string()).join(" ")
    };
    assert_eq!(row(0), "\"64 trits\" 6148914691236517205 96076792050570582 64");
    assert_eq!([&json["factors"][1]["shape"], &json["factors"][2]["shape"]], ["40 trits", "32 trits"]);
    assert_eq!(row(3), "\"s = 11\" 1023 9007199254740992 53");
    let csv = tfpu("compare precision --size 32 --basis storage --orders -130,0 --format csv", "").success();
    assert!(
        csv.starts_with(
            "N,system,shape,2^-130,2^0\n32,\"NONADJ, equal storage\",16 trits,8,16\n32,IEEE 754,s = 8,20,24\n"
        ),
        "{csv}"
    );
}

#[test]
fn the_comparison_takes_any_rivals_and_a_fourth_basis() {
    let csv =
        |options: &str| tfpu(&format!("compare precision --orders 0,200 -f csv {options}"), "").success();
    assert_eq!(
        csv("--basis count --against tekum20,Takum19,half,binary16"),
        "N,system,shape,2^0,2^200\n\
         16,\"NONADJ, equal count\",13 trits,13,4\n16,binary16,s = 5,11,0\n\
         19,\"NONADJ, equal count\",16 trits,16,7\n19,takum19,linear,15,8\n\
         32,\"NONADJ, equal count\",28 trits,28,19\n32,tekum20,20 trits,26.9,19\n"
    );
    assert_eq!(csv("--basis all --against all --size 8").lines().count(), 1 + 4 + 5);
    let widest = tfpu("compare factors -b digits -a binary128 -f csv", "").success();
    assert!(widest.contains(",128,10^3.41e37,") && widest.ends_with(",113,1.19e4932,6.48e-4966,1.19e4932\n"));
    tfpu("compare --size 32 --against takum16", "").failure(2, "takum16 is compared at N = 16");
    tfpu("compare --against takum32,tekum21", "").failure(2, "a tekum has an even number of trits");
}

fn accuracy(core: &str) -> Vec<Value> {
    serde_json::from_str(
        &tfpu("fpcore accuracy - --samples 32 --max-steps 500 --format json", core).success(),
    )
    .unwrap()
}

#[test]
fn accuracy_matches_what_is_known_of_each_format() {
    // The relative errors of 1/3 are 2^-25 in binary32 and 2^-54 in binary64. Ours has 31 and 63
    // digits there, and posit32 has 28 bits.
    let digits = |core| accuracy(core).iter().map(|row| row["median"].as_f64().unwrap()).collect::<Vec<_>>();
    assert_eq!(digits("(FPCore () (/ 1 3))"), [9.33, 9.33, 18.96, 18.96, 7.53, 16.26, 8.73]);
    assert_eq!(digits("(FPCore () (isnormal 1e-40))"), [40.0, 40.0, 40.0, 40.0, 0.0, 40.0, 40.0]);
    assert_eq!(digits("(FPCore () (* 3 1/4))"), [40.0; 7]);
    assert_eq!(digits("(FPCore (x) :pre (< 1 x 2) (- (+ x 1e200) 1e200))"), [0.0; 7]);
    assert_eq!(digits("(FPCore (x) :pre (< 1e60 x 1e61) (* x x))")[4], 0.0);
}

#[test]
fn accuracy_takes_any_rivals_and_keeps_its_tables_narrow() {
    let report = |options: &str, body: &str| {
        tfpu(&format!("fpcore accuracy - {options}"), format!("(FPCore () {body})")).success()
    };
    let rivals = |body| {
        let csv = report("-w 8 -a e4m3,bf16,tekum10,e4m3 -f csv", body);
        csv.lines().skip(3).map(|line| line.split(',').nth(3).unwrap().to_owned()).collect::<Vec<_>>()
    };
    // 1/3 is 11/32 in e4m3 and 171/512 in bfloat16, and 1/2 is 3280/6561 in tekum10.
    assert_eq!(rivals("(/ 1 3)"), ["1.51", "2.71", "40.0"]);
    assert_eq!(rivals("1/2"), ["40.0", "40.0", "3.82"]);
    // A literal that overflows e4m3 is NaN, and no infinity.
    assert_eq!(rivals("(< 1 1000)"), ["0.0", "40.0", "40.0"]);
    assert_eq!(
        [rivals("INFINITY"), rivals("(- INFINITY)")],
        [["0.0", "40.0", "40.0"], ["0.0", "40.0", "0.0"]]
    );
    let all = report("--against all", "1");
    assert_eq!(all.matches("40.0 / 40.0").count(), 4 + 22);
    assert!(all.lines().all(|line| line.len() <= 110), "{all}");
}

#[test]
fn error_is_shown_along_an_argument() {
    let core = "(FPCore (y x) :pre (and (== y 1) (< 0 x 1e5)) (* x y))";
    let json = tfpu("fpcore accuracy - --along x -n 40 -a half -f json", core).success();
    let rows: Vec<Value> = serde_json::from_str(&json).unwrap();
    let inputs: Vec<f64> = rows.iter().map(|row| row["input"].as_f64().unwrap()).collect();
    assert!(inputs.len() == 40 && inputs.is_sorted() && inputs[0] < 6e4 && inputs[39] > 7e4);
    for (row, input) in rows.iter().zip(inputs) {
        assert_eq!(row["binary16"] == 0.0, input >= 65520.0);
    }
    for pre in ["(== x 0)", "(< 1e400 x 1e401)", "(< -1e-9000 x 0)", "(< 1 x (+ 1 1e-30))", "(!= x 0)"] {
        let svg =
            tfpu("fpcore accuracy - --along x -n 9 -f svg", format!("(FPCore (x) :pre {pre} x)")).success();
        assert!(svg.contains("against x") && !svg.contains("NaN") && !svg.contains("inf"), "{pre}");
    }
    for (argument, least) in [("x", 1e-6), ("(! :precision integer x)", 1.0)] {
        let core = format!("(FPCore ({argument}) :pre (<= {least} x (* {least} 1e12)) x)");
        let csv = tfpu("fpcore accuracy - --along x --log -n 99 -f csv", core).success();
        let input = |line: &str| line.split(',').next().unwrap().parse::<f64>().unwrap() / least;
        let inputs: Vec<f64> = csv.lines().skip(1).map(input).collect();
        assert!((1.0..1e1).contains(&inputs[0]) && (1e4..1e8).contains(&inputs[49]) && inputs[98] > 1e11);
        assert_eq!(inputs.iter().all(|x| x.fract() == 0.0), least == 1.0);
    }
    tfpu("fpcore accuracy - --along z", core).failure(2, "has no argument `z` that is a number; it has y x");
    tfpu("fpcore accuracy - --along x", core.repeat(2)).failure(2, "pick one with --name");
    tfpu("fpcore accuracy - --along x", "(FPCore (x) :pre (< 1 x 0) x)").failure(0, "--along is ignored");
}

#[test]
fn accuracy_says_which_inputs_it_left_out() {
    assert_eq!(accuracy("(FPCore (x) (while TRUE () x))")[0]["left out"], "8: step limit");
    assert_eq!(accuracy("(FPCore (x) :pre (< 1 x 0) x)")[0]["left out"], "8: no input passes :pre");
    assert_eq!(accuracy("(FPCore (x) :pre (< -2 x -1) (sqrt x))")[0]["left out"], "32: no true result");
    assert_eq!(accuracy("(FPCore (x y) :pre (> x y) (sqrt (- x y)))")[0]["inputs"], 32);
}

#[test]
fn a_kernels_name_stays_text_in_every_report() {
    let report = |format| {
        tfpu(&format!("fpcore accuracy - --format {format}"), "(FPCore () :name \"=1+<b>&\\\",\" 1)")
            .success()
    };
    assert!(report("csv").contains("\n\"'=1+<b>&\"\",\",binary32,"));
    assert!(report("svg").contains(">=1+&lt;b&gt;&amp;\",<"));
}

#[test]
fn a_spec_that_is_not_supported_gets_a_warning_and_a_note() {
    let ran = tfpu("fpcore accuracy - -n 2", "(FPCore (x) :pre (< 0 x 1) :spec (j0 x) (- (exp x) 1))");
    assert!(ran.out.contains("\n1: the body is the truth"), "{}", ran.out);
    ran.failure(0, "warning: `j0` is neither an operation nor an FPCore of this file\n --> -:1:35");
}
