//! Running the cases.

use tfpu_assembler::{Assembler, Diagnostics};
use tfpu_emulator::{Guard, Guards, LoadError};
use tfpu_isa_spec::MACHINE_WIDTHS;

use super::case::Case;
use crate::security::{
    check::{Checker, Report},
    ending::Ending,
    scenario::Scenario,
};

/// Why a case cannot be run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MatrixError {
    /// No machine has this width.
    #[error("a machine's words have 32, 64 or 128 trits, and not {0}")]
    Width(u32),
    /// Its program does not assemble.
    #[error(transparent)]
    Source(#[from] Diagnostics),
    /// Its program does not load.
    #[error(transparent)]
    Load(#[from] LoadError),
}

/// What every case did at one width.
#[derive(Clone, Debug)]
pub struct Matrix {
    pub(super) width: u32,
    pub(super) cases: Vec<Measured>,
}

/// What one case did. It is as expected if its control passes, its attack works without the guards,
/// and its traps change nothing. Of the guarded machine nothing else is expected.
#[derive(Clone, Debug)]
pub(super) struct Measured {
    pub case: Case,
    pub report: Report,
    /// In the order of [`Guard::ALL`].
    pub by_guard: Vec<GuardEffect>,
}

/// How an attack ends with only one guard on, and with only that one off.
#[derive(Clone, Copy, Debug)]
pub(super) struct GuardEffect {
    pub alone: Ending,
    pub without: Ending,
}

impl Matrix {
    /// Runs every case, and calls `progress` after each.
    pub fn measure(width: u32, mut progress: impl FnMut()) -> Result<Self, MatrixError> {
        let cases = Case::all().map(|case| case.measure(width).inspect(|_| progress()));
        Ok(Self { width, cases: cases.collect::<Result<_, _>>()? })
    }
}

impl Case {
    /// The text of its scenario's file. The attack is run first, and the file expects of the guards
    /// what they were seen to do.
    pub fn to_scenario_file(self, width: u32) -> Result<String, MatrixError> {
        let Measured { report, by_guard, .. } = self.measure(width)?;
        let mut expectations = vec!["@unguarded goal".to_owned(), format!("@guarded {}", report.guarded)];
        for (&guard, effect) in Guard::ALL.iter().zip(by_guard) {
            if report.guard == Some(guard) {
                expectations.push(format!("@without {guard}: {}", effect.without));
            }
        }
        Ok(self.file(width, &expectations))
    }

    fn measure(self, width: u32) -> Result<Measured, MatrixError> {
        if !MACHINE_WIDTHS.contains(&width) {
            return Err(MatrixError::Width(width));
        }
        // A file must have these lines, but they are not looked at.
        let file = self.file(width, &["@unguarded goal", "@guarded goal"].map(str::to_owned));
        let scenario = Scenario::parse(&self.to_string(), &file, &Assembler::default())?;
        let mut checker = Checker::new(&scenario)?;
        let unguarded = checker.attack("unguarded", Guards::NONE);
        let guarded = checker.attack("guarded", Guards::ALL);
        checker.expect("unguarded", &unguarded, Ending::Goal);
        let mut effect = |&guard: &Guard| {
            let others = Guard::ALL.iter().copied().filter(|&other| other != guard);
            let alone =
                checker.attack(&format!("with only {guard}"), others.fold(Guards::ALL, Guards::without));
            let without = checker.attack(&format!("without {guard}"), Guards::ALL.without(guard));
            GuardEffect { alone: alone.ending, without: without.ending }
        };
        let by_guard = Guard::ALL.iter().map(&mut effect).collect();
        Ok(Measured { case: self, report: checker.report(&unguarded, &guarded), by_guard })
    }
}
