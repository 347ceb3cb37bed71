//! Integers, conversions between integers and reals, and the small operations on reals.

use tfpu_isa_spec::{Format, Op};

use super::{DOMAIN, Done, Rules};
use crate::{
    TrapKind,
    alu::{
        datapath::{Datapath, Whole},
        value::{
            Extended::{self, Finite, Infinite, Zero},
            Signed, Value,
        },
    },
};

impl<D: Datapath> Rules<'_, D> {
    /// `add`, `sub`, `mul`, `div` or `rem` of two integers.
    #[inline(always)]
    pub(super) fn integers(&mut self, op: Op, x: &D::Int, y: &D::Int) -> Done {
        if matches!(op, Op::Div | Op::Rem) && y.is_zero() {
            return DOMAIN;
        }
        let result = self.path.on_integers(op, x, y);
        self.integer(result)
    }

    /// An integer operand as an index or a count, which must be below `limit`.
    #[inline(always)]
    pub(super) fn index(&mut self, x: &D::Int, limit: u64) -> Result<u64, TrapKind> {
        match u64::try_from(self.path.count(x)) {
            Ok(index) if index < limit => Ok(index),
            _ => Err(TrapKind::Domain),
        }
    }

    /// A real that needs no rounding.
    #[inline(always)]
    pub(super) fn extended(&mut self, x: Extended<'_, D::Real>) -> Done {
        match x {
            Zero => self.zero(),
            Finite(x) => self.give(Value::Real(x.clone())),
            Infinite { negative } => self.infinity(Some(negative)),
        }
    }

    #[inline(always)]
    pub(super) fn integer_to_real(&mut self, x: &D::Int) -> Done {
        let exact = self.path.integer_to_real(x);
        self.real(exact)
    }

    #[inline(always)]
    pub(super) fn real_to_integer(&mut self, x: Extended<'_, D::Real>) -> Done {
        let whole = match x {
            Zero => return self.zero(),
            Finite(x) => self.path.real_to_integer(x),
            Infinite { .. } => return DOMAIN,
        };
        self.integer(whole)
    }

    #[inline(always)]
    pub(super) fn whole(&mut self, x: Extended<'_, D::Real>, which: Whole) -> Done {
        let Finite(x) = x else { return self.extended(x) };
        let whole = self.path.whole(x, which);
        self.real(whole)
    }

    /// `fmod` or `remainder`. The result is a multiple of the smaller ulp and no larger than either
    /// operand, so the format holds it.
    #[inline(always)]
    pub(super) fn remainder(
        &mut self,
        x: Extended<'_, D::Real>,
        y: Extended<'_, D::Real>,
        which: Whole,
    ) -> Done {
        match (x, y) {
            (Infinite { .. }, _) | (_, Zero) => DOMAIN,
            (Finite(x), Finite(y)) => {
                let rest = self.path.remainder(x, y, which);
                self.real(rest)
            }
            _ => self.extended(x),
        }
    }

    /// The magnitude of `x`, with a sign.
    #[inline(always)]
    pub(super) fn copy_sign(&mut self, x: Extended<'_, D::Real>, negative: bool) -> Done {
        match x {
            Zero => self.zero(),
            Finite(x) => self.give(Value::Real(x.negated_if(x.is_negative() != negative))),
            Infinite { .. } => self.infinity(Some(negative)),
        }
    }

    #[inline(always)]
    pub(super) fn hypotenuse(&mut self, x: Extended<'_, D::Real>, y: Extended<'_, D::Real>) -> Done {
        match (x, y) {
            (Finite(x), Finite(y)) => {
                let length = self.path.hypotenuse(x, y)?;
                self.real(Some(length))
            }
            (Zero, side) | (side, Zero) => self.copy_sign(side, false),
            _ => self.infinity(Some(false)),
        }
    }

    #[inline(always)]
    pub(super) fn narrow(&mut self, x: Extended<'_, D::Real>, width: &D::Int) -> Done {
        let width = self.index(width, u64::from(self.path.width()) + 1)?;
        if width < 2 {
            return DOMAIN;
        }
        let Finite(x) = x else { return self.extended(x) };
        let narrowed = self.path.convert(x, Format::new(width as u32));
        let widened = self.path.widen(&narrowed, self.format());
        self.give(Value::Real(widened))
    }

    #[inline(always)]
    pub(super) fn exponent(&mut self, x: Extended<'_, D::Real>) -> Done {
        let Finite(x) = x else { return DOMAIN };
        let exponent = self.path.exponent(x);
        self.give(Value::Integer(exponent))
    }

    /// The next value of the extended real line. Its ends are their own neighbours.
    #[inline(always)]
    pub(super) fn next(&mut self, x: Extended<'_, D::Real>, up: bool) -> Done {
        let outward = x.is_negative() != up;
        let next = match x {
            Zero => self.path.extreme(false).negated_if(!up),
            Infinite { .. } if outward => return self.extended(x),
            Infinite { negative } => self.path.extreme(true).negated_if(negative),
            Finite(x) => match self.path.neighbour(x, outward) {
                Some(next) => next,
                None if outward => return self.infinity(Some(x.is_negative())),
                None => return self.zero(),
            },
        };
        self.give(Value::Real(next))
    }
}
