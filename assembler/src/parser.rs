//! The operands of a statement, from its tokens.
//!
//! An expression is parsed into postfix order, so nothing after this recurses on its depth.

use std::{iter, ops::Range, slice};

use nom::{
    Input, Needed, Parser,
    branch::alt,
    combinator::{all_consuming, cut, opt, peek},
    error::{ErrorKind, ParseError},
    multi::{fold_many0, many0, separated_list1},
    sequence::{delimited, preceded, terminated},
};
use smallvec::{SmallVec, smallvec};
use tfpu_isa_spec::{Register, Slot};

use crate::{
    error::{Error, Result},
    lexer::{Kind, Token},
    source::{Sources, Span},
};

/// How deep brackets may nest.
const MAX_NESTING: usize = 64;

/// What a token does in an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Value,
    /// `&label`. The token is the label.
    Link,
    Prefix,
    Infix,
    /// `&&` or `||`, straight after its left operand. The token's value is the number of nodes to
    /// pass over if that operand decides the result.
    Shortcut,
    /// `[...]`. The token's value is the number of elements.
    Vector,
    /// `name(...)`. The token's value is the number of arguments.
    Call,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub role: Role,
    pub token: Token,
}

/// An expression in postfix order.
pub(crate) type Postfix = SmallVec<[Node; 1]>;

/// An expression, as a range of the nodes that its program keeps.
#[derive(Clone, Copy)]
pub(crate) struct Expression {
    pub start: u32,
    pub end: u32,
    /// The value of `$`.
    pub here: u32,
}

impl Expression {
    pub fn nodes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// An operand of an instruction. An empty expression is zero.
#[derive(Clone)]
pub(crate) enum Argument<E> {
    Register(Register),
    Expression(E),
}

#[derive(Clone, Copy)]
pub(crate) struct Tokens<'a>(&'a [Token]);

impl<'a> Input for Tokens<'a> {
    type Item = Token;
    type Iter = iter::Copied<slice::Iter<'a, Token>>;
    type IterIndices = iter::Enumerate<Self::Iter>;

    fn input_len(&self) -> usize {
        self.0.len()
    }

    fn take(&self, index: usize) -> Self {
        Self(&self.0[..index])
    }

    fn take_from(&self, index: usize) -> Self {
        Self(&self.0[index..])
    }

    fn take_split(&self, index: usize) -> (Self, Self) {
        (self.take_from(index), self.take(index))
    }

    fn position<P: Fn(Token) -> bool>(&self, predicate: P) -> Option<usize> {
        self.iter_elements().position(predicate)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.0.iter().copied()
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.iter_elements().enumerate()
    }

    fn slice_index(&self, count: usize) -> std::result::Result<usize, Needed> {
        if count <= self.0.len() { Ok(count) } else { Err(Needed::new(count - self.0.len())) }
    }
}

/// What was expected where `left` tokens were left. Of several, the farthest is kept.
pub(crate) struct Expected {
    left: usize,
    what: &'static str,
}

impl<'a> ParseError<Tokens<'a>> for Expected {
    fn from_error_kind(input: Tokens<'a>, _: ErrorKind) -> Self {
        Self { left: input.0.len(), what: "the end of the line" }
    }

    fn append(_: Tokens<'a>, _: ErrorKind, other: Self) -> Self {
        other
    }

    fn or(self, other: Self) -> Self {
        if self.left < other.left { self } else { other }
    }
}

type Parsed<'a, T> = nom::IResult<Tokens<'a>, T, Expected>;

/// Runs `parser` on all of `tokens`, which follow the statement's `head`.
pub(crate) fn parse<'a, T>(
    parser: impl Parser<Tokens<'a>, Output = T, Error = Expected>,
    tokens: &'a [Token],
    head: Span,
    sources: &Sources,
) -> Result<T> {
    parse_within(MAX_NESTING, parser, tokens, head, |span| sources.quote(span))
}

/// [`parse`] with another limit on nesting, for text that `quote` gives the parts of.
pub(crate) fn parse_within<'a, T>(
    nesting_limit: usize,
    parser: impl Parser<Tokens<'a>, Output = T, Error = Expected>,
    tokens: &'a [Token],
    head: Span,
    quote: impl Fn(Span) -> String,
) -> Result<T> {
    let mut depth = 0_usize;
    for token in tokens {
        depth = depth.saturating_add_signed(nesting(token));
        if depth > nesting_limit {
            return Err(Error::Limit(nesting_limit, "nested brackets").at(token.span));
        }
    }
    let (left, expected) = match all_consuming(parser).parse(Tokens(tokens)) {
        Ok((_, output)) => return Ok(output),
        Err(nom::Err::Error(error) | nom::Err::Failure(error)) => (error.left, error.what),
        Err(nom::Err::Incomplete(_)) => (0, "more"),
    };
    let last = tokens.last().map_or(head, |token| token.span);
    let (span, found) = match tokens.get(tokens.len() - left) {
        Some(token) => (token.span, format!("`{}`", quote(token.span))),
        None => (Span { start: last.end, ..last }, "the end of the line".to_owned()),
    };
    Err(Error::Expected { expected, found }.at(span))
}

