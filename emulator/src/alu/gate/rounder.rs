//! Rounding by cutting the nonadjacent form.

use tfpu_isa_spec::{Flags, Format, Rounded, Rounding, Trit};

use super::{Gate, Unit, fields::Fields, row::Row};
use crate::alu::units::{Float, Units};

/// The row of `length` digits that starts with `first`, and goes on with 0 and `rest` in turn.
/// The largest and the smallest number of a length have this form.
fn alternating(length: usize, first: Trit, rest: Trit) -> Row {
    let mut row = Row::unit(length - 1, first);
    (0..length - 1).rev().skip(1).step_by(2).for_each(|position| row.set(position, rest));
    row
}

fn opposite(trit: Trit) -> Trit {
    Trit::from_bits(trit != Trit::Zero, trit == Trit::Plus)
}

/// The digits that exponent `n` leaves for the significand, if they are enough.
fn precision(format: Format, n: &Row) -> Option<usize> {
    (format.width() as usize).checked_sub(n.len()).filter(|&p| p >= format.least_precision() as usize)
}

/// Omega if `direction` is `1`, else its inverse, with the sign of `sign`.
fn extreme(format: Format, sign: Trit, direction: Trit) -> Rounded<Fields> {
    let p = format.least_precision() as usize;
    let n = alternating(format.width() as usize - p, direction, direction);
    let flags = if direction == Trit::Plus { Flags::OVERFLOW } else { Flags::UNDERFLOW };
    Rounded { value: Fields { n, m: Row::unit(p - 1, sign) }, flags }
}

impl Gate {
    /// The value next to `x`, farther from zero if `direction` is `1` and nearer if it is `T`.
    pub(super) fn step(&mut self, x: &Fields, format: Format, direction: Trit) -> Option<Fields> {
        let sign = x.m.leading();
        let m = self.sum(&x.m, &Row::unit(0, sign).times(direction));
        if m.len() == x.m.len() {
            return Some(Fields { n: x.n.clone(), m });
        }
        let n = self.sum(&x.n, &Row::unit(0, direction));
        Some(Fields {
            m: alternating(precision(format, &n)?, Trit::Plus, opposite(direction)).times(sign),
            n,
        })
    }

    pub(super) fn cut(&mut self, x: &Float<Row>, format: Format, mode: Rounding) -> Rounded<Fields> {
        let (digits, sign) = (&x.significand, x.significand.leading());
        self.stage("weigh the first digit: the exponent of the last, plus the places between");
        let n = self.offset(&x.exponent, digits.len() as i64 - 1);
        self.stage("round: keep the p digits that n leaves room for");
        self.probe.number(Unit::Rounder, "exponent n", &n);
        let Some(p) = precision(format, &n) else {
            return extreme(format, sign, n.leading());
        };
        let Some(excess) = digits.len().checked_sub(p) else {
            return Rounded::exact(Fields { n, m: self.shifted(digits, (p - digits.len()) as i64) });
        };
        let (m, dropped) = digits.cut(excess);
        self.probe.count(Unit::Rounder, digits.len(), 0);
        self.probe.number(Unit::Rounder, "digits", digits);
        self.probe.shifted(Unit::Rounder, "kept as m", &m, excess);
        self.probe.number(Unit::Rounder, "cut off", &dropped);
        let kept = Fields { n, m };
        let direction = dropped.clone().times(sign).leading();
        if direction == Trit::Zero {
            return Rounded::exact(kept);
        }
        let seeks_nearest = match mode {
            Rounding::Truncate => false,
            Rounding::Nearest => true,
        };
        if !seeks_nearest && p > format.least_precision() as usize {
            return Rounded { value: kept, flags: Flags::INEXACT };
        }
        let Some(other) = self.step(&kept, format, direction) else {
            return extreme(format, sign, direction);
        };
        let is_nearer = seeks_nearest && {
            // The neighbour's last place is at most two from that of the kept digits. Measured in
            // quarters of the latter, it is nearer if twice what was cut passes the gap to it.
            let moved = if other.n == kept.n { 0 } else { direction as isize };
            let place = (2 + moved + p as isize - other.m.len() as isize) as usize;
            let gap =
                self.add_row(Unit::Rounder, &other.m.raised(place), &kept.m.raised(2).times(Trit::Minus));
            self.order(&dropped.raised(3), &gap.raised(excess)) == dropped.sign()
        };
        Rounded { value: if is_nearer { other } else { kept }, flags: Flags::INEXACT }
    }
}
