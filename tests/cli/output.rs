//! Writing respects what the target is.

use std::{
    os::unix::{fs::MetadataExt, process::CommandExt},
    path::Path,
    process::Command,
};

use pretty_assertions::assert_eq;

use crate::{BINARY, Ran, folder_with, read, run, shell, tfpu};

const GEN: &str = "vectors gen xor -w 8 -n 2";

/// Each command that writes a file.
const WRITERS: [&str; 6] = [
    GEN,
    "asm @hello",
    "disasm @hello",
    "compare factors -n 8 -f csv",
    "fpcore compile @fpcore/quadratic --name 1",
    "fpcore accuracy @fpcore/quadratic --name 1 -n 2 -f csv",
];

fn names(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// Runs `script` as a user whom permissions bind, after `setup`, which may have been run as root.
fn unprivileged(setup: &str, script: &str) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    shell(folder.path(), &format!("cp \"$0\" tfpu && chmod 777 . tfpu && {setup}")).success();
    let mut command = Command::new("sh");
    if folder.path().metadata().unwrap().uid() == 0 {
        command.uid(65534).gid(65534);
    }
    let ran = run(command.current_dir(folder.path()).args(["-c", script, "./tfpu"]), b"");
    shell(folder.path(), "chmod -R u+w .").success();
    ran
}

#[test]
fn every_writer_appends_to_a_stream_and_keeps_a_files_permissions() {
    for writer in WRITERS {
        let folder = folder_with(&[("log", "old\n"), ("private", "old\n")]);
        let script = format!(
            "set -e; \"$0\" {writer} -o - > plain; \"$0\" {writer} -o /dev/stdout >> log
             (echo old; cat plain) | cmp - log
             chmod 600 private; \"$0\" {writer} -o private; cmp plain private"
        );
        assert_eq!(shell(folder.path(), &script).success(), "", "{writer}");
        assert_eq!(folder.path().join("private").metadata().unwrap().mode() & 0o777, 0o600);
        assert_eq!(names(folder.path()), ["log", "plain", "private"]);
    }
}

#[test]
fn an_open_descriptor_is_written_where_it_stands() {
    let cases = tfpu(GEN, "").success();
    let mut targets =
        vec![("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/1", 1), ("/dev/fd/7", 7), ("link", 7)];
    if cfg!(target_os = "linux") {
        targets.extend([("/proc/self/fd/7", 7), ("/proc/thread-self/fd/1", 1)]);
    }
    for (target, number) in targets {
        for (redirection, kept) in [(">", ""), (">>", "old\n")] {
            let folder = folder_with(&[("log", "old\n")]);
            let script = format!(
                "ln -s /dev/fd/7 link
                 (echo before >&{number}; \"$0\" {GEN} -o {target}; echo after >&{number}) {number}{redirection} log"
            );
            shell(folder.path(), &script).success();
            assert_eq!(read(folder.path().join("log")), format!("{kept}before\n{cases}after\n"), "{target}");
        }
    }
    let folder = folder_with(&[("log", "old\n")]);
    shell(folder.path(), &format!("\"$0\" {GEN} -o /dev/stdin < log")).failure(1, "/dev/stdin: ");
    assert_eq!(read(folder.path().join("log")), "old\n");
}

#[test]
fn pipes_and_devices_stay_what_they_are() {
    let (cases, folder) = (tfpu(GEN, "").success(), tempfile::tempdir().unwrap());
    let script = format!("mkfifo fifo; cat fifo & \"$0\" {GEN} -o fifo; wait; test -p fifo");
    assert_eq!(shell(folder.path(), &script).success(), cases);
    assert_eq!(tfpu(&format!("{GEN} -o /dev/stdout"), "").success(), cases);
    assert_eq!(unprivileged("true", &format!("$0 {GEN} -o /dev/null")).success(), "");
    if cfg!(target_os = "linux") {
        unprivileged("true", &format!("$0 {GEN} -o /dev/full")).failure(1, "/dev/full: ");
    }
}

#[test]
fn links_are_kept() {
    let cases = tfpu(GEN, "").success();
    for old in ["short".to_owned(), "long".repeat(1000)] {
        let folder = folder_with(&[("pointed", &old), ("shared", &old)]);
        let script = format!(
            "set -e; mkdir in; ln -s ../pointed in/soft; ln -s absent in/dangling; ln shared hard
             for name in in/soft in/dangling hard; do \"$0\" {GEN} -o $name; done
             test -L in/soft; test -L in/dangling; cat pointed in/absent shared hard"
        );
        assert_eq!(shell(folder.path(), &script).success(), cases.repeat(4));
    }
}

#[test]
fn a_new_file_follows_the_umask_and_an_old_one_keeps_its_owner_and_attributes() {
    let folder = folder_with(&[("old", "old")]);
    let (old, new) = (folder.path().join("old"), folder.path().join("new"));
    // Only root can give a file away, and not every file system has attributes.
    std::os::unix::fs::chown(&old, Some(65534), Some(65533)).ok();
    let identity = || {
        let metadata = old.metadata().unwrap();
        (metadata.uid(), metadata.gid(), metadata.mode(), xattr::get(&old, "user.note").ok())
    };
    for _ in 0..2 {
        let before = identity();
        shell(folder.path(), &format!("umask 027; \"$0\" {GEN} -o old; \"$0\" {GEN} -o new")).success();
        assert_eq!((identity(), read(&old)), (before, read(&new)));
        xattr::set(&old, "user.note", b"kept").ok();
    }
    assert_eq!(new.metadata().unwrap().mode() & 0o777, 0o640);
}

#[test]
fn permissions_are_obeyed() {
    let ran = unprivileged("echo old > file; chmod 444 file", &format!("$0 {GEN} -o file || cat file"));
    assert!(ran.out == "old\n" && ran.err.contains("file: Permission denied"), "{ran:?}");
    let shut = "mkdir shut; echo old > shut/file; chmod 666 shut/file; chmod 555 shut";
    let ran = unprivileged(shut, &format!("$0 {GEN} -o shut/file && cat shut/file"));
    assert_eq!(ran.success(), tfpu(GEN, "").success());
    unprivileged(shut, &format!("$0 {GEN} -o shut/new")).failure(1, "shut/new: permission denied");
}

#[test]
fn a_folder_a_loop_and_an_input_under_any_name_are_refused() {
    let folder = folder_with(&[("a.tasm", "main: halt")]);
    shell(folder.path(), "ln a.tasm hard; ln -s a.tasm soft; ln -s loop loop").success();
    for (arguments, message) in [
        ("a.tasm -o .", "a folder"),
        ("a.tasm -o absent/", "absent/: "),
        ("a.tasm -o loop", "symbolic links"),
        ("a.tasm -o hard", "this is an input"),
        ("a.tasm -o soft", "this is an input"),
        ("a.tasm -o /dev/stdout >> a.tasm", "this is an input"),
        ("- -o a.tasm < a.tasm", "this is an input"),
    ] {
        shell(folder.path(), &format!("\"$0\" asm {arguments}")).failure(1, message);
    }
    assert_eq!(read(folder.path().join("a.tasm")), "main: halt");
    assert_eq!(names(folder.path()), ["a.tasm", "hard", "loop", "soft"]);
}

#[test]
fn a_failed_write_keeps_the_old_file() {
    let folder = folder_with(&[("file", "old")]);
    shell(folder.path(), "trap '' XFSZ; ulimit -f 1; \"$0\" vectors gen xor -o file").failure(1, "file: ");
    assert_eq!(read(folder.path().join("file")), "old");
    assert_eq!(names(folder.path()), ["file"]);
}

#[test]
#[cfg(target_os = "linux")]
fn no_signal_leaves_anything_behind() {
    use nix::{sys::signal::Signal, unistd::Pid};

    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP, Signal::SIGKILL] {
        let folder = folder_with(&[("file", "old")]);
        let arguments = ["vectors", "gen", "exp", "-w", "128", "-n", "100000000", "-o", "file"];
        let mut child = Command::new(BINARY).current_dir(folder.path()).args(arguments).spawn().unwrap();
        let is_drafting = |descriptors: std::fs::ReadDir| {
            let mut files = descriptors.filter_map(|entry| entry.ok()?.path().metadata().ok());
            files.any(|file| file.is_file() && file.nlink() == 0 && file.len() > 0)
        };
        while !std::fs::read_dir(format!("/proc/{}/fd", child.id())).is_ok_and(is_drafting) {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::yield_now();
        }
        // Tests that were started in the background may have passed on that a signal is ignored.
        for signal in [signal, Signal::SIGKILL] {
            nix::sys::signal::kill(Pid::from_raw(child.id() as i32), signal).unwrap();
        }
        assert!(!child.wait().unwrap().success());
        assert_eq!(read(folder.path().join("file")), "old");
        assert_eq!(names(folder.path()), ["file"]);
    }
}

