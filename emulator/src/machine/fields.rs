//! Finding the next value in the input, among blank space, commas, semicolons and quotes.
//!
//! Nothing is consumed and nothing is remembered, so a `read` that traps or is taken back leaves
//! no trace. No look ahead passes the end of a line, where a terminal would have to be waited for.

use std::{fmt::Display, io::Write};

use tfpu_isa_spec::{
    Literal,
    text::{Nesting, excerpt},
};

use super::{
    input::{Failure, Input},
    numbers::{Numbers, is_numeric, is_thin},
};

/// The most blank space that `read` passes over to find a literal.
const MAX_BLANK: usize = 1 << 24;

/// How many groups of digits are looked ahead for, within a list.
const MAX_GROUPS: usize = 8;

pub(super) struct Field {
    /// Its text as a literal, without quotes or marks of grouping. It is empty at the end of input.
    pub text: String,
    /// How many bytes lead to its start, and to its end.
    pub start: usize,
    pub end: usize,
}

pub(super) fn next(input: &mut Input, output: &mut dyn Write) -> Result<Field, Failure> {
    let mut scanner = Scanner { numbers: input.numbers, input, output, start: 0, end: 0 };
    let text = match scanner.skip_separators()? {
        None => String::new(),
        Some(quote) if is_quote(quote) => scanner.quoted(quote)?,
        Some(_) => scanner.bare()?,
    };
    Ok(Field { text: scanner.literal(text)?, start: scanner.start, end: scanner.end })
}

/// A byte-order mark and the end-of-file mark of DOS count as space.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\x1a')
}

fn is_separator(character: char) -> bool {
    matches!(character, ',' | ';') || is_blank(character)
}

fn is_quote(character: char) -> bool {
    matches!(character, '"' | '\u{201c}'..='\u{201e}')
}

fn ends_line(character: char) -> bool {
    matches!(character, '\r' | '\n')
}

struct Scanner<'a> {
    input: &'a mut Input,
    output: &'a mut dyn Write,
    numbers: Numbers,
    start: usize,
    end: usize,
}

