//! Drawing inputs from an FPCore's domain.

mod landmarks;
mod region;
mod search;
mod survey;
#[cfg(test)]
mod tests;
mod verdict;

use self::{survey::Survey, verdict::Condition};
use crate::{
    fpcore::{Domain, code::Code, real::Reals, term::Term},
    random::Random,
};

/// The most work in the surveys of one domain.
const SURVEY_WORK: u64 = 16_000_000;

/// Whether a point is proved to pass a domain's precondition.
pub(super) fn allows(domain: &Domain, point: &[Term]) -> bool {
    domain.alternatives.iter().any(|clauses| {
        let conditions: Vec<_> = clauses.iter().map(Condition::of).collect();
        verdict::passes(&conditions, &mut Reals::new(SURVEY_WORK), point)
    })
}

/// The inputs that an FPCore's domain allows: a survey of each alternative that may have some.
pub(super) struct Sampler<'a>(Vec<Survey<'a>>);

impl<'a> Sampler<'a> {
    /// Surveys a domain, or that part of it where `body` has a result, unless that is empty.
    pub fn new(domain: &'a Domain, body: Option<&'a Code>) -> Option<Self> {
        let share = SURVEY_WORK / domain.alternatives.len().max(1) as u64;
        let survey =
            |clauses: &'a Vec<_>| Survey::new(&domain.parameters, clauses, body, &mut Reals::new(share));
        let surveys: Vec<_> = domain.alternatives.iter().filter_map(survey).collect();
        (!surveys.is_empty()).then_some(Self(surveys))
    }

    /// Whether any argument is drawn.
    pub fn is_random(&self) -> bool {
        self.0.iter().any(Survey::is_random)
    }

    /// The point with this number, if one that passes turns up, and the work that it took. The
    /// alternatives take turns, and one that has nothing to give hands its turn on.
    pub fn draw(&self, seed: u64, number: usize) -> (Option<Vec<Term>>, u64) {
        let (mut random, mut work, count) = (Random::new(seed, number as u64), 0, self.0.len());
        let mut surveys = self.0.iter().cycle().skip(number % count).take(count);
        (surveys.find_map(|survey| survey.draw(number / count, &mut random, &mut work)), work)
    }
}
