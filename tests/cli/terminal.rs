//! The command in a real pseudo-terminal.

use std::{path::Path, process::Command};

use rexpect::{
    process::wait::WaitStatus,
    session::{PtySession, spawn_command},
};

use crate::{BINARY, folder_with, read};

fn start(folder: &Path, arguments: &[&str], no_color: &str) -> PtySession {
    let mut command = Command::new(BINARY);
    command
        .current_dir(folder)
        .args(arguments)
        .env("TERM", "xterm")
        .env("NO_COLOR", no_color)
        .env("TFPU_HISTORY", "history");
    command.env_remove("CLICOLOR").env_remove("CLICOLOR_FORCE");
    // The timeout only keeps a failure from hanging; nothing here is timed.
    spawn_command(command, Some(120_000)).unwrap()
}

/// Waits for a prompt, types some keys, and waits for some text.
fn exchange(terminal: &mut PtySession, prompt: &str, keys: &str, expected: &str) -> String {
    terminal.exp_string(prompt).unwrap();
    terminal.send(keys).unwrap();
    terminal.flush().unwrap();
    terminal.exp_string(expected).unwrap()
}

fn status(terminal: &mut PtySession) -> i32 {
    terminal.exp_eof().unwrap();
    match terminal.process.wait().unwrap() {
        WaitStatus::Exited(_, status) => status,
        other => panic!("{other:?}"),
    }
}

/// The line editor sends this once it is ready for keys.
const READY: &str = "\x1b[?2004h";

#[test]
fn completion_hints_and_history() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = start(folder.path(), &["debug", "@mean"], "1");
    exchange(&mut terminal, READY, "tbr\tcal\t\t\r", "Breakpoint 1 at 4 <calibrate>");
    exchange(&mut terminal, READY, "csq\tr1, -4.0\r", "r1 = 2.0i");
    exchange(&mut terminal, READY, "print s\t\r", "1048576 (integer)");
    exchange(&mut terminal, READY, "step\r", "Breakpoint 1");
    exchange(&mut terminal, READY, "\r", "<calibrate+1>");
    exchange(&mut terminal, READY, "\x04", "");
    assert_eq!(status(&mut terminal), 0);
    assert!(read(folder.path().join("history")).contains("csqrt r1, -4.0\n"));

    let mut terminal = start(folder.path(), &[], "1");
    exchange(&mut terminal, READY, "\x1b[A\x1b[A\x1b[A\r", "r1 = 2.0i");
    exchange(&mut terminal, READY, "fma ", "rd, a, b, c");
}

#[test]
fn ctrl_c_interrupts_the_program_and_keeps_its_state() {
    let folder = folder_with(&[("a.tasm", "main: read r2\nprint r2\n.loop: add r1, r1, 1\njmp .loop")]);
    let mut terminal = start(folder.path(), &["debug", "a.tasm"], "1");
    exchange(&mut terminal, READY, "half a line\x03", "\n");
    exchange(&mut terminal, READY, "continue\r", "\n");
    exchange(&mut terminal, "input (", "\x03", "Interrupted.");
    exchange(&mut terminal, READY, "continue\r", "\n");
    exchange(&mut terminal, "input (", "0x2a\r", "\n");
    exchange(&mut terminal, "42", "\x03", "Interrupted.");
    exchange(&mut terminal, READY, "print r2 + 1\r", "43 (integer)");
    exchange(&mut terminal, READY, "quit\r", "");
    assert_eq!(status(&mut terminal), 0);
}

#[test]
fn mistyped_input_can_be_typed_again() {
    let folder = folder_with(&[("my prog.tasm", "main: read r1\nread r2\nadd r1, r1, r2\nprint r1\nhalt")]);
    let mut terminal = start(folder.path(), &["debug"], "1");
    exchange(&mut terminal, READY, "load my\t\r", "at 0 <main>");
    exchange(&mut terminal, READY, "run\r", "\n");
    exchange(&mut terminal, "input (", "1000 2oo\r", "trap bad-input");
    exchange(&mut terminal, READY, "continue\r", "\n");
    exchange(&mut terminal, "input (", "200\r", "1200");
    exchange(&mut terminal, READY, "restart\rcontinue\r", "1200");
    for (keys, input, sum) in [
        ("run\r", "300 1\r", "301"),
        ("reload\rc\r", "\x1b[A0\r", "310"),
        ("load my\\ prog.tasm\rc\r", "300 5\r", "305"),
    ] {
        exchange(&mut terminal, READY, keys, "\n");
        exchange(&mut terminal, "input (", input, sum);
    }
}

#[test]
fn input_that_was_pasted_after_a_mistyped_line_is_kept() {
    let source = "main: read r1\nmul r2, r2, 10\nadd r2, r2, r1\nblt r2, 1000, main\nprint r2\nhalt";
    let folder = folder_with(&[("a.tasm", source)]);
    let mut terminal = start(folder.path(), &["debug", "a.tasm"], "1");
    exchange(&mut terminal, READY, "run\r", "\n");
    exchange(&mut terminal, "input (", "\x1b[200~1\n2x\n3\n4\x1b[201~\r", "trap bad-input");
    exchange(&mut terminal, READY, "continue\r", "\n");
    exchange(&mut terminal, "input (", "2\r", "1234");
}

