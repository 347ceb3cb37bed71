//! Expressions, as commands take them: for a value, an address, a place or a count.

use tfpu_assembler::syntax;
use tfpu_emulator::{Place, debug::Expression};
use tfpu_isa_spec::{Op, text::excerpt};

use crate::{
    error::Error,
    formula::{Formula, Reader},
    report::{expression::trapped, style},
    session::Repl,
    values::Value,
};

pub const NO_INCREMENT: &str = "there is no `++` or `--`; write `+= 1` or `-= 1`";

impl Repl {
    /// Reads an expression with the names that hold at `scope`. Its `pc` is that of `frame`, if any.
    pub(crate) fn read(&self, text: &str, scope: u32, frame: Option<u32>) -> Result<Formula, Error> {
        let call = self.as_call(text);
        let tree = syntax::parse(call.as_deref().unwrap_or(text));
        if !syntax::has_increment(text) {
            return Reader::new(self, scope, frame).read(&tree.map_err(Error::Message)?);
        }
        // The first release read these as two signs, and had no variables.
        let tree = tree.map_err(|_| Error::message(NO_INCREMENT))?;
        let mut formula = Reader::new(self, scope, frame).read(&tree)?;
        if formula.has_variable {
            return Err(Error::message(NO_INCREMENT));
        }
        formula.warnings.insert(format!("two signs change nothing: {NO_INCREMENT}"));
        Ok(formula)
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

    /// Gives the warnings that came of reading it.
    pub(crate) fn warned(&self, formula: Formula) -> Formula {
        self.warnings.borrow_mut().extend(formula.warnings.iter().map(style::warning));
        formula
    }

    pub(crate) fn parse(&self, text: &str) -> Result<Expression, Error> {
        Ok(self.warned(self.read_here(text)?).expression)
    }

    pub(crate) fn evaluate(&self, text: &str) -> Result<Value, Error> {
        self.read_value(text)?.value(self.debugger.machine())
    }

    /// Reads an expression in the selected frame for its value, and not for an address.
    pub(crate) fn read_value(&self, text: &str) -> Result<Formula, Error> {
        let formula = self.warned(self.read_here(text)?);
        self.caution_value(&formula);
        Ok(formula)
    }

    /// The address in memory that an expression gives.
    pub fn address(&self, text: &str) -> Result<u32, Error> {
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
            let refuse =
                |cause: &str| Error::message(format_args!("`{}` is not a count{cause}", excerpt(text)));
            if text.chars().all(char::is_alphabetic) && !self.is_defined(text) {
                return Err(refuse(""));
            }
            match self.evaluate(text)?.word.to_integer() {
                Some(count @ 0..) => {
                    count.try_into().map_err(|_| refuse(&format!(" from 0 to {}", u64::MAX)))
                }
                _ => Err(refuse(", which is an integer from 0 up")),
            }
        })
    }

    /// `pow(2, 3)` for `pow 2, 3`.
    fn as_call(&self, text: &str) -> Option<String> {
        let (name, rest) = text.trim().split_once(char::is_whitespace)?;
        Op::from_mnemonic(name)?;
        let is_whole =
            (rest.trim_start().starts_with('(') || self.is_defined(name)) && syntax::parse(text).is_ok();
        (!is_whole).then(|| format!("{name}({rest})"))
    }
}
