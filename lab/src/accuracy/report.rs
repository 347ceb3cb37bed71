//! The accuracy experiment's results, as tables and as a plot.

use std::ops::Range;

use serde_json::Value;
use tfpu_isa_spec::text::excerpt;

use super::{
    chart,
    formats::{self, Contender},
    measurement::Measurement,
};
use crate::Table;

/// A plot of more FPCores than this shows their distribution, and not each one.
const MAX_PANELS: usize = 20;

/// Measurements of some FPCores.
#[derive(Clone, Debug)]
pub struct Report {
    pub(super) contenders: Vec<Contender>,
    pub(super) measurements: Vec<Measurement>,
}

/// The median and the least of some numbers, if there are any.
fn summarise(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let [median, least] = chart::quantiles(values.collect(), [0.5, 0.0])?;
    Some((median, least))
}

impl Measurement {
    fn summary(&self, contender: usize) -> Option<(f64, f64)> {
        summarise(self.digits.iter().map(|digits| digits[contender]))
    }

    fn reasons(&self) -> Value {
        let counts: Vec<_> =
            self.left_out.iter().map(|(reason, count)| format!("{count}: {reason}")).collect();
        if counts.is_empty() { Value::Null } else { counts.join(", ").into() }
    }
}

impl Report {
    fn summaries(&self, contender: usize) -> impl Iterator<Item = (f64, f64)> {
        self.measurements.iter().filter_map(move |measurement| measurement.summary(contender))
    }

    /// A row for each FPCore, with `median / worst` under each format. Several FPCores get a last
    /// row, with the median over them of each figure.
    pub fn overview(&self) -> Table {
        self.part(0..self.contenders.len())
    }

    /// The [`overview`](Self::overview), cut into tables that fit a terminal if there are many
    /// rivals. The first has the counts of inputs.
    pub fn overviews(&self) -> Vec<Table> {
        formats::in_parts(&self.contenders).into_iter().map(|columns| self.part(columns)).collect()
    }

    /// The overview of some formats.
    fn part(&self, columns: Range<usize>) -> Table {
        let is_first = columns.start == 0;
        let row = |name: Value, inputs: Value, cells: Vec<Value>, left_out: Value| {
            let (inputs, left_out) = is_first.then_some((inputs, left_out)).unzip();
            [name].into_iter().chain(inputs).chain(cells).chain(left_out)
        };
        let names = self.contenders[columns.clone()].iter().map(|contender| contender.name().into());
        let headers = row("FPCore".into(), "inputs".into(), names.collect(), "left out".into());
        let mut table = Table::new(headers.map(|header| header.as_str().unwrap_or_default().to_owned()));
        let cell = |summary: Option<(f64, f64)>| {
            Value::from(summary.map(|(median, worst)| format!("{median:4.1} / {worst:4.1}")))
        };
        for measurement in &self.measurements {
            let cells = columns.clone().map(|contender| cell(measurement.summary(contender)));
            let (name, inputs) = (excerpt(&measurement.name).into(), measurement.digits.len().into());
            table.push(row(name, inputs, cells.collect(), measurement.reasons()));
        }
        if self.measurements.len() > 1 {
            let middle = |contender, pick: fn((f64, f64)) -> f64| {
                Some(summarise(self.summaries(contender).map(pick))?.0)
            };
            let cells = columns.map(|contender| {
                cell(middle(contender, |pair| pair.0).zip(middle(contender, |pair| pair.1)))
            });
            let name = format!("median of {}", self.summaries(0).count()).into();
            table.push(row(name, Value::Null, cells.collect(), Value::Null));
        }
        table
    }

    /// What the scores do not tell, as sentences that each start with an FPCore's name: a zero that
    /// is assumed, a `:spec` that is not used, an `:example` that stands in, a loop without end.
    pub fn notes(&self) -> Vec<String> {
        self.measurements.iter().flat_map(Measurement::named_sentences).collect()
    }

    /// A row for each FPCore and format.
    pub fn records(&self) -> Table {
        let mut table = Table::new(["fpcore", "format", "inputs", "median", "worst", "left out", "notes"]);
        let hundredths = |digits: f64| Value::from((digits * 100.0).round() / 100.0);
        for measurement in &self.measurements {
            let notes = measurement.sentences().reduce(|all, next| all + " " + &next);
            for (index, contender) in self.contenders.iter().enumerate() {
                let (median, worst) = measurement
                    .summary(index)
                    .map(|(median, worst)| (hundredths(median), hundredths(worst)))
                    .unwrap_or_default();
                let (name, inputs) = (measurement.name.clone().into(), measurement.digits.len().into());
                table.push([
                    name,
                    contender.name().into(),
                    inputs,
                    median,
                    worst,
                    measurement.reasons(),
                    notes.clone().into(),
                ]);
            }
        }
        table
    }

    /// An SVG plot: of each FPCore if there are few, and else of their distribution. The notes
    /// stand under it.
    pub fn plot(&self) -> String {
        let columns = 0..self.contenders.len();
        if self.measurements.len() > MAX_PANELS {
            let medians = columns.map(|contender| self.summaries(contender).map(|pair| pair.0).collect());
            return chart::distribution(&self.contenders, medians.collect(), &self.notes());
        }
        let panels = self.measurements.iter().map(|measurement| chart::Panel {
            name: &measurement.name,
            summaries: columns.clone().map(|contender| measurement.summary(contender)).collect(),
        });
        chart::each(&self.contenders, &panels.collect::<Vec<_>>(), &self.notes())
    }
}
