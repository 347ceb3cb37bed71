//! Finding a value of one argument where too little passes for drawing alone to meet it.
//!
//! A range may hold more regions than any search could list, as where `(- x (floor x))` must be
//! below 1e-9. Each descent halves the range afresh, goes into a random half that is not ruled out,
//! and turns back at a dead end. So no part is favoured for having been searched before. A region
//! that stands alone is likelier than one in a crowd.

use tfpu_isa_spec::Dyadic;

use super::{
    line::Line,
    piece::{Piece, halfway},
    region::{Region, is_bounded},
    search::Search,
    verdict::Verdict,
};
use crate::{
    fpcore::{real::Interval, term::Term},
    random::Random,
};

/// How many numbers are tried in a range before it is halved.
const TRIES: usize = 4;
/// The most ranges that are halved for one value.
const MAX_CUTS: usize = 2000;
/// The most descents for one value.
const DESCENTS: usize = 32;

/// A value from `line` that is not ruled out, if one turns up.
pub(super) fn find(search: &mut Search, line: &Line, random: &mut Random) -> Option<Term> {
    let mut cuts = MAX_CUTS;
    (0..DESCENTS).find_map(|_| {
        let region = line.pick(random);
        if let Some(point) = &region.point {
            return Some(point.clone());
        }
        if let Ok(x) = try_numbers(search, region, random) {
            return Some(Term::Dyadic(x));
        }
        let range = window(line.pick_range(random), search.is_whole, random);
        descend(search, &range, &mut cuts, random)
    })
}

/// A bounded range itself, and else the stretch between two draws from it that are next in size.
fn window(range: Region, is_whole: bool, random: &mut Random) -> Interval {
    if is_bounded(&range.span) {
        return range.span;
    }
    let mut draws: Vec<_> = (0..8).map(|_| range.draw_number(is_whole, random)).collect();
    draws.sort();
    let first = random.between(0, 6) as usize;
    Interval { low: draws[first].clone(), high: draws[first + 1].clone() }
}

/// A number of a region that is not ruled out, or else the last that was tried.
fn try_numbers(search: &mut Search, region: &Region, random: &mut Random) -> Result<Dyadic, Dyadic> {
    let mut last = Dyadic::ZERO;
    for _ in 0..TRIES {
        last = region.draw_number(search.is_whole, random);
        if search.judge(&Region { span: last.clone().into(), point: None }) != Verdict::Never {
            return Ok(last);
        }
    }
    Err(last)
}

fn descend(search: &mut Search, range: &Interval, cuts: &mut usize, random: &mut Random) -> Option<Term> {
    let is_alive = |piece: &Piece| piece.verdict != Verdict::Never;
    let mut waiting = Vec::from_iter(search.gap(&range.low, &range.high).filter(is_alive));
    while let Some(piece) = waiting.pop() {
        *cuts = cuts.checked_sub(1)?;
        let tried = match try_numbers(search, &piece.region, random) {
            Ok(x) => return Some(Term::Dyadic(x)),
            Err(x) => x,
        };
        let gap = piece.gap?;
        let Some(middle) = halfway(&gap) else { continue };
        let mut halves =
            [search.gap(&gap.low, &middle), search.gap(&middle, &gap.high)].map(|half| half.filter(is_alive));
        // The end of a stretch has no more claim than any other of its numbers.
        let stands_alone = search.is_whole || halves.iter().all(Option::is_none);
        if stands_alone && let Some(point) = search.point(Region::exactly(middle.clone())).filter(is_alive) {
            return point.region.point;
        }
        if tried < middle {
            halves.reverse();
        }
        waiting.extend(halves.into_iter().flatten());
    }
    None
}
