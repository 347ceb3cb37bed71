//! The elementary functions: their domains, and their values at zero, one and the infinities.
//! Every other value is the datapath's to work out.

use std::cmp::Ordering;

use tfpu_isa_spec::Op;

use super::{DOMAIN, Done, Rules, nonzero};
use crate::alu::{
    datapath::{Datapath, Unpacked},
    value::{
        Extended::{self, Finite, Infinite, Zero},
        Signed, Value,
    },
};

impl<D: Datapath> Rules<'_, D> {
    fn one(&mut self, negative: bool) -> Done {
        let one = self.path.one();
        self.give(Value::Real(one.negated_if(negative)))
    }

    /// The datapath's value of a function, negated if `negative`.
    fn compute(&mut self, op: Op, x: &D::Real, y: &D::Real, negative: bool) -> Done {
        let value = self.path.function(op, x, y)?;
        self.give(Value::Real(value.negated_if(negative)))
    }

    /// How the magnitude of `x` compares with 1.
    fn size(&mut self, x: Extended<'_, D::Real>) -> Ordering {
        match x {
            Zero => Ordering::Less,
            Finite(x) => self.path.compare_with_one(x),
            Infinite { .. } => Ordering::Greater,
        }
    }

    fn is_one(&mut self, x: Extended<'_, D::Real>) -> bool {
        !x.is_negative() && self.size(x).is_eq()
    }

    fn two(&mut self) -> D::Real {
        let (one, power) = (self.path.one(), self.path.constant(1));
        let two = self.path.scale(&one, &power);
        self.path.round(&two, self.format())
    }

    /// A real function of one operand.
    #[inline(always)]
    pub(super) fn function(&mut self, op: Op, x: Extended<'_, D::Real>) -> Done {
        let negative = x.is_negative();
        match (op, x) {
            (Op::Log | Op::Log2 | Op::Log10 | Op::Acosh, _) if negative => DOMAIN,
            (Op::Asin | Op::Acos | Op::Atanh, _) if self.size(x).is_gt() => DOMAIN,
            (Op::Acosh, _) if self.size(x).is_lt() => DOMAIN,
            (Op::Log1p, _) if negative && self.size(x).is_gt() => DOMAIN,
            (_, Zero) => self.function_at_zero(op),
            (_, Infinite { .. }) => self.function_at_infinity(op, negative),
            (Op::Log | Op::Log2 | Op::Log10 | Op::Acos | Op::Acosh | Op::Lgamma, _) if self.is_one(x) => {
                self.zero()
            }
            (Op::Lgamma, Finite(x)) if *x == self.two() => self.zero(),
            // The poles. At those of `tgamma` the two sides disagree on the sign.
            (Op::Atanh, _) if self.size(x).is_eq() => self.infinity(Some(negative)),
            (Op::Log1p, _) if negative && self.size(x).is_eq() => self.infinity(Some(true)),
            (Op::Tgamma, Finite(x)) if negative && self.path.parity(x).is_some() => DOMAIN,
            (Op::Lgamma, Finite(x)) if negative && self.path.parity(x).is_some() => {
                self.infinity(Some(false))
            }
            (_, Finite(x)) => self.compute(op, x, &D::Real::ZERO, false),
        }
    }

    fn function_at_zero(&mut self, op: Op) -> Done {
        match op {
            Op::Exp | Op::Exp2 | Op::Cos | Op::Cosh | Op::Erfc => self.one(false),
            Op::Log | Op::Log2 | Op::Log10 => self.infinity(Some(true)),
            Op::Tgamma | Op::Lgamma => self.infinity(Some(false)),
            Op::Acos => self.compute(op, &D::Real::ZERO, &D::Real::ZERO, false),
            _ => self.zero(),
        }
    }

    /// The limit at an infinity that is not outside the function's domain.
    fn function_at_infinity(&mut self, op: Op, negative: bool) -> Done {
        match (op, negative) {
            (Op::Sin | Op::Cos | Op::Tan, _) | (Op::Tgamma, true) => DOMAIN,
            (Op::Exp | Op::Exp2, true) | (Op::Erfc, false) => self.zero(),
            (Op::Tanh | Op::Erf, _) | (Op::Expm1, true) => self.one(negative),
            (Op::Erfc, true) => {
                let two = self.two();
                self.give(Value::Real(two))
            }
            (Op::Atan, _) => self.angle(Infinite { negative }, Zero),
            (Op::Cosh | Op::Lgamma, _) => self.infinity(Some(false)),
            _ => self.infinity(Some(negative)),
        }
    }

    /// `atan2`: the angle of the point (x, y).
    pub(super) fn angle(&mut self, y: Extended<'_, D::Real>, x: Extended<'_, D::Real>) -> Done {
        match (y, x) {
            (Finite(y), Finite(x)) => self.compute(Op::Atan2, y, x, false),
            (Zero, Zero) | (Infinite { .. }, Infinite { .. }) => DOMAIN,
            (Infinite { .. }, _) | (_, Zero) => {
                let one = self.path.one();
                self.compute(Op::Atan2, &one, &D::Real::ZERO, y.is_negative())
            }
            _ if x.is_negative() => {
                let minus_one = self.path.one().negated_if(true);
                self.compute(Op::Atan2, &D::Real::ZERO, &minus_one, y.is_negative())
            }
            _ => self.zero(),
        }
    }

    /// Whether a real power is negative, if there is one. A negative base needs a whole exponent.
    fn power_sign(&mut self, x: Extended<'_, D::Real>, y: Extended<'_, D::Real>) -> Option<bool> {
        match y {
            Finite(y) if x.is_negative() => self.path.parity(y),
            Infinite { .. } if x.is_negative() => None,
            _ => Some(false),
        }
    }

    pub(super) fn power(&mut self, x: Extended<'_, D::Real>, y: Extended<'_, D::Real>) -> Done {
        let Some(negative) = self.power_sign(x, y) else { return DOMAIN };
        match (x, y, self.size(x)) {
            (_, Zero, _) | (_, _, Ordering::Equal) => self.one(negative),
            (Finite(x), Finite(y), _) => self.compute(Op::Pow, &x.negated_if(x.is_negative()), y, negative),
            (_, _, size) if size.is_gt() != y.is_negative() => self.infinity(Some(negative)),
            _ => self.zero(),
        }
    }

    /// The datapath's value of a complex function of finite operands.
    fn compute_complex(&mut self, op: Op, z: &[D::Real], w: &[D::Real]) -> Done {
        let zero = D::Real::ZERO;
        let [z, w] = [z, w].map(|parts| [0, 1].map(|index| parts.get(index).unwrap_or(&zero)));
        let parts = self.path.complex_function(op, z, w)?;
        self.complex(&parts)
    }

    pub(super) fn complex_exp(&mut self, z: &Unpacked<D>) -> Done {
        match z.real() {
            Ok(x) => self.function(Op::Exp, x),
            Err(_) if z.is_infinite() => DOMAIN,
            Err(_) => self.compute_complex(Op::Cexp, z.parts(), &[]),
        }
    }

    pub(super) fn complex_log(&mut self, z: &Unpacked<D>) -> Done {
        match z.real() {
            Ok(x) if !x.is_negative() => self.function(Op::Log, x),
            _ if z.is_infinite() => self.infinity(None),
            _ => self.compute_complex(Op::Clog, z.parts(), &[]),
        }
    }

    pub(super) fn complex_power(&mut self, z: &Unpacked<D>, w: &Unpacked<D>) -> Done {
        if let (Ok(x), Ok(y)) = (z.real(), w.real())
            && self.power_sign(x, y).is_some()
        {
            return self.power(x, y);
        }
        if w.is_zero() || z.real().is_ok_and(|x| self.is_one(x)) {
            return self.one(false);
        }
        // If the base is zero or infinite, only the sign of the exponent's real part counts.
        match nonzero(w.parts(), 0) {
            _ if w.is_infinite() => DOMAIN,
            _ if !z.parts().is_empty() => self.compute_complex(Op::Cpow, z.parts(), w.parts()),
            None => DOMAIN,
            Some(re) if z.is_zero() != re.is_negative() => self.zero(),
            Some(_) => self.infinity(None),
        }
    }
}
