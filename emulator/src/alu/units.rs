//! The units that the gate datapath and the big-number one are sequenced over.

use std::cmp::Ordering;

use tfpu_isa_spec::{Format, Lane, Rounded, Rounding, Trits, Type};

use super::datapath::Binary;

/// The exact nonzero number `significand * 2^exponent`.
#[derive(Clone, Debug)]
pub(super) struct Float<I> {
    pub significand: I,
    pub exponent: I,
}

/// The units of an ALU. They work on signed integers of any length, which serve as integers,
/// significands and exponents alike. Host numbers carry only lengths and shift counts.
pub(super) trait Units {
    /// A signed integer inside the datapath.
    type Int: Clone + 'static;

    /// Names what the next steps are for, for a datapath that keeps a record.
    fn stage(&mut self, _purpose: &'static str) {}

    /// A word's type, and its lanes with point correction undone.
    fn classify(&mut self, word: Trits) -> (Type, [Lane; 8]);
    /// The field for a lane, with point correction applied.
    fn pack(&mut self, lane: Lane, width: u32, imaginary: bool) -> Trits;

    /// The integer whose nonadjacent form is `digits`.
    fn load(&mut self, digits: Trits) -> Self::Int;
    /// The nonadjacent form of `x`, if it has at most `width` digits.
    fn store(&mut self, x: &Self::Int, width: u32) -> Option<Trits>;
    /// The two's complement of the integer whose nonadjacent form is `digits`.
    fn binary(&mut self, digits: Trits) -> Binary;
    /// A wired constant, or a length.
    fn constant(&mut self, value: i64) -> Self::Int;

    /// How `x` compares with zero.
    fn sign(&mut self, x: &Self::Int) -> Ordering;
    /// How `x` compares with `y`.
    fn compare(&mut self, x: &Self::Int, y: &Self::Int) -> Ordering;
    /// The number of digits in the nonadjacent form of `x`.
    fn size(&mut self, x: &Self::Int) -> i64;

    /// `-x`.
    fn negate(&mut self, x: Self::Int) -> Self::Int;
    /// `x + y`.
    fn add(&mut self, x: &Self::Int, y: &Self::Int) -> Self::Int;
    /// `x * y`.
    fn multiply(&mut self, x: &Self::Int, y: &Self::Int) -> Self::Int;
    /// The quotient and remainder of `x >= 0` by `y > 0`.
    fn divide(&mut self, x: &Self::Int, y: &Self::Int) -> (Self::Int, Self::Int);
    /// The floor of the root of `x >= 0`, and what `x` has above its square.
    fn square_root(&mut self, x: &Self::Int) -> (Self::Int, Self::Int);
    /// The floor of `x * 2^places`.
    fn shift(&mut self, x: &Self::Int, places: i64) -> Self::Int;

    /// Rounds `x` once, to a finite lane.
    fn round(&mut self, x: &Float<Self::Int>, format: Format, mode: Rounding) -> Rounded<Lane>;
    /// The value next to a finite lane, farther from zero if `outward`. The extremes have none.
    fn neighbour(&mut self, lane: Lane, format: Format, outward: bool) -> Option<Lane>;

    /// `x - y`.
    fn subtract(&mut self, x: &Self::Int, y: &Self::Int) -> Self::Int {
        let y = self.negate(y.clone());
        self.add(x, &y)
    }

    /// `x` plus a length.
    fn offset(&mut self, x: &Self::Int, length: i64) -> Self::Int {
        if length == 0 {
            return x.clone();
        }
        let length = self.constant(length);
        self.add(x, &length)
    }

    /// `x` times a wired constant.
    fn times(&mut self, x: &Self::Int, factor: i64) -> Self::Int {
        let factor = self.constant(factor);
        self.multiply(x, &factor)
    }

    /// Whether `x` is negative, and its magnitude.
    fn magnitude(&mut self, x: &Self::Int) -> (bool, Self::Int) {
        let negative = self.sign(x).is_lt();
        (negative, self.negate_if(x.clone(), negative))
    }

    /// `-x` if `negative`, else `x`.
    fn negate_if(&mut self, x: Self::Int, negative: bool) -> Self::Int {
        if negative { self.negate(x) } else { x }
    }

    /// The floor of half of `x`, and whether `x` is odd.
    fn halve(&mut self, x: &Self::Int) -> (Self::Int, bool) {
        let half = self.shift(x, -1);
        let even = self.shift(&half, 1);
        (half, self.compare(x, &even).is_ne())
    }

    /// `x` as a shift count or an index. It saturates far past any that is ever used.
    fn control(&mut self, x: &Self::Int) -> i64 {
        match self.store(x, 40).and_then(Trits::to_integer) {
            Some(value) => value as i64,
            None => (self.sign(x) as i64) << 41,
        }
    }
}
