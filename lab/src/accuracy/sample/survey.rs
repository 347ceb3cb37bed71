//! The inputs that one alternative of a precondition allows.
//!
//! A survey finds the regions of each argument. A point is drawn from them, and drawn again while
//! the precondition refuses it. If hardly any point passes, the arguments are drawn in turn, each
//! by a search of what the earlier ones leave it.

use tfpu_isa_spec::{Dyadic, Op};

use super::{
    descent,
    line::Line,
    region::{Region, is_bounded},
    search::{MAX_PIECES, Search, View},
    verdict::{Condition, Verdict, passes},
};
use crate::{
    fpcore::{
        Clause, Parameter,
        code::{Code, Function, Step},
        real::Reals,
        term::Term,
    },
    random::Random,
};

/// The most passes over the arguments.
const PASSES: usize = 12;
/// Points are drawn all at once if [`PASSING`] of so many such points pass.
const PROBES: usize = 12_000;
const PASSING: usize = 3;
/// How often a point is drawn all at once, and then how often in turn.
const AT_ONCE: usize = 20_000;
const IN_TURN: usize = 16;
/// The most work in each of those two ways.
const DRAW_WORK: u64 = 1_000_000;

/// The regions of the arguments under some conditions.
pub(super) struct Survey<'a> {
    conditions: Vec<Condition<'a>>,
    view: View,
    /// The regions of each argument that is not known.
    lines: Vec<Line>,
    /// Whether points that are drawn at once hardly ever pass.
    is_thin: bool,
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
        let (choices, conditions): (Vec<_>, Vec<_>) =
            clauses.iter().map(Condition::of).partition(|condition| condition.is_choice);
        reals.set_precision(256);
        let mut closed = conditions.iter().chain(&choices).filter(|condition| condition.axes.is_empty());
        if closed.any(|condition| condition.judge(reals, Vec::new()) == Verdict::Never) {
            return None;
        }
        let mut survey = Self {
            conditions,
            view: View {
                known: vec![None; count],
                ranges: vec![Region::everything().span; count],
                is_whole: parameters.iter().map(|parameter| parameter.is_whole).collect(),
                is_framed: vec![false; count],
                drops_doubt: false,
            },
            lines: parameters.iter().map(|parameter| Line::everything(parameter.is_whole)).collect(),
            is_thin: false,
        };
        // Every argument gets its plain bounds before any can use up the work.
        survey.pass(&survey.unknown(), 0, reals)?;
        survey.narrow(reals)?;
        survey.view.is_framed = survey.view.ranges.iter().map(is_bounded).collect();
        if !choices.is_empty() {
            survey.conditions.extend(choices);
            survey.narrow(reals)?;
        }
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
            is_choice: false,
        }));
        if has_changed || body.is_some() {
            survey.narrow(reals)?;
        }
        if !survey.probe() {
            survey.view.drops_doubt = true;
            survey.narrow(reals)?;
            survey.view.drops_doubt = survey.probe();
        }
        Some(survey)
    }

    /// Settles how points are drawn, and says whether any turn up.
    fn probe(&mut self) -> bool {
        if !self.is_random() {
            return true;
        }
        self.is_thin = self.even_points(PASSING, PROBES).len() < PASSING;
        !self.is_thin
            || (2..4).any(|number| self.draw(number, &mut Random::new(0, number as u64), &mut 0).is_some())
    }

    /// Up to `count` points that pass, of so many that are drawn at once.
    pub fn even_points(&self, count: usize, attempts: usize) -> Vec<Vec<Term>> {
        let (mut random, mut reals) = (Random::new(0, 0), Reals::new(2 * DRAW_WORK));
        let points = (0..attempts).map_while(|_| {
            reals.spend(1 + self.lines.len() as u64).ok()?;
            Some(Some(self.draw_at_once(None, &mut random)).filter(|point| self.allows(point, &mut reals)))
        });
        points.flatten().take(count).collect()
    }

    pub fn allows(&self, point: &[Term], reals: &mut Reals) -> bool {
        passes(&self.conditions, reals, point)
    }

    fn unknown(&self) -> Vec<usize> {
        (0..self.lines.len()).filter(|&axis| self.view.known[axis].is_none()).collect()
    }

    /// Whether any argument is drawn.
    pub fn is_random(&self) -> bool {
        self.view.known.iter().any(Option::is_none)
    }

    /// Whether its points are even over all that passes within bounds that no choice sets.
    pub fn is_even(&self) -> bool {
        !self.is_thin && !self.is_partial() && self.unknown().iter().all(|&axis| self.view.is_framed[axis])
    }

    /// Whether its points come only from what the search happened to settle.
    pub fn is_partial(&self) -> bool {
        self.view.drops_doubt
    }

    /// Searches each argument in turn, for as long as that narrows one enough to narrow others.
    fn narrow(&mut self, reals: &mut Reals) -> Option<()> {
        let mut unknown = self.unknown();
        for _ in 0..PASSES {
            if !self.pass(&unknown, MAX_PIECES, reals)? || unknown.len() == 1 {
                break;
            }
            // Bounds spread along a chain of comparisons in both directions.
            unknown.reverse();
        }
        Some(())
    }

    /// Searches some arguments once, and says whether that narrowed any by much.
    fn pass(&mut self, axes: &[usize], room: usize, reals: &mut Reals) -> Option<bool> {
        let mut has_narrowed = false;
        for &axis in if self.conditions.is_empty() { &[] } else { axes } {
            let line = Search::new(reals, &self.conditions, &self.view, axis).line(room);
            if reals.fuel() == 0 {
                return Some(false);
            }
            self.lines[axis] = line?;
            let range = self.lines[axis].span();
            has_narrowed |= range.width() < &self.view.ranges[axis].width() * &Dyadic::new(3, -2);
            self.view.ranges[axis] = range;
        }
        Some(has_narrowed)
    }

    /// Marks as whole each argument that only passes if it is, as in `(== n (floor n))`. It says
    /// whether there was any.
    ///
    /// That other numbers seldom pass is not enough. Around each whole number that is tried, all of
    /// them must be ruled out.
    fn find_whole_arguments(&mut self, reals: &mut Reals) -> bool {
        let cuts = [Op::Floor, Op::Ceil, Op::Trunc, Op::Round, Op::NearbyInt, Op::Fmod, Op::Remainder];
        let is_cut = |step: &Step| matches!(step, Step::Assign { function: Function::Alu(op), .. } if cuts.contains(op));
        if !self.conditions.iter().any(|condition| condition.code.steps.iter().any(is_cut)) {
            return false;
        }
        let (before, mut random) = (self.view.is_whole.clone(), Random::new(0, 0));
        for axis in self.unknown().into_iter().filter(|&axis| !before[axis] && self.lines[axis].has_stretch())
        {
            let range = Region { span: self.view.ranges[axis].clone(), point: None };
            let numbers: Vec<_> = (0..64).map(|_| range.draw_number(true, &mut random)).collect();
            let mut search = Search::new(reals, &self.conditions, &self.view, axis);
            let may_pass = |x: &Dyadic| search.judge(&Region::exactly(x.clone())) != Verdict::Never;
            self.view.is_whole[axis] =
                numbers.iter().any(may_pass) && numbers.iter().all(|x| search.is_alone(x));
        }
        self.view.is_whole != before
    }

    /// A point whose arguments are drawn each on its own. A whole one takes any such `end`.
    fn draw_at_once(&self, end: Option<usize>, random: &mut Random) -> Vec<Term> {
        let draw = |(known, line): (&Option<Term>, &Line)| {
            known.clone().or_else(|| line.end(end?)).unwrap_or_else(|| line.draw(random))
        };
        self.view.known.iter().zip(&self.lines).map(draw).collect()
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
            let mut search = Search::new(reals, &self.conditions, &view, axis);
            let line = if turn == 0 { self.lines[axis].clone() } else { search.line(MAX_PIECES)? };
            let value =
                end.and_then(|end| line.end(end)).or_else(|| descent::find(&mut search, &line, random))?;
            if reals.fuel() == 0 {
                return None;
            }
            view.known[axis] = Some(value);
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
            reals.spend(1 + self.lines.len() as u64).ok()?;
            draw(attempt, &mut reals).filter(|point| self.allows(point, &mut reals))
        });
        *work += DRAW_WORK - reals.fuel();
        point
    }

    /// The point with this number, if one that passes turns up. Its cost is added to `work`.
    pub fn draw(&self, number: usize, random: &mut Random, work: &mut u64) -> Option<Vec<Term>> {
        let [at_once, in_turn] = match () {
            () if !self.is_random() => [1, 0],
            () if self.is_thin => [0, IN_TURN],
            () => [AT_ONCE, IN_TURN],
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
