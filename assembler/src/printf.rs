//! `printf`, which is expanded to an instruction for each character and each field of its format.

use nom::{
    IResult, Parser,
    branch::alt,
    bytes::complete::{tag, take_while},
    character::complete::{char, none_of, one_of, u32},
    combinator::{not, opt, value},
    sequence::preceded,
};
use tfpu_isa_spec::{Notation, Opcode, Register, SourceLine, text};

use crate::{
    error::{Error, Result},
    lexer::{Kind, Token},
    parser::{self, parse},
    program::Program,
    source::Span,
};

const FIELDS: &str =
    "the fields are %v, %d, %f, %e, %g, %s and %c, as in %8d, %-8s, %8.3f and %*.*f; %% is a %";

/// A number of digits or columns.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Count {
    Written(u32),
    /// `*`, which takes a value.
    Taken,
}

#[derive(Clone, Copy)]
struct Field {
    opcode: Opcode,
    pads_right: bool,
    columns: Count,
    /// There are some just if the instruction takes them.
    digits: Option<Count>,
}

#[derive(Clone, Copy)]
enum Piece {
    Character(char),
    Field(Field),
}

impl Piece {
    /// How many values it takes.
    fn values(&self) -> usize {
        let Self::Field(field) = self else { return 0 };
        1 + usize::from(field.columns == Count::Taken) + usize::from(field.digits == Some(Count::Taken))
    }
}

fn piece(input: &str) -> IResult<&str, Piece> {
    let count = || alt((value(Count::Taken, char('*')), u32.map(Count::Written)));
    // C pads with zeros after a `0`, which this cannot. C's sizes, as in `%ld`, mean nothing here.
    let columns = preceded(not(char('0')), opt(count()));
    let letter = preceded(take_while(|size| "hlL".contains(size)), one_of("vdiufegsc"));
    let field = (opt(char('-')), columns, opt(preceded(char('.'), count())), letter).map_opt(
        |(minus, columns, digits, letter)| {
            let or_six = digits.or(Some(Count::Written(6)));
            let (opcode, digits) = match letter {
                'f' => (Opcode::WriteFix, or_six),
                'e' => (Opcode::WriteSci, or_six),
                'g' => (Opcode::WriteSig, or_six),
                _ if digits.is_some() => return None,
                'c' if columns.is_some() => return None,
                'c' => (Opcode::Putc, None),
                's' => (Opcode::WriteStr, None),
                _ => (Opcode::WritePad, None),
            };
            let (pads_right, columns) = (minus.is_some(), columns.unwrap_or(Count::Written(0)));
            (!pads_right || columns != Count::Taken).then_some(Field { opcode, pads_right, columns, digits })
        },
    );
    alt((
        alt((none_of("%"), value('%', tag("%%")))).map(Piece::Character),
        preceded(char('%'), field).map(Piece::Field),
    ))
    .parse(input)
}

fn pieces(mut format: &str, span: Span) -> Result<Vec<Piece>> {
    let mut pieces = Vec::new();
    while !format.is_empty() {
        let (rest, piece) = piece(format).map_err(|_| {
            let end =
                format.find(|next: char| next.is_ascii_alphabetic()).map_or(format.len(), |end| end + 1);
            Error::Field(text::excerpt(&format[..end])).with_hint(span, FIELDS.to_owned())
        })?;
        if let Piece::Field(Field { columns, digits, .. }) = piece
            && [Some(columns), digits]
                .iter()
                .any(|count| matches!(count, &Some(Count::Written(count)) if count as usize > Notation::MAX_DIGITS))
        {
            return Err(Error::Limit(Notation::MAX_DIGITS, "digits or columns in a field").at(span));
        }
        pieces.push(piece);
        format = rest;
    }
    Ok(pieces)
}

/// One `printf` that is being expanded.
struct Expansion<'a> {
    program: &'a mut Program,
    head: Span,
    line: SourceLine,
}

