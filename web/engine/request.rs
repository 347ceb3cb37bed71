//! The fields of a request, and why one may be refused.

use serde_json::Value;
use tfpu_assembler::Diagnostics;
use tfpu_emulator::{Guard, Guards, LoadError};
use tfpu_isa_spec::{Rounding, text::excerpt};
use tfpu_repl::Error;

/// A report for the user.
pub struct Refusal(pub String);

pub type Answer = Result<Value, Refusal>;

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self(error.report())
    }
}

impl From<String> for Refusal {
    fn from(cause: String) -> Self {
        Error::Message(cause).into()
    }
}

impl From<Diagnostics> for Refusal {
    fn from(errors: Diagnostics) -> Self {
        Error::from(errors).into()
    }
}

impl From<LoadError> for Refusal {
    fn from(error: LoadError) -> Self {
        error.to_string().into()
    }
}

impl From<std::io::Error> for Refusal {
    fn from(error: std::io::Error) -> Self {
        error.to_string().into()
    }
}

pub struct Request(Value);

fn malformed(field: &str) -> Refusal {
    format!("the request's `{field}` is missing or wrong").into()
}

impl Request {
    pub fn parse(bytes: &[u8]) -> Result<Self, Refusal> {
        serde_json::from_slice(bytes).map(Self).map_err(|error| error.to_string().into())
    }

    pub fn has(&self, field: &str) -> bool {
        !self.0[field].is_null()
    }

    pub fn flag(&self, field: &str) -> bool {
        self.0[field] == true
    }

    pub fn text(&self, field: &str) -> Result<&str, Refusal> {
        self.0[field].as_str().ok_or_else(|| malformed(field))
    }

    pub fn number(&self, field: &str) -> Result<u64, Refusal> {
        self.0[field].as_u64().ok_or_else(|| malformed(field))
    }

    pub fn list<'a, T>(&'a self, field: &str, item: fn(&'a Value) -> Option<T>) -> Result<Vec<T>, Refusal> {
        let items = self.0[field].as_array().and_then(|items| items.iter().map(item).collect());
        items.ok_or_else(|| malformed(field))
    }

    /// The width, which must be one of `widths`.
    pub fn width(&self, widths: &[u32]) -> Result<u32, Refusal> {
        let width = self.number("width")?;
        widths.iter().copied().find(|&known| u64::from(known) == width).ok_or_else(|| malformed("width"))
    }

    pub fn mode(&self) -> Result<Rounding, Refusal> {
        let name = self.text("mode")?;
        let mode = Rounding::ALL.into_iter().find(|mode| mode.name() == name);
        mode.ok_or_else(|| format!("there is no rounding mode `{}`", excerpt(name)).into())
    }

    /// All the guards but those in `without`.
    pub fn guards(&self) -> Result<Guards, Refusal> {
        let without = self.list("without", |name| Guard::from_name(name.as_str()?))?;
        Ok(without.into_iter().fold(Guards::ALL, Guards::without))
    }
}
