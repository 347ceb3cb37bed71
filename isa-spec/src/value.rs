//! The exact meaning of a word, and the word for a meaning.

use crate::{Dyadic, IBig, Lane, Trits, Type, naf};

/// What a list of real parts stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// A number, by its coefficients of 1, i, j, k and e4 to e7. Missing ones are zero.
    Number,
    /// A vector of 2, 4 or 8 reals.
    Vector,
    /// A vector of two complex numbers: re0, im0, re1, im1.
    ComplexVector,
}

impl Shape {
    /// The narrowest type that holds some parts, given which of them are nonzero. With it come
    /// the indices of the parts that fill its lanes.
    pub fn narrowest(self, nonzero: &[bool]) -> Option<(Type, &'static [usize])> {
        let marks = nonzero.iter().rev().fold(0, |marks, &part| marks << 1 | u8::from(part));
        self.narrowest_marked(nonzero.len(), marks)
    }

    /// [`Shape::narrowest`] for `count` parts, where bit i of `marks` is set if part i is nonzero.
    #[inline]
    pub fn narrowest_marked(self, count: usize, marks: u8) -> Option<(Type, &'static [usize])> {
        const PARTS: &[usize] = &[0, 1, 2, 3, 4, 5, 6, 7];
        Some(match (self, count, marks) {
            (_, 9.., _) => return None,
            (_, _, 0) => (Type::Zero, &[]),
            (Self::Number, _, 1) => (Type::Real, &[0]),
            (Self::Number, _, 2) => (Type::Imaginary, &[1]),
            (Self::Number, _, 3) => (Type::Complex, &[0, 1]),
            (Self::Number, _, 4..16) => (Type::Quaternion, &PARTS[..4]),
            (Self::Number, ..) => (Type::Octonion, PARTS),
            (Self::Vector, 2, _) => (Type::Vec2, &[0, 1]),
            (Self::Vector, 4, _) => (Type::Vec4, &PARTS[..4]),
            (Self::Vector, 8, _) => (Type::Vec8, PARTS),
            (Self::ComplexVector, 4, _) if marks & 0b1010 == 0 => (Type::Vec2, &[0, 2]),
            (Self::ComplexVector, 4, _) => (Type::Cvec2, &PARTS[..4]),
            _ => return None,
        })
    }

    /// The shape of a type that has lanes.
    pub fn of(word_type: Type) -> Option<Self> {
        word_type.layout().map(|_| match word_type {
            Type::Vec2 | Type::Vec4 | Type::Vec8 => Self::Vector,
            Type::Cvec2 => Self::ComplexVector,
            _ => Self::Number,
        })
    }

    /// The word for some parts, in their narrowest type, if `width` has that type. `lane` gives
    /// the part with an index as a lane of a format.
    pub(crate) fn encode(
        self,
        width: u32,
        nonzero: &[bool],
        mut lane: impl FnMut(usize, crate::Format) -> Option<Lane>,
    ) -> Option<Trits> {
        let (word_type, parts) = self.narrowest(nonzero)?;
        let Some(layout) = word_type.layout() else {
            return Some(Trits::zero(width));
        };
        let format = (width >= layout.least_width).then(|| layout.format(width))?;
        parts.iter().enumerate().try_fold(Trits::zero(0), |word, (index, &part)| {
            let lane = if nonzero.get(part) == Some(&true) { lane(part, format)? } else { Lane::Zero };
            Some(word.join(lane.encode(format.width(), layout.is_imaginary(index))))
        })
    }
}

/// The exact meaning of a word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// The zero of integers, numbers and vectors.
    Zero,
    /// An integer.
    Integer(IBig),
    /// A field of truth values, one to a bit.
    Boolean(u128),
    /// A finite number or vector.
    Finite(Shape, Vec<Dyadic>),
    /// A real infinity.
    Infinity {
        /// Whether it is -inf.
        negative: bool,
    },
    /// The one infinity of the numbers that are not real.
    ComplexInfinity,
    /// An instruction, a link or an unassigned word.
    NotData(Trits),
}

impl Value {
    /// The real `x`.
    pub fn real(x: Dyadic) -> Self {
        if x.is_zero() { Self::Zero } else { Self::Finite(Shape::Number, vec![x]) }
    }

    /// The meaning of `word`.
    pub fn decode(word: Trits) -> Self {
        let (word_type, lanes) = word.classify();
        match (word_type, lanes[0], word_type.layout().zip(Shape::of(word_type))) {
            (Type::Zero, ..) => Self::Zero,
            (Type::Integer, ..) => Self::Integer(naf::decode(word)),
            (Type::Boolean, ..) => Self::Boolean(word.positive()),
            (Type::Real, Lane::Infinite { negative }, _) => Self::Infinity { negative },
            (Type::Complex, Lane::Infinite { .. }, _) => Self::ComplexInfinity,
            (_, _, Some((layout, shape))) => {
                let real_part = (word_type == Type::Imaginary).then_some(Dyadic::ZERO);
                let parts = lanes[..layout.lanes as usize].iter().filter_map(|lane| lane.value());
                Self::Finite(shape, real_part.into_iter().chain(parts).collect())
            }
            _ => Self::NotData(word),
        }
    }

    /// The word of `width` trits that has exactly this meaning, if there is one.
    pub fn encode(&self, width: u32) -> Option<Trits> {
        if !crate::WIDTHS.contains(&width) {
            return None;
        }
        match self {
            Self::Zero => Some(Trits::zero(width)),
            Self::Integer(integer) => naf::encode(width, integer),
            Self::Boolean(bits) => {
                Some(Trits::from_bits(width, *bits)).filter(|word| word.positive() == *bits)
            }
            Self::Finite(shape, parts) => {
                let nonzero: Vec<bool> = parts.iter().map(|part| !part.is_zero()).collect();
                shape.encode(width, &nonzero, |index, format| Lane::of(&parts[index], format))
            }
            &Self::Infinity { negative } => Some(Lane::Infinite { negative }.encode(width, false)),
            Self::ComplexInfinity => (width >= 32).then(|| Trits::complex_infinity(width)),
            Self::NotData(word) => (word.width() == width).then_some(*word),
        }
    }
}
