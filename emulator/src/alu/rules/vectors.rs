//! Arithmetic on vectors, and the length and the scaling that numbers share with them.

use std::iter;

use tfpu_isa_spec::{Format, Op, Shape, Type};

use super::{
    DOMAIN, Done, Rules,
    numbers::{Conjugate, Signs, lone_part, padded, pairs, products, with_count},
};
use crate::{
    TrapKind,
    alu::{
        datapath::{Datapath, Product, Unpacked},
        value::{Signed, Value},
    },
};

/// The one term of each lane of a product or a quotient, where that is a complex vector and needs no more.
#[inline(always)]
fn lane_terms<'a, I: Signed, R: Signed>(
    op: Op,
    a: &'a Value<I, R>,
    b: &'a Value<I, R>,
) -> Option<impl Iterator<Item = Product<'a, R>>> {
    use Type::{Complex, Cvec2, Imaginary, Vec2};
    let (Value::Compound(own, x), Value::Compound(other, y)) = (a, b) else { return None };
    // Which part of each operand a lane takes, and whether it is negated.
    let lanes: &[(u8, u8, bool); 4] = match (op, own, other) {
        (Op::Mul, Vec2, Imaginary | Complex) => &[(0, 0, false), (0, 1, false), (1, 0, false), (1, 1, false)],
        (Op::Div, Vec2, Imaginary) => &[(0, 0, false), (0, 1, true), (1, 0, false), (1, 1, true)],
        (Op::Mul, Cvec2, Imaginary) => &[(1, 1, true), (0, 1, false), (3, 1, true), (2, 1, false)],
        (Op::Div, Cvec2, Imaginary) => &[(1, 1, false), (0, 1, true), (3, 1, false), (2, 1, true)],
        (Op::Mul | Op::Div, Cvec2, Vec2) => &[(0, 0, false), (1, 0, false), (2, 1, false), (3, 1, false)],
        (Op::Mul, Vec2, Cvec2) => &[(0, 0, false), (0, 1, false), (1, 2, false), (1, 3, false)],
        _ => return None,
    };
    let term = |&(i, j, negative)| Product { x: &x[usize::from(i) % 4], y: &y[usize::from(j) % 4], negative };
    (!term(&lanes[1]).is_zero() || !term(&lanes[3]).is_zero()).then(|| lanes.iter().map(term))
}

/// Whether a sum or a difference of two complex vectors has an imaginary part.
#[inline(always)]
fn stays_complex<R: Signed>(op: Op, a: &[R], b: &[R]) -> bool {
    let cancels = |lane: usize| a[lane] == b[lane].negated_if(op == Op::Add && !b[lane].is_zero());
    matches!(op, Op::Add | Op::Sub) && !(cancels(1) && cancels(3))
}

