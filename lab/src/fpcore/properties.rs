//! What `:pre` and `:example` say about an FPCore's inputs.

use tfpu_isa_spec::{Dyadic, Op};

use super::{
    code::Code,
    lower::Lowering,
    number::{Constant, to_dyadic},
    operators::comparison,
    syntax::{Core, Node, Result},
};
use crate::accuracy::reference::{BASE, Reference};

/// What is known of one argument.
#[derive(Clone, Debug, Default)]
pub(crate) struct Range {
    pub low: Option<Dyadic>,
    pub high: Option<Dyadic>,
    pub is_whole: bool,
    pub example: Option<Constant>,
}

/// The inputs that an FPCore is meant for: a box, and a test that cuts it down.
pub(crate) struct Domain {
    pub ranges: Vec<Range>,
    pub precondition: Option<Code>,
}

/// The value of an expression without variables. A lone number stays exact.
fn constant(cores: &[Core], node: &Node) -> Option<Constant> {
    if let Some(atom) = node.atom() {
        return Constant::parse(atom);
    }
    let results = Lowering::code(cores, &[], node).ok()?.run(&mut Reference::new(BASE), &[], 1000).ok()?;
    results.first().map(|value| Constant::from_dyadic(to_dyadic(value)))
}

pub(super) fn example(cores: &[Core], core: &Core, name: &str) -> Option<Constant> {
    let (_, value) =
        core.property(":example")?.list()?.iter().filter_map(Node::call).find(|binding| binding.0 == name)?;
    constant(cores, value.first()?)
}

impl Domain {
    pub(super) fn of(cores: &[Core], core: &Core) -> Result<Self> {
        let range = |argument: &super::syntax::Argument| Range {
            is_whole: argument.is_whole,
            example: example(cores, core, &argument.name),
            ..Range::default()
        };
        let mut domain = Self { ranges: core.arguments.iter().map(range).collect(), precondition: None };
        if let Some(pre) = core.property(":pre") {
            let code = Some(Lowering::code(cores, &core.arguments, pre)?).filter(|code| code.is_boolean);
            domain.precondition = Some(code.ok_or_else(|| pre.fault("expected a boolean"))?);
            domain.narrow(cores, core, pre);
        }
        Ok(domain)
    }

    /// Takes bounds from the comparisons of an argument with a constant that `condition` demands.
    fn narrow(&mut self, cores: &[Core], core: &Core, condition: &Node) {
        let position =
            |node: &Node| core.arguments.iter().position(|argument| node.atom() == Some(&argument.name));
        let (test, operands) = match condition.call() {
            Some(("and", operands)) => {
                return operands.iter().for_each(|operand| self.narrow(cores, core, operand));
            }
            Some(("let" | "let*", [bindings, body])) => {
                let names =
                    bindings.list().into_iter().flatten().filter_map(|binding| binding.list()?.first());
                return if names.filter_map(position).next().is_none() {
                    self.narrow(cores, core, body)
                };
            }
            Some((name, operands)) if operands.len() <= 16 => (comparison(name), operands),
            _ => return,
        };
        for (place, index) in
            operands.iter().enumerate().filter_map(|(place, operand)| Some((place, position(operand)?)))
        {
            let others = operands.iter().enumerate().filter(|(_, operand)| position(operand).is_none());
            for (other, bound) in others
                .filter_map(|(other, operand)| Some((other, constant(cores, operand)?.approximate(BASE)?)))
            {
                let is_high = match test {
                    Some(Op::Lt | Op::Le) => Some(other > place),
                    Some(Op::Gt | Op::Ge) => Some(other < place),
                    Some(Op::Eq) => None,
                    _ => return,
                };
                let range = &mut self.ranges[index];
                if is_high != Some(true) {
                    range.low = range.low.take().max(Some(bound.clone()));
                }
                if is_high != Some(false) {
                    range.high = Some(range.high.take().map_or(bound.clone(), |high| high.min(bound)));
                }
            }
        }
    }
}
