//! The accuracy experiment's results, as tables and as a plot.

use serde_json::Value;
use tfpu_isa_spec::text::excerpt;

use super::{formats::Contender, measurement::Measurement};
use crate::{
    Table,
    plot::{Axes, Picture},
};

/// A plot of more FPCores than this shows their distribution, and not each one.
const MAX_ROWS: usize = 20;

/// The height of a line of notes under a plot.
const NOTE_HEIGHT: f64 = 14.0;

/// Measurements of some FPCores.
#[derive(Clone, Debug)]
pub struct Report {
    pub(super) contenders: Vec<Contender>,
    pub(super) measurements: Vec<Measurement>,
}

/// The median and the least of some numbers, if there are any.
fn summarise(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    Some((values.get(values.len() / 2)?.midpoint(values[(values.len() - 1) / 2]), values[0]))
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
        let names = self.contenders.iter().map(|contender| contender.name());
        let mut table = Table::new(
            ["FPCore".to_owned(), "inputs".to_owned()]
                .into_iter()
                .chain(names)
                .chain(["left out".to_owned()]),
        );
        let cell = |summary: Option<(f64, f64)>| {
            Value::from(summary.map(|(median, worst)| format!("{median:4.1} / {worst:4.1}")))
        };
        let columns = 0..self.contenders.len();
        for measurement in &self.measurements {
            let cells = columns.clone().map(|contender| cell(measurement.summary(contender)));
            table.push(
                [excerpt(&measurement.name).into(), measurement.digits.len().into()]
                    .into_iter()
                    .chain(cells)
                    .chain([measurement.reasons()]),
            );
        }
        if self.measurements.len() > 1 {
            let middle = |contender, pick: fn((f64, f64)) -> f64| {
                Some(summarise(self.summaries(contender).map(pick))?.0)
            };
            let cells = columns.map(|contender| {
                cell(middle(contender, |pair| pair.0).zip(middle(contender, |pair| pair.1)))
            });
            table.push(
                [format!("median of {}", self.summaries(0).count()).into(), Value::Null]
                    .into_iter()
                    .chain(cells),
            );
        }
        table
    }

    /// What the scores do not tell, as sentences that each start with an FPCore's name: a zero that
    /// is assumed, a `:spec` that is not used, an `:example` that stands in, a loop without end.
    pub fn notes(&self) -> Vec<String> {
        let each = self.measurements.iter().flat_map(|measurement| {
            measurement.sentences().map(|sentence| format!("{}: {sentence}", excerpt(&measurement.name)))
        });
        each.collect()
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
        let most = if self.contenders.iter().any(|contender| matches!(contender, Contender::Ternary(128, _)))
        {
            40
        } else {
            20
        };
        let x_ticks: Vec<_> =
            (0..=10).map(|step| (f64::from(step * most / 10), (step * most / 10).to_string())).collect();
        let (rows, lines) = (self.measurements.len(), self.contenders.len());
        let (title, left, height) = if rows > MAX_ROWS {
            (
                format!(
                    "Share of {} FPCores whose median result has at least this many correct digits",
                    self.summaries(0).count()
                ),
                70.0,
                380.0,
            )
        } else {
            (
                "Correct digits: a line from the worst result to a dot at the median".to_owned(),
                250.0,
                (7 * (lines + 2) * rows) as f64,
            )
        };
        let axes =
            Axes { left, top: 112.0, width: 930.0 - left, height, x: (0.0, most.into()), y: (0.0, 1.0) };
        let notes = self.notes();
        let mut picture = Picture::new(960.0, height + 160.0 + NOTE_HEIGHT * notes.len() as f64, &title);
        for (line, note) in notes.iter().enumerate() {
            picture.text((20.0, height + 168.0 + NOTE_HEIGHT * line as f64), "start", 10, note);
        }
        picture.legend(
            (48.0, 58.0),
            &self.contenders.iter().map(|contender| (contender.name(), contender.pen())).collect::<Vec<_>>(),
        );
        picture.text((left + axes.width / 2.0, height + 148.0), "middle", 12, "correct decimal digits");
        if rows > MAX_ROWS {
            picture.grid(
                &axes,
                &x_ticks,
                &[0, 25, 50, 75, 100].map(|share| (f64::from(share) / 100.0, format!("{share}%"))),
            );
            self.draw_distribution(&mut picture, &axes);
        } else {
            picture.grid(
                &axes,
                &x_ticks,
                &(0..=rows).map(|row| (row as f64 / rows as f64, String::new())).collect::<Vec<_>>(),
            );
            self.draw_rows(&mut picture, &axes);
        }
        picture.finish()
    }

    fn draw_distribution(&self, picture: &mut Picture, axes: &Axes) {
        for (index, contender) in self.contenders.iter().enumerate() {
            let mut medians: Vec<f64> = self.summaries(index).map(|pair| pair.0).collect();
            medians.sort_by(f64::total_cmp);
            let share = |below: usize| 1.0 - below as f64 / medians.len() as f64;
            let steps = medians
                .iter()
                .enumerate()
                .flat_map(|(rank, &digits)| [(digits, share(rank)), (digits, share(rank + 1))]);
            picture.line(
                [(0.0, 1.0)].into_iter().chain(steps).map(|point| axes.at(point)),
                contender.pen(),
                1.8,
            );
        }
    }

    fn draw_rows(&self, picture: &mut Picture, axes: &Axes) {
        let (rows, slots) = (self.measurements.len() as f64, self.contenders.len() as f64 + 1.0);
        for (row, measurement) in self.measurements.iter().enumerate() {
            let level = |slot: f64| 1.0 - (row as f64 + slot / slots) / rows;
            let label: String = measurement.name.chars().take(34).collect();
            picture.text((axes.left - 10.0, axes.at((0.0, level(slots / 2.0))).1 + 4.0), "end", 12, &label);
            for (index, contender) in self.contenders.iter().enumerate() {
                let Some((median, worst)) = measurement.summary(index) else { continue };
                let [start, end] = [worst, median].map(|digits| axes.at((digits, level(index as f64 + 1.0))));
                picture.line([start, end], contender.pen(), 1.6);
                picture.dot(end, contender.pen().colour);
            }
        }
    }
}
