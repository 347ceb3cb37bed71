//! Remedies for going, or reaching, where a program should not.

use tfpu_emulator::{Machine, Place, Trap, TrapKind};
use tfpu_isa_spec::{Link, LinkKind, MAX_MEMORY, Opcode, Register, Trits};

use crate::program::Program;

/// With this many calls open, a stack that has reached the program got there by recursion.
const DEEP: u64 = 100;

fn opcode(trap: &Trap) -> Option<Opcode> {
    trap.instruction.map(|instruction| instruction.opcode())
}

/// The stack grows down through the program's data, which then makes any kind of trap, and at last
/// meets its code.
pub fn stack_overflow(program: &Program, machine: &Machine, trap: &Trap) -> Option<String> {
    let top = machine.register(Register::SP).to_integer()?;
    let uses_stack = trap.operands.iter().any(|operand| operand.0 == Some(Place::Register(Register::SP)));
    let is_blocked = matches!(trap.kind, TrapKind::CodeAccess | TrapKind::Address)
        && uses_stack
        && matches!(opcode(trap), Some(Opcode::Push | Opcode::Store | Opcode::Load));
    let is_deep = machine.depth() >= DEEP;
    // A program may keep its stack in its own `.space`, and then being there means nothing.
    let has_overwritten = || {
        let above = (top.max(0) as usize..program.image.words.len()).zip(0..);
        above.take_while(|&(_, index)| index < DEEP).any(|(address, _)| {
            let word = program.image.words[address];
            !word.is_zero() && machine.get(Place::Memory(address as u32)) != Some(word)
        })
    };
    if top > program.image.words.len() as i128
        || top >= machine.memory_size().into()
        || !(is_blocked || (is_deep && has_overwritten()))
    {
        return None;
    }
    Some(match machine.depth() {
        depth @ 2.. => format!(
            "the stack overflowed, {depth} calls deep; does the recursion end? If it does, give it more `--memory`"
        ),
        _ => {
            "the stack overflowed; does each `push` have its `pop`? If so, give it more `--memory`".to_owned()
        }
    })
}

pub fn bad_target(program: &Program, machine: &Machine, trap: &Trap) -> Option<String> {
    let &(_, word) = trap.operands.first()?;
    let label = |word: Trits| {
        let address = word.to_integer()?.try_into().ok()?;
        machine.instruction(address).and(program.label(address))
    };
    let advice = match (opcode(trap)?, Link::decode(word).map(|link| link.kind)) {
        (Opcode::Ret, None) if machine.depth() == 0 && word.is_zero() => {
            "no call is open; a program ends with `halt`, and a routine is entered by `call`"
        }
        (Opcode::Ret, Some(_)) => "`ret` goes back from a `call`; `jmp ra` follows an entry link",
        (Opcode::Ret, None) => {
            "`ra` has been overwritten; does each `push` have its `pop`, in reverse order?"
        }
        (_, Some(LinkKind::Return)) => "this is a return link: put it in `ra`, and use `ret`",
        _ if word.to_integer().is_some() => {
            let name = label(word).unwrap_or_else(|| "label".to_owned());
            let unset = if word.is_zero() { "if this register was set at all, " } else { "" };
            return Some(format!(
                "{unset}a plain label is only an address: write `&{name}` where it is taken, to get an entry link"
            ));
        }
        _ => "an entry link is made by `&label`",
    };
    Some(advice.to_owned())
}

/// For a program counter that points at no instruction.
pub fn not_code(program: &Program, machine: &Machine, trap: &Trap) -> String {
    let last = trap.address.checked_sub(1).and_then(|address| machine.instruction(address));
    let falls_through =
        last.is_some_and(|last| !matches!(last.opcode(), Opcode::Halt | Opcode::Jmp | Opcode::Ret));
    let is_end = trap.address as usize == program.image.words.len();
    let how = if is_end { "off the end of the program" } else { "from code into data" };
    match machine.depth() {
        _ if machine.steps() == 0 => {
            "`main` must stand before an instruction; put data after the code".to_owned()
        }
        _ if !falls_through && is_end => {
            "a jump led to the end of the program; is a `halt` missing there?".to_owned()
        }
        _ if !falls_through => "a jump led to data; does its label stand before an instruction?".to_owned(),
        0 => format!("execution ran {how}; is a `halt` missing?"),
        _ => format!("execution ran {how}; is a `ret` or a `halt` missing?"),
    }
}

pub fn outside_memory(machine: &Machine, trap: &Trap) -> Option<String> {
    let integers: Vec<i128> = trap.operands.iter().map(|(_, word)| word.to_integer().unwrap_or(0)).collect();
    let address = match (opcode(trap)?, integers.as_slice()) {
        (Opcode::Pop, &[top]) if top == machine.memory_size().into() => {
            return Some("the stack is empty; does each `pop` have its `push`?".to_owned());
        }
        (Opcode::Load, &[base, offset]) | (Opcode::Store, &[_, base, offset]) => base.saturating_add(offset),
        _ => return None,
    };
    let is_from_stack = trap.operands.iter().any(|operand| operand.0 == Some(Place::Register(Register::SP)));
    Some(if is_from_stack && address >= 0 {
        "`sp` starts past the top of memory: lower it first, or use `push`".to_owned()
    } else if (0..MAX_MEMORY.into()).contains(&address) {
        "check the index and the end of its loop; if they are right, ask for more `--memory`".to_owned()
    } else {
        "check the index and the end of its loop".to_owned()
    })
}

pub fn touched_code(trap: &Trap) -> String {
    let is_unset = |&(place, word): &(Option<Place>, Trits)| {
        matches!(place, Some(Place::Register(register)) if register != Register::ZERO) && word.is_zero()
    };
    let base = trap.operands.get(usize::from(opcode(trap) == Some(Opcode::Store)));
    let advice = match base {
        Some(base) if is_unset(base) => {
            "the base is 0, where the code is; `li` gives a register the address of a label"
        }
        _ => "an index may have left its array; addresses count words, so each element is 1 from the next",
    };
    advice.to_owned()
}
