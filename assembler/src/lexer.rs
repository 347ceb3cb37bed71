//! One line of text to tokens.

use logos::Logos;
use tfpu_isa_spec::{Register, text};

use crate::{
    error::{Error, Result},
    source::Span,
};

/// What a token is. Word processors' spaces and minus signs count as the plain ones.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{200b}\u{feff}]+")]
#[logos(skip(";", |lexer| lexer.bump(lexer.remainder().len())))]
pub(crate) enum Kind {
    // The three kinds of name share a pattern. Each use of Unicode's letters is hundreds of states to compile.
    #[regex(r"[.\\]?[\p{XID_Start}_]", rest_of_name)]
    Name,
    /// A directive or a local name.
    Dotted,
    /// A macro's parameter, written as other assemblers write it.
    Escaped,
    /// A literal. Stray letters stay with it, so that the error is about the whole.
    #[regex(r"([0-9][0-9_]*\.?[0-9_]*|\.[0-9][0-9_]*)([eE][+\-−–][0-9])?[0-9A-Za-z_.]*")]
    #[regex(r"0[xXbB][0-9a-fA-F_.]*[pP][+\-−–][0-9A-Za-z_.]*")]
    #[regex(r"'([^'\\\n]|\\[^\n])*'")]
    Literal,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    String,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("=")]
    Assign,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("$")]
    Here,
    #[token("+")]
    Plus,
    #[regex(r"[\-\u{2212}\u{2010}-\u{2013}]")]
    Minus,
    #[token("*")]
    Star,
    #[token("**")]
    Power,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("<<")]
    ShiftLeft,
    #[token(">>")]
    ShiftRight,
    #[token("&")]
    Ampersand,
    #[token("|")]
    Bar,
    #[token("^")]
    Caret,
    #[token("~")]
    Tilde,
    #[token("!")]
    Bang,
    #[token("&&")]
    And,
    #[token("||")]
    Or,
    #[token("==")]
    Equal,
    #[token("!=")]
    Unequal,
    #[token("<")]
    Less,
    #[token("<=")]
    LessOrEqual,
    #[token(">")]
    Greater,
    #[token(">=")]
    GreaterOrEqual,
    /// A name that is a register's.
    Register,
    /// The counter of a `.rept`, in place of its name, or a count in the format of a `printf`.
    Counter,
    /// A character of the format of a `printf`.
    Character,
    /// A `*` before an address, which only the debugger's expressions have.
    Memory,
}

/// Takes the letters, digits and underscores after the start of a name, and tells its kind. A pattern
/// for all of Unicode's is slower, even on plain letters.
fn rest_of_name(lexer: &mut logos::Lexer<'_, Kind>) -> Kind {
    let kind = match lexer.slice().as_bytes()[0] {
        b'.' => Kind::Dotted,
        b'\\' => Kind::Escaped,
        _ => Kind::Name,
    };
    let is_part = |next: char| next.is_alphanumeric() || next == '_' || (kind == Kind::Name && next == '.');
    lexer.bump(lexer.remainder().find(|next| !is_part(next)).unwrap_or(lexer.remainder().len()));
    kind
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// A register's number, a counter's value, a character's code, or the scope that a local name
    /// is looked up in.
    pub value: u32,
}

impl Token {
    /// The value of the parentheses that are put around a macro's argument.
    pub const ADDED: u32 = 1;

    pub fn is_added(self) -> bool {
        matches!(self.kind, Kind::Open | Kind::Close) && self.value == Self::ADDED
    }
}

/// Whether a name is a literal.
pub(crate) fn is_keyword(name: &str) -> bool {
    ["true", "false", "inf", "cinf"].iter().any(|keyword| keyword.eq_ignore_ascii_case(name))
}

/// The tokens of `text`, which stands at `span`.
pub(crate) fn tokens(text: &str, span: Span) -> impl Iterator<Item = Result<Token>> {
    Kind::lexer(text).spanned().map(move |(kind, range)| {
        let found = &text[range.start..text.ceil_char_boundary(range.end)];
        let start = span.start + range.start as u32;
        let span = Span { start, end: start + found.len() as u32, ..span };
        let register = if kind == Ok(Kind::Name) { Register::from_name(found) } else { None };
        let (kind, value) = match (kind, register) {
            (Ok(_), Some(register)) => (Kind::Register, register.index() as u32),
            (Ok(Kind::Name), _) if is_keyword(found) => (Kind::Literal, 0),
            (Ok(kind), _) => (kind, 0),
            (Err(()), _) => return Err(stray(&text[range.start..], span)),
        };
        Ok(Token { kind, span, value })
    })
}

/// The error for the character that `rest` starts with.
fn stray(rest: &str, span: Span) -> Box<crate::error::Fault> {
    let first = rest.chars().next().unwrap_or(' ');
    let hint = match first {
        '"' | '\'' => return Error::Rule("this quote is not closed").at(span),
        '#' => Some(crate::foreign::after_hash(&rest[1..])),
        '@' => Some("a comment starts with `;`, and symbols and sections have no `@` attributes"),
        '{' => Some("`push` and `pop` take one register each"),
        '\u{2018}'..='\u{201f}' => Some("use straight quotes"),
        _ => None,
    };
    Error::Character(text::visible(&first.to_string())).with_hint(span, hint.map(str::to_owned))
}
