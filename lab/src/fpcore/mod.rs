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
pub(crate) mod evaluate;
mod example;
pub(crate) mod failure;
mod input;
mod library;
mod lower;
mod meaning;
pub(crate) mod number;
mod outline;
mod precondition;
mod properties;
pub(crate) mod real;
mod share;
mod sizes;
mod syntax;
pub(crate) mod term;

use std::{ops::Range, sync::Arc};

use indexmap::IndexSet;
use tfpu_assembler::{Diagnostic, Diagnostics, saturation_of_text};
use tfpu_isa_spec::{
    Op, Rounded, Rounding, Trits,
    text::{excerpt, plain},
};

use self::{
    code::{Code, Function},
    example::Example,
    library::Library,
    lower::{Compiler, Purpose, Sizes},
    number::Constant,
    outline::{Argument, Core},
    real::Reals,
    syntax::{Fault, Form, fault},
    term::Term,
};
pub(crate) use self::{
    precondition::Clause,
    properties::{Domain, Parameter, Specimen},
};

/// The most bytes in a file.
pub const MAX_FILE: usize = 8 << 20;

/// The most warnings about a body, or about an example.
const MAX_WARNINGS: usize = 50;

/// An error shows less of a long line than so many bytes on each side of its start.
const CONTEXT: usize = 1000;

/// A file of FPCores.
pub struct File {
    name: String,
    text: String,
    line_ends: Vec<usize>,
    library: Library,
}

/// One FPCore, compiled.
#[derive(Clone, Debug)]
pub struct Kernel {
    name: String,
    arguments: Vec<String>,
    inputs: Vec<String>,
    code: Code,
}

impl File {
    /// Parses `text`, the content of the file `name`. Each FPCore is checked when it is compiled. One
    /// that is [malformed](Self::malformed) fails then, unless the file has no other kind.
    pub fn parse(name: &str, text: &str) -> Result<Self, Diagnostics> {
        let cores = if text.len() > MAX_FILE { Vec::new() } else { outline::parse(text) };
        let file = Self {
            name: name.to_owned(),
            text: text.to_owned(),
            line_ends: text.match_indices('\n').map(|(end, _)| end).collect(),
            library: Library::new(cores),
        };
        match file.cores() {
            _ if text.len() > MAX_FILE => {
                Err(file.diagnose(fault(format!("past the limit of {MAX_FILE} bytes in a file"), 0..0)))
            }
            [] => Err(file.diagnose(fault("the file holds no FPCore", 0..0))),
            cores if cores.iter().all(|core| core.body.is_err()) => Err(file.malformed()),
            _ => Ok(file),
        }
    }

    /// An error for each of the first FPCores whose brackets or outline are wrong.
    pub fn malformed(&self) -> Diagnostics {
        let faults = self.cores().iter().filter_map(|core| core.body().err()).take(MAX_WARNINGS);
        Diagnostics(faults.flat_map(|fault| self.diagnose(fault).0).collect())
    }

    /// For each FPCore, the error for which it cannot be measured, if there is one. They share one
    /// limit of work.
    pub fn problems(&self) -> Vec<Option<Diagnostics>> {
        let compiler = self.compiler();
        self.cores().iter().map(|core| Some(self.diagnose(Specimen::of(&compiler, core).err()?))).collect()
    }

    fn cores(&self) -> &[Core] {
        &self.library.cores
    }

