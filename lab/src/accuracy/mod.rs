//! How many digits of an FPCore's result each format gets right.
//!
//! Every format is given the same exact inputs and rounds them, and the literals, once by its own
//! rule. The reference takes them unrounded, so the cost of storing an input counts as error.

mod formats;
pub(crate) mod reference;
mod report;
mod sample;

use rayon::prelude::*;
use tfpu_assembler::Diagnostics;
use tfpu_isa_spec::{Dyadic, IBig, Rounding, WIDTHS};

use self::formats::Contender;
pub use self::report::Report;
use crate::{
    fpcore::{
        File,
        code::{Code, Failure},
        number::Constant,
    },
    random::Random,
};

/// An exact result counts as this many correct digits. It is more than 128 trits hold.
pub const EXACT: f64 = 40.0;

/// So many samples are tried first. If none can be drawn or finished, the rest are not tried.
const TRIAL: u32 = 8;

/// How many times the usual steps an FPCore may take on its only input.
const LONE_INPUT: u64 = 50;

/// The settings of the experiment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Experiment {
    /// The inputs to draw for each FPCore.
    pub samples: u32,
    /// The seed of those inputs.
    pub seed: u64,
    /// The most operations of one evaluation, with an elementary function counted as 200. An FPCore
    /// that has just one input is allowed 50 times as many.
    pub max_steps: u64,
    /// The widths of our format to measure, each in both modes.
    pub widths: Vec<u32>,
}

impl Default for Experiment {
    fn default() -> Self {
        Self { samples: 256, seed: 1, max_steps: 100_000, widths: vec![32, 64] }
    }
}

/// The results for one FPCore.
#[derive(Clone, Debug, PartialEq)]
pub struct Measurement {
    name: String,
    /// For each input that has a true result, each format's correct decimal digits.
    digits: Vec<Vec<f64>>,
    /// Why each of the other inputs was left out.
    skipped: Vec<&'static str>,
}

const NO_INPUT: &str = "no input passes :pre";
const STEP_LIMIT: &str = "step limit";
const NO_REFERENCE: &str = "no true result";

impl Experiment {
    fn contenders(&self) -> Vec<Contender> {
        let widths = WIDTHS.into_iter().filter(|width| self.widths.contains(width));
        let ours = widths.flat_map(|width| Rounding::ALL.map(|mode| Contender::Ternary(width, mode)));
        ours.chain([Contender::Binary32, Contender::Binary64, Contender::Posit32]).collect()
    }

    /// Measures the FPCore of `file` with this index, on all processors. The result does not
    /// depend on how many there are.
    pub fn measure(&self, file: &File, index: usize) -> Result<Measurement, Diagnostics> {
        let (kernel, domain) = (file.compile(index)?, file.domain(index)?);
        let lone_limit = self.max_steps.saturating_mul(LONE_INPUT);
        let (samples, limit) =
            if domain.is_random() { (self.samples, self.max_steps) } else { (1, lone_limit) };
        let sample = |number: u32| {
            self.score(
                &kernel.code,
                &domain.draw(&mut Random::new(self.seed, number.into())).ok_or(NO_INPUT)?,
                limit,
            )
        };
        let mut scores: Vec<_> = (0..samples.min(TRIAL)).into_par_iter().map(sample).collect();
        if !scores.iter().all(|score| matches!(*score, Err(NO_INPUT | STEP_LIMIT))) {
            scores.par_extend((TRIAL..samples).into_par_iter().map(sample));
        } else if let Some(example) =
            domain.example().filter(|_| domain.is_random() || scores == [Err(NO_INPUT)])
        {
            scores = vec![self.score(&kernel.code, &example, lone_limit)];
        }
        let skipped = scores.iter().filter_map(|score| score.as_ref().err().copied()).collect();
        Ok(Measurement { name: kernel.name, digits: scores.into_iter().flatten().collect(), skipped })
    }

    /// Each format's correct digits at one point. An array has those of its worst element, and a
    /// trap, an infinity or a loop without end has none.
    fn score(&self, code: &Code, point: &[Constant], limit: u64) -> Result<Vec<f64>, &'static str> {
        let truth = reference::results(code, point, limit);
        let truth =
            truth.map_err(|failure| if failure == Failure::StepLimit { STEP_LIMIT } else { NO_REFERENCE })?;
        let digits = |contender: Contender| {
            let Some(results) = contender.results(code, point, limit) else { return 0.0 };
            let each = results
                .iter()
                .zip(&truth)
                .map(|(result, truth)| correct_bits(result, truth) * std::f64::consts::LOG10_2);
            each.fold(EXACT, f64::min)
        };
        Ok(self.contenders().into_iter().map(digits).collect())
    }

    /// The report on some measurements that this experiment made.
    pub fn report(&self, measurements: Vec<Measurement>) -> Report {
        Report { contenders: self.contenders(), measurements }
    }
}

/// -log2 of the relative error of `result`, and at least 0.
fn correct_bits(result: &Dyadic, truth: &Dyadic) -> f64 {
    if result == truth {
        return f64::INFINITY;
    }
    if result.is_zero()
        || truth.is_zero()
        || !(IBig::from(-64)..IBig::from(2)).contains(&(result.log2() - truth.log2()))
    {
        return 0.0;
    }
    let log2 = |x: Dyadic| {
        let whole = x.log2();
        Dyadic::new(&whole - truth.log2(), 0).to_f64() + libm::log2(x.abs().scaled(-whole).to_f64())
    };
    (log2(truth.clone()) - log2(result - truth)).max(0.0)
}
