//! `tfpu debug`: a calculator, an assembler prompt and a debugger.

mod assistant;
mod editor;
mod file_names;
mod front;
mod history;
mod sources;

use std::{
    io::{self, IsTerminal},
    path::{Path, PathBuf},
    time::Duration,
};

use tfpu_emulator::Input;
use tfpu_repl::{Format, Repl};

pub use self::sources::respell_options;
use self::{
    editor::Terminal,
    front::Process,
    sources::{Source, Sources},
};
use crate::{
    failure::{Failure, Status, unless_closed},
    files::{self, Decoded},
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
    #[command(flatten)]
    commands: Sources,
    /// Quit after the commands of --ex
    #[arg(long)]
    batch: bool,
    /// The program's input [default: asked for on a terminal; empty if commands come from a pipe]
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Stop any one command after this many instructions
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let Sources(mut sources) = args.commands;
    let goes_on = !args.batch && !sources.iter().any(|source| matches!(source, Source::Script(_)));
    let terminal = (goes_on && io::stdin().is_terminal()).then(Terminal::new).transpose()?;
    if goes_on && terminal.is_none() {
        sources.push(Source::Script("-".into()));
    }
    let is_dash = |path: &PathBuf| path == Path::new("-");
    let reads_stdin =
        goes_on || sources.iter().any(|source| matches!(source, Source::Script(path) if is_dash(path)));
    if reads_stdin && args.input.iter().chain(&args.file).any(is_dash) {
        return Err(Failure::Usage(
            "standard input carries the commands; give them with --script to use it otherwise".to_owned(),
        ));
    }
    let input = match (&args.input, &terminal) {
        (Some(path), _) => Input::new(Decoded::new(files::open(path)?)),
        (None, Some(terminal)) => terminal.input(),
        (None, None) if reads_stdin => Input::default(),
        (None, None) => Input::new(Decoded::new(io::stdin())),
    };
    let front = Process::new(terminal.clone().filter(|_| args.input.is_none()));
    let format = Format { width: args.source.width, rounding: args.source.round };
    let mut repl = Repl::new(Box::new(front), args.file, format, args.machine.config(), input)?;
    repl.limit_steps(args.max_steps.unwrap_or(u64::MAX));
    // Without a terminal, Ctrl-C interrupts a running program, and otherwise ends the process as it
    // would any filter.
    interrupt::catch(terminal.is_none().then_some(Duration::from_secs(1)));
    match converse(&mut repl, &sources, terminal.as_ref()) {
        Err(Failure::Io(error)) => unless_closed(Err(error))?,
        other => other?,
    }
    match repl.status() {
        status @ 0..=1 => Ok(Status::failed_if(status == 1)),
        status => std::process::exit(status.into()),
    }
}

fn converse(repl: &mut Repl, sources: &[Source], terminal: Option<&Terminal>) -> Result<(), Failure> {
    if terminal.is_some() {
        repl.greet()?;
    }
    for source in sources {
        match source {
            _ if repl.has_quit() => {}
            Source::Line(text) => text.lines().try_for_each(|line| repl.obey(line, ""))?,
            Source::Script(path) => follow(repl, path)?,
        }
    }
    repl.end_script()?;
    terminal.map_or(Ok(()), |terminal| terminal.converse(repl))
}

/// Obeys a file of commands without prompting.
fn follow(repl: &mut Repl, path: &Path) -> Result<(), Failure> {
    let mut lines = files::lines(files::open(path)?);
    let mut number = 0;
    while !repl.has_quit()
        && let Some(line) = lines.read()?
    {
        number += 1_u64;
        let place =
            if path == Path::new("-") { String::new() } else { format!("{}:{number}", path.display()) };
        match line {
            Ok(line) => repl.obey(&line, &place)?,
            Err(cause) => repl.settle(Err(tfpu_repl::Error::Message(cause)))?,
        }
    }
    Ok(repl.end_script()?)
}
