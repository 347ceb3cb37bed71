//! The forms that bind names, choose, repeat and annotate.

use std::collections::HashSet;

use super::{item::Item, precision::Precision, state::Lowering};
use crate::fpcore::{
    code::{Step, Value},
    syntax::{Node, Result, split_properties},
};

pub(super) const FORMS: [&str; 12] =
    ["let", "let*", "if", "while", "while*", "for", "for*", "tensor", "tensor*", "!", "#", "cast"];

/// A name, and the expressions after it.
type Clause<'a, const COUNT: usize> = (&'a str, &'a [Node; COUNT]);

fn clauses<const COUNT: usize>(list: &Node) -> Result<Vec<Clause<'_, COUNT>>> {
    let shape = if COUNT == 1 { "expected `[name value]`" } else { "expected `[name initial update]`" };
    let items = list.list().ok_or_else(|| list.fault("expected a list of bindings"))?;
    let each = items.iter().map(|node| {
        node.call()
            .and_then(|(name, rest)| Some((name, rest.try_into().ok()?)))
            .ok_or_else(|| node.fault(shape))
    });
    each.collect()
}

/// The variables of a loop.
struct Carried<'a> {
    clauses: Vec<Clause<'a, 2>>,
    in_turn: bool,
    /// What each is bound to, unless the loop is written out and binds them anew in every turn.
    items: Option<Vec<Item>>,
}

impl<'a> Lowering<'a> {
    pub fn form(&mut self, name: &str, parts: &'a [Node], node: &'a Node) -> Result<Item> {
        let in_turn = name.ends_with('*');
        match (name, parts) {
            ("let" | "let*", [bindings, body]) => {
                let clauses = clauses::<1>(bindings)?;
                self.bind_all(&clauses, in_turn, Self::settle)?;
                self.finish_scope(&clauses, body)
            }
            ("if", [test, yes, no]) => self.choice(
                |this, label| this.branch(test, false, label),
                |this| this.item(yes),
                |this| this.item(no),
                no,
            ),
            ("while" | "while*", [test, bindings, body]) => {
                let carried = self.carry(clauses(bindings)?, in_turn, false)?;
                let (start, end) = (self.label("while"), self.label("done"));
                self.push(Step::Label(start));
                self.branch(test, false, end)?;
                self.update(&carried)?;
                self.jump_back(start);
                self.push(Step::Label(end));
                self.finish_scope(&carried.clauses, body)
            }
            ("for" | "for*" | "tensor*", [ranges, bindings, body]) => {
                self.counted(name, ranges, clauses(bindings)?, body)
            }
            ("tensor", [ranges, body]) => self.counted(name, ranges, Vec::new(), body),
            ("!", _) if let (properties, [inner]) = split_properties(parts) => {
                self.under(self.precision.under(properties), inner)
            }
            ("#", [inner]) => self.under(Precision { is_whole: true, ..self.precision }, inner),
            ("cast", [inner]) => self.item(inner).map(|item| self.rounded(item)),
            _ => Err(node.fault(format!("this `{name}` has the wrong number of parts"))),
        }
    }

    fn under(&mut self, precision: Precision, node: &'a Node) -> Result<Item> {
        let outer = std::mem::replace(&mut self.precision, precision);
        let result = self.item(node);
        self.precision = outer;
        result
    }

    /// `for` or `tensor`.
    fn counted(
        &mut self,
        form: &str,
        ranges: &'a Node,
        bindings: Vec<Clause<'a, 2>>,
        body: &'a Node,
    ) -> Result<Item> {
        let ranges = clauses::<1>(ranges)?.into_iter().map(|(name, [size])| Ok((name, self.count(size)?)));
        let ranges = ranges.collect::<Result<Vec<_>>>()?;
        let carried = self.carry(bindings, form.ends_with('*'), self.is_unrolled(&ranges))?;
        let gathers = form.starts_with("tensor");
        let array = self.over(&ranges, gathers, body, &mut |this| {
            this.update(&carried)?;
            if gathers { this.item(body) } else { Ok(Item::Pending) }
        })?;
        let result = if gathers { array } else { self.item(body)? };
        carried.clauses.iter().for_each(|(name, _)| self.unbind(name));
        Ok(result)
    }

