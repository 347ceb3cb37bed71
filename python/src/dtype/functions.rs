//! What each ufunc does to a chunk of elements, in terms of the batch interface.

use std::cmp::Ordering;

use tfpu_batch::{Batch, Class, Element, nan};
use tfpu_isa_spec::{Op, Word};

use super::scalar::convert;

/// A function from reals to a real.
#[derive(Clone, Copy)]
pub enum Function {
    Alu(Op),
    Identity,
    Square,
    Reciprocal,
    Sign,
    Spacing,
    /// The operand that is on this side of the other, and whether a NaN wins.
    Extreme(Ordering, bool),
    NextAfter,
    /// Python's `%`, whose result has the divisor's sign.
    Modulo,
    FloorDivide,
    Heaviside,
    Clip,
}

fn constant<P: Element>(x: f64) -> Word<P> {
    convert(x).0
}

pub fn classes<P: Element>(batch: &Batch, words: &[Word<P>]) -> Vec<Class> {
    let mut classes = vec![Class::Zero; words.len()];
    batch.classify(words, &mut classes);
    classes
}

pub fn orders<P: Element>(batch: &Batch, a: &[Word<P>], b: &[Word<P>]) -> Vec<Option<Ordering>> {
    let mut orders = vec![None; a.len()];
    batch.compare(a, b, &mut orders);
    orders
}

fn single<P: Element, const COUNT: usize>(batch: &mut Batch, op: Op, operands: [Word<P>; COUNT]) -> Word<P> {
    let mut result = [Word::default()];
    batch.apply(op, operands.each_ref().map(std::slice::from_ref), &mut result);
    result[0]
}

impl Function {
    pub const fn inputs(self) -> usize {
        match self {
            Self::Alu(op) => op.arity().expect("it takes no list"),
            Self::Identity | Self::Square | Self::Reciprocal | Self::Sign | Self::Spacing => 1,
            Self::Extreme(..) | Self::NextAfter | Self::Modulo | Self::FloorDivide | Self::Heaviside => 2,
            Self::Clip => 3,
        }
    }

    /// The operation that a reduction by it can be folded with.
    pub fn folding(self) -> Option<Op> {
        match self {
            Self::Alu(op) => Some(op),
            Self::Extreme(side, true) => Some(if side == Ordering::Less { Op::Min } else { Op::Max }),
            _ => None,
        }
    }

    /// The operands that it does not take are empty.
    pub fn apply<P: Element>(self, batch: &mut Batch, [a, b, c]: [&[Word<P>]; 3], results: &mut [Word<P>]) {
        let zero = Word::default();
        match self {
            Self::Alu(op) => match self.inputs() {
                1 => batch.apply(op, [a], results),
                2 => batch.apply(op, [a, b], results),
                _ => batch.apply(op, [a, b, c], results),
            },
            Self::Identity => results.copy_from_slice(a),
            Self::Square => batch.apply(Op::Mul, [a, a], results),
            Self::Reciprocal => batch.apply(Op::Div, [&vec![constant(1.0); a.len()], a], results),
            Self::Sign => {
                let [minus, plus] = [-1.0, 1.0].map(constant);
                let signs = [minus, minus, zero, plus, plus, nan()];
                results.iter_mut().zip(classes(batch, a)).for_each(|(x, class)| *x = signs[class as usize]);
            }
            Self::Spacing => {
                for ((result, &x), class) in results.iter_mut().zip(a).zip(classes(batch, a)) {
                    let next =
                        single(batch, if class < Class::Zero { Op::NextDown } else { Op::NextUp }, [x]);
                    *result = single(batch, Op::Sub, [next, x]);
                }
            }
            Self::Extreme(side, is_nan_kept) => {
                for (index, order) in orders(batch, a, b).into_iter().enumerate() {
                    let takes_second = match order {
                        Some(order) => order == side.reverse(),
                        None => (classes(batch, &[a[index]]) == [Class::Nan]) != is_nan_kept,
                    };
                    results[index] = [a, b][usize::from(takes_second)][index];
                }
            }
            Self::NextAfter => {
                for ((result, &x), order) in results.iter_mut().zip(a).zip(orders(batch, a, b)) {
                    *result = match order {
                        Some(Ordering::Less) => single(batch, Op::NextUp, [x]),
                        Some(Ordering::Greater) => single(batch, Op::NextDown, [x]),
                        Some(Ordering::Equal) => x,
                        None => nan(),
                    };
                }
            }
            // `fmod` is exact, so the sum is the only rounding.
            Self::Modulo => {
                batch.apply(Op::Fmod, [a, b], results);
                for (index, (rest, divisor)) in
                    classes(batch, results).into_iter().zip(classes(batch, b)).enumerate()
                {
                    if rest != Class::Zero && (rest < Class::Zero) != (divisor < Class::Zero) {
                        results[index] = single(batch, Op::Add, [results[index], b[index]]);
                    }
                }
            }
            Self::FloorDivide => {
                let mut quotients = vec![zero; a.len()];
                batch.apply(Op::DivDown, [a, b], &mut quotients);
                batch.apply(Op::Floor, [&quotients], results);
            }
            Self::Heaviside => {
                let one = constant(1.0);
                for ((result, &at_zero), class) in results.iter_mut().zip(b).zip(classes(batch, a)) {
                    *result = [zero, zero, at_zero, one, one, nan()][class as usize];
                }
            }
            Self::Clip => {
                let mut raised = vec![zero; a.len()];
                Self::Extreme(Ordering::Greater, true).apply(batch, [a, b, &[]], &mut raised);
                Self::Extreme(Ordering::Less, true).apply(batch, [&raised, c, &[]], results);
            }
        }
    }
}
