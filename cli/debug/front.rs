//! The standard streams, the file system and Ctrl-C, as the debugger's front.

use std::{
    io::{self, Write},
    path::Path,
    sync::{Arc, atomic::AtomicBool},
};

use tfpu_isa_spec::Image;
use tfpu_repl::{Error, Format, Front};

use crate::{
    console, interrupt, load,
    options::SourceOptions,
    stream::{self, Stream},
};

pub struct Process {
    output: Stream<io::Stdout>,
}

impl Process {
    pub fn new() -> Self {
        Self { output: stream::stdout() }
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
    fn say(&mut self, lines: &str) -> io::Result<()> {
        console::write(lines)
    }

    fn complain(&mut self, text: &str) {
        console::report(text);
    }

    fn load(&mut self, path: &Path, format: Format) -> Result<Image, Error> {
        Ok(load::image(path, SourceOptions { width: format.width, round: format.rounding })?)
    }

    fn interrupt(&self) -> Arc<AtomicBool> {
        Arc::clone(&interrupt::REQUESTED)
    }
}
