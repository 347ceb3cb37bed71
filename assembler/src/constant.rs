//! The exact values of constant expressions, and the operators on them.

use std::cmp::Ordering;

use dashu_int::ops::{BitTest, UnsignedAbs};
use tfpu_isa_spec::{
    IBig, Lane, Link, LinkKind, Literal, LiteralError, Rational, Rounded, Rounding, Shape, Trits, Value, naf,
};

use crate::{error::Error, lexer::Kind};

/// The most bits that a value may have in the middle of an expression.
pub(crate) const MAX_BITS: usize = 1 << 17;

/// No word has an exponent of more bits.
const MAX_EXPONENT_BITS: usize = 128;

const TOO_LARGE: Error = Error::Limit(MAX_BITS, "bits in an exact constant");
const BY_ZERO: Error = Error::Rule("division by zero");

#[derive(Clone, Debug)]
pub(crate) enum Constant {
    Integer(IBig),
    /// A finite number by its parts, not yet rounded.
    Number(Vec<Rational>),
    /// A vector, and the work of its elements.
    Vector(Literal, usize),
    Truth(bool),
    Infinity {
        negative: bool,
    },
    /// An entry link, made by `&`.
    Link(Trits),
    /// A word that no arithmetic takes: a character, or trits as written.
    Word(Trits),
}

/// What an operator gives. `None` means that it does not take such operands.
type Applied = Option<Result<Constant, Error>>;

impl Constant {
    pub fn from_literal(text: &str, width: u32) -> Result<Self, Error> {
        let literal: Literal = text.parse()?;
        Ok(match (literal.as_integer(), literal.as_number()) {
            (Some(integer), _) => Self::Integer(integer.clone()),
            (_, Some(parts)) => Self::Number(parts),
            _ if text.eq_ignore_ascii_case("inf") => Self::Infinity { negative: false },
            _ => Self::from_word(literal.to_word(width, Rounding::Truncate)?.value),
        })
    }

    fn from_word(word: Trits) -> Self {
        match word {
            _ if word.is_nonadjacent() => Self::Integer(naf::decode(word)),
            _ if word == Trits::truth(word.width(), word.positive() != 0) => {
                Self::Truth(word.positive() != 0)
            }
            _ => Self::Word(word),
        }
    }

    /// What a symbol of an image stands for, as far as its word tells.
    pub fn from_symbol(word: Trits) -> Self {
        match Value::decode(word) {
            Value::Finite(Shape::Number, parts) => {
                Self::Number(parts.into_iter().map(|part| Rational::new(part, IBig::ZERO)).collect())
            }
            Value::Infinity { negative } => Self::Infinity { negative },
            _ if Link::decode(word).is_some_and(|link| link.kind == LinkKind::Entry) => Self::Link(word),
            _ => Self::from_word(word),
        }
    }

    /// The word for this value, rounded once.
    pub fn to_word(&self, width: u32, mode: Rounding) -> Result<Rounded<Trits>, LiteralError> {
        Ok(Rounded::exact(match self {
            Self::Number(parts) => return Literal::number(parts.clone()).to_word(width, mode),
            Self::Vector(literal, _) => return literal.to_word(width, mode),
            Self::Integer(integer) => naf::encode(width, integer).ok_or(LiteralError::Overflow { width })?,
            Self::Truth(truth) => Trits::truth(width, *truth),
            &Self::Infinity { negative } => Lane::Infinite { negative }.encode(width, false),
            Self::Link(word) | Self::Word(word) => *word,
        }))
    }

    /// What `btoi` makes of a boolean: its bits in two's complement, and so a character's code.
    pub fn code(&self) -> Option<Self> {
        Some(Self::Integer(match *self {
            Self::Truth(truth) => -IBig::from(truth),
            Self::Word(word) if word.is_boolean() => {
                let unused = 128 - word.width();
                ((word.positive() << unused).cast_signed() >> unused).into()
            }
            _ => return None,
        }))
    }

