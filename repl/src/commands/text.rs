//! `echo` and `printf`, which show text of the user's own.

use tfpu_assembler::{Diagnostics, Prompt, syntax::SEMICOLON};
use tfpu_emulator::{Config, Machine, Place, Stop, debug::Expression};
use tfpu_isa_spec::{
    Image, Instruction, Opcode, Operand, Register, Trits,
    text::{Nesting, excerpt, visible},
};

use super::examine::MAX_WORDS;
use crate::{
    error::{Done, Error},
    report::machine,
    session::Repl,
};

/// Each value of a `printf` takes a register, other than `r0`, `sp` and `ra`.
const MAX_VALUES: usize = 29;

/// The arguments of a `printf`.
fn arguments(text: &str) -> Result<Vec<&str>, Error> {
    if text.starts_with('(') {
        return Err(Error::message("write `printf \"FORMAT\", VALUE` without the brackets"));
    }
    let mut nesting = Nesting::default();
    let mut is_quoted = false;
    let mut is_escaped = false;
    let mut arguments = Vec::new();
    let mut start = 0;
    for (index, next) in text.char_indices().chain([(text.len(), ',')]) {
        if is_quoted && index < text.len() {
            is_quoted = is_escaped || next != '"';
            is_escaped = !is_escaped && next == '\\';
        } else if index == text.len() || nesting.is_outside(next) {
            is_quoted = next == '"';
            if next == ',' {
                arguments.push(text[start..index].trim());
                start = index + 1;
            }
            if next == ';' {
                return Err(Error::message(SEMICOLON));
            }
        }
    }
    Ok(arguments)
}

/// The first error, without the line that it is in, which the user did not write.
fn bare(diagnostics: Diagnostics) -> Error {
    let Some(first) = diagnostics.0.first() else { return diagnostics.into() };
    Error::message(format_args!(
        "{}{}",
        first.message(),
        first.hint().map(|hint| format!("; {hint}")).unwrap_or_default()
    ))
}

impl Repl {
    fn show_text(&mut self, text: &str) -> Done {
        self.show(&text.split('\n').map(visible).collect::<Vec<_>>().join("\n"))
    }

    pub(super) fn echo(&mut self, text: &str) -> Done {
        let mut characters = text.chars();
        let mut shown = String::new();
        while let Some(next) = characters.next() {
            match (next, if next == '\\' { characters.next() } else { None }) {
                ('\\', None) => {}
                (_, Some('n')) => shown.push('\n'),
                (_, Some('t')) => shown.push('\t'),
                (plain, None) | (_, Some(plain @ ('\\' | '"' | '\'' | ' '))) => shown.push(plain),
                (_, Some(other)) => {
                    return Err(Error::message(format_args!("`echo` has no escape `\\{other}`")));
                }
            }
        }
        self.show_text(&shown)
    }

    /// The assembler's `printf` is given a register for each value, and runs on a machine of its own.
    /// So a format means just what it does in a source, and the program's machine is left as it is.
    pub(super) fn printf(&mut self, text: &str) -> Done {
        let state = self.debugger.machine();
        let image = Image::new(state.width(), state.rounding());
        let mut config = Config::default();
        // There is room for a string, its end, and a stack.
        config.memory = MAX_WORDS + 16;
        let mut printer = Machine::new(&image, config)?;
        let mut written = Vec::new();
        let mut registers = Register::all().skip(1).take(MAX_VALUES);
        for (index, argument) in arguments(text)?.into_iter().enumerate() {
            if index == 0 || argument.starts_with('"') {
                written.push(argument.to_owned());
                continue;
            }
            let too_many =
                || Error::message(format_args!("past the limit of {MAX_VALUES} values in a `printf`"));
            let register = registers.next().ok_or_else(too_many)?;
            printer.set(Place::Register(register), self.evaluate(argument)?.word);
            written.push(register.to_string());
        }
        let line = format!("printf {}", written.join(", "));
        let instructions = Prompt::default().instructions(&line, &image, 0, image.rounding).map_err(bare)?;
        let mut output = Vec::new();
        for instruction in &instructions.value {
            self.supply(instruction, &mut printer)?;
            if let Err(Stop::Trapped(trap)) = printer.execute(instruction, &mut output) {
                let value = trap.operands.first().map(|&(_, word)| machine::value(word, image.rounding));
                let cause = trap.detail.clone().unwrap_or_else(|| format!("trap {}", trap.kind));
                let value = excerpt(&value.unwrap_or_default());
                return Err(Error::message(format_args!("the field for {value} cannot be written: {cause}")));
            }
        }
        self.show_text(&String::from_utf8_lossy(&output))
    }

    /// Copies in the string of a `%s`, and makes the code of a `%c` a character.
    fn supply(&self, instruction: &Instruction, printer: &mut Machine) -> Done {
        let Some(&Operand::Register(register)) = instruction.operands().first() else { return Ok(()) };
        let word = printer.register(register);
        let width = printer.width();
        let character = |code: u32| Trits::from_bits(width, code.into());
        match instruction.opcode() {
            Opcode::WriteStr => {
                let start = self.address_of(&Expression::Constant(word))?;
                for (address, next) in (0..).zip(self.characters(start).chain(['\0'])) {
                    printer.set(Place::Memory(address), character(next.into()));
                }
                printer.set(Place::Register(register), Trits::zero(width));
            }
            Opcode::Putc if let Some(Ok(code)) = word.to_integer().map(u32::try_from) => {
                printer.set(Place::Register(register), character(code));
            }
            _ => {}
        }
        Ok(())
    }
}
