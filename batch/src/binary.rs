//! The binary formats of IEEE 754, by their bits. No arithmetic of the host is used.

use crate::{exact::Exact, exceptions::Exceptions};

#[derive(Clone, Copy)]
pub struct Binary {
    exponent_bits: u32,
    /// With the leading one, whether that is stored or not.
    precision: u32,
    is_one_stored: bool,
}

impl Binary {
    pub const HALF: Self = Self { exponent_bits: 5, precision: 11, is_one_stored: false };
    pub const SINGLE: Self = Self { exponent_bits: 8, precision: 24, is_one_stored: false };
    pub const DOUBLE: Self = Self { exponent_bits: 11, precision: 53, is_one_stored: false };
    pub const EXTENDED: Self = Self { exponent_bits: 15, precision: 64, is_one_stored: true };
    pub const QUAD: Self = Self { exponent_bits: 15, precision: 113, is_one_stored: false };

    #[inline(always)]
    fn fraction_bits(self) -> u32 {
        self.precision - u32::from(!self.is_one_stored)
    }

    /// The exponent field of what is not finite.
    #[inline(always)]
    fn last_field(self) -> u128 {
        (1 << self.exponent_bits) - 1
    }

    /// The exponent of the last place of a subnormal number.
    #[inline(always)]
    fn least_unit(self) -> i128 {
        3 - (1 << (self.exponent_bits - 1)) - i128::from(self.precision)
    }

    #[inline(always)]
    fn one(self) -> u128 {
        1 << (self.precision - 1)
    }

    #[inline(always)]
    pub fn read(self, bits: u128) -> Exact {
        let negative = bits >> (self.fraction_bits() + self.exponent_bits) & 1 == 1;
        let (field, fraction) =
            (bits >> self.fraction_bits() & self.last_field(), bits & ((1 << self.fraction_bits()) - 1));
        if field == self.last_field() {
            return if fraction & !self.one() == 0 { Exact::Infinite { negative } } else { Exact::Nan };
        }
        let magnitude = if field == 0 { fraction } else { fraction | self.one() };
        Exact::Finite { negative, magnitude, unit: self.least_unit() + field.max(1) as i128 - 1 }
    }

    /// The nearest value, or at a tie the even one.
    #[inline(always)]
    pub fn write(self, x: Exact, exceptions: &mut Exceptions) -> u128 {
        let join = |negative: bool, field: u128, significand: u128| {
            let fraction = significand & ((1 << self.fraction_bits()) - 1);
            (u128::from(negative) << self.exponent_bits | field) << self.fraction_bits() | fraction
        };
        let (negative, magnitude, unit) = match x {
            Exact::Nan => return join(false, self.last_field(), self.one() | self.one() >> 1),
            Exact::Infinite { negative } => return join(negative, self.last_field(), self.one()),
            Exact::Finite { negative, magnitude: 0, .. } => return join(negative, 0, 0),
            Exact::Finite { negative, magnitude, unit } => (negative, magnitude, unit),
        };
        let zeros = magnitude.leading_zeros();
        let (bits, spare) = (magnitude << zeros, 128 - self.precision);
        // The exponent field less one, which is negative for a subnormal number.
        let above = unit - i128::from(zeros) + i128::from(spare) - self.least_unit();
        let (kept, rest) = if above >= 0 {
            (bits >> spare, bits << self.precision)
        } else {
            let places = (i128::from(spare) - above).min(129) as u32;
            (bits.unbounded_shr(places), if places > 128 { 1 } else { bits << (128 - places) })
        };
        let rounded = kept + u128::from(rest | kept & 1 > 1 << 127);
        let carry = rounded >> self.precision;
        let field = above.max(0) as u128 + u128::from(rounded >= self.one()) + carry;
        if above < 0 && rest != 0 {
            *exceptions |= Exceptions::UNDERFLOW;
        }
        if field >= self.last_field() {
            *exceptions |= Exceptions::OVERFLOW;
            return join(negative, self.last_field(), self.one());
        }
        join(negative, field, rounded >> carry)
    }
}
