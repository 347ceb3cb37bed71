//! What the type rules need from the hardware below them.

use std::cmp::Ordering;

use tfpu_isa_spec::{Format, Op};

use super::value::{Signed, Value};
use crate::TrapKind;

/// A value in the datapath `D`.
pub(crate) type Unpacked<D> = Value<<D as Datapath>::Int, <D as Datapath>::Real>;

/// Why an operation gave no result. It has raised no flag either.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoResult {
    Trap(TrapKind),
    Undecided,
}

/// The datapath's numbers are too short to tell how a result rounds.
#[derive(Clone, Copy)]
pub(crate) struct Undecided;

impl From<Undecided> for NoResult {
    #[inline(always)]
    fn from(Undecided: Undecided) -> Self {
        Self::Undecided
    }
}

impl From<TrapKind> for NoResult {
    #[inline(always)]
    fn from(kind: TrapKind) -> Self {
        Self::Trap(kind)
    }
}

/// A term of a sum: the product of two reals, either of which may be zero, or its negative.
pub(crate) struct Product<'a, R> {
    pub x: &'a R,
    pub y: &'a R,
    pub negative: bool,
}

impl<R: Signed> Product<'_, R> {
    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        self.x.is_zero() || self.y.is_zero()
    }
}

/// An integer in two's complement: its last 128 bits, and the one that all those before them repeat.
#[derive(Clone, Copy)]
pub(crate) struct Binary {
    pub negative: bool,
    pub bits: u128,
}

/// Which of the two whole numbers around a real is wanted.
#[derive(Clone, Copy)]
pub(crate) enum Whole {
    Below,
    Above,
    Inward,
    /// The nearer, and at a tie the one farther from zero.
    HalfOutward,
    /// The nearer, and at a tie the even one.
    HalfEven,
}

impl Whole {
    /// Whether it is the one farther from zero, given how the fraction compares with a half.
    #[inline(always)]
    pub fn is_outward(self, negative: bool, fraction: Ordering, inner_is_odd: bool) -> bool {
        match self {
            Self::Below => negative,
            Self::Above => !negative,
            Self::Inward => false,
            Self::HalfOutward => fraction.is_ge(),
            Self::HalfEven => fraction.is_gt() | (fraction.is_eq() & inner_is_odd),
        }
    }
}

/// The arithmetic of an ALU, for words of one width and in one rounding mode.
///
/// An operation on reals gives an [`Exact`](Self::Exact) result, which is rounded in a second step:
/// the format of a lane is known only once it is known which other lanes are zero. Operands are
/// never zero, unless a method says that they may be, and `None` is a result of zero.
pub(crate) trait Datapath: Sized {
    /// A packed word.
    type Word: Copy;
    /// An integer that fits a word.
    type Int: Signed;
    /// Zero, or a finite value of a word's or a lane's format.
    type Real: Signed + 'static;
    /// A result other than zero, known well enough to be rounded to any format of this width.
    type Exact;
    /// A sum of products.
    type Sum<'a>;
    /// An accumulator for any number of terms.
    type Quire: Default;

    fn width(&self) -> u32;
    fn unpack(&mut self, word: Self::Word, value: &mut Unpacked<Self>);
    fn pack(&mut self, value: &Unpacked<Self>) -> Self::Word;

    /// A small integer.
    fn constant(&mut self, value: u8) -> Self::Int;
    /// `x` as a count or an index. It saturates far past any that is ever used.
    fn count(&mut self, x: &Self::Int) -> i64;
    /// `add`, `sub`, `mul`, `div` or `rem`, unless it overflows. Only a divisor may not be zero.
    fn on_integers(&mut self, op: Op, x: &Self::Int, y: &Self::Int) -> Option<Self::Int>;
    /// The floor of `x * 2^places`, unless it overflows. `x` may be zero, and moves by at most the width.
    fn shift_integer(&mut self, x: &Self::Int, places: i32) -> Option<Self::Int>;
    /// `x`, which may be zero.
    fn integer_to_binary(&mut self, x: &Self::Int) -> Binary;
    /// `x`, whose bits past the width all repeat its sign, unless it overflows.
    fn binary_to_integer(&mut self, x: Binary) -> Option<Self::Int>;
    /// Whether `x` is less than `y`. Either may be zero.
    fn integer_is_less(&mut self, x: &Self::Int, y: &Self::Int) -> bool;
    /// `x`, which may be zero.
    fn integer_to_real(&mut self, x: &Self::Int) -> Option<Self::Exact>;
    /// `x` without its fraction, unless that overflows.
    fn real_to_integer(&mut self, x: &Self::Real) -> Option<Self::Int>;

    fn is_less(&mut self, x: &Self::Real, y: &Self::Real) -> bool;
    /// The n of `x`.
    fn exponent(&mut self, x: &Self::Real) -> Self::Int;
    /// The word's value next to `x`, farther from zero if `outward`. The extremes have none.
    fn neighbour(&mut self, x: &Self::Real, outward: bool) -> Option<Self::Real>;
    /// The word's Omega if `large`, and else its inverse.
    fn extreme(&mut self, large: bool) -> Self::Real;

