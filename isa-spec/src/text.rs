//! Users' text, on its way in and on its way out.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use nom::{
    Parser,
    branch::alt,
    bytes::complete::{tag, take_while_m_n},
    character::complete::{char, none_of, one_of},
    combinator::{all_consuming, cut, value},
    multi::many0,
    sequence::{delimited, preceded},
};

/// The text of a file, however an editor saved it, with `\n` for every line ending.
///
/// A byte-order mark names UTF-8 or UTF-16. Without one, a zero in the first two bytes means
/// UTF-16, and a line that is not UTF-8 is read as Windows-1252.
pub fn decode(bytes: impl Into<Vec<u8>>) -> String {
    // A file that needs nothing done to it, however large, is not even copied.
    let is_plain = |text: &str| {
        !(text.contains('\r')
            || text.starts_with('\u{feff}')
            || text.ends_with('\x1a')
            || text.bytes().take(2).any(|byte| byte == 0))
    };
    match String::from_utf8(bytes.into()) {
        Ok(text) if is_plain(&text) => text,
        Ok(text) => convert(text.as_bytes()),
        Err(error) => convert(error.as_bytes()),
    }
}

fn convert(bytes: &[u8]) -> String {
    let (encoding, body) = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, length)), _) => (Some(encoding), &bytes[length..]),
        (None, [1..=255, 0, ..]) => (Some(UTF_16LE), bytes),
        (None, [0, 1..=255, ..]) => (Some(UTF_16BE), bytes),
        _ => (None, bytes),
    };
    let text: Cow<'_, str> = match (encoding, str::from_utf8(body)) {
        (Some(encoding), _) if encoding != encoding_rs::UTF_8 => encoding.decode_without_bom_handling(body).0,
        (_, Ok(text)) => text.into(),
        _ => {
            let line = |line| {
                str::from_utf8(line)
                    .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Cow::from)
            };
            body.split_inclusive(|byte| b"\r\n".contains(byte)).map(line).collect::<String>().into()
        }
    };
    // Old DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a');
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() }
}

/// `text` with the minus signs and spaces of word processors replaced by ASCII ones.
pub fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let replace = |character: char| match character {
        '\u{2212}' | '\u{2010}'..='\u{2013}' => '-',
        '\u{200b}' | '\u{feff}' => ' ',
        _ if character.is_whitespace() && !character.is_ascii() => ' ',
        _ => character,
    };
    text.chars().map(replace).collect()
}

/// `text` with everything that would command a terminal, or reorder its line, spelt as an escape.
pub fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if (character.is_control() && character != '\t') || reorders {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// The start of `text`, short enough and safe to quote in a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => visible(&text[..end]) + "...",
        None => visible(text),
    }
}

/// The characters that the inside of a string in double quotes stands for, if its escapes are valid.
pub fn unescape(inside: &str) -> Option<Vec<char>> {
    all_consuming(many0(character('"'))).parse(inside).ok().map(|(_, characters)| characters)
}

/// One character inside `quote` marks, or an escape for one.
pub(crate) fn character<'a>(
    quote: char,
) -> impl Parser<&'a str, Output = char, Error = nom::error::Error<&'a str>> {
    let code = |least, most| {
        take_while_m_n(least, most, |c: char| c.is_ascii_hexdigit())
            .map_opt(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?))
    };
    let escape = alt((
        value('\n', char('n')),
        value('\t', char('t')),
        value('\r', char('r')),
        value('\0', char('0')),
        one_of("\\'\""),
        preceded(char('x'), code(2, 2)),
        delimited(tag("u{"), code(1, 6), char('}')),
    ));
    alt((preceded(char('\\'), cut(escape)), none_of(if quote == '"' { "\"" } else { "'" })))
}

/// Follows brackets and character quotes through a literal, to find where one ends.
#[derive(Clone, Copy, Debug, Default)]
pub struct Nesting {
    depth: usize,
    quoted: bool,
    escaped: bool,
}

impl Nesting {
    /// Takes the next character, and tells whether it stands outside all brackets and quotes.
    pub fn is_outside(&mut self, character: char) -> bool {
        match character {
            _ if self.escaped => self.escaped = false,
            '\\' if self.quoted => self.escaped = true,
            '\'' => self.quoted = !self.quoted,
            _ if self.quoted => {}
            '[' | '(' => self.depth += 1,
            ']' | ')' => self.depth = self.depth.saturating_sub(1),
            _ => return self.depth == 0,
        }
        false
    }
}

/// The items of a list of literals, split at the commas outside them.
pub fn split_list(text: &str) -> Vec<&str> {
    let mut nesting = Nesting::default();
    if text.trim().is_empty() {
        return Vec::new();
    }
    text.split(|character| nesting.is_outside(character) && character == ',').map(str::trim).collect()
}
