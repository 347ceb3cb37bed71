//! Every word and every pair of words of 8 trits.

use std::collections::HashMap;

use tfpu_emulator::{Alu, AluKind, Answer, Op, Rounding, TrapKind, Trits, Type};
use tfpu_isa_spec::Trit;

use crate::{
    agrees,
    oracle::{
        self, Exact,
        words::{self, Val},
    },
    value,
};

fn all_words() -> impl Iterator<Item = Trits> {
    let word = |code: usize| {
        (0..8).fold(Trits::zero(8), |word, place| word.with(place, Trit::ALL[code / 3_usize.pow(place) % 3]))
    };
    (0..6561).map(word)
}

fn data() -> Vec<(Trits, Val)> {
    all_words().filter(|word| word.type_of().is_data()).map(|word| (word, value(word))).collect()
}

/// Every pair of data words gives the oracle's answer, and that answer is data or a trap.
fn every_pair(ops: &[Op], modes: &[Rounding]) {
    let data = data();
    // Far fewer results than pairs are distinct, so the oracle rounds each only once.
    let mut answers = HashMap::new();
    for (&op, (a, x), (b, y)) in ops
        .iter()
        .flat_map(|op| data.iter().map(move |a| (op, a)))
        .flat_map(|(op, a)| data.iter().map(move |b| (op, a, b)))
    {
        let exact = oracle::exact(op.mnemonic(), &[x, y], 8, false);
        for &mode in modes {
            let (outcome, nearest) =
                (Alu::new(AluKind::Fast, mode).evaluate(op, 8, &[*a, *b]), mode == Rounding::Nearest);
            assert!(outcome.map_or(true, |result| result.value.type_of().is_data()));
            match &exact {
                Exact::Trap(kind) => {
                    assert_eq!(outcome.map_err(TrapKind::name), Err(*kind), "{op:?} {a:?} {b:?}")
                }
                Exact::Value(Val::Num(parts)) => {
                    let key = (parts[0].numer().clone(), parts[0].denom().clone(), nearest);
                    let expected = answers
                        .entry(key)
                        .or_insert_with(|| words::answer(&Val::Num(parts.clone()), 0, 8, nearest));
                    assert_eq!(&Answer::from(outcome).to_string(), expected, "{op:?} {a:?} {b:?} {mode}");
                }
                _ => {
                    let expected = oracle::answer(op.mnemonic(), &[x, y], 8, nearest);
                    assert_eq!(
                        Some(Answer::from(outcome).to_string()),
                        expected,
                        "{op:?} {a:?} {b:?} {mode}"
                    );
                }
            }
        }
    }
}

#[test]
fn every_sum_and_difference() {
    every_pair(&[Op::Add, Op::Sub], &Rounding::ALL);
}

#[test]
fn every_product_and_quotient() {
    every_pair(&[Op::Mul, Op::Div, Op::Narrow, Op::Scale], &Rounding::ALL);
}

#[test]
fn every_pair_under_the_operations_that_do_not_round() {
    every_pair(&[Op::Rem, Op::Eq, Op::Lt, Op::Le, Op::And, Op::Or, Op::Xor], &[Rounding::Truncate]);
}

/// Every real meets a spread of others, and so does every integer.
#[test]
fn remainders_bounds_and_bit_operations() {
    let data = data();
    let ops = [
        [Op::Fmod, Op::Remainder, Op::Hypot, Op::AddUp, Op::SubDown, Op::MulUp, Op::MulDown, Op::DivUp]
            .as_slice(),
        &[Op::Iand, Op::Ior, Op::Ixor, Op::Ishl, Op::Ishr],
    ];
    for (ops, word_type) in ops.into_iter().zip([Type::Real, Type::Integer]) {
        let words: Vec<Trits> =
            data.iter().map(|word| word.0).filter(|word| word.type_of() == word_type).collect();
        let pairs =
            words.iter().flat_map(|&a| words.iter().map(move |&b| [a, b])).step_by((words.len() / 24) | 1);
        for (index, pair) in pairs.enumerate() {
            assert!(agrees(
                AluKind::Check,
                ops[index % ops.len()],
                &pair,
                Rounding::ALL[index / ops.len() % 2]
            ));
        }
    }
}

/// The other operations on two words make only data too. `pow` and its kin, which are slow, meet
/// each word but not each pair.
#[test]
fn no_other_operation_on_a_pair_makes_anything_but_data() {
    let (data, mut alu) = (data(), Alu::default());
    for &op in Op::ALL.iter().filter(|op| op.takes(2) && ![Op::Add, Op::Sub, Op::Mul, Op::Div].contains(op)) {
        let stride = if op.is_elementary() || op.arity().is_none() { 97 } else { 1 };
        for (a, b) in data.iter().flat_map(|a| data.iter().map(move |b| (a.0, b.0))).step_by(stride) {
            assert!(
                alu.evaluate(op, 8, &[a, b]).map_or(true, |result| result.value.type_of().is_data()),
                "{op:?} {a:?} {b:?}"
            );
        }
    }
}

/// The operations take turns over these forty million pairs.
#[test]
fn every_pair_with_an_unassigned_word_is_a_type_trap() {
    let words: Vec<_> = all_words().map(|word| (word, word.type_of().is_data())).collect();
    let (mut alu, mut ops) = (Alu::default(), Op::ALL.iter().filter(|op| op.arity() == Some(2)).cycle());
    for (a, b) in words.iter().flat_map(|a| words.iter().map(move |b| (a, b))).filter(|(a, b)| !(a.1 && b.1))
    {
        assert_eq!(alu.evaluate(*ops.next().unwrap(), 8, &[a.0, b.0]), Err(TrapKind::Type), "{a:?} {b:?}");
    }
}

#[test]
fn every_word_under_every_unary_operation_on_both_datapaths() {
    for &op in Op::ALL.iter().filter(|op| op.takes(1)) {
        let stride = if op.is_elementary() { 11 } else { 1 };
        for mode in Rounding::ALL {
            let known =
                all_words().step_by(stride).filter(|&word| agrees(AluKind::Check, op, &[word], mode)).count();
            assert!(known * stride > 5000, "{op:?}");
        }
    }
}