impl<D: Datapath> Rules<'_, D> {
    /// One of the four operations on two vectors, or on a vector and a scalar.
    #[inline(always)]
    pub(super) fn elementwise(&mut self, op: Op, a: &Unpacked<D>, b: &Unpacked<D>) -> Done {
        // Only a product has its scalar first, and the elements of a vector commute with it.
        let (a, b) = if a.dimension().is_none() && !a.is_zero() { (b, a) } else { (a, b) };
        match (a, b) {
            (_, Value::Infinity(_)) => DOMAIN,
            _ if op == Op::Div
                && b.shape() != Shape::ComplexVector
                && b.dimension().is_some()
                && b.parts().iter().any(Signed::is_zero) =>
            {
                DOMAIN
            }
            // Only a word that was written trit by trit is complex without an imaginary part.
            (Value::Compound(own, x), Value::Real(y))
                if *own != Type::Cvec2 || !x[1].is_zero() || !x[3].is_zero() =>
            {
                self.map_lanes(op, *own, a.parts(), iter::repeat(y))
            }
            (Value::Compound(own, x), Value::Compound(other, y))
                if own == other && (*own != Type::Cvec2 || stays_complex(op, x, y)) =>
            {
                self.map_lanes(op, *own, a.parts(), y.iter())
            }
            _ if op != Op::Div && (a.is_zero() || b.is_zero()) => self.with_zero(op, a, b),
            _ if a.is_zero() && b.shape() == Shape::Vector => self.zero(),
            _ if let Some(terms) = lane_terms(op, a, b) => match op {
                Op::Mul => self.map_lanes_by::<{ Op::Mul as usize }>(Type::Cvec2, terms),
                _ => self.map_lanes_by::<{ Op::Div as usize }>(Type::Cvec2, terms),
            },
            _ => {
                let mut parts = [const { None }; 4];
                for (index, parts) in parts.as_chunks_mut::<2>().0.iter_mut().enumerate() {
                    self.combine_numbers(op, a.element(index), b.element(index), parts)?;
                }
                self.finish(Shape::ComplexVector, &parts)
            }
        }
    }

    #[inline(always)]
    fn map_lanes<'a>(
        &mut self,
        op: Op,
        word_type: Type,
        a: &'a [D::Real],
        b: impl Iterator<Item = &'a D::Real>,
    ) -> Done {
        let terms = a.iter().zip(b).map(|(x, y)| Product { x, y, negative: false });
        match op {
            Op::Mul => self.map_lanes_by::<{ Op::Mul as usize }>(word_type, terms),
            Op::Div => self.map_lanes_by::<{ Op::Div as usize }>(word_type, terms),
            Op::Add => self.map_lanes_by::<{ Op::Add as usize }>(word_type, terms),
            _ => self.map_lanes_by::<{ Op::Sub as usize }>(word_type, terms),
        }
    }

    /// The operation with index `OP`, lane by lane. The type stays unless the result is zero, so
    /// each lane is rounded as soon as it is computed.
    #[inline(never)]
    fn map_lanes_by<'a, const OP: usize>(
        &mut self,
        word_type: Type,
        terms: impl Iterator<Item = Product<'a, D::Real>>,
    ) -> Done {
        let (op, path) = (Op::ALL[OP], &mut *self.path);
        let lanes = self.result.become_compound(word_type);
        let format = Format::of_lanes(path.width(), lanes.len().max(2) as u32);
        let mut is_zero = true;
        for (lane, Product { x, y, negative }) in lanes.iter_mut().zip(terms) {
            *lane = if !x.is_zero() && !y.is_zero() {
                match path.combine(op, x, &y.negated_if(negative), format) {
                    Some(exact) => path.round(&exact, format),
                    None => D::Real::ZERO,
                }
            } else if matches!(op, Op::Mul | Op::Div) {
                D::Real::ZERO
            } else if y.is_zero() {
                x.clone()
            } else {
                y.negated_if(op == Op::Sub)
            };
            is_zero &= lane.is_zero();
        }
        if is_zero { self.zero() } else { Ok(()) }
    }

    #[inline(always)]
    pub(super) fn dot(&mut self, a: &Unpacked<D>, b: &Unpacked<D>) -> Done {
        if a.is_zero() || b.is_zero() {
            return self.zero();
        }
        if a.shape() == Shape::Vector && b.shape() == Shape::Vector {
            return with_count!(a.parts().len(), self.real_dot(a.parts(), b.parts()));
        }
        let [room_0, room_1, room_2, room_3] = &mut [const { None::<[_; 2]> }; 4];
        let (a_0, a_1) = (padded(a.element(0), room_0), padded(a.element(1), room_1));
        let (b_0, b_1) = (padded(b.element(0), room_2), padded(b.element(1), room_3));
        let (mut parts, signs) = ([None, None], Signs::from_parts(0, 0, Conjugate::Left));
        for (index, part) in parts.iter_mut().enumerate() {
            let [p, q] = products(a_0, b_0, index, signs);
            let [r, s] = products(a_1, b_1, index, signs);
            let products = [p, q, r, s];
            *part = self.path.total(&products)?;
        }
        self.finish(Shape::Number, &parts)
    }

    /// The dot product of two real vectors of `COUNT` elements.
    #[inline(never)]
    pub fn real_dot<const COUNT: usize>(&mut self, a: &[D::Real], b: &[D::Real]) -> Done {
        let products = pairs::<_, COUNT>(a, b);
        let total = self.path.total(&products)?;
        self.real(total)
    }

    pub(super) fn cross(&mut self, a: &[D::Real], b: &[D::Real]) -> Done {
        let (Some(a), Some(b)) = (a.first_chunk::<3>(), b.first_chunk::<3>()) else { return self.zero() };
        let mut parts = [const { None }; 4];
        for (part, (i, j)) in parts.iter_mut().zip([(1, 2), (2, 0), (0, 1)]) {
            let products = [
                Product { x: &a[i], y: &b[j], negative: false },
                Product { x: &a[j], y: &b[i], negative: true },
            ];
            *part = self.path.total(&products)?;
        }
        self.finish(Shape::Vector, &parts)
    }

    /// The modulus of a number, or the length of a vector.
    #[inline(always)]
    pub(super) fn length(&mut self, parts: &[D::Real]) -> Done {
        let Some((_, x)) = lone_part(parts) else {
            return with_count!(parts.len(), self.root_of_squares(parts));
        };
        let length = self.path.widen(&x.negated_if(x.is_negative()), self.format());
        self.give(Value::Real(length))
    }

    #[inline(never)]
    fn root_of_squares<const COUNT: usize>(&mut self, parts: &[D::Real]) -> Done {
        let squares = pairs::<_, COUNT>(parts, parts);
        let sum = self.path.sum(&squares);
        let root = self.path.root(sum)?;
        self.real(Some(root))
    }

    #[inline(always)]
    pub(super) fn scale(&mut self, a: &Unpacked<D>, power: &D::Int) -> Done {
        let Value::Compound(word_type, parts) = a else {
            let Value::Real(x) = a else { return self.copy(a) };
            let scaled = self.path.scale(x, power);
            return self.real(Some(scaled));
        };
        let format = word_type.layout().ok_or(TrapKind::Type)?.format(self.path.width());
        for (lane, x) in self.result.become_compound(*word_type).iter_mut().zip(parts) {
            *lane = if x.is_zero() {
                D::Real::ZERO
            } else {
                let scaled = self.path.scale(x, power);
                self.path.round(&scaled, format)
            };
        }
        Ok(())
    }
}
