//! Arithmetic on words with Rust's operators.

use std::{fmt, ops, str::FromStr};

use tfpu_isa_spec::{LiteralError, Op, Plane, Rounding, Word};

use crate::{Alu, TrapKind};

/// A word of any type, or the trap that computing it met.
///
/// The operators truncate, and never panic: a trap passes through every later operation, and
/// [`Number::word`] gives it up at the end. For flags or the other mode, use an [`Alu`].
///
/// Like a NaN, a trap equals nothing, not even itself, and is unordered. So [`Eq`] holds its promise
/// for words only; to compare traps too, compare what [`Number::word`] gives.
///
/// ```
/// use tfpu_emulator::{Number64, TrapKind};
///
/// let (x, z): (Number64, Number64) = (1.5.into(), "1+2i".parse()?);
/// assert_eq!((x * x + x).to_f64(), Some(3.75));
/// assert_eq!((z * z / x).to_string(), "-2.0+2.66666667i");
/// assert_eq!((x + "1".parse()? + x).word(), Err(TrapKind::Type));
/// # Ok::<(), tfpu_emulator::LiteralError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Number<P: Plane>(Result<Word<P>, TrapKind>);

/// A [`Number`] of 8 trits.
pub type Number8 = Number<u8>;
/// A [`Number`] of 16 trits.
pub type Number16 = Number<u16>;
/// A [`Number`] of 32 trits.
pub type Number32 = Number<u32>;
/// A [`Number`] of 64 trits.
pub type Number64 = Number<u64>;
/// A [`Number`] of 128 trits.
pub type Number128 = Number<u128>;

impl<P: Plane> Number<P> {
    /// The word, or the first trap on the way to it.
    pub fn word(self) -> Result<Word<P>, TrapKind> {
        self.0
    }

    /// The `f64` nearest to an integer or a real.
    pub fn to_f64(self) -> Option<f64> {
        self.0.ok()?.to_f64()
    }

    /// The result of any operation.
    #[inline(always)]
    pub fn apply<const COUNT: usize>(op: Op, operands: [Self; COUNT]) -> Self {
        let mut words = [Word::default(); COUNT];
        for (word, operand) in words.iter_mut().zip(operands) {
            let Ok(value) = operand.0 else { return operand };
            *word = value;
        }
        Self(Alu::default().apply(op, &words))
    }

    /// The square root of a real.
    pub fn sqrt(self) -> Self {
        Self::apply(Op::Sqrt, [self])
    }

    /// The magnitude, modulus or length.
    pub fn abs(self) -> Self {
        Self::apply(Op::Abs, [self])
    }

    /// `self * factor + addend`, rounded once.
    pub fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self::apply(Op::Fma, [self, factor, addend])
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $assign_name:ident $assign_method:ident $op:ident;)*) => {$(
        impl<P: Plane> ops::$name for Number<P> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self::apply(Op::$op, [self, other])
            }
        }

        impl<P: Plane> ops::$assign_name for Number<P> {
            fn $assign_method(&mut self, other: Self) {
                *self = ops::$name::$method(*self, other);
            }
        }
    )*};
}

operators! {
    Add add AddAssign add_assign Add;
    Sub sub SubAssign sub_assign Sub;
    Mul mul MulAssign mul_assign Mul;
    Div div DivAssign div_assign Div;
    Rem rem RemAssign rem_assign Rem;
    BitAnd bitand BitAndAssign bitand_assign And;
    BitOr bitor BitOrAssign bitor_assign Or;
    BitXor bitxor BitXorAssign bitxor_assign Xor;
}

impl<P: Plane> ops::Neg for Number<P> {
    type Output = Self;

    fn neg(self) -> Self {
        Self::apply(Op::Neg, [self])
    }
}

impl<P: Plane> ops::Not for Number<P> {
    type Output = Self;

    fn not(self) -> Self {
        Self::apply(Op::Not, [self])
    }
}

impl<P: Plane> PartialEq for Number<P> {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_ok() && self.0 == other.0
    }
}

/// Every word equals itself. A trap does not.
impl<P: Plane> Eq for Number<P> {}

/// Two integers or two reals have an order. Other words are equal or unordered.
impl<P: Plane> PartialOrd for Number<P> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        if self == other {
            return Some(std::cmp::Ordering::Equal);
        }
        let is_less = Self::apply(Op::Lt, [*self, *other]).0.ok()?.trits().positive() != 0;
        Some(if is_less { std::cmp::Ordering::Less } else { std::cmp::Ordering::Greater })
    }
}

impl<P: Plane> From<Word<P>> for Number<P> {
    fn from(word: Word<P>) -> Self {
        Self(Ok(word))
    }
}

/// The real for a float, truncated. A NaN is a domain trap.
impl<P: Plane> From<f64> for Number<P> {
    fn from(x: f64) -> Self {
        Self(Word::from_f64(x, Rounding::Truncate).ok_or(TrapKind::Domain))
    }
}

impl<P: Plane> FromStr for Number<P> {
    type Err = LiteralError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().map(|word| Self(Ok(word)))
    }
}

impl<P: Plane> fmt::Display for Number<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Ok(word) => word.fmt(f),
            Err(kind) => f.pad(&format!("trap {kind}")),
        }
    }
}
