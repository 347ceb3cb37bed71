//! Where words are kept: the file of values, the memory, and the predecoded form of the code there.

use std::collections::HashMap;

use tfpu_isa_spec::{Flags, Instruction, Operand, Register, Rounding, Trits};

use super::{
    cache::{Action, Decoded},
    cell::{self, Cell},
    file::{Entry, File},
    formula::Calculator,
    journal::{Journal, Log},
    operations::Unit,
    plan::Plan,
    probe::Probes,
    tester::{Readings, Tester},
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
    pub journal: Journal,
    pub probes: Probes,
    pub readings: Readings<L>,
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
    /// Caches what such a word is. Under a debugger that depends on the `previous` word too.
    fn predecode(&mut self, address: u32, instruction: Option<Instruction>, previous: Option<Instruction>);
}

/// The same, under a debugger.
pub(super) trait Supervised {
    fn start_journal(&mut self);
    fn journal(&mut self) -> &mut Journal;
    fn roll_back(&mut self, log: &Log);
    fn follow_plan(&mut self, plan: Plan);
    fn start_probes(&mut self, is_armed: bool, mode: Rounding);
    fn has_paused(&self) -> bool;
    fn watched(&self, index: usize) -> Option<Trits>;
    fn may_have_changed(&mut self, mode: Rounding) -> bool;
}

impl<L: Limb, const WIDTH: u32> Store<L, WIDTH> {
    pub fn new(words: &[Trits], memory_size: u32) -> Self {
        let probes = Probes::new::<L>(Plan::default(), &mut |_| None);
        let mut store = Self {
            file: File::new(Value::zero),
            memory: vec![[L::ZERO; 2]; memory_size as usize],
            code: (0..words.len() as u32).map(|address| Decoded::new(Action::Undecoded, address)).collect(),
            constants: HashMap::new(),
            journal: Journal::default(),
            readings: Readings::new(&probes),
            probes,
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

    /// Forgets what was decoded from some words. The next one's probe may rest on them too.
    fn forget(&mut self, start: usize, count: usize) {
        self.code
            .iter_mut()
            .skip(start)
            .take(count + 1)
            .for_each(|decoded| decoded.action = Action::Undecoded);
    }

    fn tester<'a>(&'a mut self, unit: &'a mut Unit<L, WIDTH>) -> Tester<'a, L, WIDTH> {
        let Self { file, memory, probes, readings, .. } = self;
        Tester { probes, readings, calculator: Calculator { file: file.entries(), memory, unit } }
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
        self.journal.note(&self.memory, address as usize);
        self.memory[address as usize] = cell::of_word::<L, WIDTH>(Planes::of(word));
        self.forget(address as usize, 1);
    }

    fn is_undecoded(&self, address: u32) -> bool {
        self.code.get(address as usize).is_some_and(|decoded| decoded.action == Action::Undecoded)
    }

    fn predecode(&mut self, address: u32, instruction: Option<Instruction>, previous: Option<Instruction>) {
        let decoded = instruction.and_then(|instruction| {
            let decoded =
                Decoded::of(&instruction, address, |operand, is_written| self.entry(operand, is_written))?;
            if !self.journal.is_on() {
                return Some(decoded);
            }
            Some(self.probes.place(decoded, &instruction, previous.as_ref()))
        });
        self.code[address as usize] = decoded.unwrap_or(Decoded::new(Action::Step, address));
    }
}

impl<L: Limb, const WIDTH: u32> Supervised for Store<L, WIDTH> {
    fn start_journal(&mut self) {
        self.journal = Journal::new(self.memory_size());
        self.forget(0, self.code.len());
    }

    fn journal(&mut self) -> &mut Journal {
        &mut self.journal
    }

    fn roll_back(&mut self, log: &Log) {
        self.journal.forget(log);
        log.for_each(|start, cells| {
            let count = cells.len().min(self.memory.len() - start);
            for (address, &cell) in (start..self.code.len()).zip(cells) {
                if self.memory[address] != cell {
                    self.forget(address, 1);
                }
            }
            self.memory[start..start + count].copy_from_slice(&cells[..count]);
        });
    }

    fn follow_plan(&mut self, plan: Plan) {
        if plan != self.probes.plan {
            let mut constants =
                |word: Trits| (word.width() == WIDTH).then(|| self.entry(Operand::Constant(word), false))?;
            self.probes = Probes::new::<L>(plan, &mut constants);
            self.readings = Readings::new(&self.probes);
            self.forget(0, self.code.len());
        }
    }

    fn start_probes(&mut self, is_armed: bool, mode: Rounding) {
        self.tester(&mut Unit::new(mode, Flags::default())).start(is_armed);
    }

    fn has_paused(&self) -> bool {
        self.readings.has_paused
    }

    fn watched(&self, index: usize) -> Option<Trits> {
        let value = self.readings.last_value(&self.probes.watchers[index], index)?;
        Some(Codec::<L, WIDTH>::pack(value).trits(WIDTH))
    }

    fn may_have_changed(&mut self, mode: Rounding) -> bool {
        self.tester(&mut Unit::new(mode, Flags::default())).has_any_changed()
    }
}
