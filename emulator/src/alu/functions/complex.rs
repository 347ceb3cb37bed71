//! The complex functions, within one unit in the last place of each lane, and with exact flags.
//!
//! Exact results are settled first. Any other result is estimated once, unless a part
//! is so near an end of its lane's range that the estimate cannot say whether it is outside.

mod estimate;
mod expansion;
mod rational;
mod sparse;

use std::cmp::Ordering;

use tfpu_isa_spec::{Dyadic, Flags, Format, IBig, Op, Rounded, Rounding, Trits, Value};

pub(in crate::alu) use self::rational::WHOLE_POWER_GAP;
use self::{expansion::Expansion, rational::Complex, sparse::Sparse};
use crate::TrapKind;

/// A part that this many bits cannot tell from an end of the range, nor its expansion, is taken
/// to be on it. Operands have too few bits between them to come so near by chance.
const MAX_BITS: usize = 4096;

fn parts(z: &Value) -> Option<Complex> {
    match z {
        Value::Zero => Some([Dyadic::ZERO; 2]),
        Value::Finite(_, parts) => Some([0, 1].map(|index| parts.get(index).cloned().unwrap_or_default())),
        _ => None,
    }
}

/// The format of each part of a result, in its narrowest type.
fn lane_format(z: &Complex, width: u32) -> Format {
    Format::of_lanes(width, if z.iter().any(Dyadic::is_zero) { 1 } else { 2 })
}

/// `x` times 1 + 2^-`bits`, 1 or 1 - 2^-`bits`, for a `side` that is greater, equal or less.
fn beside(x: &Dyadic, side: Ordering, bits: usize) -> Dyadic {
    x * &Dyadic::new((IBig::ONE << bits) + side as i8, -IBig::from(bits))
}

/// How many bits a result is estimated to.
pub(in crate::alu) const fn estimate_bits(width: u32) -> usize {
    width as usize + 16
}

/// A function with finite operands. Those of a logarithm and the base of a power are not zero.
enum Call {
    Exp(Complex),
    Log(Complex),
    Pow(Complex, Complex),
}

impl Call {
    fn estimate(&self, bits: usize) -> Result<Complex, TrapKind> {
        match self {
            Self::Exp(z) => estimate::exp(z, bits),
            Self::Log(z) => Ok(estimate::log(z, bits)),
            Self::Pow(z, w) => estimate::power(z, w, bits),
        }
    }

    fn expand(&self, bits: usize) -> Option<Expansion> {
        match self {
            Self::Exp(z) => expansion::exp(z),
            Self::Log(z) => expansion::log(z, bits),
            Self::Pow(z, w) => expansion::power(z, w, bits),
        }
    }

    /// The result for words of `width` trits. Each part is good to a small fraction of a unit in
    /// the last place, and is outside its lane's range just if the exact one is.
    fn result(&self, width: u32) -> Result<Complex, TrapKind> {
        let bits = estimate_bits(width);
        let mut z = self.estimate(bits)?;
        let exponent = lane_format(&z, width).max_exponent();
        for (lane, part) in z.iter_mut().enumerate() {
            for end in [exponent.clone(), -&exponent] {
                let end = Dyadic::new(1, end).negated_if(part.is_negative());
                if side_of(part, &end, bits).is_none() {
                    *part = beside(&end, self.side(lane, &end, bits)?, bits);
                }
            }
        }
        Ok(z)
    }

    /// How a part stands to `end` in magnitude, by Ziv's strategy from `bits` bits up.
    fn side(&self, lane: usize, end: &Dyadic, mut bits: usize) -> Result<Ordering, TrapKind> {
        while bits < MAX_BITS {
            if let Some(side) = self.expand(bits).and_then(|z| (&z[lane] + &-Sparse::exact(end)).sign()) {
                return Ok(if end.is_negative() { side.reverse() } else { side });
            }
            bits *= 2;
            if let Some(side) = side_of(&self.estimate(bits)?[lane], end, bits) {
                return Ok(side);
            }
        }
        Ok(Ordering::Equal)
    }
}

/// How the part that an estimate to `bits` bits stands for compares with `end` in magnitude.
fn side_of(estimate: &Dyadic, end: &Dyadic, bits: usize) -> Option<Ordering> {
    let (estimate, end) = (estimate.abs(), end.abs());
    let is_past = |&side: &Ordering| estimate.cmp(&beside(&end, side, bits - 5)) == side;
    [Ordering::Less, Ordering::Greater].into_iter().find(is_past)
}

/// A complex function, as
/// [`Datapath::complex_function`](crate::alu::datapath::Datapath::complex_function) asks. With the
/// parts comes the format that they are rounded to.
pub(in crate::alu) fn complex(
    op: Op,
    z: Complex,
    w: Complex,
    width: u32,
    mode: Rounding,
) -> Result<Rounded<(Complex, Format)>, TrapKind> {
    let rational = (op == Op::Cpow && w[1].is_zero()).then(|| rational::power(&z, &w[0])).flatten();
    let (parts, mut flags) = match (op, rational) {
        (_, Some((power, divisor))) if divisor == Dyadic::ONE => (power, Flags::NONE),
        (Op::Cexp, _) => (Call::Exp(z).result(width)?, Flags::INEXACT),
        (Op::Clog, _) => (Call::Log(z).result(width)?, Flags::INEXACT),
        _ => (Call::Pow(z, w).result(width)?, Flags::INEXACT),
    };
    if !parts[1].is_zero() && width < 32 {
        return Err(TrapKind::Domain);
    }
    let format = lane_format(&parts, width);
    let parts = parts.map(|part| {
        let rounded = format.round(&part, mode);
        flags |= rounded.flags;
        rounded.value
    });
    Ok(Rounded { value: (parts, format), flags })
}

/// The parts of a complex function of words before rounding, unless it is a limit.
pub(in crate::alu) fn unrounded(op: Op, operands: &[Trits]) -> Option<Complex> {
    let operand = |index: usize| parts(&Value::decode(*operands.get(index)?));
    let call = match op {
        Op::Cexp => Call::Exp(operand(0)?),
        Op::Clog if !operands[0].is_zero() => Call::Log(operand(0)?),
        Op::Cpow if !operands[0].is_zero() => Call::Pow(operand(0)?, operand(1)?),
        _ => return None,
    };
    call.result(operands[0].width()).ok()
}
