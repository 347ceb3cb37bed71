//! From an FPCore's expressions to flat code: names, bindings and control.

use indexmap::IndexMap;
use tfpu_assembler::nearest;
use tfpu_isa_spec::text::excerpt;

use super::{
    code::{Code, Function, Step, Test, Value},
    number::{self, Constant},
    syntax::{Argument, Core, Fault, MAX_DEPTH, Node, Result, split_properties},
};

/// The most steps and expressions in one FPCore, with the FPCores that it calls written out.
const MAX_SIZE: usize = 200_000;

/// What an expression gives.
#[derive(Clone, Debug)]
pub(super) enum Item {
    Number(Value),
    Truth(Value),
    /// Its size is known when it is compiled, so each element is a value of its own.
    Array(Vec<Item>),
}

impl Item {
    fn values(&self) -> Vec<Value> {
        match self {
            Self::Number(value) | Self::Truth(value) => vec![*value],
            Self::Array(items) => items.iter().flat_map(Self::values).collect(),
        }
    }

    pub fn describe(&self) -> String {
        match self {
            Self::Number(_) => "a number".to_owned(),
            Self::Truth(_) => "a boolean".to_owned(),
            Self::Array(items) => format!("an array of {}", items.len()),
        }
    }

    fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Array(a), Self::Array(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is_like(b))
            }
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }

    pub fn depth(&self) -> usize {
        if let Self::Array(items) = self { 1 + items.iter().map(Self::depth).max().unwrap_or(0) } else { 0 }
    }
}

pub(super) struct Lowering<'a> {
    pub code: Code,
    cores: &'a [Core],
    /// For each name, what it has stood for in the scopes that are open, innermost last.
    scope: IndexMap<&'a str, Vec<Item>>,
    /// The index of each constant, by its text.
    constants: IndexMap<String, usize>,
    depth: usize,
    size: usize,
}

impl<'a> Lowering<'a> {
    /// The code for `body`, as a function of `arguments`.
    pub fn code(cores: &'a [Core], arguments: &'a [Argument], body: &'a Node) -> Result<Code> {
        let code = Code { arguments: arguments.len(), ..Code::default() };
        let mut this =
            Self { code, cores, scope: IndexMap::new(), constants: IndexMap::new(), depth: 0, size: 0 };
        for argument in arguments {
            if let Some(dimensions) = &argument.dimensions {
                return Err(dimensions
                    .fault(format!("the array argument `{}` is not supported", excerpt(&argument.name))));
            }
            let variable = Item::Number(Value::Variable(this.variable()));
            this.bind(&argument.name, variable);
        }
        this.spend(arguments.len(), body)?;
        let result = this.item(body)?;
        Ok(Code { results: result.values(), is_boolean: matches!(result, Item::Truth(_)), ..this.code })
    }

    pub fn variable(&mut self) -> usize {
        self.code.names.push(None);
        self.code.names.len() - 1
    }

    pub fn label(&mut self, purpose: &'static str) -> usize {
        self.code.labels.push(purpose);
        self.code.labels.len() - 1
    }

    pub fn push(&mut self, step: Step) {
        self.code.steps.push(step);
    }

    pub fn copy(&mut self, variable: usize, value: Value) {
        self.push(Step::Assign { variable, function: Function::Copy, operands: vec![value] });
    }

    pub fn constant(&mut self, key: &str, make: impl FnOnce() -> Constant) -> Value {
        let next = self.code.constants.len();
        let index = *self.constants.entry(key.to_owned()).or_insert(next);
        if index == next {
            self.code.constants.push(make());
        }
        Value::Constant(index)
    }

    /// A constant that is written at `node`.
    pub fn literal(&mut self, key: &str, constant: Constant, node: &Node) -> Value {
        let value = self.constant(key, || constant);
        self.code.literals.push((node.span.clone(), self.constants[key]));
        value
    }

    pub fn whole(&mut self, value: i8) -> Value {
        self.constant(&value.to_string(), || Constant::whole(value))
    }

    pub fn spend(&mut self, size: usize, node: &Node) -> Result<()> {
        self.size = self.size.saturating_add(size);
        if self.size.saturating_add(self.code.steps.len()) > MAX_SIZE {
            return Err(node.fault(format!("past the limit of {MAX_SIZE} steps in one FPCore")));
        }
        Ok(())
    }

