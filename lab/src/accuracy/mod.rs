//! How many digits of an FPCore's result each format gets right.
//!
//! Every format is given the same exact inputs and rounds them, and the literals, once by its own
//! rule. The reference takes them unrounded, so the cost of storing an input counts as error.

mod chart;
mod formats;
mod measurement;
mod reference;
mod report;
mod rival;
mod sample;
mod trend;

use indexmap::IndexSet;
use rayon::prelude::*;
use tfpu_assembler::Diagnostics;
use tfpu_isa_spec::{Dyadic, IBig, Rounding, WIDTHS};

use self::{
    formats::Contender,
    measurement::{Note, Reason, Sample},
    sample::Sampler,
};
pub use self::{measurement::Measurement, report::Report, trend::Trend};
use crate::{
    fpcore::{Domain, File, Specimen, code::Code, failure::Failure, real::Reals, term::Term},
    random::Random,
    rival::Rival,
};

/// An exact result counts as this many correct digits, and so does any that has more. It is more
/// than 128 trits hold.
pub const EXACT: f64 = 40.0;

/// So many inputs are tried first. If none can be drawn or finished, the rest are not tried.
const TRIAL: usize = 8;

/// A round is as many draws as there are to be inputs, but at least this many.
const LEAST_ROUND: usize = 32;

/// The most rounds for one FPCore.
const ROUNDS: usize = 64;

/// The most inputs that are drawn together, between two looks at the limits.
const BATCH: usize = 128;

/// How many times the usual steps an FPCore may take on its only input.
const LONE_INPUT: u64 = 50;

/// The reference may do this much work on one input, and more for each step that is allowed.
const INPUT_WORK: u64 = 4_000_000;
const STEP_WORK: u64 = 8;

/// The work that may go into an FPCore's left-out inputs, beyond a full run for each of a round.
const WASTE: u64 = 30_000_000;

/// The bits that a [`Trend`] keeps of an input.
const INPUT_BITS: usize = 256;

/// An argument that is spread by order of magnitude is halved at most so many times.
const MAX_HALVINGS: i64 = 64;

/// The settings of the experiment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Experiment {
    /// The inputs to score for each FPCore. One that is left out is drawn again.
    pub samples: u32,
    /// The seed of those inputs.
    pub seed: u64,
    /// The most operations of one evaluation, with an elementary function counted as 200. An FPCore
    /// that has just one input is allowed 50 times as many.
    pub max_steps: u64,
    /// The widths of our format to measure, each in both modes.
    pub widths: Vec<u32>,
    /// The other formats to measure.
    pub rivals: Vec<Rival>,
    /// The argument whose value is kept with each score, for a [`Trend`].
    pub along: Option<String>,
    /// Whether that argument is spread evenly over the orders of magnitude that `:pre` allows.
    pub is_logarithmic: bool,
}

impl Default for Experiment {
    fn default() -> Self {
        Self {
            samples: 256,
            seed: 1,
            max_steps: 100_000,
            widths: vec![32, 64],
            rivals: vec![Rival::BINARY32, Rival::BINARY64, Rival::POSIT32],
            along: None,
            is_logarithmic: false,
        }
    }
}

/// An FPCore under test.
struct Subject<'a> {
    experiment: &'a Experiment,
    name: &'a str,
    /// What the formats run.
    body: &'a Code,
    /// What the reference runs: the `:spec`, or else the body.
    truth: &'a Code,
    domain: &'a Domain,
}

impl Experiment {
    fn contenders(&self) -> Vec<Contender> {
        let widths = WIDTHS.into_iter().filter(|width| self.widths.contains(width));
        let ours = widths.flat_map(|width| Rounding::ALL.map(|mode| Contender::Ternary(width, mode)));
        let rivals: IndexSet<Rival> = self.rivals.iter().copied().collect();
        ours.chain(rivals.into_iter().map(Contender::Rival)).collect()
    }

    /// Measures the FPCore of `file` with this index, on all processors. The result does not
    /// depend on how many there are. A `:spec` that does not compile is passed over, with a
    /// [warning](Measurement::warning).
    pub fn measure(&self, file: &File, index: usize) -> Result<Measurement, Diagnostics> {
        let (specimen, name) = (file.specimen(index)?, file.name_of(index));
        let (Specimen { body, domain, sizes, .. }, truth) = (&specimen, specimen.truth());
        let mut measurement = Subject { experiment: self, name: &name, body, truth, domain }.measure();
        measurement.notes.extend(file.unused_specification(&specimen).map(Note::UnusedSpecification));
        measurement.notes.extend((!sizes.is_empty()).then(|| Note::Sizes(sizes.clone())));
        if truth.has_loop() && measurement.has_given_up() {
            measurement.notes.push(Note::EndlessLoop);
        }
        Ok(measurement)
    }

    /// The report on some measurements that this experiment made.
    pub fn report(&self, measurements: Vec<Measurement>) -> Report {
        Report { contenders: self.contenders(), measurements }
    }

    /// The scores of a measurement that this experiment made, in the order of the argument that it
    /// is [`along`](Self::along). There is none if the FPCore has no such argument, or no score.
    pub fn trend(&self, measurement: &Measurement) -> Option<Trend> {
        Trend::new(self.along.as_ref()?, self.contenders(), measurement)
    }
}

