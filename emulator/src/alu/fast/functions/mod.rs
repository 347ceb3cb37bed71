//! The elementary functions on two limbs: the first step of Ziv's strategy.
//!
//! A result is enclosed to about 20 bits more than a limb has. If both ends of the enclosure round
//! alike, so does the result. If not, there is no answer here, and big numbers take over.

mod ball;
mod elementary;
mod hyperbolic;
mod series;
mod special;
mod tables;

use tfpu_isa_spec::{Flags, Format, Op, Rounded, Rounding};

use self::{
    ball::Ball,
    elementary::{Angle, angle, exp, exp_m1, exp2, log, log_1p, sine},
    tables::{LOG2_E, LOG10_E, THIRD},
};
use super::{
    limb::{Exponent, Limb, Sign, Wide},
    real::{GUARD, Real, Unrounded},
    root::{square_root, two_to},
    round::Rounder,
    sum::divide_wide,
};
use crate::alu::value::Signed;

/// What is known of a result.
enum Estimate<L: Limb> {
    /// All that rounding reads.
    Settled(Unrounded<L>),
    /// The result lies between these, and is no value of any format.
    Between([Unrounded<L>; 2]),
}

impl<L: Limb> Estimate<L> {
    #[inline(always)]
    fn of(x: Ball<L>) -> Option<Self> {
        if x.is_exact() { x.exactly().map(Self::Settled) } else { Self::inexact(x) }
    }

    /// For a result that is known not to be exact.
    #[inline(always)]
    fn inexact(x: Ball<L>) -> Option<Self> {
        match x.settled() {
            Some(result) => Some(Self::Settled(result)),
            None => x.ends().map(Self::Between),
        }
    }

    #[inline(always)]
    fn round(self, format: Format, mode: Rounding) -> Option<Rounded<Real<L>>> {
        let (first, flags) = match self {
            Self::Settled(x) => (x, Flags::NONE),
            Self::Between([low, _]) => (low, Flags::INEXACT),
        };
        let (mut rounder, mut other) = (Rounder::new(mode, flags), Rounder::new(mode, flags));
        let value = rounder.round(first, format);
        if let Self::Between([_, high]) = self
            && (other.round(high, format) != value || other.flags() != rounder.flags())
        {
            return None;
        }
        Some(Rounded { value, flags: rounder.flags() })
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
        Op::Sin => sine(a, 0)?,
        Op::Cos => sine(a, 1)?,
        Op::Tan => Angle::of(a).map(|angle| angle.sine(0) / angle.sine(1))?,
        Op::Asin => angle(other_side(), x),
        Op::Acos => angle(x, other_side()),
        Op::Atan => angle(Ball::ONE, x),
        Op::Atan2 => angle(b.into(), x),
        // From 85 up, both are within 2^-240 of 1.
        Op::Tanh | Op::Erf if a.exponent > 6.into() => {
            let one = Real { sign: a.sign, ..Real::<L>::ONE }.unrounded();
            return Estimate::Settled(Unrounded { bits: one.bits - Wide::ONE, ..one }).round(format, mode);
        }
        Op::Sinh => hyperbolic::sinh(x),
        Op::Cosh => hyperbolic::cosh(x),
        Op::Tanh => hyperbolic::tanh(x),
        Op::Asinh => hyperbolic::asinh(x),
        Op::Acosh => hyperbolic::acosh(x),
        Op::Atanh => hyperbolic::atanh(x),
        Op::Expm1 => exp_m1(x),
        Op::Log1p => log_1p(x),
        Op::Exp2 => exp2(x),
        Op::Log2 if a.magnitude == L::TOP => Ball::whole(a.exponent),
        Op::Log2 => log(x) * LOG2_E.resized(),
        Op::Log10 => power_of_ten(a).unwrap_or_else(|| log(x) * LOG10_E.resized()),
        Op::Cbrt => cube_root(x),
        Op::Erf => special::erf(x)?,
        Op::Erfc => special::erfc(x)?,
        Op::Tgamma => special::gamma(x)?,
        Op::Lgamma => special::log_gamma(x)?,
        _ => return None,
    };
    // These have exact cases, and find them. Any other is exact only past the ends of every format.
    let may_be_exact = matches!(op, Op::Exp2 | Op::Log2 | Op::Log10 | Op::Cbrt | Op::Tgamma);
    if may_be_exact { Estimate::of(result) } else { Estimate::inexact(result) }?.round(format, mode)
}

