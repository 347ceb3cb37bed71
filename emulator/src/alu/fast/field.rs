//! One real in one field, which is a whole word or a lane: unpacking it, and packing it.

use std::hint::cold_path;

use tfpu_isa_spec::Format;

use super::{
    limb::{Limb, Sign},
    planes::Planes,
    real::Real,
    tables::{self, WINDOW},
};

/// The place of a real. Its trits are always handled at the left edge of a limb, with zeros after.
#[derive(Clone, Copy)]
pub(super) struct Field {
    pub format: Format,
    /// Whether its point is of type II.
    pub imaginary: bool,
}

/// Two planes of 32 trits in the opposite order, for the price of reversing one of 64.
#[inline(always)]
fn reverse_halves(trits: Planes<u64>) -> Planes<u64> {
    let both = (trits.nonzero << 32 | trits.negative).reverse_bits();
    Planes { nonzero: both & u64::from(u32::MAX), negative: both >> 32 }
}

impl Field {
    /// The finite real other than zero that `trits` hold, if they hold one.
    #[inline(always)]
    pub fn unpack<L: Limb>(self, trits: Planes<L>) -> Option<Real<L>> {
        match self.unpack_short(trits) {
            None => self.unpack_long(trits),
            short => short,
        }
    }

    /// [`Field::unpack`], if the exponent is short enough for the tables.
    #[inline(always)]
    pub fn unpack_short<L: Limb>(self, trits: Planes<L>) -> Option<Real<L>> {
        let head = tables::head(trits.map(L::head), self.imaginary)?;
        let later_points = if self.imaginary {
            trits.pairs() & !L::from_head(!head.apart)
        } else {
            {
                let rest = trits.nonzero << (WINDOW - 1);
                rest & rest << 1
            }
        };
        let magnitude = trits
            .to_binary()
            .wrapping_mul(L::from_signed(head.factor.into()))
            .wrapping_add(L::from_head(head.addend));
        (later_points == L::ZERO).then_some(Real {
            magnitude,
            exponent: head.exponent.into(),
            sign: Sign(head.sign.into()),
        })
    }

    /// [`Field::unpack`], if the exponent is too long for the tables. It ends where the point starts.
    #[inline(always)]
    pub fn unpack_long<L: Limb>(self, mut trits: Planes<L>) -> Option<Real<L>> {
        let (last, mut mark) = (L::BITS - self.format.width(), L::from(self.imaginary) << (L::BITS - 2));
        // Undo PCM4, whose point is the last five or six trits.
        if self.imaginary && self.format.least_precision() == 1 && (trits.nonzero >> last).tail() & 31 == 31 {
            let bits = (!trits.negative >> (last + 2)).tail() & 7;
            let digits = Planes::<u64>::recode_signed(bits as i64 - 4);
            if digits.nonzero > 3 {
                return None;
            }
            trits = trits
                .map(|plane| plane & !(L::from(7) << (last + 2)))
                .merge(digits.map(|plane| L::from(plane) << (last + 3)));
            if trits.pairs() != L::ONE << last {
                return None;
            }
            mark = L::ZERO;
        }
        let size = trits.pairs().leading_zeros();
        if size < WINDOW - 1 || size + self.format.least_precision() > self.format.width() {
            return None;
        }
        // PCM2 has put a `1` behind the leading digit.
        let mut digits = trits.map(|plane| plane << size);
        digits.nonzero = digits.nonzero ^ mark;
        if digits.pairs() | digits.negative & mark != L::ZERO {
            return None;
        }
        let exponent = if size <= 32 {
            let halves =
                reverse_halves(trits.map(|plane| plane.head() >> 32 & !(u64::from(u32::MAX) >> size)));
            (halves.to_binary() as i64).into()
        } else {
            trits.map(|plane| (plane & !(L::MAX >> size)).reverse_bits()).to_binary().signed()
        };
        let sign = Sign::of(digits.negative);
        Some(Real { magnitude: digits.to_binary().negated_if(sign.is_minus()), exponent, sign })
    }

    /// The trits for a value of the format other than zero.
    #[inline(always)]
    pub fn pack<L: Limb>(self, x: Real<L>) -> Planes<L> {
        let digits = Planes::recode(x.magnitude, x.sign);
        let Some(spelling) = tables::spelling::<L>(x.exponent) else {
            cold_path();
            return self.pack_long(digits, x.exponent);
        };
        let digits = digits.map(|plane| plane >> (spelling.size % 64));
        let corrected = spelling.pack(digits.map(L::head), self.imaginary);
        corrected.map(L::from_head).merge(digits.map(|plane| plane & !L::from_head(u64::MAX)))
    }

    #[inline(always)]
    fn pack_long<L: Limb>(self, digits: Planes<L>, exponent: L::Exponent) -> Planes<L> {
        let exponent = Planes::<L>::recode_signed(exponent);
        let size = L::BITS - exponent.nonzero.leading_zeros();
        let reversed = if size <= 32 {
            reverse_halves(exponent.map(L::tail)).map(|plane| L::from_head(plane << 32))
        } else {
            exponent.map(L::reverse_bits)
        };
        let pure = reversed.merge(digits.map(|plane| plane >> size));
        if !self.imaginary {
            return pure;
        }
        // PCM2 puts a `1` behind the leading digit.
        if size + 1 < self.format.width() {
            return Planes { nonzero: pure.nonzero | L::TOP >> (size + 1), ..pure };
        }
        // Without room for that, PCM4 spreads two digits over the zero in front of the point.
        let place = L::BITS - self.format.width() + 2;
        let bits = pure.map(|plane| (plane >> (place + 1)).tail() & 3).to_binary().wrapping_add(4);
        let field = L::from(7) << place;
        Planes {
            nonzero: pure.nonzero | field,
            negative: pure.negative & !field | L::from(!bits & 7) << place,
        }
    }
}
