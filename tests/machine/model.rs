//! A debugger that takes one step at a time and remembers them all, to hold the real one against.

use std::collections::BTreeMap;

use tfpu_emulator::{
    Machine, Place, Stop, TrapKind, Trits, Undo,
    debug::{Breakpoint, Direction, Event, Motion, Trigger},
};
use tfpu_isa_spec::{Op, Opcode, Register};

pub struct Model {
    pub machine: Machine,
    /// Each change, with the places that it read if it is an instruction of the program.
    pub history: Vec<(Undo, Option<Vec<Place>>)>,
    pub points: BTreeMap<u32, Breakpoint>,
}

/// The places that the next instruction reads, if it does not trap with every guard on.
fn places_read(machine: &Machine) -> Option<Vec<Place>> {
    let instruction = machine.instruction(machine.pc())?;
    let (mut places, words): (Vec<_>, Vec<_>) = machine.reads(&instruction).unzip();
    let number = |place: usize| words[place].to_integer().map(|value| value as u32);
    let sum = |place: usize| Some(number(place)?.wrapping_add(number(place + 1)?));
    let list = |base, count| Some(number(base)?..number(base)?.checked_add(number(count)?.min(1 << 10))?);
    let addresses: Vec<u32> = match instruction.opcode() {
        Opcode::Load => vec![sum(0)?],
        Opcode::Pop => vec![machine.register(Register::SP).to_integer()? as u32],
        Opcode::Alu(Op::Qsum) => list(0, 1)?.collect(),
        Opcode::Alu(Op::Qdot) => list(0, 2)?.chain(list(1, 2)?).collect(),
        Opcode::WriteStr => {
            let is_last =
                |&at: &u32| machine.get(Place::Memory(at)).and_then(Trits::to_char).is_none_or(|c| c == '\0');
            (sum(0)?..=(sum(0)?..=u32::MAX).find(is_last)?).collect()
        }
        _ => Vec::new(),
    };
    places.push(match instruction.opcode() {
        Opcode::Push | Opcode::Pop => Some(Place::Register(Register::SP)),
        Opcode::Ret => Some(Place::Register(Register::RA)),
        _ => None,
    });
    Some(places.into_iter().flatten().chain(addresses.into_iter().map(Place::Memory)).collect())
}

fn value(trigger: &Trigger, machine: &Machine) -> Result<Trits, TrapKind> {
    match trigger {
        Trigger::Expression(expression) => expression.evaluate(machine),
        Trigger::Value(place) | Trigger::Type(place) | Trigger::Read(place) | Trigger::Access(place) => {
            machine.get(*place).ok_or(TrapKind::Address)
        }
        _ => Err(TrapKind::Type),
    }
}

impl Model {
    /// Every event that ends a motion.
    pub fn resume(
        &mut self,
        motion: Motion,
        direction: Direction,
        limit: u64,
        output: &mut Vec<u8>,
    ) -> Vec<Event> {
        let (start, mut level, mut count) = (self.machine.pc(), self.machine.depth(), 0);
        for _ in 0..limit {
            let events = self.step(direction, output).unwrap_or_else(|events| events);
            if !events.is_empty() {
                return events;
            }
            let (pc, depth) = (self.machine.pc(), self.machine.depth());
            let has_arrived = match motion {
                Motion::Next(_) if depth > level => false,
                Motion::Step(steps) | Motion::Next(steps) => {
                    (count, level) = (count + 1, depth);
                    count == steps
                }
                Motion::Finish => depth < level,
                Motion::Leave(calls) => depth + calls <= level,
                Motion::Until(address) => depth < level || pc == address,
                Motion::OutOfLoop => depth < level || (depth == level && pc > start),
                Motion::Past { start, end } => {
                    depth < level || (depth == level && !(start..end).contains(&pc))
                }
                _ => false,
            };
            if has_arrived {
                return vec![Event::Arrived];
            }
        }
        vec![Event::Stopped(Stop::StepLimit)]
    }

    fn step(&mut self, direction: Direction, output: &mut Vec<u8>) -> Result<Vec<Event>, Vec<Event>> {
        let olds: Vec<_> = self.points.values().map(|point| value(&point.trigger, &self.machine)).collect();
        let (undo, read) = if direction == Direction::Forward {
            let read = places_read(&self.machine);
            let change = (self.machine.step(output).map_err(|stop| vec![Event::Stopped(stop)])?, read);
            self.history.push(change.clone());
            if self.machine.is_halted() {
                return Err(vec![Event::Stopped(Stop::Halted)]);
            }
            change
        } else {
            let change = self.history.pop().ok_or(vec![Event::AtStart])?;
            self.machine.undo(change.0.clone());
            change
        };
        let is_read = |place| read.as_ref().is_some_and(|read| read.contains(&place));
        let is_written = |place| read.is_some() && undo.places().any(|written| written == place);
        let (machine, mut olds, mut events) = (&self.machine, olds.into_iter(), Vec::new());
        self.points.retain(|&number, point| {
            let (old, new) = (olds.next().unwrap(), value(&point.trigger, machine));
            let event = match (&point.trigger, old, new) {
                _ if !point.enabled => return true,
                (Trigger::Address(address), ..) if *address == machine.pc() => Event::Breakpoint(number),
                (Trigger::Addresses(all), ..) if all.contains(&machine.pc()) => Event::Breakpoint(number),
                (Trigger::Expression(_), ..) if old != new => Event::Changed { number, old, new },
                (&Trigger::Value(place), Ok(old), Ok(new)) if old != new => {
                    Event::Watch { number, place, old, new }
                }
                (&Trigger::Type(place), Ok(old), Ok(new)) if old.type_of() != new.type_of() => {
                    Event::Watch { number, place, old, new }
                }
                (&Trigger::Read(place), Ok(old), Ok(new)) if is_read(place) => {
                    Event::Accessed { number, place, old, new }
                }
                (&Trigger::Access(place), Ok(old), Ok(new))
                    if is_read(place) || is_written(place) || old != new =>
                {
                    Event::Accessed { number, place, old, new }
                }
                _ => return true,
            };
            match point.condition.as_ref().map_or(Ok(true), |condition| condition.holds(machine)) {
                Err(kind) => events.push(Event::BadCondition(number, kind)),
                Ok(false) => {}
                Ok(true) if point.ignore > 0 => {
                    (point.hits, point.ignore) = (point.hits + 1, point.ignore - 1)
                }
                Ok(true) => {
                    point.hits += 1;
                    events.push(event);
                    return !point.temporary;
                }
            }
            true
        });
        Ok(events)
    }
}