    /// Runs `lower` on an expression one level down.
    pub fn nested<T>(&mut self, node: &Node, lower: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.spend(1, node)?;
        self.depth += 1;
        if self.depth > 2 * MAX_DEPTH {
            return Err(node.fault(format!(
                "past the limit of {} nested expressions; recursion is not supported",
                2 * MAX_DEPTH
            )));
        }
        let result = lower(self);
        self.depth -= 1;
        result
    }

    fn bind(&mut self, name: &'a str, item: Item) {
        if let Item::Number(Value::Variable(variable)) | Item::Truth(Value::Variable(variable)) = item {
            self.code.names[variable].get_or_insert_with(|| excerpt(name));
        }
        self.scope.entry(name).or_default().push(item);
    }

    /// Lowers `body`, and then closes the scope of `names`.
    fn finish_scope(&mut self, names: &[&'a str], body: &'a Node) -> Result<Item> {
        let result = self.item(body);
        names.iter().for_each(|name| drop(self.scope[name].pop()));
        result
    }

    /// New variables in the shape of `item`, which hold a copy of it.
    fn duplicate(&mut self, item: &Item) -> Item {
        let mut fresh = |value| {
            let variable = self.variable();
            self.copy(variable, value);
            Value::Variable(variable)
        };
        match item {
            &Item::Number(value) => Item::Number(fresh(value)),
            &Item::Truth(value) => Item::Truth(fresh(value)),
            Item::Array(items) => Item::Array(items.iter().map(|item| self.duplicate(item)).collect()),
        }
    }

    /// Copies each source into the variables of its target, all at once.
    fn assign(&mut self, pairs: &[(Item, Item, &Node)]) -> Result<()> {
        let (mut targets, mut sources) = (Vec::new(), Vec::new());
        for (target, source, node) in pairs {
            if !target.is_like(source) {
                return Err(node.fault(format!(
                    "expected {}, found {}",
                    target.describe(),
                    source.describe()
                )));
            }
            targets.extend(target.values());
            sources.extend(source.values());
        }
        // A source that is also a target must be saved before any is overwritten.
        let overwritten: std::collections::HashSet<Value> =
            targets.iter().copied().filter(|_| targets.len() > 1).collect();
        for source in sources.iter_mut().filter(|source| overwritten.contains(source)) {
            *source = self.duplicate(&Item::Number(*source)).values()[0];
        }
        for (target, source) in targets.into_iter().zip(sources) {
            if let Value::Variable(variable) = target {
                self.copy(variable, source);
            }
        }
        Ok(())
    }

    pub fn item(&mut self, node: &'a Node) -> Result<Item> {
        self.nested(node, |this| match (node.atom(), node.call()) {
            (Some(atom), _) => this.atom(atom, node),
            (_, Some((form @ ("let" | "let*"), [bindings, body]))) => {
                this.binding(form == "let*", bindings, body)
            }
            (_, Some((form @ ("while" | "while*"), [test, bindings, body]))) => {
                this.looping(form == "while*", test, bindings, body)
            }
            (_, Some(("if", [test, yes, no]))) => this.choice(
                |this, label| this.branch(test, false, label),
                |this| this.item(yes),
                |this| this.item(no),
                no,
            ),
            (_, Some(("!", rest))) if split_properties(rest).1.len() == 1 => this.item(&rest[rest.len() - 1]),
            (_, Some(("cast", [inner]))) => this.item(inner),
            (_, Some((form @ ("let" | "let*" | "while" | "while*" | "if" | "!" | "cast"), _))) => {
                Err(node.fault(format!("this `{form}` has the wrong number of parts")))
            }
            (_, Some((name, operands))) => {
                match this.cores.iter().find(|core| core.identifier.as_deref() == Some(name)) {
                    Some(core) => this.inline(core, operands, node),
                    None => this.operation(name, operands, node),
                }
            }
            _ => Err(node.fault("expected a number, a name or an operation")),
        })
    }

    fn atom(&mut self, atom: &str, node: &Node) -> Result<Item> {
        if let Some(item) = self.scope.get(atom).and_then(|items| items.last()).cloned() {
            return self.spend(item.values().len(), node).map(|()| item);
        }
        let message = match (atom, Constant::parse(atom)) {
            (_, Some(constant)) => return Ok(Item::Number(self.literal(atom, constant, node))),
            ("TRUE" | "FALSE", _) => return Ok(Item::Truth(self.whole((atom == "TRUE").into()))),
            ("NAN", _) => "`NAN` is not supported: the format has none".to_owned(),
            _ => format!("`{}` is neither a number nor a name in scope", excerpt(atom)),
        };
        let visible = self.scope.iter().filter(|entry| !entry.1.is_empty()).map(|entry| *entry.0);
        Err(Fault { hint: nearest(atom, visible.chain(number::NAMES)), ..node.fault(message) })
    }

    /// The name and the expressions of each `[name expression ...]` in a list.
    fn clauses<const COUNT: usize>(list: &'a Node) -> Result<Vec<(&'a str, &'a [Node; COUNT])>> {
        let shape = if COUNT == 1 { "expected `[name value]`" } else { "expected `[name initial update]`" };
        let clause = |node: &'a Node| {
            node.call()
                .and_then(|(name, rest)| Some((name, rest.try_into().ok()?)))
                .ok_or_else(|| node.fault(shape))
        };
        list.list().ok_or_else(|| list.fault("expected a list of bindings"))?.iter().map(clause).collect()
    }

