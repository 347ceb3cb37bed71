//! Whole words: telling their types, unpacking them and packing them.

use tfpu_isa_spec::{Format, Lane, Layout, Link, Type};

use super::{
    field::Field,
    integer::Integer,
    limb::{Limb, Sign},
    planes::Planes,
    real::Real,
};
use crate::alu::value::{MAX_PARTS, Signed, Value};

/// What the fast datapath makes of a word.
pub(crate) type Unpacked<L> = Value<Integer<L>, Real<L>>;

/// The field, at the left edge, for a zero lane or an infinity.
#[inline(always)]
fn escape(lane: Lane, imaginary: bool) -> Planes<u64> {
    Planes::of(lane.escape(64, imaginary))
}

/// The value of a lane whose exponent is too long for the tables, and whether it is imaginary.
#[inline(never)]
fn unpack_long_lane(trits: Planes<u64>, format: Format, may_be_imaginary: bool) -> Option<(Real<u64>, bool)> {
    let kinds = &[false, true][..=usize::from(may_be_imaginary)];
    kinds.iter().find_map(|&imaginary| Some((Field { format, imaginary }.unpack_long(trits)?, imaginary)))
}

/// The codec for words of `WIDTH` trits, which stand at the right edge of their limbs.
pub(crate) struct Codec<L, const WIDTH: u32>(L);

impl<L: Limb, const WIDTH: u32> Codec<L, WIDTH> {
    const REAL: Field = Field { format: Format::new(WIDTH), imaginary: false };
    const IMAGINARY: Field = Field { imaginary: true, ..Self::REAL };

    /// The places of a word's trits.
    #[inline(always)]
    fn all() -> L {
        L::MAX >> (L::BITS - WIDTH)
    }

    #[inline(always)]
    fn to_left(word: Planes<L>) -> Planes<L> {
        word.map(|plane| plane << (L::BITS - WIDTH))
    }

    #[inline(always)]
    fn to_right(field: Planes<L>) -> Planes<L> {
        field.map(|plane| plane >> (L::BITS - WIDTH))
    }

    /// The value of a word that is an integer of at most 63 digits.
    #[inline(always)]
    pub fn short_integer(word: Planes<L>) -> Option<i64> {
        (word.pairs() | word.nonzero >> 63 == L::ZERO).then(|| word.to_binary().tail() as i64)
    }

    /// The value of a word that is a real with a short exponent.
    #[inline(always)]
    pub fn short_real(word: Planes<L>) -> Option<Real<L>> {
        Self::REAL.unpack_short(Self::to_left(word))
    }

    /// The `COUNT` lanes of a word, if it has a type with so many, and each a short exponent.
    #[inline(always)]
    pub fn short_lanes<const COUNT: usize>(word: Planes<L>, word_type: Type) -> Option<[Real<L>; COUNT]> {
        let layout = word_type.layout().filter(|layout| WIDTH >= layout.least_width)?;
        debug_assert_eq!(layout.lanes as usize, COUNT);
        let mut lanes = [Real::ZERO; COUNT];
        for (index, lane) in (0..).zip(&mut lanes) {
            let field = Field { format: layout.format(WIDTH), imaginary: layout.imaginary >> index & 1 == 1 };
            *lane = field.unpack_short(Self::lane(Self::to_left(word), index, layout.lanes))?.resized();
        }
        Some(lanes)
    }

    /// The word for a complex number.
    #[inline(always)]
    pub fn pack_complex(parts: &[Real<L>; 2]) -> Planes<L> {
        Self::to_right(Self::pack_lanes::<2>(0b10, parts))
    }

    /// One of the `count` lanes of a word, both at the left edge.
    #[inline(always)]
    fn lane(word: Planes<L>, index: u32, count: u32) -> Planes<u64> {
        word.map(|plane| (plane << (index * (WIDTH / count))).head() & u64::MAX << (64 - WIDTH / count))
    }

    /// The value of a word that is a finite real other than zero.
    #[inline(always)]
    fn real(word: Planes<L>) -> Option<Real<L>> {
        Self::REAL.unpack(Self::to_left(word))
    }

