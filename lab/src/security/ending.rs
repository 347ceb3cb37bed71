//! How a run ends.

use std::fmt;

use tfpu_emulator::{Stop, TrapKind};

/// How a run with the hostile input ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The attack's goal appeared in the output, whatever happened next.
    Goal,
    /// The program trapped short of the goal.
    Trap(TrapKind),
    /// The program halted without reaching the goal.
    Halt,
    /// The program passed the limit of 1,000,000 steps, 10,000,000 units of
    /// [work](tfpu_emulator::Metered) or 1 MiB of output.
    Limit,
}

impl Ending {
    /// The ending of a run that has not reached the goal.
    pub(super) fn of(stop: &Stop) -> Self {
        match stop {
            Stop::Halted => Self::Halt,
            Stop::Trapped(trap) => Self::Trap(trap.kind),
            _ => Self::Limit,
        }
    }

    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let traps = TrapKind::ALL.iter().map(|&kind| Self::Trap(kind));
        let mut endings = [Self::Goal, Self::Halt, Self::Limit].into_iter().chain(traps);
        endings
            .find(|ending| ending.to_string() == text)
            .ok_or_else(|| "expected `goal`, `halt`, `limit` or `trap KIND`".to_owned())
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Goal => f.write_str("goal"),
            Self::Trap(kind) => write!(f, "trap {kind}"),
            Self::Halt => f.write_str("halt"),
            Self::Limit => f.write_str("limit"),
        }
    }
}
