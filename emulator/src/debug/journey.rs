//! One motion, from its start to what stops it.
//!
//! In either direction it takes turns: many changes at once where nothing can stop it, and then one
//! by itself.

use std::{io::Write, sync::atomic::AtomicBool};

use super::{
    event::Event,
    lookout::Lookout,
    motion::{Direction, Goal},
    search::Search,
    timeline::{Interrupted, Timeline, heed},
};
use crate::{AluKind, Stop};

/// What ends a motion before its goal. There is at least one.
pub(super) struct Events(pub Vec<Event>);

impl From<Event> for Events {
    fn from(event: Event) -> Self {
        Self(vec![event])
    }
}

impl From<Stop> for Events {
    fn from(stop: Stop) -> Self {
        Event::Stopped(stop).into()
    }
}

impl From<Interrupted> for Events {
    fn from(_: Interrupted) -> Self {
        Event::Interrupted.into()
    }
}

pub(super) struct Journey<'a> {
    pub timeline: &'a mut Timeline,
    pub lookout: Lookout<'a>,
    pub goal: Goal,
    /// How many more changes it may pass.
    pub fuel: u64,
    pub interrupt: &'a AtomicBool,
}

impl Journey<'_> {
    pub fn forward(mut self, output: &mut dyn Write) -> Result<(), Events> {
        let is_fast = self.timeline.machine().alu().kind() == AluKind::Fast;
        // The first instruction may be one that a breakpoint has just stopped at.
        let (mut is_stuck, mut has_plan) = (true, false);
        while let Some(allowance) = self.allowance()? {
            let start = self.timeline.now();
            if is_stuck {
                self.lookout.note_accesses(self.timeline.machine());
                self.timeline.step(output)?;
                if self.timeline.machine().is_halted() {
                    return Err(Stop::Halted.into());
                }
                is_stuck = !is_fast;
            } else {
                if !std::mem::replace(&mut has_plan, true) {
                    self.timeline.follow(self.lookout.plan(self.goal.fence(), Direction::Forward));
                }
                is_stuck = self.timeline.run(allowance, true, output).map_err(Stop::Io)?;
                self.lookout.catch_up(self.timeline.machine_mut());
            }
            if self.timeline.now() > start {
                self.check()?;
                self.pass(self.timeline.now() - start);
            }
        }
        Ok(())
    }

    pub fn backward(mut self) -> Result<(), Events> {
        let (first, mut search) = (self.timeline.now(), None);
        while let Some(allowance) = self.allowance()? {
            let start = self.timeline.now();
            if start == 0 {
                return Err(Event::AtStart.into());
            }
            // Most motions end at their first step, and need no search.
            if start < first {
                let search = search.get_or_insert_with(|| {
                    let plan = self.lookout.plan(self.goal.fence(), Direction::Backward);
                    let search = Search::new(plan.is_empty());
                    self.timeline.follow(plan);
                    search
                });
                search.approach(self.timeline, start.saturating_sub(allowance), self.interrupt)?;
            }
            if self.timeline.now() < start {
                self.lookout.look(self.timeline.machine());
                self.pass(start - self.timeline.now());
            }
            self.timeline.go_back(self.timeline.now() - 1, self.interrupt)?;
            if !self.timeline.is_at_edit() {
                self.lookout.note_accesses(self.timeline.machine());
            }
            self.check()?;
            self.pass(1);
        }
        Ok(())
    }

    /// How many changes may pass in one go, unless the goal is met.
    fn allowance(&self) -> Result<Option<u64>, Events> {
        if self.goal.is_met {
            return Ok(None);
        }
        heed(self.interrupt)?;
        if self.fuel == 0 {
            return Err(Stop::StepLimit.into());
        }
        Ok(Some(self.goal.allowance(self.timeline.machine()).min(self.fuel)))
    }

    fn check(&mut self) -> Result<(), Events> {
        let events = self.lookout.check(self.timeline.machine());
        if events.is_empty() { Ok(()) } else { Err(Events(events)) }
    }

    fn pass(&mut self, changes: u64) {
        self.fuel -= changes;
        self.goal.pass(changes, self.timeline.machine());
    }
}
