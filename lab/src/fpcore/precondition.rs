//! `:pre`, taken apart into alternatives that are each a list of small clauses.
//!
//! Each alternative can then be given its share of the inputs, however thin it is, and a search
//! along one argument need run only the clauses that name it.

use std::collections::{BTreeSet, HashMap};

use super::{
    code::Code,
    lower::Lowering,
    syntax::{Core, Form, Node, Result},
};

/// An `or` is left whole if taking it apart would give more alternatives than this.
const MAX_ALTERNATIVES: usize = 16;

/// A part of a precondition, as a function of just the arguments that it names.
pub(crate) struct Clause {
    pub code: Code,
    /// The place of each of those among the FPCore's arguments, in rising order.
    pub arguments: Vec<usize>,
}

/// The place of each argument, by its name.
struct Places<'a>(HashMap<&'a str, usize>);

/// The expression `(head operands ...)`, which stands where `origin` does.
fn call(head: &str, operands: &[Node], origin: &Node) -> Node {
    let node = |form| Node { form, span: origin.span.clone() };
    node(Form::List(
        [node(Form::Atom(head.to_owned()))].into_iter().chain(operands.iter().cloned()).collect(),
    ))
}

/// The expression that is true if `node` is `wanted`.
fn literal(node: &Node, wanted: bool) -> Node {
    if wanted { node.clone() } else { call("not", std::slice::from_ref(node), node) }
}

impl Places<'_> {
    /// The places of the arguments whose names occur in an expression.
    fn named_in(&self, node: &Node) -> BTreeSet<usize> {
        let (mut found, mut waiting) = (BTreeSet::new(), vec![node]);
        while let Some(node) = waiting.pop() {
            found.extend(node.atom().and_then(|name| self.0.get(name)));
            waiting.extend(node.list().unwrap_or_default());
        }
        found
    }

    /// The ways for `node` to be `wanted`, each a list of expressions that must all be true.
    fn ways(&self, node: &Node, wanted: bool) -> Vec<Vec<Node>> {
        let whole = || vec![vec![literal(node, wanted)]];
        match node.call() {
            Some(("not", [inner])) => self.ways(inner, !wanted),
            Some((name @ ("and" | "or"), operands)) if (name == "and") == wanted => {
                self.ways_for_all(operands, wanted)
            }
            // The ranges of a single argument are told apart by the search along it.
            Some(("and" | "or", operands)) if self.named_in(node).len() > 1 => {
                let ways: Vec<_> = operands.iter().flat_map(|operand| self.ways(operand, wanted)).collect();
                if ways.len() <= MAX_ALTERNATIVES { ways } else { whole() }
            }
            Some((test @ ("<" | "<=" | ">" | ">=" | "=="), operands @ [_, _, ..])) if wanted => {
                vec![operands.windows(2).map(|pair| call(test, pair, node)).collect()]
            }
            _ => whole(),
        }
    }

    fn ways_for_all(&self, operands: &[Node], wanted: bool) -> Vec<Vec<Node>> {
        let mut all = vec![Vec::new()];
        for operand in operands {
            match self.ways(operand, wanted).as_slice() {
                [only] => all.iter_mut().for_each(|way| way.extend_from_slice(only)),
                ways if all.len() * ways.len() <= MAX_ALTERNATIVES => {
                    all = all
                        .iter()
                        .flat_map(|way| ways.iter().map(move |more| [&way[..], more].concat()))
                        .collect();
                }
                _ => all.iter_mut().for_each(|way| way.push(literal(operand, wanted))),
            }
        }
        all
    }
}

/// The alternatives of an FPCore's `:pre`. Without one, there is one that asks nothing.
pub(super) fn alternatives(cores: &[Core], core: &Core) -> Result<Vec<Vec<Clause>>> {
    let Some(pre) = core.property(":pre") else { return Ok(vec![Vec::new()]) };
    let boolean = |code: Code, node: &Node| {
        if code.is_boolean { Ok(code) } else { Err(node.fault("expected a boolean")) }
    };
    // The whole is compiled first for its errors, and so that the limit on size is one on the whole.
    boolean(Lowering::code(cores, &core.arguments, pre)?, pre)?;
    let places = Places(core.arguments.iter().map(|argument| argument.name.as_str()).zip(0..).collect());
    let clause = |node: &Node| {
        let named: Vec<usize> = places.named_in(node).into_iter().collect();
        let arguments: Vec<_> = named.iter().map(|&place| core.arguments[place].clone()).collect();
        Ok(Clause { code: boolean(Lowering::code(cores, &arguments, node)?, node)?, arguments: named })
    };
    places.ways(pre, true).iter().map(|way| way.iter().map(clause).collect()).collect()
}