impl Expansion<'_> {
    fn token(&self, kind: Kind, value: u32) -> Token {
        Token { kind, span: self.head, value }
    }

    fn place(&mut self, opcode: Opcode, operands: &[&[Token]]) -> Result<()> {
        let operands = operands.join(&self.token(Kind::Comma, 0));
        self.program.spend(operands.len(), self.head)?;
        self.program.place(opcode, self.head, &operands, self.line)
    }

    fn character(&mut self, character: char) -> Result<()> {
        self.place(Opcode::Putc, &[&[self.token(Kind::Character, character.into())]])
    }

    /// `values` are those of the field's stars, and then its own.
    fn field(&mut self, field: Field, values: &[&[Token]]) -> Result<()> {
        let mut values = values.iter().map(|value| value.to_vec());
        let mut count = |count, is_negative: bool| match count {
            Count::Taken => values.next().unwrap_or_default(),
            Count::Written(count) => {
                let sign = is_negative.then(|| self.token(Kind::Minus, 0));
                sign.into_iter().chain([self.token(Kind::Counter, count)]).collect()
            }
        };
        let columns = count(field.columns, field.pads_right);
        let digits = field.digits.map(|digits| count(digits, false));
        let value = values.next().unwrap_or_default();
        match (field.opcode, value.as_slice(), digits) {
            (opcode, _, Some(digits)) => self.number(opcode, [&value, &digits, &columns]),
            (Opcode::Putc, ..) => self.place(Opcode::Putc, &[&value]),
            (Opcode::WriteStr, &[quoted @ Token { kind: Kind::String, .. }], _) => self.text(field, quoted),
            (Opcode::WriteStr, ..) => {
                let [open, close] = [Kind::OpenBracket, Kind::CloseBracket].map(|kind| [self.token(kind, 0)]);
                self.place(Opcode::WriteStr, &[&[&open, value.as_slice(), &close].concat(), &columns])
            }
            (opcode, ..) => self.place(opcode, &[&value, &columns]),
        }
    }

    /// A `%s` whose value is a string in quotes.
    fn text(&mut self, field: Field, quoted: Token) -> Result<()> {
        let Count::Written(columns) = field.columns else {
            return Err(Error::Rule("a string in quotes cannot take its columns from a `*`").at(quoted.span));
        };
        let characters = self.program.string(quoted)?;
        let spaces = vec![' '; (columns as usize).saturating_sub(characters.len())];
        let parts = if field.pads_right { [characters, spaces] } else { [spaces, characters] };
        parts.into_iter().flatten().try_for_each(|character| self.character(character))
    }

    /// These instructions take their value from a register, so a constant borrows one.
    fn number(&mut self, opcode: Opcode, operands: [&[Token]; 3]) -> Result<()> {
        let [value, digits, columns] = operands;
        let registers = operands.map(|operand| match *operand {
            [token] => self.program.register(token, self.program.next_address()),
            _ => None,
        });
        if registers[0].is_some() {
            return self.place(opcode, &operands);
        }
        let free = (1..).find(|&number| !registers.contains(&Register::new(number))).unwrap_or_default();
        let borrowed = [self.token(Kind::Register, free as u32)];
        self.place(Opcode::Push, &[&borrowed])?;
        self.place(Opcode::Li, &[&borrowed, value])?;
        self.place(opcode, &[&borrowed, digits, columns])?;
        self.place(Opcode::Pop, &[&borrowed])
    }
}

impl Program {
    pub fn printf(&mut self, head: Span, rest: &[Token], line: SourceLine) -> Result<()> {
        let mut arguments = parser::arguments(rest);
        let quoted = parse(parser::string, arguments.next().unwrap_or_default(), head, &self.sources)?;
        self.spend(quoted.span.range().len(), quoted.span)?;
        let pieces = pieces(&String::from_iter(self.string(quoted)?), quoted.span)?;
        let (values, expected) = (arguments.collect::<Vec<_>>(), pieces.iter().map(Piece::values).sum());
        if values.len() != expected {
            return Err(Error::Values(expected, values.len()).at(quoted.span));
        }
        let (mut expansion, mut values) = (Expansion { program: self, head, line }, values.as_slice());
        for piece in pieces {
            let (own, rest) = values.split_at(piece.values());
            match piece {
                Piece::Character(character) => expansion.character(character)?,
                Piece::Field(field) => expansion.field(field, own)?,
            }
            values = rest;
        }
        Ok(())
    }
}
