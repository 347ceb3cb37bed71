//! Test vectors for other implementations: making them, and judging answers to them.

mod case;
mod check;
mod class;
mod file;
mod generate;
mod record;
mod words;

pub use self::{
    case::{Case, hex_legend},
    check::{Judgement, judge},
    class::Class,
    file::{Checker, Finding, Tally, format_of_stem},
    generate::{EXHAUSTIVE_WIDTH, cases, cases_in, every_case},
    record::{Form, Recorder, mode_line, mode_of_line, next_case},
    words::Words,
};
