//! Lines that are kept to be read later, or again.

use crate::{lexer::Token, source::Span};

/// Some whole lines of a file.
#[derive(Clone, Copy)]
pub(crate) struct Block {
    pub span: Span,
    /// The number of the first.
    pub line: u32,
}

impl Block {
    /// Takes off the first line, and returns it and its number.
    pub fn next_line(&mut self, file: &str) -> Option<(Span, u32)> {
        let rest = Some(&file[self.span.range()]).filter(|rest| !rest.is_empty())?;
        let line = Span { end: self.span.start + rest.find('\n').unwrap_or(rest.len()) as u32, ..self.span };
        self.span.start = (line.end + 1).min(self.span.end);
        self.line += 1;
        Some((line, self.line - 1))
    }
}

pub(crate) struct Macro {
    pub name: Span,
    pub parameters: Vec<Token>,
    pub body: Block,
}
