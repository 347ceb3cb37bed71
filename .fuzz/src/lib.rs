//! What must hold for any bytes at all. Each fuzz target calls one of these.

use std::io;

use tfpu_assembler::{Assembler, disassemble, listing};
use tfpu_emulator::{Alu, AluKind, Answer, Config, Input, Machine, Query, TrapKind};
use tfpu_isa_spec::{Image, Literal, Rounding, WIDTHS, text};
use tfpu_lab::{accuracy::Experiment, fpcore::File, security::Scenario, vectors};

/// The text of some bytes, unless it could make the assembler read a file of the host.
fn self_contained(bytes: &[u8]) -> Option<String> {
    Some(text::decode(bytes)).filter(|text| !text.to_lowercase().contains(".include"))
}

/// An image runs, lists, and disassembles to its own words.
fn exercise(image: &Image) {
    if image.words.len() > 5000 {
        return;
    }
    listing(image).for_each(drop);
    assert_eq!(Assembler::default().assemble("again", disassemble(image)).unwrap().words, image.words);
    let mut config = Config::default();
    config.memory = 5000;
    let mut machine = Machine::new(image, config).unwrap();
    machine.replace_input(Input::from_bytes("1 2.5 true"));
    machine.run(100, &mut io::sink());
}

/// Assembly source.
pub fn source(bytes: &[u8]) {
    match self_contained(bytes).map(|text| Assembler::default().assemble("fuzz", text)) {
        Some(Ok(image)) => {
            assert_eq!(Image::from_bytes(&image.to_bytes()).as_ref(), Ok(&image));
            exercise(&image);
        }
        Some(Err(diagnostics)) => assert!(diagnostics.to_string().starts_with("error")),
        None => {}
    }
}

/// A literal, a line for `eval` or a test vector. The first byte picks the width and the mode.
pub fn literal(bytes: &[u8]) {
    let Some((&first, rest)) = bytes.split_first() else { return };
    let (width, mode) = (WIDTHS[usize::from(first) / 2 % 5], Rounding::ALL[usize::from(first) % 2]);
    let line = String::from_utf8_lossy(rest);
    vectors::judge(&line, width, mode);
    match line.parse::<Query>().map(|query| query.answer(&mut Alu::new(AluKind::Check, mode), width)) {
        Ok(Answer::Word(word)) => {
            let again = word.value.literal(mode).parse::<Literal>().unwrap().to_word(width, mode);
            assert_eq!(again.unwrap().value, word.value);
        }
        other => assert_ne!(other, Ok(Answer::Trap(TrapKind::Mismatch))),
    }
}

/// An image. It is given a right checksum, or the fuzzer would never get past that.
pub fn image(bytes: &[u8]) {
    let whole = [bytes, &crc32fast::hash(bytes).to_le_bytes()].concat();
    Image::from_bytes(&whole).iter().for_each(exercise);
}

/// An attack scenario.
pub fn scenario(bytes: &[u8]) {
    match self_contained(bytes).map(|text| Scenario::parse("fuzz", &text, &Assembler::default())) {
        Some(Ok(scenario)) => assert!(scenario.hostile.ends_with('\n')),
        Some(Err(diagnostics)) => assert!(diagnostics.to_string().starts_with("error")),
        None => {}
    }
}

/// An FPCore file. Whatever compiles must assemble.
pub fn fpcore(bytes: &[u8]) {
    let result = File::parse("fuzz", &text::decode(bytes)).and_then(|file| {
        Assembler::default().assemble("compiled", file.compile(0)?.to_assembly()).unwrap();
        let mut experiment = Experiment::default();
        (experiment.samples, experiment.max_steps) = (1, 50);
        experiment.measure(&file, 0)
    });
    assert!(result.err().is_none_or(|diagnostics| diagnostics.to_string().starts_with("error")));
}
