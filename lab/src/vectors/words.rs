//! Random words: border exponents crossed with awkward significands.

use tfpu_emulator::Alu;
use tfpu_isa_spec::{
    Dyadic, Format, IBig, Link, LinkKind, Op, Rounding, Shape, Trit, Trits, Type, Value, naf,
};

use crate::random::Random;

/// A seeded source of words of one width.
pub struct Words {
    random: Random,
    width: u32,
}

impl Words {
    /// The source for one of the independent streams of a seed.
    pub fn new(width: u32, seed: u64, stream: u64) -> Self {
        Self { random: Random::new(seed, stream), width }
    }

    /// The types that this width has.
    pub fn types(&self) -> Vec<Type> {
        let least = |word_type: Type| match word_type {
            Type::Instruction | Type::Link => 32,
            _ => word_type.layout().map_or(8, |layout| layout.least_width),
        };
        Type::ALL.iter().copied().filter(|&word_type| least(word_type) <= self.width).collect()
    }

    /// A word of any type.
    pub fn any(&mut self) -> Trits {
        let word_type = *self.random.pick(&self.types());
        self.of_type(word_type)
    }

    /// A word of one of [`Words::types`]. For another type it is zero.
    pub fn of_type(&mut self, word_type: Type) -> Trits {
        let attempts = if self.types().contains(&word_type) { usize::MAX } else { 0 };
        let found =
            (0..attempts).find_map(|_| self.attempt(word_type).filter(|word| word.type_of() == word_type));
        found.unwrap_or(Trits::zero(self.width))
    }

    fn attempt(&mut self, word_type: Type) -> Option<Trits> {
        let (width, bits) = (self.width, self.random.bits());
        let value = match (word_type, Shape::of(word_type).zip(word_type.layout())) {
            (Type::Zero, _) => Value::Zero,
            (Type::Integer, _) => Value::Integer(self.integer()),
            (Type::Boolean, _) => {
                return Some(Trits::from_bits(width, *self.random.pick(&[0, !0, bits & 0x7f, bits, bits])));
            }
            (Type::Real, _) if self.random.one_in(24) => Value::Infinity { negative: bits & 1 == 1 },
            (Type::Complex, _) if self.random.one_in(24) => Value::ComplexInfinity,
            (_, Some((shape, layout))) => {
                let mut parts = vec![Dyadic::ZERO; usize::from(word_type == Type::Imaginary)];
                for _ in 0..layout.lanes {
                    parts.push(if self.random.one_in(6) {
                        Dyadic::ZERO
                    } else {
                        self.real(layout.format(width))
                    });
                }
                Value::Finite(shape, parts)
            }
            (Type::Instruction, _) => {
                return Some(
                    Trits::from_bits(16, bits).join(Trits::integer(width - 16, bits as i8 as i128)?),
                );
            }
            (Type::Link, _) => {
                let kind = *self.random.pick(&[LinkKind::Entry, LinkKind::Return]);
                return Some(Link { kind, address: bits as u32 >> 12 }.encode(width));
            }
            // The telling unassigned words are one trit from a value.
            _ => {
                let near = *self.random.pick(&self.types()[..self.types().len() - 1]);
                return Some(self.of_type(near).with(bits as u32 % width, *self.random.pick(&Trit::ALL)));
            }
        };
        value.encode(width)
    }

    /// A positive integer of exactly `size` digits.
    fn digits(&mut self, size: u32) -> IBig {
        let (low, high) = (naf::largest(size - 1) + 1, naf::largest(size));
        let (middle, nudge) = (IBig::ONE << (size as usize - 1), self.random.between(0, 2));
        let anywhere: IBig = &low + IBig::from(self.random.bits()) % (&high - &low + 1);
        let places = self.random.between(0, i64::from(size) - 1) as usize;
        let value = match self.random.between(0, 9) {
            0 => &low + nudge,
            1 => &high - nudge,
            2 => middle + nudge - 1,
            3 => middle + (IBig::from(nudge - 1) << places),
            4 => middle * *self.random.pick(&[6, 7, 9, 10]) / 8,
            5 => anywhere >> places << places,
            _ => anywhere,
        };
        value.clamp(low, high)
    }

