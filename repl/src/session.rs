//! The state of one conversation.

use std::{
    cell::RefCell,
    fmt::Display,
    io::{self, Write},
    path::PathBuf,
};

use indexmap::IndexMap;
use tfpu_emulator::{Config, Input, debug::Debugger};
use tfpu_isa_spec::{Image, SourceLine};

use crate::{
    error::{Done, Error},
    front::{CANCELLED, Format, Front, Tracked},
    program::Program,
};

/// A breakpoint or a watch, as the user wrote it.
#[derive(Clone)]
pub struct Request {
    pub kind: Kind,
    pub target: String,
    pub condition: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Break,
    Value,
    Type,
}

/// A calculator, an assembler prompt and a debugger.
pub struct Repl {
    pub(crate) front: Tracked<Box<dyn Front>>,
    pub(crate) debugger: Debugger,
    pub(crate) program: Program,
    /// Where the program came from, if there is one.
    pub(crate) path: Option<PathBuf>,
    pub(crate) format: Format,
    /// How each breakpoint was asked for, so that it can be found again after a reload.
    pub(crate) requests: IndexMap<u32, Request>,
    /// The expressions that are shown at every stop, by number.
    pub(crate) displays: IndexMap<u32, String>,
    pub(crate) displays_made: u32,
    /// Where a bare `list` goes on from.
    pub(crate) listed: Option<SourceLine>,
    /// What an empty line at a prompt stands for.
    pub(crate) repeated: String,
    /// The warnings that come before the next report.
    pub(crate) warnings: RefCell<Vec<String>>,
    pub(crate) has_quit: bool,
}

impl Repl {
    /// Starts on the program that `front` has at `path`, or on none.
    pub fn new(
        mut front: Box<dyn Front>,
        path: Option<PathBuf>,
        format: Format,
        config: Config,
        input: Input,
    ) -> Result<Self, Error> {
        let image = match &path {
            Some(path) => front.load(path, format)?,
            None => Image::new(format.width.unwrap_or(64), format.rounding.unwrap_or_default()),
        };
        Ok(Self {
            front: Tracked { inner: front, is_mid_line: false },
            debugger: Debugger::new(&image, config, input)?,
            program: Program::new(image),
            path,
            format,
            requests: IndexMap::new(),
            displays: IndexMap::new(),
            displays_made: 0,
            listed: None,
            repeated: String::new(),
            warnings: RefCell::default(),
            has_quit: false,
        })
    }

    /// Bounds the instructions of each motion.
    pub fn limit_steps(&mut self, limit: u64) {
        self.debugger.step_limit = limit;
    }

    /// Whether the user has asked to leave.
    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    /// Shows a command's error. Only a stream that fails ends the conversation.
    pub fn settle(&mut self, done: Done) -> io::Result<()> {
        self.end_line()?;
        match done {
            Err(Error::Io(error)) if error.kind() != CANCELLED => return Err(error),
            Err(error) => self.front.inner.complain(&error.report()),
            Ok(()) => {}
        }
        Ok(())
    }

    /// Ends a line that the program left unfinished, and gives any warnings.
    pub(crate) fn end_line(&mut self) -> io::Result<()> {
        if self.front.is_mid_line {
            writeln!(self.front)?;
        }
        self.front.flush()?;
        self.warnings.take().iter().for_each(|warning| self.front.inner.complain(warning));
        Ok(())
    }

    pub(crate) fn say(&mut self, text: impl Display) -> Done {
        self.end_line()?;
        let text = text.to_string();
        if !text.is_empty() {
            self.front.inner.say(&format!("{}\n", text.trim_end()))?;
        }
        Ok(())
    }

    pub(crate) fn need_program(&self) -> Done {
        self.path
            .as_ref()
            .map(drop)
            .ok_or_else(|| Error::message("there is no program; `load FILE` reads one"))
    }
}
