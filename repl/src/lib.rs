//! The debugger's commands, its expressions and all reports.
//!
//! This crate is internal: it exists for tfpu's own fronts, and any release may change it. It has no
//! terminal, file system, clock or global state. A [`Front`] supplies what it needs of the world, and
//! hands it lines to [obey](Repl::obey).

mod arguments;
mod built_in;
mod cautions;
mod commands;
mod complete;
mod error;
mod expression;
mod formula;
mod front;
mod names;
mod operators;
mod program;
pub mod query;
pub mod report;
mod script;
mod session;
mod values;

pub use built_in::BuiltIns;
pub use complete::{Completer, Completion, usage};
pub use error::Error;
pub use front::{CANCELLED, Format, Front, Tracked};
pub use program::Program;
pub use session::Repl;
