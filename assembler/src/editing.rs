//! What an editor needs to know of the language. This is internal to tfpu's own fronts.

use std::ops::Range;

use logos::Logos;
use tfpu_isa_spec::{Opcode, Register};

use crate::lexer::{Kind, is_keyword};

/// Each directive's name, what it takes, and its meaning.
pub const DIRECTIVES: &[(&str, &str, &str)] = &[
    (".const", "NAME = VALUE", "a constant; it may use later ones"),
    (".alias", "NAME = REGISTER, ...", "another name for a register"),
    (".word", "VALUE, ...", "words of data, or entry links"),
    (".raw", "0t..., ...", "any words at all, even instructions"),
    (".string", "\"text\"", "a character in each word, then false"),
    (".space", "COUNT", "words of zeros"),
    (".include", "\"file\"", "the lines of another file"),
    (".macro", "NAME a, b", "define a macro, up to .endm"),
    (".endm", "", "end a macro"),
    (".rept", "COUNT[, i]", "repeat the lines up to .endr; i counts from 0"),
    (".endr", "", "end a repetition"),
    (".if", "TEST", "assemble the next lines only if the test holds"),
    (".elif", "TEST", "or else the next, if this test holds"),
    (".else", "", "or else the next"),
    (".endif", "", "end an .if"),
    (".assert", "TEST[, \"message\"]", "an error unless the test holds"),
    (".width", "N", "the trits in the program's words"),
    (".round", "MODE", "the program's rounding mode"),
];

pub(crate) fn directive_names() -> impl Iterator<Item = &'static str> {
    DIRECTIVES.iter().map(|row| row.0)
}

/// What a part of a line is, as far as that line alone tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// A name where it is defined: a label, a constant, an alias or a macro.
    Definition,
    /// An instruction's name, at the head of a statement.
    Mnemonic,
    /// A directive's name there.
    Directive,
    /// Any other name there, which only a macro could have.
    Call,
    /// A register, by its number or its standard name.
    Register,
    /// Any other name.
    Name,
    /// A number, a character or a truth value.
    Literal,
    /// Text in double quotes.
    String,
    /// An operator or a separator.
    Punctuation,
    /// A comment.
    Comment,
    /// Characters that are no token.
    Stray,
}

/// The bytes and the class of each part of a line.
pub fn classify(line: &str) -> Vec<(Range<usize>, Class)> {
    let tokens: Vec<_> = Kind::lexer(line).spanned().collect();
    let kind_at = |index: usize| tokens.get(index).and_then(|(kind, _)| kind.ok());
    let labels = (0..).step_by(2).take_while(|index| kind_at(index + 1) == Some(Kind::Colon));
    let head = 2 * labels.count();
    let mut parts: Vec<(Range<usize>, Class)> = Vec::new();
    for (index, (kind, range)) in tokens.iter().enumerate() {
        let range = line.ceil_char_boundary(range.start)..line.ceil_char_boundary(range.end);
        let text = &line[range.clone()];
        let names_macro = || index == head + 1 && line[parts[head].0.clone()].eq_ignore_ascii_case(".macro");
        let class = match kind {
            Ok(Kind::Name | Kind::Dotted) if index == head => class_of_head(text),
            Ok(Kind::Name | Kind::Dotted)
                if index < head || kind_at(index + 1) == Some(Kind::Assign) || names_macro() =>
            {
                Class::Definition
            }
            Ok(Kind::Name) if is_keyword(text) => Class::Literal,
            Ok(Kind::Name) if Register::from_name(text).or(Register::from_standard_name(text)).is_some() => {
                Class::Register
            }
            Ok(Kind::Name | Kind::Dotted | Kind::Escaped) => Class::Name,
            Ok(Kind::Literal) => Class::Literal,
            Ok(Kind::String) => Class::String,
            Ok(_) => Class::Punctuation,
            Err(()) => Class::Stray,
        };
        parts.push((range, class));
    }
    // After the last token, the lexer has skipped only spaces and any comment.
    let end = parts.last().map_or(0, |(range, _)| range.end);
    parts.extend(line[end..].find(';').map(|start| (end + start..line.len(), Class::Comment)));
    parts
}

fn class_of_head(name: &str) -> Class {
    if Opcode::from_mnemonic(name).is_some() || name.eq_ignore_ascii_case("printf") {
        Class::Mnemonic
    } else if name.starts_with('.') {
        Class::Directive
    } else {
        Class::Call
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::{Class::*, *};

    fn parts(line: &str) -> Vec<(&str, Class)> {
        let named = classify(line).into_iter().filter(|part| part.1 != Punctuation);
        named.map(|(range, class)| (&line[range], class)).collect()
    }

    #[test]
    fn a_name_is_classed_by_its_place() {
        assert_eq!(
            parts("add: .x: ADD t0, add, ';' ; é"),
            [
                ("add", Definition),
                (".x", Definition),
                ("ADD", Mnemonic),
                ("t0", Register),
                ("add", Name),
                ("';'", Literal),
                ("; é", Comment)
            ]
        );
        assert_eq!(parts(".const π = inf"), [(".const", Directive), ("π", Definition), ("inf", Literal)]);
        assert_eq!(parts(".macro say a"), [(".macro", Directive), ("say", Definition), ("a", Name)]);
        assert_eq!(parts("say \"a;b\" 😀"), [("say", Call), ("\"a;b\"", String), ("😀", Stray)]);
    }
}
