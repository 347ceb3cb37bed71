//! Single operations, from packed word to packed word.

use std::hint::black_box;

use rand_xoshiro::{
    Xoshiro256PlusPlus,
    rand_core::{RngCore, SeedableRng},
};
use softfloat_sys::{f64_add, f64_div, f64_mul, f64_mulAdd, f64_sqrt, float64_t};
use softposit::P32E2;
use tfpu_emulator::{Alu, AluKind, Op, Rounding, Word};
use tfpu_isa_spec::{Dyadic, Format, Plane, Shape, Value};

use crate::race;

/// So many cases that the host cannot learn their branches by heart.
const CASES: usize = 1 << 16;
const ROUNDS: usize = 200;

/// Exact operands with random signs and digits, and exponents within `reach` of zero.
fn operands(count: usize, reach: u32, signed: bool) -> Vec<Dyadic> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let operand = |_| {
        let bits = u128::from(random.next_u64()) << 64 | u128::from(random.next_u64()) | 1 << 127;
        let exponent = i64::from(random.next_u32() % (2 * reach + 1)) - i64::from(reach);
        Dyadic::new(bits, exponent - 127).negated_if(signed && random.next_u32() & 1 == 1)
    };
    (0..count).map(operand).collect()
}

fn words<P: Plane>(parts: &[Dyadic], shape: Shape, lanes: usize) -> Vec<Word<P>> {
    let format = Format::of_lanes(P::TRITS, lanes as u32);
    let word = |parts: &[Dyadic]| {
        let parts = parts.iter().map(|part| format.round(part, Rounding::Truncate).value).collect();
        Word::from_trits(Value::Finite(shape, parts).encode(P::TRITS).unwrap()).unwrap()
    };
    parts.chunks(lanes).map(word).collect()
}

/// A pass over independent cases. Every result is kept from the optimiser.
fn pass<T: Copy, R, const ARITY: usize>(
    values: Vec<T>,
    mut operation: impl FnMut([T; ARITY]) -> R,
) -> impl FnMut() {
    move || black_box(&values).as_chunks().0.iter().for_each(|&case| _ = black_box(operation(case)))
}

/// Our pass. The mode and the datapath are known only at run time, and flags are kept.
macro_rules! ours {
    ($op:ident, $arity:literal, $words:expr, $mode:expr) => {{
        let mut alu = black_box(Box::new(Alu::new(AluKind::Fast, $mode)));
        pass::<_, _, $arity>($words, move |case| alu.apply(Op::$op, &case).unwrap())
    }};
}

fn row(work: &str, peer: &str, [truncate, nearest, theirs]: [f64; 3]) -> [f64; 2] {
    let [t, n, p] = [truncate, nearest, theirs].map(|seconds| seconds * 1e9 / CASES as f64);
    println!("| {work} | {t:.1} | {n:.1} | {peer} | {p:.1} | {:.2} | {:.2} |", t / p, n / p);
    [t / p, n / p]
}

macro_rules! scalar {
    ($plane:ty, $op:ident, $arity:literal, $peer:literal, $convert:expr, $theirs:expr) => {{
        let exact = operands($arity * CASES, 20, Op::$op != Op::Sqrt);
        let words = words::<$plane>(&exact, Shape::Number, 1);
        let theirs = &mut pass::<_, _, $arity>(exact.iter().map(|x| $convert(x.to_f64())).collect(), $theirs);
        let times = race(
            ROUNDS,
            [
                &mut ours!($op, $arity, words.clone(), Rounding::Truncate),
                &mut ours!($op, $arity, words, Rounding::Nearest),
                theirs,
            ],
        );
        row(&format!("{}, {} trits", Op::$op.mnemonic(), <$plane>::BITS), $peer, times)
    }};
}

macro_rules! compound {
    ($work:literal, $op:ident, $shape:ident, $lanes:literal) => {{
        let reals = words::<u64>(&operands(2 * CASES, 20, true), Shape::Number, 1);
        let words = words::<u64>(&operands(2 * $lanes * CASES, 20, true), Shape::$shape, $lanes);
        let (truncate, nearest) = (
            &mut ours!($op, 2, words.clone(), Rounding::Truncate),
            &mut ours!($op, 2, words, Rounding::Nearest),
        );
        row(
            $work,
            "our real mul",
            race(ROUNDS, [truncate, nearest, &mut ours!(Mul, 2, reals, Rounding::Truncate)]),
        );
    }};
}

fn mean(ratios: [[f64; 2]; 5]) {
    let [truncate, nearest] =
        [0, 1].map(|mode| ratios.iter().map(|ratio| ratio[mode]).product::<f64>().powf(0.2));
    println!("| *geometric mean* | | | | | **{truncate:.2}** | {nearest:.2} |");
}

pub fn report() {
    println!(
        "| operation | truncate, ns | nearest, ns | peer | peer, ns | ratio | ratio, nearest |\n|---|--:|--:|---|--:|--:|--:|"
    );
    let double = |x: f64| float64_t { v: x.to_bits() };
    // SAFETY: SoftFloat's functions take plain values, and touch only its thread-local flags.
    mean([
        scalar!(u64, Add, 2, "SoftFloat f64", double, |[a, b]| unsafe { f64_add(a, b) }),
        scalar!(u64, Mul, 2, "SoftFloat f64", double, |[a, b]| unsafe { f64_mul(a, b) }),
        scalar!(u64, Div, 2, "SoftFloat f64", double, |[a, b]| unsafe { f64_div(a, b) }),
        scalar!(u64, Sqrt, 1, "SoftFloat f64", double, |[a]| unsafe { f64_sqrt(a) }),
        scalar!(u64, Fma, 3, "SoftFloat f64", double, |[a, b, c]| unsafe { f64_mulAdd(a, b, c) }),
    ]);
    mean([
        scalar!(u32, Add, 2, "softposit P32", P32E2::from_f64, |[a, b]| a + b),
        scalar!(u32, Mul, 2, "softposit P32", P32E2::from_f64, |[a, b]| a * b),
        scalar!(u32, Div, 2, "softposit P32", P32E2::from_f64, |[a, b]| a / b),
        scalar!(u32, Sqrt, 1, "softposit P32", P32E2::from_f64, |[a]: [P32E2; 1]| a.sqrt()),
        scalar!(u32, Fma, 3, "softposit P32", P32E2::from_f64, |[a, b, c]: [P32E2; 3]| a.mul_add(b, c)),
    ]);
    compound!("complex mul, 64 trits", Mul, Number, 2);
    compound!("vec4 dot, 64 trits", Dot, Vector, 4);

    println!("\n| function, 64 trits | microseconds |\n|---|--:|");
    for op in [Op::Exp, Op::Log, Op::Sin] {
        let (words, mut alu) =
            (words::<u64>(&operands(4096, 5, op != Op::Log), Shape::Number, 1), Alu::default());
        let [seconds] = race(30, [&mut pass(words, |case: [_; 1]| alu.apply(op, &case))]);
        println!("| {} | {:.2} |", op.mnemonic(), seconds * 1e6 / 4096.0);
    }
}
