//! The lines of `tfpu eval` and whole files of vectors. A first byte picks the width and the mode.

use std::io::{BufRead, BufReader};

use tfpu_emulator::{Alu, AluKind, Answer, Op, Query, TrapKind};
use tfpu_isa_spec::{Flags, Literal, Rounded, Rounding, Trit, WIDTHS, text};
use tfpu_lab::vectors::{Checker, Finding, Judgement, Tally, judge, mode_of_line};

use crate::observe::assert_safe;

fn format(byte: u8) -> (u32, Rounding) {
    (WIDTHS[usize::from(byte) / 2 % WIDTHS.len()], Rounding::ALL[usize::from(byte) % 2])
}

/// The datapaths agree on the answer, and its literal reads back.
pub fn literal(bytes: &[u8]) {
    let Some((&first, rest)) = bytes.split_first() else { return };
    let (width, mode) = format(first);
    let query = String::from_utf8_lossy(rest).parse::<Query>();
    match query.map(|query| query.answer(&mut Alu::new(AluKind::Check, mode), width)) {
        Ok(Answer::Word(word)) => {
            let again = word.value.literal(mode).parse::<Literal>().unwrap().to_word(width, mode);
            assert_eq!(again.unwrap().value, word.value);
        }
        Ok(other) => assert_ne!(other, Answer::Trap(TrapKind::Mismatch)),
        Err(error) => assert_safe(&error.to_string()),
    }
}

/// A file is judged as its lines are one by one, however its reader cuts it up. If the first byte has
/// its top bit set, the file must show its own width.
pub fn vectors(bytes: &[u8]) {
    let Some((&first, file)) = bytes.split_first() else { return };
    let (width, mut mode) = format(first);
    let told = (first < 128).then_some(width);
    let (findings, tally) = read(file, told, mode);
    let in_pieces = BufReader::with_capacity(1 + file.len() % 7, file);
    assert_eq!(read(in_pieces, told, mode), (findings.clone(), tally));

    let mut verdicts = Vec::new();
    for (number, line) in (1..).zip(lines(file)) {
        if let Some(named) = mode_of_line(&line) {
            mode = named;
        } else if line.trim_start().starts_with(|first| first != '#') {
            verdicts.push((number, verdict(&line, tally.width, mode)));
            try_answers(&line, tally.width, mode);
        }
    }
    assert_eq!(tally.cases(), verdicts.len() as u64);
    if told.is_some() {
        verdicts.retain(|(_, verdict)| *verdict != Judgement::Right);
        let found: Vec<_> = findings.into_iter().map(|finding| (finding.line, finding.judgement)).collect();
        assert_eq!((found, tally.width), (verdicts, width));
    }
}

/// All that the reader of whole files says of one.
fn read(file: impl BufRead, width: Option<u32>, mode: Rounding) -> (Vec<Finding>, Tally) {
    let mut checker = Checker::new(file, width, mode);
    let findings: Vec<Finding> = checker.by_ref().map(Result::unwrap).collect();
    findings.iter().for_each(|finding| assert_safe(&finding.to_string()));
    let tally = checker.tally();
    assert_eq!(tally.wrong + tally.malformed, findings.len() as u64);
    (findings, tally)
}

/// The lines of a file, which may have any of the three endings.
fn lines(file: &[u8]) -> impl Iterator<Item = String> {
    let parts = file.split(|&byte| byte == b'\n').map(|part| part.strip_suffix(b"\r").unwrap_or(part));
    parts.flat_map(|part| part.split(|&byte| byte == b'\r')).map(text::decode)
}

/// The right answer to a line's question passes, and a spoilt one does not.
fn try_answers(line: &str, width: u32, mode: Rounding) {
    let question = line.rsplit_once("->").map_or(line, |(question, _)| question);
    let Ok(query) = question.parse::<Query>() else {
        return assert!(matches!(judge(line, width, mode), Judgement::Malformed(_)));
    };
    let right = query.answer(&mut Alu::new(AluKind::Fast, mode), width);
    let passes = |answer| verdict(&format!("{question} -> {answer}"), width, mode) == Judgement::Right;
    assert!(passes(right));
    assert_eq!(passes(Answer::Trap(TrapKind::Domain)), right == Answer::Trap(TrapKind::Domain));
    let Answer::Word(word) = right else { return };
    let flags = Flags::from_bits(u8::from(word.flags == Flags::NONE)).unwrap();
    assert!(!passes(Answer::Word(Rounded { flags, ..word })));

    let has_tolerance = matches!(query, Query::Apply(Op::Cexp | Op::Clog | Op::Cpow, _));
    for trit in Trit::ALL {
        let value = word.value.with(line.len() as u32 % width, trit);
        let is_passed = passes(Answer::Word(Rounded { value, ..word }));
        assert!(is_passed == (value == word.value) || has_tolerance);
    }
}

/// A judgement, which explains itself safely.
fn verdict(line: &str, width: u32, mode: Rounding) -> Judgement {
    let judgement = judge(line, width, mode);
    match &judgement {
        Judgement::Right => {}
        Judgement::Malformed(cause) => assert_safe(cause),
        Judgement::Wrong { expected, given, reasons } => {
            assert!(expected != given && !reasons.is_empty(), "{judgement:?}");
            reasons.iter().for_each(|reason| assert_safe(reason));
        }
    }
    judgement
}
