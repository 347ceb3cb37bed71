//! The guards that can be switched off, one at a time or all together.

use std::fmt;

/// A rule that keeps code, links and the types of data apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guard {
    /// Only an instruction word is executed. Without it, any other word is passed over.
    ExecuteData,
    /// No load or store reads, writes or overwrites an instruction word.
    CodeAccess,
    /// `ret` takes only a return link, and `call` and `jmp` only an entry link. Without it, any
    /// link or integer will do.
    BadTarget,
    /// `read` yields only data.
    BadInput,
    /// No operation takes a link. Without it, a link counts as its integer address.
    LinkType,
    /// No operation reads a word as another type. Without it, logic works trit by trit on any
    /// words, and arithmetic reads any word's trits as an integer.
    DataType,
}

impl Guard {
    /// Every guard.
    pub const ALL: &[Self] = &[
        Self::ExecuteData,
        Self::CodeAccess,
        Self::BadTarget,
        Self::BadInput,
        Self::LinkType,
        Self::DataType,
    ];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        ["execute-data", "code-access", "bad-target", "bad-input", "link-type", "data-type"][self as usize]
    }

    /// What it ensures.
    pub const fn meaning(self) -> &'static str {
        match self {
            Self::ExecuteData => "only instructions are executed",
            Self::CodeAccess => "no load or store touches an instruction",
            Self::BadTarget => "an indirect jump takes only the right kind of link",
            Self::BadInput => "input yields only data",
            Self::LinkType => "no operation takes a link",
            Self::DataType => "an operation takes only the types in its rules",
        }
    }

    /// The guard with this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|guard| guard.name() == name)
    }
}

impl fmt::Display for Guard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The set of guards that are on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guards(u8);

impl Guards {
    /// The machine as specified.
    pub const ALL: Self = Self((1 << Guard::ALL.len()) - 1);
    /// A conventional machine.
    pub const NONE: Self = Self(0);

    /// This set, less one guard.
    pub const fn without(self, guard: Guard) -> Self {
        Self(self.0 & !(1 << guard as u8))
    }

    /// Whether a guard is on.
    pub const fn has(self, guard: Guard) -> bool {
        self.0 >> guard as u8 & 1 == 1
    }
}
