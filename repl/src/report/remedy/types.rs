//! Remedies for operands of types that an instruction does not take.

use tfpu_emulator::{Machine, Place, Trap, TrapKind};
use tfpu_isa_spec::{Op, Opcode, Register, Style, Trits, Type};

use super::{attempt::Attempt, written::Written};
use crate::program::Program;

/// Gives what the report calls a place.
pub type Namer<'a> = &'a dyn Fn(Place) -> String;

pub const NOT_A_STRING: &str = "`%s` and `writestr` take the address of a string, which ends with `false` or zero; \
    `%v` writes any value, and `%c` a character";

#[derive(Clone, Copy)]
struct Conversion {
    op: Op,
    from: Type,
    /// What it makes of one operand, and of several.
    to: [&'static str; 2],
}

const CONVERSIONS: [Conversion; 4] = [
    Conversion { op: Op::Itof, from: Type::Integer, to: ["a real", "reals"] },
    Conversion { op: Op::Ftoi, from: Type::Real, to: ["an integer", "integers"] },
    Conversion { op: Op::Btoi, from: Type::Boolean, to: ["an integer", "integers"] },
    Conversion { op: Op::Itob, from: Type::Integer, to: ["a character or a boolean", "booleans"] },
];

/// Whether a word is `true` or `false`, as a comparison gives.
fn is_truth(word: Trits) -> bool {
    word == Trits::truth(word.width(), word.positive() != 0)
}

/// `btoi` would give -1 for true.
fn choose_by(name: &str) -> String {
    format!("{name} is true or false, and no number: `select rd, a, b, c` gives b if a is true, and else c")
}

/// An operation, with what its report and its source call the operands.
struct Mismatch<'a> {
    attempt: Attempt<'a>,
    written: &'a [Option<Written>],
    name: Namer<'a>,
}

impl Mismatch<'_> {
    /// The first conversion, of one operand or of all that it takes, after which the types agree.
    fn conversion(&self) -> Option<String> {
        let (attempt, count) = (&self.attempt, self.attempt.operands.len());
        let choices = || (0..count).rev().map(|index| index..index + 1).chain(std::iter::once(0..count));
        let repairs =
            CONVERSIONS.into_iter().flat_map(|conversion| choices().map(move |range| (conversion, range)));
        let mut advice = repairs.filter_map(|(conversion, range)| {
            let mut words = attempt.words();
            let changed: Vec<usize> =
                range.filter(|&index| words[index].type_of() == conversion.from).collect();
            for &index in &changed {
                words[index] = attempt.result(conversion.op, &[words[index]]).ok()?;
            }
            (attempt.result(attempt.op, &words) != Err(TrapKind::Type)).then_some(())?;
            self.steps(conversion, &changed, &words)
        });
        let first = advice.next()?;
        // A constant that is wrong is easier to mend than a register that is.
        let constant = advice.find(|other| other.starts_with("write") && !first.starts_with("write"));
        Some(constant.map_or_else(|| first.clone(), |constant| format!("{constant}; or {first}")))
    }

    /// How to make the `changed` operands into their `words`, unless that would lose part of a constant.
    fn steps(&self, conversion: Conversion, changed: &[usize], words: &[Trits]) -> Option<String> {
        let (attempt, mode) = (&self.attempt, self.attempt.machine.rounding());
        let (mut registers, mut steps) = (Vec::new(), Vec::new());
        for &index in changed {
            let (place, word) = attempt.operands[index];
            let (old, new) = (word.literal(mode), words[index].literal(mode));
            let (list, step) = match (place, &self.written[index], conversion.op) {
                (None, Some(written), Op::Itof)
                | (_, Some(written @ (Written::Label(_) | Written::Quotient(_))), Op::Itof) => {
                    (&mut steps, written.as_real(&old))
                }
                (Some(place), ..) => (&mut registers, (self.name)(place)),
                (.., Op::Ftoi) if attempt.result(Op::Itof, &[words[index]]) != Ok(word) => return None,
                (.., op) => {
                    let note = if op == Op::Itof && changed.len() == 1 {
                        "; `itof` does the same for a register"
                    } else {
                        ""
                    };
                    (
                        &mut steps,
                        format!("write `{new}` for `{old}`, which makes it {}{note}", conversion.to[0]),
                    )
                }
            };
            if !list.contains(&step) {
                list.push(step);
            }
        }
        if !registers.is_empty() {
            let to = conversion.to[usize::from(registers.len() > 1)];
            steps.insert(
                0,
                format!("make {} {to} with `{}`", registers.join(" and "), conversion.op.mnemonic()),
            );
        }
        Some(steps.join(", and "))
    }

    fn rule(&self) -> Option<&'static str> {
        let attempt = &self.attempt;
        let is_compound = |word: Trits| word.type_of().layout().is_some() && word.type_of() != Type::Real;
        Some(match attempt.op {
            Op::Itof if attempt.has(|word| word.type_of() == Type::Real) => {
                "this is a real already; `isint` tells whether a value needs `itof`"
            }
            Op::Ftoi | Op::Btoi if attempt.has(Trits::is_nonadjacent) => "this is an integer already",
            Op::Eq | Op::Ne if attempt.has(Trits::is_boolean) && attempt.has(Trits::is_zero) => {
                "a boolean or a character is tested with `bt` or `bf`; a string ends with `false`, not 0"
            }
            Op::Eq | Op::Ne if self.truth().is_some() => {
                "what a comparison gives is tested with `bt` or `bf`"
            }
            Op::Lt | Op::Le | Op::Gt | Op::Ge | Op::Min | Op::Max if attempt.has(is_compound) => {
                "only integers and reals have an order; compare the `abs` or a `lane`"
            }
            Op::Shl | Op::Shr | Op::Ishl | Op::Ishr if attempt.operands[0].1.type_of().layout().is_some() => {
                "only integers and booleans shift; `scale rd, a, b` multiplies by 2 to the b, which may be negative"
            }
            _ => return None,
        })
    }

    /// The register with a comparison's result, where a number is needed.
    fn truth(&self) -> Option<Place> {
        let attempt = &self.attempt;
        let takes_bits = matches!(attempt.op, Op::And | Op::Or | Op::Xor | Op::Shl | Op::Shr);
        // Beside a character, `false` is the end of a string.
        let has_character = attempt.has(|word| word.is_boolean() && !is_truth(word));
        attempt.operands.iter().find(|(_, word)| is_truth(*word) && !takes_bits && !has_character)?.0
    }

    fn remedy(&self) -> Option<String> {
        let mixed = || {
            let advice = "`and`, `or` and `xor` take two booleans, and `iand`, `ior` and `ixor` two integers; `btoi` and `itob` convert";
            let is_logic =
                matches!(self.attempt.op, Op::And | Op::Or | Op::Xor | Op::Iand | Op::Ior | Op::Ixor);
            is_logic.then(|| advice.to_owned())
        };
        (self.rule().map(str::to_owned))
            .or_else(|| self.attempt.kin())
            .or_else(|| self.truth().map(|place| choose_by(&(self.name)(place))))
            .or_else(|| self.conversion())
            .or_else(mixed)
    }
}

