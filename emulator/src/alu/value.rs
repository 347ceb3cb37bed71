//! A word, decoded: what the rules compute on, and what a register holds.

use tfpu_isa_spec::{Link, Shape, Trits, Type};

use crate::TrapKind;

/// An integer or a finite real inside a datapath. These operations are wiring, and cost nothing.
pub(crate) trait Signed: Clone + PartialEq {
    const ZERO: Self;

    fn is_zero(&self) -> bool;
    /// Whether it is below zero.
    fn is_negative(&self) -> bool;
    fn negated_if(&self, condition: bool) -> Self;
}

/// The most parts that a number or a vector has.
pub(crate) const MAX_PARTS: usize = 8;

/// The meaning of a word, in a datapath whose integers are `I` and whose finite reals are `R`.
#[repr(u8)]
pub(crate) enum Value<I, R> {
    /// An integer, or the zero of every family.
    Integer(I),
    /// A finite real other than zero.
    Real(R),
    Boolean(u128),
    /// A real infinity, by whether it is negative, or else the complex one.
    Infinity(Option<bool>),
    /// Any other number, or a vector. It has as many of the parts as its type says, in the order of
    /// [`Shape`], and the rest mean nothing. An imaginary has two.
    Compound(Type, [R; MAX_PARTS]),
    Link(Link),
    /// An instruction, a link that leads nowhere, or an unassigned word.
    Opaque(Trits),
}

/// A point of the extended real line.
pub(crate) enum Extended<'a, R> {
    Zero,
    Finite(&'a R),
    Infinite { negative: bool },
}

impl<R> Clone for Extended<'_, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for Extended<'_, R> {}

impl<R: Signed> Extended<'_, R> {
    #[inline(always)]
    pub fn is_negative(self) -> bool {
        match self {
            Self::Zero => false,
            Self::Finite(x) => x.is_negative(),
            Self::Infinite { negative } => negative,
        }
    }
}

/// For each type in the order of [`Type::ALL`], its parts and its elements if it is a vector.
const COUNTS: [(u8, u8); Type::ALL.len()] = {
    let mut table = [(2, 0); Type::ALL.len()];
    table[Type::Quaternion as usize] = (4, 0);
    table[Type::Octonion as usize] = (8, 0);
    table[Type::Vec2 as usize] = (2, 2);
    table[Type::Vec4 as usize] = (4, 4);
    table[Type::Vec8 as usize] = (8, 8);
    table[Type::Cvec2 as usize] = (4, 2);
    table
};

#[inline(always)]
fn part_count(word_type: Type) -> usize {
    usize::from(COUNTS[word_type as usize].0).min(MAX_PARTS)
}

