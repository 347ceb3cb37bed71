//! Sums, products and quotients of finite numbers that have several parts.

use std::array;

use tfpu_isa_spec::{Op, Shape, Type};

use super::{DOMAIN, Done, Rules, nonzero};
use crate::alu::{
    datapath::{Datapath, Product},
    value::{Signed, Value},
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

/// Which products of two parts count against the result: bit 8i + j for parts i and j.
#[derive(Clone, Copy)]
pub(super) struct Signs(u64);

impl Signs {
    /// With the parts counted from `left` and from `right` on.
    #[inline(always)]
    pub fn from_parts(left: usize, right: usize, conjugate: Conjugate) -> Self {
        let flipped = match conjugate {
            Conjugate::Neither => 0,
            Conjugate::Left => !0xff,
            Conjugate::Right => !0x0101_0101_0101_0101,
        };
        Self((NEGATIVE_PRODUCTS ^ flipped) >> (8 * left + right))
    }

    #[inline(always)]
    fn is_negative(self, i: usize, j: usize) -> bool {
        self.0 >> (8 * i + j) & 1 == 1
    }
}

/// Whether the product of parts i and j counts against part i xor j of the result.
#[inline(always)]
pub(super) fn is_negative(i: usize, j: usize, conjugate: Conjugate) -> bool {
    Signs::from_parts(i, j, conjugate).is_negative(0, 0)
}

/// Some parts, and as many zeros after them as it takes. They are copied to `room` only for that.
#[inline(always)]
pub(super) fn padded<'a, R: Signed, const COUNT: usize>(
    parts: &'a [R],
    room: &'a mut Option<[R; COUNT]>,
) -> &'a [R; COUNT] {
    #[inline(never)]
    fn copy<'a, R: Signed, const COUNT: usize>(
        parts: &[R],
        room: &'a mut Option<[R; COUNT]>,
    ) -> &'a [R; COUNT] {
        room.insert(array::from_fn(|index| parts.get(index).map_or(R::ZERO, R::clone)))
    }
    match parts.first_chunk() {
        Some(parts) => parts,
        None => copy(parts, room),
    }
}

/// The terms of one part of the product of two numbers, or of a block of the parts of each.
#[inline(always)]
pub(super) fn products<'a, R, const COUNT: usize>(
    a: &'a [R; COUNT],
    b: &'a [R; COUNT],
    part: usize,
    signs: Signs,
) -> [Product<'a, R>; COUNT] {
    array::from_fn(|i| Product {
        x: &a[i],
        y: &b[(i ^ part) % COUNT],
        negative: signs.is_negative(i, i ^ part),
    })
}

/// The products of the parts of `a` with the parts of `b` in the same places.
#[inline(always)]
pub(super) fn pairs<'a, R, const COUNT: usize>(a: &'a [R], b: &'a [R]) -> [Product<'a, R>; COUNT] {
    let (a, b) = (&a[..COUNT], &b[..COUNT]);
    array::from_fn(|index| Product { x: &a[index], y: &b[index], negative: false })
}

/// Calls a method that is generic in a number of parts, for a number that is a value.
macro_rules! with_count {
    ($count:expr, $rules:ident.$method:ident($($argument:expr),*)) => {
        match $count {
            ..=2 => $rules.$method::<2>($($argument),*),
            3 | 4 => $rules.$method::<4>($($argument),*),
            _ => $rules.$method::<8>($($argument),*),
        }
    };
}
pub(super) use with_count;

/// The index and the value of the only part of a real or an imaginary number.
#[inline(always)]
pub(super) fn lone_part<R: Signed>(parts: &[R]) -> Option<(usize, &R)> {
    match parts {
        [x] if !x.is_zero() => Some((0, x)),
        [x, y] if x.is_zero() && !y.is_zero() => Some((1, y)),
        _ => None,
    }
}

/// The parts of a result, each unless it is zero.
type Parts<D, const COUNT: usize> = [Option<<D as Datapath>::Exact>; COUNT];

