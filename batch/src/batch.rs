//! The state of a computation on arrays, and the ALU's operations on each element.

use tfpu_emulator::{Alu, AluKind};
use tfpu_isa_spec::{Flags, Op, Rounding, Trits, Word};

use crate::{
    block::{FEW, LENGTH},
    codec::{self, Real, nan},
    element::Element,
    exceptions::Exceptions,
    kernel::{self, Kernel},
    lane::Lane,
    round::Choice,
    vectors::Vectors,
};

/// An ALU for arrays of reals, with its rounding mode and sticky exceptions.
///
/// Nothing traps. A result that would is the reserved word [`nan`], and so is any result with that
/// word among its operands. Any other word that is no real counts as it too, but is invalid.
///
/// Every method panics if its slices have different lengths.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Batch {
    /// The mode that results are rounded in.
    pub rounding: Rounding,
    /// Every exception since this field was last cleared.
    pub exceptions: Exceptions,
    /// The instructions that its loops use.
    pub vectors: Vectors,
}

impl Batch {
    /// One with no exceptions, and the quickest instructions.
    pub fn new(rounding: Rounding) -> Self {
        Self { rounding, ..Self::default() }
    }

    /// Performs an operation from reals to a real on each element, as [`Alu::apply`] does. There is a
    /// slice for each operand.
    pub fn apply<P: Element, const COUNT: usize>(
        &mut self,
        op: Op,
        operands: [&[Word<P>]; COUNT],
        results: &mut [Word<P>],
    ) {
        assert!(operands.iter().all(|words| words.len() == results.len()), "the lengths differ");
        let mut alu = self.alu();
        if results.len() < FEW {
            for (index, result) in results.iter_mut().enumerate() {
                *result = self.evaluate(
                    &mut alu,
                    op,
                    &std::array::from_fn::<_, COUNT, _>(|place| operands[place][index]),
                );
            }
        } else if let (&[a, b], true) = (&operands[..], kernel::has::<P>(op)) {
            let mut kernel = Kernel::new(self.vectors);
            for ((a, b), results) in a.chunks(LENGTH).zip(b.chunks(LENGTH)).zip(results.chunks_mut(LENGTH)) {
                if kernel.run(op, self.rounding, [a, b], results) {
                    for (index, result) in results.iter_mut().enumerate().filter(|(_, word)| **word == nan())
                    {
                        *result = self.evaluate(&mut alu, op, &[a[index], b[index]]);
                    }
                }
            }
        } else {
            // With the operation a constant, the ALU's usual path is inlined.
            match (op, COUNT) {
                (Op::Add, 2) => self.each(&mut alu, Op::Add, operands, results),
                (Op::Sub, 2) => self.each(&mut alu, Op::Sub, operands, results),
                (Op::Mul, 2) => self.each(&mut alu, Op::Mul, operands, results),
                (Op::Div, 2) => self.each(&mut alu, Op::Div, operands, results),
                _ => self.each(&mut alu, op, operands, results),
            }
        }
        self.note(alu.flags);
    }

    /// Combines `first` with each word in turn, by an operation of two reals, and rounds each time.
    pub fn fold<P: Element>(&mut self, op: Op, first: Word<P>, words: &[Word<P>]) -> Word<P> {
        let (mut alu, mut total) = (self.alu(), first);
        for words in words.chunks(LENGTH) {
            let mut nans = [codec::unpack(total).is_nan(); LENGTH];
            mark_nans(words, &mut nans, self.vectors);
            for (&word, has_nan) in words.iter().zip(nans) {
                let has_nan = has_nan || total == nan();
                total = match op {
                    Op::Add => self.settle(&mut alu, Op::Add, &[total, word], has_nan),
                    _ => self.settle(&mut alu, op, &[total, word], has_nan),
                };
            }
        }
        self.note(alu.flags);
        total
    }

