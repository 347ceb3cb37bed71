//! The scores of one FPCore's inputs, and why others were left out.

use std::fmt;

use indexmap::IndexMap;
use tfpu_assembler::Diagnostics;
use tfpu_isa_spec::{Dyadic, text::excerpt};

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
        /// The argument that the experiment is along.
        input: Option<Dyadic>,
        /// Whether the reference took a number for zero without proof.
        is_assumed: bool,
    },
    LeftOut {
        reason: Reason,
        work: u64,
    },
}

/// What a reader must know to take an FPCore's scores for what they are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Note {
    /// The `:spec` does not compile. This is the warning about it.
    UnusedSpecification(Diagnostics),
    /// The `:example` stands in for the drawn inputs.
    Example { passes: bool },
    /// The inputs come from what a search for `:pre` settled, and there may be others.
    PartialSearch,
    /// The reference gave up in a body with a loop.
    EndlessLoop,
    /// What the sizes of arrays are taken to be, where they only have names.
    Sizes(Vec<(String, usize)>),
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnusedSpecification(warning) => {
                let cause = warning.0.first().map_or("", |cause| cause.message());
                write!(f, "the body is the truth, because :spec cannot be used: {cause}.")
            }
            Self::Example { passes: true } => f.write_str("only the :example is measured."),
            Self::Example { passes: false } => {
                f.write_str("only the :example is measured, and it does not pass :pre.")
            }
            Self::Sizes(sizes) if sizes.len() > 2 && sizes.iter().all(|size| size.1 == sizes[0].1) => {
                write!(f, "the arrays have {} for every size that has a name.", sizes[0].1)
            }
            Self::Sizes(sizes) => {
                let each: Vec<_> = sizes.iter().map(|(name, size)| format!("{name} = {size}")).collect();
                write!(f, "the arrays have {}.", excerpt(&each.join(", ")))
            }
            Self::PartialSearch => f.write_str("the inputs may cover only a part of :pre."),
            Self::EndlessLoop => f.write_str(
                "a loop that runs until nothing changes needs a :spec for its truth; \
                 one that is only long needs more --max-steps.",
            ),
        }
    }
}

/// The results for one FPCore.
#[derive(Clone, Debug, PartialEq)]
pub struct Measurement {
    pub(super) name: String,
    /// For each input that has a true result, each format's correct decimal digits.
    pub(super) digits: Vec<Vec<f64>>,
    /// The argument that the experiment is along, and the place of its scores in `digits`.
    pub(super) inputs: Vec<(Dyadic, usize)>,
    /// How many of the scores rest on a zero that is not proved.
    pub(super) assumed: usize,
    /// How many other inputs were left out, for each reason.
    pub(super) left_out: IndexMap<Reason, usize>,
    /// The work that went into those.
    pub(super) waste: u64,
    pub(super) notes: Vec<Note>,
}

impl Measurement {
    pub(super) fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            digits: Vec::new(),
            inputs: Vec::new(),
            assumed: 0,
            left_out: IndexMap::new(),
            waste: 0,
            notes: Vec::new(),
        }
    }

    /// The warning about a `:spec` that cannot be used, if there is one.
    pub fn warning(&self) -> Option<&Diagnostics> {
        self.notes.iter().find_map(|note| match note {
            Note::UnusedSpecification(warning) => Some(warning),
            _ => None,
        })
    }

    /// A sentence for each note, and one for any zeros that are assumed.
    pub(super) fn sentences(&self) -> impl Iterator<Item = String> {
        let (assumed, inputs) = (self.assumed, self.digits.len());
        let zeros =
            (assumed > 0).then(|| format!("at {assumed} of {inputs} inputs a zero is assumed, not proved."));
        self.notes.iter().map(Note::to_string).chain(zeros)
    }

    /// The same sentences, each after the FPCore's name.
    pub(super) fn named_sentences(&self) -> impl Iterator<Item = String> {
        self.sentences().map(|sentence| format!("{}: {sentence}", excerpt(&self.name)))
    }

    /// Whether the reference met a limit in one of the ways that a loop without end brings about.
    pub(super) fn has_given_up(&self) -> bool {
        let limits = [Failure::StepLimit, Failure::WorkLimit, Failure::Undecided];
        limits.iter().any(|&failure| self.left_out.contains_key(&Reason::Reference(failure)))
    }

    pub(super) fn add(&mut self, sample: Sample) {
        match sample {
            Sample::Scored { digits, input, is_assumed } => {
                self.inputs.extend(input.map(|input| (input, self.digits.len())));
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
