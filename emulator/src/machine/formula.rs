//! An [`Expression`] as a list of steps on entries of the file, which is how probes work it out.
//!
//! Constants are unpacked once, and each operation is predecoded as an instruction is.

use tfpu_isa_spec::{Op, Trits};

use super::{
    cache::{Action, Decoded},
    cell::{self, Cell},
    file::{Entry, File},
    operations::{Unit, Values, short},
};
use crate::{
    alu::{
        fast::{Integer::Short, Limb, Unpacked, combine_short},
        rules,
        value::Value,
    },
    debug::Expression,
};

enum Step {
    /// Whatever is beyond the loop.
    Unknown,
    Load {
        dest: Entry,
        address: Entry,
    },
    Apply {
        at: Decoded,
        /// The operation to try if that one traps.
        other: Option<Op>,
        /// For a literal among two operands, its place and its real, which it is beside a real.
        literal: Option<(usize, Entry)>,
    },
    /// `!a`, with the operation for a boolean.
    Not(Decoded),
    /// Whether `source` holds. If that is `decisive`, the next `count` steps are passed over.
    Truth {
        dest: Entry,
        source: Entry,
        decisive: bool,
        count: usize,
    },
}

pub(super) struct Formula {
    steps: Vec<Step>,
    result: Entry,
}

/// Gives the entry of a constant, unless it has the wrong width or the file is full.
pub(super) type Constants<'a> = &'a mut dyn FnMut(Trits) -> Option<Entry>;

fn operation(op: Op, operands: [Entry; 4]) -> Decoded {
    Decoded { op, operands, ..Decoded::new(Action::Operate, 0) }
}

impl Formula {
    pub fn of<L: Limb>(expression: &Expression, constants: Constants<'_>) -> Self {
        let mut formula = Self { steps: Vec::new(), result: Entry::NONE };
        formula.result = formula.add::<L>(expression, 0, constants);
        formula
    }

    /// Adds the steps for an expression, and tells where they leave its value. The scratch entries
    /// from `free` on are theirs to use.
    fn add<L: Limb>(&mut self, expression: &Expression, free: usize, constants: Constants<'_>) -> Entry {
        self.try_add::<L>(expression, free, constants).unwrap_or_else(|| {
            self.steps.push(Step::Unknown);
            Entry::NONE
        })
    }

    fn try_add<L: Limb>(
        &mut self,
        expression: &Expression,
        free: usize,
        constants: Constants<'_>,
    ) -> Option<Entry> {
        let dest = File::<Unpacked<L>>::scratch(free)?;
        let step = match expression {
            Expression::Register(register) => return Some(File::<Unpacked<L>>::register(*register)),
            Expression::Constant(word) | Expression::Literal { integer: word, .. } => {
                return constants(*word);
            }
            Expression::Memory(address) => {
                Step::Load { dest, address: self.add::<L>(address, free, constants) }
            }
            Expression::Apply(..) | Expression::Overloaded(..) => {
                self.add_operands::<L>(expression, dest, free, constants)?
            }
            Expression::Not(operand) => {
                let source = self.add::<L>(operand, free, constants);
                Step::Not(operation(Op::Not, [dest, source, source, source]))
            }
            Expression::Both(pair) | Expression::Either(pair) => {
                let decisive = matches!(expression, Expression::Either(_));
                let first = self.add::<L>(&pair[0], free, constants);
                let middle = self.steps.len();
                let second = self.add::<L>(&pair[1], free, constants);
                let count = self.steps.len() - middle + 1;
                self.steps.insert(middle, Step::Truth { dest, source: first, decisive, count });
                Step::Truth { dest, source: second, decisive, count: 0 }
            }
            _ => return None,
        };
        self.steps.push(step);
        Some(dest)
    }

    /// Adds the steps for the operands of an operation, and gives its own.
    fn add_operands<L: Limb>(
        &mut self,
        expression: &Expression,
        dest: Entry,
        free: usize,
        constants: Constants<'_>,
    ) -> Option<Step> {
        let (ops, operands) = (expression.ops(), expression.operands());
        if operands.len() > 3 || ops.iter().any(|op| op.arity() != Some(operands.len())) {
            return None;
        }
        // No other operation of two operands takes an integer beside a real.
        let is_mixed = ops.iter().any(|op| matches!(op, Op::Narrow | Op::Scale | Op::Lane));
        let (mut entries, mut literal) = ([dest; 4], None);
        for (place, operand) in operands.iter().enumerate() {
            entries[1 + place] = self.add::<L>(operand, free + place, constants);
            if let (Expression::Literal { real, .. }, 2, false) = (operand, operands.len(), is_mixed) {
                literal = Some((place, constants(*real)?));
            }
        }
        Some(Step::Apply { at: operation(ops[0], entries), other: ops.get(1).copied(), literal })
    }
}

