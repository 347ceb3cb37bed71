//! Reading literals. Parsing is exact and knows no width; rounding comes after.

use std::str::FromStr;

use nom::{
    IResult, Parser,
    branch::alt,
    bytes::complete::{tag, tag_no_case, take_while, take_while1},
    character::complete::{char, multispace0, one_of, satisfy},
    combinator::{all_consuming, cut, opt, recognize, success, value},
    multi::{many0, separated_list1},
    sequence::{delimited, preceded, terminated},
};

use crate::{Dyadic, Flags, IBig, Lane, Rational, Rounded, Rounding, Shape, Trits, Value, naf, text};

/// Why some text gives no word.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LiteralError {
    /// The text is no literal.
    #[error("`{text}` is not a literal: {reason}")]
    Malformed {
        /// The text, shortened and safe to show.
        text: String,
        /// What is wrong with it.
        reason: String,
    },
    /// An integer is past the largest of this width.
    #[error("an integer of {width} trits is at most {} in magnitude", naf::largest(*.width))]
    Overflow {
        /// The width of the word.
        width: u32,
    },
    /// No word of this width has such a value.
    #[error("a word of {width} trits cannot hold {what}")]
    Domain {
        /// The width of the word.
        width: u32,
        /// The kind of value.
        what: String,
    },
}

/// A literal, held exactly.
///
/// ```
/// use tfpu_isa_spec::{Flags, Literal, Rounding};
///
/// let word = "0.1+2i".parse::<Literal>()?.to_word(32, Rounding::Nearest)?;
/// assert_eq!(word.flags, Flags::INEXACT);
/// assert_eq!(word.value.literal(Rounding::Nearest), "0.1+2.0i");
/// # Ok::<(), tfpu_isa_spec::LiteralError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Literal(Kind);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Kind {
    Exact(Value),
    Truth(bool),
    Trits(String),
    Parts(Shape, Vec<Part>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Finite(Rational),
    Infinite,
}

const ZERO: Part = Part::Finite(Rational::ZERO);

impl Literal {
    /// The most bytes that a literal may have.
    pub const MAX_LENGTH: usize = 20_000;

    /// The value of an integer literal.
    pub fn as_integer(&self) -> Option<&IBig> {
        match &self.0 {
            Kind::Exact(Value::Integer(integer)) => Some(integer),
            _ => None,
        }
    }

    /// The parts of a finite number that is not written as an integer.
    pub fn as_number(&self) -> Option<Vec<Rational>> {
        let Kind::Parts(Shape::Number, parts) = &self.0 else { return None };
        parts
            .iter()
            .map(|part| if let Part::Finite(part) = part { Some(part.clone()) } else { None })
            .collect()
    }

    /// The literal for the number with these coefficients of 1, i, j, k and e4 to e7.
    pub fn number(parts: Vec<Rational>) -> Self {
        Self(Kind::Parts(Shape::Number, parts.into_iter().map(Part::Finite).collect()))
    }

    /// The literal for a vector of numbers, or the rule that they break.
    pub fn vector(elements: Vec<Vec<Rational>>) -> Result<Self, &'static str> {
        vector(elements.into_iter().map(|parts| parts.into_iter().map(Part::Finite).collect()).collect())
            .map(Self)
    }

    /// The word of `width` trits for this literal, with each lane rounded once.
    pub fn to_word(&self, width: u32, mode: Rounding) -> Result<Rounded<Trits>, LiteralError> {
        let domain = |what: &str| LiteralError::Domain { width, what: what.to_owned() };
        if !crate::WIDTHS.contains(&width) {
            return Err(domain("anything: the widths are 8, 16, 32, 64 and 128"));
        }
        match &self.0 {
            Kind::Truth(truth) => Ok(Rounded::exact(Trits::truth(width, *truth))),
            Kind::Exact(value) => value.encode(width).map(Rounded::exact).ok_or_else(|| match value {
                Value::Integer(_) => LiteralError::Overflow { width },
                Value::Boolean(_) => domain("this character"),
                _ => domain("complex infinity, which needs 32"),
            }),
            Kind::Trits(text) => match text.parse::<Trits>() {
                Ok(trits) if trits.width() <= width => Ok(Rounded::exact(trits.field(0, width))),
                _ => Err(domain(&format!("{} trits", text.len()))),
            },
            Kind::Parts(_, parts) if parts.contains(&Part::Infinite) => Err(domain("an infinite lane")),
            Kind::Parts(shape, parts) => {
                let nonzero: Vec<bool> = parts.iter().map(Part::is_nonzero).collect();
                let mut flags = Flags::NONE;
                let word = shape.encode(width, &nonzero, |index, format| {
                    let Part::Finite(decimal) = &parts[index] else { return None };
                    let rounded = decimal.round(format, mode);
                    flags |= rounded.flags;
                    Lane::of(&rounded.value, format)
                });
                word.map(|value| Rounded { value, flags }).ok_or_else(|| domain(&describe(*shape, &nonzero)))
            }
        }
    }
}

