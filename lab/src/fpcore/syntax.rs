//! S-expressions, and the outline of an FPCore.

use std::ops::Range;

use logos::Logos;
use tfpu_isa_spec::text::excerpt;

use super::MAX_FILE;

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

fn fault(message: impl Into<String>, span: Range<usize>) -> Fault {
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

    pub fn fault(&self, message: impl Into<String>) -> Fault {
        fault(message, self.span.clone())
    }
}

/// The `:key value` pairs that start `items`, and the items after them.
pub(super) fn split_properties(items: &[Node]) -> (&[Node], &[Node]) {
    let is_property = |pair: &&[Node]| pair[0].atom().is_some_and(|key| key.starts_with(':'));
    items.split_at(2 * items.chunks_exact(2).take_while(is_property).count())
}

fn property<'a>(properties: &'a [Node], key: &str) -> Option<&'a Node> {
    properties.chunks_exact(2).find(|pair| pair[0].atom() == Some(key)).map(|pair| &pair[1])
}

#[derive(Clone)]
pub(super) struct Argument {
    pub name: String,
    /// Whether its `:precision`, or else that of its FPCore, is `integer`.
    pub is_whole: bool,
    /// Where it is declared as an array, if it is.
    pub dimensions: Option<Node>,
}

pub(super) struct Core {
    pub identifier: Option<String>,
    pub arguments: Vec<Argument>,
    properties: Vec<Node>,
    pub body: Node,
}

impl Core {
    pub fn property(&self, key: &str) -> Option<&Node> {
        property(&self.properties, key)
    }
}

pub(super) fn parse(text: &str) -> Result<Vec<Core>> {
    if text.len() > MAX_FILE {
        return Err(fault(format!("past the limit of {MAX_FILE} bytes in a file"), 0..0));
    }
    let cores: Vec<Core> = nodes(text)?.iter().map(core).collect::<Result<_>>()?;
    if cores.is_empty() { Err(fault("the file holds no FPCore", 0..0)) } else { Ok(cores) }
}

fn nodes(text: &str) -> Result<Vec<Node>> {
    let (mut items, mut open) = (Vec::new(), Vec::new());
    for (token, span) in Token::lexer(text).spanned() {
        let (form, start) = match token
            .map_err(|()| fault("this string is not closed", span.start..span.start + 1))?
        {
            Token::Atom => {
                (Form::Atom(tfpu_isa_spec::text::plain(&text[span.clone()]).into_owned()), span.start)
            }
            Token::String => (
                Form::String(text[span.start + 1..span.end - 1].replace("\\\"", "\"").replace("\\\\", "\\")),
                span.start,
            ),
            Token::Open if open.len() == MAX_DEPTH => {
                return Err(fault(format!("past the limit of {MAX_DEPTH} nested lists"), span));
            }
            Token::Open => {
                open.push((span.start, std::mem::take(&mut items)));
                continue;
            }
            Token::Close => {
                let (start, outer) =
                    open.pop().ok_or_else(|| fault("this bracket closes nothing", span.clone()))?;
                if "([{".find(&text[start..=start]) != ")]}".find(&text[span.clone()]) {
                    return Err(fault(
                        format!("this bracket does not match `{}`", &text[start..=start]),
                        span,
                    ));
                }
                (Form::List(std::mem::replace(&mut items, outer)), start)
            }
        };
        items.push(Node { form, span: start..span.end });
    }
    open.pop().map_or(Ok(items), |(start, _)| Err(fault("this bracket is not closed", start..start + 1)))
}

fn core(node: &Node) -> Result<Core> {
    let Some(("FPCore", rest)) = node.call() else {
        let found =
            node.call().map(|call| call.0).or(node.atom()).map(|name| format!(", found `{}`", excerpt(name)));
        return Err(node.fault(format!("expected `(FPCore ...)`{}", found.unwrap_or_default())));
    };
    let identifier = rest.first().and_then(Node::atom).map(str::to_owned);
    let outline = rest[usize::from(identifier.is_some())..].split_first().and_then(|(arguments, rest)| {
        match split_properties(rest) {
            (properties, [body]) => Some((arguments.list()?, properties, body)),
            _ => None,
        }
    });
    let (arguments, properties, body) =
        outline.ok_or_else(|| node.fault("expected `(FPCore (arguments) :key value ... body)`"))?;
    let precision = property(properties, ":precision");
    let arguments = arguments.iter().map(|node| argument(node, precision)).collect::<Result<_>>()?;
    Ok(Core { identifier, arguments, properties: properties.to_vec(), body: body.clone() })
}

/// An argument of an FPCore that has this `:precision`.
fn argument(node: &Node, precision: Option<&Node>) -> Result<Argument> {
    let (properties, items) = match node.call() {
        Some(("!", rest)) => split_properties(rest),
        _ => (&[][..], node.list().unwrap_or(std::slice::from_ref(node))),
    };
    let name =
        items.first().and_then(Node::atom).ok_or_else(|| node.fault("expected the name of an argument"))?;
    let is_whole = property(properties, ":precision").or(precision).and_then(Node::atom) == Some("integer");
    Ok(Argument { name: name.to_owned(), is_whole, dimensions: (items.len() > 1).then(|| node.clone()) })
}
