//! What `vectors check` lets through, and the cases that `vectors` makes for a class or from a program.

use std::collections::BTreeSet;

use pretty_assertions::assert_eq;

use crate::{folder_with, read, tfpu, tfpu_in};

/// Whether the word of `literal`, with some flags, passes as the answer to `query` at 32 trits.
fn passes(query: &str, literal: &str, flags: &str) -> bool {
    let word = tfpu("eval --raw --width 32", literal).success();
    let ran = tfpu("vectors check", format!("{query} -> {} {flags}", word.split(' ').next().unwrap()));
    assert!(ran.out.contains(" 0 malformed") && ran.out.contains(" 0 wrong") == (ran.status == 0), "{ran:?}");
    ran.status == 0
}

#[test]
fn a_complex_function_must_raise_just_the_right_flags() {
    for (query, answer, right) in [
        ("cexp 0", "1.0", "-"),
        ("clog 1.0", "0", "-"),
        ("clog 0", "-inf", "-"),
        ("cpow 3+4i, 0.5", "2+1i", "-"),
        ("cexp 1i", "0.5403023+0.8414710i", "x"),
        ("cexp 0x1p-10922i", "1+0x1p-10922i", "xu"),
        ("cexp 1e9+1i", "0x1p10922+0x1p10922i", "xo"),
    ] {
        let flags = ["-", "x", "o", "u", "xo", "xu", "ou", "xou"];
        let passed: Vec<_> = flags.into_iter().filter(|flags| passes(query, answer, flags)).collect();
        assert_eq!(passed, [right], "{query}");
    }
}

#[test]
fn each_part_must_be_within_one_ulp_of_the_exact_one() {
    // In units of 2^-15, which is the ulp of both, cos 1 is 17704.6 and sin 1 is 27573.3.
    for cosine in 17703..=17706 {
        for sine in 27572..=27575 {
            let answer = format!("{cosine:#x}p-15+{sine:#x}p-15i");
            let is_near = (17704..=17705).contains(&cosine) && (27573..=27574).contains(&sine);
            assert_eq!(passes("cexp 1i", &answer, "x"), is_near, "{answer}");
            assert!(!passes("cexp 1i", &answer, "-"));
        }
    }
}

#[test]
fn there_is_no_other_tolerance() {
    for (query, answer, flags) in [
        ("cexp 0", "0x1.00000002p0", "x"),
        ("cpow 3+4i, 0.5", "2+0x1.0002p0i", "-"),
        ("cexp 1e9+1i", "0x1p10921+0x1p10922i", "xo"),
        ("cexp 1i", "0.5403023", "x"),
        ("cexp 1i", "-0.5403023+0.8414710i", "x"),
        ("cexp 1e30", "inf", "xo"),
        ("div 1+1i, 3.0", "0x2aaap-15+0x2aabp-15i", "x"),
    ] {
        assert!(!passes(query, answer, flags), "{query} -> {answer}");
    }
}

#[test]
fn a_file_without_cases_fails_and_says_why_and_the_others_are_still_judged() {
    let folder = folder_with(&[("empty", ""), ("comments", "# none\n\n"), ("right", "1 -> 0t00000001 -")]);
    for (name, message) in [("empty", "no cases"), ("comments", "no cases"), ("absent", "absent: ")] {
        let ran = tfpu_in(folder.path(), &format!("vectors check {name} right"), "");
        assert!(ran.out.contains("right: 1 right, 0 wrong"), "{ran:?}");
        ran.failure(1, message);
    }
}

/// The names of the types of some words of one width.
fn types_of<'a>(words: impl Iterator<Item = &'a str>, width: u32) -> Vec<String> {
    let questions: String = words.map(|word| format!("type {word}\n")).collect();
    tfpu(&format!("eval --raw --width {width}"), questions).success().lines().map(str::to_owned).collect()
}

fn operands(line: &str) -> impl Iterator<Item = &str> {
    line.split_once(" -> ").unwrap().0.split([' ', ',']).filter(|word| word.starts_with("0t"))
}

#[test]
fn the_embedded_class_has_other_words_only_where_the_whole_machine_traps() {
    let cases = tfpu("vectors gen --class embedded --width 32 -n 300", "").success();
    assert!(tfpu("vectors check", &cases).success().contains("4500 right, 0 wrong"));
    let types_where = |traps: bool| {
        let lines = cases.lines().filter(|line| line.ends_with("trap type") == traps);
        types_of(lines.flat_map(operands), 32).into_iter().collect::<BTreeSet<_>>()
    };
    assert_eq!(Vec::from_iter(types_where(false)), ["integer", "real", "zero"]);
    assert!(types_where(true).contains("vec2") && types_where(true).contains("boolean"));
    tfpu("vectors gen add,xor --class embedded", "").failure(2, "the embedded class has no `xor`");
}

#[test]
fn an_exhaustive_run_has_each_word_of_the_class_once() {
    for (class, count) in [("embedded", 1 + 340 + 1048), ("full", 6561)] {
        let command = format!("vectors gen sqrt --exhaustive --width 8 --class {class}");
        let cases = tfpu(&command, "").success();
        assert_eq!(cases.lines().count(), count);
        assert_eq!(cases.lines().collect::<BTreeSet<_>>().len(), count);
        let records = tfpu(&format!("{command} --readmemh"), "").success();
        assert!(records.starts_with(&format!("// {count} cases")), "{}", &records[..40]);
    }
    tfpu("vectors gen add --exhaustive --width 16", "").failure(2, "needs --width 8");
    tfpu("vectors gen fma --exhaustive --width 8", "").failure(2, "`fma` has more");
    tfpu("vectors gen add --exhaustive --width 8 -n 5", "").failure(2, "cannot be used with");
}

