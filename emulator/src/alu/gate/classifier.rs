//! The point detector, the signature classifier, and point correction in both directions.
//!
//! This shares no logic with the classifier of the fast datapath. That one cuts a word in halves.
//! This one, as a circuit would, tries a bank of lane decoders for each way of cutting.

use tfpu_isa_spec::{Lane, Trit, Trits, Type};

use super::{Gate, Unit, row::Row};

/// Writes a field of trits from the left.
fn spelled(trits: &[Trit], width: u32) -> Trits {
    (0..width)
        .rev()
        .zip(trits)
        .fold(Trits::zero(width), |field, (position, &trit)| field.with(position, trit))
}

/// The leading trits of a lane that holds no pure real.
fn escape(lane: Lane, imaginary: bool) -> &'static [Trit] {
    use Trit::{Minus as T, Plus as I};
    match lane {
        Lane::Infinite { negative: false } => &[I, I, I],
        Lane::Infinite { negative: true } => &[T, I, I],
        _ if imaginary => &[I, T, T, T, T],
        _ => &[I, T, I, T],
    }
}

/// Where type II correction puts B, given the lengths of a lane's exponent and significand: the
/// position of its last trit, how many digits it takes in, and the position of the last of those.
fn b_field(size: u32, precision: u32) -> (u32, u32, u32) {
    match (size, precision) {
        (0, _) => (precision - 7, 5, precision - 7),
        (1, _) => (precision - 4, 2, precision - 4),
        (_, 1) => (2, 2, 3),
        _ => (precision - 2, 0, precision - 2),
    }
}

impl Gate {
    /// A row of AND cells, high where a trit and the one to its right are both nonzero.
    fn pairs(&mut self, field: Trits) -> u128 {
        self.probe.count(Unit::Classifier, field.width() as usize, 0);
        field.nonzero() & field.nonzero() << 1
    }

    /// How many trits stand left of a field's only point, and how many it has.
    fn only_point(&mut self, field: Trits) -> Option<(u32, u32)> {
        let pairs = self.pairs(field).unbounded_shl(128 - field.width());
        let before = pairs.leading_zeros();
        let run = pairs.unbounded_shl(before).leading_ones();
        (pairs != 0 && pairs.unbounded_shl(before + run) == 0).then_some((before, run + 1))
    }

    pub(super) fn signature(&mut self, word: Trits) -> (Type, [Lane; 8]) {
        let (width, pairs) = (word.width(), self.pairs(word));
        self.probe.field(Unit::Classifier, "word", word);
        self.probe.field(Unit::Classifier, "points", Trits::from_planes(width, pairs | pairs >> 1, 0));
        let mut lanes = [Lane::Zero; 8];
        let has_code_zeros = width - word.nonzero().count_ones() >= 4;
        let word_type = match self.only_point(word) {
            _ if word.nonzero() == 0 => Type::Zero,
            _ if pairs == 0 => Type::Integer,
            Some((0, length)) if length == width => Type::Boolean,
            Some((0, 16..)) if has_code_zeros => Type::Instruction,
            Some((before, length @ 16..)) if has_code_zeros && before + length == width => Type::Link,
            _ => {
                let mut cuts = [1, 2, 4, 8].into_iter().filter(|count| width / count >= 8);
                cuts.find_map(|count| self.decode_lanes(word, count, &mut lanes)).unwrap_or(Type::Unassigned)
            }
        };
        (word_type, lanes)
    }

    fn decode_lanes(&mut self, word: Trits, count: u32, lanes: &mut [Lane; 8]) -> Option<Type> {
        let mut imaginary = [false; 8];
        for (index, field) in word.lanes(count).enumerate() {
            (imaginary[index], lanes[index]) = self.extract(field, count > 1)?;
        }
        let (lanes, imaginary) = (&lanes[..count as usize], &imaginary[..count as usize]);
        let any = |places: &[usize]| places.iter().any(|&place| lanes[place] != Lane::Zero);
        let infinite = lanes.iter().any(|lane| matches!(lane, Lane::Infinite { .. }));
        let (word_type, least_width, canonical) = match imaginary {
            [false] => return any(&[0]).then_some(Type::Real),
            [false, true] if *lanes == [Lane::Infinite { negative: false }, Lane::Zero] => {
                return (word.width() >= 32).then_some(Type::Complex);
            }
            [true] => (Type::Imaginary, 32, any(&[0])),
            [false, true] => (Type::Complex, 32, any(&[0]) && any(&[1])),
            [false, false, false, true] => (Type::Quaternion, 64, any(&[2, 3])),
            [false, true, false, true] => (Type::Cvec2, 64, any(&[1, 3])),
            [false, false, false, false, false, false, false, true] => {
                (Type::Octonion, 128, any(&[4, 5, 6, 7]))
            }
            _ if imaginary.contains(&true) => return None,
            _ => {
                let vector = [Type::Vec2, Type::Vec4, Type::Vec8][count.ilog2() as usize - 1];
                (vector, 16, lanes.iter().any(|&lane| lane != Lane::Zero))
            }
        };
        (canonical && !infinite && word.width() >= least_width).then_some(word_type)
    }

