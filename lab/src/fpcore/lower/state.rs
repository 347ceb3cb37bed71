//! The code that has been made so far, the names that are in scope, and the limits on both.

use std::{
    cell::Cell,
    collections::{HashMap, HashSet},
    ops::Range,
};

use indexmap::IndexMap;
use tfpu_assembler::nearest;
use tfpu_isa_spec::{Op, text::excerpt};

use super::{item::Item, precision::Precision};
use crate::fpcore::{
    code::{Action, Code, Function, Kind, Step, Test, Value},
    library::Library,
    number::Constant,
    syntax::{MAX_DEPTH, Node, Result},
};

/// The most steps and expressions in one FPCore, with those that it calls.
const MAX_SIZE: usize = 200_000;

/// The most of them in all that is compiled from a file, and how many more for each of its bytes.
const MAX_WORK: usize = 8_000_000;
const BYTE_WORK: usize = 4;

/// So many errors of a file get a hint, since finding one takes a look at every name.
const MAX_HINTS: usize = 100;

/// Compiles the FPCores of a file, within one limit of work.
pub(in crate::fpcore) struct Compiler<'a> {
    pub library: &'a Library,
    work: Cell<usize>,
    hints: Cell<usize>,
}

impl<'a> Compiler<'a> {
    pub fn new(library: &'a Library, bytes: usize) -> Self {
        Self { library, work: Cell::new(MAX_WORK + BYTE_WORK * bytes), hints: Cell::new(MAX_HINTS) }
    }

    pub fn spend(&self, work: usize) {
        self.work.set(self.work.get().saturating_sub(work));
    }

    /// The hint for a name that may be a misspelling of a known one.
    pub fn hint<'b>(&self, name: &str, known: impl Iterator<Item = &'b str>) -> Option<String> {
        self.hints.set(self.hints.get().checked_sub(1)?);
        nearest(name, known)
    }

    pub fn is_spent(&self) -> bool {
        self.work.get() == 0
    }

    pub fn check(&self, node: &Node) -> Result<()> {
        if !self.is_spent() {
            return Ok(());
        }
        Err(node.fault("past the limit of work on one file; pick this FPCore with --name"))
    }
}

/// What code is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::fpcore) enum Purpose {
    /// It reads its arguments, and the sizes of arrays among them.
    Machine,
    /// It is given the numbers of its arguments, in some format or as reals.
    Formats,
    /// It says what those may be. As much as possible is written out, for intervals to see through.
    Inputs,
}

/// An FPCore's index, and the kinds of its arguments. Each is a routine of its own.
pub(super) type Signature = (usize, Vec<Kind>);

pub(super) struct Lowering<'a> {
    pub compiler: &'a Compiler<'a>,
    pub purpose: Purpose,
    /// The routine at hand, or else the main code.
    pub code: Code,
    /// Its labels that a jump has named, and that are yet to come.
    pub ahead: HashSet<usize>,
    /// For each name, what it has stood for in the scopes that are open, innermost last.
    pub scope: IndexMap<&'a str, Vec<Item>>,
    pub precision: Precision,
    /// Each constant, by its text.
    pub constants: IndexMap<String, Constant>,
    pub literals: Vec<(Range<usize>, usize)>,
    pub routines: IndexMap<Signature, Code>,
    /// The kinds of their results, and those that were called before that was known.
    pub results: HashMap<Signature, Kind>,
    pub pending: Vec<Signature>,
    depth: usize,
    size: usize,
}

impl<'a> Lowering<'a> {
    pub fn new(compiler: &'a Compiler<'a>, purpose: Purpose, results: HashMap<Signature, Kind>) -> Self {
        Self {
            compiler,
            purpose,
            code: Code::default(),
            ahead: HashSet::new(),
            scope: IndexMap::new(),
            precision: Precision::DEFAULT,
            constants: IndexMap::new(),
            literals: Vec::new(),
            routines: IndexMap::new(),
            results,
            pending: Vec::new(),
            depth: 0,
            size: 0,
        }
    }

