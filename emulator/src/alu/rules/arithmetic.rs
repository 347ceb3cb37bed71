//! Sums, products, quotients and roots of numbers and vectors.

use smallvec::{SmallVec, smallvec};
use tfpu_isa_spec::{Op, Rounded, Shape, Trits};

use super::{
    Rules,
    operand::{Family, Operand, Part, Parts, dimension},
};
use crate::{
    TrapKind,
    alu::{
        Outcome,
        datapath::Datapath,
        exact::{Quire, Sum},
    },
};

/// An exact sum for each part of a number.
type Sums<D> = SmallVec<[Sum<D>; 2]>;

/// Which factor of a product is conjugated.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Conjugate {
    Neither,
    Left,
    Right,
}

/// Whether e_i * e_j is minus, not plus, e_(i xor j). This is the rule
/// (a,b)(c,d) = (ac - conj(d) b, da + b conj(c)) on units, whose halves start at `half`.
fn product_is_negative(i: usize, j: usize, half: usize) -> bool {
    if half == 0 {
        return false;
    }
    let (low_i, low_j) = (i % half, j % half);
    let product = |i, j| product_is_negative(i, j, half / 2);
    match (i >= half, j >= half) {
        (false, false) => product(low_i, low_j),
        (true, true) => product(low_j, low_i) == (low_j != 0),
        (false, true) => product(low_j, low_i),
        (true, false) => product(low_i, low_j) != (low_j != 0),
    }
}

/// The infinite terms of a sum.
#[derive(Default)]
struct Infinities {
    /// How many are positive or unsigned, and how many negative.
    counts: [usize; 2],
    /// Whether any operand is not real, which takes the sign from every infinity.
    unsigned: bool,
}

impl Infinities {
    /// Notes a term. `negative` is its sign, if it is real.
    fn note(&mut self, infinite: bool, negative: Option<bool>) {
        self.unsigned |= negative.is_none();
        self.counts[usize::from(negative == Some(true))] += usize::from(infinite);
    }
}

