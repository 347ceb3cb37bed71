//! The time of one operation, on the gate datapath, and of reading and printing a literal.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use rand_xoshiro::{
    Xoshiro256PlusPlus,
    rand_core::{RngCore, SeedableRng},
};
use tfpu_emulator::{Alu, AluKind, Op, Rounding, Word64};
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

fn gate(criterion: &mut Criterion, width: u32) {
    let mut group = criterion.benchmark_group(format!("gate-{width}"));
    group.throughput(Throughput::Elements(1));
    for op in [Op::Add, Op::Mul, Op::Div, Op::Sqrt, Op::Fma] {
        let (words, mut alu) = (reals(width, 20), Alu::new(AluKind::Gate, Rounding::Truncate));
        let mut cases = words.windows(op.arity().unwrap_or(2)).cycle();
        group.bench_function(op.mnemonic(), |bencher| {
            bencher.iter(|| cases.next().map(|operands| alu.evaluate(op, width, operands)))
        });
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
    gate(&mut criterion, 64);
    literals(&mut criterion);
    criterion.final_summary();
}
