//! Text for people. Styles are always written; a front drops them where colour is not wanted.

pub mod explain;
pub(crate) mod expression;
pub mod inspect;
pub mod isa;
pub mod machine;
pub mod neighbours;
mod remedy;
pub mod style;
pub(crate) mod table;
