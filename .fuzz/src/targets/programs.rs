//! Sources, images and scenarios.

use tfpu_assembler::{disassemble, listing};
use tfpu_emulator::{Config, Input, Machine, Stop};
use tfpu_isa_spec::Image;
use tfpu_lab::security::Scenario;
use tfpu_repl::{Program, report};

use crate::{
    files::{NAME, assembler, self_contained},
    observe::{assert_alike, assert_refusal, assert_safe, assert_safe_styled, run_by_steps},
};

const MEMORY: u32 = 1000;
const STEPS: u64 = 100;

/// An image lists, disassembles to its own words, runs as it steps, and has its end explained.
fn exercise(image: Image) {
    if image.words.len() > MEMORY as usize {
        return;
    }
    assert_eq!(Image::from_bytes(&image.to_bytes()).as_ref(), Ok(&image));
    listing(&image).for_each(|line| assert_safe(&line));
    let text = disassemble(&image);
    assert_safe(&text);
    assert_eq!(assembler().assemble(NAME, text).unwrap().words, image.words);

    let mut config = Config::default();
    config.memory = MEMORY;
    let [mut machine, mut stepped] = [(); 2].map(|()| Machine::new(&image, config).unwrap());
    for machine in [&mut machine, &mut stepped] {
        machine.replace_input(Input::from_bytes("1 2.5 true"));
    }
    let [mut output, mut expected] = [Vec::new(), Vec::new()];
    let stop = machine.run(STEPS, &mut output);
    assert_eq!(format!("{stop:?}"), format!("{:?}", run_by_steps(&mut stepped, STEPS, &mut expected)));
    assert_eq!(output, expected);
    assert_alike(&machine, &stepped, 0);

    let program = Program::new(image);
    assert_safe_styled(&match stop {
        Stop::Trapped(trap) => report::machine::trap(&program, &machine, &trap),
        _ => report::machine::unfinished(&program, &machine),
    });
}

pub fn source(bytes: &[u8]) {
    match self_contained(bytes).map(|text| assembler().assemble_with_warnings(NAME, text)) {
        Some(Ok(assembled)) => {
            assert_safe(&assembled.warnings.to_string());
            exercise(assembled.value);
        }
        Some(Err(diagnostics)) => assert_refusal(&diagnostics),
        None => {}
    }
}

/// An image is given a right checksum, or the fuzzer would never get past that.
pub fn image(bytes: &[u8]) {
    match Image::from_bytes(&[bytes, &crc32fast::hash(bytes).to_le_bytes()].concat()) {
        Ok(image) => exercise(image),
        Err(error) => assert_safe(&error.to_string()),
    }
}

/// A scenario may miss its expectations, but in none may a trap change the machine.
pub fn scenario(bytes: &[u8]) {
    match self_contained(bytes).map(|text| Scenario::parse(NAME, &text, &assembler())) {
        Some(Ok(scenario)) => {
            for mismatch in scenario.run().into_iter().flat_map(|report| report.mismatches) {
                assert_safe(&mismatch);
                assert!(!mismatch.ends_with("changed something"), "{mismatch}");
            }
        }
        Some(Err(diagnostics)) => assert_refusal(&diagnostics),
        None => {}
    }
}
