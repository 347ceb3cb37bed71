//! The time of one operation, on each datapath. `peers/run` sets the fast one beside other libraries.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use rand_xoshiro::{
    Xoshiro256PlusPlus,
    rand_core::{RngCore, SeedableRng},
};
use tfpu_emulator::{Alu, AluKind, Op, Query, Rounding, Word64};
use tfpu_isa_spec::{Dyadic, Format, Trits, Value};

/// Positive reals with every digit random, and exponents within `reach` of zero.
fn reals(width: u32, reach: u32) -> Vec<Trits> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut real = || {
        let bits = u128::from(random.next_u64()) << 64 | u128::from(random.next_u64()) | 1 << 127;
        let x = Dyadic::new(bits, i64::from(random.next_u32() % (2 * reach + 1)) - i64::from(reach) - 127);
        Value::real(Format::new(width).round(&x, Rounding::Truncate).value).encode(width)
    };
    (0..1026).filter_map(|_| real()).collect()
}

fn random_operands(criterion: &mut Criterion, name: &str, kind: AluKind, width: u32, ops: &[Op]) {
    let mut group = criterion.benchmark_group(format!("{name}-{width}"));
    group.throughput(Throughput::Elements(1));
    for &op in ops {
        let (words, mut alu) =
            (reals(width, if op.is_elementary() { 4 } else { 20 }), Alu::new(kind, Rounding::Truncate));
        let mut cases = words.windows(op.arity().unwrap_or(2)).cycle();
        group.bench_function(op.mnemonic(), |bencher| {
            bencher.iter(|| cases.next().map(|operands| alu.evaluate(op, width, operands)))
        });
    }
}

/// Each line is timed with K as an exponent near zero, and as one 10^18 away.
fn near_and_far(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("gap-128");
    for line in [
        "mul 0.3+0x7pKi, 0.7+0x5pKi",
        "div 0.3+0x7pKi, 0.7+0x5pKi",
        "dot [0.3, 0x7pK], [0.7, 0.9]",
        "abs 0.3+0x7pKi",
        "qsum 0.3, 0x7pK, 0.7",
    ] {
        for (gap, exponent) in [("near", "-2"), ("far", "-1000000000000000000")] {
            let Ok(Query::Apply(op, literals)) = line.replace('K', exponent).parse() else { continue };
            let words: Vec<Trits> = literals
                .iter()
                .flat_map(|literal| literal.to_word(128, Rounding::Truncate))
                .map(|word| word.value)
                .collect();
            group.bench_function(format!("{}-{gap}", op.mnemonic()), |bencher| {
                bencher.iter(|| Alu::default().evaluate(op, 128, black_box(&words)))
            });
        }
    }
}

fn literals(criterion: &mut Criterion) {
    for (name, text) in
        [("0.1", "0.1"), ("1e1000000000", "1e1000000000"), ("omega", "0x1p6148914691236517205")]
    {
        let round_trip =
            || black_box(text).parse::<Word64>().and_then(|word| word.to_string().parse::<Word64>());
        criterion.bench_function(&format!("read-print-read/{name}"), |bencher| bencher.iter(round_trip));
    }
}

fn main() {
    let second = std::time::Duration::from_secs(1);
    let mut criterion =
        Criterion::default().warm_up_time(second / 4).measurement_time(second).configure_from_args();
    let arithmetic = [Op::Add, Op::Mul, Op::Div, Op::Sqrt, Op::Fma];
    random_operands(&mut criterion, "gate", AluKind::Gate, 64, &arithmetic);
    random_operands(&mut criterion, "fast", AluKind::Fast, 128, &arithmetic);
    random_operands(
        &mut criterion,
        "functions",
        AluKind::Fast,
        64,
        &[Op::Exp, Op::Log, Op::Sin, Op::Tan, Op::Pow, Op::Atan],
    );
    near_and_far(&mut criterion);
    literals(&mut criterion);
    criterion.final_summary();
}
