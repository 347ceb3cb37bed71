//! The number systems under comparison, and the paper's factors of merit for each.

use tfpu_isa_spec::{Dyadic, Format, IBig, Rounding, naf};

use crate::{fpcore::real::Fraction, rival::Rival};

/// A floating-point system of one size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum System {
    /// Pure reals. Its figures come from the encoder that the machine uses.
    Nonadjacent(Format),
    Rival(Rival),
}

/// The paper's factors of merit.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Factors {
    /// LVAL: the largest value.
    pub largest: Fraction,
    /// SPVAL: the smallest positive value.
    pub smallest: Fraction,
    /// LNP2: the largest value that is not a power of the radix.
    pub largest_non_power: Fraction,
    /// LPI: the largest integer whose predecessor is a value too.
    pub largest_precise_integer: IBig,
    /// MP: the most binary digits of precision.
    pub precision: f64,
}

impl System {
    /// The binary digits of significand at 2^n, any hidden bit included: the paper's precision by
    /// order of magnitude. It is 0 where the exponent itself no longer fits whole.
    pub fn precision(self, n: i64) -> f64 {
        let rival = match self {
            Self::Nonadjacent(format) => return format.precision(&n.into()).unwrap_or(0).into(),
            Self::Rival(rival) => rival,
        };
        let exponent = rival.exponent_of(&Dyadic::new(1, n).into());
        if !rival.exponents().contains(&exponent) {
            return 0.0;
        }
        match rival.fraction_digits(exponent) {
            None => 0.0,
            Some(bits) if rival.radix() == 2 => f64::from(bits + 1),
            // At worst, values lie 2 * 3^-trits of their size apart, and with d binary digits 2 * 2^-d.
            Some(trits) => (f64::from(trits) * libm::log2(3.0) * 10.0).round() / 10.0,
        }
    }

    fn greatest_exponent(self) -> i128 {
        match self {
            Self::Nonadjacent(format) => format.max_exponent().try_into().unwrap_or(i128::MAX),
            Self::Rival(rival) => (*rival.exponents().end()).into(),
        }
    }

    /// The digits of significand that go with an exponent in range. Both are in the system's radix.
    fn digits(self, exponent: i128) -> u32 {
        match self {
            Self::Nonadjacent(format) => format.precision(&exponent.into()).unwrap_or(0),
            Self::Rival(rival) => rival.fraction_digits(exponent as i64).map_or(0, |fraction| fraction + 1),
        }
    }

    /// The largest value with this exponent.
    fn top(self, exponent: i128) -> Fraction {
        match self {
            Self::Nonadjacent(_) => {
                let digits = self.digits(exponent);
                Dyadic::new(naf::largest(digits), exponent - i128::from(digits) + 1).into()
            }
            Self::Rival(rival) => rival.top(exponent as i64),
        }
    }

    fn holds(self, integer: IBig) -> bool {
        let x = Dyadic::new(integer, 0);
        match self {
            Self::Nonadjacent(format) => format.round(&x, Rounding::Truncate).value == x,
            Self::Rival(rival) => rival.round(&x.clone().into()) == Some(x.into()),
        }
    }

    /// The greatest exponent from 0 up that passes `test`. Digits never rise with the exponent, so
    /// each test here holds up to some exponent and fails from there on.
    fn last(self, test: impl Fn(i128) -> bool) -> i128 {
        let (mut passes, mut fails) = (0, self.greatest_exponent() + 1);
        while fails - passes > 1 {
            let middle = passes.midpoint(fails);
            *(if test(middle) { &mut passes } else { &mut fails }) = middle;
        }
        passes
    }

