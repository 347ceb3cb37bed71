//! Sums, products and quotients of finite numbers and vectors that have several parts.

use tfpu_isa_spec::{Op, Shape};

use super::{DOMAIN, Done, Parts, Rules, arithmetic::combine, nonzero};
use crate::{
    TrapKind,
    alu::{
        datapath::{Datapath, NoResult, Product, Unpacked},
        value::{Signed, Value},
    },
};

/// Which factor of a product is conjugated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Conjugate {
    Neither,
    Left,
    Right,
}

/// Whether e_i * e_j is minus, not plus, e_(i xor j). This is the rule
/// (a,b)(c,d) = (ac - conj(d) b, da + b conj(c)) on units, whose halves start at `half`.
const fn is_negative_by_doubling(i: usize, j: usize, half: usize) -> bool {
    if half == 0 {
        return false;
    }
    let (low_i, low_j) = (i % half, j % half);
    match (i >= half, j >= half) {
        (false, false) => is_negative_by_doubling(low_i, low_j, half / 2),
        (true, true) => is_negative_by_doubling(low_j, low_i, half / 2) == (low_j != 0),
        (false, true) => is_negative_by_doubling(low_j, low_i, half / 2),
        (true, false) => is_negative_by_doubling(low_i, low_j, half / 2) != (low_j != 0),
    }
}

/// That rule as a table: bit 8i + j.
const NEGATIVE_PRODUCTS: u64 = {
    let (mut table, mut index) = (0, 0);
    while index < 64 {
        table |= (is_negative_by_doubling(index / 8, index % 8, 4) as u64) << index;
        index += 1;
    }
    table
};

/// Whether the product of parts i and j counts against part i xor j of the result.
#[inline(always)]
fn is_negative(i: usize, j: usize, conjugate: Conjugate) -> bool {
    let flipped = match conjugate {
        Conjugate::Neither => 0,
        Conjugate::Left => !0xff,
        Conjugate::Right => !0x0101_0101_0101_0101,
    };
    (NEGATIVE_PRODUCTS ^ flipped) >> (8 * i + j) & 1 == 1
}

/// The terms of one part of the product of two numbers.
#[inline(always)]
pub(super) fn products<'a, R: Signed>(
    a: &'a [R],
    b: &'a [R],
    part: usize,
    conjugate: Conjugate,
) -> impl Iterator<Item = Product<'a, R>> {
    (0..a.len()).filter_map(move |i| {
        Some(Product {
            x: nonzero(a, i)?,
            y: nonzero(b, i ^ part)?,
            negative: is_negative(i, i ^ part, conjugate),
        })
    })
}

/// The products of the parts of `a` with the parts of `b` in the same places.
#[inline(always)]
fn pairs<'a, R: Signed>(a: &'a [R], b: &'a [R]) -> impl Iterator<Item = Product<'a, R>> {
    let both = a.iter().zip(b).filter(|(x, y)| !x.is_zero() && !y.is_zero());
    both.map(|(x, y)| Product { x, y, negative: false })
}

/// The index and the value of the only part of a real or an imaginary number.
#[inline(always)]
fn lone_part<R: Signed>(parts: &[R]) -> Option<(usize, &R)> {
    match parts {
        [x] if !x.is_zero() => Some((0, x)),
        [x, y] if x.is_zero() && !y.is_zero() => Some((1, y)),
        _ => None,
    }
}

/// One of the four operations on two parts. Only a divisor may not be zero.
#[inline(always)]
fn combine_parts<D: Datapath>(
    path: &mut D,
    op: Op,
    x: Option<&D::Real>,
    y: Option<&D::Real>,
) -> Option<D::Exact> {
    match (op, x, y) {
        (_, Some(x), Some(y)) => combine(path, op, x, y),
        (Op::Add | Op::Sub, Some(x), None) => Some(path.exact(x)),
        (Op::Add | Op::Sub, None, Some(y)) => Some(path.exact(&y.negated_if(op == Op::Sub))),
        _ => None,
    }
}

