//! Hostile files are refused with a message, under a cap of 1 GiB on memory.

use crate::{Ran, folder_with, shell};

fn capped(arguments: &str, file: impl AsRef<[u8]>) -> Ran {
    let folder = folder_with(&[("file", file)]);
    // Not every system lets a process lower this limit, and the refusals are worth testing anyway.
    let script = format!("ulimit -v 1048576 2>/dev/null; exec \"$0\" {arguments}");
    shell(folder.path(), &script)
}

#[test]
fn hostile_sources() {
    let doubling = |step: &dyn Fn(usize) -> String| (1..60).map(step).collect::<String>();
    for (source, message) in [
        (format!("main: li r1, {}1", "(".repeat(100_000)), "64 nested brackets"),
        (format!("main: li r1, {}", "9".repeat(100_000)), "limit of 20000 bytes"),
        (format!("main: .word 1{}", ",1".repeat(600_000)), "tokens on a line"),
        (".rept 100000\n.rept 100000\n.endr\n.endr".to_owned(), "tokens of work"),
        (".rept 1\n".repeat(5000) + &".endr\n".repeat(5000), "100 nested"),
        (".rept 3000\n.space 1000\n.endr".to_owned(), "words in a program"),
        (
            format!(
                ".macro m0\n.endm\n{}main: m59",
                doubling(&|k| format!(".macro m{k}\nm{0}\nm{0}\n.endm\n", k - 1))
            ),
            "tokens of work",
        ),
        (".macro grow x\ngrow x + x\n.endm\ngrow 1".to_owned(), "past the limit"),
        (
            format!(
                ".const c0 = 3\n{}main: halt",
                doubling(&|k| format!(".const c{k} = c{0} * c{0}\n", k - 1))
            ),
            "bits in an exact constant",
        ),
        ("main:\n.rept 1000000\n.word (1 << 100000) % 7\n.endr".to_owned(), "tokens of work"),
        (format!(".rept 100\n.word {}1\n.endr", "-".repeat(500_000)), "tokens of work"),
        (format!(".macro on x\non x\n.endm\non {}1", "-".repeat(500_000)), "tokens of work"),
        (".include \"/dev/zero\"".to_owned(), "not a regular file"),
        ("oops\n".repeat(1_000_000), "unknown instruction"),
    ] {
        capped("asm file", source).failure(1, message);
    }
}

#[test]
fn long_sources_that_are_honest_still_assemble() {
    let chain: String = (0..50_000).map(|k| format!(".const c{k} = c{} + 1\n", k + 1)).collect();
    let source = format!(
        "{chain}.const c50000 = 0{}\nmain: print {}c0\nhalt",
        " + 1".repeat(50_000),
        "-".repeat(50_000)
    );
    assert_eq!(capped("run file", source).success(), "100000\n");
}

#[test]
fn a_million_repetitions_are_laid_out_even_after_an_error() {
    let source = "oops\nmain:\n.rept 1_000_000_+00_000\nnop\n.endr\n.assert $ != 1000000, \"all are there\"";
    let ran = capped("asm file", source);
    assert!(ran.err.contains("unknown instruction") && !ran.err.contains("limit"), "{}", ran.err);
    ran.failure(1, "assertion failed: all are there");
}

#[test]
fn endless_files() {
    for arguments in [
        "run /dev/zero",
        "fpcore run /dev/zero",
        "security /dev/zero",
        "eval < /dev/zero",
        "vectors check /dev/zero",
    ] {
        capped(arguments, "").failure(1, "past the limit");
    }
    capped("run file < /dev/zero", "main: read r1").failure(3, "limit of 20000 bytes");
}

#[test]
fn an_image_that_claims_more_than_it_holds() {
    for count in [u32::MAX, 2_000_000] {
        let mut bytes = [b"\x89TFPU\r\n\x1a\x01\0\x40\0\0\0\0\0".as_slice(), &count.to_le_bytes()].concat();
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        capped("run file", bytes).failure(1, "the image is malformed at byte");
    }
}

#[test]
fn hostile_fpcores_and_expressions() {
    let chain: String = (1..1000).map(|k| format!("(FPCore g{k} (x) (g{} x))", k - 1)).collect();
    for (text, message) in [
        ("(".repeat(1_000_000), "256 nested lists"),
        ("(FPCore f59 (x) (f59 (array x)))".to_owned(), "8 nested arrays"),
        (format!("(FPCore g0 (x) x){chain}(FPCore f59 (x) (g999 x))"), "512 nested expressions"),
        (format!("(FPCore f59 (x) (!= {}))", "x ".repeat(50_000)), "steps in one FPCore"),
    ] {
        capped("fpcore compile file --name f59", text).failure(1, message);
    }
    capped("debug --script file", format!("print {}1", "(".repeat(100_000)))
        .failure(1, "limit of 200 operators");
    assert_eq!(
        capped("debug --script file", format!("print {}1{}", "(".repeat(200), ")".repeat(200))).success(),
        "1 (integer)\n"
    );
}
