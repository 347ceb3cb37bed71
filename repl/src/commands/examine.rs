//! `x`, which shows memory.

use std::ops::Range;

use tfpu_emulator::Place;

use crate::{
    arguments::Modifiers,
    error::{Done, Error},
    report::machine,
    session::Repl,
};

/// The most words that are shown at once, and the most characters of a string.
pub const MAX_WORDS: u32 = 10_000;

/// The letters of its formats. Every word shows as what it is, so `i`, `f` and the sizes add nothing.
pub const EXAMINED: &str = "txodcafsiwg";

impl Repl {
    /// The characters from an address on.
    pub(super) fn characters(&self, start: u32) -> impl Iterator<Item = char> {
        let words = (start..).map_while(|address| self.debugger.machine().get(Place::Memory(address)));
        words.map_while(|word| word.to_char().filter(|&next| next != '\0')).take(MAX_WORDS as usize)
    }

    /// A line for each word or string, with its addresses.
    pub(super) fn memory_lines(
        &self,
        mut start: u32,
        modifiers: &Modifiers,
    ) -> Result<Vec<(Range<u32>, String)>, Error> {
        let state = self.debugger.machine();
        let count = modifiers.count.unwrap_or(1);
        if count > MAX_WORDS {
            return Err(Error::message(format_args!("`x` shows at most {MAX_WORDS} words at once")));
        }
        let mut lines = Vec::new();
        while lines.len() < count as usize
            && let Some(word) = state.get(Place::Memory(start))
        {
            let (length, text) = if modifiers.letters.contains('s') {
                let string: String = self.characters(start).collect();
                ((string.chars().count() as u32 + 1).min(MAX_WORDS), format!("{string:?}"))
            } else {
                (
                    1,
                    machine::content(&self.program, state, Place::Memory(start))
                        + &self.notations(word, &modifiers.letters),
                )
            };
            lines.push((start..start + length, format!("{}: {text}", self.program.address(start))));
            start += length;
        }
        Ok(lines)
    }

    /// Without an address it goes on from the last, and by default in the same way.
    pub(super) fn examine(&mut self, text: &str) -> Done {
        let (mut modifiers, text) = Modifiers::of(text, EXAMINED)?;
        let start = match self.examined.clone() {
            _ if !text.is_empty() => self.address(text)?,
            Some((next, last)) => {
                modifiers.count = modifiers.count.or(last.count);
                modifiers.letters =
                    if modifiers.letters.is_empty() { last.letters } else { modifiers.letters };
                next
            }
            None => return Err(Error::message("usage: x [/N] ADDRESS")),
        };
        let lines = self.memory_lines(start, &modifiers)?;
        let state = self.debugger.machine();
        let Some((last, _)) = lines.last() else {
            return if modifiers.count == Some(0) {
                Ok(())
            } else {
                Err(Error::message("that is the end of memory"))
            };
        };
        self.values.set_integer("$_", state.width(), last.start);
        if let Some(word) = state.get(Place::Memory(last.start)) {
            self.values.variables.insert("$__".to_owned(), word.into());
        }
        self.examined = Some((last.end, modifiers));
        self.say(lines.into_iter().map(|(_, line)| line + "\n").collect::<String>())
    }
}
