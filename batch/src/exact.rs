//! A number of any format, exactly. Every conversion goes through this.

use crate::{
    codec::Real,
    exceptions::Exceptions,
    lane::{Lane, Lane64, Lane128},
    round::{Choice, Unrounded},
};

#[derive(Clone, Copy)]
pub enum Exact {
    /// `magnitude * 2^unit`, which may be zero.
    Finite {
        negative: bool,
        magnitude: u128,
        unit: i128,
    },
    Infinite {
        negative: bool,
    },
    Nan,
}

impl Exact {
    pub const ZERO: Self = Self::Finite { negative: false, magnitude: 0, unit: 0 };

    #[inline(always)]
    pub fn of<L: Lane>(x: Real<L>) -> Self {
        let negative = x.is_negative();
        match (x.is_nan(), x.is_infinite()) {
            (true, _) => Self::Nan,
            (_, true) => Self::Infinite { negative },
            _ => Self::Finite { negative, magnitude: x.magnitude.bits(), unit: x.unit() },
        }
    }

    /// The value of a pure real of `width` digits that it rounds to, on a lane that holds those.
    #[inline(always)]
    pub fn round<L: Lane>(self, width: usize, choice: Choice, exceptions: &mut Exceptions) -> Real<L> {
        match self {
            Self::Nan => Real::nan(),
            Self::Infinite { negative } => Real::infinity(L::mask(negative)),
            Self::Finite { magnitude: 0, .. } => Real::ZERO,
            Self::Finite { negative, magnitude, unit }
                if width <= 64 && magnitude >> 64 == 0 && unit.unsigned_abs() >> 48 == 0 =>
            {
                let exact =
                    Unrounded::of(Lane64::of(magnitude), Lane64::of(unit as u128), Lane::mask(negative));
                exact.round(width, choice, exceptions).resized()
            }
            Self::Finite { negative, magnitude, unit } => {
                round_long(negative, magnitude, unit, width, choice, exceptions).resized()
            }
        }
    }

    /// `self * 2^power`. A unit stays far enough inside its type to be rounded.
    #[inline(always)]
    pub fn scaled(self, power: i64) -> Self {
        match self {
            Self::Finite { negative, magnitude, unit } => {
                Self::Finite { negative, magnitude, unit: unit + i128::from(power) }
            }
            other => other,
        }
    }
}

#[inline(never)]
fn round_long(
    negative: bool,
    magnitude: u128,
    unit: i128,
    width: usize,
    choice: Choice,
    exceptions: &mut Exceptions,
) -> Real<Lane128> {
    let exact = Unrounded::of(Lane128::of(magnitude), Lane128::of(unit as u128), Lane::mask(negative));
    exact.round(width, choice, exceptions)
}
