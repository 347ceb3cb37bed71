//! Operations from packed word to packed word, on each datapath.

use tfpu_isa_spec::{Flags, Format, Op, Plane, Rounded, Rounding, Trits, Type, WIDTHS, Word};

use super::{
    big::Big,
    datapath::{Datapath, NoResult},
    fast::{Codec, Fast, Integer, Limb, Planes, QUARTERS, Rounder, combine_short},
    rules::{self, Rules},
    sequencer::Sequencer,
    units::Units,
    value::Value,
};
use crate::TrapKind;

/// What an operation gives: a word and its flags, or a trap.
pub type Outcome = Result<Rounded<Trits>, TrapKind>;

/// Performs `op` on the fast datapath, and on big numbers if that leaves it undecided. The flags of
/// the result include `sticky`, since rounding has less to do once `x` is up.
#[inline(always)]
pub(super) fn on_fast(op: Op, width: u32, operands: &[Trits], mode: Rounding, sticky: Flags) -> Outcome {
    type Evaluate = fn(Op, &[Trits], Rounding, Flags) -> Outcome;
    /// Being static, these are compiled once, and not again in each crate that calls them.
    static BY_WIDTH: [Evaluate; WIDTHS.len()] = [
        evaluate::<u64, 8>,
        evaluate::<u64, 16>,
        evaluate::<u64, 32>,
        evaluate::<u64, 64>,
        evaluate::<u128, 128>,
    ];
    BY_WIDTH[(width / 8).ilog2() as usize](op, operands, mode, sticky)
}

fn evaluate<L: Limb, const WIDTH: u32>(op: Op, operands: &[Trits], mode: Rounding, sticky: Flags) -> Outcome {
    let mut path = Fast::<L, WIDTH>::new(mode, sticky);
    let word = match on_short_lanes(&mut path, op, operands) {
        Some(word) => Ok(word),
        None => rules::evaluate(&mut path, op, operands.len(), |index| Planes::of(operands[index])),
    };
    match word {
        Ok(word) => Ok(Rounded { value: word.trits(WIDTH), flags: path.rounder.flags() }),
        Err(NoResult::Trap(kind)) => Err(kind),
        Err(NoResult::Undecided) => on_units(&mut Big, op, WIDTH, operands, mode)
            .map(|result| Rounded { flags: result.flags | sticky, ..result }),
    }
}

/// The rules for two complex numbers, and for the dot product of two `vec4`, without the choice among
/// all other types. Guessing a type is quicker than telling it. It gives `None` for anything else,
/// and has then raised no flag.
#[inline(always)]
fn on_short_lanes<L: Limb, const WIDTH: u32>(
    path: &mut Fast<L, WIDTH>,
    op: Op,
    operands: &[Trits],
) -> Option<Planes<L>> {
    let &[a, b] = operands else { return None };
    let (a, b) = (Planes::of(a), Planes::of(b));
    let mut rules = Rules { path, result: &mut Value::zero() };
    match op {
        Op::Add | Op::Sub | Op::Mul | Op::Div => {
            let a = Codec::<L, WIDTH>::short_lanes::<2>(a, Type::Complex)?;
            let b = Codec::<L, WIDTH>::short_lanes::<2>(b, Type::Complex)?;
            let mut parts = [None; 2];
            rules.combine_numbers(op, &a, &b, &mut parts).ok()?;
            let ([Some(x), Some(y)], format) = (parts, Format::of_lanes(WIDTH, 2)) else { return None };
            Some(Codec::<L, WIDTH>::pack_complex(&[path.round(&x, format), path.round(&y, format)]))
        }
        Op::Dot => {
            let a = Codec::<L, WIDTH>::short_lanes::<4>(a, Type::Vec4)?;
            let b = Codec::<L, WIDTH>::short_lanes::<4>(b, Type::Vec4)?;
            rules.real_dot::<4>(&a, &b).ok()?;
            Some(Codec::<L, WIDTH>::pack(rules.result))
        }
        _ => None,
    }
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
    match P::TRITS {
        8 => scalars::<u64, 8, P>(op, operands, mode, flags),
        16 => scalars::<u64, 16, P>(op, operands, mode, flags),
        32 => scalars::<u64, 32, P>(op, operands, mode, flags),
        64 => scalars::<u64, 64, P>(op, operands, mode, flags),
        _ => scalars::<u128, 128, P>(op, operands, mode, flags),
    }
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
    if !matches!(op, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::Fma | Op::Sqrt) {
        return None;
    }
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
    let (exact, format) =
        (Fast::<L, WIDTH>::new(mode, *flags).on_reals::<QUARTERS>(op, reals)?, Format::new(WIDTH));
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
