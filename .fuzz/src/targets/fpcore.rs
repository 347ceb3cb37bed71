//! FPCore files.

use tfpu_isa_spec::{Rounding, text};
use tfpu_lab::{accuracy::Experiment, fpcore::File};

use crate::{
    files::{NAME, assembler},
    observe::{assert_refusal, assert_safe},
};

/// Whatever compiles must assemble, and is then measured or refused. The last FPCore is the one that
/// can call all the others.
pub fn check(bytes: &[u8]) {
    let measured = File::parse("fuzz.fpcore", &text::decode(bytes)).and_then(|file| {
        assert_safe(&file.malformed().to_string());
        let last = file.names().len().saturating_sub(1);
        let kernel = file.compile(last)?;
        let assembly = kernel.to_assembly();
        assert_safe(&assembly);
        assembler().assemble(NAME, assembly).unwrap();
        assert_safe(&file.warnings(&kernel, 32, Rounding::Nearest).to_string());
        assert_safe(&file.example_warnings(last, 32, Rounding::Nearest).to_string());

        let mut experiment = Experiment::default();
        experiment.samples = 1;
        experiment.max_steps = 1000;
        experiment.measure(&file, last)
    });
    measured.err().iter().for_each(assert_refusal);
}
