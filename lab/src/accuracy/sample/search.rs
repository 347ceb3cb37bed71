//! The search along one argument for the regions where conditions may hold.
//!
//! The line is cut at the argument's landmarks into points and the open gaps between them. Each
//! piece is judged with the other arguments anywhere in their ranges. Gaps that are left in doubt
//! are then cut again: a few anywhere, to find holes, and then those at the edge of a run of
//! surviving pieces, until that edge is known closely beside the run's length.

use std::{cmp::Ordering, ops::Range};

use tfpu_isa_spec::{Dyadic, IBig};

use super::{
    landmarks,
    region::{Region, far, is_bounded, is_far, shared_bits},
    verdict::{Condition, Verdict},
};
use crate::fpcore::{
    real::{Fraction, Interval, Reals},
    term::Term,
};

/// The most pieces of one line.
const MAX_PIECES: usize = 2000;
/// Gaps are cut anywhere until there are so many more pieces than at the start.
const BROAD_PIECES: usize = 48;
/// An edge is placed to within 2 to the minus this of its run's length.
const EDGE_BITS: i32 = 24;
/// A gap is not cut once its ends agree in so many bits, and is judged without so fine a rim.
const FINEST: usize = 256;
/// The exponents that are searched reach this far past those of the landmarks.
const EXPONENTS: i32 = 1100;
/// The precisions at which landmarks are told apart.
const LANDMARK_BITS: [usize; 4] = [512, 2048, 8192, 32768];

/// What is known of all the arguments.
#[derive(Clone)]
pub(super) struct View {
    /// The value of each that has one.
    pub known: Vec<Option<Term>>,
    /// The range of each of the others.
    pub ranges: Vec<Interval>,
    pub is_whole: Vec<bool>,
}

struct Piece {
    /// Its numbers.
    region: Region,
    /// The points on either side, if it is a gap.
    gap: Option<Interval>,
    verdict: Verdict,
}

/// A search along one argument.
pub(super) struct Search<'a> {
    reals: &'a mut Reals,
    /// Those that the argument is in.
    conditions: Vec<&'a Condition<'a>>,
    view: &'a View,
    axis: usize,
    is_whole: bool,
    /// The precision that the landmarks took, and so the least at which pieces are judged.
    bits: usize,
}

fn precision(span: &Interval) -> usize {
    FINEST + 64 + shared_bits(span)
}

/// An open gap without its rim.
fn inside(gap: &Interval) -> Interval {
    let rim = |end: &Dyadic| {
        let rim = if end.is_zero() { Dyadic::new(1, -far().log2()) } else { end.abs() };
        Interval::from(rim.min(gap.width()).scaled(-IBig::from(FINEST)))
    };
    let (low, high) = (Interval::from(gap.low.clone()), Interval::from(gap.high.clone()));
    Interval {
        low: low.add(&rim(&gap.low), precision(gap)).high,
        high: high.sub(&rim(&gap.high), precision(gap)).low,
    }
}

/// A short number near the middle of a gap that does not cross zero, unless the gap is too fine or
/// has exponents past `reach`. Exponents are doubled or halved before significands are looked at.
fn middle(gap: &Interval, reach: &IBig) -> Option<Dyadic> {
    if gap.low.is_negative() {
        return middle(&-gap.clone(), reach).map(|x| -x);
    }
    let (least, greatest) = (gap.low.log2(), gap.high.log2());
    let exponent = if gap.low.is_zero() {
        (greatest > -reach).then(|| (greatest * 2_u8 - 1_u8).min(IBig::NEG_ONE))?
    } else if is_far(&gap.high) {
        (least < *reach).then(|| (least * 2_u8 + 1_u8).max(IBig::ZERO))?
    } else if &greatest - &least > IBig::ONE {
        (least + greatest) >> 1
    } else {
        let unit = gap.width().log2() - 1_u8;
        let units = ((&gap.low + &gap.high).to_fixed(-&unit) + 1_u8) >> 1;
        return (shared_bits(gap) < FINEST).then(|| Dyadic::new(units, unit));
    };
    Some(Dyadic::new(1, exponent))
}

/// The places of each run of pieces that are not ruled out.
fn runs(pieces: &[Piece]) -> Vec<Range<usize>> {
    let is_alive = |piece: &Piece| piece.verdict != Verdict::Never;
    let mut end = 0;
    let groups = pieces.chunk_by(|x, y| is_alive(x) == is_alive(y)).map(|group| {
        end += group.len();
        end - group.len()..end
    });
    groups.filter(|run| is_alive(&pieces[run.start])).collect()
}

/// The runs that are believed, or all if none is. Intervals overestimate, and so leave doubt where
/// nothing passes. A run is believed once a point of it has survived, or a whole gap has passed.
fn likeliest_runs(pieces: &[Piece]) -> Vec<Range<usize>> {
    let is_witness = |piece: &Piece| piece.gap.is_none() || piece.verdict == Verdict::Always;
    let (believed, doubted): (Vec<_>, Vec<_>) =
        runs(pieces).into_iter().partition(|run| pieces[run.clone()].iter().any(is_witness));
    if believed.is_empty() { doubted } else { believed }
}

fn span(run: &[Piece]) -> Interval {
    run[0].region.span.hull(&run[run.len() - 1].region.span)
}

/// The regions that some pieces make up.
fn regions(pieces: &[Piece]) -> Vec<Region> {
    let mut joined: Vec<Range<usize>> = Vec::new();
    for run in likeliest_runs(pieces) {
        match joined.last_mut() {
            // One missing point, as in `(!= x 0)`, does not divide a region.
            Some(last) if last.end + 1 == run.start && pieces[last.end].gap.is_none() => last.end = run.end,
            _ => joined.push(run),
        }
    }
    let mut regions = Vec::new();
    for run in joined.into_iter().map(|run| &pieces[run]) {
        if run.len() > 1 || run[0].gap.is_some() {
            regions.push(Region { span: span(run), point: None });
        }
        // A very thin run may be only the doubt around a point.
        if run.len() == 1 || span(run).is_narrow(FINEST - 32) {
            let points = run.iter().filter(|piece| piece.gap.is_none() && piece.verdict != Verdict::Never);
            regions.extend(points.map(|piece| piece.region.clone()));
        }
    }
    regions
}

fn exactly(x: Dyadic) -> Region {
    Region { span: x.clone().into(), point: Some(Term::Dyadic(x)) }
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

    fn point(&mut self, region: Region) -> Option<Piece> {
        let is_possible = !self.is_whole || Fraction::from(region.span.low.clone()).is_whole();
        is_possible.then(|| Piece { verdict: self.judge(&region), region, gap: None })
    }

    fn gap(&mut self, low: &Dyadic, high: &Dyadic) -> Option<Piece> {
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
                *mark = exactly(mark.span.ceil().low);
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
            pieces.extend(self.point(exactly(middle.clone())));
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

    /// The regions of the argument, in order. It has none if the conditions can never hold.
    pub fn regions(&mut self) -> Vec<Region> {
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
            let has_room = pieces.len() < MAX_PIECES && self.reals.spend(pieces.len() as u64 / 16).is_ok();
            if !has_room || !self.cut(&mut pieces, &chosen, &reach) {
                break;
            }
        }
        regions(&pieces)
    }
}
