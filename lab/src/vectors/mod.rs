//! Test vectors for other implementations: making them, and judging answers to them.

mod check;
mod words;

use std::fmt::{self, Write};

use tfpu_emulator::{Alu, AluKind, Answer, Outcome, TrapKind};
use tfpu_isa_spec::{Op, Rounding, Trit, Trits, Type};

pub use self::check::{Judgement, judge};
pub use self::words::Words;

/// An operation, its operands and the right answer. It prints as `LINE -> ANSWER`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// The operation.
    pub op: Op,
    /// Its operands.
    pub operands: Vec<Trits>,
    /// The right answer.
    pub outcome: Outcome,
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operands: Vec<String> = self.operands.iter().map(|word| format!("0t{word}")).collect();
        write!(f, "{} {} -> {}", self.op.mnemonic(), operands.join(", "), Answer::from(self.outcome))
    }
}

impl Case {
    /// One line for `$readmemh`: the operands, the result and a status byte, in hexadecimal.
    ///
    /// A trit is two bits of two's complement: `01`, `00` and `11`. The status holds the trap in
    /// its high digit (0 none, 1 type, 2 domain, 3 overflow) and the flags in its low one (1 `x`,
    /// 2 `o`, 4 `u`). After a trap the result is zero.
    pub fn to_hex(&self) -> String {
        let zero = Trits::zero(self.operands.first().map_or(0, |word| word.width()));
        let (result, status) = match self.outcome {
            Ok(result) => (result.value, result.flags.bits()),
            Err(TrapKind::Type) => (zero, 0x10),
            Err(TrapKind::Domain) => (zero, 0x20),
            Err(_) => (zero, 0x30),
        };
        let mut line = String::new();
        for word in self.operands.iter().chain([&result]) {
            let trits: Vec<Trit> = word.iter().collect();
            for pair in trits.chunks(2) {
                write!(line, "{:x}", pair.iter().fold(0, |digit, &trit| digit << 2 | trit as u8 & 3)).ok();
            }
            line.push('_');
        }
        format!("{line}{status:02x}")
    }
}

/// An endless, seeded stream of cases for one operation, crowded at the format's borders. About
/// one in sixteen has operands of any type at all.
pub fn cases(op: Op, width: u32, mode: Rounding, seed: u64) -> impl Iterator<Item = Case> {
    let mut words = Words::new(width, seed, tfpu_isa_spec::Opcode::Alu(op).number().into());
    let mut alu = Alu::new(AluKind::Fast, mode);
    let count = op.arity().unwrap_or(4);

    // The ALU itself tells which types it takes. Longer lists have one type throughout.
    let types: Vec<Type> = words.types().into_iter().filter(|&word_type| word_type != Type::Zero).collect();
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
    std::iter::repeat_with(move || {
        let operands = words.operands(&signatures, count);
        Case { op, outcome: alu.evaluate(op, width, &operands), operands }
    })
}
