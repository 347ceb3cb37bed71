//! What a name means at the prompt.

use tfpu_isa_spec::{Op, Register, Trits, text::excerpt};

use crate::{arguments::digits, error::Error, session::Repl, values::Value};

/// The built-in constants, each as an operation and its operand.
pub const CONSTANTS: [(&str, Op, &str); 2] = [("pi", Op::Acos, "-1.0"), ("e", Op::Exp, "1.0")];

pub enum Meaning {
    /// A label or a constant of the program, with its full name.
    Symbol(String, Trits),
    Register(Register),
    Pc,
    Width,
    Variable(Value),
    /// A value that was printed.
    Earlier(Result<Value, Error>),
    BuiltIn(Op, &'static str),
}

pub fn is_name_part(next: char) -> bool {
    next.is_alphanumeric() || "_.".contains(next)
}

impl Repl {
    /// What a name means at an address. The program's names come first, but none has a `$`.
    pub(crate) fn meaning(&self, name: &str, scope: u32) -> Option<Meaning> {
        let program = &self.program;
        let bare = name.strip_prefix('$').unwrap_or(name);
        let full_name = program.full_name(name, scope);
        if let Some(word) = program.image.symbol(&full_name) {
            return Some(Meaning::Symbol(full_name, word));
        }
        if bare == "pc" {
            return Some(Meaning::Pc);
        }
        if name.eq_ignore_ascii_case(".width") {
            return Some(Meaning::Width);
        }
        let built_in =
            || CONSTANTS.iter().find(|row| row.0 == name).map(|row| Meaning::BuiltIn(row.1, row.2));
        (self.values.earlier(name).map(Meaning::Earlier))
            .or_else(|| self.register(name, scope).map(Meaning::Register))
            .or_else(|| self.values.variables.get(name).copied().map(Meaning::Variable))
            .or_else(built_in)
    }

    /// The register that a name means at an address. With a `$` it is never an alias, so that no
    /// program can capture a script's variable.
    pub(crate) fn register(&self, name: &str, scope: u32) -> Option<Register> {
        match name.strip_prefix('$') {
            Some(bare) => Register::from_name(bare).or_else(|| Register::from_standard_name(bare)),
            None => self.program.prompt.register(name, &self.program.image, scope),
        }
    }

    /// The address of the label that `name` is in the selected frame.
    pub(crate) fn label(&self, name: &str) -> Option<u32> {
        self.program.address_of_label(&self.program.full_name(name, self.frame_address()))
    }

    pub(crate) fn is_defined(&self, name: &str) -> bool {
        self.meaning(name, self.frame_address()).is_some()
    }

    pub(crate) fn undefined(&self, name: &str) -> Error {
        let symbols = self.program.image.symbols.iter().map(|symbol| symbol.name.as_str());
        let hint =
            tfpu_assembler::nearest(name, self.values.variables.keys().map(String::as_str).chain(symbols));
        let hint = hint.map(|hint| format!("; {hint}")).unwrap_or_default();
        Error::message(format_args!("`{}` is not defined{hint}", excerpt(name)))
    }

    /// The number that plain digits are, or that a variable such as `$bpnum` holds.
    pub(crate) fn small_number(&self, text: &str) -> Option<u32> {
        let stored = || match self.meaning(text, self.frame_address())? {
            Meaning::Variable(value) | Meaning::Earlier(Ok(value)) => {
                value.word.to_integer()?.try_into().ok()
            }
            _ => None,
        };
        digits(text).or_else(|| text.starts_with('$').then(stored)?)
    }
}
