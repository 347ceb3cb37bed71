//! The type rules: which operands each operation takes, and what it makes of them.

mod arithmetic;
mod lanes;
mod operand;
mod scalar;

use smallvec::SmallVec;
use tfpu_isa_spec::{Flags, Lane, Op, Rounded, Rounding, Shape, Trits, Type};

use self::operand::{Family, Operand, Part};
use super::{Outcome, datapath::Datapath, exact::Exact, functions};
use crate::TrapKind;

/// One operation in progress.
struct Rules<'a, D> {
    exact: Exact<'a, D>,
    width: u32,
    mode: Rounding,
}

/// Performs `op` on as many words of `width` trits as it takes.
pub(super) fn apply<D: Datapath>(
    path: &mut D,
    op: Op,
    width: u32,
    words: &[Trits],
    mode: Rounding,
) -> Outcome {
    let mut rules = Rules { exact: Exact::new(path, width), width, mode };
    match *words {
        _ if matches!(op, Op::Qsum | Op::Qdot) => rules.accumulate(op, words),
        [a] => {
            let a = rules.unpack(a);
            rules.unary(op, &a)
        }
        [a, b] => {
            let (a, b) = (rules.unpack(a), rules.unpack(b));
            rules.binary(op, &a, &b)
        }
        _ => {
            let operands: SmallVec<[_; 3]> = words.iter().map(|&word| rules.unpack(word)).collect();
            rules.longer(op, &operands)
        }
    }
}

