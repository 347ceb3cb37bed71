//! `tfpu debug`: a calculator, an assembler prompt and a debugger.

mod breakpoints;
mod commands;
mod editor;
mod expression;
mod history;
mod motion;
mod state;
mod view;

use std::{
    fmt::Display,
    io::{self, IsTerminal, Write},
    path::{Path, PathBuf},
};

use indexmap::IndexMap;
use tfpu_emulator::{Input, debug::Debugger};
use tfpu_isa_spec::{Image, SourceLine};

use crate::{
    commands::run::load_failure,
    failure::{Failure, Status},
    files::{self, Decoded, Lines},
    interrupt,
    options::{ReadingOptions, SourceOptions},
    program::Program,
    render::{self, Tracked},
    stream::{self, Stream},
};

#[derive(clap::Parser)]
pub struct Args {
    /// Assembly source or an image; @NAME is a built-in program
    file: Option<PathBuf>,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    machine: ReadingOptions,
    /// Take commands from this file, and then quit
    #[arg(short = 'x', long, value_name = "FILE")]
    script: Option<PathBuf>,
    /// The program's input [default: asked for on a terminal; empty if commands come from a pipe]
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Stop any one command after this many instructions
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
}

/// What a command gives. An error is shown, and the next command is read.
type Done = Result<(), Failure>;

struct Repl {
    debugger: Debugger,
    program: Program,
    /// Where the program came from, if there is one.
    path: Option<PathBuf>,
    source: SourceOptions,
    /// The program's output. It is never styled or filtered.
    output: Tracked<Stream<io::Stdout>>,
    /// How each breakpoint was asked for, so that it can be found again after a reload.
    requests: IndexMap<u32, breakpoints::Request>,
    /// The expressions that are shown at every stop, by number.
    displays: IndexMap<u32, String>,
    displays_made: u32,
    /// Where a bare `list` goes on from.
    listed: Option<SourceLine>,
    has_quit: bool,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let is_dash = |path: &Option<PathBuf>| path.as_deref().is_some_and(|path| path == Path::new("-"));
    let reads_stdin = args.script.is_none() || is_dash(&args.script);
    if reads_stdin && (is_dash(&args.input) || is_dash(&args.file)) {
        return Err(Failure::Usage(
            "standard input carries the commands; give them with --script to use it otherwise".to_owned(),
        ));
    }
    let is_interactive = args.script.is_none() && io::stdin().is_terminal();
    let input = match &args.input {
        Some(path) => Input::new(Decoded::new(files::open(path)?)),
        None if is_interactive => Input::new(editor::AskedInput::default()),
        None if reads_stdin => Input::default(),
        None => Input::new(Decoded::new(io::stdin())),
    };
    let program = match &args.file {
        Some(path) => Program::load(path, args.source)?,
        None => {
            Program::new(Image::new(args.source.width.unwrap_or(64), args.source.round.unwrap_or_default()))
        }
    };
    let mut debugger = Debugger::new(&program.image, args.machine.config(), input).map_err(load_failure)?;
    debugger.step_limit = args.max_steps.unwrap_or(u64::MAX);
    let mut repl = Repl {
        debugger,
        program,
        path: args.file,
        source: args.source,
        output: Tracked { inner: stream::stdout(), is_mid_line: false },
        requests: IndexMap::new(),
        displays: IndexMap::new(),
        displays_made: 0,
        listed: None,
        has_quit: false,
    };
    if is_interactive {
        interrupt::catch(None);
        editor::converse(&mut repl)?;
    } else {
        repl.follow(Lines::new(files::open(args.script.as_deref().unwrap_or("-".as_ref()))?))?;
    }
    Ok(Status::Success)
}

impl Repl {
    /// Obeys commands without prompting. Ctrl-C interrupts a running program, and otherwise ends
    /// the process as it would any filter.
    fn follow(&mut self, mut lines: Lines) -> Done {
        interrupt::catch(Some(std::time::Duration::from_secs(1)));
        while !self.has_quit
            && let Some(line) = lines.next()?
        {
            let done = line.map_err(Failure::Message).and_then(|line| commands::obey(self, &line));
            self.settle(done)?;
        }
        Ok(())
    }

    /// Shows a command's error. Only a stream that fails ends the conversation.
    fn settle(&mut self, done: Done) -> Done {
        self.end_line()?;
        match done {
            Err(Failure::Io(error)) if error.kind() != editor::CANCELLED => return Err(error.into()),
            Err(failure) => drop(failure.report()),
            Ok(()) => {}
        }
        Ok(())
    }

    /// Ends a line that the program left unfinished.
    fn end_line(&mut self) -> io::Result<()> {
        if self.output.is_mid_line {
            writeln!(self.output)?;
        }
        self.output.flush()
    }

    fn say(&mut self, text: impl Display) -> Done {
        self.end_line()?;
        let text = text.to_string();
        Ok(render::write(format_args!("{}{}", text.trim_end(), if text.is_empty() { "" } else { "\n" }))?)
    }

    fn need_program(&self) -> Done {
        self.path
            .as_ref()
            .map(drop)
            .ok_or_else(|| Failure::message("there is no program; `load FILE` reads one"))
    }
}