    pub fn describe(&self) -> String {
        match self {
            Self::Integer(_) => "an integer".to_owned(),
            Self::Number(parts) if parts.len() == 1 => "a real".to_owned(),
            Self::Number(_) => "a number that is not real".to_owned(),
            Self::Vector(..) => "a vector".to_owned(),
            Self::Truth(_) => "a boolean".to_owned(),
            Self::Infinity { .. } => "an infinity".to_owned(),
            Self::Link(word) | Self::Word(word) => format!("a word of type {}", word.type_of()),
        }
    }

    /// The work of computing with it and rounding it, in tokens. Short numbers are paid for by
    /// the tokens that they were written with.
    pub fn work(&self) -> usize {
        let limbs = self.bits() / 256;
        limbs * (8 + limbs)
            + match self {
                Self::Number(parts) => {
                    parts.iter().map(|part| 4 * part.power_bits().saturating_sub(6) + 2).sum()
                }
                Self::Vector(_, work) => *work,
                _ => 0,
            }
    }

    fn bits(&self) -> usize {
        match self {
            Self::Integer(integer) => integer.bit_len(),
            Self::Number(parts) => parts.iter().map(Rational::bits).sum(),
            _ => 0,
        }
    }

    /// Its parts as a number. Beside a number, an integer counts as one.
    pub fn parts(&self) -> Option<Vec<Rational>> {
        match self {
            Self::Integer(integer) => Some(vec![integer.clone().into()]),
            Self::Number(parts) => Some(parts.clone()),
            _ => None,
        }
    }

    /// Whether a condition holds: a boolean, or an integer that is true unless it is zero.
    pub fn truth(&self) -> Option<bool> {
        match self {
            Self::Truth(truth) => Some(*truth),
            Self::Integer(integer) => Some(!integer.is_zero()),
            _ => None,
        }
    }

    pub fn prefix(&self, operator: Kind) -> Option<Self> {
        Some(match (operator, self) {
            (Kind::Plus, Self::Integer(_) | Self::Number(_) | Self::Infinity { .. }) => self.clone(),
            (Kind::Minus, Self::Integer(integer)) => Self::Integer(-integer),
            (Kind::Minus, Self::Number(parts)) => {
                Self::Number(parts.iter().map(|part| -part.clone()).collect())
            }
            (Kind::Minus, Self::Infinity { negative }) => Self::Infinity { negative: !negative },
            (Kind::Tilde, Self::Integer(integer)) => Self::Integer(!integer),
            (Kind::Bang, _) => Self::Truth(!self.truth()?),
            _ => return None,
        })
    }

    pub fn infix(&self, operator: Kind, other: &Self) -> Applied {
        let result = match (operator, self, other) {
            (Kind::And, ..) => Ok(Self::Truth(self.truth()? & other.truth()?)),
            (Kind::Or, ..) => Ok(Self::Truth(self.truth()? | other.truth()?)),
            (Kind::Equal | Kind::Unequal, Self::Truth(a), Self::Truth(b)) => {
                Ok(Self::Truth((a == b) == (operator == Kind::Equal)))
            }
            (Kind::Equal | Kind::Unequal, Self::Word(a), Self::Word(b)) => {
                Ok(Self::Truth((a == b) == (operator == Kind::Equal)))
            }
            (Kind::Power, _, Self::Integer(exponent)) => self.power(exponent)?,
            (Kind::Power, ..) => return None,
            (_, Self::Integer(a), Self::Integer(b)) => integers(operator, a, b)?,
            _ => numbers(operator, &self.parts()?, &other.parts()?)?,
        };
        Some(result.and_then(|value| if value.bits() > MAX_BITS { Err(TOO_LARGE) } else { Ok(value) }))
    }

