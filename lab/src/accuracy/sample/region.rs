//! A stretch of one argument's values, and how a number is drawn from it.

use tfpu_isa_spec::{Dyadic, IBig};

use crate::{
    fpcore::{real::Interval, term::Term},
    random::Random,
};

/// The bits of an input. No format under test holds them all, so none is favoured.
const BITS: usize = 160;
/// On a side without a bound, distances are from 2 to the minus this up to 2 to this.
const REACH: i64 = 20;
/// Likewise for a whole number, whose distance is below 2 to this.
const WHOLE_REACH: i64 = 8;
/// The bits in the exponent of [`far`].
const FAR_BITS: usize = 2000;

/// The number that stands in for infinity at the end of an interval. Even its logarithm is past
/// anything that the search looks at, and its powers are still in range.
pub(super) fn far() -> Dyadic {
    Dyadic::new(1, IBig::ONE << FAR_BITS)
}

pub(super) fn is_far(x: &Dyadic) -> bool {
    *x.exponent() >= IBig::ONE << (FAR_BITS - 1)
}

pub(super) fn is_bounded(span: &Interval) -> bool {
    !is_far(&span.low) && !is_far(&span.high)
}

/// How many leading bits the numbers of an interval have in common.
pub(super) fn shared_bits(span: &Interval) -> usize {
    if span.low == span.high {
        0
    } else {
        (span.magnitude().log2() - span.width().log2()).try_into().unwrap_or(0)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Region {
    pub span: Interval,
    /// Its only number, if it is a single point. The span then encloses that.
    pub point: Option<Term>,
}

impl Region {
    pub fn everything() -> Self {
        Self { span: Interval::within(far()), point: None }
    }

    pub fn exactly(x: Dyadic) -> Self {
        Self { span: x.clone().into(), point: Some(Term::Dyadic(x)) }
    }

    /// Its lower or upper end, if it has that.
    pub fn end(&self, is_upper: bool) -> Option<Term> {
        let end = if is_upper { &self.span.high } else { &self.span.low };
        self.point.clone().or_else(|| (!is_far(end)).then(|| Term::Dyadic(end.clone())))
    }

    /// Whether its draws go as far out as a part of it.
    pub fn reaches(&self, part: &Self) -> bool {
        let bound = [&self.span.low, &self.span.high].into_iter().find(|end| !is_far(end));
        let scale = bound.map_or(IBig::ZERO, |bound| bound.log2().max(IBig::ZERO));
        is_bounded(&self.span) || part.span.abs().low.log2() < scale + REACH
    }

    pub fn draw(&self, is_whole: bool, random: &mut Random) -> Term {
        self.point.clone().unwrap_or_else(|| Term::Dyadic(self.draw_number(is_whole, random)))
    }

    pub fn draw_number(&self, is_whole: bool, random: &mut Random) -> Dyadic {
        let Interval { low, high } = &self.span;
        let fraction = Dyadic::new(IBig::from(random.bits()) << 64 | IBig::from(random.bits() as u64), -192);
        let whole_part = |x: Interval| if is_whole { x.floor().low } else { x.low };
        let shift = |from: &Dyadic, by: Dyadic, bits| Interval::from(from.clone()).add(&by.into(), bits);
        if is_bounded(&self.span) {
            // A whole number is the floor of a real from the low end up to one past the high end.
            let top =
                shift(high, Dyadic::new(u8::from(is_whole), 0), BITS + shared_bits(&self.span) + 64).high;
            let bits = BITS + shared_bits(&Interval { low: low.clone(), high: top.clone() });
            let width = shift(&top, -low.clone(), bits + 64).low;
            return whole_part(shift(low, &width * &fraction, bits));
        }
        let (bound, is_downward) = match (is_far(low), is_far(high)) {
            (false, _) => (low, false),
            (_, false) => (high, true),
            _ => (&Dyadic::ZERO, random.one_in(2)),
        };
        let significand = &Dyadic::ONE + &fraction;
        if is_whole {
            let distance = significand.scaled(random.between(0, WHOLE_REACH - 1)).to_fixed(0) - 1_u8;
            let bits = BITS + usize::from(u16::try_from(bound.log2()).unwrap_or(0));
            let sum = shift(bound, Dyadic::new(distance, 0).negated_if(is_downward), bits);
            return if is_downward { sum.low } else { sum.high };
        }
        let distance = significand.scaled(bound.log2().max(IBig::ZERO) + random.between(-REACH, REACH - 1));
        shift(bound, distance.negated_if(is_downward), BITS).low
    }
}
