//! The angle of a complex power that has gone round too often for two limbs to tell where it points.
//!
//! That takes a logarithm to as many bits as the angle has, up to its limit. It is worked out in
//! fixed point and without the heap, by Briggs's method: shifts and additions bring the argument
//! near 1, a table has the logarithms of their factors, and a short series does the rest.

use std::{array, ops, sync::LazyLock};

use dashu_int::ops::RemEuclid;
use tfpu_isa_spec::{Dyadic, IBig};

use super::ball::Ball;
use crate::alu::{
    fast::{
        limb::{Exponent, Limb, Wide},
        real::Real,
        root::two_to,
    },
    functions::approximate,
    value::Signed,
};

/// The bits in front of the point, the sign among them.
const WHOLE_BITS: u32 = 4;

/// The most words in a number.
const LONGEST: usize = 20;

/// The factors go down to 1 ± 2 to the minus this.
const DEPTH: usize = 56;

/// A logarithm, and its product by a constant below 1, err by less than 2 to this in the last place.
/// At most 224 steps add under 6 each, and no more than four products count in full.
const ERROR_BITS: u32 = 13;

/// A number from -8 to 8 in two's complement, with its least significant word first. It wraps.
#[derive(Clone, Copy)]
struct Long<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Long<WORDS> {
    const ZERO: Self = Self([0; WORDS]);
    const FRACTION_BITS: u32 = 64 * WORDS as u32 - WHOLE_BITS;

    /// The floor of `x / 2^scale`, which must be below 2.
    fn of<L: Limb>(x: Real<L>, scale: L::Exponent) -> Self {
        let (mut words, bits) = ([0; WORDS], x.magnitude.into() << (128 - L::BITS));
        words[WORDS - 3..WORDS - 1].copy_from_slice(&[bits.tail(), bits.head()]);
        let places = 65 - WHOLE_BITS as i32 + x.exponent.plus(-scale).within(1 << 20);
        Self(words).negated_if(x.is_negative()).shifted(places)
    }

    /// The first word, in units of 2^-60.
    #[inline(always)]
    fn head(self) -> i64 {
        self.0[WORDS - 1] as i64
    }

    #[inline(always)]
    fn negated_if(self, condition: bool) -> Self {
        if condition { Self::ZERO - self } else { self }
    }

    /// The floor of `self * 2^places`.
    fn shifted(self, places: i32) -> Self {
        let (words, within) = (places.div_euclid(64), places.rem_euclid(64) as u32);
        let word = |index: i32| match usize::try_from(index) {
            Ok(index) => self.0.get(index).copied().unwrap_or((self.head() >> 63) as u64),
            Err(_) => 0,
        };
        Self(array::from_fn(|index| {
            let source = index as i32 - words;
            Wide { high: word(source), low: word(source - 1) }.shl_near(within).high
        }))
    }

    /// The floor of `self / 2^places`, for fewer than 64 places.
    #[inline(always)]
    fn shr_near(mut self, places: u32) -> Self {
        let mut high = (self.head() >> 63) as u64;
        for word in self.0.iter_mut().rev() {
            (*word, high) = (Wide { high, low: *word }.shr_near(places).low, *word);
        }
        self
    }

    /// The product by a whole number, exactly but for wrapping.
    fn times(self, factor: u128) -> Self {
        let by_word = |factor: u64| {
            let mut carry = 0;
            Self(self.0.map(|word| {
                let low;
                (low, carry) = word.carrying_mul(factor, carry);
                low
            }))
        };
        by_word(factor.tail()) + by_word(factor.head()).shifted(64)
    }
}

impl Long<LONGEST> {
    /// `x` in units of the last place.
    fn from_units(x: IBig) -> Self {
        let mut words = [0; LONGEST];
        let bytes = x.rem_euclid(IBig::ONE << (64 * LONGEST)).to_le_bytes();
        for (index, &byte) in bytes.iter().enumerate() {
            words[index / 8] |= u64::from(byte) << (8 * (index % 8));
        }
        Self(words)
    }

