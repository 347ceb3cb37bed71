//! The elementary functions on two limbs: the first step of Ziv's strategy.
//!
//! A result is enclosed to about 20 bits more than a limb has. If both ends of the enclosure round
//! alike, so does the result. If not, there is no answer here, and big numbers take over.

mod ball;
mod elementary;
mod series;
mod tables;

use tfpu_isa_spec::{Flags, Format, Op, Rounded, Rounding};

use self::{
    ball::Ball,
    elementary::{Angle, angle, exp, exp2, log},
};
use super::{
    limb::{Exponent, Limb, Sign, Wide},
    real::{GUARD, Real, Unrounded},
    root::{square_root, two_to},
    round::Rounder,
    sum::divide_wide,
};
use crate::alu::value::Signed;

/// A result, and whether it is known exactly.
enum Estimate<L: Limb> {
    Exact(Unrounded<L>),
    /// The result lies between these, and is no value of any format.
    Between([Unrounded<L>; 2]),
}

impl<L: Limb> Estimate<L> {
    #[inline(always)]
    fn of(x: Ball<L>) -> Option<Self> {
        x.exactly().map(Self::Exact).or_else(|| x.ends().map(Self::Between))
    }

    #[inline(always)]
    fn round(self, format: Format, mode: Rounding) -> Option<Rounded<Real<L>>> {
        let round = |x, flags| {
            let mut rounder = Rounder::new(mode, flags);
            Rounded { value: rounder.round(x, format), flags: rounder.flags() }
        };
        match self {
            Self::Exact(x) => Some(round(x, Flags::NONE)),
            Self::Between([low, high]) => {
                let rounded = round(low, Flags::INEXACT);
                (rounded == round(high, Flags::INEXACT)).then_some(rounded)
            }
        }
    }
}

/// A real function, as [`Datapath::function`](crate::alu::datapath::Datapath::function) asks.
pub(super) fn real<L: Limb>(
    op: Op,
    a: Real<L>,
    b: Real<L>,
    format: Format,
    mode: Rounding,
) -> Option<Rounded<Real<L>>> {
    let x = Ball::from(a);
    // The other side of a right triangle whose hypotenuse is 1.
    let other_side = || ((Ball::ONE - x) * (Ball::ONE + x)).sqrt();
    let result = match op {
        Op::Exp => exp(x),
        Op::Log => log(x),
        Op::Pow => return power(a, b)?.round(format, mode),
        Op::Sin => Angle::of(a)?.sine(0),
        Op::Cos => Angle::of(a)?.sine(1),
        Op::Tan => Angle::of(a).map(|angle| angle.sine(0) / angle.sine(1))?,
        Op::Asin => angle(other_side(), x),
        Op::Acos => angle(x, other_side()),
        Op::Atan => angle(Ball::ONE, x),
        Op::Atan2 => angle(b.into(), x),
        _ => return None,
    };
    Estimate::Between(result.ends()?).round(format, mode)
}

/// `|y| * 2^roots` for the fewest roots that make it whole, if both numbers are small. A power of
/// an odd number above 1 is too long for two limbs otherwise.
#[inline(always)]
fn small_fraction<L: Limb>(y: Real<L>) -> Option<(u32, u32)> {
    let zeros = y.magnitude.trailing_zeros();
    let last_place = y.exponent.within(256) - (L::BITS - 1 - zeros) as i32;
    let odd = y.magnitude >> zeros;
    if odd > 255.into() || !(-7..8).contains(&last_place) {
        return None;
    }
    let count = (odd.tail() as u32) << last_place.max(0);
    (count < 256).then_some((count, last_place.min(0).unsigned_abs()))
}

/// `base` to a positive whole power, by squaring.
#[inline(always)]
fn whole_power<T: Copy>(base: T, count: u32, product: impl Fn(T, T) -> T) -> T {
    (0..count.ilog2()).rfold(base, |power, place| {
        let square = product(power, power);
        if count >> place & 1 == 1 { product(square, base) } else { square }
    })
}

