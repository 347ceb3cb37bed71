//! The ALU's operations on entries of the file: one small function for each, made from its rule.

use tfpu_isa_spec::{Flags, Op, Rounding};

use super::{
    cache::Decoded,
    cell::{self, Cell},
    file::{Entries, Entry},
};
use crate::alu::{
    fast::{Fast, Integer, Limb, Unpacked},
    rules::{self, Rules},
    value::Value,
};

/// The most words that `qsum` or `qdot` takes from one address. It bounds the time of one step.
pub(super) const MAX_RUN: u32 = 1 << 20;

pub(super) type Values<L> = Entries<Unpacked<L>>;

/// The datapath, and a place for a result whose register may still be an operand.
pub(super) struct Unit<L: Limb, const WIDTH: u32> {
    pub path: Fast<L, WIDTH>,
    pub result: Unpacked<L>,
}

type Operation<L, const WIDTH: u32> =
    fn(&mut Unit<L, WIDTH>, &mut Values<L>, &[Cell<L>], &Decoded) -> Option<()>;

const ROWS: usize = 8;
const _: () = assert!(Op::ALL.len() <= 16 * ROWS);

/// `operate` for every index of [`Op::ALL`], in rows of sixteen. The last operation fills the rest.
macro_rules! operations {
    ($($row:literal)*) => { [$(operations!($row: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)),*] };
    ($row:literal: $($column:literal)*) => {
        [$(Self::operate::<{ if 16 * $row + $column < Op::ALL.len() { 16 * $row + $column } else { Op::ALL.len() - 1 } }>),*]
    };
}

impl<L: Limb, const WIDTH: u32> Unit<L, WIDTH> {
    const OPERATIONS: [[Operation<L, WIDTH>; 16]; ROWS] = operations!(0 1 2 3 4 5 6 7);

    #[inline(always)]
    pub fn new(mode: Rounding, flags: Flags) -> Self {
        Self { path: Fast::new(mode, flags), result: Value::zero() }
    }

    /// Executes an operation, or else gives `None` and changes nothing.
    #[inline(always)]
    pub fn perform(&mut self, file: &mut Values<L>, memory: &[Cell<L>], at: &Decoded) -> Option<()> {
        let table: &[[Operation<L, WIDTH>; 16]] = &Self::OPERATIONS;
        table.as_flattened()[at.op as usize](self, file, memory, at)
    }

    /// With the operation a constant, nothing is left of the table of rules but its own.
    #[inline(never)]
    fn operate<const INDEX: usize>(
        &mut self,
        file: &mut Values<L>,
        memory: &[Cell<L>],
        at: &Decoded,
    ) -> Option<()> {
        let (op, [dest, a, b, c]) = (const { Op::ALL[INDEX] }, at.operands);
        let mut rules = Rules { path: &mut self.path, result: &mut self.result };
        let done = match const { Op::ALL[INDEX].arity() } {
            Some(1) => rules.unary(op, &file[a]),
            Some(2) => rules.binary(op, &file[a], &file[b]),
            Some(3) => rules.ternary(op, &file[a], &file[b], &file[c]),
            Some(count) => rules.gather(op, file.run(a, count)),
            // An instruction in a list is of the wrong type too, and so is left to `step`.
            None => {
                let count = u32::try_from(short(&file[if op == Op::Qdot { c } else { b }])?).ok()?;
                let list = |base: Entry| {
                    let list =
                        memory.get(usize::try_from(short(&file[base])?).ok()?..)?.get(..count as usize)?;
                    (count <= MAX_RUN).then(|| list.iter().copied())
                };
                if op == Op::Qdot {
                    rules.dot_of_lists(list(a)?.zip(list(b)?), Self::unpack)
                } else {
                    rules.sum_of_list(list(a)?, Self::unpack)
                }
            }
        };
        done.ok()?;
        file[dest].assign(&self.result);
        Some(())
    }

    #[inline(always)]
    fn unpack(_: &mut Fast<L, WIDTH>, cell: Cell<L>, value: &mut Unpacked<L>) {
        cell::read::<L, WIDTH>(cell, value);
    }

    #[inline(never)]
    pub fn compare(&mut self, op: Op, file: &Values<L>, at: &Decoded) -> Option<bool> {
        rules::compare(&mut self.path, op, &file[at.operands[0]], &file[at.operands[1]]).ok()
    }
}

#[inline(always)]
pub(super) fn short<L: Limb>(value: &Unpacked<L>) -> Option<i64> {
    match *value {
        Value::Integer(Integer::Short(x)) => Some(x),
        _ => None,
    }
}
