//! Single words of any type. Python holds one as its width and its two planes.

use pyo3::{
    exceptions::{PyOverflowError, PyValueError},
    prelude::*,
};
use tfpu_emulator::{Alu, AluKind};
use tfpu_isa_spec::{
    Dyadic, Format, IBig, Literal, LiteralError, Notation, Op, Trits, Type, Value, WIDTHS, text::excerpt,
};
use tfpu_repl::report;

use crate::mode;

pub type Planes = (u32, u128, u128);

/// A word, and the letters of the flags that making it raised.
pub type Flagged = (Planes, String);

pub fn planes(word: Trits) -> Planes {
    (word.width(), word.nonzero(), word.negative())
}

pub fn trits((width, nonzero, negative): Planes) -> PyResult<Trits> {
    Ok(Trits::from_planes(checked(width)?, nonzero, negative))
}

fn checked(width: u32) -> PyResult<u32> {
    let error = || PyValueError::new_err(format!("a word has 8, 16, 32, 64 or 128 trits, not {width}"));
    WIDTHS.contains(&width).then_some(width).ok_or_else(error)
}

/// A report without its colours.
pub fn plain(report: &str) -> String {
    anstream::adapter::strip_str(report).to_string().trim_end().to_owned()
}

/// The word for a literal. With `is_real`, an integer counts as a real.
#[pyfunction]
pub fn parse(text: &str, width: u32, is_real: bool) -> PyResult<Flagged> {
    let error = |error: LiteralError| match error {
        LiteralError::Overflow { .. } => PyOverflowError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    };
    let mut literal: Literal = text.parse().map_err(error)?;
    if let (true, Some(integer)) = (is_real, literal.as_integer()) {
        literal = Literal::number(vec![integer.clone().into()]);
    }
    let word = literal.to_word(checked(width)?, mode::current()).map_err(error)?;
    Ok((planes(word.value), word.flags.to_string()))
}

/// The real for a quotient, which is given as a sign and the bytes of two magnitudes.
#[pyfunction]
pub fn quotient(negative: bool, numerator: &[u8], denominator: &[u8], width: u32) -> PyResult<Flagged> {
    let [top, bottom] =
        [numerator, denominator].map(|bytes| Dyadic::new(tfpu_isa_spec::UBig::from_le_bytes(bytes), 0));
    if bottom.is_zero() {
        return Err(PyValueError::new_err("the denominator is zero"));
    }
    let rounded =
        Format::new(checked(width)?).round_quotient(&top.negated_if(negative), &bottom, mode::current());
    let word = Value::real(rounded.value).encode(width).unwrap_or(Trits::zero(width));
    Ok((planes(word), rounded.flags.to_string()))
}

#[pyfunction]
pub fn literal(word: Planes) -> PyResult<String> {
    Ok(trits(word)?.literal(mode::current()))
}

/// A word as C's `printf` writes it for `e`, `f` or `g`.
#[pyfunction]
pub fn digits(word: Planes, letter: char, count: usize) -> PyResult<Option<String>> {
    let notation = match letter {
        'e' => Notation::Scientific,
        'f' => Notation::Fixed,
        _ => Notation::Significant,
    };
    Ok(trits(word)?.to_digits(notation, count))
}

/// Its trits, the name of its type, and its signature.
#[pyfunction]
pub fn facts(word: Planes) -> PyResult<(String, &'static str, String)> {
    let word = trits(word)?;
    Ok((word.to_string(), word.type_of().name(), word.type_of().signature()))
}

#[pyfunction]
pub fn inspect(word: Planes) -> PyResult<String> {
    Ok(plain(&report::inspect::inspect(trits(word)?, mode::current())))
}

/// The m and e for which an integer or a finite real is m * 2^e, in hexadecimal.
#[pyfunction]
pub fn exact(word: Planes) -> PyResult<Option<(String, String)>> {
    let word = trits(word)?;
    let (significand, exponent) = match Value::decode(word) {
        Value::Zero => (IBig::ZERO, IBig::ZERO),
        Value::Integer(integer) => (integer, IBig::ZERO),
        Value::Finite(_, mut parts) if word.type_of() == Type::Real => parts.remove(0).into_parts(),
        _ => return Ok(None),
    };
    Ok(Some((format!("{significand:x}"), format!("{exponent:x}"))))
}

#[derive(IntoPyObject)]
pub enum Outcome {
    Word(Flagged),
    /// Its kind and its meaning.
    Trap([&'static str; 2]),
}

#[pyfunction]
pub fn evaluate(mnemonic: &str, width: u32, operands: Vec<Planes>) -> PyResult<Outcome> {
    let op = Op::from_mnemonic(mnemonic)
        .ok_or_else(|| PyValueError::new_err(format!("the ALU has no operation `{}`", excerpt(mnemonic))))?;
    if !op.takes(operands.len()) {
        let wanted = op.arity().map_or("an even number of".to_owned(), |count| count.to_string());
        return Err(PyValueError::new_err(format!(
            "`{mnemonic}` takes {wanted} operands, not {}",
            operands.len()
        )));
    }
    let words = operands.into_iter().map(trits).collect::<PyResult<Vec<_>>>()?;
    Ok(match Alu::new(AluKind::Fast, mode::current()).evaluate(op, width, &words) {
        Ok(word) => Outcome::Word((planes(word.value), word.flags.to_string())),
        Err(kind) => Outcome::Trap([kind.name(), kind.meaning()]),
    })
}
