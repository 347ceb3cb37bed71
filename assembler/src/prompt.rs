//! Instructions that are typed beside a loaded image, and mean what they would in its source.

use std::{
    collections::{HashMap, HashSet},
    ops::Range,
    sync::OnceLock,
};

use indexmap::IndexMap;
use tfpu_isa_spec::{Image, Instruction, Register, Rounded, Rounding, Trits, Type};

use crate::{
    Assembled, Assembler, Diagnostics,
    constant::Constant,
    error::Error,
    lexer::{self, Kind},
    names::is_reserved,
    program::Program,
    source::{Sources, Span},
    symbols::{Alias, Definition, GLOBAL, Symbol},
};

/// An assembler of single instructions for one image, which every call must be given.
///
/// An image's symbols are rounded, but it holds its source too. That is read again, once, when the
/// exact value of a constant, an alias or the name of a macro is first needed.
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
    source: OnceLock<Source>,
}

/// What an image's source says, and its words and symbols do not.
#[derive(Debug, Default)]
struct Source {
    /// These two go by their full names.
    constants: HashMap<String, Constant>,
    aliases: HashMap<String, Alias>,
    macros: HashSet<String>,
    register_names: Vec<RegisterName>,
}

/// An instruction's use of a register under an alias or a standard name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RegisterName {
    /// Where the instruction is.
    pub address: u32,
    /// The register.
    pub register: Register,
    /// What the source calls it, shortened and safe to show.
    pub name: String,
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
        self.instruction_with(text, image, address, mode, &|_| None)
    }

    /// [`Prompt::instruction`], where `variable` gives the word of a name that the program lacks.
    pub fn instruction_with(
        &self,
        text: &str,
        image: &Image,
        address: u32,
        mode: Rounding,
        variable: &dyn Fn(&str) -> Option<Trits>,
    ) -> Result<Assembled<Instruction>, Diagnostics> {
        let options = Assembler { rounding: Some(mode), ..Assembler::default() };
        self.read(options, text, image, address, variable).into_instruction()
    }

    /// [`Prompt::instruction`] for a line that may give any number of them, as `printf` does.
    pub fn instructions(
        &self,
        text: &str,
        image: &Image,
        address: u32,
        mode: Rounding,
    ) -> Result<Assembled<Vec<Instruction>>, Diagnostics> {
        let options = Assembler { rounding: Some(mode), ..Assembler::default() };
        self.read(options, text, image, address, &|_| None).into_instructions(0..=usize::MAX)
    }

    pub(crate) fn read(
        &self,
        options: Assembler,
        text: &str,
        image: &Image,
        address: u32,
        variable: &dyn Fn(&str) -> Option<Trits>,
    ) -> Program {
        let mut program = Program::new(Assembler { width: Some(image.width), ..options });
        let owner = owner(image, address);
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
                // An image leaves out aliases, and any constant that no word can hold.
                None => match self.alias(name, image, address) {
                    Some(register) => Some(Definition::Alias(Alias(vec![(0, register)]))),
                    None => {
                        let value = self.exact(&full_name(name, owner), image).cloned();
                        let value = value.or_else(|| variable(name).map(Constant::from_symbol));
                        value.map(|value| Definition::Known(Box::new(value)))
                    }
                },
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
        if let Some(Ok(head)) = lexer::tokens(text, Span::default()).next()
            && let name = &text[head.span.range()]
            && !is_reserved(name)
            && self.source(image).macros.contains(&name.to_lowercase())
        {
            program.fatal(Error::Macro(tfpu_isa_spec::text::excerpt(name)).at(head.span));
        }
        program
    }

    /// The register that a name means at `address`: its own, an alias, or a standard name that the
    /// program has not taken.
    pub fn register(&self, name: &str, image: &Image, address: u32) -> Option<Register> {
        let is_free = |_: &Register| image.symbol(name).is_none() && self.exact(name, image).is_none();
        Register::from_name(name)
            .or_else(|| self.alias(name, image, address))
            .or_else(|| Register::from_standard_name(name).filter(is_free))
    }

    /// What the instructions at some addresses call their registers, in the order of addresses.
    pub fn register_names(&self, image: &Image, addresses: Range<u32>) -> &[RegisterName] {
        let names = &self.source(image).register_names;
        let [start, end] =
            [addresses.start, addresses.end].map(|end| names.partition_point(|name| name.address < end));
        &names[start..end.max(start)]
    }

    /// Above its first declaration, an alias means here what that will make it.
    fn alias(&self, name: &str, image: &Image, address: u32) -> Option<Register> {
        let aliases = Some(&self.source(image).aliases).filter(|aliases| !aliases.is_empty())?;
        let alias = aliases.get(&full_name(name, owner(image, address)))?;
        alias.at(address).or_else(|| Some(alias.0.first()?.1))
    }

    fn source(&self, image: &Image) -> &Source {
        self.source.get_or_init(|| read_source(image).unwrap_or_default())
    }

    /// The word for a constant of the image, with the flags of rounding it.
    pub fn constant(&self, name: &str, image: &Image) -> Option<Rounded<Trits>> {
        self.exact(name, image)?.to_word(image.width, image.rounding).ok()
    }

    /// Whether a constant of the image is a real or another number, which a word of zero does not tell.
    pub fn is_number(&self, name: &str, image: &Image) -> bool {
        matches!(self.exact(name, image), Some(Constant::Number(_)))
    }

    fn exact(&self, name: &str, image: &Image) -> Option<&Constant> {
        self.source(image).constants.get(name)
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

/// The global label that an address lies under.
fn owner(image: &Image, address: u32) -> &str {
    let globals = image.labels().filter(|&(name, start)| start <= address && !name.contains('.'));
    globals.max_by_key(|&(_, start)| start).map_or("", |(name, _)| name)
}

fn full_name(name: &str, owner: &str) -> String {
    format!("{}{name}", if name.starts_with('.') { owner } else { "" })
}

/// Reads the source of an image, unless it has none or that has an error.
fn read_source(image: &Image) -> Option<Source> {
    let main = image.files.first()?;
    let mut program = Program::new(Assembler { width: Some(image.width), ..Assembler::default() });
    program.sources = Sources::kept(&image.files);
    program.register_names = Some(Vec::new());
    program.read(&main.name, main.text.clone());
    program.end_layout();
    let mut source = Source::default();
    for index in 0..program.symbols.len() {
        if program.abandoned {
            break;
        }
        program.resolve(index);
        let definition = &program.symbols.get(index).definition;
        if matches!(definition, Definition::Known(_) | Definition::Alias(_))
            && let Some(name) = program.symbols.full_name(index)
        {
            let work = name.len() / 16;
            match definition {
                Definition::Known(value) => drop(source.constants.insert(name, Constant::clone(value))),
                Definition::Alias(alias) => drop(source.aliases.insert(name, alias.clone())),
                _ => {}
            }
            program.spend(work, Span::default()).ok();
        }
    }
    program.check().ok()?;
    source.macros = program.macros.keys().cloned().collect();
    source.register_names = (program.register_names.iter().flatten())
        .map(|&(address, register, span)| RegisterName {
            address,
            register,
            name: program.sources.quote(span),
        })
        .collect();
    Some(source)
}
