//! The number systems under comparison, and the paper's factors of merit for each.

use tfpu_isa_spec::{Dyadic, Format, IBig, Rounding, naf};

/// A floating-point system of one size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum System {
    /// Pure reals. Its figures come from the encoder that the machine uses.
    Nonadjacent(Format),
    Ieee {
        bits: u32,
        exponent_bits: u32,
    },
    Posit {
        bits: u32,
        es: u32,
    },
    /// Morris's tapered format, whose first `g` bits give the length of the exponent.
    Morris {
        bits: u32,
        g: u32,
    },
}

/// The paper's factors of merit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Factors {
    /// LVAL: the largest value.
    pub largest: Dyadic,
    /// SPVAL: the smallest positive value.
    pub smallest: Dyadic,
    /// LNP2: the largest value that is not a power of two.
    pub largest_non_power: Dyadic,
    /// LPI: the largest integer whose predecessor is a value too.
    pub largest_precise_integer: IBig,
    /// MP: the most digits of precision.
    pub precision: u32,
}

impl System {
    /// The standard's format, or for 8 bits the paper's extension of it.
    pub fn ieee(bits: u32) -> Self {
        Self::Ieee { bits, exponent_bits: [3, 5, 8, 11][bits.ilog2() as usize - 3] }
    }

    /// The paper's posit, with es = log2(N) - 3.
    pub fn posit(bits: u32) -> Self {
        Self::Posit { bits, es: bits.ilog2() - 3 }
    }

    /// Morris's format with the largest g such that g + 2^g + 2 is at most N.
    pub fn morris(bits: u32) -> Self {
        Self::Morris { bits, g: (1..).take_while(|g| g + (1 << g) + 2 <= bits).last().unwrap_or(1) }
    }

    /// The least and the greatest n for which 2^n is a value.
    pub fn range(self) -> (i128, i128) {
        let greatest = match self {
            Self::Nonadjacent(format) => format.max_exponent().try_into().unwrap_or(i128::MAX),
            Self::Ieee { bits, exponent_bits } => {
                let bias = (1 << (exponent_bits - 1)) - 1;
                return (2 - bias - i128::from(bits - exponent_bits), bias);
            }
            Self::Posit { bits, es } => i128::from(bits - 2) << es,
            Self::Morris { g, .. } => (1 << (1 << g)) - 1,
        };
        (-greatest, greatest)
    }

    /// The digits of significand at 2^n, any hidden bit included: the paper's precision by order
    /// of magnitude. It is 0 where the exponent itself no longer fits whole.
    pub fn precision(self, n: i128) -> u32 {
        let (least, greatest) = self.range();
        let digits = match self {
            _ if n < least || n > greatest => 0,
            Self::Nonadjacent(format) => format.precision(&n.into()).unwrap_or(0).into(),
            Self::Ieee { bits, exponent_bits } => i128::from(bits - exponent_bits).min(n - least + 1),
            Self::Posit { bits, es } => {
                i128::from(bits - es - 1) - if n >= 0 { (n >> es) + 1 } else { -(n >> es) }
            }
            Self::Morris { bits, g } => i128::from(bits - g - 2 - n.unsigned_abs().max(1).ilog2()),
        };
        digits.max(0) as u32
    }

    /// The largest value with exponent `n`.
    fn top(self, n: i128) -> Dyadic {
        let p = self.precision(n).max(1);
        let significand = if matches!(self, Self::Nonadjacent(_)) {
            naf::largest(p)
        } else {
            (IBig::ONE << p as usize) - 1
        };
        Dyadic::new(significand, n - i128::from(p) + 1)
    }

    fn holds(self, integer: &IBig) -> bool {
        let x = Dyadic::new(integer.clone(), 0);
        match self {
            Self::Nonadjacent(format) => format.round(&x, Rounding::Truncate).value == x,
            _ => i128::try_from(x.log2()).is_ok_and(|n| x.log2() - x.exponent() < self.precision(n).into()),
        }
    }

    /// The greatest n from 0 up that passes `test`. Precision never rises with n, so each test
    /// here holds up to some n and fails from there on.
    fn last(self, test: impl Fn(i128) -> bool) -> i128 {
        let (mut passes, mut fails) = (0, self.range().1 + 1);
        while fails - passes > 1 {
            let middle = passes.midpoint(fails);
            *(if test(middle) { &mut passes } else { &mut fails }) = middle;
        }
        passes
    }