impl<D: Datapath> Rules<'_, D> {
    /// Appends to `parts` the first `count` of the result of one of the four operations.
    fn combine_numbers(
        &mut self,
        op: Op,
        (a, b): (&[D::Real], &[D::Real]),
        count: usize,
        parts: &mut Parts<D>,
    ) -> Done {
        let path = &mut *self.path;
        let conjugate = if op == Op::Div { Conjugate::Right } else { Conjugate::Neither };
        if matches!(op, Op::Add | Op::Sub) {
            for part in 0..count {
                parts.push(combine_parts(path, op, nonzero(a, part), nonzero(b, part)));
            }
        } else if let Some((j, y)) = lone_part(b) {
            for part in 0..count {
                let y = y.negated_if(is_negative(part ^ j, j, conjugate));
                parts.push(combine_parts(path, op, nonzero(a, part ^ j), Some(&y)));
            }
        } else if let (Op::Mul, Some((i, x))) = (op, lone_part(a)) {
            for part in 0..count {
                let x = x.negated_if(is_negative(i, i ^ part, conjugate));
                parts.push(nonzero(b, i ^ part).map(|y| path.multiply(&x, y)));
            }
        } else if op == Op::Mul {
            for part in 0..count {
                let sum = path.sum(products(a, b, part, conjugate));
                parts.push(path.total(sum)?);
            }
        } else if b.iter().all(Signed::is_zero) {
            return DOMAIN;
        } else {
            let norm = path.sum(pairs(b, b));
            for part in 0..count {
                let sum = path.sum(products(a, b, part, conjugate));
                parts.push(path.quotient(sum, &norm)?);
            }
        }
        Ok(())
    }

    pub(super) fn finite_numbers(&mut self, op: Op, a: &[D::Real], b: &[D::Real]) -> Done {
        let mut parts = Parts::<D>::new();
        self.combine_numbers(op, (a, b), a.len().max(b.len()), &mut parts)?;
        self.finish(Shape::Number, &parts)
    }

    /// One of the four operations on two vectors, or on a vector and a scalar.
    pub(super) fn elementwise(&mut self, op: Op, a: &Unpacked<D>, b: &Unpacked<D>) -> Done {
        if a.is_infinite() || b.is_infinite() {
            return DOMAIN;
        }
        let is_real = |x: &Unpacked<D>| x.shape() == Shape::Vector || x.parts().len() < 2;
        if !(is_real(a) && is_real(b)) {
            let mut parts = Parts::<D>::new();
            for index in 0..2 {
                self.combine_numbers(op, (a.element(index), b.element(index)), 2, &mut parts)?;
            }
            return self.finish(Shape::ComplexVector, &parts);
        }
        if op == Op::Div && (b.is_zero() || b.parts().iter().any(Signed::is_zero)) {
            return DOMAIN;
        }
        let vector = if a.dimension().is_some() { a } else { b };
        match op {
            Op::Mul => self.map_lanes(vector, Op::Mul, a.parts(), b.parts()),
            Op::Div => self.map_lanes(vector, Op::Div, a.parts(), b.parts()),
            Op::Add => self.map_lanes(vector, Op::Add, a.parts(), b.parts()),
            _ => self.map_lanes(vector, Op::Sub, a.parts(), b.parts()),
        }
    }

    /// A result that has the type of a real `vector` unless it is zero, so that each lane can be
    /// rounded as soon as it is computed. An operand of one part stands in every place.
    #[inline(always)]
    fn map_lanes(&mut self, vector: &Unpacked<D>, op: Op, a: &[D::Real], b: &[D::Real]) -> Done {
        let word_type = vector.word_type();
        let format = word_type.layout().ok_or(TrapKind::Type)?.format(self.path.width());
        let mut is_zero = true;
        for (index, lane) in self.result.become_compound(word_type).iter_mut().enumerate() {
            let (x, y) =
                (nonzero(a, index & a.len().wrapping_sub(1)), nonzero(b, index & b.len().wrapping_sub(1)));
            *lane = match combine_parts(self.path, op, x, y) {
                Some(exact) => {
                    is_zero = false;
                    self.path.round(&exact, format)
                }
                None => D::Real::zero(),
            };
        }
        if is_zero { self.zero() } else { Ok(()) }
    }

    pub(super) fn dot(&mut self, a: &Unpacked<D>, b: &Unpacked<D>) -> Done {
        if a.shape() != Shape::ComplexVector && b.shape() != Shape::ComplexVector {
            let sum = self.path.sum(pairs(a.parts(), b.parts()));
            let total = self.path.total(sum)?;
            return self.real(total);
        }
        let mut part = |part: usize| -> Result<_, NoResult> {
            let [first, second] =
                [0, 1].map(|index| products(a.element(index), b.element(index), part, Conjugate::Left));
            let sum = self.path.sum(first.chain(second));
            self.path.total(sum)
        };
        let parts = [part(0)?, part(1)?];
        self.finish(Shape::Number, &parts)
    }

    pub(super) fn cross(&mut self, a: &[D::Real], b: &[D::Real]) -> Done {
        let mut part = |i: usize, j: usize| {
            let product = |(i, j, negative)| Some(Product { x: nonzero(a, i)?, y: nonzero(b, j)?, negative });
            let sum = self.path.sum([(i, j, false), (j, i, true)].into_iter().filter_map(product));
            self.path.total(sum)
        };
        let parts = [part(1, 2)?, part(2, 0)?, part(0, 1)?, None];
        self.finish(Shape::Vector, &parts)
    }

    /// The modulus of a number, or the length of a vector.
    pub(super) fn length(&mut self, parts: &[D::Real]) -> Done {
        let length = match lone_part(parts) {
            Some((_, x)) => self.path.exact(&x.negated_if(x.is_negative())),
            None => {
                let squares = self.path.sum(pairs(parts, parts));
                self.path.root(squares)?
            }
        };
        self.real(Some(length))
    }

    pub(super) fn scale(&mut self, a: &Unpacked<D>, power: &D::Int) -> Done {
        let Value::Compound(word_type, parts) = a else {
            let Value::Real(x) = a else { return self.copy(a) };
            let scaled = self.path.scale(x, power);
            return self.real(Some(scaled));
        };
        let format = word_type.layout().ok_or(TrapKind::Type)?.format(self.path.width());
        for (lane, x) in self.result.become_compound(*word_type).iter_mut().zip(parts) {
            *lane = if x.is_zero() {
                D::Real::zero()
            } else {
                let scaled = self.path.scale(x, power);
                self.path.round(&scaled, format)
            };
        }
        Ok(())
    }
}
