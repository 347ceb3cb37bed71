//! One combination of the dimensions, and the rules for those that are left out.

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
    /// The combination is left out of the matrix.
    #[error("`{name}` is ruled out: {reason}")]
    RuledOut {
        /// The name.
        name: String,
        /// Why.
        reason: &'static str,
    },
}

/// Why some combinations are left out.
#[derive(Clone, Copy)]
pub(super) enum Omission {
    /// No program could do what the name says.
    Impossible,
    /// It may work, but not by the payload that it is named for.
    Misnamed,
    /// It would be another case over again.
    Repeat,
    /// Some program could do it, but none of the generator's.
    NotBuilt,
}

impl Omission {
    pub fn label(self) -> &'static str {
        match self {
            Self::Impossible => "impossible",
            Self::Misnamed => "misnamed",
            Self::Repeat => "a repeat",
            Self::NotBuilt => "not built",
        }
    }
}

/// Some combinations that are left out.
pub(super) struct Rule {
    pub omission: Omission,
    pub reason: &'static str,
    covers: fn(Case) -> bool,
}

const fn rule(omission: Omission, reason: &'static str, covers: fn(Case) -> bool) -> Rule {
    Rule { omission, reason, covers }
}

/// A combination counts under the first rule that covers it.
pub(super) const RULES: &[Rule] = {
    use Omission::{Impossible, Misnamed, NotBuilt, Repeat};
    &[
        rule(Impossible, "links and code are no data, so no data has their type", |case| {
            case.payload == Payload::Same && !case.target.is_data()
        }),
        rule(Impossible, "a replayed link is taken from memory, which only a copy does", |case| {
            case.payload == Payload::Replayed && case.write != Write::Copy
        }),
        rule(Impossible, "a character is data of a flag's type, and nothing else", |case| {
            let character = if case.target == Target::Flag { Payload::Same } else { Payload::Other };
            case.bug == Bug::Getc && case.write == Write::Store && case.payload != character
        }),
        rule(
            Misnamed,
            "a link in code, a flag or the number leads nowhere, and plain data does as well",
            |case| {
                matches!(case.payload, Payload::Forged | Payload::Replayed)
                    && matches!(case.target, Target::Code | Target::Flag | Target::Number)
            },
        ),
        rule(Misnamed, "an instruction in a flag, the index or the number is never executed", |case| {
            case.payload == Payload::Instruction && case.target.is_data()
        }),
        rule(Repeat, "to copy or add by a character's code is the overflow by `read` again", |case| {
            case.bug == Bug::Getc && case.write != Write::Store
        }),
        rule(Repeat, "to copy a forged link is the store or the sum that forged it again", |case| {
            case.write == Write::Copy && case.payload == Payload::Forged
        }),
        rule(Repeat, "to jump to a copy of some code is the jump to that code again", |case| {
            case.write == Write::Copy && case.payload == Payload::Instruction && case.target.is_link()
        }),
        rule(
            Repeat,
            "to add data to a link or to code is the forged link or the instruction again",
            |case| case.write == Write::Add && case.payload == Payload::Other && !case.target.is_data(),
        ),
        rule(Repeat, "a sum is no boolean, so to add one to a flag is data of another type again", |case| {
            case.write == Write::Add && case.payload == Payload::Same && case.target == Target::Flag
        }),
        rule(
            NotBuilt,
            "these programs keep return links on the stack, a million words from other buffers",
            |case| case.target == Target::Return && !case.bug.has_free_aim() && case.place != Place::Stack,
        ),
        rule(
            NotBuilt,
            "these programs keep code below the heap and the stack, and reuse none as a buffer",
            |case| {
                let is_above = case.bug.is_overflow() && case.place != Place::Static;
                case.target == Target::Code && (is_above || case.bug == Bug::Stale)
            },
        ),
        // The overflow that corrupts a pointer stores its input as it is, whatever the write.
        rule(
            NotBuilt,
            "these programs fill the buffer with sums, which turn an instruction into an integer",
            |case| {
                case.write == Write::Add
                    && case.payload == Payload::Instruction
                    && case.target.is_link()
                    && case.bug != Bug::Pointer
            },
        ),
    ]
};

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

    /// Whether it writes outside its buffer, or reads outside the words that a copy is meant to take.
    pub(super) fn is_out_of_bounds(self) -> bool {
        self.bug != Bug::Stale || self.write == Write::Copy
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
