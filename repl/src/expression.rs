//! Expressions, as commands take them: for a value, an address, a place or a count.

use tfpu_assembler::syntax;
use tfpu_emulator::{Place, debug::Expression};
use tfpu_isa_spec::{Op, text::excerpt};

use crate::{
    arguments::split_outside,
    error::Error,
    formula::{Formula, Reader},
    report::{expression::trapped, style},
    session::Repl,
    values::Value,
};

impl Repl {
    /// Reads an expression with the names that hold at `scope`. Its `pc` is that of `frame`, if any.
    pub(crate) fn read(&self, text: &str, scope: u32, frame: Option<u32>) -> Result<Formula, Error> {
        let call = self.as_call(text);
        let tree = syntax::parse(call.as_deref().unwrap_or(text)).map_err(Error::Message)?;
        Reader::new(self, scope, frame).read(&tree)
    }

    /// Reads an expression whose last operator is left for the machine, even between two integers.
    pub(crate) fn read_as_operation(&self, text: &str) -> Result<Formula, Error> {
        let tree = syntax::parse(text).map_err(Error::Message)?;
        Reader::new(self, self.frame_address(), None).read_as_operation(&tree)
    }

    /// Reads an expression in the selected frame, and gives no warning.
    pub(crate) fn read_here(&self, text: &str) -> Result<Formula, Error> {
        self.read(text, self.frame_address(), (self.frame > 0).then(|| self.frame_address()))
    }

    /// Warns of each literal or constant in it that saturates.
    pub(crate) fn warned(&self, formula: Formula) -> Formula {
        self.warnings.borrow_mut().extend(formula.warnings.iter().map(style::warning));
        formula
    }

    pub(crate) fn parse(&self, text: &str) -> Result<Expression, Error> {
        Ok(self.warned(self.read_here(text)?).expression)
    }

    pub(crate) fn evaluate(&self, text: &str) -> Result<Value, Error> {
        self.warned(self.read_here(text)?).value(self.debugger.machine())
    }

    pub(crate) fn address(&self, text: &str) -> Result<u32, Error> {
        self.address_of(&self.parse(text)?)
    }

    pub(crate) fn address_of(&self, expression: &Expression) -> Result<u32, Error> {
        let machine = self.debugger.machine();
        let word = || Expression::Memory(Box::new(expression.clone()));
        expression.address(machine).map_err(|kind| trapped(kind, &word(), machine))
    }

    /// A register or a word of memory, or else the word at the address that an expression gives.
    pub(crate) fn place_of(&self, expression: &Expression) -> Result<Place, Error> {
        match expression {
            Expression::Register(register) => Ok(Place::Register(*register)),
            Expression::Memory(address) => self.address_of(address).map(Place::Memory),
            address => self.address_of(address).map(Place::Memory),
        }
    }

    /// The value of an expression that says how many, or `default` for none.
    pub(crate) fn count(&self, text: &str, default: u64) -> Result<u64, Error> {
        let plain = if text.is_empty() { Ok(default) } else { text.replace('_', "").parse() };
        plain.or_else(|_| {
            let integer = self.evaluate(text)?.word.to_integer();
            integer.and_then(|count| count.try_into().ok()).ok_or_else(|| {
                Error::message(format_args!("`{}` is not a count from 0 to {}", excerpt(text), u64::MAX))
            })
        })
    }

    /// `pow(2, 3)` for `pow 2, 3`.
    fn as_call(&self, text: &str) -> Option<String> {
        let (name, rest) = text.trim().split_once(char::is_whitespace)?;
        Op::from_mnemonic(name)?;
        let is_whole =
            (rest.trim_start().starts_with('(') || self.is_defined(name)) && syntax::parse(text).is_ok();
        let operands = split_outside(rest, ';').map_or(rest, |(operands, _)| operands);
        (!is_whole).then(|| format!("{name}({operands})"))
    }
}
