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

    pub fn get(self, bit: usize) -> Trit {
        Trit::from_bits(self.nonzero() >> bit & 1 == 1, self.minus >> bit & 1 == 1)
    }

    fn beside(self, other: Self) -> Self {
        Self { plus: self.plus | other.plus, minus: self.minus | other.minus }
    }

    /// This slice moved `places` toward the left, 0 to 63, and filled from `lower`.
    pub fn after(self, lower: Self, places: u32) -> Self {
        let funnel = |high: u64, low: u64| high << places | low.unbounded_shr(64 - places);
        Self { plus: funnel(self.plus, lower.plus), minus: funnel(self.minus, lower.minus) }
    }
}

/// The slices that a row holds without allocating: enough for a product at 128 trits.
const INLINE: usize = 4;

/// A signed-digit number, least significant slice first, without leading zero slices.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::alu) struct Row(SmallVec<[Slice; INLINE]>);

impl From<Trits> for Row {
    fn from(trits: Trits) -> Self {
        let (plus, minus) = (trits.positive(), trits.negative());
        Self::from_fn(2, |half| Slice {
            plus: (plus >> (64 * half)) as u64,
            minus: (minus >> (64 * half)) as u64,
        })
    }
}

impl Row {
    /// The row of `count` slices, which are asked for in order from the right.
    #[inline]
    pub(super) fn from_fn(count: usize, slice: impl FnMut(usize) -> Slice) -> Self {
        let mut row = Self::zeros(count);
        row.0.iter_mut().zip((0..count).map(slice)).for_each(|(place, slice)| *place = slice);
        row.trim();
        row
    }

    #[inline]
    fn zeros(count: usize) -> Self {
        Self(match count {
            ..=INLINE => SmallVec::from_buf_and_len([Slice::default(); INLINE], count),
            _ => SmallVec::from_elem(Slice::default(), count),
        })
    }

    /// The row with one digit.
    pub(super) fn unit(position: usize, trit: Trit) -> Self {
        let mut row = Self::default();
        row.set(position, trit);
        row
    }

    fn widen(&mut self, slices: usize) {
        while self.0.len() < slices {
            self.0.push(Slice::default());
        }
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
        self.slice(position / 64).get(position % 64)
    }

    /// The positions of the nonzero digits, from the right.
    pub(super) fn places(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(index, slice)| {
            let rests =
                std::iter::successors(Some(slice.nonzero()), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| 64 * index + rest.trailing_zeros() as usize)
        })
    }

    pub(super) fn set(&mut self, position: usize, trit: Trit) {
        self.widen(position / 64 + 1);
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

    /// Slice `index` of the row followed by `places` zeros.
    fn raised_slice(&self, places: usize, index: usize) -> Slice {
        let index = index.wrapping_sub(places / 64);
        self.slice(index).after(self.slice(index.wrapping_sub(1)), (places % 64) as u32)
    }

    /// Slice `index` of the last `places` digits.
    fn low_slice(&self, places: usize, index: usize) -> Slice {
        let keep = !u64::MAX.unbounded_shl(places.saturating_sub(64 * index).min(64) as u32);
        let slice = self.slice(index);
        Slice { plus: slice.plus & keep, minus: slice.minus & keep }
    }

    /// The row followed by `places` zeros.
    pub(super) fn raised(&self, places: usize) -> Self {
        Self::from_fn((self.len() + places).div_ceil(64), |index| self.raised_slice(places, index))
    }

    /// Passes `count` digits from `place` leftward through `cells`, beside those of `other`. They
    /// must be all the digits from there on.
    #[inline]
    pub(super) fn rework(
        &mut self,
        place: usize,
        count: usize,
        other: &Self,
        mut cells: impl FnMut(Slice, Slice) -> Slice,
    ) {
        let end = (place + count).div_ceil(64);
        self.widen(end);
        for index in place / 64..end {
            let (all, low) = (self.0[index], self.low_slice(place, index));
            let high = Slice { plus: all.plus & !low.plus, minus: all.minus & !low.minus };
            self.0[index] = cells(high, other.raised_slice(place, index)).beside(low);
        }
        self.trim();
    }

    /// The digits above the last `places`.
    #[inline]
    pub(super) fn above(&self, places: usize) -> Self {
        let (whole, part) = (places.div_ceil(64), (places.wrapping_neg() % 64) as u32);
        Self::from_fn(self.len().saturating_sub(places).div_ceil(64), |index| {
            self.slice(whole + index).after(self.slice((whole + index).wrapping_sub(1)), part)
        })
    }

    /// The digits above the last `places`, and those last digits.
    pub(super) fn cut(&self, places: usize) -> (Self, Self) {
        let slices = places.div_ceil(64).min(self.0.len());
        (self.above(places), Self::from_fn(slices, |index| self.low_slice(places, index)))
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
