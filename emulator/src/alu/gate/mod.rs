//! The gate datapath: the ALU as a circuit would be built, from trit cells and wires.
//!
//! No value is ever held in a host number. A trit is two wires, a cell is a Boolean function of a
//! few of them, and 64 cells of one kind are evaluated at once where none waits for another. Host
//! numbers carry only positions and lengths, as priority encoders and sequencers would.
//!
//! Between units every number is in the nonadjacent form, so its sign and size are read off its
//! leading digit. Inside a unit, digits may be redundant.

mod arithmetic;
mod classifier;
mod fields;
mod probe;
mod recoder;
mod rounder;
mod row;

use std::cmp::Ordering;

use tfpu_isa_spec::{Format, Lane, Rounded, Rounding, Trit, Trits, Type};

pub use self::probe::{Signal, Stage, Unit, UnitCost};
use self::{fields::Fields, probe::Probe, row::Row};
use super::{
    datapath::Binary,
    units::{Float, Units},
};

#[derive(Clone, Debug, Default)]
pub(super) struct Gate {
    probe: Probe,
    /// The position of an adder cell whose output is stuck at `1`.
    #[cfg(test)]
    stuck_cell: Option<usize>,
}

impl Gate {
    /// A datapath that keeps a record of its signals.
    pub fn recording() -> Self {
        let mut gate = Self::default();
        gate.probe.stages = Some(Vec::new());
        gate
    }

    pub fn into_stages(self) -> Vec<Stage> {
        self.probe.stages.unwrap_or_default()
    }

    pub fn costs(&self) -> impl Iterator<Item = (Unit, UnitCost)> {
        self.probe.costs()
    }
}

#[cfg(test)]
impl Gate {
    pub fn with_stuck_cell(position: u32) -> Self {
        Self { stuck_cell: Some(position as usize), ..Self::default() }
    }

    fn with_fault(&self, mut sum: Row) -> Row {
        if let Some(position) = self.stuck_cell.filter(|&position| position < sum.len()) {
            sum.set(position, Trit::Plus);
        }
        sum
    }
}

impl Units for Gate {
    type Int = Row;

    fn stage(&mut self, purpose: &'static str) {
        self.probe.purpose = purpose;
    }

    fn classify(&mut self, word: Trits) -> (Type, [Lane; 8]) {
        self.signature(word)
    }

    fn pack(&mut self, lane: Lane, width: u32, imaginary: bool) -> Trits {
        self.correct(lane, width, imaginary)
    }

    fn load(&mut self, digits: Trits) -> Row {
        digits.into()
    }

    fn store(&mut self, x: &Row, width: u32) -> Option<Trits> {
        (x.len() <= width as usize).then(|| x.to_trits(width as usize))
    }

    /// A chain of borrow cells. A `T` borrows, a zero passes a borrow on, and a `1` absorbs it.
    fn binary(&mut self, digits: Trits) -> Binary {
        let (row, mut borrow, mut bits) = (Row::from(digits), false, 0);
        for position in 0..128 {
            let trit = row.get(position);
            bits |= u128::from((trit != Trit::Zero) != borrow) << position;
            borrow = trit == Trit::Minus || (borrow && trit == Trit::Zero);
        }
        self.probe.count(Unit::Recoder, row.len(), row.len());
        self.probe.number(Unit::Recoder, "digits", &row);
        self.probe.field(
            Unit::Recoder,
            "bits, with T for 0",
            Trits::from_bits((digits.width() + 1).min(128), bits),
        );
        Binary { negative: borrow, bits }
    }

    fn constant(&mut self, value: i64) -> Row {
        Trits::integer(65, value.into()).map(Row::from).unwrap_or_default()
    }

    fn sign(&mut self, x: &Row) -> Ordering {
        x.sign()
    }

    fn compare(&mut self, x: &Row, y: &Row) -> Ordering {
        self.order(x, y)
    }

    fn size(&mut self, x: &Row) -> i64 {
        x.len() as i64
    }

    fn negate(&mut self, x: Row) -> Row {
        x.times(Trit::Minus)
    }

    fn add(&mut self, x: &Row, y: &Row) -> Row {
        self.sum(x, y)
    }

    fn multiply(&mut self, x: &Row, y: &Row) -> Row {
        self.product(x, y)
    }

    fn divide(&mut self, x: &Row, y: &Row) -> (Row, Row) {
        self.quotient(x, y)
    }

    fn square_root(&mut self, x: &Row) -> (Row, Row) {
        self.root(x)
    }

    fn shift(&mut self, x: &Row, places: i64) -> Row {
        self.shifted(x, places)
    }

    fn round(&mut self, x: &Float<Row>, format: Format, mode: Rounding) -> Rounded<Lane> {
        self.cut(x, format, mode).map(|fields| fields.lane())
    }

    fn neighbour(&mut self, lane: Lane, format: Format, outward: bool) -> Option<Lane> {
        let Lane::Finite { exponent, significand } = lane else {
            return None;
        };
        let x = Fields { n: exponent.into(), m: significand.into() };
        Some(self.step(&x, format, Trit::from_bits(true, !outward))?.lane())
    }
}