/// Names the type that some parts need, and the width that it needs.
fn describe(shape: Shape, nonzero: &[bool]) -> String {
    let needed = shape.narrowest(nonzero).and_then(|(name, _)| Some((name, name.layout()?)));
    match needed {
        Some((name, layout)) => format!("the type {name}, which needs {}", layout.least_width),
        None => "such a vector".to_owned(),
    }
}

impl Part {
    fn is_nonzero(&self) -> bool {
        !matches!(self, Self::Finite(decimal) if decimal.is_zero())
    }
}

impl FromStr for Literal {
    type Err = LiteralError;

    fn from_str(source: &str) -> Result<Self, Self::Err> {
        let malformed = |reason: String| LiteralError::Malformed { text: text::excerpt(source), reason };
        if source.len() > Self::MAX_LENGTH {
            return Err(malformed(format!("it is longer than the limit of {} bytes", Self::MAX_LENGTH)));
        }
        let source = source.trim();
        let plain = if source.starts_with('\'') { source.into() } else { text::plain(source) };
        if let Some(kind) = short_decimal(&plain) {
            return Ok(Self(kind));
        }
        match all_consuming(literal).parse(&plain) {
            Ok((_, kind)) => kind.map(Self).map_err(|reason| malformed(reason.to_owned())),
            Err(nom::Err::Error(error) | nom::Err::Failure(error)) if !error.input.is_empty() => {
                Err(malformed(format!("unexpected `{}`", text::excerpt(error.input))))
            }
            Err(_) => Err(malformed("it ends too soon".to_owned())),
        }
    }
}

/// The commonest literals, of digits that fit a `u128`, without the cost of the full grammar.
fn short_decimal(text: &str) -> Option<Kind> {
    let (negative, text) = text.strip_prefix('-').map_or((false, text), |rest| (true, rest));
    let (digits, power) = text
        .split_once('e')
        .map_or(Some((text, 0)), |(digits, power)| Some((digits, power.parse::<i32>().ok()?)))?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let append =
        |value: u128, digit: u8| value.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?.into());
    let value = whole.bytes().chain(fraction.bytes()).try_fold(0, append).filter(|_| !whole.is_empty())?;
    let value = IBig::from_parts(negative.into(), value.into());
    if whole == text {
        return Some(Kind::Exact(Value::Integer(value)));
    }
    let real = Rational::new(Dyadic::new(value, 0), IBig::from(power) - fraction.len());
    Some(Kind::Parts(Shape::Number, vec![Part::Finite(real)]))
}

type Parsed<'a, T> = IResult<&'a str, T>;

/// A literal that is well spelt, or the rule that it breaks.
type Checked<T> = Result<T, &'static str>;

fn literal(input: &str) -> Parsed<'_, Checked<Kind>> {
    let trits = preceded(tag("0t"), cut(take_while1(|c| "10T_".contains(c))));
    let character = delimited(char('\''), cut(text::character('\'')), cut(char('\'')));
    alt((
        value(Ok(Kind::Truth(true)), tag_no_case("true")),
        value(Ok(Kind::Truth(false)), tag_no_case("false")),
        value(Ok(Kind::Exact(Value::ComplexInfinity)), tag_no_case("cinf")),
        character.map(|c| Ok(Kind::Exact(Value::Boolean(u32::from(c).into())))),
        trits.map(|text: &str| Ok(Kind::Trits(text.replace('_', "")))),
        preceded(char('['), cut(elements(']'))).map(|elements| vector(elements?)),
        preceded(tag_no_case("oct("), cut(elements(')'))).map(|elements| octonion(elements?)),
        terms.map(|terms| match terms.as_slice() {
            [Term { unit: 0, integer: true, part: Part::Finite(whole), .. }] => {
                Ok(Kind::Exact(Value::Integer(whole.numerator.to_fixed(0))))
            }
            &[Term { unit: 0, part: Part::Infinite, negative, .. }] => {
                Ok(Kind::Exact(Value::Infinity { negative }))
            }
            _ => Ok(Kind::Parts(Shape::Number, number(terms)?)),
        }),
    ))
    .parse(input)
}

fn elements<'a>(
    close: char,
) -> impl Parser<&'a str, Output = Checked<Vec<Vec<Part>>>, Error = nom::error::Error<&'a str>> {
    let element = delimited(multispace0, cut(terms), multispace0);
    terminated(separated_list1(char(','), element), char(close))
        .map(|list| list.into_iter().map(number).collect())
}

