//! A program while it is being assembled.

use indexmap::IndexMap;
use tfpu_isa_spec::{Image, Opcode, Register, Rounded, Rounding, SourceLine, Trits};

use crate::{
    Assembler, Diagnostic, Diagnostics,
    block::Macro,
    error::{Error, Fault, Result},
    lexer::Token,
    parser::{Argument, Expression, Node},
    saturation_of_text,
    source::{Sources, Span},
    symbols::Symbols,
};

/// After this many errors the assembler gives up. No more warnings than this are kept.
const MAX_ERRORS: usize = 50;

/// The work that one program may take, in tokens read and their equivalent. It bounds time and
/// memory however macros and repetitions multiply a short source.
const MAX_WORK: usize = 24_000_000;

/// How many steps of a long trail of macros and includes are shown at each of its ends.
const TRAIL_ENDS: usize = 3;

/// What will fill one word.
#[derive(Clone, Copy)]
pub(crate) enum Content {
    Zero,
    Character(char),
    Data(Expression),
    Raw(Expression),
    /// An instruction, whose operands start at this index of [`Program::arguments`].
    Instruction(Opcode, u32),
}

#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub content: Content,
    pub line: SourceLine,
    pub expansion: u32,
}

/// An instruction that has its word, but whose operands have not been parsed.
#[derive(Clone, Copy)]
pub(crate) struct Pending {
    /// Its index in [`Program::items`].
    pub item: u32,
    pub opcode: Opcode,
    /// The first token of its statement.
    pub head: Span,
}

/// A step in the trail of an error: a macro's call, a `.rept` or an `.include`.
pub(crate) struct Expansion {
    pub note: &'static str,
    pub span: Span,
    pub outer: u32,
}

impl Expansion {
    pub const INCLUDE: &str = "in the file included here";
}

pub(crate) struct Assertion {
    pub condition: Expression,
    pub message: String,
    pub expansion: u32,
}

pub(crate) struct Program {
    pub options: Assembler,
    /// Whether the width has been relied on, and so can no longer be set.
    pub width_is_used: bool,
    /// What the first `.width` and the first `.round` say.
    pub first_width: Option<u32>,
    pub first_rounding: Option<Rounding>,
    pub sources: Sources,
    pub symbols: Symbols,
    pub macros: IndexMap<String, std::rc::Rc<Macro>>,
    /// The address of the first item.
    pub origin: u32,
    /// One for each address.
    pub items: Vec<Item>,
    pub arguments: Vec<Argument<Expression>>,
    pub nodes: Vec<Node>,
    pub assertions: Vec<Assertion>,
    /// The instructions that wait for all names to be known, with their operands.
    pub postponed: Vec<(Pending, Box<[Token]>)>,
    /// If they are wanted, the uses of registers under other names than their own, by address.
    pub register_names: Option<Vec<(u32, Register, Span)>>,
    /// Expansion 0 is the main file, and expansion n is entry n - 1.
    pub expansions: Vec<Expansion>,
    /// The expansion that errors are reported in.
    pub expansion: u32,
    /// For each address, whether it holds an instruction. It is filled once all are laid out.
    pub is_code: Vec<bool>,
    /// Whether every line has been read.
    pub is_laid_out: bool,
    /// The errors and the warnings, each with its expansion.
    faults: Vec<(Box<Fault>, u32)>,
    warnings: Vec<(Box<Fault>, u32)>,
    /// How many errors were repetitions of others.
    repeats: usize,
    work: usize,
    /// Whether an error has made it useless to go on.
    pub abandoned: bool,
}

impl Program {
    pub fn new(options: Assembler) -> Self {
        Self {
            options,
            width_is_used: false,
            first_width: None,
            first_rounding: None,
            sources: Sources::default(),
            symbols: Symbols::new(),
            macros: IndexMap::new(),
            origin: 0,
            items: Vec::new(),
            arguments: Vec::new(),
            nodes: Vec::new(),
            assertions: Vec::new(),
            postponed: Vec::new(),
            register_names: None,
            expansions: Vec::new(),
            expansion: 0,
            is_code: Vec::new(),
            is_laid_out: false,
            faults: Vec::new(),
            warnings: Vec::new(),
            repeats: 0,
            work: 0,
            abandoned: false,
        }
    }

    pub fn width(&mut self) -> u32 {
        self.width_is_used = true;
        self.options.width.unwrap_or(64)
    }

    pub fn rounding(&self) -> Rounding {
        self.options.rounding.unwrap_or_default()
    }

    pub fn text(&self, token: Token) -> &str {
        self.sources.text(token.span)
    }

