//! Compound values with every pattern of zero parts, whose results cancel or take a narrower type.

use tfpu_emulator::{AluKind, Op, Rounding, Trits};
use tfpu_isa_spec::Literal;

use crate::agrees;

/// `form` with each `#` a zero or a part of its own, in every way.
fn with_zeros(form: &str) -> Vec<String> {
    let fill = |marks: usize| {
        let part = |place: usize| if marks >> place & 1 == 1 { ["0.1", "3", "7", "0.3"][place] } else { "0" };
        (0..4).fold(form.to_owned(), |text, place| text.replacen('#', part(place), 1))
    };
    (1..1 << form.matches('#').count()).map(fill).collect()
}

fn check(width: u32, forms: &[&str]) {
    let literals: Vec<String> = forms.iter().flat_map(|form| with_zeros(form)).collect();
    let word =
        |text: &String| text.parse::<Literal>().unwrap().to_word(width, Rounding::Nearest).unwrap().value;
    let words: Vec<Trits> = literals.iter().map(word).collect();
    for (index, (&a, &b)) in words.iter().flat_map(|a| words.iter().map(move |b| (a, b))).enumerate() {
        for op in [Op::Add, Op::Sub, Op::Mul, Op::Div] {
            assert!(agrees(AluKind::Fast, op, &[a, b], Rounding::ALL[index % 2]));
        }
    }
}

#[test]
fn vectors_of_two_elements() {
    check(64, &["[#+#i, #-#i]", "[0.1-#i, 7+0.3i]", "[1-3i, #+0.3i]", "#-#i"]);
}

#[test]
fn numbers_of_different_lengths() {
    check(128, &["#-#i+#j+#k", "oct(#, 0, -5, #, 0, 2, 0, #)"]);
}
