//! The paper's comparison with IEEE 754, posits and Morris's tapered format, or with any other rival.

mod chart;
mod lineup;
mod system;

use indexmap::IndexSet;
use serde_json::Value;
use tfpu_isa_spec::{Dyadic, Format, IBig, Rounding};

pub use self::lineup::Basis;
use self::{
    lineup::{Entry, Lineup},
    system::System,
};
use crate::{Table, fpcore::real::Fraction, rival::Rival};

/// The sizes that the paper compares, in bits.
pub const SIZES: [u32; 4] = [8, 16, 32, 64];

/// Which sizes, bases and rivals to compare.
#[derive(Clone, Debug)]
pub struct Comparison {
    sizes: Vec<u32>,
    bases: Vec<Basis>,
    has_equal_count: bool,
    /// `None` stands for the paper's.
    rivals: Option<IndexSet<Rival>>,
}

impl Comparison {
    /// The paper's comparison at those of [`SIZES`] that are among `sizes`, on some bases.
    pub fn new(sizes: &[u32], bases: &[Basis]) -> Self {
        Self {
            sizes: SIZES.into_iter().filter(|size| sizes.contains(size)).collect(),
            bases: Basis::ALL.into_iter().filter(|basis| bases.contains(basis)).collect(),
            has_equal_count: false,
            rivals: None,
        }
    }

    /// The same with one more basis: as many trits as hold at most 2^N reals. It tells whether the
    /// set of values is good, apart from its encoding.
    #[must_use]
    pub fn with_equal_count(self) -> Self {
        Self { has_equal_count: true, ..self }
    }

    /// The same with these rivals in place of the paper's, and at [their sizes](Rival::size).
    #[must_use]
    pub fn against(self, rivals: &[Rival]) -> Self {
        let mut sizes: Vec<u32> = rivals.iter().map(|rival| rival.size()).collect();
        sizes.sort_unstable();
        sizes.dedup();
        Self { sizes, rivals: Some(rivals.iter().copied().collect()), ..self }
    }

    fn lineups(&self) -> Vec<Lineup> {
        let lineup = |&bits: &u32| {
            let ours = self.bases.iter().map(|&basis| Entry::on_basis(basis, bits));
            let ours = ours.chain(self.has_equal_count.then(|| Entry::of_equal_count(bits))).collect();
            let rivals = match &self.rivals {
                Some(all) => {
                    all.iter().copied().filter(|rival| rival.size() == bits).map(Entry::rival).collect()
                }
                None => Entry::of_the_paper(bits),
            };
            Lineup { bits, ours, rivals }
        };
        self.sizes.iter().map(lineup).collect()
    }

    /// A table with a row for each size and system, and these further columns.
    fn table(&self, columns: Vec<String>, cells: impl Fn(System) -> Vec<Value>) -> Table {
        let mut table = Table::new(["N", "system", "shape"].map(str::to_owned).into_iter().chain(columns));
        for Lineup { bits, ours, rivals } in self.lineups() {
            for entry in ours.iter().chain(&rivals) {
                let labels = [bits.into(), entry.name.clone().into(), entry.shape().into()];
                table.push(labels.into_iter().chain(cells(entry.system)));
            }
        }
        table
    }

    /// The factors of merit. LVAL, SPVAL and LNP2 are given as floor(log2) and as three decimal
    /// digits. A whole number is exact if it fits 64 bits, and else has three digits too.
    pub fn factors(&self) -> Table {
        let columns = ["log2 LVAL", "log2 SPVAL", "log2 LNP2", "LPI", "MP", "LVAL", "SPVAL", "LNP2"];
        self.table(columns.map(str::to_owned).into(), |system| {
            let factors = system.factors();
            let extremes = [factors.largest, factors.smallest, factors.largest_non_power];
            let logarithms = extremes.iter().map(|x| whole(&x.log2()));
            let counts = [whole(&factors.largest_precise_integer), digits(factors.precision)];
            logarithms.chain(counts).chain(extremes.iter().map(|x| three_digits(x).into())).collect()
        })
    }

    /// The digits of precision at 2^n, for each n in `orders`.
    pub fn precision(&self, orders: &[i64]) -> Table {
        let columns = orders.iter().map(|n| format!("2^{n}")).collect();
        self.table(columns, |system| orders.iter().map(|&n| digits(system.precision(n))).collect())
    }

    /// An SVG plot of precision by order of magnitude, with a panel for each rival.
    pub fn plot(&self) -> String {
        chart::precision(&self.lineups())
    }
}

fn digits(count: f64) -> Value {
    if count.fract() == 0.0 { (count as u32).into() } else { count.into() }
}

fn whole(x: &IBig) -> Value {
    let rounded = || format!("{:.2e}", x.to_f64().value()).parse::<f64>().ok().into();
    i64::try_from(x).map_or_else(|_| rounded(), Value::from)
}

/// A positive number in decimal: whole if that is short, else rounded to three digits. If even its
/// exponent is too long, then three digits of that.
fn three_digits(x: &Fraction) -> String {
    if i64::try_from(x.log2()).is_err() {
        return format!("10^{:.2e}", x.log2().to_f64().value() * std::f64::consts::LOG10_2);
    }
    let format = Format::new(128);
    let near = format.round_quotient(x.numerator(), &x.denominator(), Rounding::Nearest).value;
    let text = format.decimal(&near, Rounding::Nearest);
    let (digits, power) = text.split_once('e').unwrap_or((&text, "0"));
    if power == "0" && digits.len() < 9 {
        return digits.trim_end_matches(".0").to_owned();
    }
    // The power of ten is beyond any float, so only the digits go through one.
    let rounded = format!("{:.2e}", digits.parse::<f64>().unwrap_or_default());
    let (digits, carry) = rounded.split_once('e').unwrap_or_default();
    format!("{digits}e{}", [power, carry].iter().filter_map(|part| part.parse::<i64>().ok()).sum::<i64>())
}

/// The widest format that [`listing`] lists. It has half a million values.
pub const MAX_LISTED: u32 = 16;

/// Every value of the pure real format of `width` digits, from 2 to [`MAX_LISTED`], in falling order.
pub fn listing(width: u32) -> Option<Table> {
    let format = (2..=MAX_LISTED).contains(&width).then(|| Format::new(width))?;
    let positive: Vec<Dyadic> = format.values().collect();
    let mut table = Table::new(["trits", "n", "m", "value", "ulp"]);
    for x in positive.iter().rev().cloned().chain(positive.iter().map(|x| -x.clone())) {
        let (trits, ulp) =
            (format.spell(&x)?.into_iter().map(|trit| trit.symbol()).collect::<String>(), format.ulp(&x)?);
        let [n, m] =
            [x.width(), x.to_fixed(-ulp.exponent())].map(|part| i64::try_from(part).unwrap_or_default());
        table.push([trits.into(), n.into(), m.into(), x.to_string().into(), ulp.to_string().into()]);
    }
    Some(table)
}
