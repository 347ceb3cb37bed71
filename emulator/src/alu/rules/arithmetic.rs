//! The arithmetic operations: the choice of a rule by the operands' types, reals, and infinities.

use tfpu_isa_spec::{Format, Op, Shape, Type};

use super::{DOMAIN, Done, Rules, TYPE};
use crate::{
    TrapKind,
    alu::{
        datapath::{Datapath, Unpacked},
        value::{Extended, Signed, Value},
    },
};

/// The infinite terms of a sum.
#[derive(Default)]
pub(super) struct Infinities {
    /// How many are positive or unsigned, and how many negative.
    counts: [usize; 2],
    /// Whether any operand is not real, which takes the sign from every infinity.
    unsigned: bool,
    /// Whether one is multiplied by zero.
    undefined: bool,
}

impl Infinities {
    /// Notes a term. `negative` is its sign, if it is real.
    #[inline(always)]
    pub fn note(&mut self, infinite: bool, negative: Option<bool>) {
        self.unsigned |= negative.is_none();
        self.counts[usize::from(negative == Some(true))] += usize::from(infinite);
    }

    #[inline(always)]
    pub fn note_product<I: Signed, R: Signed>(&mut self, a: &Value<I, R>, b: &Value<I, R>) {
        let infinite = a.is_infinite() || b.is_infinite();
        self.undefined |= infinite && (a.is_zero() || b.is_zero());
        self.note(infinite, product_sign(a, b));
    }
}

#[inline(always)]
fn product_sign<I: Signed, R: Signed>(a: &Value<I, R>, b: &Value<I, R>) -> Option<bool> {
    Some(a.sign()? != b.sign()?)
}

