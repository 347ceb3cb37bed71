//! Decimal conversion at any exponent.
//!
//! 10^e is never expanded. It is enclosed between two short binary fractions, and the enclosure
//! is tightened only while its two ends round differently.

use dashu_int::ops::{Abs, BitTest, DivRem, UnsignedAbs};

use super::ordinary::{nearer, reach, shortest_multiple};
use crate::{Dyadic, Flags, Format, IBig, Rational, Rounded, Rounding, UBig};

/// Bounds on 10^`power` that keep `bits` bits. They are equal once 5^`power` fits in those.
fn power_of_ten(power: &UBig, bits: usize) -> [Dyadic; 2] {
    if let Some(fives) = u32::try_from(power).ok().and_then(|power| 5_u64.checked_pow(power)) {
        return [(); 2].map(|()| Dyadic::new(fives, power.clone()));
    }
    let (mut low, mut high, mut exponent) = (UBig::ONE, UBig::ONE, IBig::ZERO);
    for index in (0..power.bit_len()).rev() {
        let factor: u8 = if power.bit(index) { 5 } else { 1 };
        (low, high) = (low.sqr() * factor, high.sqr() * factor);
        let excess = low.bit_len().saturating_sub(bits);
        (low, high) = (low >> excess, ((high - 1_u8) >> excess) + 1_u8);
        exponent = exponent * 2 + excess;
    }
    exponent += power;
    [Dyadic::new(low, exponent.clone()), Dyadic::new(high, exponent)]
}

/// Rounds a number once.
pub(super) fn round(x: &Rational, format: Format, mode: Rounding) -> Rounded<Dyadic> {
    let Rational { numerator, denominator, power } = x;
    let (large, power) = (*power > IBig::ZERO, power.unsigned_abs());
    if numerator.is_zero() || (power.is_zero() && *denominator == Dyadic::ONE) {
        return format.round(numerator, mode);
    }
    if IBig::from(power.clone()) > format.max_exponent() + (numerator.log2() - denominator.log2()).abs() + 4 {
        return format.saturate(numerator.is_negative(), large);
    }
    let round = |scale: &Dyadic| {
        if large {
            format.round_quotient(&(numerator * scale), denominator, mode)
        } else {
            format.round_quotient(numerator, &(denominator * scale), mode)
        }
    };
    // A result can be exact, or on a border, only if 5^power cancels or fits the format.
    let may_be_exact = || power < UBig::from(format.width() as usize + x.bits());
    // Each squaring costs the bounds about a bit of agreement.
    let mut bits = format.width() as usize + power.bit_len() + 32;
    loop {
        let [low, high] = power_of_ten(&power, bits);
        let result = round(&low);
        if low == high || (!may_be_exact() && result.flags != Flags::NONE && result == round(&high)) {
            return result;
        }
        bits *= 2;
    }
}

/// The power of ten of the first digit of a positive `x`, or at most two less.
pub(super) fn least_power(x: &Dyadic) -> IBig {
    // log10(2) times 2^192, rounded down. A negative logarithm needs it rounded up.
    const LOG10_2: [u64; 3] = [0x4d10_4d42_7de7_fbcc, 0x47c4_acd6_05be_48bc, 0x1356_9862_a1e8_f9a4];
    let log2 = x.log2();
    if let Ok(short) = i32::try_from(&log2) {
        return ((i128::from(short) * i128::from(LOG10_2[0] + u64::from(short < 0))) >> 64).into();
    }
    let log10_2 = LOG10_2.into_iter().fold(IBig::ZERO, |high, limb| (high << 64) + limb);
    (&log2 * (log10_2 + u8::from(log2 < IBig::ZERO))) >> 192
}

/// The integer nearest to `x` / 10^`power`, ties to even. It must be of modest size, and `x` not
/// negative.
pub(super) fn nearest(x: &Dyadic, power: &IBig) -> UBig {
    let magnitude = power.unsigned_abs();
    let round = |scale: &Dyadic| match *power < IBig::ZERO {
        true => nearest_quotient(&(x * scale), &Dyadic::ONE),
        false => nearest_quotient(x, scale),
    };
    // Rounding is monotonic, so ends that agree settle it. They disagree for ever only on a tie,
    // where 5^power divides x or the result. Then it is short, and the ends become equal.
    let digits = usize::try_from(least_power(x) - power).unwrap_or(0);
    let mut bits = 4 * digits + magnitude.bit_len() + 40;
    loop {
        let [low, high] = power_of_ten(&magnitude, bits);
        let result = round(&low);
        if low == high || result == round(&high) {
            return result;
        }
        bits *= 2;
    }
}

