//! What several targets assert: that reports are safe, and that two machines are alike.

use std::io::Write;

use tfpu_assembler::Diagnostics;
use tfpu_emulator::{Machine, Place, Stop};
use tfpu_isa_spec::{Register, text::visible};

/// Nothing in a report can command a terminal.
#[track_caller]
pub fn assert_safe(report: &str) {
    for line in report.split('\n') {
        assert_eq!(line, visible(line), "a report has a control character");
    }
}

/// The same, for a report that may have colours.
#[track_caller]
pub fn assert_safe_styled(report: &str) {
    let mut pieces = report.split("\x1b[");
    assert_safe(pieces.next().unwrap_or_default());
    for piece in pieces {
        let rest = piece.trim_start_matches(|next: char| next.is_ascii_digit() || next == ';');
        assert_safe(rest.strip_prefix('m').expect("the only escape sequences are styles"));
    }
}

/// A refusal is an error that is safe to show.
#[track_caller]
pub fn assert_refusal(diagnostics: &Diagnostics) {
    let report = diagnostics.to_string();
    assert!(report.lines().any(|line| line.starts_with("error")), "{report}");
    assert_safe(&report);
}

/// [`Machine::run`], one plain step at a time.
pub fn run_by_steps(machine: &mut Machine, fuel: u64, output: &mut dyn Write) -> Stop {
    let stop = (0..fuel).find_map(|_| machine.step(output).err());
    stop.unwrap_or(if machine.is_halted() { Stop::Halted } else { Stop::StepLimit })
}

/// Two machines agree in all that can be seen of them, with memory from the address `first` up.
#[track_caller]
pub fn assert_alike(tested: &Machine, stepped: &Machine, first: u32) {
    let status = |machine: &Machine| {
        (
            ("pc", machine.pc()),
            ("steps", machine.steps()),
            ("halted", machine.is_halted()),
            ("input", machine.input_position()),
            ("calls", machine.depth(), machine.call_chain().collect::<Vec<_>>()),
            machine.flags(),
            machine.rounding(),
        )
    };
    assert_eq!(status(tested), status(stepped));
    let memory = (first..stepped.memory_size()).map(Place::Memory);
    for place in Register::all().map(Place::Register).chain(memory) {
        assert_eq!(tested.get(place), stepped.get(place), "{place} after {} steps", stepped.steps());
    }
}
