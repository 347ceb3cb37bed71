//! Commands that make breakpoints and watches.

use tfpu_emulator::{
    TrapKind,
    debug::{Expression, Trigger},
};
use tfpu_isa_spec::{
    Op,
    text::{excerpt, visible},
};

use crate::{
    arguments::{abbreviates, split, split_condition},
    error::{Done, Error},
    formula::{Formula, is_constant},
    script::Body,
    session::{Kind, Repl, Request},
};

/// The addresses of a breakpoint. A watch has none.
pub fn addresses(trigger: &Trigger) -> &[u32] {
    match trigger {
        Trigger::Address(address) => std::slice::from_ref(address),
        Trigger::Addresses(addresses) => addresses,
        _ => &[],
    }
}

impl Repl {
    /// The addresses of the breakpoints, each with whether it is enabled.
    pub fn breakpoint_addresses(&self) -> impl Iterator<Item = (u32, bool)> {
        let points = self.debugger.breakpoints().values();
        points.flat_map(|point| addresses(&point.trigger).iter().map(|&address| (address, point.enabled)))
    }

    /// A condition has the names of its breakpoint's place, or else those of where it was written.
    fn condition(&self, request: &mut Request, trigger: &Trigger) -> Result<Option<Formula>, Error> {
        if request.condition.is_empty() {
            return Ok(None);
        }
        let read = |scope| self.read(&request.condition, scope, None);
        let own = addresses(trigger).first().and_then(|&address| read(address).ok());
        let formula = own.map_or_else(|| read(request.scope), Ok)?;
        request.has_variable |= formula.has_variable;
        Ok(Some(formula))
    }

    /// The same with its warnings, for one that has just been written.
    fn new_condition(&self, request: &mut Request, trigger: &Trigger) -> Result<Option<Expression>, Error> {
        let formula = self.condition(request, trigger)?.inspect(|formula| self.caution_condition(formula));
        Ok(formula.map(|formula| self.warned(formula).expression))
    }

    fn trigger(&self, request: &mut Request) -> Result<Trigger, Error> {
        if request.kind == Kind::Break {
            let location = self.locate_code(&request.target)?;
            request.target = location.absolute;
            return Ok(match *location.addresses {
                [address] => Trigger::Address(address),
                _ => Trigger::Addresses(location.addresses),
            });
        }
        let formula = self.read(&request.target, request.scope, None)?;
        let value = &formula.expression;
        // `[r1]` is the word that it names now. `*r1` follows r1, as in gdb.
        let is_place = match value {
            Expression::Register(_) => true,
            Expression::Memory(address) => {
                !request.target.starts_with('*')
                    || (is_constant(address) && !formula.has_variable)
                    || !matches!(request.kind, Kind::Value | Kind::Type)
            }
            _ if is_constant(value) && formula.has_variable => {
                return Err(Error::message("a variable is no place, and the program cannot change it"));
            }
            _ if is_constant(value) && value.address(self.debugger.machine()) == Err(TrapKind::Type) => {
                let advice =
                    self.scalar_advice(&formula).map(|advice| format!("; {advice}")).unwrap_or_default();
                return Err(Error::message(format_args!(
                    "`{}` never changes{advice}",
                    excerpt(&request.target)
                )));
            }
            _ => is_constant(value),
        };
        let place = || self.place_of(value);
        request.has_variable |= formula.has_variable && !is_place;
        Ok(match (request.kind, is_place) {
            (Kind::Value, false) => Trigger::Expression(value.clone()),
            (Kind::Type, false) => Trigger::Expression(Expression::Apply(Op::TypeOf, vec![value.clone()])),
            (_, false) => {
                let text = excerpt(&request.target);
                return Err(Error::message(format_args!(
                    "`{text}` is neither a register nor a word of memory"
                )));
            }
            (Kind::Type, _) => Trigger::Type(place()?),
            (Kind::Read, _) => Trigger::Read(place()?),
            (Kind::Access, _) => Trigger::Access(place()?),
            _ => Trigger::Value(place()?),
        })
    }

