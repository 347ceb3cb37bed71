//! The real functions, correctly rounded.
//!
//! Exact cases are settled first. Any other result is irrational, or too long to be a value, a
//! midpoint or a border. Ziv's strategy approximates it, with a known error, to more and more bits
//! until everything within that error rounds the same way.

use dashu_int::ops::{BitTest, SquareRootRem, UnsignedAbs};
use tfpu_isa_spec::{Dyadic, Flags, Format, IBig, Op, Rounded, Rounding};

use super::approximate::{self, angle, check_angle, reaches, sine};
use crate::TrapKind;

type Answer = Rounded<Dyadic>;

/// The format and the mode of a result.
#[derive(Clone, Copy)]
struct Target {
    format: Format,
    mode: Rounding,
}

/// A real function, as [`Datapath::function`](crate::alu::datapath::Datapath::function) asks.
pub(in crate::alu) fn real(
    op: Op,
    x: &Dyadic,
    y: &Dyadic,
    format: Format,
    mode: Rounding,
) -> Result<Answer, TrapKind> {
    let (target, one) = (Target { format, mode }, &Dyadic::ONE);
    if matches!(op, Op::Sin | Op::Cos | Op::Tan) {
        check_angle(x)?;
    }
    // The other side of a right triangle whose hypotenuse is 1.
    let other_side = |bits| approximate::sqrt(&approximate::add(one, &-(x * x), bits), bits);
    Ok(match op {
        Op::Sin | Op::Tan | Op::Asin if target.is_tiny(x, one) => target.beside(x, one, op != Op::Sin),
        Op::Exp => target.converge(|bits| approximate::exp(x, bits)),
        Op::Log => target.converge(|bits| approximate::log(x, bits)),
        Op::Pow => target.power(x, y),
        Op::Sin => target.converge(|bits| sine(x, &IBig::ZERO, bits)),
        Op::Cos => target.converge(|bits| sine(x, &IBig::ONE, bits)),
        Op::Tan => target.converge(|bits| {
            approximate::divide(&sine(x, &IBig::ZERO, bits + 2), &sine(x, &IBig::ONE, bits + 2), bits)
        }),
        Op::Asin => target.converge(|bits| angle(&other_side(bits), x, bits + 2)),
        Op::Acos => target.converge(|bits| angle(x, &other_side(bits), bits + 2)),
        Op::Atan => target.atan2(x, one),
        Op::Atan2 => target.atan2(x, y),
        _ => return Err(TrapKind::Type),
    })
}

impl Target {
    /// Rounds a result that is known to be neither exact nor on a border or midpoint.
    fn converge(self, approximate: impl Fn(usize) -> Dyadic) -> Answer {
        let mut bits = self.format.width() as usize + 24;
        loop {
            // Cut to bits + 2 bits, the approximation is less than 8 units from the result.
            let value = approximate(bits);
            let unit = value.log2() - (bits + 1);
            let units = value.to_fixed(-&unit);
            let [low, high] = [-8, 8].map(|error| {
                let rounded = self.format.round(&Dyadic::new(&units + error, unit.clone()), self.mode);
                Rounded { flags: rounded.flags | Flags::INEXACT, ..rounded }
            });
            if low == high {
                return low;
            }
            bits *= 2;
        }
    }

    /// A quotient of two values is on a value, midpoint or border, or else relatively farther
    /// from all of them than 2 to the minus this.
    fn separation(self) -> usize {
        2 * self.format.width() as usize + 10
    }

    /// Whether the square of `x / y` is below the separation.
    fn is_tiny(self, x: &Dyadic, y: &Dyadic) -> bool {
        !reaches(x, y.log2() - self.separation() / 2 - 1)
    }

    /// Rounds a result that is a hair farther from zero than `x / y` (if `outward`) or nearer.
    /// No precision would be enough to see that hair in, say, the sine of 1/Omega.
    fn beside(self, x: &Dyadic, y: &Dyadic, outward: bool) -> Answer {
        let hair = x.scaled(-IBig::from(self.separation())).negated_if(!outward);
        self.format.round_quotient(&(x + &hair), y, self.mode)
    }

    fn atan2(self, y: &Dyadic, x: &Dyadic) -> Answer {
        if *x > Dyadic::ZERO && self.is_tiny(y, x) {
            return self.beside(y, x, false);
        }
        self.converge(|bits| angle(x, y, bits))
    }

    fn power(self, x: &Dyadic, y: &Dyadic) -> Answer {
        if let Some(power) = self.short_power(x, y) {
            let (top, bottom) = if y.is_negative() { (&Dyadic::ONE, &power) } else { (&power, &Dyadic::ONE) };
            return self.format.round_quotient(top, bottom, self.mode);
        }
        // The error in y ln x must be absolutely small, so ln x needs a bit for each that it has.
        let rough = y * &approximate::log(x, 16);
        let whole_bits = if reaches(&rough, 141) { 0 } else { approximate::whole_bits(&rough) };
        self.converge(|bits| approximate::exp(&(y * &approximate::log(x, bits + whole_bits + 3)), bits + 1))
    }

    /// x^|y|, if it is a binary fraction short enough to give a value, a midpoint or a border.
    ///
    /// For x = m 2^e and y = k / 2^j, it is rational only if x has a rational 2^j-th root.
    fn short_power(self, x: &Dyadic, y: &Dyadic) -> Option<Dyadic> {
        // Past 2^140, or 140 roots, no exponent of any format is left whole and in range.
        let roots = usize::try_from((-y.exponent()).max(IBig::ZERO)).ok().filter(|&roots| roots < 140)?;
        let count = (!reaches(y, 140)).then(|| y.abs().to_fixed(roots))?;
        let (mut m, mut e) = (x.significand().unsigned_abs(), x.exponent().clone());
        for _ in 0..roots {
            let (root, remainder) = m.sqrt_rem();
            (m, e) = (remainder.is_zero() && !e.bit(0)).then(|| (root, e >> 1))?;
        }
        if !m.is_one() {
            let limit = self.separation() / (m.bit_len() - 1);
            m = m.pow(usize::try_from(&count).ok().filter(|&count| count <= limit)?);
        }
        Some(Dyadic::new(m, e * count))
    }
}
