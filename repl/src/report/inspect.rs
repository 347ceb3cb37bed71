//! How a word's trits make its value.

use std::fmt::Write;

use anstyle::Style;
use tfpu_isa_spec::{IBig, Instruction, Lane, Link, Pool, Rounding, Trit, Trits, Type, naf};

use super::style::{EXPONENT, FAINT, POINT, SIGNIFICAND, STRONG};

/// For each trit from the left: the letter of its field, and whether it is in a point.
fn fields(word: Trits) -> Vec<(char, bool)> {
    let (word_type, lanes) = word.classify();
    let count = word_type.layout().map_or(1, |layout| layout.lanes);
    let of_lane = |(field, lane): (Trits, Lane)| {
        let point = field.point().map_or(0..0, |point| point.position..point.position + point.length);
        (0..field.width()).rev().map(move |position| {
            let letter = match lane {
                Lane::Finite { significand, .. } if word_type.layout().is_some() => {
                    if position < significand.width() { 'm' } else { 'n' }
                }
                _ => ' ',
            };
            (letter, point.contains(&position) && word_type != Type::Boolean)
        })
    };
    word.lanes(count).zip(lanes).flat_map(of_lane).collect()
}

/// A word's trits, coloured by field.
pub fn coloured(word: Trits) -> String {
    let style = |field: &(char, bool)| match field {
        (_, true) => POINT,
        ('n', _) => EXPONENT,
        ('m', _) => SIGNIFICAND,
        _ => Style::new(),
    };
    let (fields, mut trits) = (fields(word), word.iter().map(Trit::symbol));
    let runs = fields.chunk_by(|a, b| style(a) == style(b));
    runs.map(|run| format!("{0}{1}{0:#}", style(&run[0]), trits.by_ref().take(run.len()).collect::<String>()))
        .collect()
}

/// An integer as the sum of its digits' weights.
fn weights(digits: Trits) -> String {
    let terms = (0..digits.width()).rev().filter_map(|position| match digits.get(position) {
        Trit::Plus => Some(format!("+ 2^{position}")),
        Trit::Minus => Some(format!("- 2^{position}")),
        Trit::Zero => None,
    });
    terms.collect::<Vec<_>>().join(" ").trim_start_matches("+ ").to_owned()
}

fn point(field: Trits) -> String {
    let describe = |point: tfpu_isa_spec::Point| {
        Some(format!("class {point}, type {}", ["I", "II", "III", "IV"][point.point_type()? as usize - 1]))
    };
    field.point().and_then(describe).unwrap_or_default()
}

fn lane_rows(field: Trits, lane: Lane, rows: &mut Vec<(String, String)>) {
    let mut row = |label: &str, text: String| rows.push((label.to_owned(), text));
    let Lane::Finite { exponent, significand } = lane else {
        return row(
            "point",
            format!(
                "{}: the escape for {}",
                point(field),
                if lane == Lane::Zero { "a zero lane" } else { "infinity" }
            ),
        );
    };
    let (n, m, p) = (naf::decode(exponent), naf::decode(significand), significand.width());
    let pure = exponent.reversed().join(significand);
    row("point", point(field) + if pure == field { "" } else { "; correction changed trits there" });
    row(
        "exponent",
        match exponent.width() {
            0 => "n = 0, an empty field".to_owned(),
            _ => format!("n = {EXPONENT}{exponent}{EXPONENT:#} = {n}, stored reversed"),
        },
    );
    row("significand", format!("m = {SIGNIFICAND}{significand}{SIGNIFICAND:#} = {m}, p = {p} digits"));
    let last: IBig = n - p + 1;
    row("exact", format!("m * 2^(n - p + 1) = {m} * 2^{last} = {}", lane.value().unwrap_or_default()));
}

/// A word's value, type and trits, and the fields of each lane.
pub fn inspect(word: Trits, mode: Rounding) -> String {
    let ((word_type, lanes), fields) = (word.classify(), fields(word));
    let marks =
        |mark: fn(&(char, bool)) -> char| fields.iter().map(mark).collect::<String>().trim_end().to_owned();
    let mut rows = vec![
        ("value".to_owned(), format!("{STRONG}{}{STRONG:#}", word.literal(mode))),
        ("type".to_owned(), format!("{word_type}, signature {}", word_type.signature())),
        ("trits".to_owned(), coloured(word)),
        (String::new(), marks(|field| field.0)),
        (String::new(), marks(|field| if field.1 { '^' } else { ' ' })),
    ];
    let mut row = |label: &str, text: String| rows.push((label.to_owned(), text));
    match (word_type, word_type.layout()) {
        (_, Some(layout)) => {
            for (index, (field, lane)) in word.lanes(layout.lanes).zip(lanes).enumerate() {
                if layout.lanes > 1 {
                    rows.push((format!("lane {index}"), field.to_string()));
                }
                lane_rows(field, lane, &mut rows);
            }
        }
        (Type::Integer, _) => row("exact", format!("no point, so an integer: {}", weights(word))),
        (Type::Boolean, _) => row("bits", format!("no zero trit, so truth values: {:#x}", word.positive())),
        (Type::Zero, _) => row("exact", "the zero of integers, numbers and vectors alike".to_owned()),
        (Type::Unassigned, _) => row("meaning", "none: no rule produces this word".to_owned()),
        _ => {
            row("point", point(word));
            row("link", Link::decode(word).map(|link| link.to_string()).unwrap_or_default());
            let instruction = Instruction::decode(word, 0, &Pool::default());
            row(
                "at address 0",
                instruction.map(|instruction| instruction.to_text(mode, |_| None)).unwrap_or_default(),
            );
        }
    }
    rows.iter().filter(|row| !row.1.is_empty()).fold(String::new(), |mut text, (label, value)| {
        writeln!(text, "{FAINT}{label:<13}{FAINT:#}{value}").ok();
        text
    })
}
