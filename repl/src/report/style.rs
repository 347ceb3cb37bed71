//! The styles of reports.

use anstyle::{AnsiColor, Style};

/// An error or a trap.
pub const ERROR: Style = AnsiColor::Red.on_default().bold();
/// A warning.
pub const WARNING: Style = AnsiColor::Yellow.on_default().bold();
/// A success.
pub const GOOD: Style = AnsiColor::Green.on_default();
/// What matters most in a line.
pub const STRONG: Style = Style::new().bold();
/// What matters least.
pub const FAINT: Style = Style::new().dimmed();
/// An exponent's trits.
pub const EXPONENT: Style = AnsiColor::Cyan.on_default();
/// A significand's trits.
pub const SIGNIFICAND: Style = AnsiColor::Green.on_default();
/// A point's trits, and the current line.
pub const POINT: Style = AnsiColor::Yellow.on_default().bold();

/// A warning that has no place in a file.
pub fn warning(message: impl std::fmt::Display) -> String {
    format!("{WARNING}warning{WARNING:#}: {message}")
}
