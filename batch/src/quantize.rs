//! Rounding floats to the values of a pure real format, while they stay floats.

use rand_xoshiro::{
    Xoshiro256PlusPlus,
    rand_core::{RngCore, SeedableRng},
};

use crate::{
    batch::Batch,
    convert::Scalar,
    exact::Exact,
    exceptions::Exceptions,
    lane::{Lane64, Lane128},
    round::Choice,
};

/// How [`Batch::quantize`] chooses between the two values around a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantization {
    /// As [`Rounding::Truncate`](tfpu_isa_spec::Rounding::Truncate).
    Truncate,
    /// As [`Rounding::Nearest`](tfpu_isa_spec::Rounding::Nearest).
    Nearest,
    /// The greater, which past the ends of the range may be zero or an infinity, as for `addup`.
    Up,
    /// The lesser, likewise.
    Down,
    /// At random, so that the mean is the number itself. Past the ends of the range it saturates.
    Stochastic {
        /// The same seed gives the same results on every host.
        seed: u64,
    },
}

impl Batch {
    /// Rounds each float to the pure real format of `width` digits. A float holds the result exactly,
    /// unless that is past its own largest value. A zero, an infinity and a NaN stay what they are.
    ///
    /// # Panics
    /// If `width` is outside 2 to 128.
    pub fn quantize<F: Scalar>(&mut self, width: u32, how: Quantization, from: &[F], to: &mut [F]) {
        assert!((2..=128).contains(&width), "a width is from 2 to 128");
        let seed = if let Quantization::Stochastic { seed } = how { seed } else { 0 };
        let (mut random, mut exceptions) = (Xoshiro256PlusPlus::seed_from_u64(seed), Exceptions::NONE);
        self.convert_by(from, to, |_, values| {
            round_all(values, width as usize, how, &mut random, &mut exceptions)
        });
        self.exceptions |= exceptions;
    }
}

fn round_all(
    values: &mut [Exact],
    width: usize,
    how: Quantization,
    random: &mut Xoshiro256PlusPlus,
    exceptions: &mut Exceptions,
) {
    for x in values {
        let choice = match how {
            Quantization::Truncate => Choice::Truncate,
            Quantization::Nearest => Choice::Nearest,
            Quantization::Up => Choice::Up,
            Quantization::Down => Choice::Down,
            Quantization::Stochastic { .. } => Choice::Chance(random.next_u64()),
        };
        *x = match (*x, width) {
            (zero @ Exact::Finite { magnitude: 0, .. }, _) => zero,
            (x, ..=64) => Exact::of(x.round::<Lane64>(width, choice, exceptions)),
            (x, _) => Exact::of(x.round::<Lane128>(width, choice, exceptions)),
        };
    }
}
