//! What `vectors check` lets through.

use pretty_assertions::assert_eq;

use crate::{folder_with, tfpu, tfpu_in};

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
