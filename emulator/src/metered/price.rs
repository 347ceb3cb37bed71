//! What a slow instruction counts as, in units of about a quarter of a microsecond.
//!
//! Each price is near the longest time that a release build was found to take on such operands. It
//! need not be exact: one that is too low by some factor only loosens the bound by that factor.

use smallvec::SmallVec;
use tfpu_isa_spec::{Instruction, Link, Literal, Op, Opcode, Operand, Register, Trits, Value};

use crate::{AluKind, Machine, Place};

/// The instructions that may take more than about a microsecond even in the predecoded loop.
const DEAR: &[Opcode] = &[
    Opcode::Alu(Op::Qsum),
    Opcode::Alu(Op::Qdot),
    Opcode::Alu(Op::Cpow),
    Opcode::Alu(Op::Erf),
    Opcode::Alu(Op::Erfc),
    Opcode::Alu(Op::Tgamma),
    Opcode::Alu(Op::Lgamma),
    Opcode::Print,
    Opcode::Write,
    Opcode::WriteFix,
    Opcode::WriteSci,
    Opcode::WriteSig,
    Opcode::WritePad,
    Opcode::WriteStr,
    Opcode::Read,
];

/// The longest list of `qsum` and `qdot`, and the most bits in an angle. Past these an instruction traps.
const LONGEST_LIST: u32 = 1 << 20;
const ANGLE_BITS: u64 = 1 << 16;

/// How closely instructions are looked at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grain {
    /// Each by its operands.
    Fine,
    /// A product is a plain step, and a list goes by its length alone. Numerical programs then keep their
    /// speed, but one on octonions may take a hundred times as long as its work says.
    Coarse,
}

impl Grain {
    /// The instructions that must not be executed before they are priced.
    pub fn opcodes(self, width: u32) -> Vec<Opcode> {
        // Only this width has octonions, whose products take microseconds.
        let products: &[_] = if self == Self::Fine && width == 128 { &[Op::Mul, Op::Div] } else { &[] };
        DEAR.iter().copied().chain(products.iter().copied().map(Opcode::Alu)).collect()
    }
}

/// What an instruction costs beyond its step, as far as its operands tell.
#[derive(Default)]
pub(super) struct Price {
    /// Whichever way it is executed.
    pub quick: u64,
    /// More, if the predecoded loop does not take it. Big numbers or trit cells then compute it.
    pub slow: u64,
}

impl Price {
    /// The price of the instruction that a machine is at.
    pub fn of(instruction: &Instruction, machine: &Machine, grain: Grain) -> Self {
        let words = || machine.reads(instruction).map(|(_, word)| word);
        let size = |index: usize| words().nth(index).map(Size::of).unwrap_or_default();
        let is_gate = machine.alu().kind() != AluKind::Fast;
        let mut price = match instruction.opcode() {
            Opcode::Alu(Op::Qsum | Op::Qdot) => {
                let amounts: SmallVec<[u32; 3]> = words().map(amount).collect();
                let (&count, bases) = amounts.split_last().unwrap_or((&0, &[]));
                let count = if count <= LONGEST_LIST { count } else { 0 };
                if grain == Grain::Coarse && !is_gate {
                    Self { quick: u64::from(count) / 4, slow: 4 * u64::from(count) }
                } else {
                    Self::of_lists(machine, bases, count, is_gate)
                }
            }
            Opcode::Alu(op) if op.is_elementary() => Self::of_function(op, size(0), size(1)),
            // These square once for each bit in the difference of the exponents.
            Opcode::Alu(Op::Fmod | Op::Remainder) if is_gate => {
                Self { quick: 0, slow: 64 * size(0).exponent_bits.max(size(1).exponent_bits) }
            }
            Opcode::Alu(op) => {
                let products = words().take(2).map(lanes).product::<u64>();
                let quick = if matches!(op, Op::Mul | Op::Div) { products / 4 } else { 0 };
                Self { quick, slow: if products == 1 { 2 } else { 16 * products } }
            }
            Opcode::Print | Opcode::Write => Self { quick: size(0).conversion(), slow: 0 },
            // A thousand digits take three times as long as the shortest.
            Opcode::WriteFix | Opcode::WriteSci | Opcode::WriteSig | Opcode::WritePad => {
                Self { quick: 3 * size(0).conversion(), slow: 0 }
            }
            _ => Self::default(),
        };
        let opcode = instruction.opcode();
        if is_gate && (matches!(opcode, Opcode::Alu(_)) || opcode.comparison().is_some()) {
            price.slow += u64::from(machine.width()) / 2;
        }
        price
    }

