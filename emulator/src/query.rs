//! The one-line questions of `tfpu eval` and of test vectors.

use std::{fmt, str::FromStr};

use tfpu_isa_spec::{Literal, LiteralError, Op, Rounded, Trits, Type, text};

use crate::{Alu, Outcome, TrapKind};

/// A line: a literal, an operation and its operands, or `type` and a word.
///
/// ```
/// use tfpu_emulator::{Alu, Query};
///
/// let query: Query = "div 1.0, 3.0".parse()?;
/// assert_eq!(query.answer(&mut Alu::default(), 8).to_string(), "0tT10T0T0T x");
/// # Ok::<(), tfpu_emulator::QueryError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Query {
    /// The word for a literal.
    Convert(Literal),
    /// The type of a literal's word.
    Classify(Literal),
    /// The result of an operation.
    Apply(Op, Vec<Literal>),
}

/// Why a line is no query.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum QueryError {
    /// An operand is malformed.
    #[error(transparent)]
    Literal(#[from] LiteralError),
    /// The first word names no operation.
    #[error("unknown operation `{0}`")]
    Unknown(String),
    /// The operation takes another number of operands.
    #[error("`{name}` takes {expected}, but is given {given}")]
    Operands {
        /// The operation.
        name: &'static str,
        /// How many it takes, in words.
        expected: String,
        /// How many it has.
        given: usize,
    },
}

/// What a query gives. It prints as in a file of test vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// A word, with the flags of the operation or of a bare literal's conversion.
    Word(Rounded<Trits>),
    /// A type.
    Type(Type),
    /// A trap.
    Trap(TrapKind),
}

impl From<Outcome> for Answer {
    fn from(outcome: Outcome) -> Self {
        outcome.map_or_else(Self::Trap, Self::Word)
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(word) => write!(f, "0t{} {}", word.value, word.flags),
            Self::Type(word_type) => word_type.fmt(f),
            Self::Trap(kind) => write!(f, "trap {kind}"),
        }
    }
}

impl FromStr for Query {
    type Err = QueryError;

    fn from_str(line: &str) -> Result<Self, Self::Err> {
        let line = line.trim();
        let (head, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let operands = text::split_list(rest);
        let miscounted = |name, count| {
            let expected = match count {
                Some(1) => "1 operand".to_owned(),
                Some(count) => format!("{count} operands"),
                None => "an even number of operands".to_owned(),
            };
            Err(QueryError::Operands { name, expected, given: operands.len() })
        };
        match (Op::from_mnemonic(head), operands.as_slice()) {
            (Some(op), _) if !op.takes(operands.len()) => miscounted(op.mnemonic(), op.arity()),
            (Some(op), _) => {
                Ok(Self::Apply(op, operands.iter().map(|text| text.parse()).collect::<Result<_, _>>()?))
            }
            (None, [word]) if head.eq_ignore_ascii_case("type") => Ok(Self::Classify(word.parse()?)),
            _ if head.eq_ignore_ascii_case("type") => miscounted("type", Some(1)),
            _ => line.parse().map(Self::Convert).map_err(|error| {
                let is_word =
                    head.starts_with(char::is_alphabetic) && head.chars().all(char::is_alphanumeric);
                if is_word && head.parse::<Literal>().is_err() {
                    QueryError::Unknown(text::excerpt(head))
                } else {
                    error.into()
                }
            }),
        }
    }
}

impl Query {
    /// Its literals.
    pub fn literals(&self) -> &[Literal] {
        match self {
            Self::Convert(literal) | Self::Classify(literal) => std::slice::from_ref(literal),
            Self::Apply(_, operands) => operands,
        }
    }

    /// The words of its literals. One that the width cannot hold is a trap.
    fn words(&self, alu: &Alu, width: u32) -> Result<Vec<Rounded<Trits>>, TrapKind> {
        let trap = |error| {
            if matches!(error, LiteralError::Overflow { .. }) { TrapKind::Overflow } else { TrapKind::Domain }
        };
        self.literals().iter().map(|literal| literal.to_word(width, alu.rounding).map_err(trap)).collect()
    }

    /// Its answer for words of `width` trits. The ALU's sticky flags stay as they are.
    pub fn answer(&self, alu: &mut Alu, width: u32) -> Answer {
        let mut answer = || {
            let words = self.words(alu, width)?;
            let values: Vec<Trits> = words.iter().map(|word| word.value).collect();
            Ok(match self {
                Self::Convert(_) => Answer::Word(words[0]),
                Self::Apply(op, _) => Answer::Word(alu.evaluate(*op, width, &values)?),
                Self::Classify(_) => {
                    let number = alu.evaluate(Op::TypeOf, width, &values)?.value.to_integer();
                    Answer::Type(Type::ALL[number.unwrap_or_default() as usize])
                }
            })
        };
        answer().unwrap_or_else(Answer::Trap)
    }
}
