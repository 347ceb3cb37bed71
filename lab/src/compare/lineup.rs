//! Which systems stand side by side at each size.

use tfpu_isa_spec::{Format, IBig, naf};

use super::system::System;
use crate::rival::{Family, Rival};

/// How many trits are set against N bits. A fourth way is
/// [equal count](super::Comparison::with_equal_count).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// N, as in the paper.
    Digits,
    /// As many as carry at most N bits of information, at log2 3 bits each.
    Information,
    /// As many as N bits can store, at two bits each.
    Storage,
}

impl Basis {
    /// Every basis.
    pub const ALL: [Self; 3] = [Self::Digits, Self::Information, Self::Storage];

    /// Its name, in lower case.
    pub const fn name(self) -> &'static str {
        ["digits", "information", "storage"][self as usize]
    }
}

/// The finite, nonzero pure reals of a width. An exponent of k digits leaves the rest to the significand.
fn count_of_reals(width: u32) -> IBig {
    let of_size = |size: u32| if size == 0 { IBig::ONE } else { naf::count(size) - naf::count(size - 1) };
    (0..width).map(|size| of_size(size) * of_size(width - size)).sum()
}

/// The greatest width whose `count` is at most 2^`bits`.
fn widest(bits: u32, count: impl Fn(u32) -> IBig) -> u32 {
    (2..).take_while(|&width| count(width) <= IBig::ONE << bits as usize).last().unwrap_or(2)
}

/// A system, as a row of a table or a line of a plot.
pub(super) struct Entry {
    pub name: String,
    pub system: System,
}

impl Entry {
    /// Our format against `bits` bits.
    pub fn on_basis(basis: Basis, bits: u32) -> Self {
        let trits = match basis {
            Basis::Digits => bits,
            Basis::Information => widest(bits, |trits| IBig::from(3).pow(trits as usize)),
            Basis::Storage => bits / 2,
        };
        Self::ours(basis.name(), trits)
    }

    /// Our format with as many trits as hold at most 2^`bits` reals.
    pub fn of_equal_count(bits: u32) -> Self {
        Self::ours("count", widest(bits, count_of_reals))
    }

    fn ours(basis: &str, trits: u32) -> Self {
        Self { name: format!("NONADJ, equal {basis}"), system: System::Nonadjacent(Format::new(trits)) }
    }

    pub fn rival(rival: Rival) -> Self {
        Self { name: rival.to_string(), system: System::Rival(rival) }
    }

    /// The rivals that the paper has at 8, 16, 32 or 64 bits, and the posit of the later standard.
    pub fn of_the_paper(bits: u32) -> Vec<Self> {
        let step = bits.ilog2() - 3;
        let rivals = [
            ("IEEE 754", Rival::ieee(bits, [3, 5, 8, 11][step as usize])),
            ("posit, paper's es", Rival::posit(bits, step)),
            ("posit, 2022 standard", Rival::posit(bits, 2)),
            ("Morris", Rival::morris(bits)),
        ];
        rivals.map(|(name, rival)| Self { name: name.to_owned(), system: System::Rival(rival) }).into()
    }

    /// Its parameter at this size.
    pub fn shape(&self) -> String {
        match self.system {
            System::Nonadjacent(format) => format!("{} trits", format.width()),
            System::Rival(rival) => match rival.family {
                Family::Ieee { exponent_bits } => format!("s = {exponent_bits}"),
                Family::E4m3 => "s = 4".to_owned(),
                Family::Posit { es } => format!("es = {es}"),
                Family::Takum => "linear".to_owned(),
                Family::Tekum => format!("{} trits", rival.width),
                Family::Morris { g } => format!("g = {g}"),
            },
        }
    }
}

/// The systems of one size.
pub(super) struct Lineup {
    pub bits: u32,
    pub ours: Vec<Entry>,
    pub rivals: Vec<Entry>,
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn reals_are_counted_as_they_are_listed() {
        for width in 2..=12 {
            assert_eq!(count_of_reals(width), (2 * Format::new(width).values().count()).into());
        }
        assert_eq!(count_of_reals(16), 500_022.into());
        assert_eq!([8, 16, 18, 19, 32, 64].map(|bits| widest(bits, count_of_reals)), [6, 13, 15, 16, 28, 59]);
    }
}
