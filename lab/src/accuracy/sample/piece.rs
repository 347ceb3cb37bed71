//! The points and gaps that a search cuts a line into, and the regions that they make up.

use std::ops::Range;

use tfpu_isa_spec::{Dyadic, IBig};

use super::{
    region::{Region, far, is_far, shared_bits},
    verdict::Verdict,
};
use crate::fpcore::real::Interval;

/// A gap is not cut once its ends agree in so many bits, and is judged without so fine a rim.
pub(super) const FINEST: usize = 256;

/// A point or an open gap, and whether the conditions hold in it.
pub(super) struct Piece {
    /// Its numbers.
    pub region: Region,
    /// The points on either side, if it is a gap.
    pub gap: Option<Interval>,
    pub verdict: Verdict,
}

pub(super) fn precision(span: &Interval) -> usize {
    FINEST + 64 + shared_bits(span)
}

/// An open gap without its rim.
pub(super) fn inside(gap: &Interval) -> Interval {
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

/// A short number about halfway along a bounded gap, unless the gap is too fine.
pub(super) fn halfway(gap: &Interval) -> Option<Dyadic> {
    let unit = gap.width().log2() - 1_u8;
    let sum = Interval::from(gap.low.clone()).add(&gap.high.clone().into(), precision(gap)).low;
    let units = (sum.to_fixed(-&unit) + 1_u8) >> 1;
    Some(Dyadic::new(units, unit)).filter(|x| shared_bits(gap) < FINEST && gap.low < *x && *x < gap.high)
}

/// A short number near the middle of a gap that does not cross zero, unless the gap is too fine or
/// has exponents past `reach`. Exponents are doubled or halved before significands are looked at.
pub(super) fn middle(gap: &Interval, reach: &IBig) -> Option<Dyadic> {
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
        return halfway(gap);
    };
    Some(Dyadic::new(1, exponent))
}

/// The places of each run of pieces that are not ruled out.
pub(super) fn runs(pieces: &[Piece]) -> Vec<Range<usize>> {
    let is_alive = |piece: &Piece| piece.verdict != Verdict::Never;
    let mut end = 0;
    let groups = pieces.chunk_by(|x, y| is_alive(x) == is_alive(y)).map(|group| {
        end += group.len();
        end - group.len()..end
    });
    groups.filter(|run| is_alive(&pieces[run.start])).collect()
}

fn is_witness(piece: &Piece) -> bool {
    piece.verdict == Verdict::Always || (piece.gap.is_none() && piece.verdict == Verdict::Perhaps)
}

/// The runs that are believed, or all if none is. Intervals overestimate, and so leave doubt where
/// nothing passes. A run is believed once a point of it has survived, or a whole gap has passed.
pub(super) fn likeliest_runs(pieces: &[Piece]) -> Vec<Range<usize>> {
    let (believed, doubted): (Vec<_>, Vec<_>) =
        runs(pieces).into_iter().partition(|run| pieces[run.clone()].iter().any(is_witness));
    if believed.is_empty() { doubted } else { believed }
}

pub(super) fn span(run: &[Piece]) -> Interval {
    run[0].region.span.hull(&run[run.len() - 1].region.span)
}

/// All runs but those that are mere doubt: nothing in them passed, and they can be cut no further.
fn possible_runs(pieces: &[Piece], reach: &IBig) -> Vec<Range<usize>> {
    let is_open = |piece: &Piece| piece.gap.as_ref().is_some_and(|gap| middle(gap, reach).is_some());
    let is_possible = |run: &Range<usize>| {
        let run = &pieces[run.clone()];
        run.iter().any(is_witness) || (run.iter().any(is_open) && !is_speck(&span(run)))
    };
    let (possible, doubted): (Vec<_>, Vec<_>) =
        joined(pieces, runs(pieces)).into_iter().partition(is_possible);
    if possible.is_empty() { doubted } else { possible }
}

/// Whether a span is so thin that it may be only the doubt around a point.
pub(super) fn is_speck(span: &Interval) -> bool {
    span.is_narrow(FINEST - 32)
}

/// One missing point, as in `(!= x 0)`, does not divide a run.
fn joined(pieces: &[Piece], runs: Vec<Range<usize>>) -> Vec<Range<usize>> {
    let mut joined: Vec<Range<usize>> = Vec::new();
    for run in runs {
        match joined.last_mut() {
            Some(last) if last.end + 1 == run.start && pieces[last.end].gap.is_none() => last.end = run.end,
            _ => joined.push(run),
        }
    }
    joined
}

/// The regions that some pieces make up. With `drops_doubt`, they may leave out some that passes.
pub(super) fn regions(pieces: &[Piece], reach: &IBig, drops_doubt: bool) -> Vec<Region> {
    let runs =
        if drops_doubt { joined(pieces, likeliest_runs(pieces)) } else { possible_runs(pieces, reach) };
    let mut regions = Vec::new();
    for run in runs.into_iter().map(|run| &pieces[run]) {
        if run.len() > 1 || run[0].gap.is_some() {
            regions.push(Region { span: span(run), point: None });
        }
        if run.len() == 1 || is_speck(&span(run)) {
            let points = run.iter().filter(|piece| piece.gap.is_none() && piece.verdict != Verdict::Never);
            regions.extend(points.map(|piece| piece.region.clone()));
        }
    }
    regions
}
