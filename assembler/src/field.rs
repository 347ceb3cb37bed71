//! The format of a `printf`, as characters and fields.

use nom::{
    IResult, Parser,
    branch::alt,
    bytes::complete::{tag, take_while},
    character::complete::{char, none_of, one_of, u32},
    combinator::{opt, success, value},
    sequence::preceded,
};
use tfpu_isa_spec::{Opcode, Style, text};

use crate::{
    error::{Error, Result},
    source::Span,
};

const FIELDS: &str =
    "the fields are %v, %d, %x, %o, %b, %f, %e, %g, %s and %c, as in %05d, %-8s, %+8.3f and %*.*f; %% is a %";

/// A number of digits or columns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Count {
    Written(u32),
    /// `*`, which takes a value.
    Taken,
}

impl Count {
    pub fn written(self) -> Option<u32> {
        if let Self::Written(count) = self { Some(count) } else { None }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    pub flags: &'a str,
    pub columns: Count,
    pub digits: Option<Count>,
    pub letter: char,
}

impl Field<'_> {
    pub fn pads_right(self) -> bool {
        self.flags.contains('-')
    }

    /// The instruction that writes this field without a style, if one does.
    pub fn plain_opcode(self) -> Option<Opcode> {
        let has_flags = self.flags.chars().any(|flag| flag != '-' || self.columns == Count::Taken);
        match (self.letter, self.digits) {
            _ if has_flags => None,
            ('f', _) => Some(Opcode::WriteFix),
            ('e', _) => Some(Opcode::WriteSci),
            ('g', _) => Some(Opcode::WriteSig),
            ('v' | 'd', None) => Some(Opcode::WritePad),
            ('s', None) => Some(Opcode::WriteStr),
            ('c', None) if self.columns == Count::Written(0) => Some(Opcode::Putc),
            _ => None,
        }
    }

    /// Its style, with 0 for each `*`, if its counts are within their limit.
    pub fn style(self) -> Option<Style> {
        let or_zero = |count: Count| count.written().unwrap_or(0);
        Style::new(self.flags, self.letter, self.digits.map(or_zero), or_zero(self.columns))
    }

    /// Why it has no meaning, if it has none.
    fn fault(self) -> Option<&'static str> {
        match self.letter {
            'v' | 'c' if self.digits.is_some() => Some("%v and %c take no digits; %.6g gives a number six"),
            'x' | 'X' | 'o' | 'b' => None,
            _ if self.flags.contains('#') => {
                Some("only %x, %o and %b take `#`; %e and %f keep their zeros without it")
            }
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Piece<'a> {
    Character(char),
    Field(Field<'a>),
}

impl Piece<'_> {
    /// How many values it takes.
    pub fn values(&self) -> usize {
        let Self::Field(field) = self else { return 0 };
        1 + usize::from(field.columns == Count::Taken) + usize::from(field.digits == Some(Count::Taken))
    }
}

fn piece(input: &str) -> IResult<&str, Piece<'_>> {
    let count = || alt((value(Count::Taken, char('*')), u32.map(Count::Written), success(Count::Written(0))));
    let flags = take_while(|flag| Style::FLAGS.contains(flag));
    // C's sizes, as in `%ld`, mean nothing here.
    let sizes = take_while(|size| "hlLjzt".contains(size));
    let letter = preceded(sizes, alt((one_of(Style::LETTERS), value('d', one_of("iu")))));
    let field = (flags, count(), opt(preceded(char('.'), count())), letter)
        .map(|(flags, columns, digits, letter)| Field { flags, columns, digits, letter });
    alt((
        alt((none_of("%"), value('%', tag("%%")))).map(Piece::Character),
        preceded(char('%'), field).map(Piece::Field),
    ))
    .parse(input)
}

pub(crate) fn pieces(mut format: &str, span: Span) -> Result<Vec<Piece<'_>>> {
    let refuse =
        |field: &str, hint: &str| Error::Field(text::excerpt(field)).with_hint(span, hint.to_owned());
    let mut pieces = Vec::new();
    while !format.is_empty() {
        let Ok((rest, piece)) = piece(format) else {
            let end =
                format.find(|next: char| next.is_ascii_alphabetic()).map_or(format.len(), |end| end + 1);
            let hint = match format[..end].chars().last() {
                Some('a' | 'A') => "%v writes a real so that it reads back exactly",
                Some('p') => "an address is an integer, for %d or %x",
                _ => FIELDS,
            };
            return Err(refuse(&format[..end], hint));
        };
        if let Piece::Field(field) = piece {
            if let Some(hint) = field.fault() {
                return Err(refuse(&format[..format.len() - rest.len()], hint));
            }
            if field.style().is_none() {
                return Err(Error::Limit(Style::MOST as usize, "digits or columns in a field").at(span));
            }
        }
        pieces.push(piece);
        format = rest;
    }
    Ok(pieces)
}