    /// Binds each name to what `keep` makes of its first expression: in turn, or else all at once.
    fn bind_all<const COUNT: usize>(
        &mut self,
        clauses: &[Clause<'a, COUNT>],
        in_turn: bool,
        keep: impl Fn(&mut Self, Item) -> Item,
    ) -> Result<()> {
        let mut items = Vec::new();
        for (name, expressions) in clauses {
            let item = self.item(&expressions[0]).map(|item| keep(self, item))?;
            if in_turn {
                self.bind(name, item.clone());
            }
            items.push(item);
        }
        if !in_turn {
            clauses.iter().zip(&items).for_each(|((name, _), item)| self.bind(name, item.clone()));
        }
        Ok(())
    }

    /// Lowers `body`, and then closes the scope of some names.
    fn finish_scope<const COUNT: usize>(
        &mut self,
        clauses: &[Clause<'a, COUNT>],
        body: &'a Node,
    ) -> Result<Item> {
        let result = self.item(body)?;
        clauses.iter().for_each(|(name, _)| self.unbind(name));
        Ok(result)
    }

    fn carry(
        &mut self,
        clauses: Vec<Clause<'a, 2>>,
        in_turn: bool,
        is_unrolled: bool,
    ) -> Result<Carried<'a>> {
        let keep = |this: &mut Self, item| if is_unrolled { item } else { this.duplicate(&item) };
        self.bind_all(&clauses, in_turn, keep)?;
        // Of two with one name, the later takes both updates.
        let items = clauses.iter().filter_map(|(name, _)| self.scope[name].last().cloned()).collect();
        Ok(Carried { clauses, in_turn, items: (!is_unrolled).then_some(items) })
    }

    /// Gives the variables of a loop their next values.
    fn update(&mut self, carried: &Carried<'a>) -> Result<()> {
        let count = carried.clauses.len();
        let together = if carried.in_turn { 1 } else { count.max(1) };
        for first in (0..count).step_by(together) {
            let mut copies = Vec::new();
            let mut bindings = Vec::new();
            for (place, &(name, [_, update])) in carried.clauses.iter().enumerate().skip(first).take(together)
            {
                let item = self.item(update)?;
                match &carried.items {
                    Some(items) => self.pair(&items[place], &item, update, &mut copies)?,
                    None => bindings.push((name, item)),
                }
            }
            self.assign(copies);
            for (name, item) in bindings {
                self.unbind(name);
                self.bind(name, item);
            }
        }
        Ok(())
    }

    /// New variables that hold a copy of `item`.
    fn duplicate(&mut self, item: &Item) -> Item {
        match (item, item.kind()) {
            (_, Some(kind)) => {
                let value = self.value(item);
                Item::Value(Value::Variable(self.fresh(value)), kind)
            }
            (Item::Array(items), None) => {
                Item::Array(items.iter().map(|item| self.duplicate(item)).collect())
            }
            _ => Item::Pending,
        }
    }

    /// Notes which value of `source` goes to each variable of a [duplicate](Self::duplicate).
    fn pair(
        &mut self,
        target: &Item,
        source: &Item,
        node: &Node,
        copies: &mut Vec<(usize, Value)>,
    ) -> Result<()> {
        match (target, source) {
            (Item::Pending, _) | (_, Item::Pending) => {}
            (&Item::Value(Value::Variable(variable), kind), _) => {
                copies.push((variable, self.expect(source, kind, node)?));
            }
            (Item::Array(targets), Item::Array(sources)) if targets.len() == sources.len() => {
                targets
                    .iter()
                    .zip(sources)
                    .try_for_each(|(target, source)| self.pair(target, source, node, copies))?;
            }
            _ => {
                return Err(node.fault(format!(
                    "expected {}, found {}",
                    target.describe(),
                    source.describe()
                )));
            }
        }
        Ok(())
    }

    /// Makes some copies all at once.
    fn assign(&mut self, mut copies: Vec<(usize, Value)>) {
        // A source that is also a target must be saved before any is overwritten.
        if copies.len() > 1 {
            let targets: HashSet<Value> = copies.iter().map(|copy| Value::Variable(copy.0)).collect();
            for (_, source) in copies.iter_mut().filter(|(_, source)| targets.contains(source)) {
                *source = Value::Variable(self.fresh(*source));
            }
        }
        copies.into_iter().for_each(|(variable, source)| self.copy(variable, source));
    }

    /// The item of `yes`, or that of `no` if `test` goes to the label that it is given.
    pub fn choice(
        &mut self,
        test: impl FnOnce(&mut Self, usize) -> Result<()>,
        yes: impl FnOnce(&mut Self) -> Result<Item>,
        no: impl FnOnce(&mut Self) -> Result<Item>,
        blame: &Node,
    ) -> Result<Item> {
        let (otherwise, end) = (self.label("else"), self.label("end"));
        test(self, otherwise)?;
        let first = yes(self)?;
        let result = self.duplicate(&first);
        self.push(Step::Jump(end));
        self.push(Step::Label(otherwise));
        let (second, mut copies) = (no(self)?, Vec::new());
        self.pair(&result, &second, blame, &mut copies)?;
        self.assign(copies);
        self.push(Step::Label(end));
        Ok(if let Item::Pending = result { second } else { result })
    }
}
