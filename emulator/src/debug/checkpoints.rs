//! The moments that a machine can be put back to at once, and which of them are worth their memory.
//!
//! Any other moment is reached by running on from the checkpoint before it. So those near the
//! present must lie close together, and the gaps may grow with the distance from it.

use std::time::Duration;

use web_time::Instant;

use crate::{
    Machine,
    machine::{Log, Snapshot},
};

/// The time from one checkpoint to the next. It bounds the wait for a step back.
const INTERVAL: Duration = Duration::from_millis(30);

/// A checkpoint is also due once this many bytes have been logged.
const MOST_LOGGED: usize = 32 << 20;

/// The most checkpoints, and the most bytes of them. The open log takes up to [`MOST_LOGGED`] and
/// a little more, which leaves the whole well within 256 MiB.
const MOST_CHECKPOINTS: usize = 1024;
const MOST_BYTES: usize = 136 << 20;

/// How far a run has come.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    /// The changes so far.
    pub moment: u64,
    /// The bytes of output that they wrote.
    pub output: u64,
}

struct Checkpoint {
    position: Position,
    /// How many whole intervals came before it.
    age: u64,
    snapshot: Snapshot,
    /// What was overwritten between it and the next. The last one's log is still in the machine.
    log: Log,
}

/// The first is at the start, and always stays.
pub(super) struct Checkpoints {
    list: Vec<Checkpoint>,
    /// When the machine was last at a checkpoint.
    since: Instant,
}

impl Checkpoints {
    pub fn new(machine: &mut Machine) -> Self {
        machine.keep_history();
        let first = Checkpoint {
            position: Position::default(),
            age: 0,
            snapshot: machine.snapshot(),
            log: Log::default(),
        };
        Self { list: vec![first], since: Instant::now() }
    }

    /// Adds one if it is time to.
    pub fn add_if_due(&mut self, position: Position, machine: &mut Machine) {
        if self.since.elapsed() >= INTERVAL || machine.log_bytes() >= MOST_LOGGED {
            self.push(position, 1, machine);
        }
    }

    pub fn add(&mut self, position: Position, machine: &mut Machine) {
        self.push(position, 0, machine);
    }

    fn push(&mut self, position: Position, intervals: u64, machine: &mut Machine) {
        let Some(last) = self.list.last_mut().filter(|last| last.position.moment < position.moment) else {
            return;
        };
        last.log = machine.take_log();
        let age = last.age + intervals;
        self.list.push(Checkpoint { position, age, snapshot: machine.snapshot(), log: Log::default() });
        while self.list.len() > 2 && (self.list.len() > MOST_CHECKPOINTS || self.bytes() > MOST_BYTES) {
            let index = self.least_needed(age);
            let removed = self.list.remove(index);
            self.list[index - 1].log.absorb(removed.log);
        }
        self.since = Instant::now();
    }

    fn bytes(&self) -> usize {
        self.list.iter().map(|checkpoint| checkpoint.snapshot.bytes() + checkpoint.log.bytes()).sum()
    }

    /// The checkpoint that leaves the least gap for its distance from the present. If every gap would
    /// be longer than that distance, it is the oldest. Its log then joins the first one, which takes
    /// next to no room: at the start, all memory outside the image was zero.
    fn least_needed(&self, present: u64) -> usize {
        let gaps = self.list.windows(3).zip(1..).filter_map(|(near, index)| {
            let (gap, distance) = (near[2].age - near[0].age, (present - near[2].age).max(1));
            (gap <= distance && near[1].log.bytes() <= MOST_LOGGED + (8 << 20))
                .then(|| ((gap << 20) / distance, index))
        });
        gaps.min().map_or(1, |(_, index)| index)
    }

    /// Puts the machine back to the last checkpoint up to `moment`, forgets the later ones, and tells
    /// when that was.
    pub fn rewind(&mut self, moment: u64, machine: &mut Machine) -> Position {
        let kept = self.list.partition_point(|checkpoint| checkpoint.position.moment <= moment);
        let open = machine.take_log();
        machine.roll_back(&open);
        for checkpoint in self.list[kept - 1..].iter_mut().rev() {
            machine.roll_back(&std::mem::take(&mut checkpoint.log));
        }
        self.list.truncate(kept);
        let Checkpoint { position, snapshot, .. } = &self.list[kept - 1];
        machine.return_to(snapshot);
        self.since = Instant::now();
        *position
    }
}