    pub fn factors(self) -> Factors {
        let last_whole = self.last(|exponent| i128::from(self.digits(exponent)) > exponent);
        let (mut integer, _) = self.top(last_whole).cut(&IBig::ZERO);
        while self.holds(&integer + 1) {
            integer += 1;
        }
        // The only NAF of two digits is a power of two.
        let (smallest, power_digits) = match self {
            Self::Nonadjacent(format) => (Dyadic::new(1, -format.max_exponent()).into(), 2),
            Self::Rival(rival) => (rival.smallest(), 1),
        };
        Factors {
            largest: self.top(self.greatest_exponent()),
            smallest,
            largest_non_power: self.top(self.last(|exponent| self.digits(exponent) > power_digits)),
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

    fn factors(name: &str) -> Factors {
        System::Rival(name.parse().unwrap()).factors()
    }

    /// The factors by their definitions, from every value of a system.
    fn enumerate(values: impl Iterator<Item = Dyadic>, precision: u32) -> Factors {
        let values: std::collections::BTreeSet<Dyadic> = values.filter(|x| *x > Dyadic::ZERO).collect();
        let is_precise = |x: &&Dyadic| {
            *x.exponent() >= IBig::ZERO && x.log2() < 64.into() && values.contains(&(*x - &Dyadic::ONE))
        };
        Factors {
            largest: values.last().unwrap().clone().into(),
            smallest: values.first().unwrap().clone().into(),
            largest_non_power: values.iter().rfind(|x| !x.significand().is_one()).unwrap().clone().into(),
            largest_precise_integer: values.iter().rfind(is_precise).unwrap().to_fixed(0),
            precision: precision.into(),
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
                (Dyadic::new(1, exponent).into(), integer.into())
            );
        }
    }

    #[test]
    fn posit_factors_match_the_softposit_crate() {
        let exact = |x: f64| Dyadic::from_f64(x);
        assert_eq!(
            factors("posit8e0"),
            enumerate((1..128).filter_map(|bits| exact(P8E0::from_bits(bits).into())), 6)
        );
        assert_eq!(
            factors("posit16e1"),
            enumerate((1..1 << 15).filter_map(|bits| exact(P16E1::from_bits(bits).into())), 13)
        );
        assert_eq!(Some(factors("posit32").largest), exact(P32E2::MAX.into()).map(Fraction::from));
    }

    #[test]
    fn ieee_factors_match_the_host() {
        for (bits, largest, smallest, digits) in [
            (32, f32::MAX.into(), f32::from_bits(1).into(), f32::MANTISSA_DIGITS),
            (64, f64::MAX, f64::from_bits(1), 53),
        ] {
            let factors = factors(&format!("binary{bits}"));
            assert_eq!(
                [Some(factors.largest), Some(factors.smallest)],
                [largest, smallest].map(|x| Dyadic::from_f64(x).map(Fraction::from))
            );
            assert_eq!(
                (factors.largest_precise_integer, factors.precision),
                (IBig::ONE << digits as usize, digits.into())
            );
        }
        assert_eq!(factors("binary16").largest, Fraction::whole(65504));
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
        assert_eq!(factors("morris16"), enumerate(values.into_iter(), 11));
    }

    #[test]
    fn the_newer_rivals_factors_match_their_words() {
        let whole = Fraction::whole;
        let fp8 = Factors {
            largest: whole(448),
            smallest: whole(512).inverse(),
            largest_non_power: whole(448),
            largest_precise_integer: 16.into(),
            precision: 4.0,
        };
        assert_eq!(factors("e4m3"), fp8);
        // From the paper's table of tekum4.
        let tekum = Factors {
            largest: whole(1).times_power(3, 109),
            smallest: whole(1).times_power(3, -109),
            largest_non_power: whole(12),
            largest_precise_integer: 4.into(),
            precision: 1.6,
        };
        assert_eq!(factors("tekum4"), tekum);
        let takum = factors("takum16");
        assert_eq!(takum.largest.numerator().to_f64(), 5.608679322432503e76);
        assert_eq!((takum.largest_precise_integer, takum.precision), (512.into(), 12.0));
    }

    #[test]
    fn precision_is_zero_at_any_order_out_of_range() {
        for rival in Rival::select("all").unwrap() {
            for n in [i64::MIN, -20_000, 20_000, i64::MAX] {
                assert_eq!(System::Rival(rival).precision(n), 0.0, "{rival}");
            }
        }
    }
}
