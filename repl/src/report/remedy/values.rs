//! Remedies for operands that an instruction does not take. The ALU is asked whether a change
//! would help, so no type rule is repeated here.

use tfpu_emulator::{Alu, Machine, Place, Trap, TrapKind};
use tfpu_isa_spec::{Literal, Op, Opcode, Register, Trits, Type};

/// Gives what the report calls a place.
pub type Namer<'a> = &'a dyn Fn(Place) -> String;

/// Operations that do the same for different types.
const KIN: &[(Op, Op)] = &[
    (Op::Sqrt, Op::Csqrt),
    (Op::Exp, Op::Cexp),
    (Op::Log, Op::Clog),
    (Op::Pow, Op::Cpow),
    (Op::Rem, Op::Fmod),
    (Op::And, Op::Iand),
    (Op::Or, Op::Ior),
    (Op::Xor, Op::Ixor),
    (Op::Not, Op::Inot),
    (Op::Shl, Op::Ishl),
    (Op::Shr, Op::Ishr),
];

/// A conversion, with the type that it takes and what it gives.
const CONVERSIONS: &[(Op, Type, &str)] = &[
    (Op::Itof, Type::Integer, "a real"),
    (Op::Ftoi, Type::Real, "an integer"),
    (Op::Btoi, Type::Boolean, "an integer"),
    (Op::Itob, Type::Integer, "a character or a boolean"),
];

/// An operation that has trapped.
struct Attempt<'a> {
    machine: &'a Machine,
    op: Op,
    operands: &'a [(Option<Place>, Trits)],
}

impl<'a> Attempt<'a> {
    fn of(machine: &'a Machine, trap: &'a Trap) -> Option<Self> {
        let op = match trap.instruction?.opcode() {
            Opcode::Alu(op) => op,
            opcode => opcode.comparison()?,
        };
        (op.arity()? == trap.operands.len()).then_some(Self { machine, op, operands: &trap.operands })
    }

    fn words(&self) -> Vec<Trits> {
        self.operands.iter().map(|&(_, word)| word).collect()
    }

    fn result(&self, op: Op, words: &[Trits]) -> Result<Trits, TrapKind> {
        Alu::default().evaluate(op, self.machine.width(), words).map(|result| result.value)
    }

    /// A kindred operation that takes these operands.
    fn kin(&self) -> Option<String> {
        let pairs = KIN.iter().copied().flat_map(|(a, b)| [(a, b), (b, a)]);
        let (_, other) = pairs
            .into_iter()
            .find(|&(own, other)| own == self.op && self.result(other, &self.words()).is_ok())?;
        Some(format!("`{}` takes these operands", other.mnemonic()))
    }

    /// The first conversion, of one operand or of all that it takes, after which the types agree.
    fn conversion(&self, name: Namer<'_>) -> Option<String> {
        let count = self.operands.len();
        let choices = || (0..count).rev().map(|index| index..index + 1).chain(std::iter::once(0..count));
        let repairs = CONVERSIONS
            .iter()
            .copied()
            .flat_map(|conversion| choices().map(move |range| (conversion, range)));
        let mut advice = repairs.filter_map(|((conversion, from, to), range)| {
            let mut words = self.words();
            let changed: Vec<usize> = range.filter(|&index| words[index].type_of() == from).collect();
            for &index in &changed {
                words[index] = self.result(conversion, &[words[index]]).ok()?;
            }
            (self.result(self.op, &words) != Err(TrapKind::Type)).then_some(())?;
            let steps = changed.iter().map(|&index| self.step(conversion, to, index, words[index], name));
            steps.collect::<Option<Vec<_>>>().map(|steps| steps.join(", and "))
        });
        let first = advice.next()?;
        // A constant that is wrong is easier to mend than a register that is.
        let constant = advice.find(|other| other.starts_with("write") && !first.starts_with("write"));
        Some(constant.map_or_else(|| first.clone(), |constant| format!("{constant}; or {first}")))
    }

    /// How to make operand `index` into `converted`, unless that would lose part of a constant.
    fn step(
        &self,
        conversion: Op,
        to: &str,
        index: usize,
        converted: Trits,
        name: Namer<'_>,
    ) -> Option<String> {
        let (mode, mnemonic) = (self.machine.rounding(), conversion.mnemonic());
        match self.operands[index] {
            (Some(place), _) => Some(format!("make {} {to} with `{mnemonic}`", name(place))),
            (None, word) if conversion == Op::Ftoi && self.result(Op::Itof, &[converted]) != Ok(word) => None,
            (None, word) => {
                let note = if conversion == Op::Itof { "; `itof` does the same for a register" } else { "" };
                Some(format!(
                    "write `{}` for `{}`, which makes it {to}{note}",
                    converted.literal(mode),
                    word.literal(mode)
                ))
            }
        }
    }