    /// An integer's or a real's power, by squaring. That of a negative exponent is a real.
    fn power(&self, exponent: &IBig) -> Applied {
        let real = Self::Number(self.parts().filter(|parts| parts.len() == 1)?);
        let one = Self::Integer(IBig::ONE);
        let (base, mut power) = match self {
            Self::Integer(_) if *exponent >= IBig::ZERO => (self, one.clone()),
            _ => (&real, Self::Number(one.parts()?)),
        };
        let count = exponent.unsigned_abs();
        if count.bit_len() > MAX_EXPONENT_BITS {
            return Some(Err(Error::Limit(MAX_EXPONENT_BITS, "bits in the exponent of a power")));
        }
        for bit in (0..count.bit_len()).rev() {
            let factors = [power.clone()].into_iter().chain(count.bit(bit).then(|| base.clone()));
            for factor in factors {
                power = match power.infix(Kind::Star, &factor)? {
                    Ok(product) => product,
                    error => return Some(error),
                };
            }
        }
        if *exponent < IBig::ZERO { one.infix(Kind::Slash, &power) } else { Some(Ok(power)) }
    }
}

/// The answer of a comparison whose operands are in this order.
fn compare(operator: Kind, order: Ordering) -> Applied {
    Some(Ok(Constant::Truth(match operator {
        Kind::Equal => order.is_eq(),
        Kind::Unequal => order.is_ne(),
        Kind::Less => order.is_lt(),
        Kind::LessOrEqual => order.is_le(),
        Kind::Greater => order.is_gt(),
        Kind::GreaterOrEqual => order.is_ge(),
        _ => return None,
    })))
}

fn integers(operator: Kind, a: &IBig, b: &IBig) -> Applied {
    Some(Ok(Constant::Integer(match (operator, usize::try_from(b)) {
        (Kind::Plus, _) => a + b,
        (Kind::Minus, _) => a - b,
        (Kind::Star, _) => a * b,
        (Kind::Slash | Kind::Percent, Ok(0)) => return Some(Err(BY_ZERO)),
        (Kind::Slash, _) => a / b,
        (Kind::Percent, _) => a % b,
        (Kind::Ampersand, _) => a & b,
        (Kind::Bar, _) => a | b,
        (Kind::Caret, _) => a ^ b,
        (Kind::ShiftLeft, Ok(places @ ..=MAX_BITS)) => a << places,
        (Kind::ShiftRight, Ok(places @ ..=MAX_BITS)) => a >> places,
        (Kind::ShiftLeft | Kind::ShiftRight, _) if *b < IBig::ZERO => {
            return Some(Err(Error::Rule("a shift by a negative count")));
        }
        (Kind::ShiftLeft | Kind::ShiftRight, _) => return Some(Err(TOO_LARGE)),
        _ => return compare(operator, a.cmp(b)),
    })))
}

fn numbers(operator: Kind, a: &[Rational], b: &[Rational]) -> Applied {
    let sum = |index: usize| {
        let [x, y] = [a, b].map(|parts| parts.get(index).cloned().unwrap_or(Rational::ZERO));
        x.checked_add(&if operator == Kind::Plus { y } else { -y }, MAX_BITS).ok_or(TOO_LARGE)
    };
    let parts = match (operator, a, b) {
        (Kind::Plus | Kind::Minus, ..) => (0..a.len().max(b.len())).map(sum).collect(),
        (Kind::Star, parts, [factor]) | (Kind::Star, [factor], parts) => {
            Ok(parts.iter().map(|part| part * factor).collect())
        }
        (Kind::Slash, parts, [divisor]) => {
            parts.iter().map(|part| part.checked_div(divisor).ok_or(BY_ZERO)).collect()
        }
        (_, [_], [_]) => match sum(0) {
            Ok(difference) if difference.is_negative() => return compare(operator, Ordering::Less),
            Ok(difference) => return compare(operator, (!difference.is_zero()).cmp(&false)),
            Err(error) => Err(error),
        },
        _ => return None,
    };
    Some(parts.map(Constant::Number))
}