fn vector(mut elements: Vec<Vec<Part>>) -> Checked<Kind> {
    let is_complex = elements.iter().any(|parts| parts.iter().skip(1).any(Part::is_nonzero));
    if ![2, 4, 8].contains(&elements.len()) {
        return Err("a vector has 2, 4 or 8 elements");
    }
    if elements.iter().any(|parts| parts.len() > 2) || (is_complex && elements.len() != 2) {
        return Err("the elements of a vector are real, or complex if there are two");
    }
    let (shape, parts) = if is_complex { (Shape::ComplexVector, 2) } else { (Shape::Vector, 1) };
    elements.iter_mut().for_each(|element| element.resize(parts, ZERO));
    Ok(Kind::Parts(shape, elements.concat()))
}

fn octonion(elements: Vec<Vec<Part>>) -> Checked<Kind> {
    let well_formed = elements.len() == 8 && elements.iter().all(|parts| parts.len() == 1);
    well_formed.then(|| Kind::Parts(Shape::Number, elements.concat())).ok_or("oct takes eight reals")
}

/// A signed real times 1, i, j or k.
struct Term {
    negative: bool,
    part: Part,
    integer: bool,
    unit: usize,
}

fn number(terms: Vec<Term>) -> Checked<Vec<Part>> {
    let mut parts = Vec::new();
    for term in terms {
        if term.unit == 0 && parts.len() == 1 {
            return Err("it is not one number, but several with signs between them");
        }
        if term.unit < parts.len() {
            return Err("the parts of a number go in the order 1, i, j, k, once each");
        }
        parts.resize(term.unit, ZERO);
        parts.push(term.part);
    }
    Ok(parts)
}

fn terms(input: &str) -> Parsed<'_, Vec<Term>> {
    let sign = || one_of("+-").map(|sign| sign == '-');
    let first = (alt((sign(), success(false))), term);
    let further = (delimited(multispace0, sign(), multispace0), cut(term));
    let signed = |(negative, mut term): (bool, Term)| {
        if let Part::Finite(decimal) = &mut term.part {
            decimal.numerator = std::mem::take(&mut decimal.numerator).negated_if(negative);
        }
        Term { negative, ..term }
    };
    (first, many0(further))
        .map(|(first, rest)| [first].into_iter().chain(rest).map(signed).collect())
        .parse(input)
}

fn term(input: &str) -> Parsed<'_, Term> {
    let magnitude = alt((
        value((Part::Infinite, false), tag_no_case("inf")),
        preceded(tag_no_case("0x"), cut(unsigned(16, "pP"))),
        preceded(tag_no_case("0b"), cut(unsigned(2, "pP"))),
        unsigned(10, "eE"),
    ));
    let unit = opt(one_of("ijk")).map(|unit| unit.map_or(0, |unit| unit as usize - 'h' as usize));
    (magnitude, unit)
        .map(|((part, integer), unit)| Term { negative: false, part, integer, unit })
        .parse(input)
}

fn digits<'a>(radix: u32) -> impl Parser<&'a str, Output = String, Error = nom::error::Error<&'a str>> {
    let rest = take_while(move |c: char| c.is_digit(radix) || c == '_');
    recognize((satisfy(move |c| c.is_digit(radix)), rest)).map(|text: &str| text.replace('_', ""))
}

/// A magnitude in `radix`, and whether it was written as an integer.
fn unsigned<'a>(
    radix: u32,
    exponent_marks: &'static str,
) -> impl Parser<&'a str, Output = (Part, bool), Error = nom::error::Error<&'a str>> {
    let whole_first =
        (digits(radix), opt(preceded(char('.'), opt(digits(radix)).map(Option::unwrap_or_default))));
    let point_first = preceded(char('.'), digits(radix)).map(|fraction| (String::new(), Some(fraction)));
    let exponent = preceded(one_of(exponent_marks), cut((opt(one_of("+-")), digits(10))));
    (alt((whole_first, point_first)), opt(exponent)).map_opt(move |((whole, fraction), exponent)| {
        let integer = fraction.is_none() && exponent.is_none();
        let fraction = fraction.unwrap_or_default();
        let significand = IBig::from_str_radix(&(whole + &fraction), radix).ok()?;
        let exponent = match exponent {
            Some((sign, digits)) => digits.parse::<IBig>().ok()? * if sign == Some('-') { -1 } else { 1 },
            None => IBig::ZERO,
        };
        let (twos, power) = match radix {
            10 => (IBig::ZERO, exponent - fraction.len()),
            _ => (exponent - fraction.len() * radix.ilog2() as usize, IBig::ZERO),
        };
        Some((Part::Finite(Rational::new(Dyadic::new(significand, twos), power)), integer))
    })
}
