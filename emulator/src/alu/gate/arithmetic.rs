//! The carry-free adder, and the multiplier, divider and root built from its rows.

use std::cmp::Ordering;

use tfpu_isa_spec::Trit;

use super::{
    Gate, Unit,
    row::{Row, Slice},
};

/// The first half of 64 adder cells: each splits x + y into 2 * carry + interim.
///
/// An odd sum can be split in two ways. `lower_negative` tells each cell whether the one to its
/// right has a `T` input. If so that cell sends no positive carry, and the interim digit is `1`.
/// If not it sends no negative carry, and the interim digit is `T`.
fn split(x: Slice, y: Slice, lower_negative: u64) -> (Slice, Slice) {
    let (odd, negative) = (x.nonzero() ^ y.nonzero(), x.minus | y.minus);
    let carry = Slice {
        plus: x.plus & y.plus | odd & !negative & !lower_negative,
        minus: x.minus & y.minus | odd & negative & lower_negative,
    };
    (carry, Slice { plus: odd & lower_negative, minus: odd & !lower_negative })
}

/// The second half: an interim digit and a carry never have the same sign, so no carry goes on.
fn absorb(interim: Slice, carry: Slice) -> Slice {
    let (plus, minus) = (interim.plus | carry.plus, interim.minus | carry.minus);
    Slice { plus: plus & !minus, minus: minus & !plus }
}

impl Gate {
    /// One row of adder cells inside `unit`, which adds `y * 2^place` to `x` in redundant digits.
    /// The digits below that place pass by the cells.
    #[inline]
    fn add_at(&mut self, unit: Unit, x: &mut Row, y: &Row, place: usize) {
        let cells = x.len().saturating_sub(place).max(y.len()) + 1;
        let (mut lower_negative, mut lower_carry, mut carries) = (0, Slice::default(), 0);
        x.rework(place, cells, y, |x, y| {
            let negative = x.minus | y.minus;
            let (carry, interim) = split(x, y, negative << 1 | lower_negative >> 63);
            let sum = absorb(interim, carry.after(lower_carry, 1));
            (lower_negative, lower_carry, carries) = (negative, carry, carries | carry.nonzero());
            sum
        });
        self.probe.count(unit, cells, usize::from(carries != 0));
    }

    /// `x + y` in redundant digits.
    pub(super) fn add_row(&mut self, unit: Unit, x: &Row, y: &Row) -> Row {
        let mut sum = x.clone();
        self.add_at(unit, &mut sum, y, 0);
        #[cfg(test)]
        let sum = self.with_fault(sum);
        sum
    }

    /// The nonadjacent form of `x + y`.
    pub(super) fn sum(&mut self, x: &Row, y: &Row) -> Row {
        let sum = self.add_row(Unit::Adder, x, y);
        for (label, row) in [("x", x), ("y", y), ("x + y", &sum)] {
            self.probe.number(Unit::Adder, label, row);
        }
        self.recode(&sum)
    }

    /// The sign of a difference is that of its leading digit, however redundant the rest.
    pub(super) fn order(&mut self, x: &Row, y: &Row) -> Ordering {
        let difference = self.add_row(Unit::Comparator, x, &y.clone().times(Trit::Minus));
        for (label, row) in [("x", x), ("y", y), ("x - y", &difference)] {
            self.probe.number(Unit::Comparator, label, row);
        }
        difference.sign()
    }

    /// Adds one partial product, `multiple * 2^place`, to `total`.
    fn accumulate(&mut self, unit: Unit, total: &mut Row, multiple: &Row, place: usize) {
        self.probe.count_partial_product(unit);
        self.add_at(unit, total, multiple, place);
        // Leading digits of opposite signs merge, as `1T` is `01`, so the row does not creep left.
        while total.len() > place + 1 && total.get(total.len() - 2) as i8 == -(total.leading() as i8) {
            let (top, digit) = (total.len() - 1, total.leading());
            total.set(top - 1, digit);
            total.set(top, Trit::Zero);
        }
    }

