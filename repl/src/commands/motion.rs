//! Commands that move through a program.

use std::{
    io,
    ops::ControlFlow::{self, Break, Continue},
};

use tfpu_emulator::debug::{Direction, Event, Motion};

use crate::{
    error::{Done, Error},
    session::{Progress, Repl},
};

/// A part of a command's way, which an event may cut short.
type Leg = ControlFlow<Event>;

impl Repl {
    /// Makes a command's motions, and says where they ended.
    fn travel(&mut self, direction: Direction, way: impl FnOnce(&mut Self) -> Leg) -> Done {
        if direction == Direction::Forward {
            self.need_program()?;
            if self.debugger.machine().is_halted() {
                return Err(Error::message(
                    "the program has halted; `run` starts it again, and `reverse-step` goes back",
                ));
            }
        }
        self.refresh_breakpoints();
        let event = way(self).break_value().unwrap_or(Event::Arrived);
        self.forget_edits();
        self.report(event)
    }

    /// Goes to the moment after so many changes, past any breakpoint or watch, as a slider does. Only
    /// what cuts that short is reported.
    pub fn seek(&mut self, moment: u64) -> io::Result<()> {
        let now = self.debugger.history().0 as u64;
        let direction = if moment < now { Direction::Backward } else { Direction::Forward };
        let points = self.debugger.breakpoints().iter();
        let enabled: Vec<u32> =
            points.filter(|(_, point)| point.enabled).map(|(&number, _)| number).collect();
        self.progress = Progress { fuel: u64::MAX, ..Progress::default() };
        self.switch(&enabled, false);
        let leg = self.leg(Motion::Step(now.abs_diff(moment)), direction);
        self.switch(&enabled, true);
        self.forget_edits();
        self.note_motion();
        let done = match leg {
            Break(event) if !self.debugger.machine().is_halted() => self.report(event),
            _ => Ok(()),
        };
        self.settle(done)
    }

    fn switch(&mut self, numbers: &[u32], is_enabled: bool) {
        for &number in numbers {
            if let Some(point) = self.debugger.breakpoint_mut(number) {
                point.enabled = is_enabled;
            }
        }
    }

    /// Notes that the last change was made by hand.
    pub(super) fn note_edit(&mut self) {
        self.edits.push(self.debugger.history().0);
    }

    /// Tells of the changes by hand that a motion has taken back, which no program will make again.
    fn forget_edits(&mut self) {
        let (now, _) = self.debugger.history();
        let lost = self.edits.split_off(self.edits.partition_point(|&moment| moment <= now)).len();
        if lost > 0 && self.path.is_some() {
            let changes = if lost == 1 { "a change".to_owned() } else { format!("{lost} changes") };
            self.warn(format_args!(
                "this takes back {changes} made by hand, which going forward will not make again"
            ));
        }
    }

    fn leg(&mut self, motion: Motion, direction: Direction) -> Leg {
        let interrupt = self.front.inner.interrupt();
        let before = self.debugger.history().0;
        self.debugger.step_limit = self.progress.fuel;
        let event = self.debugger.resume(motion, direction, &mut self.front, &interrupt);
        self.front.inner.take_back_output(self.debugger.output_position());
        let passed = self.debugger.history().0.abs_diff(before) as u64;
        self.progress.fuel = self.progress.fuel.saturating_sub(passed);
        if matches!(event, Event::Arrived) { Continue(()) } else { Break(event) }
    }

    fn go(&mut self, motion: Motion, direction: Direction) -> Done {
        self.travel(direction, |repl| repl.leg(motion, direction))
    }

    /// Continues, unless a breakpoint stops the program where it is.
    pub(super) fn go_from_here(&mut self) -> Done {
        self.travel(Direction::Forward, |repl| {
            repl.debugger.check_here().map_or_else(|| repl.leg(Motion::Continue, Direction::Forward), Break)
        })
    }

    pub(super) fn go_on(&mut self, count: &str, direction: Direction) -> Done {
        if !count.is_empty() {
            let hits = self.count(count, 1)?;
            let mut is_used = false;
            for &number in &self.stopped_by {
                if let Some(point) = self.debugger.breakpoint_mut(number) {
                    point.ignore = hits.saturating_sub(1);
                    is_used = true;
                }
            }
            if !is_used {
                self.warn("the count is ignored, since the program is not stopped at a breakpoint");
            }
        }
        self.go(Motion::Continue, direction)
    }

    pub(super) fn step(&mut self, count: &str, direction: Direction) -> Done {
        self.go(Motion::Step(self.count(count, 1)?), direction)
    }

    pub(super) fn next_instructions(&mut self, count: &str, direction: Direction) -> Done {
        self.go(Motion::Next(self.count(count, 1)?), direction)
    }

    pub(super) fn next_lines(&mut self, count: &str, direction: Direction) -> Done {
        let count = self.count(count, 1)?;
        self.travel(direction, |repl| (0..count).try_for_each(|_| repl.next_line(direction)))
    }

    fn next_line(&mut self, direction: Direction) -> Leg {
        let line = self.program.line_extent(self.debugger.machine().pc());
        if direction == Direction::Forward && line.len() > 1 {
            self.leg(Motion::Past { start: line.start, end: line.end }, direction)?;
        } else {
            self.leg(Motion::Next(1), direction)?;
        }
        self.reach_line_start(direction)
    }

    /// Goes on for as long as the program is in the middle of a line.
    fn reach_line_start(&mut self, direction: Direction) -> Leg {
        loop {
            let pc = self.debugger.machine().pc();
            let line = self.program.line_extent(pc);
            if pc == line.start {
                return Continue(());
            }
            let start = line.start + u32::from(direction == Direction::Backward);
            self.leg(Motion::Past { start, end: line.end }, direction)?;
        }
    }

    pub(super) fn finish(&mut self, direction: Direction) -> Done {
        match self.debugger.machine().depth() {
            0 => Err(Error::message("the program is not inside a call")),
            depth if depth == self.frame as u64 => Err(Error::message("the outermost frame has no caller")),
            _ => self.go(Motion::Leave(self.frame as u64 + 1), direction),
        }
    }

    pub(super) fn until(&mut self, location: &str) -> Done {
        const FORWARD: Direction = Direction::Forward;
        if location.is_empty() {
            return self.travel(FORWARD, |repl| {
                let line = repl.program.line_extent(repl.debugger.machine().pc());
                repl.leg(Motion::OutOfLoop, FORWARD)?;
                if line.contains(&repl.debugger.machine().pc()) {
                    repl.warn("`until` stops at the next instruction; `next` runs the rest of this line");
                }
                Continue(())
            });
        }
        let address = self.locate_code(location)?.address_from(self.frame_address());
        let outermost = self.debugger.machine().depth() - self.frame as u64;
        // The motion ends with the innermost frame, and the command only with the selected one.
        self.travel(FORWARD, |repl| {
            loop {
                repl.leg(Motion::Until(address), FORWARD)?;
                let machine = repl.debugger.machine();
                if machine.pc() == address || machine.depth() < outermost {
                    return Continue(());
                }
            }
        })
    }

    pub(super) fn jump(&mut self, location: &str) -> Done {
        self.debugger.set_pc(self.locate_code(location)?.address_from(self.frame_address()));
        self.note_edit();
        self.go_from_here()
    }
}
