//! What kind of real a word is, and how reals stand to each other.

use std::cmp::Ordering;

use tfpu_isa_spec::Word;

use crate::{
    batch::Batch,
    block::{self, Block, FEW, LENGTH},
    codec::{self, Real},
    element::Element,
    lane::Lane,
};

/// A place on the extended real line, from the left, or else after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// -inf.
    NegativeInfinity,
    /// A finite real below zero.
    Negative,
    /// Zero, which has no sign.
    #[default]
    Zero,
    /// A finite real above zero.
    Positive,
    /// +inf.
    PositiveInfinity,
    /// The reserved word, or any other that is no real.
    Nan,
}

impl Class {
    #[inline(always)]
    fn of<L: Lane>(x: Real<L>) -> Self {
        match (x.is_nan(), x.is_zero(), x.is_infinite(), x.is_negative()) {
            (true, ..) => Self::Nan,
            (_, true, ..) => Self::Zero,
            (_, _, true, true) => Self::NegativeInfinity,
            (_, _, true, false) => Self::PositiveInfinity,
            (_, _, false, true) => Self::Negative,
            (_, _, false, false) => Self::Positive,
        }
    }
}

/// Keys stand in the order of their values. Complementing the fields of a negative one reverses it.
type Key<L> = (Class, L, L);

#[inline(always)]
fn key<L: Lane>(x: Real<L>) -> Key<L> {
    let is_real = L::mask(!x.is_nan());
    (Class::of(x), (x.exponent ^ L::TOP ^ x.sign) & is_real, (x.magnitude ^ x.sign) & is_real)
}

/// The same order, with nothing to branch on.
#[inline(always)]
fn order<L: Lane>(x: Real<L>, y: Real<L>) -> Option<Ordering> {
    // Exponents leave the ends of their type free, for zero and the infinities.
    let size = |x: Real<L>| {
        let exponent = if x.is_infinite() { L::MAX } else { (x.exponent ^ L::TOP) & L::mask(!x.is_zero()) };
        [exponent ^ x.sign, x.magnitude ^ x.sign]
    };
    let is_less = |x: Real<L>, y: Real<L>| {
        let (a, b) = (size(x), size(y));
        x.sign.is_less(y.sign) | (x.sign == y.sign) & ((a[0] < b[0]) | (a[0] == b[0]) & (a[1] < b[1]))
    };
    (!x.is_nan() & !y.is_nan()).then_some(is_less(y, x).cmp(&is_less(x, y)))
}

/// The order that sorting uses: that of the real line, with every NaN at the end.
pub fn total_order<P: Element>(a: Word<P>, b: Word<P>) -> Ordering {
    key(codec::unpack(a)).cmp(&key(codec::unpack(b)))
}

impl Batch {
    /// The class of each word.
    pub fn classify<P: Element>(&self, words: &[Word<P>], classes: &mut [Class]) {
        assert_eq!(words.len(), classes.len(), "the lengths differ");
        self.vectors.run(
            #[inline(always)]
            move || {
                for (class, &word) in classes.iter_mut().zip(words) {
                    *class = Class::of(codec::unpack(word));
                }
            },
        );
    }

    /// How each of `a` stands to the same one of `b`. A NaN has no order.
    pub fn compare<P: Element>(&self, a: &[Word<P>], b: &[Word<P>], orders: &mut [Option<Ordering>]) {
        assert!(a.len() == orders.len() && b.len() == orders.len(), "the lengths differ");
        if orders.len() < FEW {
            let pairs = a.iter().zip(b).map(|(&a, &b)| order(codec::unpack(a), codec::unpack(b)));
            return orders.iter_mut().zip(pairs).for_each(|(result, order)| *result = order);
        }
        let (mut left, mut right) = (Block::new(), Block::new());
        for ((a, b), orders) in a.chunks(LENGTH).zip(b.chunks(LENGTH)).zip(orders.chunks_mut(LENGTH)) {
            left.unpack(a, self.vectors);
            right.unpack(b, self.vectors);
            let (left, right) = (&left, &right);
            self.vectors.run(
                #[inline(always)]
                move || {
                    for (index, result) in (0..LENGTH).zip(orders) {
                        *result = order(left.get(index), right.get(index));
                    }
                },
            );
        }
    }

    /// The indices of the words in their [`total_order`]. Equal words keep their own.
    pub fn argsort<P: Element>(&self, words: &[Word<P>]) -> Vec<usize> {
        let mut keys = Vec::with_capacity(words.len());
        block::for_each(words, self.vectors, |index, x| keys.push((key(x), index)));
        keys.sort_unstable();
        keys.into_iter().map(|(_, index)| index).collect()
    }
}
