//! `printf`, which is expanded to an instruction for each character and each field of its format.

use tfpu_isa_spec::{Op, Opcode, Register, SourceLine, Style};

use crate::{
    error::{Error, Result},
    field::{Count, Field, Piece, pieces},
    lexer::{Kind, Token},
    parser::{self, parse},
    program::Program,
    source::Span,
};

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

    fn integer(&self, magnitude: u32, is_negative: bool) -> Vec<Token> {
        let sign = is_negative.then(|| self.token(Kind::Minus, 0));
        sign.into_iter().chain([self.token(Kind::Counter, magnitude)]).collect()
    }

    fn address(&self, inside: &[Token]) -> Vec<Token> {
        [&[self.token(Kind::OpenBracket, 0)], inside, &[self.token(Kind::CloseBracket, 0)]].concat()
    }

    /// `values` are those of the field's stars, and then its own.
    fn field(&mut self, field: Field<'_>, values: &[&[Token]]) -> Result<()> {
        let (stars, value) = (&values[..values.len() - 1], values[values.len() - 1]);
        if let ('s', &[quoted @ Token { kind: Kind::String, .. }]) = (field.letter, value) {
            return self.text(field, quoted);
        }
        let Some(opcode) = field.plain_opcode() else { return self.styled(field, stars, value) };
        let mut stars = stars.iter().map(|star| star.to_vec());
        let mut count = |count, is_negative| match count {
            Count::Taken => stars.next().unwrap_or_default(),
            Count::Written(count) => self.integer(count, is_negative),
        };
        let columns = count(field.columns, field.pads_right());
        let digits = count(field.digits.unwrap_or(Count::Written(6)), false);
        match opcode {
            Opcode::Putc => self.place(opcode, &[value]),
            Opcode::WriteStr => self.place(opcode, &[&self.address(value), &columns]),
            Opcode::WritePad => self.place(opcode, &[value, &columns]),
            _ => self.number(opcode, [value, &digits, &columns]),
        }
    }

    /// A `%s` whose value is a string in quotes.
    fn text(&mut self, field: Field<'_>, quoted: Token) -> Result<()> {
        let (Count::Written(columns), Count::Written(most)) =
            (field.columns, field.digits.unwrap_or(Count::Written(u32::MAX)))
        else {
            let hint = "give it a label and `.string`, and name that".to_owned();
            return Err(
                Error::Rule("a string in quotes cannot take a count from a `*`").with_hint(quoted.span, hint)
            );
        };
        let mut characters = self.program.c_string(quoted)?;
        characters.truncate(most as usize);
        let spaces = vec![' '; (columns as usize).saturating_sub(characters.len())];
        let parts = if field.pads_right() { [characters, spaces] } else { [spaces, characters] };
        parts.into_iter().flatten().try_for_each(|character| self.character(character))
    }

    /// These instructions take their value from a register, so a constant borrows one.
    fn number(&mut self, opcode: Opcode, operands: [&[Token]; 3]) -> Result<()> {
        let [value, digits, columns] = operands;
        if matches!(*value, [token] if self.register(token).is_some()) {
            return self.place(opcode, &operands);
        }
        self.borrowing(1, &operands, |this, borrowed| {
            this.place(Opcode::Li, &[borrowed, value])?;
            this.place(opcode, &[borrowed, digits, columns])
        })
    }

    /// A field that needs a style. With stars, that is put together as the program runs.
    fn styled(&mut self, field: Field<'_>, stars: &[&[Token]], value: &[Token]) -> Result<()> {
        let bits = field.style().map_or(0, Style::bits);
        let (opcode, value) = match field.letter {
            's' => (Opcode::WriteStr, self.address(value)),
            _ => (Opcode::WritePad, value.to_vec()),
        };
        if stars.is_empty() {
            return self.place(opcode, &[&value, &[self.token(Kind::Character, bits)]]);
        }
        // A count is held to just past its limit, where it is refused and spills into no other
        // part. As in C, negative digits are none.
        const PAST: u32 = Style::MOST + 1;
        let columns = (field.columns == Count::Taken).then_some((Style::COLUMN, PAST));
        let digits = (field.digits == Some(Count::Taken)).then_some((Style::DIGIT, 1));
        self.borrowing(stars.len(), &[stars, &[&value]].concat(), |this, borrowed| {
            let (zero, mut sum) = ([this.token(Kind::Register, 0)], this.integer(bits, false));
            let counts = columns.into_iter().chain(digits).zip(stars);
            for (((unit, below), &star), own) in counts.zip(borrowed.chunks(1)) {
                this.place(Opcode::Alu(Op::Ior), &[own, &zero, star])?;
                this.place(Opcode::Alu(Op::Max), &[own, own, &this.integer(below, true)])?;
                this.place(Opcode::Alu(Op::Min), &[own, own, &this.integer(PAST, false)])?;
                this.place(Opcode::Alu(Op::Mul), &[own, own, &this.integer(unit, false)])?;
                this.place(Opcode::Alu(Op::Add), &[own, own, &sum])?;
                sum = own.to_vec();
            }
            this.place(Opcode::Alu(Op::Itob), &[&sum, &sum])?;
            this.place(opcode, &[&value, &sum])
        })
    }

    fn register(&self, token: Token) -> Option<Register> {
        self.program.register(token, self.program.next_address())
    }

    /// Lends `body` some registers that `operands` do not name. They are kept just below the stack,
    /// so that `sp` may be an operand too.
    fn borrowing(
        &mut self,
        count: usize,
        operands: &[&[Token]],
        body: impl FnOnce(&mut Self, &[Token]) -> Result<()>,
    ) -> Result<()> {
        let named: Vec<Register> =
            operands.concat().into_iter().filter_map(|token| self.register(token)).collect();
        let token = |register: Register| self.token(Kind::Register, register.index() as u32);
        let free = Register::all().skip(1).filter(|register| !named.contains(register));
        let borrowed: Vec<Token> = free.take(count).map(token).collect();
        let below = |depth| self.address(&[vec![token(Register::SP)], self.integer(depth, true)].concat());
        let places: Vec<_> = borrowed.chunks(1).zip((1..).map(below)).collect();
        places.iter().try_for_each(|(register, place)| self.place(Opcode::Store, &[register, place]))?;
        body(self, &borrowed)?;
        places.iter().try_for_each(|(register, place)| self.place(Opcode::Load, &[register, place]))
    }
}

impl Program {
    /// A string of a `printf`, which may not mean other than it does in C.
    fn c_string(&self, quoted: Token) -> Result<Vec<char>> {
        self.octal_escape(quoted).map_or_else(|| self.string(quoted), Err)
    }

    pub fn printf(&mut self, head: Span, rest: &[Token], line: SourceLine) -> Result<()> {
        let mut arguments = parser::arguments(rest);
        let quoted = parse(parser::string, arguments.next().unwrap_or_default(), head, &self.sources)?;
        self.spend(quoted.span.range().len(), quoted.span)?;
        let format = String::from_iter(self.c_string(quoted)?);
        let pieces = pieces(&format, quoted.span)?;
        let (values, expected) = (arguments.collect::<Vec<_>>(), pieces.iter().map(Piece::values).sum());
        if values.len() != expected {
            let hint = format.contains("% ").then(|| "write `%%` for a `%`".to_owned());
            return Err(Error::Values { expected, given: values.len() }.with_hint(quoted.span, hint));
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