#[test]
fn standard_output_is_refused_if_it_is_an_input() {
    let files = [("n.tasm", "main: halt\n"), ("k.fpcore", "(FPCore (x) x)\n"), ("lines", "1\n")];
    let folder = folder_with(&files);
    for command in [
        "asm n.tasm -o - >> n.tasm",
        "asm - -o - < n.tasm >> n.tasm",
        "asm n.tasm --listing >> n.tasm",
        "disasm n.tasm 1<> n.tasm",
        "fpcore compile k.fpcore >> k.fpcore",
        "fpcore accuracy k.fpcore -o - >> k.fpcore",
        "fpcore accuracy k.fpcore >> k.fpcore",
        "eval < lines >> lines",
        "vectors check lines >> lines",
    ] {
        shell(folder.path(), &format!("\"$0\" {command}")).failure(1, "this is an input");
        files.iter().for_each(|(name, text)| assert_eq!(read(folder.path().join(name)), *text, "{command}"));
    }
    shell(folder.path(), "\"$0\" asm n.tasm >> n.tasm && \"$0\" eval < /dev/null > /dev/null").success();
}

/// The main thread can hold a signal back while it puts a file in place only if no other takes it.
#[test]
#[cfg(target_os = "linux")]
fn only_the_main_thread_takes_signals() {
    let folder = tempfile::tempdir().unwrap();
    shell(folder.path(), "mkfifo input").success();
    for arguments in [["fpcore", "accuracy", "input"], ["debug", "--script", "input"]] {
        let mut command = Command::new(BINARY);
        command.current_dir(folder.path()).args(arguments).stdin(std::process::Stdio::null());
        let mut child = command.stderr(std::process::Stdio::null()).spawn().unwrap();
        let input = std::fs::File::options().write(true).open(folder.path().join("input")).unwrap();
        let tasks = Path::new("/proc").join(child.id().to_string()).join("task");
        let others = || names(&tasks).into_iter().filter(|task| *task != child.id().to_string());
        while others().next().is_none() {
            std::thread::yield_now();
        }
        for task in others() {
            let status = read(tasks.join(task).join("status"));
            let mask = status.lines().find_map(|line| line.strip_prefix("SigBlk:")).unwrap();
            let mask = u64::from_str_radix(mask.trim(), 16).unwrap();
            assert_eq!([1, 2, 3, 15].map(|signal| mask >> (signal - 1) & 1), [1; 4], "{arguments:?}");
        }
        drop(input);
        child.wait().unwrap();
    }
}
