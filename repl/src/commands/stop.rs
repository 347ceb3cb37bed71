//! What is said and done when the program stops.

use tfpu_emulator::{Stop, Trap, TrapKind, debug::Event};
use tfpu_isa_spec::{Trits, text::excerpt};

use crate::{
    error::Done,
    front::CANCELLED,
    report::{expression::cause, machine, style::STRONG},
    session::Repl,
};

/// The breakpoint or the watch that an event is a hit of.
fn hit(event: &Event) -> Option<u32> {
    match *event {
        Event::Breakpoint(number)
        | Event::Watch { number, .. }
        | Event::Accessed { number, .. }
        | Event::Changed { number, .. } => Some(number),
        _ => None,
    }
}

impl Repl {
    /// Forgets what held only where the program was.
    pub(super) fn note_motion(&mut self) {
        self.listed = None;
        self.frame = 0;
        self.stopped_by.clear();
        self.progress.pending.clear();
        self.progress.has_moved = true;
    }

    /// Says why the program stopped, and where.
    pub(super) fn report(&mut self, event: Event) -> Done {
        self.note_motion();
        let event = match event {
            Event::Stopped(Stop::Trapped(trap)) => {
                self.report_trap(&trap)?;
                return self.show_displays();
            }
            Event::Stopped(Stop::Halted) => {
                return self.say(format!("Halted after {} steps.", self.debugger.machine().steps()));
            }
            Event::Stopped(Stop::Io(error)) if error.kind() == CANCELLED => Event::Interrupted,
            Event::Stopped(Stop::Io(error)) => return Err(error.into()),
            other => other,
        };
        self.progress.is_interrupted |= matches!(event, Event::Interrupted);
        let events = || [&event].into_iter().chain(self.debugger.others());
        let is_silent =
            |number| self.requests[&number].commands.first().is_some_and(|first| first.is("silent"));
        let reasons: Vec<_> = events()
            .filter(|event| !hit(event).is_some_and(is_silent))
            .map(|event| self.reason(event))
            .collect();
        let is_cut_short = matches!(event, Event::Stopped(_) | Event::Interrupted);
        self.stopped_by = events().filter_map(hit).collect();
        self.count_stops();
        if reasons.is_empty() {
            return Ok(());
        }
        self.say(reasons.join("\n"))?;
        if self.path.is_some() {
            self.show_position()?;
            if is_cut_short {
                self.say(machine::unfinished(&self.program, self.debugger.machine()))?;
            }
        }
        self.show_displays()
    }

    /// Typed input that was refused is dropped, so that it is asked for again.
    pub(super) fn report_trap(&mut self, trap: &Trap) -> Done {
        self.say(machine::trap(&self.program, self.debugger.machine(), trap))?;
        if trap.kind == TrapKind::BadInput && self.input_path.is_none() && self.front.inner.ask_again() {
            self.debugger.discard_input();
            self.say("The rest of that line is dropped, and will be asked for again.")?;
        }
        Ok(())
    }

    /// Takes up the commands of what stopped the program, and retires what was only for so many stops.
    fn count_stops(&mut self) {
        for &number in &self.stopped_by {
            let request = &mut self.requests[&number];
            self.progress.pending.push(request.commands.clone());
            request.stops_left = request.stops_left.map(|left| left.saturating_sub(1));
            match self.debugger.breakpoint_mut(number) {
                Some(point) => point.enabled = request.stops_left.take_if(|left| *left == 0).is_none(),
                None => drop(self.requests.shift_remove(&number)),
            }
        }
    }

    fn reason(&self, event: &Event) -> String {
        let state = self.debugger.machine();
        let typed = |word| machine::typed(word, state.rounding());
        let watch = |number| format!("{STRONG}Watch {number}{STRONG:#}");
        match *event {
            Event::Stopped(_) => format!("Stopped at the limit of {} steps.", self.step_limit),
            Event::Breakpoint(number) => format!("{STRONG}Breakpoint {number}{STRONG:#}"),
            Event::Accessed { number, place, old, new } if old == new => {
                format!("{}: {place} is accessed, and stays {}", watch(number), typed(new))
            }
            Event::Watch { number, place, old, new } | Event::Accessed { number, place, old, new } => {
                format!("{}: {place} was {}, is {}", watch(number), typed(old), typed(new))
            }
            Event::Changed { number, old, new } => {
                let shown =
                    |value: Result<Trits, TrapKind>| value.map_or_else(|kind| format!("trap {kind}"), typed);
                format!(
                    "{}: {} was {}, is {}",
                    watch(number),
                    excerpt(&self.watched(number)),
                    shown(old),
                    shown(new)
                )
            }
            Event::BadCondition(number, kind) => {
                let condition = self.debugger.breakpoints()[&number].condition.as_ref();
                let cause = condition.map(|condition| cause(kind, condition, state)).unwrap_or_default();
                format!("The condition of {number} gives trap {kind}, and not a boolean.\n  {cause}")
            }
            Event::Interrupted => "Interrupted.".to_owned(),
            Event::AtStart => "At the first instruction: there is nothing more to take back.".to_owned(),
            _ => String::new(),
        }
    }
}
