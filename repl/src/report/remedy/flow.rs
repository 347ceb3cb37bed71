//! Why a program may never end, from the paths through its code.
//!
//! A `ret` that goes back to a call that has already returned makes a loop, and the machine then
//! counts no open call. So the sign of it is a `ret` that the outermost code can come to.

use std::collections::BTreeSet;

use tfpu_emulator::Machine;
use tfpu_isa_spec::{Instruction, Link, Opcode, Operand, Register, text::excerpt};

use crate::program::Program;

/// The most instructions that are followed from one place.
const MOST: usize = 4096;

struct Paths<'a> {
    program: &'a Program,
    machine: &'a Machine,
}

fn target(instruction: &Instruction) -> Option<u32> {
    if let Some(&Operand::Address(target)) = instruction.operands().last() { Some(target) } else { None }
}

impl Paths<'_> {
    /// The addresses that can follow `start` in the same routine. `returns` judges each direct call.
    fn walk(&self, start: u32, returns: impl Fn(u32, u32) -> bool) -> BTreeSet<u32> {
        let (mut seen, mut waiting) = (BTreeSet::new(), vec![start]);
        while let Some(address) = waiting.pop().filter(|_| seen.len() < MOST) {
            let Some(instruction) = self.machine.instruction(address).filter(|_| seen.insert(address)) else {
                continue;
            };
            match (instruction.opcode(), instruction.operands(), target(&instruction)) {
                (Opcode::Halt | Opcode::Ret, ..) => {}
                (Opcode::Assert, [Operand::Constant(truth)], _) if truth.positive() == 0 => {}
                (Opcode::Jmp, _, target) => waiting.extend(target),
                (Opcode::Call, _, Some(callee)) => {
                    waiting.extend(returns(address, callee).then_some(address + 1))
                }
                (.., target) => waiting.extend(target.into_iter().chain([address + 1])),
            }
        }
        seen
    }

    /// A routine that ends with a call to one that halts does not run on into the next.
    fn from(&self, start: u32) -> BTreeSet<u32> {
        self.walk(start, |call, callee| {
            self.program.owner(call) == self.program.owner(call + 1)
                || self.has_ret(&self.walk(callee, |_, _| true))
        })
    }

    fn is(&self, address: u32, opcode: Opcode) -> bool {
        self.machine.instruction(address).is_some_and(|instruction| instruction.opcode() == opcode)
    }

    fn has_ret(&self, addresses: &BTreeSet<u32>) -> bool {
        addresses.iter().any(|&address| self.is(address, Opcode::Ret))
    }
}

/// For a program whose returns have gone astray.
pub fn lost_return(program: &Program, machine: &Machine) -> Option<String> {
    Link::decode(machine.register(Register::RA))?;
    let paths = Paths { program, machine };
    let calls: Vec<u32> = machine.call_chain().collect();
    let outermost = calls.last().copied().unwrap_or(machine.pc());
    if calls.len() as u64 != machine.depth() || !paths.has_ret(&paths.from(outermost)) {
        return None;
    }
    let main = paths.from(program.image.entry);
    if !main.contains(&outermost) {
        let name = excerpt(program.owner(outermost)?.1);
        return Some(format!(
            "`{name}` returns into itself; a routine that makes a `call` must `push ra` before it, and `pop ra` before `ret`"
        ));
    }
    let callees = main.iter().filter(|&&address| paths.is(address, Opcode::Call));
    let entered = callees
        .filter_map(|&call| target(&machine.instruction(call)?))
        .filter(|&callee| main.contains(&callee) && main.contains(&callee.wrapping_sub(1)))
        .min();
    Some(match entered.and_then(|address| program.label(address)) {
        Some(name) => {
            format!("execution runs on into `{name}` without a call; is a `halt` missing before it?")
        }
        None => "a `ret` comes with no call open, and goes back to the last; a program ends with `halt`"
            .to_owned(),
    })
}

/// For a program that was stopped while it ran.
pub fn endless(program: &Program, machine: &Machine) -> Option<String> {
    if machine.depth() > machine.memory_size().into() {
        return Some(format!(
            "{} calls are open, more than a stack could hold; does the recursion end?",
            machine.depth()
        ));
    }
    lost_return(program, machine)
}