    /// Its first words.
    #[inline(always)]
    fn cut<const WORDS: usize>(&self) -> Long<WORDS> {
        Long(array::from_fn(|index| self.0[LONGEST - WORDS + index]))
    }
}

impl<const WORDS: usize> ops::Add for Long<WORDS> {
    type Output = Self;

    #[inline(always)]
    fn add(mut self, other: Self) -> Self {
        let mut carry = false;
        for (own, word) in self.0.iter_mut().zip(other.0) {
            (*own, carry) = own.carrying_add(word, carry);
        }
        self
    }
}

impl<const WORDS: usize> ops::Sub for Long<WORDS> {
    type Output = Self;

    #[inline(always)]
    fn sub(mut self, other: Self) -> Self {
        let mut borrow = false;
        for (own, word) in self.0.iter_mut().zip(other.0) {
            (*own, borrow) = own.borrowing_sub(word, borrow);
        }
        self
    }
}

impl<const WORDS: usize> ops::Mul for Long<WORDS> {
    type Output = Self;

    /// Each row leaves out under two units of the high half, so it errs by less than 32 `WORDS` in
    /// the last place.
    #[inline(never)]
    fn mul(self, other: Self) -> Self {
        let mut high = Self::ZERO;
        for (row, word) in self.0.into_iter().enumerate() {
            let mut carry = word.times(other.0[WORDS - 1 - row]).high;
            for (sum, &factor) in high.0.iter_mut().zip(&other.0[WORDS - row..]) {
                (*sum, carry) = word.carrying_mul_add(factor, *sum, carry);
            }
            high.0[row] = carry;
        }
        // A negative factor, taken as unsigned, is too large by the weight of the high half.
        for (x, y) in [(self, other), (other, self)] {
            if x.head() < 0 {
                high = high - y;
            }
        }
        let mut low = 0;
        for word in &mut high.0 {
            (*word, low) = (Wide { high: *word, low }.shl_near(WHOLE_BITS).high, *word);
        }
        high
    }
}

/// The logarithms of the factors for one power of two, t.
struct Factors {
    /// ln(1 + t) and ln(1 - t).
    real: [Long<LONGEST>; 2],
    /// The parts of ln(1 + ti).
    imaginary: [Long<LONGEST>; 2],
}

struct Table {
    /// For t from 1/2 down.
    factors: [Factors; DEPTH],
    /// 1 / j, from j = 1 on.
    inverses: [Long<LONGEST>; (64 * LONGEST).div_ceil(DEPTH)],
    /// 1 / 2pi.
    inverse_turn: Long<LONGEST>,
}

static TABLE: LazyLock<Box<Table>> = LazyLock::new(|| {
    /// The sums have this many more bits, which their terms' errors stay within.
    const SPARE: usize = 16;
    let bits = Long::<LONGEST>::FRACTION_BITS as usize + SPARE;
    let entry = |x: IBig| Long::from_units(x >> SPARE);
    let factors = array::from_fn(|index| {
        // The terms t^j / j, added up by j modulo 4.
        let mut sums = [IBig::ZERO; 4];
        for j in 1..=bits / (index + 1) {
            sums[j % 4] += (IBig::ONE << (bits - j * (index + 1))) / j;
        }
        let [s0, s1, s2, s3] = &sums;
        Factors {
            real: [s1 - s2 + s3 - s0, -(s0 + s1 + s2 + s3)].map(entry),
            imaginary: [s2 - s0, s1 - s3].map(entry),
        }
    });
    let inverse_turn = approximate::divide(&Dyadic::new(1, -1), &approximate::pi(bits), bits);
    Box::new(Table {
        factors,
        inverses: array::from_fn(|index| entry((IBig::ONE << bits) / (index + 1))),
        inverse_turn: entry(inverse_turn.to_fixed(bits)),
    })
});