impl Subject<'_> {
    fn measure(&self) -> Measurement {
        let lone_limit = self.experiment.max_steps.saturating_mul(LONE_INPUT);
        let mut measurement = Measurement::new(self.name);
        match Sampler::new(self.domain, None) {
            Some(sampler) if sampler.is_random() => self.draw_many(sampler, &mut measurement),
            Some(sampler) => {
                measurement.add(self.draw(&sampler, 0, lone_limit));
                if !measurement.left_out.contains_key(&Reason::NotFound) {
                    return measurement;
                }
            }
            None => {
                let trial = TRIAL.min(self.experiment.samples as usize);
                measurement.left_out.insert(Reason::NoInput, trial);
            }
        }
        if let Some(example) = self.domain.example().filter(|_| measurement.is_stuck()) {
            measurement = Measurement::new(self.name);
            measurement.notes.push(Note::Example { passes: sample::allows(self.domain, &example) });
            measurement.add(self.score(&example, lone_limit));
        }
        measurement
    }

    /// Draws until there are enough scores, or there is no hope of them.
    fn draw_many<'a>(&'a self, mut sampler: Sampler<'a>, measurement: &mut Measurement) {
        let Experiment { samples, max_steps, .. } = *self.experiment;
        let (wanted, round) = (samples as usize, LEAST_ROUND.max(samples as usize));
        let max_waste = max_steps.saturating_mul(round as u64).saturating_add(WASTE);
        // Drawing ends here if nothing has been scored.
        let mut patience = round;
        measurement.notes.extend(sampler.is_partial().then_some(Note::PartialSearch));
        while measurement.digits.len() < wanted && measurement.waste <= max_waste {
            let (drawn, scored) = (measurement.drawn(), measurement.digits.len());
            // If hardly any input has a result, the search is for those that do.
            if drawn == round && measurement.undefined() >= round - round / 8 {
                let Some(narrowed) = Sampler::new(self.domain, Some(self.truth)) else { return };
                measurement.notes = Vec::from_iter(narrowed.is_partial().then_some(Note::PartialSearch));
                (sampler, patience) = (narrowed, round + TRIAL);
            }
            let is_hopeless =
                (scored == 0 && drawn >= patience) || (drawn >= TRIAL && measurement.is_stuck());
            if is_hopeless || drawn >= ROUNDS * round {
                return;
            }
            let count = drawn.clamp(TRIAL, BATCH).min(wanted - scored).min(round - drawn % round);
            let batch =
                (drawn..drawn + count).into_par_iter().map(|number| self.draw(&sampler, number, max_steps));
            batch.collect::<Vec<_>>().into_iter().for_each(|sample| measurement.add(sample));
        }
    }

    fn draw(&self, sampler: &Sampler, number: usize, limit: u64) -> Sample {
        match sampler.draw(self.experiment.seed, number) {
            (Some(point), drawing) => match self.score(&self.spread(point, number), limit) {
                Sample::LeftOut { reason, work } => {
                    Sample::LeftOut { reason, work: work.saturating_add(drawing) }
                }
                scored => scored,
            },
            (None, work) => Sample::LeftOut { reason: Reason::NotFound, work },
        }
    }

    /// Each format's correct digits at one point. An array has those of its worst element, and a
    /// trap, a NaN or a loop without end has none.
    fn score(&self, point: &[Term], limit: u64) -> Sample {
        let fuel = limit.saturating_mul(STEP_WORK).saturating_add(INPUT_WORK);
        let mut reals = Reals::new(fuel);
        let truth = match reference::results(&mut reals, self.truth, point, limit) {
            Ok(truth) => truth,
            Err(failure) => {
                let work = if failure == Failure::StepLimit { limit } else { fuel - reals.fuel() };
                return Sample::LeftOut { reason: Reason::Reference(failure), work };
            }
        };
        let digits = |contender: Contender| {
            let results = contender.results(self.body, point, limit);
            let Some(results) = results.filter(|results| results.len() == truth.len()) else { return 0.0 };
            let each =
                results.iter().zip(&truth).map(|(result, truth)| reference::correct_digits(result, truth));
            each.fold(EXACT, f64::min)
        };
        let digits = self.experiment.contenders().into_iter().map(digits).collect();
        Sample::Scored { digits, input: self.input(point), is_assumed: reals.has_assumed() }
    }

    /// The place of the argument that the experiment is along.
    fn along(&self) -> Option<usize> {
        let along = Some(self.experiment.along.as_ref()?);
        self.body.names[..self.body.arguments].iter().position(|name| name.as_ref() == along)
    }

    /// The point with this number, after that argument is spread if it is to be. Most even draws
    /// fall in the top two powers of two of their range, so any count of halvings that passes `:pre`
    /// is made equally likely.
    fn spread(&self, mut point: Vec<Term>, number: usize) -> Vec<Term> {
        let Some(place) = self.along().filter(|_| self.experiment.is_logarithmic) else { return point };
        let Term::Dyadic(drawn) = point[place].clone() else { return point };
        let mut random = Random::new(self.experiment.seed, !(number as u64));
        loop {
            let halvings = random.between(0, MAX_HALVINGS);
            let mut value = drawn.scaled(-halvings);
            if self.domain.parameters[place].is_whole && *value.exponent() < IBig::ZERO {
                value = Dyadic::new(value.abs().to_fixed(0), 0).negated_if(value.is_negative());
            }
            let is_zero = value.is_zero();
            point[place] = Term::Dyadic(value);
            if halvings == 0 || (!is_zero && sample::allows(self.domain, &point)) {
                return point;
            }
        }
    }

    /// The value of that argument at a point, if it is finite.
    fn input(&self, point: &[Term]) -> Option<Dyadic> {
        let value = point[self.along()?].value(&mut Reals::new(INPUT_WORK)).ok()?;
        Some(value.bounds(INPUT_BITS).ok()?.low.clone())
    }
}
