//! Seeded cases at every width. `TFPU_SEED` picks another seed, and `TFPU_SCALE` multiplies the
//! number of cases.

use num_traits::{Signed, Zero};
use tfpu_emulator::{Alu, AluKind, Op, Rounding, Trits, Type};
use tfpu_isa_spec::WIDTHS;
use tfpu_lab::vectors::{Case, Words, cases};

use crate::{
    agrees,
    oracle::{
        series,
        words::{self, Fmt, decode, int, two_to},
    },
    value,
};

pub fn setting(name: &str) -> u64 {
    std::env::var(name).map_or(1, |text| text.parse().unwrap())
}

fn sample(op: Op, count: usize) -> impl Iterator<Item = (Case, Rounding)> {
    let settings = WIDTHS.into_iter().flat_map(|width| Rounding::ALL.map(|mode| (width, mode)));
    settings.flat_map(move |(width, mode)| {
        let seed = 2 * setting("TFPU_SEED") + mode as u64;
        cases(op, width, mode, seed)
            .take(count * setting("TFPU_SCALE") as usize)
            .map(move |case| (case, mode))
    })
}

#[test]
fn every_operation_matches_the_oracle() {
    for &op in Op::ALL.iter().filter(|op| ![Op::Cexp, Op::Clog, Op::Cpow].contains(op)) {
        let count = match op {
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Fma | Op::Sqrt => 400,
            _ if op.is_elementary() => 30,
            _ => 60,
        };
        let known =
            sample(op, count).filter(|(case, mode)| agrees(AluKind::Fast, op, &case.operands, *mode)).count();
        assert!(known > 3 * count, "the oracle knew only {known} cases of {op:?}");
    }
}

/// This reaches the exponents that the oracle cannot. It shows closure at every width too.
#[test]
fn the_gate_datapath_matches_the_fast_one_and_makes_only_data() {
    for &op in Op::ALL {
        let is_common =
            [Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Fma, Op::Sqrt, Op::Dot, Op::Lt].contains(&op);
        for (case, mode) in sample(op, if is_common { 2000 } else { 100 }) {
            assert_eq!(
                Alu::new(AluKind::Gate, mode).evaluate(op, case.operands[0].width(), &case.operands),
                case.outcome,
                "{case} {mode}"
            );
            assert!(case.outcome.map_or(true, |result| result.value.type_of().is_data()), "{case}");
        }
    }
}

#[test]
fn every_operation_over_every_pair_of_types() {
    for width in WIDTHS {
        let mut source = Words::new(width, setting("TFPU_SEED"), 0);
        let in_reach = |word: &Trits| value(*word) != words::Val::Far;
        let mut samples: Vec<Trits> = source
            .types()
            .into_iter()
            .map(|word_type| std::iter::repeat_with(|| source.of_type(word_type)).find(in_reach).unwrap())
            .collect();
        let specials = [1, -1, 0]
            .into_iter()
            .filter(|&sign| sign != 0 || width >= 32)
            .map(|sign| words::infinity(sign, width as usize));
        samples.extend(specials.map(|word| word.parse::<Trits>().unwrap()).chain(Trits::integer(width, 1)));
        for (&op, a, b) in Op::ALL
            .iter()
            .flat_map(|op| samples.iter().map(move |a| (op, a)))
            .flat_map(|(op, a)| samples.iter().map(move |b| (op, a, b)))
        {
            let operands = match op.arity().unwrap_or(2) {
                1 if a != b => continue,
                3 if op != Op::Fma => vec![*a, *b, samples[samples.len() - 1]],
                count => [*a, *b].into_iter().cycle().take(count).collect(),
            };
            if !agrees(AluKind::Check, op, &operands, Rounding::Truncate) {
                assert!(
                    op.is_elementary() || matches!(op, Op::Scale | Op::NextUp | Op::NextDown),
                    "{op:?} {operands:?}"
                );
                assert_ne!(Alu::default().evaluate(op, width, &operands), Err(tfpu_emulator::TrapKind::Type));
            }
        }
    }
}

#[test]
fn both_classifiers_match_the_oracle_near_every_type() {
    for width in WIDTHS {
        let mut source = Words::new(width, setting("TFPU_SEED"), 1);
        for index in 0..3000 * setting("TFPU_SCALE") as u32 {
            let word = source.any();
            let word = if index % 2 == 0 {
                word
            } else {
                word.with(index / 2 % width, tfpu_isa_spec::Trit::ALL[index as usize % 3])
            };
            let number = Alu::new(AluKind::Check, Rounding::Truncate)
                .evaluate(Op::TypeOf, width, &[word])
                .unwrap()
                .value;
            assert_eq!(
                Type::ALL[number.to_integer().unwrap() as usize].name(),
                decode(&word.to_string()).0,
                "{word:?}"
            );
        }
    }
}

#[test]
fn complex_functions_are_within_one_ulp_a_lane() {
    for op in [Op::Cexp, Op::Clog, Op::Cpow] {
        let mut judged = 0;
        for (case, _) in sample(op, 50).filter(|(case, _)| case.operands[0].width() >= 32) {
            let parts: Option<Vec<_>> = case.operands.iter().map(|&word| value(word).parts()).collect();
            let is_plain = |parts: &Vec<Vec<_>>| {
                parts.iter().all(|z| z.iter().all(series::in_reach) && z[2..].iter().all(Zero::is_zero))
            };
            let Some(parts) = parts.filter(is_plain).filter(|_| !case.operands[0].is_zero()) else {
                continue;
            };
            let (z, w) = (&parts[0], &parts[parts.len() - 1]);
            let log = [series::log(&(&z[0] * &z[0] + &z[1] * &z[1])) / int(2), series::angle(&z[0], &z[1])];
            let power = if op == Op::Cexp {
                [z[0].clone(), z[1].clone()]
            } else {
                [&w[0] * &log[0] - &w[1] * &log[1], &w[0] * &log[1] + &w[1] * &log[0]]
            };
            let exact = match op {
                Op::Clog => log,
                _ if power[0].abs() > int(400) => continue,
                _ => series::cos_sin(&power[1]).map(|part| {
                    if part.abs() < two_to(-900) { int(0) } else { part * series::exp(&power[0]) }
                }),
            };
            let (word, lanes) =
                (case.outcome.unwrap().value, if exact.iter().any(Zero::is_zero) { 1 } else { 2 });
            let Some(given) = value(word).parts() else { continue };
            for (given, exact) in given.iter().zip(&exact) {
                let ulp = if exact.is_zero() {
                    int(0)
                } else {
                    Fmt::lanes(word.width() as usize, lanes).ulp(words::exponent(exact))
                };
                assert!((given - exact).abs() <= ulp, "{case}");
            }
            judged += 1;
        }
        assert!(judged > 50, "{op:?}: only {judged}");
    }
}
