//! The state of one conversation.

use std::{
    cell::RefCell,
    fmt::Display,
    io::{self, Write},
    ops::RangeInclusive,
    path::PathBuf,
};

use indexmap::IndexMap;
use tfpu_emulator::{Config, Input, debug::Debugger};
use tfpu_isa_spec::text::visible;

use crate::{
    arguments::Modifiers,
    error::{Done, Error},
    front::{CANCELLED, Format, Front, Tracked},
    program::Program,
    report::style,
    script::{Blocks, Body},
    values::Values,
};

/// A breakpoint or a watch, as the user wrote it.
#[derive(Clone)]
pub struct Request {
    pub kind: Kind,
    pub target: String,
    pub condition: String,
    /// The address whose local names and aliases it was written with.
    pub scope: u32,
    /// Whether it must be read again before each motion, for the values of its variables.
    pub has_variable: bool,
    /// What is obeyed when it stops the program.
    pub commands: Body,
    /// After how many more stops it is disabled.
    pub stops_left: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Break,
    /// A watch on an expression.
    Value,
    /// A watch on the place that an expression names now.
    Location,
    Type,
    Read,
    Access,
}

/// An expression that is shown at every stop.
pub struct Shown {
    pub text: String,
    pub is_enabled: bool,
}

/// What the commands that are under way have come to.
#[derive(Default)]
pub struct Progress {
    /// How many more changes motions may pass.
    pub fuel: u64,
    /// The files of commands that are being read.
    pub depth: usize,
    /// The commands of the breakpoints that last stopped the program, until they are begun.
    pub pending: Vec<Body>,
    /// Whether those of a breakpoint are being obeyed.
    pub is_at_breakpoint: bool,
    pub has_moved: bool,
    pub is_interrupted: bool,
    /// The place of the innermost statement that failed.
    pub failed_at: Option<String>,
}

/// A calculator, an assembler prompt and a debugger.
pub struct Repl {
    pub(crate) front: Tracked<Box<dyn Front>>,
    pub(crate) debugger: Debugger,
    pub(crate) program: Program,
    /// Where the program came from, if there is one.
    pub(crate) path: Option<PathBuf>,
    /// The file of the last `run < FILE`.
    pub(crate) input_path: Option<PathBuf>,
    pub(crate) format: Format,
    pub(crate) step_limit: u64,
    /// How each breakpoint was asked for, so that it can be found again after a reload.
    pub(crate) requests: IndexMap<u32, Request>,
    /// The numbers of those that stopped the program last.
    pub(crate) stopped_by: Vec<u32>,
    /// The length of the history after each change that was made by hand, in rising order.
    pub(crate) edits: Vec<usize>,
    /// How many calls the selected frame is out from the innermost.
    pub(crate) frame: usize,
    pub(crate) displays: IndexMap<u32, Shown>,
    pub(crate) displays_made: u32,
    pub(crate) values: Values,
    /// The file and the lines that `list` last showed.
    pub(crate) listed: Option<(u32, RangeInclusive<u32>)>,
    /// Where and how a bare `x` goes on.
    pub(crate) examined: Option<(u32, Modifiers)>,
    pub(crate) blocks: Blocks,
    pub(crate) progress: Progress,
    /// Whether lines come from a prompt.
    pub(crate) is_prompting: bool,
    /// What an empty line at a prompt stands for.
    pub(crate) repeated: String,
    /// Whether `echo` or `printf` has left a line for the next report to finish.
    pub(crate) has_open_line: bool,
    /// The warnings that come before the next report.
    pub(crate) warnings: RefCell<Vec<String>>,
    pub(crate) has_quit: bool,
    pub(crate) status: u8,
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
            None => format.empty_image(),
        };
        Ok(Self {
            front: Tracked { inner: front, is_mid_line: false },
            debugger: Debugger::new(&image, config, input)?,
            program: Program::new(image),
            path,
            input_path: None,
            format,
            step_limit: u64::MAX,
            requests: IndexMap::new(),
            stopped_by: Vec::new(),
            edits: Vec::new(),
            frame: 0,
            displays: IndexMap::new(),
            displays_made: 0,
            values: Values::default(),
            listed: None,
            examined: None,
            blocks: Blocks::default(),
            progress: Progress::default(),
            is_prompting: false,
            repeated: String::new(),
            has_open_line: false,
            warnings: RefCell::default(),
            has_quit: false,
            status: 0,
        })
    }

    /// Bounds the instructions of each command, with those of the breakpoints that it meets.
    pub fn limit_steps(&mut self, limit: u64) {
        self.step_limit = limit;
    }

    /// The machine, its history and its breakpoints, for a front that shows them.
    pub fn debugger(&self) -> &Debugger {
        &self.debugger
    }

    /// The program.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Whether an interrupt cut the last line short.
    pub fn was_interrupted(&self) -> bool {
        self.progress.is_interrupted
    }

    /// Whether the user has asked to leave.
    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    /// What `quit` was given, or else 1 if a command has failed and there is no prompt, or else 0.
    pub fn status(&self) -> u8 {
        self.status
    }

    /// Shows a command's error. Only a stream that fails ends the conversation.
    pub fn settle(&mut self, done: Done) -> io::Result<()> {
        self.end_line()?;
        let place = self.progress.failed_at.take().filter(|place| !place.is_empty());
        match done {
            Err(Error::Io(error)) if error.kind() != CANCELLED => return Err(error),
            Err(error) => {
                self.close_line()?;
                let place = place.map(|place| format!("\n  in {}", visible(&place))).unwrap_or_default();
                self.front.inner.complain(&(error.report() + &place));
                self.status = (!self.is_prompting).into();
            }
            Ok(()) => {}
        }
        Ok(())
    }

    /// Ends a line that the program left unfinished, and gives any warnings.
    pub(crate) fn end_line(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.front.is_mid_line) {
            self.front.inner.end_output_line()?;
        }
        self.front.flush()?;
        self.warnings.take().iter().for_each(|warning| self.front.inner.complain(warning));
        Ok(())
    }

    /// Ends a line that `echo` or `printf` left unfinished.
    pub(crate) fn close_line(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.has_open_line) { self.front.inner.say("\n") } else { Ok(()) }
    }

    /// Shows whole lines.
    pub(crate) fn say(&mut self, text: impl Display) -> Done {
        let text = text.to_string();
        self.show(&if text.is_empty() { text } else { format!("{}\n", text.trim_end()) })
    }

    /// Shows text that is safe to show, just as it is.
    pub(crate) fn show(&mut self, text: &str) -> Done {
        self.end_line()?;
        if !text.is_empty() {
            self.has_open_line = !text.ends_with('\n');
            self.front.inner.say(text)?;
        }
        Ok(())
    }

    pub(crate) fn warn(&self, message: impl Display) {
        self.warnings.borrow_mut().push(style::warning(message));
    }

    pub(crate) fn need_program(&self) -> Done {
        self.path
            .as_ref()
            .map(drop)
            .ok_or_else(|| Error::message("there is no program; `load FILE` reads one"))
    }

    /// The address of each frame, innermost first: the pc, and then each call.
    pub fn frames(&self) -> impl Iterator<Item = u32> {
        let machine = self.debugger.machine();
        [machine.pc()].into_iter().chain(machine.call_chain())
    }

    /// The address of the selected frame.
    pub fn frame_address(&self) -> u32 {
        self.frames().nth(self.frame).unwrap_or(self.debugger.machine().pc())
    }
}
