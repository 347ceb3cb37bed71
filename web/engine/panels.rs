//! What the page shows of a machine that is being debugged.

use std::ops::Range;

use serde_json::{Value, json};
use tfpu_emulator::Place;
use tfpu_isa_spec::{Operand, Register};
use tfpu_repl::{Repl, report};

use crate::job::own_line;

/// The most words of memory or of the stack, and the most calls, that are shown at once.
const ROWS: u32 = 32;

pub struct Panels {
    /// The first address that is shown, unless the user names one.
    window: u32,
    /// For each register, whether an instruction of the program names it.
    is_named: [bool; 32],
}

fn cell(repl: &Repl, place: Place) -> Option<Value> {
    let (machine, program) = (repl.debugger().machine(), repl.program());
    let (word, mode) = (machine.get(place)?, machine.rounding());
    let (name, label, instruction) = match place {
        Place::Register(register) => (program.register_near(register, repl.frame_address()), None, None),
        Place::Memory(address) => (address.to_string(), program.label(address), machine.instruction(address)),
    };
    let text = instruction.map(|instruction| program.instruction_text(&instruction, mode));
    Some(json!({
        "name": name,
        "label": label,
        "value": text.unwrap_or_else(|| report::machine::value(word, mode)),
        "type": word.type_of().name(),
        "trits": word.to_string(),
        "isChanged": repl.debugger().last_written().any(|written| written == place),
    }))
}

fn words(repl: &Repl, addresses: Range<u32>) -> Value {
    addresses.take(ROWS as usize).filter_map(|address| cell(repl, Place::Memory(address))).collect()
}

/// The addresses from `sp` up. There are none if it is no address.
fn stack(repl: &Repl) -> Range<u32> {
    let machine = repl.debugger().machine();
    let top = machine.register(Register::SP).to_integer().and_then(|top| u32::try_from(top).ok());
    top.unwrap_or(u32::MAX).min(machine.memory_size())..machine.memory_size()
}

impl Panels {
    /// At first, memory is shown from the program's first word of data.
    pub fn new(repl: &Repl) -> Self {
        let image = &repl.program().image;
        let data = (0..image.words.len() as u32).find(|&address| image.instruction(address).is_none());
        let mut is_named = [false; 32];
        for instruction in (0..image.words.len() as u32).filter_map(|address| image.instruction(address)) {
            for operand in instruction.operands() {
                if let Operand::Register(register) = operand {
                    is_named[register.index()] = *register != Register::ZERO;
                }
            }
        }
        Self { window: data.unwrap_or(0), is_named }
    }

    /// Keeps the last word that was written in sight, unless the stack shows it.
    fn follow(&mut self, repl: &Repl) {
        for place in repl.debugger().last_written() {
            if let Place::Memory(address) = place
                && !stack(repl).take(ROWS as usize).any(|shown| shown == address)
                && !(self.window..self.window + ROWS).contains(&address)
            {
                self.window = address.saturating_sub(ROWS / 8);
            }
        }
    }

    /// `wanted` is an expression for an address, or nothing to follow the program.
    fn memory(&mut self, repl: &Repl, wanted: &str) -> Value {
        self.follow(repl);
        let size = repl.debugger().machine().memory_size();
        match if wanted.trim().is_empty() { Ok(self.window) } else { repl.address(wanted) } {
            Ok(start) => json!({
                "words": words(repl, start..size),
                "before": (start > 0).then(|| start.saturating_sub(ROWS)),
                "after": (start + ROWS < size).then_some(start + ROWS),
                "error": null,
            }),
            Err(error) => json!({ "words": [], "before": null, "after": null, "error": error.report() }),
        }
    }

    pub fn state(&mut self, repl: &Repl, prompt: &str, memory: &str) -> Value {
        let (machine, program) = (repl.debugger().machine(), repl.program());
        let line = |address| own_line(&program.image, address);
        let own = line(repl.frame_address());
        let next = machine.instruction(machine.pc());
        let breakpoints = repl.breakpoint_addresses().filter_map(|(address, is_enabled)| {
            Some(json!({ "line": line(address)?, "isEnabled": is_enabled }))
        });
        let registers = Register::all().filter_map(|register| cell(repl, Place::Register(register)));
        json!({
            "prompt": prompt,
            "hasQuit": repl.has_quit(),
            "isHalted": machine.is_halted(),
            "wasInterrupted": repl.was_interrupted(),
            "moment": repl.debugger().history().0,
            "width": machine.width(),
            "mode": machine.rounding().name(),
            "firstMode": program.image.rounding.name(),
            "flags": machine.flags().to_string(),
            "pc": program.address(machine.pc()),
            "next": next.map(|instruction| program.instruction_text(&instruction, machine.rounding())),
            "nextQuery": repl.next_query(),
            "line": own.or_else(|| repl.frames().find_map(line)),
            "isCaller": own.is_none() || repl.frame_address() != machine.pc(),
            "breakpoints": Value::from_iter(breakpoints),
            "registers": Value::from_iter(registers),
            "isNamed": self.is_named,
            "stack": words(repl, stack(repl)),
            "stackLength": stack(repl).len(),
            "frames": Value::from_iter(repl.frames().take(ROWS as usize).map(|address| program.address(address))),
            "frameCount": machine.depth() + 1,
            "memory": self.memory(repl, memory),
        })
    }
}
