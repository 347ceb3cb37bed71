//! What the debugger's engine does to a machine, beyond what anyone may.

use std::io::{self, Write};

use tfpu_isa_spec::{Register, Trits};

use super::{
    Guards, Machine, Place,
    effect::Status,
    footprint::{Footprint, Span},
    journal::Log,
    plan::Plan,
};

/// All of a machine but its memory.
pub(crate) struct Snapshot {
    status: Status,
    registers: Vec<Trits>,
    calls: Vec<[u32; 2]>,
}

impl Snapshot {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.registers) + size_of_val(&*self.calls)
    }
}

/// How a run of the predecoded loop ended.
pub(crate) struct Burst {
    /// Where the last instruction that it executed is, if there was one.
    pub last: Option<u32>,
    /// Whether it stopped only to let time be kept.
    pub has_paused: bool,
    pub result: io::Result<()>,
}

impl Machine {
    /// From now on, input is never forgotten, and memory is logged before it is overwritten.
    pub(crate) fn keep_history(&mut self) {
        self.input.keep();
        self.store.start_journal();
    }

    pub(crate) fn snapshot(&mut self) -> Snapshot {
        let registers = Register::all().map(|register| self.register(register)).collect();
        Snapshot { status: self.status(), registers, calls: self.calls.entries().to_vec() }
    }

    pub(crate) fn return_to(&mut self, snapshot: &Snapshot) {
        for (register, &word) in Register::all().zip(&snapshot.registers) {
            self.store.set_register(register, word);
        }
        self.restore(snapshot.status);
        self.calls.entries().copy_from_slice(&snapshot.calls);
    }

    pub(crate) fn log_bytes(&mut self) -> usize {
        self.store.journal().bytes()
    }

    /// What has been overwritten since this was last asked.
    pub(crate) fn take_log(&mut self) -> Log {
        self.store.journal().take()
    }

    pub(crate) fn roll_back(&mut self, log: &Log) {
        self.store.roll_back(log);
    }

    /// Drops the input that has arrived and is not yet consumed.
    pub(crate) fn discard_input(&mut self) {
        self.input.discard();
    }

    pub(crate) fn set_guards(&mut self, guards: Guards) {
        self.guards = guards;
    }

    pub(crate) fn follow_plan(&mut self, plan: Plan) {
        self.store.follow_plan(plan);
    }

    /// Executes at most `fuel` instructions in the predecoded loop, whatever the datapath. If
    /// `is_armed`, it stops short where the plan says.
    pub(crate) fn burst(&mut self, fuel: u64, is_armed: bool, output: &mut dyn Write) -> Burst {
        let steps = self.steps;
        self.store.start_probes(is_armed, self.alu.rounding);
        let mut jump = None;
        let result = self.run_predecoded(fuel, &mut jump, output);
        let last = match jump {
            Some([from, to]) if to == self.pc => Some(from),
            _ => (self.steps > steps).then(|| self.pc - 1),
        };
        Burst { last, has_paused: self.store.has_paused(), result }
    }

    /// After an armed burst, what a watch of the plan was before the last instruction. If that is not
    /// known, it has stayed the same from the start of the burst until then.
    pub(crate) fn watched(&self, index: usize) -> Option<Trits> {
        self.store.watched(index)
    }

    /// After an armed burst, whether its last instruction may have set off a watch.
    pub(crate) fn may_have_changed(&mut self) -> bool {
        self.store.may_have_changed(self.alu.rounding)
    }

    /// Whether the next instruction reads a place, and whether it writes it.
    pub(crate) fn accesses(&self, place: Place) -> [bool; 2] {
        let Some(instruction) = self.instruction(self.pc) else { return [false; 2] };
        let Footprint { reads, writes, loads, store } = Footprint::of(&instruction);
        match place {
            Place::Register(register) => [reads.has(register), writes.has(register)],
            Place::Memory(address) => [
                loads.iter().any(|span| self.reaches(span, address)),
                store.is_some_and(|[span, _]| self.reaches(&span, address)),
            ],
        }
    }

    /// The places that the instruction at `address` wrote to, if it was the last to be executed.
    pub(crate) fn written_by(&self, address: u32) -> impl Iterator<Item = Place> {
        let footprint = self.instruction(address).as_ref().map(Footprint::of).unwrap_or_default();
        let stored = footprint.store.and_then(|[_, span]| span.addresses(|register| self.amount(register)));
        let registers = Register::all().filter(move |&register| footprint.writes.has(register));
        stored
            .map(|range| Place::Memory(range.start as u32))
            .into_iter()
            .chain(registers.map(Place::Register))
    }

    fn amount(&self, register: Register) -> Option<i64> {
        self.whole(self.register(register)).ok().map(|value| value as i64)
    }

    fn reaches(&self, span: &Span, address: u32) -> bool {
        let goes_on = |at: i64| {
            let word = u32::try_from(at).ok().and_then(|at| self.get(Place::Memory(at)));
            word.is_some_and(|word| self.condition(word).is_ok_and(|is_true| is_true))
        };
        span.addresses(|register| self.amount(register)).is_some_and(|range| {
            range.contains(&address.into())
                && (!span.is_string() || (range.start..address.into()).all(goes_on))
        })
    }
}
