//! The expressions of `print`, `set`, `display` and conditions.

use std::cell::{Cell, RefCell};

use indexmap::IndexSet;
use nom::{
    Parser,
    branch::alt,
    bytes::complete::{tag, take_while, take_while1},
    character::complete::{char, digit1, multispace0, one_of, satisfy},
    combinator::{all_consuming, cut, not, opt, recognize},
    error::{ErrorKind, ParseError},
    multi::{many0, many1, separated_list1},
    sequence::{delimited, preceded, terminated},
};
use tfpu_emulator::{Machine, debug::Expression};
use tfpu_isa_spec::{
    Link, LinkKind, Literal, Op, Register, Rounded, Trits,
    text::{self, excerpt},
};

use crate::{error::Error, program::Program, report::style, session::Repl};

/// The most operators and brackets in an expression, which bounds its depth.
const MAX_OPERATORS: usize = 200;

/// The binary operators, from the loosest. Where one starts another, the longer comes first.
const LEVELS: [&[(&str, Op)]; 9] = [
    &[("||", Op::Or)],
    &[("&&", Op::And)],
    &[("==", Op::Eq), ("!=", Op::Ne), ("<=", Op::Le), (">=", Op::Ge), ("<", Op::Lt), (">", Op::Gt)],
    &[("|", Op::Or)],
    &[("^", Op::Xor)],
    &[("&", Op::And)],
    &[("<<", Op::Shl), (">>", Op::Shr)],
    &[("+", Op::Add), ("-", Op::Sub)],
    &[("*", Op::Mul), ("/", Op::Div), ("%", Op::Rem)],
];

/// What is wrong, or else where the text stopped making sense.
enum Problem<'a> {
    At(&'a str),
    Message(String),
}

impl<'a> ParseError<&'a str> for Problem<'a> {
    fn from_error_kind(input: &'a str, _: ErrorKind) -> Self {
        Self::At(input)
    }

    fn append(_: &'a str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

type Parsed<'a, T = Expression> = nom::IResult<&'a str, T, Problem<'a>>;

fn refuse<'a, T>(message: impl ToString) -> Parsed<'a, T> {
    Err(nom::Err::Failure(Problem::Message(message.to_string())))
}

fn symbol<'a>(symbol: char) -> impl Parser<&'a str, Output = char, Error = Problem<'a>> {
    preceded(multispace0, char(symbol))
}

pub(super) fn is_word_part(next: char) -> bool {
    next.is_alphanumeric() || "_.".contains(next)
}

/// The text of a number, with any sign in its exponent and any unit.
fn number(input: &str) -> Parsed<'_, &str> {
    let start = alt((digit1, recognize((char('.'), digit1))));
    let (rest, head) = recognize((start, take_while(is_word_part))).parse(input)?;
    let marks = if head.to_lowercase().starts_with("0x") { ['p', 'P'] } else { ['e', 'E'] };
    let (rest, _) =
        nom::combinator::cond(head.ends_with(marks), opt((one_of("+-"), take_while1(is_word_part))))
            .parse(rest)?;
    Ok((rest, &input[..input.len() - rest.len()]))
}

fn is_constant(expression: &Expression) -> bool {
    match expression {
        Expression::Constant(_) => true,
        Expression::Apply(_, operands) => operands.iter().all(is_constant),
        Expression::Both(pair) | Expression::Either(pair) => pair.iter().all(is_constant),
        Expression::Not(operand) => is_constant(operand),
        _ => false,
    }
}

impl Repl {
    /// Reads an expression, and warns of each literal or constant in it that saturates.
    pub(super) fn parse(&self, text: &str) -> Result<Expression, Error> {
        let reader = self.reader();
        let expression = reader.read(text)?;
        self.warnings.borrow_mut().extend(reader.warnings.take().into_iter().map(style::warning));
        Ok(expression)
    }

    /// Reads an expression whose warnings have been given.
    pub(super) fn parse_again(&self, text: &str) -> Result<Expression, Error> {
        self.reader().read(text)
    }

    fn reader(&self) -> Reader<'_> {
        Reader {
            program: &self.program,
            machine: self.debugger.machine(),
            warnings: RefCell::default(),
            is_unreached: Cell::new(false),
        }
    }
}

/// What the names and literals of an expression are read against.
struct Reader<'m> {
    program: &'m Program,
    machine: &'m Machine,
    warnings: RefCell<IndexSet<String>>,
    /// Whether constants have settled that the text being read will never be evaluated.
    is_unreached: Cell<bool>,
}

