//! The real functions beside MPFR's, from packed word to packed word.

use std::hint::black_box;

use tfpu_emulator::{Alu, Op, Word};
use tfpu_isa_spec::{Dyadic, Plane, Shape, Value};

use crate::{
    mpfr::{Float, Function},
    operands::{numbers, words},
    race,
};

const CASES: usize = 2000;

/// The exponents of the operands: usual ones, and then small and large ones.
const RANGES: [(i64, i64); 3] = [(-5, 5), (-40, -6), (6, 25)];

/// Our time and MPFR's in nanoseconds, for operands that the function takes, if there are any.
fn time<P: Plane>(op: Op, function: Function, exponents: (i64, i64)) -> Option<[f64; 2]> {
    let (arity, mut alu) = (op.arity()?, Alu::default());
    let all = words::<P>(&numbers(8 * arity * CASES, exponents, true), Shape::Number, 1);
    // MPFR gives up at once on a result outside its own, far narrower, range.
    let is_fair = |case: &&[Word<P>]| match alu.apply(op, case).map(|result| Value::decode(result.trits())) {
        Ok(Value::Finite(_, parts)) => i32::try_from(parts[0].log2() * 4).is_ok(),
        _ => false,
    };
    let cases: Vec<&[Word<P>]> = all.chunks(arity).filter(is_fair).take(CASES).collect();
    let float = |word: &Word<P>| match Value::decode(word.trits()) {
        Value::Finite(_, parts) => Float::new(&parts[0], P::TRITS),
        _ => unreachable!("the operands are reals"),
    };
    let floats: Vec<Vec<Float>> = cases.iter().map(|case| case.iter().map(float).collect()).collect();
    let mut result = Float::new(&Dyadic::ONE, P::TRITS);
    let ours = &mut || cases.iter().for_each(|case| _ = black_box(alu.apply(op, case)));
    let theirs = &mut || floats.iter().for_each(|case| result.assign(function, case));
    (cases.len() == CASES).then(|| race(20, [ours, theirs]).map(|seconds| seconds * 1e9 / CASES as f64))
}

/// The cells for one width: the times on usual operands, their ratio, and the worst in any range.
fn cells<P: Plane>(op: Op, function: Function) -> String {
    let times: Vec<[f64; 2]> =
        RANGES.into_iter().filter_map(|range| time::<P>(op, function, range)).collect();
    let worst = times.iter().map(|[ours, theirs]| ours / theirs).fold(0.0, f64::max);
    let [ours, theirs] = times[0];
    format!("{ours:.0} | {theirs:.0} | {:.2} | {worst:.2}", ours / theirs)
}

pub fn report() {
    println!(
        "| function | 64 trits, ns | MPFR, ns | ratio | worst | 128 trits, ns | MPFR, ns | ratio | worst |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
    for (op, function) in Op::ALL.iter().filter_map(|&op| Some((op, Function::of(op)?))) {
        println!(
            "| `{}` | {} | {} |",
            op.mnemonic(),
            cells::<u64>(op, function),
            cells::<u128>(op, function)
        );
    }
}
