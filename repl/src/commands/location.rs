//! The lines and addresses that a location names.

use std::path::Path;

use tfpu_isa_spec::{SourceLine, Type, text::excerpt};

use crate::{arguments::digits, error::Error, session::Repl};

pub struct Location {
    /// In rising order. There is one, or more for a line that is repeated.
    pub addresses: Vec<u32>,
    /// Whether it was given as a line.
    pub is_line: bool,
    /// What names it wherever the program stands.
    pub absolute: String,
}

impl Location {
    /// Its first address after `start`, or else its first of all.
    pub fn address_from(&self, start: u32) -> u32 {
        self.addresses.iter().copied().find(|&address| address > start).unwrap_or(self.addresses[0])
    }
}

impl Repl {
    /// The line of the selected frame.
    pub(super) fn frame_line(&self) -> Option<SourceLine> {
        self.program.line_of(self.frame_address())
    }

    fn file(&self, name: &str) -> Result<u32, Error> {
        let files = &self.program.image.files;
        let exact = files.iter().position(|file| file.name == name);
        let name = name.trim_matches(['\'', '"']);
        let found = exact.or_else(|| files.iter().position(|file| Path::new(&file.name).ends_with(name)));
        found
            .map(|index| index as u32)
            .ok_or_else(|| Error::message(format_args!("the program has no file `{}`", excerpt(name))))
    }

    /// The line that `LINE`, `FILE:LINE`, `+LINES` or `-LINES` names, if the text has such a form.
    /// The file of the first and the start of the last two are those of `base`.
    pub(super) fn line(&self, text: &str, base: Option<SourceLine>) -> Result<Option<SourceLine>, Error> {
        if let Some(offset) = text.strip_prefix(['+', '-']) {
            let offset = digits(offset.trim_start()).ok_or_else(|| {
                Error::message(format_args!(
                    "`{}` is no location; a sign takes a number of lines",
                    excerpt(text)
                ))
            })?;
            let base = base.ok_or_else(|| Error::message("there is no current line to count from"))?;
            let line = if text.starts_with('+') {
                base.line.saturating_add(offset)
            } else {
                base.line.saturating_sub(offset)
            };
            return Ok(Some(SourceLine { line: line.max(1), ..base }));
        }
        let (name, line) = text.rsplit_once(':').unwrap_or(("", text));
        let Some(line) = self.small_number(line.trim()) else { return Ok(None) };
        let file = if name.is_empty() { base.map_or(0, |base| base.file) } else { self.file(name.trim())? };
        Ok(Some(SourceLine { file, line }))
    }

    /// A label, a line or `*ADDRESS`. No text is the selected frame.
    pub(super) fn locate(&self, text: &str) -> Result<Location, Error> {
        self.need_program()?;
        if let Some(line) = self.line(text, self.frame_line())? {
            return self.locate_line(line);
        }
        let mut absolute = match text.rsplit_once(':') {
            _ if text.is_empty() => format!("*{}", self.frame_address()),
            Some((file, label)) if !text.starts_with('*') => {
                self.file(file).map(|_| label.trim().to_owned())?
            }
            _ => self.program.full_name(text, self.frame_address()),
        };
        let formula = self.warned(self.read_here(absolute.strip_prefix('*').unwrap_or(&absolute))?);
        let address = self.address_of(&formula.expression)?;
        if !absolute.starts_with('*') {
            self.caution_location(&absolute, &formula);
            absolute.insert(0, '*');
        }
        Ok(Location { addresses: vec![address], is_line: false, absolute })
    }

    /// A location that the program is meant to reach.
    pub(super) fn locate_code(&self, text: &str) -> Result<Location, Error> {
        let location = self.locate(text)?;
        if self.debugger.machine().instruction(location.addresses[0]).is_none() {
            let address = self.program.address(location.addresses[0]);
            self.warn(format_args!("{address} holds no instruction; `watch` stops when a word changes"));
        }
        Ok(location)
    }

    /// A line without code means the next with some.
    fn locate_line(&self, wanted: SourceLine) -> Result<Location, Error> {
        let image = &self.program.image;
        let code = (0..).zip(&image.lines).filter(|&(address, place): &(u32, _)| {
            place.file == wanted.file
                && place.line >= wanted.line
                && image.words[address as usize].code_type() == Some(Type::Instruction)
        });
        let line = code.clone().map(|(_, place)| place.line).min().ok_or_else(|| {
            let line = wanted.line;
            Error::message(format_args!(
                "there is no code at or after line {line}; for an address, write *{line}"
            ))
        })?;
        let mut addresses = Vec::new();
        let mut end = 0;
        for (address, _) in code.filter(|(_, place)| place.line == line) {
            if address >= end {
                addresses.push(address);
                end = self.program.line_extent(address).end;
            }
        }
        let absolute = format!("{}:{}", image.files[wanted.file as usize].name, wanted.line);
        Ok(Location { addresses, is_line: true, absolute })
    }
}
