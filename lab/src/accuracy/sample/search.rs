//! The search along one argument for the regions where conditions may hold.
//!
//! The line is cut at the argument's landmarks into points and the open gaps between them. Each
//! piece is judged with the other arguments anywhere in their ranges. Gaps that are left in doubt
//! are then cut again: a few anywhere, to find holes, and then those at the edge of a run of
//! surviving pieces, until that edge is known closely beside the run's length.
//!
//! The regions hold all that passes, however early the search stops, and may hold much that does not.

use std::cmp::Ordering;

use tfpu_isa_spec::{Dyadic, IBig};

use super::{
    landmarks,
    line::{Line, is_out_of_reach},
    piece::{FINEST, Piece, inside, is_speck, likeliest_runs, middle, precision, regions, runs, span},
    region::{Region, far, is_bounded},
    verdict::{Condition, Verdict},
};
use crate::{
    fpcore::{
        real::{Fraction, Interval, Reals},
        term::Term,
    },
    random::Random,
};

/// The most pieces of one line.
pub(super) const MAX_PIECES: usize = 2000;
/// Gaps are cut anywhere until there are so many more pieces than at the start.
const BROAD_PIECES: usize = 48;
/// An edge is placed to within 2 to the minus this of its run's length.
const EDGE_BITS: i32 = 24;
/// The exponents that are searched reach this far past those of the landmarks.
const EXPONENTS: i32 = 1100;
/// The precisions at which landmarks are told apart.
const LANDMARK_BITS: [usize; 4] = [512, 2048, 8192, 32768];
/// A region is solid if none of so many of its numbers is ruled out.
const SOLID: usize = 32;

/// What is known of all the arguments.
#[derive(Clone)]
pub(super) struct View {
    /// The value of each that has one.
    pub known: Vec<Option<Term>>,
    /// The range of each of the others.
    pub ranges: Vec<Interval>,
    pub is_whole: Vec<bool>,
    /// Whether each is bounded by the conditions that are no choice.
    pub is_framed: Vec<bool>,
    /// Whether to give up the parts where nothing was seen to pass, though something might.
    pub drops_doubt: bool,
}

/// A search along one argument.
pub(super) struct Search<'a> {
    reals: &'a mut Reals,
    /// Those that the argument is in.
    conditions: Vec<&'a Condition<'a>>,
    view: &'a View,
    axis: usize,
    pub is_whole: bool,
    /// The precision that the landmarks took, and so the least at which pieces are judged.
    bits: usize,
}

/// The points of some terms, in order and apart, and whether more precision might give more.
fn place(reals: &mut Reals, terms: &[Term], bits: usize) -> (Vec<Region>, bool) {
    let (mut placed, mut is_in_doubt) = (Vec::new(), false);
    for term in terms {
        let located = term.value(reals).and_then(|value| {
            value.check_known(FINEST + 64)?;
            Ok((Region { span: value.bounds(bits)?.into_owned(), point: Some(term.clone()) }, value))
        });
        is_in_doubt |= located.as_ref().is_err_and(|failure| failure.is_doubt());
        placed.extend(located.ok().filter(|(region, _)| is_bounded(&region.span)));
    }
    placed.sort_by(|x, y| x.0.span.low.cmp(&y.0.span.low));
    placed.dedup_by(|next, kept| {
        let overlaps = next.0.span.low <= kept.0.span.high;
        is_in_doubt |= overlaps && reals.order(&next.1, &kept.1) != Ok([Ordering::Equal; 2]);
        overlaps
    });
    (placed.into_iter().map(|(region, _)| region).collect(), is_in_doubt)
}

