//! The type rules: which operands each operation takes, and what it makes of them.
//!
//! They are written once, over any [`Datapath`]. This file is the table of operations, and ends in
//! the few ways that a rule can give its result.

mod accumulate;
mod arithmetic;
mod bits;
mod comparison;
mod directed;
mod functions;
mod lanes;
mod numbers;
mod scalar;
mod vectors;

use std::array;

use tfpu_isa_spec::{Format, Op, Shape, Type};

pub(crate) use self::comparison::compare;
use super::{
    datapath::{Datapath, NoResult, Unpacked, Whole},
    value::{MAX_PARTS, Signed, Value},
};
use crate::TrapKind;

/// How a rule ends. After an error its result means nothing.
pub(crate) type Done = Result<(), NoResult>;

const TYPE: Done = Err(NoResult::Trap(TrapKind::Type));
const DOMAIN: Done = Err(NoResult::Trap(TrapKind::Domain));

/// One operation in progress.
pub(crate) struct Rules<'a, D: Datapath> {
    pub path: &'a mut D,
    pub result: &'a mut Unpacked<D>,
}

/// Performs `op` on as many words as it takes: unpacks them, applies its rule and packs the result.
#[inline(always)]
pub(super) fn evaluate<D: Datapath>(
    path: &mut D,
    op: Op,
    count: usize,
    word: impl Fn(usize) -> D::Word,
) -> Result<D::Word, NoResult> {
    let mut result = Value::zero();
    let mut a = Value::zero();
    let mut b = Value::zero();
    let mut c = Value::zero();
    if (1..=3).contains(&count) && !matches!(op, Op::Qsum | Op::Qdot) {
        path.unpack(word(0), &mut a);
        if count > 1 {
            path.unpack(word(1), &mut b);
        }
        if count > 2 {
            path.unpack(word(2), &mut c);
        }
    }
    let mut rules = Rules { path, result: &mut result };
    match (op, count) {
        (Op::Qsum | Op::Qdot, _) => rules.on_list(op, count, word),
        (_, 1) => rules.unary(op, &a),
        (_, 2) => rules.binary(op, &a, &b),
        (_, 3) => rules.ternary(op, &a, &b, &c),
        _ => rules.on_run(op, count, word),
    }?;
    Ok(path.pack(&result))
}