    /// `x` itself.
    fn exact(&mut self, x: &Self::Real) -> Self::Exact;
    /// `x` if it is whole, and else one of the whole numbers around it.
    fn whole(&mut self, x: &Self::Real, which: Whole) -> Option<Self::Exact>;
    /// `x - ky`, where k is the whole number for `|x / y|`, with the sign of `x / y`. `which` is
    /// [`Whole::Inward`] or [`Whole::HalfEven`].
    fn remainder(&mut self, x: &Self::Real, y: &Self::Real, which: Whole) -> Option<Self::Exact>;
    /// `x * 2^power`. The power may be zero.
    fn scale(&mut self, x: &Self::Real, power: &Self::Int) -> Self::Exact;
    fn add(&mut self, x: &Self::Real, y: &Self::Real) -> Option<Self::Exact>;
    fn multiply(&mut self, x: &Self::Real, y: &Self::Real) -> Self::Exact;
    /// `x / y`, which is to be rounded to `format` or a narrower one.
    fn divide(&mut self, x: &Self::Real, y: &Self::Real, format: Format) -> Self::Exact;
    /// The same, for [`bound`](Self::bound), which may read more of a quotient than truncation does.
    fn divide_for_bound(&mut self, x: &Self::Real, y: &Self::Real) -> Self::Exact {
        self.divide(x, y, Format::new(self.width()))
    }
    /// `add`, `sub`, `mul` or `div`, likewise.
    #[inline(always)]
    fn combine(&mut self, op: Op, x: &Self::Real, y: &Self::Real, format: Format) -> Option<Self::Exact> {
        match op {
            Op::Mul => Some(self.multiply(x, y)),
            Op::Div => Some(self.divide(x, y, format)),
            _ => self.add(x, &y.negated_if(op == Op::Sub)),
        }
    }
    /// `x * y + z`.
    fn fused(&mut self, x: &Self::Real, y: &Self::Real, z: &Self::Real) -> Option<Self::Exact>;
    /// The root of the magnitude of `x`.
    fn square_root(&mut self, x: &Self::Real) -> Self::Exact;
    /// The root of `x^2 + y^2`.
    fn hypotenuse(&mut self, x: &Self::Real, y: &Self::Real) -> Result<Self::Exact, Undecided>;
    /// The magnitudes of the parts of the root of a + bi, the larger first. `a` may be zero.
    fn complex_root(&mut self, a: &Self::Real, b: &Self::Real) -> Result<[Self::Exact; 2], Undecided>;

    /// The sum of some products, in each of which a factor is a lane's.
    fn sum<'a, const COUNT: usize>(
        &mut self,
        products: &'a [Product<'a, Self::Real>; COUNT],
    ) -> Self::Sum<'a>;
    /// What such a sum comes to.
    fn total<const COUNT: usize>(
        &mut self,
        products: &[Product<'_, Self::Real>; COUNT],
    ) -> Result<Option<Self::Exact>, Undecided>;
    /// `sum / squares`, for a divisor that is a sum of squares. If it `is_lane`, it is to be rounded to at most
    /// half a word.
    fn quotient(
        &mut self,
        sum: Self::Sum<'_>,
        squares: &Self::Sum<'_>,
        is_lane: bool,
    ) -> Result<Option<Self::Exact>, Undecided>;
    /// The root of a sum of squares.
    fn root(&mut self, squares: Self::Sum<'_>) -> Result<Self::Exact, Undecided>;

    /// Adds `x`, or `x * y`.
    fn accumulate(&mut self, quire: &mut Self::Quire, x: &Self::Real, y: Option<&Self::Real>);
    /// The same for integers.
    fn accumulate_integers(&mut self, quire: &mut Self::Quire, x: &Self::Int, y: Option<&Self::Int>);
    /// Takes the sum out of a quire.
    fn drain(&mut self, quire: &mut Self::Quire) -> Result<Option<Self::Exact>, Undecided>;
    /// Takes a sum of integers out of a quire, unless it overflows.
    fn drain_integer(&mut self, quire: &mut Self::Quire) -> Option<Self::Int>;

    /// Rounds `x` once, and raises the flags.
    fn round(&mut self, x: &Self::Exact, format: Format) -> Self::Real;

    /// Rounds `x` to the word's format, upward if `up` and else downward, and raises the flags. The
    /// result may be zero, and there is none if it is an infinity.
    fn bound(&mut self, x: &Self::Exact, up: bool) -> Option<Self::Real>;

    /// Rounds a value of one format to another.
    #[inline(always)]
    fn convert(&mut self, x: &Self::Real, format: Format) -> Self::Real {
        let exact = self.exact(x);
        self.round(&exact, format)
    }

    /// The same, to a format that holds it exactly.
    fn widen(&mut self, x: &Self::Real, format: Format) -> Self::Real {
        self.convert(x, format)
    }

    /// The real 1.
    fn one(&mut self) -> Self::Real;
    /// How the magnitude of `x` compares with 1.
    fn compare_with_one(&mut self, x: &Self::Real) -> Ordering;
    /// Whether `x` is odd, if it is whole.
    fn parity(&mut self, x: &Self::Real) -> Option<bool>;
    /// An elementary function, rounded, where it is finite and not zero. Its operands may be zero,
    /// and a function of one ignores the second. The base of `pow` is positive.
    fn function(&mut self, op: Op, x: &Self::Real, y: &Self::Real) -> Result<Self::Real, NoResult>;
    /// The same for a complex function. The parts are rounded as lanes, unless one is zero.
    fn complex_function(
        &mut self,
        op: Op,
        z: [&Self::Real; 2],
        w: [&Self::Real; 2],
    ) -> Result<[Self::Real; 2], NoResult>;
}
