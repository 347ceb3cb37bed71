//! Breakpoints and watches, as they are shown.

use tfpu_emulator::{Place, debug::Trigger};
use tfpu_isa_spec::text::{excerpt, visible};

use crate::{
    error::Done,
    report::table::table,
    session::{Kind, Repl, Request},
};

impl Repl {
    /// The text of a watched expression.
    pub(super) fn watched(&self, number: u32) -> String {
        let Request { kind, target, .. } = &self.requests[&number];
        if *kind == Kind::Type { format!("typeof({target})") } else { target.clone() }
    }

    pub(super) fn describe(&self, number: u32) -> String {
        let name = |place| match place {
            Place::Memory(address) => format!("[{}]", self.program.address(address)),
            Place::Register(_) => place.to_string(),
        };
        match self.debugger.breakpoints()[&number].trigger {
            Trigger::Address(address) => format!("at {}", self.program.location(address)),
            Trigger::Addresses(ref all) => {
                format!("at {} ({} places)", self.program.location(all[0]), all.len())
            }
            Trigger::Value(place) => format!("on the value of {}", name(place)),
            Trigger::Type(place) => format!("on the type of {}", name(place)),
            Trigger::Read(place) => format!("on reads of {}", name(place)),
            Trigger::Access(place) => format!("on reads and writes of {}", name(place)),
            _ => format!("on the value of {}", excerpt(&self.watched(number))),
        }
    }

    pub(super) fn list_breakpoints(&mut self, list: &str, only_watches: bool) -> Done {
        let mut numbers = self.points(list)?;
        numbers.retain(|number| !only_watches || self.requests[number].kind != Kind::Break);
        if numbers.is_empty() {
            return self.say(if only_watches {
                "There are no watches."
            } else {
                "There are no breakpoints or watches."
            });
        }
        let row = |number: &u32| {
            let point = &self.debugger.breakpoints()[number];
            let request = &self.requests[number];
            let kind = match request.kind {
                Kind::Break if point.temporary => "tbreak",
                Kind::Break => "break",
                Kind::Read => "rwatch",
                Kind::Access => "awatch",
                Kind::Value | Kind::Location | Kind::Type => "watch",
            };
            let condition = if request.condition.is_empty() { "-" } else { &request.condition };
            [
                number.to_string(),
                kind.into(),
                self.describe(*number),
                condition.into(),
                point.hits.to_string(),
            ]
        };
        let mut lines = table(["number", "kind", "where", "condition", "hits"], numbers.iter().map(row));
        for (line, &number) in lines[1..].iter_mut().zip(&numbers) {
            line.extend(self.notes(number).iter().map(|note| format!("        {}\n", visible(note))));
        }
        self.say(lines.concat())
    }

    /// What a breakpoint's row leaves out.
    fn notes(&self, number: u32) -> Vec<String> {
        let point = &self.debugger.breakpoints()[&number];
        let request = &self.requests[&number];
        let notes = [
            (!point.enabled).then(|| "disabled".to_owned()),
            (point.ignore > 0).then(|| format!("hits to ignore: {}", point.ignore)),
            request.stops_left.map(|left| format!("stops until it is disabled: {left}")),
        ];
        notes
            .into_iter()
            .flatten()
            .chain(request.commands.iter().flat_map(|statement| statement.lines(0)))
            .collect()
    }
}
