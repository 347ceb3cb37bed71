//! Commands that read and change values.

use tfpu_emulator::{Machine, Place, Stop, TrapKind, debug::Expression};
use tfpu_isa_spec::{
    Op, Opcode, Trits, Type, naf,
    text::{self, excerpt, visible},
};

use crate::{
    arguments::{numbers, split},
    error::{Done, Error},
    report::{explain, inspect, machine},
    session::Repl,
};

/// The most words that `x` shows at once.
const MAX_WORDS: u32 = 10_000;

type Parse = fn(&Repl, &str) -> Result<Expression, Error>;

/// The error for a trap that `expression` met.
fn trapped(kind: TrapKind, expression: &Expression, machine: &Machine) -> Error {
    let operands = expression.refused_operands(machine).unwrap_or_default();
    let has = |wanted| operands.iter().any(|word| word.type_of() == wanted);
    let advice = match kind {
        TrapKind::Type if has(Type::Integer) && has(Type::Real) => {
            "no rule takes these types; 2 is an integer, and 2.0 a real"
        }
        TrapKind::Type => "no rule takes these types",
        _ => kind.meaning(),
    };
    Error::message(format_args!("trap {kind}: {advice}"))
}

/// The count and the letters of gdb's `/4x`, and the rest of the text.
fn modifiers<'a>(text: &'a str, allowed: &str) -> Result<(Option<u32>, &'a str, &'a str), Error> {
    let Some(text) = text.strip_prefix('/') else { return Ok((None, "", text)) };
    let (modifiers, rest) = split(text);
    let letters = modifiers.trim_start_matches(|next: char| next.is_ascii_digit());
    if letters.chars().any(|letter| !allowed.contains(letter)) {
        return Err(Error::message(format_args!("unknown format `/{}`", excerpt(modifiers))));
    }
    let count = Some(&modifiers[..modifiers.len() - letters.len()]).filter(|count| !count.is_empty());
    Ok((count.map(|count| count.parse().unwrap_or(u32::MAX)), letters, rest))
}

impl Repl {
    fn evaluate(&self, text: &str) -> Result<Trits, Error> {
        self.word_of(&self.parse(text)?)
    }

    /// Whether a line that starts with the name of an instruction means that instruction. It may
    /// call it as a function, or name a label or a constant that the mnemonic yields to.
    pub(super) fn starts_with_mnemonic(&self, line: &str) -> bool {
        let (word, rest) = split(line);
        let is_symbol = || !tfpu_assembler::is_reserved(word) && self.parse_again(word).is_ok();
        !(rest.starts_with('(') || is_symbol() && self.parse_again(line).is_ok())
    }

    fn word_of(&self, expression: &Expression) -> Result<Trits, Error> {
        let machine = self.debugger.machine();
        expression.evaluate(machine).map_err(|kind| trapped(kind, expression, machine))
    }

    pub(super) fn place_of(&self, expression: &Expression) -> Result<Place, Error> {
        let machine = self.debugger.machine();
        expression.place(machine).map_err(|kind| trapped(kind, expression, machine))
    }

    pub(super) fn address(&self, text: &str) -> Result<u32, Error> {
        let (expression, machine) = (self.parse(text)?, self.debugger.machine());
        expression.address(machine).map_err(|kind| match kind {
            TrapKind::Type => Error::message(format_args!("`{}` is not an address", excerpt(text))),
            _ => trapped(kind, &expression, machine),
        })
    }

    /// A word's value and type, with what gdb's format letters ask for.
    fn formatted(word: Trits, typed: String, letters: &str) -> String {
        let hexadecimal = match () {
            () if !letters.contains('x') => String::new(),
            () if word.is_nonadjacent() => format!(" {:#x}", naf::decode(word)),
            () if word.is_boolean() => format!(" {:#x}", word.positive()),
            () => String::new(),
        };
        typed
            + &hexadecimal
            + &if letters.contains('t') { format!(" {}", inspect::coloured(word)) } else { String::new() }
    }

    fn shown(&self, text: &str, parse: Parse) -> Result<String, Error> {
        let (_, letters, text) = modifiers(text, "txd")?;
        let word = self.word_of(&parse(self, text)?)?;
        Ok(Self::formatted(word, machine::typed(word, self.debugger.machine().rounding()), letters))
    }

    pub(super) fn print(&mut self, text: &str) -> Done {
        self.say(self.shown(text, Self::parse)?)
    }

    pub(super) fn inspect(&mut self, text: &str) -> Done {
        self.say(inspect::inspect(self.evaluate(text)?, self.debugger.machine().rounding()))
    }

    pub(super) fn explain(&mut self, text: &str) -> Done {
        let (state, (word, rest)) = (self.debugger.machine(), split(text));
        let is_boolean = |side: &Expression| side.evaluate(state).is_ok_and(Trits::is_boolean);
        let (op, operands) =
            match Op::from_mnemonic(word).filter(|_| !rest.is_empty() && self.starts_with_mnemonic(text)) {
                Some(op) => (
                    op,
                    text::split_list(rest)
                        .into_iter()
                        .map(|operand| self.parse(operand))
                        .collect::<Result<_, _>>()?,
                ),
                None if text.is_empty() => self
                    .next_operation()
                    .ok_or_else(|| Error::message("the next instruction is no operation on registers"))?,
                None => match self.parse(text)? {
                    Expression::Apply(op, operands) => (op, operands),
                    Expression::Both(pair) if pair.iter().all(is_boolean) => (Op::And, pair.to_vec()),
                    Expression::Either(pair) if pair.iter().all(is_boolean) => (Op::Or, pair.to_vec()),
                    Expression::Not(operand) if !operand.evaluate(state).is_ok_and(Trits::is_nonadjacent) => {
                        (Op::Not, vec![*operand])
                    }
                    value => (Op::TypeOf, vec![value]),
                },
            };
        if !op.takes(operands.len()) {
            return Err(Error::message(format_args!(
                "`{}` is given the wrong number of operands",
                op.mnemonic()
            )));
        }
        let words = operands.iter().map(|operand| self.word_of(operand)).collect::<Result<Vec<_>, _>>()?;
        self.say(explain::explain(op, state.width(), &words, state.rounding()))
    }

