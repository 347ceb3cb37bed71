//! The second pass: with every address known, each item becomes its word.

use std::ops::RangeInclusive;

use smallvec::SmallVec;
use tfpu_isa_spec::{Image, Instruction, MAX_MEMORY, Opcode, Operand, Pool, Slot, Symbol, Trits, Type};

use crate::{
    Assembled, Diagnostics,
    constant::Constant,
    error::{Error, Result},
    lexer::Kind,
    parser::{Argument, Expression},
    program::{Content, Program},
    source::Span,
    symbols::{self, Definition, GLOBAL},
};

impl Program {
    pub fn into_image(mut self) -> std::result::Result<Assembled<Image>, Diagnostics> {
        self.end_layout();
        let mut image = Image::new(self.width(), self.rounding());
        if !self.abandoned {
            self.fill(&mut image);
        }
        self.check()?;
        let warnings = self.warnings();
        image.lines = self.items.iter().map(|item| item.line).collect();
        image.files = self.sources.into_files();
        Ok(Assembled { value: image, warnings })
    }

    /// The one instruction that has been read.
    pub fn into_instruction(self) -> std::result::Result<Assembled<Instruction>, Diagnostics> {
        let Assembled { value, warnings } = self.into_instructions(1..=1)?;
        Ok(Assembled { value: value[0], warnings })
    }

    /// The instructions that have been read, if there is nothing else and they are as many as wanted.
    pub fn into_instructions(
        mut self,
        wanted: RangeInclusive<usize>,
    ) -> std::result::Result<Assembled<Vec<Instruction>>, Diagnostics> {
        self.complete_postponed();
        self.check()?;
        let count = self.items.len();
        let other = || Error::Rule("expected one instruction").at(Span::default());
        let built = (0..count).map(|index| match self.items[index].content {
            Content::Instruction(opcode, first) => self.build(opcode, first),
            _ => Err(other()),
        });
        let instructions = if wanted.contains(&count) { built.collect() } else { Err(other()) };
        instructions.map(|value| Assembled { value, warnings: self.warnings() }).map_err(|fault| {
            self.report(fault);
            self.check().err().unwrap_or(Diagnostics(Vec::new()))
        })
    }

    /// Notes that every line has been read.
    pub fn end_layout(&mut self) {
        self.is_laid_out = true;
        self.complete_postponed();
        if !self.abandoned {
            self.is_code = (0..self.items.len()).map(|address| self.holds_code(address)).collect();
        }
    }

    fn holds_code(&mut self, address: usize) -> bool {
        match self.items[address].content {
            Content::Instruction(..) => true,
            Content::Raw(word) => {
                let is_literal =
                    matches!(self.nodes[word.nodes()], [node] if node.token.kind == Kind::Literal);
                is_literal
                    && matches!(self.evaluate(word), Ok(Constant::Word(word)) if word.code_type() == Some(Type::Instruction))
            }
            _ => false,
        }
    }

    fn fill(&mut self, image: &mut Image) {
        image.words.reserve_exact(self.items.len());
        for address in 0..self.items.len() {
            let item = self.items[address];
            self.expansion = item.expansion;
            match self.encode(item.content, address as u32, &mut image.pool) {
                Ok(word) => image.words.push(word),
                Err(fault) => self.report(fault),
            }
            if self.abandoned {
                return;
            }
        }
        for assertion in std::mem::take(&mut self.assertions) {
            self.expansion = assertion.expansion;
            match self.condition(assertion.condition) {
                Ok(true) => {}
                Ok(false) => {
                    self.report(Error::Assertion(assertion.message).at(self.span(assertion.condition)))
                }
                Err(fault) => self.report(fault),
            }
            if self.abandoned {
                return;
            }
        }
        self.expansion = 0;
        self.export_symbols(image);
        if image.pool.len() > Image::MAX_WORDS {
            self.report(Error::Limit(Image::MAX_WORDS, "pooled constants").at(Span::default()));
        }
        let has_errors = self.check().is_err();
        match self.symbols.find(GLOBAL, "main").map(|main| self.symbols.get(main)) {
            Some(&symbols::Symbol { definition: Definition::Label { address, .. }, .. }) => {
                image.entry = address
            }
            Some(other) => self.report(Error::Rule("`main` must be a label").at(other.span)),
            None if has_errors => {}
            None => {
                let hint = "put `main:` before the first instruction to execute".to_owned();
                self.report(Error::Undefined("main".to_owned()).with_hint(Span::default(), hint));
            }
        }
    }

    /// Checks even the constants that nothing uses. One that no word can hold is left out.
    fn export_symbols(&mut self, image: &mut Image) {
        for index in 0..self.symbols.len() {
            self.resolve(index);
            let (is_label, value) = match &self.symbols.get(index).definition {
                &Definition::Label { address, .. } => (true, Trits::integer(image.width, address.into())),
                Definition::Known(value) => {
                    (false, value.to_word(image.width, image.rounding).ok().map(|word| word.value))
                }
                _ => (false, None),
            };
            if let Some((name, value)) = self.symbols.full_name(index).zip(value) {
                // A local name repeats its owner's, however long that is.
                self.spend(name.len() / 16, self.symbols.get(index).span).ok();
                image.symbols.push(Symbol { name, is_label, value });
            }
            if self.abandoned {
                return;
            }
        }
    }

    fn encode(&mut self, content: Content, address: u32, pool: &mut Pool) -> Result<Trits> {
        let width = self.width();
        match content {
            Content::Zero => Ok(Trits::zero(width)),
            Content::Character(character) => Ok(Trits::from_bits(width, u32::from(character).into())),
            Content::Data(value) => self.data(value),
            Content::Raw(value) => self.word(value),
            Content::Instruction(opcode, first) => {
                Ok(self.build(opcode, first)?.encode(width, address, pool))
            }
        }
    }

    /// The word for an expression that must be data, or an entry link made by `&`.
    fn data(&mut self, expression: Expression) -> Result<Trits> {
        match self.evaluate(expression)? {
            Constant::Word(word) if !word.type_of().is_data() => {
                let hint = "only `.raw` places any word at all".to_owned();
                Err(Error::NotData(word.type_of()).with_hint(self.span(expression), hint))
            }
            value => self.round(&value, expression),
        }
    }

    fn build(&mut self, opcode: Opcode, first: u32) -> Result<Instruction> {
        let mut operands: SmallVec<[Operand; 4]> = SmallVec::new();
        for (index, slot) in (first as usize..).zip(opcode.slots()) {
            operands.push(match (slot, self.arguments[index].clone()) {
                (_, Argument::Register(register)) => Operand::Register(register),
                (Slot::Target | Slot::Callee, Argument::Expression(target)) => {
                    let address =
                        u32::try_from(self.count(target)?).ok().filter(|&address| address < MAX_MEMORY);
                    Operand::Address(address.ok_or_else(|| {
                        Error::Limit(MAX_MEMORY as usize, "words of memory").at(self.span(target))
                    })?)
                }
                (_, Argument::Expression(value)) => {
                    self.review_operand(opcode, value);
                    Operand::Constant(self.data(value)?)
                }
            });
        }
        Ok(Instruction::new(opcode, &operands).expect("the parser follows the slots"))
    }
}
