//! The parts of a command's line.

use tfpu_isa_spec::text::{Nesting, excerpt};

use crate::error::Error;

/// The first word of a line, and the rest. No space is needed in `x/4`, `p$1`, `printf"` and `if(`.
pub fn split(line: &str) -> (&str, &str) {
    let line = line.trim();
    let ends_word = |&(index, next): &(usize, char)| match next {
        '$' | '"' => index > 0 && line.starts_with(char::is_alphabetic),
        '(' => matches!(&line[..index], "if" | "while" | "printf"),
        _ => next.is_whitespace() || next == '/',
    };
    let (word, rest) = line.split_at(line.char_indices().find(ends_word).map_or(line.len(), |end| end.0));
    (word, rest.trim_start())
}

/// Where a character first stands outside brackets and quotes, and before any comment.
fn find_outside(text: &str, wanted: char) -> Option<usize> {
    let mut nesting = Nesting::default();
    let mut outside = text.char_indices().filter(|&(_, next)| nesting.is_outside(next));
    let (index, found) = outside.find(|&(_, next)| next == wanted || next == ';')?;
    (found == wanted).then_some(index)
}

/// What stands before and after the first such character.
pub fn split_outside(text: &str, separator: char) -> Option<(&str, &str)> {
    let index = find_outside(text, separator)?;
    Some((text[..index].trim(), text[index + separator.len_utf8()..].trim()))
}

/// What stands before an `if`, and the condition after it.
pub fn split_condition(text: &str) -> (&str, Option<&str>) {
    let is_keyword = |&index: &usize| {
        text[..index].chars().next_back().is_none_or(char::is_whitespace)
            && text[index + 2..].chars().next().is_none_or(|next| next.is_whitespace() || next == '(')
    };
    match text.match_indices("if").map(|found| found.0).find(is_keyword) {
        Some(index) => (text[..index].trim(), Some(text[index + 2..].trim())),
        None => (text.trim(), None),
    }
}

/// `TARGET = VALUE`, or with an operator `TARGET += VALUE`.
pub struct Assignment<'a> {
    pub target: &'a str,
    pub operator: Option<&'static str>,
    pub value: &'a str,
}

impl<'a> Assignment<'a> {
    pub fn of(text: &'a str) -> Option<Self> {
        const OPERATORS: [&str; 11] = ["**", "<<", ">>", "+", "-", "*", "/", "%", "&", "|", "^"];
        let index = find_outside(text, '=')?;
        let before = &text[..index];
        let value = &text[index + 1..];
        let operator = OPERATORS.into_iter().find(|operator| before.ends_with(operator));
        let target = &before[..index - operator.map_or(0, str::len)];
        let compares = value.starts_with('=') || target.ends_with(['<', '>', '!']);
        (!compares).then(|| Self { target: target.trim(), operator, value: value.trim() })
    }
}

/// gdb's `/4x`.
#[derive(Clone, Default)]
pub struct Modifiers {
    pub count: Option<u32>,
    pub letters: String,
}

impl Modifiers {
    /// Those that `text` starts with, and the rest of it.
    pub fn of<'a>(text: &'a str, allowed: &str) -> Result<(Self, &'a str), Error> {
        let Some(text) = text.strip_prefix('/') else { return Ok((Self::default(), text)) };
        let (written, rest) =
            text.split_at(text.find(|next| " \t$([*&".contains(next)).unwrap_or(text.len()));
        let letters = written.trim_start_matches(|next: char| next.is_ascii_digit());
        if letters.chars().any(|letter| !allowed.contains(letter)) {
            let written = excerpt(written);
            let known: String = allowed.chars().map(|letter| format!(" /{letter}")).collect();
            let hint = if letters.contains('u') { "; every integer has a sign, so write `/d`" } else { "" };
            return Err(Error::message(format_args!("unknown format `/{written}`; there are{known}{hint}")));
        }
        let digits = &written[..written.len() - letters.len()];
        let count = (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX));
        Ok((Self { count, letters: letters.to_owned() }, rest.trim_start()))
    }
}

/// The value of plain digits. One that is too large for a line or a count of lines saturates.
pub fn digits(text: &str) -> Option<u32> {
    let is_number = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| text.parse().unwrap_or(u32::MAX))
}

/// Those of `existing` that a list such as `1 3-5` names, or all for an empty list. Each item must
/// name one at least. `number` reads one end of a range.
pub fn numbers(
    list: &str,
    what: &str,
    existing: impl Iterator<Item = u32>,
    number: impl Fn(&str) -> Option<u32>,
) -> Result<Vec<u32>, Error> {
    let mut existing: Vec<(u32, bool)> = existing.map(|number| (number, list.is_empty())).collect();
    for item in list.split(|next: char| next.is_whitespace() || next == ',').filter(|item| !item.is_empty()) {
        let (first, last) = item.split_once('-').unwrap_or((item, item));
        let range = number(first).zip(number(last)).map(|(first, last)| first..=last);
        let is_named = |number: &u32| range.as_ref().is_some_and(|range| range.contains(number));
        if !existing.iter().any(|(number, _)| is_named(number)) {
            return Err(Error::message(format_args!("there is no {what} `{}`", excerpt(item))));
        }
        existing.iter_mut().for_each(|(number, is_chosen)| *is_chosen |= is_named(number));
    }
    Ok(existing.into_iter().filter_map(|(number, is_chosen)| is_chosen.then_some(number)).collect())
}

/// Whether `word` is `name`, or its start.
pub fn abbreviates(word: &str, name: &str) -> bool {
    !word.is_empty() && name.starts_with(word)
}
