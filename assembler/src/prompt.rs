//! Instructions that are typed beside a loaded image, and mean what they would in its source.

use std::{collections::HashMap, sync::OnceLock};

use indexmap::IndexMap;
use tfpu_isa_spec::{Image, Instruction, Rounded, Rounding, Trits, Type};

use crate::{
    Assembled, Assembler, Diagnostics,
    constant::Constant,
    lexer::{self, Kind},
    program::Program,
    source::{Sources, Span},
    symbols::{Definition, GLOBAL, Symbol},
};

/// An assembler of single instructions for one image, which every call must be given.
///
/// An image's symbols are rounded, but it holds its source too. That is read again, once, when the
/// exact value of a constant is first needed.
///
/// ```
/// use tfpu_assembler::{Assembler, Prompt};
///
/// let image = Assembler::default().assemble("third", ".const X = 1.0 / 3\nmain: halt")?;
/// let typed = Prompt::default().instruction("print -3 * X", &image, 0, image.rounding)?;
/// assert_eq!(typed.value.to_text(image.rounding, |_| None), "print -1.0");
/// # Ok::<(), tfpu_assembler::Diagnostics>(())
/// ```
#[derive(Debug, Default)]
pub struct Prompt {
    constants: OnceLock<HashMap<String, Constant>>,
}

impl Prompt {
    /// Assembles an instruction as if it stood at `address`, which `$` and local names go by.
    pub fn instruction(
        &self,
        text: &str,
        image: &Image,
        address: u32,
        mode: Rounding,
    ) -> Result<Assembled<Instruction>, Diagnostics> {
        self.assemble(Assembler { rounding: Some(mode), ..Assembler::default() }, text, image, address)
    }

    pub(crate) fn assemble(
        &self,
        options: Assembler,
        text: &str,
        image: &Image,
        address: u32,
    ) -> Result<Assembled<Instruction>, Diagnostics> {
        let mut program = Program::new(Assembler { width: Some(image.width), ..options });
        let globals = image.labels().filter(|&(name, start)| start <= address && !name.contains('.'));
        let owner = globals.max_by_key(|&(_, start)| start).map_or("", |(name, _)| name);
        let locals = program.symbols.current;
        let mut define = |name: &str, definition| {
            let symbol = Symbol { definition, span: Span::default(), expansion: 0 };
            program.symbols.define(if name.starts_with('.') { locals } else { GLOBAL }, name, symbol).ok();
        };
        // Only the symbols that the text names are worth a place in the table.
        let mut wanted: IndexMap<&str, _> = names(text).map(|name| (name, None)).collect();
        for symbol in &image.symbols {
            let local = symbol.name.strip_prefix(owner).filter(|rest| rest.starts_with('.'));
            for name in local.into_iter().chain([symbol.name.as_str()]) {
                wanted.get_mut(name).map(|found| found.get_or_insert(symbol));
            }
        }
        for (name, symbol) in wanted {
            let definition = match symbol {
                Some(symbol) => Some(self.definition(symbol, image)),
                // An image leaves out a constant that no word can hold.
                None => {
                    let owner = if name.starts_with('.') { owner } else { "" };
                    let value = self.exact(&format!("{owner}{name}"), image);
                    value.map(|value| Definition::Known(Box::new(value.clone())))
                }
            };
            definition.into_iter().for_each(|definition| define(name, definition));
        }
        // These are never used, but may be what a misspelt name was meant to be.
        image.symbols.iter().take(1000).for_each(|symbol| define(&symbol.name, Definition::Failed));
        program.origin = address;
        program.is_laid_out = true;
        program.is_code =
            image.words.iter().map(|word| word.code_type() == Some(Type::Instruction)).collect();
        program.read("<input>", text.to_owned());
        program.into_instruction()
    }

    /// The word for a constant of the image, with the flags of rounding it.
    pub fn constant(&self, name: &str, image: &Image) -> Option<Rounded<Trits>> {
        self.exact(name, image)?.to_word(image.width, image.rounding).ok()
    }

    fn exact(&self, name: &str, image: &Image) -> Option<&Constant> {
        self.constants.get_or_init(|| exact_constants(image)).get(name)
    }

    fn definition(&self, symbol: &tfpu_isa_spec::Symbol, image: &Image) -> Definition {
        let integer = symbol.value.to_integer();
        if let Some(address) = integer.and_then(|address| address.try_into().ok()).filter(|_| symbol.is_label)
        {
            return Definition::Label { address, scope: GLOBAL };
        }
        // Nothing makes an image agree with the source in it.
        let agrees = |value: &&Constant| {
            let word = |mode| value.to_word(image.width, mode).map(|word| word.value);
            Rounding::ALL.into_iter().any(|mode| word(mode) == Ok(symbol.value))
        };
        let exact = self.exact(&symbol.name, image).filter(agrees).cloned();
        Definition::Known(Box::new(exact.unwrap_or_else(|| Constant::from_symbol(symbol.value))))
    }
}

/// The names in some text, but for the mnemonic that starts a line.
fn names(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| {
        let operands = lexer::tokens(line, Span::default()).map_while(Result::ok).skip(1);
        operands
            .filter(|token| matches!(token.kind, Kind::Name | Kind::Dotted))
            .map(|token| &line[token.span.range()])
    })
}

/// The constants of an image's source, by their full names. There are none if it has an error.
fn exact_constants(image: &Image) -> HashMap<String, Constant> {
    let Some(main) = image.files.first() else { return HashMap::new() };
    let mut program = Program::new(Assembler { width: Some(image.width), ..Assembler::default() });
    program.sources = Sources::kept(&image.files);
    program.read(&main.name, main.text.clone());
    program.end_layout();
    let mut constants = HashMap::new();
    for index in 0..program.symbols.len() {
        if program.abandoned {
            break;
        }
        program.resolve(index);
        if let Definition::Known(value) = &program.symbols.get(index).definition
            && let Some(name) = program.symbols.full_name(index)
        {
            let work = name.len() / 16;
            constants.insert(name, Constant::clone(value));
            program.spend(work, Span::default()).ok();
        }
    }
    if program.check().is_ok() { constants } else { HashMap::new() }
}