/// The parts of a machine that formulas read. They write nothing but the scratch entries of the file.
pub(super) struct Calculator<'a, L: Limb, const WIDTH: u32> {
    pub file: &'a mut Values<L>,
    pub memory: &'a [Cell<L>],
    pub unit: &'a mut Unit<L, WIDTH>,
}

impl<L: Limb, const WIDTH: u32> Calculator<'_, L, WIDTH> {
    /// [`Expression::evaluate`], unless that traps or is beyond the loop.
    #[inline(always)]
    pub fn evaluate(&mut self, formula: &Formula) -> Option<&Unpacked<L>> {
        if !formula.steps.is_empty() {
            self.run(&formula.steps)?;
        }
        Some(&self.file[formula.result])
    }

    /// The same for [`Expression::holds`].
    #[inline(always)]
    pub fn holds(&mut self, condition: &Formula) -> Option<bool> {
        truth(self.evaluate(condition)?)
    }

    #[inline(never)]
    fn run(&mut self, mut steps: &[Step]) -> Option<()> {
        while let [step, rest @ ..] = steps {
            steps = rest;
            match *step {
                Step::Unknown => return None,
                Step::Load { dest, address } => {
                    let cell = *self.memory.get(usize::try_from(short(&self.file[address])?).ok()?)?;
                    cell::read::<L, WIDTH>(cell, &mut self.file[dest]);
                }
                Step::Apply { ref at, .. } if self.on_integers(at).is_some() => {}
                Step::Apply { mut at, other, literal } => {
                    if let Some((place, real)) = literal
                        && let Value::Real(_) = self.file[at.operands[2 - place]]
                    {
                        at.operands[1 + place] = real;
                    }
                    self.apply(&at).or_else(|| self.apply(&Decoded { op: other?, ..at }))?;
                }
                Step::Not(ref at) => match &self.file[at.operands[1]] {
                    value @ Value::Integer(_) => self.file[at.operands[0]] = Self::boolean(value.is_zero()),
                    _ => self.apply(at)?,
                },
                Step::Truth { dest, source, decisive, count } => {
                    let holds = truth(&self.file[source])?;
                    self.file[dest] = Self::boolean(holds);
                    if holds == decisive {
                        steps = &steps[count..];
                    }
                }
            }
        }
        Some(())
    }

    /// Arithmetic and comparisons on short integers, which most conditions are made of.
    #[inline(always)]
    fn on_integers(&mut self, at: &Decoded) -> Option<()> {
        let [dest, a, b, _] = at.operands;
        let (x, y) = (short(&self.file[a])?, short(&self.file[b])?);
        match at.op {
            op @ (Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem) => {
                self.file[dest] = Value::Integer(Short(combine_short(op, x, y, WIDTH)?));
            }
            op @ (Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge) => {
                let (x, y) = (Value::Integer(Short(x)), Value::Integer(Short(y)));
                self.file[dest] = Self::boolean(rules::compare(&mut self.unit.path, op, &x, &y).ok()?);
            }
            _ => return None,
        }
        Some(())
    }

    /// An operation that leaves the flags as they are.
    #[inline(always)]
    fn apply(&mut self, at: &Decoded) -> Option<()> {
        let rounder = self.unit.path.rounder;
        let done = self.unit.perform(self.file, self.memory, at);
        self.unit.path.rounder = rounder;
        done
    }

    #[inline(always)]
    fn boolean(value: bool) -> Unpacked<L> {
        Value::Boolean(Trits::truth(WIDTH, value).positive())
    }
}

#[inline(always)]
fn truth<L: Limb>(value: &Unpacked<L>) -> Option<bool> {
    match value {
        Value::Boolean(bits) => Some(*bits != 0),
        Value::Integer(_) => Some(!value.is_zero()),
        _ => None,
    }
}
