//! Decimal conversion where exponents are of ordinary size. A power of five is then short enough to
//! write out, so each conversion is one exact division. Those of everyday numbers fit in 128 bits,
//! where a `UBig` needs no heap.

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};

use crate::{Dyadic, Flags, Format, IBig, Rounded, Rounding, UBig, naf};

/// The largest exponent that is ordinary, of two and of ten.
const MAX_TWOS: u32 = 4096;
const MAX_TENS: u32 = 1300;

const FIVES: [u128; 56] = {
    let (mut powers, mut index) = ([1; 56], 1);
    while index < powers.len() {
        powers[index] = 5 * powers[index - 1];
        index += 1;
    }
    powers
};

fn at_most(exponent: &IBig, most: u32) -> Option<i32> {
    i32::try_from(exponent).ok().filter(|exponent| exponent.unsigned_abs() <= most)
}

/// 2^`twos` / 10^`tens`, as a numerator and a denominator.
fn fraction(twos: i32, tens: i32) -> [UBig; 2] {
    let count = tens.unsigned_abs() as usize;
    let fives = FIVES.get(count).map_or_else(|| UBig::from(5_u8).pow(count), |&fives| fives.into());
    let [top, bottom] = if tens < 0 { [fives, UBig::ONE] } else { [UBig::ONE, fives] };
    let shift = (twos - tens).unsigned_abs() as usize;
    if twos < tens { [top, bottom << shift] } else { [top << shift, bottom] }
}

/// How far what rounds to the significand `m` reaches on each side of it, in sixths of a unit.
///
/// Truncation drops the tail of a nonadjacent form. After a nonzero digit that is below a third of
/// a unit, and after a zero below two thirds. No decimal is on such a border. To nearest, one can be,
/// and then goes to the even side, as truncation sends it.
pub(super) fn reach(m: &UBig, mode: Rounding) -> u8 {
    match mode {
        Rounding::Truncate if m.bit(0) => 2,
        Rounding::Truncate => 4,
        Rounding::Nearest => 3,
    }
}

/// Whether what is `distance` / `unit` from the significand `m` rounds to it.
fn reaches(m: &UBig, distance: &UBig, unit: &UBig, mode: Rounding) -> bool {
    (distance * 6_u8).cmp(&(unit * reach(m, mode))).then(m.bit(0).cmp(&false)).is_le()
}

/// Whether `m` and both its neighbours have `precision` digits, and so lie a unit apart.
pub(super) fn is_inner(m: &UBig, precision: u32) -> bool {
    (-1..=1).all(|step| naf::size(&(m.as_ibig() + step)) == precision as usize)
}

/// `coefficient` * 10^`power`, rounded once.
pub(super) fn round(
    coefficient: &Dyadic,
    power: &IBig,
    format: Format,
    mode: Rounding,
) -> Option<Rounded<Dyadic>> {
    let (twos, tens) = (at_most(coefficient.exponent(), MAX_TWOS)?, at_most(power, MAX_TENS)?);
    let [top, bottom] = fraction(twos, -tens);
    let top = top * coefficient.significand().unsigned_abs();
    // The exponent n is floor(log2(3x/2)). The lengths of the two sides leave two choices for it.
    let thrice = &top * 3_u8;
    let gap = thrice.bit_len() as isize - bottom.bit_len() as isize;
    let shifted = |x: &UBig, places: isize| x << places.max(0) as usize;
    let n = gap - 1 - isize::from(shifted(&thrice, -gap) < shifted(&bottom, gap));
    let precision = format.precision(&n.into())?;
    let last = n + 1 - precision as isize;
    let unit = shifted(&bottom, last);
    let (below, rest) = shifted(&top, -last).div_rem(&unit);
    if !is_inner(&below, precision) {
        return None;
    }
    let is_up = !reaches(&below, &rest, &unit, mode);
    let value = Dyadic::new(below + u8::from(is_up), last).negated_if(coefficient.is_negative());
    Some(Rounded { value, flags: Flags::inexact_if(!rest.is_zero()) })
}

/// The integer nearest to `x` / 10^`power`, ties to even. `x` is not negative.
pub(super) fn nearest(x: &Dyadic, power: &IBig) -> Option<UBig> {
    let [top, bottom] = fraction(at_most(x.exponent(), MAX_TWOS)?, at_most(power, MAX_TENS)?);
    let (below, rest) = (top * x.significand().unsigned_abs()).div_rem(&bottom);
    Some(nearer(below, &rest, &bottom))
}

/// The integer nearest to `below` + `rest` / `divisor`, ties to even.
pub(super) fn nearer(below: UBig, rest: &UBig, divisor: &UBig) -> UBig {
    let is_up = (rest << 1).cmp(divisor).then(below.bit(0).cmp(&false)).is_gt();
    below + u8::from(is_up)
}

/// floor(log10(2^`twos` * `reach` / 3)), which is the order of the width of what rounds to a value.
fn order(twos: i32, reach: u8) -> i32 {
    // log10 of 2, 2/3 and 4/3, times 2^40.
    let offset = match reach {
        2 => -193_614_386_881,
        3 => 0,
        _ => 137_371_593_660,
    };
    ((i64::from(twos) * 330_985_980_542 + offset) >> 40) as i32
}

/// The shortest decimal that reads back as the value `m` * 2^`twos`, whose significand [`is_inner`], and
/// the closest among several. It is an integer, which may end in zeros, and the power of ten of its last digit.
pub(super) fn shortest(m: &UBig, twos: &IBig, mode: Rounding) -> Option<(UBig, IBig)> {
    let twos = at_most(twos, MAX_TWOS)?;
    let k = order(twos, reach(m, mode));
    let [unit, step] = fraction(twos, k);
    Some((shortest_multiple(m, &unit, &step, mode), k.into()))
}

/// How many times `step` the shortest decimal is that reads back as the significand `m`, whose last
/// place is `unit`. The step stands for a power of ten.
///
/// What reads back is an interval around the value, which must be at least a step wide and less than ten.
/// So it holds at most one multiple of ten steps, which is then the shortest, unless one digit does
/// either way. If it holds none, the nearest multiple of a step is within half its width.
pub(super) fn shortest_multiple(m: &UBig, unit: &UBig, step: &UBig, mode: Rounding) -> UBig {
    let (below, rest) = (m * unit).div_rem(step);
    let last = &below % 10_u8;
    let down = step * last + &rest;
    if below == last.into() {
        nearer(below, &rest, step)
    } else if reaches(m, &down, unit, mode) {
        below - last
    } else if reaches(m, &(step * 10_u8 - down), unit, mode) {
        below + (10 - last)
    } else {
        nearer(below, &rest, step)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_is_exact_at_every_ordinary_exponent() {
        let most = MAX_TWOS as i32 + 128;
        for (twos, reach) in (-most..=most).flat_map(|twos| [2, 3, 4].map(|reach| (twos, reach))) {
            let [unit, step] = fraction(twos, order(twos, reach));
            assert!((&step * 3_u8..&step * 30_u8).contains(&(unit * reach)), "{twos} {reach}");
        }
    }
}
