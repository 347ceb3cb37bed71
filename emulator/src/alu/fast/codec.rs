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
        if let Some(x) = Self::real(word) {
            *value = Value::Real(x);
        } else if is_infinity(Some(false)) || is_infinity(Some(true)) {
            *value = Value::Infinity(Some(word.negative != L::ZERO));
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
            WIDTH >= 8 * count && field.pairs() & first != L::ZERO && field.pairs() & second != L::ZERO
        };
        let is_done = if has_lanes(8) {
            Self::unpack_lanes::<8>(field, value, &[Type::Vec8, Type::Octonion])
        } else if has_lanes(4) {
            Self::unpack_lanes::<4>(field, value, &[Type::Vec4, Type::Quaternion, Type::Cvec2])
        } else {
            has_lanes(2) && Self::unpack_lanes::<2>(field, value, &[Type::Vec2, Type::Complex])
        };
        if !is_done && let (32.., Some(x)) = (WIDTH, Self::IMAGINARY.unpack(field)) {
            value.become_compound(Type::Imaginary).copy_from_slice(&[Real::zero(), x]);
            return true;
        }
        is_done
    }

    #[inline(always)]
    fn unpack_lane(trits: Planes<u64>, field: Field) -> Option<Real<u64>> {
        match field.unpack_short(trits) {
            None if trits == escape(Lane::Zero, field.imaginary) => Some(Real::zero()),
            None => field.unpack_long(trits),
            short => short,
        }
    }

    /// Unpacks a word of `COUNT` lanes, and tells whether it has one of `types`.
    #[inline(always)]
    fn unpack_lanes<const COUNT: u32>(word: Planes<L>, value: &mut Unpacked<L>, types: &[Type]) -> bool {
        let (width, format) = (WIDTH / COUNT, Format::of_lanes(WIDTH.max(16), COUNT));
        let (mut imaginary, mut nonzero) = (0, 0);
        for (index, part) in (0..COUNT).zip(value.become_compound(types[0])) {
            let trits = word.map(|plane| (plane << (index * width)).head() & u64::MAX << (64 - width));
            let x = match Self::unpack_lane(trits, Field { format, imaginary: false }) {
                Some(x) => x,
                None if width < 16 || index % 2 == 0 => return false,
                None => {
                    imaginary |= 1 << index;
                    let Some(x) = Self::unpack_lane(trits, Field { format, imaginary: true }) else {
                        return false;
                    };
                    x
                }
            };
            nonzero |= u8::from(!x.is_zero()) << index;
            *part = x.resized();
        }
        let fits = |word_type: Type, layout: Layout| {
            let has_parts =
                if word_type == Type::Complex { nonzero == 0b11 } else { nonzero & layout.essential != 0 };
            layout.imaginary == imaginary && WIDTH >= layout.least_width && has_parts
        };
        let found =
            types.iter().find(|word_type| word_type.layout().is_some_and(|layout| fits(**word_type, layout)));
        found.map(|&word_type| value.become_compound(word_type)).is_some()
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
            Some(layout @ Layout { lanes: 8, .. }) => Self::pack_lanes::<8>(layout, parts),
            Some(layout @ Layout { lanes: 4, .. }) => Self::pack_lanes::<4>(layout, parts),
            Some(layout @ Layout { lanes: 2, .. }) => Self::pack_lanes::<2>(layout, parts),
            _ => Self::IMAGINARY.pack(parts[1]),
        })
    }

    #[inline(always)]
    fn pack_lanes<const COUNT: u32>(layout: Layout, parts: &[Real<L>; MAX_PARTS]) -> Planes<L> {
        let format = Format::of_lanes(WIDTH.max(16), COUNT);
        (0..COUNT).zip(parts).fold(Planes::ZERO, |word, (index, part)| {
            let imaginary = index % 2 == 1 && layout.is_imaginary(index as usize);
            let trits = if part.is_zero() {
                escape(Lane::Zero, imaginary)
            } else {
                Field { format, imaginary }.pack(part.resized())
            };
            word.merge(trits.map(|plane| L::from_head(plane) >> (index * (WIDTH / COUNT))))
        })
    }
}