impl Scanner<'_> {
    #[inline(always)]
    fn peek(&mut self, further: usize) -> Result<Option<char>, Failure> {
        self.input.character(self.end + further, self.output)
    }

    fn has_digit_at(&mut self, further: usize) -> Result<bool, Failure> {
        Ok(self.peek(further)?.is_some_and(|next| next.is_ascii_digit()))
    }

    /// The characters from `further` bytes on that `wanted` takes, up to just past the longest literal.
    #[inline(always)]
    fn look(&mut self, further: usize, mut wanted: impl FnMut(char) -> bool) -> Result<String, Failure> {
        let mut text = String::with_capacity(32);
        while text.len() <= Literal::MAX_LENGTH
            && let Some(character) = self.peek(further + text.len())?
            && !ends_line(character)
            && wanted(character)
        {
            text.push(character);
        }
        Ok(text)
    }

    fn refuse<T>(&self, message: impl Display) -> Result<T, Failure> {
        Err(Failure::Malformed(self.input.locate(self.start, message)))
    }

    /// Moves to the first character of the field, if there is one. An empty field before a value
    /// of the same line is refused, since passing over it would shift the columns.
    fn skip_separators(&mut self) -> Result<Option<char>, Failure> {
        let (mut awaits_value, mut empty) = (ends_line(self.input.byte_before(0).into()), None);
        while let Some(character) = self.peek(0)? {
            if !is_separator(character) || (character == ',' && self.starts_fraction()?) {
                self.start = empty.unwrap_or(self.end);
                return if empty.is_some() {
                    self.refuse("this field is empty")
                } else {
                    Ok(Some(character))
                };
            }
            if ends_line(character) {
                awaits_value = true;
                empty = None;
            } else if !is_blank(character) && std::mem::replace(&mut awaits_value, true) {
                empty.get_or_insert(self.end);
            }
            if self.end > MAX_BLANK {
                return self.refuse(format_args!("no literal within the limit of {MAX_BLANK} bytes"));
            }
            self.end += character.len_utf8();
        }
        Ok(None)
    }

    /// Whether the comma here starts a number such as `,5`.
    fn starts_fraction(&mut self) -> Result<bool, Failure> {
        let before = self.input.byte_before(self.end);
        Ok(self.numbers == Numbers::DecimalComma
            && (before.is_ascii_whitespace() || before == b';')
            && self.has_digit_at(1)?)
    }

    fn quoted(&mut self, quote: char) -> Result<String, Failure> {
        let inside = self.look(quote.len_utf8(), |next| !is_quote(next))?;
        self.end += quote.len_utf8() + inside.len();
        let Some(close) = self.peek(0)?.filter(|&next| is_quote(next)) else {
            return self.refuse("this quote is not closed");
        };
        self.end += close.len_utf8();
        let inside = inside.trim_matches(is_blank);
        let is_marked = inside.contains(|next| next == ',' || is_thin(next));
        if inside.is_empty() {
            self.refuse("this field is empty")
        } else if !self.peek(0)?.is_none_or(is_separator) {
            self.refuse("text follows the closing quote of this field")
        } else if is_marked && !self.numbers.joins() && !readings(inside).is_empty() {
            self.refuse(format_args!(
                "`{}` has marks; say what they mean with {}",
                excerpt(inside),
                readings(inside).join(" or ")
            ))
        } else {
            Ok(inside.to_owned())
        }
    }

    /// Up to a separator outside brackets and the quotes of a character.
    fn piece(&mut self) -> Result<String, Failure> {
        let mut nesting = Nesting::default();
        let text = self.look(0, |next| !(nesting.is_outside(next) && is_separator(next)))?;
        self.end += text.len();
        Ok(text)
    }

    fn bare(&mut self) -> Result<String, Failure> {
        let mut text = self.piece()?;
        while let Some(mark) = self.peek(0)?.filter(|&next| next == ',' || is_thin(next))
            && self.numbers != Numbers::Separate
            && text.len() <= Literal::MAX_LENGTH
            && self.could_join(&text, mark)?
        {
            if !self.numbers.joins() {
                return self.refuse_doubt(&text, mark);
            }
            self.end += mark.len_utf8();
            text.push(mark);
            text += &self.piece()?;
        }
        Ok(text)
    }

    /// Refuses a mark that could join `left` to what follows, and names the options that settle it.
    fn refuse_doubt<T>(&mut self, left: &str, mark: char) -> Result<T, Failure> {
        let mut whole = self.whole(left, |next| is_numeric(next) || (mark != ',' && is_thin(next)))?;
        if readings(&whole).is_empty() {
            whole = self.grouped_start(left)?.unwrap_or(whole);
        }
        let mut choices = readings(&whole);
        if choices.is_empty() {
            choices.push("`--numbers grouped`".to_owned());
        }
        self.refuse(format_args!(
            "`{}` could be one number or several; say which with {} or `--numbers separate` (for several{})",
            excerpt(&whole),
            choices.join(", "),
            if mark == ',' { ", as in a CSV file" } else { "" }
        ))
    }

    /// `left` and what follows it, less any separators at the end.
    fn whole(&mut self, left: &str, wanted: impl Fn(char) -> bool) -> Result<String, Failure> {
        Ok(format!("{left}{}", self.look(0, wanted)?.trim_end_matches(is_separator)))
    }

    /// Whether the mark here could be inside a number that starts with `left`.
    fn could_join(&mut self, left: &str, mark: char) -> Result<bool, Failure> {
        if !self.has_digit_at(mark.len_utf8())? || !left.chars().all(|next| is_numeric(next) || is_thin(next))
        {
            return Ok(false);
        }
        if mark != ',' {
            let count = self.look(mark.len_utf8(), |next| next.is_ascii_digit())?.len();
            let after = self.peek(mark.len_utf8() + count)?;
            return Ok(self.numbers.could_group(left, count, after));
        }
        if self.numbers == Numbers::DecimalComma || self.grouped_start(left)?.is_some() {
            return Ok(true);
        }
        Ok(match self.numbers {
            // Where commas separate values, they may also group digits, but are no decimal marks.
            _ if self.input.byte_before(self.start) == b',' => false,
            // What is not yet a number is joined all the same, to be refused.
            Numbers::Grouped => {
                let is_complete = left.contains(',') && self.numbers.literal(left).is_some();
                !left.contains('.') && !is_complete
            }
            _ => !readings(&self.whole(left, is_numeric)?).is_empty(),
        })
    }

    /// The longest number with groups of digits that `left` and the next few pieces of a list make.
    fn grouped_start(&mut self, left: &str) -> Result<Option<String>, Failure> {
        if left.contains('.') {
            return Ok(None);
        }
        let mut commas = 0;
        let ahead = self.look(0, |next| {
            commas += usize::from(next == ',');
            is_numeric(next) && commas <= MAX_GROUPS
        })?;
        let ends = ahead.match_indices(',').map(|(end, _)| end).chain([ahead.len()]);
        let ends_in_group = |part: &&str| {
            let last = part.rsplit(',').next().unwrap_or_default();
            last.bytes().take_while(u8::is_ascii_digit).count() == 3
        };
        let mut numbers =
            ends.rev().map(|end| &ahead[..end]).filter(ends_in_group).map(|part| left.to_owned() + part);
        Ok(numbers.find(|number| Numbers::Grouped.literal(number).is_some()))
    }

    /// The literal for a field, whose marks must stand where its convention has them.
    fn literal(&self, text: String) -> Result<String, Failure> {
        if !self.numbers.joins()
            || text.is_empty()
            || !text.chars().all(|next| is_numeric(next) || is_blank(next))
        {
            return Ok(text);
        }
        if let Some(literal) = self.numbers.literal(&text) {
            return Ok(literal);
        }
        let mut choices = readings(&text);
        if text.contains(',') && text.split(',').all(|piece| piece.parse::<Literal>().is_ok()) {
            choices.push("`--numbers separate` (for several, as in a CSV file)".to_owned());
        }
        let advice =
            if choices.is_empty() { String::new() } else { format!("; try {}", choices.join(" or ")) };
        self.refuse(format_args!(
            "`{}` is not a number under `--numbers {}`{advice}",
            excerpt(&text),
            self.numbers.name()
        ))
    }
}

/// The options under which some text is one number, each with that number.
fn readings(text: &str) -> Vec<String> {
    let reading = |numbers: Numbers| {
        Some(format!("`--numbers {}` (for {})", numbers.name(), excerpt(&numbers.literal(text)?)))
    };
    [Numbers::Grouped, Numbers::DecimalComma].into_iter().filter_map(reading).collect()
}
