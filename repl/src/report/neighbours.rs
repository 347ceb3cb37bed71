//! The words on either side of a word.

use tfpu_emulator::Alu;
use tfpu_isa_spec::{Lane, Op, Trits, Type};

/// The word that lies `distance` above, if there is one. Zero counts as a real, except on the way from
/// an integer. Of a word that has several lanes only `lane` moves, and it stops short of zero, which
/// could change the type.
pub fn neighbour(word: Trits, lane: usize, distance: i32) -> Option<Trits> {
    if word.type_of() == Type::Integer {
        return Trits::integer(word.width(), word.to_integer()?.checked_add(distance.into())?);
    }
    (0..distance.abs()).try_fold(word, |word, _| next(word, lane, distance > 0))
}

fn next(word: Trits, lane: usize, is_upward: bool) -> Option<Trits> {
    let width = word.width();
    let apply = |op, operands: &[Trits]| {
        let result = Alu::default().evaluate(op, width, operands).ok()?;
        (result.value != word).then_some(result.value)
    };
    let (word_type, lanes) = word.classify();
    match word_type {
        Type::Zero | Type::Real => apply(if is_upward { Op::NextUp } else { Op::NextDown }, &[word]),
        _ => {
            let layout = word_type.layout()?;
            let format = layout.format(width);
            let value = lanes.get(lane)?.value().filter(|value| !value.is_zero())?;
            let next = format.neighbour(&value, is_upward != value.is_negative())?;
            let field = Lane::of(&next, format)?.encode(format.width(), layout.is_imaginary(lane));
            Some(word.splice(width - (lane as u32 + 1) * format.width(), field))
        }
    }
}