#[test]
fn load_takes_whatever_tab_completes() {
    let names = ["a\x1b[31m", "b,c", "d ", "e\tf\n", "g'\"\\;=(", "h\u{a0}", "i\\u{41}"];
    let sources: Vec<_> =
        (0..).zip(names).map(|(index, name)| (name, format!("main: halt ; number {index}"))).collect();
    let folder = folder_with(&sources);
    let mut terminal = start(folder.path(), &["debug"], "1");
    for (index, start) in ["a", "b", "'d", "\"e", "./g", "h\\u", "i"].into_iter().enumerate() {
        let shown = exchange(&mut terminal, READY, &format!("load {start}\t\r"), &format!("number {index}"));
        assert!(!shown.contains("\x1b[31m"), "{shown:?}");
    }
    exchange(&mut terminal, READY, "load @mea\t\r", "at 0 <main>");
}

#[test]
fn tab_completes_the_file_of_a_location() {
    let folder = folder_with(&[("a.tasm", "main: nop\nhalt")]);
    let mut terminal = start(folder.path(), &["debug", "a.tasm"], "1");
    exchange(&mut terminal, READY, "b a.t\t2\r", "Breakpoint 1 at 1");
}

#[test]
fn ctrl_d_in_a_block_drops_only_the_block() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = start(folder.path(), &["debug"], "1");
    exchange(&mut terminal, READY, "if 1\r", "\n");
    exchange(&mut terminal, READY, "\x04", "`if` has no `end`");
    exchange(&mut terminal, READY, "p 6 * 7\r", "42");
}

#[test]
fn lines_that_arrive_together_are_all_kept() {
    let folder = folder_with(&[("a.tasm", "main: read r1\nread r2\nhalt")]);
    let mut terminal = start(folder.path(), &["debug", "a.tasm", "-ex", "x = 100"], "1");
    exchange(&mut terminal, READY, "run\r3\r4\rr1 * r2 + x\r", "$2 = 112 (integer)");
    exchange(&mut terminal, READY, "\x1b[200~run\n5\n6\n\nr1 * r2 + x\x1b[201~\r", "$3 = 130 (integer)");
    exchange(&mut terminal, READY, "oops\rquit\r", "unknown command");
    assert_eq!(status(&mut terminal), 0);
}

#[test]
fn ctrl_c_ends_a_block_whether_it_is_typed_or_obeyed() {
    let folder = folder_with(&[("a.tasm", "main: jmp main")]);
    let mut terminal = start(folder.path(), &["debug", "a.tasm"], "1");
    exchange(&mut terminal, READY, "if 0\r", "\n");
    exchange(&mut terminal, READY, "\x03", "(tfpu) ");
    terminal.send_line("p 6 * 7").unwrap();
    terminal.exp_string("42").unwrap();
    exchange(&mut terminal, READY, "if 1\rp 7 * 7\rwhile 1\rend\rend\r", "49");
    exchange(&mut terminal, "(integer)", "\x03", "interrupted");
    exchange(&mut terminal, READY, "b main\rcommands\rsilent\rc\rend\rif 1\rp 8 * 8\rrun\rend\r", "64 (");
    exchange(&mut terminal, "integer)", "\x03", "nterrupted");
    exchange(&mut terminal, READY, "p 9 * 9\r", "81");
}

#[test]
fn ctrl_c_ends_a_run_whether_it_computes_or_waits() {
    let folder = folder_with(&[
        ("loop.tasm", "main: print 42\n.loop: jmp .loop"),
        ("wait.tasm", "main: print 42\nread r1"),
    ]);
    for file in ["loop.tasm", "wait.tasm"] {
        let mut terminal = start(folder.path(), &["run", file], "1");
        exchange(&mut terminal, "42", "\x03", "");
        assert_eq!(status(&mut terminal), 130);
    }
}

#[test]
fn colour_is_for_terminals_and_respects_no_color() {
    let folder = tempfile::tempdir().unwrap();
    let shown = |no_color| start(folder.path(), &["inspect", "104.5"], no_color).exp_eof().unwrap();
    assert!(shown("").contains("\x1b[36mT00") && !shown("1").contains('\x1b'));
    let mut terminal = start(folder.path(), &[], "1");
    let plain = exchange(&mut terminal, READY, "view\r", "flags");
    assert!(!plain.contains("\x1b[0m"), "{plain:?}");
}

#[test]
fn the_history_file_is_private_when_new_and_otherwise_keeps_its_permissions() {
    use std::os::unix::fs::PermissionsExt;

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("history");
    for (line, mode) in [("print '\\n'", 0o600), ("print 2", 0o640)] {
        let mut terminal = start(folder.path(), &[], "1");
        exchange(&mut terminal, READY, &format!("{line}\r"), " (");
        exchange(&mut terminal, READY, "\x04", "");
        assert_eq!(status(&mut terminal), 0);
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, mode);
        std::fs::set_permissions(&path, PermissionsExt::from_mode(0o640)).unwrap();
    }
    assert_eq!(read(path), "#V2\nprint '\\\\n'\nprint 2\n");
}

#[test]
fn a_campaign_shows_its_progress_from_the_start() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = start(folder.path(), &["faults", "@newton", "--runs", "20"], "1");
    for text in ["without a fault: 0 steps", "1/20", "silently wrong"] {
        terminal.exp_string(text).unwrap();
    }
    assert_eq!(status(&mut terminal), 0);
}
