//! FPCore, the language of the FPBench benchmarks, compiled for the machine.
//!
//! Text becomes S-expressions, each FPCore becomes flat code, and that becomes assembly. The
//! accuracy experiment runs the same flat code in other formats, and in certified real arithmetic.
//!
//! ```
//! use tfpu_lab::fpcore::File;
//!
//! let file = File::parse("half.fpcore", "(FPCore (x) (/ x 2))")?;
//! let assembly = file.compile(0)?.to_assembly();
//! assert!(assembly.contains("div   r1, r1, 2.0"));
//! # Ok::<(), tfpu_assembler::Diagnostics>(())
//! ```

mod allocate;
pub(crate) mod code;
mod emit;
pub(crate) mod failure;
mod lower;
mod meaning;
pub(crate) mod number;
mod operators;
mod precondition;
mod properties;
pub(crate) mod real;
mod share;
mod syntax;
pub(crate) mod term;

use std::ops::Range;

use indexmap::IndexSet;
use tfpu_assembler::{Diagnostic, Diagnostics};
use tfpu_isa_spec::{
    Rounded, Rounding, Trits,
    text::{excerpt, plain},
};

use self::{
    code::Code,
    lower::Lowering,
    number::Constant,
    syntax::{Core, Fault, Form},
};
pub(crate) use self::{
    precondition::Clause,
    properties::{Domain, Parameter},
};

/// The most bytes in a file.
pub const MAX_FILE: usize = 8 << 20;

/// The most warnings about a body, or about an example.
const MAX_WARNINGS: usize = 50;

/// A file of FPCores.
pub struct File {
    name: String,
    text: String,
    cores: Vec<Core>,
}

/// One FPCore, compiled.
#[derive(Clone, Debug)]
pub struct Kernel {
    pub(crate) name: String,
    pub(crate) code: Code,
}

impl File {
    /// Parses `text`, the content of the file `name`. Each FPCore is checked when it is compiled.
    pub fn parse(name: &str, text: &str) -> Result<Self, Diagnostics> {
        let mut file = Self { name: name.to_owned(), text: text.to_owned(), cores: Vec::new() };
        file.cores = syntax::parse(text).map_err(|fault| file.diagnose(fault))?;
        Ok(file)
    }

    fn diagnose(&self, fault: Fault) -> Diagnostics {
        Diagnostics(vec![
            Diagnostic::new(&fault.message, &self.name, &self.text, fault.span).with_hint(fault.hint),
        ])
    }

    /// The name of each FPCore: its `:name`, else its identifier, else its number from 1.
    pub fn names(&self) -> Vec<String> {
        (0..self.cores.len()).map(|index| self.name_of(index)).collect()
    }

    fn name_of(&self, index: usize) -> String {
        match (self.cores[index].property(":name").map(|name| &name.form), &self.cores[index].identifier) {
            (Some(Form::String(name)), _) | (_, Some(name)) => name.clone(),
            _ => (index + 1).to_string(),
        }
    }

