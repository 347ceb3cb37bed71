//! Arithmetic on reals that is rounded upward or downward.

use tfpu_isa_spec::Op;

use super::{Done, Rules};
use crate::alu::{
    datapath::{Datapath, Unpacked},
    value::{
        Extended::{self, Finite},
        Signed, Value,
    },
};

impl<D: Datapath> Rules<'_, D> {
    /// `add`, `sub`, `mul` or `div`.
    #[inline(always)]
    pub(super) fn directed(&mut self, op: Op, a: &Unpacked<D>, b: &Unpacked<D>, up: bool) -> Done {
        let (Finite(x), Finite(y)) = (a.real()?, b.real()?) else { return self.without_rounding(op, a, b) };
        let exact = match op {
            Op::Div => Some(self.path.divide_for_bound(x, y)),
            _ => self.path.combine(op, x, y, self.format()),
        };
        match exact {
            Some(exact) => self.bound(&exact, up),
            None => self.zero(),
        }
    }

    /// With a zero or an infinity the result is exact.
    #[inline(never)]
    fn without_rounding(&mut self, op: Op, a: &Unpacked<D>, b: &Unpacked<D>) -> Done {
        self.arithmetic(op, a, b)
    }

    #[inline(always)]
    pub(super) fn directed_root(&mut self, x: Extended<'_, D::Real>, up: bool) -> Done {
        match x {
            Finite(x) if !x.is_negative() => {
                let root = self.path.square_root(x);
                self.bound(&root, up)
            }
            _ => self.real_root(x),
        }
    }

    /// The least point of the extended line that is at least `x`, or the greatest that is at most it.
    #[inline(always)]
    fn bound(&mut self, x: &D::Exact, up: bool) -> Done {
        match self.path.bound(x, up) {
            None => self.infinity(Some(!up)),
            Some(x) if x.is_zero() => self.zero(),
            Some(x) => self.give(Value::Real(x)),
        }
    }
}
