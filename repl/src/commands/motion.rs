//! Commands that load a program and move through it.

use std::{path::Path, sync::atomic::Ordering};

use tfpu_emulator::{
    Stop,
    debug::{Direction, Event, HISTORY, Motion},
};
use tfpu_isa_spec::text::excerpt;

use crate::{
    error::{Done, Error},
    front::CANCELLED,
    program::Program,
    report::{machine, style::STRONG},
    session::Repl,
};

impl Repl {
    pub(super) fn load(&mut self, path: &str) -> Done {
        let path = Path::new(path.trim_matches(['"', '\'']));
        if path == Path::new("-") {
            return Err(Error::message("a program cannot be loaded from standard input here"));
        }
        self.replace(path)?;
        self.delete("")?;
        self.displays.clear();
        self.show_position()
    }

    pub(super) fn reload(&mut self) -> Done {
        self.need_program()?;
        self.replace(&self.path.clone().unwrap_or_default())?;
        self.relocate_breakpoints()?;
        self.show_position()
    }

    /// Swaps in the program at `path`. If that fails, the old one stays as it is.
    fn replace(&mut self, path: &Path) -> Done {
        let program = Program::new(self.front.inner.load(path, self.format)?);
        self.debugger.load(&program.image)?;
        (self.program, self.path, self.listed) = (program, Some(path.to_owned()), None);
        Ok(())
    }

    pub(super) fn restart(&mut self) -> Done {
        self.debugger.load(&self.program.image)?;
        if self.path.is_some() { self.report(Event::Arrived) } else { Ok(()) }
    }

    pub(super) fn run(&mut self) -> Done {
        self.need_program()?;
        self.debugger.load(&self.program.image)?;
        match self.debugger.check_here() {
            Some(event) => self.report(event),
            None => self.go(Motion::Continue, Direction::Forward),
        }
    }

    pub(super) fn go_by(&mut self, motion: fn(u64) -> Motion, count: &str, direction: Direction) -> Done {
        let parsed = if count.is_empty() { Ok(1) } else { count.replace('_', "").parse() };
        self.go(
            motion(parsed.map_err(|_| Error::message(format_args!("`{}` is not a count", excerpt(count))))?),
            direction,
        )
    }

    pub(super) fn finish(&mut self, direction: Direction) -> Done {
        if self.debugger.machine().depth() == 0 {
            return Err(Error::message("the program is not inside a call"));
        }
        self.go(Motion::Finish, direction)
    }

    pub(super) fn until(&mut self, location: &str) -> Done {
        let motion =
            if location.is_empty() { Motion::OutOfLoop } else { Motion::Until(self.locate(location)?) };
        self.go(motion, Direction::Forward)
    }

    pub(super) fn go(&mut self, motion: Motion, direction: Direction) -> Done {
        if direction == Direction::Forward {
            self.need_program()?;
            if self.debugger.machine().is_halted() {
                return Err(Error::message(
                    "the program has halted; `run` starts it again, and `reverse-step` goes back",
                ));
            }
        }
        let interrupt = self.front.inner.interrupt();
        interrupt.store(false, Ordering::Relaxed);
        let event = self.debugger.resume(motion, direction, &mut self.front, &interrupt);
        self.report(event)
    }

    /// Says why the program stopped, and where.
    fn report(&mut self, event: Event) -> Done {
        let (state, mode) = (self.debugger.machine(), self.debugger.machine().rounding());
        self.listed = None;
        let reason = match event {
            Event::Stopped(Stop::Trapped(trap)) => {
                return self
                    .say(machine::trap(&self.program, state, &trap))
                    .and_then(|()| self.show_displays());
            }
            Event::Stopped(Stop::Halted) => {
                return self.say(format!("Halted after {} steps.", state.steps()));
            }
            Event::Stopped(Stop::Io(error)) if error.kind() == CANCELLED => "Interrupted.".to_owned(),
            Event::Stopped(Stop::Io(error)) => return Err(error.into()),
            Event::Stopped(_) => format!("Stopped at the limit of {} steps.", self.debugger.step_limit),
            Event::Breakpoint(number) => format!("{STRONG}Breakpoint {number}{STRONG:#}"),
            Event::Watch { number, place, old, new } => {
                format!(
                    "{STRONG}Watch {number}{STRONG:#}: {place} was {}, is {}",
                    machine::typed(old, mode),
                    machine::typed(new, mode)
                )
            }
            Event::BadCondition(number, kind) => {
                format!("The condition of {number} gives trap {kind}, and not a boolean.")
            }
            Event::Interrupted => "Interrupted.".to_owned(),
            Event::AtStart => "At the first instruction: there is nothing more to take back.".to_owned(),
            Event::HistoryUsedUp => {
                format!("The history is used up: only the last {HISTORY} steps are kept.")
            }
            _ => String::new(),
        };
        self.say(reason)?;
        if self.path.is_some() {
            self.show_position()?;
        }
        self.show_displays()
    }
}