    /// Keeps an expression for later. `$` in it is the next address.
    pub fn keep(&mut self, postfix: &[Node]) -> Expression {
        let start = self.nodes.len() as u32;
        self.work += postfix.len() / 2;
        self.nodes.extend_from_slice(postfix);
        Expression { start, end: self.nodes.len() as u32, here: self.next_address() }
    }

    pub fn next_address(&self) -> u32 {
        self.origin + self.items.len() as u32
    }

    /// From the first token of an expression to its last.
    pub fn span(&self, expression: Expression) -> Span {
        let spans = self.nodes[expression.nodes()].iter().map(|node| node.token.span);
        spans
            .reduce(|all, span| if span.start < all.start { span.to(all) } else { all.to(span) })
            .unwrap_or_default()
    }

    /// Gives the next `count` addresses some content.
    pub fn emit(&mut self, content: Content, count: usize, line: SourceLine, span: Span) -> Result<()> {
        if count > Image::MAX_WORDS - self.items.len() {
            return Err(self.fatal(Error::Limit(Image::MAX_WORDS, "words in a program").at(span)));
        }
        self.items.resize(self.items.len() + count, Item { content, line, expansion: self.expansion });
        Ok(())
    }

    pub fn spend(&mut self, work: usize, span: Span) -> Result<()> {
        self.work = self.work.saturating_add(work);
        if self.work > MAX_WORK {
            return Err(self.fatal(
                Error::Limit(MAX_WORK, "tokens of work, with macros and repetitions expanded").at(span),
            ));
        }
        Ok(())
    }

    /// Reports an error after which nothing more is tried.
    pub fn fatal(&mut self, fault: Box<Fault>) -> Box<Fault> {
        let span = fault.span;
        self.report(fault);
        self.abandoned = true;
        Error::Reported.at(span)
    }

    pub fn report(&mut self, fault: Box<Fault>) {
        self.report_in(self.expansion, fault);
    }

    /// Reports an error once, however often its line is expanded.
    pub fn report_in(&mut self, expansion: u32, fault: Box<Fault>) {
        let is_known =
            self.faults.iter().any(|(known, _)| known.span == fault.span && known.error == fault.error);
        if self.abandoned || fault.error == Error::Reported {
            return;
        }
        if is_known {
            self.repeats += 1;
        } else {
            self.faults.push((fault, expansion));
        }
        self.abandoned = self.faults.len() == MAX_ERRORS || self.repeats == 10 * MAX_ERRORS;
    }

    fn may_warn_at(&self, span: Span) -> bool {
        self.warnings.len() < MAX_ERRORS && self.warnings.iter().all(|(known, _)| known.span != span)
    }

    /// Warns once for each place.
    pub fn warn(&mut self, fault: Box<Fault>) {
        if self.may_warn_at(fault.span) {
            self.warnings.push((fault, self.expansion));
        }
    }

    pub fn warn_of_saturation(&mut self, word: Rounded<Trits>, span: Span) {
        if self.may_warn_at(span)
            && let Some(message) =
                saturation_of_text("this value", self.sources.text(span), word, self.rounding())
        {
            self.warn(Error::Saturation(message).at(span));
        }
    }

    /// The warnings so far, those of directives first, and then in the order of their words.
    pub fn warnings(&self) -> Diagnostics {
        let warnings = self.warnings.iter().map(|(fault, expansion)| self.diagnostic(fault, *expansion));
        Diagnostics(warnings.map(Diagnostic::into_warning).collect())
    }

    /// The errors so far, in the order of their places, if there are any.
    pub fn check(&mut self) -> std::result::Result<(), Diagnostics> {
        self.faults.sort_by_key(|(fault, _)| (fault.span.file, fault.span.start));
        let diagnostics: Vec<_> =
            self.faults.iter().map(|(fault, expansion)| self.diagnostic(fault, *expansion)).collect();
        if diagnostics.is_empty() { Ok(()) } else { Err(Diagnostics(diagnostics)) }
    }

    fn diagnostic(&self, fault: &Fault, expansion: u32) -> Diagnostic {
        let (sources, span) = (&self.sources, fault.span);
        let mut diagnostic = Diagnostic::new(
            &fault.error.to_string(),
            sources.name(span.file),
            sources.file(span.file),
            span.range(),
        );
        let step = |expansion: u32| self.expansions.get((expansion as usize).checked_sub(1)?);
        let trail: Vec<_> = std::iter::successors(step(expansion), |inner| step(inner.outer)).collect();
        for (index, &&Expansion { note, span, .. }) in trail.iter().enumerate() {
            if index < TRAIL_ENDS || index + TRAIL_ENDS >= trail.len() {
                diagnostic.add_note(note, sources.name(span.file), sources.file(span.file), span.range());
            }
        }
        diagnostic.with_hint(fault.hint.clone())
    }
}
