//! Arrays, their sizes and indices, and the loops over those.

use super::{
    item::Item,
    state::{Lowering, Purpose},
};
use crate::fpcore::{
    code::{Action, Kind, Step, Test, Value},
    outline::{MAX_RANK, too_deep},
    syntax::{Node, Result},
};

/// The most turns of a loop that is written out.
const MAX_TURNS: i64 = 4096;

/// The name of an index, and the count that it stays below.
pub(super) type Range<'a> = (&'a str, Value);

impl<'a> Lowering<'a> {
    /// The one value for an item that has a kind. An array that is written out is built here.
    pub fn value(&mut self, item: &Item) -> Value {
        match *item {
            Item::Value(value, _) => value,
            Item::Count(Value::Count(count)) => self.whole(count),
            Item::Count(count) => self.perform(Action::ToNumber, &[count]),
            Item::Pending => self.whole(0),
            Item::Array(ref items) => {
                let array = self.perform(Action::New, &[Value::Count(items.len() as i64)]);
                for (index, item) in (0..).zip(items) {
                    let element = self.value(item);
                    self.effect(Action::Put, &[array, Value::Count(index), element]);
                }
                array
            }
        }
    }

    /// An item that is about to be named. An array is built once, and not at each use.
    pub fn settle(&mut self, item: Item) -> Item {
        match (&item, item.kind()) {
            (Item::Array(_), Some(kind)) if self.purpose != Purpose::Inputs => {
                Item::Value(self.value(&item), kind)
            }
            _ => item,
        }
    }

    /// The value of an expression that must be a size or an index.
    pub fn count(&mut self, node: &'a Node) -> Result<Value> {
        let item = self.item(node)?;
        if let Item::Count(count) = item {
            return Ok(count);
        }
        let number = self.expect(&item, Kind::NUMBER, node)?;
        match self.as_constant(number).map(|constant| constant.as_fraction()?.to_i64()) {
            // The narrowest machine has integers of 31 bits.
            Some(Some(count)) if count.unsigned_abs() < 1 << 31 => Ok(Value::Count(count)),
            Some(None) if self.is_certain() => Err(node.fault("a size or an index must be a whole number")),
            _ => Ok(self.perform(Action::ToCount, &[number])),
        }
    }

    pub fn array(&mut self, items: Vec<Item>, node: &Node) -> Result<Item> {
        if items.iter().any(|item| matches!(item, Item::Pending)) {
            return Ok(Item::Pending);
        }
        let array = Item::Array(items);
        if array.rank() > MAX_RANK { Err(too_deep(node)) } else { Ok(array) }
    }

    /// What an array holds at the index `node`.
    pub fn element(&mut self, array: Item, node: &'a Node) -> Result<Item> {
        let (index, kind) = (self.count(node)?, array.kind());
        match (&array, index, kind) {
            (Item::Pending, ..) => Ok(array),
            (Item::Array(items), Value::Count(index), _) if (0..items.len() as i64).contains(&index) => {
                Ok(items[index as usize].clone())
            }
            (Item::Array(items), Value::Count(index), _) if self.is_certain() => {
                Err(node.fault(format!("the index {index} is outside an array of {}", items.len())))
            }
            (.., Some(kind)) if kind.rank > 0 => {
                let operands = [self.value(&array), index];
                Ok(Item::Value(
                    self.perform(Action::Element, &operands),
                    Kind { rank: kind.rank - 1, ..kind },
                ))
            }
            (.., Some(kind)) => Err(node.fault(format!("this is an index into {kind}, which is no array"))),
            _ => Err(node.fault("an array whose elements differ in kind takes only a literal index")),
        }
    }

    /// The length of an array, that of its first element, and so on.
    pub fn lengths(&mut self, item: &Item) -> Vec<Value> {
        match *item {
            Item::Array(ref items) => {
                let inner = items.first().map(|first| self.lengths(first)).unwrap_or_default();
                [vec![Value::Count(items.len() as i64)], inner].concat()
            }
            Item::Value(array, kind) if kind.rank > 0 => {
                let length = self.perform(Action::Length, &[array]);
                if kind.rank == 1 {
                    return vec![length];
                }
                let first =
                    Item::Value(self.perform(Action::First, &[array]), Kind { rank: kind.rank - 1, ..kind });
                [vec![length], self.lengths(&first)].concat()
            }
            Item::Pending => vec![Value::Count(0); MAX_RANK],
            Item::Value(..) | Item::Count(_) => Vec::new(),
        }
    }

    /// Whether the loops over some ranges are to be written out.
    pub fn is_unrolled(&self, ranges: &[Range<'_>]) -> bool {
        let turns = ranges.iter().try_fold(1_i64, |turns, range| match range.1 {
            Value::Count(count) => turns.checked_mul(count.max(1)),
            _ => None,
        });
        self.purpose == Purpose::Inputs && turns.is_some_and(|turns| turns <= MAX_TURNS)
    }

    /// Lowers `inner` within a loop for each range. If it `gathers`, it gives the array of all that
    /// `inner` does.
    pub fn over(
        &mut self,
        ranges: &[Range<'a>],
        gathers: bool,
        node: &Node,
        inner: &mut dyn FnMut(&mut Self) -> Result<Item>,
    ) -> Result<Item> {
        let Some((&(name, size), rest)) = ranges.split_first() else { return inner(self) };
        let mut turn = |this: &mut Self, index: Value| {
            this.bind(name, Item::Count(index));
            let item = this.nested(node, |this| this.over(rest, gathers, node, inner));
            this.unbind(name);
            item
        };
        if let (Value::Count(size), true) = (size, self.is_unrolled(ranges)) {
            let items = (0..size).map(|index| turn(self, Value::Count(index))).collect::<Result<_>>()?;
            return if gathers { self.array(items, node) } else { Ok(Item::Pending) };
        }
        let array = gathers.then(|| self.perform(Action::New, &[size]));
        let (variable, start, end) = (self.fresh(Value::Count(0)), self.label("for"), self.label("done"));
        let index = Value::Variable(variable);
        self.push(Step::Label(start));
        self.jump_if(Test::Lt, [index, size], false, end);
        let item = turn(self, index)?;
        let result = match (array, &item) {
            (None, _) | (_, Item::Pending) => Item::Pending,
            (Some(array), _) => {
                let kind = Self::regular(&item, node)?;
                let element = self.value(&item);
                self.effect(Action::Put, &[array, index, element]);
                Item::Value(array, Kind { rank: kind.rank + 1, ..kind })
            }
        };
        self.push(Step::Perform { variable: Some(variable), action: Action::Next, operands: vec![index] });
        self.jump_back(start);
        self.push(Step::Label(end));
        if result.rank() > MAX_RANK { Err(too_deep(node)) } else { Ok(result) }
    }

    /// The kind of an item that is not pending, and must have one.
    pub fn regular(item: &Item, node: &Node) -> Result<Kind> {
        item.kind().ok_or_else(|| node.fault("the elements of an array must all be of one kind here"))
    }

    /// The value of an item that must be of some kind.
    pub fn expect(&mut self, item: &Item, kind: Kind, node: &Node) -> Result<Value> {
        if item.kind() != Some(kind) && !matches!(item, Item::Pending) {
            return Err(node.fault(format!("expected {kind}, found {}", item.describe())));
        }
        Ok(self.value(item))
    }
}
