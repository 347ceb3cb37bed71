//! An instruction's word: a type III point, a zero and a NAF tail.
//!
//! The point's trits are bits. From the left they hold the opcode, then each operand: a register
//! as its number, and anything else as a mode and a payload. The last operand's payload is the
//! tail; an earlier one's is a short field of the point. `T` pads the point to 16 trits.
//!
//! The longest point has 24 trits. That leaves seven digits of tail in 32 trits, three of them
//! zeros, so every instruction has the four zeros that its type demands.

use super::{Instruction, Opcode, Operand, Pool, Register, Slot};
use crate::{Trits, Type, point::CODE_POINT};

const OPCODE_BITS: u32 = 7;
/// The opcodes from this one to 95 are escapes. Each is followed by [`EXTENSION_BITS`] more, and
/// together they stand for the numbers from 128 to 255. That leaves a point no room for a fourth
/// operand, so an instruction with four needs a number of its own.
const FIRST_ESCAPE: u32 = 92;
const EXTENSION_BITS: u32 = 5;
const REGISTER_BITS: u32 = 5;
const MODE_BITS: u32 = 2;
/// The size of a payload in the point, and the bias that lets it be negative.
const SHORT_BITS: u32 = 7;
const SHORT_BIAS: i128 = 1 << (SHORT_BITS - 1);

/// The payload is a register's number.
const REGISTER: u32 = 0;
/// The payload is an integer constant, or a target's distance from the instruction.
const IMMEDIATE: u32 = 1;
/// The payload is the index in the pool of a constant, or of a target's address.
const POOLED: u32 = 2;

impl Slot {
    fn has_mode(self) -> bool {
        matches!(self, Self::Value | Self::Offset | Self::Target | Self::Callee)
    }
}

impl Instruction {
    /// The word for this instruction at `address`, in a width that has a machine. A constant or
    /// a target that does not fit goes into `pool`.
    ///
    /// # Panics
    /// If more instructions are encoded for one page of the pool than it has addresses.
    pub fn encode(&self, width: u32, address: u32, pool: &mut Pool) -> Trits {
        // The bits of the point so far, and how many they are.
        let mut point = match u32::from(self.opcode.number()) {
            number @ ..128 => (number, OPCODE_BITS),
            number => ((FIRST_ESCAPE << EXTENSION_BITS) + number - 128, OPCODE_BITS + EXTENSION_BITS),
        };
        let append =
            |point: &mut (u32, u32), count, bits| *point = (point.0 << count | bits, point.1 + count);
        let mut tail = 0;
        for (index, (slot, &operand)) in self.opcode.slots().iter().zip(self.operands()).enumerate() {
            if let (false, Operand::Register(register)) = (slot.has_mode(), operand) {
                append(&mut point, REGISTER_BITS, register.index() as u32);
                continue;
            }
            let is_last = index + 1 == self.operands().len();
            let room = width - 1 - CODE_POINT.max(point.1 + MODE_BITS);
            let fits = |value: &i128| {
                if is_last {
                    Trits::integer(room, *value).is_some()
                } else {
                    (-SHORT_BIAS..SHORT_BIAS).contains(value)
                }
            };
            let mut place = |immediate: Option<i128>, word| match immediate.filter(fits) {
                Some(value) => (IMMEDIATE, value),
                None => (POOLED, pool.intern(address, word) as i128),
            };
            let (mode, payload) = match operand {
                Operand::Register(register) => (REGISTER, register.index() as i128),
                Operand::Constant(word) => place(word.to_integer(), word),
                Operand::Address(target) => {
                    let word = Trits::integer(width, target.into()).expect("an address in memory");
                    place(Some(i128::from(target) - i128::from(address)), word)
                }
            };
            assert!(fits(&payload), "a page of the pool has at most two constants for each address");
            append(&mut point, MODE_BITS, mode);
            if is_last {
                tail = payload;
            } else {
                append(&mut point, SHORT_BITS, (payload + SHORT_BIAS) as u32);
            }
        }
        let padding = CODE_POINT.saturating_sub(point.1);
        append(&mut point, padding, 0);
        let (bits, length) = point;
        Trits::from_bits(length, bits.into())
            .join(Trits::integer(width - length, tail).expect("a payload that fits"))
    }

    /// The instruction that `word` is at `address`. A word of another type has none, and nor has
    /// one with an unknown opcode, a stray trit or a constant that `pool` lacks.
    pub fn decode(word: Trits, address: u32, pool: &Pool) -> Option<Self> {
        let point = word.point().filter(|_| word.code_type() == Some(Type::Instruction))?;
        let mut tail = Some(word.field(0, point.position));
        let mut unread = word.leading(point.length);
        let mut take = |count: u32| {
            let rest = unread.width().checked_sub(count)?;
            let bits = unread.leading(count).positive() as u32;
            unread = unread.field(0, rest);
            Some(bits)
        };
        let number = match take(OPCODE_BITS)? {
            escape @ FIRST_ESCAPE..96 => {
                128 + ((escape - FIRST_ESCAPE) << EXTENSION_BITS) + take(EXTENSION_BITS)?
            }
            number => number,
        };
        let opcode = Opcode::from_number(number as u8)?;
        let slots = opcode.slots();
        let mut operands = [Operand::Register(Register::ZERO); 4];
        for (index, slot) in slots.iter().enumerate() {
            let (mode, payload) = match slot.has_mode() {
                false => (REGISTER, take(REGISTER_BITS)?.into()),
                true if index + 1 == slots.len() => (take(MODE_BITS)?, tail.take()?.to_integer()?),
                true => (take(MODE_BITS)?, i128::from(take(SHORT_BITS)?) - SHORT_BIAS),
            };
            let pooled = || pool.get(address, payload.try_into().ok()?);
            let is_target = matches!(slot, Slot::Target | Slot::Callee);
            operands[index] = match (mode, is_target) {
                (REGISTER, _) => Operand::Register(Register::new(payload.try_into().ok()?)?),
                (IMMEDIATE, false) => Operand::Constant(Trits::integer(word.width(), payload)?),
                (IMMEDIATE, true) => Operand::Address((payload + i128::from(address)).try_into().ok()?),
                (POOLED, false) => Operand::Constant(pooled()?),
                (POOLED, true) => Operand::Address(pooled()?.to_integer()?.try_into().ok()?),
                _ => return None,
            };
        }
        let padded = unread.positive() == 0 && (unread.width() == 0 || point.length == CODE_POINT);
        Self::new(opcode, &operands[..slots.len()]).filter(|_| padded && tail.is_none_or(Trits::is_zero))
    }
}