    fn compiler(&self) -> Compiler<'_> {
        Compiler::new(&self.library, self.text.len())
    }

    /// It looks only near the fault, since a file may have one for each of its lines.
    fn diagnose(&self, Fault { message, span, hint }: Fault) -> Diagnostics {
        let ends = [span.start.saturating_sub(CONTEXT), span.start + CONTEXT];
        let [from, to] = ends.map(|end| self.text.floor_char_boundary(end));
        let lines = self.line_ends.partition_point(|&end| end < from);
        let diagnostic =
            Diagnostic::new(&message, &self.name, &self.text[from..to], span.start - from..span.end - from);
        Diagnostics(vec![diagnostic.after_lines(lines).with_hint(hint)])
    }

    /// The name of each FPCore: its `:name`, else its identifier, else its number from 1.
    pub fn names(&self) -> Vec<String> {
        (0..self.cores().len()).map(|index| self.name_of(index)).collect()
    }

    pub(crate) fn name_of(&self, index: usize) -> String {
        match (self.cores()[index].property(":name").map(|name| &name.form), &self.cores()[index].identifier)
        {
            (Some(Form::String(name)), _) | (_, Some(name)) => name.clone(),
            _ => (index + 1).to_string(),
        }
    }

    /// The index of the first FPCore with this name, identifier or number from 1.
    pub fn find(&self, name: &str) -> Option<usize> {
        let is_named = |&index: &usize| {
            self.name_of(index) == name || self.cores()[index].identifier.as_deref() == Some(name)
        };
        let by_number =
            || name.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < self.cores().len());
        (0..self.cores().len()).find(is_named).or_else(by_number)
    }

    /// The arguments of the FPCore with this index, each with any sizes that it declares.
    ///
    /// # Panics
    /// If there is no such FPCore.
    pub fn arguments(&self, index: usize) -> Vec<String> {
        self.cores()[index].arguments.iter().map(Argument::text).collect()
    }

    /// Compiles the FPCore with this index.
    ///
    /// # Panics
    /// If there is none.
    pub fn compile(&self, index: usize) -> Result<Kernel, Diagnostics> {
        let core = &self.cores()[index];
        let code = self.compiler().body(Purpose::Machine, core, &Sizes::new());
        Ok(Kernel {
            code: code.map_err(|fault| self.diagnose(fault))?,
            name: self.name_of(index),
            arguments: core.arguments.iter().map(|argument| excerpt(&argument.name)).collect(),
            inputs: input::names(&core.arguments),
        })
    }

    /// The words that the program of the FPCore with this index reads for some arguments. Each is a
    /// number, or an array such as `(array 1 2)` or `[1, 2]`. The error is a message for the user.
    ///
    /// # Panics
    /// If there is no such FPCore.
    pub fn input(
        &self,
        index: usize,
        texts: &[String],
        width: u32,
        mode: Rounding,
    ) -> Result<Vec<Trits>, String> {
        let arguments = &self.cores()[index].arguments;
        let word = |text: String| {
            parse_argument(&text, width, mode).ok_or_else(|| format!("`{}` is not a number", excerpt(&text)))
        };
        let values =
            texts.iter().map(|text| input::parse(text)?.try_map(word)).collect::<Result<Vec<_>, _>>()?;
        if values.len() != arguments.len() {
            let (wanted, names) = (arguments.len(), excerpt(&self.arguments(index).join(" ")));
            return Err(format!(
                "this FPCore takes {wanted} arguments ({names}), but is given {}",
                texts.len()
            ));
        }
        input::words(arguments, values, width)
    }

    /// The same for its `:example`, if that gives every argument.
    ///
    /// # Panics
    /// If there is no such FPCore.
    pub fn example(&self, index: usize, width: u32, mode: Rounding) -> Option<Vec<Trits>> {
        let core = &self.cores()[index];
        let mut reals = Reals::new(term::MAX_WORK);
        let values = Example::all(&self.compiler(), core).into_iter().map(|example| {
            let input::Array { lengths, elements } = example?.to_words(&mut reals, width, mode)?;
            Some(input::Array { lengths, elements: elements.iter().map(|word| word.value).collect() })
        });
        input::words(&core.arguments, values.collect::<Option<_>>()?, width).ok()
    }

    /// A warning for each literal that saturates in a kernel of this file.
    ///
    /// # Panics
    /// It may, if the kernel was compiled from another file.
    pub fn warnings(&self, kernel: &Kernel, width: u32, mode: Rounding) -> Diagnostics {
        let code = &kernel.code;
        let words: Vec<_> = code.constants.iter().map(|constant| constant.to_word(width, mode)).collect();
        // An FPCore that is called twice is written out twice.
        let places: IndexSet<_> = code.literals.iter().cloned().collect();
        self.warn(places.into_iter().filter_map(|(span, constant)| Some((span, words[constant]?))), mode)
    }

    /// A warning for each word of [`File::example`] that saturates.
    ///
    /// # Panics
    /// If there is no such FPCore.
    pub fn example_warnings(&self, index: usize, width: u32, mode: Rounding) -> Diagnostics {
        let mut reals = Reals::new(term::MAX_WORK);
        let examples = Example::all(&self.compiler(), &self.cores()[index]).into_iter().flatten();
        let words = examples.flat_map(|example| {
            let words =
                example.to_words(&mut reals, width, mode).into_iter().flat_map(|array| array.elements);
            words.map(move |word| (example.span.clone(), word))
        });
        self.warn(words, mode)
    }

    fn warn(
        &self,
        words: impl Iterator<Item = (Range<usize>, Rounded<Trits>)>,
        mode: Rounding,
    ) -> Diagnostics {
        let warnings = words.filter_map(|(span, word)| {
            let message = saturation_of_text("this value", &self.text[span.clone()], word, mode)?;
            Some(Diagnostic::new(&message, &self.name, &self.text, span).into_warning())
        });
        Diagnostics(warnings.take(MAX_WARNINGS).collect())
    }

    pub(crate) fn specimen(&self, index: usize) -> Result<Specimen, Diagnostics> {
        Specimen::of(&self.compiler(), &self.cores()[index]).map_err(|fault| self.diagnose(fault))
    }

    /// The warning that says why the `:spec` of a specimen cannot be used, if it cannot.
    pub(crate) fn unused_specification(&self, specimen: &Specimen) -> Option<Diagnostics> {
        let hint = Some("this `:spec` is not used, and the body is taken for the truth".to_owned());
        let errors = self.diagnose(Fault { hint, ..specimen.unused_specification()?.clone() });
        Some(Diagnostics(errors.0.into_iter().map(Diagnostic::into_warning).collect()))
    }
}

impl Kernel {
    /// The names of its arguments.
    pub fn arguments(&self) -> impl ExactSizeIterator<Item = &str> {
        self.arguments.iter().map(String::as_str)
    }

    /// A program that reads the arguments from its input, and prints each result on a line.
    pub fn to_assembly(&self) -> String {
        emit::assembly(&self.name, &self.inputs, &self.code)
    }
}

/// The word for an FPCore number or named constant, rounded once. A name may have a sign, and `inf`
/// is `INFINITY`.
pub fn parse_argument(text: &str, width: u32, mode: Rounding) -> Option<Trits> {
    let text = plain(text);
    let constant = |text: &str| {
        Constant::parse(if text == "inf" { "INFINITY" } else { text }).map(Arc::new).map(Term::Constant)
    };
    let negated = || {
        let name = text.strip_prefix('-').filter(|name| name.starts_with(char::is_alphabetic))?;
        Some(Term::Apply(Function::Alu(Op::Neg), [constant(name)?].into()))
    };
    Some(constant(&text).or_else(negated)?.to_word(width, mode)?.value)
}

/// The warning for an argument that saturates in [`parse_argument`], or for the first such number in an
/// array.
pub fn argument_warning(text: &str, width: u32, mode: Rounding) -> Option<String> {
    input::parse(text).ok()?.elements.iter().find_map(|text| {
        let word = Constant::parse(text)?.to_word(width, mode)?;
        saturation_of_text(&format!("the argument `{}`", excerpt(text)), text, word, mode)
    })
}
