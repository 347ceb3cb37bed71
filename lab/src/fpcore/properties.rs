//! What an FPCore's properties say about its inputs and its true result.

use super::{
    code::Code,
    example::Example,
    input,
    lower::{Compiler, Function, Purpose, Sizes},
    outline::Core,
    precondition::Precondition,
    sizes,
    syntax::{Fault, Result},
    term::Term,
};

/// What is declared about one argument, or one element of it.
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

/// An FPCore, ready to be measured.
pub(crate) struct Specimen {
    pub body: Code,
    specification: Result<Option<Code>>,
    pub domain: Domain,
    /// The sizes that its arguments only name, and what they are taken to be.
    pub sizes: Vec<(String, usize)>,
}

/// The code of `:spec`, which must give what `body` does.
fn specification(
    compiler: &Compiler<'_>,
    core: &Core,
    sizes: &Sizes<'_>,
    body: &Code,
) -> Result<Option<Code>> {
    let Some(node) = core.property(":spec") else { return Ok(None) };
    let code =
        compiler.property(Purpose::Formats, Function { arguments: &core.arguments, sizes, body: node })?;
    let is_counted = [&code, body].iter().all(|code| code.kinds.iter().all(|kind| kind.rank == 0));
    let [found, expected] = [&code, body].map(|code| match code.results.len() {
        _ if code.is_boolean() => "a boolean".to_owned(),
        _ if code.is_array && !is_counted => "an array".to_owned(),
        1 => "a number".to_owned(),
        count => format!("{count} numbers"),
    });
    if found != expected {
        return Err(node.fault(format!("`:spec` gives {found}, but the body gives {expected}")));
    }
    Ok(Some(code))
}

impl Specimen {
    /// What the reference runs: the `:spec`, or else the body.
    pub fn truth(&self) -> &Code {
        if let Ok(Some(code)) = &self.specification { code } else { &self.body }
    }

    pub(super) fn unused_specification(&self) -> Option<&Fault> {
        self.specification.as_ref().err()
    }

    pub(super) fn of(compiler: &Compiler<'_>, core: &Core) -> Result<Self> {
        let mut known = Sizes::new();
        let mut examples = Example::all(compiler, core);
        for (argument, example) in core.arguments.iter().zip(&mut examples) {
            example.take_if(|example| input::fit(argument, &example.lengths, &mut known).is_err());
        }
        let sizes = sizes::choose(compiler, core, known);
        let body = compiler.body(Purpose::Formats, core, &sizes)?;
        let mut parameters = Vec::new();
        for (argument, example) in core.arguments.iter().zip(examples) {
            let mut terms = example.iter().flat_map(Example::terms);
            let parameter = |_| Parameter { is_whole: argument.is_whole, example: terms.next() };
            parameters.extend((0..argument.lengths(&sizes).iter().product::<usize>()).map(parameter));
        }
        body.counted_arguments().for_each(|place| parameters[place].is_whole = true);
        Ok(Self {
            domain: Domain { parameters, precondition: Precondition::of(compiler, core, &sizes)? },
            specification: specification(compiler, core, &sizes, &body),
            sizes: sizes.into_iter().map(|(name, size)| (name.to_owned(), size)).collect(),
            body,
        })
    }
}

impl Domain {
    /// The point of `:example`, if it gives every argument.
    pub fn example(&self) -> Option<Vec<Term>> {
        self.parameters.iter().map(|parameter| parameter.example.clone()).collect()
    }
}