/// The k for which `x` is 10^k, which is 5^k times 2^k.
#[inline(always)]
fn power_of_ten<L: Limb>(x: Real<L>) -> Option<Ball<L>> {
    let zeros = x.magnitude.trailing_zeros();
    let k = x.exponent.within(256) - (L::BITS - 1 - zeros) as i32;
    (5_u128.checked_pow(k.try_into().ok()?)? == (x.magnitude >> zeros).into()).then(|| Ball::whole(k.into()))
}

/// The cube root, which is exact if it is a binary fraction.
///
/// For any r, and t = 1 - x r^3, it is x r^2 (1 - t)^(-2/3). That power is 1 + 2t/3 + 5t^2/9 + ...,
/// and for a t below a half, the terms from t^k on add up to less than 2|t|^k. The host's floats only
/// choose an r that makes t small.
#[inline(never)]
fn cube_root<L: Limb>(x: Ball<L>) -> Ball<L> {
    // A multiple of 3 makes the exponent positive. Its remainder stays with the significand.
    let bias = L::TOP >> 2;
    let biased = L::from_signed(x.exponent).wrapping_add(bias + bias + bias);
    let reduced = Ball { exponent: ((biased % 3.into()).tail() as i32).into(), ..x.abs() };
    let guess = (two_to(62) / reduced.size(Exponent::ZERO).cbrt()) as i64 as u64;
    let r = Ball::exact(guess.into(), (-62).into(), false);
    let first = reduced * (r * r);
    let t = Ball::ONE - first * r;
    let (third, reach) = (t * THIRD.resized(), t.size(Exponent::ZERO) * (1.0 + t.error));
    let (excess, left_out) = if L::BITS == 64 {
        (third.scaled(1), reach * reach)
    } else {
        (third * (Ball::whole(2.into()) + third * Ball::whole(5.into())), reach * reach * reach)
    };
    let mut root = first + first * excess;
    root.error += if reach < 0.5 { 4.0 * left_out + Ball::<L>::ROUNDING } else { f64::INFINITY };
    if root.settled().is_none() {
        // An exact root has a third of a limb's bits.
        let (count, _) = root.split(L::BITS / 2);
        let short = Ball::exact(count.low, (-(L::BITS as i32) / 2).into(), false);
        if (short * short * short - reduced).is_zero() {
            root = short;
        }
    }
    let scale = biased.third().wrapping_sub(bias).signed();
    Ball { exponent: root.exponent + scale, negative: x.negative, ..root }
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
                divide_wide(Wide::ONE, power.bits, -power.unit(), Sign::PLUS).map(Estimate::Settled)
            }
            (true, false) => Estimate::of(Ball::ONE / power),
        };
    }
    Estimate::inexact(exp(log(x.into()) * y.into()))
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
        let part = Ball { error, ..part };
        let estimate = if part.is_exact() { Estimate::of(part)? } else { Estimate::Between(part.ends()?) };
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

#[cfg(test)]
mod tests {
    use tfpu_isa_spec::{Dyadic, IBig, UBig};

    use super::*;
    use crate::alu::functions::{approximate, special as big};

    fn middle<L: Limb>(x: Ball<L>) -> Dyadic {
        let bits = UBig::from(x.bits.high.into()) << L::BITS as usize | UBig::from(x.bits.low.into());
        Dyadic::new(bits, x.unit().into()).negated_if(x.negative)
    }

