//! A word's type, read from its point signature.

use std::fmt;

use crate::{Format, Lane, Point, PointType, Trits};

/// The type of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Type {
    /// The word of zeros: the zero of integers, numbers and vectors alike.
    Zero,
    /// A nonzero nonadjacent form.
    Integer,
    /// A field of truth values, or a character.
    Boolean,
    /// A nonzero real, +inf or -inf.
    Real,
    /// A real multiple of i.
    Imaginary,
    /// A number with nonzero real and imaginary parts, or complex infinity.
    Complex,
    /// A number with a nonzero j or k part.
    Quaternion,
    /// A number with a nonzero part among e4 to e7.
    Octonion,
    /// Two reals.
    Vec2,
    /// Four reals.
    Vec4,
    /// Eight reals.
    Vec8,
    /// Two complex numbers, not both real.
    Cvec2,
    /// Code.
    Instruction,
    /// A code address.
    Link,
    /// A word that no rule produces.
    Unassigned,
}

/// How a numeric type lies in a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// The number of lanes.
    pub lanes: u32,
    /// Bit i is set where lane i, from the left, has a type II point.
    pub imaginary: u8,
    /// Bit i is set for each lane i of a group that may not all be zero, or a narrower type would
    /// hold the value.
    pub essential: u8,
    /// The least width of word that has this type.
    pub least_width: u32,
}

impl Layout {
    /// The format of each lane in a word of `width` trits.
    #[inline]
    pub fn format(self, width: u32) -> Format {
        Format::of_lanes(width, 1 << self.lanes.trailing_zeros())
    }

    /// Whether lane `index` has a type II point.
    #[inline]
    pub fn is_imaginary(self, index: usize) -> bool {
        self.imaginary >> index & 1 == 1
    }
}

impl Type {
    /// Every type. A type's index here is the number that `typeof` gives.
    pub const ALL: &[Self] = &[
        Self::Zero,
        Self::Integer,
        Self::Boolean,
        Self::Real,
        Self::Imaginary,
        Self::Complex,
        Self::Quaternion,
        Self::Octonion,
        Self::Vec2,
        Self::Vec4,
        Self::Vec8,
        Self::Cvec2,
        Self::Instruction,
        Self::Link,
        Self::Unassigned,
    ];

