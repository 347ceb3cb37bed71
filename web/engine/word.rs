//! How a word is made, and how the gate datapath computes one.

use serde_json::{Value, json};
use tfpu_emulator::{Alu, Signal, Stage};
use tfpu_isa_spec::{Rounding, Trits, WIDTHS};
use tfpu_repl::{
    query,
    report::{explain, inspect, machine, neighbours::neighbour},
};

use crate::request::{Answer, Request};

/// How many neighbours are shown on each side.
const REACH: i32 = 2;

/// The most stages of an operation, and the most signals of a stage, that are shown.
const MOST: usize = 500;

fn describe(word: Trits, mode: Rounding) -> Value {
    let fields = inspect::fields_and_stray_points(word);
    json!({
        "value": machine::value(word, mode),
        "literal": word.literal(mode),
        "type": word.type_of().name(),
        "trits": word.to_string(),
        "fields": String::from_iter(fields.iter().map(|field| field.0)),
        "points": Value::from_iter(fields.iter().map(|field| field.1)),
    })
}

fn facts(facts: Vec<inspect::Fact>) -> Value {
    facts.into_iter().map(|(label, text)| json!({ "label": label, "text": text })).collect()
}

/// A word and those around it, from the highest down.
fn ladder(word: Trits, lane: usize, mode: Rounding) -> Value {
    let rung = |distance: i32| {
        let word = neighbour(word, lane, distance)?;
        Some(json!({ "distance": distance, "word": describe(word, mode) }))
    };
    (-REACH..=REACH).rev().filter_map(rung).collect()
}

pub fn inspect(request: &Request) -> Answer {
    let (width, mode) = (request.width(&WIDTHS)?, request.mode()?);
    let query = query::parse(request.text("line")?)?;
    let rounded = query::word(&query, width, mode)?;
    let word = rounded.value;
    let lanes = inspect::lanes(word);
    let described = lanes.iter().map(|&(field, lane)| facts(inspect::lane_facts(field, lane)));
    Ok(json!({
        "word": describe(word, mode),
        "signature": word.type_of().signature(),
        "flags": rounded.flags.to_string(),
        "warnings": query::warnings(&query, width, mode),
        "facts": facts(inspect::word_facts(word, mode)),
        "lanes": Value::from_iter(described),
        "ladders": Value::from_iter((0..lanes.len().max(1)).map(|lane| ladder(word, lane, mode))),
    }))
}

fn signal(signal: &Signal) -> Value {
    json!({
        "unit": signal.unit.name(),
        "label": signal.label,
        "trits": String::from_iter(signal.trits.iter().map(|trit| trit.symbol())),
        "shift": signal.shift,
        "value": explain::value(signal).map(|value| value.to_string()),
    })
}

fn stage(stage: &Stage) -> Value {
    json!({
        "purpose": stage.purpose,
        "signals": Value::from_iter(stage.signals.iter().take(MOST).map(signal)),
        "signalCount": stage.signals.len(),
    })
}

pub fn explain(request: &Request) -> Answer {
    let (width, mode) = (request.width(&WIDTHS)?, request.mode()?);
    let query = query::parse(request.text("line")?)?;
    let (op, operands) = query::operation(&query, width, mode)?;
    let (outcome, stages) = Alu::explain(op, width, &operands, mode);
    Ok(json!({
        "operands": Value::from_iter(operands.iter().map(|&word| describe(word, mode))),
        "units": Value::from_iter(Alu::default().costs().map(|(unit, _)| unit.name())),
        "stages": Value::from_iter(stages.iter().take(MOST).map(stage)),
        "stageCount": stages.len(),
        "notes": Value::from_iter(query::warnings(&query, width, mode).into_iter().chain(explain::omission(op).map(Into::into))),
        "result": outcome.ok().map(|result| json!({ "word": describe(result.value, mode), "flags": result.flags.to_string() })),
        "trap": outcome.err().map(|kind| format!("trap {kind}: {}", kind.meaning())),
    }))
}