impl<D: Datapath> Rules<'_, D> {
    fn unary(&mut self, op: Op, a: &Operand<D>) -> Outcome {
        use Family::{Bool, Complex, Int, Number, Real};
        let is_vector = a.dimension().is_some() || a.is_zero();
        match op {
            Op::Neg | Op::Abs if a.is(Int) => self.integer_sign(op, a),
            Op::Neg | Op::Conj if a.is(Number) || is_vector => self.change_signs(op, a),
            Op::Abs if a.is(Number) || is_vector => self.length(a),
            Op::Sqrt if a.is(Real) => self.real_root(a),
            Op::Csqrt if a.is(Complex) => self.complex_root(a),
            Op::Itof if a.is(Int) => self.integer_to_real(a),
            Op::Ftoi if a.is(Real) => self.real_to_integer(a),
            Op::Floor if a.is(Real) => self.floor(a),
            Op::Exponent if a.is(Real) => self.exponent(a),
            Op::NextUp | Op::NextDown if a.is(Real) => self.next(a, op == Op::NextUp),
            Op::Not if a.is(Bool) => Ok(Rounded::exact(a.word.negated())),
            Op::Exp | Op::Log | Op::Sin | Op::Cos | Op::Tan | Op::Asin | Op::Acos | Op::Atan
                if a.is(Real) =>
            {
                functions::apply(op, a.word, None, self.mode)
            }
            Op::Cexp | Op::Clog if a.is(Complex) => functions::apply(op, a.word, None, self.mode),
            Op::TypeOf => {
                let number = self.exact.path.constant(a.word_type as i64);
                self.integer(&number)
            }
            Op::IsInt => self.truth(a.is(Int)),
            Op::IsReal => self.truth(a.is(Real)),
            Op::IsNum => self.truth(a.is(Number)),
            Op::IsVec => self.truth(is_vector),
            Op::IsBool => self.truth(a.is(Bool)),
            Op::IsLink => self.truth(a.word_type == Type::Link),
            Op::IsInf => self.truth(a.is_infinite()),
            _ => Err(TrapKind::Type),
        }
    }

    fn binary(&mut self, op: Op, a: &Operand<D>, b: &Operand<D>) -> Outcome {
        use Family::{Bool, Complex, Int, Number, Real};
        let both = |family| a.is(family) && b.is(family);
        let vectors = a.common_dimension(b);
        let (a_bits, b_bits) = (a.word.positive(), b.word.positive());
        match op {
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem if both(Int) => self.integers(op, a, b),
            Op::Add | Op::Sub | Op::Mul | Op::Div if both(Number) => self.numbers(op, a, b),
            Op::Add | Op::Sub | Op::Mul | Op::Div if vectors.is_some() => self.elementwise(op, a, b),
            Op::Mul | Op::Div if self.scales(b, a) => self.elementwise(op, a, b),
            Op::Mul if self.scales(a, b) => self.elementwise(op, a, b),
            Op::Dot if vectors.is_some() => self.dot(a, b),
            Op::Cross if matches!(vectors, Some(0 | 4)) => self.cross(a, b),
            Op::Eq | Op::Ne if both(Int) || both(Number) || both(Bool) || vectors.is_some() => {
                self.truth((a.word == b.word) == (op == Op::Eq))
            }
            Op::Lt | Op::Le | Op::Gt | Op::Ge | Op::Min | Op::Max if both(Int) || both(Real) => {
                self.order(op, a, b)
            }
            Op::Narrow if a.is(Real) && b.is(Int) => self.narrow(a, b),
            Op::Scale if a.has_lanes() && b.is(Int) => self.scale(a, b),
            Op::Lane if a.has_lanes() && b.is(Int) => self.lane(a, b),
            Op::Shuffle if a.common_dimension(a).is_some() && b.is(Int) => self.shuffle(a, b),
            Op::Complex if both(Real) => self.build(Shape::Number, &[a, b]),
            Op::Vec2 if self.is_element(a, 2) && self.is_element(b, 2) => self.build(Shape::Vector, &[a, b]),
            Op::And if both(Bool) => self.bits(a_bits & b_bits),
            Op::Or if both(Bool) => self.bits(a_bits | b_bits),
            Op::Xor if both(Bool) => self.bits(a_bits ^ b_bits),
            Op::Shl | Op::Shr if a.is(Bool) && b.is(Int) => {
                let places = self.index(b).ok_or(TrapKind::Domain)?.min(128) as u32;
                self.bits(if op == Op::Shl {
                    a_bits.unbounded_shl(places)
                } else {
                    a_bits.unbounded_shr(places)
                })
            }
            Op::Pow | Op::Atan2 if both(Real) => functions::apply(op, a.word, Some(b.word), self.mode),
            Op::Cpow if both(Complex) => functions::apply(op, a.word, Some(b.word), self.mode),
            _ => Err(TrapKind::Type),
        }
    }

    fn longer(&mut self, op: Op, operands: &[Operand<D>]) -> Outcome {
        let all_real = operands.iter().all(|operand| operand.is(Family::Real));
        let each = || operands.iter().collect::<Vec<_>>();
        match (op, operands) {
            (Op::Fma, [a, b, c]) if all_real => self.fused(a, b, c),
            (Op::Quat | Op::Oct, _) if all_real => self.build(Shape::Number, &each()),
            (Op::Vec4 | Op::Vec8, _) if all_real => self.build(Shape::Vector, &each()),
            (Op::SetLane | Op::Set2 | Op::Set4 | Op::Set8, [a, value, index]) if index.is(Family::Int) => {
                let dimension = match op {
                    Op::Set2 => Some(2),
                    Op::Set4 => Some(4),
                    Op::Set8 => Some(8),
                    _ => a.dimension(),
                };
                let fits = match dimension {
                    Some(count) => {
                        (a.is_zero() || a.dimension() == dimension) && self.is_element(value, count)
                    }
                    None => a.is(Family::Number) && value.is(Family::Real),
                };
                if fits { self.set_lane(a, dimension, value, index) } else { Err(TrapKind::Type) }
            }
            _ => Err(TrapKind::Type),
        }
    }

    /// Whether a vector of `dimension` elements may have `x` as one, or be scaled by it.
    fn is_element(&self, x: &Operand<D>, dimension: usize) -> bool {
        x.is(Family::Real) || (x.is(Family::Complex) && dimension == 2 && self.width >= 64)
    }

    fn scales(&self, scalar: &Operand<D>, vector: &Operand<D>) -> bool {
        vector.dimension().is_some_and(|dimension| self.is_element(scalar, dimension))
    }

    fn bits(&self, bits: u128) -> Outcome {
        Ok(Rounded::exact(Trits::from_bits(self.width, bits)))
    }

    fn truth(&self, value: bool) -> Outcome {
        Ok(Rounded::exact(Trits::truth(self.width, value)))
    }

    fn zero(&self) -> Outcome {
        Ok(Rounded::exact(Trits::zero(self.width)))
    }

    fn integer(&mut self, x: &D::Int) -> Outcome {
        self.exact.path.store(x, self.width).map(Rounded::exact).ok_or(TrapKind::Overflow)
    }

    /// A real infinity with its sign, or else the complex one.
    fn infinity(&mut self, negative: Option<bool>) -> Outcome {
        match negative {
            Some(negative) => {
                Ok(Rounded::exact(self.exact.path.pack(Lane::Infinite { negative }, self.width, false)))
            }
            None if self.width >= 32 => Ok(Rounded::exact(Trits::complex_infinity(self.width))),
            None => Err(TrapKind::Domain),
        }
    }

    fn real(&mut self, x: Part<D>) -> Outcome {
        self.finish(Shape::Number, &[x])
    }

    /// Gives some exact parts their narrowest type, rounds each lane once and packs the word.
    fn finish(&mut self, shape: Shape, parts: &[Part<D>]) -> Outcome {
        let nonzero: SmallVec<[bool; 8]> = parts.iter().map(Option::is_some).collect();
        let (word_type, order) = shape.narrowest(&nonzero).ok_or(TrapKind::Domain)?;
        let Some(layout) = word_type.layout() else {
            return self.zero();
        };
        if self.width < layout.least_width {
            return Err(TrapKind::Domain);
        }
        let (format, path) = (layout.format(self.width), &mut *self.exact.path);
        let (mut value, mut flags) = (Trits::zero(0), Flags::NONE);
        for (index, &part) in order.iter().enumerate() {
            let lane = match parts.get(part) {
                Some(Some(x)) => path.round(x, format, self.mode),
                _ => Rounded::exact(Lane::Zero),
            };
            path.stage("pack");
            value = value.join(path.pack(lane.value, format.width(), layout.is_imaginary(index)));
            flags |= lane.flags;
        }
        Ok(Rounded { value, flags })
    }
}
