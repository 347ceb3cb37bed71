//! `print` and `display`.

use tfpu_emulator::{Place, debug::Expression};
use tfpu_isa_spec::{
    IBig, Trits, naf,
    text::{excerpt, visible},
};

use super::{
    assign::Shorthand,
    examine::{EXAMINED, MAX_WORDS},
};
use crate::{
    arguments::{Assignment, Modifiers, split_outside},
    error::{Done, Error},
    formula::Formula,
    report::{inspect, machine},
    session::{Repl, Shown},
    values::Value,
};

/// The letters of the formats.
const PRINTED: &str = "txodcafs";

/// A value, or the words of `FIRST@N`.
enum Printed {
    One(Value),
    Many(Vec<Trits>),
}

/// As in gdb, a count or a letter that only `x` has makes a display one of memory.
fn is_of_memory(modifiers: &Modifiers) -> bool {
    modifiers.count.is_some() || modifiers.letters.contains(['i', 's', 'w', 'g'])
}

impl Repl {
    /// A word in the notation of a format's letter, if it has one. That of a boolean is of its bits.
    fn notation(&self, word: Trits, letter: char) -> Option<String> {
        let integer = match word {
            _ if word.is_nonadjacent() => Some(naf::decode(word)),
            _ => word.is_boolean().then(|| IBig::from(word.positive())),
        };
        match letter {
            't' => Some(inspect::coloured(word)),
            'x' => Some(format!("{:#x}", integer?)),
            'o' => Some(format!("{:#o}", integer?)),
            'd' if word.is_boolean() => Some(integer?.to_string()),
            'c' if word.is_nonadjacent() => {
                let character = char::from_u32(integer?.try_into().ok()?)?;
                Some(format!("'{}'", character.escape_debug()))
            }
            'a' => {
                Some(self.program.address(Expression::Constant(word).address(self.debugger.machine()).ok()?))
            }
            's' => {
                let start = Expression::Constant(word).address(self.debugger.machine()).ok()?;
                let string: String = self.characters(start).collect();
                (!string.is_empty()).then(|| format!("{string:?}"))
            }
            _ => None,
        }
    }

    /// What the letters of a format add to a word's value and type.
    pub(super) fn notations(&self, word: Trits, letters: &str) -> String {
        let wanted = "xodcast".chars().filter(|&letter| letters.contains(letter));
        wanted.filter_map(|letter| Some(format!(" {}", self.notation(word, letter)?))).collect()
    }

    fn printed(&self, text: &str, warns: bool) -> Result<Printed, Error> {
        let read =
            |text| self.read_here(text).map(|formula| if warns { self.warned(formula) } else { formula });
        let machine = self.debugger.machine();
        let Some((first, count)) = split_outside(text, '@') else {
            let formula = read(text)?;
            // A label alone is how its address is asked for.
            if warns && self.label(text).is_none() {
                self.caution_value(&formula);
            }
            return formula.value(machine).map(Printed::One);
        };
        let start = match read(first)? {
            Formula { expression: Expression::Memory(address), .. } => self.address_of(&address)?,
            label if label.is_fixed() => self.address_of(&label.expression)?,
            _ => {
                let first = excerpt(first);
                return Err(Error::message(format_args!(
                    "`{first}` is not in memory; the word at that address is `[{first}]`"
                )));
            }
        };
        let count = if count.is_empty() { None } else { self.evaluate(count)?.word.to_integer() };
        let Some(Ok(count @ 1..=MAX_WORDS)) = count.map(u32::try_from) else {
            return Err(Error::message(format_args!("`@` takes a count from 1 to {MAX_WORDS}")));
        };
        let words = (start..start + count).map(|address| machine.get(Place::Memory(address)));
        words
            .collect::<Option<_>>()
            .map(Printed::Many)
            .ok_or_else(|| Error::message("the array ends outside memory"))
    }

    fn text_of(&self, printed: &Printed, letters: &str) -> String {
        let mode = self.debugger.machine().rounding();
        match printed {
            Printed::One(value) => machine::typed(value.word, mode) + &self.notations(value.word, letters),
            Printed::Many(words) => {
                let element = |&word: &Trits| machine::value(word, mode) + &self.notations(word, letters);
                format!("{{{}}}", words.iter().map(element).collect::<Vec<_>>().join(", "))
            }
        }
    }

    pub(super) fn print(&mut self, text: &str) -> Done {
        let (Modifiers { count, letters }, text) = Modifiers::of(text, PRINTED)?;
        if count.is_some_and(|count| count != 1) {
            return Err(Error::message("`print` takes no count; write `FIRST@N`, or use `x`"));
        }
        if let Some(assignment) = Assignment::of(text) {
            return self.assign(&assignment, Shorthand::Label);
        }
        let printed = self.printed(if text.is_empty() { "$" } else { text }, true)?;
        let value = if let Printed::One(value) = printed { Some(value) } else { None };
        if let Some(Value { word, .. }) = value {
            let lacks = |&letter: &char| {
                "xocas".contains(letter) && !word.is_boolean() && self.notation(word, letter).is_none()
            };
            if let Some(letter) = letters.chars().find(lacks) {
                self.warn(format_args!("this value has no `/{letter}`"));
            }
        }
        self.values.history.push(value);
        let number =
            if self.is_prompting { format!("${} = ", self.values.history.len()) } else { String::new() };
        self.say(number + &self.text_of(&printed, &letters))
    }

    pub(super) fn display(&mut self, text: &str) -> Done {
        if text.is_empty() {
            return self.show_displays();
        }
        let (modifiers, expression) = Modifiers::of(text, EXAMINED)?;
        match split_outside(expression, '@') {
            Some((first, _)) => self.warned(self.read_here(first)?),
            None if is_of_memory(&modifiers) => self.warned(self.read_here(expression)?),
            None => self.read_value(expression)?,
        };
        self.displays_made += 1;
        self.displays.insert(self.displays_made, Shown { text: text.to_owned(), is_enabled: true });
        self.say(self.display_line(self.displays_made, text))
    }

    fn displayed(&self, text: &str) -> Result<String, Error> {
        let (modifiers, text) = Modifiers::of(text, EXAMINED)?;
        if !is_of_memory(&modifiers) {
            return Ok(self.text_of(&self.printed(text, false)?, &modifiers.letters));
        }
        let start = self.address_of(&self.read_here(text)?.expression)?;
        let lines: Vec<_> = self.memory_lines(start, &modifiers)?.into_iter().map(|(_, line)| line).collect();
        Ok(lines.join("\n   "))
    }

    fn display_line(&self, number: u32, text: &str) -> String {
        let shown = self.displayed(text).unwrap_or_else(|failure| visible(&failure.to_string()));
        format!("{number}: {} = {shown}\n", visible(text))
    }

    pub(super) fn show_displays(&mut self) -> Done {
        let enabled = self.displays.iter().filter(|(_, shown)| shown.is_enabled);
        self.say(enabled.map(|(&number, shown)| self.display_line(number, &shown.text)).collect::<String>())
    }

    pub(super) fn list_displays(&mut self) -> Done {
        let line = |(&number, shown): (&u32, &Shown)| match shown.is_enabled {
            true => self.display_line(number, &shown.text),
            false => format!("{number}: {} is disabled\n", visible(&shown.text)),
        };
        self.say(self.displays.iter().map(line).collect::<String>())
    }
}
