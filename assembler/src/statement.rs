//! Labels, instructions, and the directives that define names and fill words.

use nom::{
    Parser,
    combinator::{cut, opt},
    multi::separated_list1,
    sequence::preceded,
};
use tfpu_isa_spec::{Image, MACHINE_WIDTHS, Opcode, Rounding, Slot, SourceLine, text};

use crate::{
    constant::Constant,
    error::{Error, Fault, Result},
    lexer::{Kind, Token},
    parser::{self, Argument, parse},
    program::{Assertion, Content, Expansion, Pending, Program},
    source::Span,
    symbols::{Alias, Definition, GLOBAL, Symbol},
};

impl Program {
    /// Defines the labels that start a line, unless it is skipped, and returns how many tokens
    /// they take. The line's local names are then given the scope that they are seen from.
    pub fn labels(&mut self, tokens: &mut [Token], is_skipped: bool) -> usize {
        let mut taken = 0;
        while let [name, Token { kind: Kind::Colon, .. }, ..] = tokens[taken..] {
            taken += 2;
            if !is_skipped {
                let scope =
                    if name.kind == Kind::Name { self.symbols.open_owned() } else { self.symbols.current };
                let label = Definition::Label { address: self.items.len() as u32, scope };
                self.define(name, label).unwrap_or_else(|fault| self.report(fault));
            }
        }
        // A name from a macro's argument keeps the scope of the call.
        for local in tokens.iter_mut().filter(|token| token.kind == Kind::Dotted && token.value == GLOBAL) {
            local.value = self.symbols.current;
        }
        taken
    }

    fn define(&mut self, name: Token, definition: Definition) -> Result<()> {
        let scope = match name.kind {
            Kind::Name => GLOBAL,
            Kind::Dotted if name.value == GLOBAL => self.symbols.current,
            Kind::Dotted => name.value,
            Kind::Register => return Err(Error::Reserved(self.sources.quote(name.span)).at(name.span)),
            _ => {
                let found = format!("`{}`", self.sources.quote(name.span));
                let hint = (name.kind == Kind::Literal).then(|| crate::foreign::LOCAL_LABELS.to_owned());
                return Err(Error::Expected { expected: "a name", found }.with_hint(name.span, hint));
            }
        };
        if self.symbols.len() == Image::MAX_WORDS {
            return Err(self.fatal(Error::Limit(Image::MAX_WORDS, "labels and constants").at(name.span)));
        }
        self.spend(4 + name.span.range().len() / 4, name.span)?;
        let symbol = Symbol { definition, span: name.span, expansion: self.expansion };
        let defined = self.symbols.define(scope, self.sources.text(name.span), symbol);
        defined.map_err(|earlier| self.redefined(name.span, earlier))
    }

    /// The error for a name that is defined already, at `earlier`.
    pub fn redefined(&mut self, name: Span, earlier: Span) -> Box<Fault> {
        let error = Error::Redefined(self.sources.quote(name));
        let innermost = self.expansions[..self.expansion as usize].last();
        if earlier != name {
            let line = self.sources.file(earlier.file)[..earlier.start as usize].matches('\n').count() + 1;
            error
                .with_hint(name, format!("it is first defined at {}:{line}", self.sources.name(earlier.file)))
        } else if innermost.is_some_and(|expansion| expansion.note == Expansion::INCLUDE) {
            // Each of the file's other names would be one more error.
            self.fatal(
                error.with_hint(
                    name,
                    "this file is included twice; keep only the first `.include`".to_owned(),
                ),
            )
        } else {
            error.with_hint(name, "a name that starts with `.` is new in each expansion".to_owned())
        }
    }

    pub fn instruction(&mut self, head: Token, rest: &[Token], line: SourceLine) -> Result<()> {
        match Opcode::from_mnemonic(self.text(head)) {
            Some(opcode) => self.place(opcode, head.span, rest, line),
            None if self.text(head).eq_ignore_ascii_case("printf") => self.printf(head.span, rest, line),
            None => {
                let error = Error::Unknown { what: "instruction", name: self.sources.quote(head.span) };
                Err(error.with_hint(head.span, self.instruction_hint(head, rest)))
            }
        }
    }

    /// Gives the next word to an instruction.
    pub fn place(&mut self, opcode: Opcode, head: Span, operands: &[Token], line: SourceLine) -> Result<()> {
        let (pending, must_wait) =
            (Pending { item: self.items.len() as u32, opcode, head }, self.must_wait(operands));
        // Even a malformed instruction takes its word, so that its label is still one of code.
        self.emit(Content::Instruction(Opcode::Nop, 0), 1, line, head)?;
        if must_wait {
            self.postponed.push((pending, operands.into()));
            return Ok(());
        }
        self.complete(pending, operands)
    }