/// The parts of ln(x + yi), for an x from 2/3 to 4/3 and a y that is no larger.
///
/// A step takes the larger part of z - 1 and the power of two t that is nearest to it, and cancels
/// them by a factor of 1 ± t or 1 ± ti. That gains about three bits, and keeps |z| from 1/2 to 3.
#[inline(never)]
fn log<const WORDS: usize>([mut x, mut y]: [Long<WORDS>; 2], table: &Table) -> Option<[Long<WORDS>; 2]> {
    let (one, mut modulus, mut angle) = (table.inverses[0].cut::<WORDS>(), Long::ZERO, Long::ZERO);
    for _ in 0..4 * DEPTH {
        debug_assert!((one.head() / 2..3 * one.head()).contains(&x.head()));
        let (along, across) = (x.head() - one.head(), y.head());
        let size = along.unsigned_abs().max(across.unsigned_abs());
        let places = (size + size / 2).leading_zeros().max(WHOLE_BITS) - (WHOLE_BITS - 1);
        let Some(factors) = table.factors.get(places as usize - 1) else {
            let [real, imaginary] = log_1m([one - x, Long::ZERO - y], table);
            return Some([modulus + real, angle + imaginary]);
        };
        let (tx, ty) = (x.shr_near(places), y.shr_near(places));
        if size == along.unsigned_abs() {
            (x, y) = if along > 0 { (x - tx, y - ty) } else { (x + tx, y + ty) };
            modulus = modulus - factors.real[usize::from(along > 0)].cut();
        } else {
            let turn = factors.imaginary[1].cut();
            (x, y, angle) =
                if across > 0 { (x + ty, y - tx, angle + turn) } else { (x - ty, y + tx, angle - turn) };
            modulus = modulus - factors.imaginary[0].cut();
        }
    }
    None
}

/// ln(1 - s), for an |s| below 2^-[`DEPTH`]. It is minus the sum of s^j / j. Goertzel's recurrence
/// takes two real products for each term, since s^2 is 2 Re(s) s - |s|^2.
fn log_1m<const WORDS: usize>([x, y]: [Long<WORDS>; 2], table: &Table) -> [Long<WORDS>; 2] {
    let (trace, norm) = (x + x, x * x + y * y);
    let inverses = table.inverses[..(64 * WORDS).div_ceil(DEPTH)].iter();
    let (first, second) = inverses.rfold((Long::ZERO, Long::ZERO), |(last, before), inverse| {
        (inverse.cut() + trace * last - norm * before, last)
    });
    [norm * second - x * first, Long::ZERO - y * first]
}

/// A real other than zero as an odd number and a power of two, which is held within ±2^20.
fn odd_part<L: Limb>(x: Real<L>) -> (u128, i32) {
    let zeros = x.magnitude.trailing_zeros();
    ((x.magnitude >> zeros).into(), x.exponent.within(1 << 20) - (L::BITS - 1 - zeros) as i32)
}

/// c arg z + d ln|z| in turns, less whole ones, unless c or d is too large. The real part of z is
/// positive, and the other is no larger.
///
/// Each term is a fixed-point number times a whole one, which multiplies its error too. For z = 2^n f,
/// those are arg f times c, ln|f| times d, and ln 2 times dn.
#[inline(never)]
pub(super) fn turns<L: Limb>(z: [Real<L>; 2], w: [Real<L>; 2]) -> Option<Ball<L>> {
    let bits = |x: u128| 128 - x.leading_zeros();
    let gain = |x: Real<L>| if x.is_zero() { 0 } else { bits(odd_part(x).0) + odd_part(x).1.max(0) as u32 };
    let n: i128 = z[0].exponent.into();
    let accuracy = L::BITS / 2 + 32;
    let gain = gain(w[0]).max(gain(w[1]) + if w[1].is_zero() { 0 } else { bits(n.unsigned_abs()) });
    let fraction = match (WHOLE_BITS + gain + ERROR_BITS + 2 + accuracy).div_ceil(64) as usize {
        ..=3 => fraction_of_turn::<L, 3>(z, w),
        4 | 5 => fraction_of_turn::<L, 5>(z, w),
        6 | 7 => fraction_of_turn::<L, 7>(z, w),
        8..=12 => fraction_of_turn::<L, 12>(z, w),
        13..=LONGEST => fraction_of_turn::<L, LONGEST>(z, w),
        _ => None,
    }?;
    let fraction = Wide::from_high(L::truncate(fraction >> (128 - L::BITS)));
    Some(Ball::from_fraction(fraction, two_to(1 - accuracy as i32), Exponent::ZERO, false))
}