    fn next_operation(&self) -> Option<(Op, Vec<Expression>)> {
        let state = self.debugger.machine();
        let instruction = state.instruction(state.pc())?;
        let op = if let Opcode::Alu(op) = instruction.opcode() {
            op
        } else {
            instruction.opcode().comparison()?
        };
        op.arity()
            .map(|_| (op, state.reads(&instruction).map(|(_, word)| Expression::Constant(word)).collect()))
    }

    pub(super) fn examine(&mut self, text: &str) -> Done {
        let (count, letters, text) = modifiers(text, "txdisgwcf")?;
        let (state, start) = (self.debugger.machine(), self.address(text)?);
        if count.is_some_and(|count| count > MAX_WORDS) {
            return Err(Error::message(format_args!("`x` shows at most {MAX_WORDS} words at once")));
        }
        let words = |count| {
            (start..start + count).map_while(|address| Some((address, state.get(Place::Memory(address))?)))
        };
        if letters.contains('s') {
            let string: String =
                words(MAX_WORDS).map_while(|(_, word)| word.to_char().filter(|&next| next != '\0')).collect();
            return self.say(format_args!("{}: {string:?}", self.program.address(start)));
        }
        let line = |(address, word)| {
            let content = machine::content(&self.program, state, Place::Memory(address));
            format!("{}: {}\n", self.program.address(address), Self::formatted(word, content, letters))
        };
        self.say(words(count.unwrap_or(1)).map(line).collect::<String>())
    }

    pub(super) fn set(&mut self, text: &str) -> Done {
        let text = text.strip_prefix("var ").unwrap_or(text);
        let (target, value) = text
            .split_once('=')
            .or_else(|| text.split_once(' '))
            .ok_or_else(|| Error::message("usage: set PLACE = EXPRESSION"))?;
        let target = self.parse(target)?;
        if target == Expression::Pc {
            let address = self.address(value)?;
            self.debugger.set_pc(address);
            return self.show_position();
        }
        let (place, word) = (self.place_of(&target)?, self.evaluate(value)?);
        if !self.debugger.set(place, word) {
            return Err(Error::message("r0 is always zero"));
        }
        self.say(self.changes())
    }

    /// A line for each word that the last change wrote.
    fn changes(&self) -> String {
        let line = |place| {
            format!("{place} = {}\n", machine::content(&self.program, self.debugger.machine(), place))
        };
        self.debugger.last_written().map(line).collect()
    }

    /// Assembles and executes an instruction, and shows what it changed.
    pub(super) fn execute(&mut self, line: &str) -> Done {
        let status = |repl: &Self| {
            let state = repl.debugger.machine();
            [
                format!("pc = {}\n", repl.program.address(state.pc())),
                format!("flags = {}\n", state.flags()),
                format!("mode = {}\n", state.rounding()),
            ]
        };
        let (state, before) = (self.debugger.machine(), status(self));
        let typed = self.program.prompt.instructions(
            line.trim(),
            &self.program.image,
            state.pc(),
            state.rounding(),
        )?;
        if !typed.warnings.0.is_empty() {
            self.front.inner.complain(&format!("{:#}", typed.warnings));
        }
        for instruction in &typed.value {
            match self.debugger.execute(instruction, &mut self.front) {
                Err(Stop::Trapped(trap)) => {
                    return self.say(machine::trap(&self.program, self.debugger.machine(), &trap));
                }
                Err(Stop::Io(error)) => return Err(error.into()),
                _ => {}
            }
        }
        // Only `printf` gives several, and it puts back what it borrows.
        let changes = if typed.value.len() == 1 { self.changes() } else { String::new() };
        self.say(
            changes + &status(self).into_iter().filter(|line| !before.contains(line)).collect::<String>(),
        )
    }

    pub(super) fn display(&mut self, text: &str) -> Done {
        if text.is_empty() {
            return self.show_displays();
        }
        self.parse(modifiers(text, "txd")?.2)?;
        self.displays_made += 1;
        self.displays.insert(self.displays_made, text.to_owned());
        self.say(self.display_line(self.displays_made, text))
    }

    fn display_line(&self, number: u32, text: &str) -> String {
        format!(
            "{number}: {} = {}\n",
            visible(text),
            self.shown(text, Self::parse_again).unwrap_or_else(|failure| visible(&failure.to_string()))
        )
    }

    pub(super) fn show_displays(&mut self) -> Done {
        self.say(
            self.displays.iter().map(|(&number, text)| self.display_line(number, text)).collect::<String>(),
        )
    }

    pub(super) fn undisplay(&mut self, list: &str) -> Done {
        let doomed = numbers(list, "display", |number| self.displays.contains_key(&number))?;
        self.displays.retain(|number, _| !doomed.is_empty() && !doomed.contains(number));
        Ok(())
    }
}
