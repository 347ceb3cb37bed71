//! The terminal side of the REPL: prompts, history, completion and hints.

use std::{
    borrow::Cow,
    collections::VecDeque,
    io::{self, Read},
};

use anstream::ColorChoice;
use rustyline::{
    ColorMode, CompletionType, Config, Context, DefaultEditor, Editor, Helper,
    completion::{Completer, FilenameCompleter, Pair},
    error::ReadlineError,
    highlight::Highlighter,
    hint::{Hint, Hinter},
    history::FileHistory,
    validate::Validator,
};
use tfpu_isa_spec::{Op, Opcode, Register, text::visible};

use super::{
    Done, Repl,
    commands::{self, Takes},
    expression::is_word_part,
    history,
};
use crate::{
    failure::Failure,
    render::{FAINT, STRONG},
};

/// The error of input that the user declined to give. `Interrupted` would only be tried again.
pub const CANCELLED: io::ErrorKind = io::ErrorKind::ConnectionAborted;

/// The program's input, asked for a line at a time.
#[derive(Default)]
pub struct AskedInput(VecDeque<u8>);

impl Read for AskedInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.is_empty() {
            match DefaultEditor::with_config(config())
                .and_then(|mut editor| editor.readline("input (Ctrl-D ends it)> "))
            {
                Ok(line) => self.0.extend(line.bytes().chain([b'\n'])),
                Err(ReadlineError::Eof) => {}
                Err(error) => return Err(io::Error::new(CANCELLED, error)),
            }
        }
        self.0.read(buffer)
    }
}

struct Assistant {
    /// The registers, the program's symbols, and its names for registers.
    names: Vec<String>,
    files: FilenameCompleter,
}

/// How a command or an instruction goes on. It is shown, and never inserted.
struct Usage(String);

impl Hint for Usage {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Helper for Assistant {}

impl Validator for Assistant {}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        position: usize,
        context: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..position];
        let is_first = !typed.trim_start().contains([' ', '/']);
        let is_name_part = |next: char| is_word_part(next) || (is_first && next == '-');
        let start = typed.trim_end_matches(is_name_part).len();
        let names = self.names.iter().map(String::as_str);
        let candidates: Vec<&str> = match commands::find(typed).map(|command| command.takes) {
            _ if is_first => commands::topics().collect(),
            Some(Takes::Topic) => commands::topics().collect(),
            Some(Takes::Nothing) => Vec::new(),
            Some(Takes::File) => return self.files.complete(line, position, context),
            Some(Takes::Words(words)) => words.to_vec(),
            Some(Takes::Values) if names.clone().all(|name| !name.starts_with(&typed[start..])) => {
                Op::ALL.iter().map(|op| op.mnemonic()).collect()
            }
            Some(Takes::Values) | None => names.collect(),
        };
        let matches: indexmap::IndexSet<_> =
            candidates.into_iter().filter(|name| name.starts_with(&typed[start..])).collect();
        let ending = if is_first && matches.len() == 1 { " " } else { "" };
        Ok((
            start,
            matches
                .into_iter()
                .map(|name| Pair { display: name.to_owned(), replacement: format!("{name}{ending}") })
                .collect(),
        ))
    }
}

impl Hinter for Assistant {
    type Hint = Usage;

    fn hint(&self, line: &str, position: usize, _: &Context<'_>) -> Option<Usage> {
        let word = line
            .trim_start()
            .strip_suffix(' ')
            .filter(|word| position == line.len() && !word.contains(' '))?;
        let of_instruction = || Some(Opcode::from_mnemonic(word)?.syntax().split_once(' ')?.1.to_owned());
        commands::find(word).map(|command| command.usage.to_owned()).or_else(of_instruction).map(Usage)
    }
}

impl Highlighter for Assistant {
    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        format!("{STRONG}{prompt}{STRONG:#}").into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        format!("{FAINT}{hint}{FAINT:#}").into()
    }
}

fn config() -> Config {
    let has_colour = anstream::AutoStream::choice(&io::stdout()) != ColorChoice::Never;
    let colour = if has_colour { ColorMode::Enabled } else { ColorMode::Disabled };
    Config::builder().completion_type(CompletionType::List).color_mode(colour).build()
}

/// Prompts for commands until the user quits.
pub fn converse(repl: &mut Repl) -> Done {
    let mut editor = Editor::<Assistant, FileHistory>::with_config(config()).map_err(Failure::message)?;
    *editor.history_mut() = history::load().unwrap_or_else(history::empty);
    repl.say(format!(
        "tfpu {}, {} trits. Type `help`, an instruction or an expression.",
        env!("CARGO_PKG_VERSION"),
        repl.program.image.width
    ))?;
    if repl.path.is_some() {
        repl.show_position()?;
    }
    let mut repeated = String::new();
    while !repl.has_quit {
        let symbols = repl.program.image.symbols.iter().take(10_000).map(|symbol| visible(&symbol.name));
        let used = repl.program.prompt.register_names(&repl.program.image, 0..u32::MAX);
        let names = Register::all()
            .map(|register| register.to_string())
            .chain(["pc".to_owned()])
            .chain(symbols)
            .chain(used.iter().take(10_000).map(|used| used.name.clone()))
            .collect();
        editor.set_helper(Some(Assistant { names, files: FilenameCompleter::new() }));
        let typed = match editor.readline("(tfpu) ") {
            Ok(typed) => typed,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => continue,
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(Failure::message(error)),
        };
        if !typed.trim().is_empty() && editor.add_history_entry(&typed).is_ok() {
            history::append(&typed);
        }
        // A paste may hold several lines.
        for line in if typed.trim().is_empty() { repeated.clone() } else { typed }.lines() {
            let command = commands::find(line).filter(|command| command.repeats);
            repeated = command
                .map_or("", |command| if command.names[0] == "list" { "list" } else { line })
                .to_owned();
            let done = commands::obey(repl, line);
            repl.settle(done)?;
        }
    }
    Ok(())
}
