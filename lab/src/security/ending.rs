//! How a run ends.

use std::fmt;

use tfpu_assembler::nearest;
use tfpu_emulator::{Guard, Stop, TrapKind};
use tfpu_isa_spec::text::excerpt;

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
        let endings: Vec<Self> = [Self::Goal, Self::Halt, Self::Limit].into_iter().chain(traps).collect();
        let names: Vec<String> = endings.iter().map(Self::to_string).collect();
        if let Some(index) = names.iter().position(|name| *name == text) {
            return Ok(endings[index]);
        }
        let kinds: Vec<&str> = names.iter().filter_map(|name| name.strip_prefix("trap ")).collect();
        let kind = text.strip_prefix("trap ").unwrap_or(&text);
        let advice = if matches!(Guard::from_name(kind), Some(Guard::DataType | Guard::LinkType)) {
            format!("`{kind}` is a guard, which ends a run in `trap type`")
        } else if kinds.contains(&kind) {
            format!("did you mean `trap {kind}`?")
        } else {
            nearest(kind, kinds.iter().copied().chain(["goal", "halt", "limit"]))
                .unwrap_or_else(|| format!("KIND is one of {}", kinds.join(", ")))
        };
        Err(format!("expected `goal`, `halt`, `limit` or `trap KIND`, not `{}`; {advice}", excerpt(&text)))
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
