//! Text for people. Styles are always written; the streams drop them where colour is not wanted.

pub mod explain;
pub mod inspect;
pub mod machine;
mod remedy;

use std::{
    fmt::Display,
    io::{self, Write},
};

use anstyle::{AnsiColor, Style};
use tfpu_assembler::Diagnostics;

use crate::{
    failure::{Failure, Status, unless_closed},
    stream,
};

pub const ERROR: Style = AnsiColor::Red.on_default().bold();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();
pub const GOOD: Style = AnsiColor::Green.on_default();
pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();
pub const EXPONENT: Style = AnsiColor::Cyan.on_default();
pub const SIGNIFICAND: Style = AnsiColor::Green.on_default();
pub const POINT: Style = AnsiColor::Yellow.on_default().bold();

/// Writes a line to standard error. If even that is closed, there is nobody left to tell.
pub fn report(line: impl Display) {
    stream::styled_stderr().write_all(format!("{line}\n").as_bytes()).ok();
}

/// Writes styled text to standard output.
pub fn write(text: impl Display) -> io::Result<()> {
    let mut out = stream::styled_stdout();
    out.write_all(text.to_string().as_bytes())?;
    out.flush()
}

/// Writes a command's whole report, for a reader that need not take all of it.
pub fn show(text: impl Display) -> Result<Status, Failure> {
    unless_closed(write(text))?;
    Ok(Status::Success)
}

/// Writes a warning that has no place in a file.
pub fn warn(message: impl Display) {
    report(format_args!("{WARNING}warning{WARNING:#}: {message}"));
}

/// Writes the assembler's warnings, if there are any.
pub fn warn_of(warnings: &Diagnostics) {
    if !warnings.0.is_empty() {
        report(format_args!("{warnings:#}"));
    }
}

/// A progress bar on standard error, drawn only on a terminal.
pub fn progress(length: usize) -> indicatif::ProgressBar {
    let style = indicatif::ProgressStyle::with_template("{bar:32} {pos}/{len} {wide_msg}");
    let bar = indicatif::ProgressBar::new(length as u64)
        .with_style(style.unwrap_or_else(|_| indicatif::ProgressStyle::default_bar()));
    bar.with_finish(indicatif::ProgressFinish::AndClear)
}

/// A writer that remembers whether its last line is unfinished.
pub struct Tracked<W> {
    pub inner: W,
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
