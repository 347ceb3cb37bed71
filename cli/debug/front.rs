//! The standard streams, the file system and Ctrl-C, as the debugger's front.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    sync::{Arc, atomic::AtomicBool},
};

use tfpu_emulator::Input;
use tfpu_isa_spec::Image;
use tfpu_repl::{Error, Format, Front};

use super::{editor::Terminal, file_names};
use crate::{
    console,
    files::{self, Decoded},
    interrupt, load,
    options::SourceOptions,
    stream::{self, Stream},
};

pub struct Process {
    output: Stream<io::Stdout>,
    /// Where the program's input is typed, if it is.
    terminal: Option<Terminal>,
}

impl Process {
    pub fn new(terminal: Option<Terminal>) -> Self {
        Self { output: stream::stdout(), terminal }
    }
}

impl Write for Process {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

impl Front for Process {
    fn say(&mut self, text: &str) -> io::Result<()> {
        console::write(text)
    }

    fn complain(&mut self, text: &str) {
        console::report(text);
    }

    fn path(&self, typed: &str) -> PathBuf {
        file_names::path(typed)
    }

    fn read_text(&mut self, path: &Path, limit: usize) -> Result<String, Error> {
        Ok(files::read_text(path, limit)?)
    }

    fn open_input(&mut self, path: &Path) -> Result<Input, Error> {
        Ok(Input::new(Decoded::new(files::open(path)?)))
    }

    fn typed_input(&mut self) -> Option<Input> {
        self.terminal.as_ref().map(Terminal::input)
    }

    fn ask_again(&mut self) -> bool {
        self.terminal.as_ref().map(Terminal::ask_again).is_some()
    }

    fn load(&mut self, path: &Path, format: Format) -> Result<Image, Error> {
        Ok(load::image(path, SourceOptions { width: format.width, round: format.rounding })?)
    }

    fn interrupt(&self) -> Arc<AtomicBool> {
        Arc::clone(&interrupt::REQUESTED)
    }
}
