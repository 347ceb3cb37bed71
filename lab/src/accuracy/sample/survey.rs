//! The inputs that one alternative of a precondition allows.
//!
//! A survey finds the regions of each argument. A point is drawn from them, and drawn again while
//! the precondition refuses it. If that keeps failing, the arguments are tied to one another, and
//! are drawn in turn, each from the regions that the earlier ones leave it.

use tfpu_isa_spec::{Dyadic, Op};

use super::{
    region::{Region, is_bounded},
    search::{Search, View},
    verdict::{Condition, Verdict, passes},
};
use crate::{
    fpcore::{
        Clause, Parameter,
        code::{Code, Function, Step},
        real::{Interval, Reals},
        term::Term,
    },
    random::Random,
};

/// The most passes over the arguments.
const PASSES: usize = 12;
/// How often a point is drawn all at once, and then how often in turn.
const AT_ONCE: usize = 400;
const IN_TURN: usize = 16;
/// The most work in each of those two ways.
const DRAW_WORK: u64 = 1_000_000;

/// The regions of the arguments under some conditions.
pub(super) struct Survey<'a> {
    conditions: Vec<Condition<'a>>,
    view: View,
    /// The regions of each argument that is not known.
    regions: Vec<Vec<Region>>,
    /// Whether points that are drawn at once were seen never to pass.
    is_thin: bool,
}

fn hull(regions: &[Region]) -> Option<Interval> {
    regions.iter().map(|region| region.span.clone()).reduce(|all, next| all.hull(&next))
}

impl<'a> Survey<'a> {
    /// Surveys where all the clauses hold and any `body` has a result, unless that is nowhere.
    pub fn new(
        parameters: &[Parameter],
        clauses: &'a [Clause],
        body: Option<&'a Code>,
        reals: &mut Reals,
    ) -> Option<Self> {
        let count = parameters.len();
        let mut survey = Self {
            conditions: clauses.iter().map(Condition::of).collect(),
            view: View {
                known: vec![None; count],
                ranges: vec![Region::everything().span; count],
                is_whole: parameters.iter().map(|parameter| parameter.is_whole).collect(),
            },
            regions: vec![vec![Region::everything()]; count],
            is_thin: false,
        };
        reals.set_precision(256);
        let mut closed = survey.conditions.iter().filter(|condition| condition.axes.is_empty());
        if closed.any(|condition| condition.judge(reals, Vec::new()) == Verdict::Never) {
            return None;
        }
        survey.narrow(reals)?;
        let mut has_changed = survey.find_whole_arguments(reals);
        for (axis, parameter) in parameters.iter().enumerate() {
            if parameter.example.is_some() && !is_bounded(&survey.view.ranges[axis]) {
                survey.view.known[axis].clone_from(&parameter.example);
                has_changed = true;
            }
        }
        survey.conditions.extend(body.map(|code| Condition {
            code,
            axes: (0..count).collect(),
            is_demanded: false,
        }));
        if has_changed || body.is_some() {
            survey.narrow(reals)?;
        }
        let mut random = Random::new(0, 0);
        let probe = |_, _: &mut Reals| Some(survey.draw_at_once(None, &mut random));
        survey.is_thin =
            survey.unknown().len() > 1 && survey.first_to_pass(4 * AT_ONCE, &mut 0, probe).is_none();
        Some(survey)
    }

    fn unknown(&self) -> Vec<usize> {
        (0..self.regions.len()).filter(|&axis| self.view.known[axis].is_none()).collect()
    }

    /// Whether any argument is drawn.
    pub fn is_random(&self) -> bool {
        self.view.known.iter().any(Option::is_none)
    }

    /// Searches each argument in turn, for as long as that narrows one enough to narrow others.
    fn narrow(&mut self, reals: &mut Reals) -> Option<()> {
        let mut unknown = self.unknown();
        for _ in 0..if self.conditions.is_empty() { 0 } else { PASSES } {
            let mut has_narrowed = false;
            for &axis in &unknown {
                let regions = Search::new(reals, &self.conditions, &self.view, axis).regions();
                if reals.fuel() == 0 {
                    return Some(());
                }
                let range = hull(&regions)?;
                has_narrowed |= range.width() < &self.view.ranges[axis].width() * &Dyadic::new(3, -2);
                (self.regions[axis], self.view.ranges[axis]) = (regions, range);
            }
            if !has_narrowed || unknown.len() == 1 {
                break;
            }
            // Bounds spread along a chain of comparisons in both directions.
            unknown.reverse();
        }
        Some(())
    }

