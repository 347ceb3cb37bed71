//! A word, classified and unpacked.

use smallvec::SmallVec;
use tfpu_isa_spec::{Lane, Shape, Trits, Type};

use super::Rules;
use crate::alu::{
    datapath::{Datapath, Float},
    exact::Term,
};

/// One real part of a value. Zero has no term.
pub(super) type Part<D> = Option<Term<D>>;

/// The real parts of a value, as in [`Shape`].
pub(super) type Parts<D> = SmallVec<[Part<D>; 2]>;

/// A set of types that an operation takes. All but `Bool` include zero.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    Int,
    Bool,
    Real,
    /// Real, imaginary or complex.
    Complex,
    Number,
}

impl Family {
    pub fn has(self, word_type: Type) -> bool {
        match word_type {
            Type::Zero => self != Self::Bool,
            Type::Integer => self == Self::Int,
            Type::Boolean => self == Self::Bool,
            Type::Real => matches!(self, Self::Real | Self::Complex | Self::Number),
            Type::Imaginary | Type::Complex => matches!(self, Self::Complex | Self::Number),
            Type::Quaternion | Type::Octonion => self == Self::Number,
            _ => false,
        }
    }
}

/// The number of elements in a vector of this type.
pub(super) fn dimension(word_type: Type) -> Option<usize> {
    match word_type {
        Type::Vec2 | Type::Cvec2 => Some(2),
        Type::Vec4 => Some(4),
        Type::Vec8 => Some(8),
        _ => None,
    }
}

pub(super) struct Operand<D: Datapath> {
    pub word: Trits,
    pub word_type: Type,
    /// The leftmost lane, which is the whole of a real and tells an infinity.
    pub first_lane: Lane,
    /// The parts of a finite number or vector. Other types have none.
    pub parts: Parts<D>,
}

impl<D: Datapath> Operand<D> {
    pub fn is(&self, family: Family) -> bool {
        family.has(self.word_type)
    }

    pub fn is_zero(&self) -> bool {
        self.word_type == Type::Zero
    }

    pub fn is_infinite(&self) -> bool {
        matches!(self.first_lane, Lane::Infinite { .. })
    }

    /// Whether this is a number, a vector or zero.
    pub fn has_lanes(&self) -> bool {
        self.is(Family::Number) || self.dimension().is_some()
    }

    pub fn shape(&self) -> Shape {
        Shape::of(self.word_type).unwrap_or(Shape::Number)
    }

    pub fn dimension(&self) -> Option<usize> {
        dimension(self.word_type)
    }

    /// The dimension of two vectors that have the same one. Zero has any, and two zeros have 0.
    pub fn common_dimension(&self, other: &Self) -> Option<usize> {
        match (self.is_zero(), other.is_zero()) {
            (true, true) => Some(0),
            (true, false) => other.dimension(),
            (false, true) => self.dimension(),
            (false, false) => self.dimension().filter(|_| self.dimension() == other.dimension()),
        }
    }

    /// The parts of a vector's element. A scalar stands for itself in every place.
    pub fn element(&self, index: usize) -> &[Part<D>] {
        match self.shape() {
            Shape::Number => &self.parts,
            Shape::Vector => &self.parts[index..=index],
            Shape::ComplexVector => &self.parts[2 * index..2 * index + 2],
        }
    }

    pub fn part(&self, index: usize) -> Option<&Term<D>> {
        self.parts.get(index)?.as_ref()
    }
}

impl<D: Datapath> Rules<'_, D> {
    pub(super) fn unpack(&mut self, word: Trits) -> Operand<D> {
        self.exact.path.stage("classify and unpack");
        let (word_type, lanes) = self.exact.path.classify(word);
        let mut operand = Operand { word, word_type, first_lane: Lane::Zero, parts: Parts::<D>::new() };
        if let Some(layout) = word_type.layout() {
            operand.first_lane = lanes[0];
            if word_type == Type::Imaginary {
                operand.parts.push(None);
            }
            operand.parts.extend(lanes[..layout.lanes as usize].iter().map(|&lane| self.part(lane)));
        }
        operand
    }

    /// The value of a finite lane, m * 2^(n - p + 1).
    pub(super) fn part(&mut self, lane: Lane) -> Part<D> {
        let Lane::Finite { exponent, significand } = lane else {
            return None;
        };
        let path = &mut *self.exact.path;
        path.stage("weigh the last digit: n + (1 - p)");
        let n = path.load(exponent);
        Some(Float {
            exponent: path.offset(&n, 1 - i64::from(significand.width())),
            significand: path.load(significand),
        })
    }

    /// An integer operand as an index or a count, unless it is negative.
    pub(super) fn index(&mut self, operand: &Operand<D>) -> Option<usize> {
        let value = self.exact.path.load(operand.word);
        let value = self.exact.path.control(&value);
        (value >= 0).then(|| usize::try_from(value).unwrap_or(usize::MAX))
    }

    /// Whether a real, finite or not, is below zero. Other numbers have no sign.
    pub(super) fn is_negative(&mut self, operand: &Operand<D>) -> Option<bool> {
        operand.is(Family::Real).then(|| match operand.part(0) {
            Some(x) => self.exact.is_negative(x),
            None => operand.first_lane == Lane::Infinite { negative: true },
        })
    }
}
