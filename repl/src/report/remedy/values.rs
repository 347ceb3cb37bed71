//! Remedies for operands of the right types, whose values have no result.

use tfpu_emulator::{Alu, Machine, Trap};
use tfpu_isa_spec::{IBig, Literal, Op, Trits, Value, naf};

use super::attempt::Attempt;

fn is_infinite(word: Trits) -> bool {
    matches!(Value::decode(word), Value::Infinity { .. } | Value::ComplexInfinity)
}

/// What is wrong with the values.
fn reason(attempt: &Attempt<'_>) -> Option<&'static str> {
    let (words, mode) = (attempt.words(), attempt.machine.rounding());
    Some(match attempt.op {
        Op::Div | Op::DivUp | Op::DivDown | Op::Rem | Op::Fmod | Op::Remainder if words[1].is_zero() => {
            "the divisor is zero; test for that first, with `beq`"
        }
        Op::Sqrt | Op::SqrtUp | Op::SqrtDown => "a negative real has no real square root",
        Op::Log | Op::Log2 | Op::Log10 => "a negative real has no real logarithm",
        Op::Log1p => "it takes reals from -1 up",
        Op::Asin | Op::Acos | Op::Atanh => {
            "it takes reals from -1 to 1; `min` and `max` hold a rounded value to those"
        }
        Op::Acosh => "it takes reals from 1 up",
        Op::Pow if words[1].literal(mode).starts_with("0.33") => {
            "a negative base needs a whole exponent; `cbrt` gives its real cube root"
        }
        Op::Pow => "a negative base needs a whole exponent",
        Op::Exponent => "zero and the infinities have no exponent",
        _ if attempt.has(is_infinite) => {
            "an operand is infinite, as after a division by zero; there is no NaN, so test with `isinf`"
        }
        Op::Atan2 => "the point (0, 0) has no angle",
        Op::Tgamma => "the gamma function has a pole at each negative whole number",
        Op::Sin | Op::Cos | Op::Tan => "an angle must be below 2^65536",
        Op::Shl | Op::Shr | Op::Ishl | Op::Ishr => "a count cannot be negative; shift the other way",
        Op::Narrow => "a width is from 2 to that of a word",
        Op::Shuffle => "each hexadecimal digit names an element, from 0",
        Op::Lane | Op::SetLane | Op::Set2 | Op::Set4 | Op::Set8 => "lanes are numbered from 0",
        _ => return None,
    })
}

pub fn outside_domain(machine: &Machine, trap: &Trap) -> Option<String> {
    let attempt = Attempt::of(machine, trap)?;
    let widened = |word: Trits| {
        let literal = word.literal(machine.rounding()).parse::<Literal>().ok()?;
        Some(literal.to_word(128, machine.rounding()).ok()?.value)
    };
    let wide: Option<Vec<Trits>> = attempt.words().into_iter().map(widened).collect();
    if wide.is_some_and(|wide| Alu::default().evaluate(attempt.op, 128, &wide).is_ok()) {
        return Some("words of 128 trits can hold it: try `--width 128`".to_owned());
    }
    match (reason(&attempt), attempt.kin()) {
        (Some(reason), Some(kin)) if !reason.contains(';') => Some(format!("{reason}; {kin}")),
        (reason, kin) => reason.map(str::to_owned).or(kin),
    }
}

pub fn overflow(machine: &Machine, trap: &Trap) -> String {
    let width = machine.width();
    let wider = if width < 128 { format!(", or try `--width {}`", 2 * width) } else { String::new() };
    match Attempt::of(machine, trap).map(|attempt| (attempt.op, attempt.words())) {
        Some((Op::Itob, words)) => {
            let (integer, whole) = (naf::decode(words[0]), IBig::ONE << width as usize);
            let signed = if integer < IBig::ZERO { integer + whole } else { integer - whole };
            format!(
                "`itob` takes -2^{0} to 2^{0} - 1; the same {width} bits are those of {signed}",
                width - 1
            )
        }
        Some((Op::Ftoi, _)) => format!("no integer is so large; `trunc` leaves a whole real{wider}"),
        Some((Op::Ishl, _)) => {
            format!("a shift drops no bits; clear the high ones first, with `iand`{wider}")
        }
        _ => format!("integers do not wrap around; compute with reals, which `itof` makes{wider}"),
    }
}