    pub(super) fn add_point(&mut self, kind: Kind, text: &str, temporary: bool) -> Done {
        let (target, condition) = split_condition(text);
        if condition == Some("") {
            return Err(Error::message("`if` needs a condition"));
        }
        let mut request = Request {
            kind,
            target: target.to_owned(),
            condition: condition.unwrap_or_default().to_owned(),
            scope: self.frame_address(),
            has_variable: false,
            commands: Body::default(),
            stops_left: None,
        };
        let trigger = self.trigger(&mut request)?;
        let condition = self.new_condition(&mut request, &trigger)?;
        if kind != Kind::Break {
            let formula = self.warned(self.read(target, request.scope, None)?);
            match trigger {
                Trigger::Expression(_) => self.caution_value(&formula),
                _ => self.caution_place(target, &formula),
            }
        }
        let number = self.debugger.add(trigger, condition, temporary);
        self.requests.insert(number, request);
        self.values.set_integer("$bpnum", self.debugger.machine().width(), number);
        let name = if kind == Kind::Break { "Breakpoint" } else { "Watch" };
        self.say(format_args!("{name} {number} {}", self.describe(number)))
    }

    pub(super) fn add_watch(&mut self, text: &str) -> Done {
        match split(text) {
            ("-type" | "-t" | "type", rest) if !rest.is_empty() => self.add_point(Kind::Type, rest, false),
            (_, rest) if has_location_option(text) => self.add_point(Kind::Location, rest, false),
            _ => self.add_point(Kind::Value, text, false),
        }
    }

    pub(super) fn add_access_watch(&mut self, kind: Kind, text: &str) -> Done {
        self.add_point(kind, if has_location_option(text) { split(text).1 } else { text }, false)
    }

    pub(super) fn set_condition(&mut self, text: &str) -> Done {
        let (list, text) = split(text);
        for number in self.points(list)? {
            let mut request = Request { condition: text.to_owned(), ..self.requests[&number].clone() };
            if request.kind == Kind::Break {
                request.scope = self.frame_address();
            }
            let condition =
                self.new_condition(&mut request, &self.debugger.breakpoints()[&number].trigger)?;
            self.requests.insert(number, request);
            if let Some(point) = self.debugger.breakpoint_mut(number) {
                point.condition = condition;
            }
        }
        Ok(())
    }

    /// Reads a request again: its condition, and unless `keeps_place` its address or place too.
    fn resolve_again(&mut self, number: u32, keeps_place: bool) -> Done {
        let mut request = self.requests[&number].clone();
        let trigger = match &self.debugger.breakpoints()[&number].trigger {
            old if keeps_place && !matches!(old, Trigger::Expression(_)) => old.clone(),
            _ => self.trigger(&mut request)?,
        };
        let condition = self.condition(&mut request, &trigger)?;
        if let Some(point) = self.debugger.breakpoint_mut(number) {
            point.trigger = trigger;
            point.condition = condition.map(|formula| formula.expression);
        }
        Ok(())
    }

    /// Gives conditions and watches the present values of their variables.
    pub(super) fn refresh_breakpoints(&mut self) {
        let stale = self.requests.iter().filter(|(_, request)| request.has_variable);
        for number in stale.map(|(&number, _)| number).collect::<Vec<_>>() {
            if let Err(failure) = self.resolve_again(number, true) {
                self.warn(visible(&format!("breakpoint {number} keeps its earlier values: {failure}")));
            }
        }
    }

    /// Finds each breakpoint again in a program that may have changed.
    pub(super) fn relocate_breakpoints(&mut self) -> Done {
        for number in self.points("")? {
            if let Err(failure) = self.resolve_again(number, false) {
                self.forget(number);
                self.warn(visible(&format!("breakpoint {number} is deleted: {failure}")));
            }
        }
        Ok(())
    }
}

fn has_location_option(text: &str) -> bool {
    let (word, rest) = split(text);
    word.len() > 1 && abbreviates(word, "-location") && !rest.is_empty()
}
