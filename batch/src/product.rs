//! Exact products of matrices, each element rounded once.
//!
//! A row is turned to fixed point once, in as many digits of 56 bits as its values span. A dot product
//! is then a few integer ones, which are exact. A row that spans too much, or is not finite, is left
//! to the ALU's `qdot`.

use std::{num::NonZero, thread};

use tfpu_isa_spec::{Op, Word};

use crate::{
    batch::Batch,
    block,
    codec::{self, Real},
    element::Element,
    lane::{Lane, Lane128},
    round::Unrounded,
};

/// The bits of a digit. [`RUN`] products of two such fit an `i128`.
const DIGIT: usize = 56;
const RUN: usize = 1 << 14;

/// The most digits of a row.
const MOST_DIGITS: usize = 6;

/// The digits of three times a sum of products, with room for carries and a sign.
const SUM_DIGITS: usize = 2 * MOST_DIGITS + 2;

/// A product of fewer terms than this for each thread is done on fewer threads.
const TERMS_PER_THREAD: usize = 1 << 19;

/// A row in fixed point.
struct Fixed {
    /// The first digit of every value, then the second of every value, and so on. Each has its value's sign.
    digits: Vec<i64>,
    /// The exponent of the last bit.
    unit: i128,
}

impl Fixed {
    fn of<P: Element>(row: &[Word<P>], batch: &Batch) -> Option<Self> {
        let (mut values, mut is_finite) = (vec![Real::ZERO; row.len()], true);
        let (mut unit, mut top) = (i128::MAX, i128::MIN);
        block::for_each(row, batch.vectors, |index, x| {
            values[index] = x;
            is_finite &= x.is_finite();
            if !x.is_zero() {
                top = top.max(x.exponent.signed() + 1);
                unit = unit.min(x.unit() + i128::from(x.magnitude.bits().trailing_zeros()));
            }
        });
        let [unit, top] = if unit < top { [unit, top] } else { [0, 0] };
        // The sum of two units must not wrap.
        if !is_finite || unit.unsigned_abs() >> 120 != 0 || top - unit > (MOST_DIGITS * DIGIT) as i128 {
            return None;
        }
        let mut digits = vec![0; ((top - unit) as usize).div_ceil(DIGIT) * row.len()];
        for (place, digits) in (0..).step_by(DIGIT).zip(digits.chunks_mut(row.len())) {
            for (digit, &x) in digits.iter_mut().zip(&values) {
                let (bits, sign) = (x.magnitude.bits(), x.sign.signed() as i64);
                let places = ((x.unit() - unit) as i32).wrapping_sub(place);
                *digit = ((shifted(bits, places) as i64 & ((1 << DIGIT) - 1)) ^ sign) - sign;
            }
        }
        Some(Self { digits, unit })
    }

    /// The dot product of two rows of `length` values, unless it is zero.
    fn dot(&self, other: &Self, length: usize) -> Option<Unrounded<Lane128>> {
        let mut sums = [0; SUM_DIGITS];
        for (i, a) in self.digits.chunks(length).enumerate() {
            for (j, b) in other.digits.chunks(length).enumerate() {
                for (a, b) in a.chunks(RUN).zip(b.chunks(RUN)) {
                    let sum: i128 = a.iter().zip(b).map(|(&x, &y)| i128::from(x) * i128::from(y)).sum();
                    sums[i + j] += 3 * (sum & ((1 << DIGIT) - 1));
                    sums[i + j + 1] += 3 * (sum >> DIGIT);
                }
            }
        }
        let sums = &mut sums[..(self.digits.len() + other.digits.len()) / length + 2];
        let negative = carry(sums, 1) < 0;
        if negative {
            carry(sums, -1);
        }
        let last = sums.iter().rposition(|&digit| digit != 0)?;
        let length = (last * DIGIT) as i32 + 128 - sums[last].leading_zeros() as i32;
        // The first 128 bits, the next 128, and a sticky bit for the rest.
        let window = |low: i32| {
            let part = |(place, &digit): (i32, &i128)| shifted(digit as u128, place - low);
            (0..).step_by(DIGIT).zip(&*sums).map(part).fold(0, |bits, part| bits | part)
        };
        let first = sums.iter().position(|&digit| digit != 0)?;
        let is_cut = ((first * DIGIT) as i32 + sums[first].trailing_zeros() as i32) < length - 256;
        Some(Unrounded::new(
            Lane::of(window(length - 128)),
            Lane::of(window(length - 256) | u128::from(is_cut)),
            Lane::of((self.unit + other.unit + i128::from(length) - 2) as u128),
            Lane::mask(negative),
        ))
    }
}

