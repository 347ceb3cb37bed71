//! Commands for breakpoints and watches, and the locations that they name.

use std::path::Path;

use tfpu_emulator::{
    Place,
    debug::{Expression, Trigger},
};
use tfpu_isa_spec::{SourceLine, Type, text::excerpt};

use crate::{
    arguments::{numbers, split},
    error::{Done, Error},
    report::table::table,
    session::{Kind, Repl, Request},
};

impl Repl {
    /// The line that `LINE` or `FILE:LINE` names, if the text has either form.
    pub(super) fn line(&self, text: &str) -> Result<Option<SourceLine>, Error> {
        let (name, line) = text.rsplit_once(':').unwrap_or(("", text));
        let Ok(line) = line.parse() else { return Ok(None) };
        let file = match name {
            "" => self.program.line_of(self.debugger.machine().pc()).map_or(0, |place| place.file),
            _ => {
                let found =
                    self.program.image.files.iter().position(|file| Path::new(&file.name).ends_with(name));
                found.ok_or_else(|| {
                    Error::message(format_args!("the program has no file `{}`", excerpt(name)))
                })? as u32
            }
        };
        Ok(Some(SourceLine { file, line }))
    }

    /// The address of a label, a line or `*ADDRESS`. A line without code means the next with some.
    pub(super) fn locate(&self, text: &str) -> Result<u32, Error> {
        self.need_program()?;
        let Some(wanted) = self.line(text)? else {
            return self.address(text.strip_prefix('*').unwrap_or(text));
        };
        let image = &self.program.image;
        let code = (0..).zip(&image.lines).filter(|&(address, place)| {
            place.file == wanted.file
                && place.line >= wanted.line
                && image.words[address as usize].code_type() == Some(Type::Instruction)
        });
        let first = code.min_by_key(|(_, place)| place.line).map(|(address, _)| address);
        first.ok_or_else(|| {
            Error::message(format_args!(
                "there is no code at or after line {0}; for an address, write *{0}",
                wanted.line
            ))
        })
    }

    fn condition(&self, text: &str) -> Result<Option<Expression>, Error> {
        (!text.is_empty()).then(|| self.parse(text)).transpose()
    }

    fn resolve(&self, request: &Request) -> Result<(Trigger, Option<Expression>), Error> {
        let place = || self.place_of(&self.parse(&request.target)?);
        let trigger = match request.kind {
            Kind::Break => Trigger::Address(self.locate(&request.target)?),
            Kind::Value => Trigger::Value(place()?),
            Kind::Type => Trigger::Type(place()?),
        };
        Ok((trigger, self.condition(&request.condition)?))
    }

    fn describe(&self, trigger: &Trigger) -> String {
        let name = |place| {
            if let Place::Memory(address) = place {
                format!("[{}]", self.program.address(address))
            } else {
                place.to_string()
            }
        };
        match *trigger {
            Trigger::Address(address) => format!("at {}", self.program.location(address)),
            Trigger::Value(place) => format!("on the value of {}", name(place)),
            Trigger::Type(place) => format!("on the type of {}", name(place)),
            _ => String::new(),
        }
    }

    fn add(&mut self, kind: Kind, text: &str, temporary: bool) -> Done {
        let (target, condition) = text
            .strip_prefix("if ")
            .map(|condition| ("", condition))
            .or(text.split_once(" if "))
            .unwrap_or((text, ""));
        let here = format!("*{}", self.debugger.machine().pc());
        let target = if target.is_empty() && kind == Kind::Break { here } else { target.trim().to_owned() };
        let request = Request { kind, target, condition: condition.trim().to_owned() };
        let (trigger, condition) = self.resolve(&request)?;
        let description = self.describe(&trigger);
        let number = self.debugger.add(trigger, condition, temporary);
        self.requests.insert(number, request);
        self.say(format_args!(
            "{} {number} {description}",
            if kind == Kind::Break { "Breakpoint" } else { "Watch" }
        ))
    }

    pub(super) fn add_break(&mut self, text: &str, temporary: bool) -> Done {
        self.add(Kind::Break, text, temporary)
    }

    pub(super) fn add_watch(&mut self, text: &str) -> Done {
        match split(text) {
            ("-type" | "-t" | "type", rest) if !rest.is_empty() => self.add(Kind::Type, rest, false),
            _ => self.add(Kind::Value, text, false),
        }
    }

    fn numbers(&self, list: &str) -> Result<Vec<u32>, Error> {
        numbers(list, "breakpoint or watch", |number| self.debugger.breakpoints().contains_key(&number))
    }

    pub(super) fn set_condition(&mut self, text: &str) -> Done {
        let (number, text) = split(text);
        for number in self.numbers(number)? {
            let condition = self.condition(text)?;
            text.clone_into(&mut self.requests[&number].condition);
            self.debugger
                .breakpoint_mut(number)
                .into_iter()
                .for_each(|point| point.condition.clone_from(&condition));
        }
        Ok(())
    }

    pub(super) fn delete(&mut self, list: &str) -> Done {
        let doomed =
            if list.is_empty() { self.requests.keys().copied().collect() } else { self.numbers(list)? };
        for number in doomed {
            self.debugger.delete(number);
            self.requests.shift_remove(&number);
        }
        Ok(())
    }

    /// Finds each breakpoint again in a program that may have changed.
    pub(super) fn relocate_breakpoints(&mut self) -> Done {
        for (number, request) in self.requests.clone() {
            match (self.resolve(&request), self.debugger.breakpoint_mut(number)) {
                (Ok(resolved), Some(point)) => (point.trigger, point.condition) = resolved,
                (Err(failure), Some(_)) => {
                    self.debugger.delete(number);
                    self.settle(Err(Error::message(format_args!(
                        "breakpoint {number} is deleted: {failure}"
                    ))))?;
                }
                (_, None) => {}
            }
        }
        Ok(())
    }

    pub(super) fn list_breakpoints(&mut self) -> Done {
        let mut rows = Vec::new();
        for (&number, point) in self.debugger.breakpoints() {
            let request = &self.requests[&number];
            let kind = match request.kind {
                Kind::Break if point.temporary => "tbreak",
                Kind::Break => "break",
                _ => "watch",
            };
            let condition = if request.condition.is_empty() { "-" } else { &request.condition };
            rows.push([
                number.to_string(),
                kind.into(),
                self.describe(&point.trigger),
                condition.into(),
                point.hits.to_string(),
            ]);
        }
        if self.debugger.breakpoints().is_empty() {
            self.say("There are no breakpoints or watches.")
        } else {
            self.say(table(["number", "kind", "where", "condition", "hits"], rows).concat())
        }
    }
}