/// The first 128 bits of that fraction.
fn fraction_of_turn<L: Limb, const WORDS: usize>(z: [Real<L>; 2], [c, d]: [Real<L>; 2]) -> Option<u128> {
    let (table, n) = (&**TABLE, z[0].exponent);
    let parts = z.map(|part| if part.is_zero() { Long::ZERO } else { Long::of(part, n) });
    let [modulus, angle] = log::<WORDS>(parts, table)?;
    let turns = |radians: Long<WORDS>, factor: Real<L>| {
        if factor.is_zero() {
            return Long::ZERO;
        }
        let (odd, places) = odd_part(factor);
        (radians * table.inverse_turn.cut()).shifted(places).times(odd).negated_if(factor.is_negative())
    };
    let (log_half, n): (_, i128) = (table.factors[0].real[1].cut(), n.into());
    let total =
        turns(angle, c) + turns(modulus, d) + turns(log_half, d).times(n.unsigned_abs()).negated_if(n > 0);
    let Long(words) = total.shifted(WHOLE_BITS as i32);
    Some(Wide { high: words[WORDS - 1], low: words[WORDS - 2] }.whole())
}

#[cfg(test)]
mod tests {
    use dashu_int::ops::Abs;

    use super::*;
    use crate::alu::fast::limb::Sign;

    fn dyadic<const WORDS: usize>(x: Long<WORDS>) -> Dyadic {
        let words = x.0[..WORDS - 1].iter().rfold(IBig::from(x.head()), |sum, &word| (sum << 64) + word);
        Dyadic::new(words, -i64::from(Long::<WORDS>::FRACTION_BITS))
    }

    /// Points all over the sector that `log` takes, with its edges.
    fn points<const WORDS: usize>(steps: u64) -> impl Iterator<Item = [Long<WORDS>; 2]> {
        let long = |magnitude, negative| {
            Long::of(Real::<u64> { magnitude, exponent: 0, sign: Sign::minus_if(negative) }, 0)
        };
        (0..=steps).flat_map(move |i| {
            let x = u64::MAX / 3 + u64::MAX / 3 / steps * i;
            (0..=steps).map(move |j| [long(x, false), long(x / steps * j, (i + j) % 2 == 0)])
        })
    }

    fn check_bound<const WORDS: usize>(steps: u64) {
        let bits = Long::<WORDS>::FRACTION_BITS as usize;
        for z in points::<WORDS>(steps) {
            let [x, y] = &z.map(dyadic);
            let norm = &(x * x) + &(y * y);
            let truth = [approximate::log(&norm, bits).scaled(-1), approximate::angle(x, y, bits)];
            for (own, truth) in log(z, &TABLE).unwrap().into_iter().zip(&truth) {
                assert!((&dyadic(own) - truth).to_fixed(bits).abs() < IBig::ONE << (ERROR_BITS as usize - 1));
            }
        }
    }

    #[test]
    fn logarithms_keep_their_bound() {
        check_bound::<3>(12);
        check_bound::<7>(5);
        check_bound::<LONGEST>(2);
    }

    #[test]
    fn the_steps_reach_one_from_anywhere() {
        assert!(points::<3>(200).all(|z| log(z, &TABLE).is_some()));
    }
}
