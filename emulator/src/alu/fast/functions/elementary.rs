//! The exponential, the logarithm, the sine and the angle of a point, from which all others follow.
//!
//! Each takes the nearest entry of a table, and goes the rest of the way by a series.

use super::{
    ball::Ball,
    series::{ATAN, COS, EXP, EXP_M1, LOG_1P, SIN},
    tables::{self, ARCTANGENTS, FIRST_LOGARITHM, LN_2, LOG2_E, LOGARITHMS, PI, POWERS, SINES, TURN_PADDING},
};
use crate::alu::{
    fast::{
        arithmetic,
        limb::{Exponent, Limb, Wide},
        real::{GUARD, Real, Unrounded},
        root::two_to,
    },
    value::Signed,
};

/// 2^`x`. It is exact for a whole `x`, and has the exponent ±[`Exponent::FAR`] outside every format.
#[inline(always)]
pub(super) fn exp2<L: Limb>(x: Ball<L>) -> Ball<L> {
    if x.size((L::BITS as i32 - 1).into()) > 0.75 {
        return Ball {
            exponent: if x.negative { -L::Exponent::FAR } else { L::Exponent::FAR },
            error: x.error,
            ..Ball::ONE
        };
    }
    let (count, rest) = x.split(8);
    let fraction = POWERS[count.low.tail() as usize % 256].resized() * EXP.at(rest * LN_2.resized());
    Ball { exponent: fraction.exponent + count.shr_near(8).low.signed(), ..fraction }
}

#[inline(never)]
pub(super) fn exp<L: Limb>(x: Ball<L>) -> Ball<L> {
    if x.size(Exponent::ZERO) < two_to(-9) { EXP.at(x) } else { exp2(x * LOG2_E.resized()) }
}

/// e^`x` - 1.
#[inline(never)]
pub(super) fn exp_m1<L: Limb>(x: Ball<L>) -> Ball<L> {
    if x.size(Exponent::ZERO) < two_to(-9) { x * EXP_M1.at(x) } else { exp(x) - Ball::ONE }
}

/// ln(1 + `x`), for an `x` above -1.
#[inline(never)]
pub(super) fn log_1p<L: Limb>(x: Ball<L>) -> Ball<L> {
    if x.size(Exponent::ZERO) < two_to(-9) { x * LOG_1P.at(-x) } else { log(Ball::ONE + x) }
}

/// The logarithm of a positive `x`. For x = 2^n f, with f between 2/3 and 4/3, and the k / 512 that
/// is nearest to 1 / f, it is n ln 2 - ln(k / 512) + ln(fk / 512).
#[inline(never)]
pub(super) fn log<L: Limb>(x: Ball<L>) -> Ball<L> {
    let is_high = x.bits.high.head() > !u64::MAX.third();
    let fraction = Ball { exponent: (-i32::from(is_high)).into(), ..x };
    let k =
        ((1 << 30 << u32::from(is_high)) / (x.bits.high.head() >> 43) as u32).div_ceil(2).min(768) as usize;
    let excess = fraction * Ball::exact((k as u64).into(), (-9).into(), false) - Ball::ONE;
    let whole = Ball::whole(x.exponent.offset(is_high.into())) * LN_2.resized();
    (whole - LOGARITHMS[k - FIRST_LOGARITHM].resized()) + excess * LOG_1P.at(-excess)
}

/// An angle with this exponent or less needs no table.
const SMALL_ANGLE: i32 = -7;

/// An angle, as a number of 512ths of a turn and the cosine and the sine of what is left.
#[derive(Clone, Copy)]
pub(super) struct Angle<L: Limb> {
    steps: u32,
    cosine: Ball<L>,
    sine: Ball<L>,
}

impl<L: Limb> Angle<L> {
    #[inline(always)]
    fn new(steps: u32, radians: Ball<L>) -> Self {
        let square = Ball { negative: true, ..radians * radians };
        Self { steps, cosine: COS.at(square), sine: radians * SIN.at(square) }
    }

    /// The sum of some half turns, below 2^(B + 8), and some radians, unless those are so many that
    /// too few of their digits are left.
    #[inline(never)]
    pub fn of_sum(half_turns: Ball<L>, radians: Ball<L>) -> Option<Self> {
        let (own, rest) = half_turns.split(8);
        let (x, step) = (rest * PI.resized() + radians, PI.resized().scaled(-8));
        let (steps, rest) = (x.exponent < (L::BITS as i32 - 8).into()).then(|| (x / step).split(0))?;
        Some(Self::new((own + steps).low.tail() as u32, rest * step))
    }

    /// Whether its cosine and its sine are negative, if it is exactly an odd number of eighth turns.
    #[inline(always)]
    pub fn diagonal(&self) -> Option<[bool; 2]> {
        let is_diagonal = self.sine.is_zero() && self.steps % 128 == 64;
        is_diagonal.then(|| [128, 0].map(|shift| self.steps.wrapping_add(shift) & 256 != 0))
    }

    /// The angle of `x` half turns, for a magnitude below 2^B.
    pub fn of_half_turns(x: Ball<L>) -> Self {
        let (steps, rest) = x.split(8);
        Self::new(steps.low.tail() as u32, rest * PI.resized())
    }

