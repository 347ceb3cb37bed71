//! From an FPCore's expressions to flat code.

mod arguments;
mod arrays;
mod calls;
mod conditions;
mod control;
mod item;
mod operators;
mod precision;
mod state;

use std::collections::HashMap;

pub(super) use self::{
    arguments::Sizes,
    state::{Compiler, Purpose},
};
use self::{
    item::Item,
    precision::Precision,
    state::{Lowering, Signature},
};
use super::{
    code::{Code, Kind},
    outline::{Argument, Core},
    syntax::{Node, Result},
};

/// An expression, as a function of some arguments.
#[derive(Clone, Copy)]
pub(super) struct Function<'a> {
    pub arguments: &'a [Argument],
    /// What the named sizes of those are. The machine reads them instead.
    pub sizes: &'a Sizes<'a>,
    pub body: &'a Node,
}

impl<'a> Compiler<'a> {
    /// The code for the body of an FPCore.
    pub fn body(&self, purpose: Purpose, core: &Core, sizes: &Sizes<'_>) -> Result<Code> {
        let function = Function { arguments: &core.arguments, sizes, body: core.body()? };
        Ok(self.lower(purpose, function, Precision::DEFAULT.under(&core.properties))?.0)
    }

    /// The code for a property, whose precision is that of the reals.
    pub fn property(&self, purpose: Purpose, function: Function<'_>) -> Result<Code> {
        Ok(self.lower(purpose, function, Precision::DEFAULT)?.0)
    }

    /// The code for a number or a regular array without variables, and its sizes.
    pub fn example(&self, body: &Node) -> Option<(Code, Vec<usize>)> {
        let function = Function { arguments: &[], sizes: &Sizes::new(), body };
        let (code, item) = self.lower(Purpose::Inputs, function, Precision::DEFAULT).ok()?;
        Some((code, item.sizes()?))
    }

    /// The kind of a recursive routine's result shows in the branch that ends the recursion. So the
    /// first pass leaves it pending, and the next knows it.
    fn lower(&self, purpose: Purpose, function: Function<'_>, precision: Precision) -> Result<(Code, Item)> {
        let mut results: HashMap<Signature, Kind> = HashMap::new();
        loop {
            let known = results.len();
            let mut this = Lowering::new(self, purpose, results);
            this.precision = precision;
            this.bind_arguments(function.arguments, function.sizes, function.body)?;
            let item = this.item(function.body)?;
            if this.pending.is_empty() {
                return Ok((this.finish(&item), item));
            }
            results = this.results;
            if results.len() == known {
                // These never return.
                results.extend(this.pending.into_iter().map(|signature| (signature, Kind::NUMBER)));
            }
        }
    }
}

impl<'a> Lowering<'a> {
    fn finish(mut self, result: &Item) -> Code {
        for leaf in result.leaves() {
            let value = self.value(leaf);
            self.code.results.push(value);
            self.code.kinds.extend(leaf.kind());
        }
        Code {
            is_array: result.rank() > 0,
            constants: self.constants.into_values().collect(),
            literals: self.literals,
            routines: self.routines.into_values().collect(),
            ..self.code
        }
    }

    fn item(&mut self, node: &'a Node) -> Result<Item> {
        self.nested(node, |this| match (node.atom(), node.call()) {
            (Some(atom), _) => this.atom(atom, node),
            (_, Some((name, parts))) if control::FORMS.contains(&name) => this.form(name, parts, node),
            (_, Some((name, operands))) => match this.compiler.library.find(name) {
                Some(index) => this.call(index, operands, node),
                None => this.operation(name, operands, node),
            },
            _ => Err(node.fault("expected a number, a name or an operation")),
        })
    }
}
