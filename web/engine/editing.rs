//! What the editor shows of a source. Its offsets count units of UTF-16.

use serde_json::{Value, json};
use tfpu_assembler::{
    Diagnostic,
    editing::{self, Class},
};
use tfpu_isa_spec::Image;

use crate::{
    job::Job,
    request::{Answer, Request},
};

/// The most names that are offered for completion.
const MAX_NAMES: usize = 5000;

fn units(text: &str) -> usize {
    text.encode_utf16().count()
}

fn parts(line: &str) -> Value {
    let (mut byte, mut offset) = (0, 0);
    let mut reach = |end: usize| {
        offset += units(&line[std::mem::replace(&mut byte, end)..end]);
        offset
    };
    let part = |(range, class): (std::ops::Range<usize>, Class)| json!({ "from": reach(range.start), "to": reach(range.end), "kind": format!("{class:?}").to_lowercase() });
    editing::classify(line).into_iter().map(part).collect()
}

/// The parts of each of some lines.
pub fn classify(request: &Request) -> Answer {
    Ok(request.list("lines", Value::as_str)?.into_iter().map(parts).collect())
}

/// A fault in an included file is shown at the line that led there.
fn problem(job: &Job, diagnostic: &Diagnostic, severity: &str) -> Value {
    let span = diagnostic.trail().find(|(file, _)| *file == job.name).map_or(0..0, |(_, span)| span);
    let offset = |byte| units(&job.source[..job.source.floor_char_boundary(byte)]);
    let (file, line) = diagnostic.place();
    let place = if file == job.name { String::new() } else { format!("{file}:{line}: ") };
    json!({
        "from": offset(span.start),
        "to": offset(span.end),
        "severity": severity,
        "message": place + diagnostic.message(),
        "hint": diagnostic.hint(),
    })
}

/// The names that some text defines, whether it assembles or not.
fn definitions(source: &str) -> impl Iterator<Item = &str> {
    source.lines().flat_map(|line| {
        let parts = editing::classify(line).into_iter();
        parts.filter(|(_, class)| *class == Class::Definition).map(|(range, _)| &line[range])
    })
}

/// The global names of the files that a program includes.
fn included(image: &Image) -> Value {
    let names = image.files.iter().skip(1).flat_map(|file| definitions(&file.text));
    names.filter(|name| !name.starts_with('.')).take(MAX_NAMES).collect()
}

/// The errors or the warnings of a program, and its names.
pub fn check(request: &Request) -> Answer {
    let job = Job::read(request)?;
    let assembled = job.assemble(job.format);
    let (diagnostics, severity) = match &assembled {
        Ok(assembled) => (&assembled.warnings, "warning"),
        Err(errors) => (errors, "error"),
    };
    Ok(json!({
        "problems": Value::from_iter(diagnostics.0.iter().map(|each| problem(&job, each, severity))),
        "names": Value::from_iter(definitions(&job.source).take(MAX_NAMES)),
        "included": assembled.as_ref().ok().map(|assembled| included(&assembled.value)),
    }))
}
