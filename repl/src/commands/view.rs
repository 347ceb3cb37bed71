//! Commands that show the program and the machine.

use std::ops::RangeInclusive;

use tfpu_emulator::Place;
use tfpu_isa_spec::{Register, SourceLine, text::excerpt};

use crate::{
    arguments::split,
    error::{Done, Error},
    report::{
        inspect, machine,
        style::{FAINT, POINT, STRONG},
    },
    session::Repl,
};

pub const INFO: &[&str] =
    &["breakpoints", "watchpoints", "registers", "display", "symbols", "program", "stack"];

/// The most words that `disassemble` shows at once.
const MAX_LISTED: usize = 500;

impl Repl {
    pub(super) fn show_position(&mut self) -> Done {
        self.need_program()?;
        let (state, pc) = (self.debugger.machine(), self.debugger.machine().pc());
        let line = machine::source_line(&self.program, pc).unwrap_or_else(|| {
            format!("        {}", machine::content(&self.program, state, Place::Memory(pc)))
        });
        self.say(format!("at {}\n{line}", self.program.location(pc)))
    }

    fn status(&self) -> String {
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
        let (state, program) = (self.debugger.machine(), &self.program);
        let named = |name: &str| {
            let bare = name.trim_start_matches('$');
            let register = program.prompt.register(bare, &program.image, state.pc());
            register
                .or_else(|| Register::from_standard_name(bare))
                .ok_or_else(|| Error::message(format_args!("there is no register `{}`", excerpt(name))))
        };
        let (registers, status): (Vec<Register>, _) = match which {
            "" => (
                Register::all()
                    .filter(|&register| !self.debugger.machine().register(register).is_zero())
                    .collect(),
                self.status(),
            ),
            "all" => (Register::all().collect(), self.status()),
            _ => (which.split_whitespace().map(named).collect::<Result<_, _>>()?, String::new()),
        };
        let names: Vec<_> =
            registers.iter().map(|&register| program.register_near(register, state.pc())).collect();
        let columns = names.iter().map(|name| name.chars().count()).fold(4, usize::max);
        let lines = names.iter().zip(registers).map(|(name, register)| {
            format!("{name:<columns$} {}\n", machine::content(program, state, Place::Register(register)))
        });
        self.say(lines.collect::<String>() + &status)
    }

    /// Some lines of a file, with the current one marked.
    fn source_lines(&self, file: u32, lines: RangeInclusive<u32>) -> String {
        let current = self.program.line_of(self.debugger.machine().pc());
        let line = |line| {
            let place = SourceLine { file, line };
            let mark = if Some(place) == current { format!("{POINT}=>{POINT:#}") } else { "  ".to_owned() };
            Some(
                format!("{mark}{FAINT}{line:>4} |{FAINT:#} {}", self.program.text(place)?)
                    .trim_end()
                    .to_owned()
                    + "\n",
            )
        };
        lines.filter_map(line).collect()
    }

    pub(super) fn list(&mut self, location: &str) -> Done {
        self.need_program()?;
        let around = |place: SourceLine| SourceLine { line: place.line.saturating_sub(4).max(1), ..place };
        let start = match self.line(location)? {
            Some(place) => Some(around(place)),
            None if location.is_empty() => {
                self.listed.or_else(|| self.program.line_of(self.debugger.machine().pc()).map(around))
            }
            None => self.program.line_of(self.locate(location)?).map(around),
        };
        let SourceLine { file, line } =
            start.ok_or_else(|| Error::message("there is no source for that address"))?;
        let text =
            Some(self.source_lines(file, line..=line.saturating_add(9))).filter(|text| !text.is_empty());
        self.listed = Some(SourceLine { file, line: line.saturating_add(10) });
        self.say(text.ok_or_else(|| Error::message(format_args!("the file has no line {line}")))?)
    }

    pub(super) fn disassemble(&mut self, text: &str) -> Done {
        let state = self.debugger.machine();
        let addresses = match text.split_once(',') {
            Some((start, end)) => self.address(start)?..self.address(end)?,
            None if text.is_empty() => self.program.extent(state.pc()),
            None => self.program.extent(self.address(text.strip_prefix('*').unwrap_or(text))?),
        };
        let line = |address| {
            let instruction = state
                .instruction(address)
                .map(|instruction| self.program.instruction_text(&instruction, state.rounding()));
            let text =
                instruction.unwrap_or_else(|| machine::content(&self.program, state, Place::Memory(address)));
            format!(
                "{} {:<22} {text}\n",
                if address == state.pc() { "=>" } else { "  " },
                self.program.address(address)
            )
        };
        let more = if addresses.len() > MAX_LISTED { "   ..." } else { "" };
        self.say(addresses.take(MAX_LISTED).map(line).collect::<String>() + more)
    }

    pub(super) fn backtrace(&mut self) -> Done {
        let (state, line) = (self.debugger.machine(), |number, location| format!("#{number:<2} {location}"));
        self.say(format!(
            "{}\n{}",
            line(0, self.program.location(state.pc())),
            machine::call_chain(&self.program, state, line)
        ))
    }

    pub(super) fn view(&mut self) -> Done {
        let (state, changed) = (self.debugger.machine(), self.debugger.last_written().collect::<Vec<_>>());
        let source = self.program.line_of(state.pc()).map(|place| {
            self.source_lines(place.file, place.line.saturating_sub(3)..=place.line.saturating_add(3)) + "\n"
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
            self.status()
        ))
    }

    pub(super) fn info(&mut self, text: &str) -> Done {
        let (topic, rest) = split(text);
        match INFO.iter().copied().find(|known| known.starts_with(topic)) {
            Some("breakpoints" | "watchpoints") => self.list_breakpoints(),
            Some("registers") => self.registers(rest),
            Some("display") => self.show_displays(),
            Some("stack") => self.backtrace(),
            Some("symbols") => {
                let mode = self.debugger.machine().rounding();
                let symbols = self
                    .program
                    .image
                    .symbols
                    .iter()
                    .filter(|symbol| symbol.name.contains(rest))
                    .take(MAX_LISTED);
                let line = |symbol: &tfpu_isa_spec::Symbol| {
                    format!(
                        "{:<8} {} = {}\n",
                        if symbol.is_label { "label" } else { "constant" },
                        excerpt(&symbol.name),
                        symbol.value.literal(mode)
                    )
                };
                self.say(symbols.map(line).collect::<String>())
            }
            Some(_) => {
                let (state, (kept, is_whole)) = (self.debugger.machine(), self.debugger.history());
                let reach = if is_whole { "back to the start" } else { "older ones are dropped" };
                let (width, words, input) = (state.width(), state.memory_size(), state.input_position());
                self.say(format!("{}{width} trits, {words} words of memory, {input} bytes of input read\nhistory of {kept} steps, {reach}", self.status()))
            }
            None => Err(Error::message(format_args!("`info` knows {}", INFO.join(", ")))),
        }
    }
}
