//! Completion, hints and colour for the line that is being typed.

use std::borrow::Cow;

use rustyline::{
    Context, Helper,
    completion::{Completer, Pair},
    highlight::Highlighter,
    hint::{Hint, Hinter},
    validate::Validator,
};
use tfpu_repl::{
    Completion,
    report::style::{FAINT, STRONG},
};

use super::file_names;

pub struct Assistant(pub tfpu_repl::Completer);

/// How a command or an instruction goes on. It is shown, and never inserted.
pub struct Usage(String);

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
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let pair = |word: String| Pair { display: word.trim_end().to_owned(), replacement: word };
        match self.0.complete(&line[..position]) {
            Completion::File(start) => Ok((start, file_names::complete(&line[start..position]))),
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
