//! Conversions among words of any width, floats and integers. Each rounds once.

use tfpu_isa_spec::Word;

use crate::{
    batch::Batch,
    binary::Binary,
    block::{self, LENGTH},
    element::Element,
    exact::Exact,
    exceptions::Exceptions,
    lane::Lane,
};

/// The bits of a binary16 number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct Half(pub u16);

/// The bits of an 80-bit number of the x87, at the low end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct Extended(pub u128);

/// The bits of a binary128 number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct Quad(pub u128);

/// What [`Batch::convert`] takes and gives: a word, a float, an integer or a `bool`.
pub trait Scalar: Copy + Default {
    #[doc(hidden)]
    fn read(batch: &Batch, from: &[Self], to: &mut [Exact]);
    #[doc(hidden)]
    fn write(batch: &mut Batch, from: &[Exact], to: &mut [Self]);
}

impl<P: Element> Scalar for Word<P> {
    #[inline(never)]
    fn read(batch: &Batch, from: &[Self], to: &mut [Exact]) {
        block::for_each(from, batch.vectors, |index, x| to[index] = Exact::of(x));
    }

    #[inline(never)]
    fn write(batch: &mut Batch, from: &[Exact], to: &mut [Self]) {
        let choice = batch.choice();
        block::fill(to, batch.vectors, |index| {
            from[index].round(P::TRITS as usize, choice, &mut batch.exceptions)
        });
    }
}

/// Implements [`Scalar`] element by element.
macro_rules! scalar {
    ($type:ty, |$x:ident| $read:expr, |$exact:ident, $exceptions:ident| $write:expr) => {
        impl Scalar for $type {
            fn read(_: &Batch, from: &[Self], to: &mut [Exact]) {
                to.iter_mut().zip(from).for_each(|(exact, &$x)| *exact = $read);
            }

            fn write(batch: &mut Batch, from: &[Exact], to: &mut [Self]) {
                let $exceptions = &mut batch.exceptions;
                to.iter_mut().zip(from).for_each(|(x, &$exact)| *x = $write);
            }
        }
    };
}

macro_rules! floats {
    ($($type:ty, $format:ident, $to_bits:expr, $from_bits:expr;)*) => {$(
        scalar!(
            $type,
            |x| Binary::$format.read($to_bits(x) as u128),
            |exact, exceptions| $from_bits(Binary::$format.write(exact, exceptions) as _)
        );
    )*};
}

floats! {
    Half, HALF, |x: Half| x.0, Half;
    f32, SINGLE, f32::to_bits, f32::from_bits;
    f64, DOUBLE, f64::to_bits, f64::from_bits;
    Extended, EXTENDED, |x: Extended| x.0, Extended;
    Quad, QUAD, |x: Quad| x.0, Quad;
}

fn of_integer(x: i128) -> Exact {
    Exact::Finite { negative: x < 0, magnitude: x.unsigned_abs(), unit: 0 }
}

/// `x` without its fraction. Outside the range it is invalid, and gives the nearer end, or 0 for a NaN.
#[inline(always)]
fn to_integer(x: Exact, [least, most]: [i128; 2], exceptions: &mut Exceptions) -> i128 {
    let (negative, whole) = match x {
        Exact::Nan => {
            *exceptions |= Exceptions::INVALID;
            return 0;
        }
        Exact::Finite { magnitude: 0, .. } => return 0,
        Exact::Finite { negative, magnitude, unit } if unit < magnitude.leading_zeros().into() => (
            negative,
            if unit < 0 { magnitude.unbounded_shr((-unit).min(128) as u32) } else { magnitude << unit },
        ),
        Exact::Finite { negative, .. } | Exact::Infinite { negative } => (negative, u128::MAX),
    };
    let whole = whole.min(1 << 100) as i128 * if negative { -1 } else { 1 };
    if !(least..=most).contains(&whole) {
        *exceptions |= Exceptions::INVALID;
    }
    whole.clamp(least, most)
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        scalar!($type, |x| of_integer(x.into()), |exact, exceptions| {
            to_integer(exact, [<$type>::MIN.into(), <$type>::MAX.into()], exceptions) as $type
        });
    )*};
}

integers!(i8 u8 i16 u16 i32 u32 i64 u64);

scalar!(bool, |x| of_integer(x.into()), |exact, _exceptions| !matches!(
    exact,
    Exact::Finite { magnitude: 0, .. }
));

impl Batch {
    /// Converts each element. A word is rounded in the mode, a float to nearest, and an integer toward
    /// zero. A value that no integer of the type holds is invalid, and gives the nearest, or 0 for a NaN.
    pub fn convert<S: Scalar, T: Scalar>(&mut self, from: &[S], to: &mut [T]) {
        self.convert_by(from, to, |_, _| {});
    }

    /// Each word times 2 to its own power, as the ALU's `scale` has it.
    pub fn scale<P: Element>(&mut self, words: &[Word<P>], powers: &[i64], results: &mut [Word<P>]) {
        assert_eq!(words.len(), powers.len(), "the lengths differ");
        self.convert_by(words, results, |start, values| {
            values.iter_mut().zip(&powers[start..]).for_each(|(x, &power)| *x = x.scaled(power));
        });
    }

    /// The ALU's `exponent` of each word. It is invalid, and 0, unless that is finite and not zero.
    pub fn exponents<P: Element>(&mut self, words: &[Word<P>], exponents: &mut [i64]) {
        self.convert_by(words, exponents, |_, values| {
            for x in values {
                *x = match *x {
                    Exact::Finite { magnitude: 1.., unit, .. } => {
                        of_integer(unit + P::Lane::BITS as i128 - 1)
                    }
                    _ => Exact::Nan,
                };
            }
        });
    }

    /// On the way, `change` is given some of the values, and the index of the first.
    #[inline(always)]
    pub(crate) fn convert_by<S: Scalar, T: Scalar>(
        &mut self,
        from: &[S],
        to: &mut [T],
        mut change: impl FnMut(usize, &mut [Exact]),
    ) {
        assert_eq!(from.len(), to.len(), "the lengths differ");
        let mut values = [Exact::ZERO; LENGTH];
        for ((start, from), to) in (0..).step_by(LENGTH).zip(from.chunks(LENGTH)).zip(to.chunks_mut(LENGTH)) {
            let values = &mut values[..from.len()];
            S::read(self, from, values);
            change(start, values);
            T::write(self, values, to);
        }
    }
}
