//! The plot of precision by order of magnitude.

use super::{lineup::Lineup, system::System};
use crate::plot::{self, Axes, Pen, Picture};

/// The greatest order of magnitude that is shown.
const REACH: i64 = 2048;

/// The height of a row of panels, and of the heading above a size's first.
const ROW: f64 = 190.0;
const HEADING: f64 = 22.0;

/// The pens for our format, on each basis in turn.
const PENS: [Pen; 4] = [
    Pen::solid(plot::VERMILION),
    Pen { colour: plot::VERMILION, dashes: "7 3" },
    Pen { colour: plot::VERMILION, dashes: "2 2" },
    Pen { colour: plot::INK, dashes: "7 2 2 2" },
];

/// The axis is logarithmic in n, so that both the peak and the far tails can be seen.
fn place(n: f64) -> f64 {
    n.signum() * libm::log2(1.0 + n.abs() / 2.0)
}

/// The corners of a system's steps.
fn outline(system: System) -> Vec<(f64, f64)> {
    let digits: Vec<_> = (-REACH..=REACH).map(|n| (n as f64, system.precision(n))).collect();
    let corner = |(n, digits): (f64, f64), side: f64| (place(n + side), digits);
    let changes = digits.windows(2).filter(|pair| pair[0].1 != pair[1].1);
    let steps = changes.flat_map(|pair| [corner(pair[0], 0.5), corner(pair[1], -0.5)]);
    [corner(digits[0], 0.0)].into_iter().chain(steps).chain([corner(digits[digits.len() - 1], 0.0)]).collect()
}

/// A panel for each rival, which is shaded, with a line over it for each of our widths at that size.
pub(super) fn precision(lineups: &[Lineup]) -> String {
    let most = lineups.iter().map(|lineup| lineup.rivals.len()).max().unwrap_or(1);
    let columns = if most <= 4 { most.max(2) } else { 3 };
    let height = |lineup: &Lineup| HEADING + ROW * lineup.rivals.len().div_ceil(columns) as f64;
    let mut top = 78.0;
    let mut picture = Picture::new(
        top + lineups.iter().map(height).sum::<f64>(),
        "Binary digits of precision for a value near 2^n, with each rival shaded",
    );
    let ours = lineups.iter().take(1).flat_map(|lineup| &lineup.ours);
    picture.legend(56.0, &ours.map(|entry| entry.name.clone()).zip(PENS).collect::<Vec<_>>());
    for lineup in lineups {
        picture.heading((20.0, top + 12.0), &format!("N = {}", lineup.bits));
        draw(&mut picture, lineup, top + HEADING, columns);
        top += height(lineup);
    }
    picture.finish()
}

fn draw(picture: &mut Picture, lineup: &Lineup, top: f64, columns: usize) {
    let [ours, rivals] = [&lineup.ours, &lineup.rivals]
        .map(|entries| entries.iter().map(|entry| outline(entry.system)).collect::<Vec<_>>());
    let highest = ours.iter().chain(&rivals).flatten().map(|point| point.1).fold(1.0, f64::max);
    let step = ((highest / 6.0).ceil() as usize).next_power_of_two();
    let y_ticks: Vec<_> = (0..=highest as usize).step_by(step).map(|y| (y as f64, y.to_string())).collect();
    let x_ticks = [-1000, -100, -10, 0, 10, 100, 1000].map(|n| (place(n.into()), n.to_string()));
    let (edge, pitch) = (place(REACH as f64), (plot::WIDTH - 20.0) / columns as f64);
    for (index, (entry, rival)) in lineup.rivals.iter().zip(&rivals).enumerate() {
        let axes = Axes {
            left: 46.0 + pitch * (index % columns) as f64,
            top: top + 18.0 + ROW * (index / columns) as f64,
            width: pitch - 38.0,
            height: ROW - 58.0,
            x: (-edge, edge),
            y: (0.0, highest * 1.04),
        };
        picture.text(
            (axes.left, axes.top - 6.0),
            "start",
            12,
            &format!("{} ({})", entry.name, entry.shape()),
        );
        picture.grid(&axes, &x_ticks, &y_ticks);
        picture.text((axes.left + axes.width / 2.0, axes.top + axes.height + 28.0), "middle", 11, "n");
        let closed = [(-edge, 0.0)].into_iter().chain(rival.iter().copied()).chain([(edge, 0.0)]);
        picture.area(closed.map(|point| axes.at(point)), plot::BLUE);
        for (line, pen) in ours.iter().zip(PENS) {
            picture.line(line.iter().map(|&point| axes.at(point)), pen, 1.5);
        }
    }
}
