//! Changing a machine in a way that can be taken back.

use tfpu_isa_spec::{Flags, Register, Rounding, Trits};

use super::{
    Machine, Place,
    store::{self, Cell},
};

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

/// What it takes to put a machine back as it was before one change.
#[derive(Clone, Debug)]
pub struct Undo {
    status: Status,
    overwritten: [Option<(Place, [Cell; 2])>; 2],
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
        for (place, cells) in undo.overwritten.into_iter().rev().flatten() {
            self.write(place, store::join(self.width, cells));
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

    fn restore(&mut self, status: Status) {
        (self.pc, self.at_end, self.halted, self.steps) =
            (status.pc, status.at_end, status.halted, status.steps);
        (self.alu.flags, self.alu.rounding, self.calls.depth) = (status.flags, status.rounding, status.depth);
        self.input.seek(status.input);
    }

    fn write(&mut self, place: Place, word: Trits) {
        match place {
            Place::Register(register) => self.registers.set(register.index(), word),
            Place::Memory(address) => {
                self.memory.set(address as usize, word);
                self.cache.forget(address);
            }
        }
    }

    pub(super) fn apply(&mut self, effect: Effect) -> Undo {
        let status = self.status();
        let overwritten = effect.writes.map(|write| {
            let (place, word) = write.filter(|write| write.0 != Place::Register(Register::ZERO))?;
            let old = store::split(self.get(place)?);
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
