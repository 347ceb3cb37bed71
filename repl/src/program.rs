//! A loaded program, and the names and lines of its addresses.

use std::{cell::OnceCell, ops::Range};

use tfpu_assembler::{Prompt, RegisterName};
use tfpu_emulator::Place;
use tfpu_isa_spec::{
    Image, Instruction, Register, Rounding, SourceLine,
    text::{excerpt, visible},
};

/// A loaded program.
pub struct Program {
    /// Its words, symbols and source.
    pub image: Image,
    /// What its source says besides.
    pub prompt: Prompt,
    /// The address and symbol index of each label, in rising order.
    labels: OnceCell<Vec<(u32, usize)>>,
    /// Where each line of each file is.
    lines: OnceCell<Vec<Vec<Range<u32>>>>,
}

impl Program {
    /// The program of an image.
    pub fn new(image: Image) -> Self {
        Self { image, prompt: Prompt::default(), labels: OnceCell::new(), lines: OnceCell::new() }
    }

    fn labels(&self) -> &[(u32, usize)] {
        self.labels.get_or_init(|| {
            let labels = self.image.symbols.iter().enumerate().filter(|(_, symbol)| symbol.is_label);
            let mut labels: Vec<_> = labels
                .filter_map(|(index, symbol)| Some((symbol.value.to_integer()?.try_into().ok()?, index)))
                .collect();
            labels.sort_unstable();
            labels
        })
    }

    /// The labels at or before an address of the program, nearest first.
    fn labels_before(&self, address: u32) -> impl Iterator<Item = (u32, &str)> {
        let inside = address as usize <= self.image.words.len();
        let count = if inside { self.labels().partition_point(|label| label.0 <= address) } else { 0 };
        self.labels()[..count]
            .iter()
            .rev()
            .map(|&(start, index)| (start, self.image.symbols[index].name.as_str()))
    }

    /// The global label that an address lies under, and where that is.
    pub fn owner(&self, address: u32) -> Option<(u32, &str)> {
        self.labels_before(address).find(|label| !label.1.contains('.'))
    }

    /// A name as the image has it. A local one belongs to the label that `scope` lies under.
    pub fn full_name(&self, name: &str, scope: u32) -> String {
        let owner = if name.starts_with('.') { self.owner(scope) } else { None };
        format!("{}{name}", owner.map_or("", |owner| owner.1))
    }

    /// The addresses from the global label that `address` lies under to the next one.
    pub fn extent(&self, address: u32) -> Range<u32> {
        let next = self
            .labels()
            .iter()
            .find(|label| label.0 > address && !self.image.symbols[label.1].name.contains('.'));
        let start = self.owner(address).map(|owner| owner.0);
        let end = next.map_or(self.image.words.len() as u32, |label| label.0);
        start.filter(|_| address < end).map_or(address..address + 8, |start| start..end)
    }

    /// The name of an address, if it has one.
    pub fn label(&self, address: u32) -> Option<String> {
        let here = self.labels_before(address).take_while(|label| label.0 == address);
        here.min_by_key(|label| label.1.contains('.')).map(|label| excerpt(label.1))
    }

    /// The address of the label with this full name. A constant is no label.
    pub fn address_of_label(&self, name: &str) -> Option<u32> {
        let found = self.labels().iter().find(|label| self.image.symbols[label.1].name == name);
        found.map(|label| label.0)
    }

    /// Whether an address holds one word of data that no other continues, as C's `int` would be.
    pub fn is_scalar(&self, address: u32) -> bool {
        let is_data = |address| self.image.instruction(address).is_none();
        let Some(line) = self.line_of(address).filter(|_| is_data(address)) else { return false };
        let next = address + 1;
        let follows =
            self.line_of(next).is_some_and(|other| other.file == line.file && other.line >= line.line);
        !(follows && is_data(next) && self.label(next).is_none())
    }

    /// An address with its name, such as `12 <main+3>`.
    pub fn address(&self, address: u32) -> String {
        match self.owner(address) {
            Some((start, name)) if start == address => format!("{address} <{}>", excerpt(name)),
            Some((start, name)) => format!("{address} <{}+{}>", excerpt(name), address - start),
            None => address.to_string(),
        }
    }

    /// The line that a word came from.
    pub fn line_of(&self, address: u32) -> Option<SourceLine> {
        self.image.lines.get(address as usize).copied()
    }

    /// The addresses around `address` that came from its line, as those of a macro do.
    pub fn line_extent(&self, address: u32) -> Range<u32> {
        let Some(line) = self.line_of(address) else { return address..address.saturating_add(1) };
        let (before, after) = self.image.lines.split_at(address as usize);
        let start = before.iter().rposition(|other| *other != line).map_or(0, |index| index + 1);
        let length = after.iter().take_while(|other| **other == line).count();
        start as u32..address + length as u32
    }

    /// An address with its name, file and line.
    pub fn location(&self, address: u32) -> String {
        let place = self.line_of(address).map(|place| {
            format!(", {}:{}", visible(&self.image.files[place.file as usize].name), place.line)
        });
        self.address(address) + &place.unwrap_or_default()
    }

    /// The text of a line, safe to show.
    pub fn text(&self, place: SourceLine) -> Option<String> {
        let index = |text: &str| {
            let offset = |part: &str| (part.as_ptr().addr() - text.as_ptr().addr()) as u32;
            text.lines().map(|line| offset(line)..offset(line) + line.len() as u32).collect()
        };
        let files =
            self.lines.get_or_init(|| self.image.files.iter().map(|file| index(&file.text)).collect());
        let range = files.get(place.file as usize)?.get((place.line as usize).checked_sub(1)?)?;
        let line = &self.image.files[place.file as usize].text[range.start as usize..range.end as usize];
        Some(visible(&line[..line.floor_char_boundary(200)]))
    }

    /// A place, with the name that the instruction at `address` has for it, as in `t0 (r21)`.
    pub fn place(&self, place: Place, address: u32) -> String {
        let Place::Register(register) = place else { return place.to_string() };
        named(register, self.prompt.register_names(&self.image, address..address.saturating_add(1)).iter())
    }

    /// A register, with the nearest name that it has under the same global label as `address`.
    pub fn register_near(&self, register: Register, address: u32) -> String {
        let names = self.prompt.register_names(&self.image, self.extent(address));
        let (before, after) = names.split_at(names.partition_point(|name| name.address <= address));
        named(register, before.iter().rev().chain(after))
    }

    /// An instruction as assembly, with labels for its targets.
    pub fn instruction_text(&self, instruction: &Instruction, mode: Rounding) -> String {
        instruction.to_text(mode, |address| self.label(address))
    }
}

fn named<'a>(register: Register, mut names: impl Iterator<Item = &'a RegisterName>) -> String {
    let found = names.find(|name| name.register == register);
    found.map_or_else(|| register.to_string(), |found| format!("{} ({register})", found.name))
}
