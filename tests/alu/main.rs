//! The ALU against an independent oracle, and its two datapaths against each other.

mod eight_trits;
mod entry_points;
mod extremes;
mod hard_cases;
mod narrowing;
mod oracle;
mod seeded;

use tfpu_emulator::{Alu, AluKind, Answer, Op, Rounding, Trits};

use crate::oracle::words::{Val, decode};

fn value(word: Trits) -> Val {
    decode(&word.to_string()).1
}

/// Checks one case against the oracle, and tells whether the oracle knew it.
fn agrees(kind: AluKind, op: Op, operands: &[Trits], mode: Rounding) -> bool {
    let (width, values) = (operands[0].width(), operands.iter().copied().map(value).collect::<Vec<_>>());
    let given = Answer::from(Alu::new(kind, mode).evaluate(op, width, operands)).to_string();
    let expected = oracle::answer(
        op.mnemonic(),
        &values.iter().collect::<Vec<_>>(),
        width as usize,
        mode == Rounding::Nearest,
    );
    expected
        .inspect(|expected| assert_eq!(&given, expected, "{} {operands:?}, {mode}", op.mnemonic()))
        .is_some()
}
