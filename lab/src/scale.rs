//! An axis for some numbers, of any magnitude.

use tfpu_isa_spec::{Dyadic, Format, Rounding, naf};

use crate::fpcore::real::Interval;

/// An axis is logarithmic if the median magnitude is this many powers of ten below the greatest.
const SKEW: f64 = 0.75;

/// An axis has at most this many steps between ticks.
const TICKS: f64 = 6.0;

/// With both signs, this share of a logarithmic axis lies between them.
const GAP: f64 = 0.1;

pub(crate) enum Scale {
    /// From `low` to `high`.
    Linear { low: Dyadic, high: Dyadic },
    /// Magnitudes from 10^`least` up, over some powers of ten on each side of zero. A side that
    /// has no numbers has none.
    Logarithmic { least: f64, negative: f64, positive: f64 },
}

/// log10 |x| for a nonzero x, as far as a plot can tell.
fn log10(x: &Dyadic) -> f64 {
    let log2 = x.log2().to_f64().value().clamp(-1e15, 1e15) + libm::log2(x.abs().scaled(-x.log2()).to_f64());
    log2 * std::f64::consts::LOG10_2
}

/// About `x - y`, however far apart their exponents are.
fn difference(x: &Dyadic, y: &Dyadic) -> Dyadic {
    Interval::from(x.clone()).sub(&y.clone().into(), 64).low
}

/// The least of 1, 2 and 5 times a power of ten that is at least `step`: that digit, and the power.
fn round_step(step: f64) -> (f64, i32) {
    let power = libm::log10(step).floor() as i32;
    let digit = [1.0, 2.0, 5.0].into_iter().find(|digit| digit * libm::exp10(power.into()) >= step);
    digit.map_or((1.0, power + 1), |digit| (digit, power))
}

/// The numbers k for which k * `step` lies from `low` to `high`.
fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    ((low / step).ceil() as i64..=(high / step).floor() as i64).map(|count| count as f64)
}

/// `x` to about this many decimal digits.
pub(crate) fn decimal(x: &Dyadic, digits: u32) -> String {
    let format = Format::new(digits * 10 / 3 + 2 + naf::size(&x.width()) as u32);
    let text = format.decimal(&format.round(x, Rounding::Nearest).value, Rounding::Nearest);
    text.trim_end_matches(".0").to_owned()
}

impl Scale {
    /// The axis for some numbers in rising order, of which there is at least one.
    pub fn of(numbers: &[&Dyadic]) -> Self {
        let (first, last) = (numbers[0], numbers[numbers.len() - 1]);
        let mut sizes: Vec<f64> = numbers.iter().filter(|x| !x.is_zero()).map(|x| log10(x)).collect();
        sizes.sort_by(f64::total_cmp);
        match sizes[..] {
            [low, .., high] if sizes[sizes.len() / 2] + SKEW < high => {
                let least = low.floor();
                let reach = |end: &Dyadic| {
                    if *end > Dyadic::ZERO { (log10(end) - least).ceil().max(1.0) } else { 0.0 }
                };
                Self::Logarithmic { least, negative: reach(&-first.clone()), positive: reach(last) }
            }
            _ => Self::Linear { low: first.clone(), high: last.clone() },
        }
    }

    /// Where a number is, from 0 to 1. On a logarithmic axis, zero is next to the least magnitude.
    pub fn place(&self, x: &Dyadic) -> f64 {
        match self {
            Self::Linear { low, high } if low == high => 0.5,
            Self::Linear { low, high } => {
                let span = difference(high, low);
                difference(x, low).scaled(-span.log2()).to_f64() / span.scaled(-span.log2()).to_f64()
            }
            Self::Logarithmic { .. } if x.is_zero() => {
                self.place_outward(false, 0.0).midpoint(self.place_outward(true, 0.0))
            }
            Self::Logarithmic { least, .. } => self.place_outward(x.is_negative(), log10(x) - least),
        }
    }

    /// The place on a logarithmic axis that is so many `powers` of ten from the least magnitude.
    fn place_outward(&self, is_negative: bool, powers: f64) -> f64 {
        let &Self::Logarithmic { negative, positive, .. } = self else { return 0.0 };
        let gap = if negative > 0.0 && positive > 0.0 { GAP } else { 0.0 };
        let pitch = (1.0 - gap) / (negative + positive);
        if is_negative { (negative - powers) * pitch } else { 1.0 - (positive - powers) * pitch }
    }

