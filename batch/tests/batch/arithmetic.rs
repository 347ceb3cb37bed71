//! Operations and comparisons, element by element.

use std::cmp::Ordering;

use pretty_assertions::assert_eq;
use tfpu_batch::{Batch, Class, Element, Exceptions, nan, total_order};
use tfpu_emulator::Number;
use tfpu_isa_spec::{Op, Rounding, Trits, Type, Word, Word16};

use crate::{
    at_every_width,
    words::{Random, batches, every_word, expected, is_real},
};

fn check<P: Element, const COUNT: usize>(op: Op, operands: [&[Word<P>]; COUNT]) {
    let at = |index: usize| operands.map(|words| words[index]);
    for mode in Rounding::ALL {
        let wanted: Vec<_> = (0..operands[0].len()).map(|index| expected(op, &at(index), mode)).collect();
        let exceptions = wanted.iter().fold(Exceptions::POLE, |all, result| all | result.1);
        for mut batch in batches(mode) {
            let mut results = vec![Word::default(); wanted.len()];
            batch.apply(op, operands, &mut results);
            if let Some(index) = (0..wanted.len()).find(|&index| results[index] != wanted[index].0) {
                panic!(
                    "{op:?} {:?} gave {:?}, not {:?}: {batch:?}",
                    at(index),
                    results[index],
                    wanted[index].0
                );
            }
            assert_eq!(batch.exceptions | Exceptions::POLE, exceptions, "{op:?} {:?} {batch:?}", at(0));
        }
    }
}

fn eight_trit_reals() -> Vec<Word<u8>> {
    every_word().into_iter().filter(|&word| is_real(word) || word == nan()).collect()
}

#[test]
fn every_pair_at_eight_trits() {
    let reals = eight_trit_reals();
    assert_eq!(reals.len(), 1050);
    for &word in &reals {
        for op in [Op::Add, Op::Sub, Op::Mul, Op::Div] {
            check(op, [&vec![word; reals.len()], &reals]);
        }
    }
}

#[test]
fn seeded_cases_at_every_width() {
    fn seeded<P: Element>() {
        let mut random = Random::new(P::TRITS.into());
        let [a, b] = [(); 2].map(|()| random.words::<P>(6000));
        // Short runs tell the exceptions apart, and long ones cross blocks.
        for (start, length) in (0..).step_by(9).zip([1, 7, 9].repeat(100)).chain([(0, 6000)]) {
            for op in [Op::Add, Op::Sub, Op::Mul, Op::Div] {
                check(op, [&a[start..start + length], &b[start..start + length]]);
            }
        }
        for op in [Op::Sub, Op::Mul, Op::Min, Op::AddUp] {
            check(op, [&a[..300], &a[..300]]);
        }
        check(Op::Sqrt, [&a[..300]]);
        check(Op::Fma, [&a[..300], &b[..300], &b[300..600]]);
    }
    at_every_width!(seeded);
}

#[test]
fn a_fold_rounds_at_each_step() {
    fn seeded<P: Element>() {
        let mut random = Random::new(10);
        for (length, mode) in (0..40).chain([300; 4]).zip(Rounding::ALL.into_iter().cycle()) {
            let (first, mut words) = (random.word::<P>(), random.words::<P>(length));
            words.retain(|&word| length < 300 || word != nan());
            for op in [Op::Add, Op::Mul, Op::Max] {
                let wanted = words.iter().fold((first, Exceptions::NONE), |(total, all), &word| {
                    let (total, exceptions) = expected(op, &[total, word], mode);
                    (total, all | exceptions)
                });
                let mut batch = Batch::new(mode);
                assert_eq!((batch.fold(op, first, &words), batch.exceptions), wanted);
            }
        }
    }
    at_every_width!(seeded);
}

