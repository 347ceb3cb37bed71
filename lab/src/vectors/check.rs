//! Judging one answer of another implementation, and saying how it is wrong.

use tfpu_emulator::{Alu, AluKind, Answer, Query, TrapKind};
use tfpu_isa_spec::{Dyadic, Flags, Format, Literal, Rounded, Rounding, Trits, Type, Value, text};

/// The verdict on one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Judgement {
    /// The answer is right.
    Right,
    /// The answer is wrong.
    Wrong {
        /// The right answer.
        expected: Answer,
        /// The answer given.
        given: Answer,
        /// How they differ.
        reasons: Vec<String>,
    },
    /// The line is not `LINE -> ANSWER`, for this reason.
    Malformed(String),
}

/// Judges `LINE -> ANSWER`, for words of `width` trits.
pub fn judge(line: &str, width: u32, mode: Rounding) -> Judgement {
    let parsed = line.rsplit_once("->").ok_or_else(|| "expected `LINE -> ANSWER`".to_owned()).and_then(
        |(query, answer)| {
            Ok((query.parse::<Query>().map_err(|error| error.to_string())?, parse_answer(answer, width)?))
        },
    );
    let (query, given) = match parsed {
        Ok(pair) => pair,
        Err(reason) => return Judgement::Malformed(reason),
    };
    let answer_in = |mode| query.answer(&mut Alu::new(AluKind::Fast, mode), width);
    let expected = answer_in(mode);
    let mut reasons = match (expected, given) {
        _ if expected == given => return Judgement::Right,
        (Answer::Word(right), Answer::Word(wrong)) => {
            let mut reasons = match is_within_tolerance(&query, right, wrong.value, mode) {
                Some(true) if right.flags == wrong.flags => return Judgement::Right,
                Some(true) => Vec::new(),
                _ if right.value == wrong.value => Vec::new(),
                None => value_reasons(right.value, wrong.value, mode),
                Some(false) => {
                    let rule = "each part must be within one ulp of the exact one".to_owned();
                    [value_reasons(right.value, wrong.value, mode), vec![rule]].concat()
                }
            };
            if right.flags != wrong.flags {
                reasons.push(format!("the flags are `{}`, but should be `{}`", wrong.flags, right.flags));
            }
            reasons
        }
        (Answer::Trap(kind), _) => vec![format!("this must trap {kind}: {}", kind.meaning())],
        (Answer::Word(right), _) => {
            vec![format!("the operation is closed here, and gives {}", right.value.literal(mode))]
        }
        (Answer::Type(word_type), _) => vec![format!("the word has the signature {}", word_type.signature())],
    };
    let other_modes = Rounding::ALL.into_iter().filter(|&other| answer_in(other) == given);
    reasons.extend(other_modes.map(|other| format!("it would be right in the mode {other}")));
    Judgement::Wrong { expected, given, reasons }
}

/// Whether each part of `given` is within one ulp of the exact result, if that is all that is
/// asked: only of a complex function whose result is inexact. A part outside the range saturates.
fn is_within_tolerance(query: &Query, right: Rounded<Trits>, given: Trits, mode: Rounding) -> Option<bool> {
    let Query::Apply(op, literals) = query else { return None };
    if right.flags == Flags::NONE || given.type_of() != right.value.type_of() {
        return None;
    }
    let word = |literal: &Literal| Some(literal.to_word(given.width(), mode).ok()?.value);
    let exact = Alu::unrounded(*op, &literals.iter().map(word).collect::<Option<Vec<_>>>()?)?;
    let format = given.type_of().layout()?.format(given.width());
    let Value::Finite(_, parts) = Value::decode(given) else { return Some(false) };
    Some(exact.iter().zip(&parts).all(|(exact, part)| {
        let rounded = format.round(exact, mode);
        match format.ulp(exact) {
            Some(ulp) if ![Flags::OVERFLOW, Flags::UNDERFLOW].contains(&rounded.flags) => {
                // The margin is for the error in `exact`.
                let reach = &ulp + &ulp.scaled(-9);
                (exact - &reach..=exact + &reach).contains(part)
            }
            _ => *part == rounded.value,
        }
    }))
}

fn parse_answer(answer: &str, width: u32) -> Result<Answer, String> {
    let parsed = match answer.split_whitespace().collect::<Vec<_>>()[..] {
        ["trap", kind] => {
            TrapKind::ALL.iter().find(|known| known.name() == kind).map(|&kind| Answer::Trap(kind))
        }
        [name] => {
            Type::ALL.iter().find(|known| known.name() == name).map(|&word_type| Answer::Type(word_type))
        }
        [word, flags] => {
            let value = word
                .strip_prefix("0t")
                .and_then(|trits| trits.parse::<Trits>().ok())
                .filter(|word| word.width() == width);
            let flags = (0..8).filter_map(Flags::from_bits).find(|known| known.to_string() == flags);
            value.zip(flags).map(|(value, flags)| Answer::Word(Rounded { value, flags }))
        }
        _ => None,
    };
    parsed.ok_or_else(|| {
        format!(
            "`{}` is not `0t` with {width} trits and flags, `trap KIND` or a type",
            text::excerpt(answer.trim())
        )
    })
}

/// A lane's index, its right and its wrong value, and how many values apart they are if that is few.
type Difference = (usize, Dyadic, Dyadic, Option<i32>);

/// The lanes that differ, if both words are finite and of one type.
fn differing_lanes(right: Trits, wrong: Trits) -> Option<Vec<Difference>> {
    let format =
        right.type_of().layout().filter(|_| right.type_of() == wrong.type_of())?.format(right.width());
    let (Value::Finite(_, right), Value::Finite(_, wrong)) = (Value::decode(right), Value::decode(wrong))
    else {
        return None;
    };
    let lanes = right.into_iter().zip(wrong).enumerate().filter(|(_, (right, wrong))| right != wrong);
    Some(
        lanes
            .map(|(index, (right, wrong))| {
                (index, right.clone(), wrong.clone(), steps(format, &right, &wrong))
            })
            .collect(),
    )
}

/// How many values `to` lies farther from zero than `from`, if it is within 16.
fn steps(format: Format, from: &Dyadic, to: &Dyadic) -> Option<i32> {
    let outward = to.abs() > from.abs();
    let mut walk = std::iter::successors(Some(from.clone()), |x| format.neighbour(x, outward)).take(17);
    walk.position(|x| x == *to).map(|count| if outward { count as i32 } else { -(count as i32) })
}

fn value_reasons(right: Trits, wrong: Trits, mode: Rounding) -> Vec<String> {
    let describe = |word: Trits| format!("{} ({})", word.literal(mode), word.type_of());
    let mut reasons = vec![format!("the value is {}, but should be {}", describe(wrong), describe(right))];
    for (index, right_part, wrong_part, steps) in differing_lanes(right, wrong).into_iter().flatten() {
        let part = if right.type_of() == Type::Real { "it".to_owned() } else { format!("part {index}") };
        reasons.push(match steps {
            Some(steps @ 1..) => format!("{part} is {steps} ulp too far from zero"),
            Some(steps) => format!("{part} is {} ulp too near zero", -steps),
            None if right_part == -wrong_part => format!("{part} has the wrong sign"),
            None => format!("{part} is more than 16 ulp off"),
        });
    }
    reasons
}
