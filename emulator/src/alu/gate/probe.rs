//! Watching the gate datapath: what its units cost, and the signals that they produce.

use tfpu_isa_spec::{Trit, Trits};

use super::row::Row;

/// A unit of the gate datapath.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// Finds the points and reads the signature.
    Classifier,
    /// Undoes point correction and splits a lane into exponent and significand.
    Extractor,
    /// Adds signed digits without a carry chain.
    Adder,
    /// Turns any signed digits into the nonadjacent form.
    Recoder,
    /// Aligns and normalises.
    Shifter,
    /// Adds one partial product for each nonzero digit.
    Multiplier,
    /// Finds a quotient digit by digit.
    Divider,
    /// Finds a square root digit by digit.
    Root,
    /// Subtracts and looks at the leading digit.
    Comparator,
    /// Cuts the nonadjacent form, and weighs what was cut.
    Rounder,
    /// Applies point correction.
    Corrector,
}

impl Unit {
    const ALL: [(Self, &str); 11] = [
        (Self::Classifier, "classifier"),
        (Self::Extractor, "extractor"),
        (Self::Adder, "adder"),
        (Self::Recoder, "recoder"),
        (Self::Shifter, "shifter"),
        (Self::Multiplier, "multiplier"),
        (Self::Divider, "divider"),
        (Self::Root, "root"),
        (Self::Comparator, "comparator"),
        (Self::Rounder, "rounder"),
        (Self::Corrector, "corrector"),
    ];

    /// Its name, in lower case.
    pub const fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

/// The work of one unit. A row of cells is counted as long as the digits that reach it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnitCost {
    /// How many times a cell was evaluated.
    pub cells: u64,
    /// How many partial products, or multiples of a divisor or root, were added.
    pub partial_products: u64,
    /// The most cells that one carry passed through.
    pub longest_chain: u64,
}

/// A row of trits on the wires of a unit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signal {
    /// The unit that took or produced it.
    pub unit: Unit,
    /// What it is.
    pub label: &'static str,
    /// Its trits, from the left.
    pub trits: Vec<Trit>,
    /// How many places its last trit stands left of the units place.
    pub shift: usize,
    /// Whether the trits are a number, and not flags or a packed field.
    pub is_number: bool,
}

/// The signals of one step of an operation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// What the step is for.
    pub purpose: &'static str,
    /// Its signals, in the order they appeared.
    pub signals: Vec<Signal>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Probe {
    costs: [UnitCost; Unit::ALL.len()],
    /// The record of signals, if one is kept.
    pub stages: Option<Vec<Stage>>,
    pub purpose: &'static str,
}

impl Probe {
    pub fn costs(&self) -> impl Iterator<Item = (Unit, UnitCost)> {
        Unit::ALL.into_iter().map(|row| row.0).zip(self.costs)
    }

    /// Counts one pass through `cells` cells, in which a carry passed through at most `chain`.
    pub fn count(&mut self, unit: Unit, cells: usize, chain: usize) {
        let cost = &mut self.costs[unit as usize];
        cost.cells += cells as u64;
        cost.longest_chain = cost.longest_chain.max(chain as u64);
    }

    pub fn count_partial_product(&mut self, unit: Unit) {
        self.costs[unit as usize].partial_products += 1;
    }

    pub fn is_recording(&self) -> bool {
        self.stages.is_some()
    }

    pub fn number(&mut self, unit: Unit, label: &'static str, row: &Row) {
        self.shifted(unit, label, row, 0);
    }

    pub fn shifted(&mut self, unit: Unit, label: &'static str, row: &Row, shift: usize) {
        self.record(|| Signal { unit, label, trits: row.digits(), shift, is_number: true });
    }

    pub fn flags(&mut self, unit: Unit, label: &'static str, row: &Row) {
        self.record(|| Signal { unit, label, trits: row.digits(), shift: 0, is_number: false });
    }

    pub fn field(&mut self, unit: Unit, label: &'static str, field: Trits) {
        self.record(|| Signal { unit, label, trits: field.iter().collect(), shift: 0, is_number: false });
    }

    fn record(&mut self, signal: impl FnOnce() -> Signal) {
        let Some(stages) = &mut self.stages else { return };
        match stages.last_mut().filter(|stage| stage.purpose == self.purpose) {
            Some(stage) => stage.signals.push(signal()),
            None => stages.push(Stage { purpose: self.purpose, signals: vec![signal()] }),
        }
    }
}
