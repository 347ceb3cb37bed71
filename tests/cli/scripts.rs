//! Commands for the debugger from files, pipes and the command line.

use pretty_assertions::assert_eq;

use crate::{folder_with, shell, tfpu, tfpu_in};

const ECHO: &str = "main: read r1\nprint r1\nhalt";

#[test]
fn a_bad_command_fails_the_script_and_is_placed() {
    let folder = folder_with(&[("a", "p 1\n\n# comment\np oops\np 2\n")]);
    let ran = tfpu_in(folder.path(), "debug -x a", "");
    assert_eq!(ran.out, "1 (integer)\n2 (integer)\n");
    ran.failure(1, "error: `oops` is not defined\n  in a:4\n");
    let ran = tfpu_in(folder.path(), "debug", "source a\np 3");
    assert_eq!(ran.out, "1 (integer)\n3 (integer)\n");
    ran.failure(1, "  in a:4\n");
    tfpu("debug", "oops\nquit").failure(1, "unknown command");
    tfpu("debug", "if 1\np 1").failure(1, "`if` has no `end`");
    tfpu("debug", "quit 256").failure(1, "from 0 to 255");
    assert_eq!(tfpu("debug", "oops\nquit 0").status, 0);
    assert_eq!(tfpu("debug", "if 2 > 1\nquit 7\np 1\nend\np 2").status, 7);
    assert!(tfpu("debug @mean", "run").success().starts_with("trap type"));
}

#[test]
fn the_command_line_gives_commands_in_its_own_order() {
    let folder = folder_with(&[("a", "echo a"), ("echo.tasm", ECHO)]);
    let out = |command| shell(folder.path(), command).success();
    assert_eq!(out("echo 'echo no' | \"$0\" debug -ex 'echo 1' -x a --ex 'echo 2' -x a"), "1a2a");
    assert_eq!(out("echo 'echo 2' | \"$0\" debug -ex 'echo 1'"), "12");
    assert_eq!(out("\"$0\" debug -ex -1 -ex quit -ex oops -x absent"), "-1 (integer)\n");
    assert_eq!(out("echo 5 | \"$0\" debug -batch -ex run echo.tasm"), "5\nHalted after 3 steps.\n");
    shell(folder.path(), "\"$0\" debug --batch -ex oops -ex 'p 1'").failure(1, "unknown command");
}

#[test]
fn run_takes_its_input_from_a_file_until_it_is_given_another() {
    let folder = folder_with(&[("echo.tasm", ECHO), ("one", "1"), ("a b", "\u{feff}2\r\n")]);
    let ran = tfpu_in(folder.path(), "debug echo.tasm", "run\nrun < one\nrun\nr <a\\ b\nrun < absent\nrun");
    assert_eq!(ran.out.replace("\nHalted after 3 steps.\n", " "), "0 1 1 2 2 ");
    ran.failure(1, "absent: No such file");
}

#[test]
fn a_file_is_named_as_completion_spells_it() {
    let folder = folder_with(&[("my prog.tasm", ECHO), ("it's (1).tasm", ECHO), ("a\\b.tasm", ECHO)]);
    let names = [
        "my prog.tasm",
        r"my\ prog.tasm",
        "\"my prog.tasm",
        "'my prog.tasm'",
        r"it\'s\ \(1).tasm",
        r"~/my\ prog.tasm",
        r"a\b.tasm",
        r"a\\b.tasm",
    ];
    std::fs::write(folder.path().join("script"), names.map(|name| format!("load {name}\n")).concat())
        .unwrap();
    let out = shell(folder.path(), "HOME=$PWD \"$0\" debug -x script").success();
    assert_eq!(out.matches("at 0 <main>").count(), names.len());
}

#[test]
fn nesting_is_bounded() {
    let nested = |depth| format!("{}echo inner\n{}echo after", "if 1\n".repeat(depth), "end\n".repeat(depth));
    assert_eq!(tfpu("debug", nested(32)).success(), "innerafter");
    let ran = tfpu("debug", nested(100_000));
    assert_eq!(ran.out, "after");
    ran.failure(1, "limit of 32 nested blocks");
    let deepest = format!("p {}1{}", "(".repeat(200), ")".repeat(200));
    let own = format!("{}{deepest}\nsource a\nsource a\n{}", "if 1\n".repeat(32), "end\n".repeat(32));
    let ran = tfpu_in(folder_with(&[("a", own)]).path(), "debug", "source a");
    assert_eq!(ran.out.lines().count(), 16);
    ran.failure(1, "limit of 16 nested files");
}

#[test]
fn commands_that_continue_take_no_stack_and_keep_to_the_step_limit() {
    let folder = folder_with(&[("a.tasm", "main: add r1, r1, 1\njmp main")]);
    let script = "set $n = 0\nbreak main\ncommands\nsilent\nset $n += 1\ncontinue\nend\nrun\np $n";
    let out = tfpu_in(folder.path(), "debug a.tasm --max-steps 40000", script).success();
    assert!(out.contains("limit of 40000 steps") && out.ends_with("20001 (integer)\n"), "{out}");
}

#[test]
fn counts_are_bounded() {
    for (line, message) in [
        ("step 99999999999999999999", "at most"),
        ("x/99999999999 0", "at most 10000 words"),
        ("p main@10001", "from 1 to 10000"),
        ("p *1048575@2", "outside memory"),
        ("break +99999999999", "no code at or after"),
        ("delete 1-99999999999", "no breakpoint"),
        ("frame 18446744073709551615", "no frame"),
        (&format!("printf \"\"{}", ", 1".repeat(30)), "limit of 29 values"),
    ] {
        tfpu("debug @mean", line).failure(1, message);
    }
    let whole = tfpu("debug @mean", "list 1,99999999999").success();
    assert_eq!(whole.lines().count(), crate::read("programs/mean.tasm").lines().count());
}

#[test]
fn the_text_of_echo_and_printf_cannot_command_a_terminal() {
    let out = tfpu("debug", "echo \x1b[2J\\n\nprintf \"\\x1b%c\\n\", 7").success();
    assert_eq!(out, "\\u{1b}[2J\n\\u{1b}\\u{7}\n");
}