    /// The name, in lower case.
    pub const fn name(self) -> &'static str {
        const NAMES: [&str; 15] = [
            "zero",
            "integer",
            "boolean",
            "real",
            "imaginary",
            "complex",
            "quaternion",
            "octonion",
            "vec2",
            "vec4",
            "vec8",
            "cvec2",
            "instruction",
            "link",
            "unassigned",
        ];
        NAMES[self as usize]
    }

    /// Whether a literal or a program's input may have this type.
    pub const fn is_data(self) -> bool {
        !matches!(self, Self::Instruction | Self::Link | Self::Unassigned)
    }

    /// The lanes of a real, of another number or of a vector.
    #[inline]
    pub const fn layout(self) -> Option<Layout> {
        let (lanes, imaginary, essential, least_width) = match self {
            Self::Real => (1, 0, 1, 8),
            Self::Imaginary => (1, 1, 1, 32),
            Self::Complex => (2, 0b10, 0b10, 32),
            Self::Quaternion => (4, 0b1000, 0b1100, 64),
            Self::Octonion => (8, 0b1000_0000, 0b1111_0000, 128),
            Self::Vec2 => (2, 0, 0b11, 16),
            Self::Vec4 => (4, 0, 0b1111, 32),
            Self::Vec8 => (8, 0, 0b1111_1111, 64),
            Self::Cvec2 => (4, 0b1010, 0b1010, 64),
            _ => return None,
        };
        Some(Layout { lanes, imaginary, essential, least_width })
    }

    /// The point signature in the paper's notation, such as `{1,2}`.
    pub fn signature(self) -> String {
        let inner = match (self, self.layout()) {
            (_, Some(layout)) => {
                let point = |index| if layout.is_imaginary(index) { "2" } else { "1" };
                &(0..layout.lanes as usize).map(point).collect::<Vec<_>>().join(",")
            }
            (Self::Zero, _) => "-1",
            (Self::Integer, _) => "0",
            (Self::Boolean, _) => "inf",
            (Self::Instruction, _) => "3",
            (Self::Link, _) => "4",
            _ => "?",
        };
        format!("{{{inner}}}")
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The fewest zeros in an instruction or a link. They keep it far from any boolean.
const CODE_ZEROS: u32 = 4;

impl Trits {
    /// The type of this word.
    pub fn type_of(self) -> Type {
        self.classify().0
    }

    /// The type of this word and, if that has a [`Layout`], its lanes from the left.
    pub fn classify(self) -> (Type, [Lane; 8]) {
        let mut lanes = [Lane::Zero; 8];
        let word_type = if self.is_zero() {
            Type::Zero
        } else if self.is_boolean() {
            Type::Boolean
        } else if self.is_nonadjacent() {
            Type::Integer
        } else {
            self.code_type().or_else(|| self.numeric_type(&mut lanes)).unwrap_or(Type::Unassigned)
        };
        (word_type, lanes)
    }

    /// `Instruction` or `Link`, if this word is one.
    #[inline]
    pub fn code_type(self) -> Option<Type> {
        let word_type = match self.point().and_then(Point::point_type)? {
            PointType::Instruction => Type::Instruction,
            PointType::Link => Type::Link,
            _ => return None,
        };
        (self.width() - self.nonzero().count_ones() >= CODE_ZEROS).then_some(word_type)
    }

    /// The `count` equal parts of this word, from the left.
    pub fn lanes(self, count: u32) -> impl Iterator<Item = Self> {
        let width = self.width() / count;
        (0..count).rev().map(move |index| self.field(index * width, width))
    }

    /// The word with these parts, from the left.
    pub fn from_lanes(lanes: impl IntoIterator<Item = Self>) -> Self {
        lanes.into_iter().fold(Self::zero(0), Self::join)
    }

    /// Complex infinity in a word of `width` trits, at least 32.
    pub fn complex_infinity(width: u32) -> Self {
        Lane::Infinite { negative: false }.encode(width / 2, false).join(Lane::Zero.encode(width / 2, true))
    }

    /// How many lanes the cutting rule gives, if they are equally wide and at most eight.
    fn lane_count(self) -> Option<u32> {
        for count in [1, 2, 4, 8] {
            match self.lanes(count).filter(|piece| piece.point_marks().count_ones() >= 2).count() {
                0 => return Some(count),
                crowded if crowded == count as usize => {}
                _ => break,
            }
        }
        None
    }

    fn numeric_type(self, lanes: &mut [Lane; 8]) -> Option<Type> {
        let count = self.lane_count()?;
        let (mut imaginary, mut nonzero, mut infinite) = (0, 0, false);
        for (index, field) in self.lanes(count).enumerate() {
            let (point_type, lane) = Lane::decode(field)?;
            if matches!(lane, Lane::Finite { significand, .. } if count > 1 && significand.width() < 2) {
                return None;
            }
            imaginary |= u8::from(point_type == PointType::Imaginary) << index;
            nonzero |= u8::from(lane != Lane::Zero) << index;
            infinite |= matches!(lane, Lane::Infinite { .. });
            lanes[index] = lane;
        }
        let (word_type, layout) = Type::ALL.iter().find_map(|&word_type| {
            let layout = word_type.layout()?;
            ((layout.lanes, layout.imaginary) == (count, imaginary)).then_some((word_type, layout))
        })?;
        let canonical = match word_type {
            Type::Complex if infinite => self == Self::complex_infinity(self.width()),
            Type::Complex => nonzero == 0b11,
            _ => nonzero & layout.essential != 0 && (!infinite || word_type == Type::Real),
        };
        (canonical && self.width() >= layout.least_width).then_some(word_type)
    }
}
