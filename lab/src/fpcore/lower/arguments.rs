//! The arguments that code starts from.

use indexmap::IndexMap;

use super::{
    item::Item,
    state::{Lowering, Purpose},
};
use crate::fpcore::{
    code::{Action, Kind, Value},
    outline::{Argument, Size},
    syntax::{Node, Result},
};

/// The value of each size that has a name.
pub(in crate::fpcore) type Sizes<'a> = IndexMap<&'a str, usize>;

impl Argument {
    /// The length of each dimension. `sizes` must have all that are named.
    pub(in crate::fpcore) fn lengths(&self, sizes: &Sizes<'_>) -> Vec<usize> {
        let length = |size: &Size| match size {
            Size::Fixed(length) => *length,
            Size::Named(name) => sizes[name.as_str()],
        };
        self.sizes.iter().map(length).collect()
    }
}

impl<'a> Lowering<'a> {
    pub fn bind_arguments(
        &mut self,
        arguments: &'a [Argument],
        sizes: &Sizes<'a>,
        blame: &Node,
    ) -> Result<()> {
        if self.purpose == Purpose::Machine {
            return self.read_arguments(arguments, blame);
        }
        self.spend(sizes.len(), blame)?;
        for (name, &size) in sizes {
            self.bind(name, Item::Count(Value::Count(size as i64)));
        }
        let given = arguments.iter().map(|argument| self.given(&argument.lengths(sizes), blame));
        let items = given.collect::<Result<Vec<_>>>()?;
        self.code.arguments = self.code.names.len();
        for (argument, item) in arguments.iter().zip(items) {
            self.bind_argument(argument, item);
        }
        Ok(())
    }

    pub fn bind_argument(&mut self, argument: &'a Argument, item: Item) {
        let item = self.settle(item);
        self.bind(&argument.name, item.clone());
        if let Item::Value(value, Kind::NUMBER) = item
            && argument.is_whole
            && self.purpose != Purpose::Inputs
        {
            let whole = self.alu(self.precision.rounding, &[value]);
            self.bind(&argument.name, Item::number(whole));
        }
    }

    /// A new variable for each number of an array.
    fn given(&mut self, lengths: &[usize], blame: &Node) -> Result<Item> {
        self.spend(1, blame)?;
        let Some((&length, rest)) = lengths.split_first() else {
            return Ok(Item::number(Value::Variable(self.variable())));
        };
        if length == 0 && !rest.is_empty() {
            return Err(blame.fault("an argument of several dimensions must have a row to be measured"));
        }
        Ok(Item::Array((0..length).map(|_| self.given(rest, blame)).collect::<Result<_>>()?))
    }

    /// A named size comes in the input just before the first array that has it.
    fn read_arguments(&mut self, arguments: &'a [Argument], blame: &Node) -> Result<()> {
        let mut named: IndexMap<&str, Value> = IndexMap::new();
        for argument in arguments {
            self.spend(1, blame)?;
            let mut count = |size: &'a Size| match size {
                Size::Fixed(length) => Value::Count(*length as i64),
                Size::Named(name) => *named.entry(name).or_insert_with(|| {
                    let number = self.perform(Action::Read, &[]);
                    let count = self.perform(Action::ToCount, &[number]);
                    self.bind(name, Item::Count(count));
                    count
                }),
            };
            let ranges: Vec<_> =
                argument.sizes.iter().map(|size| ("index of an argument", count(size))).collect();
            let read = &mut |this: &mut Self| Ok(Item::number(this.perform(Action::Read, &[])));
            let item = self.over(&ranges, true, blame, read)?;
            self.bind_argument(argument, item);
        }
        Ok(())
    }
}
