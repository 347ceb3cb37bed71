//! Why an operation or an instruction was refused.

/// The kind of a trap. It prints as the name that follows `trap` in a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, thiserror::Error)]
#[error("{}", self.name())]
#[non_exhaustive]
pub enum TrapKind {
    /// No rule takes these operands.
    Type,
    /// The operands have the right types, but there is no result for their values.
    Domain,
    /// An integer result is past the largest.
    Overflow,
    /// The word to execute is not an instruction.
    ExecuteData,
    /// A load or store touched an instruction.
    CodeAccess,
    /// A jump or return went through something other than the right kind of link.
    BadTarget,
    /// The input holds something other than data.
    BadInput,
    /// An address is outside memory.
    Address,
    /// An `assert` was given false.
    Assert,
    /// A word has an instruction's signature, but no instruction's fields.
    IllegalInstruction,
    /// The two datapaths disagreed.
    Mismatch,
}

impl TrapKind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Type,
        Self::Domain,
        Self::Overflow,
        Self::ExecuteData,
        Self::CodeAccess,
        Self::BadTarget,
        Self::BadInput,
        Self::Address,
        Self::Assert,
        Self::IllegalInstruction,
        Self::Mismatch,
    ];

    /// Its name in reports.
    pub const fn name(self) -> &'static str {
        self.row().0
    }

    /// What it means, in a few words.
    pub const fn meaning(self) -> &'static str {
        self.row().1
    }

    const fn row(self) -> (&'static str, &'static str) {
        match self {
            Self::Type => ("type", "the instruction does not take operands of these types"),
            Self::Domain => ("domain", "the instruction has no result for these values"),
            Self::Overflow => ("overflow", "the integer result is too large for this width"),
            Self::ExecuteData => ("execute-data", "only an instruction word can be executed"),
            Self::CodeAccess => ("code-access", "instruction words cannot be read or written"),
            Self::BadTarget => ("bad-target", "ret needs a return link, and call or jmp an entry link"),
            Self::BadInput => ("bad-input", "input must be a literal of data"),
            Self::Address => ("address", "the address is outside memory"),
            Self::Assert => ("assert", "the asserted value is false"),
            Self::IllegalInstruction => ("illegal-instruction", "the word has no valid opcode and operands"),
            Self::Mismatch => ("mismatch", "the fast and gate datapaths disagree"),
        }
    }
}
