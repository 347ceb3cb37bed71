//! Warnings for what has a meaning here, and another or none in gdb.

use tfpu_emulator::debug::Expression;
use tfpu_isa_spec::text::excerpt;

use crate::{arguments::digits, formula::Formula, session::Repl};

impl Repl {
    /// The labels that a formula computes with, as they are written, and their addresses.
    fn labels<'f>(&self, formula: &'f Formula) -> impl Iterator<Item = (&'f str, u32)> {
        let symbols = formula.symbols.iter();
        symbols
            .filter_map(|(name, full_name)| Some((name.as_str(), self.program.address_of_label(full_name)?)))
    }

    /// Says what to write for a label whose word gdb would take. It takes the address of an array too.
    pub(crate) fn scalar_advice(&self, formula: &Formula) -> Option<String> {
        let (name, _) = self.labels(formula).find(|&(_, address)| self.program.is_scalar(address))?;
        Some(format!("`{0}` is an address, and the word there is `[{0}]`", excerpt(name)))
    }

    /// For an expression whose value is wanted.
    pub(crate) fn caution_value(&self, formula: &Formula) {
        if let Some(advice) = self.scalar_advice(formula) {
            self.warn(advice);
        }
    }

    /// For the condition of a breakpoint or a watch.
    pub(crate) fn caution_condition(&self, formula: &Formula) {
        match formula.expression.holds(self.debugger.machine()) {
            Ok(holds) if formula.is_fixed() => {
                let advice =
                    self.scalar_advice(formula).map(|advice| format!("; {advice}")).unwrap_or_default();
                self.warn(format_args!("this condition is always {holds}{advice}"));
            }
            _ => self.caution_value(formula),
        }
    }

    /// For a value that stands where a register or a word of memory is wanted.
    pub(crate) fn caution_place(&self, text: &str, formula: &Formula) {
        let is_place = matches!(formula.expression, Expression::Register(_) | Expression::Memory(_));
        if !is_place && digits(text).is_none() && self.label(text).is_none() {
            self.warn(format_args!(
                "`{0}` is taken as an address; for the word there, write `[{0}]`",
                excerpt(text)
            ));
        }
    }

    /// For a location that is neither a line nor marked as an address.
    pub(crate) fn caution_location(&self, text: &str, formula: &Formula) {
        if formula.is_fixed() && self.labels(formula).next().is_none() {
            self.warn(format_args!(
                "`{0}` is taken as an address, and not as a line; write `*{0}`",
                excerpt(text)
            ));
        }
    }
}
