//! Points, and the point correction mappings (PCM) that give a pure real a point of type I or II.

use std::fmt;

use crate::{Dyadic, Format, Trit, Trits, naf};

/// The four types of point. Each prints as its number in a signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PointType {
    /// Type I, of a real lane.
    Real = 1,
    /// Type II, of an imaginary lane.
    Imaginary = 2,
    /// Type III, of an instruction.
    Instruction = 3,
    /// Type IV, of a link.
    Link = 4,
}

/// The least length of a type III or IV point.
pub(crate) const CODE_POINT: u32 = 16;

/// A maximal run of two or more nonzero trits. It prints as its class, such as `L3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    /// The position of its rightmost trit in the field.
    pub position: u32,
    /// How many trits it has.
    pub length: u32,
    edge: Edge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Edge {
    Left,
    Middle,
    Right,
}

impl Point {
    /// The type that its class belongs to, if any.
    pub fn point_type(self) -> Option<PointType> {
        use Edge::{Left, Middle, Right};
        match (self.edge, self.length) {
            (_, 2) | (Left, 3 | 4) => Some(PointType::Real),
            (Middle, 3 | 4) | (Right, 3..=6) | (Left, 5..=8) => Some(PointType::Imaginary),
            (Left, CODE_POINT..) => Some(PointType::Instruction),
            (Right, CODE_POINT..) => Some(PointType::Link),
            _ => None,
        }
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", ['L', 'M', 'R'][self.edge as usize], self.length)
    }
}

impl Trits {
    /// One bit for each point, at its rightmost trit.
    #[inline]
    pub(crate) fn point_marks(self) -> u128 {
        self.nonzero() & (self.nonzero() >> 1) & !(self.nonzero() << 1)
    }

    /// The point of a field that has exactly one.
    #[inline]
    pub fn point(self) -> Option<Point> {
        let marks = self.point_marks();
        if marks == 0 || marks & (marks - 1) != 0 {
            return None;
        }
        let position = marks.trailing_zeros();
        let length = (self.nonzero() >> position).trailing_ones();
        let edge = match position {
            _ if position + length == self.width() => Edge::Left,
            0 => Edge::Right,
            _ => Edge::Middle,
        };
        Some(Point { position, length, edge })
    }
}

/// What a field with one point of type I or II holds, once point correction is undone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lane {
    /// A zero lane.
    Zero,
    /// An infinity.
    Infinite {
        /// Whether it is -inf.
        negative: bool,
    },
    /// A pure real.
    Finite {
        /// NAF(n), most significant digit first, without leading zeros.
        exponent: Trits,
        /// NAF(m), without leading zeros.
        significand: Trits,
    },
}

/// PCM1: trits 2 and 3 of a pure real without an exponent, and what they become.
const PCM1: [(Trits, Trits); 3] = [
    (Trits::pattern("01", 2), Trits::pattern("T1", 2)),
    (Trits::pattern("00", 2), Trits::pattern("TT", 2)),
    (Trits::pattern("0T", 2), Trits::pattern("1T", 2)),
];

/// The fields that hold no pure real, by their leading trits. The rest are zeros.
const ESCAPES: [(Trits, PointType, Lane); 4] = [
    (Trits::pattern("1T1T", 5), PointType::Real, Lane::Zero),
    (Trits::pattern("1TTTT", 5), PointType::Imaginary, Lane::Zero),
    (Trits::pattern("111", 5), PointType::Real, Lane::Infinite { negative: false }),
    (Trits::pattern("T11", 5), PointType::Real, Lane::Infinite { negative: true }),
];

/// B: k digits of value v become the k + 1 bits of v + 2^k.
fn spread(digits: Trits) -> Trits {
    Trits::from_bits(digits.width() + 1, (1 << digits.width()) + digits.positive() - digits.negative())
}

/// The inverse of B.
fn gather(bits: Trits) -> Option<Trits> {
    let width = bits.width() - 1;
    Trits::integer(width, bits.positive() as i128 - (1 << width))
}

