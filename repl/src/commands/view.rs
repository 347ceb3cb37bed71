//! Commands that show the registers.

use tfpu_emulator::Place;
use tfpu_isa_spec::{Register, text::excerpt};

use crate::{
    error::{Done, Error},
    report::{inspect, machine, style::STRONG},
    session::Repl,
};

impl Repl {
    pub(super) fn machine_status(&self) -> String {
        let state = self.debugger.machine();
        format!(
            "pc   {}\nflags {}, mode {}, step {}\n",
            self.program.address(state.pc()),
            state.flags(),
            state.rounding(),
            state.steps()
        )
    }

    pub(super) fn registers(&mut self, which: &str) -> Done {
        let state = self.debugger.machine();
        let program = &self.program;
        let address = self.frame_address();
        let named = |name: &str| {
            self.register(name, address)
                .or_else(|| Register::from_standard_name(name))
                .ok_or_else(|| Error::message(format_args!("there is no register `{}`", excerpt(name))))
        };
        let is_pc = |name: &&str| matches!(*name, "pc" | "$pc");
        let (registers, status): (Vec<Register>, _) = match which {
            "" => (
                Register::all().filter(|&register| !state.register(register).is_zero()).collect(),
                self.machine_status(),
            ),
            "all" => (Register::all().collect(), self.machine_status()),
            _ => {
                let (pc, others): (Vec<_>, Vec<_>) = which.split_whitespace().partition(is_pc);
                let pc = pc.first().map(|_| format!("pc   {}", program.address(address)));
                (others.into_iter().map(named).collect::<Result<_, _>>()?, pc.unwrap_or_default())
            }
        };
        let names: Vec<_> =
            registers.iter().map(|&register| program.register_near(register, address)).collect();
        let columns = names.iter().map(|name| name.chars().count()).fold(4, usize::max);
        let lines = names.iter().zip(registers).map(|(name, register)| {
            format!("{name:<columns$} {}\n", machine::content(program, state, Place::Register(register)))
        });
        self.say(lines.collect::<String>() + &status)
    }

    pub(super) fn view(&mut self) -> Done {
        let state = self.debugger.machine();
        let changed = self.debugger.last_written().collect::<Vec<_>>();
        let source = self.frame_line().map(|place| {
            self.source_lines(place.file, place.line.saturating_sub(3)..=place.line.saturating_add(3))
                .concat()
                + "\n"
        });
        let registers = Register::all()
            .map(Place::Register)
            .filter(|place| changed.contains(place) || state.get(*place).is_some_and(|word| !word.is_zero()));
        let places =
            registers.chain(changed.iter().copied().filter(|place| matches!(place, Place::Memory(_))));
        let line = |place| {
            let name = if changed.contains(&place) {
                format!("{STRONG}* {place:<4}{STRONG:#}")
            } else {
                format!("  {place:<4}")
            };
            Some(format!(
                "{name} {} {}\n",
                inspect::coloured(state.get(place)?),
                machine::content(&self.program, state, place)
            ))
        };
        self.say(format!(
            "{}{}{}",
            source.unwrap_or_default(),
            places.filter_map(line).collect::<String>(),
            self.machine_status()
        ))
    }
}