impl<I: Signed, R: Signed> Value<I, R> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self::Integer(I::ZERO)
    }

    /// Makes this a real, and returns that for the caller to finish.
    #[inline(always)]
    pub fn become_real(&mut self, x: R) -> &mut R {
        *self = Self::Real(x);
        let Self::Real(x) = self else { unreachable!("it has just become one") };
        x
    }

    /// Makes this a compound value, and returns the parts for the caller to fill.
    #[inline(always)]
    pub fn become_compound(&mut self, word_type: Type) -> &mut [R] {
        if !matches!(self, Self::Compound(..)) {
            *self = const { Self::Compound(Type::Complex, [R::ZERO; MAX_PARTS]) };
        }
        let Self::Compound(own_type, parts) = self else { unreachable!("it has just become one") };
        *own_type = word_type;
        &mut parts[..part_count(word_type)]
    }

    /// Copies `other`, without the parts that mean nothing.
    #[inline(always)]
    pub fn assign(&mut self, other: &Self) {
        match other {
            Self::Integer(x) => *self = Self::Integer(x.clone()),
            Self::Real(x) => *self = Self::Real(x.clone()),
            &Self::Boolean(bits) => *self = Self::Boolean(bits),
            &Self::Infinity(sign) => *self = Self::Infinity(sign),
            &Self::Link(link) => *self = Self::Link(link),
            &Self::Opaque(word) => *self = Self::Opaque(word),
            Self::Compound(word_type, parts) => match self.become_compound(*word_type) {
                own @ [_, _] => own.clone_from_slice(&parts[..2]),
                own @ [_, _, _, _] => own.clone_from_slice(&parts[..4]),
                own => own.clone_from_slice(parts),
            },
        }
    }

    #[inline(always)]
    pub fn word_type(&self) -> Type {
        match self {
            Self::Integer(x) if x.is_zero() => Type::Zero,
            Self::Integer(_) => Type::Integer,
            Self::Real(_) | Self::Infinity(Some(_)) => Type::Real,
            Self::Boolean(_) => Type::Boolean,
            Self::Infinity(None) => Type::Complex,
            Self::Compound(word_type, _) => *word_type,
            Self::Link(_) => Type::Link,
            Self::Opaque(word) => word.code_type().unwrap_or(Type::Unassigned),
        }
    }

    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Integer(x) if x.is_zero())
    }

    #[inline(always)]
    pub fn is_infinite(&self) -> bool {
        matches!(self, Self::Infinity(_))
    }

    /// Whether this is zero, or a real, imaginary or complex number.
    #[inline(always)]
    pub fn is_complex(&self) -> bool {
        match self {
            Self::Compound(word_type, _) => matches!(word_type, Type::Imaginary | Type::Complex),
            _ => self.is_number(),
        }
    }

    /// Whether this is zero or a number, finite or not.
    #[inline(always)]
    pub fn is_number(&self) -> bool {
        match self {
            Self::Real(_) | Self::Infinity(_) => true,
            Self::Compound(..) => self.dimension().is_none(),
            _ => self.is_zero(),
        }
    }

    /// Whether this is zero, a number or a vector.
    #[inline(always)]
    pub fn has_parts(&self) -> bool {
        matches!(self, Self::Real(_) | Self::Infinity(_) | Self::Compound(..)) || self.is_zero()
    }

    /// The number of elements of a vector.
    #[inline(always)]
    pub fn dimension(&self) -> Option<usize> {
        match self {
            Self::Compound(word_type, _) if *word_type >= Type::Vec2 => {
                Some(COUNTS[*word_type as usize].1.into())
            }
            _ => None,
        }
    }

    /// The dimension of two vectors that have the same one. Zero has any, and two zeros have 0.
    #[inline(always)]
    pub fn common_dimension(&self, other: &Self) -> Option<usize> {
        match (self.dimension(), other.dimension()) {
            (Some(own), Some(others)) => (own == others).then_some(own),
            (Some(own), None) => other.is_zero().then_some(own),
            (None, Some(others)) => self.is_zero().then_some(others),
            (None, None) => (self.is_zero() && other.is_zero()).then_some(0),
        }
    }

    #[inline(always)]
    pub fn shape(&self) -> Shape {
        match self {
            Self::Compound(Type::Vec2 | Type::Vec4 | Type::Vec8, _) => Shape::Vector,
            Self::Compound(Type::Cvec2, _) => Shape::ComplexVector,
            _ => Shape::Number,
        }
    }

    /// The parts of a finite number or vector. Zero, like every other value, has none.
    #[inline(always)]
    pub fn parts(&self) -> &[R] {
        match self {
            Self::Real(x) => std::slice::from_ref(x),
            Self::Compound(word_type, parts) => &parts[..part_count(*word_type)],
            _ => &[],
        }
    }

    /// The parts of a vector's element. A number stands for itself in every place.
    #[inline(always)]
    pub fn element(&self, index: usize) -> &[R] {
        match self.shape() {
            Shape::Number => self.parts(),
            Shape::Vector => &self.parts()[index..=index],
            Shape::ComplexVector => &self.parts()[2 * index..2 * index + 2],
        }
    }

    /// Whether a real, finite or not, is below zero. Other values have no sign.
    #[inline(always)]
    pub fn sign(&self) -> Option<bool> {
        self.real().ok().map(Extended::is_negative)
    }

    /// An operand that must be an integer.
    #[inline(always)]
    pub fn integer(&self) -> Result<&I, TrapKind> {
        match self {
            Self::Integer(x) => Ok(x),
            _ => Err(TrapKind::Type),
        }
    }

    /// An operand that must be a boolean.
    #[inline(always)]
    pub fn boolean(&self) -> Result<u128, TrapKind> {
        match *self {
            Self::Boolean(bits) => Ok(bits),
            _ => Err(TrapKind::Type),
        }
    }

    /// An operand that must be a real.
    #[inline(always)]
    pub fn real(&self) -> Result<Extended<'_, R>, TrapKind> {
        match *self {
            Self::Real(ref x) => Ok(Extended::Finite(x)),
            Self::Infinity(Some(negative)) => Ok(Extended::Infinite { negative }),
            _ if self.is_zero() => Ok(Extended::Zero),
            _ => Err(TrapKind::Type),
        }
    }

    /// Whether two values of one family are the same word.
    #[inline(always)]
    pub fn equals(&self, other: &Self) -> Result<bool, TrapKind> {
        Ok(match (self, other) {
            (Self::Integer(x), Self::Integer(y)) => x == y,
            (Self::Real(x), Self::Real(y)) => x == y,
            (Self::Boolean(x), Self::Boolean(y)) => x == y,
            (Self::Infinity(x), Self::Infinity(y)) => x == y,
            (Self::Compound(x, _), Self::Compound(y, _)) if x == y => self.parts() == other.parts(),
            _ if self.is_number() && other.is_number() => false,
            _ if self.common_dimension(other).is_some() => false,
            _ => return Err(TrapKind::Type),
        })
    }
}
