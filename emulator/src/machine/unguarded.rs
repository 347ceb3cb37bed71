//! What a conventional machine does with operands of the wrong type. This is the control in the
//! security experiments, and no part of the guarded machine.

use tfpu_isa_spec::{IBig, Link, Op, Rounded, Trits, Type, naf};

use crate::{Alu, Outcome, TrapKind};

/// A link as its integer address. Other words stay as they are.
pub(super) fn without_link(word: Trits) -> Trits {
    Link::decode(word).and_then(|link| Trits::integer(word.width(), link.address.into())).unwrap_or(word)
}

/// The last `width` digits of the nonadjacent form of `value`.
fn wrapped(value: &IBig, width: u32) -> Trits {
    let digits = (0..width).zip(naf::digits(value).into_iter().rev());
    digits.fold(Trits::zero(width), |word, (position, digit)| word.with(position, digit))
}

/// Any word as an integer: the sum of its trits by their weights, a boolean's bits or a link's address.
pub(super) fn as_integer(word: Trits) -> Trits {
    let word = without_link(word);
    wrapped(&if word.is_boolean() { word.positive().into() } else { naf::decode(word) }, word.width())
}

/// Performs `op` on operands that the type rules refuse.
pub(super) fn evaluate(alu: &mut Alu, op: Op, width: u32, operands: &[Trits]) -> Outcome {
    let row = |plus: u128, minus: u128| Trits::from_planes(width, plus | minus, minus);
    let word = match (op, operands) {
        // With T < 0 < 1, `and` is the lesser trit, `or` the greater, and `xor` minus the product.
        (Op::And, [a, b]) => row(a.positive() & b.positive(), a.negative() | b.negative()),
        (Op::Or, [a, b]) => row(a.positive() | b.positive(), a.negative() & b.negative()),
        (Op::Xor, [a, b]) => {
            Trits::from_planes(width, a.nonzero() & b.nonzero(), !(a.negative() ^ b.negative()))
        }
        (Op::Not, [a]) => a.negated(),
        // Adding to an instruction changes its immediate, as it would a conventional one's.
        (Op::Add | Op::Sub, [a, b]) if a.code_type() == Some(Type::Instruction) => {
            let tail = a.point().map_or(0, |point| point.position - 1);
            let change = naf::decode(as_integer(*b)) * if op == Op::Add { 1 } else { -1 };
            a.splice(0, wrapped(&(naf::decode(a.field(0, tail)) + change), tail))
        }
        (
            Op::Add
            | Op::Sub
            | Op::Mul
            | Op::Div
            | Op::Rem
            | Op::Neg
            | Op::Abs
            | Op::Min
            | Op::Max
            | Op::Itof,
            _,
        )
        | (Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge, _) => {
            let integers: Vec<Trits> = operands.iter().map(|&word| as_integer(word)).collect();
            return alu.evaluate(op, width, &integers);
        }
        _ => return Err(TrapKind::Type),
    };
    Ok(Rounded::exact(word))
}
