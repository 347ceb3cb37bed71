//! Single operations, from packed word to packed word.

use std::hint::black_box;

use softfloat_sys::{
    f64_add, f64_div, f64_mul, f64_mulAdd, f64_sqrt, f128_add, f128_div, f128_mul, f128_mulAdd, f128_sqrt,
    float64_t, float128_t,
};
use softposit::P32E2;
use tfpu_emulator::{Alu, AluKind, Op, Rounding};
use tfpu_isa_spec::{Dyadic, Shape};

use crate::{
    operands::{numbers, words},
    race,
};

/// So many cases that the host cannot learn their branches by heart.
const CASES: usize = 1 << 16;
const ROUNDS: usize = 200;

const EXPONENTS: (i64, i64) = (-20, 20);

/// `x`, cut to a binary128.
fn quadruple(x: &Dyadic) -> float128_t {
    let fraction = u128::try_from(x.abs().to_fixed(112 - x.log2())).unwrap() - (1 << 112);
    let bits =
        u128::from(x.is_negative()) << 127 | u128::try_from(x.log2() + 16383).unwrap() << 112 | fraction;
    float128_t { v: [bits as u64, (bits >> 64) as u64] }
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
        let exact = numbers($arity * CASES, EXPONENTS, Op::$op != Op::Sqrt);
        let words = words::<$plane>(&exact, Shape::Number, 1);
        let theirs = &mut pass::<_, _, $arity>(exact.iter().map($convert).collect(), $theirs);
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
        let reals = words::<u64>(&numbers(2 * CASES, EXPONENTS, true), Shape::Number, 1);
        let words = words::<u64>(&numbers(2 * $lanes * CASES, EXPONENTS, true), Shape::$shape, $lanes);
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
    let double = |x: &Dyadic| float64_t { v: x.to_f64().to_bits() };
    let posit = |x: &Dyadic| P32E2::from_f64(x.to_f64());
    // SAFETY: SoftFloat's functions take plain values, and touch only its thread-local flags.
    mean([
        scalar!(u64, Add, 2, "SoftFloat f64", double, |[a, b]| unsafe { f64_add(a, b) }),
        scalar!(u64, Mul, 2, "SoftFloat f64", double, |[a, b]| unsafe { f64_mul(a, b) }),
        scalar!(u64, Div, 2, "SoftFloat f64", double, |[a, b]| unsafe { f64_div(a, b) }),
        scalar!(u64, Sqrt, 1, "SoftFloat f64", double, |[a]| unsafe { f64_sqrt(a) }),
        scalar!(u64, Fma, 3, "SoftFloat f64", double, |[a, b, c]| unsafe { f64_mulAdd(a, b, c) }),
    ]);
    // SAFETY: likewise.
    mean([
        scalar!(u128, Add, 2, "SoftFloat f128", quadruple, |[a, b]| unsafe { f128_add(a, b) }),
        scalar!(u128, Mul, 2, "SoftFloat f128", quadruple, |[a, b]| unsafe { f128_mul(a, b) }),
        scalar!(u128, Div, 2, "SoftFloat f128", quadruple, |[a, b]| unsafe { f128_div(a, b) }),
        scalar!(u128, Sqrt, 1, "SoftFloat f128", quadruple, |[a]| unsafe { f128_sqrt(a) }),
        scalar!(u128, Fma, 3, "SoftFloat f128", quadruple, |[a, b, c]| unsafe { f128_mulAdd(a, b, c) }),
    ]);
    mean([
        scalar!(u32, Add, 2, "softposit P32", posit, |[a, b]| a + b),
        scalar!(u32, Mul, 2, "softposit P32", posit, |[a, b]| a * b),
        scalar!(u32, Div, 2, "softposit P32", posit, |[a, b]| a / b),
        scalar!(u32, Sqrt, 1, "softposit P32", posit, |[a]: [P32E2; 1]| a.sqrt()),
        scalar!(u32, Fma, 3, "softposit P32", posit, |[a, b, c]: [P32E2; 3]| a.mul_add(b, c)),
    ]);
    compound!("complex mul, 64 trits", Mul, Number, 2);
    compound!("vec4 dot, 64 trits", Dot, Vector, 4);
}
