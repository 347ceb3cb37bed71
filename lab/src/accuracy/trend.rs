//! One FPCore's error against one of its arguments.

use serde_json::Value;
use tfpu_isa_spec::{Dyadic, text::excerpt};

use super::{
    chart,
    formats::{self, Contender},
    measurement::Measurement,
};
use crate::{
    Table,
    plot::{self, Axes, Pen, Picture},
    scale::{self, Scale},
};

/// The inputs are cut into so many runs for a table, and at most so many for a plot's line.
const TABLE_RUNS: usize = 8;
const PLOT_RUNS: usize = 32;

/// A run of a plot has at least this many inputs.
const LEAST_RUN: usize = 8;

/// The most dots in a panel.
const MAX_DOTS: usize = 1024;

/// The height of a row of panels.
const ROW: f64 = 210.0;

/// An input's argument, and each format's correct digits there.
type Score = (Dyadic, Vec<f64>);

/// The scores of one FPCore, in the order of one of its arguments.
#[derive(Clone, Debug)]
pub struct Trend {
    name: String,
    argument: String,
    contenders: Vec<Contender>,
    /// There is at least one.
    scores: Vec<Score>,
    notes: Vec<String>,
}

/// One format's median and worst digits over some inputs.
fn summary(run: &[Score], contender: usize) -> [f64; 2] {
    chart::quantiles(run.iter().map(|score| score.1[contender]).collect(), [0.5, 0.0]).unwrap_or_default()
}

impl Trend {
    pub(super) fn new(argument: &str, contenders: Vec<Contender>, measurement: &Measurement) -> Option<Self> {
        let score = |(input, place): &(Dyadic, usize)| (input.clone(), measurement.digits[*place].clone());
        let mut scores: Vec<Score> = measurement.inputs.iter().map(score).collect();
        scores.sort_by(|x, y| x.0.cmp(&y.0));
        (!scores.is_empty()).then(|| Self {
            name: measurement.name.clone(),
            argument: excerpt(argument),
            contenders,
            scores,
            notes: measurement.named_sentences().collect(),
        })
    }

    /// At most `count` runs of about equally many neighbouring inputs.
    fn runs(&self, count: usize) -> impl Iterator<Item = &[Score]> {
        let (inputs, count) = (self.scores.len(), count.clamp(1, self.scores.len()));
        (0..count).map(move |index| &self.scores[index * inputs / count..(index + 1) * inputs / count])
    }

    fn scale(&self) -> Scale {
        Scale::of(&self.scores.iter().map(|score| &score.0).collect::<Vec<_>>())
    }

    /// A row for each eighth of the inputs, with `median / worst` under each format, in tables that
    /// fit a terminal.
    pub fn overviews(&self) -> Vec<Table> {
        let digits = self.scale().digits();
        let part = |columns: std::ops::Range<usize>| {
            let names = self.contenders[columns.clone()].iter().map(|contender| contender.name());
            let mut table =
                Table::new([format!("{} from", self.argument), "to".to_owned()].into_iter().chain(names));
            for run in self.runs(TABLE_RUNS) {
                let ends = [&run[0], &run[run.len() - 1]].map(|score| scale::decimal(&score.0, digits));
                let cells = columns.clone().map(|contender| {
                    let [median, worst] = summary(run, contender);
                    format!("{median:4.1} / {worst:4.1}")
                });
                table.push(ends.into_iter().chain(cells).map(Value::from));
            }
            table
        };
        formats::in_parts(&self.contenders).into_iter().map(part).collect()
    }

    /// A row for each input: its argument, and the correct digits in each format. The argument is
    /// the nearest binary64, or text if that would not tell the inputs apart.
    pub fn records(&self) -> Table {
        let names = self.contenders.iter().map(|contender| contender.name());
        let mut table = Table::new(["input".to_owned()].into_iter().chain(names));
        let digits = self.scale().digits();
        for (input, scores) in &self.scores {
            let is_plain = digits <= 15 && (input.is_zero() || input.to_f64().is_normal());
            let input =
                if is_plain { input.to_f64().into() } else { scale::decimal(input, digits + 14).into() };
            let scores = scores.iter().map(|digits| Value::from((digits * 100.0).round() / 100.0));
            table.push([input].into_iter().chain(scores));
        }
        table
    }

    /// An SVG plot of relative error against the argument, with a panel for each format.
    pub fn plot(&self) -> String {
        let count = self.contenders.len();
        let columns = if count <= 4 { count.clamp(1, 2) } else { 3 };
        let name: String = self.name.chars().take(60).collect();
        let title = format!("Relative error of {name}, against {}", self.argument);
        let mut picture =
            Picture::with_notes(84.0 + ROW * count.div_ceil(columns) as f64, &title, &self.notes);
        picture.caption("A dot is an input. An error past either end of the scale is drawn at that end.");
        let (own, first) = (Pen::solid(plot::INK), Pen { colour: plot::VERMILION, dashes: "5 3" });
        let legend = self.contenders.iter().take(1).map(|ours| (format!("that of {}", ours.name()), first));
        picture.legend(
            68.0,
            &[("running median".to_owned(), own)].into_iter().chain(legend).collect::<Vec<_>>(),
        );

        let scale = self.scale();
        let runs: Vec<_> = self.runs((self.scores.len() / LEAST_RUN).min(PLOT_RUNS)).collect();
        let medians = |contender| {
            let point = |run: &&[Score]| (scale.place(&run[run.len() / 2].0), summary(run, contender)[0]);
            runs.iter().map(point).collect::<Vec<_>>()
        };
        let lines: Vec<_> = (0..count).map(medians).collect();
        let digits = chart::digit_ticks(lines.iter().flatten().map(|point| point.1 + 1.0));
        let error = |digits: f64| if digits == 0.0 { "1".to_owned() } else { format!("1e-{digits}") };
        let y_ticks: Vec<_> = digits.iter().map(|&digits| (digits, error(digits))).collect();
        let pitch = (plot::WIDTH - 20.0) / columns as f64;
        for (index, contender) in self.contenders.iter().enumerate() {
            let axes = Axes {
                left: 54.0 + pitch * (index % columns) as f64,
                top: 104.0 + ROW * (index / columns) as f64,
                width: pitch - 62.0,
                height: ROW - 58.0,
                x: (0.0, 1.0),
                y: (digits[digits.len() - 1], 0.0),
            };
            picture.heading((axes.left, axes.top - 8.0), &contender.name());
            picture.grid(&axes, &scale.ticks(), &y_ticks);
            let label = (axes.left + axes.width / 2.0, axes.top + axes.height + 29.0);
            picture.text(label, "middle", 11, &scale.label(&self.argument));
            let shown = self.scores.iter().step_by(self.scores.len().div_ceil(MAX_DOTS));
            let dots = shown.map(|(input, digits)| axes.at((scale.place(input), digits[index])));
            picture.specks(dots, contender.colour());
            if index > 0 {
                picture.line(lines[0].iter().map(|&point| axes.at(point)), first, 1.5);
            }
            picture.line(lines[index].iter().map(|&point| axes.at(point)), own, 1.5);
        }
        picture.finish()
    }
}