impl<D: Datapath> Rules<'_, D> {
    #[inline(never)]
    fn add_numbers<const COUNT: usize>(
        &mut self,
        a: &[D::Real],
        b: &[D::Real],
        subtract: bool,
        parts: &mut Parts<D, COUNT>,
    ) {
        for (index, part) in parts.iter_mut().enumerate() {
            *part = match (nonzero(a, index), nonzero(b, index)) {
                (Some(x), Some(y)) => self.path.add(x, &y.negated_if(subtract)),
                (Some(x), None) => Some(self.path.exact(x)),
                (None, Some(y)) => Some(self.path.exact(&y.negated_if(subtract))),
                (None, None) => None,
            };
        }
    }

    /// A product or a quotient by `y` times unit `j`, which has one term for each part. If
    /// `is_reversed`, the product is taken in the other order.
    #[inline(never)]
    fn by_lone_part<const COUNT: usize>(
        &mut self,
        op: Op,
        a: &[D::Real],
        (j, y): (usize, &D::Real),
        is_reversed: bool,
        parts: &mut Parts<D, COUNT>,
    ) {
        let conjugate = if op == Op::Div { Conjugate::Right } else { Conjugate::Neither };
        for (index, part) in parts.iter_mut().enumerate() {
            let Some(x) = nonzero(a, index ^ j) else { continue };
            let (left, right) = if is_reversed { (j, index ^ j) } else { (index ^ j, j) };
            let y = y.negated_if(j != 0 && is_negative(left, right, conjugate));
            *part = Some(if op == Op::Div {
                self.path.divide(x, &y, self.format())
            } else {
                self.path.multiply(x, &y)
            });
        }
    }

    /// A product whose shorter factor has `COUNT` parts. So has each block of the result, which is
    /// that factor times the same block of the other.
    #[inline(always)]
    fn multiply_numbers<const COUNT: usize>(
        &mut self,
        a: &[D::Real],
        b: &[D::Real],
        parts: &mut [Option<D::Exact>],
    ) -> Done {
        let (a, b) = (a.as_chunks::<COUNT>().0, b.as_chunks::<COUNT>().0);
        for (block, parts) in parts.as_chunks_mut::<COUNT>().0.iter_mut().enumerate() {
            let (left, right) = if a.len() > b.len() { (block, 0) } else { (0, block) };
            // Only a zero has too few parts for a block.
            let (Some(a), Some(b)) = (a.get(left), b.get(right)) else { break };
            match block {
                0 => self.multiply_blocks::<COUNT, true>(a, b, [left, right], parts)?,
                _ => self.multiply_blocks::<COUNT, false>(a, b, [left, right], parts)?,
            }
        }
        Ok(())
    }

    /// The product of a block of each factor, by their `numbers`. The signs of the first are constants.
    #[inline(never)]
    fn multiply_blocks<const COUNT: usize, const IS_FIRST: bool>(
        &mut self,
        a: &[D::Real; COUNT],
        b: &[D::Real; COUNT],
        numbers: [usize; 2],
        parts: &mut Parts<D, COUNT>,
    ) -> Done {
        let [left, right] = if IS_FIRST { [0, 0] } else { numbers };
        let signs = Signs::from_parts(COUNT * left, COUNT * right, Conjugate::Neither);
        // Two parts at a time, which for a complex number makes every index a constant.
        for (pair, [even, odd]) in parts.as_chunks_mut().0.iter_mut().enumerate() {
            *even = self.path.total(&products(a, b, 2 * pair, signs))?;
            *odd = self.path.total(&products(a, b, 2 * pair + 1, signs))?;
        }
        Ok(())
    }

    /// The parts of a conj(b) / abs(b)^2, in blocks of the `COUNT` that the divisor has.
    #[inline(never)]
    fn divide_numbers<const COUNT: usize>(
        &mut self,
        a: &[D::Real],
        b: &[D::Real],
        parts: &mut [Option<D::Exact>],
    ) -> Done {
        let Some(b) = b.first_chunk::<COUNT>().filter(|b| !b.iter().all(Signed::is_zero)) else {
            return DOMAIN;
        };
        let squares = pairs::<_, COUNT>(b, b);
        let norm = self.path.sum(&squares);
        // Only the first two parts can have the word to themselves, so they come last.
        let mut is_shared = false;
        if let Some((i, x)) = lone_part(a) {
            for (index, part) in parts.iter_mut().enumerate().rev() {
                let j = (index ^ i) % COUNT;
                let product = [Product { x, y: &b[j], negative: is_negative(i, j, Conjugate::Right) }];
                let sum = self.path.sum(&product);
                *part = self.path.quotient(sum, &norm, is_shared || index > 1)?;
                is_shared |= part.is_some();
            }
            return Ok(());
        }
        for (block, parts) in parts.as_chunks_mut::<COUNT>().0.iter_mut().enumerate().rev() {
            let mut room = None;
            let a = padded(&a[COUNT * block..], &mut room);
            let signs = Signs::from_parts(COUNT * block, 0, Conjugate::Right);
            for (index, part) in parts.iter_mut().enumerate().rev() {
                let products = products(a, b, index, signs);
                let sum = self.path.sum(&products);
                *part = self.path.quotient(sum, &norm, is_shared || COUNT * block + index > 1)?;
                is_shared |= part.is_some();
            }
        }
        Ok(())
    }

    /// Fills in the parts of the result of one of the four operations.
    #[inline(always)]
    pub fn combine_numbers<const COUNT: usize>(
        &mut self,
        op: Op,
        a: &[D::Real],
        b: &[D::Real],
        parts: &mut Parts<D, COUNT>,
    ) -> Done {
        match (op, lone_part(a), lone_part(b)) {
            (Op::Add | Op::Sub, ..) => self.add_numbers(a, b, op == Op::Sub, parts),
            (_, _, Some(y)) => self.by_lone_part(op, a, y, false, parts),
            (Op::Mul, Some(x), _) => self.by_lone_part(op, b, x, true, parts),
            (Op::Mul, ..) => {
                return with_count!(a.len().min(b.len()).min(COUNT), self.multiply_numbers(a, b, parts));
            }
            _ => return with_count!(b.len().min(COUNT), self.divide_numbers(a, b, parts)),
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn finite_numbers(&mut self, op: Op, a: &[D::Real], b: &[D::Real]) -> Done {
        match (lone_part(a), lone_part(b)) {
            (Some((i, x)), Some((j, y))) if i == j || matches!(op, Op::Mul | Op::Div) => {
                self.lone_parts(op, (i, x), (j, y))
            }
            _ => with_count!(a.len().max(b.len()), self.number_of(op, a, b)),
        }
    }

    /// One of the four operations on reals and imaginaries, where the result is one of those too.
    #[inline(never)]
    fn lone_parts(&mut self, op: Op, (i, x): (usize, &D::Real), (j, y): (usize, &D::Real)) -> Done {
        let (index, negative) = match op {
            Op::Mul => (i ^ j, is_negative(i, j, Conjugate::Neither)),
            Op::Div => (i ^ j, is_negative(i, j, Conjugate::Right)),
            _ => (i, false),
        };
        let Some(exact) = self.path.combine(op, &x.negated_if(negative), y, self.format()) else {
            return self.zero();
        };
        let part = self.path.round(&exact, self.format());
        if index == 0 {
            return self.give(Value::Real(part));
        }
        self.result.become_compound(Type::Imaginary).clone_from_slice(&[D::Real::ZERO, part]);
        Ok(())
    }

    /// One of the four operations on numbers that have at most `COUNT` parts.
    #[inline(always)]
    pub(super) fn number_of<const COUNT: usize>(&mut self, op: Op, a: &[D::Real], b: &[D::Real]) -> Done {
        let mut parts = [const { None }; COUNT];
        self.combine_numbers(op, a, b, &mut parts)?;
        self.finish(Shape::Number, &parts)
    }
}
