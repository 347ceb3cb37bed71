//! The real functions, correctly rounded.
//!
//! Exact cases are settled first. Any other result is irrational, or too long to be a value, a
//! midpoint or a border. Ziv's strategy approximates it, with a known error, to more and more bits
//! until everything within that error rounds the same way.

use dashu_int::ops::{BitTest, SquareRootRem, UnsignedAbs};
use tfpu_isa_spec::{Dyadic, Flags, Format, IBig, Op, Rounded, Rounding};

use super::{
    approximate::{self, angle, check_angle, reaches, sine},
    special,
};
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
        Op::Sin | Op::Tanh | Op::Asinh if target.is_tiny(x, one) => target.beside(x, one, false),
        Op::Tan | Op::Asin | Op::Sinh | Op::Atanh if target.is_tiny(x, one) => target.beside(x, one, true),
        Op::Expm1 if target.is_minute(x) => target.beside(x, one, !x.is_negative()),
        Op::Log1p if target.is_minute(x) => target.beside(x, one, x.is_negative()),
        Op::Tgamma if target.is_minute(x) => target.beside(one, x, x.is_negative()),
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
        Op::Sinh => target.converge(|bits| special::sinh(x, bits)),
        Op::Cosh => target.converge(|bits| special::cosh(x, bits)),
        Op::Tanh => target.converge(|bits| special::tanh(x, bits)),
        Op::Asinh => target.converge(|bits| special::asinh(x, bits)),
        Op::Acosh => target.converge(|bits| special::acosh(x, bits)),
        Op::Atanh => target.converge(|bits| special::atanh(x, bits)),
        Op::Expm1 => target.converge(|bits| approximate::exp_m1(x, bits)),
        Op::Log1p => target.converge(|bits| approximate::log_1p(x, bits)),
        Op::Exp2 => target.power(&Dyadic::new(2, 0), x),
        Op::Log2 => target.logarithm(x, 1),
        Op::Log10 => target.logarithm(x, 5),
        Op::Cbrt => target.cube_root(x),
        Op::Erf => target.converge(|bits| special::erf(x, bits)),
        Op::Erfc => target.converge(|bits| special::erfc(x, bits)),
        Op::Tgamma => target.gamma(x),
        Op::Lgamma => target.converge(|bits| special::log_gamma(x, bits)),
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

    /// Whether `x` itself is below the separation.
    fn is_minute(self, x: &Dyadic) -> bool {
        !reaches(x, -IBig::from(self.separation()))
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

    /// The logarithm to the base 2 * `odd`. It is rational only at a whole power k of that, which is
    /// `odd`^k times 2^k.
    fn logarithm(self, x: &Dyadic, odd: u8) -> Answer {
        let (m, k) = (x.significand(), x.exponent());
        let is_power = match usize::try_from(k) {
            Ok(k) if k < self.format.width() as usize => *m == IBig::from(odd).pow(k),
            _ => odd == 1 && m.is_one(),
        };
        if is_power {
            return self.format.round(&Dyadic::new(k.clone(), 0), self.mode);
        }
        let base = Dyadic::new(odd, 1);
        self.converge(|bits| {
            approximate::divide(&approximate::log(x, bits + 2), &approximate::log(&base, bits + 2), bits)
        })
    }

    fn cube_root(self, x: &Dyadic) -> Answer {
        let root = approximate::cbrt(x, self.format.width() as usize);
        if &(&root * &root) * &root == *x {
            return self.format.round(&root, self.mode);
        }
        self.converge(|bits| approximate::cbrt(x, bits))
    }

    /// From 63! up, the odd part of a factorial is too long for a value, a midpoint or a border.
    fn gamma(self, x: &Dyadic) -> Answer {
        if *x.exponent() >= IBig::ZERO && !reaches(x, 6) {
            let count = u8::try_from(x.to_fixed(0)).expect("a whole number that is no pole");
            return self
                .format
                .round(&Dyadic::new((1..count).map(IBig::from).product::<IBig>(), 0), self.mode);
        }
        self.converge(|bits| special::gamma(x, bits))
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
