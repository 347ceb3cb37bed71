//! The warning for a division of integers that is evidently meant for one of reals.

use tfpu_isa_spec::IBig;

use crate::{
    constant::Constant,
    error::Error,
    lexer::{Kind, Token},
    program::Program,
    source::Span,
};

/// A `/` between integers that left a remainder.
#[derive(Clone, Copy)]
pub(crate) struct Inexact {
    slash: Span,
    /// Whether it is written as a fraction below 1, such as `1/N` or `2/3`, and so gives 0.
    is_fraction: bool,
}

impl Program {
    pub fn inexact_quotient(&self, operator: Token, operands: &[Constant]) -> Option<Inexact> {
        let (Kind::Slash, [Constant::Integer(a), Constant::Integer(b)]) = (operator.kind, operands) else {
            return None;
        };
        if b.is_zero() || (a % b).is_zero() {
            return None;
        }
        let (slash, file) = (operator.span, self.sources.file(operator.span.file));
        let is_outside = |next: char| !next.is_alphanumeric() && next != '_';
        let left = file[..slash.start as usize].trim_end().rsplit(is_outside).next()?;
        let right = file[slash.end as usize..].trim_start().split(is_outside).next()?;
        let is_written = |text: &str, value: &IBig| {
            text.parse::<i64>().is_ok_and(|written| [written, -written].map(IBig::from).contains(value))
        };
        let is_fraction = is_written(left, a) && (left == "1" || is_written(right, b)) && (a / b).is_zero();
        Some(Inexact { slash, is_fraction })
    }

    /// Warns of a quotient that is written as a fraction, or is part of a `result` that is not whole.
    pub fn review_quotient(&mut self, quotient: Option<Inexact>, result: &Constant) {
        let Some(Inexact { slash, is_fraction }) = quotient else { return };
        let (message, hint) = match result {
            _ if is_fraction => {
                ("this divides integers, and so gives 0", "make one side a real, as in `1.0 / 3`")
            }
            Constant::Number(_) | Constant::Vector(..) => (
                "this divides integers, and so drops the remainder",
                "make one side a real, as in `5.0 / 2`; if the whole quotient is meant, give it a `.const` of its own",
            ),
            _ => return,
        };
        self.warn(Error::Rule(message).with_hint(slash, hint.to_owned()));
    }
}

impl Inexact {
    /// Of two in one expression, the one to warn of.
    pub fn worse(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        first.into_iter().chain(second).min_by_key(|quotient| !quotient.is_fraction)
    }
}
