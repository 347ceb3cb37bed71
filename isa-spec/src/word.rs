//! Words whose width is part of their Rust type.

use std::{fmt, hash::Hash, str::FromStr};

use crate::{Dyadic, Format, Literal, LiteralError, Rounding, Shape, Trits, Type, Value};

mod sealed {
    pub trait Sealed {}
}

/// The unsigned integer that holds one bit plane of a word: `u8` to `u128`.
pub trait Plane: sealed::Sealed + Copy + Default + Eq + Hash + Into<u128> + Send + Sync + 'static {
    /// The width of the word.
    const TRITS: u32;

    /// The low bits of `bits`.
    fn truncate(bits: u128) -> Self;
}

macro_rules! planes {
    ($($plane:ty => $word:ident),*) => {$(
        impl sealed::Sealed for $plane {}

        impl Plane for $plane {
            const TRITS: u32 = <$plane>::BITS;

            #[inline]
            fn truncate(bits: u128) -> Self {
                bits as Self
            }
        }

        #[doc = concat!("A word on two `", stringify!($plane), "` planes.")]
        pub type $word = Word<$plane>;
    )*};
}

planes!(u8 => Word8, u16 => Word16, u32 => Word32, u64 => Word64, u128 => Word128);

/// A word, packed in exactly two bits a trit. The default is zero.
///
/// `FromStr` and `Display` read and write literals, rounding with [`Rounding::Truncate`].
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Word<P: Plane> {
    nonzero: P,
    negative: P,
}

impl<P: Plane> Word<P> {
    /// A word from its planes, as in [`Trits::from_planes`].
    #[inline]
    pub fn from_planes(nonzero: P, negative: P) -> Self {
        Self { nonzero, negative: P::truncate(negative.into() & nonzero.into()) }
    }

    /// The word with these trits, if they have its width.
    #[inline]
    pub fn from_trits(trits: Trits) -> Option<Self> {
        (trits.width() == P::TRITS).then(|| Self::fit(trits))
    }

    #[inline]
    fn fit(trits: Trits) -> Self {
        Self { nonzero: P::truncate(trits.nonzero()), negative: P::truncate(trits.negative()) }
    }

    /// The planes of nonzero trits and of `T` trits.
    #[inline]
    pub fn planes(self) -> (P, P) {
        (self.nonzero, self.negative)
    }

    /// The trits.
    #[inline]
    pub fn trits(self) -> Trits {
        Trits::from_planes(P::TRITS, self.nonzero.into(), self.negative.into())
    }

    /// The type, read from the trits alone.
    pub fn type_of(self) -> Type {
        self.trits().type_of()
    }

    /// The real for `x`, rounded once. A NaN has none.
    pub fn from_f64(x: f64, mode: Rounding) -> Option<Self> {
        let value = match Dyadic::from_f64(x) {
            Some(exact) => Value::real(Format::new(P::TRITS).round(&exact, mode).value),
            None if x.is_nan() => return None,
            None => Value::Infinity { negative: x.is_sign_negative() },
        };
        value.encode(P::TRITS).map(Self::fit)
    }

    /// The `f64` nearest to an integer or a real. Other types have none.
    pub fn to_f64(self) -> Option<f64> {
        match Value::decode(self.trits()) {
            Value::Zero => Some(0.0),
            Value::Integer(integer) => Some(Dyadic::new(integer, 0).to_f64()),
            Value::Finite(Shape::Number, parts) if parts.len() == 1 => Some(parts[0].to_f64()),
            Value::Infinity { negative: true } => Some(f64::NEG_INFINITY),
            Value::Infinity { negative: false } => Some(f64::INFINITY),
            _ => None,
        }
    }
}

impl<P: Plane> FromStr for Word<P> {
    type Err = LiteralError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let literal: Literal = text.parse()?;
        Ok(Self::fit(literal.to_word(P::TRITS, Rounding::Truncate)?.value))
    }
}

impl<P: Plane> fmt::Display for Word<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.trits().literal(Rounding::Truncate))
    }
}

impl<P: Plane> fmt::Debug for Word<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.trits().fmt(f)
    }
}
