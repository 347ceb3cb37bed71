//! The time for one element of an array, with each set of vector instructions that the host has.

use std::{hint::black_box, time::Instant};

use rand_xoshiro::{
    Xoshiro256PlusPlus,
    rand_core::{RngCore, SeedableRng},
};
use tfpu_batch::{Batch, Element, Vectors};
use tfpu_isa_spec::{Op, Rounding, Word};

const COUNT: usize = 1 << 14;

/// Random signs and digits, and exponents from -8 to 8.
fn reals<P: Element>(seed: u64) -> Vec<Word<P>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut float =
        || f64::from_bits(random.next_u64() & !(0x7ff << 52) | (1015 + random.next_u64() % 16) << 52);
    let (floats, mut words): (Vec<f64>, _) =
        ((0..COUNT).map(|_| float()).collect(), vec![Word::default(); COUNT]);
    Batch::default().convert(&floats, &mut words);
    words
}

fn time<P: Element>(mut batch: Batch, op: Op) -> f64 {
    let (a, b, mut results) = (reals::<P>(1), reals(2), vec![Word::default(); COUNT]);
    let times = (0..100).map(|_| {
        let start = Instant::now();
        batch.apply(op, [&a, &b], black_box(&mut results));
        start.elapsed().as_secs_f64()
    });
    times.fold(f64::MAX, f64::min) * 1e9 / COUNT as f64
}

fn main() {
    println!("| add / mul, ns | mode | 8 trits | 16 | 32 | 64 | 128 |\n|---|---|--:|--:|--:|--:|--:|");
    for vectors in Vectors::all() {
        for mode in Rounding::ALL {
            let mut batch = Batch::new(mode);
            batch.vectors = vectors;
            let times = [time::<u8>, time::<u16>, time::<u32>, time::<u64>, time::<u128>]
                .map(|time| format!("{:.1} / {:.1}", time(batch, Op::Add), time(batch, Op::Mul)));
            println!("| `{}` | {mode} | {} |", vectors.name(), times.join(" | "));
        }
    }
}