/// x^y for a positive x. For y = k / 2^j it is rational only if x has a rational 2^j-th root, and
/// every such power that is short enough to be a value, a midpoint or a border is found exactly.
#[inline(never)]
fn power<L: Limb>(x: Real<L>, y: Real<L>) -> Option<Estimate<L>> {
    if x.magnitude == L::TOP {
        return Estimate::of(exp2(Ball::whole(x.exponent) * y.into()));
    }
    let exact_root = |x: Real<L>, _| {
        let [floor, ceiling] = square_root(x).bounds();
        (floor == ceiling).then_some(floor)
    };
    if let Some((count, roots)) = small_fraction(y)
        && let Some(root) = (0..roots).try_fold(x, exact_root)
    {
        let power = whole_power(Ball::from(root), count, |x, y| x * y);
        return match (y.is_negative(), power.is_exact()) {
            (false, _) => Estimate::of(power),
            (true, true) => {
                divide_wide(Wide::ONE, power.bits, -power.unit(), Sign::PLUS).map(Estimate::Exact)
            }
            (true, false) => Estimate::of(Ball::ONE / power),
        };
    }
    exp(log(x.into()) * y.into()).ends().map(Estimate::Between)
}

type Complex<L> = [Ball<L>; 2];

#[inline(never)]
fn product<L: Limb>([a, b]: Complex<L>, [c, d]: Complex<L>) -> Complex<L> {
    [a * c - b * d, a * d + b * c]
}

fn polar<L: Limb>(log_modulus: Ball<L>, angle: &Angle<L>) -> Complex<L> {
    let modulus = exp(log_modulus);
    [modulus * angle.sine(1), modulus * angle.sine(0)]
}

fn complex_log<L: Limb>([a, b]: Complex<L>) -> Complex<L> {
    let log_modulus =
        if a.is_zero() || b.is_zero() { log((a + b).abs()) } else { log(a * a + b * b).scaled(-1) };
    [log_modulus, angle(a, b)]
}

fn complex_power<L: Limb>(z: Complex<L>, [c, d]: [Real<L>; 2]) -> Option<Complex<L>> {
    // Two parts that stay near each other cannot bring a held exponent back into the range.
    let is_modest = z.iter().all(|part| part.exponent.within(1 << 30).abs() < 1 << 30);
    if d.is_zero()
        && is_modest
        && let Some((count, 0)) = small_fraction(c)
    {
        let [a, b] = whole_power(z, count, product);
        let norm = || a * a + b * b;
        return Some(if c.is_negative() { [a / norm(), -b / norm()] } else { [a, b] });
    }
    let [log_modulus, angle] = product(complex_log(z), [c.into(), d.into()]);
    Some(polar(log_modulus, &Angle::approximate(angle)?))
}

/// A complex function, as [`Datapath::complex_function`](crate::alu::datapath::Datapath::complex_function)
/// asks.
pub(super) fn complex<L: Limb>(
    op: Op,
    z: [Real<L>; 2],
    w: [Real<L>; 2],
    width: u32,
    mode: Rounding,
) -> Option<Rounded<[Real<L>; 2]>> {
    let parts = match op {
        _ if width < 32 => return None,
        Op::Cexp => polar(z[0].into(), &Angle::of(z[1])?),
        Op::Clog => complex_log(z.map(Ball::from)),
        _ => complex_power(z.map(Ball::from), w)?,
    };
    let format = Format::of_lanes(width, if parts.iter().any(|part| part.is_zero()) { 1 } else { 2 });
    let mut result = Rounded::exact([Real::zero(); 2]);
    // Only a power can be exact. It is known not to be once a part is clear of every value.
    let (mut is_known, mut is_exact) = (op != Op::Cpow, true);
    for (lane, part) in result.value.iter_mut().zip(parts).filter(|(_, part)| !part.is_zero()) {
        // Big numbers round an estimate of width + 12 bits. This takes it in, so that both agree.
        let error = if part.is_exact() { 0.0 } else { part.error + two_to(-(width as i32) - 12) };
        let estimate = Estimate::of(Ball { error, ..part })?;
        if let Estimate::Between([low, high]) = estimate {
            is_exact = false;
            is_known |= low.up_to(high, format.width() + GUARD).is_some();
        }
        let rounded = estimate.round(format, mode)?;
        *lane = rounded.value;
        result.flags |= rounded.flags;
    }
    (is_known || is_exact).then_some(result)
}