impl<D: Datapath> Rules<'_, D> {
    /// The sum, if any of its terms is infinite.
    fn infinite_sum(&mut self, infinities: &Infinities) -> Option<Outcome> {
        Some(match (infinities.counts, infinities.unsigned) {
            ([0, 0], _) => return None,
            ([1, 0] | [0, 1], true) => self.infinity(None),
            ([0, _], false) => self.infinity(Some(true)),
            ([_, 0], false) => self.infinity(Some(false)),
            _ => Err(TrapKind::Domain),
        })
    }

    fn product_sign(&mut self, a: &Operand<D>, b: &Operand<D>) -> Option<bool> {
        Some(self.is_negative(a)? != self.is_negative(b)?)
    }

    fn note_product(
        &mut self,
        infinities: &mut Infinities,
        a: &Operand<D>,
        b: &Operand<D>,
    ) -> Result<(), TrapKind> {
        let infinite = a.is_infinite() || b.is_infinite();
        if infinite && (a.is_zero() || b.is_zero()) {
            return Err(TrapKind::Domain);
        }
        infinities.note(infinite, self.product_sign(a, b));
        Ok(())
    }

    /// Adds the terms of the product of two numbers to `sums`.
    fn multiply_into(&mut self, sums: &mut Sums<D>, a: &[Part<D>], b: &[Part<D>], conjugate: Conjugate) {
        sums.resize(sums.len().max(a.len()).max(b.len()), Sum::<D>::new());
        for (i, x) in a.iter().enumerate() {
            for (j, y) in b.iter().enumerate() {
                let (Some(x), Some(y)) = (x, y) else { continue };
                let flipped =
                    (conjugate == Conjugate::Left && i != 0) || (conjugate == Conjugate::Right && j != 0);
                let product = self.exact.product(x, y);
                sums[i ^ j].push(self.exact.negate_if(product, product_is_negative(i, j, 4) != flipped));
            }
        }
    }

    fn add_into(&mut self, sums: &mut Sums<D>, parts: &[Part<D>], negative: bool) {
        sums.resize(sums.len().max(parts.len()), Sum::<D>::new());
        for (sum, part) in sums.iter_mut().zip(parts) {
            sum.extend(part.clone().map(|part| self.exact.negate_if(part, negative)));
        }
    }

    fn totals(&mut self, sums: Sums<D>) -> Parts<D> {
        sums.into_iter().map(|sum| self.exact.sum(sum)).collect()
    }

    fn number(&mut self, sums: Sums<D>) -> Outcome {
        let parts = self.totals(sums);
        self.finish(Shape::Number, &parts)
    }

    fn squares(&mut self, parts: &[Part<D>]) -> Sum<D> {
        parts.iter().flatten().map(|x| self.exact.product(x, x)).collect()
    }

    /// One of the four operations, on the parts of two finite numbers.
    fn combine(&mut self, op: Op, a: &[Part<D>], b: &[Part<D>]) -> Result<Parts<D>, TrapKind> {
        let mut sums = Sums::<D>::new();
        let divisor = match (op, b) {
            (Op::Add | Op::Sub, _) => {
                self.add_into(&mut sums, a, false);
                self.add_into(&mut sums, b, op == Op::Sub);
                return Ok(self.totals(sums));
            }
            (Op::Mul, _) => {
                self.multiply_into(&mut sums, a, b, Conjugate::Neither);
                return Ok(self.totals(sums));
            }
            _ if b.iter().all(Option::is_none) => return Err(TrapKind::Domain),
            (_, [Some(real)]) => {
                self.add_into(&mut sums, a, false);
                smallvec![real.clone()]
            }
            _ => {
                self.multiply_into(&mut sums, a, b, Conjugate::Right);
                self.squares(b)
            }
        };
        Ok(sums.into_iter().map(|sum| self.exact.quotient(sum, divisor.clone())).collect())
    }

    pub(super) fn numbers(&mut self, op: Op, a: &Operand<D>, b: &Operand<D>) -> Outcome {
        if !(a.is_infinite() || b.is_infinite() || (op == Op::Div && b.is_zero())) {
            let parts = self.combine(op, &a.parts, &b.parts)?;
            return self.finish(Shape::Number, &parts);
        }
        let mut infinities = Infinities::default();
        match op {
            Op::Add | Op::Sub => {
                infinities.note(a.is_infinite(), self.is_negative(a));
                infinities
                    .note(b.is_infinite(), self.is_negative(b).map(|negative| negative != (op == Op::Sub)));
            }
            Op::Mul => self.note_product(&mut infinities, a, b)?,
            _ if (a.is_infinite() && b.is_infinite()) || (a.is_zero() && b.is_zero()) => {
                return Err(TrapKind::Domain);
            }
            _ => infinities.note(!b.is_infinite(), self.product_sign(a, b)),
        }
        self.infinite_sum(&infinities).unwrap_or_else(|| self.zero())
    }

    pub(super) fn fused(&mut self, a: &Operand<D>, b: &Operand<D>, c: &Operand<D>) -> Outcome {
        let (mut infinities, mut sums) = (Infinities::default(), Sums::<D>::new());
        self.note_product(&mut infinities, a, b)?;
        infinities.note(c.is_infinite(), self.is_negative(c));
        self.infinite_sum(&infinities).unwrap_or_else(|| {
            self.multiply_into(&mut sums, &a.parts, &b.parts, Conjugate::Neither);
            self.add_into(&mut sums, &c.parts, false);
            self.number(sums)
        })
    }

    /// An operation on two vectors, or on a vector and a scalar.
    pub(super) fn elementwise(&mut self, op: Op, a: &Operand<D>, b: &Operand<D>) -> Outcome {
        if a.is_infinite() || b.is_infinite() {
            return Err(TrapKind::Domain);
        }
        let places = 0..a.dimension().or(b.dimension()).unwrap_or(0);
        let elements = places.map(|index| self.combine(op, a.element(index), b.element(index)));
        let elements = elements.collect::<Result<Vec<_>, _>>()?;
        self.vector(elements)
    }

    fn dot_into(&mut self, sums: &mut Sums<D>, a: &Operand<D>, b: &Operand<D>) {
        for index in 0..a.dimension().unwrap_or(1) {
            self.multiply_into(sums, a.element(index), b.element(index), Conjugate::Left);
        }
    }

    pub(super) fn dot(&mut self, a: &Operand<D>, b: &Operand<D>) -> Outcome {
        let mut sums = Sums::<D>::new();
        self.dot_into(&mut sums, a, b);
        self.number(sums)
    }

    pub(super) fn cross(&mut self, a: &Operand<D>, b: &Operand<D>) -> Outcome {
        let parts = [(1, 2), (2, 0), (0, 1), (3, 3)].map(|(i, j)| {
            let term = |(i, j, negative)| {
                let product = self.exact.product(a.part(i)?, b.part(j)?);
                Some(self.exact.negate_if(product, negative))
            };
            let terms =
                [(i, j, false), (j, i, true)].into_iter().filter(|_| i != j).filter_map(term).collect();
            self.exact.sum(terms)
        });
        self.finish(Shape::Vector, &parts)
    }

    /// `neg` and `conj`.
    pub(super) fn change_signs(&mut self, op: Op, a: &Operand<D>) -> Outcome {
        if a.is_infinite() {
            let negative = self.is_negative(a);
            return self.infinity(negative.map(|negative| negative != (op == Op::Neg)));
        }
        let flips = |index: usize| match a.shape() {
            _ if op == Op::Neg => true,
            Shape::Number => index > 0,
            Shape::Vector => false,
            Shape::ComplexVector => index % 2 == 1,
        };
        let parts = a.parts.iter().cloned().enumerate();
        let parts: Parts<D> =
            parts.map(|(index, part)| Some(self.exact.negate_if(part?, flips(index)))).collect();
        self.finish(a.shape(), &parts)
    }

    pub(super) fn length(&mut self, a: &Operand<D>) -> Outcome {
        let length = match a.parts.as_slice() {
            _ if a.is_infinite() => return self.infinity(Some(false)),
            [Some(x)] | [None, Some(x)] => Some(self.exact.abs(x)),
            parts => {
                let squares = self.squares(parts);
                self.exact.root(squares)
            }
        };
        self.real(length)
    }

    pub(super) fn real_root(&mut self, a: &Operand<D>) -> Outcome {
        if self.is_negative(a) == Some(true) { Err(TrapKind::Domain) } else { self.complex_root(a) }
    }

    pub(super) fn complex_root(&mut self, a: &Operand<D>) -> Outcome {
        if a.is_infinite() {
            let negative = self.is_negative(a);
            return self.infinity(negative.filter(|negative| !negative));
        }
        let (re, im) = (a.part(0), a.part(1));
        let mut parts = match im {
            Some(im) => self.exact.complex_root(re, im).map_or([None, None], |parts| parts.map(Some)),
            None => {
                let radicand = re.map(|re| self.exact.abs(re)).into_iter().collect();
                [self.exact.root(radicand), None]
            }
        };
        if re.is_some_and(|re| self.exact.is_negative(re)) {
            parts.reverse();
        }
        let below_axis = im.is_some_and(|im| self.exact.is_negative(im));
        parts[1] = parts[1].take().map(|part| self.exact.negate_if(part, below_axis));
        self.finish(Shape::Number, &parts)
    }

    /// `qsum` of some words, or `qdot` of the first half of them with the second. They are all
    /// integers, all numbers or all vectors of one dimension.
    pub(super) fn accumulate(&mut self, op: Op, words: &[Trits]) -> Outcome {
        let types: Vec<_> = words
            .iter()
            .filter(|word| !word.is_zero())
            .map(|&word| self.exact.path.classify(word).0)
            .collect();
        let all = |family: Family| types.iter().all(|&word_type| family.has(word_type));
        let elements = types.first().and_then(|&first| dimension(first));
        let (left, right) = words.split_at(if op == Op::Qdot { words.len() / 2 } else { words.len() });
        if all(Family::Int) {
            return self.accumulate_integers(left, right);
        }
        if !(all(Family::Number)
            || (elements.is_some() && types.iter().all(|&other| dimension(other) == elements)))
        {
            return Err(TrapKind::Type);
        }
        // A sum of vectors keeps two parts for each element; anything else is one number.
        let elements = elements.filter(|_| op == Op::Qsum);
        let mut quires: Vec<_> = (0..16).map(|_| Quire::new()).collect();
        let mut infinities = Infinities::default();
        for (index, &word) in left.iter().enumerate() {
            let a = self.unpack(word);
            for element in 0..elements.unwrap_or(1) {
                let mut sums = Sums::<D>::new();
                if let Some(&other) = right.get(index) {
                    let b = self.unpack(other);
                    self.note_product(&mut infinities, &a, &b)?;
                    self.dot_into(&mut sums, &a, &b);
                } else {
                    infinities.note(a.is_infinite(), self.is_negative(&a));
                    self.add_into(&mut sums, a.element(element), false);
                }
                for (quire, sum) in quires[2 * element..].iter_mut().zip(sums) {
                    sum.into_iter().for_each(|term| quire.add(&mut self.exact, term));
                }
            }
        }
        self.infinite_sum(&infinities).unwrap_or_else(|| {
            let parts = self.totals(quires.into_iter().map(Quire::into_sum).collect());
            match elements {
                Some(count) => self.vector(parts.chunks(2).take(count).map(Parts::<D>::from).collect()),
                None => self.finish(Shape::Number, &parts[..8]),
            }
        })
    }

    fn accumulate_integers(&mut self, left: &[Trits], right: &[Trits]) -> Result<Rounded<Trits>, TrapKind> {
        let path = &mut *self.exact.path;
        let mut total = path.constant(0);
        for (index, &word) in left.iter().enumerate() {
            let mut term = path.load(word);
            if let Some(&factor) = right.get(index) {
                let factor = path.load(factor);
                term = path.multiply(&term, &factor);
            }
            total = path.add(&total, &term);
        }
        self.integer(&total)
    }
}
