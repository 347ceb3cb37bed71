//! Just enough SVG for the lab's plots.

use std::fmt::Write;

use tfpu_isa_spec::text::visible;

/// Colours that colour-blind readers can tell apart, from the palette of Okabe and Ito.
pub(crate) const VERMILION: &str = "#d55e00";
pub(crate) const ORANGE: &str = "#e69f00";
pub(crate) const BLUE: &str = "#0072b2";
pub(crate) const SKY: &str = "#56b4e9";
pub(crate) const GREEN: &str = "#009e73";
pub(crate) const PURPLE: &str = "#cc79a7";

/// How a series is drawn.
#[derive(Clone, Copy)]
pub(crate) struct Pen {
    pub colour: &'static str,
    /// An SVG dash array.
    pub dashes: &'static str,
}

impl Pen {
    pub const fn solid(colour: &'static str) -> Self {
        Self { colour, dashes: "none" }
    }
}

/// A rectangle of a picture, and the ranges of data that it shows.
pub(crate) struct Axes {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
    pub x: (f64, f64),
    pub y: (f64, f64),
}

impl Axes {
    pub fn at(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let part = |value: f64, (low, high): (f64, f64)| ((value - low) / (high - low)).clamp(0.0, 1.0);
        (self.left + self.width * part(x, self.x), self.top + self.height * (1.0 - part(y, self.y)))
    }
}

pub(crate) struct Picture(String);

impl Picture {
    pub fn new(width: f64, height: f64, title: &str) -> Self {
        let mut picture = Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" height=\"{height}\" \
             font-family=\"sans-serif\" fill=\"#222\">\n<title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
            escape(title)
        ));
        picture.text((width / 2.0, 28.0), "middle", 17, title);
        picture
    }

    pub fn text(&mut self, (x, y): (f64, f64), anchor: &str, size: u32, text: &str) {
        writeln!(
            self.0,
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" font-size="{size}">{}</text>"#,
            escape(text)
        )
        .ok();
    }

    pub fn line(
        &mut self,
        points: impl IntoIterator<Item = (f64, f64)>,
        Pen { colour, dashes }: Pen,
        width: f64,
    ) {
        let points: Vec<String> = points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        let style =
            format!(r#"fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}""#);
        writeln!(self.0, r#"<polyline points="{}" {style}/>"#, points.join(" ")).ok();
    }

    pub fn dot(&mut self, (x, y): (f64, f64), colour: &str) {
        writeln!(self.0, r#"<circle cx="{x:.1}" cy="{y:.1}" r="2.8" fill="{colour}"/>"#).ok();
    }

    /// Grid lines and their labels.
    pub fn grid(&mut self, axes: &Axes, x_ticks: &[(f64, String)], y_ticks: &[(f64, String)]) {
        for (x, label) in x_ticks {
            let (foot, head) = (axes.at((*x, axes.y.0)), axes.at((*x, axes.y.1)));
            self.line([foot, head], Pen::solid("#e3e3e3"), 1.0);
            self.text((foot.0, foot.1 + 15.0), "middle", 11, label);
        }
        for (y, label) in y_ticks {
            let (start, end) = (axes.at((axes.x.0, *y)), axes.at((axes.x.1, *y)));
            self.line([start, end], Pen::solid("#e3e3e3"), 1.0);
            self.text((start.0 - 6.0, start.1 + 4.0), "end", 11, label);
        }
    }

    /// Entries in rows of four, from `(left, top)`.
    pub fn legend(&mut self, (left, top): (f64, f64), entries: &[(String, Pen)]) {
        for (index, (name, pen)) in entries.iter().enumerate() {
            let (x, y) = (left + 222.0 * (index % 4) as f64, top + 19.0 * (index / 4) as f64);
            self.line([(x, y - 4.0), (x + 28.0, y - 4.0)], *pen, 2.2);
            self.text((x + 34.0, y), "start", 12, name);
        }
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}

fn escape(text: &str) -> String {
    visible(text)
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
