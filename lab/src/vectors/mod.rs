//! Test vectors for other implementations: making them, and judging answers to them.

mod case;
mod check;
mod class;
mod generate;
mod record;
mod words;

pub use self::{
    case::Case,
    check::{Judgement, judge},
    class::Class,
    generate::{EXHAUSTIVE_WIDTH, cases, cases_in, every_case},
    record::{mode_line, mode_of_line, next_case},
    words::Words,
};
