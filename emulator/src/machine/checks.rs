//! The checks that an instruction's operands must pass, and the traps for those that fail.

use std::io;

use tfpu_isa_spec::{Instruction, Link, LinkKind, Opcode, Register, Style, Trits, Type, naf, text};

use super::{Guard, Machine, Place, Stop, Trap, input::Failure, port::Received, unguarded};
use crate::TrapKind;

/// Why an instruction has no effect.
pub(super) enum Refusal {
    Trap { kind: TrapKind, guard: Option<Guard>, address: Option<u32>, detail: Option<String> },
    Io(io::Error),
}

impl Refusal {
    pub fn because(kind: TrapKind, detail: String) -> Self {
        Self::Trap { kind, guard: None, address: None, detail: Some(detail) }
    }

    pub fn domain(detail: impl Into<String>) -> Self {
        Self::because(TrapKind::Domain, detail.into())
    }

    pub fn by(guard: Guard, kind: TrapKind, address: Option<u32>) -> Self {
        Self::Trap { kind, guard: Some(guard), address, detail: None }
    }

    pub fn wrong_type(operands: &[Trits]) -> Self {
        let has_link = operands.iter().any(|word| word.code_type() == Some(Type::Link));
        Self::by(if has_link { Guard::LinkType } else { Guard::DataType }, TrapKind::Type, None)
    }
}

impl From<TrapKind> for Refusal {
    fn from(kind: TrapKind) -> Self {
        Self::Trap { kind, guard: None, address: None, detail: None }
    }
}

impl From<io::Error> for Refusal {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Io(error) => Self::Io(error),
            Failure::Malformed(detail) => Self::because(TrapKind::BadInput, detail),
        }
    }
}

impl Machine {
    /// A word that is to be used as data: a link is refused, or else counts as its address.
    pub(super) fn unlinked(&self, word: Trits) -> Result<Trits, Refusal> {
        match word.code_type() {
            Some(Type::Link) if self.guards.has(Guard::LinkType) => Err(Refusal::wrong_type(&[word])),
            _ => Ok(unguarded::without_link(word)),
        }
    }

    /// The value of a word that must be an integer.
    pub(super) fn whole(&self, word: Trits) -> Result<i128, Refusal> {
        let word = self.unlinked(word)?;
        let reread =
            || (!self.guards.has(Guard::DataType)).then(|| unguarded::as_integer(word).to_integer())?;
        word.to_integer().or_else(reread).ok_or_else(|| Refusal::wrong_type(&[word]))
    }

    /// A word that must be an integer, a number or a vector.
    pub(super) fn number(&self, word: Trits) -> Result<Trits, Refusal> {
        match self.unlinked(word)? {
            word if word.type_of().is_data() && !word.is_boolean() => Ok(word),
            word if self.guards.has(Guard::DataType) => Err(Refusal::wrong_type(&[word])),
            word => Ok(unguarded::as_integer(word)),
        }
    }

    /// Whether a word that must be a boolean is anything but false.
    pub(super) fn condition(&self, word: Trits) -> Result<bool, Refusal> {
        match self.unlinked(word)? {
            word if word.is_boolean() => Ok(word.positive() != 0),
            word if self.guards.has(Guard::DataType) => Err(Refusal::wrong_type(&[word])),
            word => Ok(!word.is_zero()),
        }
    }

    pub(super) fn character(&self, word: Trits) -> Result<char, Refusal> {
        self.condition(word)?;
        let character = if word.is_boolean() {
            word.to_char()
        } else {
            self.whole(word)?.try_into().ok().and_then(char::from_u32)
        };
        character.ok_or_else(|| {
            Refusal::domain("a character's code is from 0 to 0x10ffff, and not from 0xd800 to 0xdfff")
        })
    }

    /// The style in a word that must be one, or else an integer for the columns.
    pub(super) fn style(&self, word: Trits) -> Result<Option<Style>, Refusal> {
        const MOST: u32 = Style::MOST;
        if !Style::is_marked(word) {
            return self.whole(word).map(|_| None);
        }
        Style::decode(word).map(Some).ok_or_else(|| {
            Refusal::domain(format!("a field has at most {MOST} digits, and from -{MOST} to {MOST} columns"))
        })
    }

