//! Formulas for reals. An input is one, so that PI or (sqrt 2) is as exact an input as 1/2 is.

use std::sync::Arc;

use tfpu_isa_spec::{Dyadic, Rounded, Rounding, Trits};

use super::{
    code::{Arithmetic, Code, Function},
    failure::Outcome,
    number::{self, Constant},
    real::{Real, Reals},
};

/// The most steps in the code of a term.
pub(super) const MAX_STEPS: u64 = 100_000;

/// The most work that goes into rounding a term, or a whole `:example`.
pub(crate) const MAX_WORK: u64 = 8_000_000;

/// A formula without variables.
#[derive(Clone, Debug)]
pub(crate) enum Term {
    Dyadic(Dyadic),
    Constant(Arc<Constant>),
    Apply(Function, Arc<[Term]>),
    /// One of the results of some code without arguments.
    Code(Arc<Code>, usize),
}

impl Term {
    pub fn value(&self, reals: &mut Reals) -> Outcome<Real> {
        match self {
            Self::Dyadic(x) => Ok(x.clone().into()),
            Self::Constant(constant) => reals.constant(constant),
            Self::Apply(function, operands) => {
                reals.spend(1)?;
                let operands =
                    operands.iter().map(|operand| operand.value(reals)).collect::<Outcome<Vec<_>>>()?;
                reals.apply(*function, &operands)
            }
            Self::Code(code, index) => Ok(code.run(reals, Vec::new(), MAX_STEPS)?.swap_remove(*index)),
        }
    }

    /// Its word, rounded once.
    pub fn to_word(&self, width: u32, mode: Rounding) -> Option<Rounded<Trits>> {
        match self {
            Self::Constant(constant) => constant.to_word(width, mode),
            _ => number::to_word(&mut Reals::new(MAX_WORK), width, mode, |reals| self.value(reals)),
        }
    }
}
