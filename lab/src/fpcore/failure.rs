//! Why an evaluation gives no result.

/// Why an operation, or a whole run, gives no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Failure {
    /// There is none, as for the root of a negative number. On the machine, any trap.
    Undefined,
    /// A division by zero, or the like: log 0, pow(0, -1), tan(pi/2).
    Pole,
    /// An exponent is past what an enclosure can hold.
    OutOfRange,
    /// An enclosure is too wide to use.
    Imprecise,
    /// The enclosures in a comparison overlap.
    Undecided,
    /// A result is close to zero, but not close enough to be zero.
    NearZero,
    StepLimit,
    WorkLimit,
}

pub(crate) type Outcome<T> = Result<T, Failure>;

impl Failure {
    /// Whether more precision might give a result.
    pub fn is_doubt(self) -> bool {
        matches!(self, Self::Imprecise | Self::Undecided | Self::NearZero)
    }

    /// Whether it proves that there is no result.
    pub fn is_proof(self) -> bool {
        matches!(self, Self::Undefined | Self::Pole)
    }
}
