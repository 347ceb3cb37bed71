//! Sums and products of up to 64 trits, many at a time.
//!
//! A block goes through four loops: unpack, compute exactly, round, pack. Each is free of branches
//! and has lanes no wider than it needs. An element that is not finite, or is near an end of the
//! range, comes out as the reserved word, and is left to the ALU.

use tfpu_isa_spec::{Op, Rounding, Word};

use crate::{
    block::{Block, LENGTH},
    codec::Real,
    element::Element,
    lane::Lane,
    round::{Unrounded, max_exponent},
    vectors::Vectors,
    wide::Wide,
};

/// Whether there is a kernel for an operation.
pub fn has<P: Element>(op: Op) -> bool {
    P::TRITS <= 64 && matches!(op, Op::Add | Op::Sub | Op::Mul)
}

/// Exponents from this size up are left to the ALU. So nothing here saturates, no sum of exponents
/// wraps, and a word that fills its lane keeps more than the 5 digits that rounding needs.
#[inline(always)]
fn limit<P: Element>() -> P::Lane {
    max_exponent::<P::Lane>(P::TRITS as usize).min(P::Lane::TOP >> 7)
}

/// Stands for the exponent of a result that is left to the ALU.
#[inline(always)]
fn declined<L: Lane>() -> L {
    L::TOP >> 1
}

/// A magnitude in the H bits that are half of a wide integer.
#[inline(always)]
fn narrowed<P: Element>(x: Real<P::Lane>) -> u64 {
    (x.magnitude >> (P::Lane::BITS - P::Wide::HALF)).bits() as u64
}

/// The result whose 3|y|/2 is `bits * 2^(exponent - 2H + 1)`. That may be zero.
#[inline(always)]
fn normalised<P: Element>(bits: P::Wide, exponent: P::Lane, sign: P::Lane) -> Unrounded<P::Lane> {
    let zeros = bits.zeros();
    let [high, low] = match ((bits << zeros).parts(), P::Wide::HALF) {
        ([both, _], 32) => [both >> 32, both],
        (parts, _) => parts,
    };
    Unrounded::new(
        P::Lane::of(high.into()),
        P::Lane::of(low.into()),
        exponent - P::Lane::of(zeros as u128),
        sign,
    )
}

/// The product of two magnitudes is below 16/9 * 2^(2H - 2), so three halves of it fit.
#[inline(always)]
fn product<P: Element>(x: Real<P::Lane>, y: Real<P::Lane>) -> Unrounded<P::Lane> {
    let product = P::Wide::product(narrowed::<P>(x), narrowed::<P>(y));
    let bits = (product + (product >> 1)) | product & P::Wide::from_low(1);
    normalised::<P>(bits, x.exponent + y.exponent + P::Lane::ONE, x.sign ^ y.sign)
}

#[inline(always)]
fn tripled<P: Element>(x: Real<P::Lane>) -> P::Wide {
    let magnitude = P::Wide::from_low(narrowed::<P>(x));
    (magnitude << (P::Wide::HALF - 1)) + (magnitude << (P::Wide::HALF - 2))
}

/// Each term is tripled before it is aligned, since three sticky bits could carry. That leaves room
/// for a shift of H - 2 places, and terms that are farther apart than that cannot cancel.
#[inline(always)]
fn sum<P: Element>(x: Real<P::Lane>, y: Real<P::Lane>) -> Unrounded<P::Lane> {
    let is_lower = x.exponent.is_less(y.exponent) | (x.exponent == y.exponent) & (x.magnitude < y.magnitude);
    let is_swapped = x.is_zero() | is_lower & !y.is_zero();
    let choose = |x: Real<P::Lane>, y: Real<P::Lane>| Real {
        magnitude: if is_swapped { y.magnitude } else { x.magnitude },
        exponent: if is_swapped { y.exponent } else { x.exponent },
        sign: if is_swapped { y.sign } else { x.sign },
    };
    let (large, small) = (choose(x, y), choose(y, x));
    let places =
        (large.exponent - small.exponent).min(P::Lane::of(2 * P::Wide::HALF as u128 - 1)).bits() as usize;
    let [lost, more_lost] = (tripled::<P>(small) & !(P::Wide::filled(true) << places)).parts();
    let aligned = tripled::<P>(small) >> places | P::Wide::from_low((lost | more_lost != 0).into());
    // A difference is the complement of the sum with the complement.
    let opposed = P::Wide::filled(x.sign != y.sign);
    let total = ((tripled::<P>(large) ^ opposed) + aligned) ^ opposed;
    normalised::<P>(total, large.exponent + P::Lane::ONE, large.sign)
}

