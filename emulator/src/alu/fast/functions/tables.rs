//! Constants, and the functions at evenly spaced points. Each is worked out on its first use.
//!
//! An entry of a table follows from the one before by a short series. Like any other
//! [`Ball`], it knows the error that it has gathered on the way.

use std::{array, sync::LazyLock};

use dashu_int::ops::UnsignedAbs;
use tfpu_isa_spec::{Dyadic, UBig};

use super::{
    ball::Ball,
    series::{ATAN, COS, EXP_M1, SIN},
};
use crate::alu::{
    fast::limb::Wide,
    functions::{
        approximate::{self, ANGLE_LIMIT},
        special,
    },
};

pub(super) type Constant = Ball<u128>;

/// The bits that constants are worked out to.
const BITS: usize = 300;

/// A number other than zero that is good to [`BITS`] bits.
pub(super) fn constant(x: &Dyadic) -> Constant {
    let bits = x.abs().to_fixed(255 - x.log2()).unsigned_abs();
    let limb = |shift: usize| u128::try_from((&bits >> shift) & UBig::from(u128::MAX)).expect("one limb");
    let exponent = i128::try_from(x.log2()).expect("a constant of modest size");
    Ball {
        bits: Wide { high: limb(128), low: limb(0) },
        exponent,
        error: Constant::ROUNDING,
        negative: x.is_negative(),
    }
}

pub(super) fn whole(x: usize) -> Constant {
    Ball::whole(x as i128)
}

pub(super) static PI: LazyLock<Constant> = LazyLock::new(|| constant(&approximate::pi(BITS)));
pub(super) static LN_2: LazyLock<Constant> = LazyLock::new(|| constant(&approximate::ln_2(BITS)));
pub(super) static LOG2_E: LazyLock<Constant> = LazyLock::new(|| Ball::ONE / *LN_2);
pub(super) static LOG10_E: LazyLock<Constant> =
    LazyLock::new(|| Ball::ONE / constant(&approximate::log(&Dyadic::new(10, 0), BITS)));
/// 1 / sqrt(pi).
pub(super) static BELL: LazyLock<Constant> =
    LazyLock::new(|| Ball::ONE / constant(&approximate::sqrt(&approximate::pi(BITS), BITS)));
/// ln(2 pi) / 2.
pub(super) static LOG_ROOT_OF_TURN: LazyLock<Constant> =
    LazyLock::new(|| constant(&special::log_root_of_turn(BITS)));

/// The coefficients of Stirling's series.
pub(super) static STIRLING: LazyLock<Vec<Constant>> =
    LazyLock::new(|| special::stirling_coefficients(32, BITS).map(|x| constant(&x)).collect());

/// 1 / (k! (2k + 1)): the coefficients of the error function's series.
pub(super) static ERF: LazyLock<[Constant; 208]> = LazyLock::new(|| {
    let mut factorial = Ball::ONE;
    array::from_fn(|k| {
        factorial = factorial * whole(k.max(1));
        Ball::ONE / (factorial * whole(2 * k + 1))
    })
});

/// 2^(j / 256).
pub(super) static POWERS: LazyLock<[Constant; 256]> = LazyLock::new(|| {
    let step = LN_2.scaled(-8);
    let (ratio, mut power) = (Ball::ONE + step * EXP_M1.at(step), Ball::ONE);
    array::from_fn(|_| {
        let next = power * ratio;
        std::mem::replace(&mut power, next)
    })
});

/// ln(k / 512), for k from this to twice this.
pub(super) const FIRST_LOGARITHM: usize = 384;

pub(super) static LOGARITHMS: LazyLock<[Constant; FIRST_LOGARITHM + 1]> = LazyLock::new(|| {
    let mut table = [Ball::ZERO; FIRST_LOGARITHM + 1];
    // ln((k + 1) / k) is twice the hyperbolic arctangent of 1 / (2k + 1), whose series errs far less.
    let step = |index: usize| {
        let x = Ball::ONE / whole(2 * (FIRST_LOGARITHM + index) + 1);
        x.scaled(1) * ATAN.at(x * x)
    };
    for index in 512 - FIRST_LOGARITHM..FIRST_LOGARITHM {
        table[index + 1] = table[index] + step(index);
    }
    for index in (0..512 - FIRST_LOGARITHM).rev() {
        table[index] = table[index + 1] - step(index);
    }
    table
});

/// sin(j pi / 256), up to a quarter turn.
pub(super) static SINES: LazyLock<[Constant; 129]> = LazyLock::new(|| {
    let step = PI.scaled(-8);
    let (sine, cosine) = (step * SIN.at(-step * step), COS.at(-step * step));
    let mut table = [Ball::ZERO; 129];
    table[128] = Ball::ONE;
    for j in 0..64 {
        let (own, complement) = (table[j], table[128 - j]);
        table[j + 1] = own * cosine + complement * sine;
        table[127 - j] = complement * cosine - own * sine;
    }
    table
});

/// atan(j / 128), up to an eighth turn.
pub(super) static ARCTANGENTS: LazyLock<[Constant; 129]> = LazyLock::new(|| {
    let mut table = [Ball::ZERO; 129];
    for j in 0..128 {
        let x = whole(128) / whole(128 * 128 + j * (j + 1));
        table[j + 1] = table[j] + x * ATAN.at(-x * x);
    }
    table
});

/// How many zeros stand in front of the first bit of [`turn_digits`].
pub(super) const TURN_PADDING: usize = 192;

/// The bits of 1 / 2pi, from the left, that reducing an angle below 2^`exponent` needs. There are
/// none past the limit on angles.
#[inline(always)]
pub(super) fn turn_digits(exponent: usize) -> Option<&'static [u64]> {
    const USUAL: usize = 1024;
    static FEW: LazyLock<Vec<u64>> = LazyLock::new(|| inverse_turn(USUAL));
    static ALL: LazyLock<Vec<u64>> = LazyLock::new(|| inverse_turn(ANGLE_LIMIT));
    match exponent {
        ..=USUAL => Some(&FEW),
        _ if exponent <= ANGLE_LIMIT => Some(&ALL),
        _ => None,
    }
}

fn inverse_turn(exponent: usize) -> Vec<u64> {
    let bits = exponent + 512;
    let inverse = approximate::divide(&Dyadic::new(1, -1), &approximate::pi(bits), bits);
    let bytes = inverse.to_fixed(bits).unsigned_abs().to_le_bytes();
    let mut digits: Vec<u64> = bytes.as_chunks().0.iter().map(|&digit| u64::from_le_bytes(digit)).collect();
    digits.extend([0; TURN_PADDING / 64]);
    digits.reverse();
    digits
}
