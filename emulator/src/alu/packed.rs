//! Operations from packed word to packed word, on each datapath.

use tfpu_isa_spec::{Flags, Format, Op, Plane, Rounded, Rounding, Trits, Word};

use super::{
    big::Big,
    datapath::NoResult,
    fast::{Codec, Fast, Integer, Limb, Planes, Rounder, combine_short},
    rules,
    sequencer::Sequencer,
    units::Units,
    value::Value,
};
use crate::TrapKind;

/// What an operation gives: a word and its flags, or a trap.
pub type Outcome = Result<Rounded<Trits>, TrapKind>;

/// Calls a function that is generic in a limb and a width, for a width that is a value.
macro_rules! at_width {
    ($width:expr, $function:ident $(::<$plane:ty>)? ($($argument:expr),*)) => {
        match $width {
            8 => $function::<u64, 8 $(, $plane)?>($($argument),*),
            16 => $function::<u64, 16 $(, $plane)?>($($argument),*),
            32 => $function::<u64, 32 $(, $plane)?>($($argument),*),
            64 => $function::<u64, 64 $(, $plane)?>($($argument),*),
            _ => $function::<u128, 128 $(, $plane)?>($($argument),*),
        }
    };
}

/// Performs `op` on the fast datapath, and on big numbers if that leaves it undecided.
pub(super) fn on_fast(op: Op, width: u32, operands: &[Trits], mode: Rounding) -> Outcome {
    fn evaluate<L: Limb, const WIDTH: u32>(op: Op, operands: &[Trits], mode: Rounding) -> Outcome {
        let mut path = Fast::<L, WIDTH>::new(mode, Flags::NONE);
        match rules::evaluate(&mut path, op, operands.len(), |index| Planes::of(operands[index])) {
            Ok(word) => Ok(Rounded { value: word.trits(WIDTH), flags: path.rounder.flags() }),
            Err(NoResult::Trap(kind)) => Err(kind),
            Err(NoResult::Undecided) => on_units(&mut Big, op, WIDTH, operands, mode),
        }
    }
    at_width!(width, evaluate(op, operands, mode))
}

pub(super) fn on_units(
    units: &mut impl Units,
    op: Op,
    width: u32,
    operands: &[Trits],
    mode: Rounding,
) -> Outcome {
    let mut path = Sequencer::new(units, width, mode);
    match rules::evaluate(&mut path, op, operands.len(), |index| operands[index]) {
        Ok(value) => Ok(Rounded { value, flags: path.flags }),
        Err(NoResult::Trap(kind)) => Err(kind),
        Err(NoResult::Undecided) => unreachable!("units of any length decide every result"),
    }
}

/// Arithmetic on short integers, and on reals with short exponents, without the choice among all
/// other types. Inlined in a caller that names `op`, it keeps every value in the host's registers.
/// It gives `None` for anything else, and has then raised no flag that the result will not.
#[inline(always)]
pub(super) fn on_scalars<P: Plane>(
    op: Op,
    operands: &[Word<P>],
    mode: Rounding,
    flags: &mut Flags,
) -> Option<Word<P>> {
    at_width!(P::TRITS, scalars::<P>(op, operands, mode, flags))
}

#[inline(always)]
fn scalars<L: Limb, const WIDTH: u32, P: Plane>(
    op: Op,
    operands: &[Word<P>],
    mode: Rounding,
    flags: &mut Flags,
) -> Option<Word<P>> {
    let planes = |index: usize| {
        let (nonzero, negative) = operands[index].planes();
        Planes { nonzero: L::truncate(nonzero.into()), negative: L::truncate(negative.into()) }
    };
    let word = |Planes { nonzero, negative }: Planes<L>| {
        Some(Word::from_planes(P::truncate(nonzero.into()), P::truncate(negative.into())))
    };
    let real = |index| Codec::<L, WIDTH>::short_real(planes(index));
    let Some(x) = real(0) else {
        let [x, y] = match op {
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem => {
                [0, 1].map(|index| Codec::<L, WIDTH>::short_integer(planes(index)))
            }
            _ => return None,
        };
        return word(Codec::<L, WIDTH>::pack(&Value::Integer(Integer::Short(combine_short(
            op, x?, y?, WIDTH,
        )?))));
    };
    let reals = match operands.len() {
        1 => [x; 3],
        2 => [x, real(1)?, x],
        _ => [x, real(1)?, real(2)?],
    };
    // The usual rounding reads no more than quarters of the last place.
    let (exact, format) = (Fast::<L, WIDTH>::new(mode, *flags).on_reals::<2>(op, reals)?, Format::new(WIDTH));
    // Once `x` is up no flag can change, and a rounder whose state is constant has little to test.
    let result = match (*flags | Flags::INEXACT == *flags, mode) {
        (true, Rounding::Truncate) => {
            Rounder::new(Rounding::Truncate, Flags::INEXACT).round_usual(exact, format)?
        }
        (true, Rounding::Nearest) => {
            Rounder::new(Rounding::Nearest, Flags::INEXACT).round_usual(exact, format)?
        }
        (false, _) => {
            let mut rounder = Rounder::new(mode, Flags::NONE);
            let result = rounder.round_usual(exact, format)?;
            *flags |= rounder.flags();
            result
        }
    };
    word(Codec::<L, WIDTH>::pack(&Value::Real(result)))
}
