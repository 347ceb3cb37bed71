//! Commands that change a register, a word of memory, the pc or a variable.

use tfpu_assembler::syntax::{self, Form};
use tfpu_emulator::{Place, debug::Expression};
use tfpu_isa_spec::text::excerpt;

use super::settings::no_setting;
use crate::{
    arguments::{Assignment, split},
    error::{Done, Error},
    expression::NO_INCREMENT,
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

/// What may stand for a word of memory before the `=`, besides `[ADDRESS]` and `*ADDRESS`.
#[derive(Clone, Copy)]
pub enum Shorthand {
    /// Nothing, on a line without a command, which may be meant to make a variable.
    None,
    /// A label, as in gdb.
    Label,
    /// Any address.
    Address,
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
        let assignment = Assignment::of(text).or_else(spaced).ok_or_else(|| {
            Error::message(if syntax::has_increment(text) {
                NO_INCREMENT
            } else {
                "usage: set PLACE = EXPRESSION"
            })
        })?;
        let name = assignment.target;
        let meaning = self.meaning(name, self.frame_address());
        let may_be_setting = !is_keyword && matches!(meaning, None | Some(Meaning::Variable(_)));
        if may_be_setting
            && assignment.operator.is_none()
            && let Some(done) = self.change_setting(name, assignment.value)
        {
            return done;
        }
        let is_word = word.chars().all(|next| next.is_alphabetic() || next == '-');
        let is_assigned = Assignment::of(text).is_some_and(|assignment| !assignment.target.contains(' '));
        if !is_keyword && is_word && !is_assigned && self.read_here(word).is_err() {
            return Err(no_setting(word));
        }
        match self.target(name, Shorthand::Address)? {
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

    /// An assignment that is printed.
    pub(super) fn assign(&mut self, assignment: &Assignment<'_>, shorthand: Shorthand) -> Done {
        let value = self.assign_to(self.target(assignment.target, shorthand)?, assignment, true)?;
        self.values.history.push(Some(value));
        Ok(())
    }

    fn target(&self, text: &str, shorthand: Shorthand) -> Result<Target, Error> {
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
        let formula = self.warned(self.read_here(text)?);
        let takes_address = match shorthand {
            Shorthand::None => false,
            Shorthand::Label => self.label(text).is_some(),
            Shorthand::Address => true,
        };
        if !takes_address && !matches!(formula.expression, Expression::Register(_) | Expression::Memory(_)) {
            let text = excerpt(text);
            return Err(Error::message(format_args!(
                "`{text}` cannot be changed; the word at that address is `[{text}]`"
            )));
        }
        let place = self.place_of(&formula.expression)?;
        self.caution_place(text, &formula);
        Ok(Target::Place(place))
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
                self.note_edit();
                self.listed = None;
                self.show_position()?;
            }
            Target::Place(place) => {
                if !self.debugger.set(place, value.word) {
                    return Err(Error::message("r0 is always zero"));
                }
                self.note_edit();
                self.say(self.changes())?;
            }
        }
        Ok(value)
    }

    /// A line for each word that the last change wrote.
    pub(super) fn changes(&self) -> String {
        let line = |place| {
            format!("{place} = {}\n", machine::content(&self.program, self.debugger.machine(), place))
        };
        self.debugger.last_written().map(line).collect()
    }
}
