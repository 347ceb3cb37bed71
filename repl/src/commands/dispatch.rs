//! Whether a line is a command, an instruction or an expression.

use tfpu_assembler::syntax::{self, Form};
use tfpu_isa_spec::{
    Literal, Op, Opcode,
    text::{self, excerpt},
};

use super::{
    assign::Shorthand,
    help::{hint, lacking},
    table::{Action, Command, find},
};
use crate::{
    arguments::{Assignment, split},
    error::{Done, Error},
    names::Meaning,
    script::Statement,
    session::Repl,
};

impl Repl {
    /// The command that a line is, unless it is about a variable or a name that a command yields to.
    pub(super) fn command(&self, line: &str) -> Option<&'static Command> {
        let command = find(line)?;
        let (word, _) = split(line);
        let is_name = |text| syntax::parse(text).is_ok_and(|tree| tree.form == Form::Name);
        if Assignment::of(line).is_some_and(|assignment| assignment.target == word && is_name(word)) {
            return None;
        }
        let is_taken = if self.values.variables.contains_key(word) || word.parse::<Literal>().is_ok() {
            true
        } else {
            // Only the newer commands select a frame, so after them none yields.
            command.yields(&word.to_lowercase()) && self.frame == 0 && self.is_defined(word)
        };
        (!is_taken || syntax::parse(line).is_err()).then_some(command)
    }

    /// Whether a line that starts with a mnemonic is that instruction. It may call the operation as a
    /// function, or name something that the mnemonic yields to.
    fn is_instruction(&self, line: &str) -> bool {
        let (word, rest) = split(line);
        let operands = text::split_list(rest);
        let is_register =
            |text: &str| matches!(self.meaning(text, self.frame_address()), Some(Meaning::Register(_)));
        // `add r1, r2` lacks an operand, and `sqrt r1` does not.
        let has_destination = operands.len() > 1 && is_register(operands[0]);
        let is_call = Op::from_mnemonic(word).is_some_and(|op| op.takes(operands.len())) && !rest.is_empty();
        let is_name = self.values.variables.contains_key(word)
            || (!tfpu_assembler::is_reserved(word) && self.is_defined(word));
        Opcode::from_mnemonic(word).is_some()
            && Assignment::of(line).is_none_or(|assignment| assignment.target != word)
            && !rest.starts_with('(')
            && (has_destination || !is_call)
            && !(is_name && syntax::parse(line).is_ok())
    }

    /// Obeys a command, else an instruction, else an assignment or an expression to print.
    pub(super) fn dispatch(&mut self, Statement { line, body, .. }: &Statement) -> Done {
        let (_, rest) = split(line);
        let Some(command) = self.command(line) else { return self.obey_other(line) };
        if command.usage.is_empty() && !rest.is_empty() {
            return Err(Error::message(format_args!("`{}` takes no argument", command.names[0])));
        }
        if rest.is_empty() && command.needs_argument() {
            return Err(Error::message(format_args!("usage: {} {}", command.names[0], command.usage)));
        }
        match command.action {
            Action::Line(action) => action(self, rest),
            Action::Block(action) => action(self, rest, body),
        }
    }

    fn obey_other(&mut self, line: &str) -> Done {
        let (word, rest) = split(line);
        if self.is_instruction(line) {
            return self.execute(line);
        }
        if matches!(word, ".width" | ".round")
            && syntax::parse(line).is_err()
            && let Some(done) = self.change_setting(&word[1..], rest)
        {
            return done;
        }
        if let Some(command) = find(line)
            && matches!(self.meaning(word, self.frame_address()), Some(Meaning::Symbol(..)))
            && rest.is_empty()
        {
            self.warn(format_args!("the program's `{word}` hides the command `{}`", command.names[0]));
        }
        let done = match Assignment::of(line) {
            Some(assignment) => self.assign(&assignment, Shorthand::None),
            None => self.print(line),
        };
        done.map_err(|failure| {
            let is_known = self.read_here(word).is_ok() || Op::from_mnemonic(word).is_some();
            let is_word = word.starts_with(char::is_alphabetic)
                && !word.ends_with('-')
                && (word.chars().all(|next| next.is_alphabetic() || next == '-') || lacking(word).is_some());
            let goes_on = rest.starts_with(|next| "=+*/%&|^<>(".contains(next));
            if is_known
                || !is_word
                || (goes_on && (syntax::parse(line).is_ok() || Assignment::of(line).is_some()))
            {
                return failure;
            }
            // A near command is likelier than another machine's instruction, unless operands follow.
            let hint =
                tfpu_assembler::our_way(word).filter(|_| rest.contains(',')).unwrap_or_else(|| hint(word));
            Error::message(format_args!("unknown command `{}`; {hint}", excerpt(word)))
        })
    }

    /// gdb's other blocks count too, so that they are refused whole and none of their lines is obeyed.
    pub(super) fn opens_block(&self, line: &str) -> bool {
        match (self.command(line), split(line)) {
            (Some(command), _) => matches!(command.action, Action::Block(_)),
            (_, (word @ ("define" | "document"), _) | (word @ "python", "")) => {
                !self.is_defined(word) && Assignment::of(line).is_none()
            }
            _ => false,
        }
    }
}