impl<'a> Search<'a> {
    pub fn new(reals: &'a mut Reals, conditions: &'a [Condition<'a>], view: &'a View, axis: usize) -> Self {
        reals.spend(conditions.len() as u64 / 16).ok();
        let conditions = conditions.iter().filter(|condition| condition.axes.contains(&axis)).collect();
        Self { reals, conditions, view, axis, is_whole: view.is_whole[axis], bits: LANDMARK_BITS[0] }
    }

    pub fn judge(&mut self, region: &Region) -> Verdict {
        let mut verdict = Verdict::Always;
        self.reals.set_precision(precision(&region.span).max(self.bits));
        for condition in &self.conditions {
            if verdict == Verdict::Never || self.reals.spend(condition.overhead()).is_err() {
                return verdict.min(Verdict::Perhaps);
            }
            let argument = |&index: &usize| {
                let (term, range) = if index == self.axis {
                    (&region.point, &region.span)
                } else {
                    (&self.view.known[index], &self.view.ranges[index])
                };
                term.as_ref().map_or_else(|| Ok(range.clone().into()), |term| term.value(self.reals))
            };
            let arguments = condition.axes.iter().map(argument).collect();
            verdict = verdict.min(condition.judge(self.reals, arguments));
        }
        verdict
    }

    pub fn point(&mut self, region: Region) -> Option<Piece> {
        let is_possible = !self.is_whole || Fraction::from(region.span.low.clone()).is_whole();
        is_possible.then(|| Piece { verdict: self.judge(&region), region, gap: None })
    }

    pub fn gap(&mut self, low: &Dyadic, high: &Dyadic) -> Option<Piece> {
        let gap = Interval { low: low.clone(), high: high.clone() };
        let mut span = inside(&gap);
        if self.is_whole {
            span = Interval { low: span.ceil().low, high: span.floor().high };
        }
        let region = Region { span, point: None };
        (region.span.low <= region.span.high).then(|| Piece {
            verdict: self.judge(&region),
            region,
            gap: Some(gap),
        })
    }

    /// Whether all other numbers less than 1 from `x` are ruled out.
    pub fn is_alone(&mut self, x: &Dyadic) -> bool {
        let bits = precision(&x.clone().into()) + usize::from(u16::try_from(x.log2()).unwrap_or(0));
        let ends = [-2, -1, 0, 1, 2]
            .map(|halves| Interval::from(x.clone()).add(&Dyadic::new(halves, -1).into(), bits).low);
        let mut pieces: Vec<_> = ends.windows(2).map(|pair| self.gap(&pair[0], &pair[1])).collect();
        pieces.extend([1, 3].map(|half| self.point(Region::exactly(ends[half].clone()))));
        pieces.iter().flatten().all(|piece| piece.verdict == Verdict::Never)
    }

    /// Zero and the landmarks, in order and apart.
    fn landmarks(&mut self) -> Vec<Region> {
        let mut terms = vec![Term::Dyadic(Dyadic::ZERO)];
        for condition in &self.conditions {
            let known: Vec<_> = condition.axes.iter().map(|&axis| self.view.known[axis].clone()).collect();
            let unknown = condition.axes.partition_point(|&axis| axis < self.axis);
            let (found, work) = landmarks::find(condition.code, &known, unknown);
            self.reals.spend(work as u64).ok();
            terms.extend(found.into_iter().take(MAX_PIECES));
        }
        // Among whole numbers, a landmark must be placed to within one.
        let is_whole = self.is_whole;
        let is_blurred = |mark: &Region| is_whole && mark.span.width() >= Dyadic::ONE;
        let blurred = |marks: &[Region]| marks.iter().filter(|mark| is_blurred(mark)).count();
        let mut marks = Vec::new();
        for bits in LANDMARK_BITS {
            self.reals.set_precision(bits);
            let (placed, is_in_doubt) = place(self.reals, &terms, bits);
            if placed.len() > marks.len()
                || (placed.len() == marks.len() && blurred(&placed) < blurred(&marks))
            {
                (marks, self.bits) = (placed, bits);
            }
            if !is_in_doubt && blurred(&marks) == 0 {
                break;
            }
        }
        if self.is_whole {
            for mark in marks.iter_mut().filter(|mark| !is_blurred(mark)) {
                *mark = Region::exactly(mark.span.ceil().low);
            }
            marks.dedup_by(|next, kept| next.span.low <= kept.span.high);
        }
        marks
    }

    /// Cuts each gap in doubt that is `chosen`, and says whether there was any.
    fn cut(&mut self, pieces: &mut Vec<Piece>, chosen: &[bool], reach: &IBig) -> bool {
        let mut has_cut = false;
        for (piece, &is_chosen) in std::mem::take(pieces).into_iter().zip(chosen) {
            let is_wanted = is_chosen && piece.verdict == Verdict::Perhaps;
            let is_divisible = piece.region.span.low < piece.region.span.high;
            let gap = piece.gap.as_ref().filter(|_| is_wanted && is_divisible);
            let Some((gap, middle)) = gap.and_then(|gap| Some((gap, middle(gap, reach)?))) else {
                pieces.push(piece);
                continue;
            };
            pieces.extend(self.gap(&gap.low, &middle));
            pieces.extend(self.point(Region::exactly(middle.clone())));
            pieces.extend(self.gap(&middle, &gap.high));
            has_cut = true;
        }
        has_cut
    }

    /// Which pieces are at the edge of a run, and still wide beside it.
    fn rough_edges(&self, pieces: &[Piece]) -> Vec<bool> {
        let mut chosen = vec![false; pieces.len()];
        // What room is left goes to the runs that will be used.
        for run in if pieces.len() < MAX_PIECES / 4 { runs(pieces) } else { likeliest_runs(pieces) } {
            let whole = span(&pieces[run.clone()]);
            for (index, end) in [(run.start, &whole.low), (run.end - 1, &whole.high)] {
                let length = if is_bounded(&whole) { whole.width() } else { end.abs().max(Dyadic::ONE) };
                chosen[index] |=
                    self.is_whole || pieces[index].region.span.width() > length.scaled(-EDGE_BITS);
            }
        }
        chosen
    }

    /// Whether a region has no holes to speak of.
    fn is_solid(&mut self, region: &Region) -> bool {
        let mut random = Random::new(0, 0);
        (0..SOLID).all(|_| {
            let span = region.draw_number(self.is_whole, &mut random).into();
            self.judge(&Region { span, point: None }) != Verdict::Never
        })
    }

    /// The regions of the argument, from about `room` pieces, unless the conditions can never hold.
    ///
    /// They are equally likely if they are all points, or if nothing plain bounds them and they are
    /// the cases of a choice, or too far apart for one draw. The search must then have listed them all.
    pub fn line(&mut self, room: usize) -> Option<Line> {
        let (pieces, reach) = self.pieces(room);
        let regions = regions(&pieces, &reach, self.view.drops_doubt);
        if regions.is_empty() {
            return None;
        }
        let mut stretches =
            regions.iter().filter(|region| region.point.is_none() && !is_speck(&region.span)).peekable();
        let lists_cases = regions.len() > 1
            && pieces.len() < room
            && !self.view.is_framed[self.axis]
            && (self.conditions.iter().any(|condition| condition.is_choice) || is_out_of_reach(&regions));
        let are_separate = self.view.drops_doubt
            || (stretches.peek().is_none() && !self.is_whole)
            || (lists_cases && stretches.all(|region| self.is_solid(region)));
        Some(if are_separate {
            Line::separate(&regions, self.is_whole)
        } else {
            Line::even(&regions, self.is_whole)
        })
    }

    /// The pieces of the whole line, in order, and the greatest exponent that was searched.
    fn pieces(&mut self, room: usize) -> (Vec<Piece>, IBig) {
        let marks = self.landmarks();
        let exponents = marks.iter().map(|mark| mark.span.low.log2());
        let reach =
            exponents.map(|exponent| (-&exponent).max(exponent)).max().unwrap_or_default() + EXPONENTS;
        let (mut pieces, mut from) = (Vec::new(), -far());
        for mark in marks {
            pieces.extend(self.gap(&from, &mark.span.low));
            from = mark.span.high.clone();
            pieces.extend(self.point(mark));
        }
        pieces.extend(self.gap(&from, &far()));

        let broad_limit = pieces.len() + BROAD_PIECES;
        // The rounds are counted because cutting whole numbers does not always add a piece.
        for _ in 0..MAX_PIECES {
            let is_broad = pieces.len() < broad_limit;
            let chosen = if is_broad { vec![true; pieces.len()] } else { self.rough_edges(&pieces) };
            let has_room = pieces.len() < room && self.reals.spend(pieces.len() as u64 / 16).is_ok();
            if !has_room || !self.cut(&mut pieces, &chosen, &reach) {
                break;
            }
        }
        (pieces, reach)
    }
}
