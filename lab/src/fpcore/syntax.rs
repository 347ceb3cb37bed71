//! S-expressions.

use std::ops::Range;

use logos::Logos;

/// How deep lists may nest.
pub(super) const MAX_DEPTH: usize = 256;

#[derive(Logos, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"[\s\u{200b}\u{feff}]+")]
#[logos(skip(r";[^\n]*", allow_greedy = true))]
enum Token {
    #[regex(r"[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    #[regex(r#""([^"\\]|\\[\s\S])*""#)]
    String,
    #[regex(r#"[^\s\u{200b}\u{feff}()\[\]{}";]+"#)]
    Atom,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    /// A symbol or a number.
    Atom(String),
    String(String),
    List(Vec<Node>),
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub form: Form,
    pub span: Range<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Fault {
    pub message: String,
    pub span: Range<usize>,
    pub hint: Option<String>,
}

pub(super) type Result<T> = std::result::Result<T, Fault>;

pub(super) fn fault(message: impl Into<String>, span: Range<usize>) -> Fault {
    Fault { message: message.into(), span, hint: None }
}

impl Node {
    pub fn atom(&self) -> Option<&str> {
        if let Form::Atom(text) = &self.form { Some(text) } else { None }
    }

    pub fn list(&self) -> Option<&[Self]> {
        if let Form::List(items) = &self.form { Some(items) } else { None }
    }

    /// The name at the head of a list, and the items after it.
    pub fn call(&self) -> Option<(&str, &[Self])> {
        let (head, rest) = self.list()?.split_first()?;
        Some((head.atom()?, rest))
    }

    /// Its names and numbers.
    pub fn atoms(&self) -> impl Iterator<Item = &str> {
        let mut waiting = vec![self];
        let nodes = std::iter::from_fn(move || {
            let node = waiting.pop()?;
            waiting.extend(node.list().unwrap_or_default().iter().rev());
            Some(node)
        });
        nodes.filter_map(Self::atom)
    }

    pub fn fault(&self, message: impl Into<String>) -> Fault {
        fault(message, self.span.clone())
    }
}

/// The `:key value` pairs that start `items`, and the items after them.
pub(super) fn split_properties(items: &[Node]) -> (&[Node], &[Node]) {
    let is_property = |pair: &&[Node]| pair[0].atom().is_some_and(|key| key.starts_with(':'));
    items.split_at(2 * items.chunks_exact(2).take_while(is_property).count())
}

pub(super) fn property<'a>(properties: &'a [Node], key: &str) -> Option<&'a Node> {
    properties.chunks_exact(2).find(|pair| pair[0].atom() == Some(key)).map(|pair| &pair[1])
}

/// The tokens in some part of a text.
fn tokens(text: &str, part: Range<usize>) -> impl Iterator<Item = (Option<Token>, Range<usize>)> {
    let start = part.start;
    Token::lexer(&text[part])
        .spanned()
        .map(move |(token, span)| (token.ok(), start + span.start..start + span.end))
}

/// The node for an atom or a string.
fn leaf(token: Token, text: &str, span: Range<usize>) -> Option<Node> {
    let form = match token {
        Token::Atom => Form::Atom(tfpu_isa_spec::text::plain(&text[span.clone()]).into_owned()),
        Token::String => {
            Form::String(text[span.start + 1..span.end - 1].replace("\\\"", "\"").replace("\\\\", "\\"))
        }
        Token::Open | Token::Close => return None,
    };
    Some(Node { form, span })
}

/// The atoms and strings in some part of a text, however its brackets stand. A bracket gives none.
pub(super) fn leaves(text: &str, part: Range<usize>) -> impl Iterator<Item = Option<Node>> {
    tokens(text, part).map(|(token, span)| leaf(token?, text, span))
}

/// Where the first list in some part of a text is closed.
pub(super) fn first_end(text: &str, part: Range<usize>) -> Option<usize> {
    let mut depth = 0;
    tokens(text, part).find_map(|(token, span)| {
        depth += isize::from(token == Some(Token::Open)) - isize::from(token == Some(Token::Close));
        (token == Some(Token::Close) && depth == 0).then_some(span.end)
    })
}

/// The expressions in some part of a text.
pub(super) fn nodes(text: &str, part: Range<usize>) -> Result<Vec<Node>> {
    let (mut items, mut open) = (Vec::new(), Vec::new());
    for (token, span) in tokens(text, part) {
        match token.ok_or_else(|| fault("this string is not closed", span.start..span.start + 1))? {
            Token::Open if open.len() == MAX_DEPTH => {
                return Err(fault(format!("past the limit of {MAX_DEPTH} nested lists"), span));
            }
            Token::Open => open.push((span.start, std::mem::take(&mut items))),
            Token::Close => {
                let (start, outer) =
                    open.pop().ok_or_else(|| fault("this bracket closes nothing", span.clone()))?;
                if "([{".find(&text[start..=start]) != ")]}".find(&text[span.clone()]) {
                    return Err(fault(
                        format!("this bracket does not match `{}`", &text[start..=start]),
                        span,
                    ));
                }
                let form = Form::List(std::mem::replace(&mut items, outer));
                items.push(Node { form, span: start..span.end });
            }
            token => items.extend(leaf(token, text, span)),
        }
    }
    open.pop().map_or(Ok(items), |(start, _)| Err(fault("this bracket is not closed", start..start + 1)))
}