    /// The truth is within the error that a result claims, and that error is small.
    #[track_caller]
    fn assert_encloses<L: Limb>(ball: Ball<L>, truth: Dyadic, x: &Dyadic) {
        let error = Dyadic::from_f64(ball.error + Ball::<L>::ROUNDING).unwrap();
        assert!((&truth - &middle(ball)).abs() <= &error * &middle(ball).abs(), "{x}");
        assert!(ball.error < two_to(-(L::BITS as i32) - 18), "{x}: {}", ball.error);
    }

    /// The steps are no multiple of a table's, so they fall on every entry and all over its range.
    fn check_bounds<L: Limb>() {
        const BITS: usize = 300;
        let (least, span) = (L::MAX.third() + L::ONE, L::MAX.third());
        for step in 0..800_u64 {
            let magnitude = least + (span / 800.into()).wrapping_mul(step.into());
            let exponent = [0, 1, -1, 3, 0, -9, 2, 0, -30, 7][step as usize % 10];
            let real = Real { magnitude, exponent: exponent.into(), sign: Sign::minus_if(step % 3 == 0) };
            let ball = Ball::from(real);
            let (x, turn) = (&middle(ball), Angle::of(real).unwrap());
            assert_encloses(exp(ball), approximate::exp(x, BITS), x);
            assert_encloses(log(ball.abs()), approximate::log(&x.abs(), BITS), x);
            assert_encloses(turn.sine(0), approximate::sine(x, &IBig::ZERO, BITS), x);
            assert_encloses(turn.sine(1), approximate::sine(x, &IBig::ONE, BITS), x);
            assert_encloses(angle(ball, Ball::ONE), approximate::angle(x, &Dyadic::ONE, BITS), x);
            assert_encloses(ball.sqrt(), approximate::sqrt(&x.abs(), BITS), x);
        }
    }

    /// These lose a few bits more, but no claim may be false.
    fn check_derived_bounds<L: Limb>() {
        type Pair<L> = (fn(Ball<L>) -> Option<Ball<L>>, fn(&Dyadic, usize) -> Dyadic);
        let functions: [Pair<L>; 10] = [
            (|x| Some(exp_m1(x)), approximate::exp_m1),
            (|x| Some(cube_root(x)), approximate::cbrt),
            (|x| Some(hyperbolic::sinh(x)), big::sinh),
            (|x| Some(hyperbolic::cosh(x)), big::cosh),
            (|x| Some(hyperbolic::tanh(x)), big::tanh),
            (|x| Some(hyperbolic::asinh(x)), big::asinh),
            (special::erf, big::erf),
            (special::erfc, big::erfc),
            (special::gamma, big::gamma),
            (special::log_gamma, big::log_gamma),
        ];
        for step in 0..70_u64 {
            let magnitude = L::MAX.third() + (L::MAX.third() / 71.into()).wrapping_mul((step + 1).into());
            let exponent = [0, 1, -1, 3, -9, 2, 4, -30, 7, 2][step as usize % 10];
            let ball = Ball::from(Real {
                magnitude,
                exponent: exponent.into(),
                sign: Sign::minus_if(step % 3 == 0),
            });
            for (index, (own, truth)) in functions.into_iter().enumerate() {
                let (result, x) = (own(ball).unwrap(), middle(ball));
                let error = Dyadic::from_f64(result.error + Ball::<L>::ROUNDING).unwrap();
                assert!(
                    (&truth(&x, 300) - &middle(result)).abs() <= &error * &middle(result).abs(),
                    "{index}: {x}"
                );
                assert!(result.error < two_to(-(L::BITS as i32) - 8), "{index}: {x}: {}", result.error);
            }
        }
    }

    #[test]
    fn every_derived_function_keeps_within_its_own_bound() {
        check_derived_bounds::<u64>();
        check_derived_bounds::<u128>();
    }

    #[test]
    fn every_function_keeps_within_its_own_bound() {
        check_bounds::<u64>();
        check_bounds::<u128>();
    }
}
