//! Making cases: seeded ones at the format's borders, or all that there are.

use tfpu_emulator::{Alu, AluKind, TrapKind};
use tfpu_isa_spec::{Op, Rounding, Trit, Trits, Type};

use super::{case::Case, class::Class, words::Words};

/// An endless, seeded stream of cases for one operation, crowded at the format's borders. About
/// one in sixteen has operands of any type at all.
pub fn cases(op: Op, width: u32, mode: Rounding, seed: u64) -> impl Iterator<Item = Case> {
    cases_in(Class::Full, op, width, mode, seed)
}

/// [`cases`] that a class answers as the whole machine does. There are none for an operation that it lacks.
pub fn cases_in(class: Class, op: Op, width: u32, mode: Rounding, seed: u64) -> impl Iterator<Item = Case> {
    let mut words = Words::new(width, seed, tfpu_isa_spec::Opcode::Alu(op).number().into());
    let mut alu = Alu::new(AluKind::Fast, mode);
    let count = op.arity().unwrap_or(4);

    // The ALU itself tells which types it takes. Longer lists have one type throughout.
    let types: Vec<Type> = words
        .types()
        .into_iter()
        .filter(|&word_type| word_type != Type::Zero && class.has(word_type))
        .collect();
    let samples: Vec<Trits> = types.iter().map(|&word_type| words.of_type(word_type)).collect();
    let choices = (0..types.len().pow(if count > 3 { 1 } else { count as u32 })).map(|code| {
        (0..count)
            .map(|place| code / types.len().pow(if count > 3 { 0 } else { place as u32 }) % types.len())
            .collect::<Vec<_>>()
    });
    let mut signatures: Vec<Vec<Type>> = Vec::new();
    for choice in choices {
        let operands: Vec<Trits> = choice.iter().map(|&index| samples[index]).collect();
        if alu.evaluate(op, width, &operands) != Err(TrapKind::Type) {
            signatures.push(choice.iter().map(|&index| types[index]).collect());
        }
    }
    // Scalars are two signatures among dozens, but they are where most faults hide.
    let others = signatures.len();
    for (scalar, copies) in [(Type::Real, others.div_ceil(2)), (Type::Integer, others / 4)] {
        if signatures.contains(&vec![scalar; count]) {
            signatures.extend(vec![vec![scalar; count]; copies]);
        }
    }
    let drawn = std::iter::from_fn(move || {
        let operands = class.ops().contains(&op).then(|| words.operands(&signatures, count))?;
        Some(Case { op, outcome: alu.evaluate(op, width, &operands), operands })
    });
    drawn.filter(move |case| class.agrees_on(case))
}

/// The width at which [`every_case`] works. The next has 43 million words.
pub const EXHAUSTIVE_WIDTH: u32 = 8;

/// A case for every word of a class, or every pair of them, at [`EXHAUSTIVE_WIDTH`]. An operation of
/// more operands has too many, and gives `None`.
pub fn every_case(class: Class, op: Op, mode: Rounding) -> Option<impl Iterator<Item = Case>> {
    let count = op.arity().filter(|&count| count <= 2)? as u32;
    let spelled = |number: usize| {
        (0..EXHAUSTIVE_WIDTH).fold(Trits::zero(EXHAUSTIVE_WIDTH), |word, place| {
            word.with(place, Trit::ALL[number / 3_usize.pow(place) % 3])
        })
    };
    let words: Vec<Trits> =
        (0..3_usize.pow(EXHAUSTIVE_WIDTH)).map(spelled).filter(|word| class.has(word.type_of())).collect();
    let mut alu = Alu::new(AluKind::Fast, mode);
    Some((0..words.len().pow(count)).map(move |number| {
        let operands: Vec<Trits> =
            (0..count).rev().map(|place| words[number / words.len().pow(place) % words.len()]).collect();
        Case { op, outcome: alu.evaluate(op, EXHAUSTIVE_WIDTH, &operands), operands }
    }))
}