impl Lane {
    /// The lane for `x`, if it is zero or a value of `format`, which has at most 128 digits.
    pub fn of(x: &Dyadic, format: Format) -> Option<Self> {
        if x.is_zero() {
            return Some(Self::Zero);
        }
        let (n, p, m) = format.split(x)?;
        if naf::size(x.significand()) > p as usize {
            return None;
        }
        Some(Self::Finite {
            exponent: naf::encode(format.width() - p, &n)?,
            significand: naf::encode(p, &m)?,
        })
    }

    /// The exact value, unless it is infinite.
    pub fn value(self) -> Option<Dyadic> {
        match self {
            Self::Zero => Some(Dyadic::ZERO),
            Self::Infinite { .. } => None,
            Self::Finite { exponent, significand } => {
                Some(Dyadic::new(naf::decode(significand), naf::decode(exponent) - (significand.width() - 1)))
            }
        }
    }

    /// The field of `width` trits, at least 8, that holds this lane under a point of type II if
    /// `imaginary`, else of type I. An infinity always has type I.
    pub fn encode(self, width: u32, imaginary: bool) -> Trits {
        let Self::Finite { exponent, significand } = self else {
            return self.escape(width, imaginary);
        };
        let pure = exponent.reversed().join(significand);
        match (imaginary, exponent.width(), significand.width()) {
            (false, 0, _) => {
                let mapping = PCM1.iter().find(|(from, _)| *from == pure.field(width - 3, 2));
                mapping.map_or(pure, |&(_, to)| pure.splice(width - 3, to))
            }
            (false, ..) => pure,
            (true, 0, _) => pure.splice(width - 7, spread(pure.field(width - 7, 5))),
            (true, 1, _) => pure.splice(width - 5, spread(pure.field(width - 5, 2))),
            (true, _, 1) => pure.splice(2, spread(pure.field(3, 2))),
            (true, _, precision) => pure.with(precision - 2, Trit::Plus),
        }
    }

    /// [`Lane::encode`] for an infinity. Any other lane is taken as zero.
    #[inline]
    pub const fn escape(self, width: u32, imaginary: bool) -> Trits {
        let row = match self {
            Self::Infinite { negative } => 2 + negative as usize,
            _ => imaginary as usize,
        };
        ESCAPES[row].0.join(Trits::zero(width - 5))
    }

    /// The point type and content of a field, if [`Lane::encode`] can make it.
    pub fn decode(field: Trits) -> Option<(PointType, Self)> {
        let (width, point) = (field.width(), field.point().filter(|_| field.width() >= 8)?);
        let point_type = point.point_type()?;
        if point.edge == Edge::Left && point.length > 2 && field.field(0, width - 5).is_zero() {
            let escape = ESCAPES.iter().find(|escape| escape.0 == field.leading(5));
            if let Some(&(_, point_type, lane)) = escape {
                return Some((point_type, lane));
            }
        }
        let undo_spread = |position: u32, digits: u32, zero_first: bool| {
            let (digits, zero) = (gather(field.field(position, digits + 1))?, Trits::zero(1));
            Some(field.splice(position, if zero_first { zero.join(digits) } else { digits.join(zero) }))
        };
        let (pure, precision) = match (point.edge, point.length) {
            (_, 2) => (field, point.position + 1),
            (Edge::Left, 3 | 4) => {
                let (from, _) = PCM1.iter().find(|(_, to)| *to == field.field(width - 3, 2))?;
                (field.splice(width - 3, *from), width)
            }
            (Edge::Left, 5 | 6) => (undo_spread(width - 5, 2, true)?, width - 1),
            (Edge::Left, 7 | 8) => (undo_spread(width - 7, 5, true)?, width),
            (Edge::Right, 5 | 6) => (undo_spread(2, 2, false)?, 1),
            (_, 3 | 4) => {
                let third = point.position + point.length - 3;
                (field.get(third) == Trit::Plus).then(|| (field.with(third, Trit::Zero), third + 2))?
            }
            _ => return None,
        };
        let (exponent, significand) = (pure.leading(width - precision).reversed(), pure.field(0, precision));
        let canonical = exponent.is_nonadjacent() && significand.is_nonadjacent();
        canonical.then_some((point_type, Self::Finite { exponent, significand }))
    }
}