/// How a token changes the depth of brackets.
pub(crate) fn nesting(token: &Token) -> isize {
    match token.kind {
        Kind::Open | Kind::OpenBracket => 1,
        Kind::Close | Kind::CloseBracket => -1,
        _ => 0,
    }
}

/// The items of a list, split at the commas outside brackets.
pub(crate) fn arguments(tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    let mut depth = 0;
    let is_separator = move |token: &Token| {
        depth += nesting(token);
        depth == 0 && token.kind == Kind::Comma
    };
    tokens.split(is_separator).filter(|_| !tokens.is_empty())
}

/// One token of any of some kinds.
pub(crate) fn token<'a>(
    kinds: &'static [Kind],
    what: &'static str,
) -> impl Fn(Tokens<'a>) -> Parsed<'a, Token> + Copy {
    move |input| match input.0.split_first() {
        Some((&first, rest)) if kinds.contains(&first.kind) => Ok((Tokens(rest), first)),
        _ => Err(nom::Err::Error(Expected { left: input.0.len(), what })),
    }
}

pub(crate) fn comma(input: Tokens<'_>) -> Parsed<'_, Token> {
    token(&[Kind::Comma], "`,`")(input)
}

/// A name that can be defined. A reserved one is let through, to be refused as such.
pub(crate) fn name(input: Tokens<'_>) -> Parsed<'_, Token> {
    token(&[Kind::Name, Kind::Dotted, Kind::Register], "a name")(input)
}

pub(crate) fn string(input: Tokens<'_>) -> Parsed<'_, Token> {
    token(&[Kind::String], "a string in double quotes")(input)
}

fn register(input: Tokens<'_>) -> Parsed<'_, Argument<Postfix>> {
    let (rest, token) = token(&[Kind::Register], "a register")(input)?;
    Ok((rest, Argument::Register(Register::new(token.value as usize).unwrap_or(Register::ZERO))))
}

/// How tightly an infix operator binds. The order is Rust's.
fn precedence(kind: Kind) -> Option<u8> {
    Some(match kind {
        Kind::Star | Kind::Slash | Kind::Percent => 9,
        Kind::Plus | Kind::Minus => 8,
        Kind::ShiftLeft | Kind::ShiftRight => 7,
        Kind::Ampersand => 6,
        Kind::Caret => 5,
        Kind::Bar => 4,
        Kind::Equal
        | Kind::Unequal
        | Kind::Less
        | Kind::LessOrEqual
        | Kind::Greater
        | Kind::GreaterOrEqual => 3,
        Kind::And => 2,
        Kind::Or => 1,
        _ => return None,
    })
}

/// An infix operator, unless it is the `+` before the register of an address.
fn infix(input: Tokens<'_>) -> Parsed<'_, Token> {
    match input.0 {
        [plus, register, close, ..]
            if [plus.kind, register.kind, close.kind] == [Kind::Plus, Kind::Register, Kind::CloseBracket] => {
        }
        [first, rest @ ..] if precedence(first.kind).is_some() => return Ok((Tokens(rest), *first)),
        _ => {}
    }
    Err(nom::Err::Error(Expected { left: input.0.len(), what: "an operator" }))
}

pub(crate) fn expression(input: Tokens<'_>) -> Parsed<'_, Postfix> {
    // Most expressions are one token.
    if let [token @ Token { kind: Kind::Literal | Kind::Name | Kind::Dotted, .. }, rest @ ..] = input.0
        && rest.first().is_none_or(|next| matches!(next.kind, Kind::Comma | Kind::CloseBracket))
    {
        return Ok((Tokens(rest), Postfix::from_buf([Node { role: Role::Value, token: *token }])));
    }
    let (input, mut output) = term(input)?;
    let (input, waiting) =
        fold_many0((infix, cut(term)), Vec::new, |mut waiting: Vec<Node>, (token, right)| {
            while let Some(earlier) =
                waiting.pop_if(|earlier| precedence(earlier.token.kind) >= precedence(token.kind))
            {
                finish_infix(&mut output, earlier);
            }
            let token = Token { value: output.len() as u32, ..token };
            if is_logical(token.kind) {
                output.push(Node { role: Role::Shortcut, token });
            }
            output.extend(right);
            waiting.push(Node { role: Role::Infix, token });
            waiting
        })
        .parse(input)?;
    waiting.into_iter().rev().for_each(|operator| finish_infix(&mut output, operator));
    Ok((input, output))
}

fn is_logical(kind: Kind) -> bool {
    matches!(kind, Kind::And | Kind::Or)
}

/// Puts an operator after its right operand. Its token's value is where its left operand ends.
fn finish_infix(output: &mut Postfix, operator: Node) {
    if is_logical(operator.token.kind) {
        output[operator.token.value as usize].token.value = output.len() as u32 - operator.token.value;
    }
    output.push(operator);
}

pub(crate) fn expressions(input: Tokens<'_>) -> Parsed<'_, Vec<Postfix>> {
    separated_list1(comma, cut(expression)).parse(input)
}

/// An atom with its prefixes and powers. Both apply from the right, so `-2 ** -3 ** 4` is
/// `-(2 ** -(3 ** 4))`. Only the `*` of memory binds tighter than a power.
fn term(mut input: Tokens<'_>) -> Parsed<'_, Postfix> {
    let prefix = token(&[Kind::Minus, Kind::Plus, Kind::Tilde, Kind::Bang, Kind::Memory], "a sign");
    let (mut output, mut waiting) = (Postfix::new(), Vec::new());
    loop {
        while let Ok((rest, token)) = prefix(input) {
            waiting.push(Node { role: Role::Prefix, token });
            input = rest;
        }
        let (rest, value) = if output.is_empty() { atom(input) } else { cut(atom).parse(input) }?;
        output.extend(value);
        output.extend(iter::from_fn(|| waiting.pop_if(|last: &mut Node| last.token.kind == Kind::Memory)));
        let Ok((rest, token)) = token(&[Kind::Power], "`**`")(rest) else {
            output.extend(waiting.into_iter().rev());
            return Ok((rest, output));
        };
        waiting.push(Node { role: Role::Infix, token });
        input = rest;
    }
}

fn atom(input: Tokens<'_>) -> Parsed<'_, Postfix> {
    let gather = |role| {
        move |(head, items): (Token, Vec<Postfix>)| {
            let token = Token { value: items.len() as u32, ..head };
            items.into_iter().flatten().chain([Node { role, token }]).collect()
        }
    };
    let (open, close) = (token(&[Kind::Open], "`(`"), token(&[Kind::Close], "`)`"));
    let leaf = |role| move |token| smallvec![Node { role, token }];
    let label = token(&[Kind::Name, Kind::Dotted], "a label");
    alt((
        (token(&[Kind::Name], "a name"), delimited(open, expressions, cut(close))).map(gather(Role::Call)),
        preceded(token(&[Kind::Ampersand], "`&`"), cut(label)).map(leaf(Role::Link)),
        delimited(open, cut(expression), cut(close)),
        (token(&[Kind::OpenBracket], "`[`"), terminated(expressions, cut(close_bracket)))
            .map(gather(Role::Vector)),
        token(
            &[Kind::Literal, Kind::Name, Kind::Dotted, Kind::Counter, Kind::Character, Kind::Here],
            "a constant",
        )
        .map(leaf(Role::Value)),
    ))
    .parse(input)
}

fn close_bracket(input: Tokens<'_>) -> Parsed<'_, Token> {
    token(&[Kind::CloseBracket], "`]`")(input)
}

fn value(input: Tokens<'_>) -> Parsed<'_, Argument<Postfix>> {
    alt((register, expression.map(Argument::Expression))).parse(input)
}

/// `[r1]`, `[r1 + r2]`, `[r1 - 2]`, `[table]` or `[table + r1]`, as a base and an offset.
fn address(input: Tokens<'_>) -> Parsed<'_, [Argument<Postfix>; 2]> {
    let plus = token(&[Kind::Plus], "`+`");
    let signed =
        preceded(peek(token(&[Kind::Plus, Kind::Minus], "`+`")), cut(expression)).map(Argument::Expression);
    let base_first = (register, opt(alt((preceded(plus, register), signed))))
        .map(|(base, offset)| [base, offset.unwrap_or(Argument::Expression(Postfix::new()))]);
    let offset_first = (expression, opt(preceded(plus, register))).map(|(offset, base)| {
        [base.unwrap_or(Argument::Register(Register::ZERO)), Argument::Expression(offset)]
    });
    let open = token(&[Kind::OpenBracket], "an address in brackets");
    delimited(open, alt((base_first, offset_first)), close_bracket).parse(input)
}

/// The operands for some slots.
pub(crate) fn operands<'a>(
    slots: &'static [Slot],
) -> impl Fn(Tokens<'a>) -> Parsed<'a, SmallVec<[Argument<Postfix>; 4]>> {
    move |mut input| {
        let mut arguments = SmallVec::new();
        for (index, slot) in slots.iter().enumerate().filter(|(_, slot)| **slot != Slot::Offset) {
            if index > 0 {
                (input, _) = comma(input)?;
            }
            let (rest, argument) = match slot {
                Slot::Base => {
                    let (rest, [base, offset]) = address(input)?;
                    arguments.push(base);
                    (rest, offset)
                }
                Slot::Value | Slot::Callee => value(input)?,
                Slot::Target => expression.map(Argument::Expression).parse(input)?,
                _ => register(input)?,
            };
            arguments.push(argument);
            input = rest;
        }
        Ok((input, arguments))
    }
}

/// A macro's name and parameters. Commas between them are optional.
pub(crate) fn signature(input: Tokens<'_>) -> Parsed<'_, (Token, Vec<Token>)> {
    let name = token(&[Kind::Name], "a name");
    (name, many0(preceded(opt(comma), name))).parse(input)
}