    /// Whether a word starts as an instruction does.
    #[inline(always)]
    pub fn may_be_instruction(word: Planes<L>) -> bool {
        WIDTH >= 32
            && (Self::all() << WIDTH.saturating_sub(16) & Self::all()..Self::all()).contains(&word.nonzero)
    }

    /// Unpacks a word if it is a short integer, a boolean or a link, and tells whether it is.
    #[inline(always)]
    pub fn unpack_plain(word: Planes<L>, value: &mut Unpacked<L>) -> bool {
        if word.pairs() == L::ZERO {
            let Some(x) = Self::short_integer(word) else { return false };
            *value = Value::Integer(Integer::Short(x));
        } else if word.nonzero == Self::all() {
            *value = Value::Boolean((word.nonzero ^ word.negative).into());
        } else if let Some(link) = Link::decode(word.trits(WIDTH)) {
            *value = Value::Link(link);
        } else {
            return false;
        }
        true
    }

    #[inline(always)]
    pub fn unpack(word: Planes<L>, value: &mut Unpacked<L>) {
        if !Self::unpack_plain(word, value) {
            Self::unpack_other(word, value);
        }
    }

    /// Unpacks any word that [`Codec::unpack_plain`] does not.
    #[inline(never)]
    pub fn unpack_other(word: Planes<L>, value: &mut Unpacked<L>) {
        let is_infinity = |sign| word == Self::pack_infinity(sign);
        if is_infinity(Some(false)) || is_infinity(Some(true)) {
            *value = Value::Infinity(Some(word.negative != L::ZERO));
        } else if let Some(x) = Self::real(word) {
            *value = Value::Real(x);
        } else if WIDTH >= 32 && is_infinity(None) {
            *value = Value::Infinity(None);
        } else if word.pairs() == L::ZERO {
            let negative = word.negative > word.nonzero ^ word.negative;
            *value = Value::Integer(Integer::new(negative, word.to_binary().negated_if(negative)));
        } else if !Self::unpack_compound(Self::to_left(word), value) {
            *value = Value::Opaque(word.trits(WIDTH));
        }
    }

    /// Unpacks a word at the left edge if it is a compound value, and tells whether it is.
    #[inline(never)]
    fn unpack_compound(field: Planes<L>, value: &mut Unpacked<L>) -> bool {
        // The first lane's point is of type I, which never lies across the middle of that lane. So
        // the first two pieces both have a point exactly if pieces are no narrower than lanes.
        let has_lanes = |count: u32| {
            let first = !(L::MAX >> (WIDTH / count));
            let second = (first << 1) >> (WIDTH / count + 1);
            WIDTH >= 8 * count && (field.pairs() & first).min(field.pairs() & second) != L::ZERO
        };
        let is_done = if has_lanes(8) {
            Self::unpack_lanes::<8>(field, value, &[Type::Vec8, Type::Octonion])
        } else if has_lanes(4) {
            Self::unpack_lanes::<4>(field, value, &[Type::Vec4, Type::Quaternion, Type::Cvec2])
        } else {
            has_lanes(2) && Self::unpack_lanes::<2>(field, value, &[Type::Vec2, Type::Complex])
        };
        if !is_done && let (32.., Some(x)) = (WIDTH, Self::IMAGINARY.unpack(field)) {
            value.become_compound(Type::Imaginary).copy_from_slice(&[Real::ZERO, x]);
            return true;
        }
        is_done
    }

    /// The value of a lane, and whether its point is of type II, which only some lanes' may be.
    #[inline(always)]
    fn unpack_lane(trits: Planes<u64>, format: Format, may_be_imaginary: bool) -> Option<(Real<u64>, bool)> {
        let [real, imaginary] = [false, true].map(|imaginary| Field { format, imaginary });
        if let Some(x) = real.unpack_short(trits) {
            Some((x, false))
        } else if may_be_imaginary && let Some(x) = imaginary.unpack_short(trits) {
            Some((x, true))
        } else if trits == escape(Lane::Zero, false) {
            Some((Real::ZERO, false))
        } else if may_be_imaginary && trits == escape(Lane::Zero, true) {
            Some((Real::ZERO, true))
        } else {
            unpack_long_lane(trits, format, may_be_imaginary)
        }
    }

