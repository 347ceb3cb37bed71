//! Comparisons, which branches share with the operations.

use tfpu_isa_spec::Op;

use crate::{
    TrapKind,
    alu::{
        datapath::{Datapath, Unpacked},
        value::{
            Extended::{Finite, Infinite, Zero},
            Signed, Value,
        },
    },
};

/// Whether the comparison `op` holds.
#[inline(always)]
pub(crate) fn compare<D: Datapath>(
    path: &mut D,
    op: Op,
    a: &Unpacked<D>,
    b: &Unpacked<D>,
) -> Result<bool, TrapKind> {
    let (a, b) = if matches!(op, Op::Gt | Op::Le) { (b, a) } else { (a, b) };
    let holds = if matches!(op, Op::Eq | Op::Ne) { a.equals(b)? } else { is_less(path, a, b)? };
    Ok(holds != matches!(op, Op::Ne | Op::Le | Op::Ge))
}

#[inline(always)]
fn is_less<D: Datapath>(path: &mut D, a: &Unpacked<D>, b: &Unpacked<D>) -> Result<bool, TrapKind> {
    if let (Value::Integer(x), Value::Integer(y)) = (a, b) {
        return Ok(path.integer_is_less(x, y));
    }
    Ok(match (a.real()?, b.real()?) {
        (Finite(x), Finite(y)) => path.is_less(x, y),
        (Finite(x), Zero) => x.is_negative(),
        (Zero, Finite(y)) => !y.is_negative(),
        (Zero, Zero) => false,
        (Infinite { negative: x }, Infinite { negative: y }) => x && !y,
        (Infinite { negative }, _) => negative,
        (_, Infinite { negative }) => !negative,
    })
}