    pub fn spend(&mut self, size: usize, node: &Node) -> Result<()> {
        self.size = self.size.saturating_add(size);
        if self.size > MAX_SIZE {
            return Err(node.fault(format!("past the limit of {MAX_SIZE} steps in one FPCore")));
        }
        self.compiler.spend(size);
        self.compiler.check(node)
    }

    /// Runs `lower` on an expression one level down.
    pub fn nested<T>(&mut self, node: &Node, lower: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        const MOST: usize = 2 * MAX_DEPTH;
        self.spend(1, node)?;
        if self.depth == MOST {
            return Err(node.fault(format!("past the limit of {MOST} nested expressions and calls")));
        }
        self.depth += 1;
        let result = lower(self);
        self.depth -= 1;
        result
    }

    /// Whether every run gets to the next step, so that what must fail there can be refused now.
    pub fn is_certain(&self) -> bool {
        self.ahead.is_empty() && self.code.title.is_empty()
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
        match step {
            Step::Branch { label, .. } | Step::Jump(label) => self.ahead.insert(label),
            Step::Label(label) => self.ahead.remove(&label),
            Step::Assign { .. } | Step::Perform { .. } => false,
        };
        self.code.steps.push(step);
        self.size += 1;
        self.compiler.spend(1);
    }

    pub fn jump_back(&mut self, label: usize) {
        self.push(Step::Jump(label));
        self.ahead.remove(&label);
    }

    /// Goes to `label` if a comparison is `when`.
    pub fn jump_if(&mut self, test: Test, operands: [Value; 2], when: bool, label: usize) {
        self.push(Step::Branch { test, operands, when, label });
    }

    pub fn copy(&mut self, variable: usize, value: Value) {
        self.push(Step::Assign { variable, function: Function::Copy, operands: vec![value] });
    }

    /// A new variable that holds `value`.
    pub fn fresh(&mut self, value: Value) -> usize {
        let variable = self.variable();
        self.copy(variable, value);
        variable
    }

    pub fn alu(&mut self, op: Op, operands: &[Value]) -> Value {
        let variable = self.variable();
        self.push(Step::Assign { variable, function: Function::Alu(op), operands: operands.to_vec() });
        Value::Variable(variable)
    }

    pub fn perform(&mut self, action: Action, operands: &[Value]) -> Value {
        let variable = self.variable();
        self.push(Step::Perform { variable: Some(variable), action, operands: operands.to_vec() });
        Value::Variable(variable)
    }

    /// An action that gives nothing.
    pub fn effect(&mut self, action: Action, operands: &[Value]) {
        self.push(Step::Perform { variable: None, action, operands: operands.to_vec() });
    }

    pub fn constant(&mut self, key: &str, make: impl FnOnce() -> Constant) -> Value {
        let index = self.constants.get_index_of(key);
        Value::Constant(index.unwrap_or_else(|| self.constants.insert_full(key.to_owned(), make()).0))
    }

    pub fn whole(&mut self, value: i64) -> Value {
        self.constant(&value.to_string(), || Constant::whole(value))
    }

    pub fn infinity(&mut self) -> Value {
        self.constant("INFINITY", || Constant::Infinity)
    }

    pub fn as_constant(&self, value: Value) -> Option<&Constant> {
        if let Value::Constant(index) = value { Some(&self.constants[index]) } else { None }
    }

    pub fn bind(&mut self, name: &'a str, item: Item) {
        if let Item::Value(Value::Variable(variable), _) | Item::Count(Value::Variable(variable)) = item {
            self.code.names[variable].get_or_insert_with(|| excerpt(name));
        }
        self.scope.entry(name).or_default().push(item);
    }

    pub fn unbind(&mut self, name: &str) {
        self.scope[name].pop();
    }
}
