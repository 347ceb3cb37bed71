//! A machine's words, traps and statistics.

use std::{fmt::Write, time::Duration};

use tfpu_emulator::{Alu, AluKind, Answer, Machine, Place, Trap, TrapKind};
use tfpu_isa_spec::{Link, Rounding, Trits, Type};

use super::{
    remedy::{endless, remedy},
    style::{ERROR, FAINT},
    table::table,
};
use crate::program::Program;

/// How many calls are shown at each end of a long chain.
const CHAIN_ENDS: usize = 10;

/// A word's value. A link shows where it leads.
pub fn value(word: Trits, mode: Rounding) -> String {
    Link::decode(word).map_or_else(|| word.literal(mode), |link| link.to_string())
}

/// A word's value and type.
pub fn typed(word: Trits, mode: Rounding) -> String {
    format!("{} {FAINT}({}){FAINT:#}", value(word, mode), word.type_of())
}

/// The word in a place. An instruction in memory shows as assembly.
pub fn content(program: &Program, machine: &Machine, place: Place) -> String {
    let instruction = if let Place::Memory(address) = place { machine.instruction(address) } else { None };
    match (instruction, machine.get(place)) {
        (Some(instruction), _) => {
            format!(
                "{} {FAINT}({}){FAINT:#}",
                program.instruction_text(&instruction, machine.rounding()),
                Type::Instruction
            )
        }
        (_, word) => word.map(|word| typed(word, machine.rounding())).unwrap_or_default(),
    }
}

/// The numbered source line of an address, if it has one.
pub fn source_line(program: &Program, address: u32) -> Option<String> {
    let place = program.line_of(address)?;
    Some(format!("{FAINT}{:>5} |{FAINT:#} {}", place.line, program.text(place)?))
}

/// A line for each call that has not returned, innermost first. `line` is given its number from 1.
pub fn call_chain(program: &Program, machine: &Machine, line: impl Fn(usize, String) -> String) -> String {
    let calls: Vec<_> = machine.call_chain().collect();
    let mut text = String::new();
    let lost = machine.depth() - calls.len() as u64;
    for (index, &address) in calls.iter().enumerate() {
        if index < CHAIN_ENDS || (index + CHAIN_ENDS >= calls.len() && lost == 0) {
            writeln!(text, "{}", line(index + 1, program.location(address))).ok();
        } else if index == CHAIN_ENDS {
            let hidden = machine.depth() - if lost == 0 { 2 * CHAIN_ENDS } else { CHAIN_ENDS } as u64;
            writeln!(text, "  ... and {hidden} more calls").ok();
        }
    }
    text
}

/// What the two datapaths gave when they last disagreed.
pub fn mismatch(alu: &Alu) -> String {
    let lines = ["fast", "gate"].iter().zip(alu.mismatch().into_iter().flatten());
    lines.map(|(name, &outcome)| format!("  {name} gives {}\n", Answer::from(outcome))).collect()
}

/// A trap, with its operands, a remedy and the calls that led to it.
pub fn trap(program: &Program, machine: &Machine, trap: &Trap) -> String {
    let mut text = format!(
        "{ERROR}trap {}{ERROR:#} at {}\n  {}\n",
        trap.kind,
        program.location(trap.address),
        trap.kind.meaning()
    );
    let is_in_memory = trap.instruction.is_none() || trap.instruction == machine.instruction(trap.address);
    let lines = [
        trap.detail.as_ref().map(|detail| format!("  {detail}")),
        source_line(program, trap.address).filter(|_| is_in_memory),
        trap.instruction.map(|instruction| {
            format!("  instruction: {}", program.instruction_text(&instruction, machine.rounding()))
        }),
    ];
    lines.iter().flatten().for_each(|line| text.extend([line, "\n"]));
    let name =
        |place: Place| if is_in_memory { program.place(place, trap.address) } else { place.to_string() };
    for &(place, word) in &trap.operands {
        let name = place.map_or("constant".to_owned(), name);
        let word_type = word.type_of();
        writeln!(
            text,
            "  {name} = {} {FAINT}({word_type} {}){FAINT:#}",
            value(word, machine.rounding()),
            word_type.signature()
        )
        .ok();
    }
    if let Some(guard) = trap.guard {
        writeln!(text, "  guard: {guard}").ok();
    }
    if let Some(remedy) = remedy(program, machine, trap, &name) {
        writeln!(text, "  help: {remedy}").ok();
    }
    if trap.kind == TrapKind::Mismatch {
        text += &mismatch(machine.alu());
    }
    text + &call_chain(program, machine, |_, location| format!("  called from {location}"))
}

/// A line of help, or nothing, for a program that a step limit or Ctrl-C has stopped.
pub fn unfinished(program: &Program, machine: &Machine) -> String {
    endless(program, machine).map(|advice| format!("  help: {advice}\n")).unwrap_or_default()
}

/// The work of each unit of the gate datapath.
pub fn costs(alu: &Alu) -> String {
    let rows = alu.costs().map(|(unit, cost)| {
        [
            unit.name().to_owned(),
            cost.cells.to_string(),
            cost.partial_products.to_string(),
            cost.longest_chain.to_string(),
        ]
    });
    table(["unit", "cell evaluations", "partial products", "longest carry chain"], rows).concat()
}

/// The steps, speed and flags of a run that took `elapsed`.
pub fn statistics(machine: &Machine, elapsed: Duration) -> String {
    let steps = machine.steps();
    let seconds = elapsed.as_secs_f64();
    let rate = steps as f64 / seconds.max(1e-9) / 1e6;
    format!(
        "steps  {steps}\ntime   {seconds:.3} s ({rate:.1} million steps a second)\nflags  {}\n{}",
        machine.flags(),
        if machine.alu().kind() == AluKind::Fast { String::new() } else { costs(machine.alu()) }
    )
}
