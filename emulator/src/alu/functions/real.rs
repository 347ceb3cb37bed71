//! The real functions, correctly rounded.

use dashu_int::ops::{BitTest, SquareRootRem, UnsignedAbs};
use tfpu_isa_spec::{Dyadic, Flags, IBig, Op, Rounded, Value};

use super::{
    Answer,
    Extended::{self, Finite, MinusInfinity, PlusInfinity},
    Target,
    approximate::{self, angle, sine},
    check_angle, exactly, infinity, reaches,
};
use crate::TrapKind;

impl Target {
    /// The function `op` of `x`, and of `y` if it takes two operands.
    pub(super) fn real(self, op: Op, x: &Extended, y: &Extended) -> Answer {
        match (op, x) {
            (Op::Pow, _) => self.pow(x, y),
            (Op::Atan2, _) => self.atan2(x, y),
            (Op::Atan, _) => self.atan2(x, &Extended::ONE),
            (Op::Exp | Op::Log, PlusInfinity) => infinity(false),
            (Op::Exp, MinusInfinity) => exactly(Dyadic::ZERO),
            (_, Finite(x)) => self.of_finite(op, x),
            _ => Err(TrapKind::Domain),
        }
    }

    fn of_finite(self, op: Op, x: &Dyadic) -> Answer {
        let one = &Dyadic::ONE;
        if matches!(op, Op::Sin | Op::Cos | Op::Tan) {
            check_angle(x)?;
        }
        // The other side of a right triangle whose hypotenuse is 1.
        let other_side = |bits| approximate::sqrt(&approximate::add(one, &-(x * x), bits), bits);
        match op {
            Op::Exp | Op::Cos if x.is_zero() => exactly(Dyadic::ONE),
            Op::Sin | Op::Tan | Op::Asin if x.is_zero() => exactly(Dyadic::ZERO),
            Op::Log if x.is_zero() => infinity(true),
            Op::Log | Op::Acos if x == one => exactly(Dyadic::ZERO),
            Op::Log if x.is_negative() => Err(TrapKind::Domain),
            Op::Asin | Op::Acos if x.abs() > *one => Err(TrapKind::Domain),
            Op::Sin | Op::Tan | Op::Asin if self.is_tiny(x, one) => self.beside(x, one, op != Op::Sin),
            Op::Exp => self.converge(|bits| approximate::exp(x, bits)),
            Op::Log => self.converge(|bits| approximate::log(x, bits)),
            Op::Sin => self.converge(|bits| sine(x, &IBig::ZERO, bits)),
            Op::Cos => self.converge(|bits| sine(x, &IBig::ONE, bits)),
            Op::Tan => self.converge(|bits| {
                approximate::divide(&sine(x, &IBig::ZERO, bits + 2), &sine(x, &IBig::ONE, bits + 2), bits)
            }),
            Op::Asin => self.converge(|bits| angle(&other_side(bits), x, bits + 2)),
            Op::Acos => self.converge(|bits| angle(x, &other_side(bits), bits + 2)),
            _ => Err(TrapKind::Type),
        }
    }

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
                return Ok(low.map(Value::real));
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
        Ok(self.format.round_quotient(&(x + &hair), y, self.mode).map(Value::real))
    }

    fn atan2(self, y: &Extended, x: &Extended) -> Answer {
        let direction = |v: &Extended| Dyadic::new(if *v < Extended::ZERO { -1 } else { 1 }, 0);
        match (x, y) {
            (Finite(x), Finite(y)) if x.is_zero() && y.is_zero() => Err(TrapKind::Domain),
            (Finite(x), Finite(y)) if !x.is_negative() && y.is_zero() => exactly(Dyadic::ZERO),
            (Finite(x), Finite(y)) if *x > Dyadic::ZERO && self.is_tiny(y, x) => self.beside(y, x, false),
            (Finite(x), Finite(y)) => self.converge(|bits| angle(x, y, bits)),
            (PlusInfinity, Finite(_)) => exactly(Dyadic::ZERO),
            (MinusInfinity, Finite(y)) => {
                self.converge(|bits| approximate::pi(bits).negated_if(y.is_negative()))
            }
            (Finite(_), _) => self.converge(|bits| angle(&Dyadic::ZERO, &direction(y), bits)),
            _ => Err(TrapKind::Domain),
        }
    }

    pub(super) fn pow(self, x: &Extended, y: &Extended) -> Answer {
        if *y == Extended::ZERO || *x == Extended::ONE {
            return exactly(Dyadic::ONE);
        }
        let negative = match y {
            _ if *x >= Extended::ZERO => false,
            Finite(y) if *y.exponent() >= IBig::ZERO => y.exponent().is_zero(),
            _ => return Err(TrapKind::Domain),
        };
        match (x.abs(), y) {
            (Finite(base), Finite(y)) if !base.is_zero() => {
                let magnitude = self.positive_power(&base, y)?;
                Ok(magnitude.map(|value| match value {
                    Value::Finite(_, mut parts) => Value::real(parts.swap_remove(0).negated_if(negative)),
                    other => other,
                }))
            }
            (base, _) if (base > Extended::ONE) == (*y > Extended::ZERO) => infinity(negative),
            _ => exactly(Dyadic::ZERO),
        }
    }

    fn positive_power(self, x: &Dyadic, y: &Dyadic) -> Answer {
        if *x == Dyadic::ONE {
            return exactly(Dyadic::ONE);
        }
        if let Some(power) = self.short_power(x, y) {
            let (top, bottom) = if y.is_negative() { (&Dyadic::ONE, &power) } else { (&power, &Dyadic::ONE) };
            return Ok(self.format.round_quotient(top, bottom, self.mode).map(Value::real));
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
