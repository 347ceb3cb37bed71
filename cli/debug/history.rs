//! The lines typed in earlier conversations.
//!
//! They are a convenience, so a file that cannot be read or written must not stop the work.

use std::path::PathBuf;

use rustyline::history::{FileHistory, History};

use crate::files;

const MAX_LINES: usize = 1000;

/// `$TFPU_HISTORY`, or `.tfpu_history` in the home folder. An empty name keeps no history, and
/// nor does a device or a pipe.
fn path() -> Option<PathBuf> {
    let path = match std::env::var_os("TFPU_HISTORY") {
        Some(name) if name.is_empty() => return None,
        Some(name) => PathBuf::from(name),
        None => std::env::home_dir()?.join(".tfpu_history"),
    };
    (path.is_file() || !path.exists()).then_some(path)
}

pub fn empty() -> FileHistory {
    let mut history = FileHistory::new();
    history.set_max_len(MAX_LINES).ok();
    history
}

/// The lines in the file, unless it is there and cannot be read.
pub fn load() -> Option<FileHistory> {
    let path = path()?;
    let mut history = empty();
    (!path.exists() || history.load(&path).is_ok()).then_some(history)
}

/// Adds a line to the file as it is now, which other conversations may have added to.
///
/// The format is the line editor's. Its own way of saving would change the file's permissions, and
/// rewrite it in place.
pub fn append(line: &str) {
    if let Some((path, mut history)) = path().zip(load())
        && history.add(line).is_ok_and(|is_new| is_new)
    {
        let lines = history.iter().map(|line| line.replace('\\', r"\\").replace('\n', r"\n") + "\n");
        files::emit_private(&path, format!("#V2\n{}", lines.collect::<String>()).as_bytes()).ok();
    }
}