    /// Binds each name to its expression, or to a copy of that: in turn, or else all at once.
    fn bind_all(
        &mut self,
        in_turn: bool,
        clauses: impl Iterator<Item = (&'a str, &'a Node)>,
        own_copy: bool,
    ) -> Result<Vec<&'a str>> {
        let (mut names, mut waiting) = (Vec::new(), Vec::new());
        for (name, node) in clauses {
            let item = self.item(node)?;
            waiting.push((name, if own_copy { self.duplicate(&item) } else { item }));
            names.push(name);
            if in_turn {
                waiting.drain(..).for_each(|(name, item)| self.bind(name, item));
            }
        }
        waiting.into_iter().for_each(|(name, item)| self.bind(name, item));
        Ok(names)
    }

    fn binding(&mut self, in_turn: bool, bindings: &'a Node, body: &'a Node) -> Result<Item> {
        let names = self.bind_all(
            in_turn,
            Self::clauses(bindings)?.into_iter().map(|(name, [value])| (name, value)),
            false,
        )?;
        self.finish_scope(&names, body)
    }

    fn looping(&mut self, in_turn: bool, test: &'a Node, bindings: &'a Node, body: &'a Node) -> Result<Item> {
        let clauses = Self::clauses::<2>(bindings)?;
        let names = self.bind_all(in_turn, clauses.iter().map(|(name, parts)| (*name, &parts[0])), true)?;
        let (start, end) = (self.label("while"), self.label("done"));
        self.push(Step::Label(start));
        self.branch(test, false, end)?;
        let mut updates = Vec::new();
        for (name, [_, update]) in clauses {
            updates.push((self.atom(name, update)?, self.item(update)?, update));
            if in_turn {
                self.assign(&std::mem::take(&mut updates))?;
            }
        }
        self.assign(&updates)?;
        self.push(Step::Jump(start));
        self.push(Step::Label(end));
        self.finish_scope(&names, body)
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
        let second = no(self)?;
        self.assign(&[(result.clone(), second, blame)])?;
        self.push(Step::Label(end));
        Ok(result)
    }

    /// A call of another FPCore of the file, written out in place.
    fn inline(&mut self, core: &'a Core, operands: &'a [Node], node: &Node) -> Result<Item> {
        if operands.len() != core.arguments.len() {
            return Err(node.fault(format!("this FPCore takes {} arguments", core.arguments.len())));
        }
        let items = operands.iter().map(|operand| self.item(operand)).collect::<Result<Vec<_>>>()?;
        let outer = std::mem::take(&mut self.scope);
        core.arguments.iter().zip(items).for_each(|(argument, item)| self.bind(&argument.name, item));
        let result = self.item(&core.body);
        self.scope = outer;
        result
    }

    /// Goes to `label` if a boolean that is no comparison or connective is `when`.
    pub fn branch_on_value(&mut self, node: &'a Node, when: bool, label: usize) -> Result<()> {
        let Item::Truth(value) = self.item(node)? else {
            return Err(node.fault("expected a boolean"));
        };
        let operands = [value, self.whole(0)];
        match value {
            Value::Constant(_) if (value != operands[1]) == when => self.push(Step::Jump(label)),
            Value::Constant(_) => {}
            Value::Variable(_) => self.push(Step::Branch { test: Test::Ne, operands, when, label }),
        }
        Ok(())
    }
}