    /// Marks as whole each argument that only passes if it is, as in `(== n (floor n))`. It says
    /// whether there was any.
    fn find_whole_arguments(&mut self, reals: &mut Reals) -> bool {
        let is_floor = |step: &Step| matches!(step, Step::Assign { function: Function::Alu(Op::Floor), .. });
        if !self.conditions.iter().any(|condition| condition.code.steps.iter().any(is_floor)) {
            return false;
        }
        let (before, mut random) = (self.view.is_whole.clone(), Random::new(0, 0));
        for axis in self.unknown() {
            let region = Region { span: self.view.ranges[axis].clone(), point: None };
            let mut search = Search::new(reals, &self.conditions, &self.view, axis);
            let mut some_pass = |is_whole| {
                (0..64).any(|_| {
                    let span = region.draw_number(is_whole, &mut random).into();
                    search.judge(&Region { span, point: None }) != Verdict::Never
                })
            };
            let has_stretch = self.regions[axis].iter().any(|region| region.point.is_none());
            let is_whole = has_stretch && !some_pass(false) && some_pass(true);
            self.view.is_whole[axis] |= is_whole;
        }
        self.view.is_whole != before
    }

    /// A value from one of an argument's regions. With an `end`, a whole argument takes that one of
    /// their ends, counting from 0, if they have so many.
    fn pick(&self, axis: usize, regions: &[Region], end: Option<usize>, random: &mut Random) -> Term {
        let is_whole = self.view.is_whole[axis];
        let at_end = end.filter(|_| is_whole).and_then(|end| regions.get(end / 2)?.end(end % 2 == 1));
        at_end.unwrap_or_else(|| random.pick(regions).draw(is_whole, random))
    }

    fn draw_at_once(&self, end: Option<usize>, random: &mut Random) -> Vec<Term> {
        let draw = |(axis, known): (usize, &Option<Term>)| {
            known.clone().unwrap_or_else(|| self.pick(axis, &self.regions[axis], end, random))
        };
        self.view.known.iter().enumerate().map(draw).collect()
    }

    /// A point whose arguments are drawn in turn, each with the earlier ones known: in the order of
    /// their declaration on the first attempt, and then in a random one.
    fn draw_in_turn(
        &self,
        attempt: usize,
        end: Option<usize>,
        reals: &mut Reals,
        random: &mut Random,
    ) -> Option<Vec<Term>> {
        let (mut view, mut order) = (self.view.clone(), self.unknown());
        if attempt > 0 {
            order.sort_by_cached_key(|_| random.bits());
        }
        for (turn, axis) in order.into_iter().enumerate() {
            let regions = match turn {
                0 => self.regions[axis].clone(),
                _ => Search::new(reals, &self.conditions, &view, axis).regions(),
            };
            if regions.is_empty() || reals.fuel() == 0 {
                return None;
            }
            view.known[axis] = Some(self.pick(axis, &regions, end, random));
        }
        view.known.into_iter().collect()
    }

    /// The first point from `draw` that passes, of some numbered attempts. Its cost is added to `work`.
    fn first_to_pass(
        &self,
        attempts: usize,
        work: &mut u64,
        mut draw: impl FnMut(usize, &mut Reals) -> Option<Vec<Term>>,
    ) -> Option<Vec<Term>> {
        let mut reals = Reals::new(DRAW_WORK);
        let point = (0..attempts).find_map(|attempt| {
            reals.spend(1 + self.regions.len() as u64).ok()?;
            draw(attempt, &mut reals).filter(|point| passes(&self.conditions, &mut reals, point))
        });
        *work += DRAW_WORK - reals.fuel();
        point
    }

    /// The point with this number, if one that passes turns up. Its cost is added to `work`.
    pub fn draw(&self, number: usize, random: &mut Random, work: &mut u64) -> Option<Vec<Term>> {
        let [at_once, in_turn] = match self.unknown().len() {
            0 => [1, 0],
            1 => [AT_ONCE, 0],
            _ if self.is_thin => [0, IN_TURN],
            _ => [AT_ONCE, IN_TURN],
        };
        // The first points try the ends of whole ranges, where faults are likeliest.
        let end = |attempt: usize, attempts: usize| (attempt < attempts / 4).then_some(number);
        let point = self.first_to_pass(at_once, work, |attempt, _| {
            Some(self.draw_at_once(end(attempt, at_once), random))
        });
        point.or_else(|| {
            self.first_to_pass(in_turn, work, |attempt, reals| {
                self.draw_in_turn(attempt, end(attempt, in_turn), reals, random)
            })
        })
    }
}
