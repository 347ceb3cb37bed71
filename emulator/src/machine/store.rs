//! Where words are kept: the file of values, the memory, and the predecoded form of the code there.

use std::collections::HashMap;

use tfpu_isa_spec::{Instruction, Operand, Register, Trits};

use super::{
    cache::{Action, Decoded},
    cell::{self, Cell},
    file::{Entry, File},
};
use crate::alu::{
    fast::{Codec, Limb, Planes, Unpacked},
    value::Value,
};

/// The most bytes of constants. An instruction that needs another is not predecoded.
const CONSTANT_BYTES: u32 = 32 << 20;

/// The registers and the memory of a machine whose words have `WIDTH` trits.
pub(super) struct Store<L: Limb, const WIDTH: u32> {
    pub file: File<Unpacked<L>>,
    pub memory: Vec<Cell<L>>,
    /// One entry for each word of the image. Code that a program writes elsewhere is not cached.
    pub code: Vec<Decoded>,
    constants: HashMap<Trits, Entry>,
}

/// A [`Store`] of any width, word by word.
pub(super) trait Words {
    fn memory_size(&self) -> u32;
    fn register(&self, register: Register) -> Trits;
    fn set_register(&mut self, register: Register, word: Trits);
    fn word(&self, address: u32) -> Trits;
    fn set_word(&mut self, address: u32, word: Trits);
    /// Whether the word at `address` is of the image, and has not been looked at since it changed.
    fn is_undecoded(&self, address: u32) -> bool;
    /// Caches what such a word is.
    fn predecode(&mut self, address: u32, instruction: Option<Instruction>);
}

impl<L: Limb, const WIDTH: u32> Store<L, WIDTH> {
    pub fn new(words: &[Trits], memory_size: u32) -> Self {
        let mut store = Self {
            file: File::new(Value::zero),
            memory: vec![[L::ZERO; 2]; memory_size as usize],
            code: (0..words.len() as u32).map(|address| Decoded::new(Action::Undecoded, address)).collect(),
            constants: HashMap::new(),
        };
        for (address, &word) in (0..).zip(words) {
            store.set_word(address, word);
        }
        store
    }

    /// The entry that an operand is read from, or with `is_written` written to. A new constant has
    /// none once the file is full.
    fn entry(&mut self, operand: Operand, is_written: bool) -> Option<Entry> {
        let word = match operand {
            Operand::Register(Register::ZERO) if is_written => return Some(File::<Unpacked<L>>::SINK),
            Operand::Register(register) => return Some(File::<Unpacked<L>>::register(register)),
            Operand::Address(_) => return Some(Entry::NONE),
            Operand::Constant(word) => word,
        };
        if let Some(&entry) = self.constants.get(&word) {
            return Some(entry);
        }
        let mut value = Value::zero();
        Codec::<L, WIDTH>::unpack(Planes::of(word), &mut value);
        let entry = self.file.push(value, CONSTANT_BYTES)?;
        self.constants.insert(word, entry);
        Some(entry)
    }
}

impl<L: Limb, const WIDTH: u32> Words for Store<L, WIDTH> {
    fn memory_size(&self) -> u32 {
        self.memory.len() as u32
    }

    fn register(&self, register: Register) -> Trits {
        Codec::<L, WIDTH>::pack(&self.file.registers()[register.index()]).trits(WIDTH)
    }

    fn set_register(&mut self, register: Register, word: Trits) {
        Codec::<L, WIDTH>::unpack(
            Planes::of(word),
            &mut self.file.entries()[File::<Unpacked<L>>::register(register)],
        );
    }

    fn word(&self, address: u32) -> Trits {
        cell::word::<L, WIDTH>(self.memory[address as usize]).trits(WIDTH)
    }

    fn set_word(&mut self, address: u32, word: Trits) {
        self.memory[address as usize] = cell::of_word::<L, WIDTH>(Planes::of(word));
        if let Some(decoded) = self.code.get_mut(address as usize) {
            decoded.action = Action::Undecoded;
        }
    }

    fn is_undecoded(&self, address: u32) -> bool {
        self.code.get(address as usize).is_some_and(|decoded| decoded.action == Action::Undecoded)
    }

    fn predecode(&mut self, address: u32, instruction: Option<Instruction>) {
        let decoded = instruction.and_then(|instruction| {
            Decoded::of(&instruction, address, |operand, is_written| self.entry(operand, is_written))
        });
        self.code[address as usize] = decoded.unwrap_or(Decoded::new(Action::Step, address));
    }
}
