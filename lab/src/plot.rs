//! Just enough SVG for the lab's plots.

use std::fmt::Write;

use tfpu_isa_spec::text::visible;

/// Colours from the palette of Okabe and Ito. No plot relies on them: a label or a dash says the same.
pub(crate) const VERMILION: &str = "#d55e00";
pub(crate) const BLUE: &str = "#0072b2";
pub(crate) const INK: &str = "#222";

/// The width of every picture.
pub(crate) const WIDTH: f64 = 960.0;

/// The height of a line of notes.
const NOTE_HEIGHT: f64 = 14.0;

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
    pub fn new(height: f64, title: &str) -> Self {
        let mut picture = Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {height}\" width=\"{WIDTH}\" height=\"{height}\" \
             font-family=\"sans-serif\" fill=\"{INK}\">\n<title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
            escape(title)
        ));
        picture.text((WIDTH / 2.0, 28.0), "middle", 17, title);
        picture
    }

    /// A picture with some lines of notes below `height`.
    pub fn with_notes(height: f64, title: &str, notes: &[String]) -> Self {
        let mut picture = Self::new(height + NOTE_HEIGHT * notes.len() as f64, title);
        for (line, note) in notes.iter().enumerate() {
            picture.text((20.0, height + 6.0 + NOTE_HEIGHT * line as f64), "start", 10, note);
        }
        picture
    }

    /// A line under the title.
    pub fn caption(&mut self, text: &str) {
        self.text((WIDTH / 2.0, 48.0), "middle", 12, text);
    }

    pub fn heading(&mut self, (x, y): (f64, f64), text: &str) {
        let text = escape(text);
        writeln!(self.0, r#"<text x="{x:.1}" y="{y:.1}" font-size="13" font-weight="bold">{text}</text>"#)
            .ok();
    }

    pub fn text(&mut self, (x, y): (f64, f64), anchor: &str, size: u32, text: &str) {
        writeln!(
            self.0,
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" font-size="{size}">{}</text>"#,
            escape(text)
        )
        .ok();
    }

    /// Centred white text, for a dark ground.
    pub fn white_text(&mut self, (x, y): (f64, f64), size: u32, text: &str) {
        let style = format!(r#"text-anchor="middle" font-size="{size}" font-weight="bold" fill="white""#);
        writeln!(self.0, r#"<text x="{x:.1}" y="{y:.1}" {style}>{}</text>"#, escape(text)).ok();
    }

    pub fn line(
        &mut self,
        points: impl IntoIterator<Item = (f64, f64)>,
        Pen { colour, dashes }: Pen,
        width: f64,
    ) {
        let style =
            format!(r#"fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}""#);
        writeln!(self.0, r#"<polyline points="{}" {style}/>"#, list(points)).ok();
    }

    /// A shaded shape.
    pub fn area(&mut self, points: impl IntoIterator<Item = (f64, f64)>, colour: &str) {
        let style = format!(r#"fill="{colour}" fill-opacity="0.25" stroke="{colour}" stroke-width="0.7""#);
        writeln!(self.0, r#"<polygon points="{}" {style}/>"#, list(points)).ok();
    }

    /// A filled rectangle, from its top left corner.
    pub fn rectangle(&mut self, (x, y): (f64, f64), (width, height): (f64, f64), colour: &str) {
        let size = format!(r#"width="{width:.1}" height="{height:.1}""#);
        writeln!(self.0, r#"<rect x="{x:.1}" y="{y:.1}" {size} fill="{colour}"/>"#).ok();
    }

    pub fn dot(&mut self, (x, y): (f64, f64), colour: &str) {
        writeln!(self.0, r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.2" fill="{colour}"/>"#).ok();
    }

    /// Many small dots, as strokes without length.
    pub fn specks(&mut self, points: impl IntoIterator<Item = (f64, f64)>, colour: &str) {
        let path: String = points.into_iter().map(|(x, y)| format!("M{x:.1} {y:.1}h.1")).collect();
        let style =
            format!(r#"stroke="{colour}" stroke-opacity="0.6" stroke-width="2.6" stroke-linecap="round""#);
        writeln!(self.0, r#"<path d="{path}" {style}/>"#).ok();
    }

    /// Grid lines and their labels.
    pub fn grid(&mut self, axes: &Axes, x_ticks: &[(f64, String)], y_ticks: &[(f64, String)]) {
        for (x, label) in x_ticks {
            let (foot, head) = (axes.at((*x, axes.y.0)), axes.at((*x, axes.y.1)));
            self.line([foot, head], Pen::solid("#e3e3e3"), 1.0);
            self.text((foot.0, foot.1 + 15.0), "middle", 10, label);
        }
        for (y, label) in y_ticks {
            let (start, end) = (axes.at((axes.x.0, *y)), axes.at((axes.x.1, *y)));
            self.line([start, end], Pen::solid("#e3e3e3"), 1.0);
            self.text((start.0 - 6.0, start.1 + 4.0), "end", 10, label);
        }
    }

    /// Up to four entries, centred in a row at the height `y`.
    pub fn legend(&mut self, y: f64, entries: &[(String, Pen)]) {
        for (index, (name, pen)) in entries.iter().enumerate() {
            let x = WIDTH / 2.0 + 222.0 * (index as f64 - entries.len() as f64 / 2.0) + 16.0;
            self.line([(x, y - 4.0), (x + 28.0, y - 4.0)], *pen, 2.2);
            self.text((x + 34.0, y), "start", 12, name);
        }
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}

fn list(points: impl IntoIterator<Item = (f64, f64)>) -> String {
    points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

fn escape(text: &str) -> String {
    visible(text)
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
