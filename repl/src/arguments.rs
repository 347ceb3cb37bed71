//! The parts of a command's line.

use tfpu_isa_spec::text::excerpt;

use crate::error::Error;

/// The first word of a line, and the rest. A `/` ends the word, as in `x/4`.
pub fn split(line: &str) -> (&str, &str) {
    let line = line.trim();
    let (word, rest) =
        line.split_at(line.find(|next: char| next.is_whitespace() || next == '/').unwrap_or(line.len()));
    (word, rest.trim_start())
}

/// The numbers in a list, each of which must pass `exists`.
pub fn numbers(list: &str, what: &str, exists: impl Fn(u32) -> bool) -> Result<Vec<u32>, Error> {
    let number = |text: &str| {
        text.parse()
            .ok()
            .filter(|&number| exists(number))
            .ok_or_else(|| Error::message(format_args!("there is no {what} `{}`", excerpt(text))))
    };
    list.split([' ', '\t', ',']).filter(|text| !text.is_empty()).map(number).collect()
}