    pub(super) fn address(&self, base: Trits, offset: Trits) -> Result<u32, Refusal> {
        // Integers of 128 trits saturate an i128, and two such must not seem to cancel.
        let parts = [self.whole(base)?, self.whole(offset)?];
        let sum = if parts.iter().all(|part| part.unsigned_abs() < 1 << 126) {
            parts[0] + parts[1]
        } else {
            let exact = [base, offset].map(|word| naf::decode(unguarded::as_integer(word)));
            i128::try_from(&exact[0] + &exact[1]).unwrap_or(i128::MAX)
        };
        u32::try_from(sum).ok().filter(|&address| address < self.memory_size()).ok_or_else(|| {
            Refusal::because(
                TrapKind::Address,
                format!("memory has the addresses 0 to {}", i64::from(self.memory_size()) - 1),
            )
        })
    }

    /// The word at an address in memory, which a program may read or overwrite.
    pub(super) fn access(&self, address: u32) -> Result<Trits, Refusal> {
        self.not_code(self.store.word(address), Some(address))
    }

    fn not_code(&self, word: Trits, address: Option<u32>) -> Result<Trits, Refusal> {
        if word.code_type() == Some(Type::Instruction) && self.guards.has(Guard::CodeAccess) {
            return Err(Refusal::by(Guard::CodeAccess, TrapKind::CodeAccess, address));
        }
        Ok(word)
    }

    pub(super) fn storing(&self, word: Trits, address: u32) -> Result<(Place, Trits), Refusal> {
        self.access(address)?;
        Ok((Place::Memory(address), self.not_code(word, None)?))
    }

    /// Where a word leads that must be a link of some kind.
    pub(super) fn follow(&self, word: Trits, kind: LinkKind) -> Result<u32, Refusal> {
        match Link::decode(word) {
            Some(link) if link.kind == kind => Ok(link.address),
            _ if self.guards.has(Guard::BadTarget) => {
                Err(Refusal::by(Guard::BadTarget, TrapKind::BadTarget, None))
            }
            _ => self.address(unguarded::as_integer(word), self.integer(0)),
        }
    }

    /// A word from the input, which must be data.
    pub(super) fn admit(&self, received: Received) -> Result<Received, Refusal> {
        let word_type = received.word.value.type_of();
        if word_type.is_data() || !self.guards.has(Guard::BadInput) {
            return Ok(received);
        }
        let detail = format!("`{}` has the type {word_type}", text::excerpt(&received.text));
        Err(Refusal::Trap {
            kind: TrapKind::BadInput,
            guard: Some(Guard::BadInput),
            address: None,
            detail: Some(self.input.locate(received.start, detail)),
        })
    }

    pub(super) fn stop(&self, refusal: Refusal, instruction: Option<&Instruction>) -> Stop {
        let (kind, guard, address, detail) = match refusal {
            Refusal::Io(error) => return Stop::Io(error),
            Refusal::Trap { kind, guard, address, detail } => (kind, guard, address, detail),
        };
        let implied = match instruction.map(Instruction::opcode) {
            Some(Opcode::Push | Opcode::Pop) => Some(Place::Register(Register::SP)),
            Some(Opcode::Ret) => Some(Place::Register(Register::RA)),
            None => Some(Place::Memory(self.pc)).filter(|_| address.is_none()),
            _ => None,
        };
        let mut operands: Vec<_> =
            instruction.into_iter().flat_map(|instruction| self.reads(instruction)).collect();
        let others = implied.into_iter().chain(address.map(Place::Memory));
        operands.extend(others.filter_map(|place| Some((Some(place), self.get(place)?))));
        let instruction = instruction.copied();
        Stop::Trapped(Box::new(Trap { kind, guard, address: self.pc, instruction, operands, detail }))
    }
}
