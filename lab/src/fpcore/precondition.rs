//! `:pre`, taken apart into alternatives that are each a list of small clauses.
//!
//! Each alternative can then be given its share of the inputs, however thin it is, and a search
//! along one argument need run only the clauses that name it.

use std::collections::{BTreeSet, HashMap};

use super::{
    code::Code,
    lower::{Compiler, Function, Purpose, Sizes},
    outline::Core,
    share,
    syntax::{Form, Node, Result},
};

/// An `or` is left whole if taking it apart would give more alternatives than this.
const MAX_ALTERNATIVES: usize = 16;

/// A part of a precondition, as a function of just the numbers that it reads.
pub(crate) struct Clause {
    pub code: Code,
    /// The place of each of those among the numbers of the FPCore's arguments, in rising order.
    pub arguments: Vec<usize>,
    /// Whether it is written with `or`, `if` or `not`, and so may list separate cases.
    pub is_choice: bool,
}

/// A precondition, in two forms that say the same.
pub(crate) struct Precondition {
    /// All of these hold.
    pub clauses: Vec<Clause>,
    /// All the clauses of one of these hold.
    pub alternatives: Vec<Vec<Clause>>,
}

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

/// The expressions that are all true if `node` is.
pub(super) fn conjuncts(node: &Node) -> Vec<Node> {
    ways(node, true, 1).swap_remove(0)
}

/// At most `most` ways for `node` to be `wanted`, each a list of expressions that must all be true.
fn ways(node: &Node, wanted: bool, most: usize) -> Vec<Vec<Node>> {
    let whole = || vec![vec![literal(node, wanted)]];
    match node.call() {
        Some(("not", [inner])) => ways(inner, !wanted, most),
        Some((name @ ("and" | "or"), operands)) if (name == "and") == wanted => {
            ways_for_all(operands, wanted, most)
        }
        Some(("and" | "or", operands)) => {
            let ways: Vec<_> = operands.iter().flat_map(|operand| ways(operand, wanted, most)).collect();
            if (1..=most).contains(&ways.len()) { ways } else { whole() }
        }
        Some((test @ ("<" | "<=" | ">" | ">=" | "=="), operands @ [_, _, ..])) if wanted => {
            vec![operands.windows(2).map(|pair| call(test, pair, node)).collect()]
        }
        _ => whole(),
    }
}

fn ways_for_all(operands: &[Node], wanted: bool, most: usize) -> Vec<Vec<Node>> {
    let mut all = vec![Vec::new()];
    for operand in operands {
        match ways(operand, wanted, most).as_slice() {
            [only] => all.iter_mut().for_each(|way| way.extend_from_slice(only)),
            ways if all.len() * ways.len() <= most => {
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

impl Precondition {
    /// That of an FPCore whose arrays have some sizes. Without `:pre`, it asks nothing.
    pub(super) fn of(compiler: &Compiler<'_>, core: &Core, sizes: &Sizes<'_>) -> Result<Self> {
        let Some(pre) = core.property(":pre") else {
            return Ok(Self { clauses: Vec::new(), alternatives: vec![Vec::new()] });
        };
        let boolean = |arguments: &[_], body: &Node| {
            let code = compiler.property(Purpose::Inputs, Function { arguments, sizes, body })?;
            if code.is_boolean() { Ok(code) } else { Err(body.fault("expected a boolean")) }
        };
        // The whole is compiled first for its errors, and so that the limit on size is one on the whole.
        boolean(&core.arguments, pre)?;
        let places: HashMap<_, usize> =
            core.arguments.iter().map(|argument| argument.name.as_str()).zip(0..).collect();
        let mut starts = vec![0];
        for (place, argument) in core.arguments.iter().enumerate() {
            starts.push(starts[place] + argument.lengths(sizes).iter().product::<usize>());
        }
        let clause = |node: &Node| {
            let named: BTreeSet<usize> = node.atoms().filter_map(|name| places.get(name).copied()).collect();
            let arguments: Vec<_> = named.iter().map(|&place| core.arguments[place].clone()).collect();
            let numbers: Vec<_> = named.iter().flat_map(|&place| starts[place]..starts[place + 1]).collect();
            let mut code = boolean(&arguments, node)?;
            Ok(Clause {
                arguments: code.drop_unused_arguments().into_iter().map(|place| numbers[place]).collect(),
                code: share::terms(code),
                is_choice: node.atoms().any(|atom| ["or", "if", "not"].contains(&atom)),
            })
        };
        let compile = |way: &Vec<Node>| way.iter().map(clause).collect::<Result<Vec<_>>>();
        Ok(Self {
            clauses: compile(&conjuncts(pre))?,
            alternatives: ways(pre, true, MAX_ALTERNATIVES).iter().map(compile).collect::<Result<_>>()?,
        })
    }
}
