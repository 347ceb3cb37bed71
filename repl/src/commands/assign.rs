//! Commands that change the machine, a variable or a setting.

use tfpu_assembler::syntax::{self, Form};
use tfpu_emulator::{Place, Stop, debug::Expression};
use tfpu_isa_spec::{MACHINE_WIDTHS, Rounding, text::excerpt};

use crate::{
    arguments::{Assignment, split},
    error::{Done, Error},
    front::Format,
    names::Meaning,
    report::machine,
    session::Repl,
    values::Value,
};

/// What an assignment changes.
enum Target {
    Variable,
    Pc,
    Place(Place),
}

impl Repl {
    pub(super) fn set(&mut self, text: &str) -> Done {
        let (word, rest) = split(text);
        let is_keyword = matches!(word, "var" | "variable") && !rest.is_empty() && !rest.starts_with('=');
        let text = if is_keyword { rest } else { text };
        let spaced = || {
            let (target, value) = text.split_once(char::is_whitespace)?;
            Some(Assignment { target, operator: None, value: value.trim() })
        };
        let assignment = Assignment::of(text)
            .or_else(spaced)
            .ok_or_else(|| Error::message("usage: set PLACE = EXPRESSION"))?;
        let name = assignment.target;
        let meaning = self.meaning(name, self.frame_address());
        let may_be_setting = !is_keyword && matches!(meaning, None | Some(Meaning::Variable(_)));
        if may_be_setting
            && assignment.operator.is_none()
            && let Some(done) = self.change_setting(name, assignment.value)
        {
            return done;
        }
        match self.target(name, true)? {
            // As in gdb, a misspelt name makes no variable.
            Target::Variable if meaning.is_none() && !name.starts_with('$') => {
                Err(Error::message(format_args!(
                    "`{0}` is not defined, and the settings are width and round; `{0} = ...` makes a variable",
                    excerpt(name)
                )))
            }
            Target::Variable => self.assign_to(Target::Variable, &assignment, false).map(drop),
            place => self.assign_to(place, &assignment, true).map(drop),
        }
    }

    /// Changes a setting, if there is one of that name.
    pub(super) fn change_setting(&mut self, name: &str, value: &str) -> Option<Done> {
        match (name, value) {
            ("width", width) => Some(self.set_width(width)),
            ("round" | "rounding" | "mode", mode) => Some(self.set_rounding(mode)),
            // These settings of gdb's are always so.
            ("pagination" | "confirm", "off") | ("height", "0" | "unlimited") => Some(Ok(())),
            _ => None,
        }
    }

    /// An assignment that is printed.
    pub(super) fn assign(&mut self, assignment: &Assignment<'_>) -> Result<Value, Error> {
        self.assign_to(self.target(assignment.target, false)?, assignment, true)
    }

    /// To `set`, any other value is the address of the word to change.
    fn target(&self, text: &str, takes_address: bool) -> Result<Target, Error> {
        let is_name = syntax::parse(text).is_ok_and(|tree| tree.form == Form::Name && tree.text == text);
        let is_free =
            text.trim_start_matches('$').starts_with(|first: char| first.is_alphabetic() || first == '_');
        match self.meaning(text, self.frame_address()).filter(|_| is_name) {
            Some(Meaning::Variable(_) | Meaning::BuiltIn(..)) => return Ok(Target::Variable),
            Some(Meaning::Pc) if self.frame == 0 => return Ok(Target::Pc),
            Some(Meaning::Pc) => return Err(Error::message("only the pc of frame 0 can be set")),
            Some(Meaning::Earlier(_)) => {
                return Err(Error::message("a value in the history cannot be changed"));
            }
            None if is_name && is_free && !text.contains('.') => return Ok(Target::Variable),
            _ => {}
        }
        let place = self.parse(text)?;
        if !takes_address && !matches!(place, Expression::Register(_) | Expression::Memory(_)) {
            let text = excerpt(text);
            return Err(Error::message(format_args!(
                "`{text}` cannot be changed; the word at that address is `[{text}]`"
            )));
        }
        self.place_of(&place).map(Target::Place)
    }

    fn assign_to(
        &mut self,
        target: Target,
        assignment: &Assignment<'_>,
        reports: bool,
    ) -> Result<Value, Error> {
        let text = match (assignment.operator, &target) {
            (Some(operator), Target::Place(place)) => format!("{place} {operator} ({})", assignment.value),
            (Some(operator), _) => format!("{} {operator} ({})", assignment.target, assignment.value),
            (None, _) => assignment.value.to_owned(),
        };
        let value = self.evaluate(&text)?;
        match target {
            Target::Variable => {
                self.values.variables.insert(assignment.target.to_owned(), value);
                if reports {
                    let typed = machine::typed(value.word, self.debugger.machine().rounding());
                    self.say(format_args!("{} = {typed}", excerpt(assignment.target)))?;
                }
            }
            Target::Pc => {
                self.debugger.set_pc(self.address_of(&Expression::Constant(value.word))?);
                self.listed = None;
                self.show_position()?;
            }
            Target::Place(place) => {
                if !self.debugger.set(place, value.word) {
                    return Err(Error::message("r0 is always zero"));
                }
                self.say(self.changes())?;
            }
        }
        Ok(value)
    }

    fn set_width(&mut self, text: &str) -> Done {
        let width = self.count(text, 0).ok().and_then(|width| u32::try_from(width).ok());
        let width = width
            .filter(|width| MACHINE_WIDTHS.contains(width))
            .ok_or_else(|| Error::message("the width is that of a word: 32, 64 or 128 trits"))?;
        // Without a program, the mode is whatever it has come to.
        let rounding =
            if self.path.is_some() { self.format.rounding } else { Some(self.debugger.machine().rounding()) };
        self.reload_as(Format { width: Some(width), rounding })?;
        self.say(format_args!("Started again, with words of {width} trits."))
    }

    fn set_rounding(&mut self, text: &str) -> Done {
        let names = Rounding::ALL.map(Rounding::name);
        let number =
            names.iter().position(|name| name.eq_ignore_ascii_case(text)).or_else(|| text.parse().ok());
        let (number, &mode) = number
            .and_then(|number| Some((number, Rounding::ALL.get(number)?)))
            .ok_or_else(|| Error::message(format_args!("the modes are {}", names.join(" and "))))?;
        if self.path.is_some() {
            self.reload_as(Format { rounding: Some(mode), ..self.format })?;
            return self.say(format_args!("Started again, in the mode {mode}."));
        }
        self.format.rounding = Some(mode);
        self.program.image.rounding = mode;
        self.execute(&format!("setround {number}"))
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
        let state = self.debugger.machine();
        let before = status(self);
        let typed =
            self.program.prompt.instruction(line, &self.program.image, state.pc(), state.rounding())?;
        if !typed.warnings.0.is_empty() {
            self.front.inner.complain(&format!("{:#}", typed.warnings));
        }
        self.frame = 0;
        match self.debugger.execute(&typed.value, &mut self.front) {
            Err(Stop::Trapped(trap)) => return self.report_trap(&trap),
            Err(Stop::Io(error)) => return Err(error.into()),
            _ => {}
        }
        self.say(
            self.changes()
                + &status(self).into_iter().filter(|line| !before.contains(line)).collect::<String>(),
        )
    }
}
