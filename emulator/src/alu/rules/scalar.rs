//! Integers, comparisons, and conversions between integers and reals.

use std::cmp::Ordering;

use tfpu_isa_spec::{Format, Lane, Op, Rounded};

use super::{
    Rules,
    operand::{Family, Operand},
};
use crate::{
    TrapKind,
    alu::{
        Outcome,
        datapath::{Datapath, Float},
        exact::Term,
    },
};

impl<D: Datapath> Rules<'_, D> {
    pub(super) fn integers(&mut self, op: Op, a: &Operand<D>, b: &Operand<D>) -> Outcome {
        let path = &mut *self.exact.path;
        path.stage("compute on the integers");
        let (x, y) = (path.load(a.word), path.load(b.word));
        let result = match op {
            Op::Add => path.add(&x, &y),
            Op::Sub => path.subtract(&x, &y),
            Op::Mul => path.multiply(&x, &y),
            _ if b.is_zero() => return Err(TrapKind::Domain),
            _ => {
                let ((x_negative, x), (y_negative, y)) = (path.magnitude(&x), path.magnitude(&y));
                match (op, path.divide(&x, &y)) {
                    (Op::Div, (quotient, _)) => path.negate_if(quotient, x_negative != y_negative),
                    (_, (_, remainder)) => path.negate_if(remainder, x_negative),
                }
            }
        };
        self.integer(&result)
    }

    /// `neg` and `abs`.
    pub(super) fn integer_sign(&mut self, op: Op, a: &Operand<D>) -> Outcome {
        let path = &mut *self.exact.path;
        let x = path.load(a.word);
        let result = if op == Op::Neg { path.negate(x) } else { path.magnitude(&x).1 };
        self.integer(&result)
    }

    fn compare(&mut self, a: &Operand<D>, b: &Operand<D>) -> Ordering {
        self.exact.path.stage("compare");
        if a.is(Family::Int) && b.is(Family::Int) {
            let (x, y) = (self.exact.path.load(a.word), self.exact.path.load(b.word));
            return self.exact.path.compare(&x, &y);
        }
        let rank = |x: &Operand<D>| match x.first_lane {
            Lane::Infinite { negative: true } => Ordering::Less,
            Lane::Infinite { negative: false } => Ordering::Greater,
            _ => Ordering::Equal,
        };
        rank(a).cmp(&rank(b)).then_with(|| {
            let minus_b = b.part(0).map(|y| self.exact.negate_if(y.clone(), true));
            self.exact.sign(a.part(0).cloned().into_iter().chain(minus_b).collect())
        })
    }

    /// The four inequalities, `min` and `max`.
    pub(super) fn order(&mut self, op: Op, a: &Operand<D>, b: &Operand<D>) -> Outcome {
        let order = self.compare(a, b);
        match op {
            Op::Lt => self.truth(order.is_lt()),
            Op::Le => self.truth(order.is_le()),
            Op::Gt => self.truth(order.is_gt()),
            Op::Ge => self.truth(order.is_ge()),
            _ => Ok(Rounded::exact(if order.is_lt() == (op == Op::Min) { a.word } else { b.word })),
        }
    }

    pub(super) fn integer_to_real(&mut self, a: &Operand<D>) -> Outcome {
        let x = self.exact.path.load(a.word);
        let x = self.exact.whole(x);
        self.real(x)
    }

    /// The shift that makes `x` an integer, cut off where more would change nothing.
    fn places(&mut self, x: &Term<D>) -> i64 {
        self.exact.path.stage("shift out the fraction");
        self.exact.path.control(&x.exponent).max(-i64::from(self.width) - 1)
    }

    pub(super) fn real_to_integer(&mut self, a: &Operand<D>) -> Outcome {
        let Some(x) = a.part(0) else {
            return if a.is_infinite() { Err(TrapKind::Domain) } else { self.zero() };
        };
        let places = self.places(x);
        let path = &mut *self.exact.path;
        if places + path.size(&x.significand) > i64::from(self.width) + 1 {
            return Err(TrapKind::Overflow);
        }
        let (negative, magnitude) = path.magnitude(&x.significand);
        let whole = path.shift(&magnitude, places);
        let whole = path.negate_if(whole, negative);
        self.integer(&whole)
    }

    pub(super) fn floor(&mut self, a: &Operand<D>) -> Outcome {
        let Some((x, places @ ..0)) = a.part(0).map(|x| (x, self.places(x))) else {
            return Ok(Rounded::exact(a.word));
        };
        let whole = self.exact.path.shift(&x.significand, places);
        let whole = self.exact.whole(whole);
        self.real(whole)
    }

    pub(super) fn narrow(&mut self, a: &Operand<D>, width: &Operand<D>) -> Outcome {
        let width = self
            .index(width)
            .filter(|width| (2..=self.width as usize).contains(width))
            .ok_or(TrapKind::Domain)?;
        let Some(x) = a.part(0) else {
            return Ok(Rounded::exact(a.word));
        };
        let narrowed = self.exact.path.round(x, Format::new(width as u32), self.mode);
        let narrow_value = self.part(narrowed.value);
        Ok(Rounded { flags: narrowed.flags, ..self.real(narrow_value)? })
    }

    pub(super) fn exponent(&mut self, a: &Operand<D>) -> Outcome {
        match a.first_lane {
            Lane::Finite { exponent, .. } => Ok(Rounded::exact(exponent.field(0, self.width))),
            _ => Err(TrapKind::Domain),
        }
    }

    /// The next value of the extended real line. Its ends are their own neighbours.
    pub(super) fn next(&mut self, a: &Operand<D>, up: bool) -> Outcome {
        let format = Format::new(self.width);
        let negative = if a.is_zero() { !up } else { self.is_negative(a) == Some(true) };
        let outward = negative != up;
        let path = &mut *self.exact.path;
        path.stage("step to the neighbour");
        let lane = match a.first_lane {
            Lane::Infinite { .. } if outward => a.first_lane,
            Lane::Finite { .. } => match path.neighbour(a.first_lane, format, outward) {
                Some(lane) => lane,
                None if outward => Lane::Infinite { negative },
                None => return self.zero(),
            },
            // After zero or an infinity comes the extreme that anything beyond it rounds to.
            _ => {
                let direction = path.constant(if a.is_zero() { -1 } else { 1 });
                let exponent = path.shift(&direction, self.width.into());
                let significand = path.constant(if negative { -1 } else { 1 });
                path.round(&Float { significand, exponent }, format, self.mode).value
            }
        };
        Ok(Rounded::exact(path.pack(lane, self.width, false)))
    }
}
