//! `info` and `show`.

use tfpu_isa_spec::{
    Symbol,
    text::{excerpt, visible},
};

use crate::{
    arguments::{abbreviates, split},
    error::{Done, Error},
    report::machine,
    session::Repl,
    values::Value,
};

/// The start of a topic means the first that has it.
pub const INFO: &[&str] =
    &["breakpoints", "watchpoints", "registers", "display", "symbols", "program", "stack", "frame", "line"];

pub const SHOW: &[&str] = &["values", "variables", "convenience", "width", "rounding", "mode"];

/// The most symbols that are shown at once.
const MAX_SYMBOLS: usize = 500;

impl Repl {
    pub(super) fn info(&mut self, text: &str) -> Done {
        let (topic, rest) = split(text);
        match INFO.iter().copied().find(|known| abbreviates(topic, known)) {
            Some("breakpoints") => self.list_breakpoints(rest, false),
            Some("watchpoints") => self.list_breakpoints(rest, true),
            Some("registers") => self.registers(rest),
            Some("stack") => self.backtrace(rest),
            Some("line") => self.describe_line(rest),
            Some("symbols") if topic == "symbol" && !self.has_symbol_with(rest) => {
                self.say(self.program.address(self.address(rest)?))
            }
            Some("symbols") => self.list_symbols(rest),
            Some(topic) if !rest.is_empty() => {
                Err(Error::message(format_args!("`info {topic}` takes no argument")))
            }
            Some("display") => self.list_displays(),
            Some("frame") => self.describe_frame(),
            Some(_) => self.describe_program(),
            None => Err(Error::message(format_args!("`info` knows {}", INFO.join(", ")))),
        }
    }

    fn has_symbol_with(&self, part: &str) -> bool {
        self.program.image.symbols.iter().any(|symbol| symbol.name.contains(part))
    }

    fn list_symbols(&mut self, part: &str) -> Done {
        let mode = self.debugger.machine().rounding();
        let symbols = self.program.image.symbols.iter().filter(|symbol| symbol.name.contains(part));
        let line = |symbol: &Symbol| {
            let kind = if symbol.is_label { "label" } else { "constant" };
            format!("{kind:<8} {} = {}\n", excerpt(&symbol.name), symbol.value.literal(mode))
        };
        self.say(symbols.take(MAX_SYMBOLS).map(line).collect::<String>())
    }

    fn describe_program(&mut self) -> Done {
        let state = self.debugger.machine();
        let (kept, _) = self.debugger.history();
        let width = state.width();
        let words = state.memory_size();
        let input = state.input_position();
        self.say(format!(
            "{}{width} trits, {words} words of memory, {input} bytes of input read\n\
             history of {kept} steps, back to the start",
            self.machine_status()
        ))
    }

    pub(super) fn show_values(&mut self, topic: &str) -> Done {
        let typed = |value: &Value| machine::typed(value.word, self.debugger.machine().rounding());
        let lines: String = match SHOW.iter().copied().find(|known| abbreviates(topic, known)) {
            Some("values") => {
                let all = self.values.history.iter().enumerate();
                let line = |(index, value): (usize, &Option<Value>)| {
                    format!(
                        "${} = {}\n",
                        index + 1,
                        value.as_ref().map_or_else(|| "an array".to_owned(), typed)
                    )
                };
                all.skip(self.values.history.len().saturating_sub(10)).map(line).collect()
            }
            Some("width") => self.debugger.machine().width().to_string(),
            Some("rounding" | "mode") => self.debugger.machine().rounding().to_string(),
            Some(_) => {
                let variables = self.values.variables.iter();
                variables.map(|(name, value)| format!("{} = {}\n", visible(name), typed(value))).collect()
            }
            None => return Err(Error::message("`show` knows values, variables, width and round")),
        };
        self.say(lines)
    }
}
