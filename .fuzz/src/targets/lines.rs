//! The lines of `tfpu eval` and of files of vectors. A first byte picks the width and the mode.

use tfpu_emulator::{Alu, AluKind, Answer, Op, Query, TrapKind};
use tfpu_isa_spec::{Flags, Literal, Rounded, Rounding, Trit, WIDTHS, text};
use tfpu_lab::vectors::{Judgement, judge, mode_of_line};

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

/// Each line of a file is judged. The right answer to it passes, and a spoilt one does not.
pub fn vector(bytes: &[u8]) {
    let Some((&first, rest)) = bytes.split_first() else { return };
    let (width, mut mode) = format(first);
    for line in text::decode(rest).lines() {
        mode = mode_of_line(line).unwrap_or(mode);
        let verdict = verdict(line, width, mode);
        let question = line.rsplit_once("->").map_or(line, |(question, _)| question);
        let Ok(query) = question.parse::<Query>() else {
            assert!(matches!(verdict, Judgement::Malformed(_)), "{verdict:?}");
            continue;
        };
        let right = query.answer(&mut Alu::new(AluKind::Fast, mode), width);
        let passes =
            |answer| self::verdict(&format!("{question} -> {answer}"), width, mode) == Judgement::Right;
        assert!(passes(right));
        assert_eq!(passes(Answer::Trap(TrapKind::Domain)), right == Answer::Trap(TrapKind::Domain));
        let Answer::Word(word) = right else { continue };
        let flags = Flags::from_bits(u8::from(word.flags == Flags::NONE)).unwrap();
        assert!(!passes(Answer::Word(Rounded { flags, ..word })));

        let has_tolerance = matches!(query, Query::Apply(Op::Cexp | Op::Clog | Op::Cpow, _));
        for trit in Trit::ALL {
            let value = word.value.with(line.len() as u32 % width, trit);
            let is_passed = passes(Answer::Word(Rounded { value, ..word }));
            assert!(is_passed == (value == word.value) || has_tolerance);
        }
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