    /// The ALU's `narrow` of each element, to its own width.
    pub fn narrow<P: Element>(&mut self, words: &[Word<P>], widths: &[i64], results: &mut [Word<P>]) {
        assert!(words.len() == results.len() && widths.len() == results.len(), "the lengths differ");
        let mut alu = self.alu();
        for ((result, &word), &width) in results.iter_mut().zip(words).zip(widths) {
            // Every width has this integer, and none takes it.
            let width = Trits::integer(P::TRITS, width.clamp(0, 129).into()).and_then(Word::from_trits);
            let has_nan = codec::unpack(word).is_nan();
            *result = self.settle(&mut alu, Op::Narrow, &[word, width.unwrap_or_default()], has_nan);
        }
        self.note(alu.flags);
    }

    /// An ALU that has `x` up already, since that makes it quicker.
    pub(crate) fn alu(&self) -> Alu {
        let mut alu = Alu::new(AluKind::Fast, self.rounding);
        alu.flags = Flags::INEXACT;
        alu
    }

    pub(crate) fn choice(&self) -> Choice {
        match self.rounding {
            Rounding::Truncate => Choice::Truncate,
            Rounding::Nearest => Choice::Nearest,
        }
    }

    pub(crate) fn note(&mut self, flags: Flags) {
        for (flag, exception) in
            [(Flags::OVERFLOW, Exceptions::OVERFLOW), (Flags::UNDERFLOW, Exceptions::UNDERFLOW)]
        {
            if flags | flag == flags {
                self.exceptions |= exception;
            }
        }
    }

    #[inline(always)]
    fn each<P: Element, const COUNT: usize>(
        &mut self,
        alu: &mut Alu,
        op: Op,
        operands: [&[Word<P>]; COUNT],
        results: &mut [Word<P>],
    ) {
        for (start, results) in (0..).step_by(LENGTH).zip(results.chunks_mut(LENGTH)) {
            let mut nans = [false; LENGTH];
            for words in operands {
                mark_nans(&words[start..start + results.len()], &mut nans, self.vectors);
            }
            for (index, (result, has_nan)) in results.iter_mut().zip(nans).enumerate() {
                *result = self.settle(alu, op, &operands.map(|words| words[start + index]), has_nan);
            }
        }
    }

    /// One operation on any number of words.
    #[inline(never)]
    pub(crate) fn evaluate<P: Element>(&mut self, alu: &mut Alu, op: Op, words: &[Word<P>]) -> Word<P> {
        let has_nan = words.iter().any(|&word| codec::unpack(word).is_nan());
        self.settle(alu, op, words, has_nan)
    }

    #[inline(always)]
    fn settle<P: Element>(&mut self, alu: &mut Alu, op: Op, words: &[Word<P>], has_nan: bool) -> Word<P> {
        if has_nan {
            if !words.contains(&nan()) {
                self.exceptions |= Exceptions::INVALID;
            }
            return nan();
        }
        let Ok(result) = alu.apply(op, words) else {
            self.exceptions |= Exceptions::INVALID;
            return nan();
        };
        let infinity = codec::pack::<P>(Real::infinity(P::Lane::ZERO));
        if result.planes().0 == infinity.planes().0 {
            self.note_pole(op, words, result);
        }
        result
    }

    /// A step or a directed rounding past Omega is no pole.
    #[cold]
    #[inline(never)]
    fn note_pole<P: Element>(&mut self, op: Op, words: &[Word<P>], result: Word<P>) {
        let are_finite = words.iter().all(|&word| !codec::unpack(word).is_infinite());
        if are_finite && codec::unpack(result).is_infinite() && !matches!(op, Op::NextUp | Op::NextDown) {
            let mut alu = Alu::default();
            if alu.apply(op, words).is_ok() && alu.flags == Flags::NONE {
                self.exceptions |= Exceptions::POLE;
            }
        }
    }
}

/// Marks each word that is no real.
#[inline(never)]
fn mark_nans<P: Element>(words: &[Word<P>], nans: &mut [bool; LENGTH], vectors: Vectors) {
    vectors.run(
        #[inline(always)]
        move || {
            for (has_nan, &word) in nans.iter_mut().zip(words) {
                *has_nan |= codec::unpack(word).is_nan();
            }
        },
    );
}
