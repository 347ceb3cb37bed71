//! Commands that change breakpoints, watches and displays by their numbers.

use tfpu_emulator::debug::Breakpoint;

use super::breakpoints::addresses;
use crate::{
    arguments::{abbreviates, numbers, split},
    error::{Done, Error},
    script::Body,
    session::{Repl, Request},
};

/// What follows the word `display`, if the text starts with that.
fn of_displays(text: &str) -> Option<&str> {
    let (word, rest) = split(text);
    (word.len() > 1 && abbreviates(word, "display")).then_some(rest)
}

/// The text without gdb's optional word `breakpoints`.
fn of_breakpoints(text: &str) -> &str {
    let (word, rest) = split(text);
    if abbreviates(word, "breakpoints") { rest } else { text }
}

impl Repl {
    /// The breakpoints and watches in a list, or all.
    pub(super) fn points(&self, list: &str) -> Result<Vec<u32>, Error> {
        numbers(list, "breakpoint or watch", self.requests.keys().copied(), |text| self.small_number(text))
    }

    fn display_numbers(&self, list: &str) -> Result<Vec<u32>, Error> {
        numbers(list, "display", self.displays.keys().copied(), |text| self.small_number(text))
    }

    fn change(&mut self, list: &str, change: impl Fn(&mut Breakpoint, &mut Request)) -> Done {
        for number in self.points(list)? {
            if let Some(point) = self.debugger.breakpoint_mut(number) {
                change(point, &mut self.requests[&number]);
            }
        }
        Ok(())
    }

    pub(super) fn forget(&mut self, number: u32) {
        self.debugger.delete(number);
        self.requests.shift_remove(&number);
    }

    pub(super) fn delete(&mut self, text: &str) -> Done {
        if let Some(list) = of_displays(text) {
            return self.undisplay(list);
        }
        self.points(of_breakpoints(text))?.into_iter().rev().for_each(|number| self.forget(number));
        Ok(())
    }

    pub(super) fn undisplay(&mut self, list: &str) -> Done {
        for number in self.display_numbers(list)?.iter().rev() {
            self.displays.shift_remove(number);
        }
        Ok(())
    }

    pub(super) fn clear(&mut self, text: &str) -> Done {
        let location = self.locate(text)?;
        let line =
            self.program.line_of(location.addresses[0]).filter(|_| location.is_line || text.is_empty());
        let is_there = |address: &u32| {
            *address == location.addresses[0] || (line.is_some() && self.program.line_of(*address) == line)
        };
        let points = self.debugger.breakpoints().iter();
        let there = points.filter(|(_, point)| addresses(&point.trigger).iter().any(is_there));
        let numbers: Vec<u32> = there.map(|(&number, _)| number).collect();
        if numbers.is_empty() {
            let place = self.program.location(location.addresses[0]);
            return Err(Error::message(format_args!("there is no breakpoint at {place}")));
        }
        numbers.into_iter().try_for_each(|number| {
            self.forget(number);
            self.say(format_args!("Deleted breakpoint {number}"))
        })
    }

    fn switch_displays(&mut self, list: &str, is_enabled: bool) -> Done {
        self.display_numbers(list)?.iter().for_each(|number| self.displays[number].is_enabled = is_enabled);
        Ok(())
    }

    pub(super) fn disable(&mut self, text: &str) -> Done {
        match of_displays(text) {
            Some(list) => self.switch_displays(list, false),
            None => self.change(of_breakpoints(text), |point, _| point.enabled = false),
        }
    }

    pub(super) fn enable(&mut self, text: &str) -> Done {
        if let Some(list) = of_displays(text) {
            return self.switch_displays(list, true);
        }
        let text = of_breakpoints(text);
        let (how, rest) = split(text);
        let (stops, temporary, list) = if abbreviates(how, "once") {
            (Some(1), false, rest)
        } else if abbreviates(how, "count") {
            let (count, list) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
            (Some(self.count(count, 1)?), false, list)
        } else if abbreviates(how, "delete") {
            (None, true, rest)
        } else {
            return self.change(text, |point, _| point.enabled = true);
        };
        if list.is_empty() {
            return Err(Error::message(
                "usage: enable once NUMBERS, enable count N NUMBERS or enable delete NUMBERS",
            ));
        }
        self.change(list, |point, request| {
            point.enabled = true;
            point.temporary = temporary;
            request.stops_left = stops;
        })
    }

    pub(super) fn ignore(&mut self, text: &str) -> Done {
        let (list, count) =
            text.split_once(char::is_whitespace).ok_or_else(|| Error::message("usage: ignore NUMBER N"))?;
        let count = self.count(count.trim(), 0)?;
        self.change(list, |point, _| point.ignore = count)
    }

    /// Without a list, they are for the breakpoint that was made last.
    pub(super) fn set_commands(&mut self, list: &str, body: &Body) -> Done {
        let last = self.small_number("$bpnum").map(|number| number.to_string());
        let list = if list.is_empty() { last.as_deref() } else { Some(list) };
        let list = list.ok_or_else(|| Error::message("there is no breakpoint or watch yet"))?;
        self.change(list, |_, request| request.commands = body.clone())
    }
}
