//! Drawing inputs from an FPCore's domain.

use tfpu_isa_spec::{Dyadic, IBig};

use super::reference::{BASE, Reference};
use crate::{
    fpcore::{
        Domain, Range,
        number::{Big, Constant, to_big, to_dyadic},
    },
    random::Random,
};

/// How often a point is drawn again because the precondition refuses it.
const ATTEMPTS: usize = 2000;
/// A side without a bound reaches 2 to this power from the other bound, or from zero.
const REACH: i64 = 20;
/// The bits of an input. No format under test holds them all, so none is favoured.
const BITS: usize = 160;

impl Range {
    /// The example, if the precondition leaves a side of the range open.
    fn fixed(&self) -> Option<&Constant> {
        self.example.as_ref().filter(|_| self.low.is_none() || self.high.is_none())
    }

    fn draw(&self, random: &mut Random) -> Option<Constant> {
        let fraction = Dyadic::new(IBig::from(random.bits()) << 64 | IBig::from(random.bits() as u64), -192);
        let power = if self.is_whole { random.between(0, 7) } else { random.between(-REACH, REACH - 1) };
        let big = |x: &Dyadic| to_big(x, BITS);
        let distance = big(&(&Dyadic::ONE + &fraction).scaled(power))?;
        let value: Big = match (&self.low, &self.high) {
            (Some(low), Some(high)) if low == high => return Some(Constant::from_dyadic(low.clone())),
            (Some(low), Some(high)) => big(low)? + (big(high)? - big(low)?) * big(&fraction)?,
            (Some(low), None) => big(low)? + distance,
            (None, Some(high)) => big(high)? - distance,
            (None, None) if random.one_in(2) => -distance,
            (None, None) => distance,
        };
        let value = to_dyadic(&value);
        let is_fractional = self.is_whole && *value.exponent() < IBig::ZERO;
        Some(Constant::from_dyadic(if is_fractional { Dyadic::new(value.to_fixed(0), 0) } else { value }))
    }
}

impl Domain {
    /// Whether there is more than one point to draw.
    pub(super) fn is_random(&self) -> bool {
        self.ranges.iter().any(|range| range.fixed().is_none())
    }

    /// The point of `:example`, if it gives every argument.
    pub(super) fn example(&self) -> Option<Vec<Constant>> {
        self.ranges.iter().map(|range| range.example.clone()).collect()
    }

    /// A point that passes the precondition, if one turns up.
    pub(super) fn draw(&self, random: &mut Random) -> Option<Vec<Constant>> {
        (0..if self.is_random() { ATTEMPTS } else { 1 }).find_map(|_| {
            let point = self.ranges.iter().map(|range| range.fixed().cloned().or_else(|| range.draw(random)));
            let point: Vec<Constant> = point.collect::<Option<_>>()?;
            let passes = |code: &crate::fpcore::code::Code| {
                code.run(&mut Reference::new(BASE), &point, 10_000) == Ok(vec![Big::ONE])
            };
            self.precondition.as_ref().is_none_or(passes).then_some(point)
        })
    }
}
