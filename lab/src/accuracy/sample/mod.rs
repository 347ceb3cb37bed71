//! Drawing inputs from an FPCore's domain.

mod descent;
mod landmarks;
mod line;
mod piece;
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

/// A side of an `or` is rare if none of so many even points lies in it, or of those that turn up
/// in so many attempts.
const RARE: usize = 256;
const RARE_ATTEMPTS: usize = 100_000;

/// Rare sides together have one turn in so many.
const RARE_TURN: usize = 8;

/// Whether a point is proved to pass a domain's precondition.
pub(super) fn allows(domain: &Domain, point: &[Term]) -> bool {
    let conditions: Vec<_> = domain.precondition.clauses.iter().map(Condition::of).collect();
    verdict::passes(&conditions, &mut Reals::new(SURVEY_WORK), point)
}

/// The inputs that an FPCore's domain allows.
pub(super) struct Sampler<'a> {
    /// The whole precondition, or else each of its alternatives that may have some input.
    surveys: Vec<Survey<'a>>,
    /// The alternatives that even draws from the whole would miss.
    rare: Vec<Survey<'a>>,
}

impl<'a> Sampler<'a> {
    /// Surveys a domain, or that part of it where `body` has a result, unless that is empty.
    pub fn new(domain: &'a Domain, body: Option<&'a Code>) -> Option<Self> {
        let survey = |clauses, work| Survey::new(&domain.parameters, clauses, body, &mut Reals::new(work));
        let (clauses, alternatives) = (&domain.precondition.clauses, &domain.precondition.alternatives);
        let whole = match survey(clauses, SURVEY_WORK) {
            Some(whole) if alternatives.len() == 1 || !whole.is_random() => {
                return Some(Self { surveys: vec![whole], rare: Vec::new() });
            }
            None if alternatives.len() == 1 => return None,
            whole => whole.filter(Survey::is_even),
        };
        let share = SURVEY_WORK / alternatives.len() as u64;
        let mut sides: Vec<_> = alternatives.iter().filter_map(|clauses| survey(clauses, share)).collect();
        let Some(whole) = whole else {
            return (!sides.is_empty()).then_some(Self { surveys: sides, rare: Vec::new() });
        };
        let (points, mut reals) = (whole.even_points(RARE, RARE_ATTEMPTS), Reals::new(SURVEY_WORK));
        sides.retain(|side| !points.iter().any(|point| side.allows(point, &mut reals)));
        Some(Self { surveys: vec![whole], rare: sides })
    }

    /// Whether any argument is drawn.
    pub fn is_random(&self) -> bool {
        self.surveys.iter().any(Survey::is_random)
    }

    /// Whether some inputs come only from what a search happened to settle.
    pub fn is_partial(&self) -> bool {
        self.surveys.iter().chain(&self.rare).any(Survey::is_partial)
    }

    /// The point with this number, if one that passes turns up, and the work that it took. The
    /// alternatives take turns, and one that has nothing to give hands its turn on.
    pub fn draw(&self, seed: u64, number: usize) -> (Option<Vec<Term>>, u64) {
        let (mut random, mut work) = (Random::new(seed, number as u64), 0);
        let mut in_turns = |surveys: &[Survey], number: usize| {
            let count = surveys.len();
            let mut surveys = surveys.iter().cycle().skip(number.checked_rem(count)?).take(count);
            surveys.find_map(|survey| survey.draw(number / count, &mut random, &mut work))
        };
        let rare =
            if number % RARE_TURN == RARE_TURN - 1 { in_turns(&self.rare, number / RARE_TURN) } else { None };
        (rare.or_else(|| in_turns(&self.surveys, number)), work)
    }
}
