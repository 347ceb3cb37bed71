//! The names of files at the prompt. Whatever completion writes is read back as the same name.

use std::path::{MAIN_SEPARATOR, Path, PathBuf, is_separator};

use rustyline::completion::Pair;
use tfpu_isa_spec::text::visible;

use crate::files;

/// Where a backslash separates folders, it escapes nothing.
const HAS_ESCAPES: bool = MAIN_SEPARATOR != '\\';

/// A name with escapes as in a shell, and with `\u{1b}` for a character that cannot be shown.
fn escape(name: &str) -> String {
    let escaped = |next: char| match next.to_string() {
        plain if visible(&plain) != plain || (next.is_whitespace() && next != ' ') => {
            next.escape_unicode().to_string()
        }
        plain if HAS_ESCAPES && " \"'\\,;=<(".contains(next) => format!("\\{plain}"),
        plain => plain,
    };
    name.chars().map(escaped).collect()
}

/// The character that `u{1b}` at the start of some text stands for, and the rest of the text.
fn coded(text: &str) -> Option<(char, &str)> {
    let (digits, rest) = text.strip_prefix("u{")?.split_once('}')?;
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))
}

/// A name without its escapes and its quotes, of which the last may be missing.
fn unescape(typed: &str) -> String {
    if let Some(rest) = typed.strip_prefix('\'') {
        return rest.strip_suffix('\'').unwrap_or(rest).to_owned();
    }
    let mut rest = typed.strip_prefix('"').map_or(typed, |rest| rest.strip_suffix('"').unwrap_or(rest));
    let mut name = String::new();
    while HAS_ESCAPES && let Some((plain, escaped)) = rest.split_once('\\') {
        let mut characters = escaped.chars();
        // A backslash at the end has lost its space, since a line is trimmed.
        let (next, after) = coded(escaped).unwrap_or((characters.next().unwrap_or(' '), characters.as_str()));
        name += plain;
        name.push(next);
        rest = after;
    }
    name + rest
}

fn with_home(name: &str) -> PathBuf {
    match (Path::new(name).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => name.into(),
    }
}

/// The file that a name means. One that has just the name that was typed comes first.
pub fn path(typed: &str) -> PathBuf {
    let plain = typed.trim_matches(['"', '\'']);
    if Path::new(plain).exists() { plain.into() } else { with_home(&unescape(typed)) }
}

/// The names in a folder, with a separator after those of folders.
fn entries(folder: &str) -> impl Iterator<Item = String> {
    let entries = Path::new(".").join(with_home(folder)).read_dir().into_iter().flatten().flatten();
    entries.filter_map(|entry| {
        let mut name = entry.file_name().into_string().ok()?;
        name.extend(entry.path().is_dir().then_some(MAIN_SEPARATOR));
        Some(name)
    })
}

/// The files and the built-in programs whose names start with what was typed.
pub fn complete(typed: &str) -> Vec<Pair> {
    let start = unescape(typed);
    let folder = start.trim_end_matches(|next| !is_separator(next));
    let mut names: Vec<String> = entries(folder).map(|name| format!("{folder}{name}")).collect();
    if start.starts_with('@') {
        let paths = files::PROGRAMS.all().into_iter().map(|(path, _)| path);
        names.extend(paths.filter_map(|path| Some(format!("@{}", path.strip_suffix(".tasm")?))));
    }
    // What several names have in common may end inside an escape.
    names.retain(|name| name.starts_with(&start) || escape(name).starts_with(typed));
    names.sort();
    let pair = |name: &String| Pair {
        display: visible(name.strip_prefix(folder).unwrap_or(name)),
        replacement: escape(name),
    };
    names.iter().map(pair).collect()
}
