//! The host integers for each width of word.

use tfpu_isa_spec::Plane;

use crate::{
    lane::{Lane, Lane32, Lane64, Lane128},
    wide::{Pair, Wide},
};

/// The [`Plane`] of a word that arrays can hold, which is any: `u8` to `u128`.
pub trait Element: Plane {
    /// It holds a plane.
    #[doc(hidden)]
    type Lane: Lane;
    /// It holds the product of two magnitudes, except at 128 trits.
    #[doc(hidden)]
    type Wide: Wide;
}

macro_rules! elements {
    ($($plane:ty: $lane:ty, $wide:ty;)*) => {$(
        impl Element for $plane {
            type Lane = $lane;
            type Wide = $wide;
        }
    )*};
}

elements! {
    u8: Lane32, Lane32;
    u16: Lane32, Lane32;
    u32: Lane32, Lane64;
    u64: Lane64, Pair;
    u128: Lane128, Pair;
}
