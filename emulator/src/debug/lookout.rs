//! Which breakpoints and watches stop a program. This is their definition: the probes of the
//! predecoded loop only pass over the moments at which it would find none.

use std::collections::BTreeMap;

use tfpu_isa_spec::Trits;

use super::{
    breakpoint::{Breakpoint, Trigger},
    event::Event,
    expression::Expression,
    motion::Direction,
};
use crate::{
    Machine, Place, TrapKind,
    machine::{Fence, Plan, Watch},
};

/// A watch, and what it last saw.
struct Watched {
    number: u32,
    value: Expression,
    seen: Result<Trits, TrapKind>,
    /// For a watch on accesses, whether the change in question is an instruction that makes one.
    is_accessed: bool,
}

/// The enabled breakpoints and watches, during one motion.
pub(super) struct Lookout<'a> {
    points: &'a mut BTreeMap<u32, Breakpoint>,
    by_address: BTreeMap<u32, Vec<u32>>,
    watched: Vec<Watched>,
}

/// The expression for the word in a place.
fn word_in(place: Place, machine: &Machine) -> Option<Expression> {
    Some(match place {
        Place::Register(register) => Expression::Register(register),
        Place::Memory(address) => Expression::Memory(Box::new(Expression::Constant(Trits::integer(
            machine.width(),
            address.into(),
        )?))),
    })
}

impl<'a> Lookout<'a> {
    pub fn new(points: &'a mut BTreeMap<u32, Breakpoint>, machine: &Machine) -> Self {
        let (mut by_address, mut watched) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
        for (&number, point) in points.iter().filter(|(_, point)| point.enabled) {
            let (addresses, value) = match point.trigger {
                Trigger::Address(ref address) => (std::slice::from_ref(address), None),
                Trigger::Addresses(ref addresses) => (addresses.as_slice(), None),
                Trigger::Expression(ref value) => (&[][..], Some(value.clone())),
                Trigger::Value(place)
                | Trigger::Type(place)
                | Trigger::Read(place)
                | Trigger::Access(place) => (&[][..], word_in(place, machine)),
            };
            for &address in addresses {
                by_address.entry(address).or_default().push(number);
            }
            watched.extend(value.map(|value| Watched {
                number,
                seen: value.evaluate(machine),
                value,
                is_accessed: false,
            }));
        }
        Self { points, by_address, watched }
    }

    /// What the loop must look out for. Its watches are in the order of `self.watched`.
    pub fn plan(&self, fence: Fence, direction: Direction) -> Plan {
        let mut plan = Plan { fence, is_backward: direction == Direction::Backward, ..Plan::default() };
        for (&address, numbers) in &self.by_address {
            for number in numbers {
                plan.add_breakpoint(address, self.points[number].condition.clone());
            }
        }
        for watched in &self.watched {
            let Breakpoint { trigger, condition, .. } = &self.points[&watched.number];
            match *trigger {
                Trigger::Read(place) => plan.unread.push(place),
                Trigger::Access(place) => {
                    plan.unread.push(place);
                    plan.unwritten.push(place);
                }
                _ => plan.watches.push(Watch::new(
                    watched.value.clone(),
                    matches!(trigger, Trigger::Type(_)),
                    condition.clone(),
                )),
            }
        }
        plan
    }

    /// Takes the watched values as they are now.
    pub fn look(&mut self, machine: &Machine) {
        for watched in &mut self.watched {
            watched.seen = watched.value.evaluate(machine);
        }
    }

    /// Takes them as they were before the last instruction of a burst, which made no watched access.
    pub fn catch_up(&mut self, machine: &mut Machine) {
        let mut in_plan = 0..;
        for watched in &mut self.watched {
            if !matches!(self.points[&watched.number].trigger, Trigger::Read(_) | Trigger::Access(_))
                && let Some(word) = in_plan.next().and_then(|index| machine.watched(index))
            {
                watched.seen = Ok(word);
            }
        }
    }

    /// Notes what the machine's next instruction accesses, for the next [`check`](Self::check).
    pub fn note_accesses(&mut self, machine: &Machine) {
        for watched in &mut self.watched {
            watched.is_accessed = match self.points[&watched.number].trigger {
                Trigger::Read(place) => machine.accesses(place)[0],
                Trigger::Access(place) => machine.accesses(place).contains(&true),
                _ => false,
            };
        }
    }

    /// What stops the program here, in the order of the numbers. It must be asked once for each
    /// moment, since it counts hits. If anything stops, the motion and this lookout are over.
    pub fn check(&mut self, machine: &Machine) -> Vec<Event> {
        let here = self.by_address.get(&machine.pc()).into_iter().flatten();
        let mut set_off: BTreeMap<u32, Event> =
            here.map(|&number| (number, Event::Breakpoint(number))).collect();
        for watched in &mut self.watched {
            let trigger = &self.points[&watched.number].trigger;
            set_off.extend(watched.change(trigger, machine).map(|event| (watched.number, event)));
        }
        set_off.into_iter().filter_map(|(number, event)| self.hit(number, event, machine)).collect()
    }

    fn hit(&mut self, number: u32, event: Event, machine: &Machine) -> Option<Event> {
        let point = self.points.get_mut(&number)?;
        match point.condition.as_ref().map_or(Ok(true), |condition| condition.holds(machine)) {
            Err(kind) => return Some(Event::BadCondition(number, kind)),
            Ok(false) => return None,
            Ok(true) => point.hits += 1,
        }
        if point.ignore > 0 {
            point.ignore -= 1;
            return None;
        }
        if point.temporary {
            self.points.remove(&number);
        }
        Some(event)
    }
}

impl Watched {
    /// Looks again, and tells what that sets off.
    fn change(&mut self, trigger: &Trigger, machine: &Machine) -> Option<Event> {
        let (number, new) = (self.number, self.value.evaluate(machine));
        let old = std::mem::replace(&mut self.seen, new);
        let is_accessed = std::mem::take(&mut self.is_accessed);
        match (trigger, old, new) {
            (Trigger::Expression(_), ..) if old != new => Some(Event::Changed { number, old, new }),
            (&Trigger::Value(place), Ok(old), Ok(new)) if old != new => {
                Some(Event::Watch { number, place, old, new })
            }
            (&Trigger::Type(place), Ok(old), Ok(new)) if old.type_of() != new.type_of() => {
                Some(Event::Watch { number, place, old, new })
            }
            (&Trigger::Read(place), Ok(old), Ok(new)) if is_accessed => {
                Some(Event::Accessed { number, place, old, new })
            }
            (&Trigger::Access(place), Ok(old), Ok(new)) if is_accessed || old != new => {
                Some(Event::Accessed { number, place, old, new })
            }
            _ => None,
        }
    }
}
