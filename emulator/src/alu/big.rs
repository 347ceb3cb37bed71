//! Units on the host's big integers. They finish what the fast datapath leaves undecided.

use std::cmp::Ordering;

use dashu_int::ops::{DivRem, SquareRootRem, UnsignedAbs};
use tfpu_isa_spec::{Dyadic, Format, IBig, Lane, Rounded, Rounding, Trits, Type, naf};

use super::{
    datapath::Binary,
    units::{Float, Units},
};

/// The units have no state.
pub(super) struct Big;

impl Units for Big {
    type Int = IBig;

    fn classify(&mut self, word: Trits) -> (Type, [Lane; 8]) {
        word.classify()
    }

    fn pack(&mut self, lane: Lane, width: u32, imaginary: bool) -> Trits {
        lane.encode(width, imaginary)
    }

    fn load(&mut self, digits: Trits) -> IBig {
        naf::decode(digits)
    }

    fn store(&mut self, x: &IBig, width: u32) -> Option<Trits> {
        naf::encode(width, x)
    }

    fn binary(&mut self, digits: Trits) -> Binary {
        let (bits, negative) = digits.positive().overflowing_sub(digits.negative());
        Binary { negative, bits }
    }

    fn constant(&mut self, value: i64) -> IBig {
        value.into()
    }

    fn sign(&mut self, x: &IBig) -> Ordering {
        x.cmp(&IBig::ZERO)
    }

    fn compare(&mut self, x: &IBig, y: &IBig) -> Ordering {
        x.cmp(y)
    }

    fn size(&mut self, x: &IBig) -> i64 {
        naf::size(x) as i64
    }

    fn negate(&mut self, x: IBig) -> IBig {
        -x
    }

    fn add(&mut self, x: &IBig, y: &IBig) -> IBig {
        x + y
    }

    fn multiply(&mut self, x: &IBig, y: &IBig) -> IBig {
        x * y
    }

    fn divide(&mut self, x: &IBig, y: &IBig) -> (IBig, IBig) {
        x.div_rem(y)
    }

    fn square_root(&mut self, x: &IBig) -> (IBig, IBig) {
        let (root, remainder) = x.unsigned_abs().sqrt_rem();
        (root.into(), remainder.into())
    }

    fn shift(&mut self, x: &IBig, places: i64) -> IBig {
        if places < 0 { x >> places.unsigned_abs() as usize } else { x << places as usize }
    }

    fn round(&mut self, x: &Float<IBig>, format: Format, mode: Rounding) -> Rounded<Lane> {
        let rounded = format.round(&Dyadic::new(x.significand.clone(), x.exponent.clone()), mode);
        rounded.map(|value| Lane::of(&value, format).expect("rounding gives a value of the format"))
    }

    fn neighbour(&mut self, lane: Lane, format: Format, outward: bool) -> Option<Lane> {
        Lane::of(&format.neighbour(&lane.value()?, outward)?, format)
    }
}