    fn signed(&mut self, size: u32) -> IBig {
        self.digits(size) * *self.random.pick(&[-1, 1])
    }

    fn integer(&mut self) -> IBig {
        let width = i64::from(self.width);
        let size = match self.random.between(0, 7) {
            0 | 1 => return self.random.between(-1, 8).into(),
            2 => return self.random.between(0, width + 1).into(),
            3 => return (self.random.bits() as u32 & *self.random.pick(&[0x11, 0x3333, 0x7777_7777])).into(),
            4 => self.random.between(width - 2, width),
            5 => self.random.between(width / 2 - 1, width / 2 + 1),
            _ => self.random.between(1, width),
        };
        self.signed(size as u32)
    }

    fn real(&mut self, format: Format) -> Dyadic {
        let longest = i64::from(format.width() - format.least_precision());
        let size = match self.random.between(0, 9) {
            0 | 1 => 0,
            2..=6 => self.random.between(1, 5),
            7 => self.random.between(6, 8).min(longest),
            8 => self.random.between(longest - 3, longest),
            _ => self.random.between(1, longest),
        } as u32;
        let (n, p) = (if size == 0 { IBig::ZERO } else { self.signed(size) }, format.width() - size);
        Dyadic::new(self.signed(p), n - p + 1)
    }

    /// A word that cancels `word`, nearly cancels it, or lies about one ulp of it away in scale.
    fn related(&mut self, word: Trits) -> Option<Trits> {
        let (mut alu, width) = (Alu::default(), self.width);
        let reach = i64::from(width) * self.random.between(0, 2);
        let places = Trits::integer(width, (self.random.between(-8, 8) - reach).into())?;
        let mut apply =
            |op, operands: &[Trits]| alu.evaluate(op, width, operands).ok().map(|result| result.value);
        let word = if self.random.one_in(2) { apply(Op::Neg, &[word])? } else { word };
        match self.random.between(0, 5) {
            0 => Some(word),
            1 => apply(Op::Conj, &[word]),
            2 => apply(*self.random.pick(&[Op::NextUp, Op::NextDown]), &[word]),
            3 => apply(Op::Scale, &[word, places]),
            _ => {
                let Value::Finite(_, parts) = Value::decode(word) else { return None };
                let size = *self.random.pick(&[1, 3, width]);
                let exponent = parts[0].width() + naf::decode(places) - size;
                let other =
                    Format::new(width).round(&Dyadic::new(self.signed(size), exponent), Rounding::Truncate);
                Value::real(other.value).encode(width)
            }
        }
    }

    /// `count` operands, mostly with the types of one of `signatures`.
    pub(super) fn operands(&mut self, signatures: &[Vec<Type>], count: usize) -> Vec<Trits> {
        if signatures.is_empty() || self.random.one_in(16) {
            return (0..count).map(|_| self.any()).collect();
        }
        let mut operands: Vec<Trits> = Vec::new();
        for &word_type in self.random.pick(signatures) {
            // A third operand is set against the product of the first two, as `fma` adds it to that.
            let anchor = match operands[..] {
                [a, b] => {
                    Alu::default().evaluate(Op::Mul, self.width, &[a, b]).ok().map(|product| product.value)
                }
                _ => operands.last().copied(),
            };
            let related = anchor.filter(|_| self.random.one_in(2)).and_then(|anchor| self.related(anchor));
            operands.push(match related.filter(|word| word.type_of() == word_type) {
                Some(word) => word,
                None if word_type != Type::Boolean && self.random.one_in(20) => Trits::zero(self.width),
                None => self.of_type(word_type),
            });
        }
        operands
    }
}
