//! A program's input, as people and other programs write it.

use pretty_assertions::assert_eq;

use crate::{Ran, folder_with, tfpu, tfpu_in};

/// Reads all of `input`, and writes each value and a space.
fn echo(numbers: &str, input: impl AsRef<[u8]>) -> Ran {
    let folder =
        folder_with(&[("a.tasm", "main: read t0\nbeof .done\nprintf \"%v \", t0\njmp main\n.done: halt")]);
    tfpu_in(folder.path(), &format!("run a.tasm --numbers {numbers}"), input)
}

#[test]
fn lists_and_other_spellings_are_read() {
    for (numbers, input, values) in [
        ("strict", "1.5, 2.5,", "1.5 2.5"),
        ("strict", "1.0,2.5\r\n3.0,4.5,\r\n,,\r\n", "1.0 2.5 3.0 4.5"),
        ("strict", "1;2 ; 3\t4 , 5", "1 2 3 4 5"),
        ("strict", "1,2,3\n0,0.5\n1.5,2\n7,-1\n0.010,1\n1e3,5", "1 2 3 0 0.5 1.5 2 7 -1 0.01 1 1000.0 5"),
        ("strict", "\"1.5\",\" 2 \";“3” '4.5' \"[1, 2]\"", "1.5 2 3 4.5 [1.0, 2.0]"),
        ("strict", "Infinity -INFINITY +inf ∞", "inf -inf inf inf"),
        ("strict", "1.0D0 2.5d-1 1.D+2 0x1D [1D0, 2]", "1.0 0.25 100.0 29 [1.0, 2.0]"),
        ("strict", "',' ';','\"' '1' [1,5],1+2i", "',' ';' '\"' '1' [1.0, 5.0] 1.0+2.0i"),
        ("strict", "1.5\u{a0}2.5\u{2009}7\u{a0}8\u{2003}100", "1.5 2.5 7 8 100"),
        ("strict", "1,0.5\n2,0.25,10\n0,100,1000", "1 0.5 2 0.25 10 0 100 1000"),
        ("strict", "\t\t1\t\t2\t\t\n3,\t\t4\t\t;5", "1 2 3 4 5"),
        ("separate", "1\t\t2 1,000,2.5", "1 2 1 0 2.5"),
        ("grouped", "7.5,1,234.5,2 1,000,2.5", "7.5 1234.5 2 1000 2.5"),
        ("separate", "1,5 1,234.5 1\u{202f}234", "1 5 1 234.5 1 234"),
        ("grouped", "1,234.5, \"-1,000,000\";1\u{202f}234 12,34,567", "1234.5 -1000000 1234 1234567"),
        ("grouped", "1.5,2.5 0.125\u{2009}5 1\u{a0}234\u{a0}567.5\u{a0}2", "1.5 2.5 0.1255 1234567.5 2"),
        (
            "decimal-comma",
            "1,5;-1.234,5 2,5e1; ,5 1\u{a0}000,25 \"0,5\",7",
            "1.5 -1234.5 25.0 0.5 1000.25 0.5 7",
        ),
    ] {
        assert_eq!(echo(numbers, input).success().trim_end(), values, "{input}");
    }
}

#[test]
fn what_is_in_doubt_is_refused_with_its_place_and_the_option() {
    for (numbers, input, message) in [
        ("strict", "1,5", "`--numbers decimal-comma` (for 1.5) or `--numbers separate`"),
        ("strict", "7\r\n8 1,234.5,", "line 2, column 3 of the input: `1,234.5` could be one number"),
        ("strict", "1,234", "`--numbers grouped` (for 1234), `--numbers decimal-comma` (for 1.234) or"),
        ("strict", "1,234.5,2", "`1,234.5` could be one number"),
        ("strict", "1,000,2.5", "`--numbers grouped` (for 1000)"),
        ("strict", "0.5,7,1,234.5", "column 7 of the input: `1,234.5` could be"),
        ("strict", "1,100.5", "`--numbers separate` (for several, as in a CSV file)"),
        ("grouped", "1,0.5", "try `--numbers separate` (for several"),
        ("decimal-comma", "1,0.5", "try `--numbers separate` (for several"),
        ("strict", "2024-01-05", "several with signs between them"),
        ("strict", "1.234,5", "(for 1234.5)"),
        ("strict", "1,234,567", "(for 1234567)"),
        ("strict", "2;−1,5e3", "column 3"),
        ("strict", "1,5\u{a0}2,5", "`1,5` could be"),
        ("strict", "1\u{202f}234.5", "`--numbers grouped` (for 1234.5)"),
        ("strict", "1\u{a0}234,5", "`--numbers decimal-comma` (for 1234.5)"),
        ("strict", "3.141\u{2009}59", "(for 3.14159)"),
        ("strict", "\"1,5\"", "`--numbers decimal-comma` (for 1.5)"),
        ("strict", "1.0,,2.0", "column 5 of the input: this field is empty"),
        ("strict", "1\r;2", "line 2, column 1 of the input: this field is empty"),
        ("strict", "\"\"", "this field is empty"),
        ("strict", "\"1\n2\"", "this quote is not closed"),
        ("strict", "\"1\"2", "text follows the closing quote"),
        ("strict", "'é' x", "line 1, column 5 of the input: `x` is not a literal"),
        ("strict", "2024-01-05", "a date or a time is text"),
        ("strict", "12:30", "a date or a time is text"),
        ("strict", "NaN", "this machine has no NaN"),
        ("strict", "\n 0t111011", "line 2, column 2 of the input: `0t111011` has the type"),
        ("grouped", "1,5", "`1,5` is not a number under `--numbers grouped`"),
        ("decimal-comma", "1.5", "`1.5` is not a number under `--numbers decimal-comma`"),
        ("decimal-comma", "1,2,3", "`1,2,3` is not a number"),
    ] {
        echo(numbers, input).failure(3, message);
    }
    echo("strict", b"1\n2 \xa0").failure(3, "line 2, column 3 of the input: this is not UTF-8");
}

#[test]
fn places_are_counted_in_input_that_is_long_forgotten() {
    let input = "1.5\r\n".repeat(50_000) + &"1,".repeat(100_000) + "?";
    echo("strict", input).failure(3, "line 50001, column 200001 of the input");
}

#[test]
fn a_solver_reads_back_its_own_table() {
    let table = tfpu("run tests/cases/ode.tasm", "").success();
    assert_eq!(tfpu("run tests/cases/ode.tasm", table).success(), "the largest error is 4.9e-07\n");
}

#[test]
fn a_look_ahead_takes_nothing_and_is_no_end_of_input() {
    let source = "main: peekc t0\nprintf \"%v\", t0\nbeof .done\ngetc t0\nbt t0, main\n.done: halt";
    let folder = folder_with(&[("a.tasm", source)]);
    assert_eq!(tfpu_in(folder.path(), "run a.tasm", "aπ").success(), "'a''π'false");
}