    /// The decimal digits that tell numbers on this axis apart.
    pub fn digits(&self) -> u32 {
        match self {
            Self::Linear { low, high } if low != high => {
                let shared = log10(&low.abs().max(high.abs())) - log10(&difference(high, low));
                3 + shared.round() as u32
            }
            _ => 3,
        }
    }

    /// Whether ticks would be too long unless they count from the low end.
    fn is_relative(&self) -> bool {
        self.digits() > 6
    }

    /// What the ticks measure, for a quantity with this name.
    pub fn label(&self, name: &str) -> String {
        match self {
            Self::Linear { low, .. } if self.is_relative() => {
                format!(
                    "{name} {} {}",
                    if low.is_negative() { '+' } else { '-' },
                    decimal(&low.abs(), self.digits())
                )
            }
            _ => name.to_owned(),
        }
    }

    /// Places on the axis, and their labels.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        match *self {
            Self::Linear { ref low, ref high } if self.is_relative() => {
                linear_ticks(&Dyadic::ZERO, &difference(high, low))
            }
            Self::Linear { ref low, ref high } => linear_ticks(low, high),
            Self::Logarithmic { least, negative, positive } => {
                let (digit, power) = round_step(((negative + positive) / TICKS).max(1.0));
                let step = digit * libm::exp10(power.into());
                let mut ticks = Vec::new();
                for (sign, reach) in [("-", negative), ("", positive)].into_iter().filter(|side| side.1 > 0.0)
                {
                    for power in multiples(least, least + reach, step).map(|count| count * step) {
                        let label =
                            if power == 0.0 { format!("{sign}1") } else { format!("{sign}1e{power}") };
                        ticks.push((self.place_outward(sign == "-", power - least), label));
                    }
                }
                ticks
            }
        }
    }
}

/// Round numbers from `low` to `high`, or just those two if the host's floats do not reach them.
fn linear_ticks(low: &Dyadic, high: &Dyadic) -> Vec<(f64, String)> {
    let (start, end) = (low.to_f64(), high.to_f64());
    if low == high {
        return vec![(0.5, decimal(low, 6))];
    }
    if !(1e-290..1e290).contains(&(end - start)) {
        return vec![(0.0, decimal(low, 3)), (1.0, decimal(high, 3))];
    }
    let (digit, power) = round_step((end - start) / TICKS);
    let tick = |count: f64| {
        let value: f64 = format!("{}e{power}", count * digit).parse().unwrap_or_default();
        let is_short = value == 0.0 || (1e-3..1e6).contains(&value.abs());
        ((value - start) / (end - start), if is_short { value.to_string() } else { format!("{value:e}") })
    };
    multiples(start, end, digit * libm::exp10(power.into())).map(tick).collect()
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    fn labels(numbers: &[Dyadic]) -> String {
        let scale = Scale::of(&numbers.iter().collect::<Vec<_>>());
        let places: Vec<f64> = numbers.iter().map(|x| scale.place(x)).collect();
        assert!(places.is_sorted() && places.iter().all(|place| (-1e-9..=1.0).contains(place)), "{places:?}");
        scale.ticks().into_iter().fold(scale.label("x") + ":", |all, (_, label)| all + " " + &label)
    }

    #[test]
    fn an_axis_suits_its_numbers() {
        let host = |numbers: &[f64]| {
            labels(&numbers.iter().filter_map(|&x| Dyadic::from_f64(x)).collect::<Vec<_>>())
        };
        assert_eq!(host(&[-0.1, 0.2, 0.45]), "x: -0.1 0 0.1 0.2 0.3 0.4");
        assert_eq!(host(&[0.0, 2e-4, 1.0, 2.0, 9e3]), "x: 1e-4 1e-2 1 1e2 1e4");
        assert_eq!(host(&[-9e5, -1.0, 0.0, 2e-6, 1.0, 5.0]), "x: -1e-5 -1 -1e5 1e-5 1");
        assert_eq!(host(&[1.0, 1.0 + 2e-12, 1.0 + 4.5e-12]), "x - 1: 0 1e-12 2e-12 3e-12 4e-12");
        assert_eq!([host(&[0.0]), host(&[7.0, 7.0])], ["x: 0", "x: 7"]);
        assert_eq!(labels(&[Dyadic::new(1, 2000), Dyadic::new(3, 2000)]), "x: 1.148e602 3.444e602");
        assert_eq!(
            labels(&[Dyadic::new(1, -1_i64 << 50), Dyadic::ONE, Dyadic::new(2, 0)]),
            "x: 0 0.5 1 1.5 2"
        );
    }
}
