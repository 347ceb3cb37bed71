//! Plots of correct digits, with a labelled row for each format.

use super::formats::Contender;
use crate::plot::{self, Axes, Pen, Picture};

/// Where the panels start, under the title and the caption.
const TOP: f64 = 66.0;

/// The room for a format's name before its row, and for its median after it.
const NAME: f64 = 92.0;
const FIGURE: f64 = 44.0;

/// An axis ends below this many digits if only exact results lie beyond.
const NEARLY_EXACT: f64 = 39.99;

/// The numbers below which these shares of `values` lie, if there are any. Between two ranks it is
/// between their values.
pub(super) fn quantiles<const COUNT: usize>(
    mut values: Vec<f64>,
    shares: [f64; COUNT],
) -> Option<[f64; COUNT]> {
    let last = values.len().checked_sub(1)?;
    values.sort_by(f64::total_cmp);
    Some(shares.map(|share| {
        let rank = share * last as f64;
        values[rank.floor() as usize] * (1.0 - rank.fract()) + values[rank.ceil() as usize] * rank.fract()
    }))
}

/// Round numbers of digits, from 0 to one that no inexact score passes.
pub(super) fn digit_ticks(scores: impl Iterator<Item = f64>) -> Vec<f64> {
    let most = scores.filter(|&digits| digits < NEARLY_EXACT).fold(4.0, f64::max);
    let step = [1.0, 2.0, 5.0].into_iter().find(|step| most <= 5.0 * step).unwrap_or(10.0);
    (0..=(most / step).ceil() as u32).map(|index| f64::from(index) * step).collect()
}

/// Draws a grid with a row for each format, in a rectangle that includes the labels. Row k is at
/// the height k.
fn rows(
    picture: &mut Picture,
    contenders: &[Contender],
    ticks: &[f64],
    [left, top, width, height]: [f64; 4],
) -> Axes {
    let axes = Axes {
        left: left + NAME,
        top,
        width: width - NAME - FIGURE,
        height,
        x: (0.0, ticks[ticks.len() - 1]),
        y: (contenders.len() as f64 - 0.5, -0.5),
    };
    let x_ticks: Vec<_> = ticks.iter().map(|&digits| (digits, digits.to_string())).collect();
    let names = contenders.iter().enumerate().map(|(row, contender)| (row as f64, contender.name()));
    picture.grid(&axes, &x_ticks, &names.collect::<Vec<_>>());
    axes
}

/// A dot at the median of a row, and its figure after the row.
fn mark_median(picture: &mut Picture, axes: &Axes, row: f64, median: f64, colour: &str) {
    let (x, y) = axes.at((median, row));
    picture.dot((x, y), colour);
    picture.text((axes.left + axes.width + 30.0, y + 4.0), "end", 10, &format!("{median:.1}"));
}

/// An FPCore, and each format's median and worst digits.
pub(super) struct Panel<'a> {
    pub name: &'a str,
    pub summaries: Vec<Option<(f64, f64)>>,
}

/// A panel for each FPCore.
pub(super) fn each(contenders: &[Contender], panels: &[Panel], notes: &[String]) -> String {
    let columns = if panels.len() == 1 { 1 } else { 2 };
    let (width, height) = ((plot::WIDTH - 20.0) / columns as f64, 14.0 * contenders.len() as f64);
    let pitch = height + 50.0;
    let bottom = TOP + pitch * panels.len().div_ceil(columns) as f64;
    let mut picture = Picture::with_notes(bottom, "Correct decimal digits", notes);
    picture.caption("A line runs from the worst result to a dot at the median. 40 is exact.");
    let ticks =
        digit_ticks(panels.iter().flat_map(|panel| panel.summaries.iter().flatten()).map(|pair| pair.0));
    for (index, panel) in panels.iter().enumerate() {
        let (left, top) = (10.0 + width * (index % columns) as f64, TOP + pitch * (index / columns) as f64);
        picture.heading((left + NAME, top + 14.0), &panel.name.chars().take(44).collect::<String>());
        let axes = rows(&mut picture, contenders, &ticks, [left, top + 20.0, width, height]);
        for (row, (contender, summary)) in contenders.iter().zip(&panel.summaries).enumerate() {
            let Some((median, worst)) = *summary else { continue };
            let ends = [worst, median].map(|digits| axes.at((digits, row as f64)));
            picture.line(ends, Pen::solid(contender.colour()), 2.0);
            mark_median(&mut picture, &axes, row as f64, median, contender.colour());
        }
    }
    picture.finish()
}

/// For each format, how the FPCores' `medians` are spread.
pub(super) fn distribution(contenders: &[Contender], medians: Vec<Vec<f64>>, notes: &[String]) -> String {
    let title =
        format!("Correct decimal digits of {} FPCores' median results", medians.first().map_or(0, Vec::len));
    let height = 20.0 * contenders.len() as f64;
    let mut picture = Picture::with_notes(TOP + height + 34.0, &title, notes);
    picture
        .caption("The dot is the median FPCore, the box holds the middle half, and the line the middle 90%.");
    let spreads: Vec<_> =
        medians.into_iter().map(|medians| quantiles(medians, [0.05, 0.25, 0.5, 0.75, 0.95])).collect();
    let ticks = digit_ticks(spreads.iter().flatten().flatten().copied());
    let axes = rows(&mut picture, contenders, &ticks, [10.0, TOP, plot::WIDTH - 20.0, height]);
    for (row, (contender, spread)) in contenders.iter().zip(spreads).enumerate() {
        let Some([low, lower, median, upper, high]) = spread else { continue };
        let (row, colour) = (row as f64, contender.colour());
        picture.line([low, high].map(|digits| axes.at((digits, row))), Pen::solid(colour), 1.2);
        let corners = [(lower, -0.3), (upper, -0.3), (upper, 0.3), (lower, 0.3)];
        picture.area(corners.map(|(digits, side)| axes.at((digits, row + side))), colour);
        mark_median(&mut picture, &axes, row, median, colour);
    }
    picture.finish()
}
