//! The built binary, run as its users run it.

mod cases;
mod expressions;
mod files;
mod fpcore;
mod input;
mod lab;
mod library;
#[cfg(unix)]
mod limits;
#[cfg(unix)]
mod manual;
#[cfg(unix)]
mod output;
mod programs;
mod remedies;
#[cfg(unix)]
mod scripts;
mod security;
#[cfg(unix)]
mod terminal;
mod vectors;
#[cfg(unix)]
mod verdicts;

use std::{
    io::Write,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

const BINARY: &str = env!("CARGO_BIN_EXE_tfpu");

#[derive(Debug, PartialEq, Eq)]
struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Ran {
    /// The output of a run that must have succeeded without a word of complaint.
    #[track_caller]
    fn success(self) -> String {
        assert_eq!((self.status, self.err.as_str()), (0, ""), "{}", self.out);
        self.out
    }

    /// Checks a run that must have ended with `status`, and said `message`.
    #[track_caller]
    fn failure(self, status: i32, message: &str) {
        assert!(
            self.status == status && self.err.contains(message),
            "expected {status} and `{message}`: {self:#?}"
        );
    }
}

fn run(command: &mut Command, input: &[u8]) -> Ran {
    command.env_remove("CLICOLOR_FORCE").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The command may well end without reading all of its input.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ran { status: output.status.code().unwrap_or(-1), out: text(&output.stdout), err: text(&output.stderr) }
}

/// Runs `tfpu` in a folder. The arguments are split at spaces.
fn tfpu_in(folder: &Path, arguments: &str, input: impl AsRef<[u8]>) -> Ran {
    run(Command::new(BINARY).current_dir(folder).args(arguments.split_whitespace()), input.as_ref())
}

fn tfpu(arguments: &str, input: impl AsRef<[u8]>) -> Ran {
    tfpu_in(root(), arguments, input)
}

/// Runs a shell script in a folder, with `$0` for `tfpu`.
#[cfg(unix)]
fn shell(folder: &Path, script: &str) -> Ran {
    run(Command::new("sh").current_dir(folder).args(["-c", script, BINARY]), b"")
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files with an extension in one of the project's folders. There must be some.
fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = root().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|own| own == extension)).collect();
    paths.sort();
    assert!(!paths.is_empty(), "{folder}");
    paths
}

fn stem(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

/// A new folder with some files in it.
fn folder_with<T: AsRef<[u8]>>(files: &[(&str, T)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, content)| std::fs::write(folder.path().join(name), content).unwrap());
    folder
}
