//! Calls of other FPCores. A small one is written out in place, and any other is a routine.

use std::collections::HashMap;

use tfpu_isa_spec::text::excerpt;

use super::{
    item::Item,
    precision::Precision,
    state::{Lowering, Purpose, Signature},
};
use crate::fpcore::{
    code::{Action, Code, Step, Test, Value},
    library::ENDLESS,
    outline::{Core, Size},
    syntax::{Node, Result},
};

/// The most calls within an FPCore that is written out.
const MAX_CALLS: u64 = 256;

impl<'a> Lowering<'a> {
    pub fn call(&mut self, index: usize, operands: &'a [Node], node: &Node) -> Result<Item> {
        let library = self.compiler.library;
        let core = &library.cores[index];
        core.body()?;
        if operands.len() != core.arguments.len() {
            return Err(node.fault(format!("this FPCore takes {} arguments", core.arguments.len())));
        }
        let items = operands.iter().map(|operand| self.item(operand)).collect::<Result<Vec<_>>>()?;
        let most = if self.purpose == Purpose::Inputs { ENDLESS - 1 } else { MAX_CALLS };
        if library.calls(index) <= most {
            return self.inline(core, items, operands);
        }
        if items.iter().any(|item| matches!(item, Item::Pending)) {
            return Ok(Item::Pending);
        }
        let kinds = items.iter().zip(operands).map(|(item, operand)| Self::regular(item, operand));
        let signature = (index, kinds.collect::<Result<_>>()?);
        let routine = self.routine(&signature, operands)?;
        let values: Vec<Value> = items.iter().map(|item| self.value(item)).collect();
        let result = self.perform(Action::Call(routine), &values);
        if let Some(&kind) = self.results.get(&signature) {
            return Ok(Item::Value(result, kind));
        }
        self.pending.push(signature);
        Ok(Item::Pending)
    }

    /// The body of an FPCore, which sees no name but those of its arguments and their sizes.
    fn inline(&mut self, core: &'a Core, items: Vec<Item>, operands: &[Node]) -> Result<Item> {
        let scope = std::mem::take(&mut self.scope);
        let precision = std::mem::replace(&mut self.precision, Precision::DEFAULT.under(&core.properties));
        let mut named: HashMap<&str, Value> = HashMap::new();
        for ((argument, item), operand) in core.arguments.iter().zip(items).zip(operands) {
            let lengths = if argument.sizes.is_empty() { Vec::new() } else { self.lengths(&item) };
            let misfit = || {
                operand.fault(format!("expected `{}`, found {}", excerpt(&argument.text()), item.describe()))
            };
            if lengths.len() < argument.sizes.len() {
                return Err(misfit());
            }
            for (place, (size, &length)) in argument.sizes.iter().zip(&lengths).enumerate() {
                let declared = match size {
                    Size::Fixed(size) => Value::Count(*size as i64),
                    Size::Named(name) => *named.entry(name).or_insert_with(|| {
                        self.bind(name, Item::Count(length));
                        length
                    }),
                };
                match (length, declared) {
                    _ if length == declared => {}
                    (Value::Count(_), Value::Count(_)) if self.is_certain() && self.pending.is_empty() => {
                        return Err(misfit());
                    }
                    _ => self.check_size(length, declared, lengths[..place].last().copied()),
                }
            }
            self.bind_argument(argument, item);
        }
        let result = self.item(core.body()?);
        self.scope = scope;
        self.precision = precision;
        result
    }

    /// An array without rows passes for one with rows of any size.
    fn check_size(&mut self, length: Value, declared: Value, rows: Option<Value>) {
        let end = self.label("checked");
        rows.into_iter().for_each(|rows| self.jump_if(Test::Eq, [rows, Value::Count(0)], true, end));
        self.effect(Action::Check, &[length, declared]);
        self.push(Step::Label(end));
    }

    /// The index of a routine, which is lowered when it is first called.
    fn routine(&mut self, signature: &Signature, operands: &[Node]) -> Result<usize> {
        if let Some(index) = self.routines.get_index_of(signature) {
            return Ok(index);
        }
        let (index, _) = self.routines.insert_full(signature.clone(), Code::default());
        let (core, kinds) = (&self.compiler.library.cores[signature.0], &signature.1);
        let title = excerpt(core.identifier.as_deref().unwrap_or_default());
        let caller =
            std::mem::replace(&mut self.code, Code { title, arguments: kinds.len(), ..Code::default() });
        let ahead = std::mem::take(&mut self.ahead);
        let items = kinds.iter().map(|&kind| Item::Value(Value::Variable(self.variable()), kind)).collect();
        let result = self.inline(core, items, operands)?;
        if !matches!(result, Item::Pending) {
            let kind = Self::regular(&result, core.body()?)?;
            let kind = *self.results.entry(signature.clone()).or_insert(kind);
            self.code.results = vec![self.expect(&result, kind, core.body()?)?];
        }
        self.routines[index] = std::mem::replace(&mut self.code, caller);
        self.ahead = ahead;
        Ok(index)
    }
}
