//! `tfpu debug`: a calculator, an assembler prompt and a debugger.

mod editor;
mod front;
mod history;

use std::{
    io::{self, IsTerminal},
    path::{Path, PathBuf},
    time::Duration,
};

use tfpu_emulator::Input;
use tfpu_repl::{Format, Repl};

use self::front::Process;
use crate::{
    failure::{Failure, Status},
    files::{self, Decoded, Lines},
    interrupt,
    options::{ReadingOptions, SourceOptions},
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
    let format = Format { width: args.source.width, rounding: args.source.round };
    let mut repl = Repl::new(Box::new(Process::new()), args.file, format, args.machine.config(), input)?;
    repl.limit_steps(args.max_steps.unwrap_or(u64::MAX));
    if is_interactive {
        interrupt::catch(None);
        editor::converse(&mut repl)?;
    } else {
        follow(&mut repl, Lines::new(files::open(args.script.as_deref().unwrap_or("-".as_ref()))?))?;
    }
    Ok(Status::Success)
}

/// Obeys commands without prompting. Ctrl-C interrupts a running program, and otherwise ends the
/// process as it would any filter.
fn follow(repl: &mut Repl, mut lines: Lines) -> io::Result<()> {
    interrupt::catch(Some(Duration::from_secs(1)));
    while !repl.has_quit()
        && let Some(line) = lines.next()?
    {
        match line {
            Ok(line) => repl.obey(&line)?,
            Err(cause) => repl.settle(Err(tfpu_repl::Error::Message(cause)))?,
        }
    }
    Ok(())
}
