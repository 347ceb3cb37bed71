//! What must hold for any bytes at all.

mod commands;
mod fpcore;
mod input;
mod lines;
mod machine;
mod programs;

use std::time::Duration;

use crate::seeds::{self, Seeds};

pub struct Target {
    pub name: &'static str,
    /// Panics if the product mishandles an input.
    pub check: fn(&[u8]),
    pub seeds: fn() -> Seeds,
    /// The page whose words the fuzzer is given.
    pub manual: Option<&'static str>,
    pub max_length: usize,
    /// An input that takes more CPU time than this is a finding.
    pub slow: Duration,
}

const fn target(
    name: &'static str,
    check: fn(&[u8]),
    seeds: fn() -> Seeds,
    manual: Option<&'static str>,
    max_length: usize,
) -> Target {
    Target { name, check, seeds, manual, max_length, slow: Duration::from_secs(1) }
}

impl Target {
    /// For a target whose short inputs can ask for all the work that a stated limit allows.
    const fn slow_after(self, seconds: u64) -> Self {
        Self { slow: Duration::from_secs(seconds), ..self }
    }
}

pub static TARGETS: &[Target] = &[
    target("source", programs::source, seeds::sources, Some("docs/assembly.md"), 2048).slow_after(5),
    target("image", programs::image, seeds::images, None, 4096),
    target("scenario", programs::scenario, seeds::scenarios, Some("docs/security.md"), 2048).slow_after(5),
    target("literal", lines::literal, seeds::literals, Some("docs/words.md"), 1200),
    target("vectors", lines::vectors, seeds::vector_files, Some("docs/hardware.md"), 1400),
    target("input", input::check, seeds::inputs, Some("docs/machine.md"), 300),
    target("fpcore", fpcore::check, seeds::fpcores, Some("docs/fpcore.md"), 1024).slow_after(5),
    target("debugger", commands::check, seeds::sessions, Some("docs/debugger.md"), 2048),
    target("machine", machine::check, seeds::genes, None, crate::generate::MAX_LENGTH),
];