    pub(super) fn product(&mut self, x: &Row, y: &Row) -> Row {
        self.probe.number(Unit::Multiplier, "multiplicand", x);
        self.probe.number(Unit::Multiplier, "multiplier", y);
        let (mut total, crossed) = (Row::default(), x.clone().times(Trit::Minus));
        for place in y.places() {
            let partial = [x, &crossed][usize::from(y.get(place) == Trit::Minus)];
            self.probe.shifted(Unit::Multiplier, "partial product", partial, place);
            self.accumulate(Unit::Multiplier, &mut total, partial, place);
        }
        self.probe.number(Unit::Multiplier, "product", &total);
        self.recode(&total)
    }

    /// Nonrestoring division. Each quotient digit is the sign of the remainder so far, which
    /// keeps the remainder below `y * 2^place` in magnitude.
    pub(super) fn quotient(&mut self, x: &Row, y: &Row) -> (Row, Row) {
        self.probe.number(Unit::Divider, "dividend", x);
        self.probe.number(Unit::Divider, "divisor", y);
        let (mut quotient, mut remainder) = (Row::default(), x.clone());
        for place in (0..(x.len() + 1).saturating_sub(y.len())).rev() {
            // A remainder this much shorter than the shifted divisor is already small enough.
            if remainder.len() + 2 <= y.len() + place {
                continue;
            }
            let digit = remainder.leading();
            quotient.set(place, digit);
            self.accumulate(Unit::Divider, &mut remainder, &y.clone().times(digit).times(Trit::Minus), place);
            self.probe.number(Unit::Divider, "remainder", &remainder);
        }
        if remainder.sign().is_lt() {
            quotient = self.add_row(Unit::Divider, &quotient, &Row::unit(0, Trit::Minus));
            self.accumulate(Unit::Divider, &mut remainder, y, 0);
        }
        self.results(Unit::Divider, "quotient", &quotient, &remainder)
    }

    /// Restoring square root. Setting digit i of the root q adds (2q + 2^i) 2^i to its square,
    /// and as q has no digit that low, the sum in brackets is only wiring.
    pub(super) fn root(&mut self, x: &Row) -> (Row, Row) {
        self.probe.number(Unit::Root, "radicand", x);
        let (mut root, mut remainder) = (Row::default(), x.clone());
        for place in (0..x.len().div_ceil(2)).rev() {
            let mut step = root.raised(1).above(place);
            step.set(0, Trit::Plus);
            let mut trial = remainder.clone();
            self.accumulate(Unit::Root, &mut trial, &step.times(Trit::Minus), 2 * place);
            if trial.sign().is_ge() {
                root.set(place, Trit::Plus);
                remainder = trial;
                self.probe.number(Unit::Root, "remainder", &remainder);
            }
        }
        self.results(Unit::Root, "root", &root, &remainder)
    }

    fn results(&mut self, unit: Unit, label: &'static str, result: &Row, remainder: &Row) -> (Row, Row) {
        self.probe.number(unit, label, result);
        let result = self.recode(result);
        self.probe.number(unit, "last remainder", remainder);
        (result, self.recode(remainder))
    }

    /// The floor of `x * 2^places`, through one rank of multiplexers for each bit of the count.
    pub(super) fn shifted(&mut self, x: &Row, places: i64) -> Row {
        let distance = places.unsigned_abs() as usize;
        if distance == 0 {
            return x.clone();
        }
        let (moved, lost) = if places > 0 { (x.raised(distance), Row::default()) } else { x.cut(distance) };
        self.probe.count(Unit::Shifter, x.len().max(moved.len()) * (distance.ilog2() as usize + 1), 0);
        self.probe.number(Unit::Shifter, "before", x);
        self.probe.number(Unit::Shifter, "after", &moved);
        if lost.sign().is_lt() { self.sum(&moved, &Row::unit(0, Trit::Minus)) } else { moved }
    }
}
