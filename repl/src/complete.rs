//! How a line that is being typed could go on.

use std::path::Path;

use indexmap::IndexSet;
use tfpu_isa_spec::{Op, Opcode, Register, text::visible};

use crate::{
    arguments::split,
    commands::{self, Takes},
    names::{CONSTANTS, is_name_part},
    session::Repl,
};

/// The most symbols, and the most names of registers, that are offered.
const MAX_NAMES: usize = 10_000;

/// What could end a line.
#[derive(Debug, PartialEq, Eq)]
pub enum Completion {
    /// The name of a file, which only the front knows, in place of the text from this byte on.
    File(usize),
    /// Any of some words, in place of the text from this byte on. A lone command ends in a space.
    Words(usize, Vec<String>),
}

/// The names that a conversation had at some moment.
pub struct Completer {
    names: Vec<String>,
    /// The program's files, as a location starts with them.
    files: Vec<String>,
}

impl Repl {
    /// What completes the next line.
    pub fn completer(&self) -> Completer {
        let image = &self.program.image;
        let symbols = image.symbols.iter().take(MAX_NAMES).map(|symbol| visible(&symbol.name));
        let used = self.program.prompt.register_names(image, 0..u32::MAX);
        let names = Register::all()
            .map(|register| register.to_string())
            .chain(["pc".to_owned()])
            .chain(
                self.values
                    .variables
                    .keys()
                    .take(MAX_NAMES)
                    .map(|name| name.trim_start_matches('$').to_owned()),
            )
            .chain(symbols)
            .chain(CONSTANTS.map(|row| row.0.to_owned()))
            .chain(used.iter().take(MAX_NAMES).map(|used| used.name.clone()));
        let files = image.files.iter().filter_map(|file| Path::new(&file.name).file_name()?.to_str());
        let files = files.filter(|name| name.chars().all(is_name_part)).map(|name| format!("{name}:"));
        Completer { names: names.collect(), files: files.collect() }
    }
}

impl Completer {
    /// What could follow `typed`.
    pub fn complete(&self, typed: &str) -> Completion {
        let is_first = !typed.trim_start().contains([' ', '/']);
        let start = typed.trim_end_matches(|next| is_name_part(next) || (is_first && next == '-')).len();
        let names = self.names.iter().map(String::as_str);
        let candidates: Vec<&str> = match commands::find(typed).map(|command| command.takes) {
            _ if is_first => commands::topics().collect(),
            Some(Takes::Topic) => commands::topics().collect(),
            Some(Takes::Nothing) => Vec::new(),
            Some(Takes::File) => {
                let rest = typed.trim_start()[split(typed).0.len()..].trim_start();
                let name = rest.strip_prefix('<').map_or(rest, str::trim_start);
                return Completion::File(typed.len() - name.len());
            }
            // A file is offered only where no name fits, so that `mean.tasm` does not hold up `mean`.
            Some(Takes::Location) if names.clone().all(|name| !name.starts_with(&typed[start..])) => {
                let operations = Op::ALL.iter().map(|op| op.mnemonic());
                self.files.iter().map(String::as_str).chain(operations).collect()
            }
            Some(Takes::Words(words)) => words.to_vec(),
            Some(Takes::Values) if names.clone().all(|name| !name.starts_with(&typed[start..])) => {
                Op::ALL.iter().map(|op| op.mnemonic()).collect()
            }
            Some(Takes::Values | Takes::Location) | None => names.collect(),
        };
        let matches: IndexSet<_> =
            candidates.into_iter().filter(|name| name.starts_with(&typed[start..])).collect();
        let ending = if is_first && matches.len() == 1 { " " } else { "" };
        Completion::Words(start, matches.into_iter().map(|name| format!("{name}{ending}")).collect())
    }
}

/// What a command or an instruction takes, if `typed` is just its name and a space.
pub fn usage(typed: &str) -> Option<String> {
    let word = typed.trim_start().strip_suffix(' ').filter(|word| !word.contains(' '))?;
    let of_instruction = || Some(Opcode::from_mnemonic(word)?.syntax().split_once(' ')?.1.to_owned());
    commands::find(word).map(|command| command.usage.to_owned()).or_else(of_instruction)
}