/// The blocks that the loops pass on to each other.
pub struct Kernel<P: Element> {
    operands: [Block<P::Lane>; 2],
    /// The exact results. Its magnitudes are their `high`.
    results: Block<P::Lane>,
    lows: [P::Lane; LENGTH],
    thirds: [P::Lane; LENGTH],
    vectors: Vectors,
}

impl<P: Element> Kernel<P> {
    pub fn new(vectors: Vectors) -> Self {
        let zeros = [P::Lane::ZERO; LENGTH];
        Self {
            operands: [Block::new(), Block::new()],
            results: Block::new(),
            lows: zeros,
            thirds: zeros,
            vectors,
        }
    }

    /// Performs an operation that it [`has`], on at most [`LENGTH`] elements. It tells whether it has
    /// left any to the ALU.
    pub fn run(
        &mut self,
        op: Op,
        mode: Rounding,
        operands: [&[Word<P>]; 2],
        results: &mut [Word<P>],
    ) -> bool {
        let count = results.len().min(LENGTH);
        for (block, words) in self.operands.iter_mut().zip(operands) {
            block.unpack(words, self.vectors);
        }
        let flip = P::Lane::mask(op == Op::Sub);
        // A function passed by its name might be left as a call.
        match op {
            Op::Mul => self.compute(
                count,
                #[inline(always)]
                |x, y| product::<P>(x, y),
                P::Lane::ZERO,
            ),
            _ => self.compute(
                count,
                #[inline(always)]
                |x, y| sum::<P>(x, y),
                flip,
            ),
        }
        let has_declined = match mode {
            Rounding::Truncate => self.round(
                count,
                #[inline(always)]
                |x| x.truncated(P::TRITS as usize),
            ),
            Rounding::Nearest => self.round(
                count,
                #[inline(always)]
                |x| x.neighbours(P::TRITS as usize, P::TRITS as usize + 8 <= P::Lane::BITS).nearest(),
            ),
        };
        self.results.pack(results, self.vectors);
        has_declined
    }

    /// The sign of each second operand is turned over by `flip`.
    #[inline(never)]
    fn compute(
        &mut self,
        count: usize,
        exactly: impl Fn(Real<P::Lane>, Real<P::Lane>) -> Unrounded<P::Lane>,
        flip: P::Lane,
    ) {
        self.vectors.run(
            #[inline(always)]
            move || {
                for index in 0..count.min(LENGTH) {
                    let [x, y] = [self.operands[0].get(index), self.operands[1].get(index)];
                    let is_usual = |x: Real<P::Lane>| x.is_finite() & (x.exponent.abs() < limit::<P>());
                    let exact = exactly(x, Real { sign: y.sign ^ flip, ..y });
                    let exponent = exact.exponent & P::Lane::mask(exact.high != P::Lane::ZERO);
                    let exponent = if is_usual(x) & is_usual(y) { exponent } else { declined() };
                    self.results.set(index, Real { magnitude: exact.high, exponent, sign: exact.sign });
                    self.lows[index] = exact.low;
                    self.thirds[index] = exact.third;
                }
            },
        );
    }

    #[inline(never)]
    fn round(&mut self, count: usize, round: impl Fn(Unrounded<P::Lane>) -> Real<P::Lane>) -> bool {
        self.vectors.run(
            #[inline(always)]
            move || {
                let mut has_declined = false;
                for index in 0..count.min(LENGTH) {
                    let Real { magnitude: high, exponent, sign } = self.results.get(index);
                    let x = round(Unrounded {
                        high,
                        low: self.lows[index],
                        third: self.thirds[index],
                        exponent,
                        sign,
                    });
                    let is_declined = exponent.abs() >= limit::<P>();
                    let magnitude = x.magnitude & P::Lane::mask(high != P::Lane::ZERO);
                    let magnitude = if is_declined { Real::nan().magnitude } else { magnitude };
                    self.results.set(index, Real { magnitude, ..x });
                    has_declined |= is_declined;
                }
                has_declined
            },
        )
    }
}