    pub fn factors(self) -> Factors {
        let (least, greatest) = self.range();
        let mut integer = self.top(self.last(|n| i128::from(self.precision(n)) > n)).to_fixed(0);
        while self.holds(&(&integer + 1)) {
            integer += 1;
        }
        Factors {
            largest: self.top(greatest),
            smallest: Dyadic::new(1, least),
            largest_non_power: self.top(self.last(|n| !self.top(n).significand().is_one())),
            largest_precise_integer: integer,
            precision: self.precision(0),
        }
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;
    use softposit::{P8E0, P16E1, P32E2};
    use tfpu_isa_spec::Trit;

    use super::*;

    /// The factors by their definitions, from every value of a system.
    fn enumerate(values: impl Iterator<Item = Dyadic>, precision: u32) -> Factors {
        let values: std::collections::BTreeSet<Dyadic> = values.filter(|x| *x > Dyadic::ZERO).collect();
        let is_precise = |x: &&Dyadic| {
            *x.exponent() >= IBig::ZERO && x.log2() < 64.into() && values.contains(&(*x - &Dyadic::ONE))
        };
        Factors {
            largest: values.last().unwrap().clone(),
            smallest: values.first().unwrap().clone(),
            largest_non_power: values.iter().rfind(|x| !x.significand().is_one()).unwrap().clone(),
            largest_precise_integer: values.iter().rfind(is_precise).unwrap().to_fixed(0),
            precision,
        }
    }

    #[test]
    fn nonadjacent_factors_match_every_row_of_trits() {
        for width in [4, 5, 8, 10] {
            let row = |code: usize| {
                (0..width).map(|place| Trit::ALL[code / 3_usize.pow(place) % 3]).collect::<Vec<_>>()
            };
            let values = (0..3_usize.pow(width)).filter_map(|code| Format::new(width).read(&row(code)));
            assert_eq!(System::Nonadjacent(Format::new(width)).factors(), enumerate(values, width));
        }
        assert_eq!(System::Nonadjacent(Format::new(16)).factors(), enumerate(Format::new(16).values(), 16));
    }

    #[test]
    fn nonadjacent_factors_match_the_errata() {
        let expected: [(u32, i128, u64); 4] = [
            (8, 85, 22),
            (16, 21845, 1366),
            (32, 1431655765, 44739242),
            (64, 6148914691236517205, 96076792050570582),
        ];
        for (width, exponent, integer) in expected {
            let factors = System::Nonadjacent(Format::new(width)).factors();
            assert_eq!(
                (factors.largest, factors.largest_precise_integer),
                (Dyadic::new(1, exponent), integer.into())
            );
        }
    }

    #[test]
    fn posit_factors_match_the_softposit_crate() {
        let exact = |x: f64| Dyadic::from_f64(x);
        assert_eq!(
            System::posit(8).factors(),
            enumerate((1..128).filter_map(|bits| exact(P8E0::from_bits(bits).into())), 6)
        );
        assert_eq!(
            System::posit(16).factors(),
            enumerate((1..1 << 15).filter_map(|bits| exact(P16E1::from_bits(bits).into())), 13)
        );
        assert_eq!(Some(System::posit(32).factors().largest), exact(P32E2::MAX.into()));
    }

    #[test]
    fn ieee_factors_match_the_host() {
        for (bits, largest, smallest, digits) in [
            (32, f32::MAX.into(), f32::from_bits(1).into(), f32::MANTISSA_DIGITS),
            (64, f64::MAX, f64::from_bits(1), 53),
        ] {
            let factors = System::ieee(bits).factors();
            assert_eq!(
                [Some(factors.largest), Some(factors.smallest)],
                [largest, smallest].map(Dyadic::from_f64)
            );
            assert_eq!(
                (factors.largest_precise_integer, factors.precision),
                (IBig::ONE << digits as usize, digits)
            );
        }
        assert_eq!(System::ieee(16).factors().largest, Dyadic::new(65504, 0));
    }

    #[test]
    fn morris_factors_match_every_field_of_16_bits() {
        let mut values = Vec::new();
        for length in 1..=8 {
            let fraction_bits = 16 - 3 - 2 - length;
            for n in 1 - (1 << length)..1 << length {
                values.extend(
                    (1 << fraction_bits..2 << fraction_bits).map(|m: i32| Dyadic::new(m, n - fraction_bits)),
                );
            }
        }
        assert_eq!(System::morris(16).factors(), enumerate(values.into_iter(), 11));
    }
}