impl Reader<'_> {
    fn read(&self, text: &str) -> Result<Expression, Error> {
        if text.matches(|next| "+-*/%&|^<>=!~([".contains(next)).count() > MAX_OPERATORS {
            return Err(Error::message(format_args!(
                "past the limit of {MAX_OPERATORS} operators and brackets in an expression"
            )));
        }
        let text = if text.contains('\'') { text.into() } else { text::plain(text) };
        match all_consuming(terminated(|input| self.level(0, input), multispace0)).parse(&text) {
            Ok((_, expression)) => Ok(expression),
            Err(
                nom::Err::Error(Problem::Message(message)) | nom::Err::Failure(Problem::Message(message)),
            ) => Err(Error::Message(message)),
            Err(nom::Err::Error(Problem::At(rest)) | nom::Err::Failure(Problem::At(rest)))
                if !rest.is_empty() =>
            {
                Err(Error::message(format_args!("unexpected `{}`", excerpt(rest))))
            }
            Err(_) => Err(Error::message("the expression ends too soon")),
        }
    }

    fn level<'a>(&self, level: usize, input: &'a str) -> Parsed<'a> {
        let Some(operators) = LEVELS.get(level) else {
            return self.unary(input);
        };
        let starts_a_sum = operators[0].1 == Op::Add;
        let compound = starts_a_sum.then(|| self.compound(input).ok()).flatten();
        let (mut input, mut left) = compound.map_or_else(|| self.level(level + 1, input), Ok)?;
        loop {
            let rest = input.trim_start();
            let is_doubled = |text: &str| ["|", "&"].contains(&text) && rest[1..].starts_with(text);
            let Some(&(text, op)) =
                operators.iter().find(|(text, _)| rest.starts_with(text) && !is_doubled(text))
            else {
                return Ok((input, left));
            };
            let was_unreached = self.is_unreached.get();
            self.is_unreached.set(was_unreached || self.settles(&left, text));
            let (rest, right) = cut(|input| self.level(level + 1, input)).parse(&rest[text.len()..])?;
            self.is_unreached.set(was_unreached);
            input = rest;
            left = match text {
                "&&" => Expression::Both(Box::new([left, right])),
                "||" => Expression::Either(Box::new([left, right])),
                _ => Expression::Apply(op, vec![left, right]),
            };
        }
    }

    /// Whether `left` gives the result of a `&&` or a `||`, whatever the machine's state.
    fn settles(&self, left: &Expression, operator: &str) -> bool {
        ["&&", "||"].contains(&operator)
            && is_constant(left)
            && left.holds(self.machine) == Ok(operator == "||")
    }

    /// A literal such as `1+2i`. As a sum it would add an integer to an imaginary.
    fn compound<'a>(&self, input: &'a str) -> Parsed<'a> {
        let terms =
            recognize((opt(one_of("+-")), number, many1((multispace0, one_of("+-"), multispace0, number))));
        let (rest, text) = delimited(multispace0, terms, not((multispace0, one_of("*/%")))).parse(input)?;
        self.literal(text, rest)
    }

    fn literal<'a>(&self, text: &str, rest: &'a str) -> Parsed<'a> {
        let machine = self.machine;
        let word =
            text.parse().and_then(|literal: Literal| literal.to_word(machine.width(), machine.rounding()));
        word.map_or_else(refuse, |word| Ok((rest, Expression::Constant(self.noted(text, word)))))
    }

    /// The word that `text` was rounded to, with a warning if it saturated.
    fn noted(&self, text: &str, word: Rounded<Trits>) -> Trits {
        let (what, mode) = (format!("`{}`", excerpt(text)), self.machine.rounding());
        let warning = tfpu_assembler::saturation(&what, word, mode);
        self.warnings
            .borrow_mut()
            .extend(warning.filter(|_| !self.is_unreached.get() && word.value.literal(mode) != text));
        word.value
    }

    fn unary<'a>(&self, input: &'a str) -> Parsed<'a> {
        let (input, prefixes) =
            terminated(many0(preceded(multispace0, one_of("-+!~*"))), multispace0).parse(input)?;
        let (input, atom) = self.atom(input)?;
        let apply = |inner, prefix| match prefix {
            '+' => inner,
            '*' => Expression::Memory(Box::new(inner)),
            '!' => Expression::Not(Box::new(inner)),
            _ => Expression::Apply(if prefix == '-' { Op::Neg } else { Op::Not }, vec![inner]),
        };
        Ok((input, prefixes.into_iter().rev().fold(atom, apply)))
    }

    /// Expressions between commas, up to a closing bracket.
    fn list_until<'a>(&self, close: char, input: &'a str) -> Parsed<'a, Vec<Expression>> {
        cut(terminated(separated_list1(symbol(','), cut(|input| self.level(0, input))), symbol(close)))
            .parse(input)
    }

    fn atom<'a>(&self, input: &'a str) -> Parsed<'a> {
        let mut character = recognize((
            char::<_, Problem<'_>>('\''),
            opt(tag("\\'")),
            take_while(|next| next != '\''),
            char('\''),
        ));
        if let Ok((rest, text)) = number(input).or_else(|_| character.parse(input)) {
            return self.literal(text, rest);
        }
        // A vector or an octonion of plain numbers is a literal, and is rounded only once.
        let plain = input
            .find([']', ')'])
            .map(|end| input.split_at(end + 1))
            .filter(|(text, _)| text.parse::<Literal>().is_ok());
        match (plain, input.split_at(input.ceil_char_boundary(1))) {
            (Some((text, rest)), _) => self.literal(text, rest),
            (_, ("(", rest)) => cut(terminated(|input| self.level(0, input), symbol(')'))).parse(rest),
            (_, ("[", rest)) => {
                let (rest, mut items) = self.list_until(']', rest)?;
                let op = match items.len() {
                    1 => return Ok((rest, Expression::Memory(Box::new(items.swap_remove(0))))),
                    2 => Op::Vec2,
                    4 => Op::Vec4,
                    8 => Op::Vec8,
                    _ => return refuse("brackets hold an address, or a vector of 2, 4 or 8 elements"),
                };
                Ok((rest, Expression::Apply(op, items)))
            }
            (_, ("$", rest)) if !rest.starts_with(is_word_part) => Ok((rest, Expression::Pc)),
            _ => self.named(input),
        }
    }

    fn named<'a>(&self, input: &'a str) -> Parsed<'a> {
        let name = recognize((satisfy(is_word_part), take_while(is_word_part)));
        let (rest, (prefix, name, open)) = (opt(one_of("&$")), name, opt(symbol('('))).parse(input)?;
        if open.is_some() {
            let (rest, operands) = self.list_until(')', rest)?;
            return match Op::from_mnemonic(name) {
                Some(op) if op.takes(operands.len()) => Ok((rest, Expression::Apply(op, operands))),
                Some(_) => refuse(format_args!("`{name}` is given the wrong number of operands")),
                None => refuse(format_args!("unknown operation `{}`", excerpt(name))),
            };
        }
        let expression = match (prefix, Register::from_name(name), self.symbol(name)) {
            (Some('&'), _, Some(word)) => match self.entry_link(word) {
                Some(link) => Expression::Constant(link),
                None => return refuse("`&` makes an entry link, and only from a label of code"),
            },
            (None, _, Some(word)) => Expression::Constant(word),
            (None | Some('$'), Some(register), _) => Expression::Register(register),
            _ if name == "pc" => Expression::Pc,
            (None, ..) if name.eq_ignore_ascii_case(".width") => {
                return self.literal(&self.machine.width().to_string(), rest);
            }
            _ if name.parse::<Literal>().is_ok() => return self.literal(name, rest),
            (None | Some('$'), ..) if let Some(register) = self.register(name, prefix.is_some()) => {
                Expression::Register(register)
            }
            _ if self.is_unreached.get() => Expression::Constant(Trits::zero(self.machine.width())),
            _ => {
                let hint = tfpu_assembler::nearest(
                    name,
                    self.program.image.symbols.iter().map(|symbol| symbol.name.as_str()),
                );
                return refuse(format_args!(
                    "`{}` is not defined{}",
                    excerpt(name),
                    hint.map(|hint| format!("; {hint}")).unwrap_or_default()
                ));
            }
        };
        Ok((rest, expression))
    }

    /// An alias or a standard name. After a `$`, no label or constant can take the latter.
    fn register(&self, name: &str, has_dollar: bool) -> Option<Register> {
        let register = self.program.prompt.register(name, &self.program.image, self.machine.pc());
        register.or_else(|| Register::from_standard_name(name).filter(|_| has_dollar))
    }

    /// A label or a constant. A local name is looked for under the current label.
    fn symbol(&self, name: &str) -> Option<Trits> {
        let owner = self.program.owner(self.machine.pc()).filter(|_| name.starts_with('.'));
        let (image, name) = (&self.program.image, format!("{}{name}", owner.map_or("", |owner| owner.1)));
        let word = image.symbol(&name)?;
        // Only a word with lanes can have been rounded.
        if word.type_of().layout().is_some()
            && let Some(constant) = self.program.prompt.constant(&name, image)
        {
            self.noted(&name, constant);
        }
        Some(word)
    }

    fn entry_link(&self, address: Trits) -> Option<Trits> {
        let (machine, address) = (self.machine, address.to_integer()?.try_into().ok()?);
        machine.instruction(address).map(|_| Link { kind: LinkKind::Entry, address }.encode(machine.width()))
    }
}
