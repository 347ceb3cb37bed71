//! What to do about a trap. The advice is a guess from the machine's state, which is as it was
//! before the instruction.

mod attempt;
mod control;
mod flow;
mod types;
mod values;
mod written;

use tfpu_emulator::{Machine, Trap, TrapKind};
use tfpu_isa_spec::Opcode;

pub use self::flow::endless;
use self::types::{NOT_A_STRING, Namer};
use crate::program::Program;

pub fn remedy(program: &Program, machine: &Machine, trap: &Trap, name: Namer<'_>) -> Option<String> {
    let opcode = trap.instruction.map(|instruction| instruction.opcode());
    control::stack_overflow(program, machine, trap).or_else(|| match trap.kind {
        TrapKind::Type => types::wrong_type(program, machine, trap, name),
        TrapKind::Domain => values::outside_domain(machine, trap),
        TrapKind::Overflow => Some(values::overflow(machine, trap)),
        TrapKind::BadTarget => control::bad_target(program, machine, trap),
        TrapKind::ExecuteData => Some(control::not_code(program, machine, trap)),
        TrapKind::Address if trap.instruction.is_none() => Some(control::not_code(program, machine, trap)),
        TrapKind::Address | TrapKind::CodeAccess if opcode == Some(Opcode::WriteStr) => {
            Some(NOT_A_STRING.to_owned())
        }
        TrapKind::Address if opcode == Some(Opcode::Pop) => {
            flow::lost_return(program, machine).or_else(|| control::outside_memory(machine, trap))
        }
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
        text if is_date(text) => {
            "a date or a time is text: `read_line` and `parse_integer` in lib/string.tasm take it apart"
        }
        _ => return None,
    };
    Some(advice.to_owned())
}

/// Whether some text is like `2024-01-05`, `5/1/24`, `5.1.2024` or `12:30`.
fn is_date(text: &str) -> bool {
    let parts: Vec<&str> =
        text.split(['-', '/', '.', ':', 'T', 'Z']).filter(|part| !part.is_empty()).collect();
    (parts.len() > 2 || text.contains(':')) && parts.iter().all(|part| part.parse::<u32>().is_ok())
}
