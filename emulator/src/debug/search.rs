//! Running backwards at the speed of running forwards.
//!
//! The stretch from the last checkpoint to the present is replayed with the probes armed, and the
//! moments at which they raise an alarm are noted. If there is none, the stretch before it is next.

use std::sync::atomic::AtomicBool;

use super::timeline::{Interrupted, Timeline, heed};

/// With more alarms than this in a stretch, the last one is nearer to its end than it is worth
/// stopping at every one for. Half of the rest is then passed over.
const MOST_ALARMS: usize = 1024;

/// What one motion has found out about the past, under one plan.
pub(super) struct Search {
    /// The moments from `floor` on at which the motion may stop, in order.
    alarms: Vec<u64>,
    floor: u64,
}

impl Search {
    /// A search that has all the past before it, or if `is_idle` nothing to find there.
    pub fn new(is_idle: bool) -> Self {
        Self { alarms: Vec::new(), floor: if is_idle { 0 } else { u64::MAX } }
    }

    /// Goes back until one more step back would reach an alarm, or the moment `limit`.
    pub fn approach(
        &mut self,
        timeline: &mut Timeline,
        limit: u64,
        interrupt: &AtomicBool,
    ) -> Result<(), Interrupted> {
        self.floor = self.floor.min(timeline.now());
        self.alarms.truncate(self.alarms.partition_point(|&moment| moment < timeline.now()));
        while self.alarms.is_empty() && self.floor > limit {
            let end = self.floor;
            self.scan(timeline, limit, interrupt).or_else(|_| timeline.break_off(end, interrupt))?;
        }
        timeline.go_back(self.alarms.last().map_or(limit, |&last| last.max(limit)) + 1, interrupt)
    }

    /// Lowers the floor by one stretch.
    fn scan(
        &mut self,
        timeline: &mut Timeline,
        limit: u64,
        interrupt: &AtomicBool,
    ) -> Result<(), Interrupted> {
        let end = self.floor;
        timeline.rewind(end - 1);
        timeline.replay_and_mark(limit, interrupt)?;
        self.floor = timeline.now();
        while timeline.now() < end {
            heed(interrupt)?;
            if self.alarms.len() > MOST_ALARMS {
                self.alarms.clear();
                self.floor = timeline.now().midpoint(end);
                timeline.replay_and_mark(self.floor, interrupt)?;
            }
            let start = timeline.now();
            let is_stuck = timeline.run_again(end, true);
            if timeline.now() > start && timeline.machine_mut().may_have_changed() {
                self.alarms.push(timeline.now() - 1);
            }
            if is_stuck {
                self.alarms.push(timeline.now());
                timeline.step_again()?;
            }
        }
        Ok(())
    }
}
