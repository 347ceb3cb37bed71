//! Changing a machine in a way that can be taken back.

use tfpu_isa_spec::{Flags, Register, Rounding, Trits};

use super::{Machine, Place};

/// Everything but the words of a machine that one instruction can change.
#[derive(Clone, Copy, Debug)]
pub(super) struct Status {
    pub pc: u32,
    pub flags: Flags,
    pub rounding: Rounding,
    pub at_end: bool,
    pub halted: bool,
    pub steps: u64,
    pub input: u64,
    pub depth: u64,
    pub next_call: [u32; 2],
}

/// The planes of a word, in halves so that they need no more than their own room.
#[derive(Clone, Copy, Debug)]
struct Saved([[u64; 2]; 2]);

impl Saved {
    fn of(word: Trits) -> Self {
        Self([word.nonzero(), word.negative()].map(|plane| [(plane >> 64) as u64, plane as u64]))
    }

    fn trits(self, width: u32) -> Trits {
        let [nonzero, negative] = self.0.map(|[high, low]| u128::from(high) << 64 | u128::from(low));
        Trits::from_planes(width, nonzero, negative)
    }
}

/// What it takes to put a machine back as it was before one change.
#[derive(Clone, Debug)]
pub struct Undo {
    status: Status,
    overwritten: [Option<(Place, Saved)>; 2],
}

impl Undo {
    /// The places that the change wrote to.
    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.overwritten.iter().flatten().map(|(place, _)| *place)
    }
}

/// What an instruction is about to do.
pub(super) struct Effect {
    pub status: Status,
    pub writes: [Option<(Place, Trits)>; 2],
}

impl Machine {
    /// Writes a word past every guard. `r0`, an address outside memory and a word of another
    /// width are refused.
    pub fn set(&mut self, place: Place, word: Trits) -> Option<Undo> {
        let allowed = place != Place::Register(Register::ZERO)
            && self.get(place).is_some()
            && word.width() == self.width;
        let status = self.status();
        allowed.then(|| self.apply(Effect { status, writes: [Some((place, word)), None] }))
    }

    /// Moves to an address in memory, from where even a halted machine can go on.
    pub fn set_pc(&mut self, address: u32) -> Option<Undo> {
        let status = Status { pc: address, halted: false, ..self.status() };
        (address < self.memory_size()).then(|| self.apply(Effect { status, writes: [None; 2] }))
    }

    /// Takes back the last change that has not been taken back. Input that [`Machine::run`] has
    /// since consumed may be forgotten, and output stays written.
    pub fn undo(&mut self, undo: Undo) {
        for (place, saved) in undo.overwritten.into_iter().rev().flatten() {
            self.write(place, saved.trits(self.width));
        }
        self.restore(undo.status);
        *self.calls.next_entry() = undo.status.next_call;
    }

    pub(super) fn status(&mut self) -> Status {
        Status {
            pc: self.pc,
            flags: self.alu.flags,
            rounding: self.alu.rounding,
            at_end: self.at_end,
            halted: self.halted,
            steps: self.steps,
            input: self.input.position(),
            depth: self.calls.depth,
            next_call: *self.calls.next_entry(),
        }
    }

    pub(super) fn restore(&mut self, status: Status) {
        self.pc = status.pc;
        self.at_end = status.at_end;
        self.halted = status.halted;
        self.steps = status.steps;
        self.alu.flags = status.flags;
        self.alu.rounding = status.rounding;
        self.calls.depth = status.depth;
        self.input.seek(status.input);
    }

    fn write(&mut self, place: Place, word: Trits) {
        match place {
            Place::Register(register) => self.store.set_register(register, word),
            Place::Memory(address) => self.store.set_word(address, word),
        }
    }

    pub(super) fn apply(&mut self, effect: Effect) -> Undo {
        let status = self.status();
        let overwritten = effect.writes.map(|write| {
            let (place, word) = write.filter(|write| write.0 != Place::Register(Register::ZERO))?;
            let old = Saved::of(self.get(place)?);
            self.write(place, word);
            Some((place, old))
        });
        if effect.status.depth > status.depth {
            self.calls.enter(status.pc);
        }
        self.restore(effect.status);
        Undo { status, overwritten }
    }
}