    /// An exact angle, unless it is past the limit.
    ///
    /// This is Payne and Hanek's reduction. The first bits of 1 / 2pi only add whole turns to its
    /// product with `x`, so four limbs from further along are enough however large `x` is.
    #[inline(never)]
    pub fn of(x: Real<L>) -> Option<Self> {
        let exponent = x.exponent.within(1 << 20);
        if exponent <= SMALL_ANGLE {
            return Some(Self::new(0, x.into()));
        }
        let digits = tables::turn_digits(exponent.max(0) as usize + 1)?;
        let start = (exponent + 1 + TURN_PADDING as i32 - L::BITS as i32) as usize;
        let digits = &digits[start / 64..][..=L::BITS as usize / 16];
        let product = |index: usize| {
            let word = |place: usize| {
                Wide { high: digits[place], low: digits[place + 1] }.shl_near(start as u32 % 64).high
            };
            let words = L::BITS as usize / 64;
            let limb = (index * words..(index + 1) * words)
                .fold(0, |limb: u128, place| limb << 64 | u128::from(word(place)));
            x.magnitude.times(L::truncate(limb))
        };
        // The fraction of a turn, in three limbs. It is less than three of its last bit too small.
        let lower = product(2) + Wide::from_low(product(3).high);
        let upper = product(1) + Wide { high: product(0).low, low: lower.high };
        let steps = (upper.high.head() >> 54).div_ceil(2) as u32;
        // What is left of the nearest step, in three limbs too. Complementing it errs by a last bit.
        let (upper, last) = (upper.shl_near(9) + Wide::from_low(lower.low >> (L::BITS - 9)), lower.low << 9);
        let mask = L::mask(upper.has_top());
        let (high, low) = (
            Wide { high: upper.high ^ mask, low: upper.low ^ mask },
            Wide { high: upper.low ^ mask, low: last ^ mask },
        );
        let zeros = (high.high | L::ONE).leading_zeros();
        let fraction = Wide { high: (high << zeros).high, low: (low << zeros).high };
        let error = Ball::<L>::ROUNDING + two_to(zeros as i32 + 11 - 3 * L::BITS as i32);
        let rest = Ball::from_fraction(
            fraction,
            error,
            (-8 - zeros as i32).into(),
            upper.has_top() != x.sign.is_minus(),
        );
        Some(Self::new(if x.sign.is_minus() { steps.wrapping_neg() } else { steps }, rest * PI.resized()))
    }

    /// The sine of this angle and some quarter turns.
    #[inline(never)]
    pub fn sine(&self, quarters: u32) -> Ball<L> {
        let entry = |steps: u32| {
            let index = if steps & 128 == 0 { steps % 128 } else { 128 - steps % 128 };
            SINES[index as usize].resized().negated_if(steps & 256 != 0)
        };
        let steps = self.steps.wrapping_add(128 * quarters);
        entry(steps) * self.cosine + entry(steps.wrapping_add(128)) * self.sine
    }
}

/// The sine of `x` and zero or one quarter turns, unless `x` is past the limit.
#[inline(always)]
pub(super) fn sine<L: Limb>(x: Real<L>, quarters: u32) -> Option<Ball<L>> {
    if x.exponent > SMALL_ANGLE.into() {
        return Some(Angle::of(x)?.sine(quarters));
    }
    let square = -(Ball::from(x) * Ball::from(x));
    Some(if quarters == 0 { Ball::from(x) * SIN.at(square) } else { COS.at(square) })
}

/// The angle of a point other than the origin, as the nearest number of quarter turns, from -2 to 2,
/// and the rest. On an axis that is exactly zero.
#[inline(never)]
pub(super) fn quadrant<L: Limb>(x: Ball<L>, y: Ball<L>) -> (i32, Ball<L>) {
    let is_steep = x.is_zero() || (!y.is_zero() && y.size(x.exponent) > x.size(x.exponent));
    let (large, small) = if is_steep { (y.abs(), x.abs()) } else { (x.abs(), y.abs()) };
    // The point is turned back by the angle whose tangent is the nearest j / 128.
    let j = (128.0 * small.size(large.exponent) / large.size(large.exponent) + 0.5) as usize;
    let slope = Ball::exact((j as u64).into(), (-7).into(), false);
    let tangent = (small - slope * large) / (large + slope * small);
    let acute = ARCTANGENTS[j].resized() + tangent * ATAN.at(Ball { negative: true, ..tangent * tangent });
    let quarters = if is_steep { 1 } else { 2 * i32::from(x.negative) };
    (if y.negative { -quarters } else { quarters }, acute.negated_if(is_steep ^ x.negative ^ y.negative))
}

/// The angle of a point other than the origin, above -pi and at most pi.
#[inline(never)]
pub(super) fn angle<L: Limb>(x: Ball<L>, y: Ball<L>) -> Ball<L> {
    match quadrant(x, y) {
        (0, rest) => rest,
        (quarters, rest) => PI.resized().scaled(quarters.abs() - 2).negated_if(quarters < 0) + rest,
    }
}

/// Whether the square of a number with this exponent is far below the last bit that rounding reads, in
/// a format of at most `width` trits.
#[inline(always)]
pub(super) fn is_tiny<E: Exponent>(exponent: E, width: u32) -> bool {
    exponent < (-(((width + GUARD) / 2) as i32) - 2).into()
}

/// `x / y`, if that is so short that it could be a border or a midpoint of a format of `width` trits.
#[inline(always)]
pub(super) fn short_quotient<L: Limb>(x: Real<L>, y: Real<L>, width: u32) -> Option<Unrounded<L>> {
    let quotient = arithmetic::divide::<L, GUARD>(x, y, true);
    (quotient.bits << (width + GUARD)).is_zero().then_some(quotient)
}

/// The angle of a point, if its tangent is tiny and short. The angle is then a hair nearer to zero.
#[inline(always)]
pub(super) fn small_angle<L: Limb>(x: Real<L>, y: Real<L>, width: u32) -> Option<Unrounded<L>> {
    if x.is_zero() || y.is_zero() || x.is_negative() || !is_tiny(y.exponent.plus(-x.exponent), width) {
        return None;
    }
    Some(short_quotient(y, x, width)?.beside(false))
}
