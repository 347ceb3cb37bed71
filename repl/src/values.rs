//! What the calculator remembers: variables, and the values that it has printed.

use indexmap::IndexMap;
use tfpu_isa_spec::{Trits, text::excerpt};

use crate::{arguments::digits, error::Error};

/// The value of an expression.
#[derive(Clone, Copy)]
pub struct Value {
    pub word: Trits,
    /// Whether it is known to be a real or another number. A zero word does not tell.
    pub is_number: bool,
}

impl From<Trits> for Value {
    fn from(word: Trits) -> Self {
        Self { word, is_number: false }
    }
}

#[derive(Default)]
pub struct Values {
    /// By their names, with any `$`.
    pub variables: IndexMap<String, Value>,
    /// An array takes a number, as in gdb, but is no value.
    pub history: Vec<Option<Value>>,
}

impl Values {
    /// Sets a variable that a command keeps, such as `$bpnum`.
    pub fn set_integer(&mut self, name: &str, width: u32, integer: u32) {
        if let Some(word) = Trits::integer(width, integer.into()) {
            self.variables.insert(name.to_owned(), word.into());
        }
    }

    /// The number in the history that `$`, `$$`, `$N` or `$$N` means. It is 0 before the start.
    fn number(&self, name: &str) -> Option<usize> {
        let back = |count: u32| self.history.len().saturating_sub(count as usize);
        Some(match name.strip_prefix('$')? {
            "" | "0" => back(0),
            "$" => back(1),
            rest => match rest.strip_prefix('$') {
                Some(count) => back(digits(count)?),
                None => digits(rest)? as usize,
            },
        })
    }

    /// The earlier value that a name means, if it has the form of such a name.
    pub fn earlier(&self, name: &str) -> Option<Result<Value, Error>> {
        let found = self.number(name)?.checked_sub(1).and_then(|index| self.history.get(index));
        let name = excerpt(name);
        let count = self.history.len();
        Some(match found {
            Some(Some(value)) => Ok(*value),
            Some(None) => Err(Error::message(format_args!("`{name}` is an array, and not one value"))),
            None if count == 0 => {
                Err(Error::message(format_args!("there is no `{name}`: nothing was printed yet")))
            }
            None => Err(Error::message(format_args!("there is no `{name}`: the history is $1 to ${count}"))),
        })
    }
}
