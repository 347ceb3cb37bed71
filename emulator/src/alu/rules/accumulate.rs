//! `qsum` and `qdot`, on lists that are all integers, all numbers or all vectors of one dimension.

use tfpu_isa_spec::Shape;

use super::{
    Done, Parts, Rules, TYPE,
    arithmetic::Infinities,
    compound::{Conjugate, products},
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
    /// A quire for each part of the sum. A sum of two-vectors has two for each element.
    quires: [D::Quire; MAX_PARTS],
    /// How many of the quires are in use.
    parts: usize,
    infinities: Infinities,
}

impl<D: Datapath> Accumulator<D> {
    #[inline(always)]
    fn new() -> Self {
        Self { family: None, quires: Default::default(), parts: 1, infinities: Infinities::default() }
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
        self.parts = self.parts.max(stride * a.parts().len());
        for (index, x) in a.parts().iter().enumerate().filter(|(_, x)| !x.is_zero()) {
            path.accumulate(&mut self.quires[stride * index], x, None);
        }
        Ok(())
    }

    fn add_product(&mut self, path: &mut D, a: &Unpacked<D>, b: &Unpacked<D>) -> Done {
        self.admit(a)?;
        self.admit(b)?;
        self.infinities.note_product(a, b);
        if a.is_zero() || b.is_zero() {
            return Ok(());
        }
        if let (Value::Integer(x), Value::Integer(y)) = (a, b) {
            path.accumulate_integers(&mut self.quires[0], x, Some(y));
        }
        for index in 0..a.dimension().unwrap_or(1) {
            let (a, b) = (a.element(index), b.element(index));
            let count = a.len().max(b.len());
            self.parts = self.parts.max(count);
            for (part, quire) in self.quires[..count].iter_mut().enumerate() {
                for product in products(a, b, part, Conjugate::Left) {
                    path.accumulate(quire, &product.x.negated_if(product.negative), Some(product.y));
                }
            }
        }
        Ok(())
    }
}

impl<D: Datapath> Rules<'_, D> {
    #[inline(always)]
    pub fn sum_of_list(&mut self, words: impl Iterator<Item = D::Word>) -> Done {
        let (mut sum, mut a) = (Accumulator::<D>::new(), Value::zero());
        for word in words {
            self.path.unpack(word, &mut a);
            // Among numbers, a finite real changes nothing but the first quire.
            match (sum.family, &a) {
                (Some(Family::Numbers), Value::Real(x)) => self.path.accumulate(&mut sum.quires[0], x, None),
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

    #[inline(always)]
    pub fn dot_of_lists(&mut self, pairs: impl Iterator<Item = (D::Word, D::Word)>) -> Done {
        let (mut sum, mut a, mut b) = (Accumulator::<D>::new(), Value::zero(), Value::zero());
        for (left, right) in pairs {
            self.path.unpack(left, &mut a);
            self.path.unpack(right, &mut b);
            match (sum.family, &a, &b) {
                (Some(Family::Numbers), Value::Real(x), Value::Real(y)) => {
                    self.path.accumulate(&mut sum.quires[0], x, Some(y));
                }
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
        let mut parts = Parts::<D>::new();
        for quire in &mut sum.quires[..sum.parts] {
            parts.push(self.path.drain(quire)?);
        }
        self.finish(shape, &parts)
    }
}
