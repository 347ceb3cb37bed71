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
use tfpu_repl::{
    CANCELLED, Completion, Repl,
    report::style::{FAINT, STRONG},
};

use super::history;
use crate::failure::Failure;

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
    words: tfpu_repl::Completer,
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
        let pair = |word: String| Pair { display: word.trim_end().to_owned(), replacement: word };
        match self.words.complete(&line[..position]) {
            Completion::File => self.files.complete(line, position, context),
            Completion::Words(start, words) => Ok((start, words.into_iter().map(pair).collect())),
        }
    }
}

impl Hinter for Assistant {
    type Hint = Usage;

    fn hint(&self, line: &str, position: usize, _: &Context<'_>) -> Option<Usage> {
        tfpu_repl::usage(line).filter(|_| position == line.len()).map(Usage)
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
pub fn converse(repl: &mut Repl) -> Result<(), Failure> {
    let mut editor = Editor::<Assistant, FileHistory>::with_config(config()).map_err(Failure::message)?;
    *editor.history_mut() = history::load().unwrap_or_else(history::empty);
    repl.greet()?;
    while !repl.has_quit() {
        editor.set_helper(Some(Assistant { words: repl.completer(), files: FilenameCompleter::new() }));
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
        repl.enter(&typed)?;
    }
    Ok(())
}
