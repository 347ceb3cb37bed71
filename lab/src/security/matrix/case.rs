//! One combination of the dimensions, and the rules for those that make no attack.

use std::{fmt, str::FromStr};

use tfpu_assembler::nearest;
use tfpu_isa_spec::text::excerpt;

use super::dimensions::{Bug, DIMENSIONS, Payload, Place, Target, Value, Write};

/// An attack of the matrix. Its name is its bug, place, target, write and payload, as in
/// `read-stack-return-store-other`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Case {
    pub(super) bug: Bug,
    pub(super) place: Place,
    pub(super) target: Target,
    pub(super) write: Write,
    pub(super) payload: Payload,
}

/// Why a name is no case's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CaseError {
    /// It is not a word of each dimension.
    #[error("there is no case `{name}`; {hint}")]
    Unknown {
        /// The name, shortened and safe to show.
        name: String,
        /// What it should be.
        hint: String,
    },
    /// The combination makes no attack.
    #[error("`{name}` is ruled out: {reason}")]
    RuledOut {
        /// The name.
        name: String,
        /// Why.
        reason: &'static str,
    },
}

/// Some combinations that are left out.
pub(super) struct Rule {
    /// Whether they could be made to work, but would only be another case over again.
    pub is_repeat: bool,
    pub reason: &'static str,
    covers: fn(Case) -> bool,
}

const fn impossible(reason: &'static str, covers: fn(Case) -> bool) -> Rule {
    Rule { is_repeat: false, reason, covers }
}

const fn repeat(reason: &'static str, covers: fn(Case) -> bool) -> Rule {
    Rule { is_repeat: true, reason, covers }
}

/// A combination counts under the first rule that covers it.
pub(super) const RULES: &[Rule] = &[
    impossible("links and code are no data, so no data has their type", |case| {
        case.payload == Payload::Same && !case.target.is_data()
    }),
    impossible("only a copy replays a link, and a copy forges none", |case| match case.payload {
        Payload::Replayed => case.write != Write::Copy,
        Payload::Forged => case.write == Write::Copy,
        _ => false,
    }),
    impossible("a return link is a million words from any buffer that is not on the stack", |case| {
        case.target == Target::Return && !case.bug.has_free_aim() && case.place != Place::Stack
    }),
    impossible("code is in no stale slot, and only a buffer in the image lies next to it", |case| {
        let is_far = case.bug.is_overflow() && case.place != Place::Static;
        case.target == Target::Code && (is_far || case.bug == Bug::Stale)
    }),
    impossible("a sum makes code only from code, a link only from a link, and no boolean", |case| {
        case.write == Write::Add
            && match case.payload {
                Payload::Instruction => case.target != Target::Code,
                Payload::Forged => !case.target.is_link(),
                Payload::Same => case.target == Target::Flag,
                Payload::Replayed | Payload::Other => false,
            }
    }),
    impossible("an instruction's trits are too large an integer for the index or the number", |case| {
        case.payload == Payload::Instruction && matches!(case.target, Target::Index | Target::Number)
    }),
    impossible("no link that the program makes has the wanted index for its address", |case| {
        case.payload == Payload::Replayed && case.target == Target::Index
    }),
    impossible("a character is data of a flag's type, and nothing else", |case| {
        let character = if case.target == Target::Flag { Payload::Same } else { Payload::Other };
        case.bug == Bug::Getc && case.write == Write::Store && case.payload != character
    }),
    repeat("to copy or add by a character's code is the overflow by `read` again", |case| {
        case.bug == Bug::Getc && case.write != Write::Store
    }),
    repeat("to add data to a link or to code is the forged link or the instruction again", |case| {
        case.write == Write::Add && case.payload == Payload::Other && !case.target.is_data()
    }),
    repeat("to jump to a copy of the program's own code is the jump to that code again", |case| {
        case.write == Write::Copy && case.payload == Payload::Instruction && case.target.is_link()
    }),
];

impl Case {
    /// Every attack.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::combinations().filter(|case| case.rule().is_none())
    }

    /// Every combination, whether it makes an attack or not.
    pub(super) fn combinations() -> impl Iterator<Item = Self> {
        let count = DIMENSIONS.iter().map(|dimension| dimension.values.len()).product();
        (0..count).map(|mut number: usize| {
            let mut indices = [0; 5];
            for (index, dimension) in indices.iter_mut().zip(&DIMENSIONS).rev() {
                *index = number % dimension.values.len();
                number /= dimension.values.len();
            }
            Self::from_indices(indices)
        })
    }

    /// The index of the rule that leaves it out, if one does.
    pub(super) fn rule(self) -> Option<usize> {
        RULES.iter().position(|rule| (rule.covers)(self))
    }

    fn from_indices([bug, place, target, write, payload]: [usize; 5]) -> Self {
        Self {
            bug: Bug::ALL[bug],
            place: Place::ALL[place],
            target: Target::ALL[target],
            write: Write::ALL[write],
            payload: Payload::ALL[payload],
        }
    }

    /// The index of its value in each dimension.
    pub(super) fn indices(self) -> [usize; 5] {
        let Self { bug, place, target, write, payload } = self;
        [bug as usize, place as usize, target as usize, write as usize, payload as usize]
    }

    pub(super) fn values(self) -> [&'static Value; 5] {
        std::array::from_fn(|axis| &DIMENSIONS[axis].values[self.indices()[axis]])
    }

    /// The title of each dimension, and this case's word in it.
    pub fn dimensions(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        DIMENSIONS.iter().zip(self.values()).map(|(dimension, value)| (dimension.title, value.word))
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.values().map(|value| value.word).join("-"))
    }
}

impl FromStr for Case {
    type Err = CaseError;

    fn from_str(name: &str) -> Result<Self, CaseError> {
        let unknown = |hint| CaseError::Unknown { name: excerpt(name), hint };
        let bare = name.strip_suffix(".tasm").unwrap_or(name);
        let Ok(words) = <[&str; 5]>::try_from(bare.split('-').collect::<Vec<_>>()) else {
            let hint = "a name is BUG-PLACE-TARGET-WRITE-PAYLOAD, as in `read-stack-return-store-other`";
            return Err(unknown(hint.to_owned()));
        };
        let mut indices = [0; 5];
        for ((index, word), dimension) in indices.iter_mut().zip(words).zip(&DIMENSIONS) {
            let known: Vec<&str> = dimension.values.iter().map(|value| value.word).collect();
            *index = known.iter().position(|known| word.eq_ignore_ascii_case(known)).ok_or_else(|| {
                let advice = nearest(word, known.iter().copied())
                    .unwrap_or_else(|| format!("it is one of {}", known.join(", ")));
                unknown(format!("`{}` is no {}: {advice}", excerpt(word), dimension.title))
            })?;
        }
        let case = Self::from_indices(indices);
        match case.rule() {
            Some(rule) => Err(CaseError::RuledOut { name: case.to_string(), reason: RULES[rule].reason }),
            None => Ok(case),
        }
    }
}
