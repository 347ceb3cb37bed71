//! The definition of each family of formats.

use crate::fpcore::real::Fraction;

/// A number format other than ours. It is made from its name, such as `takum32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rival {
    pub(crate) family: Family,
    /// Its bits, or a tekum's trits.
    pub(crate) width: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Family {
    /// By the rules of IEEE 754, with subnormals.
    Ieee { exponent_bits: u32 },
    /// The 8-bit format of the Open Compute Project, whose top exponent holds numbers and one NaN.
    E4m3,
    /// The standard of 2022 has `es` = 2 at every width.
    Posit { es: u32 },
    /// Hunhold's linear takum, arXiv:2404.18603.
    Takum,
    /// Hunhold's tekum, in balanced ternary, arXiv:2512.10964.
    Tekum,
    /// Morris's tapered format, whose first `g` bits give the length of the exponent.
    Morris { g: u32 },
}

/// What comes before the fraction, in the words of one exponent.
pub(super) struct Head {
    /// Those digits as a whole number. Only their end matters, so a posit's regime is cut short.
    pub code: i64,
    /// The digits that are left for the fraction. If that is -k, the word ends k digits before the
    /// head does, and so holds this exponent only if those digits are zeros.
    pub fraction: i32,
}

/// The number `significand` * radix^(`exponent` - p), where the exponent leaves p digits of fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Point {
    pub exponent: i64,
    pub significand: u128,
}

impl Point {
    /// Below every value with this exponent.
    pub const fn start(exponent: i64) -> Self {
        Self { exponent, significand: 0 }
    }

    /// Above every value with this exponent.
    pub const fn end(exponent: i64) -> Self {
        Self { exponent, significand: u128::MAX }
    }
}

/// For each magnitude of a tekum's regime: the middle of its exponents, and the last.
const TEKUM_REGIMES: [(i64, i64); 8] =
    [(0, 0), (1, 1), (2, 2), (4, 5), (10, 14), (28, 41), (82, 122), (244, 365)];

impl Rival {
    pub(crate) const BINARY32: Self = Self::ieee(32, 8);
    pub(crate) const BINARY64: Self = Self::ieee(64, 11);
    pub(crate) const POSIT32: Self = Self::posit(32, 2);
    pub(super) const E4M3: Self = Self { family: Family::E4m3, width: 8 };

    pub(crate) const fn ieee(width: u32, exponent_bits: u32) -> Self {
        Self { family: Family::Ieee { exponent_bits }, width }
    }

    pub(crate) const fn posit(width: u32, es: u32) -> Self {
        Self { family: Family::Posit { es }, width }
    }

    /// Morris's format with the largest g such that g + 2^g + 2 is at most the width.
    pub(crate) fn morris(width: u32) -> Self {
        let g = (1..).take_while(|g| g + (1 << g) + 2 <= width).last().unwrap_or(1);
        Self { family: Family::Morris { g }, width }
    }

    /// The N at which it is compared: its bits. A tekum goes where our format has as many trits,
    /// which for 10, 20 and 40 is at equal information, and else at equal digits, from 8 up.
    pub fn size(self) -> u32 {
        match (self.family, self.width) {
            (Family::Tekum, 10 | 20 | 40) => self.width * 8 / 5,
            (Family::Tekum, _) => self.width.max(8),
            _ => self.width,
        }
    }

    pub(crate) fn radix(self) -> u16 {
        if self.family == Family::Tekum { 3 } else { 2 }
    }

    /// The bias of the exponent and the bits of the fraction, if those are fields of fixed length.
    fn fixed_fields(self) -> Option<(i64, i64)> {
        let exponent_bits = match self.family {
            Family::Ieee { exponent_bits } => exponent_bits,
            Family::E4m3 => 4,
            Family::Posit { .. } | Family::Takum | Family::Tekum | Family::Morris { .. } => return None,
        };
        Some(((1 << (exponent_bits - 1)) - 1, (self.width - 1 - exponent_bits).into()))
    }

