//! Breakpoints and watches.

use super::Expression;
use crate::Place;

/// Something that stops a running program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trigger {
    /// The next instruction is at this address.
    Address(u32),
    /// The word in a place changes.
    Value(Place),
    /// The type of the word in a place changes.
    Type(Place),
    /// The next instruction is at one of these addresses.
    Addresses(Vec<u32>),
    /// An instruction reads a place.
    Read(Place),
    /// An instruction reads a place or writes to it, or its word changes.
    Access(Place),
    /// The value of an expression changes. A trap counts as a value.
    Expression(Expression),
}

/// A breakpoint or a watch.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breakpoint {
    /// What sets it off.
    pub trigger: Trigger,
    /// What must [hold](Expression::holds) then, if anything.
    pub condition: Option<Expression>,
    /// Whether it is deleted once it has stopped the program.
    pub temporary: bool,
    /// How many times it was set off while its condition held.
    pub hits: u64,
    /// Whether it can be set off at all.
    pub enabled: bool,
    /// How many more hits do not stop the program.
    pub ignore: u64,
}
