//! The grammar of expressions, for a debugger that gives them its own meaning. This module is
//! internal to tfpu.
//!
//! The lexer and the parser are the assembler's. They are given two more tokens, which no source has:
//! a name that starts with `$`, and the `*` before an address.

use std::ops::Range;

use tfpu_isa_spec::{IBig, text::excerpt};

use crate::{
    constant::Constant,
    error::{Error, Fault},
    lexer::{self, Kind, Token},
    parser::{self, Node, Role},
    source::Span,
};

/// The most operators and brackets in an expression, which bounds the depth of its tree.
pub const MAX_OPERATORS: usize = 200;

/// Why a `;` is refused. What follows it may be meant as a second command, and must not be lost.
pub const SEMICOLON: &str = "unexpected `;`; a command or a comment takes a line of its own";

/// An expression, or a part of one.
#[derive(Debug)]
pub struct Tree<'a> {
    /// From its first term or operator to its last. A parenthesis at either end is left out.
    pub text: &'a str,
    /// What it is.
    pub form: Form<'a>,
    /// Its parts.
    pub operands: Vec<Self>,
}

/// What an expression is. An operator goes by its plain spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form<'a> {
    /// A number, a character or a word such as `true`, which may be malformed.
    Literal,
    /// A name, with any `$`.
    Name,
    /// `&label`, with the label.
    Link(&'a str),
    /// An operator before its one operand.
    Prefix(&'a str),
    /// An operator between its two operands.
    Infix(&'a str),
    /// `[a, b]`.
    Brackets,
    /// `name(a, b)`, with the name.
    Call(&'a str),
}

/// What an operator makes of two integers of any size.
#[derive(Debug)]
pub enum Exact {
    /// An integer.
    Integer(IBig),
    /// The answer of a comparison.
    Truth(bool),
}

/// `a OPERATOR b` as a source would have it, unless that is a real. An error is safe to show.
pub fn exact(a: &IBig, operator: &str, b: &IBig) -> Result<Option<Exact>, String> {
    let Some(Ok(token)) = lexer::tokens(operator, Span::default()).next() else { return Ok(None) };
    let result = Constant::Integer(a.clone()).infix(token.kind, &Constant::Integer(b.clone()));
    Ok(match result.transpose().map_err(|error| error.to_string())? {
        Some(Constant::Integer(integer)) => Some(Exact::Integer(integer)),
        Some(Constant::Truth(truth)) => Some(Exact::Truth(truth)),
        _ => None,
    })
}

/// The tree of `text`, or what is wrong with it.
pub fn parse(text: &str) -> Result<Tree<'_>, String> {
    let tokens = tokens(text).map_err(|fault| fault.error.to_string())?;
    if text[tokens.last().map_or(0, |last| last.span.end as usize)..].contains(';') {
        return Err(SEMICOLON.to_owned());
    }
    let quote = |span: Span| excerpt(&text[span.range()]);
    let nodes = parser::parse_within(MAX_OPERATORS, parser::expression, &tokens, Span::default(), quote)
        .map_err(|fault| describe(&fault, text))?;
    let mut stack: Vec<(Range<usize>, Tree<'_>)> = Vec::new();
    for Node { role, token } in nodes {
        let own = if token.kind == Kind::Minus { "-" } else { &text[token.span.range()] };
        let (form, count) = match role {
            Role::Shortcut => continue,
            Role::Value if token.kind == Kind::Literal => (Form::Literal, 0),
            Role::Value => (Form::Name, 0),
            Role::Link => (Form::Link(own), 0),
            Role::Prefix => (Form::Prefix(own), 1),
            Role::Infix => (Form::Infix(own), 2),
            Role::Vector => (Form::Brackets, token.value as usize),
            Role::Call => (Form::Call(own), token.value as usize),
        };
        let mut range = token.span.range();
        if matches!(role, Role::Vector | Role::Call) {
            range.end = end_of_brackets(&tokens, token.span);
        }
        let (ranges, operands): (Vec<_>, _) = stack.drain(stack.len() - count..).unzip();
        let range = ranges.iter().fold(range, |all, part| all.start.min(part.start)..all.end.max(part.end));
        stack.push((range.clone(), Tree { text: &text[range], form, operands }));
    }
    stack.pop().map(|(_, tree)| tree).ok_or_else(|| "the expression is empty".to_owned())
}

/// Whether `text` has a `++` or a `--` that C would take for a change to the place beside it.
pub fn has_increment(text: &str) -> bool {
    use Kind::{Close, CloseBracket, Dotted, Memory, Minus, Name, Open, OpenBracket, Plus};
    let tokens = tokens(text).unwrap_or_default();
    tokens.windows(2).enumerate().any(|(index, pair)| {
        let before = tokens[..index].last().map(|token| token.kind);
        let after = tokens.get(index + 2).map(|token| token.kind);
        matches!([pair[0].kind, pair[1].kind], [Plus, Plus] | [Minus, Minus])
            && pair[0].span.end == pair[1].span.start
            && (matches!(before, Some(Name | Dotted | Close | CloseBracket))
                || matches!(after, Some(Name | Dotted | Open | OpenBracket | Memory)))
    })
}

fn describe(fault: &Fault, text: &str) -> String {
    let (before, rest) = text.split_at(fault.span.start as usize);
    let hint = match rest.trim_start().chars().next() {
        None => return "the expression ends too soon".to_owned(),
        Some('=') => "; `==` compares",
        Some('[') if before.ends_with(char::is_alphanumeric) => "; word N of a table is `[table + N]`",
        _ => "",
    };
    format!("unexpected `{}`{hint}", excerpt(rest))
}

/// Where the first brackets from `head` on are closed.
fn end_of_brackets(tokens: &[Token], head: Span) -> usize {
    let mut depth = 0;
    let start = tokens.partition_point(|token| token.span.start < head.start);
    let close = tokens[start..].iter().find(|token| {
        depth += parser::nesting(token);
        depth == 0 && parser::nesting(token) < 0
    });
    close.map_or(head.end, |close| close.span.end) as usize
}

fn tokens(text: &str) -> Result<Vec<Token>, Box<Fault>> {
    let mut tokens = Vec::<Token>::new();
    let mut operators = 0;
    let ends_value =
        |kind| matches!(kind, Kind::Name | Kind::Dotted | Kind::Literal | Kind::Close | Kind::CloseBracket);
    for token in lexer::tokens(text, Span::default()) {
        let token @ Token { kind, span, .. } = token?;
        let follows_value = tokens.last().is_some_and(|last| ends_value(last.kind));
        match (tokens.last_mut(), kind) {
            (Some(last), Kind::Name | Kind::Dotted | Kind::Register | Kind::Literal | Kind::Here)
                if last.span.end == span.start && matches!(&text[last.span.range()], "$" | "$$") =>
            {
                last.span.end = span.end;
            }
            (_, Kind::Here | Kind::Register) => tokens.push(Token { kind: Kind::Name, ..token }),
            (_, Kind::Star | Kind::Power) if !follows_value => {
                let star = |start| Token {
                    kind: Kind::Memory,
                    span: Span { start, end: start + 1, ..span },
                    value: 0,
                };
                tokens.extend((span.start..span.end).map(star));
            }
            _ => tokens.push(token),
        }
        operators +=
            usize::from(tokens.last().is_some_and(|last| !ends_value(last.kind) && last.kind != Kind::Comma));
        if operators > MAX_OPERATORS {
            return Err(Error::Limit(MAX_OPERATORS, "operators and brackets in an expression").at(span));
        }
    }
    Ok(tokens)
}