/// `bits * 2^places`, less what falls off either end.
#[inline(always)]
fn shifted(bits: u128, places: i32) -> u128 {
    bits.unbounded_shl(places.max(0) as u32).unbounded_shr(places.min(0).unsigned_abs())
}

/// Multiplies some digits by 1 or -1 and passes their carries on. It gives the one that is left.
fn carry(digits: &mut [i128], factor: i128) -> i128 {
    digits.iter_mut().fold(0, |carry, digit| {
        let total = *digit * factor + carry;
        *digit = total & ((1 << DIGIT) - 1);
        total >> DIGIT
    })
}

/// Some rows of `length` words, each in fixed point if it can be.
struct Rows<'a, P: Element> {
    words: &'a [Word<P>],
    fixed: Vec<Option<Fixed>>,
    length: usize,
}

impl<'a, P: Element> Rows<'a, P> {
    fn of(words: &'a [Word<P>], length: usize, batch: &Batch) -> Self {
        Self { words, fixed: words.chunks(length).map(|row| Fixed::of(row, batch)).collect(), length }
    }

    fn row(&self, index: usize) -> &'a [Word<P>] {
        &self.words[index * self.length..][..self.length]
    }
}

impl Batch {
    /// The exact sum of any number of words, rounded once, as the ALU's `qsum` has it.
    pub fn sum<P: Element>(&mut self, words: &[Word<P>]) -> Word<P> {
        let one = codec::pack(Real { magnitude: P::Lane::TOP, ..Real::ZERO });
        self.dot(words, &vec![one; words.len()])
    }

    /// The exact dot product, rounded once, as the ALU's `qdot` has it.
    pub fn dot<P: Element>(&mut self, a: &[Word<P>], b: &[Word<P>]) -> Word<P> {
        let mut result = [Word::default()];
        self.multiply_matrices(a, b, [1, a.len(), 1], &mut result);
        result[0]
    }

    /// The [`dot`](Self::dot) of each of `m` rows with each of `n` columns, all of `k` words. The rows
    /// stand one after another, as do the columns, and the rows of the results. A large product is
    /// shared among threads, which changes no result.
    pub fn multiply_matrices<P: Element>(
        &mut self,
        rows: &[Word<P>],
        columns: &[Word<P>],
        [m, k, n]: [usize; 3],
        results: &mut [Word<P>],
    ) {
        assert_eq!([rows.len(), columns.len(), results.len()], [m * k, n * k, m * n], "the lengths differ");
        if k == 0 || results.is_empty() {
            return results.fill(Word::default());
        }
        let (rows, columns) = (Rows::of(rows, k, self), Rows::of(columns, k, self));
        let threads = match results.len().saturating_mul(k + 64) / TERMS_PER_THREAD {
            0 | 1 => return self.multiply_part(&rows, &columns, 0, results),
            wanted => wanted.min(thread::available_parallelism().map_or(1, NonZero::get)),
        };
        // Threads that outlived the call would be missing from a process that forks.
        let (share, rows, columns, batch) = (results.len().div_ceil(threads), &rows, &columns, *self);
        thread::scope(|scope| {
            let parts = (0..).step_by(share).zip(results.chunks_mut(share));
            let workers: Vec<_> = parts
                .map(|(start, results)| {
                    scope.spawn(move || {
                        let mut batch = batch;
                        batch.multiply_part(rows, columns, start, results);
                        batch.exceptions
                    })
                })
                .collect();
            for worker in workers {
                self.exceptions |= worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            }
        });
    }

    /// Works out the results from the one with index `start` on.
    fn multiply_part<P: Element>(
        &mut self,
        rows: &Rows<'_, P>,
        columns: &Rows<'_, P>,
        start: usize,
        results: &mut [Word<P>],
    ) {
        let (mut alu, choice, count) = (self.alu(), self.choice(), columns.fixed.len());
        for (index, result) in (start..).zip(results) {
            let (i, j) = (index / count, index % count);
            *result = if let (Some(row), Some(column)) = (&rows.fixed[i], &columns.fixed[j]) {
                let round = |x: Unrounded<Lane128>| x.round(P::TRITS as usize, choice, &mut self.exceptions);
                codec::pack(row.dot(column, rows.length).map_or(Real::ZERO, round).resized())
            } else {
                self.evaluate(&mut alu, Op::Qdot, &[rows.row(i), columns.row(j)].concat())
            };
        }
        self.note(alu.flags);
    }
}
