//! Finding the lines `; @key value` of a scenario's file.

use std::ops::Range;

/// A comment `; @key value`, with the place of its key and value.
pub(super) struct Entry<'a> {
    pub key: &'a str,
    pub value: &'a str,
    pub span: Range<usize>,
}

impl<'a> Entry<'a> {
    /// Reads the text after a `;`, which ends at the byte `end` of the file.
    fn parse(comment: &'a str, end: usize) -> Option<Self> {
        let entry = comment.trim_start_matches(';').trim_start().strip_prefix('@')?;
        let (key, value) = entry.split_once(char::is_whitespace).unwrap_or((entry, ""));
        let start = end - entry.len();
        Some(Self { key, value: value.trim(), span: start..start + entry.trim_end().len() })
    }
}

/// Each line, and the byte at which it ends.
fn lines(source: &str) -> impl Iterator<Item = (&str, usize)> {
    source.split_inclusive('\n').scan(0, |end, line| {
        *end += line.len();
        Some((line, *end))
    })
}

/// The entries that have a line to themselves.
pub(super) fn on_own_lines(source: &str) -> impl Iterator<Item = Entry<'_>> {
    lines(source).filter_map(|(line, end)| Entry::parse(line.trim_start().strip_prefix(';')?, end))
}

/// Those that stand after code, and so do not count.
pub(super) fn after_code(source: &str) -> impl Iterator<Item = Entry<'_>> {
    lines(source).filter(|(line, _)| !line.trim_start().starts_with(';')).flat_map(|(line, end)| {
        let mut offset = end - line.len() + comment_start(line);
        line[comment_start(line)..].split(';').filter_map(move |piece| {
            offset += piece.len() + 1;
            Entry::parse(piece, offset - 1)
        })
    })
}

/// The first `;` outside quotes, or else the end.
fn comment_start(line: &str) -> usize {
    let mut quote = None;
    let mut bytes = line.bytes().enumerate();
    while let Some((index, byte)) = bytes.next() {
        match (quote, byte) {
            (None, b';') => return index,
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(_), b'\\') => _ = bytes.next(),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
    }
    line.len()
}
