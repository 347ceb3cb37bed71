//! How a word's trits make its value.

use std::fmt::Write;

use anstyle::Style;
use tfpu_isa_spec::{IBig, Instruction, Lane, Link, Pool, Rounding, Trit, Trits, Type, naf};

use super::style::{EXPONENT, FAINT, POINT, SIGNIFICAND, STRONG};

/// For each trit from the left: the letter of its field, and whether it is in a point.
pub fn fields(word: Trits) -> Vec<(char, bool)> {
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

/// [`fields`], where a word that cannot be cut into lanes still shows all its points.
pub fn fields_and_stray_points(word: Trits) -> Vec<(char, bool)> {
    if word.type_of() != Type::Unassigned {
        return fields(word);
    }
    let starts_pair = |position| !word.field(position, 2).is_nonadjacent();
    let is_in_point = |position: u32| starts_pair(position) || starts_pair(position.saturating_sub(1));
    (0..word.width()).rev().map(|position| (' ', is_in_point(position))).collect()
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

/// A label and its text, which may be styled.
pub type Fact = (&'static str, String);

/// How the trits of one lane make its value.
pub fn lane_facts(field: Trits, lane: Lane) -> Vec<Fact> {
    let Lane::Finite { exponent, significand } = lane else {
        let escaped = if lane == Lane::Zero { "a zero lane" } else { "infinity" };
        return vec![("point", format!("{}: the escape for {escaped}", point(field)))];
    };
    let (n, m, p) = (naf::decode(exponent), naf::decode(significand), significand.width());
    let pure = exponent.reversed().join(significand);
    let last: IBig = &n - p + 1;
    let exponent = match exponent.width() {
        0 => "n = 0, an empty field".to_owned(),
        _ => format!("n = {EXPONENT}{exponent}{EXPONENT:#} = {n}, stored reversed"),
    };
    vec![
        ("point", point(field) + if pure == field { "" } else { "; correction changed trits there" }),
        ("exponent", exponent),
        ("significand", format!("m = {SIGNIFICAND}{significand}{SIGNIFICAND:#} = {m}, p = {p} digits")),
        ("exact", format!("m * 2^(n - p + 1) = {m} * 2^{last} = {}", lane.value().unwrap_or_default())),
    ]
}

/// How the trits of a word without lanes make its value.
pub fn word_facts(word: Trits, mode: Rounding) -> Vec<Fact> {
    let mut facts = match word.type_of() {
        Type::Integer => vec![("exact", format!("no point, so an integer: {}", weights(word)))],
        Type::Boolean => vec![("bits", format!("no zero trit, so truth values: {:#x}", word.positive()))],
        Type::Zero => vec![("exact", "the zero of integers, numbers and vectors alike".to_owned())],
        Type::Unassigned => vec![("meaning", "none: no rule produces this word".to_owned())],
        Type::Instruction | Type::Link => {
            let instruction = Instruction::decode(word, 0, &Pool::default());
            let text = instruction.map(|instruction| instruction.to_text(mode, |_| None));
            vec![
                ("point", point(word)),
                ("link", Link::decode(word).map(|link| link.to_string()).unwrap_or_default()),
                ("at address 0", text.unwrap_or_default()),
            ]
        }
        _ => Vec::new(),
    };
    facts.retain(|(_, text)| !text.is_empty());
    facts
}

/// The trits and the content of each lane of a word, from the left.
pub fn lanes(word: Trits) -> Vec<(Trits, Lane)> {
    let (word_type, lanes) = word.classify();
    word_type.layout().map(|layout| word.lanes(layout.lanes).zip(lanes).collect()).unwrap_or_default()
}

/// A word's value, type and trits, and the fields of each lane.
pub fn inspect(word: Trits, mode: Rounding) -> String {
    let (word_type, fields, lanes) = (word.type_of(), fields(word), lanes(word));
    let marks =
        |mark: fn(&(char, bool)) -> char| fields.iter().map(mark).collect::<String>().trim_end().to_owned();
    let mut text = String::new();
    let mut row = |label: &str, value: &str| {
        if !value.is_empty() {
            writeln!(text, "{FAINT}{label:<13}{FAINT:#}{value}").ok();
        }
    };
    row("value", &format!("{STRONG}{}{STRONG:#}", word.literal(mode)));
    row("type", &format!("{word_type}, signature {}", word_type.signature()));
    row("trits", &coloured(word));
    row("", &marks(|field| field.0));
    row("", &marks(|field| if field.1 { '^' } else { ' ' }));
    for (index, &(field, lane)) in lanes.iter().enumerate() {
        if lanes.len() > 1 {
            row(&format!("lane {index}"), &field.to_string());
        }
        lane_facts(field, lane).iter().for_each(|(label, value)| row(label, value));
    }
    word_facts(word, mode).iter().for_each(|(label, value)| row(label, value));
    text
}
