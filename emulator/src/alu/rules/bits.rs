//! Shifts and bit operations, and the conversions between booleans and integers.

use super::{Done, Rules};
use crate::{
    TrapKind,
    alu::datapath::{Binary, Datapath},
};

impl<D: Datapath> Rules<'_, D> {
    /// The count of a shift. Any past the width does the same as the width.
    #[inline(always)]
    fn places(&mut self, count: &D::Int) -> Result<u32, TrapKind> {
        Ok(self.index(count, u64::MAX)?.min(self.path.width().into()) as u32)
    }

    #[inline(always)]
    pub(super) fn shift(&mut self, bits: u128, count: &D::Int, shift: impl Fn(u128, u32) -> u128) -> Done {
        let places = self.places(count)?;
        self.bits(shift(bits, places))
    }

    #[inline(always)]
    pub(super) fn shift_integer(&mut self, x: &D::Int, count: &D::Int, left: bool) -> Done {
        let places = self.places(count)? as i32;
        let shifted = self.path.shift_integer(x, if left { places } else { -places });
        self.integer(shifted)
    }

    /// Does the same to every pair of bits, of which the signs are one.
    #[inline(always)]
    pub(super) fn bitwise(&mut self, x: &D::Int, y: &D::Int, combine: impl Fn(u128, u128) -> u128) -> Done {
        let (x, y) = (self.path.integer_to_binary(x), self.path.integer_to_binary(y));
        let negative = combine(x.negative.into(), y.negative.into()) & 1 == 1;
        let result = self.path.binary_to_integer(Binary { negative, bits: combine(x.bits, y.bits) });
        self.integer(result)
    }

    #[inline(always)]
    pub(super) fn boolean_to_integer(&mut self, bits: u128) -> Done {
        let unused = 128 - self.path.width();
        let extended = (bits << unused) as i128 >> unused;
        let result = self.path.binary_to_integer(Binary { negative: extended < 0, bits: extended as u128 });
        self.integer(result)
    }

    #[inline(always)]
    pub(super) fn integer_to_boolean(&mut self, x: &D::Int) -> Done {
        let Binary { negative, bits } = self.path.integer_to_binary(x);
        if bits as i128 >> (self.path.width() - 1) != -i128::from(negative) {
            return Err(TrapKind::Overflow.into());
        }
        self.bits(bits)
    }
}
