//! Reports, on standard output and standard error.

use std::{
    fmt::Display,
    io::{self, Write},
};

use tfpu_assembler::Diagnostics;
use tfpu_repl::report::style;

use crate::{
    failure::{Failure, Status, unless_closed},
    stream,
};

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
    report(style::warning(message));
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

/// Tells the user of a failure. A reader that has closed its pipe has all it wanted, so that is none.
pub fn fail(failure: Failure) -> Status {
    let status = match failure {
        _ if failure.is_closed_pipe() => return Status::Success,
        Failure::Usage(_) => Status::Usage,
        _ => Status::Failed,
    };
    report(tfpu_repl::Error::from(failure).report());
    status
}