    /// A lane decoder: whether the field's point has type II, and what the field holds.
    fn extract(&mut self, field: Trits, shared: bool) -> Option<(bool, Lane)> {
        let (width, (before, length)) = (field.width(), self.only_point(field)?);
        self.probe.count(Unit::Extractor, width as usize, 0);
        let infinity = |negative| (false, Lane::Infinite { negative });
        if before == 0 && field.field(0, width - 5).is_zero() {
            let escapes = [(false, Lane::Zero), (true, Lane::Zero), infinity(false), infinity(true)];
            let found = escapes
                .into_iter()
                .find(|&(imaginary, lane)| field == spelled(escape(lane, imaginary), width));
            if found.is_some() {
                return found;
            }
        }
        let (imaginary, size) = match (before, length) {
            (_, 2) => (false, before + 1),
            (0, 3 | 4) => (false, 0),
            (0, 5 | 6) => (true, 1),
            (0, 7 | 8) => (true, 0),
            (_, 3 | 4) => (true, before + 1),
            (_, 5 | 6) if before + length == width => (true, width - 1),
            _ => return None,
        };
        let precision = width - size;
        let pure = if imaginary {
            let (position, digits, source) = b_field(size, precision);
            let bits = Trits::from_planes(digits + 1, field.field(position, digits + 1).positive(), 0);
            let value = self.add_row(Unit::Extractor, &bits.into(), &Row::unit(digits as usize, Trit::Minus));
            let value = Some(self.recode(&value)).filter(|value| value.len() <= digits as usize)?;
            field.splice(position, Trits::zero(digits + 1)).splice(source, value.to_trits(digits as usize))
        } else if size == 0 {
            let third = match (field.get(width - 2), field.get(width - 3)) {
                (Trit::Plus, Trit::Plus) => return None,
                (Trit::Minus, Trit::Minus) => Trit::Zero,
                (_, third) => third,
            };
            field.with(width - 2, Trit::Zero).with(width - 3, third)
        } else {
            field
        };
        let (exponent, significand) = (pure.leading(size).reversed(), pure.field(0, precision));
        if self.pairs(exponent) | self.pairs(significand) != 0 || (shared && precision < 2) {
            return None;
        }
        self.probe.number(Unit::Extractor, "exponent n", &exponent.into());
        self.probe.number(Unit::Extractor, "significand m", &significand.into());
        Some((imaginary, Lane::Finite { exponent, significand }))
    }

    /// B, by a borrow chain that turns signed digits into bits.
    fn spread(&mut self, digits: Trits) -> Trits {
        let (mut bits, mut borrow) = (0, false);
        for position in 0..digits.width() {
            let digit = digits.get(position);
            bits |= u128::from((digit != Trit::Zero) != borrow) << position;
            borrow = digit == Trit::Minus || (borrow && digit == Trit::Zero);
        }
        self.probe.count(Unit::Corrector, digits.width() as usize + 1, digits.width() as usize);
        Trits::from_bits(digits.width() + 1, bits | u128::from(!borrow) << digits.width())
    }

    pub(super) fn correct(&mut self, lane: Lane, width: u32, imaginary: bool) -> Trits {
        let Lane::Finite { exponent, significand } = lane else {
            return spelled(escape(lane, imaginary), width);
        };
        let pure = exponent.reversed().join(significand);
        let field = if imaginary {
            let (position, digits, source) = b_field(exponent.width(), significand.width());
            pure.splice(position, self.spread(pure.field(source, digits)))
        } else if exponent.width() == 0 {
            self.probe.count(Unit::Corrector, 2, 0);
            let (second, third) = match pure.get(width - 3) {
                Trit::Plus => (Trit::Minus, Trit::Plus),
                Trit::Zero => (Trit::Minus, Trit::Minus),
                Trit::Minus => (Trit::Plus, Trit::Minus),
            };
            pure.with(width - 2, second).with(width - 3, third)
        } else {
            pure
        };
        self.probe.field(Unit::Corrector, "n reversed, then m", pure);
        self.probe.field(Unit::Corrector, "with its point", field);
        field
    }
}