    /// The sum of one list, or the dot product of two. A term of octonions takes 600 times as long as
    /// one of zeros, so the words are looked at, as far as the instruction would read them.
    fn of_lists(machine: &Machine, bases: &[u32], count: u32, is_gate: bool) -> Self {
        let products_at = |offset: u32| {
            bases.iter().try_fold(1, |products, base| {
                let word = machine.get(Place::Memory(base.checked_add(offset)?))?;
                Some(if word.is_zero() { 0 } else { products * lanes(word) })
            })
        };
        let mut words = 0;
        let mut terms = 0;
        let mut products = 0;
        for more in (0..count).map_while(products_at) {
            words += bases.len() as u64;
            terms += u64::from(more > 0);
            products += more;
        }
        let per_term = if is_gate { 40 } else { 2 };
        Self { quick: words / 16 + products / 2, slow: words + per_term * terms + 4 * products }
    }

    fn of_function(op: Op, a: Size, b: Size) -> Self {
        let (quick, slow) = match op {
            // Big numbers work out a bit of pi for each that the angle has.
            Op::Sin | Op::Cos | Op::Tan | Op::Cexp => (0, 1000 + a.whole_bits.min(ANGLE_BITS)),
            // The angle of a power is the exponent times a logarithm, and has at most 1,024 bits.
            Op::Cpow => (64, 1500 + 32 * b.whole_bits.min(1024)),
            Op::Erf | Op::Erfc | Op::Tgamma | Op::Lgamma => (32, 10_000),
            _ => (0, 1000),
        };
        Self { quick, slow }
    }
}

/// What an instruction that has just been executed costs for the bytes that it consumed and wrote.
pub(super) fn of_text(instruction: &Instruction, machine: &Machine, consumed: u64, written: u64) -> u64 {
    let (Opcode::Read, &[Operand::Register(register)]) = (instruction.opcode(), instruction.operands())
    else {
        return written / 2;
    };
    let (conversion, exponent_bits) = if register == Register::ZERO {
        // The value is lost, so it is taken to be the dearest that so many bytes can spell.
        (4 * consumed.min(64), machine.width().into())
    } else {
        let size = Size::of(machine.register(register));
        (size.conversion() / 2, size.exponent_bits)
    };
    // Near a border all the digits count, in a product for each bit of the exponent.
    let digits = consumed.min(Literal::MAX_LENGTH as u64);
    consumed / 8 + conversion + (exponent_bits + 2) * digits * digits / 100_000
}

/// The magnitude of a count or an address. Without the guards, any word is one.
fn amount(word: Trits) -> u32 {
    let magnitude = match Link::decode(word) {
        Some(link) => link.address.into(),
        None if word.is_boolean() => word.positive(),
        None => word.weigh().1,
    };
    magnitude.try_into().unwrap_or(u32::MAX)
}

fn lanes(word: Trits) -> u64 {
    word.type_of().layout().map_or(1, |layout| layout.lanes.into())
}

/// What makes a word slow to work on.
#[derive(Clone, Copy, Default)]
struct Size {
    /// How many reals it is made of.
    lanes: u64,
    /// The bits in the longest of their exponents.
    exponent_bits: u64,
    /// The bits that the largest of them has above the point.
    whole_bits: u64,
}

impl Size {
    fn of(word: Trits) -> Self {
        let mut size = Self::default();
        let Value::Finite(_, parts) = Value::decode(word) else { return size };
        for part in parts.iter().filter(|part| !part.is_zero()) {
            let exponent = i128::try_from(part.log2()).unwrap_or(i128::MAX);
            size.lanes += 1;
            size.exponent_bits =
                size.exponent_bits.max((128 - exponent.unsigned_abs().leading_zeros()).into());
            size.whole_bits = size.whole_bits.max(exponent.clamp(0, u64::MAX.into()) as u64);
        }
        size
    }

    /// The price of turning it into decimal. Past 2^4096, and below its inverse, a power of ten is
    /// enclosed, by a squaring for each bit of the exponent.
    fn conversion(self) -> u64 {
        let squarings = if self.exponent_bits > 12 { self.exponent_bits } else { 0 };
        2 + self.lanes * (4 + 8 * squarings)
    }
}
