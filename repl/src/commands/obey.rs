//! Obeying lines, and the commands that obey other commands.

use std::{io, sync::atomic::Ordering};

use tfpu_isa_spec::text::excerpt;

use super::table::Repeats;
use crate::{
    arguments::split,
    error::{Done, Error},
    report::expression::trapped,
    script::{Blocks, Body, MAX_SCRIPT, Statement},
    session::{Progress, Repl},
};

/// How deep files may `source` one another.
const MAX_FILES: usize = 16;

fn is_comment(line: &str) -> bool {
    line.trim_start().chars().next().is_none_or(|first| matches!(first, '#' | ';'))
}

fn unended(head: &Statement) -> Error {
    Error::message(format_args!("`{}` has no `end`", excerpt(split(&head.line).0)))
}

impl Repl {
    /// Obeys one line, and shows any error in it, with its `place` unless that is empty. This fails
    /// only if a stream does.
    pub fn obey(&mut self, line: &str, place: &str) -> io::Result<()> {
        if self.has_quit {
            return Ok(());
        }
        self.progress = Progress::default();
        let mut blocks = std::mem::take(&mut self.blocks);
        let done = self.take_line(&mut blocks, line, place);
        self.blocks = blocks;
        self.settle(done)
    }

    /// Ends a script, where a block that is still open is an error.
    pub fn end_script(&mut self) -> io::Result<()> {
        let blocks = std::mem::take(&mut self.blocks);
        let done = self.check_ended(&blocks);
        self.settle(done)
    }

    /// Obeys a line that was typed at a prompt, where an empty line repeats a motion.
    pub fn enter(&mut self, typed: &str) -> io::Result<()> {
        self.front.inner.interrupt().store(false, Ordering::Relaxed);
        let line = if typed.trim().is_empty() { self.repeated.clone() } else { typed.to_owned() };
        let command = self.command(&line).filter(|_| !self.is_in_block());
        self.repeated = match command.map(|command| (command.repeats, command.names[0])) {
            Some((Repeats::Onward, name)) if split(&line).1 != "-" => name.to_owned(),
            Some((Repeats::Again | Repeats::Onward, _)) => line.clone(),
            _ => String::new(),
        };
        self.obey(&line, "")
    }

    /// Makes ready for a line to be typed, and gives the prompt for it.
    pub fn prompt(&mut self) -> io::Result<&'static str> {
        self.is_prompting = true;
        self.status = 0;
        self.close_line()?;
        Ok(if self.is_in_block() { ">" } else { "(tfpu) " })
    }

    /// Whether a block has been begun and not ended.
    pub fn is_in_block(&self) -> bool {
        self.blocks.outermost().is_some()
    }

    /// Drops a block that is being typed.
    pub fn cancel(&mut self) {
        self.blocks = Blocks::default();
    }

    fn take_line(&mut self, blocks: &mut Blocks, line: &str, place: &str) -> Done {
        if is_comment(line) {
            return Ok(());
        }
        match blocks.add(line, place, self.opens_block(line)) {
            Ok(statement) => statement.map_or(Ok(()), |statement| self.perform(&statement)),
            Err(error) => self.placed(Err(error), place),
        }
    }

    fn check_ended(&mut self, blocks: &Blocks) -> Done {
        blocks.outermost().map_or(Ok(()), |head| self.placed(Err(unended(head)), &head.place))
    }

    fn placed(&mut self, done: Done, place: &str) -> Done {
        if done.is_err() {
            self.progress.failed_at.get_or_insert_with(|| place.to_owned());
        }
        done
    }

    /// Obeys a statement, and then the commands of any breakpoint that it stopped at.
    fn perform(&mut self, statement: &Statement) -> Done {
        let was_at_breakpoint = self.progress.is_at_breakpoint;
        if !was_at_breakpoint {
            self.progress.fuel = self.step_limit;
        }
        let mut done = self.dispatch(statement);
        if done.is_ok() && !was_at_breakpoint {
            self.progress.is_at_breakpoint = true;
            done = self.obey_breakpoints();
            self.progress.is_at_breakpoint = false;
        }
        self.placed(done, &statement.place)
    }

    /// As in gdb, a command that moves the program is the last of those for its stop.
    fn obey_breakpoints(&mut self) -> Done {
        while !self.progress.pending.is_empty() {
            self.progress.has_moved = false;
            for statement in std::mem::take(&mut self.progress.pending).iter().flat_map(|body| body.iter()) {
                if !self.progress.has_moved && !statement.is("silent") {
                    self.perform_all(std::slice::from_ref(statement))?;
                }
            }
        }
        Ok(())
    }

    fn perform_all(&mut self, statements: &[Statement]) -> Done {
        for statement in statements {
            if self.goes_on()? {
                self.perform(statement)?;
            }
        }
        Ok(())
    }

    /// Whether the commands that are under way are still wanted.
    fn goes_on(&mut self) -> Result<bool, Error> {
        if self.progress.is_interrupted || self.front.inner.interrupt().swap(false, Ordering::Relaxed) {
            return Err(Error::message("interrupted"));
        }
        Ok(!self.has_quit)
    }

    fn holds(&self, condition: &str) -> Result<bool, Error> {
        let condition = self.read_value(condition)?.expression;
        let machine = self.debugger.machine();
        condition.holds(machine).map_err(|kind| trapped(kind, &condition, machine))
    }

    pub(super) fn choose(&mut self, condition: &str, body: &Body) -> Done {
        let mut branches = body.splitn(2, |statement| statement.is("else"));
        let chosen = branches.nth(usize::from(!self.holds(condition)?));
        self.perform_all(chosen.unwrap_or_default())
    }

    pub(super) fn repeat(&mut self, condition: &str, body: &Body) -> Done {
        while self.goes_on()? && self.holds(condition)? {
            self.perform_all(body)?;
        }
        Ok(())
    }

    /// As in gdb, the first error ends a file, and every file that led to it.
    pub(super) fn source(&mut self, name: &str) -> Done {
        if self.progress.depth == MAX_FILES {
            return Err(Error::message(format_args!(
                "past the limit of {MAX_FILES} nested files of commands"
            )));
        }
        let path = self.path_of(name)?;
        let text = self.front.inner.read_text(&path, MAX_SCRIPT)?;
        let mut blocks = Blocks::default();
        self.progress.depth += 1;
        for (number, line) in (1..).zip(text.lines()) {
            if !self.goes_on()? {
                return Ok(());
            }
            self.take_line(&mut blocks, line, &format!("{}:{number}", path.display()))?;
        }
        self.progress.depth -= 1;
        self.check_ended(&blocks)
    }

    pub(super) fn quit(&mut self, status: &str) -> Done {
        let status = self.count(status, self.status.into())?.try_into();
        self.status = status.map_err(|_| Error::message("a status is from 0 to 255"))?;
        self.has_quit = true;
        Ok(())
    }
}