const THIRDS: &str = "
        .width 32
main:   read  r1
        div   r2, r1, 3.0
        setround 1
        div   r3, r1, 3.0
        print r3
        li    r4, 2i
        mul   r4, r4, r4
        blt   r2, r3, main
        ftoi  r5, r3
        div   r5, r5, r0
        halt
";

/// The first word of each line after the heading.
fn mnemonics(cases: &str) -> Vec<&str> {
    cases.lines().skip(1).map(|line| line.split(' ').next().unwrap()).collect()
}

#[test]
fn a_record_has_each_operation_in_its_own_mode_up_to_the_trap() {
    let folder = folder_with(&[("thirds.tasm", THIRDS)]);
    let record = |options| tfpu_in(folder.path(), &format!("vectors record thirds.tasm {options}"), "3.0");
    let all = record("");
    assert!(all.out.starts_with("# thirds.tasm at 32 trits, truncate\n"), "{all:?}");
    assert_eq!(mnemonics(&all.out), ["div", ".round", "div", "mul", "lt", "ftoi", "div"]);
    assert!(all.out.ends_with("-> trap domain\n"));
    assert!(tfpu("vectors check", &all.out).success().contains("6 right, 0 wrong"));
    all.failure(3, "trap domain");

    assert_eq!(mnemonics(&record("--class embedded").out), ["div", ".round", "div", "lt", "ftoi", "div"]);
    assert_eq!(mnemonics(&record("mul,lt").out), [".round", "mul", "lt"]);
    assert_eq!(mnemonics(&record("-n 1").success()), ["div"]);
    record("--max-steps 3").failure(4, "step limit of 3");
    record("-o thirds.tasm").failure(1, "will not be overwritten");
    record("-o cases").failure(3, "trap domain");
    assert_eq!(read(folder.path().join("cases")), record("").out);
}

#[test]
fn a_record_that_starts_in_nearest_says_so() {
    let program = "main: li r1, 1.0\ndiv r2, r1, 23.0\nhalt\n";
    let directed = format!(".round nearest\n{program}");
    let folder = folder_with(&[("plain.tasm", program), ("directed.tasm", directed.as_str())]);
    for source in ["plain.tasm --round nearest", "directed.tasm"] {
        let cases = tfpu_in(folder.path(), &format!("vectors record {source} div --width 32"), "").success();
        assert_eq!(mnemonics(&cases), [".round", "div"]);
        assert!(tfpu("vectors check", &cases).success().contains("1 right, 0 wrong"));
    }
}

#[test]
fn hexadecimal_records_have_one_operation_in_the_mode_of_the_first() {
    let program = "
main:   li    r1, 2
        setround 1
        mul   r2, r1, r1
        add   r2, r2, r1
        setround 0
        mul   r3, r1, r1
        setround 1
        mul   r3, r2, 1.0
        halt
";
    let folder = folder_with(&[("p.tasm", program)]);
    let record = |ops| tfpu_in(folder.path(), &format!("vectors record p.tasm {ops} -w 32 --readmemh"), "");
    let legend = |start| format!("// {start}: operands, result, status\n");

    // 2 is 10, 4 is 100, 6 is 10T0, and 1.0 starts with 1TT.
    let first = "// p.tasm\n0000000000000004_0000000000000004_0000000000000010_00\n";
    let second = "000000000000004c_7c00000000000000_0000000000000000_10\n";
    let products = record("mul");
    assert_eq!(products.out, [first, second, &legend("2 cases of mul at 32 trits, nearest")].concat());
    products.failure(3, "cases left out for another mode: 1");

    assert_eq!(
        record("mul -n 1").success(),
        first.to_owned() + &legend("1 cases of mul at 32 trits, nearest")
    );
    assert_eq!(record("div").out, "// p.tasm\n".to_owned() + &legend("0 cases of div at 32 trits, truncate"));
    record("").failure(2, "--readmemh takes one operation");
    record("add,mul").failure(2, "--readmemh takes one operation");
}

#[test]
fn seeded_cases_name_their_mode_only_in_the_embedded_class() {
    let generate = |options| tfpu(&format!("vectors gen mul -w 8 -n 99 -r nearest {options}"), "").success();
    let cases = generate("--class embedded");
    assert!(cases.starts_with(".round nearest\nmul "));
    assert!(tfpu("vectors check", &cases).success().contains("0 wrong, 0 malformed (8 trits, nearest)"));
    assert!(!generate("--class full").contains(".round"));
    assert!(!generate("--class embedded --readmemh").contains(".round"));
}

#[test]
fn a_line_may_change_the_mode_of_those_after_it() {
    let case = |mode| {
        let answer = tfpu(&format!("eval --raw --width 8 --round {mode}"), "mul 1.125, 0.1").success();
        format!("mul 1.125, 0.1 -> {answer}")
    };
    let (truncated, nearest) = (case("truncate"), case("nearest"));
    assert_ne!(truncated, nearest);
    let text = format!("{truncated}.round nearest\n{nearest}.round truncate\n{truncated}");
    assert!(tfpu("vectors check", text).success().contains("3 right, 0 wrong, 0 malformed"));
    assert!(tfpu("vectors check", format!(".round up\n{truncated}")).out.contains("-:1: malformed"));
}