    /// Completes the instructions that have waited for all names to be known.
    pub fn complete_postponed(&mut self) {
        for (pending, operands) in std::mem::take(&mut self.postponed) {
            if self.abandoned {
                break;
            }
            self.expansion = self.items[pending.item as usize].expansion;
            let address = self.origin + pending.item;
            let mut operands = self.with_registers(operands.into(), address);
            if pending.opcode.slots().contains(&Slot::Base) {
                operands = self.with_stray_registers(operands, address);
            }
            self.complete(pending, &operands).unwrap_or_else(|fault| self.report(fault));
        }
        self.expansion = 0;
    }

    fn complete(&mut self, pending: Pending, operands: &[Token]) -> Result<()> {
        let Pending { item, opcode, head } = pending;
        let arguments =
            parse(parser::operands(opcode.slots()), operands, head, &self.sources).map_err(|mut fault| {
                fault.hint = Some(self.operand_hint(pending, operands, fault.span));
                fault
            })?;
        let first = self.arguments.len() as u32;
        for (slot, argument) in opcode.slots().iter().zip(&arguments) {
            let argument = match (slot, argument) {
                (&Slot::Run(count), Argument::Register(first)) if first.index() + usize::from(count) > 32 => {
                    let span = operands.last().map_or(head, |token| token.span);
                    return Err(Error::Rule("the run of registers that starts here goes past r31").at(span));
                }
                (_, &Argument::Register(register)) => Argument::Register(register),
                (_, Argument::Expression(postfix)) => {
                    let mut expression = self.keep(postfix);
                    expression.here = self.origin + item;
                    Argument::Expression(expression)
                }
            };
            self.arguments.push(argument);
        }
        self.items[item as usize].content = Content::Instruction(opcode, first);
        Ok(())
    }

    pub fn directive(&mut self, name: &str, head: Token, rest: &[Token], line: SourceLine) -> Result<()> {
        let (span, sources) = (head.span, &self.sources);
        let equals = parser::token(&[Kind::Assign, Kind::Comma], "`=`");
        match name {
            ".const" => {
                let (name, _, value) = parse((parser::name, equals, parser::expression), rest, span, sources)
                    .map_err(|mut fault| {
                        let names_register = matches!(rest, [_, _, Token { kind: Kind::Register, .. }]);
                        fault.hint = names_register.then(|| "`.alias` gives a register a name".to_owned());
                        fault
                    })?;
                let value = self.keep(&value);
                self.define(name, Definition::Waiting(value))
            }
            ".alias" => {
                let register = parser::token(&[Kind::Register, Kind::Name, Kind::Dotted], "a register");
                let pairs = separated_list1(parser::comma, cut((parser::name, equals, register)));
                parse(pairs, rest, span, sources)?
                    .into_iter()
                    .try_for_each(|(name, _, register)| self.alias(name, register))
            }
            ".word" | ".raw" => {
                parse(parser::expressions, rest, span, sources)?.into_iter().try_for_each(|value| {
                    let value = self.keep(&value);
                    self.emit(
                        if name == ".raw" { Content::Raw(value) } else { Content::Data(value) },
                        1,
                        line,
                        span,
                    )
                })
            }
            ".string" => {
                let quoted = parse(parser::string, rest, span, sources)?;
                let characters = self.string(quoted)?;
                if let Some(fault) = self.octal_escape(quoted) {
                    self.warn(fault);
                }
                characters
                    .into_iter()
                    .chain(['\0'])
                    .try_for_each(|next| self.emit(Content::Character(next), 1, line, span))
            }
            ".space" => {
                let count = parse(parser::expression, rest, span, sources)?;
                let count = self.keep(&count);
                let (span, count) = (self.span(count), self.count(count)?);
                self.emit(Content::Zero, count, line, span)
            }
            ".assert" => {
                let message = opt(preceded(parser::comma, cut(parser::string)));
                let (condition, message) = parse(parser::expression.and(message), rest, span, sources)?;
                let message = message.map(|quoted| self.string(quoted)).transpose()?;
                let message = message
                    .map(|text| format!(": {}", text.iter().take(200).collect::<String>()))
                    .unwrap_or_default();
                self.spend(8 + message.len() / 4, span)?;
                let assertion =
                    Assertion { condition: self.keep(&condition), message, expansion: self.expansion };
                self.assertions.push(assertion);
                Ok(())
            }
            ".width" => self.set_width(head, rest),
            ".round" => self.set_rounding(head, rest),
            _ => {
                let error = Error::Unknown { what: "directive", name: sources.quote(span) };
                Err(error.with_hint(span, self.directive_hint(name, rest)))
            }
        }
    }

