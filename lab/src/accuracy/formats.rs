//! The formats whose accuracy is measured.

use std::ops::Range;

use tfpu_emulator::{Alu, AluKind};
use tfpu_isa_spec::{Op, Rounding, Trits, Value};

use super::rival::Unit;
use crate::{
    fpcore::{
        code::{Arithmetic, Code, Function, Test},
        failure::{Failure, Outcome},
        number::Constant,
        real::Real,
        term::Term,
    },
    plot,
    rival::Rival,
};

/// So many formats fit side by side in a table.
const COLUMNS: usize = 7;

/// A format under test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Contender {
    Ternary(u32, Rounding),
    Rival(Rival),
}

impl Contender {
    pub fn name(self) -> String {
        match self {
            Self::Ternary(width, mode) => format!("t{width} {mode}"),
            Self::Rival(rival) => rival.to_string(),
        }
    }

    pub fn colour(self) -> &'static str {
        match self {
            Self::Ternary(..) => plot::VERMILION,
            Self::Rival(_) => plot::BLUE,
        }
    }

    /// The exact value of each result of `code`, if it gives numbers in time.
    pub fn results(self, code: &Code, point: &[Term], limit: u64) -> Option<Vec<Real>> {
        match self {
            Self::Rival(rival) => {
                let mut unit = Unit::new(rival);
                let arguments = point.iter().map(|term| Ok(unit.input(term))).collect();
                let results = code.run(&mut unit, arguments, limit).ok()?;
                results.into_iter().map(|result| unit.output(result)).collect()
            }
            Self::Ternary(width, mode) => {
                let arguments = point
                    .iter()
                    .map(|term| term.to_word(width, mode).map(|word| word.value).ok_or(Failure::Undefined));
                let mut ternary = Ternary { alu: Alu::new(AluKind::Fast, mode), width };
                code.run(&mut ternary, arguments.collect(), limit).ok()?.into_iter().map(value).collect()
            }
        }
    }
}

/// The formats for each of some tables that fit a terminal. Formats of one size stay together if
/// they can. With up to three rivals there is one table, however many widths ours has.
pub(super) fn in_parts(contenders: &[Contender]) -> Vec<Range<usize>> {
    let size = |contender: &Contender| match contender {
        Contender::Ternary(..) => None,
        Contender::Rival(rival) => Some(rival.size()),
    };
    let columns = if contenders.iter().filter_map(size).count() <= 3 { usize::MAX } else { COLUMNS };
    let (mut parts, mut part) = (Vec::new(), 0..0);
    for group in contenders.chunk_by(|x, y| size(x) == size(y)).flat_map(|group| group.chunks(columns)) {
        if part.len() + group.len() > columns {
            parts.push(part.clone());
            part.start = part.end;
        }
        part.end += group.len();
    }
    parts.push(part);
    parts
}

/// The real that a word is, if it is one.
fn value(word: Trits) -> Option<Real> {
    match Value::decode(word) {
        Value::Zero => Some(Real::whole(0)),
        Value::Finite(_, mut parts) => parts.pop().map(Real::from),
        Value::Infinity { negative } => Some(Real::Infinite { negative }),
        _ => None,
    }
}

/// The machine's ALU, at some width.
struct Ternary {
    alu: Alu,
    width: u32,
}

impl Ternary {
    fn evaluate(&mut self, op: Op, operands: &[Trits]) -> Outcome<Trits> {
        Ok(self.alu.evaluate(op, self.width, operands).map_err(|_| Failure::Undefined)?.value)
    }
}

impl Arithmetic for Ternary {
    type Number = Trits;

    const TRAPS: bool = true;

    fn constant(&mut self, constant: &Constant) -> Outcome<Trits> {
        constant.to_word(self.width, self.alu.rounding).map(|word| word.value).ok_or(Failure::Undefined)
    }

    fn apply(&mut self, function: Function, operands: &[Trits]) -> Outcome<Trits> {
        match function {
            Function::Copy => Ok(operands[0]),
            Function::Alu(op) => self.evaluate(op, operands),
        }
    }

    fn test(&mut self, test: Test, x: &Trits, y: &Trits) -> Outcome<bool> {
        Ok(self.evaluate(test.op(true), &[*x, *y])?.positive() != 0)
    }

    fn count(&mut self, x: &Trits) -> Outcome<i64> {
        value(*x).and_then(|x| x.as_exact()?.to_i64()).ok_or(Failure::Undefined)
    }
}
