//! The terminal side of the REPL: prompts for commands and for the program's input.

use std::{
    cell::RefCell,
    collections::VecDeque,
    io::{self, Read},
    mem,
    rc::Rc,
};

use anstream::ColorChoice;
use rustyline::{ColorMode, CompletionType, Config, Editor, error::ReadlineError, history::FileHistory};
use tfpu_emulator::Input;
use tfpu_repl::{CANCELLED, Repl};

use super::{assistant::Assistant, history};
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
    /// Whether the last line of input was refused, and is to be typed again.
    is_input_refused: bool,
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
        self.editor.set_helper(Some(Assistant(repl.completer())));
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
    /// What is left of the line that the program is reading.
    line: VecDeque<u8>,
    /// The lines that were pasted with it. They stay here, where a bad line cannot take them along.
    later: VecDeque<String>,
}

impl Read for AskedInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut keys = self.terminal.0.borrow_mut();
        if keys.is_input_refused {
            self.line.clear();
        }
        if self.line.is_empty() {
            if self.later.is_empty() || keys.is_input_refused {
                let typed = match keys.input_line() {
                    Ok(typed) => typed,
                    Err(ReadlineError::Eof) => return Ok(0),
                    Err(error) => return Err(io::Error::new(CANCELLED, error)),
                };
                keys.is_input_refused = false;
                typed.rsplit('\n').for_each(|line| self.later.push_front(format!("{line}\n")));
            }
            self.line.extend(self.later.pop_front().unwrap_or_default().bytes());
        }
        self.line.read(buffer)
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
            is_input_refused: false,
        }))))
    }

    /// An input of which nothing has been typed yet.
    pub fn input(&self) -> Input {
        Input::new(AskedInput { terminal: self.clone(), line: VecDeque::new(), later: VecDeque::new() })
    }

    /// Has the next line of input asked for, even if later ones were pasted.
    pub fn ask_again(&self) {
        self.0.borrow_mut().is_input_refused = true;
    }

    /// Prompts for commands until the user quits.
    pub fn converse(&self, repl: &mut Repl) -> Result<(), Failure> {
        while !repl.has_quit() {
            let typed = self.0.borrow_mut().command_line(repl.prompt()?, repl);
            match typed {
                Ok(line) => repl.enter(&line)?,
                Err(ReadlineError::Interrupted) => repl.cancel(),
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {}
                Err(ReadlineError::Eof) if repl.is_in_block() => repl.end_script()?,
                Err(ReadlineError::Eof) => break,
                Err(error) => return Err(Failure::message(error)),
            }
        }
        Ok(())
    }
}