    fn alias(&mut self, name: Token, target: Token) -> Result<()> {
        let address = self.next_address();
        let register = self.register(target, address).ok_or_else(|| {
            let found = format!("`{}`", self.sources.quote(target.span));
            Error::Expected { expected: "a register", found }
                .with_hint(target.span, self.register_hint(target))
        })?;
        self.define(name, Definition::Alias(Alias(vec![(address, register)])))
    }

    /// The choice that a directive's integer expression makes. Any other value breaks `rule`.
    fn choice<T>(
        &mut self,
        head: Token,
        rest: &[Token],
        rule: &'static str,
        choose: impl FnOnce(usize) -> Option<T>,
    ) -> Result<T> {
        let expression = parse(parser::expression, rest, head.span, &self.sources)?;
        let expression = self.keep(&expression);
        let chosen = match self.evaluate(expression)? {
            Constant::Integer(number) => usize::try_from(number).ok().and_then(choose),
            _ => None,
        };
        chosen.ok_or_else(|| Error::Rule(rule).at(self.span(expression)))
    }

    fn set_width(&mut self, head: Token, rest: &[Token]) -> Result<()> {
        let width = self.choice(head, rest, "a machine's words have 32, 64 or 128 trits", |number| {
            MACHINE_WIDTHS.into_iter().find(|&width| width as usize == number)
        })?;
        if self.width_is_used && self.options.width.is_none() && width != self.width() {
            return Err(
                Error::Rule("`.width` must come before anything that depends on the width").at(head.span)
            );
        }
        let first = *self.first_width.get_or_insert(width);
        if first != width {
            self.warn(Error::Overruled(".width", first.to_string()).at(head.span));
        }
        self.options.width.get_or_insert(width);
        Ok(())
    }

    /// A mode is given by its name, or by its number as in `setround`.
    fn set_rounding(&mut self, head: Token, rest: &[Token]) -> Result<()> {
        const RULE: &str = "the modes are `truncate` and `nearest`, or 0 and 1";
        let name = match rest {
            &[name @ Token { kind: Kind::Name, .. }] => Some(self.text(name)),
            _ => None,
        };
        let named = Rounding::ALL
            .into_iter()
            .find(|mode| name.is_some_and(|name| mode.name().eq_ignore_ascii_case(name)));
        let mode = match named {
            Some(mode) => mode,
            None if name.is_some_and(|name| self.symbols.find(GLOBAL, name).is_none()) => {
                return Err(Error::Rule(RULE).at(rest[0].span));
            }
            None => self.choice(head, rest, RULE, |number| Rounding::ALL.get(number).copied())?,
        };
        let first = *self.first_rounding.get_or_insert(mode);
        if first != mode {
            let hint = "a program has one mode for its literals; `setround` changes the mode of a run";
            self.warn(
                Error::Overruled(".round", first.name().to_owned()).with_hint(head.span, hint.to_owned()),
            );
        }
        self.options.rounding.get_or_insert(mode);
        Ok(())
    }

    /// The fault of a string with a `\0` before a digit, which C would read as one code in octal.
    pub fn octal_escape(&self, quoted: Token) -> Option<Box<Fault>> {
        let is_octal =
            |part: &str| part.as_bytes().windows(3).any(|bytes| matches!(bytes, [b'\\', b'0', b'0'..=b'7']));
        let hint =
            r"write a code in hexadecimal: `\x1b` for C's `\033`, and `\x00` for a zero before a digit";
        let error = Error::Rule(r"`\0` is a whole character, and starts no code in octal");
        self.text(quoted).split(r"\\").any(is_octal).then(|| error.with_hint(quoted.span, hint.to_owned()))
    }

    pub fn string(&self, quoted: Token) -> Result<Vec<char>> {
        let text = self.text(quoted);
        text::unescape(&text[1..text.len() - 1]).ok_or_else(|| {
            let hint = r#"the escapes are \n \t \r \0 \\ \' \" \x41 and \u{3c0}"#.to_owned();
            Error::Rule("this string has an unknown escape").with_hint(quoted.span, hint)
        })
    }
}
