//! What a debugger needs of the world.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    sync::{Arc, atomic::AtomicBool},
};

use tfpu_emulator::Input;
use tfpu_isa_spec::{Image, Rounding};

use crate::error::Error;

/// The error of input that the user declined to give. `Interrupted` would only be tried again.
pub const CANCELLED: io::ErrorKind = io::ErrorKind::ConnectionAborted;

/// A width and a mode that overrule those of a program.
#[derive(Clone, Copy, Debug, Default)]
pub struct Format {
    /// The trits in a word.
    pub width: Option<u32>,
    /// How results and literals are rounded.
    pub rounding: Option<Rounding>,
}

impl Format {
    /// What stands for a program when there is none.
    pub(crate) fn empty_image(self) -> Image {
        Image::new(self.width.unwrap_or(64), self.rounding.unwrap_or_default())
    }
}

/// A terminal, a web page or a test. What is written to it is the program's own output, which is
/// neither styled nor safe for a terminal. Reports are safe, and styled with ANSI's SGR codes.
pub trait Front: Write {
    /// Shows a part of a report.
    fn say(&mut self, text: &str) -> io::Result<()>;

    /// Shows an error or a warning, which has no last line end.
    fn complain(&mut self, text: &str);

    /// Ends a line of the program's output, so that a report can follow it.
    fn end_output_line(&mut self) -> io::Result<()> {
        writeln!(self)
    }

    /// Learns that only the first `length` bytes of the program's output lead up to the present.
    fn take_back_output(&mut self, _length: u64) {}

    /// The file that a name means, as it was typed or completed.
    fn path(&self, typed: &str) -> PathBuf;

    /// The text of a file of at most `limit` bytes.
    fn read_text(&mut self, path: &Path, limit: usize) -> Result<String, Error>;

    /// A file, as the program's input.
    fn open_input(&mut self, path: &Path) -> Result<Input, Error>;

    /// A new input that asks the user for each line, if the program's input is typed.
    fn typed_input(&mut self) -> Option<Input>;

    /// Makes typed input ask for its next line, before any that it already holds. This tells whether
    /// the program's input is typed.
    fn ask_again(&mut self) -> bool {
        self.typed_input().is_some()
    }

    /// Assembles a source, or reads an image.
    fn load(&mut self, path: &Path, format: Format) -> Result<Image, Error>;

    /// The flag that stops a running command. It is cleared when it has been obeyed.
    fn interrupt(&self) -> Arc<AtomicBool>;
}

/// A writer that remembers whether its last line is unfinished.
pub struct Tracked<W> {
    /// The writer.
    pub inner: W,
    /// Whether the last byte was other than a line's end.
    pub is_mid_line: bool,
}

impl<W: Write> Write for Tracked<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.inner.write(bytes)?;
        self.is_mid_line = bytes[..written].last().map_or(self.is_mid_line, |&last| last != b'\n');
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