pub fn wrong_type(program: &Program, machine: &Machine, trap: &Trap, name: Namer<'_>) -> Option<String> {
    if trap.operands.iter().any(|(_, word)| word.type_of() == Type::Link) {
        return Some("a link can only be moved and followed; a label without `&` is an address".to_owned());
    }
    let (attempt, written) = (Attempt::of(machine, trap), Written::of(program, machine, trap));
    let opcode = trap.instruction?.opcode();
    let label = trap.operands.iter().zip(&written).find_map(|((place, _), written)| match written {
        Some(label @ Written::Label(_)) if place.is_none() => Some(label.as_real("")),
        _ => None,
    });
    match attempt {
        Some(attempt) => label.or_else(|| Mismatch { attempt, written: &written, name }.remedy()),
        None if label.is_some() && matches!(opcode, Opcode::Bt | Opcode::Bf | Opcode::Assert) => label,
        None => wrong_text(opcode, trap).map(str::to_owned).or_else(|| wrong_operand(opcode, trap, name)),
    }
}

/// For a value that an instruction cannot write.
fn wrong_text(opcode: Opcode, trap: &Trap) -> Option<&'static str> {
    let (first, last) = (trap.operands.first()?.1, trap.operands.last()?.1);
    Some(match (opcode, Style::decode(last).map(Style::letter)) {
        (Opcode::Putc, _) | (Opcode::WritePad, Some('c')) => {
            "`putc` and `%c` take a character: `itob` makes one of its code, `write` writes a number, and `writestr` a string"
        }
        (Opcode::WritePad, Some('x' | 'X' | 'o' | 'b')) => {
            "`%x`, `%o` and `%b` take an integer, or the bits of a boolean; `ftoi` makes an integer of a real"
        }
        (Opcode::WriteFix | Opcode::WriteSci | Opcode::WriteSig, _) | (Opcode::WritePad, Some(_))
            if first.is_boolean() =>
        {
            "only numbers have digits; `writepad`, or `%v`, writes any value"
        }
        (Opcode::WriteStr, letter) if letter.is_some() || last.to_integer().is_some() => NOT_A_STRING,
        _ => return None,
    })
}

/// For the other instructions that check their own operands.
fn wrong_operand(opcode: Opcode, trap: &Trap, name: Namer<'_>) -> Option<String> {
    let first_integer = match opcode {
        Opcode::Bt | Opcode::Bf | Opcode::Select | Opcode::Assert => {
            let advice = "a condition is a boolean, as `ne` or `lt` gives; `bne a, 0, target` tests a number";
            let note = if trap.operands.first()?.1.is_zero() {
                ", and the words of `.space` are the number 0"
            } else {
                ""
            };
            return Some(format!("{advice}{note}"));
        }
        Opcode::Store
        | Opcode::Push
        | Opcode::WriteFix
        | Opcode::WriteSci
        | Opcode::WriteSig
        | Opcode::WritePad => 1,
        _ => 0,
    };
    let wrong = trap.operands.iter().skip(first_integer).find(|(_, word)| word.to_integer().is_none());
    let Some(&(place, word)) = wrong else {
        let advice = "the words in memory must be all integers, all numbers or all vectors; `itof` converts an integer";
        return Some(advice.to_owned());
    };
    let name = place.map_or("the constant".to_owned(), name);
    let conversion = match word.type_of() {
        _ if place == Some(Place::Register(Register::SP)) => "",
        Type::Real => "; `ftoi` makes one of a real",
        Type::Boolean if is_truth(word) => return Some(choose_by(&name)),
        Type::Boolean => "; `btoi` makes one of a character",
        _ => "",
    };
    Some(format!("{name} is an address or a count, and must be an integer{conversion}"))
}