    /// Unpacks a word of `COUNT` lanes, and tells whether it has one of `types`.
    #[inline(always)]
    fn unpack_lanes<const COUNT: u32>(word: Planes<L>, value: &mut Unpacked<L>, types: &[Type]) -> bool {
        let (width, format) = (WIDTH / COUNT, Format::of_lanes(WIDTH.max(16), COUNT));
        let (mut imaginary, mut nonzero) = (0, 0);
        // Two at a time, since only the second of a pair may be imaginary.
        for (pair, parts) in (0..COUNT / 2).zip(value.become_compound(types[0]).as_chunks_mut::<2>().0) {
            let trits = |index| Self::lane(word, index, COUNT);
            let Some((x, _)) = Self::unpack_lane(trits(2 * pair), format, false) else { return false };
            let Some((y, is_imaginary)) = Self::unpack_lane(trits(2 * pair + 1), format, width >= 16) else {
                return false;
            };
            imaginary |= u8::from(is_imaginary) << (2 * pair + 1);
            nonzero |= (u8::from(!x.is_zero()) | u8::from(!y.is_zero()) << 1) << (2 * pair);
            *parts = [x.resized(), y.resized()];
        }
        for &word_type in types {
            let Some(layout) = word_type.layout() else { continue };
            let has_parts =
                if word_type == Type::Complex { nonzero == 0b11 } else { nonzero & layout.essential != 0 };
            if layout.imaginary == imaginary && WIDTH >= layout.least_width && has_parts {
                value.become_compound(word_type);
                return true;
            }
        }
        false
    }

    #[inline(always)]
    pub fn pack(value: &Unpacked<L>) -> Planes<L> {
        match *value {
            Value::Integer(Integer::Short(x)) => Planes::recode_signed(x.into()),
            Value::Real(x) => Self::to_right(Self::REAL.pack(x)),
            Value::Integer(Integer::Long { negative, magnitude }) => {
                Planes::recode(magnitude, Sign::minus_if(negative))
            }
            Value::Boolean(bits) => {
                Planes { nonzero: Self::all(), negative: Self::all() ^ L::truncate(bits) }
            }
            Value::Link(link) => Planes::of(link.encode(WIDTH)),
            Value::Opaque(word) => Planes::of(word),
            Value::Infinity(sign) => Self::pack_infinity(sign),
            Value::Compound(word_type, ref parts) => Self::pack_compound(word_type, parts),
        }
    }

    #[inline(always)]
    fn pack_infinity(sign: Option<bool>) -> Planes<L> {
        let left = escape(Lane::Infinite { negative: sign == Some(true) }, false).map(L::from_head);
        let right = escape(Lane::Zero, true).map(|plane| L::from_head(plane) >> (WIDTH / 2));
        Self::to_right(if sign.is_some() { left } else { left.merge(right) })
    }

    #[inline(never)]
    fn pack_compound(word_type: Type, parts: &[Real<L>; MAX_PARTS]) -> Planes<L> {
        Self::to_right(match word_type.layout() {
            Some(Layout { lanes: 8, imaginary, .. }) => Self::pack_lanes::<8>(imaginary, parts),
            Some(Layout { lanes: 4, imaginary, .. }) => Self::pack_lanes::<4>(imaginary, parts),
            Some(Layout { lanes: 2, imaginary, .. }) => Self::pack_lanes::<2>(imaginary, parts),
            _ => Self::IMAGINARY.pack(parts[1]),
        })
    }

    /// The first `COUNT` parts at the left edge. `marks` has a bit for each that is imaginary.
    #[inline(always)]
    fn pack_lanes<const COUNT: u32>(marks: u8, parts: &[Real<L>]) -> Planes<L> {
        let format = Format::of_lanes(WIDTH.max(16), COUNT);
        let mut word = Planes::ZERO;
        for (index, part) in (0..COUNT).zip(parts) {
            let imaginary = index % 2 == 1 && marks >> index & 1 == 1;
            let trits = if part.is_zero() {
                escape(Lane::Zero, imaginary)
            } else {
                Field { format, imaginary }.pack(part.resized())
            };
            word = word.merge(trits.map(|plane| L::from_head(plane) >> (index * (WIDTH / COUNT))));
        }
        word
    }
}
