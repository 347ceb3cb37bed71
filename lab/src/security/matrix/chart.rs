//! The drawing of a matrix.

use super::{
    dimensions::{DIMENSIONS, Payload, Target},
    measure::Matrix,
    report::{Count, GuardCount},
};
use crate::plot::Picture;

/// Attacks that the guards stop are pale, and those that pass them are dark, so no colour is relied on.
const STOPPED: &str = "#bcd9ec";
const PASSED: &str = "#b84a00";
const EMPTY: &str = "#f4f4f4";

/// The height of a row of bars, and of a bar.
const ROW: f64 = 21.0;
const BAR: f64 = 14.0;

/// The room for a panel's labels, and the length of its longest bar.
const LABELS: f64 = 118.0;
const LONGEST: f64 = 114.0;

/// The left edges of the three columns of panels, and the tops of their rows.
const COLUMNS: [f64; 3] = [20.0, 330.0, 640.0];
const ROWS: [f64; 3] = [110.0, 254.0, 440.0];

/// A cell of the grid of targets and payloads.
const CELL: (f64, f64) = (86.0, 24.0);

/// A bar of `all` attacks, whose first part is those that pass.
fn split_bar(
    picture: &mut Picture,
    (x, y): (f64, f64),
    (width, height): (f64, f64),
    passed: usize,
    all: usize,
) {
    picture.rectangle((x, y), (width, height), STOPPED);
    if passed > 0 {
        picture.rectangle((x, y), (width * passed as f64 / all.max(passed) as f64, height), PASSED);
    }
}

/// A heading, and for each row a bar that is `scale` long for each attack.
fn panel(picture: &mut Picture, (left, top): (f64, f64), heading: &str, rows: &[(&str, Count)], scale: f64) {
    picture.heading((left, top), heading);
    for (line, &(label, Count { unguarded, guarded, .. })) in (0..).zip(rows) {
        let (x, y) = (left + LABELS, top + 10.0 + ROW * f64::from(line));
        let length = scale * unguarded as f64;
        picture.text((x - 6.0, y + 11.0), "end", 11, label);
        split_bar(picture, (x, y), (length, BAR), guarded, unguarded);
        picture.text((x + length + 5.0, y + 11.0), "start", 11, &format!("{guarded} of {unguarded}"));
    }
}

impl Matrix {
    /// The counts by dimension and by guard, as SVG.
    pub fn plot(&self) -> String {
        let all = self.count(|_| true);
        let title = format!(
            "Of {} attacks that work without the guards, {} work with them",
            all.unguarded, all.guarded
        );
        let mut picture = Picture::new(686.0, &title);
        picture.caption(&format!(
            "Generated at {} trits, in {} groups by target, write and payload. Each bar is the attacks that work unguarded.",
            self.width,
            self.groups().len()
        ));
        for (x, colour, name) in
            [(270.0, PASSED, "work with the guards too"), (490.0, STOPPED, "are stopped by the guards")]
        {
            picture.rectangle((x, 62.0), (28.0, BAR), colour);
            picture.text((x + 34.0, 73.5), "start", 12, name);
        }
        self.draw_dimensions(&mut picture);
        self.draw_guards(&mut picture, all);
        self.draw_grid(&mut picture, (COLUMNS[0], ROWS[2]));
        picture.finish()
    }

    /// A panel for each dimension, all to one scale.
    fn draw_dimensions(&self, picture: &mut Picture) {
        let rows = |axis: usize| -> Vec<_> {
            let values = DIMENSIONS[axis].values.iter().enumerate();
            values
                .map(|(index, value)| (value.label, self.count(|case| case.indices()[axis] == index)))
                .collect()
        };
        let most = (0..DIMENSIONS.len()).flat_map(rows).map(|(_, count)| count.unguarded).max().unwrap_or(1);
        // The row and the column of each, in the order of the dimensions.
        let panels = [
            (0, 0, "The bug"),
            (0, 1, "The buffer's place"),
            (1, 0, "The target"),
            (0, 2, "The write"),
            (1, 1, "The payload"),
        ];
        for (axis, (row, column, heading)) in panels.into_iter().enumerate() {
            panel(picture, (COLUMNS[column], ROWS[row]), heading, &rows(axis), LONGEST / most as f64);
        }
    }

    fn draw_guards(&self, picture: &mut Picture, all: Count) {
        let rows = |passed: fn(&GuardCount) -> usize| -> Vec<_> {
            let row = |count: GuardCount| (count.guard.name(), Count { guarded: passed(&count), ..all });
            self.guard_counts().map(row).collect()
        };
        let scale = LONGEST / all.unguarded as f64;
        panel(picture, (COLUMNS[2], ROWS[1]), "With only one guard on", &rows(|count| count.alone), scale);
        panel(picture, (COLUMNS[2], ROWS[2]), "With only one guard off", &rows(|count| count.without), scale);
    }

    /// The two dimensions that matter most to the guards, against each other.
    fn draw_grid(&self, picture: &mut Picture, (left, top): (f64, f64)) {
        let [.., targets, _, payloads] = &DIMENSIONS;
        let corner = |row: usize, column: usize| {
            (left + LABELS + (CELL.0 + 4.0) * column as f64, top + 40.0 + (CELL.1 + 3.0) * row as f64)
        };
        picture.heading((left, top), "Target and payload");
        for (column, payload) in payloads.values.iter().enumerate() {
            let (x, y) = corner(0, column);
            let (first, rest) = payload.label.split_once(' ').unwrap_or_default();
            picture.text((x + CELL.0 / 2.0, y - 18.0), "middle", 11, first);
            picture.text((x + CELL.0 / 2.0, y - 5.0), "middle", 11, rest);
        }
        for (row, &target) in Target::ALL.iter().enumerate() {
            let (x, y) = corner(row, 0);
            picture.text((x - 6.0, y + 16.0), "end", 11, targets.values[row].label);
            for (column, &payload) in Payload::ALL.iter().enumerate() {
                let (x, y) = corner(row, column);
                let count = self.count(|case| case.target == target && case.payload == payload);
                let middle = (x + CELL.0 / 2.0, y + 16.0);
                let text = format!("{} of {}", count.guarded, count.unguarded);
                if count.attacks == 0 {
                    picture.rectangle((x, y), CELL, EMPTY);
                    picture.text(middle, "middle", 11, "ruled out");
                    continue;
                }
                split_bar(picture, (x, y), CELL, count.guarded, count.unguarded);
                if 2 * count.guarded > count.unguarded {
                    picture.white_text(middle, 11, &text);
                } else {
                    picture.text(middle, "middle", 11, &text);
                }
            }
        }
    }
}