impl<D: Datapath> Rules<'_, D> {
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn unary(&mut self, op: Op, a: &Unpacked<D>) -> Done {
        match op {
            Op::Neg => self.negate(a),
            Op::Abs => self.magnitude(a),
            Op::Conj => self.conjugate(a),
            Op::Sqrt => self.real_root(a.real()?),
            Op::Csqrt if a.is_complex() => self.complex_root(a),
            Op::Itof => self.integer_to_real(a.integer()?),
            Op::Ftoi => self.real_to_integer(a.real()?),
            Op::Floor => self.whole(a.real()?, Whole::Below),
            Op::Ceil => self.whole(a.real()?, Whole::Above),
            Op::Trunc => self.whole(a.real()?, Whole::Inward),
            Op::Round => self.whole(a.real()?, Whole::HalfOutward),
            Op::NearbyInt => self.whole(a.real()?, Whole::HalfEven),
            Op::SqrtUp | Op::SqrtDown => self.directed_root(a.real()?, op == Op::SqrtUp),
            Op::Btoi => self.boolean_to_integer(a.boolean()?),
            Op::Itob => self.integer_to_boolean(a.integer()?),
            Op::Inot => self.bitwise(a.integer()?, a.integer()?, |x, _| !x),
            Op::Exponent => self.exponent(a.real()?),
            Op::NextUp => self.next(a.real()?, true),
            Op::NextDown => self.next(a.real()?, false),
            Op::Not => self.bits(!a.boolean()?),
            Op::Cexp if a.is_complex() => self.complex_exp(a),
            Op::Clog if a.is_complex() => self.complex_log(a),
            _ if op.is_elementary() => self.function(op, a.real()?),
            Op::TypeOf => {
                let number = self.path.constant(a.word_type() as u8);
                self.give(Value::Integer(number))
            }
            Op::IsInt => self.truth(a.integer().is_ok()),
            Op::IsReal => self.truth(a.real().is_ok()),
            Op::IsNum => self.truth(a.is_number()),
            Op::IsVec => self.truth(a.dimension().is_some() || a.is_zero()),
            Op::IsBool => self.truth(a.boolean().is_ok()),
            Op::IsLink => self.truth(a.word_type() == Type::Link),
            Op::IsInf => self.truth(a.is_infinite()),
            _ => TYPE,
        }
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn binary(&mut self, op: Op, a: &Unpacked<D>, b: &Unpacked<D>) -> Done {
        match op {
            Op::Add | Op::Sub | Op::Mul | Op::Div => self.arithmetic(op, a, b),
            Op::Rem => self.integers(op, a.integer()?, b.integer()?),
            Op::Dot if a.common_dimension(b).is_some() => self.dot(a, b),
            Op::Cross if matches!(a.common_dimension(b), Some(0 | 4)) => self.cross(a.parts(), b.parts()),
            Op::Min | Op::Max => {
                let is_less = compare(self.path, Op::Lt, a, b)?;
                self.copy(if is_less == (op == Op::Min) { a } else { b })
            }
            Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => {
                let holds = compare(self.path, op, a, b)?;
                self.truth(holds)
            }
            Op::Narrow => self.narrow(a.real()?, b.integer()?),
            Op::Scale if a.has_parts() => self.scale(a, b.integer()?),
            Op::And => self.bits(a.boolean()? & b.boolean()?),
            Op::Or => self.bits(a.boolean()? | b.boolean()?),
            Op::Xor => self.bits(a.boolean()? ^ b.boolean()?),
            Op::Shl => self.shift(a.boolean()?, b.integer()?, u128::unbounded_shl),
            Op::Shr => self.shift(a.boolean()?, b.integer()?, u128::unbounded_shr),
            Op::Iand => self.bitwise(a.integer()?, b.integer()?, |x, y| x & y),
            Op::Ior => self.bitwise(a.integer()?, b.integer()?, |x, y| x | y),
            Op::Ixor => self.bitwise(a.integer()?, b.integer()?, |x, y| x ^ y),
            Op::Ishl | Op::Ishr => self.shift_integer(a.integer()?, b.integer()?, op == Op::Ishl),
            Op::CopySign => self.copy_sign(a.real()?, b.real()?.is_negative()),
            Op::Fmod => self.remainder(a.real()?, b.real()?, Whole::Inward),
            Op::Remainder => self.remainder(a.real()?, b.real()?, Whole::HalfEven),
            Op::Hypot => self.hypotenuse(a.real()?, b.real()?),
            Op::AddUp | Op::AddDown => self.directed(Op::Add, a, b, op == Op::AddUp),
            Op::SubUp | Op::SubDown => self.directed(Op::Sub, a, b, op == Op::SubUp),
            Op::MulUp | Op::MulDown => self.directed(Op::Mul, a, b, op == Op::MulUp),
            Op::DivUp | Op::DivDown => self.directed(Op::Div, a, b, op == Op::DivUp),
            Op::Complex => self.build(Shape::Number, [a, b]),
            Op::Vec2 if self.is_element(a, 2) && self.is_element(b, 2) => self.pair(a, b),
            Op::Lane if a.has_parts() => self.lane(a, b.integer()?),
            Op::Shuffle if a.common_dimension(a).is_some() => self.shuffle(a, b.integer()?),
            Op::Pow => self.power(a.real()?, b.real()?),
            Op::Atan2 => self.angle(a.real()?, b.real()?),
            Op::Cpow if a.is_complex() && b.is_complex() => self.complex_power(a, b),
            _ => TYPE,
        }
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn ternary(&mut self, op: Op, a: &Unpacked<D>, b: &Unpacked<D>, c: &Unpacked<D>) -> Done {
        match op {
            Op::Fma => self.multiply_add(a, b, c),
            Op::SetLane if a.is_number() => self.set_part(a, b.real()?, c.integer()?),
            Op::SetLane => self.set_element(a, a.dimension().ok_or(TrapKind::Type)?, b, c.integer()?),
            Op::Set2 => self.set_element(a, 2, b, c.integer()?),
            Op::Set4 => self.set_element(a, 4, b, c.integer()?),
            Op::Set8 => self.set_element(a, 8, b, c.integer()?),
            _ => TYPE,
        }
    }

    /// An operation on four or eight consecutive registers.
    #[inline(always)]
    pub fn gather(&mut self, op: Op, run: &[Unpacked<D>]) -> Done {
        match op {
            Op::Quat => self.build::<4>(Shape::Number, array::from_fn(|index| &run[index])),
            Op::Oct => self.build::<8>(Shape::Number, array::from_fn(|index| &run[index])),
            Op::Vec4 => self.build::<4>(Shape::Vector, array::from_fn(|index| &run[index])),
            Op::Vec8 => self.build::<8>(Shape::Vector, array::from_fn(|index| &run[index])),
            _ => TYPE,
        }
    }

    #[inline(never)]
    fn on_run(&mut self, op: Op, count: usize, word: impl Fn(usize) -> D::Word) -> Done {
        let mut run: [_; MAX_PARTS] = array::from_fn(|_| Value::zero());
        for (index, operand) in run.iter_mut().enumerate().take(count) {
            self.path.unpack(word(index), operand);
        }
        self.gather(op, &run)
    }

    #[inline(never)]
    fn on_list(&mut self, op: Op, count: usize, word: impl Fn(usize) -> D::Word) -> Done {
        if op == Op::Qsum {
            return self.sum_of_list((0..count).map(word), D::unpack);
        }
        self.dot_of_lists((0..count / 2).map(|index| (word(index), word(count / 2 + index))), D::unpack)
    }

    /// The format of a real that has the word to itself.
    #[inline(always)]
    fn format(&self) -> Format {
        Format::new(self.path.width())
    }

    #[inline(always)]
    fn give(&mut self, value: Unpacked<D>) -> Done {
        *self.result = value;
        Ok(())
    }

    #[inline(always)]
    fn copy(&mut self, value: &Unpacked<D>) -> Done {
        self.result.assign(value);
        Ok(())
    }

    #[inline(always)]
    fn zero(&mut self) -> Done {
        self.give(Value::zero())
    }

    #[inline(always)]
    fn bits(&mut self, bits: u128) -> Done {
        self.give(Value::Boolean(bits & u128::MAX >> (128 - self.path.width())))
    }

    #[inline(always)]
    fn truth(&mut self, value: bool) -> Done {
        self.bits(u128::from(value).wrapping_neg())
    }

    /// An integer, unless it has overflowed.
    #[inline(always)]
    fn integer(&mut self, x: Option<D::Int>) -> Done {
        self.give(Value::Integer(x.ok_or(TrapKind::Overflow)?))
    }

    /// A real infinity with its sign, or else the complex one.
    #[inline(always)]
    fn infinity(&mut self, negative: Option<bool>) -> Done {
        if negative.is_none() && self.path.width() < 32 {
            DOMAIN
        } else {
            self.give(Value::Infinity(negative))
        }
    }

    /// A real, rounded once.
    #[inline(always)]
    fn real(&mut self, x: Option<D::Exact>) -> Done {
        let Some(x) = x else { return self.zero() };
        let rounded = self.path.round(&x, self.format());
        self.give(Value::Real(rounded))
    }

    /// The number with at most two parts, which its narrowest type holds exactly.
    #[inline(always)]
    fn complex(&mut self, parts: &[D::Real]) -> Done {
        let (word, lane) = (self.format(), Format::of_lanes(self.path.width(), 2));
        let (word_type, parts) = match [0, 1].map(|index| nonzero(parts, index)) {
            [None, None] => return self.zero(),
            [Some(x), None] => {
                let x = self.path.widen(x, word);
                return self.give(Value::Real(x));
            }
            _ if self.path.width() < 32 => return DOMAIN,
            [None, Some(y)] => (Type::Imaginary, [D::Real::ZERO, self.path.widen(y, word)]),
            [Some(x), Some(y)] => (Type::Complex, [self.path.widen(x, lane), self.path.widen(y, lane)]),
        };
        self.result.become_compound(word_type).clone_from_slice(&parts);
        Ok(())
    }

    /// Some exact parts in their narrowest type, with each lane rounded once.
    #[inline(always)]
    fn finish<const COUNT: usize>(&mut self, shape: Shape, parts: &[Option<D::Exact>; COUNT]) -> Done {
        let marks = parts.iter().rfold(0, |marks, part| marks << 1 | u8::from(part.is_some()));
        let (word_type, order) = shape.narrowest_marked(COUNT, marks).ok_or(TrapKind::Domain)?;
        match (word_type.layout(), order) {
            (None, _) => self.zero(),
            (Some(layout), _) if self.path.width() < layout.least_width => DOMAIN,
            (Some(_), order) if order.len() == COUNT => {
                self.round_lanes(word_type, parts);
                Ok(())
            }
            (Some(layout), order) => {
                self.finish_narrower(word_type, layout.format(self.path.width()), parts, order)
            }
        }
    }

    /// A type that has a lane for every part.
    #[inline(never)]
    fn round_lanes<const COUNT: usize>(&mut self, word_type: Type, parts: &[Option<D::Exact>; COUNT]) {
        let format = Format::of_lanes(self.path.width(), COUNT as u32);
        for (lane, part) in self.result.become_compound(word_type)[..COUNT].iter_mut().zip(parts) {
            *lane = match part {
                Some(x) => self.path.round(x, format),
                None => D::Real::ZERO,
            };
        }
    }

    /// A type that has lanes only for the parts with the indices in `order`.
    #[inline(never)]
    fn finish_narrower(
        &mut self,
        word_type: Type,
        format: Format,
        parts: &[Option<D::Exact>],
        order: &[usize],
    ) -> Done {
        let mut real = [D::Real::ZERO];
        let (lanes, order) = match word_type {
            Type::Real => (&mut real[..], order),
            Type::Imaginary => (self.result.become_compound(word_type), &[0, 1][..]),
            _ => (self.result.become_compound(word_type), order),
        };
        for (lane, &index) in lanes.iter_mut().zip(order) {
            *lane = match &parts[index] {
                Some(x) => self.path.round(x, format),
                None => D::Real::ZERO,
            };
        }
        let [x] = real;
        if word_type == Type::Real { self.give(Value::Real(x)) } else { Ok(()) }
    }

    /// [`Rules::finish`] for parts that are values already, though perhaps of another format.
    #[inline(always)]
    fn refit<const COUNT: usize>(&mut self, shape: Shape, parts: &[Option<&D::Real>; COUNT]) -> Done {
        // A lone part has the whole word to itself, and so needs no rounding.
        if let (Shape::Number, [None, _] | [_, None]) = (shape, &parts[..]) {
            return self.complex(&parts.map(|part| part.map_or(D::Real::ZERO, Clone::clone)));
        }
        let mut exact = [const { None }; COUNT];
        for (exact, part) in exact.iter_mut().zip(parts) {
            *exact = part.map(|x| self.path.exact(x));
        }
        self.finish(shape, &exact)
    }
}

/// Part `index` of a value, unless it is zero or missing.
#[inline(always)]
fn nonzero<R: Signed>(parts: &[R], index: usize) -> Option<&R> {
    parts.get(index).filter(|part| !part.is_zero())
}
