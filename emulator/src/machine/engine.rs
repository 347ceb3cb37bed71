//! The copies of the predecoded loop, and the choice among them.
//!
//! A debugger's copy keeps a journal and makes the tests of probes. A plain run has a copy without
//! them, since even unused they take up registers of the host.

use super::{
    predecoded::{Core, State},
    store::{Store, Supervised, Words},
};
use crate::alu::fast::Limb;

/// A store that the loop can run on.
pub(super) trait Engine: Words + Supervised {
    /// Executes instructions until the fuel is used up, or one is left to `step`.
    fn run(&mut self, state: &mut State<'_>);
}

impl<L: Limb, const WIDTH: u32> Engine for Store<L, WIDTH> {
    fn run(&mut self, state: &mut State<'_>) {
        if self.journal.is_on() {
            run::<L, WIDTH, true>(self, state);
        } else {
            run::<L, WIDTH, false>(self, state);
        }
    }
}

/// The loop is also compiled for the shifts and bit counts of newer x86 processors. That takes up to
/// a quarter off the time of the programs in programs/bench.
#[inline(never)]
fn run<L: Limb, const WIDTH: u32, const IS_SUPERVISED: bool>(
    store: &mut Store<L, WIDTH>,
    state: &mut State<'_>,
) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
    {
        #[target_feature(enable = "bmi1,bmi2,lzcnt")]
        fn extended<L: Limb, const WIDTH: u32, const IS_SUPERVISED: bool>(
            store: &mut Store<L, WIDTH>,
            state: &mut State<'_>,
        ) {
            Core::<L, WIDTH, IS_SUPERVISED>::run(store, state);
        }
        // SAFETY: `extended` is safe code, and the host has just been found to have its features.
        #[allow(unsafe_code)]
        return unsafe { extended::<L, WIDTH, IS_SUPERVISED>(store, state) };
    }
    Core::<L, WIDTH, IS_SUPERVISED>::run(store, state);
}
