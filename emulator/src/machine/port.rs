//! What the instructions for input and output do, once their operands have passed the guards.

use std::io::{self, Write};

use tfpu_isa_spec::{Literal, Rounded, Rounding, Style, Trits};

use super::{
    fields::{self, Field},
    input::{Failure, Input},
    numbers::respelt,
};

/// A word from the input, which is not yet consumed.
pub(super) struct Received {
    pub word: Rounded<Trits>,
    /// The literal that it was read from, if it was.
    pub text: String,
    /// How many bytes lead to its start, and to its end.
    pub start: usize,
    pub length: usize,
    pub at_end: bool,
}

/// `read`. The word may be of any type.
pub(super) fn read(
    input: &mut Input,
    output: &mut dyn Write,
    width: u32,
    mode: Rounding,
) -> Result<Received, Failure> {
    let Field { text, start, end } = fields::next(input, output)?;
    let at_end = text.is_empty();
    let word = if at_end {
        Rounded::exact(Trits::zero(width))
    } else {
        let literal = text.parse::<Literal>().or_else(|error| respelt(&text).parse().map_err(|_| error));
        let word = literal.and_then(|literal| literal.to_word(width, mode));
        word.map_err(|error| Failure::Malformed(input.locate(start, error)))?
    };
    Ok(Received { word, text, start, length: end, at_end })
}

/// `getc`, and `peekc`.
#[inline]
pub(super) fn get_character(
    input: &mut Input,
    output: &mut dyn Write,
    width: u32,
) -> Result<Received, Failure> {
    let character = input.character(0, output)?;
    Ok(Received {
        word: Rounded::exact(Trits::from_bits(width, character.map_or(0, u32::from).into())),
        text: String::new(),
        start: 0,
        length: character.map_or(0, char::len_utf8),
        at_end: character.is_none(),
    })
}

/// `write`, or with a `newline` `print`.
pub(super) fn write(output: &mut dyn Write, word: Trits, mode: Rounding, newline: bool) -> io::Result<()> {
    let mut text = word.literal(mode);
    text.extend(newline.then_some('\n'));
    output.write_all(text.as_bytes())
}

/// The widest field that text is padded to.
pub(super) const MAX_COLUMNS: i128 = Style::MOST as i128;

/// `text` at the right of a field, or at its left if `columns` is negative, unless they are too many.
pub(super) fn padded(text: &str, columns: i128) -> Option<String> {
    if !(-MAX_COLUMNS..=MAX_COLUMNS).contains(&columns) {
        return None;
    }
    let spaces = " ".repeat((columns.unsigned_abs() as usize).saturating_sub(text.chars().count()));
    Some(if columns < 0 { [text, &spaces] } else { [&spaces, text] }.concat())
}

/// `putc`.
#[inline]
pub(super) fn put_character(output: &mut dyn Write, character: char) -> io::Result<()> {
    output.write_all(character.encode_utf8(&mut [0; 4]).as_bytes())
}
