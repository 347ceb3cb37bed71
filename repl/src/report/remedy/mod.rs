//! What to do about a trap. The advice is a guess from the machine's state, which is as it was
//! before the instruction.

mod control;
mod values;

use tfpu_emulator::{Machine, Trap, TrapKind};
use tfpu_isa_spec::Opcode;

use self::values::Namer;
use crate::program::Program;

pub fn remedy(program: &Program, machine: &Machine, trap: &Trap, name: Namer<'_>) -> Option<String> {
    control::stack_overflow(program, machine, trap).or_else(|| match trap.kind {
        TrapKind::Type => values::wrong_type(machine, trap, name),
        TrapKind::Domain => values::outside_domain(machine, trap),
        TrapKind::Overflow => Some(values::overflow(machine)),
        TrapKind::BadTarget => control::bad_target(program, machine, trap),
        TrapKind::ExecuteData => Some(control::not_code(program, machine, trap)),
        TrapKind::Address if trap.instruction.is_none() => Some(control::not_code(program, machine, trap)),
        TrapKind::Address => control::outside_memory(machine, trap),
        TrapKind::CodeAccess => Some(control::touched_code(trap)),
        TrapKind::BadInput => bad_input(trap),
        _ => None,
    })
}

fn bad_input(trap: &Trap) -> Option<String> {
    let detail =
        trap.detail.as_ref().filter(|_| trap.instruction.is_some_and(|own| own.opcode() == Opcode::Read))?;
    let text = detail.split('`').nth(1).filter(|_| detail.contains("is not a literal"))?;
    let advice = match text.trim_start_matches(['+', '-']) {
        text if text.eq_ignore_ascii_case("nan") => "this machine has no NaN",
        text if text.starts_with(|first: char| first.is_alphabetic() || first == '#') => {
            "`read` takes values and `getc` text; `skip_line` in lib/string.tasm passes over a heading"
        }
        _ => return None,
    };
    Some(advice.to_owned())
}
