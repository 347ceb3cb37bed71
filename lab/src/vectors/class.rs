//! The parts of the machine that a piece of hardware may stop at.

use tfpu_emulator::TrapKind;
use tfpu_isa_spec::{Op, Trits, Type};

use super::case::Case;

/// The words and operations that an implementation has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// Every type and every operation.
    #[default]
    Full,
    /// The paper's embedded class: zero, integers, reals and the infinities, with the arithmetic,
    /// comparisons and conversions of a scalar FPU. Any other word is a `type` trap.
    Embedded,
}

impl Class {
    /// Every class.
    pub const ALL: &[Self] = &[Self::Full, Self::Embedded];

    /// Its name, in lower case.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Full => "full",
            Self::Embedded => "embedded",
        }
    }

    /// Its operations.
    pub const fn ops(self) -> &'static [Op] {
        use Op::{Add, Div, Eq, Fma, Ftoi, Ge, Gt, Itof, Le, Lt, Mul, Ne, Sqrt, Sub, TypeOf};
        match self {
            Self::Full => Op::ALL,
            Self::Embedded => &[Add, Sub, Mul, Div, Fma, Sqrt, Eq, Ne, Lt, Le, Gt, Ge, Itof, Ftoi, TypeOf],
        }
    }

    /// Whether it computes on words of this type.
    pub const fn has(self, word_type: Type) -> bool {
        match self {
            Self::Full => true,
            Self::Embedded => matches!(word_type, Type::Zero | Type::Integer | Type::Real),
        }
    }

    /// Whether it answers a case as the whole machine does. With a word from outside the class, that
    /// is only where both trap.
    pub fn agrees_on(self, case: &Case) -> bool {
        let has_word = |word: &Trits| self.has(word.type_of());
        self.ops().contains(&case.op)
            && (case.outcome == Err(TrapKind::Type) || case.operands.iter().all(has_word))
    }
}
