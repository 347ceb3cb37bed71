//! A bundle of trit wires. Everything here is wiring: it moves or selects trits, and computes none.

use std::cmp::Ordering;

use smallvec::SmallVec;
use tfpu_isa_spec::{Trit, Trits};

/// 64 trits side by side, each on two wires of which at most one is high.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Slice {
    pub plus: u64,
    pub minus: u64,
}

impl Slice {
    pub fn nonzero(self) -> u64 {
        self.plus | self.minus
    }

    /// This slice moved `places` toward the left, 0 to 63, and filled from `lower`.
    pub fn after(self, lower: Self, places: u32) -> Self {
        let funnel = |high: u64, low: u64| high << places | low.unbounded_shr(64 - places);
        Self { plus: funnel(self.plus, lower.plus), minus: funnel(self.minus, lower.minus) }
    }
}

/// A signed-digit number, least significant slice first, without leading zero slices.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::alu) struct Row(SmallVec<[Slice; 4]>);

impl FromIterator<Slice> for Row {
    fn from_iter<I: IntoIterator<Item = Slice>>(slices: I) -> Self {
        let mut row = Self(slices.into_iter().collect());
        row.trim();
        row
    }
}

impl From<Trits> for Row {
    fn from(trits: Trits) -> Self {
        let half = |shift: u32| Slice {
            plus: (trits.positive() >> shift) as u64,
            minus: (trits.negative() >> shift) as u64,
        };
        [half(0), half(64)].into_iter().collect()
    }
}

impl Row {
    /// The row with one digit.
    pub(super) fn unit(position: usize, trit: Trit) -> Self {
        let mut row = Self::default();
        row.set(position, trit);
        row
    }

    fn trim(&mut self) {
        while self.0.last().is_some_and(|slice| slice.nonzero() == 0) {
            self.0.pop();
        }
    }

    /// The number of digits, up to the leading nonzero one.
    pub(super) fn len(&self) -> usize {
        self.0.last().map_or(0, |top| 64 * self.0.len() - top.nonzero().leading_zeros() as usize)
    }

    pub(super) fn slice(&self, index: usize) -> Slice {
        self.0.get(index).copied().unwrap_or_default()
    }

    pub(super) fn get(&self, position: usize) -> Trit {
        let (slice, bit) = (self.slice(position / 64), position % 64);
        Trit::from_bits(slice.nonzero() >> bit & 1 == 1, slice.minus >> bit & 1 == 1)
    }

    pub(super) fn set(&mut self, position: usize, trit: Trit) {
        self.0.resize(self.0.len().max(position / 64 + 1), Slice::default());
        let (slice, bit) = (&mut self.0[position / 64], position % 64);
        slice.plus = slice.plus & !(1 << bit) | u64::from(trit == Trit::Plus) << bit;
        slice.minus = slice.minus & !(1 << bit) | u64::from(trit == Trit::Minus) << bit;
        self.trim();
    }

    /// The leading nonzero digit, which has the sign of the whole.
    pub(super) fn leading(&self) -> Trit {
        self.get(self.len().saturating_sub(1))
    }

    pub(super) fn sign(&self) -> Ordering {
        self.leading().cmp(&Trit::Zero)
    }

    /// The row times a digit: its wires straight, crossed or cut.
    pub(super) fn times(mut self, digit: Trit) -> Self {
        match digit {
            Trit::Plus => {}
            Trit::Zero => self.0.clear(),
            Trit::Minus => {
                self.0.iter_mut().for_each(|slice| *slice = Slice { plus: slice.minus, minus: slice.plus })
            }
        }
        self
    }

    /// The row followed by `places` zeros.
    pub(super) fn raised(&self, places: usize) -> Self {
        let (whole, part) = (places / 64, (places % 64) as u32);
        let from = |index: usize| self.slice(index.wrapping_sub(whole));
        (0..(self.len() + places).div_ceil(64))
            .map(|index| from(index).after(from(index.wrapping_sub(1)), part))
            .collect()
    }

    /// The digits of two rows that have no nonzero place in common.
    pub(super) fn beside(&self, other: &Self) -> Self {
        let merge = |x: Slice, y: Slice| Slice { plus: x.plus | y.plus, minus: x.minus | y.minus };
        (0..self.0.len().max(other.0.len()))
            .map(|index| merge(self.slice(index), other.slice(index)))
            .collect()
    }

    /// The digits above the last `places`, and those last digits.
    pub(super) fn cut(&self, places: usize) -> (Self, Self) {
        let (whole, part) = (places.div_ceil(64), (places.wrapping_neg() % 64) as u32);
        let high = (whole..=self.0.len())
            .map(|index| self.slice(index).after(self.slice(index.wrapping_sub(1)), part));
        let low = self.0.iter().take(whole).enumerate().map(|(index, slice)| {
            let keep = if index + 1 == whole { u64::MAX >> part } else { u64::MAX };
            Slice { plus: slice.plus & keep, minus: slice.minus & keep }
        });
        (high.collect(), low.collect())
    }

    /// The last `width` digits, at most 128.
    pub(super) fn to_trits(&self, width: usize) -> Trits {
        let (high, low) = (self.slice(1), self.slice(0));
        let join = |high: u64, low: u64| u128::from(high) << 64 | u128::from(low);
        Trits::from_planes(width as u32, join(high.nonzero(), low.nonzero()), join(high.minus, low.minus))
    }

    /// The digits from left to right; zero has one.
    pub(super) fn digits(&self) -> Vec<Trit> {
        (0..self.len().max(1)).rev().map(|position| self.get(position)).collect()
    }
}
