//! `qsum` and `qdot`, on lists that are all integers, all numbers or all vectors of one dimension.

use arrayvec::ArrayVec;
use tfpu_isa_spec::Shape;

use super::{
    Done, Rules, TYPE,
    arithmetic::Infinities,
    numbers::{Conjugate, is_negative},
};
use crate::alu::{
    datapath::{Datapath, Unpacked},
    value::{MAX_PARTS, Signed, Value},
};

/// The family of a list, which its first word other than zero decides.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    Integers,
    Numbers,
    Vectors(usize),
}

/// A sum in progress.
struct Accumulator<D: Datapath> {
    family: Option<Family>,
    /// A quire for each part of the sum that a term has had. A sum of two-vectors has two for each element.
    quires: ArrayVec<D::Quire, MAX_PARTS>,
    infinities: Infinities,
}

impl<D: Datapath> Accumulator<D> {
    #[inline(always)]
    fn new() -> Self {
        Self { family: None, quires: ArrayVec::new(), infinities: Infinities::default() }
    }

    /// Makes sure of the quires for so many parts.
    #[inline(always)]
    fn extend_to(&mut self, parts: usize) {
        while self.quires.len() < parts {
            self.quires.push(D::Quire::default());
        }
    }

    /// Notes the family of a word.
    #[inline(always)]
    fn admit(&mut self, a: &Unpacked<D>) -> Done {
        let family = match a.dimension() {
            Some(dimension) => Family::Vectors(dimension),
            None if a.is_zero() => return Ok(()),
            None if a.is_number() => Family::Numbers,
            None => a.integer().map(|_| Family::Integers)?,
        };
        if *self.family.get_or_insert(family) == family { Ok(()) } else { TYPE }
    }

    fn add(&mut self, path: &mut D, a: &Unpacked<D>) -> Done {
        self.admit(a)?;
        self.infinities.note(a.is_infinite(), a.sign());
        if let Value::Integer(x) = a
            && !x.is_zero()
        {
            path.accumulate_integers(&mut self.quires[0], x, None);
        }
        let stride = if a.dimension() == Some(2) && a.shape() == Shape::Vector { 2 } else { 1 };
        self.extend_to(stride * a.parts().len());
        for (index, x) in a.parts().iter().enumerate().filter(|(_, x)| !x.is_zero()) {
            path.accumulate(&mut self.quires[stride * index], x, None);
        }
        Ok(())
    }

    fn add_product(&mut self, path: &mut D, a: &Unpacked<D>, b: &Unpacked<D>) -> Done {
        self.admit(a)?;
        self.admit(b)?;
        self.infinities.note_product(a, b);
        if a.is_zero() || b.is_zero() || a.is_infinite() || b.is_infinite() {
            return Ok(());
        }
        if let (Value::Integer(x), Value::Integer(y)) = (a, b) {
            path.accumulate_integers(&mut self.quires[0], x, Some(y));
        }
        for index in 0..a.dimension().unwrap_or(1) {
            let (a, b) = (a.element(index), b.element(index));
            self.extend_to(a.len().max(b.len()));
            for (i, x) in a.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
                for (j, y) in b.iter().enumerate().filter(|(_, y)| !y.is_zero()) {
                    let x = x.negated_if(is_negative(i, j, Conjugate::Left));
                    path.accumulate(&mut self.quires[i ^ j], &x, Some(y));
                }
            }
        }
        Ok(())
    }
}

impl<D: Datapath> Rules<'_, D> {
    /// `qsum`, of words in any form that `unpack` reads.
    #[inline(always)]
    pub fn sum_of_list<W>(
        &mut self,
        words: impl Iterator<Item = W>,
        unpack: impl Fn(&mut D, W, &mut Unpacked<D>),
    ) -> Done {
        let (mut sum, mut a) = (Accumulator::<D>::new(), Value::zero());
        sum.extend_to(1);
        for word in words {
            unpack(self.path, word, &mut a);
            // Among numbers, a finite real changes nothing but the first quire.
            match (sum.family, &a) {
                (Some(Family::Numbers) | None, Value::Real(x)) => {
                    sum.family = Some(Family::Numbers);
                    self.path.accumulate(&mut sum.quires[0], x, None);
                }
                _ if a.is_zero() => {}
                (Some(Family::Numbers), &Value::Infinity(sign)) => sum.infinities.note(true, sign),
                _ => sum.add(self.path, &a)?,
            }
        }
        let shape = match sum.family {
            Some(Family::Vectors(2)) => Shape::ComplexVector,
            Some(Family::Vectors(_)) => Shape::Vector,
            _ => Shape::Number,
        };
        self.drain(&mut sum, shape)
    }

    /// `qdot`, likewise.
    #[inline(always)]
    pub fn dot_of_lists<W>(
        &mut self,
        pairs: impl Iterator<Item = (W, W)>,
        unpack: impl Fn(&mut D, W, &mut Unpacked<D>),
    ) -> Done {
        let (mut sum, mut a, mut b) = (Accumulator::<D>::new(), Value::zero(), Value::zero());
        sum.extend_to(1);
        for (left, right) in pairs {
            unpack(self.path, left, &mut a);
            unpack(self.path, right, &mut b);
            match (sum.family, &a, &b) {
                (Some(Family::Numbers) | None, Value::Real(x), Value::Real(y)) => {
                    sum.family = Some(Family::Numbers);
                    self.path.accumulate(&mut sum.quires[0], x, Some(y));
                }
                // A zero or an infinity adds to no quire.
                (Some(Family::Numbers), ..) if a.real().is_ok() && b.real().is_ok() => {
                    sum.infinities.note_product(&a, &b);
                }
                (Some(Family::Integers), Value::Integer(x), Value::Integer(y)) => {
                    if !x.is_zero() && !y.is_zero() {
                        self.path.accumulate_integers(&mut sum.quires[0], x, Some(y));
                    }
                }
                _ if a.is_zero() && b.is_zero() => {}
                _ => sum.add_product(self.path, &a, &b)?,
            }
        }
        self.drain(&mut sum, Shape::Number)
    }

    fn drain(&mut self, sum: &mut Accumulator<D>, shape: Shape) -> Done {
        if sum.family == Some(Family::Integers) {
            let total = self.path.drain_integer(&mut sum.quires[0]);
            return self.integer(total);
        }
        if let Some(done) = self.infinite_sum(&sum.infinities) {
            return done;
        }
        if (shape, sum.quires.len()) == (Shape::Number, 1) {
            let total = self.path.drain(&mut sum.quires[0])?;
            return self.real(total);
        }
        let mut parts = [const { None }; MAX_PARTS];
        for (part, quire) in parts.iter_mut().zip(&mut sum.quires) {
            *part = self.path.drain(quire)?;
        }
        match parts.first_chunk::<4>() {
            Some(first) if sum.quires.len() <= 4 => self.finish(shape, first),
            _ => self.finish(shape, &parts),
        }
    }
}
