//! Why a command was not obeyed.

use std::{fmt::Display, io};

use tfpu_assembler::Diagnostics;
use tfpu_emulator::LoadError;
use tfpu_isa_spec::text::visible;

use crate::report::style::ERROR;

/// Why a command was not obeyed.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A cause in words.
    #[error("{0}")]
    Message(String),
    /// Errors in assembly.
    #[error(transparent)]
    Source(#[from] Diagnostics),
    /// A stream failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// What a command gives.
pub type Done = Result<(), Error>;

impl From<LoadError> for Error {
    fn from(error: LoadError) -> Self {
        let hint = if matches!(error, LoadError::ProgramTooLarge { .. }) {
            "; ask for more with --memory"
        } else {
            ""
        };
        Self::message(format_args!("{error}{hint}"))
    }
}

impl Error {
    /// An error with this cause.
    pub fn message(cause: impl Display) -> Self {
        Self::Message(cause.to_string())
    }

    /// The error as the user is told of it.
    pub fn report(&self) -> String {
        match self {
            Self::Source(diagnostics) => format!("{diagnostics:#}"),
            other => format!("{ERROR}error{ERROR:#}: {}", visible(&other.to_string())),
        }
    }
}