    /// The head for an exponent within the [`limits`](Self::limits), or just above them.
    pub(super) fn head(self, exponent: i64) -> Head {
        let width = i64::from(self.width);
        let (code, fraction) = match self.family {
            Family::Ieee { .. } | Family::E4m3 => {
                // A subnormal's head ends in its leading 1.
                let (bias, fraction) = self.fixed_fields().unwrap_or_default();
                let biased = exponent + bias;
                (biased.max(1), fraction + (biased - 1).min(0))
            }
            Family::Posit { es } => {
                // The regime is a run of ones and a 0, or a run of zeros and a 1.
                let regime = exponent >> es;
                let run = if regime < 0 { -regime } else { regime + 1 };
                let code = (i64::from(regime < 0) << es) + exponent - (regime << es);
                (code, width - 2 - run - i64::from(es))
            }
            Family::Takum => {
                // Four bits, D and R, give the length of the characteristic.
                let length = i64::from(if exponent < 0 { -exponent } else { exponent + 1 }.ilog2());
                let (regime, first) = if exponent < 0 {
                    (7 - length, 1 - (2 << length))
                } else {
                    (8 + length, (1 << length) - 1)
                };
                ((regime << length) + exponent - first, width - 5 - length)
            }
            Family::Tekum => {
                // Three trits of the anchor give the length of the exponent.
                let regime = TEKUM_REGIMES.partition_point(|&(_, last)| last < exponent.abs());
                let length = regime.saturating_sub(2) as u32;
                let code = regime as i64 * 3_i64.pow(length) + exponent.abs() - TEKUM_REGIMES[regime].0;
                (code * exponent.signum(), width - 3 - i64::from(length))
            }
            Family::Morris { g } => {
                let length = exponent.unsigned_abs().max(1).ilog2() + 1;
                (exponent, width - 2 - i64::from(g + length))
            }
        };
        Head { code, fraction: fraction as i32 }
    }

    /// The positive values lie from the first of these to the second.
    pub(super) fn limits(self) -> (Point, Point) {
        let symmetric = |greatest: i64| (Point::start(-greatest), Point::end(greatest));
        let one = |exponent| u128::from(self.radix()).pow(self.head(exponent).fraction.max(0) as u32);
        match self.family {
            Family::Ieee { .. } => {
                let (bias, fraction) = self.fixed_fields().unwrap_or_default();
                (Point::start(1 - bias - fraction), Point::end(bias))
            }
            Family::E4m3 => (Point::start(-9), Point { exponent: 8, significand: 0b1110 }),
            Family::Posit { es } => symmetric(i64::from(self.width - 2) << es),
            Family::Morris { g } => symmetric((1 << (1 << g)) - 1),
            // The word for 2^-255 means zero.
            Family::Takum => (Point { exponent: -255, significand: one(-255) + 1 }, Point::end(254)),
            Family::Tekum => {
                // The anchor 1T1T... means infinity, and its negative zero. Its first eight trits
                // give the exponent, and the rest are a quarter of a unit, or nearly.
                let exponent = match self.width {
                    4 => 163,
                    6 => 181,
                    _ => 183,
                };
                let (unit, quarter) = (one(exponent), one(exponent) / 4);
                (
                    Point { exponent: -exponent, significand: unit - quarter + 1 },
                    Point { exponent, significand: unit + quarter - 1 },
                )
            }
        }
    }

    /// Whether it rounds nothing to zero, and nothing past its largest value.
    pub(super) fn saturates(self) -> bool {
        self.fixed_fields().is_none()
    }

    /// Whether it has a word for the infinity of this sign. A tekum's one stands above all numbers.
    pub(crate) fn has_infinity(self, negative: bool) -> bool {
        match self.family {
            Family::Ieee { .. } => true,
            Family::Tekum => !negative,
            Family::E4m3 | Family::Posit { .. } | Family::Takum | Family::Morris { .. } => false,
        }
    }

    pub(crate) fn has_negative_zero(self) -> bool {
        self.fixed_fields().is_some()
    }

    /// Whether a value is above zero and below the normal range. No tapered format has such values.
    pub(crate) fn is_subnormal(self, magnitude: &Fraction) -> bool {
        let is_below = |(bias, _): (i64, i64)| magnitude.log2() < (1 - bias).into();
        !magnitude.is_zero() && self.fixed_fields().is_some_and(is_below)
    }
}
