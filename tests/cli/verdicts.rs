//! The exit status says what happened, whatever became of the output.

use std::process::{Command, Stdio};

use pretty_assertions::assert_eq;

use crate::{BINARY, folder_with, read, shell};

fn folder() -> tempfile::TempDir {
    let scenario = read("programs/security/splice.tasm");
    folder_with(&[
        ("endless.tasm", "main: print 1\njmp main".to_owned()),
        ("trap.tasm", "main: print r1\nadd r1, r1, 1\nblt r1, 100, main\nassert false".to_owned()),
        ("silent.tasm", "main: print 1\n.on: jmp .on".to_owned()),
        ("script", "run".to_owned()),
        ("right.txt", "add 1, 1 -> 0t00000010 -\n".to_owned()),
        ("wrong.txt", "add 1, 1 -> 0t00000001 -\n".to_owned()),
        ("many.txt", "add 1, 1 -> 0t00000001 -\n".repeat(5000)),
        ("sound.txt", "1\n".repeat(50_000)),
        ("late.txt", "1\n".repeat(50_000) + "oops"),
        ("broken.fpcore", "(FPCore (x) x) (FPCore (x) y)".to_owned()),
        ("scenario.tasm", scenario + "\noops"),
    ])
}

#[test]
fn a_closed_pipe_changes_no_verdict() {
    let folder = folder();
    for (command, status) in [
        ("--help", 0),
        ("completions bash", 0),
        ("table 14", 0),
        ("vectors gen -n 1000000", 0),
        ("vectors gen -n 1000000 -o /dev/stdout", 0),
        ("run endless.tasm", 0),
        ("run silent.tasm", 0),
        ("run endless.tasm --trace 2>&1", 0),
        ("debug endless.tasm --script script", 0),
        ("run trap.tasm", 3),
        ("run trap.tasm --trace 2>&1", 3),
        ("run trap.tasm --max-steps 200", 4),
        ("eval < sound.txt", 0),
        ("eval < late.txt", 1),
        ("eval oops", 1),
        ("vectors check right.txt", 0),
        ("vectors check wrong.txt", 1),
        ("vectors check many.txt", 1),
        ("vectors check $(yes right.txt | head -n 500)", 0),
        ("vectors check $(yes right.txt | head -n 500) wrong.txt", 1),
        ("security @security/splice", 0),
        ("security scenario.tasm", 1),
        ("security scenario.tasm --json", 1),
        ("fpcore accuracy broken.fpcore -n 2", 1),
    ] {
        let (_, writer) = std::io::pipe().unwrap();
        let mut shell = Command::new("sh");
        shell.current_dir(folder.path()).args(["-c", &format!("\"$0\" {command}"), BINARY]);
        let ran = shell.stdin(Stdio::null()).stdout(writer).output().unwrap();
        let said = String::from_utf8_lossy(&ran.stderr);
        assert_eq!(ran.status.code(), Some(status), "{command}: {said}");
        assert!(!said.contains("pipe") && (status != 0 || said.is_empty()), "{command}: {said}");
    }
}

#[test]
fn an_endless_stream_ends_with_its_reader() {
    let folder = tempfile::tempdir().unwrap();
    for (line, command, status) in [("1", "eval", 0), ("oops", "eval", 1), ("oops", "vectors check", 1)] {
        let script =
            format!("yes {line} | (\"$0\" {command}; echo $? > status) | head -n 1 > first; cat status");
        assert_eq!(shell(folder.path(), &script).out, format!("{status}\n"), "{command}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_failed_write_is_a_failure() {
    let folder = folder();
    for command in [
        "--help",
        "--version",
        "help run",
        "vectors gen -h",
        "completions zsh",
        "run @hello",
        "run endless.tasm",
        "asm @hello --listing",
        "asm @hello -o -",
        "disasm @hello",
        "debug @hello --script script",
        "debug < sound.txt",
        "eval 1",
        "eval < sound.txt",
        "inspect 1",
        "explain 1",
        "isa",
        "examples",
        "examples hello",
        "vectors gen xor -n 1",
        "vectors check right.txt",
        "security @security/splice",
        "security @security/splice --show-input benign",
        "faults @hello -n 1",
        "compare -n 8",
        "table 3",
        "fpcore list broken.fpcore",
        "fpcore compile broken.fpcore --name 1",
        "fpcore run broken.fpcore --name 1 2",
        "fpcore accuracy broken.fpcore --name 1 -n 2",
    ] {
        let script = format!("\"$0\" {command} > /dev/full");
        let ran = shell(folder.path(), &script);
        assert!(ran.status == 1 && ran.err.matches("No space left").count() == 1, "{command}: {ran:?}");
        let ran = shell(folder.path(), &format!("\"$0\" {command} 1< script"));
        assert!(
            ran.status == 1 && ran.err.matches("not open for writing").count() == 1,
            "{command}: {ran:?}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn only_output_that_was_asked_for_must_be_written() {
    let folder = folder();
    for (command, status) in [
        ("run @newton --stats", 1),
        ("run @newton --trace", 1),
        ("run trap.tasm --stats", 1),
        ("fpcore run broken.fpcore --name 1 2 --stats", 1),
        ("run @newton", 0),
        ("run trap.tasm", 3),
        ("eval -w 32 1e2000000000", 0),
        ("asm @hello -o hello.timg 1< script", 0),
    ] {
        for redirection in ["2> /dev/full", "2< script"] {
            let script = format!("\"$0\" {command} {redirection}");
            assert_eq!(shell(folder.path(), &script).status, status, "{script}");
        }
    }
}
