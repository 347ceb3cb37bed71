//! The time of one operation on the gate datapath.

use std::{hint::black_box, time::Instant};

use rand_xoshiro::{
    Xoshiro256PlusPlus,
    rand_core::{RngCore, SeedableRng},
};
use tfpu_emulator::{Alu, AluKind, Op, Rounding};
use tfpu_isa_spec::{Dyadic, Format, Trits, Value};

const WIDTH: u32 = 64;

/// How often the cases are timed. The quickest pass counts.
const PASSES: usize = 100;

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

fn main() {
    let (words, mut alu) = (reals(WIDTH, 20), Alu::new(AluKind::Gate, Rounding::Truncate));
    for op in [Op::Add, Op::Mul, Op::Div, Op::Sqrt, Op::Fma] {
        let cases = words.windows(op.arity().unwrap_or(2));
        let pass = |_| {
            let start = Instant::now();
            cases.clone().for_each(|operands| _ = black_box(alu.evaluate(op, WIDTH, operands)));
            start.elapsed().as_secs_f64() * 1e6 / cases.len() as f64
        };
        println!(
            "{}\t{:.1} microseconds",
            op.mnemonic(),
            (0..PASSES).map(pass).fold(f64::INFINITY, f64::min)
        );
    }
}
