//! Kernels on values that stay unpacked from one operation to the next, as in a register file.

use std::cmp::Ordering;

use tfpu_isa_spec::{Flags, Op, Rounding};

use super::{
    codec::Field,
    forms::{Planes, Real, Sign},
    integer, real,
};

/// A word of at most 64 trits, if it is a short integer or a real with a short exponent.
///
/// It is two plain numbers, and not an enum, so that it is always stored and loaded in the same
/// two pieces. Hosts forward such stores at once, and stall on any others.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unpacked {
    /// Zero for an integer. For a real, its sign, [`REAL`] and eight bits of exponent.
    pub head: u64,
    /// The integer, or the real's magnitude.
    pub body: u64,
}

const REAL: u64 = 1 << 9;

impl Unpacked {
    /// Any other word. Its planes are kept elsewhere.
    pub const OTHER: Self = Self { head: 1, body: 0 };

    #[inline(always)]
    pub fn of(word: Planes, width: u32) -> Self {
        if let Some(value) = integer::decode(word) {
            return Self::from_integer(value);
        }
        match Field::word(width, true).unpack(word) {
            Some(x) => Self::from_real(x),
            None => Self::OTHER,
        }
    }

    #[inline(always)]
    pub fn from_integer(value: i64) -> Self {
        Self { head: 0, body: value as u64 }
    }

    #[inline(always)]
    fn from_real(x: Real) -> Self {
        Self { head: REAL | x.sign.0 << 10 | u64::from(x.exponent as u8), body: x.magnitude }
    }

    #[inline(always)]
    pub fn is_other(self) -> bool {
        self.head == Self::OTHER.head
    }

    #[inline(always)]
    fn real(self) -> Option<Real> {
        (self.head & REAL != 0).then_some(Real {
            sign: Sign::of(self.head),
            magnitude: self.body,
            exponent: (self.head as i8).into(),
        })
    }

    #[inline(always)]
    pub fn integer(self) -> Option<i64> {
        (self.head == 0).then_some(self.body as i64)
    }

    #[inline(always)]
    pub fn integers(self, other: Self) -> Option<(i64, i64)> {
        (self.head | other.head == 0).then_some((self.body as i64, other.body as i64))
    }

    #[inline(always)]
    pub fn pack(self, width: u32) -> Option<Planes> {
        match self.integer() {
            Some(value) => Some(integer::recode(value)),
            None => Some(Field::word(width, true).pack(self.real()?)),
        }
    }

    /// The answer of a kernel for two integers.
    #[inline(always)]
    pub fn on_integers(op: Op, width: u32, (x, y): (i64, i64)) -> Option<Self> {
        integer::compute(op, x, y, width).map(Self::from_integer)
    }

    /// The answer of a kernel for reals, as in [`super::quick_kernel`].
    #[inline(always)]
    pub fn on_reals(
        op: Op,
        width: u32,
        (a, b, c): (Self, Self, Self),
        mode: Rounding,
        flags: &mut Flags,
    ) -> Option<Self> {
        let exact = match op {
            Op::Fma => real::fused(a.real()?, b.real()?, c.real()?, width),
            Op::Sqrt => Some(super::root::square_root(a.real().filter(|x| !x.sign.is_minus())?, width, mode)),
            _ => real::combine(op, a.real()?, b.real()?, width, mode),
        };
        match exact {
            Some(exact) => {
                Some(Self::from_real(Field::word(width, true).round_unpacked(exact, mode, flags)?))
            }
            None => Some(Self::from_integer(0)),
        }
    }

    /// The order of two reals, either of which may be zero.
    #[inline(always)]
    pub fn compare_reals(self, other: Self) -> Option<Ordering> {
        let rank = |x: Self| if x.head | x.body == 0 { Some(None) } else { x.real().map(Some) };
        Some(real::compare(rank(self)?, rank(other)?))
    }
}
