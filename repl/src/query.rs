//! The lines that `tfpu eval`, `tfpu inspect` and `tfpu explain` take. An error is a cause in words.

use tfpu_emulator::{Alu, AluKind, Query, QueryError};
use tfpu_isa_spec::{Op, Rounded, Rounding, Trits};

/// Reads a line, with advice on a misspelt operation.
pub fn parse(line: &str) -> Result<Query, String> {
    line.parse().map_err(|error| match &error {
        QueryError::Unknown(name) => {
            match tfpu_assembler::nearest(name, Op::ALL.iter().map(|op| op.mnemonic())) {
                Some(hint) => format!("{error}; {hint}"),
                None => error.to_string(),
            }
        }
        _ => error.to_string(),
    })
}

/// A warning for each literal that saturates.
pub fn warnings(query: &Query, width: u32, mode: Rounding) -> Vec<String> {
    let words = query.literals().iter().filter_map(|literal| literal.to_word(width, mode).ok());
    words.filter_map(|word| tfpu_assembler::saturation("a literal", word, mode)).collect()
}

/// The operation and its operands. That of a bare literal is `typeof`.
pub fn operation(query: &Query, width: u32, mode: Rounding) -> Result<(Op, Vec<Trits>), String> {
    let op = if let Query::Apply(op, _) = query { *op } else { Op::TypeOf };
    let words = query.literals().iter().map(|literal| literal.to_word(width, mode).map(|word| word.value));
    Ok((op, words.collect::<Result<_, _>>().map_err(|error| error.to_string())?))
}

/// The word of a literal, or the result of an operation.
pub fn word(query: &Query, width: u32, mode: Rounding) -> Result<Rounded<Trits>, String> {
    if let Query::Convert(literal) | Query::Classify(literal) = query {
        return literal.to_word(width, mode).map_err(|error| error.to_string());
    }
    let (op, words) = operation(query, width, mode)?;
    let result = Alu::new(AluKind::Fast, mode).evaluate(op, width, &words);
    result.map_err(|kind| format!("trap {kind}: {}", kind.meaning()))
}
