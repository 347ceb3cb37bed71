//! The terminal side of the REPL: prompts, history, completion and hints.

use std::{
    borrow::Cow,
    cell::RefCell,
    collections::VecDeque,
    io::{self, Read},
    mem,
    rc::Rc,
};

use anstream::ColorChoice;
use rustyline::{
    ColorMode, CompletionType, Config, Context, Editor, Helper,
    completion::{Completer, FilenameCompleter, Pair},
    error::ReadlineError,
    highlight::Highlighter,
    hint::{Hint, Hinter},
    history::FileHistory,
    validate::Validator,
};
use tfpu_emulator::Input;
use tfpu_repl::{
    CANCELLED, Completion, Repl,
    report::style::{FAINT, STRONG},
};

use super::history;
use crate::failure::Failure;

/// The one line editor, for commands and for the program's input. It holds the keys that have
/// arrived early, whichever of the two they turn out to be for.
#[derive(Clone)]
pub struct Terminal(Rc<RefCell<Keys>>);

struct Keys {
    editor: Editor<Assistant, FileHistory>,
    /// The lines of a paste that are still to come.
    pasted: VecDeque<String>,
    /// The lines of input that were typed, which the editor recalls while it asks for input.
    input_history: FileHistory,
}

impl Keys {
    fn input_line(&mut self) -> rustyline::Result<String> {
        if let Some(line) = self.pasted.pop_front() {
            return Ok(line);
        }
        self.editor.set_helper(None);
        mem::swap(self.editor.history_mut(), &mut self.input_history);
        let line = self.editor.readline("input (Ctrl-D ends it)> ");
        if let Ok(line) = &line {
            self.editor.add_history_entry(line).ok();
        }
        mem::swap(self.editor.history_mut(), &mut self.input_history);
        line
    }

    fn command_line(&mut self, prompt: &str, repl: &Repl) -> rustyline::Result<String> {
        // A blank line in a paste repeats nothing.
        while let Some(line) = self.pasted.pop_front() {
            if !line.trim().is_empty() {
                return Ok(line);
            }
        }
        self.editor.set_helper(Some(Assistant { words: repl.completer(), files: FilenameCompleter::new() }));
        let typed = self.editor.readline(prompt)?;
        if !typed.trim().is_empty() && self.editor.add_history_entry(&typed).is_ok() {
            history::append(&typed);
        }
        self.pasted = typed.trim().lines().map(str::to_owned).collect();
        Ok(self.pasted.pop_front().unwrap_or_default())
    }
}

/// The program's input, asked for a line at a time.
struct AskedInput {
    terminal: Terminal,
    line: VecDeque<u8>,
}

impl Read for AskedInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.is_empty() {
            match self.terminal.0.borrow_mut().input_line() {
                Ok(line) => self.line.extend(line.bytes().chain([b'\n'])),
                Err(ReadlineError::Eof) => {}
                Err(error) => return Err(io::Error::new(CANCELLED, error)),
            }
        }
        self.line.read(buffer)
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

impl Terminal {
    pub fn new() -> Result<Self, Failure> {
        let mut editor = Editor::with_config(config()).map_err(Failure::message)?;
        *editor.history_mut() = history::load().unwrap_or_else(history::empty);
        Ok(Self(Rc::new(RefCell::new(Keys {
            editor,
            pasted: VecDeque::new(),
            input_history: history::empty(),
        }))))
    }

    /// An input of which nothing has been typed yet.
    pub fn input(&self) -> Input {
        Input::new(AskedInput { terminal: self.clone(), line: VecDeque::new() })
    }

    /// Prompts for commands until the user quits.
    pub fn converse(&self, repl: &mut Repl) -> Result<(), Failure> {
        while !repl.has_quit() {
            let typed = self.0.borrow_mut().command_line(repl.prompt()?, repl);
            match typed {
                Ok(line) => repl.enter(&line)?,
                Err(ReadlineError::Interrupted) => repl.cancel(),
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {}
                Err(ReadlineError::Eof) => break,
                Err(error) => return Err(Failure::message(error)),
            }
        }
        Ok(())
    }
}
