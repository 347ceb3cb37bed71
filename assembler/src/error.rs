//! Everything that can be wrong with a source.

use tfpu_isa_spec::LiteralError;

use crate::source::Span;

/// The cause of a diagnostic. Any of the user's text in it is already safe to show.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Error {
    #[error("unexpected character `{0}`")]
    Character(String),
    #[error("expected {expected}, found {found}")]
    Expected { expected: &'static str, found: String },
    #[error("unknown {what} `{name}`")]
    Unknown { what: &'static str, name: String },
    #[error("`{0}` is not defined")]
    Undefined(String),
    #[error("`{0}` is defined twice")]
    Redefined(String),
    #[error("`{0}` is a reserved name")]
    Reserved(String),
    #[error("`{0}` is defined in terms of itself")]
    Circular(String),
    #[error("`{0}` has no matching `{1}`")]
    Unmatched(String, &'static str),
    #[error("`{name}` takes {expected} argument{}, but is given {given}", plural(*.expected))]
    Arguments { name: String, expected: usize, given: usize },
    #[error("`{0}` is a register, and has no value until the program runs")]
    Register(String),
    #[error("`{0}` is a macro of the program, and only instructions can be typed here")]
    Macro(String),
    #[error("this format takes {expected} value{}, but is given {given}", plural(*.expected))]
    Values { expected: usize, given: usize },
    #[error("`{0}` is not a field that `printf` knows")]
    Field(String),
    #[error("cannot include `{0}`: {1}")]
    Include(String, String),
    #[error("`{0}` includes itself")]
    IncludeCycle(String),
    #[error("assertion failed{0}")]
    Assertion(String),
    #[error("`{operator}` does not take {operands}")]
    Operands { operator: String, operands: String },
    #[error("a literal must be data, and this word has the type {0}")]
    NotData(tfpu_isa_spec::Type),
    #[error("past the limit of {0} {1}")]
    Limit(usize, &'static str),
    #[error(transparent)]
    Literal(#[from] LiteralError),
    #[error("{0}")]
    Rule(&'static str),
    /// Only ever a warning.
    #[error("{0}")]
    Saturation(String),
    /// Only ever a warning.
    #[error("this `{0}` is ignored, because an earlier one says {1}")]
    Overruled(&'static str, String),
    /// The consequence of an error that is reported already.
    #[error("an earlier error")]
    Reported,
}

fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}

/// An error and its place.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub error: Error,
    pub span: Span,
    pub hint: Option<String>,
}

impl Error {
    pub fn at(self, span: Span) -> Box<Fault> {
        Box::new(Fault { error: self, span, hint: None })
    }

    pub fn with_hint(self, span: Span, hint: impl Into<Option<String>>) -> Box<Fault> {
        Box::new(Fault { error: self, span, hint: hint.into() })
    }
}

pub(crate) type Result<T> = std::result::Result<T, Box<Fault>>;
