//! How the command ends.

use std::io;

use tfpu_assembler::Diagnostics;
use tfpu_repl::Error;

pub const STATUSES: &str =
    "Exit status: 0 success, 1 bad source, image or I/O, 2 bad usage, 3 trap, 4 step limit, 130 interrupted.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    Failed = 1,
    Usage = 2,
    Trap = 3,
    StepLimit = 4,
    Interrupted = 130,
}

impl Status {
    pub fn failed_if(failed: bool) -> Self {
        if failed { Self::Failed } else { Self::Success }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Message(String),
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Source(#[from] Diagnostics),
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Failure {
    pub fn message(cause: impl std::fmt::Display) -> Self {
        Self::Message(cause.to_string())
    }

    /// A failure that is about some file.
    pub fn in_file(name: impl std::fmt::Display, cause: impl std::fmt::Display) -> Self {
        Self::Message(format!("{name}: {cause}"))
    }

    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Io(error) if error.kind() == io::ErrorKind::BrokenPipe)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Message(cause) => Self::Message(cause),
            Error::Source(diagnostics) => Self::Source(diagnostics),
            Error::Io(error) => Self::Io(error),
        }
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Message(cause) | Failure::Usage(cause) => Self::Message(cause),
            Failure::Source(diagnostics) => Self::Source(diagnostics),
            Failure::Io(error) => Self::Io(error),
        }
    }
}

/// The result of writing a report. A reader that has closed its pipe has all it wanted, so the
/// command goes on to its own verdict.
pub fn unless_closed(written: io::Result<()>) -> io::Result<()> {
    written.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}
