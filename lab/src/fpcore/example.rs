//! The values that `:example` gives to an FPCore's arguments.

use std::{collections::HashMap, ops::Range, sync::Arc};

use tfpu_isa_spec::{Rounded, Rounding, Trits};

use super::{
    code::{Code, Value},
    input::Array,
    lower::Compiler,
    number::{self, FIRST_PRECISION},
    outline::Core,
    real::Reals,
    syntax::Node,
    term::{MAX_STEPS, Term},
};

/// The value of one argument: a number, or a regular array.
pub(super) struct Example {
    /// It takes no arguments, and has a result for each element.
    code: Arc<Code>,
    pub lengths: Vec<usize>,
    /// Where it is written.
    pub span: Range<usize>,
}

impl Example {
    /// That of each argument that has one.
    pub fn all(compiler: &Compiler<'_>, core: &Core) -> Vec<Option<Self>> {
        let bindings = core.property(":example").and_then(Node::list).unwrap_or_default();
        let bindings: HashMap<_, _> = bindings.iter().rev().filter_map(Node::call).collect();
        let example = |name: &str| {
            let node = bindings.get(name)?.first()?;
            let (code, lengths) = compiler.example(node)?;
            Some(Self { code: Arc::new(code), lengths, span: node.span.clone() })
        };
        core.arguments.iter().map(|argument| example(&argument.name)).collect()
    }

    /// A term for each element.
    pub fn terms(&self) -> Vec<Term> {
        let term = |(index, &result): (usize, &Value)| match result {
            Value::Constant(constant) => Term::Constant(Arc::new(self.code.constants[constant].clone())),
            _ => Term::Code(self.code.clone(), index),
        };
        self.code.results.iter().enumerate().map(term).collect()
    }

    /// The word of each element, rounded once. They share one run of the code at each precision,
    /// where each of their terms would run all of it again.
    pub fn to_words(&self, reals: &mut Reals, width: u32, mode: Rounding) -> Option<Array<Rounded<Trits>>> {
        let code = &self.code;
        let mut words = Vec::new();
        for &result in &code.results {
            words.push(match result {
                Value::Constant(constant) => Some(code.constants[constant].to_word(width, mode)?),
                _ => None,
            });
        }
        if words.contains(&None) {
            let settled = reals.refine(FIRST_PRECISION, |reals| {
                let values = code.run(reals, Vec::new(), MAX_STEPS)?;
                for (word, value) in words.iter_mut().zip(&values).filter(|(word, _)| word.is_none()) {
                    *word = Some(number::round(reals, value, width, mode)?);
                }
                Ok(())
            });
            settled.ok()?;
        }
        Some(Array { lengths: self.lengths.clone(), elements: words.into_iter().collect::<Option<_>>()? })
    }
}