impl<D: Datapath> Rules<'_, D> {
    /// `add`, `sub`, `mul` or `div`.
    #[inline(always)]
    pub fn arithmetic(&mut self, op: Op, a: &Unpacked<D>, b: &Unpacked<D>) -> Done {
        match (a, b) {
            (Value::Integer(x), Value::Integer(y)) => self.integers(op, x, y),
            (Value::Real(x), Value::Real(y)) => self.reals(op, x, y),
            (Value::Real(_), _) if b.is_zero() && op != Op::Div => self.with_zero(op, a, b),
            (_, Value::Real(_)) if a.is_zero() => self.with_zero(op, a, b),
            (Value::Compound(Type::Complex, x), Value::Compound(Type::Complex, y)) => {
                self.number_of::<2>(op, &x[..2], &y[..2])
            }
            _ => self.mixed_arithmetic(op, a, b),
        }
    }

    #[inline(never)]
    fn mixed_arithmetic(&mut self, op: Op, a: &Unpacked<D>, b: &Unpacked<D>) -> Done {
        if a.is_number() && b.is_number() {
            return self.numbers(op, a, b);
        }
        let is_scaled =
            (matches!(op, Op::Mul | Op::Div) && self.scales(b, a)) || (op == Op::Mul && self.scales(a, b));
        if is_scaled || a.common_dimension(b).is_some() { self.elementwise(op, a, b) } else { TYPE }
    }

    /// Whether a vector of `dimension` elements may have `x` as one, or be scaled by it.
    #[inline(always)]
    pub(super) fn is_element(&self, x: &Unpacked<D>, dimension: usize) -> bool {
        x.real().is_ok() || (x.is_complex() && dimension == 2 && self.path.width() >= 64)
    }

    #[inline(always)]
    fn scales(&self, scalar: &Unpacked<D>, vector: &Unpacked<D>) -> bool {
        vector.dimension().is_some_and(|dimension| self.is_element(scalar, dimension))
    }

    /// One of the four operations, on two finite reals other than zero.
    #[inline(always)]
    fn reals(&mut self, op: Op, x: &D::Real, y: &D::Real) -> Done {
        let exact = self.path.combine(op, x, y, self.format());
        self.real(exact)
    }

    /// One of the four operations on two numbers, not both zero.
    #[inline(always)]
    fn numbers(&mut self, op: Op, a: &Unpacked<D>, b: &Unpacked<D>) -> Done {
        if a.is_infinite() || b.is_infinite() || (op == Op::Div && b.is_zero()) {
            return self.infinite_arithmetic(op, a, b);
        }
        if a.is_zero() || b.is_zero() {
            self.with_zero(op, a, b)
        } else {
            self.finite_numbers(op, a.parts(), b.parts())
        }
    }

    /// One of the four operations on a finite number or a vector, and a zero that is no divisor.
    #[inline(always)]
    pub(super) fn with_zero(&mut self, op: Op, a: &Unpacked<D>, b: &Unpacked<D>) -> Done {
        match op {
            Op::Add | Op::Sub if b.is_zero() => self.copy(a),
            Op::Add => self.copy(b),
            Op::Sub => self.negate(b),
            _ => self.zero(),
        }
    }

    fn infinite_arithmetic(&mut self, op: Op, a: &Unpacked<D>, b: &Unpacked<D>) -> Done {
        let mut infinities = Infinities::default();
        match op {
            Op::Add | Op::Sub => {
                infinities.note(a.is_infinite(), a.sign());
                infinities.note(b.is_infinite(), b.sign().map(|negative| negative != (op == Op::Sub)));
            }
            Op::Mul => infinities.note_product(a, b),
            _ if a.is_infinite() && b.is_infinite() => return DOMAIN,
            _ => infinities.note(!b.is_infinite(), product_sign(a, b)),
        }
        self.infinite_sum(&infinities).unwrap_or_else(|| self.zero())
    }

    /// The sum, if any of its terms is infinite.
    #[inline(always)]
    pub(super) fn infinite_sum(&mut self, infinities: &Infinities) -> Option<Done> {
        Some(match (infinities.counts, infinities.unsigned) {
            ([0, 0], _) => return None,
            _ if infinities.undefined => DOMAIN,
            ([1, 0] | [0, 1], true) => self.infinity(None),
            ([0, _], false) => self.infinity(Some(true)),
            ([_, 0], false) => self.infinity(Some(false)),
            _ => DOMAIN,
        })
    }

    pub(super) fn multiply_add(&mut self, a: &Unpacked<D>, b: &Unpacked<D>, c: &Unpacked<D>) -> Done {
        use Extended::{Finite, Zero};
        match (a.real()?, b.real()?, c.real()?) {
            (Finite(x), Finite(y), Finite(z)) => {
                let exact = self.path.fused(x, y, z);
                self.real(exact)
            }
            (Finite(x), Finite(y), Zero) => self.reals(Op::Mul, x, y),
            (_, _, addend) => {
                let mut infinities = Infinities::default();
                infinities.note_product(a, b);
                infinities.note(c.is_infinite(), c.sign());
                self.infinite_sum(&infinities).unwrap_or_else(|| self.extended(addend))
            }
        }
    }

    #[inline(always)]
    pub(super) fn real_root(&mut self, x: Extended<'_, D::Real>) -> Done {
        match x {
            _ if x.is_negative() => DOMAIN,
            Extended::Finite(x) => {
                let root = self.path.square_root(x);
                self.real(Some(root))
            }
            _ => self.extended(x),
        }
    }

    #[inline(always)]
    pub(super) fn complex_root(&mut self, a: &Unpacked<D>) -> Done {
        if let &Value::Infinity(sign) = a {
            return self.infinity(if sign == Some(false) { sign } else { None });
        }
        match a.parts() {
            [] => self.zero(),
            [x] if x.is_negative() && self.path.width() < 32 => DOMAIN,
            [x] => {
                let root = self.path.square_root(x);
                let root = self.path.round(&root, self.format());
                if !x.is_negative() {
                    return self.give(Value::Real(root));
                }
                self.result.become_compound(Type::Imaginary).clone_from_slice(&[D::Real::ZERO, root]);
                Ok(())
            }
            [re, im, ..] => {
                let format = Format::of_lanes(self.path.width(), 2);
                let [larger, smaller] = &self.path.complex_root(re, im)?;
                let (x, y) = if re.is_negative() { (smaller, larger) } else { (larger, smaller) };
                // The root of a conjugate is the conjugate of the root.
                let parts =
                    [self.path.round(x, format), self.path.round(y, format).negated_if(im.is_negative())];
                self.result.become_compound(Type::Complex).clone_from_slice(&parts);
                Ok(())
            }
        }
    }

    #[inline(always)]
    pub(super) fn negate(&mut self, a: &Unpacked<D>) -> Done {
        match a {
            Value::Integer(x) => self.give(Value::Integer(x.negated_if(true))),
            Value::Real(x) => self.give(Value::Real(x.negated_if(true))),
            Value::Infinity(sign) => self.infinity(sign.map(|negative| !negative)),
            _ => self.change_signs(a, 0xff),
        }
    }

    #[inline(always)]
    pub(super) fn conjugate(&mut self, a: &Unpacked<D>) -> Done {
        match (a, a.shape()) {
            (Value::Compound(..), Shape::Number) => self.change_signs(a, 0xfe),
            (_, Shape::ComplexVector) => self.change_signs(a, 0b1010),
            _ if a.has_parts() => self.copy(a),
            _ => TYPE,
        }
    }

    /// Negates the parts of a compound value that have a bit in `marks`.
    fn change_signs(&mut self, a: &Unpacked<D>, marks: u8) -> Done {
        let Value::Compound(word_type, parts) = a else { return Err(TrapKind::Type.into()) };
        for (index, (own, part)) in self.result.become_compound(*word_type).iter_mut().zip(parts).enumerate()
        {
            *own = part.negated_if(marks >> index & 1 == 1 && !part.is_zero());
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn magnitude(&mut self, a: &Unpacked<D>) -> Done {
        match a {
            Value::Integer(x) => self.give(Value::Integer(x.negated_if(x.is_negative()))),
            Value::Real(x) => self.give(Value::Real(x.negated_if(x.is_negative()))),
            Value::Infinity(_) => self.infinity(Some(false)),
            Value::Compound(..) => self.length(a.parts()),
            _ => TYPE,
        }
    }
}
