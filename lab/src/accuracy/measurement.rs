//! The scores of one FPCore's inputs, and why others were left out.

use std::fmt;

use indexmap::IndexMap;

use crate::fpcore::failure::Failure;

/// Why an input has no score.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Reason {
    /// The search ruled out every input.
    NoInput,
    /// It did not, but none that passes turned up.
    NotFound,
    Reference(Failure),
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoInput => "no input passes :pre",
            Self::NotFound => "no input found for :pre",
            Self::Reference(Failure::Undefined) => "no true result",
            Self::Reference(Failure::Pole) => "at a pole",
            Self::Reference(Failure::OutOfRange) => "exponent out of range",
            Self::Reference(Failure::Imprecise) => "precision limit",
            Self::Reference(Failure::Undecided) => "comparison undecided",
            Self::Reference(Failure::NearZero) => "cannot tell from zero",
            Self::Reference(Failure::StepLimit) => "step limit",
            Self::Reference(Failure::WorkLimit) => "work limit",
        })
    }
}

/// What came of one input.
pub(super) enum Sample {
    Scored {
        /// Each format's correct decimal digits.
        digits: Vec<f64>,
        /// Whether the reference took a number for zero without proof.
        is_assumed: bool,
    },
    LeftOut {
        reason: Reason,
        work: u64,
    },
}

/// The results for one FPCore.
#[derive(Clone, Debug, PartialEq)]
pub struct Measurement {
    pub(super) name: String,
    /// For each input that has a true result, each format's correct decimal digits.
    pub(super) digits: Vec<Vec<f64>>,
    /// How many of those rest on a zero that is not proved.
    pub(super) assumed: usize,
    /// How many other inputs were left out, for each reason.
    pub(super) left_out: IndexMap<Reason, usize>,
    /// The work that went into those.
    pub(super) waste: u64,
}

impl Measurement {
    pub(super) fn new(name: &str) -> Self {
        Self { name: name.to_owned(), digits: Vec::new(), assumed: 0, left_out: IndexMap::new(), waste: 0 }
    }

    pub(super) fn add(&mut self, sample: Sample) {
        match sample {
            Sample::Scored { digits, is_assumed } => {
                self.digits.push(digits);
                self.assumed += usize::from(is_assumed);
            }
            Sample::LeftOut { reason, work } => {
                *self.left_out.entry(reason).or_default() += 1;
                self.waste = self.waste.saturating_add(work);
            }
        }
    }

    pub(super) fn drawn(&self) -> usize {
        self.digits.len() + self.left_out.values().sum::<usize>()
    }

    /// Whether every input so far could not be found or could not be finished.
    pub(super) fn is_stuck(&self) -> bool {
        let stuck = [Reason::NoInput, Reason::NotFound, Reason::Reference(Failure::StepLimit)];
        self.digits.is_empty() && self.left_out.keys().all(|reason| stuck.contains(reason))
    }

    /// How many inputs are proved to have no result.
    pub(super) fn undefined(&self) -> usize {
        let is_proof = |reason: &Reason| matches!(reason, Reason::Reference(failure) if failure.is_proof());
        self.left_out.iter().filter(|(reason, _)| is_proof(reason)).map(|(_, count)| count).sum()
    }
}
