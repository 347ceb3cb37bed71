//! What an FPCore's properties say about its inputs and its true result.

use std::{collections::HashMap, sync::Arc};

use super::{
    code::{Code, Value},
    lower::Lowering,
    precondition::Precondition,
    syntax::{Core, Node, Result},
    term::Term,
};

/// What is declared about one argument.
#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub is_whole: bool,
    pub example: Option<Term>,
}

/// The inputs that an FPCore is meant for.
pub(crate) struct Domain {
    pub parameters: Vec<Parameter>,
    pub precondition: Precondition,
}

/// The term for an expression without variables.
fn term(cores: &[Core], node: &Node) -> Option<Term> {
    let mut code = Lowering::code(cores, &[], node).ok()?;
    Some(match (code.steps.is_empty(), *code.results.first()?) {
        (true, Value::Constant(index)) => Term::Constant(Arc::new(code.constants.swap_remove(index))),
        _ => Term::Code(Arc::new(code)),
    })
}

/// The `:example` of each argument that has one, and where it is written.
pub(super) fn examples<'a>(cores: &[Core], core: &'a Core) -> Vec<Option<(Term, &'a Node)>> {
    let bindings = core.property(":example").and_then(Node::list).unwrap_or_default();
    let bindings: HashMap<_, _> = bindings.iter().rev().filter_map(Node::call).collect();
    core.arguments
        .iter()
        .map(|argument| {
            let node = bindings.get(argument.name.as_str())?.first()?;
            Some((term(cores, node)?, node))
        })
        .collect()
}

/// The code of `:spec`, which must give what `body` does.
pub(super) fn specification(cores: &[Core], core: &Core, body: &Code) -> Result<Option<Code>> {
    let Some(node) = core.property(":spec") else { return Ok(None) };
    let code = Lowering::code(cores, &core.arguments, node)?;
    let [found, expected] = [&code, body].map(|code| match code.results.len() {
        _ if code.is_boolean => "a boolean".to_owned(),
        1 => "a number".to_owned(),
        count => format!("{count} numbers"),
    });
    if found != expected {
        return Err(node.fault(format!("`:spec` gives {found}, but the body gives {expected}")));
    }
    Ok(Some(code))
}

impl Domain {
    pub(super) fn of(cores: &[Core], core: &Core) -> Result<Self> {
        let parameters = core.arguments.iter().zip(examples(cores, core));
        let parameters = parameters.map(|(argument, example)| Parameter {
            is_whole: argument.is_whole,
            example: example.map(|(term, _)| term),
        });
        Ok(Self { parameters: parameters.collect(), precondition: Precondition::of(cores, core)? })
    }

    /// The point of `:example`, if it gives every argument.
    pub fn example(&self) -> Option<Vec<Term>> {
        self.parameters.iter().map(|parameter| parameter.example.clone()).collect()
    }
}