    /// The index of the first FPCore with this name, identifier or number from 1.
    pub fn find(&self, name: &str) -> Option<usize> {
        let is_named = |&index: &usize| {
            self.name_of(index) == name || self.cores[index].identifier.as_deref() == Some(name)
        };
        let by_number =
            || name.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < self.cores.len());
        (0..self.cores.len()).find(is_named).or_else(by_number)
    }

    /// Compiles the FPCore with this index.
    ///
    /// # Panics
    /// If there is none.
    pub fn compile(&self, index: usize) -> Result<Kernel, Diagnostics> {
        let core = &self.cores[index];
        let code =
            Lowering::code(&self.cores, &core.arguments, &core.body).map_err(|fault| self.diagnose(fault))?;
        Ok(Kernel { name: self.name_of(index), code })
    }

    /// The words of the `:example` of the FPCore with this index, if it gives every argument.
    ///
    /// # Panics
    /// If there is no such FPCore.
    pub fn example(&self, index: usize, width: u32, mode: Rounding) -> Option<Vec<Trits>> {
        let core = &self.cores[index];
        let examples = properties::examples(&self.cores, core);
        examples.into_iter().map(|example| Some(example?.0.to_word(width, mode)?.value)).collect()
    }

    /// A warning for each literal that saturates in the body of the FPCore with this index.
    ///
    /// # Panics
    /// If there is no such FPCore.
    pub fn warnings(&self, index: usize, width: u32, mode: Rounding) -> Diagnostics {
        let code = self.compile(index).map(|kernel| kernel.code).unwrap_or_default();
        let words: Vec<_> = code.constants.iter().map(|constant| constant.to_word(width, mode)).collect();
        // An FPCore that is called twice is written out twice.
        let places: IndexSet<_> = code.literals.into_iter().collect();
        self.warn(places.into_iter().filter_map(|(span, constant)| Some((span, words[constant]?))), mode)
    }

    /// A warning for each word of [`File::example`] that saturates.
    ///
    /// # Panics
    /// If there is no such FPCore.
    pub fn example_warnings(&self, index: usize, width: u32, mode: Rounding) -> Diagnostics {
        let examples = properties::examples(&self.cores, &self.cores[index]).into_iter().flatten();
        self.warn(
            examples.filter_map(|(term, node)| Some((node.span.clone(), term.to_word(width, mode)?))),
            mode,
        )
    }

    fn warn(
        &self,
        words: impl Iterator<Item = (Range<usize>, Rounded<Trits>)>,
        mode: Rounding,
    ) -> Diagnostics {
        let warnings = words.filter_map(|(span, word)| {
            let message = saturation("this value", &self.text[span.clone()], word, mode)?;
            Some(Diagnostic::new(&message, &self.name, &self.text, span).into_warning())
        });
        Diagnostics(warnings.take(MAX_WARNINGS).collect())
    }

    /// The code for the `:spec` of the FPCore with this index, if it has one, or else a warning that
    /// says why that cannot be used. `body` is its own code.
    pub(crate) fn specification(&self, index: usize, body: &Code) -> Result<Option<Code>, Diagnostics> {
        properties::specification(&self.cores, &self.cores[index], body).map_err(|fault| {
            let hint = "this `:spec` is not used, and the body is taken for the truth".to_owned();
            let warning = Diagnostic::new(&fault.message, &self.name, &self.text, fault.span);
            Diagnostics(vec![warning.with_hint(Some(hint)).into_warning()])
        })
    }

    /// Where the inputs of the FPCore with this index come from.
    pub(crate) fn domain(&self, index: usize) -> Result<Domain, Diagnostics> {
        Domain::of(&self.cores, &self.cores[index]).map_err(|fault| self.diagnose(fault))
    }
}

impl Kernel {
    /// The names of its arguments.
    pub fn arguments(&self) -> impl ExactSizeIterator<Item = &str> {
        self.code.names[..self.code.arguments].iter().map(|name| name.as_deref().unwrap_or_default())
    }

    /// A program that reads the arguments from its input, and prints each result on a line.
    pub fn to_assembly(&self) -> String {
        emit::assembly(self)
    }
}

/// The word for an FPCore number or named constant, rounded once.
pub fn parse_argument(text: &str, width: u32, mode: Rounding) -> Option<Trits> {
    Some(Constant::parse(&plain(text))?.to_word(width, mode)?.value)
}

/// The warning for an argument that saturates in [`parse_argument`].
pub fn argument_warning(text: &str, width: u32, mode: Rounding) -> Option<String> {
    let text = plain(text);
    let word = Constant::parse(&text)?.to_word(width, mode)?;
    saturation(&format!("the argument `{}`", excerpt(&text)), &text, word, mode)
}

/// As in assembly, the literal that an extreme prints as stands for that word, and gets no warning.
fn saturation(what: &str, text: &str, word: Rounded<Trits>, mode: Rounding) -> Option<String> {
    tfpu_assembler::saturation(what, word, mode).filter(|_| word.value.literal(mode) != text)
}