/// Two integers in the ratio of `x` and `y`, which are positive and of like size.
fn aligned(x: &Dyadic, y: &Dyadic) -> [UBig; 2] {
    let last = x.exponent().min(y.exponent());
    [x, y].map(|x| x.to_fixed(-last).unsigned_abs())
}

fn nearest_quotient(dividend: &Dyadic, divisor: &Dyadic) -> UBig {
    if dividend.is_zero() || dividend.log2() + 1 < divisor.log2() {
        return UBig::ZERO;
    }
    let [dividend, divisor] = aligned(dividend, divisor);
    let (below, rest) = dividend.div_rem(&divisor);
    nearer(below, &rest, &divisor)
}

/// [`ordinary::shortest`](super::ordinary::shortest) at any exponent, if both ends of an enclosure of its
/// power of ten agree.
pub(super) fn shortest(m: &UBig, twos: &IBig, mode: Rounding) -> Option<(UBig, IBig)> {
    // What reads back is more than half a unit wide, so it is not below this power of ten.
    let least = least_power(&Dyadic::new(1, twos - 1));
    let magnitude = (&least).unsigned_abs();
    let bounds = power_of_ten(&magnitude, m.bit_len() + magnitude.bit_len() + 40);
    let [low, high] = bounds.map(|scale| {
        let (unit, step) = if least < IBig::ZERO { (scale, Dyadic::ONE) } else { (Dyadic::ONE, scale) };
        let [unit, mut step] = aligned(&unit.scaled(twos.clone()), &step);
        let mut power = least.clone();
        while &step * 30_u8 <= &unit * reach(m, mode) {
            step *= 10_u8;
            power += 1;
        }
        (shortest_multiple(m, &unit, &step, mode), power)
    });
    (low == high).then_some(low)
}

/// The shortest decimal that reads back as any positive value `x`, and the closest among several, by
/// trying. It is its digits, and the power of ten of the first.
pub(super) fn search(x: &Dyadic, format: Format, mode: Rounding) -> (String, IBig) {
    // A digit is worth more than three bits, so `most` digits always read back.
    let enough = |bits: u32| bits as usize / 3 + 3;
    let most = enough(format.precision(&x.width()).unwrap_or(format.width()));
    let (digits, power) = leading_digits(x, 2 * enough(format.width()) + 4);
    let total = digits.to_string().len();
    // The decimals that read back form an interval around x. So if any with `count` digits does,
    // one of the two beside x does.
    let attempt = |count: usize| {
        let unit = UBig::from(10_u8).pow(total - count);
        let (below, rest) = (&digits).div_rem(&unit);
        let above_first = (rest * 2_u8).cmp(&unit).then(below.bit(0).cmp(&false)).is_gt();
        let above = &below + 1_u8;
        let power = &power + (total - count);
        let reads_back = |candidate: &UBig| {
            let decimal = Rational::new(Dyadic::new(candidate.clone(), 0), power.clone());
            round(&decimal, format, mode).value == *x
        };
        let order = if above_first { [above, below] } else { [below, above] };
        let text = order.into_iter().find(reads_back)?.to_string();
        Some((text.trim_end_matches('0').to_owned(), power + (text.len() - 1)))
    };
    // Near the ends of the range, where each try takes longest, one digit nearly always does.
    attempt(1).unwrap_or_else(|| {
        let counts: Vec<usize> = (2..=most).collect();
        let count = counts.partition_point(|&count| attempt(count).is_none()) + 2;
        attempt(count).expect("enough digits identify any value")
    })
}

/// About `count` leading digits of a positive `x`, and the power of ten of the last. They are
/// exact if `x` has no more, and otherwise at most one unit off.
fn leading_digits(x: &Dyadic, count: usize) -> (UBig, IBig) {
    let power = least_power(x) - count;
    let magnitude = (&power).unsigned_abs();
    let [scale, _] = power_of_ten(&magnitude, 4 * count + magnitude.bit_len() + 32);
    let digits = if power < IBig::ZERO {
        (x * &scale).to_fixed(0)
    } else {
        x.to_fixed(-scale.exponent()) / scale.significand()
    };
    (digits.unsigned_abs(), power)
}
