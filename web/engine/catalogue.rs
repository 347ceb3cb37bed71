//! The lists that the page offers choices and help from.

use serde_json::{Value, json};
use tfpu_assembler::editing::DIRECTIVES;
use tfpu_emulator::{AluKind, Guard};
use tfpu_isa_spec::{MACHINE_WIDTHS, Opcode, Register, Rounding, Trit, WIDTHS};
use tfpu_lab::security::matrix::Case;
use tfpu_repl::{BuiltIns, report};

use crate::job::PROGRAMS;

fn topic(name: &str, syntax: &str, summary: &str) -> Value {
    json!({ "name": name, "syntax": syntax.trim_end(), "summary": summary })
}

fn example(name: &str, source: &str) -> Value {
    let input = PROGRAMS.text(&format!("expected/{name}.in")).unwrap_or_default();
    json!({ "name": name, "summary": BuiltIns::summary(source), "source": source, "input": input })
}

pub fn catalogue() -> Value {
    let programs = PROGRAMS.all();
    let examples =
        programs.iter().filter_map(|(path, text)| Some(example(path.strip_suffix(".tasm")?, text)));
    let (syntax, summary) = report::isa::PRINTF.split_once("  ").unwrap_or_default();
    let instructions =
        Opcode::ALL.iter().map(|opcode| topic(opcode.mnemonic(), &opcode.syntax(), opcode.summary()));
    let instructions =
        instructions.chain([topic("printf", syntax, summary.trim().lines().next().unwrap_or_default())]);
    let directives =
        DIRECTIVES.iter().map(|(name, takes, meaning)| topic(name, &format!("{name} {takes}"), meaning));
    let registers = Register::all()
        .map(|register| json!({ "name": register.to_string(), "standardName": register.standard_name() }));
    let guards = Guard::ALL.iter().map(|guard| json!({ "name": guard.name(), "meaning": guard.meaning() }));
    json!({
        "examples": Value::from_iter(examples),
        "instructions": Value::from_iter(instructions),
        "directives": Value::from_iter(directives),
        "registers": Value::from_iter(registers),
        "guards": Value::from_iter(guards),
        "cases": Value::from_iter(Case::all().map(|case| case.to_string())),
        "alus": Value::from_iter(AluKind::ALL.iter().map(|kind| kind.name())),
        "modes": Rounding::ALL.map(Rounding::name),
        "widths": WIDTHS,
        "machineWidths": MACHINE_WIDTHS,
        "trits": Trit::ALL.map(Trit::symbol),
    })
}
