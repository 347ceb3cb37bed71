//! Why a motion ends.

use tfpu_isa_spec::Trits;

use crate::{Place, Stop, TrapKind};

/// Why the debugger stopped.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// The motion is complete.
    Arrived,
    /// The breakpoint with this number was reached.
    Breakpoint(u32),
    /// A watched word changed. Going backward, `new` is the earlier word.
    Watch {
        /// The number of the watch.
        number: u32,
        /// Where the word is.
        place: Place,
        /// The word before this motion's last step.
        old: Trits,
        /// The word now.
        new: Trits,
    },
    /// The condition of the breakpoint with this number is no boolean or integer, or traps.
    BadCondition(u32, TrapKind),
    /// The machine halted or trapped, or its input or output failed.
    Stopped(Stop),
    /// The caller asked for a stop.
    Interrupted,
    /// There is nothing left to take back, because this is the first instruction.
    AtStart,
    /// This never happens, since the history always reaches the start.
    HistoryUsedUp,
    /// A watched place was read or written. Its word may have stayed the same.
    Accessed {
        /// The number of the watch.
        number: u32,
        /// The place.
        place: Place,
        /// Its word before this motion's last step.
        old: Trits,
        /// Its word now.
        new: Trits,
    },
    /// A watched expression changed.
    Changed {
        /// The number of the watch.
        number: u32,
        /// What it gave before this motion's last step.
        old: Result<Trits, TrapKind>,
        /// What it gives now.
        new: Result<Trits, TrapKind>,
    },
}
