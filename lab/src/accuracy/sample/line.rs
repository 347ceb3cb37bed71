//! The regions of one argument, and the share of the draws that each gets.
//!
//! A search may stop anywhere, and then leaves fine regions where it has been and coarse ones
//! elsewhere. Shares that go by length do not depend on that: once the points that fail are drawn
//! again, the rest are even over what passes, just as if there had been no search.

use tfpu_isa_spec::{Dyadic, IBig};

use super::region::{Region, is_bounded};
use crate::{
    fpcore::{real::Interval, term::Term},
    random::Random,
};

/// An open range is drawn from as a whole if any of so many such draws lands in one of its regions.
const LANDINGS: usize = 32;

/// Regions that are drawn from as one.
#[derive(Clone)]
struct Group {
    regions: Vec<Region>,
    /// The length of each region and all before it, in units of about 2^-64 of the longest.
    totals: Vec<u128>,
}

/// Groups of regions, in order. Each group is as likely as any other.
#[derive(Clone)]
pub(super) struct Line {
    groups: Vec<Group>,
    is_whole: bool,
}

/// The least region that holds some others, which are in order and at least one.
fn hull(regions: &[Region]) -> Region {
    let widen = |all: Region, next: &Region| Region { span: all.span.hull(&next.span), point: None };
    regions[1..].iter().fold(regions[0].clone(), widen)
}

/// Whether some regions make up an open range, and draws from that would never get to one of them.
pub(super) fn is_out_of_reach(regions: &[Region]) -> bool {
    let hull = hull(regions);
    regions.iter().any(|region| !hull.reaches(region))
}

impl Group {
    fn new(regions: &[Region], is_whole: bool) -> Self {
        let hull = hull(regions);
        if regions.len() == 1 || !is_bounded(&hull.span) {
            return Self { regions: vec![hull], totals: vec![1] };
        }
        let length = |region: &Region| match region.point {
            Some(_) => Dyadic::new(u8::from(is_whole), 0),
            None => {
                Interval::from(region.span.width()).add(&Dyadic::new(u8::from(is_whole), 0).into(), 64).high
            }
        };
        let lengths: Vec<_> = regions.iter().map(length).collect();
        let unit = lengths.iter().max().map_or(IBig::ZERO, Dyadic::log2) - 64_u8;
        let mut total = 0;
        let totals = lengths.iter().map(|length| {
            let units = if length.log2() < unit { IBig::ZERO } else { length.scaled(-&unit).to_fixed(0) };
            total += u128::try_from(units).unwrap_or(0);
            total
        });
        Self { regions: regions.to_vec(), totals: totals.collect() }
    }

    fn pick(&self, random: &mut Random) -> &Region {
        match self.totals[..] {
            [_, .., total @ 1..=u128::MAX] => {
                let place = random.bits() % total;
                &self.regions[self.totals.partition_point(|&end| end <= place)]
            }
            [_] => &self.regions[0],
            _ => random.pick(&self.regions),
        }
    }
}

impl Line {
    pub fn everything(is_whole: bool) -> Self {
        Self::separate(&[Region::everything()], is_whole)
    }

    /// Some regions, at least one, that are equally likely whatever their size.
    pub fn separate(regions: &[Region], is_whole: bool) -> Self {
        Self { groups: regions.chunks(1).map(|region| Group::new(region, is_whole)).collect(), is_whole }
    }

    /// Some regions, at least one, that are drawn from as the range that holds them all would be.
    pub fn even(regions: &[Region], is_whole: bool) -> Self {
        let (hull, mut random) = (hull(regions), Random::new(0, 0));
        let lands = |_| {
            let x = hull.draw_number(is_whole, &mut random);
            regions.iter().any(|region| region.span.low <= x && x <= region.span.high)
        };
        let is_one = regions.len() == 1 || is_bounded(&hull.span) || (0..LANDINGS).any(lands);
        // Draws from zero do not reach the two sides of `(> (fabs x) 1e30)`.
        let same_side =
            |x: &Region, y: &Region| is_one || x.span.low.is_negative() == y.span.low.is_negative();
        Self {
            groups: regions.chunk_by(same_side).map(|side| Group::new(side, is_whole)).collect(),
            is_whole,
        }
    }

    fn regions(&self) -> impl DoubleEndedIterator<Item = &Region> {
        self.groups.iter().flat_map(|group| &group.regions)
    }

    pub fn has_stretch(&self) -> bool {
        self.regions().any(|region| region.point.is_none())
    }

    /// From its least number to its greatest.
    pub fn span(&self) -> Interval {
        hull(&self.regions().cloned().collect::<Vec<_>>()).span
    }

    /// The lower end for 0 and the upper for 1, if the argument is whole and has that end.
    pub fn end(&self, number: usize) -> Option<Term> {
        match number {
            0 if self.is_whole => self.regions().next()?.end(false),
            1 if self.is_whole => self.regions().next_back()?.end(true),
            _ => None,
        }
    }

    /// A region, by its share.
    pub fn pick(&self, random: &mut Random) -> &Region {
        random.pick(&self.groups).pick(random)
    }

    /// The range of a group, with the holes between its regions.
    pub fn pick_range(&self, random: &mut Random) -> Region {
        hull(&random.pick(&self.groups).regions)
    }

    pub fn draw(&self, random: &mut Random) -> Term {
        self.pick(random).draw(self.is_whole, random)
    }
}
