//! What was written against a release still works. Nothing in a release's folder may be changed.

#[path = "0.1.0/client.rs"]
mod client;

/// A transcript has commands after `$ `, each with its standard output and its status as that
/// release gave them. Standard error is for people, and is free to improve.
#[test]
#[cfg(unix)]
fn the_command_does_what_each_release_did() {
    use std::{path::Path, process::Command};

    let binary = Path::new(env!("CARGO_BIN_EXE_tfpu"));
    let path = format!("{}:{}", binary.parent().unwrap().display(), std::env::var("PATH").unwrap());
    let releases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compatibility").read_dir().unwrap();
    let folders: Vec<_> = releases.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()).collect();
    assert!(!folders.is_empty());
    for folder in folders {
        let transcript = std::fs::read_to_string(folder.join("transcript.txt")).unwrap();
        let replay = |command| {
            let mut shell = Command::new("sh");
            shell.current_dir(&folder).env("PATH", &path).env_remove("CLICOLOR_FORCE");
            let ran = shell.args(["-c", command]).output().unwrap();
            let (out, status) = (String::from_utf8_lossy(&ran.stdout), ran.status.code().unwrap());
            format!("$ {command}\n{out}status {status}\n")
        };
        let replayed: String =
            transcript.lines().filter_map(|line| line.strip_prefix("$ ")).map(replay).collect();
        pretty_assertions::assert_eq!(transcript, replayed);
    }
}
