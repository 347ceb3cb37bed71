//! The paper's comparison with IEEE 754, posits and Morris's tapered format.

mod system;

use serde_json::Value;
use tfpu_isa_spec::{Dyadic, Format, IBig, Rounding};

use self::system::System;
use crate::{
    Table,
    plot::{self, Axes, Pen, Picture},
};

/// The sizes that are compared, in bits.
pub const SIZES: [u32; 4] = [8, 16, 32, 64];

/// How many trits are set against N bits.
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

    fn trits(self, bits: u32) -> u32 {
        match self {
            Self::Digits => bits,
            Self::Information => (1_u128 << bits).ilog(3),
            Self::Storage => bits / 2,
        }
    }
}

/// Which sizes and bases to compare.
#[derive(Clone, Debug)]
pub struct Comparison {
    sizes: Vec<u32>,
    bases: Vec<Basis>,
}

struct Contender {
    name: String,
    /// Its parameter at this size.
    shape: String,
    system: System,
    pen: Pen,
}

impl Comparison {
    /// The comparison at those of [`SIZES`] that are among `sizes`, on some bases.
    pub fn new(sizes: &[u32], bases: &[Basis]) -> Self {
        let sizes = SIZES.into_iter().filter(|size| sizes.contains(size)).collect();
        Self { sizes, bases: Basis::ALL.into_iter().filter(|basis| bases.contains(basis)).collect() }
    }

    fn contenders(&self, bits: u32) -> Vec<Contender> {
        let ours = self.bases.iter().map(|&basis| {
            let pen = Pen { colour: plot::VERMILION, dashes: ["none", "7 3", "2 3"][basis as usize] };
            (
                format!("NONADJ, equal {}", basis.name()),
                System::Nonadjacent(Format::new(basis.trits(bits))),
                pen,
            )
        });
        let others = [
            ("IEEE 754", System::ieee(bits), Pen::solid(plot::BLUE)),
            ("posit, paper's es", System::posit(bits), Pen::solid(plot::GREEN)),
            ("posit, 2022 standard", System::Posit { bits, es: 2 }, Pen { colour: plot::SKY, dashes: "4 3" }),
            ("Morris", System::morris(bits), Pen::solid(plot::PURPLE)),
        ];
        let contender = |(name, system, pen)| {
            let shape = match system {
                System::Nonadjacent(format) => format!("{} trits", format.width()),
                System::Ieee { exponent_bits, .. } => format!("s = {exponent_bits}"),
                System::Posit { es, .. } => format!("es = {es}"),
                System::Morris { g, .. } => format!("g = {g}"),
            };
            Contender { name, shape, system, pen }
        };
        ours.chain(others.map(|(name, system, pen)| (name.to_owned(), system, pen))).map(contender).collect()
    }

    /// A table with a row for each size and system, and these further columns.
    fn table(&self, columns: Vec<String>, cells: impl Fn(System) -> Vec<Value>) -> Table {
        let mut table = Table::new(["N", "system", "shape"].map(str::to_owned).into_iter().chain(columns));
        for &bits in &self.sizes {
            for Contender { name, shape, system, .. } in self.contenders(bits) {
                table.push([bits.into(), name.into(), shape.into()].into_iter().chain(cells(system)));
            }
        }
        table
    }

    /// The factors of merit. LVAL, SPVAL and LNP2 are given as floor(log2), which is exact at any
    /// size, and as three decimal digits.
    pub fn factors(&self) -> Table {
        let columns = ["log2 LVAL", "log2 SPVAL", "log2 LNP2", "LPI", "MP", "LVAL", "SPVAL", "LNP2"];
        self.table(columns.map(str::to_owned).into(), |system| {
            let factors = system.factors();
            let whole = |x: IBig| i64::try_from(x).map_or(Value::Null, Value::from);
            let extremes = [factors.largest, factors.smallest, factors.largest_non_power];
            let logarithms = extremes.iter().map(|x| whole(x.log2()));
            let counts = [whole(factors.largest_precise_integer), factors.precision.into()];
            logarithms.chain(counts).chain(extremes.iter().map(|x| three_digits(x).into())).collect()
        })
    }

    /// The digits of precision at 2^n, for each n in `orders`.
    pub fn precision(&self, orders: &[i64]) -> Table {
        let columns = orders.iter().map(|n| format!("2^{n}")).collect();
        self.table(columns, |system| orders.iter().map(|&n| system.precision(n.into()).into()).collect())
    }

    /// An SVG plot of precision by order of magnitude, with a panel for each size.
    pub fn plot(&self) -> String {
        const REACH: i128 = 2048;
        // The axis is logarithmic in n, so that both the peak and the far tails can be seen.
        let place = |n: f64| n.signum() * (1.0 + n.abs() / 2.0).log2();
        let (rows, columns) = (self.sizes.len().div_ceil(2) as f64, self.sizes.len().clamp(1, 2) as f64);
        let mut picture =
            Picture::new(960.0, 130.0 + 290.0 * rows, "Binary digits of precision for a value near 2^n");
        let legend: Vec<_> =
            self.contenders(32).into_iter().map(|contender| (contender.name, contender.pen)).collect();
        picture.legend((48.0, 58.0), &legend);
        for (index, &bits) in self.sizes.iter().enumerate() {
            let (left, top) = (50.0 + 465.0 * (index % 2) as f64, 122.0 + 290.0 * (index / 2) as f64);
            let edge = place(REACH as f64);
            let axes = Axes {
                left,
                top,
                width: 930.0 / columns - 45.0,
                height: 230.0,
                x: (-edge, edge),
                y: (0.0, f64::from(bits) * 1.04),
            };
            let x_ticks = [-1000, -100, -10, 0, 10, 100, 1000].map(|n| (place(n.into()), n.to_string()));
            picture.grid(
                &axes,
                &x_ticks,
                &[0, 1, 2, 3, 4].map(|step| (f64::from(step * bits / 4), (step * bits / 4).to_string())),
            );
            picture.text((left, top - 8.0), "start", 14, &format!("N = {bits} bits"));
            picture.text((left + axes.width / 2.0, top + 262.0), "middle", 12, "n");
            for Contender { system, pen, .. } in self.contenders(bits).into_iter().rev() {
                let corner = |n: i128, side: f64| (place(n as f64 + side), f64::from(system.precision(n)));
                let changes = (-REACH..REACH).filter(|&n| system.precision(n) != system.precision(n + 1));
                let steps = changes.flat_map(|n| [corner(n, 0.5), corner(n + 1, -0.5)]);
                let outline = [corner(-REACH, 0.0)].into_iter().chain(steps).chain([corner(REACH, 0.0)]);
                picture.line(outline.map(|point| axes.at(point)), pen, 1.8);
            }
        }
        picture.finish()
    }
}

/// A positive number in decimal: whole if that is short, else rounded to three digits.
fn three_digits(x: &Dyadic) -> String {
    let text = Format::new(128).decimal(x, Rounding::Nearest);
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