#[test]
fn any_other_word_is_an_invalid_nan() {
    fn reserved<P: Element>() {
        assert_eq!(nan::<P>().type_of(), Type::Unassigned);
        // Words with few points are the likeliest to be taken for reals.
        let mut random = Random::new(1);
        let words: Vec<Word<P>> = (0..3000)
            .map(|_| {
                let (word, place) = (random.word::<P>().trits(), random.below(P::TRITS));
                Word::from_trits(word.with(place, tfpu_isa_spec::Trit::ALL[random.below(3) as usize]))
                    .unwrap()
            })
            .collect();
        others(&words);
    }
    fn others<P: Element>(words: &[Word<P>]) {
        for mut batch in batches(Rounding::Truncate) {
            let (mut classes, mut results) = (vec![Class::Zero; words.len()], words.to_vec());
            batch.classify(words, &mut classes);
            batch.apply(Op::Add, [words, &vec![Word::default(); words.len()]], &mut results);
            for ((&word, class), result) in words.iter().zip(classes).zip(results) {
                assert_eq!(
                    (class != Class::Nan, result),
                    (is_real(word), if is_real(word) { word } else { nan() })
                );
            }
            assert_eq!(batch.exceptions, Exceptions::INVALID);
        }
    }
    at_every_width!(reserved);
    others(&every_word());
}

#[test]
fn only_an_exact_infinity_from_finite_operands_is_a_pole() {
    let exceptions = |op, a: &str, b: &str| {
        let (mut batch, words) = (Batch::default(), [a, b].map(|text| [text.parse::<Word16>().unwrap()]));
        batch.apply(op, [&words[0], &words[1]], &mut [Word::default()]);
        batch.exceptions
    };
    assert_eq!(exceptions(Op::Div, "-1.0", "0"), Exceptions::POLE);
    assert_eq!(exceptions(Op::Pow, "0", "-2.0"), Exceptions::POLE);
    assert_eq!(exceptions(Op::Div, "inf", "0"), Exceptions::NONE);
    assert_eq!(exceptions(Op::MulUp, "1e6000", "1e6000"), Exceptions::OVERFLOW);
}

#[test]
fn the_order_is_that_of_the_alu() {
    fn ordered<P: Element>(a: &[Word<P>], b: &[Word<P>]) {
        let order = |a: Word<P>, b: Word<P>| {
            Number::from(a).partial_cmp(&b.into()).filter(|_| a != nan() && b != nan())
        };
        let (batch, mut orders) = (Batch::default(), vec![None; a.len()]);
        batch.compare(a, b, &mut orders);
        assert!(a.iter().zip(b).map(|(&a, &b)| order(a, b)).eq(orders));
        for pair in batch.argsort(b).windows(2) {
            let (first, next) = (b[pair[0]], b[pair[1]]);
            assert!(if first == next {
                pair[0] < pair[1]
            } else {
                next == nan() || order(first, next) == Some(Ordering::Less)
            });
            assert_eq!(total_order(first, next).is_lt(), first != next);
        }
    }
    fn seeded<P: Element>() {
        let mut random = Random::new(2);
        ordered::<P>(&random.words(2000), &random.words(2000));
    }
    at_every_width!(seeded);
    let reals = eight_trit_reals();
    reals.iter().for_each(|&word| ordered(&vec![word; reals.len()], &reals));
}

#[test]
fn operations_with_an_integer() {
    fn seeded<P: Element>() {
        let mut random = Random::new(3);
        for mode in Rounding::ALL {
            for word in random.words::<P>(600) {
                let integer = i64::from(random.below(140)) - 6;
                let operands =
                    [word, Word::from_trits(Trits::integer(P::TRITS, integer.into()).unwrap()).unwrap()];
                for op in [Op::Scale, Op::Narrow] {
                    let (mut batch, mut result) = (Batch::new(mode), [word]);
                    let perform = if op == Op::Scale { Batch::scale } else { Batch::narrow };
                    perform(&mut batch, &[word], &[integer], &mut result);
                    assert_eq!(
                        (result[0], batch.exceptions),
                        expected(op, &operands, mode),
                        "{op:?} {operands:?}"
                    );
                }
                let (mut batch, mut exponent) = (Batch::new(mode), [0]);
                batch.exponents(&[word], &mut exponent);
                let wanted = expected(Op::Exponent, &[word], mode).0.trits().to_integer();
                let given = (batch.exceptions == Exceptions::NONE).then_some(exponent[0]);
                assert_eq!(given, wanted.and_then(|n| n.try_into().ok()));
            }
        }
    }
    at_every_width!(seeded);
}