    fn rule(&self) -> Option<&'static str> {
        let has = |wanted: fn(Trits) -> bool| self.operands.iter().any(|&(_, word)| wanted(word));
        let is_compound = |word: Trits| word.type_of().layout().is_some() && word.type_of() != Type::Real;
        Some(match self.op {
            Op::Itof if has(|word| word.type_of() == Type::Real) => {
                "this is a real already; `isint` tells whether a value needs `itof`"
            }
            Op::Ftoi | Op::Btoi if has(Trits::is_nonadjacent) => "this is an integer already",
            Op::Eq | Op::Ne if has(Trits::is_boolean) && has(Trits::is_zero) => {
                "a boolean or a character is tested with `bt` or `bf`; a string ends with `false`, not 0"
            }
            Op::Lt | Op::Le | Op::Gt | Op::Ge | Op::Min | Op::Max if has(is_compound) => {
                "only integers and reals have an order; compare the `abs` or a `lane`"
            }
            _ => return None,
        })
    }
}

pub fn wrong_type(machine: &Machine, trap: &Trap, name: Namer<'_>) -> Option<String> {
    if trap.operands.iter().any(|(_, word)| word.type_of() == Type::Link) {
        return Some("a link can only be moved and followed; a label without `&` is an address".to_owned());
    }
    match Attempt::of(machine, trap) {
        Some(attempt) => {
            attempt.rule().map(str::to_owned).or_else(|| attempt.kin()).or_else(|| attempt.conversion(name))
        }
        None => wrong_operand(trap, name),
    }
}

/// For the instructions that check their own operands.
fn wrong_operand(trap: &Trap, name: Namer<'_>) -> Option<String> {
    let opcode = trap.instruction?.opcode();
    let first_integer = match opcode {
        Opcode::Bt | Opcode::Bf | Opcode::Select | Opcode::Assert => {
            return Some(
                "a condition is a boolean, as `ne` or `lt` gives; `bne a, 0, target` tests a number"
                    .to_owned(),
            );
        }
        Opcode::Putc => {
            let advice = "`putc` takes a character: `itob` makes one of its code, `write` writes a number, and `writestr` a string";
            return Some(advice.to_owned());
        }
        Opcode::WriteFix | Opcode::WriteSci | Opcode::WriteSig if trap.operands.first()?.1.is_boolean() => {
            return Some("only numbers have digits; `writepad`, or `%v`, writes any value".to_owned());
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
        return Some(match opcode {
            Opcode::WriteStr => "a string is characters, and ends with `false` or zero".to_owned(),
            _ => "the words in memory must be all integers, all numbers or all vectors; `itof` converts an integer".to_owned(),
        });
    };
    let name = place.map_or("the constant".to_owned(), name);
    let conversion = match word.type_of() {
        _ if place == Some(Place::Register(Register::SP)) => "",
        Type::Real => "; `ftoi` makes one of a real",
        Type::Boolean => "; `btoi` makes one of a character",
        _ => "",
    };
    Some(format!("{name} is an address or a count, and must be an integer{conversion}"))
}

pub fn outside_domain(machine: &Machine, trap: &Trap) -> Option<String> {
    let attempt = Attempt::of(machine, trap)?;
    let words = attempt.words();
    let literal = |word: &Trits| word.literal(machine.rounding()).parse::<Literal>().ok();
    let widened = words.iter().map(|word| Some(literal(word)?.to_word(128, machine.rounding()).ok()?.value));
    let fits_wider = || {
        let wide = widened.collect::<Option<Vec<_>>>();
        wide.is_some_and(|wide| Alu::default().evaluate(attempt.op, 128, &wide).is_ok())
    };
    match attempt.op {
        Op::Div | Op::Rem | Op::Fmod if words[1].is_zero() => {
            Some("the divisor is zero; test for that first, with `beq`".to_owned())
        }
        Op::Lane | Op::SetLane => Some("lanes are numbered from 0".to_owned()),
        _ => attempt
            .kin()
            .or_else(|| fits_wider().then(|| "words of 128 trits can hold it: try `--width 128`".to_owned())),
    }
}

pub fn overflow(machine: &Machine) -> String {
    let wider = if machine.width() < 128 {
        format!(", or try `--width {}`", 2 * machine.width())
    } else {
        String::new()
    };
    format!("integers do not wrap around; compute with reals, which `itof` makes{wider}")
}
